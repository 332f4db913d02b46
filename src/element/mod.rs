//! The reference cell [−½, ½], its Legendre basis and its Gauss rules.

mod gauss;
mod legendre;

pub(crate) use gauss::gauss;
pub(crate) use legendre::{
    COUPLING, MONOMIAL, Modes, basis, left_value, legendre, legendre_integral, legendre_slope, right_value,
    slope_moment,
};

/// Errors and norms are sampled at this many Gauss points a direction, as in the paper's tables.
pub(crate) const SAMPLE_POINTS: usize = 6;

/// The place of φₚ(ξ) φ_q(η) among a 2D cell's modes: by total degree, then by `q`.
#[inline(always)]
pub(crate) const fn mode(p: usize, q: usize) -> usize {
    (p + q) * (p + q + 1) / 2 + q
}

/// The number of 2D modes of total degree below `n`.
#[inline(always)]
pub(crate) const fn mode_count(n: usize) -> usize {
    n * (n + 1) / 2
}

/// The degrees `[p, q]` of a cell's modes, in storage order.
pub(crate) fn modes(dimensions: usize, degree: usize) -> Vec<[usize; 2]> {
    let highest_q = |total| if dimensions == 1 { 0 } else { total };
    (0..=degree).flat_map(|total| (0..=highest_q(total)).map(move |q| [total - q, q])).collect()
}

/// The `N` lowest Legendre polynomials at the `N` Gauss points. Tables are indexed `[p][point]`.
pub(crate) struct Basis<const N: usize> {
    pub(crate) node: [f64; N],
    pub(crate) weight: [f64; N],
    pub(crate) value: [[f64; N]; N],
    pub(crate) weighted_value: [[f64; N]; N],
    pub(crate) weighted_slope: [[f64; N]; N],
}

impl<const N: usize> Basis<N> {
    pub(crate) const TABLE: &'static Self = &Self::new();

    const fn new() -> Self {
        let (line, square) = ([0.0; N], [[0.0; N]; N]);
        let mut basis =
            Self { node: line, weight: line, value: square, weighted_value: square, weighted_slope: square };
        let rule = gauss(N);
        let mut entry = 0;
        while entry < N * N {
            let (p, g) = (entry / N, entry % N);
            let (node, weight) = rule[g];
            (basis.node[g], basis.weight[g]) = (node, weight);
            basis.value[p][g] = legendre(p, node);
            basis.weighted_value[p][g] = weight * legendre(p, node);
            basis.weighted_slope[p][g] = weight * legendre_slope(p, node);
            entry += 1;
        }
        basis
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_rules_are_exact_to_their_degree() {
        for points in 1..=8 {
            for power in 0..2 * points as i32 {
                let sum: f64 = gauss(points).iter().map(|(x, w)| w * (x + 0.5).powi(power)).sum();
                assert!((sum - 1.0 / f64::from(power + 1)).abs() < 1e-15, "{points} points, power {power}");
            }
        }
    }

    #[test]
    fn legendre_modes_are_orthonormal_and_coupled_by_xi() {
        let integral = |f: &dyn Fn(f64) -> f64| gauss(6).iter().map(|&(x, w)| w * f(x)).sum::<f64>();
        for p in 0..5 {
            for r in 0..5 {
                let product = integral(&|x| legendre(p, x) * legendre(r, x));
                assert!((product - f64::from(p == r)).abs() < 1e-14);
            }
        }
        for (p, coupling) in COUPLING.iter().enumerate().skip(1) {
            assert!((integral(&|x| x * legendre(p, x) * legendre(p - 1, x)) - coupling).abs() < 1e-15);
        }
    }
}
