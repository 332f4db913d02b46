//! The fields of a run at one time.

use std::ops::{Deref, DerefMut};

use crate::Field;

pub const MAX_FIELDS: usize = 8;

/// All are on one mesh. The first is the main one, which the equation's velocity and flux depend on.
#[derive(Debug, Clone)]
pub struct State(Vec<Field>);

impl State {
    pub fn filled(field: Field, count: usize) -> Self {
        Self(vec![field; count])
    }

    pub fn main(&self) -> &Field {
        &self[0]
    }

    pub fn main_mut(&mut self) -> &mut Field {
        &mut self[0]
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.iter_mut().zip(other.iter()).for_each(|(own, other)| own.copy_from(other));
    }
}

impl FromIterator<Field> for State {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

impl Deref for State {
    type Target = [Field];

    fn deref(&self) -> &[Field] {
        &self.0
    }
}

impl DerefMut for State {
    fn deref_mut(&mut self) -> &mut [Field] {
        &mut self.0
    }
}
