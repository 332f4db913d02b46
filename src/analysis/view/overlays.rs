//! What the page draws besides the solution: the true solution, the velocity, and the range that values should keep.

use eldg_kernels::conservation::Law;
use eldg_mesh::joined;
use eldg_mesh::search::extremes;
use serde::Serialize;

use super::sampling::sample;
use super::{Waves, truth};
use crate::run::View;

/// How the true solution is found at the present time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Truth {
    Formula,
    /// By following characteristics back, which is slow.
    Traced,
    Unknown,
}

pub(crate) fn kind_of_truth(view: &View) -> Truth {
    if truth::formula(view).is_some() {
        Truth::Formula
    } else if truth::why_unknown(view).is_none() {
        Truth::Traced
    } else {
        Truth::Unknown
    }
}

/// The true solution at the points that [`super::sampling::sample`] takes.
pub(crate) fn truth_on_grid(view: &View, x: &[f64], y: &[f64]) -> Option<Vec<f64>> {
    // A path from outside the shape may not be traceable.
    let (mut values, (x, y)) = (view.mesh.values_on_grid(view.field, x, y), grid_points(view, x, y));
    let inside: Vec<_> = (0..values.len()).filter(|&n| !values[n].is_nan()).collect();
    let (x, y) = inside.iter().map(|&n| (x[n], y[n])).unzip();
    let truth = truth_at(view, x, y)?;
    inside.into_iter().zip(truth).for_each(|(n, truth)| values[n] = truth);
    Some(values)
}

fn truth_at(view: &View, x: Vec<f64>, y: Vec<f64>) -> Option<Vec<f64>> {
    match truth::formula(view) {
        Some(formula) => Some(formula.values(view.time(), &x, &y)),
        None if view.equation.law().is_some() => Some(truth::entropy_solution(view, || x.clone())?.at(&x)),
        None => Some(truth::traced(view)?.at(&x, &y)),
    }
}

/// The velocity now, as `[a, b]` at the points that [`super::sampling::sample`] takes.
pub(crate) fn velocity_on_grid(view: &View, x: &[f64], y: &[f64]) -> Vec<[f64; 2]> {
    let solution = sample(view, x, y);
    let ((x, y), waves) = (grid_points(view, x, y), Waves::of(view));
    let [a, b] = view.evaluate(waves.as_ref().map_or(view.equation.velocity(), |waves| waves), &x, &y);
    // Outside triangles the solution is not a number, and neither is the velocity.
    let sign = |n: usize| {
        if solution[n].is_nan() { f64::NAN } else { view.progress.clock.direction() }
    };
    (0..x.len()).map(|n| [a[n] * sign(n), b[n] * sign(n)]).collect()
}

/// The range of the data, if the true solution stays inside it.
pub(crate) fn kept_range(view: &View) -> Option<[f64; 2]> {
    if view.is_derived
        || view.equation.growth(1.0) > 0.0
        || view.spec.terms.has_source_or_flux()
        || view.history.painted_range.is_some()
    {
        return None;
    }
    let mesh = view.mesh;
    let of_formula = || extremes(mesh, |x, y| view.initial.values(0.0, x, y));
    let range = view.history.new_range.unwrap_or_else(of_formula);
    Some(joined(range, view.equation.law().map_or(view.spec.boundary_range, Law::outside_range)))
}

fn grid_points(view: &View, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let y = if view.mesh.dimensions == 1 { &[0.5] } else { y };
    y.iter().flat_map(|&y| x.iter().map(move |&x| (x, y))).unzip()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Simulation;

    #[test]
    fn the_velocity_is_the_formula_and_turns_round_with_time() {
        let rotation = Simulation::of_link("preset=rotation&cells=8");
        assert_eq!(velocity_on_grid(&rotation.view(), &[0.0], &[0.0]), [[0.0, 0.0]]);
        let [a, b] = velocity_on_grid(&rotation.view(), &[0.5, 1.0], &[2.0])[1];
        assert!((a + 2.0).abs() + (b - 1.0).abs() < 1e-12);
        let mut plasma = Simulation::of_link("preset=landau-weak&cells=16");
        plasma.step().unwrap();
        plasma.reverse_time().unwrap();
        assert!((velocity_on_grid(&plasma.view(), &[1.0], &[3.0])[0][0] + 3.0).abs() < 1e-12);
    }

    #[test]
    fn the_truth_is_traced_where_no_formula_holds_and_lost_by_painting() {
        let mut simulation = Simulation::of_link("preset=advection&exact=&end_time=1");
        simulation.run().unwrap();
        assert_eq!(kind_of_truth(&simulation.view()), Truth::Traced);
        assert!((truth_on_grid(&simulation.view(), &[3.0], &[]).unwrap()[0] - 2.0_f64.sin()).abs() < 1e-9);
        simulation.paint(0, [1.0, 0.0], [1.0, 1.0], 1.0);
        assert_eq!(kind_of_truth(&simulation.view()), Truth::Unknown);
        assert_eq!(truth_on_grid(&simulation.view(), &[3.0], &[]), None);
    }

    #[test]
    fn only_a_flow_that_does_not_compress_keeps_its_range() {
        assert_eq!(kept_range(&Simulation::of_link("preset=slotted-disk&cells=20").view()), Some([0.0, 1.0]));
        assert_eq!(kept_range(&Simulation::of_link("preset=compression").view()), None);
    }
}
