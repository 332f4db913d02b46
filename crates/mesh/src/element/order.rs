//! The order in which a cell's modes are stored.

/// The index of φₚ(ξ) φ_q(η) among a 2D cell's modes, which are ordered by total degree, then by `q`.
#[inline(always)]
pub const fn mode(p: usize, q: usize) -> usize {
    (p + q) * (p + q + 1) / 2 + q
}

/// The number of 2D modes of total degree below `n`.
#[inline(always)]
pub const fn mode_count(n: usize) -> usize {
    n * (n + 1) / 2
}

/// The degrees `[p, q]` of a cell's modes, in storage order.
pub fn modes(dimensions: usize, degree: usize) -> Vec<[usize; 2]> {
    let highest_q = |total| if dimensions == 1 { 0 } else { total };
    (0..=degree).flat_map(|total| (0..=highest_q(total)).map(move |q| [total - q, q])).collect()
}
