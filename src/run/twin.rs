//! Twins, which are copies of a run on other meshes, and the measures that compare them with it.

use eldg_formula::{Formula, Variable};
use eldg_kernels::transport::Method;
use eldg_mesh::{Boundary, Quadrature};

use super::monitor::Norms;
use super::{Simulation, View};
use crate::{Error, Scenario};

/// A twin of `run` with the mesh of `scenario`. It starts from the initial data, or if `run` is altered, from its
/// present solution.
pub(crate) fn start(run: &Simulation, scenario: &Scenario) -> Result<Simulation, Error> {
    let setup = run.setup.changed(scenario)?;
    if !is_altered(run) {
        return Simulation::start(setup);
    }
    let project = |n: usize| {
        let view = run.view_of(n);
        setup.numerics.mesh.project::<Error>(scenario.degree, |patch| {
            Ok(view.mesh.values_at(view.field, &patch.x, &patch.y))
        })
    };
    let solution = (0..run.solution.len()).map(project).collect::<Result<_, _>>()?;
    let mut twin = Simulation::assemble(setup, solution, run.progress.clone())?;
    twin.restart_comparisons();
    Ok(twin)
}

/// Turns off error control, so that a twin takes the steps that it is given as long as they are stable.
pub(crate) fn stop_estimating(twin: &mut Simulation) {
    twin.controller.stop_estimating();
}

/// For a twin whose steps are halves of another's.
pub(crate) fn halve_substeps(twin: &mut Simulation) {
    twin.controller.refinement = 2.0;
}

/// For a twin that follows the steps of another run.
pub(crate) fn limit_steps(twin: &mut Simulation, longest: f64) {
    twin.controller.longest = longest;
}

pub(crate) fn last_step(run: &Simulation) -> f64 {
    run.progress.step_history.step_size
}

pub(crate) fn method(run: &Simulation) -> Method {
    run.setup.numerics.method
}

/// About what these steps of a run have cost, where 1 is a step of one P2 cell in a given flow. It is right to a factor
/// of about three.
pub(crate) fn work(run: &Simulation, steps: u64) -> f64 {
    /// The work of a step that does not depend on the mesh, in cells.
    const OVERHEAD: f64 = 60.0;
    /// The ghost cells are as deep as a step is long, so each cell that the flow crosses costs at least this many steps.
    const STEPS_A_CELL: f64 = 0.2;
    let numerics = &run.setup.numerics;
    let has_inflow = numerics.mesh.has_side(&|kind| kind.lets_flow_through())
        && cells_crossed(run) > 0.0
        && !run.scenario().is_system();
    let factors = [
        (numerics.has_implicit_terms, 4.0),
        (run.has_triangles(), 8.0),
        (numerics.integrator.is_some(), 3.0),
        (has_inflow, 2.5),
    ];
    let factor: f64 = factors.into_iter().filter(|own| own.0).map(|own| own.1).product();
    let cells = ((numerics.degree + 1) as f64 / 3.0).powi(2) * numerics.mesh.layout().cells as f64;
    let steps = (steps as f64).max(if has_inflow { STEPS_A_CELL * cells_crossed(run) } else { 0.0 });
    factor * numerics.fields.len() as f64 * (cells + OVERHEAD) * steps
}

/// The scenario that brings a twin to the state of `run`, and the twin's elapsed time when it gets there.
pub(crate) fn route(run: &Simulation) -> Result<(Scenario, f64), Error> {
    let (scenario, clock) = (run.scenario(), &run.progress.clock);
    if is_altered(run) || clock.origin == 0.0 {
        return Ok((scenario.clone(), run.time()));
    }
    if !clock.backward {
        return Ok((scenario.clone(), clock.solution_time()));
    }
    // The page can reverse a run at any time, but a scenario only at its end time.
    let reversal = (clock.origin / 2.0).min(scenario.end_time);
    let there_and_back = scenario.with_all(&[("end_time", &format!("{reversal:e}")), ("reverse", "true")])?;
    Ok((there_and_back, 2.0 * reversal - clock.solution_time()))
}

/// Whether the run was painted on, retuned or edited, so that its scenario no longer reproduces it.
pub(crate) fn is_altered(run: &Simulation) -> bool {
    run.progress.altered
}

/// The L2 distance between one field of two runs on the same mesh, without cell-to-cell oscillations.
pub(crate) fn smooth_distance(field: usize, one: &Simulation, other: &Simulation) -> f64 {
    let mut difference = one.solution[field].clone();
    difference.blend(1.0, -1.0, &other.solution[field]);
    one.setup.numerics.mesh.smooth_norm(&difference)
}

/// How many cells the fastest flow has crossed so far.
pub(crate) fn cells_crossed(run: &Simulation) -> f64 {
    run.time() * run.setup.numerics.cell_rate(&run.system().flow())
}

/// A field's mean and its standard deviation.
pub(crate) fn mean_and_deviation(field: usize, run: &Simulation) -> [f64; 2] {
    let mean = run.norms[field].mass / run.mesh().area();
    [mean, (Norms::measure(run.mesh(), &run.solution[field], mean).square / run.mesh().area()).sqrt()]
}

/// About how much a field's source could add in the run, if the variables of other fields that it uses were wrong by
/// their own size. Their rounding errors reach the field in proportion to this.
pub(crate) fn sensitivity(field: usize, run: &Simulation) -> f64 {
    let (mesh, Some(source)) = (run.mesh(), &run.scenario().fields[field].terms.source) else {
        return run.momentum_scale(field);
    };
    let size = |variable| match variable {
        Variable::Field(n) => run.solution[n].largest_mean(),
        Variable::Slope(n, c) => run.solution[n].largest_mean() / mesh.axis(c).spacing(),
        Variable::Velocity(c) => run.system().of(field).flow().speeds[c],
        Variable::X | Variable::Y | Variable::Time => 0.0,
    };
    let variables = Formula::solution_variables([source]);
    let of_variable = |&variable: &Variable| {
        let slope = variables
            .iter()
            .fold(source.derivative(variable), |slope, &own| slope.with_value(own, size(own)));
        let places = [0.21, 0.52, 0.83].map(|fraction| mesh.scattered_point([fraction; 3]));
        let slopes = places.map(|[x, y]| slope.value(x, y, run.time()).abs());
        size(variable) * slopes.into_iter().filter(|slope| slope.is_finite()).fold(0.0, f64::max)
    };
    let is_other =
        |variable: &&Variable| matches!(**variable, Variable::Field(n) | Variable::Slope(n, _) if n != field);
    run.time() * variables.iter().filter(is_other).map(of_variable).sum::<f64>()
}

/// The standard deviation of a field's cell means, which is cheap enough for every step.
pub(crate) fn deviation_of_means(field: usize, run: &Simulation) -> f64 {
    run.mesh().mean_statistics(&run.solution[field])[0]
}

/// A lower bound on a field's L2 error: the change of its L2 norm, where the equation conserves that.
pub(crate) fn error_lower_bound(field: usize, run: &Simulation) -> f64 {
    let View { mesh, equation, spec, history, norms, .. } = run.view_of(field);
    let lost = (history.baseline.square.sqrt() - norms.square.sqrt()).abs();
    let has_outflow = mesh.has_side(&|kind| kind == Boundary::Outflow);
    let is_conserved = equation.keeps_constants() && !has_outflow && !spec.terms.has_implicit_terms();
    if is_conserved { lost / mesh.area().sqrt() } else { 0.0 }
}
