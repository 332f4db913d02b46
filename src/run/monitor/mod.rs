//! Who watches a run: its norms, and checks that read its state and change nothing.

mod aftermath;
mod checks;
mod health;
mod integrals;
mod ledger;
mod norms;
mod shocks;
mod warnings;

pub(crate) use aftermath::Aftermath;
pub(crate) use checks::{AFTER_STEP, source_mean};
pub(crate) use health::Baseline;
pub(crate) use integrals::Integrals;
pub(crate) use ledger::Ledger;
pub(crate) use norms::Norms;
pub(crate) use warnings::{Topic, Warnings};
