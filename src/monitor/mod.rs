//! Who watches a run: its norms, and checks that read its state and change nothing.

mod checks;
mod health;
mod integrals;
mod ledger;
mod norms;
mod reaction;
mod shocks;
mod spoilage;
mod view;
mod warnings;

pub(crate) use checks::{AFTER_STEP, source_mean};
pub(crate) use health::Baseline;
pub(crate) use integrals::Integrals;
pub(crate) use ledger::Ledger;
pub(crate) use norms::Norms;
pub(crate) use reaction::{kept_range, thin_inlet};
pub(crate) use view::View;
pub(crate) use warnings::{Topic, Warnings};
