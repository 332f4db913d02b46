//! `noise(x, y)`: value noise. Each point of the whole-number lattice is given a random sign, and cubic B-splines
//! blend them. Only integer arithmetic, sums and products are used, so every machine finds the same bits.

pub(super) fn noise(seed: u32, x: f64, y: f64) -> f64 {
    let [(column, of_x), (row, of_y)] = [x, y].map(splines);
    let along = |j: usize| (0..4).map(|i| of_x[i] * sign(seed, [(column, i), (row, j)])).sum::<f64>();
    (0..4).map(|j| of_y[j] * along(j)).sum::<f64>().clamp(-1.0, 1.0)
}

/// The lattice point at or below a coordinate, and the four splines that are not zero there.
fn splines(coordinate: f64) -> (i64, [f64; 4]) {
    let after = coordinate - coordinate.floor();
    let before = 1.0 - after;
    let outer = |s: f64| s * s * s / 6.0;
    let inner = |s: f64| 2.0 / 3.0 - s * s * (1.0 - s / 2.0);
    (coordinate.floor() as i64, [outer(before), inner(after), inner(before), outer(after)])
}

fn sign(seed: u32, point: [(i64, usize); 2]) -> f64 {
    let hash = point.into_iter().fold(mix(seed.into()), |hash, (first, offset)| {
        mix(hash ^ (first as u64).wrapping_add(offset as u64))
    });
    if hash >> 63 == 0 { 1.0 } else { -1.0 }
}

/// The output function of SplitMix64.
fn mix(value: u64) -> u64 {
    let z = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}
