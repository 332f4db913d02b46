//! The true solution of a `transport` problem without diffusion. Each characteristic is followed back to the initial
//! data or to the boundary value. Along it,
//!
//! ```text
//! du/dt = s(x, t, u) − u ∇·a
//! ```
//!
//! With no source, ∫ ∇·a dt is found on the way back. With one, the path is followed forward again, carrying u.

use std::iter::zip;
use std::slice::from_ref;

use eldg_formula::{Formula, Program};
use eldg_mesh::lanes::*;
use eldg_mesh::{Axis, Domain, Grid};

use super::stops::stops;
use super::tracer::{MAX_STRIDE, PathPoint, TABLE_TOLERANCE, TOLERANCE, Tracer};
use crate::discretisation::BoundaryValue;
use crate::problem::equation::{Equation, Form, Terms};
use crate::problem::flow::{DIFFERENCE, Given};

/// A path traced back and forward again must return within this many tolerances, or its errors have grown too much.
const MAX_MISS: f64 = 1e5;

pub(crate) struct Traced<'a> {
    /// For triangles, a grid on their bounding rectangle.
    mesh: Grid,
    given: &'a Given,
    /// Whether the velocity's divergence changes u.
    compresses: bool,
    initial: Program,
    boundary_value: BoundaryValue,
    source: Option<Program>,
    source_jumps: bool,
    time: f64,
    stops: Vec<f64>,
    tolerance: f64,
    scale: f64,
}

impl<'a> Traced<'a> {
    /// `scale` is about the solution's magnitude at `time`. `None` unless the velocity is given.
    pub(crate) fn new(
        domain: &Domain,
        equation: Equation<'a>,
        terms: &Terms,
        time: f64,
        scale: f64,
    ) -> Option<Self> {
        let (given, mesh) = (equation.given()?, &Grid::uniform(&domain.axes().collect::<Vec<_>>()));
        let pointwise = |formula: &Formula| Program::compile_pointwise(from_ref(formula));
        let uses_tables = terms.velocity.iter().chain(&terms.source).any(Formula::uses_tables);
        Some(Self {
            mesh: mesh.clone(),
            given,
            compresses: terms.form == Form::Conservative && equation.flow().divergence > 0.0,
            initial: pointwise(&terms.initial),
            boundary_value: BoundaryValue::new(mesh, &terms.boundary_value),
            source: terms.source.as_ref().map(pointwise),
            source_jumps: terms.source.as_ref().is_some_and(Formula::switches_in_space),
            time,
            stops: stops(given, terms.source.as_ref(), mesh, time),
            tolerance: if uses_tables { TABLE_TOLERANCE } else { TOLERANCE },
            scale,
        })
    }

    /// u at some points. It is NaN if their paths cannot be followed.
    pub(crate) fn at(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let ends: Vec<_> = zip(x, y).map(|(&x, &y)| PathPoint::new(&self.mesh, [x, y], self.time)).collect();
        self.values(&ends).unwrap_or_else(|| vec![f64::NAN; x.len()])
    }

    fn values(&self, ends: &[PathPoint]) -> Option<Vec<f64>> {
        let Self { ref mesh, time, tolerance, .. } = *self;
        let (mut points, shortest) = (ends.to_vec(), f64::EPSILON * time);
        let scale = (self.compresses && self.source.is_none()).then_some(1.0);
        let back = Tracer {
            mesh,
            stops: &self.stops,
            tolerance,
            shortest,
            scale,
            ends_at_sides: true,
            stride: MAX_STRIDE,
        };
        back.follow(&mut points, 0.0, &mut self.rates())?;
        let at_feet = self.data_at(&points);
        if self.source.is_none() {
            let value = |(u, foot): (f64, &PathPoint)| if u == 0.0 { u } else { u * foot.state[2].exp() };
            return Some(zip(at_feet, &points).map(value).collect());
        }
        zip(&mut points, at_feet).for_each(|(foot, u)| foot.state[2] = u);
        // Two jumps within one step can look alike in every column of the extrapolation.
        let stride = if self.source_jumps { 1.0 } else { MAX_STRIDE };
        let forward = Tracer { scale: Some(self.scale), ends_at_sides: false, stride, ..back };
        forward.follow(&mut points, time, &mut self.rates())?;
        let value = |(point, end): (&PathPoint, &PathPoint)| {
            let miss = |c: usize| (point.state[c] - end.state[c]).abs() / mesh.axis(c).cells as f64;
            if miss(0).max(miss(1)) < MAX_MISS * tolerance { point.state[2] } else { f64::NAN }
        };
        Some(zip(&points, ends).map(value).collect())
    }

