//! The linear step: conservative transport by a known velocity, with nothing flowing in.

use eldg_kernels::transport::{Advected, OpenBoundary, Step, Tangled, Transport, TriangleTransport};
use eldg_mesh::Field;
use eldg_mesh::State;

use super::step_size::Search;
use super::{Context, Stepper};
use crate::discretisation::{Exchanges, Failure, Numerics};

#[derive(Clone)]
pub(super) struct Linear {
    pub(super) kernel: Kernel,
    order: f64,
    /// The fields less their backgrounds, each made when it first has one.
    rests: Vec<Option<Field>>,
}

#[derive(Clone)]
pub(super) enum Kernel {
    Rectangle(Box<Transport>),
    /// Inside walls.
    Triangles(Box<TriangleTransport>),
}

impl Linear {
    pub(super) fn new(&Numerics { ref mesh, ref fields, degree, method, .. }: &Numerics) -> Self {
        let kernel = match mesh.triangles {
            Some(_) => Kernel::Triangles(Box::new(TriangleTransport::new(mesh, degree, method, 0))),
            None => Kernel::Rectangle(Box::new(Transport::new(mesh, degree, method))),
        };
        Self { kernel, order: degree as f64 + 1.0, rests: vec![None; fields.len()] }
    }

    /// Carries the first fields of a state, and gives the masses that came in.
    pub(super) fn carry(
        &mut self,
        Numerics { mesh, .. }: &Numerics,
        step: &Step,
        backgrounds: &[f64],
        from: &[Field],
        to: &mut [Field],
    ) -> Result<Exchanges, Tangled> {
        let Self { kernel, rests, .. } = self;
        let shifted = from.iter().zip(rests).zip(backgrounds).map(|((field, rest), &background)| {
            if background == 0.0 {
                return field;
            }
            let rest = rest.get_or_insert_with(|| field.clone());
            rest.copy_from(field);
            rest.add_constant(-background);
            rest
        });
        let mut loads = shifted.zip(to);
        // One field needs no list, so its steps allocate nothing.
        let loads: &mut [Advected] = match from {
            [_] => &mut [loads.next().expect("the two states are alike")],
            _ => &mut loads.collect::<Vec<_>>(),
        };
        let mut exchanges = Exchanges::NONE;
        match kernel {
            Kernel::Rectangle(transport) => {
                transport.advance_all(mesh, step, loads)?;
                for (n, (from, _)) in loads.iter().enumerate() {
                    exchanges[n].crossed = transport.crossed(mesh, step, n, from);
                }
            }
            Kernel::Triangles(transport) => {
                let plan = transport.plan(mesh, step, OpenBoundary::CLOSED)?;
                for (n, (from, to)) in loads.iter_mut().enumerate() {
                    exchanges[n].crossed = transport.carry(mesh, &plan, &[], from, to);
                }
            }
        }
        for ((_, to), &background) in loads.iter_mut().zip(backgrounds).filter(|load| *load.1 != 0.0) {
            to.add_constant(background);
        }
        Ok(exchanges)
    }
}

/// The constant to leave out of a linear step that keeps constants, though not exactly: the mean nearest to zero.
pub(crate) fn background(field: &Field) -> f64 {
    /// A background under this share of the field's range adds too little error to be worth leaving out.
    const LEAST: f64 = 1e-3;
    let [least, most] = field.range_of_means();
    let nearest_zero = 0.0_f64.max(least).min(most);
    if nearest_zero.abs() > LEAST * (most - least) { nearest_zero } else { 0.0 }
}

impl Stepper for Linear {
    fn order(&self) -> f64 {
        self.order
    }

    fn longest_stable(&self, search: &mut Search, longest: f64) -> f64 {
        search.longest_passing(longest)
    }

    fn advance(
        &mut self,
        context: &mut Context,
        [time, size]: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let step = context.numerics.linear_step(context.system.main().velocity(), time, size);
        Ok(self.carry(context.numerics, &step, &context.backgrounds, from, to)?)
    }
}
