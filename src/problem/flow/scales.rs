//! The scales of a velocity, and the checks that a given one must pass.

use eldg_kernels::transport::{Velocity, velocities};
use eldg_mesh::search::{Peak, PointCloud, Region, scattered_times};
use eldg_mesh::triangulation::plane::dot;
use eldg_mesh::{Domain, Grid, Mesh, TriangleMesh};

use super::given::FineStructure;
use super::{Given, TYPING_TOLERANCE, Timing, describe_place};
use crate::Error;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Flow {
    /// The largest |a| and |b|.
    pub(crate) speeds: [f64; 2],
    /// The largest speeds relative to ELDG's mesh that remain however short the step, as at a shock.
    pub(crate) relative_speeds: [f64; 2],
    /// How fast the velocity changes with time, as an angular frequency.
    pub(crate) frequency: f64,
    /// The largest vorticity, where it acts back on the flow. It bounds how fast a disturbance can grow.
    pub(crate) vorticity: f64,
    /// The largest |∇·a|; exactly zero for a divergence-free flow.
    pub(crate) divergence: f64,
    /// On triangles, the CFL number of the worst cell over that of `speeds` on the mesh's average spacing.
    pub(crate) cfl_factor: Option<f64>,
}

/// The step of finite differences, as a fraction of the domain or of the run. It balances truncation and rounding.
pub(crate) const DIFFERENCE: f64 = 2e-6;
/// Bound the cost of measuring: the time spans that are sampled, and those of them searched for fine structure.
const MAX_SPANS: usize = 400;
const SEARCHED_SPANS: usize = 4;
/// A divergence under this fraction of the rate of crossing the domain is the error of the finite differences.
const DIVERGENCE_NOISE: f64 = 1e-6;

impl Flow {
    pub(crate) const STILL: Self = Self {
        speeds: [0.0; 2],
        relative_speeds: [0.0; 2],
        frequency: 0.0,
        vorticity: 0.0,
        divergence: 0.0,
        cfl_factor: None,
    };

    /// The larger of each scale.
    pub(crate) fn joined(self, other: Self) -> Self {
        let larger = |one: [f64; 2], other: [f64; 2]| [one[0].max(other[0]), one[1].max(other[1])];
        Self {
            speeds: larger(self.speeds, other.speeds),
            relative_speeds: larger(self.relative_speeds, other.relative_speeds),
            frequency: self.frequency.max(other.frequency),
            vorticity: self.vorticity.max(other.vorticity),
            divergence: self.divergence.max(other.divergence),
            cfl_factor: self.cfl_factor.into_iter().chain(other.cfl_factor).reduce(f64::max),
        }
    }

    /// Sets `cfl_factor`, given the highest `rate` at which the flow crosses any triangle.
    pub(crate) fn with_crossing_rate(self, mesh: &Domain, rate: f64) -> Self {
        let average = self.speeds[0] / mesh.x.spacing() + self.speeds[1] / mesh.y.spacing();
        Self { cfl_factor: Some(if average > 0.0 { rate / average } else { 0.0 }), ..self }
    }

    /// Sets `cfl_factor` from the speed at each cell's fastest vertex, at some `times`.
    pub(crate) fn with_rate_of(self, mesh: &TriangleMesh, velocity: &dyn Velocity, times: &[f64]) -> Self {
        let triangles = &mesh.triangles;
        let rate = |&time: &f64| {
            let at_vertices = velocities(mesh, velocity, time, &triangles.points);
            let speeds: Vec<_> =
                at_vertices.into_iter().map(|velocity| dot(velocity, velocity).sqrt()).collect();
            triangles.crossing_rate(|cell| {
                triangles.triangles[cell].iter().map(|&vertex| speeds[vertex as usize]).fold(0.0, f64::max)
            })
        };
        self.with_crossing_rate(mesh, times.iter().map(rate).fold(0.0, f64::max))
    }

