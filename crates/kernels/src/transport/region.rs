use std::ops::Range;

use eldg_mesh::Side;

/// The columns and the rows whose sides count as the boundary. Any other cells are ghost cells.
pub type Region = [Range<usize>; 2];

/// The index of the grid line on which a side of a region lies.
pub(super) fn line_of(region: &Region, side: Side) -> usize {
    if side.is_high { region[side.direction].end } else { region[side.direction].start }
}
