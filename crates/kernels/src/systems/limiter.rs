//! The limiters of a system's DG solution.
//!
//! Krivodonova's moment limiter (2007) goes from the highest mode down. It holds each, by minmod, to the neighbours'
//! differences of the mode below, and stops at the first that it leaves alone. Zhang and Shu's scaling towards the mean
//! then keeps the solution admissible.

use eldg_mesh::element::right_value;
use eldg_mesh::lanes::*;
use eldg_mesh::{Column, Row, RowMut};

use super::batch::Batch;
use super::characteristic::{Characteristic, Eigenvectors, minmod};
use super::element::{Cells, Element};
use super::problem::Problem;
use super::storage::Storage;

/// Which limiters follow each stage.
#[derive(Clone, Copy)]
pub struct Limits {
    pub oscillations: bool,
    pub admissibility: bool,
}

/// The storage for limiting a row.
#[derive(Clone)]
pub(super) struct Limiter {
    /// For each direction and each degree along the other, the modes in the order of their degree along it.
    chains: [Vec<Vec<usize>>; 2],
    means: Batch,
    vectors: Eigenvectors,
    /// One for each Bernstein coefficient.
    points: Vec<Batch>,
    fractions: Vec<f64>,
}

impl Limiter {
    pub(super) fn new(problem: &Problem, element: &Element) -> Self {
        let (count, length, modes) = (problem.count(), problem.padded(), &element.modes);
        let chains = [0, 1].map(|axis: usize| {
            let chain =
                |other: usize| (0..modes.len()).filter(|&m| modes[m][1 - axis] == other).collect::<Vec<_>>();
            (0..).map(chain).take_while(|chain| chain.len() > 1).collect()
        });
        Self {
            chains,
            means: Batch::of_states(count, length),
            vectors: Eigenvectors::new(count, length),
            points: vec![Batch::of_states(count, length); element.bernstein.points()],
            fractions: vec![0.0; length],
        }
    }

    /// Writes row `j` of the `solution`, limited, to `row`.
    pub(super) fn limit(
        &mut self,
        limits: Limits,
        problem: &Problem,
        element: &Element,
        solution: &Storage,
        j: usize,
        row: &mut RowMut,
    ) {
        row.copy_from(solution.table.row(j));
        solution.means(problem, j, &mut self.means);
        if limits.oscillations {
            self.limit_moments(problem, element, solution, j, row);
        }
        if limits.admissibility {
            self.keep_admissible(problem, element, j, row);
        }
    }

    fn limit_moments(
        &mut self,
        problem: &Problem,
        element: &Element,
        solution: &Storage,
        j: usize,
        row: &mut RowMut,
    ) {
        for axis in 0..problem.grid.dimensions {
            let has_waves = problem.equations.eigenvectors(axis, &self.means, &mut self.vectors);
            let together = if has_waves { problem.count() } else { 1 };
            for first in (0..problem.count()).step_by(together) {
                let pass = Pass {
                    limiter: self,
                    axis,
                    own: solution.table.row(j),
                    neighbours: solution.neighbours(problem, j, axis),
                    modes: element.modes.len(),
                    first,
                    bed: problem.bed.as_ref().map(|_| problem.count()),
                };
                with_lanes!(|simd| with_degree!(together - 1, |N| pass.run::<_, N>(simd, row.reborrow())));
            }
        }
    }

    /// Scales the higher modes of `row`.
    fn keep_admissible(&mut self, problem: &Problem, element: &Element, j: usize, row: &mut RowMut) {
        let (count, modes) = (self.means.length, element.modes.len());
        for field in 0..problem.count() {
            element.bernstein.evaluate_apart(row.read(), Cells { field, first: 0, count }, &mut self.points);
        }
        problem.equations.limit_fractions(&self.means, &self.points, &mut self.fractions);
        problem.bed.iter().for_each(|bed| bed.flatten_shore(j, self.means.line(0), &mut self.fractions));
        with_lanes!(|simd| for i in self.means.read().vectors(simd) {
            let fraction = load(simd, &self.fractions[i..], 0);
            if fraction.simd_lt(1.0).any_true() {
                for line in (0..problem.count() * modes).filter(|line| line % modes > 0) {
                    row.store(simd, line, i, row.read().at(i).load(simd, line) * fraction);
                }
            }
        })
    }
}