    /// Measures a velocity over a grid and the whole run, and records its fine structure. Errors name the `key`.
    pub(crate) fn on_grid(given: &mut Given, grid: &Grid, degree: usize, key: &str) -> Result<Self, Error> {
        let probe = Probe { given, mesh: &Mesh::Cartesian(grid.clone()), key, fineness: 1.0 };
        // A form such as 0/0 fails at single points, which matter only if the solver meets them: at vertices, and at
        // the middles of faces and cells.
        let (x, y, edges) = (grid.x, grid.y, grid.edges());
        let halves = (0..=2 * x.cells).map(|n| x.position((edges[n / 2] + edges[n.div_ceil(2)]) / 2.0));
        let mut line = PointCloud { time: 0.0, x: halves.collect(), y: vec![0.0; 2 * x.cells + 1] };
        for n in 0..=if grid.dimensions == 2 { 2 * y.cells } else { 0 } {
            line.y.fill(y.position(n as f64 / 2.0));
            probe.finite(&line)?;
        }
        let measured = probe.measure(&|structure, time, speeds| {
            let is_known = structure.feature.is_some();
            structure.search(given, grid, degree, time, speeds);
            Some(Mesh::Cartesian(structure.feature.filter(|_| !is_known)?.surroundings(grid)))
        })?;
        given.structure = measured.structure;
        Ok(measured.flow)
    }

    /// The same on triangles, without the search for jumps and narrow features. That covers the whole rectangle, and
    /// would find poles inside obstacles.
    pub(crate) fn on_triangles(given: &mut Given, mesh: &TriangleMesh) -> Result<Self, Error> {
        let fineness = mesh.triangles.crossing_rate(|_| mesh.x.spacing()).recip().min(1.0);
        let probe = Probe { given, mesh: &Mesh::Triangles(mesh.clone()), key: "velocity", fineness };
        let [x, y] = [0, 1].map(|c| mesh.triangles.points.iter().map(|point| point[c]).collect());
        probe.finite(&PointCloud { time: 0.0, x, y })?;
        let Measured { flow, structure, mut times } = probe.measure(&|_, _, _| None)?;
        given.structure = structure;
        times.extend(scattered_times(given.duration(), 8));
        Ok(flow.with_rate_of(mesh, given, &times))
    }
}

struct Measured {
    flow: Flow,
    structure: FineStructure,
    /// When the velocity is fastest, and some times between its switches.
    times: Vec<f64>,
}

/// Adds the fine structure at a time, given the largest speeds. Returns the surroundings of a new narrow feature.
type SearchStructure<'a> = dyn Fn(&mut FineStructure, f64, [f64; 2]) -> Option<Mesh> + 'a;

