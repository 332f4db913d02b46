//! Intervals, and the range of each function of a formula over them.
//!
//! Ends are not rounded outwards: these bounds guide searches, and are not rigorous to the last bit.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::functions::{Binary, Unary};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
    const EITHER: Self = Self { low: 0.0, high: 1.0 };

    pub fn new(one: f64, other: f64) -> Self {
        Self { low: one.min(other), high: one.max(other) }
    }

    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// Zero if it is empty or undefined.
    pub fn width(self) -> f64 {
        (self.high - self.low).max(0.0)
    }

    /// The point this `fraction` of the way from `low` to `high`.
    pub fn at(self, fraction: f64) -> f64 {
        self.low + fraction * (self.high - self.low)
    }

    pub fn halves(self) -> [Self; 2] {
        [Self { high: self.at(0.5), ..self }, Self { low: self.at(0.5), ..self }]
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The distance from `value` to the interval, which is zero inside it.
    pub fn distance(self, value: f64) -> f64 {
        (self.low - value).max(value - self.high).max(0.0)
    }

    /// The distance to the nearest of `first + n · period`.
    pub(super) fn periodic_distance(self, first: f64, period: f64) -> f64 {
        let below = first + ((self.high - first) / period).floor() * period;
        self.distance(below).min(self.distance(below + period))
    }

    /// As a condition: whether it holds everywhere or nowhere, or `None` if that varies.
    pub(super) fn truth(self) -> Option<bool> {
        if self.distance(0.0) > 0.0 { Some(true) } else { (self.magnitude() == 0.0).then_some(false) }
    }

    pub(super) fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::EITHER, |holds| Self::point(f64::from(holds)))
    }

    fn abs(self) -> Self {
        Self { low: self.distance(0.0), high: self.magnitude() }
    }

    fn clamp(self, low: f64, high: f64) -> Self {
        Self { low: self.low.clamp(low, high), high: self.high.clamp(low, high) }
    }

    /// The range of a function that is monotone in each argument.
    fn corners(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let along = |a: f64| Self::new(function(a, other.low), function(a, other.high));
        along(self.low).hull(along(self.high))
    }

    fn times(self, other: Self) -> Self {
        self.corners(other, product)
    }

    fn reciprocal(self) -> Self {
        if self.low >= 0.0 {
            Self::new(self.low.abs().recip(), self.high.recip())
        } else if self.high <= 0.0 {
            Self::new(self.low.recip(), -self.high.abs().recip())
        } else {
            Self::ALL
        }
    }

    fn power(self, exponent: Self) -> Self {
        let is_whole = exponent.width() == 0.0 && exponent.low.fract() == 0.0;
        match (is_whole, exponent.low % 2.0 == 0.0) {
            (true, true) => self.abs().corners(exponent, f64::powf),
            (true, false) if exponent.low < 0.0 => self.corners(exponent.abs(), f64::powf).reciprocal(),
            (true, false) => self.corners(exponent, f64::powf),
            (false, _) => self.clamp(0.0, f64::INFINITY).corners(exponent, f64::powf),
        }
    }
}

/// A product in which 0 · ∞ = 0.
pub(super) fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Unary {
    pub(super) fn range(self, a: Interval) -> Interval {
        use Unary::*;
        let monotone = |a: Interval| Interval::new(self.apply(a.low), self.apply(a.high));
        let sinusoid = |crest: f64| {
            let (ends, reaches) = (monotone(a), |place: f64| a.periodic_distance(place, TAU) == 0.0);
            let is_whole = a.width() >= TAU;
            Interval {
                low: if is_whole || reaches(crest + PI) { -1.0 } else { ends.low },
                high: if is_whole || reaches(crest) { 1.0 } else { ends.high },
            }
        };
        let between_poles =
            |pole: f64| if a.periodic_distance(pole, PI) > 0.0 { monotone(a) } else { Interval::ALL };
        match self {
            _ if a.low == a.high => Interval::point(self.apply(a.low)),
            Not => Interval::of_truth(a.truth().map(|holds| !holds)),
            Sin => sinusoid(FRAC_PI_2),
            Cos => sinusoid(0.0),
            Tan => between_poles(FRAC_PI_2),
            Cot => between_poles(0.0),
            Sec => Cos.range(a).reciprocal(),
            Csc => Sin.range(a).reciprocal(),
            Coth => Tanh.range(a).reciprocal(),
            Csch => Sinh.range(a).reciprocal(),
            Cosh | Sech | Abs => monotone(a.abs()),
            Asin | Acos | Atanh => monotone(a.clamp(-1.0, 1.0)),
            Acosh => monotone(a.clamp(1.0, f64::INFINITY)),
            Log | Log2 | Log10 | Sqrt => monotone(a.clamp(0.0, f64::INFINITY)),
            Negate | Atan | Sinh | Tanh | Asinh | Exp | Cbrt | Erf | Erfc | Sign | Heaviside | Floor
            | Ceil | Round => monotone(a),
        }
    }
}

impl Binary {
    pub(super) fn range(self, a: Interval, b: Interval) -> Interval {
        use Binary::*;
        let monotone = || a.corners(b, |a, b| self.apply(a, b));
        match self {
            _ if a.low == a.high && b.low == b.high => Interval::point(self.apply(a.low, b.low)),
            Add | Subtract | Less | LessOrEqual | Greater | GreaterOrEqual | Min | Max => monotone(),
            Multiply => a.times(b),
            Divide if b.distance(0.0) > 0.0 => monotone(),
            Divide => a.times(b.reciprocal()),
            Power => a.power(b),
            Equal | NotEqual if a.high < b.low || b.high < a.low => monotone(),
            Equal | NotEqual => Interval::EITHER,
            And | Or => {
                Interval::of_truth(a.truth()).corners(Interval::of_truth(b.truth()), |a, b| self.apply(a, b))
            }
            Mod if Unary::Floor.range(Divide.range(a, b)).width() == 0.0 => monotone(),
            Mod => b.hull(Interval::point(0.0)),
            Atan2 if a.distance(0.0) == 0.0 && b.low <= 0.0 => Interval::new(-PI, PI),
            Atan2 => monotone(),
            Hypot => a.abs().corners(b.abs(), f64::hypot),
            Noise(_) => {
                // Its slope is at most 1.5 in each direction.
                let (middle, radius) = (self.apply(a.at(0.5), b.at(0.5)), 0.75 * (a.width() + b.width()));
                Interval::new((middle - radius).max(-1.0), (middle + radius).min(1.0))
            }
            Step if a.magnitude() == 0.0 => b,
            Step => Unary::Heaviside.range(a),
        }
    }
}
