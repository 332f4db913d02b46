//! Every formula of a scenario, as the table of keys lists them.

use eldg_formula::Formula;
use eldg_mesh::{Boundary, BySide};

use super::side_names::key_of;
use super::{FieldSettings, Scenario};

/// How a key's formulas act on the solution. That decides which of their features the mesh must resolve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// The solution at the start of the run, or at its end.
    Initial,
    Final,
    /// It adds to the solution, or gives its value on a side.
    Forcing,
    Velocity,
    Diffusivity,
    /// It says where the domain is.
    Shape,
    /// It only sizes or moves the cells, or it is not a function of place.
    None,
}

/// Which part of its key a formula is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Whole,
    Direction(usize),
    /// With the side's index.
    Side(usize),
}

/// The formulas of one key, each with its field.
pub(super) type Listing<'a> = Vec<(usize, Part, &'a Formula)>;

pub(crate) struct KeyFormula<'a> {
    pub(crate) key: &'static str,
    pub(crate) effect: Effect,
    pub(crate) field: usize,
    pub(crate) part: Part,
    pub(crate) formula: &'a Formula,
}

pub(super) fn of_main<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Listing<'a> {
    formulas.into_iter().map(|formula| (0, Part::Whole, formula)).collect()
}

/// For a key with one formula, or with one for each direction.
pub(super) fn of_fields(scenario: &Scenario, formulas: fn(&FieldSettings) -> &[Formula]) -> Listing<'_> {
    let mut listing = Listing::new();
    for (field, formulas) in scenario.fields.iter().map(formulas).enumerate() {
        match formulas {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                listing.push((field, Part::Whole, first))
            }
            _ => listing
                .extend(formulas.iter().enumerate().map(|(c, formula)| (field, Part::Direction(c), formula))),
        }
    }
    listing
}

/// For a key that is given by side, on the sides of the kinds that take it.
pub(super) fn of_sides(
    scenario: &Scenario,
    formulas: fn(&FieldSettings) -> &BySide,
    takes: fn(Boundary) -> bool,
) -> Listing<'_> {
    let mut listing = Listing::new();
    for (field, own) in scenario.fields.iter().enumerate() {
        let sides = (0..own.terms.kinds.len()).filter(|&side| takes(own.terms.kinds[side]));
        listing.extend(sides.filter_map(|side| Some((field, Part::Side(side), formulas(own).at(side)?))));
    }
    listing
}

/// A fluid's are those that were typed, and not the conserved quantities that follow from them.
pub(super) fn initial_data(scenario: &Scenario) -> Listing<'_> {
    match scenario.fluid() {
        Some(fluid) => of_main(fluid.initial.iter().map(|own| &own.1)),
        None => of_fields(scenario, |field| std::slice::from_ref(&field.terms.initial)),
    }
}

pub(super) fn boundary_values(scenario: &Scenario) -> Listing<'_> {
    let mut listing = of_sides(scenario, |field| &field.terms.boundary_value, Boundary::takes_boundary_value);
    for (side, state) in scenario.fluid().iter().flat_map(|fluid| &fluid.outside) {
        listing.extend(state.iter().map(|own| (0, Part::Side(*side), &own.1)));
    }
    listing
}

impl Scenario {
    /// A formula's key as a link spells it, such as `fields.T.boundary_flux.left`.
    pub(crate) fn path_of(&self, &KeyFormula { key, field, part, .. }: &KeyFormula) -> String {
        let terms = &self.fields[field].terms;
        let own = match part {
            Part::Whole => key.into(),
            Part::Direction(c) => format!("{key}[{c}]"),
            Part::Side(side) => key_of(key, &terms.side_names[side]),
        };
        if field == 0 { own } else { format!("fields.{}.{own}", terms.name) }
    }
}
