//! The extremes of an array in any box, from a pyramid of ever larger blocks.

use std::ops::Range;

use crate::Interval;

/// Each level's blocks are this many of the last one's along each axis.
const FACTOR: usize = 4;
/// Bounds the cost of one box. A larger box takes coarser blocks, which may reach a little beyond it.
const MAX_ENTRIES: usize = 2048;

pub(super) struct Extremes {
    levels: Vec<Vec<Interval>>,
    /// Along each axis, the entries over which the sharpest bend would take up the array's whole range. It is at least 1.
    pub(super) smooth_cells: [f64; 3],
}

impl Extremes {
    pub(super) fn new(array: &[f64], sizes: [usize; 3]) -> Self {
        let (mut levels, mut finer) = (Vec::<Vec<Interval>>::new(), sizes);
        while finer.iter().product::<usize>() > MAX_ENTRIES {
            let coarser = finer.map(|size| size.div_ceil(FACTOR));
            let mut blocks = vec![Interval::EMPTY; coarser.iter().product()];
            for (index, place) in places(finer.map(|size| 0..size)).enumerate() {
                let block = &mut blocks[index_of(place.map(|own| own / FACTOR), coarser)];
                *block = block
                    .hull(levels.last().map_or_else(|| Interval::point(array[index]), |last| last[index]));
            }
            levels.push(blocks);
            finer = coarser;
        }
        let range = array.iter().copied().map(Interval::point).fold(Interval::EMPTY, Interval::hull).width();
        let smooth_cells = [0, 1, 2].map(|c| {
            let stride: usize = sizes[..c].iter().product();
            let of_block = |block: &[f64]| {
                let bends = (2 * stride..block.len())
                    .map(|n| block[n] - 2.0 * block[n - stride] + block[n - 2 * stride]);
                bends.fold(0.0, |max, bend| bend.abs().max(max))
            };
            let bend = array.chunks(stride * sizes[c]).map(of_block).fold(0.0, f64::max);
            if bend > 0.0 { (range / bend).sqrt().max(1.0) } else { f64::INFINITY }
        });
        Self { levels, smooth_cells }
    }

    /// `array` and `sizes` are those that it was made from.
    pub(super) fn within(
        &self,
        array: &[f64],
        mut sizes: [usize; 3],
        mut windows: [Range<usize>; 3],
    ) -> Interval {
        let (mut coarser, mut level) = (self.levels.iter(), None);
        while windows.iter().map(Range::len).product::<usize>() > MAX_ENTRIES {
            level = coarser.next();
            sizes = sizes.map(|size| size.div_ceil(FACTOR));
            windows = windows.map(|window| window.start / FACTOR..window.end.div_ceil(FACTOR));
        }
        let entry =
            |index: usize| level.map_or_else(|| Interval::point(array[index]), |blocks| blocks[index]);
        places(windows).map(|place| entry(index_of(place, sizes))).fold(Interval::EMPTY, Interval::hull)
    }
}

/// In the order of the array.
fn places([x, y, z]: [Range<usize>; 3]) -> impl Iterator<Item = [usize; 3]> {
    let rows = z.flat_map(move |k| y.clone().map(move |j| (j, k)));
    rows.flat_map(move |(j, k)| x.clone().map(move |i| [i, j, k]))
}

fn index_of([i, j, k]: [usize; 3], sizes: [usize; 3]) -> usize {
    (k * sizes[1] + j) * sizes[0] + i
}
