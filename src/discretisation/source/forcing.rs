//! A source that does not depend on the solution, projected on a mesh that may be padded.

use eldg_formula::Formula;
use eldg_kernels::reaction::{Fault, Stage};
use eldg_mesh::Field;

use super::{Operands, Reaction};
use crate::discretisation::{Numerics, Padding};

#[derive(Clone)]
pub(crate) struct Forcing {
    /// `None` if `rate` is steady and has been projected.
    projector: Option<Reaction>,
    rate: Field,
}

impl Forcing {
    /// For one field's source. The other arguments are those of [`Reaction::new`].
    pub(crate) fn new(numerics: &Numerics, field: usize, formula: &Formula, paddings: &[Padding]) -> Self {
        let (degree, padding) = (numerics.degree, &paddings[field]);
        let projector = Reaction::new(numerics, &[(field, formula, false)], paddings);
        let mut forcing =
            Self { projector: Some(projector), rate: Field::zero(padding.mesh.layout(), degree) };
        // A steady source is projected only once, so it is worth resolving its narrow features.
        if !formula.uses_time() && forcing.at(0.0).is_ok() {
            let mut inside = Field::zero(padding.domain.layout(), degree);
            padding.extract(&forcing.rate, &mut inside);
            padding.domain.correct_projection(formula, 0.0, &mut inside);
            padding.embed(&inside, &mut forcing.rate);
            forcing.projector = None;
        }
        forcing
    }

    pub(crate) fn at(&mut self, time: f64) -> Result<&Field, Fault> {
        if let Some(projector) = &mut self.projector {
            projector.solve(&Stage::new(time, 1.0), Operands::default(), &mut [&mut self.rate])?;
        }
        Ok(&self.rate)
    }
}
