//! The table of a scenario's keys: how each is written, what it affects, and whether it can change during a run.

use eldg_mesh::Boundary;
use serde_json::Value;

use super::formulas::{
    Effect, KeyFormula, Listing, boundary_values, initial_data, of_fields, of_main, of_sides,
};
use super::tables::TableSettings;
use super::{Document, MeshSource, Scenario};
use crate::problem::equation::Model;

type ListFormulas = fn(&Scenario) -> Listing;

pub(super) struct Key {
    pub(super) name: &'static str,
    pub(super) alias: Option<&'static str>,
    pub(super) shape: ValueShape,
    pub(super) role: Role,
    /// Empty text removes it.
    pub(super) is_optional: bool,
    /// A run can continue from its present solution when this changes.
    pub(super) can_change_mid_run: bool,
    /// When the model changes, it is dropped if it came with a link's preset, or if the new model refuses it.
    pub(super) resets_with_model: bool,
    /// It is dropped when the mesh changes to one that refuses it.
    pub(super) suits_some_meshes: bool,
    /// Each further field may have its own.
    pub(super) is_per_field: bool,
    /// It may also be an object, with an entry for each side.
    pub(super) has_sides: bool,
    /// The message when a model does not take this key. `None` if every model takes it.
    pub(super) refusal: Option<&'static str>,
    /// Its formulas, which a run checks against its mesh. `None` if it holds only constants.
    pub(super) formulas: Option<(Effect, ListFormulas)>,
    /// Whether two scenarios have the same value for it, once their parameters are substituted.
    pub(super) agrees: fn(&Scenario, &Scenario) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ValueShape {
    One,
    /// One entry per direction.
    Each,
    /// One entry per direction, or one for all. Files are written with one per direction.
    SharedOrEach,
    /// Like `SharedOrEach`, but files are written with one entry if all are equal.
    OneOrEach,
    /// Names with their values.
    Named,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The equation and its data, which `exact` is the solution of.
    Problem,
    /// How the problem is solved, and how far.
    Method,
    /// How finely it is solved, in space or in time.
    Resolution,
    /// The exact solution, if it is known.
    Exact,
    /// No effect on the solver, except through other keys' formulas.
    Inert,
}

/// `key!(name, role, |scenario| value)` says which value to compare. `key!(name, role)` has none.
macro_rules! key {
    ($name:literal, $role:ident) => {
        Key::new($name, Role::$role, |_, _| true)
    };
    ($name:literal, $role:ident, |$scenario:ident| $value:expr) => {
        Key::new($name, Role::$role, |one, other| {
            let $scenario = one;
            let own = $value;
            let $scenario = other;
            own == $value
        })
    };
}

const TRIANGLES: &str =
    "is for the transport, euler and guiding-center models. The others do not run on triangles";

const WATER: &str = "is for the shallow-water model";

/// In the order in which they are written.
pub(super) const KEYS: &[Key] = &[
    key!("version", Inert),
    key!("preset", Inert),
    key!("title", Inert).optional(),
    key!("note", Inert).optional(),
    key!("model", Problem, |s| s.model).fixed(),
    key!("domain", Problem, |s| s.each_axis(|axis| [axis.low, axis.high])).shaped(ValueShape::Each).fixed(),
    key!("shape", Problem, |s| s.mesh_source.as_ref().map(MeshSource::condition))
        .formulas(Effect::Shape, |s| of_main(s.mesh_source.iter().filter_map(MeshSource::condition)))
        .fixed()
        .only_some_models(TRIANGLES)
        .kept_between_models(),
    key!("mesh", Problem, |s| s.mesh_source.as_ref().map(MeshSource::file))
        .fixed()
        .only_some_models(TRIANGLES)
        .kept_between_models(),
    key!("boundary", Problem, |s| s.each_field(|f| &f.terms.kinds))
        .per_field()
        .by_side()
        .shaped(ValueShape::SharedOrEach)
        .fixed()
        .reset_with_model(),
    key!("parameters", Inert).shaped(ValueShape::Named),
    key!("definitions", Problem).shaped(ValueShape::Named).optional(),
    key!("data", Problem).shaped(ValueShape::Named).optional(),
    key!("seed", Problem).optional(),
    key!("name", Inert).optional(),
    key!("velocity", Problem, |s| s.each_field(|f| &f.terms.velocity))
        .formulas(Effect::Velocity, |s| of_fields(s, |f| &f.terms.velocity))
        .per_field()
        .shaped(ValueShape::Each)
        .only_some_models("is for the transport model; the others compute the velocity from the solution"),
    key!("ideal_flow", Problem, |s| s.main().terms.ideal_flow.is_some())
        .only_some_models("is for the transport model; the others compute the velocity from the solution"),
    key!("gamma", Problem, |s| s.fluid().map(|fluid| &fluid.medium)).only_some_models("is for the gas model"),
    key!("gravity", Problem).only_some_models(WATER),
    key!("bed", Problem, |s| s.fluid().map(|fluid| fluid.medium.bed()))
        .formulas(Effect::Forcing, |s| of_main(s.fluid().and_then(|fluid| fluid.medium.bed())))
        .fixed()
        .only_some_models(WATER),
    key!("component", Problem, |s| s.each_field(|f| f.terms.component))
        .per_field()
        .only_some_models("is for a conservation-law with `fields`"),
    key!("flux", Problem, |s| s.each_field(|f| &f.terms.flux))
        .formulas(Effect::None, |s| of_fields(s, |f| &f.terms.flux))
        .per_field()
        .shaped(ValueShape::Each)
        .only_some_models("is for the conservation-law model; set `model` to \"conservation-law\""),
    key!("form", Problem, |s| s.main().terms.form).only_some_models("is for the transport model"),
    key!("diffusion", Problem, |s| s.each_field(|f| &f.terms.diffusion))
        .formulas(Effect::Diffusivity, |s| of_fields(s, |f| &f.terms.diffusion))
        .per_field()
        .shaped(ValueShape::OneOrEach)
        .also("viscosity")
        .only_some_models("is not for the vlasov-poisson model, which has no collisions"),
    key!("source", Problem, |s| s.each_field(|f| &f.terms.source))
        .formulas(Effect::Forcing, |s| of_fields(s, |f| f.terms.source.as_slice()))
        .per_field()
        .only_some_models("is not for the vlasov-poisson model"),
    key!("boundary_value", Problem, |s| (
        s.each_field(|f| &f.terms.boundary_value),
        s.fluid().map(|fluid| &fluid.outside)
    ))
    .formulas(Effect::Forcing, boundary_values)
    .per_field()
    .by_side()
    .also("inflow")
    .only_some_models("is not for this model, into which nothing can flow"),
    key!("boundary_flux", Problem, |s| s.each_field(|f| &f.terms.boundary_flux))
        .formulas(Effect::Forcing, |s| of_sides(s, |f| &f.terms.boundary_flux, |kind| kind == Boundary::Wall))
        .per_field()
        .by_side()
        .only_some_models("is not available for this model's main field"),
    key!("initial", Problem, |s| s.each_field(|f| &f.terms.initial))
        .formulas(Effect::Initial, initial_data)
        .per_field()
        .fixed(),
    key!("exact", Exact, |s| s.each_field(|f| &f.exact))
        .formulas(Effect::Final, |s| of_fields(s, |f| f.exact.as_slice()))
        .per_field()
        .optional(),
    key!("exact_every", Exact, |s| s.exact_every).optional(),
    key!("fields", Problem, |s| s.fields.len())
        .shaped(ValueShape::Named)
        .fixed()
        .only_some_models("is not for the vlasov-poisson model"),
    key!("cells", Resolution, |s| s.each_axis(|axis| axis.cells)).shaped(ValueShape::SharedOrEach).fixed(),
    key!("cell_size", Resolution, |s| s.mesh_source.as_ref().map(MeshSource::size))
        .formulas(Effect::None, |s| of_main(s.mesh_source.iter().filter_map(MeshSource::size)))
        .optional()
        .fixed(),
    key!("refinements", Resolution, |s| s.mesh_source.as_ref().map(MeshSource::refinements))
        .optional()
        .fixed(),
    key!("grading", Method, |s| &s.grading)
        .formulas(Effect::None, |s| of_main(&s.grading))
        .optional()
        .fixed(),
    key!("degree", Method, |s| s.degree).fixed(),
    key!("scheme", Method, |s| s.scheme).only_some_meshes(),
    key!("riemann_solver", Method, |s| s.riemann_solver)
        .only_some_models("is for systems of conservation laws"),
    key!("integrator", Resolution, |s| s.integrator)
        .only_some_models("is for the nonlinear models; transport uses Runge–Kutta of order degree + 1"),
    key!("cfl", Resolution, |s| s.cfl),
    key!("tolerance", Resolution, |s| s.tolerance).optional(),
    key!("end_time", Method, |s| s.end_time),
    key!("follow", Method, |s| s.follow).only_some_meshes(),
    key!("mesh_velocity", Method, |s| &s.mesh_velocity)
        .only_some_meshes()
        .formulas(Effect::None, |s| of_main(s.mesh_velocity.iter().flatten()))
        .shaped(ValueShape::Each)
        .optional()
        .reset_with_model(),
    key!("reverse", Method, |s| s.reverse).reset_with_model(),
    key!("limiter", Method, |s| s.each_field(|f| f.limiter)).per_field(),
    key!("probes", Inert).shaped(ValueShape::Named).optional().reset_with_model().only_some_meshes(),
    key!("integrals", Inert)
        .formulas(Effect::None, |s| of_main(s.integrals.iter().map(|own| &own.1)))
        .shaped(ValueShape::Named)
        .optional()
        .reset_with_model(),
];

impl Key {
    const fn new(name: &'static str, role: Role, agrees: fn(&Scenario, &Scenario) -> bool) -> Self {
        Self {
            name,
            alias: None,
            shape: ValueShape::One,
            role,
            is_optional: false,
            can_change_mid_run: true,
            resets_with_model: false,
            suits_some_meshes: false,
            is_per_field: false,
            has_sides: false,
            refusal: None,
            formulas: None,
            agrees,
        }
    }

