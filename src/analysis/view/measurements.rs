//! What a scenario asks to be measured: probes, integrals, and the flux through each side.

use eldg_mesh::Boundary;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::Simulation;
use crate::problem::equation::Derived;
use crate::problem::scenario::Probe;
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

#[derive(Clone, Copy)]
enum Quantity {
    Value { point: [f64; 2], field: usize },
    Velocity { point: [f64; 2], direction: usize },
    Integral(usize),
    Outflux { field: usize, side: usize },
}

/// All that a run can measure, each with the parts of its dotted name.
fn quantities(run: &Simulation) -> Vec<(Vec<&str>, Quantity)> {
    let (scenario, mut all) = (run.scenario(), Vec::new());
    let fields = || (0..scenario.fields.len()).map(|field| (field, run.view_of(field)));
    for &Probe { ref name, point } in &scenario.probes {
        all.extend(
            fields().map(|(field, view)| (vec!["probes", name, view.name], Quantity::Value { point, field })),
        );
        for (field, (own, derived)) in (scenario.fields.len()..).zip(scenario.derived()) {
            let quantity = match derived {
                Derived::Velocity(direction) if !scenario.model.takes("velocity") => {
                    Quantity::Velocity { point, direction }
                }
                Derived::Pressure | Derived::Surface => Quantity::Value { point, field },
                _ => continue,
            };
            all.push((vec!["probes", name, own], quantity));
        }
    }
    for (index, (name, _)) in scenario.integrals.iter().enumerate() {
        all.push((vec!["integrals", name], Quantity::Integral(index)));
    }
    for (field, view) in fields() {
        let names = &view.spec.terms.side_names;
        all.extend(
            sides(&view)
                .map(|side| (vec!["outflux", view.name, &names[side]], Quantity::Outflux { field, side })),
        );
    }
    all
}

/// The dotted names, with nothing measured.
#[cfg(target_arch = "wasm32")]
pub(crate) fn names(run: &Simulation) -> Vec<String> {
    quantities(run).iter().map(|(path, _)| path.join(".")).collect()
}

/// The fluxes cost about a step, and are left out unless `with_fluxes`.
pub(crate) fn measurements(run: &Simulation, with_fluxes: bool) -> Measurements {
    let (main, integrals, fluxes) = (run.view(), run.integrals(), with_fluxes.then(|| outflux(run)));
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let measure = |(path, quantity): (Vec<&str>, Quantity)| {
        let value = match quantity {
            Quantity::Value { point, field } => {
                let ([x, y], view) = (around(&main, point), run.view_of(field));
                mean(&view.mesh.values_at(view.field, &x, &y))
            }
            Quantity::Velocity { point, direction } => {
                let [x, y] = around(&main, point);
                mean(&main.velocity_at(&x, &y)[direction])
            }
            Quantity::Integral(index) => integrals[index],
            Quantity::Outflux { field, side } => {
                fluxes.as_ref()?.as_ref().map_or(f64::NAN, |all| all[field][side])
            }
        };
        // Adding zero turns −0 into 0.
        Some((path.into_iter().map(String::from).collect(), value + 0.0))
    };
    Measurements { entries: quantities(run).into_iter().filter_map(measure).collect() }
}

/// The indices of the sides that the mesh has. A periodic direction has none.
fn sides<'a>(&View { spec, mesh, .. }: &View<'a>) -> impl Iterator<Item = usize> + use<'a> {
    let kinds = &spec.terms.kinds;
    let exists = |side: &usize| mesh.triangles().is_none_or(|triangles| triangles.side_of.contains(side));
    (0..kinds.len()).filter(|&side| kinds[side] != Boundary::Periodic).filter(exists)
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
