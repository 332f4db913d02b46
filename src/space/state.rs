//! The fields of a run at one time.

use crate::mesh::Field;

/// All are on one [`super::Space`]. The first is the main one, which the equation's velocity and flux depend on.
#[derive(Debug, Clone)]
pub(crate) struct State {
    fields: Vec<Field>,
}

impl State {
    pub(crate) fn new(main: Field) -> Self {
        Self { fields: vec![main] }
    }

    pub(crate) fn main(&self) -> &Field {
        &self.fields[0]
    }

    pub(crate) fn main_mut(&mut self) -> &mut Field {
        &mut self.fields[0]
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields
    }

    pub(crate) fn fields_mut(&mut self) -> &mut [Field] {
        &mut self.fields
    }
}
