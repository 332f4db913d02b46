//! A step of a textbook scheme. In 2D it is the mean of x then y and of y then x, which is second order (Strang, 1963).

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use eldg_kernels::conservation::Law;
use eldg_kernels::textbook::{Flux, Line, Outside, Textbook, Work};
use eldg_kernels::transport::{Points, Velocity};
use eldg_mesh::State;
use eldg_mesh::{Boundary, Field, GaussLine, Mesh, NO_RANGE, Side, Sweeper, joined};

use super::step_size::Search;
use super::through_shocks::ready_law;
use super::{Context, Stepper};
use crate::discretisation::cartesian::BoundaryValue;
use crate::discretisation::{Exchange, Exchanges, Failure, Numerics};

#[derive(Clone)]
pub(super) struct FiniteVolumes {
    scheme: Textbook,
    sweeper: Sweeper<Storage>,
    boundary_value: BoundaryValue,
    /// In 2D, the result of y then x.
    other_order: Option<Field>,
}

/// What one thread needs for a line.
#[derive(Clone, Default)]
struct Storage {
    means: Vec<f64>,
    work: Work,
    faces: Option<Points>,
}

#[derive(Clone, Copy)]
enum Mover<'a> {
    Velocity(&'a dyn Velocity),
    Law(&'a Law),
}

impl FiniteVolumes {
    pub(super) fn new(numerics: &Numerics, scheme: Textbook) -> Self {
        let mesh = &numerics.mesh;
        let boundary_value = BoundaryValue::new(mesh, &numerics.main().terms.boundary_value);
        Self { scheme, sweeper: Sweeper::new(mesh, 0), boundary_value, other_order: None }
    }

    /// A step along one direction. Gives the mass that came in, and raises `ghost_peak`, the bits of the largest
    /// magnitude that a ghost cell has held.
    fn sweep(
        &mut self,
        (mesh, mover, ghost_peak): (&Mesh, Mover, &AtomicU64),
        direction: usize,
        [time, size]: [f64; 2],
        field: &mut Field,
    ) -> f64 {
        let (axis, scheme, boundary_value) = (mesh.axis(direction), self.scheme, &self.boundary_value);
        let cells_per_length = size / axis.spacing();
        let extrema = match mover {
            Mover::Law(law) => (law.sonic_states(direction).into_iter())
                .map(|u| [u, cells_per_length * law.flux(direction, u)])
                .collect(),
            Mover::Velocity(_) => Vec::new(),
        };
        self.sweeper.sweep(mesh, direction, field, &|storage, _, GaussLine { index, .. }, cells| {
            let Storage { means, work, faces } = storage;
            let faces = RefCell::new(faces);
            let grid =
                |face: usize| Side { direction, is_high: false }.orient(face as f64, index as f64 + 0.5);
            let values = [0, axis.cells].map(|face| {
                let [x, y] = mesh.position(grid(face));
                let at = move |time: f64| boundary_value.at(&[[x, y, time]])[0];
                // A ghost cell may look past the end of the run, where the formula need have no value.
                move |steps: f64| {
                    let u =
                        Some(at(time + steps * size)).filter(|u| u.is_finite()).unwrap_or_else(|| at(time));
                    ghost_peak.fetch_max(u.abs().to_bits(), Ordering::Relaxed);
                    u
                }
            });
            let outside = |end: usize| match axis.sides[end] {
                Boundary::Open | Boundary::Fixed => Outside::Value(&values[end]),
                Boundary::Wall => Outside::Wall,
                Boundary::Outflow | Boundary::Periodic => Outside::Continued,
            };
            let flux = match mover {
                Mover::Law(law) => Flux::Nonlinear(
                    &move |u, fluxes| {
                        law.fluxes(direction, u, fluxes);
                        fluxes.iter_mut().for_each(|flux| *flux *= cells_per_length);
                    },
                    &extrema,
                ),
                Mover::Velocity(velocity) => Flux::Linear(&move |steps, velocities| {
                    let (mut faces, count) = (faces.borrow_mut(), velocities.len());
                    let points = faces.get_or_insert_with(|| Points::new(mesh.x.cells.max(mesh.y.cells) + 1));
                    for (face, (x, y)) in points.x[..count].iter_mut().zip(&mut points.y[..count]).enumerate()
                    {
                        [*x, *y] = grid(face);
                    }
                    points.evaluate(velocity, time + steps * size, count, false);
                    let along = &[&points.a, &points.b][direction][..count];
                    velocities.iter_mut().zip(along).for_each(|(scaled, a)| *scaled = cells_per_length * a);
                }),
            };
            means.clear();
            means.extend(cells.iter().map(|modes| modes[0]));
            let entered = scheme.advance(
                &Line { flux, ends: (!axis.is_periodic()).then(|| [0, 1].map(outside)) },
                means,
                work,
            );
            cells.iter_mut().zip(&*means).for_each(|(modes, &mean)| modes[0] = mean);
            entered
        })
    }

    /// The range of the values on the sides during a step.
    fn boundary_range(&self, mesh: &Mesh, [time, size]: [f64; 2]) -> Result<[f64; 2], Failure> {
        let mut range = NO_RANGE;
        for (side, _) in mesh.sides().filter(|(_, kind)| kind.takes_boundary_value()) {
            let cells: Vec<_> = (0..mesh.cells_along(side)).collect();
            for time in [time, time + size / 2.0, time + size] {
                let faces = self.boundary_value.faces(side, &cells, time)?;
                range = faces.iter().fold(range, |range, face| joined(range, [face.given[0]; 2]));
            }
        }
        Ok(range)
    }
}

impl Stepper for FiniteVolumes {
    fn order(&self) -> f64 {
        self.scheme.order()
    }

    fn longest_stable(&self, _: &mut Search, longest: f64) -> f64 {
        longest
    }

    fn advance(
        &mut self,
        context: &mut Context,
        span: [f64; 2],
        from: &State,
        to: &mut State,
    ) -> Result<Exchanges, Failure> {
        let (mesh, from, to) = (&context.numerics.mesh, from.main(), to.main_mut());
        let (mover, boundary_range) = if context.system.main().law().is_some() {
            let (law, range) = ready_law(context, span, false, from)?;
            (Mover::Law(law), range)
        } else {
            (Mover::Velocity(context.system.main().velocity()), self.boundary_range(mesh, span)?)
        };
        let ghost_peak = AtomicU64::new(0);
        let setting = (mesh, mover, &ghost_peak);
        to.copy_from(from);
        let mut crossed = self.sweep(setting, 0, span, to);
        if mesh.dimensions == 2 {
            let mut other = self.other_order.take().unwrap_or_else(|| from.clone());
            other.copy_from(from);
            crossed += self.sweep(setting, 1, span, to);
            crossed += self.sweep(setting, 1, span, &mut other);
            crossed += self.sweep(setting, 0, span, &mut other);
            to.blend(0.5, 0.5, &other);
            self.other_order = Some(other);
            crossed /= 2.0;
        }
        // A flow that compresses can gather what comes in.
        let raised = crossed.max(0.0) / mesh.area();
        let ghost_peak = f64::from_bits(ghost_peak.into_inner());
        Ok(Exchanges::of_main(Exchange { crossed, boundary_range, raised, ghost_peak, ..Exchange::NONE }))
    }
}
