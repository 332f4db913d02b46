//! Advects one field by a plan: the remap, then upwind DG for the relative velocity.
//!
//! Each cell finds only the flux that leaves it, and then takes in what its neighbours found. That keeps the mass
//! even where the two sides of an edge disagree about the velocity.

use eldg_mesh::element::mode_count;
use eldg_mesh::element::triangle::{Modal, modes_at, slopes_at};
use eldg_mesh::lanes::*;
use eldg_mesh::triangulation::Across;
use eldg_mesh::{Field, Row, RowMut, SideAmounts, Table, TriangleMesh, parallel};

use super::monomials::monomials;
use super::plan::{Plan, RowPlan};
use super::relative::Lines;
use super::remap::Swept;
use crate::transport::runge_kutta::Stage;
use crate::transport::stages;

const MAX_MODES: usize = 10;

#[derive(Clone)]
pub(super) struct Work {
    /// For each mode in turn: the moments at the start, the running sum of the rates, and the present rate.
    moments: Table,
    /// What leaves at each point of each edge, as `[row][edge][point][column]`: in the last stage, and in this one. The
    /// rows after the mesh's hold what enters through each boundary edge.
    outflows: [Vec<f64>; 2],
    element: Element,
}

#[derive(Clone)]
struct Element {
    columns: usize,
    /// For each cell and edge, where the first point of the outflow across that edge is.
    across: Vec<[u32; 3]>,
    /// The modes at the points inside and then at those on the edges, and their slopes at the former.
    values: Vec<Modal>,
    slopes: Vec<[[f64; 2]; eldg_mesh::element::triangle::MAX_MODES]>,
}

impl Work {
    pub(super) fn new(mesh: &TriangleMesh, degree: usize) -> Self {
        let (triangles, lines, columns) = (&mesh.triangles, Lines::new(degree), mesh.layout.columns);
        let (cells, boundary_edges) = (columns * mesh.layout.rows, triangles.boundary_edges.len());
        let place = |cell: usize, edge: usize| outflow_place(mesh, lines, cell, edge) as u32;
        let of_edge = |across: Across| match across {
            Across::Cell { cell, edge } => place(cell as usize, usize::from(edge)),
            Across::Boundary(boundary_edge) => place(cells + boundary_edge as usize, 0),
        };
        let mut across: Vec<_> = triangles.across.iter().map(|edges| edges.map(of_edge)).collect();
        across.resize(cells, [place(cells + boundary_edges, 0); 3]);
        let places: Vec<_> = lines.points().into_iter().map(|[xi, eta, _]| [xi, eta]).collect();
        let outflows = vec![0.0; (cells + boundary_edges + 1).next_multiple_of(columns) * 3 * lines.along];
        Self {
            moments: Table::new(mesh.layout.rows, 3 * mode_count(degree + 1), columns),
            outflows: [outflows.clone(), outflows],
            element: Element {
                columns,
                across,
                values: places.iter().map(|&place| modes_at(degree, place)).collect(),
                slopes: places[..lines.inside].iter().map(|&place| slopes_at(degree, place)).collect(),
            },
        }
    }

    /// `entering` has a value for each of the plan's inflow points. Gives the mass that came into the triangles.
    pub(super) fn advance(
        &mut self,
        mesh: &TriangleMesh,
        plan: &Plan,
        entering: &[f64],
        from: &Field,
        to: &mut Field,
    ) -> SideAmounts {
        let (degree, modes, lines) = (from.degree, from.modes.len(), Lines::new(from.degree));
        let height = parallel::band_height(mesh.layout.rows, mesh.layout.columns);
        let row_length = 3 * lines.along * mesh.layout.columns;
        let monomials = if plan.rows[0].pieces.is_some() { monomials(from) } else { Vec::new() };
        let in_swept = |Swept { side, cell, integrals }: &Swept| {
            let pairs = monomials[cell * modes..][..modes].iter().zip(integrals);
            (*side, pairs.map(|(term, integral)| term * integral).sum())
        };
        let (mut crossed, mut outside) = (
            plan.swept.iter().map(in_swept).collect::<SideAmounts>(),
            vec![SideAmounts::ZERO; mesh.layout.rows],
        );
        for pass in 0..=degree + 1 {
            let Self { moments, outflows: [last, next], element } = self;
            let task = Task { element, pass, last, monomials: &monomials, entering, from };
            let storage = moments.bands(mesh.layout.rows, height).zip(to.bands(height));
            let results = next.chunks_mut(height * row_length).zip(outside.chunks_mut(height));
            parallel::for_each(storage.zip(results), |((moments, to), (next, outside))| {
                let results = next.chunks_mut(row_length).zip(outside);
                for (((j, mut moments), (_, mut to)), (next, outside)) in moments.zip(to).zip(results) {
                    with_degree!(degree, |N| with_lanes!(|simd| {
                        task.of_row::<_, N>(simd, j, &plan.rows[j], [&mut moments, &mut to], next, outside)
                    }));
                }
            });
            if let Some(stage) = stages(degree).get(pass) {
                crossed.add(stage.weight, &through_boundary(mesh, lines, plan, entering, stage.time, next));
            }
            std::mem::swap(last, next);
        }
        outside.iter().for_each(|of_row| crossed.add(1.0, of_row));
        crossed
    }
}

