//! Meshes and the DG fields on them.
//!
//! A [`Mesh`] is a Cartesian [`Grid`] or a [`TriangleMesh`]. Kernels take one of those two, and other code asks either
//! through the traits [`Geometry`], [`Measures`] and [`Resolution`]. A [`Field`] knows only its [`Layout`] in memory.

// The unit tests run natively.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod boundary;
mod by_side;
mod cartesian;
mod domain;
pub mod element;
mod field;
mod geometry;
pub mod lanes;
mod measures;
mod mesh;
pub mod parallel;
pub mod resolution;
mod samples;
pub mod search;
mod side_amounts;
pub mod sort;
mod triangles;
pub mod triangulation;

pub use boundary::{Boundary, Side};
pub use by_side::BySide;
pub use cartesian::{GaussLine, Grid, Sweeper, continued_value};
pub use domain::{Axis, Domain};
pub use field::layout::Layout;
pub use field::nodes::Nodes;
pub use field::runs::Runs;
pub use field::statistics::{NO_RANGE, joined};
pub use field::table::{Column, Row, RowMut, RowsMut, Table};
pub use field::{Continued, Field, MAX_FIELDS, State};
pub use geometry::{BoundaryFace, BoundaryPoint, Geometry};
pub use measures::{Measures, Sizes};
pub use mesh::Mesh;
pub use resolution::Resolution;
pub use samples::{Patch, Quadrature};
pub use side_amounts::SideAmounts;
pub use triangles::frame::Frame;
pub use triangles::{Buckets, CellEdge, EdgePoint, TriangleMesh, Triangles, surfaces};
