//! The sources outside the domain, evaluated at points that each have their own time.

use std::slice::from_ref;

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::search::scattered_times;
use eldg_mesh::{Axis, Quadrature};

use super::PaddedGrid;

/// A source that exceeds this many times its largest value in the domain is clamped, lest it pollute the inflow.
const MAX_RATIO: f64 = 10.0;

#[derive(Clone)]
pub(crate) struct OutsideSource {
    /// Every field, and then the other variables of the solution that the sources use.
    pub(crate) variables: Vec<Variable>,
    rates: Program,
    /// For each field, whether its source depends on the solution.
    reacts: Vec<bool>,
    /// By rows.
    jacobian: Program,
    /// Some source is undefined or too large outside the domain, so all are evaluated at its nearest point.
    pub(crate) is_clamped: bool,
    axes: Vec<Axis>,
}

impl OutsideSource {
    /// `None` if no field has a source.
    pub(crate) fn new(sources: &[Option<&Formula>], padding: &PaddedGrid, end_time: f64) -> Option<Self> {
        sources.iter().flatten().next()?;
        let formulas: Vec<_> =
            sources.iter().map(|source| source.cloned().unwrap_or(Formula::number(0.0))).collect();
        let fields = || (0..sources.len()).map(Variable::Field);
        let others = Formula::solution_variables(&formulas).into_iter();
        let jacobian = formulas.iter().flat_map(|source| fields().map(|field| source.derivative(field)));
        Some(Self {
            variables: fields().chain(others.filter(|other| !matches!(other, Variable::Field(_)))).collect(),
            rates: Program::compile_pointwise(&formulas),
            reacts: formulas.iter().map(Formula::uses_solution).collect(),
            jacobian: Program::compile_pointwise(&jacobian.collect::<Vec<_>>()),
            is_clamped: !formulas.iter().all(|source| is_usable_outside(source, padding, end_time)),
            axes: padding.domain.axes().collect(),
        })
    }

    /// Each field's source at places `[x, y, t]`, given the [`Self::variables`] there. A source that depends on the
    /// solution is scaled by `fraction`.
    pub(crate) fn rates(&self, fraction: f64, places: &[[f64; 3]], values: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut rates = self.evaluate(&self.rates, self.reacts.len(), places, values);
        let reacting = rates.iter_mut().zip(&self.reacts).filter(|field| *field.1);
        reacting.flat_map(|field| field.0).for_each(|rate| *rate *= fraction);
        rates
    }

    /// The ∞-norm of the Jacobian at each place.
    pub(crate) fn stiffness(&self, places: &[[f64; 3]], values: &[Vec<f64>]) -> Vec<f64> {
        let count = self.reacts.len();
        let jacobian = self.evaluate(&self.jacobian, count * count, places, values);
        let at = |n: usize| {
            jacobian.chunks(count).map(|row| row.iter().map(|entry| entry[n].abs()).sum()).fold(0.0, f64::max)
        };
        (0..places.len()).map(at).collect()
    }

    /// Values that are not finite become zero.
    fn evaluate(
        &self,
        program: &Program,
        outputs: usize,
        places: &[[f64; 3]],
        values: &[Vec<f64>],
    ) -> Vec<Vec<f64>> {
        let mut coordinates = [0, 1, 2].map(|c| places.iter().map(|place| place[c]).collect::<Vec<_>>());
        for (axis, coordinates) in self.axes.iter().zip(&mut coordinates).filter(|_| self.is_clamped) {
            coordinates.iter_mut().for_each(|place| *place = place.clamp(axis.low, axis.high));
        }
        let variables = [Variable::X, Variable::Y, Variable::Time].iter().chain(&self.variables);
        let lists: Vec<_> = variables.zip(coordinates.iter().chain(values)).collect();
        let inputs =
            |variable: Variable| lists.iter().find(|list| *list.0 == variable).map_or(&[][..], |list| list.1);
        let mut results = vec![vec![0.0; places.len()]; outputs];
        let mut outputs: Vec<_> = results.iter_mut().map(Vec::as_mut_slice).collect();
        program.evaluate_by(f64::NAN, places.len(), &inputs, &mut outputs);
        results.iter_mut().flatten().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        results
    }
}

fn is_usable_outside(source: &Formula, padding: &PaddedGrid, end_time: f64) -> bool {
    let program = Program::compile(from_ref(&source.with_generic_solution()));
    let times = scattered_times(if source.uses_time() { end_time } else { 0.0 }, 8);
    let largest = |is_clamped: bool| {
        let places = padding.ghosts().map(|cell| padding.position(is_clamped, cell, [0.0; 2]));
        let (x, y): (Vec<_>, Vec<_>) = places.map(|[x, y]| (x, y)).unzip();
        let values = times.iter().flat_map(|&time| program.values(time, &x, &y));
        values.map(|value| if value.is_nan() { f64::INFINITY } else { value.abs() }).fold(0.0, f64::max)
    };
    let inside = || {
        padding.domain.map_patches(|patch| {
            let values = program.values(times[times.len() / 2], &patch.x, &patch.y);
            values.into_iter().map(f64::abs).fold(0.0, f64::max)
        })
    };
    !source.uses_space() || largest(false) <= MAX_RATIO * inside().into_iter().fold(largest(true), f64::max)
}
