//! What is shown of the next step.

use eldg_mesh::triangulation::Point;
use serde::Serialize;

use super::inflow;
use super::paths::Arrow;

#[derive(Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct StepView {
    pub(crate) step_size: f64,
    pub(crate) cfl: f64,
    /// A step of this size would be cut.
    pub(crate) tangled: bool,
    pub(crate) vertices_x: Vec<f64>,
    pub(crate) vertices_y: Vec<f64>,
    /// One for each vertex, with x running fastest, and not wrapped into the domain.
    pub(crate) feet_x: Vec<f64>,
    pub(crate) feet_y: Vec<f64>,
    /// On triangles, where the vertices are a list and not a grid: the two that each edge joins.
    pub(crate) edges: Vec<[usize; 2]>,
    /// In 1D, each vertex's true x at 17 equally spaced times, from the end of the step back to its start.
    pub(crate) characteristics: Vec<Vec<f64>>,
    /// The same for the vertices themselves.
    pub(crate) sides: Vec<Vec<f64>>,
    /// In 1D, the characteristics that run into a shock during a long step. Each has its x at the start, the x where it
    /// ends, and the fraction of the step that has then passed.
    pub(crate) swallowed: Vec<[f64; 3]>,
    /// The ghost cells that the step reads beyond an inflow side.
    pub(crate) inflow: Vec<inflow::GhostCell>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct CellView {
    pub(crate) cell: Vec<Point>,
    /// The polygon of its feet.
    pub(crate) upstream: Vec<Point>,
    /// The true upstream shape.
    pub(crate) curved: Vec<Point>,
    pub(crate) overlaps: Vec<Overlap>,
    pub(crate) leftover: Vec<Arrow>,
    /// The largest true speed at the arrows.
    pub(crate) speed: f64,
}

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Overlap {
    pub(crate) cell: Vec<Point>,
    /// Its fraction of the upstream cell's area.
    pub(crate) share: f64,
}