impl Probe<'_> {
    fn measure(&self, search: &SearchStructure) -> Result<Measured, Error> {
        let (given, mesh, end_time) = (self.given, self.mesh, self.given.end_time);
        let region = Region::new(mesh, given.duration());
        let spans: Vec<_> = match Timing::new(given, mesh, end_time) {
            Some(mut timing) => timing.spans(given, end_time).take(MAX_SPANS).map(|span| span.0).collect(),
            None => Vec::new(),
        };
        // Scattered times would miss a short span.
        let short = spans.iter().filter(|span| span.width() < end_time / 64.0);
        let extra = short.enumerate().map(|(n, span)| region.scatter(64 * n, 64, span.at(0.5)));
        let mut samples: Vec<_> = region.clouds().collect();
        let scattered = samples.len();
        samples.extend(extra);

        let mut extremes = Extremes { peaks: [Peak::NONE; 2], divergence: 0.0, samples: Vec::new() };
        samples.iter().try_for_each(|sample| extremes.add(self, sample))?;
        let mut speeds = extremes.speeds(self, &region)?;
        let mut structure = FineStructure::default();
        let searched =
            spans.iter().step_by(spans.len().div_ceil(SEARCHED_SPANS).max(1) | 1).map(|span| span.at(0.43));
        let count = if given.is_steady() { 1 } else { mesh.dimensions };
        let peaks = extremes.peaks.iter().map(|peak| peak.place[2]).take(count);
        let times: Vec<_> = peaks.chain(searched).collect();
        for &time in &times {
            if let Some(surroundings) = search(&mut structure, time, speeds) {
                extremes.add(self, &Region::new(&surroundings, 0.0).scatter(0, 256, time))?;
                speeds = extremes.speeds(self, &region)?;
            }
        }
        // A velocity with jumps may also jump at a periodic boundary, unless only that jump would compress the flow.
        let may_jump =
            |across: bool| structure.jump.is_some() && (!across || structure.jump_divergence > 0.0);
        samples
            .iter()
            .try_for_each(|sample| self.check_periodic(sample, speeds[0].max(speeds[1]), may_jump))?;

        let crossings = |[a, b]: [f64; 2]| a / mesh.x.length() + b / mesh.y.length();
        let fraction = |part: [f64; 2], whole: [f64; 2]| {
            if crossings(whole) > 0.0 { crossings(part) / crossings(whole) } else { 0.0 }
        };
        let changes = [0, 1].map(|c| extremes.samples.iter().map(|sample| sample.1[c]).fold(0.0, f64::max));
        let busy = extremes.samples[..scattered]
            .iter()
            .map(|sample| fraction(sample.0, speeds).max(fraction(sample.1, changes)));
        structure.idle_fraction =
            if given.is_steady() { 0.0 } else { 1.0 - busy.sum::<f64>() / scattered as f64 };
        structure.spans = spans.last().map_or(0.0, |last| spans.len() as f64 * end_time / last.high);
        let noise = DIVERGENCE_NOISE * crossings(speeds);
        let divergence = if extremes.divergence > noise { extremes.divergence } else { 0.0 };
        let flow = Flow {
            speeds,
            frequency: fraction(changes, speeds),
            divergence: divergence.max(structure.jump_divergence),
            ..Flow::STILL
        };
        Ok(Measured { flow, structure, times })
    }
}

/// The extremes of a velocity over the sets of points sampled so far.
struct Extremes {
    peaks: [Peak; 2],
    divergence: f64,
    /// For each set, the largest speeds and the largest accelerations.
    samples: Vec<([f64; 2], [f64; 2])>,
}

fn magnitudes(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value.abs()).collect()
}

impl Extremes {
    fn add(&mut self, probe: &Probe, sample: &PointCloud) -> Result<(), Error> {
        let velocity = probe.finite(sample)?;
        let speeds = velocity.each_ref().map(|values| magnitudes(values));
        (0..2).for_each(|c| self.peaks[c].consider(sample, &speeds[c]));
        self.divergence = probe.divergence(sample).into_iter().fold(self.divergence, f64::max);
        let mut changes = [0.0; 2];
        if !probe.given.is_steady() {
            let interval = DIFFERENCE * probe.given.end_time;
            let [later, last] =
                [1.0, 2.0].map(|by| probe.given.at(sample.time + by * interval, &sample.x, &sample.y));
            // A switch shows in only one of the two intervals.
            let rate = |c: usize, n: usize| {
                (later[c][n] - velocity[c][n]).abs().min((last[c][n] - later[c][n]).abs()) / interval
            };
            changes = [0, 1].map(|c| (0..sample.x.len()).map(|n| rate(c, n)).fold(0.0, f64::max));
        }
        self.samples.push((speeds.map(|values| values.into_iter().fold(0.0, f64::max)), changes));
        Ok(())
    }

    fn speeds(&self, probe: &Probe, region: &Region) -> Result<[f64; 2], Error> {
        let climb = |c: usize| {
            region.climb(self.peaks[c], |at| magnitudes(&probe.given.at(at.time, &at.x, &at.y)[c]))
        };
        Some([0, 1].map(|c| climb(c).value))
            .filter(|speeds| speeds.iter().all(|speed| speed.is_finite()))
            .ok_or_else(|| Error::input(probe.key, "grows without bound somewhere in the domain"))
    }
}

struct Probe<'a> {
    given: &'a Given,
    mesh: &'a Mesh,
    key: &'a str,
    /// The smallest cell over the average one. A flow may vary on that smaller scale.
    fineness: f64,
}

