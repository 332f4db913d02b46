//! The boundary value g(x, y, t).

use std::slice::from_ref;

use eldg_formula::{Formula, Program};
use eldg_kernels::diffusion::{Condition, Face};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::element::{SAMPLE_POINTS, gauss, legendre};
use eldg_mesh::{BySide, Mesh, Side};

#[derive(Clone)]
pub(crate) struct BoundaryValue {
    /// One for each distinct formula, with the sides that have it.
    programs: Vec<(Program, Vec<Side>)>,
    mesh: Mesh,
    /// It is one number, on all the sides that take it.
    pub(crate) is_constant: bool,
}

impl BoundaryValue {
    pub(crate) fn new(mesh: &Mesh, formulas: &BySide) -> Self {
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

    /// The faces of some of the cells along a side, with the projection of g on each.
    pub(crate) fn faces(&self, side: Side, cells: &[usize], time: f64) -> Result<Vec<Face>, Undefined> {
        let rule = gauss(if self.mesh.dimensions == 1 || self.is_constant { 1 } else { SAMPLE_POINTS });
        let values = self.checked(&places_on_faces(&self.mesh, side, cells, rule, time))?;
        let face = |(&along, values): (&usize, &[f64])| Face {
            side,
            along,
            condition: Condition::Value,
            given: projected(rule, values),
        };
        Ok(cells.iter().zip(values.chunks_exact(rule.len())).map(face).collect())
    }
}

/// `[x, y, time]` of each point of a rule, on the face of each of these cells.
pub(crate) fn places_on_faces(
    mesh: &Mesh,
    side: Side,
    cells: &[usize],
    rule: &[(f64, f64)],
    time: f64,
) -> Vec<[f64; 3]> {
    let place = |along: usize, node: f64| {
        let [x, y] = mesh.position(side.orient(mesh.grid_line(side), along as f64 + 0.5 + node));
        [x, y, time]
    };
    cells.iter().flat_map(|&along| rule.iter().map(move |&(node, _)| place(along, node))).collect()
}

/// The Legendre modes of the values at a rule's points.
pub(crate) fn projected(rule: &[(f64, f64)], values: &[f64]) -> [f64; 4] {
    let mode = |p: usize| rule.iter().zip(values).map(|(&(node, w), g)| w * legendre(p, node) * g).sum();
    std::array::from_fn(|p| if p < rule.len() { mode(p) } else { 0.0 })
}
