//! The boundary value, and a watch for values of it that the flux was not surveyed for.

use std::slice::from_ref;
use std::sync::{Mutex, PoisonError};

use crate::formula::{Formula, Program};
use crate::mesh::joined;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Stray {
    /// Boundary values reached over this range, which the search at the start of the run had missed.
    Beyond([f64; 2]),
    /// There was no finite one at this x, y and t.
    Undefined([f64; 3]),
}

pub(super) struct Outside {
    /// `None` stands for zero.
    program: Option<Program>,
    stray: Mutex<Option<Stray>>,
}

impl Outside {
    pub(super) fn new(formula: Option<&Formula>) -> Self {
        Self { program: formula.map(|formula| Program::compile(from_ref(formula))), stray: Mutex::new(None) }
    }

    pub(super) fn value(&self, [x, y, time]: [f64; 3]) -> f64 {
        let mut value = [0.0];
        if let Some(program) = &self.program {
            program.evaluate(time, &[x], &[y], &mut [&mut value]);
        }
        value[0]
    }

    #[cold]
    pub(super) fn note_stray(&self, value: f64, place: [f64; 3]) {
        let mut stray = self.stray.lock().unwrap_or_else(PoisonError::into_inner);
        *stray = Some(match *stray {
            Some(Stray::Undefined(first)) => Stray::Undefined(first),
            None | Some(Stray::Beyond(_)) if !value.is_finite() => Stray::Undefined(place),
            Some(Stray::Beyond(range)) => Stray::Beyond(joined(range, [value; 2])),
            None => Stray::Beyond([value; 2]),
        });
    }

    pub(super) fn take_stray(&mut self) -> Option<Stray> {
        self.stray.get_mut().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl Clone for Outside {
    fn clone(&self) -> Self {
        Self { program: self.program.clone(), stray: Mutex::new(None) }
    }
}
