//! One Runge–Kutta stage of d(M u)/dt = L(u), row by row.

use eldg_mesh::element::mode_count;
use eldg_mesh::lanes::*;
use eldg_mesh::{Domain, Field, Grid, RowsMut, Table};

use super::quadrilateral::Bilinear;
use super::regular::RegularRow;
use super::shear::{Shear, ShearedRow};
use super::speeds::MovingMesh;
use super::{Upstream, flux, load_modes, mass, store_modes};
use crate::transport::path::Snapshot;
use crate::transport::runge_kutta::{Stage, stages};
use crate::transport::{Form, MAX_ADVECTED, Points, Region, Step};

pub(super) struct Task<'a> {
    pub(super) mesh: &'a Grid,
    /// One for each field.
    pub(super) regions: &'a [Region],
    pub(super) upstream: &'a Upstream,
    pub(super) step: &'a Step<'a>,
    pub(super) stage: &'a Stage,
    pub(super) shear: Option<&'a Shear>,
    pub(super) is_first: bool,
    pub(super) is_last: bool,
    /// The next stage has this time, and will use the same speeds.
    pub(super) keeps_speeds: bool,
    /// The previous stage had this time, and kept its speeds.
    pub(super) repeats_time: bool,
    /// The vertices do not move at all.
    pub(super) is_still: bool,
}

/// A band's part of one field.
pub(super) struct Part<'a> {
    /// The moments U at tⁿ.
    pub(super) start: &'a Field,
    /// The solution at this stage.
    pub(super) input: &'a Field,
    /// The Runge–Kutta sum, and the next stage's solution.
    pub(super) sum: RowsMut<'a>,
    pub(super) next: RowsMut<'a>,
}

type Parts<'a> = [Option<Part<'a>>];

const VERTICAL: usize = 2;

#[derive(Clone)]
pub(super) struct Band {
    points: Points,
    /// One entry for each row of the band where stages repeat a time; otherwise one, reused.
    speeds: Vec<RowSpeeds>,
    /// For each field. Rows 0 and 1 alternate as the bottom and the top sides, then the `VERTICAL` sides.
    fluxes: Vec<Table>,
    /// For each field and row, the mass that the stages so far took in through each side.
    pub(super) crossed: Vec<Vec<[f64; 4]>>,
}

#[derive(Clone)]
struct RowSpeeds {
    cells: Buffer,
    vertical: Buffer,
    bottom: Buffer,
}

impl Band {
    pub(super) fn new(mesh: &Grid, degree: usize, height: usize) -> Self {
        let (n, columns) = (degree + 1, mesh.x.distinct_lines().next_multiple_of(WIDEST));
        let repeats = stages(degree).windows(2).any(|pair| pair[0].time == pair[1].time);
        let row = |_| RowSpeeds {
            cells: Buffer::new(2 * n * n * columns),
            vertical: Buffer::new(n * columns),
            bottom: Buffer::new(n * columns),
        };
        Self {
            points: Points::new(n * n * columns),
            speeds: (0..if repeats { height + 1 } else { 1 }).map(row).collect(),
            fluxes: Vec::new(),
            crossed: vec![vec![[0.0; 4]; height]; MAX_ADVECTED],
        }
    }

    pub(super) fn make_room(&mut self, mesh: &Grid, degree: usize, fields: usize) {
        self.fluxes
            .resize_with(self.fluxes.len().max(fields), || Table::new(3, degree + 1, mesh.x.cells + 1));
    }

