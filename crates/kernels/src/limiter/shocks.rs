//! Removes oscillations at shocks and jumps, keeps smooth extrema, and changes no cell mean.
//!
//! 1. A cell's polynomial may range over the means of the cell and its neighbours, diagonal ones included.
//! 2. That range is widened where the means show a smooth extremum, by half of its second difference.
//! 3. A polynomial that leaves the range is blended with its limited linear part, just enough to fit. It fits if its
//!    Bernstein coefficients do, since it lies between them everywhere in the cell.
//!
//! That alone is too sharp for a flux that changes its curvature: it can sustain a shock that should split off a
//! rarefaction. So a non-smooth cell whose range includes an inflection of the flux is made linear, with the gentlest
//! slope between means.
//!
//! Every test compares differences of the solution with each other, so none depends on its units or its offset.

use std::cell::Cell;

use eldg_mesh::element::right_value;
use eldg_mesh::{Field, Grid, parallel};

/// A cell is non-smooth if its own slope differs from that of the means by more than this fraction of their range. At
/// three times this, some shocks keep a wrong height. Less only smears them more.
const MAX_MISFIT: f64 = 0.1;
/// So many cells beside a diffusive layer's side are not limited. Changing the slope in any of them would change the
/// diffusive flux through the side, and so the mass that enters.
const LAYER_CELLS: usize = 3;
const MAX_MODES: usize = 10;
/// The means are continued by this many cells beyond each side.
const MARGIN: usize = 3;

/// The Bernstein coefficients of the classical Legendre polynomials, as `[degree][p][coefficient]`.
const BERNSTEIN: [[[f64; 4]; 4]; 4] = {
    const NONE: [f64; 4] = [0.0; 4];
    [
        [[1.0, 0.0, 0.0, 0.0], NONE, NONE, NONE],
        [[1.0, 1.0, 0.0, 0.0], [-1.0, 1.0, 0.0, 0.0], NONE, NONE],
        [[1.0, 1.0, 1.0, 0.0], [-1.0, 0.0, 1.0, 0.0], [1.0, -2.0, 1.0, 0.0], NONE],
        [[1.0; 4], [-1.0, -1.0 / 3.0, 1.0 / 3.0, 1.0], [1.0, -1.0, -1.0, 1.0], [-1.0, 3.0, -3.0, 1.0]],
    ]
};

/// By direction, whether the low side and the high side have a diffusive layer that the mesh can show.
pub type Layers = [[bool; 2]; 2];

