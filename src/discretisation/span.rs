//! The time that a step covers.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub(crate) time: f64,
    /// Negative while a run goes backwards.
    pub(crate) size: f64,
}

impl Span {
    /// As equal parts of at most `longest`.
    pub(crate) fn parts(self, longest: f64) -> impl Iterator<Item = Self> {
        let count = (self.size / longest).ceil().max(1.0);
        (0..count as usize).map(move |index| self.part(index, count))
    }

    /// One of `count` equal parts.
    pub(crate) fn part(self, index: usize, count: f64) -> Self {
        Self { time: self.time + index as f64 * self.size / count, size: self.size / count }
    }
}
