//! Elliptic solves on triangles: implicit diffusion, and stream functions.

mod condensed;
mod forms;
mod hybrid;
mod implicit;
mod stream;

pub use forms::BOUNDARY_POINTS;
pub use implicit::TriangleDiffusion;
pub use stream::StreamFunction;