thread_local! {
    /// Storage for the means, kept so that a step allocates nothing.
    static MEANS: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// `inflections` are the values of u at which each direction's flux changes its curvature, if there is a flux.
/// The means say nothing of a diffusive layer, so the cells beside the sides that have `layers` are left alone.
pub fn limit_shocks(mesh: &Grid, field: &mut Field, inflections: [&[f64]; 2], layers: Layers) {
    if field.degree == 0 {
        return;
    }
    let (neighbourhoods, modes) = (Neighbourhoods::new(mesh, field, MEANS.take()), field.modes.len());

    let depths = layers.map(|sides| sides.map(|has_layer| if has_layer { LAYER_CELLS } else { 0 }));
    let limited = |c: usize| depths[c][0]..mesh.axis(c).cells.saturating_sub(depths[c][1]);
    parallel::for_each(field.bands(parallel::band_height(mesh.y.cells, mesh.x.cells)), |rows| {
        for (j, mut row) in rows.into_iter().filter(|(j, _)| limited(1).contains(j)) {
            for i in limited(0) {
                let mut u = [0.0; MAX_MODES];
                (1..modes).for_each(|m| u[m] = row.read().line(m)[i]);
                if neighbourhoods.limit(neighbourhoods.place(i, j), &mut u[..modes], inflections) {
                    (1..modes).for_each(|m| row.line(m)[i] = u[m]);
                }
            }
            mesh.x.close(&mut row);
        }
    });
    MEANS.set(neighbourhoods.means);
}

/// What the bounds on each cell of a field are found from.
struct Neighbourhoods {
    /// The cell means with their margins, row by row.
    means: Vec<f64>,
    /// From one mean to the next in x and in y. The second is 0 in 1D.
    strides: [usize; 2],
    /// Each mode's weight in each of a cell's `coefficients` Bernstein coefficients.
    weights: [[f64; MAX_MODES]; 16],
    coefficients: usize,
    /// Each mode's largest weight.
    largest: [f64; MAX_MODES],
}

impl Neighbourhoods {
    fn new(mesh: &Grid, field: &Field, mut means: Vec<f64>) -> Self {
        let (count, columns) = (field.degree + 1, mesh.x.cells + 2 * MARGIN);
        let coefficients = count.pow(mesh.dimensions as u32);
        let (mut weights, mut largest) = ([[0.0; MAX_MODES]; 16], [0.0_f64; MAX_MODES]);
        for (n, weights) in weights[..coefficients].iter_mut().enumerate() {
            for (m, &[p, q]) in field.modes.iter().enumerate() {
                let along = |p: usize, n: usize| right_value(p) * BERNSTEIN[field.degree][p][n];
                weights[m] = along(p, n % count) * along(q, n / count);
                largest[m] = largest[m].max(weights[m].abs());
            }
        }
        let strides = [1, if mesh.dimensions == 2 { columns } else { 0 }];
        means.resize(columns + strides[1] * (mesh.y.cells + 2 * MARGIN - 1), 0.0);
        let mut neighbourhoods = Self { means, strides, weights, coefficients, largest };
        neighbourhoods.gather_means(mesh, field);
        neighbourhoods
    }

    fn place(&self, i: usize, j: usize) -> usize {
        i + MARGIN + (j + MARGIN) * self.strides[1]
    }

    fn gather_means(&mut self, mesh: &Grid, field: &Field) {
        for j in 0..mesh.y.cells {
            let first = self.place(0, j);
            self.means[first..][..mesh.x.cells].copy_from_slice(&field.row(j).line(0)[..mesh.x.cells]);
            continue_line(&mut self.means, first, 1, mesh.x.cells, mesh.x.is_periodic());
        }
        let stride = self.strides[1];
        for column in 0..stride {
            let first = column + MARGIN * stride;
            continue_line(&mut self.means, first, stride, mesh.y.cells, mesh.y.is_periodic());
        }
    }

    /// Limits the modes `u` of the cell whose mean is at `place`, and says whether they changed. `u[0]` is 0.
    #[inline]
    fn limit(&self, place: usize, u: &mut [f64], inflections: [&[f64]; 2]) -> bool {
        let (mean, up) = (self.means[place], self.strides[1]);
        let (mut low, mut high) = (mean, mean);
        for middle in [place - up, place, place + up] {
            for &neighbour in &self.means[middle - 1..=middle + 1] {
                low = if neighbour < low { neighbour } else { low };
                high = if neighbour > high { neighbour } else { high };
            }
        }
        let spans_inflection = inflections.iter().any(|own| own.iter().any(|u| (low..=high).contains(u)));
        let mut room = [low - mean, high - mean];
        let reach: f64 = u.iter().zip(&self.largest).map(|(mode, weight)| mode.abs() * weight).sum();
        if reach <= room[1] && -reach >= room[0] && !spans_inflection {
            return false;
        }

        let strides = &self.strides[..if up == 0 { 1 } else { 2 }];
        let mut linear = [0.0; MAX_MODES];
        let mut gentle = [0.0; MAX_MODES];
        let mut misfit = 0.0;
        for (direction, &stride) in strides.iter().enumerate() {
            let means: [f64; 7] = std::array::from_fn(|n| self.means[place + n * stride - MARGIN * stride]);
            let rises: [f64; 6] = std::array::from_fn(|n| means[n + 1] - means[n]);
            let bulge = bulge(rises);
            room[usize::from(bulge > 0.0)] += bulge;
            let (own, between) = (u[1 + direction] * right_value(1), minmod(rises[2], rises[3]));
            linear[1 + direction] = minmod(own, between) / right_value(1);
            gentle[1 + direction] = minmod(own, 0.5 * between) / right_value(1);
            misfit += (2.0 * own - 0.5 * (rises[2] + rises[3])).abs();
        }
        if spans_inflection && misfit > MAX_MISFIT * (high - low) {
            u.copy_from_slice(&gentle[..u.len()]);
            return true;
        }
        let corner = (linear[1].abs() + linear[2].abs()) * right_value(1);
        let narrower = room[1].min(-room[0]);
        if corner > narrower {
            linear = linear.map(|slope| slope * (narrower / corner));
        }

        // The weight of the polynomial in the blend.
        let mut kept = 1.0_f64;
        for weights in &self.weights[..self.coefficients] {
            let own: f64 = u.iter().zip(weights).map(|(mode, weight)| mode * weight).sum();
            if own < room[0] || own > room[1] {
                let of_linear = linear[1] * weights[1] + linear[2] * weights[2];
                kept = kept.min(((room[usize::from(own > 0.0)] - of_linear) / (own - of_linear)).max(0.0));
            }
        }
        if kept < 1.0 {
            u.iter_mut().zip(linear).for_each(|(mode, linear)| *mode = linear + kept * (*mode - linear));
        }
        kept < 1.0
    }
}

/// How far a smooth maximum may stand above the means, or a minimum below them, given the differences of seven means
/// in a row. It is 0 unless they rise on one side, fall on the other, and curve one way between.
fn bulge(rises: [f64; 6]) -> f64 {
    let curvature = minmod(minmod(rises[1] - rises[2], rises[2] - rises[3]), rises[3] - rises[4]);
    let steeper = |one: f64, other: f64| if (one > other) == (curvature > 0.0) { one } else { other };
    minmod(0.5 * curvature, minmod(steeper(rises[0], rises[1]), steeper(-rises[5], -rises[4])))
}

/// The one nearer to zero, or zero if they differ in sign.
#[inline]
fn minmod(one: f64, other: f64) -> f64 {
    let [low, high] = if one < other { [one, other] } else { [other, one] };
    if low > 0.0 {
        low
    } else if high < 0.0 {
        high
    } else {
        0.0
    }
}

/// Fills the margins of a line of means. Beyond a side that is not periodic, a smooth solution goes on along its
/// parabola, and one with a jump near the side goes on flat.
fn continue_line(means: &mut [f64], first: usize, stride: usize, cells: usize, is_periodic: bool) {
    let at = |cell: isize| first.wrapping_add_signed(cell * stride as isize);
    let cells = cells as isize;
    for (end, outward) in [(0, -1), (cells - 1, 1)] {
        let inside: [f64; 5] =
            std::array::from_fn(|n| means[at(end - outward * (n as isize).min(cells - 1))]);
        let rises: [f64; 4] = std::array::from_fn(|n| inside[n] - inside[n + 1]);
        let curvature = minmod(minmod(rises[0] - rises[1], rises[1] - rises[2]), rises[2] - rises[3]);
        let mut rise = minmod(rises[0], minmod(rises[1] + curvature, rises[2] + 2.0 * curvature));
        for cell in (1..=MARGIN as isize).map(|depth| end + outward * depth) {
            rise += curvature;
            means[at(cell)] = if is_periodic {
                means[at(cell.rem_euclid(cells))]
            } else {
                means[at(cell - outward)] + rise
            };
        }
    }
}
