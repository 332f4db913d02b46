//! The boundary value g(x, y, t).

use std::slice::from_ref;

use crate::diffusion::Face;
use crate::element::{SAMPLE_POINTS, gauss, legendre};
use crate::formula::{Formula, Program};
use crate::mesh::{Mesh, Side};

#[derive(Clone)]
pub(crate) struct BoundaryValue {
    /// `None` stands for zero.
    program: Option<Program>,
    pub(crate) is_constant: bool,
}

/// A formula has no finite value where a step needs one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Undefined {
    pub(crate) key: &'static str,
    /// x, y and t.
    pub(crate) place: [f64; 3],
    /// The value of u, for a formula that depends on it.
    pub(crate) solution: Option<f64>,
}

impl BoundaryValue {
    pub(crate) fn new(formula: Option<&Formula>) -> Self {
        let program = formula.map(|formula| Program::compile_pointwise(from_ref(formula)));
        Self { program, is_constant: formula.is_none_or(Formula::is_constant) }
    }

    /// The values at places `[x, y, t]`, finite or not.
    pub(crate) fn at(&self, places: &[[f64; 3]]) -> Vec<f64> {
        match &self.program {
            Some(program) => program.values_at(places, &[]),
            None => vec![0.0; places.len()],
        }
    }

    pub(super) fn checked(&self, places: &[[f64; 3]]) -> Result<Vec<f64>, Undefined> {
        let values = self.at(places);
        match values.iter().position(|value| !value.is_finite()) {
            Some(n) => Err(Undefined { key: "boundary_value", place: places[n], solution: None }),
            None => Ok(values),
        }
    }

    /// The faces of some of the cells along a side, with the projection of g on each.
    pub(crate) fn faces(
        &self,
        mesh: &Mesh,
        side: Side,
        cells: &[usize],
        time: f64,
    ) -> Result<Vec<Face>, Undefined> {
        let rule = gauss(if mesh.dimensions == 1 || self.is_constant { 1 } else { SAMPLE_POINTS });
        let place = |along: usize, node: f64| {
            let [x, y] = mesh.position(side.orient(mesh.grid_line(side), along as f64 + 0.5 + node));
            [x, y, time]
        };
        let places: Vec<_> =
            cells.iter().flat_map(|&along| rule.iter().map(move |&(node, _)| place(along, node))).collect();
        let values = self.checked(&places)?;
        let face = |(&along, values): (&usize, &[f64])| {
            let mut value = [0.0; 4];
            for (p, mode) in value.iter_mut().enumerate().take(rule.len()) {
                *mode = rule.iter().zip(values).map(|(&(node, w), g)| w * legendre(p, node) * g).sum();
            }
            Face { side, along, value }
        };
        Ok(cells.iter().zip(values.chunks_exact(rule.len())).map(face).collect())
    }
}
