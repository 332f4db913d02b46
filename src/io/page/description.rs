//! Scenarios and presets, described for the page's controls.

use serde::Serialize;

use crate::problem::scenario::{Choice, Parameter, Probe};
use crate::{Error, Scenario, Simulation};

/// A scenario as the reader has accepted it.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Reading {
    link: String,
    json: String,
    title: Option<String>,
    note: Option<String>,
    preset: Option<Origin>,
    #[cfg_attr(test, ts(type = "Model"))]
    model: &'static str,
    /// Given here because `json` omits a default scheme.
    scheme: &'static str,
    /// `None` for a textbook scheme, whatever `json` says.
    degree: Option<usize>,
    /// The model-specific keys that its model takes.
    takes: &'static [&'static str],
    domain: Vec<[f64; 2]>,
    cells: Vec<usize>,
    /// Where its triangles come from, if it has any, and how many there are once a run has made them.
    #[cfg_attr(test, ts(type = r#""shape" | "file" | null"#))]
    layout: Option<&'static str>,
    triangles: Option<usize>,
    /// The names of the sides: left, right, bottom and top as far as there are any, then a shape's; or a file's.
    sides: Vec<String>,
    /// Those that have formulas of their own, with the main one first.
    fields: Vec<FieldReading>,
    /// The names of the others: the rest of what a gas or water conserves, and then what is derived.
    derived: Vec<String>,
    /// How many fields are solved for.
    field_count: usize,
    is_system: bool,
    /// The names in a state of a gas or of water, in groups of which only one may be given.
    variables: Vec<&'static [&'static str]>,
    probes: Vec<Probe>,
    /// The names of its mesh's file and of its tables' files.
    files: Vec<String>,
    uses_noise: bool,
    /// The keys that the edits removed, each with the reason.
    removals: Vec<(String, &'static str)>,
    parameters: Vec<Parameter>,
    /// The equation in LaTeX, then what defines it, in falling order of importance.
    equation: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct FieldReading {
    name: String,
    /// What the page calls it. Formulas may use either.
    symbol: String,
    /// The kind of each side.
    #[cfg_attr(test, ts(type = "Boundary[]"))]
    sides: Vec<&'static str>,
}

/// The preset that a scenario started from.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Origin {
    name: &'static str,
    summary: &'static str,
    /// The scenario's problem differs from the preset's.
    edited: bool,
}

impl Reading {
    /// `preset` is the one that the scenario started from, for a run that does not know.
    pub(crate) fn of_run(run: &Simulation, preset: Option<&str>) -> Self {
        Self {
            triangles: run.has_triangles().then(|| run.cells()[0]),
            ..Self::new(&run.scenario().with_origin(preset))
        }
    }

    pub(crate) fn new(scenario: &Scenario) -> Self {
        let origin = |(name, summary)| {
            let edited =
                !Scenario::preset(name).is_ok_and(|preset| preset.is_same_problem_as_typed(scenario));
            Origin { name, summary, edited }
        };
        let fluid = scenario.fluid();
        let (own, conserved) =
            scenario.fields.split_at(if fluid.is_some() { 1 } else { scenario.fields.len() });
        let conserved = conserved.iter().map(|field| field.terms.name.clone());
        Self {
            link: scenario.to_link(),
            json: scenario.to_json(),
            scheme: scenario.scheme_name(),
            degree: scenario.polynomial_degree(),
            title: scenario.title.clone(),
            note: scenario.note.clone(),
            preset: Scenario::presets().find(|preset| Some(preset.0) == scenario.preset).map(origin),
            model: scenario.model.name(),
            takes: scenario.model.keys,
            domain: scenario.axes.iter().map(|axis| [axis.low, axis.high]).collect(),
            cells: scenario.axes.iter().map(|axis| axis.cells).collect(),
            layout: scenario
                .mesh_source
                .as_ref()
                .map(|source| if source.refinements().is_some() { "file" } else { "shape" }),
            triangles: None,
            sides: scenario.main().terms.side_names.clone(),
            fields: (own.iter().map(|field| &field.terms).enumerate())
                .map(|(n, terms)| FieldReading {
                    name: terms.name.clone(),
                    symbol: if n == 0 { scenario.main_symbol() } else { &terms.name }.into(),
                    sides: terms.kinds.iter().map(|kind| kind.name()).collect(),
                })
                .collect(),
            derived: conserved.chain(scenario.derived_fields().map(String::from)).collect(),
            field_count: scenario.fields.len(),
            is_system: scenario.is_system(),
            variables: fluid.map_or(Vec::new(), |fluid| fluid.medium.variables(fluid.dimensions)),
            probes: scenario.probes.clone(),
            files: scenario.store().files(),
            uses_noise: scenario.uses_noise(),
            removals: scenario.removed_keys(),
            parameters: scenario.parameters.clone(),
            equation: scenario.typeset(),
        }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Preset {
    name: &'static str,
    summary: &'static str,
    #[cfg_attr(test, ts(type = "Model"))]
    model: &'static str,
    dimensions: usize,
}

impl Preset {
    pub(crate) fn all() -> Result<Vec<Self>, Error> {
        let entry = |(name, summary)| {
            let Scenario { model, axes, .. } = Scenario::preset(name)?;
            Ok(Self { name, summary, model: model.name(), dimensions: axes.len() })
        };
        Scenario::presets().map(entry).collect()
    }
}