/// Where the first point of a cell's edge is among the outflows. The others follow, a row's length apart.
fn outflow_place(mesh: &TriangleMesh, lines: Lines, cell: usize, edge: usize) -> usize {
    (cell / mesh.layout.columns * 3 + edge) * lines.along * mesh.layout.columns + cell % mesh.layout.columns
}

/// Fills in what enters through the boundary in a stage, and gives the net inflow.
fn through_boundary(
    mesh: &TriangleMesh,
    lines: Lines,
    plan: &Plan,
    entering: &[f64],
    passed: f64,
    outflows: &mut [f64],
) -> SideAmounts {
    let (cells, mut net) = (mesh.layout.columns * mesh.layout.rows, SideAmounts::ZERO);
    outflows[outflow_place(mesh, lines, cells, 0)..].fill(0.0);
    for (inward, value) in
        plan.inward_fluxes.iter().zip(entering).filter(|(inward, _)| inward.entry.passed == passed)
    {
        // As a neighbour's, the points run the other way.
        let place = outflow_place(mesh, lines, cells + inward.entry.boundary_edge, 0)
            + (lines.along - 1 - inward.point) * mesh.layout.columns;
        outflows[place] = inward.flux * value;
        net[mesh.triangles.side_of[inward.entry.boundary_edge]] += inward.flux * value;
    }
    for (edge, &side) in mesh.triangles.boundary_edges.iter().zip(&mesh.triangles.side_of) {
        let first = outflow_place(mesh, lines, edge.cell as usize, usize::from(edge.edge));
        net[side] -= (0..lines.along).map(|point| outflows[first + point * mesh.layout.columns]).sum::<f64>();
    }
    net
}

/// One pass over the rows, which ends the stage before it and begins its own.
struct Task<'a> {
    element: &'a Element,
    pass: usize,
    /// The outflows of the stage before.
    last: &'a [f64],
    monomials: &'a [f64],
    entering: &'a [f64],
    from: &'a Field,
}