    const fn also(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    const fn shaped(self, shape: ValueShape) -> Self {
        Self { shape, ..self }
    }

    const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    const fn fixed(self) -> Self {
        Self { can_change_mid_run: false, ..self }
    }

    const fn reset_with_model(self) -> Self {
        Self { resets_with_model: true, ..self }
    }

    const fn only_some_meshes(self) -> Self {
        Self { suits_some_meshes: true, ..self }
    }

    const fn formulas(self, effect: Effect, list: ListFormulas) -> Self {
        Self { formulas: Some((effect, list)), ..self }
    }

    const fn per_field(self) -> Self {
        Self { is_per_field: true, ..self }
    }

    const fn by_side(self) -> Self {
        Self { has_sides: true, ..self }
    }

    const fn only_some_models(self, refusal: &'static str) -> Self {
        Self { refusal: Some(refusal), ..self.optional().reset_with_model() }
    }

    const fn kept_between_models(self) -> Self {
        Self { resets_with_model: false, ..self }
    }

    pub(super) fn has_directions(&self) -> bool {
        matches!(self.shape, ValueShape::Each | ValueShape::SharedOrEach | ValueShape::OneOrEach)
    }
}

#[cfg(test)]
pub(crate) fn key_names() -> impl Iterator<Item = &'static str> {
    KEYS.iter().map(|key| key.name)
}

/// Whether there is a key of this name that passes the test.
pub(super) fn key_is(name: &str, test: impl Fn(&Key) -> bool) -> bool {
    KEYS.iter().any(|key| key.name == name && test(key))
}

/// The message when a model does not take this key.
pub(super) fn refusal(name: &str) -> &'static str {
    KEYS.iter().find(|key| key.name == name).and_then(|key| key.refusal).unwrap_or_default()
}

