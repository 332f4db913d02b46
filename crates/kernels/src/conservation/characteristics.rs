//! The true characteristic through a point x at the end of a step, for a convex or concave flux.
//!
//! A characteristic leaves the data at y with the state u, and runs straight for the remaining span λ. Of those that
//! reach x, that is y + λ a(u) = x, the true one has the least potential (Lax and Oleinik), or for a concave flux
//! the greatest:
//!
//! ```text
//! V(x) = W(y) + (x − y) u − λ f(u)
//! ```
//!
//! The others have run into a shock. The solution is u = V′, so the mass between two points is their difference in V.
//! Where the data jump, every state between the two sides sends a characteristic, which makes a fan.

use super::data::{Data, DataPoint, Detail};
use super::flux::Flux;
use super::line::{Line, Modes, resized};

/// The *nodes* at which each piece of the data is sampled. A *segment* runs from one node to the next, so every third
/// segment is the jump between two pieces.
const NODES: [f64; 3] = [-0.5, 0.0, 0.5];
/// Candidates are refined this many at a time, so that the flux is evaluated in batches.
const BATCH: usize = 128;

/// Where the true characteristic through a point starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Foot {
    /// On a periodic line, it may lie in a periodic image.
    pub(super) start: DataPoint,
    /// The piece that it starts in or just after, counted on through periodic images.
    pub(super) piece: isize,
    /// V
    pub(super) potential: f64,
}

/// A target that some characteristic of one segment reaches.
#[derive(Clone, Copy)]
struct Candidate {
    target: usize,
    /// The periodic image in which it is reached.
    image: isize,
    segment: usize,
    /// Two fractions of the segment whose characteristics land before and beyond the target, and by how much they miss.
    bracket: [f64; 2],
    misses: [f64; 2],
    /// The end of the bracket that moved last.
    moved: usize,
    /// The largest acceptable miss.
    tolerance: f64,
    fraction: f64,
}

#[derive(Clone, Default)]
pub(super) struct Characteristics {
    pub(super) data: Data,
    /// 1 for a convex flux, and −1 for a concave one.
    sign: f64,
    /// The acceptable miss, as a fraction of the interval that a segment lands on. V is off by its square.
    tolerance: f64,
    /// u and a at the nodes.
    states: Vec<f64>,
    speeds: Vec<f64>,
    candidates: Vec<Candidate>,
}

impl Characteristics {
    pub(super) fn start(&mut self, flux: &Flux, line: &Line, cells: &[Modes], detail: Detail) {
        (self.sign, self.tolerance) = (if flux.is_concave { -1.0 } else { 1.0 }, detail.tolerance);
        self.data.gather(flux, line, cells, detail);
        self.candidates.reserve(BATCH);
        let count = NODES.len() * self.data.pieces.len();
        let states = resized(&mut self.states, count);
        for (states, piece) in states.chunks_exact_mut(NODES.len()).zip(&self.data.pieces) {
            states.copy_from_slice(&NODES.map(|xi| piece.at(xi).u));
        }
        flux.speeds(states, resized(&mut self.speeds, count));
        if line.outside.is_some() && flux.speeds[0] < 0.0 && flux.speeds[1] > 0.0 {
            self.count_outflow(flux);
        }
    }

    /// Waves may leave through a side and later enter by it. The outflow then counts in the potential of the inflow. So
    /// the pieces of the sides are taken in order of time, and each starts from the true V there.
    fn count_outflow(&mut self, flux: &Flux) {
        let mut next = [self.data.cells.start.checked_sub(1), Some(self.data.cells.end)];
        let mut changes = [0.0; 2];
        loop {
            // A piece of the low side is earliest at its end, and one of the high side at its start.
            let earliest = |side: usize| Some(self.data.pieces.get(next[side]?)?.remaining[1 - side]);
            let side = usize::from(earliest(1) > earliest(0));
            let (Some(index), Some(remaining)) = (next[side], earliest(side)) else { return };
            self.data.pieces[index].potential += changes[side];
            let piece = self.data.pieces[index];
            let own = piece.potential_at(0.5 - side as f64);
            let mut foot = [Foot { potential: own, ..Foot::default() }];
            self.improve(flux, &[piece.place[0]], remaining, &mut foot);
            self.data.pieces[index].potential += foot[0].potential - own;
            changes[side] += foot[0].potential - own;
            next[side] = [index.checked_sub(1), Some(index + 1)][side];
        }
    }

