//! The reference triangle ξ, η ≥ 0, ξ + η ≤ 1, with Dubiner's basis and quadrature rules.
//!
//! ```text
//! ψₚ_q = √((2p + 1)(p + q + 1)) · (1 − η)ᵖ Pₚ(2ξ / (1 − η) − 1) · P_q^(2p+1, 0)(2η − 1)
//! ```
//!
//! The modes are orthonormal under ∫ dA / area, so mode 0 is a cell's mean. Modes and monomials ξᵖ η^q are both ordered
//! by [`mode`].

use std::sync::LazyLock;

use super::{gauss, mode, mode_count};

/// Up to degree 4, which a stream function has where the solution has degree 3.
pub const MAX_MODES: usize = mode_count(5);

pub const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
pub const CENTROID: [f64; 2] = [1.0 / 3.0; 2];

/// One number for each mode or monomial. Those past a polynomial's degree are zero.
pub type Modal = [f64; MAX_MODES];

/// Each mode's monomial coefficients.
pub static BASIS: LazyLock<[Modal; MAX_MODES]> = LazyLock::new(|| {
    let choose =
        |n: usize, k: usize| (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64);
    let sign = |power: usize| if power.is_multiple_of(2) { 1.0 } else { -1.0 };
    let mut basis = [[0.0; MAX_MODES]; MAX_MODES];
    for [p, q] in super::modes(2, 4) {
        let norm = (((2 * p + 1) * (p + q + 1)) as f64).sqrt();
        for k in 0..=p {
            let legendre = sign(p + k) * choose(p, k) * choose(p + k, k);
            for (i, l) in (0..=p - k).flat_map(|i| (0..=q).map(move |l| (i, l))) {
                let jacobi = sign(q + l) * choose(q, l) * choose(q + 2 * p + 1 + l, l);
                basis[mode(p, q)][mode(k, i + l)] += legendre * sign(i) * choose(p - k, i) * jacobi;
            }
        }
        basis[mode(p, q)].iter_mut().for_each(|coefficient| *coefficient *= norm);
    }
    basis
});

/// A polynomial of ξ and η, by its monomial coefficients.
#[derive(Clone, Copy)]
pub struct Polynomial {
    pub terms: Modal,
    degree: usize,
}

impl Polynomial {
    pub fn of_modes(modes: &[f64], degree: usize) -> Self {
        let mut terms = [0.0; MAX_MODES];
        for (coefficient, of_mode) in modes.iter().zip(&*BASIS).take(mode_count(degree + 1)) {
            terms.iter_mut().zip(of_mode).for_each(|(term, of_mode)| *term += coefficient * of_mode);
        }
        Self { terms, degree }
    }

    pub fn of_terms(given: impl Iterator<Item = f64>, degree: usize) -> Self {
        let mut terms = [0.0; MAX_MODES];
        terms[..mode_count(degree + 1)].iter_mut().zip(given).for_each(|(term, given)| *term = given);
        Self { terms, degree }
    }

    #[inline]
    pub fn at(&self, place: [f64; 2]) -> f64 {
        horner(&self.terms, self.degree, place)
    }

    /// The derivatives with respect to ξ and η.
    pub fn slopes(&self, place: [f64; 2]) -> [f64; 2] {
        slopes(&self.terms, self.degree, place)
    }
}

#[inline(always)]
fn horner(terms: &Modal, degree: usize, place: [f64; 2]) -> f64 {
    match degree {
        0 => terms[0],
        1 => unrolled::<1>(terms, place),
        2 => unrolled::<2>(terms, place),
        3 => unrolled::<3>(terms, place),
        _ => unrolled::<4>(terms, place),
    }
}

#[inline(always)]
fn unrolled<const DEGREE: usize>(terms: &Modal, [xi, eta]: [f64; 2]) -> f64 {
    let mut sum = 0.0;
    for p in (0..DEGREE + 1).rev() {
        let mut in_eta = terms[mode(p, DEGREE - p)];
        for q in (0..DEGREE - p).rev() {
            in_eta = in_eta * eta + terms[mode(p, q)];
        }
        sum = sum * xi + in_eta;
    }
    sum
}

fn slopes(terms: &Modal, degree: usize, place: [f64; 2]) -> [f64; 2] {
    let mut slopes = [[0.0; MAX_MODES]; 2];
    for (p, q) in (0..degree).flat_map(|p| (0..degree - p).map(move |q| (p, q))) {
        slopes[0][mode(p, q)] = (p + 1) as f64 * terms[mode(p + 1, q)];
        slopes[1][mode(p, q)] = (q + 1) as f64 * terms[mode(p, q + 1)];
    }
    slopes.map(|terms| horner(&terms, degree.saturating_sub(1), place))
}

