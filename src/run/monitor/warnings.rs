//! A run's warnings. Each topic is raised once.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    SourceMean,
    CutStep,
    Recurrence,
    MassLoss,
    Growth,
    PastLimit,
    NarrowData,
    NarrowVelocity,
    NarrowSource,
    NarrowBoundaryValue,
    /// Of any other key.
    NarrowFormula,
    SourceWaves,
    InexactMass,
    /// What was guessed, ignored or removed as the scenario was read.
    Input,
    ShortSteps,
    NonconvexFlux,
    PileUp,
    UnusedTolerance,
    NonSmoothFlow,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Warnings {
    pub(crate) messages: Vec<String>,
    pub(crate) topics: Vec<Topic>,
}

impl Warnings {
    /// Runs `check` unless its topic has been raised, and keeps its messages.
    pub(crate) fn raise<M: IntoIterator<Item = String>>(&mut self, topic: Topic, check: impl FnOnce() -> M) {
        let count = self.messages.len();
        if !self.topics.contains(&topic) {
            self.messages.extend(check());
            self.topics.extend((self.messages.len() > count).then_some(topic));
        }
    }
}
