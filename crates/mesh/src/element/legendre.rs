//! Legendre polynomials φ₀ … φ₄ on [−½, ½], scaled so that ∫ φₚ φᵣ dξ = δₚᵣ.
//! Degree 4 serves the field solve of a degree-3 solution.

/// √(2p + 1)
const NORM: [f64; 5] = [1.0, 1.732_050_807_568_877_2, 2.236_067_977_499_79, 2.645_751_311_064_590_7, 3.0];

/// φₚ(ξ) = Σₐ `MONOMIAL[p][a]` ξᵃ
pub const MONOMIAL: [[f64; 5]; 5] = [
    [1.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, 2.0 * NORM[1], 0.0, 0.0, 0.0],
    [-0.5 * NORM[2], 0.0, 6.0 * NORM[2], 0.0, 0.0],
    [0.0, -3.0 * NORM[3], 0.0, 20.0 * NORM[3], 0.0],
    [0.375 * NORM[4], 0.0, -15.0 * NORM[4], 0.0, 70.0 * NORM[4]],
];

/// ξ φₚ = `COUPLING[p + 1]` φₚ₊₁ + `COUPLING[p]` φₚ₋₁
pub const COUPLING: [f64; 5] =
    [0.0, 0.5 / NORM[1], 1.0 / (NORM[1] * NORM[2]), 1.5 / (NORM[2] * NORM[3]), 2.0 / (NORM[3] * NORM[4])];

#[inline]
pub const fn legendre(p: usize, xi: f64) -> f64 {
    let c = &MONOMIAL[p];
    c[0] + xi * (c[1] + xi * (c[2] + xi * (c[3] + xi * c[4])))
}

/// The Legendre coefficients of one cell of a line. Those above the degree are zero.
pub type Modes = [f64; 4];

/// φ₀(ξ) … φ₃(ξ)
#[inline]
pub fn basis(xi: f64) -> Modes {
    let (c, square) = (&MONOMIAL, xi * xi);
    [1.0, c[1][1] * xi, c[2][0] + c[2][2] * square, (c[3][1] + c[3][3] * square) * xi]
}

#[inline]
pub const fn legendre_slope(p: usize, xi: f64) -> f64 {
    let c = &MONOMIAL[p];
    c[1] + xi * (2.0 * c[2] + xi * (3.0 * c[3] + xi * 4.0 * c[4]))
}

/// ∫ φₚ from −½ to ξ, for p up to 3.
#[inline]
pub const fn legendre_integral(p: usize, xi: f64) -> f64 {
    if p == 0 {
        return xi + 0.5;
    }
    COUPLING[p + 1] / (p + 1) as f64 * legendre(p + 1, xi) - COUPLING[p] / p as f64 * legendre(p - 1, xi)
}

/// φₚ(½)
#[inline(always)]
pub const fn right_value(p: usize) -> f64 {
    NORM[p]
}

/// φₚ(−½)
#[inline(always)]
pub const fn left_value(p: usize) -> f64 {
    if p.is_multiple_of(2) { NORM[p] } else { -NORM[p] }
}

/// ∫ φᵣ′ φₚ dξ
pub const fn slope_moment(p: usize, r: usize) -> f64 {
    if r > p && (r - p) % 2 == 1 { 2.0 * right_value(p) * right_value(r) } else { 0.0 }
}
