//! Advice for names that other systems have and formulas do not.

/// Names in lower case without separators, and the advice for them.
const ABSENT: &[(&str, &str)] = &[
    (
        "rand random randn randint uniform normal",
        "there are no random numbers, so that a run can be repeated; write noise(10x, 10y), which `seed` chooses",
    ),
    (
        "diracdelta dirac delta impulse",
        "there is no Dirac delta; write a narrow bump, as exp(-(x/0.05)^2)/(0.05*sqrt(pi))",
    ),
    (
        "diff derivative grad gradient div curl laplacian",
        "write the derivative out, or in a `source`, write a field's as u_x",
    ),
    ("int integral integrate quad sum", "there are no integrals or sums; write the result out"),
    ("besselj bessel j0 j1 jv gamma factorial airy", "there are no special functions but erf and erfc"),
    ("i j", "there are no complex numbers; write exp(i*x) as cos(x)"),
    ("z", "there is no third coordinate"),
    ("sinc", "there is no sinc; write sin(x)/x"),
    ("gauss gaussian", "there is no Gaussian function; write exp(-x^2)"),
    ("step unitstep", "there is no step; write heaviside(x), or x > 0"),
    ("rect box boxcar indicator", "there is no box function; write a condition, as 0.2 < x < 0.4"),
    ("square sawtooth triangle", "there are no wave forms; write sign(sin(x)) or mod(x, 1)"),
    ("piecewise", "there is no piecewise; write if(condition, a, b)"),
];

/// `name` is in lower case, without separators.
pub(super) fn advice(name: &str) -> Option<&'static str> {
    ABSENT.iter().find(|(names, _)| names.split(' ').any(|absent| absent == name)).map(|entry| entry.1)
}
