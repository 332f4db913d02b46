//! The one table of a scenario's keys: how each is written, what it decides, and whether it can change in flight.

use serde_json::Value;

use super::{Document, MeshSource, Scenario};
use crate::problem::equation::Model;

pub(super) struct Key {
    pub(super) name: &'static str,
    /// Another name that it is read by.
    pub(super) alias: Option<&'static str>,
    pub(super) shape: Shape,
    pub(super) role: Role,
    /// Empty text removes it.
    pub(super) is_optional: bool,
    /// A run can go on from its present solution when this changes.
    pub(super) can_change_in_flight: bool,
    /// It is dropped, rather than inherited, when the model changes.
    pub(super) is_of_the_model: bool,
    /// Each further field may have its own.
    pub(super) is_of_each_field: bool,
    /// It may also be an object, with an entry for each side.
    pub(super) has_sides: bool,
    /// The refusal of it by a model that does not list it. `None` if every model takes it.
    pub(super) misfit: Option<&'static str>,
    /// Whether two scenarios give the solver the same for it, with their parameters put in.
    pub(super) agrees: fn(&Scenario, &Scenario) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    One,
    /// One entry a direction.
    Each,
    /// One entry a direction, or one for all.
    SharedOrEach,
    /// The same, but one for all is also written as one.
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
    /// The solution, if it is known.
    Answer,
    /// Nothing that the solver is given, except through other keys' formulas.
    Aside,
}

/// `key!(name, role)` for a key that the solver is not given, or `key!(name, role, |scenario| what it is given)`.
macro_rules! key {
    ($name:literal, $role:ident) => {
        Key::new($name, Role::$role, |_, _| true)
    };
    ($name:literal, $role:ident, |$scenario:ident| $value:expr) => {
        Key::new($name, Role::$role, |one, other| {
            ({
                let $scenario = one;
                $value
            }) == {
                let $scenario = other;
                $value
            }
        })
    };
}

const TRIANGLES: &str =
    "is for the transport, euler and guiding-center models. The others do not run on triangles";

/// In the order in which they are written.
pub(super) const KEYS: &[Key] = &[
    key!("version", Aside),
    key!("preset", Aside),
    key!("title", Aside).optional(),
    key!("note", Aside).optional(),
    key!("model", Problem, |s| s.model).fixed(),
    key!("domain", Problem, |s| s.each_axis(|axis| [axis.low, axis.high])).shaped(Shape::Each).fixed(),
    key!("shape", Problem, |s| s.mesh_source.as_ref().map(MeshSource::condition))
        .fixed()
        .only_some_models(TRIANGLES)
        .kept_between_models(),
    key!("mesh", Problem, |s| s.mesh_source.as_ref().map(MeshSource::file))
        .fixed()
        .only_some_models(TRIANGLES)
        .kept_between_models(),
    key!("boundary", Problem, |s| s.each_field(|f| &f.terms.kinds))
        .of_each_field()
        .by_side()
        .shaped(Shape::SharedOrEach)
        .fixed()
        .of_the_model(),
    key!("parameters", Aside).shaped(Shape::Named),
    key!("definitions", Problem).shaped(Shape::Named).optional(),
    key!("seed", Problem).optional(),
    key!("name", Aside).optional(),
    key!("velocity", Problem, |s| s.each_field(|f| &f.terms.velocity))
        .of_each_field()
        .shaped(Shape::Each)
        .only_some_models("is for the transport model; the others find their own velocity"),
    key!("ideal_flow", Problem, |s| s.main().terms.ideal_flow.is_some())
        .only_some_models("is for the transport model; the others find their own velocity"),
    key!("flux", Problem, |s| &s.main().terms.flux)
        .shaped(Shape::Each)
        .only_some_models("is for the conservation-law model; set `model` to \"conservation-law\""),
    key!("form", Problem, |s| s.main().terms.form).only_some_models("is for the transport model"),
    key!("diffusion", Problem, |s| s.each_field(|f| &f.terms.diffusion))
        .of_each_field()
        .shaped(Shape::OneOrEach)
        .also("viscosity")
        .only_some_models("is not for the vlasov-poisson model, which has no collisions"),
    key!("source", Problem, |s| s.each_field(|f| &f.terms.source))
        .of_each_field()
        .only_some_models("is not for the vlasov-poisson model"),
    key!("boundary_value", Problem, |s| s.each_field(|f| &f.terms.boundary_value))
        .of_each_field()
        .by_side()
        .also("inflow")
        .only_some_models("is not for this model, into which nothing can flow"),
    key!("boundary_flux", Problem, |s| s.each_field(|f| &f.terms.boundary_flux))
        .of_each_field()
        .by_side()
        .only_some_models("is not for this model's own field, which no flux feeds"),
    key!("initial", Problem, |s| s.each_field(|f| &f.terms.initial)).of_each_field().fixed(),
    key!("exact", Answer, |s| s.each_field(|f| &f.exact)).of_each_field().optional(),
    key!("exact_every", Answer, |s| s.exact_every).optional(),
    key!("fields", Problem, |s| s.fields.len())
        .shaped(Shape::Named)
        .fixed()
        .only_some_models("is for the transport, euler and guiding-center models"),
    key!("cells", Resolution, |s| s.each_axis(|axis| axis.cells)).shaped(Shape::SharedOrEach).fixed(),
    key!("cell_size", Resolution, |s| s.mesh_source.as_ref().map(MeshSource::size)).optional().fixed(),
    key!("refinements", Resolution, |s| s.mesh_source.as_ref().map(MeshSource::refinements))
        .optional()
        .fixed(),
    key!("grading", Method, |s| &s.grading).optional().fixed(),
    key!("degree", Method, |s| s.degree).fixed(),
    key!("scheme", Method, |s| s.scheme),
    key!("integrator", Resolution, |s| s.integrator)
        .only_some_models("is for the nonlinear models; transport uses Runge–Kutta of order degree + 1"),
    key!("cfl", Resolution, |s| s.cfl),
    key!("tolerance", Resolution, |s| s.tolerance).optional(),
    key!("end_time", Method, |s| s.end_time),
    key!("follow", Method, |s| s.follow),
    key!("mesh_velocity", Method, |s| &s.mesh_velocity).shaped(Shape::Each).optional().of_the_model(),
    key!("reverse", Method, |s| s.reverse).of_the_model(),
    key!("limiter", Method, |s| s.each_field(|f| f.limiter)).of_each_field(),
];

