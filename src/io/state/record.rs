//! The `progress` array of a saved state, as JSON: the stored form of all but the scenario and the coefficients.
//!
//! No field may change its name or meaning, and a new one needs a default for the states that lack it.

use eldg_mesh::NO_RANGE;
use serde::{Deserialize, Serialize};

use crate::discretisation::Exchange;
use crate::run::monitor::{Baseline, MassBudget, Topic, Warnings};
use crate::run::{FieldHistory, Progress};
use crate::time::{Clock, StepHistory};

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) time: f64,
    steps: u64,
    step_size: f64,
    cfl: f64,
    step_share: f64,
    cut_steps: u64,
    backward: bool,
    origin: f64,
    baseline: StoredBaseline,
    #[serde(rename = "ledger")]
    budget: Option<StoredBudget>,
    altered: bool,
    painted_range: Option<[f64; 2]>,
    /// The velocity was a Rust closure, which a saved state cannot hold.
    pub(super) has_closure: bool,
    warnings: Vec<String>,
    warned_of: Vec<String>,
    /// The digest of the coefficients as they were saved, which shows whether they have been edited since.
    pub(super) fingerprint: Option<u32>,
    new_range: Option<[f64; 2]>,
    control: Option<StoredControl>,
    /// From version 2: the further fields. The keys above are the main one's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fields: Vec<StoredHistory>,
}

#[derive(Serialize, Deserialize)]
struct StoredHistory {
    baseline: StoredBaseline,
    #[serde(rename = "ledger")]
    budget: Option<StoredBudget>,
    painted_range: Option<[f64; 2]>,
    new_range: Option<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
struct StoredControl {
    longest: Option<f64>,
    wait: u32,
    /// Version 1 must have these three, which are not read.
    estimated_size: f64,
    field_peaks: [f64; 2],
    tolerated: [f64; 2],
}

#[derive(Serialize, Deserialize)]
struct StoredBaseline {
    mass: f64,
    l1: f64,
    l1_above: f64,
    square: f64,
    #[serde(default)]
    background: f64,
    #[serde(default)]
    range: [f64; 2],
}

#[derive(Serialize, Deserialize)]
struct StoredBudget {
    crossed: f64,
    made: f64,
    raised: f64,
    boundary_range: Option<[f64; 2]>,
    ghost_peak: f64,
    largest_l1: f64,
}

/// Defines the stored name of each topic, both ways.
macro_rules! topics {
    ($($topic:ident: $name:literal,)*) => {
        fn topic_name(topic: Topic) -> &'static str {
            match topic { $(Topic::$topic => $name,)* }
        }

        const TOPICS: &[Topic] = &[$(Topic::$topic),*];
    };
}

topics! {
    SourceMean: "source_mean",
    CutStep: "cut_step",
    Recurrence: "recurrence",
    MassLoss: "mass_loss",
    Growth: "growth",
    PastLimit: "past_limit",
    NarrowData: "narrow_data",
    NarrowVelocity: "narrow_velocity",
    NarrowSource: "narrow_source",
    NarrowBoundaryValue: "narrow_boundary_value",
    InexactMass: "unsure_mass",
    Input: "encoding",
    NarrowFormula: "narrow_formula",
    SourceWaves: "source_waves",
    ShortSteps: "short_steps",
    NonconvexFlux: "doubtful_shocks",
    PileUp: "pile_up",
    UnusedTolerance: "unused_tolerance",
    NonSmoothFlow: "rough_flow",
}

