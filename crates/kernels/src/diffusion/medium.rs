//! A diffusivity that is a formula, as the conductance of each cell along each line of Gauss points.

use std::slice::from_ref;

use eldg_formula::{Encloser, Formula, Interval, Program};
use eldg_mesh::element::{basis, gauss};
use eldg_mesh::search::{Peak, PointCloud, Region};
use eldg_mesh::{Grid, Mesh, parallel};

use super::chain::{Conductance, Moments};

/// ν counts as at least this fraction of its largest value, so that 1 / ν can be integrated.
const MIN_FRACTION: f64 = 1e-12;
/// The bisections of a cell towards a jump or a narrow feature of ν, which locate it to 1/4096 of the cell.
const HALVINGS: u32 = 12;
/// Bounds the work in a cell where ν has many such features.
const MAX_PIECES: usize = 64;
/// A feature lower than this fraction of ν is not worth bisecting for.
const NEGLIGIBLE: f64 = 1e-6;

/// ν is negative or not finite at this x, y and t.
#[derive(Debug)]
pub struct Unusable(pub [f64; 3]);

#[derive(Clone)]
pub(super) struct Medium {
    formulas: [Formula; 2],
    programs: [Program; 2],
    degree: usize,
    /// A smaller ν counts as this.
    floor: f64,
    /// The time of the conductances.
    time: Option<f64>,
    /// For each direction, line and cell.
    pub(super) lines: Vec<Vec<Vec<Conductance>>>,
}

/// The smallest and the largest ν of a run, as far as a search can tell.
pub fn diffusivity_range(formula: &Formula, mesh: &Mesh, end_time: f64) -> Result<[f64; 2], Unusable> {
    if formula.is_constant() {
        return Ok([formula.value(0.0, 0.0, 0.0); 2]);
    }
    let program = Program::compile(from_ref(formula));
    let region = Region::new(mesh, if formula.uses_time() { end_time } else { 0.0 });
    let [min, max] = [-1.0, 1.0].map(|sign: f64| {
        let signed = |at: &PointCloud| {
            let values = program.values(at.time, &at.x, &at.y).into_iter();
            values.map(|nu| if nu.is_nan() { f64::INFINITY } else { sign * nu }).collect::<Vec<_>>()
        };
        let mut peak = Peak::NONE;
        region.clouds().for_each(|cloud| peak.consider(&cloud, &signed(&cloud)));
        region.climb(peak, signed)
    });
    match max.value {
        ..1e100 if min.value <= MIN_FRACTION * max.value => Ok([(-min.value).max(0.0), max.value]),
        ..1e100 => Err(Unusable(min.place)),
        _ => Err(Unusable(max.place)),
    }
}

impl Medium {
    /// `largest` is about the largest ν.
    pub(super) fn new(formulas: &[Formula; 2], degree: usize, largest: f64) -> Self {
        let programs = formulas.each_ref().map(|formula| Program::compile(from_ref(formula)));
        let (formulas, floor) = (formulas.clone(), (MIN_FRACTION * largest).max(1e-200));
        Self { formulas, programs, degree, floor, time: None, lines: Vec::new() }
    }

    /// Computes the conductances at `time`, and gives whether they changed.
    pub(super) fn update(&mut self, mesh: &Grid, time: f64) -> Result<bool, Unusable> {
        if self.time.is_some_and(|then| then == time || !self.formulas.iter().any(Formula::uses_time)) {
            return Ok(false);
        }
        (self.time, self.lines) = (None, Vec::new());
        let degree = self.degree;
        for direction in 0..mesh.dimensions {
            let (across, rule) =
                (mesh.axis(1 - direction), gauss(if mesh.dimensions == 1 { 1 } else { degree + 1 }));
            let nodes = |j: usize| rule.iter().map(move |(eta, _)| across.position(j as f64 + 0.5 + eta));
            let places: Vec<_> = (0..across.cells).flat_map(nodes).collect();
            let lines = parallel::map(&places, |&place| {
                let moments = self.moments(mesh, direction, place, time)?;
                let cell = |(i, moments): (usize, &Moments)| {
                    let [low, high] = edges(mesh, direction, i);
                    Conductance::new(degree, high - low, moments)
                };
                Ok(moments.iter().enumerate().map(cell).collect())
            });
            self.lines.push(lines.into_iter().collect::<Result<_, Unusable>>()?);
        }
        self.time = Some(time);
        Ok(true)
    }

    /// For each cell of the line that runs in `direction` at the other coordinate `place`.
    fn moments(
        &self,
        mesh: &Grid,
        direction: usize,
        place: f64,
        time: f64,
    ) -> Result<Vec<Moments>, Unusable> {
        let (formula, cells) = (&self.formulas[direction], mesh.axis(direction).cells);
        let (mut encloser, floor) = (Encloser::new([formula]), self.floor);
        let mut is_smooth = |[low, high]: [f64; 2]| {
            let mut extent = [place, place, time].map(Interval::point);
            extent[direction] = Interval::new(low, high);
            let enclosure = encloser.over(formula, extent);
            enclosure.unresolved <= NEGLIGIBLE * enclosure.range.distance(0.0).max(floor)
        };
        // Each point's cell, ξ and weight.
        let (mut points, mut along) = (Vec::new(), Vec::new());
        for i in 0..cells {
            let [low, high] = edges(mesh, direction, i);
            let at = |xi: f64| low + (xi + 0.5) * (high - low);
            let (mut waiting, mut pieces) = (std::collections::VecDeque::from([([-0.5, 0.5], 0)]), 1);
            while let Some(([from, to], halvings)) = waiting.pop_front() {
                let middle = f64::midpoint(from, to);
                // A jump at the very end of a piece does no harm.
                let inside = [from + 1e-9, to - 1e-9].map(at);
                if halvings < HALVINGS && pieces < MAX_PIECES && !is_smooth(inside) {
                    waiting.extend([([from, middle], halvings + 1), ([middle, to], halvings + 1)]);
                    pieces += 1;
                    continue;
                }
                for &(node, weight) in gauss(self.degree + 2) {
                    points.push((i, middle + node * (to - from), weight * (to - from)));
                    along.push(at(middle + node * (to - from)));
                }
            }
        }
        let mut coordinates = [along.clone(), along];
        coordinates[1 - direction].fill(place);
        let [x, y] = &coordinates;
        let mut moments = vec![Moments::default(); cells];
        for (n, nu) in self.programs[direction].values(time, x, y).into_iter().enumerate() {
            if !(-floor..f64::INFINITY).contains(&nu) {
                return Err(Unusable([x[n], y[n], time]));
            }
            let (i, xi, weight) = points[n];
            let (modes, weight) = (basis(xi), weight / nu.max(floor));
            (0..9).for_each(|entry| {
                moments[i][entry / 3][entry % 3] += weight * modes[entry / 3] * modes[entry % 3]
            });
        }
        Ok(moments)
    }
}

/// Where a cell of a line starts and ends.
pub(super) fn edges(mesh: &Grid, direction: usize, i: usize) -> [f64; 2] {
    [i, i + 1].map(|edge| {
        mesh.axis(direction).position(if direction == 0 { mesh.edges()[edge] } else { edge as f64 })
    })
}
