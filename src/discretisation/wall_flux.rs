//! A given flux through one wall, integrated properly where it jumps or is narrow.
//!
//! The solvers take a face's data at its Gauss points. Where those could miss something, the flux is sampled by a
//! composite rule, and the solvers get the values of its L2 projection on the face.

use std::iter::zip;

use eldg_formula::{Formula, Program, Variable};
use eldg_kernels::undefined::Undefined;
use eldg_mesh::element::{gauss, legendre, modes};
use eldg_mesh::resolution::{FacePoint, SideRule};
use eldg_mesh::{BoundaryFace, Field};

use super::Padding;

#[derive(Clone)]
pub(super) struct WallFlux {
    field: usize,
    degree: usize,
    /// The flux, and its derivative with respect to the field.
    program: Program,
    /// The flux for some solution, which shows where it is not smooth.
    profile: Formula,
    faces: Vec<BoundaryFace>,
    padding: Padding,
    samples: Option<Samples>,
}

#[derive(Clone)]
struct Samples {
    rule: SideRule,
    /// For each face, how far along it each point is, and that point's weight.
    nodes: Vec<Vec<[f64; 2]>>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// For each point, its cell in the padded mesh and the values of the modes there.
    traces: Vec<([usize; 2], Vec<f64>)>,
}

/// On one face, the flux into the domain is g − `transfer` · u.
pub(super) struct Robin {
    pub(super) transfer: f64,
    /// g at the face's Gauss points.
    pub(super) given: Vec<f64>,
}

impl WallFlux {
    pub(super) fn new(
        flux: &Formula,
        field: usize,
        degree: usize,
        faces: Vec<BoundaryFace>,
        padding: &Padding,
    ) -> Self {
        let program = Program::compile(&[flux.clone(), flux.derivative(Variable::Field(field))]);
        let (profile, padding) = (flux.with_generic_solution(), padding.clone());
        Self { field, degree, program, profile, faces, padding, samples: None }
    }

    /// The flux on each face, linearised about these padded fields.
    pub(super) fn linearised(&mut self, time: f64, fields: &[Field]) -> Result<Vec<Robin>, Undefined> {
        let (field, count) = (self.field, self.faces.first().map_or(1, |face| face.points.len()));
        let samples = match self.samples.take() {
            Some(samples) if !self.profile.uses_time() => samples,
            known => self.sample(time, count, known),
        };
        let Samples { nodes, x, y, traces, .. } = &*self.samples.insert(samples);
        let at = |own: &Field, ([i, j], basis): &([usize; 2], Vec<f64>)| {
            basis.iter().enumerate().map(|(m, phi)| phi * own.row(*j).line(m)[*i]).sum()
        };
        let values: Vec<Vec<f64>> =
            fields.iter().map(|own| traces.iter().map(|point| at(own, point)).collect()).collect();
        let inputs = |variable: Variable| match variable {
            Variable::X => &x[..],
            Variable::Y => y,
            Variable::Field(n) => &values[n],
            Variable::Time | Variable::Slope(..) | Variable::Velocity(_) => &[],
        };
        let (mut fluxes, mut slopes, u) = (x.clone(), x.clone(), &values[field]);
        self.program.evaluate_by(time, x.len(), &inputs, &mut [&mut fluxes, &mut slopes]);
        if let Some(n) = fluxes.iter().position(|flux| !flux.is_finite()) {
            return Err(Undefined {
                key: "boundary_flux",
                field,
                place: [x[n], y[n], time],
                solution: Some(u[n]),
            });
        }

        let mut first = 0;
        let of_face = |nodes: &Vec<[f64; 2]>| {
            let points = first..first + nodes.len();
            first = points.end;
            let slope: f64 =
                zip(nodes, &slopes[points.clone()]).map(|([_, weight], slope)| weight * slope).sum();
            // A flux that rises with u stays explicit, which keeps the solve positive definite.
            let transfer = if slope.is_finite() { (-slope).max(0.0) } else { 0.0 };
            let given: Vec<_> = points.map(|n| fluxes[n] + transfer * u[n]).collect();
            Robin {
                transfer,
                given: if nodes.len() == count { given } else { projected(nodes, &given, count) },
            }
        };
        Ok(nodes.iter().map(of_face).collect())
    }

    /// Reuses the `known` samples if the rule has not changed.
    fn sample(&self, time: f64, count: usize, known: Option<Samples>) -> Samples {
        let (mesh, padding) = (&*self.padding.domain, &self.padding);
        let rule = SideRule::new(mesh, &self.faces, &self.profile, time);
        if let Some(known) = known.filter(|known| known.rule == rule) {
            return known;
        }
        let (points, modes) = (rule.points(mesh, &self.faces, count), modes(mesh.dimensions, self.degree));
        let trace = |face: &BoundaryFace, own: &FacePoint| {
            let cell = [0, 1].map(|c| face.cell[c] + padding.inside(c).start);
            (cell, modes.iter().map(|&mode| mesh.element().mode_at(mode, own.at.place)).collect())
        };
        let traces =
            zip(&self.faces, &points).flat_map(|(face, points)| points.iter().map(move |own| (face, own)));
        let [x, y] = [0, 1].map(|c| points.iter().flatten().map(|own| own.at.point[c]).collect());
        let nodes = points.iter().map(|points| points.iter().map(|own| [own.fraction, own.weight]).collect());
        Samples {
            rule,
            nodes: nodes.collect(),
            x,
            y,
            traces: traces.map(|(face, own)| trace(face, own)).collect(),
        }
    }
}

/// At `count` Gauss points, the cubic that has the same first four moments as these values.
fn projected(nodes: &[[f64; 2]], values: &[f64], count: usize) -> Vec<f64> {
    let moment =
        |p| zip(nodes, values).map(|([fraction, weight], g)| weight * g * legendre(p, fraction - 0.5)).sum();
    let moments: [f64; 4] = [0, 1, 2, 3].map(moment);
    gauss(count).iter().map(|&(node, _)| (0..4).map(|p| moments[p] * legendre(p, node)).sum()).collect()
}
