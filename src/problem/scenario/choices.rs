//! The settings that are one of a few names.

use eldg_formula::text::{loose, nearest};
use eldg_kernels::systems::RiemannSolver;
use eldg_kernels::textbook::Textbook;
use eldg_mesh::Boundary;
use serde_json::Value;

use super::values::{Document, describe, text};
use crate::Error;
use crate::problem::equation::{MODELS, Model};

pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each choice and its name. Later entries for the same choice are other spellings.
    const NAMES: &[(Self, &str)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    fn read(key: &str, value: &Value) -> Result<Self, Error> {
        let spelling = loose(&text(value).unwrap_or_default());
        if let Some(entry) = Self::NAMES.iter().find(|entry| loose(entry.1) == spelling) {
            return Ok(entry.0);
        }
        let names = Self::NAMES.iter().filter(|entry| entry.0.name() == entry.1).map(|entry| entry.1);
        Err(unknown_choice(key, value, names))
    }
}

/// Reads a key if it is given, and stores its canonical spelling in the document.
pub(super) fn given<T: Choice>(document: &mut Document, key: &str) -> Result<Option<T>, Error> {
    let Some(value) = document.get_mut(key) else { return Ok(None) };
    let choice = T::read(key, value)?;
    *value = choice.name().into();
    Ok(Some(choice))
}

pub(super) fn unknown_choice<'a>(key: &str, value: &Value, names: impl Iterator<Item = &'a str>) -> Error {
    const MAX_LISTED: usize = 20;
    let (names, shown): (Vec<_>, _) = (names.collect(), describe(value));
    let cause = match text(value).map(|typed| nearest(&typed, names.iter().copied())) {
        Some(Some(name)) => format!("{shown} is unknown; did you mean `{name}`?"),
        Some(None) => format!("{shown} is unknown."),
        None => format!("needs one name, not {shown}."),
    };
    let (listed, rest) = names.split_at(names.len().min(MAX_LISTED));
    let rest = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    Error::input(key, format!("{cause} The choices are {}{rest}", listed.join(", ")))
}

pub(super) fn model(value: &Value) -> Result<&'static Model, Error> {
    let typed = text(value).unwrap_or_default();
    let is_meant = |model: &&Model| model.names.iter().any(|name| loose(name) == loose(&typed));
    let names = MODELS.iter().map(|model| model.name());
    MODELS.iter().copied().find(is_meant).ok_or_else(|| unknown_choice("model", value, names))
}

impl Choice for Boundary {
    const NAMES: &[(Self, &str)] = &[
        (Self::Periodic, "periodic"),
        (Self::Open, "open"),
        (Self::Fixed, "fixed"),
        (Self::Fixed, "dirichlet"),
        (Self::Outflow, "outflow"),
        (Self::Outflow, "zero-gradient"),
        (Self::Wall, "wall"),
        (Self::Wall, "walls"),
        (Self::Wall, "insulated"),
    ];
}

impl Choice for crate::problem::equation::Form {
    const NAMES: &[(Self, &str)] = &[(Self::Conservative, "conservative"), (Self::Advective, "advective")];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scheme {
    EldgSt1,
    EldgSt2,
    EldgCurved,
    Rkdg,
    Sldg,
    /// SLDG with quadratic-curved upstream cells. In 1D it is plain SLDG.
    SldgQc,
    /// SLDG with dimensional splitting in x and v.
    SldgSplit,
    Textbook(Textbook),
}

impl Choice for Scheme {
    const NAMES: &[(Self, &str)] = &[
        (Self::EldgSt1, "eldg-st1"),
        (Self::EldgSt1, "eldg"),
        (Self::EldgSt2, "eldg-st2"),
        (Self::EldgCurved, "eldg-curved"),
        (Self::Rkdg, "rkdg"),
        (Self::Sldg, "sldg"),
        (Self::SldgQc, "sldg-qc"),
        (Self::SldgSplit, "sldg-split"),
        (Self::Textbook(Textbook::Upwind), "upwind"),
        (Self::Textbook(Textbook::Upwind), "godunov"),
        (Self::Textbook(Textbook::Ftcs), "ftcs"),
        (Self::Textbook(Textbook::LaxFriedrichs), "lax-friedrichs"),
        (Self::Textbook(Textbook::LaxWendroff), "lax-wendroff"),
        (Self::Textbook(Textbook::BeamWarming), "beam-warming"),
        (Self::Textbook(Textbook::Minmod), "minmod"),
        (Self::Textbook(Textbook::MonotonisedCentral), "mc"),
        (Self::Textbook(Textbook::Superbee), "superbee"),
        (Self::Textbook(Textbook::VanLeer), "van-leer"),
        (Self::Textbook(Textbook::Weno5), "weno5"),
        (Self::Textbook(Textbook::Weno5), "weno"),
        (Self::Textbook(Textbook::SemiLagrangian), "semi-lagrangian"),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Integrator {
    Cf2,
    Cf3c03,
    Cf4,
}

impl Choice for Integrator {
    const NAMES: &[(Self, &str)] = &[(Self::Cf2, "cf2"), (Self::Cf3c03, "cf3c03"), (Self::Cf4, "cf4")];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limiter {
    None,
    Positive,
    Bounds,
    Shocks,
}

impl Choice for Limiter {
    const NAMES: &[(Self, &str)] = &[
        (Self::None, "none"),
        (Self::Positive, "positive"),
        (Self::Bounds, "bounds"),
        (Self::Shocks, "shocks"),
    ];
}

impl Choice for RiemannSolver {
    const NAMES: &[(Self, &str)] = &[(Self::Rusanov, "rusanov"), (Self::Hll, "hll"), (Self::Hllc, "hllc")];
}

/// The direction of a vector's component.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Component(pub(super) usize);

impl Choice for Component {
    const NAMES: &[(Self, &str)] = &[(Self(0), "x"), (Self(1), "y")];
}

impl Choice for bool {
    const NAMES: &[(Self, &str)] =
        &[(true, "true"), (false, "false"), (true, "yes"), (false, "no"), (true, "1"), (false, "0")];
}
