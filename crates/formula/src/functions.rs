//! The functions and operators of a formula: what each computes, and its names.
//!
//! NaN propagates through all of them, comparisons included, so that it is noticed. The exception is a branch not
//! taken: of `if`, or of an `and` or `or` that short-circuits.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Negate,
    Not,
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Coth,
    Sech,
    Csch,
    Asinh,
    Acosh,
    Atanh,
    Exp,
    Log,
    Log2,
    Log10,
    Sqrt,
    Cbrt,
    Erf,
    Erfc,
    Abs,
    Sign,
    Heaviside,
    Floor,
    Ceil,
    Round,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Min,
    Max,
    Mod,
    Atan2,
    Hypot,
    /// NumPy's `heaviside(a, b)`, which is `b` at 0.
    Step,
    /// With its seed.
    Noise(u32),
}

impl Unary {
    #[inline(always)]
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Negate => -a,
            Self::Not => choose(a, 0.0, 1.0),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Cot => a.tan().recip(),
            Self::Sec => a.cos().recip(),
            Self::Csc => a.sin().recip(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Coth => a.tanh().recip(),
            Self::Sech => a.cosh().recip(),
            Self::Csch => a.sinh().recip(),
            Self::Asinh => a.asinh(),
            Self::Acosh => a.acosh(),
            Self::Atanh => a.atanh(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log2 => a.log2(),
            Self::Log10 => a.log10(),
            Self::Sqrt => a.sqrt(),
            Self::Cbrt => a.cbrt(),
            Self::Erf => libm::erf(a),
            Self::Erfc => libm::erfc(a),
            Self::Abs => a.abs(),
            Self::Sign => choose(a, a.signum(), 0.0),
            Self::Heaviside => 0.5 + 0.5 * choose(a, a.signum(), 0.0),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Round => a.round(),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        let defined = |value: f64| if a.is_nan() | b.is_nan() { f64::NAN } else { value };
        let truth = |holds: bool| defined(if holds { 1.0 } else { 0.0 });
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => defined(a.powf(b)),
            Self::Less => truth(a < b),
            Self::LessOrEqual => truth(a <= b),
            Self::Greater => truth(a > b),
            Self::GreaterOrEqual => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::NotEqual => truth(a != b),
            Self::And => choose(a, choose(b, 1.0, 0.0), 0.0),
            Self::Or => choose(a, 1.0, choose(b, 1.0, 0.0)),
            Self::Min => defined(if a < b { a } else { b }),
            Self::Max => defined(if a > b { a } else { b }),
            Self::Mod => {
                let rest = a % b;
                if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
            }
            Self::Atan2 => a.atan2(b),
            Self::Hypot => defined(a.hypot(b)),
            Self::Step => choose(a, truth(a > 0.0), b),
            Self::Noise(seed) => super::noise::noise(seed, a, b),
        }
    }

    pub(super) fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }
}

/// `if(condition, a, b)`.
#[inline(always)]
pub(super) fn choose(condition: f64, a: f64, b: f64) -> f64 {
    let chosen = if condition == 0.0 { b } else { a };
    if condition.is_nan() { f64::NAN } else { chosen }
}

/// A function that can be called by name, by its number of arguments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Function {
    One(Unary),
    Two(Binary),
    /// Two or more, folded from the left.
    Many(Binary),
    If,
    Clamp,
}

/// Each function with its names, the usual one first.
pub(super) const FUNCTIONS: &[(Function, &str)] = {
    use {Binary::*, Function::*, Unary::*};
    &[
        (One(Sin), "sin"),
        (One(Cos), "cos"),
        (One(Tan), "tan"),
        (One(Exp), "exp"),
        (One(Log), "ln log"),
        (One(Sqrt), "sqrt"),
        (One(Abs), "abs fabs absolute"),
        (One(Cot), "cot"),
        (One(Sec), "sec"),
        (One(Csc), "csc"),
        (One(Asin), "arcsin asin"),
        (One(Acos), "arccos acos"),
        (One(Atan), "arctan atan"),
        (One(Sinh), "sinh"),
        (One(Cosh), "cosh"),
        (One(Tanh), "tanh"),
        (One(Coth), "coth"),
        (One(Sech), "sech"),
        (One(Csch), "csch"),
        (One(Asinh), "arsinh asinh arcsinh"),
        (One(Acosh), "arcosh acosh arccosh"),
        (One(Atanh), "artanh atanh arctanh"),
        (One(Log2), "log2"),
        (One(Log10), "log10"),
        (One(Cbrt), "cbrt"),
        (One(Erf), "erf"),
        (One(Erfc), "erfc"),
        (One(Sign), "sign sgn"),
        (One(Heaviside), "heaviside heavisidetheta"),
        (One(Floor), "floor"),
        (One(Ceil), "ceil ceiling"),
        (One(Round), "round"),
        (Two(Power), "pow power"),
        (Two(Mod), "mod"),
        (Two(Atan2), "atan2 arctan2"),
        (Many(Hypot), "hypot"),
        (Many(Min), "min minimum fmin"),
        (Many(Max), "max maximum fmax"),
        (If, "if where ifelse"),
        (Clamp, "clamp clip"),
    ]
};

/// It is not among the [`FUNCTIONS`], since a parameter may have this name.
pub(super) const NOISE: &str = "noise";

impl Function {
    /// The function called `name`, which is in lower case.
    pub(super) fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|entry| entry.0)
    }

    /// The usual number of arguments.
    pub(super) fn arity(self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Two(_) | Self::Many(_) => 2,
            Self::If | Self::Clamp => 3,
        }
    }

    pub(super) fn name(self) -> &'static str {
        if matches!(self, Self::Two(Binary::Noise(_))) {
            return NOISE;
        }
        let names = FUNCTIONS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1);
        names.split(' ').next().unwrap_or(names)
    }
}