pub fn mode_at([p, q]: [usize; 2], place: [f64; 2]) -> f64 {
    horner(&BASIS[mode(p, q)], p + q, place)
}

/// The modes up to a degree, at one point.
pub fn modes_at(degree: usize, place: [f64; 2]) -> Modal {
    let (basis, mut values) = (&*BASIS, [0.0; MAX_MODES]);
    for total in 0..=degree {
        (mode_count(total)..mode_count(total + 1)).for_each(|m| values[m] = horner(&basis[m], total, place));
    }
    values
}

/// The derivatives of those modes with respect to ξ and η.
pub fn slopes_at(degree: usize, place: [f64; 2]) -> [[f64; 2]; MAX_MODES] {
    std::array::from_fn(
        |m| if m < mode_count(degree + 1) { slopes(&BASIS[m], degree, place) } else { [0.0; 2] },
    )
}

/// The point a `fraction` of the way along edge k, which runs from corner k to corner k + 1.
pub fn on_edge(edge: usize, fraction: f64) -> [f64; 2] {
    [[fraction, 0.0], [1.0 - fraction, fraction], [0.0, 1.0 - fraction]][edge]
}

/// For each edge, the barycentric coordinate that is zero on it and 1 at the opposite corner.
#[inline(always)]
pub fn depths([xi, eta]: [f64; 2]) -> [f64; 3] {
    [eta, 1.0 - xi - eta, xi]
}

/// ξ, η and the weight of `count`² points: the square's Gauss rule, collapsed. It is exact to degree 2 `count` − 2.
pub fn collapsed_rule(count: usize) -> Vec<[f64; 3]> {
    if count == 1 {
        return symmetric_rule(0);
    }
    let in_row = |&(up, v): &(f64, f64)| {
        gauss(count).iter().map(move |&(s, w)| [(s + 0.5) * (0.5 - up), up + 0.5, v * w * (1.0 - 2.0 * up)])
    };
    gauss(count).iter().flat_map(in_row).collect()
}

/// The rule of Dunavant (Int. J. Numer. Meth. Eng. 21, 1985) that is exact for the product of two polynomials of
/// this degree, up to 3.
pub fn symmetric_rule(degree: usize) -> Vec<[f64; 3]> {
    let rotations =
        |a: f64, b: f64, weight: f64| [[a, b, weight], [b, 1.0 - a - b, weight], [1.0 - a - b, a, weight]];
    let on_medians = |a: f64, weight: f64| rotations(a, a, weight);
    match degree {
        0 => vec![[CENTROID[0], CENTROID[1], 1.0]],
        1 => on_medians(1.0 / 6.0, 1.0 / 3.0).into(),
        2 => [
            on_medians(0.445_948_490_915_964_9, 0.223_381_589_678_011_47),
            on_medians(0.091_576_213_509_770_74, 0.109_951_743_655_321_87),
        ]
        .concat(),
        _ => {
            let (a, b, weight) =
                (0.053_145_049_844_816_94, 0.310_352_451_033_784_4, 0.082_851_075_618_373_56);
            [
                on_medians(0.249_286_745_170_910_4, 0.116_786_275_726_379_4),
                on_medians(0.063_089_014_491_502_23, 0.050_844_906_370_206_82),
                rotations(a, b, weight),
                rotations(b, a, weight),
            ]
            .concat()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modes_are_orthonormal_by_each_rule() {
        let collapsed = (0..5).map(|degree| (degree, collapsed_rule(degree + 1)));
        for (degree, rule) in collapsed.chain((0..4).map(|degree| (degree, symmetric_rule(degree)))) {
            let count = mode_count(degree + 1);
            for (m, n) in (0..count).flat_map(|m| (0..count).map(move |n| (m, n))) {
                let term = |&[xi, eta, weight]: &[f64; 3]| {
                    let values = modes_at(degree, [xi, eta]);
                    weight * values[m] * values[n]
                };
                let mean: f64 = rule.iter().map(term).sum();
                assert!((mean - f64::from(m == n)).abs() < 1e-13, "degree {degree}: {m}, {n}: {mean}");
            }
        }
    }

    #[test]
    fn slopes_are_the_limits_of_differences() {
        let ([xi, eta], h) = ([0.21, 0.47], 1e-6);
        for (m, slopes) in slopes_at(4, [xi, eta]).into_iter().enumerate() {
            for ([a, b], slope) in [[h, 0.0], [0.0, h]].into_iter().zip(slopes) {
                let change = modes_at(4, [xi + a, eta + b])[m] - modes_at(4, [xi - a, eta - b])[m];
                assert!((change / (2.0 * h) - slope).abs() < 1e-6, "mode {m}");
            }
        }
    }
}
