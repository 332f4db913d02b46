//! A number for each side of the domain, such as the mass that came in through it.

use std::iter::zip;
use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

/// It is indexed as the scenario lists its sides, and is zero until it is set. A rectangle's four need no allocation.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SideAmounts(SmallVec<[f64; 4]>);

impl SideAmounts {
    pub const ZERO: Self = Self(SmallVec::new_const());

    /// For the low and the high side of one direction of a grid.
    pub fn of_direction(direction: usize, [low, high]: [f64; 2]) -> Self {
        [(2 * direction, low), (2 * direction + 1, high)].into_iter().collect()
    }

    pub fn total(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, amount| sum + amount)
    }

    /// Adds a multiple of other amounts.
    pub fn add(&mut self, factor: f64, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0.0);
        }
        zip(&mut self.0, &other.0).for_each(|(own, other)| *own += factor * other);
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|amount| *amount *= factor);
        self
    }
}

impl Index<usize> for SideAmounts {
    type Output = f64;

    fn index(&self, side: usize) -> &f64 {
        self.0.get(side).unwrap_or(&0.0)
    }
}

impl IndexMut<usize> for SideAmounts {
    fn index_mut(&mut self, side: usize) -> &mut f64 {
        if self.0.len() <= side {
            self.0.resize(side + 1, 0.0);
        }
        &mut self.0[side]
    }
}

/// Adds each amount to its side.
impl Extend<(usize, f64)> for SideAmounts {
    fn extend<I: IntoIterator<Item = (usize, f64)>>(&mut self, amounts: I) {
        amounts.into_iter().for_each(|(side, amount)| self[side] += amount);
    }
}

impl FromIterator<(usize, f64)> for SideAmounts {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(amounts: I) -> Self {
        let mut sums = Self::ZERO;
        sums.extend(amounts);
        sums
    }
}
