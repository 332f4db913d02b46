//! The boundary value g(x, y, t).

use std::slice::from_ref;

use eldg_formula::{Formula, Program};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::element::{SAMPLE_POINTS, gauss};
use eldg_mesh::{BySide, Geometry, Grid, NO_RANGE, Side, joined};

#[derive(Clone)]
pub(crate) struct BoundaryValue {
    /// One for each distinct formula, with the sides that have it.
    programs: Vec<(Program, Vec<Side>)>,
    mesh: Grid,
    /// It is the same constant on all the sides that take it.
    pub(crate) is_constant: bool,
}

impl BoundaryValue {
    pub(crate) fn new(mesh: &Grid, formulas: &BySide) -> Self {
        let (zero, mut distinct) = (Formula::number(0.0), Vec::<(&Formula, Vec<Side>)>::new());
        for (side, _) in mesh.sides().filter(|side| side.1.takes_boundary_value()) {
            let formula = formulas.on(side).unwrap_or(&zero);
            match distinct.iter_mut().find(|known| known.0 == formula) {
                Some((_, sides)) => sides.push(side),
                None => distinct.push((formula, vec![side])),
            }
        }
        let is_constant = distinct.len() <= 1 && distinct.iter().all(|known| known.0.is_constant());
        let compiled = |(formula, sides)| (Program::compile_pointwise(from_ref(formula)), sides);
        Self { programs: distinct.into_iter().map(compiled).collect(), mesh: mesh.clone(), is_constant }
    }

    /// The values at places `[x, y, t]`, finite or not. Each takes the formula of its nearest side.
    pub(crate) fn at(&self, places: &[[f64; 3]]) -> Vec<f64> {
        if let [(only, _)] = &self.programs[..] {
            return only.values_at(places, &[]);
        }
        let (mut values, mut distances) = (vec![0.0; places.len()], vec![f64::INFINITY; places.len()]);
        for (program, sides) in &self.programs {
            for (n, value) in program.values_at(places, &[]).into_iter().enumerate() {
                let distance = |&side: &Side| (places[n][side.direction] - self.mesh.position_of(side)).abs();
                let distance = sides.iter().map(distance).fold(f64::INFINITY, f64::min);
                if distance < distances[n] {
                    (values[n], distances[n]) = (value, distance);
                }
            }
        }
        values
    }

    pub(crate) fn checked(&self, places: &[[f64; 3]]) -> Result<Vec<f64>, Undefined> {
        let values = self.at(places);
        match values.iter().position(|value| !value.is_finite()) {
            Some(n) => Err(Undefined::at("boundary_value", places[n])),
            None => Ok(values),
        }
    }

    /// The range of its averages over the faces, at a time.
    pub(crate) fn range(&self, time: f64) -> Result<[f64; 2], Undefined> {
        let count = if self.mesh.dimensions == 1 || self.is_constant { 1 } else { SAMPLE_POINTS };
        let faces = self.mesh.boundary_faces(count).into_iter();
        let faces = faces.filter(|face| self.mesh.boundary(Side::at(face.side)).takes_boundary_value());
        let places: Vec<_> =
            faces.flat_map(|face| face.points).map(|at| [at.point[0], at.point[1], time]).collect();
        let average =
            |values: &[f64]| gauss(count).iter().zip(values).map(|(&(_, weight), g)| weight * g).sum();
        Ok(self.checked(&places)?.chunks(count).map(average).fold(NO_RANGE, |range, g| joined(range, [g; 2])))
    }
}