    /// The initial data or the boundary value, whichever each path has gone back to.
    fn data_at(&self, feet: &[PathPoint]) -> Vec<f64> {
        let place = |&PathPoint { state: [x, y, _], time }: &PathPoint| {
            let [x, y] = self.mesh.position(self.mesh.nearest_inside([x, y]));
            [x, y, time]
        };
        let places: Vec<_> = feet.iter().map(place).collect();
        let data = zip(self.initial.values_at(&places, &[]), self.boundary_value.at(&places));
        zip(feet, data)
            .map(|(foot, (initial, entering))| if foot.time > 0.0 { entering } else { initial })
            .collect()
    }

    /// The right-hand side: the velocity, and the rate of the carried quantity. That is u if there is a source, and ∫
    /// ∇·a dt if not.
    fn rates(&self) -> impl FnMut(&[f64], &[f64], &mut [f64]) {
        let mut places = [Vec::new(), Vec::new()];
        move |times, states, rates| {
            for (c, (places, grid)) in zip(&mut places, states.chunks(times.len())).enumerate() {
                place_inside(self.mesh.axis(c), grid, places);
            }
            let [x, y] = places.each_ref().map(Vec::as_slice);
            let (velocity, carried) = rates.split_at_mut(2 * times.len());
            self.given.fill_each(times, [x, y], velocity.split_at_mut(times.len()).into());
            if carried.is_empty() {
                return;
            }
            carried.fill(0.0);
            for direction in (0..self.mesh.dimensions).filter(|_| self.compresses) {
                self.add_slope(direction, times, [x, y], carried);
            }
            if let Some(source) = &self.source {
                let (u, mut produced) = (&states[2 * times.len()..], vec![0.0; times.len()]);
                source.evaluate_each(times, [x, y], u, &mut [&mut produced]);
                zip(carried, zip(produced, u)).for_each(|(rate, (produced, u))| *rate = produced - u * *rate);
            }
        }
    }

    /// Adds one term of ∇·a, by a difference that stays in the domain.
    fn add_slope(&self, direction: usize, times: &[f64], places: [&[f64]; 2], sums: &mut [f64]) {
        let axis = self.mesh.axis(direction);
        let [(from, before), (to, after)] = [-DIFFERENCE, DIFFERENCE].map(|by| {
            let moved = places[direction].iter().map(|place| place + by * axis.length());
            let moved: Vec<_> = moved.map(|place| place.clamp(axis.low, axis.high)).collect();
            let (mut places, mut velocity) = (places, [(); 2].map(|()| vec![0.0; times.len()]));
            places[direction] = &moved;
            self.given.fill_each(times, places, velocity.each_mut().map(Vec::as_mut_slice));
            (moved, std::mem::take(&mut velocity[direction]))
        });
        for (sum, ((from, to), (before, after))) in zip(sums, zip(zip(from, to), zip(before, after))) {
            *sum += (after - before) / (to - from);
        }
    }
}

/// Converts grid coordinates to positions in the domain: the periodic image, or else the nearest point.
fn place_inside(axis: &Axis, grid: &[f64], places: &mut Vec<f64>) {
    let (per_cell, length, is_periodic) = (1.0 / axis.cells as f64, axis.length(), axis.is_periodic());
    let Axis { low, high, .. } = *axis;
    places.resize(grid.len(), 0.0);
    with_lanes!(|_simd| {
        for (place, grid) in zip(places, grid) {
            let fraction = grid * per_cell;
            let fraction = if is_periodic { fraction - fraction.floor() } else { fraction };
            *place = (low + fraction * length).clamp(low, high);
        }
    });
}
