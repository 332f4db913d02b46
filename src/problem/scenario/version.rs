//! The format of files, links and states. Each is written in the oldest version that can hold it.

use eldg_formula::{Formula, Scope, spelling};
use eldg_kernels::textbook::Textbook::{BeamWarming, Ftcs, LaxFriedrichs, VanLeer};
use eldg_mesh::{Boundary, BySide};
use serde_json::Value;

use super::values::describe;
use super::{MeshSource, Scenario, Scheme, values};
use crate::Error;

const NEWEST: u64 = 3;
const KEYS_OF_VERSION_2: [&str; 7] =
    ["shape", "mesh", "name", "fields", "seed", "boundary_flux", "tolerance"];
const KEYS_OF_VERSION_3: [&str; 3] = ["data", "probes", "integrals"];

impl Scenario {
    pub(crate) fn version(&self) -> u64 {
        if self.needs_version_3() {
            3
        } else if self.needs_version_2() {
            2
        } else {
            1
        }
    }

    fn needs_version_3(&self) -> bool {
        let file = self.mesh_source.as_ref().and_then(MeshSource::file);
        let named =
            ["parameters", "definitions"].into_iter().filter_map(|key| self.document.get(key)?.as_object());
        let mut names = self.fields().chain(named.flat_map(|named| named.keys().map(String::as_str)));
        KEYS_OF_VERSION_3.iter().any(|key| self.document.contains_key(*key))
            || self.is_system()
            || matches!(self.textbook(), Some(Ftcs | LaxFriedrichs | BeamWarming | VanLeer))
            || file.is_some_and(|file| !file.triangulation.groups.curves.is_empty())
            || self.formulas().any(|own| own.formula.uses_subdomain())
            || names.any(|name| spelling(name).is_some_and(|spelling| !spelling.is_ascii()))
    }

    fn needs_version_2(&self) -> bool {
        let terms = &self.main().terms;
        KEYS_OF_VERSION_2.iter().any(|key| self.document.contains_key(*key))
            || (self.document.contains_key("scheme") && self.scheme == Scheme::EldgCurved)
            || self.textbook().is_some()
            || terms.sides.as_flattened().contains(&Boundary::Outflow)
            || matches!(terms.boundary_value, BySide::Each(_))
            || !terms.diffusion.iter().all(Formula::is_constant)
            || terms.source.as_ref().is_some_and(|source| source.uses_more_than(0))
            || self.uses_noise()
    }
}

pub(crate) fn check_version(value: &Value) -> Result<(), Error> {
    let (version, shown) =
        (values::number("version", &mut value.clone(), &Scope::constants())?, describe(value));
    if version > NEWEST as f64 {
        Err(Error::input(
            "version",
            format!("format {shown} is newer than this eldg, which reads up to {NEWEST}; update eldg"),
        ))
    } else if version < 1.0 || version.fract() != 0.0 {
        Err(Error::input("version", format!("there is no format {shown}; the first is 1")))
    } else {
        Ok(())
    }
}
