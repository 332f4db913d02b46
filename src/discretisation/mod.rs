//! The discretisation in space. Each kind of mesh has a folder that implements [`Discretisation`], and the files beside
//! them serve both.

mod advection;
mod advective_form;
mod advector;
mod cartesian;
mod diffusion;
mod field_spec;
mod interface;
mod limiting;
mod numerics;
mod outcome;
mod padding;
mod source;
mod span;
mod triangles;
mod wall_flux;

pub(crate) use advection::{StepLimits, background};
pub(crate) use advector::{Advect, Advector, Transfer};
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use cartesian::PaddedGrid;
pub(crate) use cartesian::{BoundaryValue, boundary_layers};
pub(crate) use diffusion::{Diffusion, Enters};
pub(crate) use field_spec::FieldSpec;
pub(crate) use interface::{Discretisation, Surveyor, TakenStep, of};
pub(crate) use limiting::Limiting;
pub(crate) use numerics::{Context, Numerics};
pub(crate) use outcome::{Exchange, Exchanges, Failure, Outcome, Solve};
pub(crate) use padding::Padding;
pub(crate) use source::{Forcing, Operands, Reaction};
pub(crate) use span::Span;
pub(crate) use triangles::max_triangles;
