//! Gauss–Legendre rules on [−½, ½], found at compile time by Newton's method.

/// Nodes in increasing order, each with its weight. The weights add up to 1.
pub type Rule = &'static [(f64, f64)];

const MAX_POINTS: usize = 8;

const RULES: &[[(f64, f64); MAX_POINTS]; MAX_POINTS + 1] = &{
    let mut rules = [[(0.0, 0.0); MAX_POINTS]; MAX_POINTS + 1];
    let mut points = 1;
    while points <= MAX_POINTS {
        let mut index = 0;
        while 2 * index < points {
            let (node, weight) = node_from_top(points, index);
            rules[points][index] = (-node, weight);
            rules[points][points - 1 - index] = (node, weight);
            index += 1;
        }
        points += 1;
    }
    rules
};

#[inline]
pub const fn gauss(points: usize) -> Rule {
    RULES[points].split_at(points).0
}

const fn node_from_top(points: usize, index: usize) -> (f64, f64) {
    let angle = std::f64::consts::PI * (index as f64 + 0.75) / (points as f64 + 0.5);
    let square = angle * angle;
    let first_guess = 1.0 - square / 2.0 + square * square / 24.0;
    let mut x = if 2 * index + 1 == points { 0.0 } else { first_guess };
    let mut iteration = 0;
    while iteration < 10 {
        let (value, slope) = classical_legendre(points, x);
        x -= value / slope;
        iteration += 1;
    }
    let slope = classical_legendre(points, x).1;
    (x / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
}

/// Pₙ(x) and Pₙ′(x) on [−1, 1].
const fn classical_legendre(n: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value) = (0.0, 1.0);
    let mut k = 0.0;
    while k < n as f64 {
        (previous, value) = (value, ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0));
        k += 1.0;
    }
    (value, k * (x * value - previous) / (x * x - 1.0))
}