/// Keeps the keys that pass a test, in a scenario and in each of its fields.
pub(super) fn retain(document: &mut Document, test: &impl Fn(&Key) -> bool) {
    document.retain(|name, _| key_is(name, test));
    further_fields(document).for_each(|field| retain(field, test));
}

/// The keys of each field but the main one.
pub(super) fn further_fields(document: &mut Document) -> impl Iterator<Item = &mut Document> {
    let fields = document.get_mut("fields").and_then(Value::as_object_mut);
    fields.into_iter().flat_map(Document::values_mut).filter_map(Value::as_object_mut)
}

/// Whether a key may not carry over when a scenario's model changes.
pub(super) fn is_reset_between(name: &str, from: &Model, to: &Model) -> bool {
    let changes_default = name == "limiter" && from.makes_shocks != to.makes_shocks;
    from != to && (changes_default || key_is(name, |key| key.resets_with_model))
}

impl Scenario {
    pub(crate) fn formulas(&self) -> impl Iterator<Item = KeyFormula<'_>> {
        let keys = KEYS.iter().filter_map(|key| Some((key.name, key.formulas?)));
        keys.flat_map(|(key, (effect, list))| {
            list(self).into_iter().map(move |(field, part, formula)| KeyFormula {
                key,
                effect,
                field,
                part,
                formula,
            })
        })
    }

    pub(crate) fn uses_noise(&self) -> bool {
        self.formulas().any(|own| own.formula.uses_noise())
    }

    fn agrees_on(&self, other: &Self, chosen: impl Fn(&Key) -> bool) -> bool {
        KEYS.iter().filter(|key| chosen(key)).all(|key| (key.agrees)(self, other))
    }

    /// Whether a run of this scenario could continue from its present solution with the other's settings.
    pub(crate) fn can_continue_as(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| !key.can_change_mid_run)
    }

    /// Whether the two have the same true solution.
    pub(crate) fn is_same_problem(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| key.role == Role::Problem)
    }

    pub(crate) fn differs_only_in_resolution(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| matches!(key.role, Role::Problem | Role::Method))
    }

    /// Whether the two problems are written alike, whatever the values of their parameters.
    pub(crate) fn is_same_problem_as_typed(&self, other: &Self) -> bool {
        let typed = |scenario: &Self| {
            let mut document = scenario.document.clone();
            // Meshes and tables are known by their contents, and not by their files' names.
            retain(&mut document, &|key| key.role == Role::Problem && !matches!(key.name, "mesh" | "data"));
            let mut problem = Value::from(document);
            problem.sort_all_objects();
            problem.to_string().replace(' ', "")
        };
        let used = |scenario: &Self| {
            let formulas =
                || scenario.formulas().filter(|own| key_is(own.key, |key| key.role == Role::Problem));
            let is_used = |table: &&TableSettings| {
                formulas().any(|own| !own.formula.table_arguments(&table.source.name).is_empty())
            };
            scenario.tables.iter().filter(is_used).map(|table| table.function.clone()).collect::<Vec<_>>()
        };
        typed(self) == typed(other)
            && self.agrees_on(other, |key| key.name == "mesh")
            && used(self) == used(other)
    }
}
