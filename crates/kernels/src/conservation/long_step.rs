//! An ELDG step of any length along a line, for a convex or concave flux.
//!
//! Each edge follows its true characteristic from its foot, by the distance α. The state u* is constant on the way,
//! so what crosses the moving edge is known: F = λ f(u*) − α u*. That gives the cell means exactly. The higher modes
//! are remapped from the upstream cell and advanced by Runge–Kutta stages, in which no cell needs its neighbours:
//!
//! ```text
//! d(length · uₚ)/dτ = ∫ (λ f(u) − α u) φₚ′ dξ − F(½) φₚ(½) + F(−½) φₚ(−½)        0 ≤ τ ≤ 1
//! ```
//!
//! The stages cannot advance a cell that contains a shock, opens out of a fan or fills from a side. Its higher modes
//! are instead projected from the characteristics through its Gauss points. What enters from a side may not reach the
//! first of those, so such a cell integrates by parts, with the potential V whose slope is u:
//!
//! ```text
//! width · uₚ = V(½) φₚ(½) − V(−½) φₚ(−½) − ∫ V φₚ′ dξ
//! ```

use eldg_mesh::element::{gauss, legendre_slope};

use super::characteristics::{Characteristics, Foot};
use super::data::Detail;
use super::flux::Flux;
use super::line::{Line, Modes, basis, resized, sample};
use crate::polynomial::add_scaled;
use crate::transport::{eulerian_limit, stages};

/// Beyond this ratio between an upstream cell's length and its own cell's, the stages are inaccurate and are not used.
const MAX_STRETCH: f64 = 4.0;
/// Finer detail would cost time and gain nothing at any practical number of cells.
pub(super) const DETAIL: Detail = Detail { max_pieces: 256, tolerance: 1e-9, halvings: 26 };

#[derive(Clone, Default)]
pub(super) struct LongStep {
    characteristics: Characteristics,
    feet: Vec<Foot>,
    /// α and F of each edge.
    edges: Vec<[f64; 2]>,
    /// The upstream length of each cell that the stages advance.
    lengths: Vec<Option<f64>>,
    solution: Vec<Modes>,
    start: Vec<Modes>,
    sum: Vec<Modes>,
    /// At the Gauss points.
    states: Vec<f64>,
    results: Vec<f64>,
    /// The Gauss points of the cells that the stages do not advance, and their feet.
    targets: Vec<f64>,
    target_feet: Vec<Foot>,
}

impl LongStep {
    /// Fills `feet`, one for each edge.
    fn find_feet(&mut self, flux: &Flux, line: &Line, cells: &[Modes]) {
        self.characteristics.start(flux, line, cells, DETAIL);
        let data = &self.characteristics.data;
        let (period, mass) = (data.period, data.mass);
        let targets = &line.edges[..cells.len() + usize::from(period.is_none())];
        self.characteristics.trace(flux, targets, &mut self.feet);
        if let Some(period) = period {
            let mut image = self.feet[0];
            image.start.place += period;
            image.piece += cells.len() as isize;
            image.potential += mass;
            self.feet.push(image);
        }
    }

    /// Advances `cells`, and gives the mass that entered at each end.
    pub(super) fn advance(&mut self, flux: &Flux, line: &Line, cells: &mut [Modes]) -> [f64; 2] {
        self.find_feet(flux, line, cells);
        if line.modes > 1 {
            self.remap(flux, line, cells);
            self.run_stages(flux, line);
            self.project_the_rest(flux, line);
            cells.copy_from_slice(&self.solution);
        }
        let data = &self.characteristics.data;
        for (i, (cell, feet)) in cells.iter_mut().zip(self.feet.windows(2)).enumerate() {
            cell[0] = data.origin[0] + (feet[1].potential - feet[0].potential) / line.width(i);
        }
        let ([low, high], of_origin) =
            ([0, cells.len()].map(|edge| self.feet[edge].potential), line.span * data.origin[1]);
        if data.period.is_some() { [0.0; 2] } else { [of_origin - low, high - data.mass - of_origin] }
    }

