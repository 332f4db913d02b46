//! Sparse symmetric positive definite systems, solved by Cholesky's method.

mod frontal;
mod pattern;

pub(super) use frontal::Factor;
pub(super) use pattern::Pattern;
