//! The flux g(x, y, t, fields) that is given on walls, made linear in the field that it feeds.

use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::diffusion::{Condition, Face};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::element::{SAMPLE_POINTS, gauss};
use eldg_mesh::{Boundary, BySide, Mesh, Side};

use super::value::{places_on_faces, projected};

#[derive(Clone)]
pub(crate) struct BoundaryFlux {
    field: usize,
    /// g and ∂g/∂u, on each wall that has a flux.
    programs: Vec<(Side, Program)>,
    /// The linear form is exact, so one solve is enough.
    pub(crate) is_linear: bool,
}

impl BoundaryFlux {
    pub(crate) fn new(mesh: &Mesh, formulas: &BySide, field: usize) -> Self {
        let (own, mut flux) = (Variable::Field(field), Self { field, programs: Vec::new(), is_linear: true });
        for (side, _) in mesh.sides().filter(|side| side.1 == Boundary::Wall) {
            let Some(formula) = formulas.on(side) else { continue };
            flux.is_linear &= is_linear_flux(formula, field);
            flux.programs.push((side, Program::compile(&[formula.clone(), formula.derivative(own)])));
        }
        flux
    }

    /// The faces, with the flux made linear about a solution. `value_of` gives a field's value at grid coordinates,
    /// for `fields` of them.
    pub(crate) fn faces(
        &self,
        mesh: &Mesh,
        time: f64,
        (fields, value_of): (usize, &dyn Fn(usize, [f64; 2]) -> f64),
    ) -> Result<Vec<Face>, Undefined> {
        let (rule, mut faces) = (gauss(if mesh.dimensions == 1 { 1 } else { SAMPLE_POINTS }), Vec::new());
        for &(side, ref program) in &self.programs {
            let cells: Vec<_> = (0..mesh.cells_along(side)).collect();
            let places = places_on_faces(mesh, side, &cells, rule, time);
            let [x, y] = [0, 1].map(|c| places.iter().map(|place| place[c]).collect::<Vec<_>>());
            let traces = |n: usize| {
                places.iter().map(|place| value_of(n, [0, 1].map(|c| mesh.axis(c).grid(place[c])))).collect()
            };
            let traces: Vec<Vec<f64>> = (0..fields).map(traces).collect();
            let (u, field) = (&traces[self.field], self.field);
            let [mut values, slopes] = flux_and_slope(program, field, [&x, &y], &traces, time)?;
            for along in cells {
                let points = along * rule.len()..(along + 1) * rule.len();
                // A flux that rises with u stays explicit, which keeps the solve positive definite.
                let transfer = Some(-projected(rule, &slopes[points.clone()])[0]);
                let transfer = transfer.filter(|h| h.is_finite()).map_or(0.0, |h| h.max(0.0));
                points.clone().for_each(|n| values[n] += transfer * u[n]);
                let given = projected(rule, &values[points]);
                faces.push(Face { side, along, condition: Condition::Flux { transfer }, given });
            }
        }
        Ok(faces)
    }
}

/// Whether a flux is its own linear form in the field that it feeds, with a slope that an implicit solve can take.
pub(crate) fn is_linear_flux(formula: &Formula, field: usize) -> bool {
    let (own, slope) = (Variable::Field(field), formula.derivative(Variable::Field(field)));
    !formula.uses_more_than(field)
        && formula.is_affine_in(|variable| variable == own)
        && slope.is_constant()
        && slope.value(0.0, 0.0, 0.0) <= 0.0
}

/// g and ∂g/∂u at some points, from their program and each field's values there.
pub(crate) fn flux_and_slope(
    program: &Program,
    field: usize,
    [x, y]: [&[f64]; 2],
    traces: &[Vec<f64>],
    time: f64,
) -> Result<[Vec<f64>; 2], Undefined> {
    let inputs = |variable: Variable| match variable {
        Variable::X => x,
        Variable::Y => y,
        Variable::Field(n) => &traces[n][..],
        Variable::Time | Variable::Slope(..) | Variable::Velocity(_) => &[],
    };
    let (mut values, mut slopes) = (x.to_vec(), x.to_vec());
    program.evaluate_by(time, x.len(), &inputs, &mut [&mut values, &mut slopes]);
    match values.iter().position(|value| !value.is_finite()) {
        Some(n) => Err(Undefined {
            key: "boundary_flux",
            field,
            place: [x[n], y[n], time],
            solution: Some(traces[field][n]),
        }),
        None => Ok([values, slopes]),
    }
}