impl Task<'_> {
    /// Adds to `outside` the mass that the remap took from beyond each side.
    #[inline(always)]
    fn of_row<S: Simd, const N: usize>(
        &self,
        simd: S,
        j: usize,
        plan: &RowPlan,
        [moments, to]: [&mut RowMut; 2],
        outflows: &mut [f64],
        outside: &mut SideAmounts,
    ) {
        let (lines, relative, columns) = (Lines::new(N - 1), plan.relative.row(0), self.element.columns);
        if self.pass == 0 {
            self.remap::<N>(plan, moments, outside);
        }
        for i in (0..columns).step_by(width(simd)) {
            let mut u = [zero(simd); MAX_MODES];
            let inverse_area = relative.at(i).load(simd, lines.inverse_area(self.pass));
            if self.pass > 0 {
                u = self.end_stage::<S, N>(simd, &stages(N - 1)[self.pass - 1], j * columns + i, moments);
                unrolled!(m in 0..mode_count(N), { u[m] *= inverse_area });
            } else if plan.pieces.is_some() {
                unrolled!(m in 0..mode_count(N), { u[m] = moments.read().at(i).load(simd, m) * inverse_area });
            } else {
                let area = inverse_area.simd_gt(0.0).select(splat(simd, 1.0) / inverse_area, zero(simd));
                unrolled!(m in 0..mode_count(N), {
                    u[m] = self.from.row(j).at(i).load(simd, m);
                    moments.store(simd, m, i, u[m] * area);
                });
            }
            match stages(N - 1).get(self.pass) {
                Some(stage) => self.begin_stage::<S, N>(
                    simd,
                    (relative, lines.first(stage.time)),
                    i,
                    &u,
                    moments,
                    outflows,
                ),
                None => {
                    unrolled!(m in 0..mode_count(N), { to.store(simd, m, i, u[m]) });
                }
            }
        }
    }

    #[inline(always)]
    fn remap<const N: usize>(&self, plan: &RowPlan, moments: &mut RowMut, outside: &mut SideAmounts) {
        (0..2 * mode_count(N)).for_each(|line| moments.line(line).fill(0.0));
        let Some(pieces) = &plan.pieces else { return };
        pieces.apply::<N>(self.monomials, moments, outside);
        for (ghost, value) in plan.ghosts.iter().zip(&self.entering[plan.first_inflow_point..]) {
            (0..mode_count(N)).for_each(|m| moments.line(m)[ghost.column] += value * ghost.moments[m]);
            outside[ghost.side] += value * ghost.moments[0];
        }
    }

    /// Stores the outflows, and the rate without the inflows.
    #[inline(always)]
    fn begin_stage<S: Simd, const N: usize>(
        &self,
        simd: S,
        (relative, first): (Row, usize),
        i: usize,
        u: &[Lanes<S>; MAX_MODES],
        moments: &mut RowMut,
        outflows: &mut [f64],
    ) {
        let (lines, Element { columns, values, slopes, .. }) = (Lines::new(N - 1), self.element);
        let (mut rate, relative) = ([zero(simd); MAX_MODES], relative.at(i));
        for (point, modes) in values.iter().enumerate() {
            let mut value = u[0];
            unrolled!(m in 0..mode_count(N), {
                if m > 0 {
                    value = u[m].mul_add(modes[m], value);
                }
            });
            if let Some(slopes) = slopes.get(point) {
                let by_xi = value * relative.load(simd, first + 2 * point);
                let by_eta = value * relative.load(simd, first + 2 * point + 1);
                unrolled!(m in 0..mode_count(N), {
                    if m > 0 {
                        rate[m] = by_xi.mul_add(slopes[m][0], by_eta.mul_add(slopes[m][1], rate[m]));
                    }
                });
            } else {
                let outflow = value * relative.load(simd, first + lines.inside + point);
                store(simd, &mut outflows[(point - lines.inside) * columns + i..], 0, outflow);
                unrolled!(m in 0..mode_count(N), { rate[m] = (-outflow).mul_add(modes[m], rate[m]) });
            }
        }
        unrolled!(m in 0..mode_count(N), { moments.store(simd, 2 * mode_count(N) + m, i, rate[m]) });
    }

    /// Adds what flows in to the rate, and gives the moments after the stage, for the cells from `first` on.
    #[inline(always)]
    fn end_stage<S: Simd, const N: usize>(
        &self,
        simd: S,
        stage: &Stage,
        first: usize,
        moments: &mut RowMut,
    ) -> [Lanes<S>; MAX_MODES] {
        let (modes, Element { columns, across, values, .. }) = (mode_count(N), self.element);
        let (i, across, mut rate) =
            (first % columns, &across[first..][..width(simd)], [zero(simd); MAX_MODES]);
        unrolled!(m in 0..mode_count(N), { rate[m] = moments.read().at(i).load(simd, 2 * modes + m) });
        for (n, at_point) in values[Lines::new(N - 1).inside..].iter().enumerate() {
            let (edge, offset, mut inflow) = (n / N, (N - 1 - n % N) * columns, zero(simd));
            for (lane, across) in across.iter().enumerate() {
                inflow[lane] = self.last[across[edge] as usize + offset];
            }
            unrolled!(m in 0..mode_count(N), { rate[m] = inflow.mul_add(at_point[m], rate[m]) });
        }
        unrolled!(m in 0..mode_count(N), {
            let (start, sum) = (moments.read().at(i).load(simd, m), moments.read().at(i).load(simd, modes + m));
            moments.store(simd, modes + m, i, rate[m].mul_add(stage.weight, sum));
            rate[m] = rate[m].mul_add(stage.of_rate, sum.mul_add(stage.of_sum, start));
        });
        rate
    }
}
