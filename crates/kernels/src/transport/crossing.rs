//! The mass that a step's remap takes in through each side of a region: that of uⁿ between each side and its upstream image.
//!
//! With n the distance beyond the side and s the distance along it, Green's theorem gives that mass as
//!
//! ```text
//! ∮ Q ds        Q(n, s) = ∫ uⁿ dn, from the side
//! ```
//!
//! Only the feet are shared with the remap, so the mass budget is an independent check on it.

use std::ops::Range;

use eldg_mesh::element::{gauss, legendre, legendre_integral};
use eldg_mesh::sort::sort;
use eldg_mesh::{Field, Grid, Side, SideAmounts};

use super::region::{Region, line_of};
use super::trace::{Starts, Tracer};
use super::{Method, Step, Upstream};

#[derive(Clone)]
pub(super) struct Crossing {
    /// For the middles of curved sides.
    tracer: Option<Tracer>,
    /// Where a curve meets grid lines.
    breaks: Vec<f64>,
}

/// `start + slope r + bend r²` for r from 0 to 1, in grid units: across the side, then along it.
type Parabola = [[f64; 3]; 2];

impl Crossing {
    pub(super) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let is_curved = method == Method::Sldg { curved: true };
        Self { tracer: is_curved.then(|| Tracer::new(mesh, degree, method)), breaks: Vec::with_capacity(256) }
    }

    /// The mass, in grid units.
    pub(super) fn swept(
        &mut self,
        mesh: &Grid,
        region: &Region,
        upstream: &Upstream,
        step: &Step,
        field: &Field,
    ) -> SideAmounts {
        let mut masses = SideAmounts::ZERO;
        for (side, _) in mesh.sides() {
            let (across, index, mass) = (side.direction, line_of(region, side), &mut masses[side.index()]);
            let line = if across == 0 { mesh.edges()[index] } else { index as f64 };
            let vertex = |along: usize| [line, along as f64];
            let foot = |along: usize| {
                let [i, j] = side.orient(index, along);
                let displacement = upstream.displacement(i, j);
                [line + displacement[across], along as f64 + displacement[1 - across]]
            };
            let strip = Strip { mesh, field, side, index };
            if mesh.dimensions == 1 {
                *mass = strip.potential(foot(0)[0], 0)(foot(0)[0], 0.0);
                continue;
            }
            let Range { start, end } = region[1 - across];
            for along in start..end {
                let ends = [foot(along), foot(along + 1)];
                let middle = self.tracer.as_mut().map(|tracer| {
                    let [x, y] = side.orient(line, along as f64 + 0.5);
                    let mut moved = [[0.0]; 2];
                    let starts = Starts { x: &[x], shift: 0.0, y, on_grid: true };
                    tracer.displace(step, &starts, moved.each_mut().map(|line| &mut line[..]));
                    [line + moved[across][0], along as f64 + 0.5 + moved[1 - across][0]]
                });
                *mass += strip.integral(parabola(ends, middle), &mut self.breaks);
            }
            if !mesh.axis(1 - across).is_periodic() {
                for ends in [[vertex(start), foot(start)], [foot(end), vertex(end)]] {
                    *mass += strip.integral(parabola(ends, None), &mut self.breaks);
                }
            }
        }
        masses
    }
}

fn parabola([first, last]: [[f64; 2]; 2], middle: Option<[f64; 2]>) -> Parabola {
    [0, 1].map(|c| {
        let bend = middle.map_or(0.0, |middle| 2.0 * (first[c] + last[c] - 2.0 * middle[c]));
        [first[c], last[c] - first[c] - bend, bend]
    })
}

struct Strip<'a> {
    mesh: &'a Grid,
    field: &'a Field,
    side: Side,
    /// The grid line of the side.
    index: usize,
}

