//! Open sides with nothing flowing in. The linear step alone solves that, until the solution reaches a side.
//!
//! The step takes zero beyond the moving mesh. Where the flow leaves, that mesh lags behind the side, and the leftover
//! velocity can point back in. It must then carry the solution that has just left, which only ghost cells hold.

use eldg_kernels::transport::Method;
use eldg_mesh::State;
use eldg_mesh::{Boundary, Field, Mesh};

use super::forced::Forced;
use super::linear::{Kernel, Linear};
use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::{Exchanges, Failure, Numerics, Unknown};
use crate::problem::equation::System;

/// Ghost cells cost about half a step, so they wait for a mean beside a side of this share of the largest,
const NOTICEABLE: f64 = 1e-3;
/// and of this many times the cell's highest modes, which tells the solution from its wiggles.
const ABOVE_WIGGLES: f64 = 3.0;
/// Nor do they help while that mean is under this share of any cell's highest mode, since the space error then hides it.
const OF_SPACE_ERROR: f64 = 0.1;
/// A leftover velocity with a smaller CFL number is rounding.
const MIN_GAP: f64 = 1e-10;

#[derive(Clone)]
pub(super) struct OpenSides {
    linear: Linear,
    /// Made when it is first needed.
    padded: Option<Option<Forced>>,
}

impl OpenSides {
    /// `None` unless the problem is plain transport by one velocity, with no sides but open and periodic ones.
    pub(super) fn new(numerics: &Numerics, system: &System) -> Option<Self> {
        let is_plain = |own: &Unknown| {
            !own.terms.is_forced() && own.mesh.sides().all(|(_, kind)| kind == Boundary::Open)
        };
        (system.groups().len() == 1 && numerics.fields.iter().all(is_plain))
            .then(|| Self { linear: Linear::new(numerics), padded: None })
    }
}

impl Stepper for OpenSides {
    fn order(&self) -> f64 {
        self.linear.order()
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        self.linear.longest_stable(search, longest)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let Kernel::Rectangle(transport) = &mut self.linear.kernel else {
            unreachable!("it was composed for a rectangle")
        };
        let (numerics, upstream) = (context.numerics, &mut transport.upstream);
        let given = context.system.main().given().expect("it was composed for this equation");
        let needs_ghosts = match numerics.method {
            Method::Rkdg | Method::Sldg { .. } => false,
            // Degree 0 errs as much everywhere.
            Method::Eldg { .. } if numerics.degree == 0 => false,
            Method::Eldg { .. } => {
                from.iter().any(|field| has_reached_a_side(&numerics.mesh, field))
                    && upstream.survey(&numerics.mesh, &numerics.linear_step(given, time, size)).gap > MIN_GAP
            }
        };
        let make = || Forced::new(numerics, context.system);
        if needs_ghosts && let Some(padded) = self.padded.get_or_insert_with(make) {
            return padded.advance(context, [time, size], from, to);
        }
        self.linear.advance(context, [time, size], from, to)
    }
}

fn has_reached_a_side(mesh: &Mesh, solution: &Field) -> bool {
    let highest =
        solution.modes.iter().filter(|[p, q]| p + q < solution.degree).count()..solution.modes.len();
    let cells = mesh
        .sides()
        .flat_map(|(side, _)| (0..mesh.cells_along(side)).map(move |along| mesh.cell_beside(side, along)));
    let level = |[i, j]: [usize; 2]| {
        let size = |m: usize| solution.row(j).line(m)[i].abs();
        if size(0) > ABOVE_WIGGLES * highest.clone().map(size).sum::<f64>() { size(0) } else { 0.0 }
    };
    let largest = cells.map(level).fold(0.0, f64::max);
    let is_above = |j: usize| {
        let is_small = |m: usize, share: f64| {
            solution.row(j).line(m)[..mesh.x.cells].iter().all(|u| share * u.abs() < largest)
        };
        is_small(0, NOTICEABLE) && highest.clone().all(|m| is_small(m, OF_SPACE_ERROR))
    };
    largest > 0.0 && (0..mesh.y.cells).all(is_above)
}
