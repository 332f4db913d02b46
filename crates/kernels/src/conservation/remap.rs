//! The L2 projection of a line's solution on an interval that may cover parts of several cells.

use eldg_mesh::element::gauss;

use super::line::{Line, Modes, add_scaled, basis, integral, value};

/// The modes on `[from, to]`, which starts in or after cell `first`. Cells count on through periodic images.
pub(super) fn project(line: &Line, cells: &[Modes], first: isize, [from, to]: [f64; 2]) -> Modes {
    let count = cells.len();
    let (mut i, mut image) = if (first as usize) < count {
        (first as usize, 0.0)
    } else {
        (first.rem_euclid(count as isize) as usize, first.div_euclid(count as isize) as f64 * line.length())
    };
    let (mut modes, mut mass, per_length) = ([0.0; 4], 0.0, (to - from).recip());
    while image + line.edges[i] < to {
        let (left, width) = (image + line.edges[i], line.width(i));
        let [start, end] = [from.max(left), to.min(left + width)];
        if end > start {
            let [low, high] = [start, end].map(|place| (place - left) / width - 0.5);
            let (offset, share) = ((start - from) * per_length - 0.5, (end - start) * per_length);
            for &(node, weight) in gauss(line.modes) {
                let u = value(&cells[i], low + (node + 0.5) * (high - low));
                add_scaled(&mut modes, weight * share * u, &basis(offset + (node + 0.5) * share));
            }
            // Differences of one primitive add up to a cell's mass with no bias from the quadrature weights.
            mass += width * (integral(&cells[i], high) - integral(&cells[i], low));
        }
        i += 1;
        if i == count {
            (i, image) = (0, image + line.length());
        }
    }
    modes[0] = mass * per_length;
    line.truncated(modes)
}

/// Moves the solution on a periodic line by `distance`. `old` is storage.
pub(super) fn shift(line: &Line, distance: f64, cells: &mut [Modes], old: &mut Vec<Modes>) {
    old.clear();
    old.extend_from_slice(cells);
    let distance = distance % line.length();
    let foot = |edge: usize| line.edges[edge] - distance;
    for (i, cell) in cells.iter_mut().enumerate() {
        let turn = (foot(i) / line.length()).floor();
        let after = line.edges.partition_point(|&edge| edge + turn * line.length() <= foot(i));
        *cell = project(
            line,
            old,
            after as isize - 1 + turn as isize * old.len() as isize,
            [foot(i), foot(i + 1)],
        );
    }
}