impl Record {
    pub(super) fn new(progress: Progress, has_closure: bool, fingerprint: u32) -> Self {
        let Progress { clock, step_history, histories, altered, warnings } = progress;
        let StoredHistory { baseline, budget, painted_range, new_range } = histories[0].clone().into();
        let Clock { elapsed, backward, origin } = clock;
        let StepHistory { steps, step_size, cfl, fraction, cut_steps, proposal, steps_to_estimate } =
            step_history;
        Self {
            time: elapsed,
            steps,
            step_size,
            cfl,
            step_share: fraction,
            cut_steps,
            backward,
            origin,
            baseline,
            budget,
            fields: histories[1..].iter().cloned().map(StoredHistory::from).collect(),
            altered,
            painted_range,
            has_closure,
            fingerprint: Some(fingerprint),
            new_range,
            control: Some(StoredControl {
                longest: proposal,
                wait: steps_to_estimate,
                estimated_size: step_size,
                field_peaks: [0.0; 2],
                tolerated: [1.0; 2],
            }),
            warnings: warnings.messages,
            warned_of: warnings.topics.into_iter().map(|topic| topic_name(topic).into()).collect(),
        }
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string(self).expect("progress holds only numbers and text")
    }

    pub(super) fn into_progress(self) -> Progress {
        let Self { steps, step_size, cfl, step_share: fraction, cut_steps, backward, origin, .. } = self;
        let Self { baseline, budget, painted_range, new_range, .. } = self;
        let main = StoredHistory { baseline, budget, painted_range, new_range };
        let topic = |name: &String| TOPICS.iter().copied().find(|&topic| topic_name(topic) == name);
        let (proposal, steps_to_estimate) =
            self.control.map_or((None, 0), |control| (control.longest, control.wait));
        Progress {
            clock: Clock { elapsed: self.time, backward, origin },
            step_history: StepHistory {
                steps,
                step_size,
                cfl,
                fraction,
                cut_steps,
                proposal,
                steps_to_estimate,
            },
            histories: [main].into_iter().chain(self.fields).map(FieldHistory::from).collect(),
            altered: self.altered,
            warnings: Warnings {
                messages: self.warnings,
                topics: self.warned_of.iter().filter_map(topic).collect(),
            },
        }
    }
}

impl From<FieldHistory> for StoredHistory {
    fn from(FieldHistory { baseline, budget, painted_range, new_range }: FieldHistory) -> Self {
        let Baseline { mass, l1, l1_above, square, background, range } = baseline;
        let MassBudget {
            total: Exchange { crossed, produced: made, rms_increase: raised, ghost_peak, boundary_range, .. },
            largest_l1,
        } = budget;
        let boundary_range = Some(boundary_range).filter(|[min, max]| min <= max);
        Self {
            baseline: StoredBaseline { mass, l1, l1_above, square, background, range },
            budget: Some(StoredBudget { crossed, made, raised, ghost_peak, boundary_range, largest_l1 }),
            painted_range,
            new_range,
        }
    }
}

impl From<StoredHistory> for FieldHistory {
    fn from(StoredHistory { baseline, budget, painted_range, new_range }: StoredHistory) -> Self {
        let StoredBaseline { mass, l1, l1_above, square, background, range } = baseline;
        let budget = budget.map_or_else(MassBudget::unknown, |stored| {
            let StoredBudget { crossed, made, raised, ghost_peak, boundary_range, largest_l1 } = stored;
            let boundary_range = boundary_range.unwrap_or(NO_RANGE);
            MassBudget {
                total: Exchange {
                    crossed,
                    produced: made,
                    rms_increase: raised,
                    ghost_peak,
                    boundary_range,
                    ..Exchange::NONE
                },
                largest_l1,
            }
        });
        let baseline = Baseline { mass, l1, l1_above, square, background, range };
        Self { baseline, budget, painted_range, new_range }
    }
}

/// A digest of the coefficients in single precision, so that saving them as `float32` does not count as an edit.
pub(super) fn fingerprint(coefficients: &[f64]) -> u32 {
    let mix = |digest: u32, &value: &f64| {
        (digest.rotate_left(5) ^ (value as f32 + 0.0).to_bits()).wrapping_mul(0x9E37_79B1)
    };
    coefficients.iter().fold(0, mix)
}
