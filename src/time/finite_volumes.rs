//! A step of a textbook scheme. In 2D it is the mean of x then y and of y then x, which is second order (Strang, 1963).

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use eldg_kernels::conservation::Law;
use eldg_kernels::textbook::{Flux, Line, Outside, Textbook, Work};
use eldg_kernels::transport::{Points, Velocity};
use eldg_mesh::{Boundary, Field, GaussLine, Geometry, Grid, Side, SideAmounts, State, Sweeper, joined};

use super::Stepper;
use crate::discretisation::{
    BoundaryValue, Context, Exchange, Exchanges, Numerics, Outcome, Span, StepLimits,
};
use crate::problem::equation::{Dynamics, System};

#[derive(Clone)]
pub(super) struct FiniteVolumes {
    dynamics: Dynamics,
    grid: Grid,
    lines: Lines,
    /// In 2D, the result of y then x.
    other_order: Option<Field>,
}

#[derive(Clone)]
struct Lines {
    scheme: Textbook,
    sweeper: Sweeper<Storage>,
    boundary_value: BoundaryValue,
}

/// What one thread needs for a line.
#[derive(Clone, Default)]
struct Storage {
    means: Vec<f64>,
    work: Work,
    faces: Option<Points>,
}

#[derive(Clone, Copy)]
enum Motion<'a> {
    Velocity(&'a dyn Velocity),
    Law(&'a Law),
}

impl FiniteVolumes {
    pub(super) fn new(numerics: &Numerics, grid: &Grid, scheme: Textbook, dynamics: Dynamics) -> Self {
        let boundary_value = BoundaryValue::new(grid, &numerics.main().terms.boundary_value);
        let lines = Lines { scheme, sweeper: Sweeper::new(grid, 0), boundary_value };
        Self { dynamics, grid: grid.clone(), lines, other_order: None }
    }
}

impl Lines {
    /// A step along one direction. Returns the mass that came in. `ghost_peak` holds the bits of the largest |u| in any
    /// ghost cell, for threads to update.
    fn sweep(
        &mut self,
        mesh: &Grid,
        motion: Motion,
        ghost_peak: &AtomicU64,
        direction: usize,
        Span { time, size }: Span,
        field: &mut Field,
    ) -> SideAmounts {
        let (axis, scheme, boundary_value) = (mesh.axis(direction), self.scheme, &self.boundary_value);
        let cells_per_length = size / axis.spacing();
        let extrema = match motion {
            Motion::Law(law) => (law.sonic_states(direction).into_iter())
                .map(|u| [u, cells_per_length * law.flux(direction, u)])
                .collect(),
            Motion::Velocity(_) => Vec::new(),
        };
        self.sweeper.sweep(mesh, direction, field, &|storage, _, GaussLine { index, .. }, cells| {
            let Storage { means, work, faces } = storage;
            let faces = RefCell::new(faces);
            let grid =
                |face: usize| Side { direction, is_high: false }.orient(face as f64, index as f64 + 0.5);
            let values = [0, axis.cells].map(|face| {
                let [x, y] = mesh.position(grid(face));
                let at = move |time: f64| boundary_value.at(&[[x, y, time]])[0];
                // A ghost cell may ask for a time past the end of the run, where the formula may be undefined.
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
            let flux = match motion {
                Motion::Law(law) => Flux::Nonlinear(
                    &move |u, fluxes| {
                        law.fluxes(direction, u, fluxes);
                        fluxes.iter_mut().for_each(|flux| *flux *= cells_per_length);
                    },
                    &extrema,
                ),
                Motion::Velocity(velocity) => Flux::Linear(&move |steps, velocities| {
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
            let ends = (!axis.is_periodic()).then(|| [0, 1].map(outside));
            let entered = scheme.advance(&Line { flux, ends }, means, work);
            cells.iter_mut().zip(&*means).for_each(|(modes, &mean)| modes[0] = mean);
            entered
        })
    }
}

impl Stepper for FiniteVolumes {
    fn system(&self) -> &dyn System {
        self.dynamics.system()
    }

    fn system_mut(&mut self) -> &mut dyn System {
        self.dynamics.system_mut()
    }

    fn limits(&self) -> StepLimits {
        StepLimits::of_order(self.lines.scheme.order())
    }

    fn advance(&mut self, _: &Context, span: Span, from: &State, to: &mut State) -> Outcome {
        let (mesh, lines, from, to) = (&self.grid, &mut self.lines, from.main(), to.main_mut());
        let (boundary_range, motion) = match &mut self.dynamics {
            Dynamics::Flux(flux) => {
                (flux.law.start_step(span.time, span.size, false, from)?, Motion::Law(&flux.law))
            }
            linear => {
                let [start, middle, end] = [0.0, 0.5, 1.0]
                    .map(|fraction| lines.boundary_value.range(span.time + fraction * span.size));
                (joined(joined(start?, middle?), end?), Motion::Velocity(linear.system().main().velocity()))
            }
        };
        let ghost_peak = AtomicU64::new(0);
        let mut sweep =
            |direction, field: &mut Field| lines.sweep(mesh, motion, &ghost_peak, direction, span, field);
        to.copy_from(from);
        let mut crossed = sweep(0, to);
        if mesh.dimensions == 2 {
            let mut other = self.other_order.take().unwrap_or_else(|| from.clone());
            other.copy_from(from);
            crossed.add(1.0, &sweep(1, to));
            crossed.add(1.0, &sweep(1, &mut other));
            crossed.add(1.0, &sweep(0, &mut other));
            to.blend(0.5, 0.5, &other);
            self.other_order = Some(other);
            crossed = crossed.times(0.5);
        }
        // A compressing flow can concentrate its inflow.
        let rms_increase = crossed.total().max(0.0) / mesh.area();
        let ghost_peak = f64::from_bits(ghost_peak.into_inner());
        Ok(Exchanges::of_main(Exchange {
            rms_increase,
            boundary_range,
            ghost_peak,
            ..Exchange::crossing(crossed)
        }))
    }
}
