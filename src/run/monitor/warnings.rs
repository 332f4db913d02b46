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
    InexactMass,
    Encoding,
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
    /// Runs `check` unless its topic has been raised, and keeps its message.
    pub(crate) fn raise(&mut self, topic: Topic, check: impl FnOnce() -> Option<String>) {
        if !self.topics.contains(&topic)
            && let Some(message) = check()
        {
            self.messages.push(message);
            self.topics.push(topic);
        }
    }
}