/// The moment limiter along one direction, for the fields from `first` on.
#[derive(Clone, Copy)]
struct Pass<'a> {
    limiter: &'a Limiter,
    axis: usize,
    own: Row<'a>,
    neighbours: [(Row<'a>, isize); 2],
    modes: usize,
    first: usize,
    /// The place of the bed among the fields. The limiter then acts on the surface, and not on the depth.
    bed: Option<usize>,
}

impl Pass<'_> {
    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, simd: S, mut row: RowMut) {
        let [(before, back), (after, ahead)] = self.neighbours;
        for i in self.limiter.means.read().vectors(simd) {
            let cells =
                [before.at_signed(i as isize + back), self.own.at(i), after.at_signed(i as isize + ahead)];
            let basis = self.limiter.vectors.at::<S, N>(simd, i);
            for (other, chain) in self.limiter.chains[self.axis].iter().enumerate() {
                let mut is_active = [splat(simd, 0.0).simd_eq(0.0); N];
                for degree in (1..chain.len()).rev() {
                    let (mode, below) = (chain[degree], chain[degree - 1]);
                    let own = self.load::<S, N>(simd, cells[1], mode);
                    let mut changes = self.bounds(simd, basis, cells, below);
                    let (waves, scale) =
                        (basis.waves(simd, own), right_value(degree - 1) / right_value(degree));
                    for n in 0..N {
                        let change = minmod(simd, waves[n], changes[n] * scale) - waves[n];
                        is_active[n] &= change.abs().simd_gt(0.0);
                        changes[n] = is_active[n].select(change, zero(simd));
                    }
                    let changes = basis.conserved(simd, changes);
                    for n in 0..N {
                        let line = (self.first + n) * self.modes + mode;
                        let (unlimited, mut change) = (cells[1].load(simd, line), changes[n]);
                        if self.axis == 1 && other > 0 {
                            // Both directions limit this mode, and the smaller result counts.
                            let along_x = row.read().at(i).load(simd, line) - unlimited;
                            change = minmod(simd, own[n] + change, own[n] + along_x) - own[n];
                        }
                        row.store(simd, line, i, unlimited + change);
                    }
                }
            }
        }
    }

    /// For each wave, the minmod of a mode's differences to the two neighbours.
    #[inline(always)]
    fn bounds<S: Simd, const N: usize>(
        &self,
        simd: S,
        basis: Characteristic<N>,
        cells: [Column; 3],
        mode: usize,
    ) -> [Lanes<S>; N] {
        let own = self.load::<S, N>(simd, cells[1], mode);
        let (mut back, mut ahead) =
            (self.load::<S, N>(simd, cells[0], mode), self.load::<S, N>(simd, cells[2], mode));
        for n in 0..N {
            (back[n], ahead[n]) = (own[n] - back[n], ahead[n] - own[n]);
        }
        let (mut bounds, ahead) = (basis.waves(simd, back), basis.waves(simd, ahead));
        for n in 0..N {
            bounds[n] = minmod(simd, bounds[n], ahead[n]);
        }
        bounds
    }

    #[inline(always)]
    fn load<S: Simd, const N: usize>(&self, simd: S, cells: Column, mode: usize) -> [Lanes<S>; N] {
        let mut values = [zero(simd); N];
        for n in 0..N {
            values[n] = cells.load(simd, (self.first + n) * self.modes + mode);
        }
        if let Some(bed) = self.bed {
            values[0] += cells.load(simd, bed * self.modes + mode);
        }
        values
    }
}
