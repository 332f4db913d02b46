//! One step along one line of cells, as every scheme sees it. Lengths are in cells, and times in steps.

use super::faces::{Faces, Flux, godunov};

#[derive(Clone, Copy)]
pub enum Outside<'a> {
    Wall,
    /// The last cell's mean is extrapolated as a constant.
    Continued,
    /// What enters at a time, if anything does.
    Value(&'a dyn Fn(f64) -> f64),
}

pub struct Line<'a> {
    pub flux: Flux<'a>,
    /// The low and the high end. `None` on a periodic line.
    pub ends: Option<[Outside<'a>; 2]>,
}

/// The arrays of a step, kept from line to line so that stepping does not allocate.
#[derive(Clone, Default)]
pub struct Work {
    /// At each face, with one more face beyond each end. All zero for a nonlinear flux.
    pub(super) velocities: Vec<f64>,
    /// The means, with ghost cells at each end.
    pub(super) padded: Vec<f64>,
    pub(super) faces: Faces,
    /// The mass that passes each face, which is what a scheme finds.
    pub(super) passed: Vec<f64>,
    /// For a scheme's own use.
    pub(super) spare: [Vec<f64>; 3],
}

impl Line<'_> {
    pub(super) fn is_linear(&self) -> bool {
        matches!(self.flux, Flux::Linear(_))
    }

    /// Sets `Work::velocities` for a line of `count` cells.
    pub(super) fn find_velocities(&self, time: f64, count: usize, velocities: &mut Vec<f64>) {
        velocities.resize(count + 3, 0.0);
        let Flux::Linear(write) = self.flux else { return };
        write(time, &mut velocities[1..=count + 1]);
        let [low, high] = if self.ends.is_none() { [count, 2] } else { [1, count + 1] };
        (velocities[0], velocities[count + 2]) = (velocities[low], velocities[high]);
    }

    /// Sets `padded` to the means at a time, with `depth` ghost cells at each end.
    pub(super) fn pad(
        &self,
        means: &[f64],
        velocities: &[f64],
        time: f64,
        depth: usize,
        padded: &mut Vec<f64>,
    ) {
        /// Bounds how far ahead a ghost cell looks in a slow flow, in steps for each cell of its distance.
        const MAX_CROSSING_TIME: f64 = 20.0;
        let count = means.len();
        let ghost = |end: usize, distance: usize| {
            let Some(ends) = self.ends else {
                return means[[count - 1 - distance % count, distance % count][end]];
            };
            let inside = means[end * (count - 1)];
            let Outside::Value(value) = ends[end] else { return inside };
            let Flux::Nonlinear(values, extrema) = self.flux else {
                // A ghost cell holds what is about to enter.
                let inward = [velocities[1], -velocities[count + 1]][end];
                let wait = (distance as f64 + 0.5) * inward.recip().min(MAX_CROSSING_TIME);
                return if inward > 0.0 { value(time + wait) } else { inside };
            };
            let (outside, mut fluxes) = (value(time), [0.0; 2]);
            let states = [[outside, inside], [inside, outside]][end];
            values(&states, &mut fluxes);
            let through = godunov([states[0], fluxes[0]], [states[1], fluxes[1]], extrema);
            if through == fluxes[1 - end] { inside } else { outside }
        };
        padded.clear();
        padded.extend((0..depth).rev().map(|distance| ghost(0, distance)));
        padded.extend_from_slice(means);
        padded.extend((0..depth).map(|distance| ghost(1, distance)));
    }

    /// Moves the mass that has `passed` each face, and gives what came in at each end.
    pub(super) fn exchange(&self, passed: &mut [f64], means: &mut [f64]) -> [f64; 2] {
        let count = means.len();
        match self.ends {
            None => passed[count] = passed[0],
            Some(ends) => (0..2)
                .filter(|&end| matches!(ends[end], Outside::Wall))
                .for_each(|end| passed[end * count] = 0.0),
        }
        means.iter_mut().zip(passed.windows(2)).for_each(|(mean, faces)| *mean += faces[0] - faces[1]);
        if self.ends.is_some() { [passed[0], -passed[count]] } else { [0.0; 2] }
    }
}
