//! What a scenario asks to be measured: probes, integrals, and the flux through each side.

use eldg_mesh::Boundary;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::Simulation;
use crate::problem::equation::Derived;
use crate::run::{View, outflux};

/// The measurements of a run at one time.
///
/// Each has a dotted name: `probes.NAME.FIELD`, `integrals.NAME` or `outflux.FIELD.SIDE`. They are serialised as objects
/// within objects. A value that could not be found is NaN.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Measurements {
    entries: Vec<(Vec<String>, f64)>,
}

impl Measurements {
    /// Each dotted name with its value. The order is the same at all times of a run.
    pub fn iter(&self) -> impl Iterator<Item = (String, f64)> {
        self.entries.iter().map(|(path, value)| (path.join("."), *value))
    }

    /// The value with this dotted name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn add(&mut self, path: &[&str], value: f64) {
        // Adding zero turns −0 into 0.
        self.entries.push((path.iter().map(|&name| name.into()).collect(), value + 0.0));
    }
}

impl Serialize for Measurements {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tree = Value::Object(Default::default());
        for (path, value) in &self.entries {
            *path.iter().fold(&mut tree, |branch, name| &mut branch[name]) = (*value).into();
        }
        tree.serialize(serializer)
    }
}

/// The fluxes cost about a step, and are left out unless `with_fluxes`.
pub(crate) fn measurements(run: &Simulation, with_fluxes: bool) -> Measurements {
    let (scenario, mut all) = (run.scenario(), Measurements::default());
    let fields: Vec<_> = (0..scenario.fields.len()).map(|n| run.view_of(n)).collect();
    for probe in &scenario.probes {
        let ([x, y], main) = (around(&fields[0], probe.point), &fields[0]);
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        for view in &fields {
            all.add(&["probes", &probe.name, view.name], mean(&view.mesh.values_at(view.field, &x, &y)));
        }
        for (name, derived) in scenario.derived().filter(|_| main.equation.induced().is_some()) {
            if let Derived::Velocity(c) = derived {
                all.add(&["probes", &probe.name, name], mean(&main.velocity_at(&x, &y)[c]));
            }
        }
    }
    for ((name, _), integral) in scenario.integrals.iter().zip(run.integrals()) {
        all.add(&["integrals", name], integral);
    }
    if with_fluxes {
        let fluxes = outflux(run);
        for (n, view) in fields.iter().enumerate() {
            for side in sides(view) {
                let flux = fluxes.as_ref().map_or(f64::NAN, |fluxes| fluxes[n][side]);
                all.add(&["outflux", view.name, &view.spec.terms.side_names[side]], flux);
            }
        }
    }
    all
}

/// The indices of the sides that the mesh has. A periodic direction has none.
pub(crate) fn sides(view: &View) -> Vec<usize> {
    let kinds = &view.spec.terms.kinds;
    let exists =
        |side: &usize| view.mesh.triangles().is_none_or(|triangles| triangles.side_of.contains(side));
    (0..kinds.len()).filter(|&side| kinds[side] != Boundary::Periodic).filter(exists).collect()
}

/// The x and the y of four points just beside one. The solution jumps between cells, and their mean is the best value there.
fn around(view: &View, point: [f64; 2]) -> [Vec<f64>; 2] {
    /// In cells.
    const OFFSET: f64 = 1e-7;
    [(0, [-1.0, 1.0, -1.0, 1.0]), (1, [-1.0, -1.0, 1.0, 1.0])].map(|(c, signs)| {
        let axis = view.mesh.axis(c);
        signs
            .iter()
            .map(|sign| axis.wrap(point[c] + sign * OFFSET * axis.spacing()).clamp(axis.low, axis.high))
            .collect()
    })
}
