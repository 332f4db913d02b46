//! The reference cell [−½, ½], its Legendre basis and its Gauss rules, and the same for a triangle.

mod gauss;
mod legendre;
mod order;
pub mod triangle;

pub use gauss::gauss;
pub use legendre::{
    COUPLING, MONOMIAL, Modes, basis, left_value, legendre, legendre_integral, legendre_slope, right_value,
    slope_moment,
};
pub use order::{mode, mode_count, modes};

/// Errors and norms are sampled at this many Gauss points per direction, as in the paper's tables.
pub const SAMPLE_POINTS: usize = 6;

/// The shape of a mesh's cells.
#[derive(Debug, Clone, Copy)]
pub enum Element {
    Line,
    Square,
    Triangle,
}

impl Element {
    /// ξ, η and the weight of each point of the Gauss rule with `count` points per direction.
    pub fn rule(self, count: usize) -> Vec<[f64; 3]> {
        let across = match self {
            Self::Line => gauss(1),
            Self::Square => gauss(count),
            Self::Triangle => return triangle::collapsed_rule(count),
        };
        across
            .iter()
            .flat_map(|&(eta, v)| gauss(count).iter().map(move |&(xi, w)| [xi, eta, v * w]))
            .collect()
    }

    /// The value of the mode of degrees `[p, q]`.
    pub fn mode_at(self, [p, q]: [usize; 2], [xi, eta]: [f64; 2]) -> f64 {
        match self {
            Self::Line | Self::Square => legendre(p, xi) * legendre(q, eta),
            Self::Triangle => triangle::mode_at([p, q], [xi, eta]),
        }
    }

    /// Cuts a 2D cell into `cuts` parts along each edge. Gives the places of the nodes, and each part's corners among
    /// them, anticlockwise.
    pub fn subdivided(self, cuts: usize) -> (Vec<[f64; 2]>, Vec<Vec<usize>>) {
        let (origin, max_sum, shapes): (_, _, &[&[[usize; 2]]]) = match self {
            Self::Line | Self::Square => (-0.5, 2 * cuts, &[&[[0, 0], [1, 0], [1, 1], [0, 1]]]),
            Self::Triangle => (0.0, cuts, &[&[[0, 0], [1, 0], [0, 1]], &[[1, 0], [1, 1], [0, 1]]]),
        };
        let grid = (0..=cuts).flat_map(|j| (0..=cuts).map(move |i| [i, j]));
        let nodes: Vec<_> = grid.filter(|[i, j]| i + j <= max_sum).collect();
        let part = |[i, j]: [usize; 2], shape: &[[usize; 2]]| -> Option<Vec<usize>> {
            shape
                .iter()
                .map(|[right, up]| nodes.iter().position(|&node| node == [i + right, j + up]))
                .collect()
        };
        let parts = nodes.iter().flat_map(|&node| shapes.iter().filter_map(move |shape| part(node, shape)));
        let places = nodes.iter().map(|node| node.map(|index| origin + index as f64 / cuts as f64));
        (places.collect(), parts.collect())
    }
}

/// The `N` lowest Legendre polynomials at the `N` Gauss points. Tables are indexed `[p][point]`.
pub struct Basis<const N: usize> {
    pub node: [f64; N],
    pub weight: [f64; N],
    pub value: [[f64; N]; N],
    pub weighted_value: [[f64; N]; N],
    pub weighted_slope: [[f64; N]; N],
}

impl<const N: usize> Basis<N> {
    pub const TABLE: &'static Self = &Self::new();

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
