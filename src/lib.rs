//! Eulerian-Lagrangian discontinuous Galerkin solvers for transport equations.
//!
//! A [`Scenario`] describes a run, and a [`Simulation`] solves it:
//!
//! ```
//! use eldg::{Scenario, Simulation};
//!
//! let scenario = Scenario::preset("swirl")?.with("cells", "40")?.with("degree", "3")?;
//! let mut simulation = Simulation::new(&scenario)?;
//! simulation.run()?;
//! assert!(simulation.diagnostics().errors.is_some_and(|errors| errors.l1 < 1e-5));
//! # Ok::<(), eldg::Error>(())
//! ```
//!
//! The velocity can also be a closure:
//!
//! ```
//! use eldg::{Scenario, Simulation};
//!
//! let scenario = Scenario::from_json(r#"{ "domain": [[0, "2*pi"]], "initial": "sin(x)", "velocity": ["0"] }"#)?;
//! let mut simulation = Simulation::with_velocity(&scenario, |[_x, _y], time| [2.0 * time, 0.0])?;
//! simulation.run()?;
//! // By t = 1 the wave has moved by 1.
//! assert!((simulation.sample(&[2.0], &[])[0] - 1.0_f64.sin()).abs() < 1e-4);
//! # Ok::<(), eldg::Error>(())
//! ```

#![warn(missing_docs)]
// The unit tests run natively; wasm-pack would otherwise compile the whole crate again for them.
#![cfg(not(all(test, target_arch = "wasm32")))]

mod analysis;
mod discretisation;
mod error;
mod formats;
mod io;
mod problem;
mod readings;
mod run;
mod time;
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod wasm;

#[doc(hidden)]
pub use analysis::study;
pub use analysis::view::diagnostics::Diagnostics;
pub use analysis::view::errors::Errors;
pub use analysis::view::measurements::Measurements;
pub use error::Error;
pub use io::picture::{Picture, Samples};
pub use problem::scenario::Scenario;
pub use readings::Field;
#[doc(hidden)]
pub use run::Bookmark;
pub use run::Simulation;

/// Runs the manual's Rust example, so that it cannot go stale.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