    /// Updates the band's rows of the Runge–Kutta sum, and fills those of the next stage's solution.
    pub(super) fn advance<const N: usize>(&mut self, task: &Task, parts: &mut Parts) {
        let rows = parts[0].as_ref().map_or(0..0, |part| part.next.rows.clone());
        for (index, j) in rows.enumerate() {
            if index == 0 {
                self.side_fluxes::<N>(task, parts, j, index, false);
            }
            self.side_fluxes::<N>(task, parts, j + 1, index + 1, false);
            self.side_fluxes::<N>(task, parts, j, index, true);
            let slot = task.slot(index);
            if task.needs_speeds(index) {
                let (points, speeds) = (&mut self.points, &mut self.speeds[slot].cells);
                let (vertices, drift) = (&task.upstream.vertices, task.snapshot().drift);
                match task.row(j) {
                    Speeds::Sheared(row) => with_lanes!(|simd| row.in_cells::<_, N>(simd, speeds)),
                    Speeds::Regular(row) => {
                        with_lanes!(|simd| row.in_cells::<_, N>(simd, vertices, drift, speeds))
                    }
                    Speeds::General(moving) => {
                        with_lanes!(|simd| moving.in_cells::<_, N>(simd, j, points, speeds))
                    }
                }
            }
            for (part, fluxes) in parts.iter_mut().flatten().zip(&self.fluxes) {
                with_lanes!(|simd| task.update::<_, N>(simd, j, &self.speeds[slot].cells, fluxes, part));
                task.mesh.x.close(&mut part.next.row_mut(j));
            }
            for (field, region) in task.regions[..parts.len()].iter().enumerate() {
                let (fluxes, sums) =
                    (self.boundary_fluxes(task.mesh, region, field, j), &mut self.crossed[field][index]);
                *sums = [0, 1, 2, 3].map(
                    |side| if task.is_first { 0.0 } else { sums[side] } + task.stage.weight * fluxes[side],
                );
            }
        }
    }

    /// The flux into a region through each of its sides, in row `j`.
    fn boundary_fluxes(
        &self,
        Domain { x, y, .. }: &Domain,
        [columns, rows]: &Region,
        field: usize,
        j: usize,
    ) -> [f64; 4] {
        let line = |row: usize| self.fluxes[field].row(row).line(0);
        let rightwards =
            |i: usize| if rows.contains(&j) && !x.is_periodic() { line(VERTICAL)[i] } else { 0.0 };
        let upwards = |j: usize, side: usize| {
            if j == side && !y.is_periodic() { line(j % 2)[columns.clone()].iter().sum() } else { 0.0 }
        };
        [
            rightwards(columns.start),
            -rightwards(columns.end),
            upwards(j, rows.start),
            -upwards(j + 1, rows.end),
        ]
    }

    /// The fluxes through the bottom, or the `vertical`, sides of row `j`, the band's row `index`.
    #[inline(never)]
    fn side_fluxes<const N: usize>(
        &mut self,
        task: &Task,
        parts: &Parts,
        j: usize,
        index: usize,
        vertical: bool,
    ) {
        let slot = task.slot(index);
        let speeds = if vertical { &mut self.speeds[slot].vertical } else { &mut self.speeds[slot].bottom };
        if task.needs_speeds(index) {
            let (points, vertices, drift) =
                (&mut self.points, &task.upstream.vertices, task.snapshot().drift);
            with_lanes!(|simd| match task.row(j) {
                Speeds::Sheared(row) if vertical => row.on_sides::<_, N, true>(simd, speeds),
                Speeds::Sheared(row) => row.on_sides::<_, N, false>(simd, speeds),
                Speeds::Regular(row) if vertical => row.on_sides::<_, N, true>(simd, vertices, drift, speeds),
                Speeds::Regular(row) => row.on_sides::<_, N, false>(simd, vertices, drift, speeds),
                Speeds::General(moving) => moving.on_sides::<_, N>(simd, j, vertical, points, speeds),
            });
        }
        let x = &task.mesh.x;
        for (Part { input, .. }, fluxes) in parts.iter().flatten().zip(&mut self.fluxes) {
            let row = input.continued_row(j as isize);
            if vertical {
                let (rows, count, mut fluxes) = ([row, row], x.distinct_lines(), fluxes.row_mut(VERTICAL));
                with_lanes!(|simd| flux::through_sides::<_, N, true>(simd, rows, count, speeds, &mut fluxes));
                fluxes.fill_margins(count, x.is_periodic());
            } else {
                let (rows, count) = ([input.continued_row(j as isize - 1), row], x.cells);
                let fluxes = &mut fluxes.row_mut(j % 2);
                with_lanes!(|simd| flux::through_sides::<_, N, false>(simd, rows, count, speeds, fluxes));
            }
        }
    }
}

