//! The interval or rectangle that holds a mesh.

use crate::{Boundary, Side};

/// One direction of the domain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub cells: usize,
    /// The low side and the high side. Both are periodic, or neither.
    pub sides: [Boundary; 2],
}

impl Axis {
    pub fn is_periodic(&self) -> bool {
        self.sides[0] == Boundary::Periodic
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    /// The length of one grid unit.
    pub fn spacing(&self) -> f64 {
        self.length() / self.cells as f64
    }

    pub fn position(&self, grid: f64) -> f64 {
        self.low + grid * self.spacing()
    }

    pub fn grid(&self, position: f64) -> f64 {
        (position - self.low) / self.length() * self.cells as f64
    }

    /// A position's periodic image in the domain; on an open axis, the position itself.
    pub fn wrap(&self, position: f64) -> f64 {
        let is_inside = (self.low..=self.high).contains(&position);
        if is_inside || !self.is_periodic() {
            position
        } else {
            self.low + (position - self.low).rem_euclid(self.length())
        }
    }

    /// The grid coordinate of a position or its periodic image, or `None` beyond an open boundary.
    pub fn grid_inside(&self, position: f64) -> Option<f64> {
        let rounding = 1e-12 * self.cells as f64;
        Some(self.grid(self.wrap(position)))
            .filter(|grid| (-rounding..=self.cells as f64 + rounding).contains(grid))
    }

    /// The cell that `index` stands for, or `None` beyond an open boundary.
    #[inline(always)]
    pub fn cell(&self, index: isize) -> Option<usize> {
        if (index as usize) < self.cells {
            Some(index as usize)
        } else {
            self.is_periodic().then(|| index.rem_euclid(self.cells as isize) as usize)
        }
    }

    /// The grid lines that are not periodic images of others.
    pub fn distinct_lines(&self) -> usize {
        self.cells + usize::from(!self.is_periodic())
    }
}

/// The `domain` of a scenario. It defines the *grid units* in which velocities are asked for: a direction with n cells
/// runs from 0 to n. Around triangles, a grid unit is about the size of the average triangle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Domain {
    pub dimensions: usize,
    pub x: Axis,
    /// In 1D, one periodic cell of height 1.
    pub y: Axis,
}

impl Domain {
    pub fn new(axes: &[Axis]) -> Self {
        let single_row = Axis { low: 0.0, high: 1.0, cells: 1, sides: [Boundary::Periodic; 2] };
        Self { dimensions: axes.len(), x: axes[0], y: axes.get(1).copied().unwrap_or(single_row) }
    }

    /// With these conditions on the low and the high side of each direction.
    pub(crate) fn with_sides(mut self, sides: &[[Boundary; 2]]) -> Self {
        [&mut self.x, &mut self.y].into_iter().zip(sides).for_each(|(axis, &sides)| axis.sides = sides);
        self
    }

    pub fn axes(&self) -> impl Iterator<Item = Axis> + use<> {
        [self.x, self.y].into_iter().take(self.dimensions)
    }

    /// The ends in x and in y. In 1D, y is 0.
    pub(crate) fn ranges(&self) -> [[f64; 2]; 2] {
        let y = if self.dimensions == 2 { [self.y.low, self.y.high] } else { [0.0; 2] };
        [[self.x.low, self.x.high], y]
    }

    /// The number of grid units along the direction that has more.
    pub fn cells_across(&self) -> f64 {
        self.x.cells.max(self.y.cells) as f64
    }

    pub fn axis(&self, direction: usize) -> &Axis {
        [&self.x, &self.y][direction]
    }

    pub fn boundary(&self, side: Side) -> Boundary {
        self.axis(side.direction).sides[usize::from(side.is_high)]
    }

    /// The x or the y at which a side stands.
    pub fn position_of(&self, side: Side) -> f64 {
        let axis = self.axis(side.direction);
        if side.is_high { axis.high } else { axis.low }
    }

    /// The point at grid coordinates, or its periodic image in the domain. A side is met exactly.
    #[inline]
    pub fn position(&self, grid: [f64; 2]) -> [f64; 2] {
        let along = |axis: Axis, grid: f64| {
            if grid == axis.cells as f64 { axis.high } else { axis.wrap(axis.position(grid)) }
        };
        [along(self.x, grid[0]), along(self.y, grid[1])]
    }

    /// The grid coordinates of the domain's nearest point, or of the periodic image.
    pub fn nearest_inside(&self, grid: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|c| match (self.axis(c).cells as f64, self.axis(c).is_periodic()) {
            (end, _) if (0.0..=end).contains(&grid[c]) => grid[c],
            (end, true) => grid[c].rem_euclid(end),
            (end, false) => grid[c].clamp(0.0, end),
        })
    }
}
