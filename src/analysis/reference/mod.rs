//! True solutions that no formula gives: along characteristics, and a conservation law's entropy solution.

#[cfg(any(target_arch = "wasm32", test))]
mod drawn;
mod entropy;
mod riemann;
mod stops;
mod traced;
mod tracer;

#[cfg(any(target_arch = "wasm32", test))]
pub(crate) use drawn::positions_along;
pub(crate) use entropy::Tabulated;
pub(crate) use riemann::Riemann;
pub(crate) use traced::Traced;