impl Task<'_> {
    /// Row `j` of one field, given its fluxes and the speeds in its cells.
    #[inline(always)]
    fn update<S: Simd, const N: usize>(
        &self,
        simd: S,
        j: usize,
        speeds: &[f64],
        fluxes: &Table,
        part: &mut Part,
    ) {
        let stage = *self.stage;
        let (input, start) = (part.input.row(j), part.start.row(j));
        let (sum, next) = (&mut part.sum.row_mut(j), &mut part.next.row_mut(j));
        let (vertical, bottom, top) = (fluxes.row(VERTICAL), fluxes.row(j % 2), fluxes.row((j + 1) % 2));
        // The grid's own cells have the identity as their mass matrix.
        let next_is_regular = self.is_still || stage.next_time == 1.0;
        let next_sheared = self.sheared_row(j, stage.next_time);
        let next_snapshot = self.upstream.method.path().snapshot(stage.next_time);
        let speeds = speeds.chunks_exact(2 * N * N * width(simd));
        for (i, speeds) in (0..self.mesh.x.cells).step_by(width(simd)).zip(speeds) {
            // The next row of the input is in the cache already, since the top fluxes needed it.
            for (row, ahead) in [(input, 2), (start, 1), (sum.read(), 1), (next.read(), 1)] {
                row.at(i).with_lines(mode_count(N)).prefetch_above(ahead);
            }
            let sides = [vertical.at(i), vertical.at(i + 1), bottom.at(i), top.at(i)];
            let rate = flux::rate::<S, N>(simd, &load_modes::<S, N>(simd, input.at(i)), speeds, sides);
            let mut modes = load_modes::<S, N>(simd, start.at(i));
            let mut sums =
                if self.is_first { [[zero(simd); N]; N] } else { load_modes::<S, N>(simd, sum.read().at(i)) };
            for p in 0..N {
                for q in 0..N - p {
                    modes[p][q] += rate[p][q].mul_add(stage.of_rate, sums[p][q] * stage.of_sum);
                    sums[p][q] = rate[p][q].mul_add(stage.weight, sums[p][q]);
                }
            }
            if !self.is_last {
                store_modes::<S, N>(simd, sum, i, &sums);
            }
            match &next_sheared {
                _ if next_is_regular => {}
                Some(row) => mass::scale::<S, N>(row.inverse_area(simd, i), &mut modes),
                None => {
                    let cell = Bilinear::cell(simd, &self.upstream.vertices, next_snapshot, [i, j]);
                    mass::solve::<S, N>(simd, cell.determinant(), &mut modes);
                }
            }
            store_modes::<S, N>(simd, next, i, &modes);
        }
    }

    #[inline(always)]
    fn snapshot(&self) -> Snapshot {
        self.upstream.method.path().snapshot(self.stage.time)
    }

    /// Whether the speeds of the band's row `index` have yet to be computed.
    fn needs_speeds(&self, index: usize) -> bool {
        let is_like_the_last =
            index > 0 && self.shear.is_some_and(|shear| shear.has_rows_alike(1.0 - self.stage.time));
        !self.repeats_time && !is_like_the_last
    }

    /// Where the speeds of the band's row `index` go. Those that are not kept share one place, in the cache.
    fn slot(&self, index: usize) -> usize {
        if self.keeps_speeds || self.repeats_time { index } else { 0 }
    }

    /// Row `j` of a sheared step, when a fraction of it has passed.
    #[inline(always)]
    fn sheared_row(&self, j: usize, passed: f64) -> Option<ShearedRow<'_>> {
        Some(self.shear?.row(&self.upstream.vertices, j, 1.0 - passed))
    }

    #[inline(always)]
    fn row(&self, j: usize) -> Speeds<'_> {
        let Self { mesh, step, .. } = *self;
        let (vertices, passed) = (&self.upstream.vertices, self.stage.time);
        match (self.sheared_row(j, passed), step.velocity.form()) {
            (Some(row), _) => Speeds::Sheared(row),
            (None, Form::Plane(fields)) if passed == 1.0 || self.is_still => {
                let scale = [step.size / mesh.x.spacing(), step.size / mesh.y.spacing()];
                Speeds::Regular(RegularRow { fields, scale, cells: mesh.x.cells, j })
            }
            (None, _) => {
                Speeds::General(MovingMesh { mesh, vertices, snapshot: self.snapshot(), step, passed })
            }
        }
    }
}

/// The ways to find a row's speeds at a stage. They agree to rounding, and the first that applies is the quickest.
enum Speeds<'a> {
    Sheared(ShearedRow<'a>),
    Regular(RegularRow<'a>),
    General(MovingMesh<'a>),
}
