//! Writes the TypeScript types of the page and the package from the Rust ones, and fails while they are stale.

use std::any::TypeId;
use std::path::Path;

use eldg_mesh::Boundary;
use ts_rs::{Config, TS, TypeVisitor};

use super::{Curve, Inspection, Preset, Reading};
use crate::Diagnostics;
use crate::analysis::study;
use crate::analysis::view::overlays::Truth;
use crate::io::picture::{Legend, Style};
use crate::problem::equation::MODELS;
use crate::problem::scenario::{Choice, Integrator, Limiter, Scheme};

const HEADING: &str = "// Written from the Rust types by `ELDG_WRITE_TYPES=1 cargo test --lib typescript`.\n";

/// The declarations of some types and of all that they use.
#[derive(Default)]
struct Declarations {
    seen: Vec<TypeId>,
    /// Sorted when written, because ts-rs visits dependencies in an order that changes from build to build.
    texts: Vec<String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let is_declared = T::output_path().is_some();
        if is_declared && !self.seen.contains(&TypeId::of::<T>()) {
            self.seen.push(TypeId::of::<T>());
            let declaration = T::decl(&Config::new().with_large_int("number")).replace(" \n", "\n");
            self.texts.push(format!("\n{}export {declaration}\n", T::docs().unwrap_or_default()));
            T::visit_dependencies(self);
        }
    }
}

impl Declarations {
    /// A setting's names as a union, without their other spellings.
    fn choice<C: Choice>(&mut self, name: &str) {
        self.union(name, C::NAMES.iter().filter(|entry| entry.0.name() == entry.1).map(|entry| entry.1));
    }

    fn union<'a>(&mut self, name: &str, members: impl Iterator<Item = &'a str>) {
        let members: Vec<_> = members.map(|member| format!("{member:?}")).collect();
        self.texts.push(format!("\nexport type {name} = {};\n", members.join(" | ")));
    }

    fn expect_in(&mut self, file: &str, imports: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        self.texts.sort_by_key(|text| text.split_once("export type").map(|parts| parts.1.to_owned()));
        let text = format!("{HEADING}{imports}{}", std::mem::take(&mut self.texts).concat());
        if std::env::var_os("ELDG_WRITE_TYPES").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).is_ok_and(|found| found == text),
            "{file} is stale.\n{HEADING}"
        );
    }
}

#[test]
fn the_typescript_types_are_fresh() {
    let mut types = Declarations::default();
    types.union("Model", MODELS.iter().map(|model| model.name()));
    types.choice::<Boundary>("Boundary");
    types.choice::<Scheme>("Scheme");
    types.choice::<Integrator>("Integrator");
    types.choice::<Limiter>("Limiter");
    types.visit::<Diagnostics>();
    types.expect_in("package/generated.d.ts", "");

    types.visit::<Reading>();
    types.visit::<Preset>();
    types.visit::<Curve>();
    types.visit::<Inspection>();
    types.visit::<Style>();
    types.visit::<Legend>();
    types.visit::<Truth>();
    types.visit::<study::Amplification>();
    types.visit::<study::Report>();
    types.visit::<study::Estimate>();
    let imports = "\nimport type { Boundary, Errors, Model } from \"../../../package/generated.js\";\n";
    types.expect_in("www/src/solver/generated.d.ts", imports);
}