impl Probe<'_> {
    fn place(&self, sample: &PointCloud, n: usize) -> String {
        describe_place(self.mesh.dimensions, [sample.x[n], sample.y[n], sample.time], !self.given.is_steady())
    }

    fn finite(&self, sample: &PointCloud) -> Result<[Vec<f64>; 2], Error> {
        let velocity = self.given.at(sample.time, &sample.x, &sample.y);
        for (c, values) in velocity.iter().enumerate() {
            if let Some(n) = values.iter().position(|value| !value.is_finite()) {
                let message = format!("is not finite at {}", self.place(sample, n));
                return Err(Error::input(format!("{}[{c}]", self.key), message));
            }
        }
        Ok(velocity)
    }

    /// The points with coordinate `c` mapped by `to`.
    fn moved(sample: &PointCloud, c: usize, to: impl Fn(f64) -> f64) -> PointCloud {
        let mut coordinates = [sample.x.clone(), sample.y.clone()];
        coordinates[c].iter_mut().for_each(|value| *value = to(*value));
        let [x, y] = coordinates;
        PointCloud { time: sample.time, x, y }
    }

    /// |∇·a| at each point. A nearby jump would spoil the finite difference, so a second point must confirm it.
    fn divergence(&self, sample: &PointCloud) -> Vec<f64> {
        let plain = self.central_divergence(sample);
        if plain.iter().all(|&value| value == 0.0) {
            return plain;
        }
        let shift = |sample: &PointCloud, c: usize, length: f64| {
            Self::moved(sample, c, |value| value + (5 + 4 * c) as f64 * DIFFERENCE * length)
        };
        let beside = shift(&shift(sample, 0, self.mesh.x.length()), 1, self.mesh.y.length());
        plain
            .into_iter()
            .zip(self.central_divergence(&beside))
            .map(|(one, other)| one.min(1.01 * other))
            .collect()
    }

    fn central_divergence(&self, sample: &PointCloud) -> Vec<f64> {
        let mut divergence = vec![0.0; sample.x.len()];
        for (c, axis) in self.mesh.axes().enumerate() {
            let step = DIFFERENCE * axis.length() * self.fineness;
            let [before, after] = [-step, step].map(|by| Self::moved(sample, c, |value| value + by));
            let [before, after] = [before, after].map(|at| self.given.at(at.time, &at.x, &at.y));
            (0..sample.x.len()).for_each(|n| divergence[n] += (after[c][n] - before[c][n]) / (2.0 * step));
        }
        divergence.iter().map(|value| if value.is_nan() { 0.0 } else { value.abs() }).collect()
    }

    fn check_periodic(
        &self,
        sample: &PointCloud,
        speed: f64,
        may_jump: impl Fn(bool) -> bool,
    ) -> Result<(), Error> {
        for (direction, axis) in self.mesh.axes().enumerate().filter(|(_, axis)| axis.is_periodic()) {
            let sides = [axis.low, axis.high].map(|side| Self::moved(sample, direction, |_| side));
            let (low, high) = (self.finite(&sides[0])?, self.finite(&sides[1])?);
            let components = (0..self.mesh.dimensions).filter(|&c| !may_jump(c == direction));
            let mut entries = components.flat_map(|c| (0..sample.x.len()).map(move |n| (c, n)));
            if let Some((c, n)) =
                entries.find(|&(c, n)| (low[c][n] - high[c][n]).abs() > TYPING_TOLERANCE * speed)
            {
                let name = ["x", "y"][direction];
                let message = format!(
                    "is not periodic in {name}: it is {:.4} at {}, but {:.4} at {}. \
                     Make it periodic, or set the boundary in {name} to \"open\"",
                    low[c][n],
                    self.place(&sides[0], n),
                    high[c][n],
                    self.place(&sides[1], n),
                );
                return Err(Error::input(format!("{}[{c}]", self.key), message));
            }
        }
        Ok(())
    }
}
