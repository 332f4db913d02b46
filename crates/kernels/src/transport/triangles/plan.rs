//! All the geometry of one step, which does not depend on the advected fields.

use eldg_mesh::lanes::with_degree;
use eldg_mesh::{Table, TriangleMesh, parallel};

use super::inflow::{Ghost, InflowPoint, OpenBoundary, ghosts};
use super::relative::{InwardFlux, min_area, rows, tabulate};
use super::remap::{Pieces, Swept, swept};
use super::trajectory::trajectories;
use crate::transport::{Method, Step, Tangled};

pub struct Plan {
    pub(super) rows: Vec<RowPlan>,
    /// Those of the rows' ghost points, or on a mesh at rest those of the inward fluxes.
    pub inflow_points: Vec<InflowPoint>,
    pub(super) inward_fluxes: Vec<InwardFlux>,
    pub(super) swept: Vec<Swept>,
    /// Nothing crosses the boundary.
    pub(super) is_closed: bool,
}

pub(super) struct RowPlan {
    /// `None` on a mesh at rest.
    pub(super) pieces: Option<Pieces>,
    pub(super) ghosts: Vec<Ghost>,
    /// The index of its first ghost point among the inflow points.
    pub(super) first_inflow_point: usize,
    pub(super) relative: Table,
}

impl Plan {
    pub(super) fn new(
        mesh: &TriangleMesh,
        degree: usize,
        method: Method,
        step: &Step,
        boundary: OpenBoundary,
    ) -> Result<Self, Tangled> {
        let (triangles, moves) = (&mesh.triangles, method != Method::Rkdg);
        let trajectories = trajectories(mesh, degree, method, step);
        method.check(min_area(triangles, &trajectories))?;
        let feet =
            |cell: usize| triangles.triangles[cell].map(|vertex| trajectories[vertex as usize].places[0]);
        let rows = parallel::map(&rows(mesh), |cells| {
            let upstream = cells.clone().map(feet);
            let open_edges = boundary.open_edges;
            let pieces = moves.then(|| {
                with_degree!(degree, |N| Pieces::new::<N, { 2 * N - 1 }>(triangles, open_edges, upstream))
            });
            let entering = pieces.iter().flat_map(|pieces| &pieces.entering);
            let entering = entering.map(|&column| (column, feet(cells.start + column)));
            let ghosts = ghosts(mesh, degree, step, boundary, entering);
            let inflow_edges = if moves { &[] } else { boundary.open_edges };
            (pieces, ghosts, tabulate(mesh, degree, step, &trajectories, inflow_edges, cells.clone()))
        });
        let edges: Vec<_> = (0..if moves { triangles.boundary_edges.len() } else { 0 }).collect();
        let sweep = |&edge: &usize| {
            let feet = triangles.boundary_vertices(edge).map(|vertex| trajectories[vertex].places[0]);
            swept(triangles, edge, feet)
        };
        let mut plan = Self {
            rows: Vec::new(),
            inflow_points: Vec::new(),
            inward_fluxes: Vec::new(),
            swept: parallel::map(&edges, sweep).concat(),
            is_closed: !boundary.open_edges.contains(&true),
        };
        for (pieces, (ghosts, inflow_points), (relative, inward_fluxes)) in rows {
            let first_inflow_point = plan.inflow_points.len();
            plan.rows.push(RowPlan { pieces, ghosts, first_inflow_point, relative });
            plan.inflow_points.extend(inflow_points);
            plan.inflow_points.extend(inward_fluxes.iter().map(|inward| inward.entry));
            plan.inward_fluxes.extend(inward_fluxes);
        }
        Ok(plan)
    }
}