    /// The feet of `targets`, which are in increasing order and lie on the line.
    pub(super) fn trace(&mut self, flux: &Flux, targets: &[f64], feet: &mut Vec<Foot>) {
        feet.clear();
        feet.resize(targets.len(), Foot { potential: self.sign * f64::INFINITY, ..Foot::default() });
        if self.data.period.is_none() {
            // The ends of the curve are on the ends of the line already.
            for (target, piece, xi) in [(0, 0, -0.5), (targets.len() - 1, self.data.pieces.len() - 1, 0.5)] {
                let end = &self.data.pieces[piece];
                if targets[target] == end.place[0] {
                    feet[target] =
                        Foot { start: end.at(xi), piece: piece as isize, potential: end.potential_at(xi) };
                }
            }
        }
        self.improve(flux, targets, 0.0, feet);
    }

    /// Replaces each foot by any better one, for the time at which `until` remains of the span.
    fn improve(&mut self, flux: &Flux, targets: &[f64], until: f64, feet: &mut [Foot]) {
        let period = self.data.period.unwrap_or(0.0);
        let nodes = NODES.len() * self.data.pieces.len();
        let landing = |this: &Self, node: usize| {
            let piece = &this.data.pieces[node / NODES.len()];
            let pick = |[start, end]: [f64; 2]| [start, 0.5 * (start + end), end][node % NODES.len()];
            let travel = pick(piece.remaining) - until;
            pick(piece.place) + if travel > 0.0 { travel * this.speeds[node] } else { 0.0 }
        };
        let mut from = landing(self, 0);
        // The slack keeps rounding from opening a gap where the curve meets its own image.
        let closing = from + period + 8.0 * f64::EPSILON * (from.abs() + period);
        let mut cursor = Cursor::near(targets, self.data.period, from);
        for segment in 0..nodes - usize::from(self.data.period.is_none()) {
            let to = if segment + 1 < nodes { landing(self, segment + 1) } else { closing };
            // Where the landing points run backwards, characteristics have crossed, and none is the true one.
            if to > from && (to - from).is_finite() {
                cursor.move_to(from);
                while cursor.place() <= to {
                    let misses = [from - cursor.place(), to - cursor.place()];
                    self.candidates.push(Candidate {
                        target: cursor.index,
                        image: cursor.image,
                        segment,
                        bracket: [0.0, 1.0],
                        misses,
                        moved: 2,
                        tolerance: self.tolerance * (to - from) + 8.0 * f64::EPSILON * (period + to.abs()),
                        fraction: -misses[0] / (to - from),
                    });
                    if self.candidates.len() == BATCH {
                        self.refine(flux, targets, until, feet);
                    }
                    cursor.advance();
                }
            }
            from = to;
        }
        self.refine(flux, targets, until, feet);
    }

    /// The point at a fraction of a segment.
    #[inline]
    fn point(&self, segment: usize, fraction: f64) -> DataPoint {
        let (piece, node) = (&self.data.pieces[segment / NODES.len()], segment % NODES.len());
        if node < 2 {
            return piece.at(NODES[node] + 0.5 * fraction);
        }
        let after = if segment + 1 < NODES.len() * self.data.pieces.len() { segment + 1 } else { 0 };
        let u = self.states[segment] + fraction * (self.states[after] - self.states[segment]);
        DataPoint { u, place: piece.place[1], remaining: piece.remaining[1] }
    }

