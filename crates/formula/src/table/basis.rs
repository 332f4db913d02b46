//! The B-splines along one axis of a table (de Boor, A Practical Guide to Splines).

use std::ops::Range;

/// A linear combination of four neighbouring coefficients along an axis.
#[derive(Clone, Copy)]
pub(super) struct Stencil {
    pub(super) first: usize,
    pub(super) weights: [f64; 4],
}

/// For evenly spaced knots and each degree, the weights as polynomials in the place within a cell, highest power first.
pub(super) const UNIFORM: [[[f64; 4]; 4]; 4] = [
    [[0.0; 4], [0.0; 4], [0.0; 4], [1.0, 0.0, 0.0, 0.0]],
    [[0.0; 4], [0.0; 4], [-1.0, 1.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]],
    [[0.0; 4], [0.5, -1.0, 0.5, 0.0], [-1.0, 1.0, 0.0, 0.0], [0.5, 0.5, 0.0, 0.0]],
    [
        [-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
        [0.5, -1.0, 0.5, 0.0],
        [-0.5, 0.0, 0.5, 0.0],
        [1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0, 0.0],
    ],
];

/// A *cell* lies between two neighbouring knots. Cell i takes the coefficients from i to i + `degree`.
#[derive(Clone)]
pub(super) struct Basis {
    pub(super) degree: usize,
    pub(super) cells: usize,
    /// Without these, the knots are 0, 1, 2, ….
    pub(super) knots: Option<Vec<f64>>,
    /// Beyond its ends a table is constant, so its derivative is zero there.
    pub(super) is_zero_outside: bool,
}

impl Basis {
    /// For an axis that a table does not have.
    pub(super) const CONSTANT: Self = Self { degree: 0, cells: 1, knots: None, is_zero_outside: false };

    /// The number of coefficients.
    pub(super) fn size(&self) -> usize {
        self.cells + self.degree
    }

    /// Beyond the ends, the knots continue with the spacing there.
    pub(super) fn knot(&self, index: isize) -> f64 {
        let Some(knots) = &self.knots else { return index as f64 };
        let nearest = index.clamp(0, self.cells as isize);
        let cell = (nearest as usize).min(self.cells - 1);
        knots[nearest as usize] + (index - nearest) as f64 * (knots[cell + 1] - knots[cell])
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [0, self.cells].map(|index| self.knot(index as isize))
    }

    fn cell_of(&self, place: f64) -> usize {
        let after_first = |knots: &Vec<f64>| knots[1..].partition_point(|&knot| knot <= place);
        self.knots.as_ref().map_or(place as usize, after_first).min(self.cells - 1)
    }

    /// A place as a count of cells from the first knot.
    pub(super) fn in_cells(&self, place: f64) -> f64 {
        let cell = self.cell_of(place);
        let [low, high] = [cell, cell + 1].map(|index| self.knot(index as isize));
        cell as f64 + ((place - low) / (high - low)).clamp(0.0, 1.0)
    }

    /// What gives the value at a place.
    pub(super) fn at(&self, place: f64) -> Stencil {
        let [low, high] = self.ends();
        let inside = place.clamp(low, high);
        let mut stencil = match self.knots {
            Some(_) => self.blossom(self.cell_of(inside), [inside; 3]),
            None => uniform(self.degree, self.cells, inside),
        };
        if self.is_zero_outside && (place < low || place > high) {
            stencil.weights = [0.0; 4];
        }
        stencil
    }

    /// The Cox–de Boor recursion, with its own place at each level. That gives the polar form of a cell's polynomial.
    fn blossom(&self, cell: usize, places: [f64; 3]) -> Stencil {
        let mut weights = [1.0, 0.0, 0.0, 0.0];
        for (level, place) in (1..=self.degree).zip(places) {
            let mut carried = 0.0;
            for (n, weight) in weights.iter_mut().enumerate().take(level) {
                let after = (cell + n + 1) as isize;
                let (low, high) = (self.knot(after - level as isize), self.knot(after));
                let rising = *weight * (place - low) / (high - low);
                (*weight, carried) = (carried + *weight - rising, rising);
            }
            weights[level] = carried;
        }
        Stencil { first: cell, weights }
    }

    /// The coefficients that act between two places.
    pub(super) fn window(&self, [low, high]: [f64; 2]) -> Range<usize> {
        self.cell_of(low)..self.cell_of(high) + self.degree + 1
    }

    /// Stencils whose values enclose all those between two places. Over one or two cells they are the control points
    /// of the Bézier form, which close in on the values as the places do.
    pub(super) fn enclosing(&self, places: [f64; 2]) -> Vec<Stencil> {
        let [first, last] = self.ends();
        let [low, high] = places.map(|place| place.clamp(first, last));
        let cells = self.cell_of(low)..=self.cell_of(high);
        if low == high {
            return vec![self.at(low)];
        } else if cells.end() - cells.start() > 1 {
            let alone = |index: usize| {
                let first = index.min(self.cells - 1);
                Stencil { first, weights: std::array::from_fn(|n| f64::from(first + n == index)) }
            };
            return self.window(places).map(alone).collect();
        }
        let of_cell = |cell: usize| {
            let (from, to) = (low.max(self.knot(cell as isize)), high.min(self.knot(cell as isize + 1)));
            (0..=self.degree)
                .map(move |count| self.blossom(cell, [0, 1, 2].map(|n| if n < count { to } else { from })))
        };
        cells.flat_map(of_cell).collect()
    }

    /// The coefficients of the spline through some values. A cubic has the not-a-knot condition at its ends.
    pub(super) fn interpolate(&self, values: &[f64]) -> Vec<f64> {
        if self.degree < 3 {
            return values.to_vec();
        }
        let widths: Vec<_> = (0..self.cells as isize).map(|i| self.knot(i + 1) - self.knot(i)).collect();
        let chords: Vec<_> = values.windows(2).zip(&widths).map(|(y, width)| (y[1] - y[0]) / width).collect();
        let curvatures = second_derivatives(&widths, &chords);
        // A coefficient is the polar form at three neighbouring knots. This is its Taylor expansion about one of them.
        let coefficient = |index: usize| {
            let knot = index.saturating_sub(1).min(self.cells);
            let (cell, other) = if knot < self.cells { (knot, knot + 1) } else { (knot - 1, knot - 1) };
            let towards = if other > knot { widths[cell] } else { -widths[cell] };
            let slope = chords[cell] - towards * (2.0 * curvatures[knot] + curvatures[other]) / 6.0;
            let [a, b, c] = [2, 1, 0].map(|back| self.knot(index as isize - back) - self.knot(knot as isize));
            values[knot] + slope * (a + b + c) / 3.0 + curvatures[knot] * (a * b + b * c + c * a) / 6.0
        };
        (0..self.size()).map(coefficient).collect()
    }

    /// The coefficients of the derivative, whose degree is one lower.
    pub(super) fn differentiate(&self, coefficients: &[f64]) -> Vec<f64> {
        let span = |end: isize| self.knot(end) - self.knot(end - self.degree as isize);
        let pairs = coefficients.windows(2).zip(1..);
        pairs.map(|(pair, end)| self.degree as f64 * (pair[1] - pair[0]) / span(end)).collect()
    }
}

/// [`Basis::at`] for evenly spaced knots, at a place between the ends.
#[inline(always)]
fn uniform(degree: usize, cells: usize, place: f64) -> Stencil {
    let first = (place as usize).min(cells - 1);
    let (within, [a, b, c, d]) = (place - first as f64, &UNIFORM[degree]);
    Stencil { first, weights: [0, 1, 2, 3].map(|n| ((a[n] * within + b[n]) * within + c[n]) * within + d[n]) }
}

/// At each knot of the not-a-knot cubic spline, given each cell's width and the slope of its chord.
fn second_derivatives(widths: &[f64], chords: &[f64]) -> Vec<f64> {
    let cells = widths.len();
    if cells < 3 {
        let of_parabola = 2.0 * (chords[cells - 1] - chords[0]) / widths.iter().sum::<f64>();
        return vec![of_parabola; cells + 1];
    }
    // The equations of the inner knots are tridiagonal, once the ends' unknowns are eliminated.
    let (mut unknowns, mut above) = (vec![0.0; cells + 1], vec![0.0; cells]);
    for i in 1..cells {
        let (left, right) = (widths[i - 1], widths[i]);
        let sum = left + right;
        let (lower, diagonal, upper) = match i {
            1 => (0.0, sum * (2.0 + left / right), right - left * left / right),
            _ if i + 1 == cells => (left - right * right / left, sum * (2.0 + right / left), 0.0),
            _ => (left, 2.0 * sum, right),
        };
        let pivot = diagonal - lower * above[i - 1];
        above[i] = upper / pivot;
        unknowns[i] = (6.0 * (chords[i] - chords[i - 1]) - lower * unknowns[i - 1]) / pivot;
    }
    (1..cells - 1).rev().for_each(|i| unknowns[i] -= above[i] * unknowns[i + 1]);
    unknowns[0] = unknowns[1] + (unknowns[1] - unknowns[2]) * widths[0] / widths[1];
    let change = unknowns[cells - 1] - unknowns[cells - 2];
    unknowns[cells] = unknowns[cells - 1] + change * widths[cells - 1] / widths[cells - 2];
    unknowns
}
