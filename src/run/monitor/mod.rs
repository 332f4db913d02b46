//! Monitoring: the norms and the mass budget of a run, and the checks that raise its warnings.

mod after_step;
mod baseline;
mod budget;
mod checks;
mod integrals;
mod norms;
mod shocks;
mod source_waves;
#[cfg(test)]
mod tests;
mod unresolved;
mod warnings;

pub(crate) use after_step::AfterStep;
pub(crate) use baseline::Baseline;
pub(crate) use budget::MassBudget;
pub(crate) use checks::{STEP_CHECKS, source_mean};
pub(crate) use integrals::Integrals;
pub(crate) use norms::Norms;
pub(crate) use source_waves::waves_without_condition;
pub(crate) use unresolved::warn_of_unresolved;
pub(crate) use warnings::{Topic, Warnings};