    /// Finds the candidates' characteristics by false position, and keeps those that improve on the feet.
    fn refine(&mut self, flux: &Flux, targets: &[f64], until: f64, feet: &mut [Foot]) {
        /// After these, every second trial halves the bracket, as a corner of the flux needs.
        const FALSE_POSITION_TRIALS: usize = 6;
        /// Enough bisections to exhaust the digits of an `f64`.
        const MAX_TRIALS: usize = 100;
        let mut candidates = std::mem::take(&mut self.candidates);
        let period = self.data.period.unwrap_or(0.0);
        let goal = |candidate: &Candidate| targets[candidate.target] + candidate.image as f64 * period;
        let same_state = 1e-14 * (flux.range[1] - flux.range[0]);
        let (mut points, mut states, mut results) =
            ([DataPoint::default(); BATCH], [0.0; BATCH], [0.0; BATCH]);
        // The first `open` candidates are still to be found.
        let mut open = candidates.len();
        for trial in 0..MAX_TRIALS {
            for n in 0..open {
                points[n] = self.point(candidates[n].segment, candidates[n].fraction);
                states[n] = points[n].u;
            }
            flux.speeds(&states[..open], &mut results[..open]);
            for n in (0..open).rev() {
                let candidate = &mut candidates[n];
                let miss =
                    points[n].place + (points[n].remaining - until).max(0.0) * results[n] - goal(candidate);
                let is_at_corner = || {
                    let [before, beyond] =
                        candidate.bracket.map(|fraction| self.point(candidate.segment, fraction).u);
                    (before - beyond).abs() <= same_state
                };
                if miss.abs() <= candidate.tolerance || (trial >= FALSE_POSITION_TRIALS && is_at_corner()) {
                    open -= 1;
                    candidates.swap(n, open);
                    points.swap(n, open);
                } else {
                    candidate.narrow(miss, trial >= FALSE_POSITION_TRIALS && trial % 2 == 0);
                }
            }
            if open == 0 {
                break;
            }
        }
        let count = candidates.len();
        (0..count).for_each(|n| states[n] = points[n].u);
        flux.values(&states[..count], &mut results[..count]);
        let [origin, origin_flux] = self.data.origin;
        for ((candidate, point), f) in candidates.iter().zip(points).zip(results) {
            let (piece, node) = (candidate.segment / NODES.len(), candidate.segment % NODES.len());
            let potential = self.data.pieces[piece]
                .potential_at((NODES[node] + 0.5 * candidate.fraction).min(0.5))
                + (goal(candidate) - point.place) * (point.u - origin)
                - (point.remaining - until).max(0.0) * (f - origin_flux)
                - candidate.image as f64 * self.data.mass;
            let foot = &mut feet[candidate.target];
            if self.sign * potential < self.sign * foot.potential {
                let start = DataPoint { place: point.place - candidate.image as f64 * period, ..point };
                let piece = piece as isize - candidate.image * self.data.pieces.len() as isize;
                *foot = Foot { start, piece, potential };
            }
        }
        candidates.clear();
        self.candidates = candidates;
    }
}

impl Candidate {
    /// Narrows the bracket by the last trial's miss, and chooses the next trial.
    fn narrow(&mut self, miss: f64, halve: bool) {
        let end = usize::from(miss > 0.0);
        // The Anderson–Björck weight, which keeps one end of the bracket from stalling.
        if end == self.moved {
            let weight = 1.0 - miss / self.misses[end];
            self.misses[1 - end] *= if weight > 0.0 { weight } else { 0.5 };
        }
        (self.bracket[end], self.misses[end], self.moved) = (self.fraction, miss, end);
        let ([low, high], [before, beyond]) = (self.bracket, self.misses);
        self.fraction = low + (high - low) * if halve { 0.5 } else { before / (before - beyond) };
    }
}

/// A place among the targets and their periodic images.
struct Cursor<'a> {
    targets: &'a [f64],
    period: Option<f64>,
    image: isize,
    /// One past the last target, at most, if there are no images.
    index: usize,
}

impl<'a> Cursor<'a> {
    fn near(targets: &'a [f64], period: Option<f64>, place: f64) -> Self {
        let image = period.map_or(0.0, |period| (place / period).floor());
        Self { targets, period, image: image as isize, index: 0 }
    }

    #[inline]
    fn place_of(&self, image: isize, index: usize) -> f64 {
        self.targets
            .get(index)
            .map_or(f64::INFINITY, |target| target + image as f64 * self.period.unwrap_or(0.0))
    }

    #[inline]
    fn place(&self) -> f64 {
        self.place_of(self.image, self.index)
    }

    #[inline]
    fn advance(&mut self) {
        self.index += 1;
        if self.index == self.targets.len() && self.period.is_some() {
            (self.image, self.index) = (self.image + 1, 0);
        }
    }

    /// Moves to the first target at or beyond `place`.
    #[inline]
    fn move_to(&mut self, place: f64) {
        while self.place() < place {
            self.advance();
        }
        while self.index > 0 || self.period.is_some() {
            let (image, index) = if self.index > 0 {
                (self.image, self.index - 1)
            } else {
                (self.image - 1, self.targets.len() - 1)
            };
            if self.place_of(image, index) < place {
                return;
            }
            (self.image, self.index) = (image, index);
        }
    }
}
