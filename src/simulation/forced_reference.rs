//! The traced reference of a problem with inflow, a source or the advective form.

use std::slice::from_ref;

use super::Simulation;
use crate::boundary::BoundaryValue;
use crate::equation::Form;
use crate::flow::{Drivers, History};
use crate::formula::{Formula, Program};

impl Simulation {
    /// The times so far that no step along a path may pass, for the source's sake. A switch has one on either side.
    pub(super) fn source_stops(&self) -> Vec<f64> {
        let (now, mut time, mut stops) = (self.time(), 0.0, Vec::new());
        let source = self.scenario().terms.source.iter();
        let Some(mut drivers) = Drivers::new(source, self.mesh(), self.scenario().end_time) else {
            return stops;
        };
        while time < now {
            let switch = drivers.first_switch(time + drivers.margin, now);
            let end = switch.map_or(now, |switch| switch - drivers.margin);
            while time < end {
                let size = drivers.longest_seeing(time, end - time);
                time = if size == end - time { end } else { time + size };
                stops.push(time);
            }
            time += 2.0 * drivers.margin;
            stops.push(time);
        }
        stops
    }

    /// The true solution at some points, `batch` at a time. It is NaN where a path cannot be followed.
    pub(super) fn traced_with_terms(&self, stops: &[f64], x: &[f64], y: &[f64], batch: usize) -> Vec<f64> {
        let terms = &self.scenario().terms;
        let pointwise = |formula: &Formula| Program::compile_pointwise(from_ref(formula));
        let components: Vec<_> = terms.velocity.iter().map(pointwise).collect();
        let velocity = |places: &[[f64; 3]]| {
            [0, 1].map(|c| match (components.get(c), &self.setup.closure) {
                (None, _) => vec![0.0; places.len()],
                (Some(program), None) => program.values_at(places, &[]),
                (Some(_), Some(closure)) => {
                    let is_plane = components.len() == 2;
                    places
                        .iter()
                        .map(|&[x, y, t]| closure([x, if is_plane { y } else { 0.0 }], t)[c])
                        .collect()
                }
            })
        };
        let (initial, value) = (pointwise(&terms.initial), BoundaryValue::new(terms.boundary_value.as_ref()));
        let source = terms.source.as_ref().map(pointwise);
        let source = source.map(|program| move |places: &[[f64; 3]], u: &[f64]| program.values_at(places, u));
        let history = History {
            mesh: self.mesh(),
            flow: self.equation.flow(),
            velocity: &velocity,
            compresses: terms.form == Form::Conservative && self.equation.flow().divergence > 0.0,
            initial: &|places| initial.values_at(places, &[]),
            boundary_value: &|places| value.at(places),
            source: source.as_ref().map(|source| source as _),
            stops,
            scale: self.solution.largest_mean(),
        };
        x.chunks(batch).zip(y.chunks(batch)).flat_map(|(x, y)| history.values(x, y, self.time())).collect()
    }
}