    /// Projects the solution on the upstream cells, and decides which of them the stages advance.
    fn remap(&mut self, flux: &Flux, line: &Line, cells: &[Modes]) {
        let count = cells.len();
        let states = resized(&mut self.states, count + 1);
        states.iter_mut().zip(&self.feet).for_each(|(u, foot)| *u = foot.start.u);
        flux.values(states, resized(&mut self.results, count + 1));
        self.edges.clear();
        self.edges.extend(self.feet.iter().zip(line.edges).zip(&self.results).map(|((foot, edge), f)| {
            let distance = edge - foot.start.place;
            [distance, line.span * f - distance * foot.start.u]
        }));

        let first_cell = self.characteristics.data.cells.start as isize;
        self.lengths.clear();
        self.solution.clear();
        for (i, feet) in self.feet.windows(2).enumerate() {
            let [from, to] = [feet[0].start, feet[1].start];
            let stretch = (to.place - from.place) / line.width(i);
            let takes_stages = from.remaining == line.span
                && to.remaining == line.span
                && (MAX_STRETCH.recip()..MAX_STRETCH).contains(&stretch);
            self.lengths.push(takes_stages.then_some(to.place - from.place));
            let upstream = || line.project(cells, feet[0].piece - first_cell, [from.place, to.place]);
            self.solution.push(if takes_stages { upstream() } else { cells[i] });
        }

        // The relative speed a − α must be within RKDG's limit, at the cell's shortest.
        let (rule, limit) = (gauss(line.modes), eulerian_limit(line.modes - 1));
        let states = resized(&mut self.states, rule.len() * count);
        sample(&self.solution, rule.iter().map(|point| point.0), states);
        flux.speeds(states, resized(&mut self.results, states.len()));
        for (&(xi, _), speeds) in rule.iter().zip(self.results.chunks_exact(count)) {
            for (i, (length, speed)) in self.lengths.iter_mut().zip(speeds).enumerate() {
                let relative = line.span * speed - distance_at(&self.edges, i, xi);
                *length = length.filter(|length| relative.abs() <= limit * length.min(line.width(i)));
            }
        }
    }

    fn run_stages(&mut self, flux: &Flux, line: &Line) {
        let Self { edges, lengths, solution, start, sum, .. } = self;
        let (rule, count) = (gauss(line.modes), solution.len());
        let weighted_slopes = line.weighted_slopes();
        let [left, right] = [-0.5, 0.5].map(|xi| line.truncated(basis(xi)));
        let upstream_length = |i: usize| lengths[i].unwrap_or(line.width(i));
        start.clear();
        start.extend(solution.iter().enumerate().map(|(i, u)| u.map(|mode| mode * upstream_length(i))));
        sum.clear();
        sum.resize(count, [0.0; 4]);
        let (states, values) =
            (resized(&mut self.states, rule.len() * count), resized(&mut self.results, rule.len() * count));
        for stage in stages(line.modes - 1) {
            sample(solution, rule.iter().map(|point| point.0), states);
            flux.values(states, values);
            for i in (0..count).filter(|&i| lengths[i].is_some()) {
                let mut rate = left.map(|value| value * edges[i][1]);
                add_scaled(&mut rate, -edges[i + 1][1], &right);
                for (g, (&(xi, _), slopes)) in rule.iter().zip(&weighted_slopes).enumerate() {
                    let (u, f) = (states[g * count + i], values[g * count + i]);
                    add_scaled(&mut rate, line.span * f - distance_at(edges, i, xi) * u, slopes);
                }
                let per_length =
                    (upstream_length(i) + stage.next_time * (line.width(i) - upstream_length(i))).recip();
                solution[i] = std::array::from_fn(|p| {
                    (start[i][p] + stage.change(&mut sum[i][p], rate[p])) * per_length
                });
            }
        }
    }

    fn project_the_rest(&mut self, flux: &Flux, line: &Line) {
        /// Bounds the memory reserved on a long line, where few cells have shocks.
        const MAX_RESERVED: usize = 1024;
        // More points than a smooth solution needs, to place a shock within its cell.
        let rule = gauss(line.modes + 2);
        let rest = || (0..line.cells()).filter(|&i| self.lengths[i].is_none());
        self.targets.clear();
        self.target_feet.clear();
        // Room for a shock that forms later, so that steps do not allocate.
        self.targets.reserve(rule.len() * line.cells().min(MAX_RESERVED));
        self.target_feet.reserve(self.targets.capacity());
        for i in rest() {
            self.targets.extend(rule.iter().map(|(xi, _)| line.edges[i] + (xi + 0.5) * line.width(i)));
        }
        if self.targets.is_empty() {
            return;
        }
        self.characteristics.trace(flux, &self.targets, &mut self.target_feet);
        for (i, feet) in rest().zip(self.target_feet.chunks_exact(rule.len())) {
            let mut modes = [0.0; 4];
            let [left, right] = [self.feet[i], self.feet[i + 1]];
            let is_filling = left.start.remaining < line.span || right.start.remaining < line.span;
            for (&(xi, weight), foot) in rule.iter().zip(feet) {
                if is_filling {
                    // V minus its chord, which is the mean's part, vanishes at both ends.
                    let bulge =
                        foot.potential - left.potential - (xi + 0.5) * (right.potential - left.potential);
                    let slopes = std::array::from_fn(|p| legendre_slope(p, xi));
                    add_scaled(&mut modes, -weight * bulge / line.width(i), &slopes);
                } else {
                    add_scaled(&mut modes, weight * (foot.start.u - feet[0].start.u), &basis(xi));
                }
            }
            self.solution[i] = line.truncated(modes);
        }
    }
}

/// α at the place ξ of cell `i`.
#[inline]
fn distance_at(edges: &[[f64; 2]], i: usize, xi: f64) -> f64 {
    edges[i][0] + (xi + 0.5) * (edges[i + 1][0] - edges[i][0])
}
