//! Elliptic solves on triangles: implicit diffusion, and stream functions.

mod forms;
mod frontal;
mod implicit;
mod sparse;
mod stream;

pub use forms::BOUNDARY_POINTS;
pub use implicit::TriangleDiffusion;
pub use stream::StreamFunction;