impl Key {
    const fn new(name: &'static str, role: Role, agrees: fn(&Scenario, &Scenario) -> bool) -> Self {
        Self {
            name,
            alias: None,
            shape: Shape::One,
            role,
            is_optional: false,
            can_change_in_flight: true,
            is_of_the_model: false,
            is_of_each_field: false,
            has_sides: false,
            misfit: None,
            agrees,
        }
    }

    const fn also(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    const fn shaped(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    const fn fixed(self) -> Self {
        Self { can_change_in_flight: false, ..self }
    }

    const fn of_the_model(self) -> Self {
        Self { is_of_the_model: true, ..self }
    }

    const fn of_each_field(self) -> Self {
        Self { is_of_each_field: true, ..self }
    }

    const fn by_side(self) -> Self {
        Self { has_sides: true, ..self }
    }

    const fn only_some_models(self, misfit: &'static str) -> Self {
        Self { misfit: Some(misfit), ..self.optional().of_the_model() }
    }

    const fn kept_between_models(self) -> Self {
        Self { is_of_the_model: false, ..self }
    }

    pub(super) fn has_directions(&self) -> bool {
        matches!(self.shape, Shape::Each | Shape::SharedOrEach | Shape::OneOrEach)
    }
}

/// Whether there is a key of this name that passes the test.
pub(super) fn key_is(name: &str, test: impl Fn(&Key) -> bool) -> bool {
    KEYS.iter().any(|key| key.name == name && test(key))
}

/// Why a model that does not take a key refuses it.
pub(super) fn misfit(name: &str) -> &'static str {
    KEYS.iter().find(|key| key.name == name).and_then(|key| key.misfit).unwrap_or_default()
}

/// Keeps the keys that pass a test, in a scenario and in each of its fields.
pub(super) fn retain(document: &mut Document, test: &impl Fn(&Key) -> bool) {
    document.retain(|name, _| key_is(name, test));
    let fields =
        document.get_mut("fields").and_then(Value::as_object_mut).into_iter().flat_map(Document::values_mut);
    fields.filter_map(Value::as_object_mut).for_each(|field| retain(field, test));
}

/// Whether a key is dropped, rather than inherited, when a scenario's model changes.
pub(super) fn is_lost_between(name: &str, from: &Model, to: &Model) -> bool {
    let changes_default = name == "limiter" && from.makes_shocks != to.makes_shocks;
    from != to && (changes_default || key_is(name, |key| key.is_of_the_model))
}

impl Scenario {
    fn agrees_on(&self, other: &Self, chosen: impl Fn(&Key) -> bool) -> bool {
        KEYS.iter().filter(|key| chosen(key)).all(|key| (key.agrees)(self, other))
    }

    /// Whether a run of this scenario could go on from its present solution with the other's settings.
    pub(crate) fn can_continue_as(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| !key.can_change_in_flight)
    }

    /// Whether the two have the same true solution.
    pub(crate) fn is_same_problem(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| key.role == Role::Problem)
    }

    /// Whether the two runs differ in nothing but their cells and their steps.
    pub(crate) fn differs_only_in_resolution(&self, other: &Self) -> bool {
        self.agrees_on(other, |key| matches!(key.role, Role::Problem | Role::Method))
    }

    /// Whether the two problems are written alike, whatever the values of their parameters.
    pub(crate) fn is_same_problem_as_typed(&self, other: &Self) -> bool {
        let typed = |scenario: &Self| {
            let mut document = scenario.document.clone();
            retain(&mut document, &|key| key.role == Role::Problem);
            let mut problem = Value::from(document);
            problem.sort_all_objects();
            problem.to_string().replace(' ', "")
        };
        typed(self) == typed(other)
    }
}
