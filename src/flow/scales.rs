//! The scales of a velocity, and the checks that a given one must pass.

use super::Given;
use super::search::{Cloud, Peak, Region, describe};
use crate::Error;
use crate::mesh::Mesh;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Flow {
    /// The largest |a| and |b|.
    pub(crate) speeds: [f64; 2],
    /// How fast the velocity changes with time, as an angular frequency.
    pub(crate) frequency: f64,
    /// The largest |∇·a|; exactly zero for a divergence-free flow.
    pub(crate) divergence: f64,
}

/// The step of central differences, as a share of the domain or of the run.
pub(super) const DIFFERENCE: f64 = 2e-6;

impl Flow {
    pub(crate) const STILL: Self = Self { speeds: [0.0; 2], frequency: 0.0, divergence: 0.0 };

    /// Measures a velocity over the domain and the whole run. Errors name the scenario's `key`.
    pub(crate) fn measure(given: &Given, mesh: &Mesh, end_time: f64, key: &str) -> Result<Self, Error> {
        let region = Region::new(mesh, if given.is_steady() { 0.0 } else { end_time });
        let probe = Probe { given, mesh, key };
        probe.check_grid()?;
        let mut peaks = [Peak::NONE; 2];
        let (mut changes, mut divergence) = ([0.0; 2], 0.0_f64);
        let magnitudes = |values: &[f64]| values.iter().map(|value| value.abs()).collect::<Vec<_>>();
        for cloud in region.clouds() {
            let velocity = probe.finite(&cloud)?;
            (0..2).for_each(|c| peaks[c].consider(&cloud, &magnitudes(&velocity[c])));
            divergence =
                probe.divergence(&cloud).into_iter().fold(divergence, |most, value| most.max(value.abs()));
            if !given.is_steady() {
                let interval = DIFFERENCE * end_time;
                let later = given.at(cloud.time + interval, &cloud.x, &cloud.y);
                for c in 0..2 {
                    let rates =
                        later[c].iter().zip(&velocity[c]).map(|(later, now)| (later - now).abs() / interval);
                    changes[c] = rates.fold(changes[c], f64::max);
                }
            }
        }
        let speeds = [0, 1]
            .map(|c| region.climb(peaks[c], |at| magnitudes(&given.at(at.time, &at.x, &at.y)[c])).value);
        if !speeds.iter().all(|speed| speed.is_finite()) {
            return Err(Error::input(key, "grows without bound somewhere in the domain"));
        }
        region.clouds().try_for_each(|cloud| probe.check_periodic(&cloud, speeds[0].max(speeds[1])))?;
        let crossings = |[a, b]: [f64; 2]| a / mesh.x.length() + b / mesh.y.length();
        Ok(Self {
            speeds,
            frequency: if crossings(speeds) > 0.0 { crossings(changes) / crossings(speeds) } else { 0.0 },
            // Below this, what the differences show is their own error.
            divergence: if divergence > 1e-6 * crossings(speeds) { divergence } else { 0.0 },
        })
    }
}

struct Probe<'a> {
    given: &'a Given,
    mesh: &'a Mesh,
    key: &'a str,
}

impl Probe<'_> {
    fn place(&self, cloud: &Cloud, n: usize) -> String {
        let mut place = describe(&['x', 'y'][..self.mesh.dimensions], &[cloud.x[n], cloud.y[n]]);
        if !self.given.is_steady() {
            place += &format!(", {}", describe(&['t'], &[cloud.time]));
        }
        place
    }

    fn finite(&self, cloud: &Cloud) -> Result<[Vec<f64>; 2], Error> {
        let velocity = self.given.at(cloud.time, &cloud.x, &cloud.y);
        for (c, values) in velocity.iter().enumerate() {
            if let Some(n) = values.iter().position(|value| !value.is_finite()) {
                let message = format!("is not finite at {}", self.place(cloud, n));
                return Err(Error::input(format!("{}[{c}]", self.key), message));
            }
        }
        Ok(velocity)
    }

    /// A form such as 0/0 fails at single points, which only matter if the solver meets them:
    /// vertices, and the middles of sides and cells.
    fn check_grid(&self) -> Result<(), Error> {
        let Mesh { x, y, edges, dimensions } = self.mesh;
        let halves = (0..=2 * x.cells).map(|n| x.position((edges[n / 2] + edges[n.div_ceil(2)]) / 2.0));
        let mut line = Cloud { time: 0.0, x: halves.collect(), y: vec![0.0; 2 * x.cells + 1] };
        (0..=if *dimensions == 2 { 2 * y.cells } else { 0 }).try_for_each(|n| {
            line.y.fill(y.position(n as f64 / 2.0));
            self.finite(&line).map(drop)
        })
    }

    /// The cloud with coordinate `c` replaced.
    fn moved(cloud: &Cloud, c: usize, to: impl Fn(f64) -> f64) -> Cloud {
        let mut coordinates = [cloud.x.clone(), cloud.y.clone()];
        coordinates[c].iter_mut().for_each(|value| *value = to(*value));
        let [x, y] = coordinates;
        Cloud { time: cloud.time, x, y }
    }

    fn divergence(&self, cloud: &Cloud) -> Vec<f64> {
        let mut divergence = vec![0.0; cloud.x.len()];
        for (c, axis) in self.mesh.axes().enumerate() {
            let step = DIFFERENCE * axis.length();
            let [before, after] = [-step, step].map(|by| Self::moved(cloud, c, |value| value + by));
            let [before, after] = [before, after].map(|at| self.given.at(at.time, &at.x, &at.y));
            (0..cloud.x.len()).for_each(|n| divergence[n] += (after[c][n] - before[c][n]) / (2.0 * step));
        }
        divergence
    }

    fn check_periodic(&self, cloud: &Cloud, speed: f64) -> Result<(), Error> {
        // Loose enough to pass a domain typed as [0, 6.2832].
        const TOLERANCE: f64 = 1e-4;
        for (direction, axis) in self.mesh.axes().enumerate().filter(|(_, axis)| axis.is_periodic()) {
            let sides = [axis.low, axis.high].map(|side| Self::moved(cloud, direction, |_| side));
            let (low, high) = (self.finite(&sides[0])?, self.finite(&sides[1])?);
            let mut entries = (0..self.mesh.dimensions).flat_map(|c| (0..cloud.x.len()).map(move |n| (c, n)));
            if let Some((c, n)) = entries.find(|&(c, n)| (low[c][n] - high[c][n]).abs() > TOLERANCE * speed) {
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