impl Strip<'_> {
    /// ∫ Q ds along a curve.
    fn integral(&self, parabola: Parabola, breaks: &mut Vec<f64>) -> f64 {
        // A parabola stays between its ends and the point where their tangents meet.
        let hull = parabola.map(|[start, slope, bend]| [start, start + slope / 2.0, start + slope + bend]);
        let axes = [self.side.direction, 1 - self.side.direction].map(|direction| self.mesh.axis(direction));
        if hull[0].iter().all(|place| place.clamp(0.0, axes[0].cells as f64) == self.index as f64) {
            return 0.0;
        }
        breaks.clear();
        breaks.extend([0.0, 1.0]);
        for (([start, slope, bend], [a, b, c]), axis) in parabola.into_iter().zip(hull).zip(axes) {
            let (mut min, mut max) = (a.min(b).min(c), a.max(b).max(c));
            if !axis.is_periodic() {
                (min, max) = (min.max(0.0), max.min(axis.cells as f64));
            }
            for grid_line in min.ceil() as i64..=max.floor() as i64 {
                let distance = grid_line as f64 - start;
                let half_sum = (slope + (slope * slope + 4.0 * bend * distance).sqrt().copysign(slope)) / 2.0;
                let roots = [distance / half_sum, -half_sum / bend];
                breaks.extend(roots.into_iter().filter(|&root| 0.0 < root && root < 1.0));
            }
        }
        sort(breaks);

        let at = |r: f64| parabola.map(|[start, slope, bend]| start + r * (slope + r * bend));
        let is_straight = parabola.iter().all(|[.., bend]| *bend == 0.0);
        let rule = gauss(if is_straight { (self.field.degree + 3) / 2 } else { self.field.degree + 2 });
        let mut sum = 0.0;
        for ends in breaks.windows(2) {
            let (middle, length) = ((ends[0] + ends[1]) / 2.0, ends[1] - ends[0]);
            let [depth, along] = at(middle);
            let along = along.floor();
            let Some(potential) = axes[1].cell(along as isize).map(|cell| self.potential(depth, cell)) else {
                continue;
            };
            for &(node, weight) in rule {
                let r = middle + node * length;
                let [n, s] = at(r);
                sum += weight
                    * length
                    * (parabola[1][1] + 2.0 * r * parabola[1][2])
                    * potential(n, s - along - 0.5);
            }
        }
        sum
    }

    /// Q in the cell that holds the grid coordinate `place`, in line `along` of those that end at the side.
    /// It takes a grid coordinate across the side and the place within the line. Beyond the mesh, uⁿ is zero.
    fn potential(&self, place: f64, along: usize) -> impl Fn(f64, f64) -> f64 {
        let Self { mesh, field, side, index: line } = *self;
        let cells = mesh.axis(side.direction).cells;
        let width = |index: usize| if mesh.dimensions == 1 { mesh.width(index) } else { 1.0 };
        let own = if mesh.dimensions == 1 {
            mesh.locate_x(place.clamp(0.0, cells as f64)).0
        } else {
            (place as usize).min(cells - 1)
        };
        let (own_start, own_width) =
            (if mesh.dimensions == 1 { mesh.edges()[own] } else { own as f64 }, width(own));
        let (mut passed, mut modes) = ([0.0; 4], [[0.0; 4]; 4]);
        for (m, degrees) in field.modes.iter().enumerate() {
            let value = |index: usize| {
                let [i, j] = side.orient(index, along);
                width(index) * field.row(j).line(m)[i]
            };
            let (p, q) = (degrees[side.direction], degrees[1 - side.direction]);
            modes[q][p] = value(own);
            if p == 0 {
                passed[q] = (line..own).map(value).sum::<f64>() - (own..line).map(value).sum::<f64>();
            }
        }
        move |n: f64, eta: f64| {
            let xi = ((n - own_start) / own_width - 0.5).clamp(-0.5, 0.5);
            let integrals = [0, 1, 2, 3].map(|p| legendre_integral(p, xi));
            let of_mode = |q: usize| passed[q] + (0..4).map(|p| modes[q][p] * integrals[p]).sum::<f64>();
            side.outward() * (0..4).map(|q| of_mode(q) * legendre(q, eta)).sum::<f64>()
        }
    }
}
