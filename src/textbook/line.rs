//! One step along one line of cells, as every scheme sees it. Lengths are in cells, and times in steps.

/// How the solution moves. Face n is the low end of cell n.
pub(crate) enum Flux<'a> {
    /// Gives the velocity at each face, at a time.
    Linear(&'a dyn Fn(f64) -> Vec<f64>),
    /// f(u), and the values of u at which f′ is zero.
    Nonlinear(&'a dyn Fn(f64) -> f64, &'a [f64]),
}

#[derive(Clone, Copy)]
pub(crate) enum Outside<'a> {
    Wall,
    /// The last cell's mean goes on.
    Continued,
    /// What enters at a time, if anything does.
    Value(&'a dyn Fn(f64) -> f64),
}

pub(crate) struct Line<'a> {
    pub(crate) flux: Flux<'a>,
    /// The low and the high end. `None` on a periodic line.
    pub(crate) ends: Option<[Outside<'a>; 2]>,
}

/// The flux at each face, at one time.
pub(super) struct Faces<'a> {
    flux: &'a Flux<'a>,
    /// Empty for a nonlinear flux.
    pub(super) velocities: Vec<f64>,
}

impl Faces<'_> {
    /// The flux of the state `u`.
    pub(super) fn flux(&self, face: usize, u: f64) -> f64 {
        match self.flux {
            Flux::Linear(_) => self.velocities[face] * u,
            Flux::Nonlinear(flux, _) => flux(u),
        }
    }

    /// Godunov's flux between two states, which for a linear flux is the upwind one.
    pub(super) fn godunov(&self, face: usize, left: f64, right: f64) -> f64 {
        let sonic = match self.flux {
            Flux::Linear(_) => &[][..],
            Flux::Nonlinear(_, sonic) => sonic,
        };
        let between = sonic.iter().copied().filter(|&u| (left < u) != (right < u));
        let pick = if left < right { f64::min } else { f64::max };
        between.chain([right]).map(|u| self.flux(face, u)).fold(self.flux(face, left), pick)
    }
}

impl Line<'_> {
    pub(super) fn faces(&self, time: f64) -> Faces<'_> {
        let velocities = match self.flux {
            Flux::Linear(velocities) => velocities(time),
            Flux::Nonlinear(..) => Vec::new(),
        };
        Faces { flux: &self.flux, velocities }
    }

    /// The means at a time, with `depth` ghost cells at each end.
    pub(super) fn padded(&self, means: &[f64], faces: &Faces, time: f64, depth: usize) -> Vec<f64> {
        /// Where the flow is slow, a ghost cell looks no further ahead than this many steps for each cell of its distance.
        const LONGEST_CROSSING: f64 = 20.0;
        let count = means.len();
        let ghost = |end: usize, distance: usize| {
            let Some(ends) = self.ends else {
                return means[[count - 1 - distance % count, distance % count][end]];
            };
            let (inside, face) = (means[end * (count - 1)], end * count);
            let Outside::Value(value) = ends[end] else { return inside };
            if let Some(velocity) = faces.velocities.get(face) {
                // A ghost cell holds what is about to enter.
                let inward = [*velocity, -velocity][end];
                let wait = (distance as f64 + 0.5) * inward.recip().min(LONGEST_CROSSING);
                return if inward > 0.0 { value(time + wait) } else { inside };
            }
            let outside = value(time);
            let [left, right] = [[outside, inside], [inside, outside]][end];
            if faces.godunov(face, left, right) == faces.flux(face, inside) { inside } else { outside }
        };
        let low = (0..depth).rev().map(|distance| ghost(0, distance));
        low.chain(means.iter().copied()).chain((0..depth).map(|distance| ghost(1, distance))).collect()
    }

    /// Moves the mass that has `passed` each face, and gives what came in.
    pub(super) fn exchange(&self, mut passed: Vec<f64>, means: &mut [f64]) -> f64 {
        let count = means.len();
        match self.ends {
            None => passed[count] = passed[0],
            Some(ends) => (0..2)
                .filter(|&end| matches!(ends[end], Outside::Wall))
                .for_each(|end| passed[end * count] = 0.0),
        }
        means.iter_mut().zip(passed.windows(2)).for_each(|(mean, faces)| *mean += faces[0] - faces[1]);
        passed[0] - passed[count]
    }

    /// The face that stands for one which may be beyond an end.
    pub(super) fn nearest_face(&self, face: isize, cells: usize) -> usize {
        let cells = cells as isize;
        (if self.ends.is_none() { face.rem_euclid(cells) } else { face.clamp(0, cells) }) as usize
    }
}
