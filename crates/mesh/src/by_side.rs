//! A formula that is given for all the sides that can take it, or for each separately.

use eldg_formula::Formula;

use crate::Side;

#[derive(Debug, Clone, PartialEq)]
pub enum BySide {
    All(Option<Formula>),
    /// With each side's index among those of the scenario.
    Each(Vec<(usize, Formula)>),
}

impl BySide {
    /// `None` stands for zero.
    pub fn on(&self, side: Side) -> Option<&Formula> {
        self.at(side.index())
    }

    /// The same, by the side's index among those of the scenario.
    pub fn at(&self, side: usize) -> Option<&Formula> {
        match self {
            Self::All(formula) => formula.as_ref(),
            Self::Each(sides) => sides.iter().find(|entry| entry.0 == side).map(|entry| &entry.1),
        }
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let (all, each) = match self {
            Self::All(formula) => (formula.as_ref(), &[][..]),
            Self::Each(sides) => (None, &sides[..]),
        };
        all.into_iter().chain(each.iter().map(|entry| &entry.1))
    }

    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        let (all, each) = match self {
            Self::All(formula) => (formula.as_mut(), &mut [][..]),
            Self::Each(sides) => (None, &mut sides[..]),
        };
        all.into_iter().chain(each.iter_mut().map(|entry| &mut entry.1))
    }

    pub fn is_given(&self) -> bool {
        self.formulas().next().is_some()
    }
}
