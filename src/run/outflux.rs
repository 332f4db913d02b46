//! The rate at which each field leaves through each side.
//!
//! It is what the scheme's own mass budget counts for that side, in a trial step so short that the solution hardly
//! changes. So it is the scheme's numerical flux, for any scheme, and the run itself is not touched.

use eldg_mesh::{Boundary, SideAmounts};

use super::Simulation;
use crate::discretisation::{Context, FieldSpec, Span};

/// The trial step's fraction of the shortest time scale of a cell. A shorter one would lose digits to rounding.
const FRACTION: f64 = 1e-5;

/// One for each field. `None` if the trial step fails, as where a formula has no value.
pub(crate) fn outflux(run: &Simulation) -> Option<Vec<SideAmounts>> {
    let (numerics, clock) = (&run.setup.numerics, &run.progress.clock);
    // A wall pushes on a system's momentum.
    if numerics.fields.iter().all(is_sealed) && !run.scenario().is_system() {
        return Some(vec![SideAmounts::ZERO; numerics.fields.len()]);
    }
    let by_diffusion = numerics.fields.iter().map(|own| {
        let [in_x, in_y] = own.max_diffusivity.map(f64::sqrt);
        numerics.rate([in_x, in_y]).powi(2)
    });
    let rate = by_diffusion.fold(numerics.cell_rate(&run.system().flow()), f64::max);
    let longest = if numerics.end_time > 0.0 { numerics.end_time } else { 1.0 };
    // A power of two finds its factorisation again in the next trial.
    let size = (FRACTION * rate.recip().min(longest)).log2().floor().exp2();
    // The step ends at the present, since a formula may switch there or have no value later.
    let span = Span { time: (clock.solution_time() - size).max(0.0), size: clock.direction() * size };
    let context = Context { measures_fluxes: true, ..Context::bare(numerics) };
    let exchanges = run
        .controller
        .stepper
        .clone()
        .advance(&context, span, &run.solution, &mut run.solution.clone())
        .ok()?;
    Some(
        exchanges[..numerics.fields.len()]
            .iter()
            .map(|own| own.by_side.clone().times(-size.recip()))
            .collect(),
    )
}

/// Whether nothing can cross any side.
fn is_sealed(FieldSpec { terms, mesh, is_zero_on_walls, .. }: &FieldSpec) -> bool {
    let walls_leak = terms.boundary_flux.is_given() || (*is_zero_on_walls && terms.diffuses());
    !mesh.has_side(&|kind| kind != Boundary::Wall || walls_leak)
}
