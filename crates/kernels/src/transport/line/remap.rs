//! The exact remap: Uₚ = ∫ uⁿ ψₚ dx over each upstream cell.
//!
//! ELDG's ψₚ is φₚ stretched over the upstream cell. SLDG's is the polynomial that has φₚ's values at the
//! feet of the Gauss points.

use eldg_mesh::Grid;
use eldg_mesh::element::{Modes, gauss, legendre};

use super::Upstream;
use super::flux::value;
use crate::remap::{Interval, Position};
use crate::transport::trace::{Starts, Tracer};
use crate::transport::{Method, Step, Tangled};

/// ∫ uⁿ φₚ over upstream cell `i`, with φₚ stretched over it, for the `n` lowest modes.
pub(super) fn moments(mesh: &Grid, upstream: &Upstream, solution: &[Modes], n: usize, i: usize) -> Modes {
    let interval = Interval {
        start: foot(mesh, upstream, i),
        end: foot(mesh, upstream, i + 1),
        length: upstream.edges(0.0).length(mesh, i),
        outside: if mesh.x.is_periodic() {
            0.0
        } else {
            (-mesh.edges()[i] - upstream.displacement()[i]).max(0.0)
        },
    };
    crate::remap::moments(mesh.edges(), solution, n, &interval)
}

fn foot(mesh: &Grid, upstream: &Upstream, edge: usize) -> Position {
    let cells = mesh.x.cells;
    // The last edge of a periodic mesh is the first one's image, to the last bit.
    let (original, mut periods) = (edge % mesh.x.distinct_lines(), (edge / mesh.x.distinct_lines()) as isize);
    let mut displacement = upstream.displacement()[original];
    let mut start = mesh.edges()[original];
    if mesh.x.is_periodic() {
        // Whole periods are counted from those of edge 0, so that a long shift costs no digits.
        displacement -= (upstream.displacement()[0] / cells as f64).trunc() * cells as f64;
        let own_periods = ((start + displacement) / cells as f64).floor();
        start -= own_periods * cells as f64;
        periods += own_periods as isize;
    }
    let cell = mesh.locate_x(start + displacement).0;
    let xi = (start - mesh.edges()[cell] + displacement) / mesh.width(cell) - 0.5;
    Position { cell: periods * cells as isize + cell as isize, xi: xi.clamp(-0.5, 0.5) }
}

/// Where the Gauss points' feet lie in their upstream cells, from −½ to ½. Empty unless the scheme is SLDG.
#[derive(Clone)]
pub(super) struct GaussFeet {
    n: usize,
    places: Vec<Modes>,
    starts: Vec<f64>,
    displacement: [Vec<f64>; 2],
    tracer: Tracer,
}

impl GaussFeet {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let cells = if method.has_stages() { 0 } else { mesh.x.cells };
        let [starts, dx, dy] = [(); 3].map(|()| vec![0.0; cells]);
        let tracer = Tracer::new(mesh, degree, method);
        Self { n: degree + 1, places: vec![[0.0; 4]; cells], starts, displacement: [dx, dy], tracer }
    }

    pub(super) fn trace(&mut self, mesh: &Grid, upstream: &Upstream, step: &Step) -> Result<(), Tangled> {
        for (g, &(node, _)) in gauss(self.n).iter().enumerate() {
            let from_edge = |i: usize| (node + 0.5) * mesh.width(i);
            self.starts.iter_mut().enumerate().for_each(|(i, x)| *x = mesh.edges()[i] + from_edge(i));
            let starts = Starts { x: &self.starts, shift: 0.0, y: 0.5, on_grid: false };
            self.tracer.displace(step, &starts, self.displacement.each_mut().map(Vec::as_mut_slice));
            for (i, places) in self.places.iter_mut().enumerate() {
                let from_foot = from_edge(i) + (self.displacement[0][i] - upstream.displacement()[i]);
                places[g] = from_foot / upstream.edges(0.0).length(mesh, i) - 0.5;
                let in_order = g == 0 || places[g] > places[g - 1];
                if !in_order {
                    return Err(Tangled);
                }
            }
        }
        Ok(())
    }

    /// ∫ uⁿ ψₚ on upstream cell `i`, from its [`moments`].
    pub(super) fn test(&self, i: usize, moments: Modes) -> Modes {
        let (rule, feet) = (gauss(self.n), &self.places[i]);
        let mut tested = [moments[0], 0.0, 0.0, 0.0];
        for (g, &(node, _)) in rule.iter().enumerate() {
            let others = || (0..self.n).filter(|&h| h != g);
            let lagrange =
                |place: f64| others().map(|h| (place - feet[h]) / (feet[g] - feet[h])).product::<f64>();
            // The moments are the modes of uⁿ's projection, which stands for uⁿ against any ψ of this degree.
            let integral: f64 =
                rule.iter().map(|&(at, weight)| weight * lagrange(at) * value(&moments, at)).sum();
            (1..self.n).for_each(|p| tested[p] += legendre(p, node) * integral);
        }
        tested
    }
}
