//! One whole step of a conservation law, in 1D or 2D.
//!
//! A long step in 2D is three sweeps: half a step in x, a whole one in y, and half in x. Each sweep moves every level
//! of u by a distance that depends on the level alone, so on a smooth solution the sweeps commute, and the splitting
//! has no error. Its error is at the shocks.
//!
//! A short step is Runge–Kutta on both directions at once. ELDG's mesh then moves as a whole, and RKDG's rests.

use eldg_mesh::{Field, Grid, SideAmounts, Sweeper};

use super::law::Law;
use super::line::{Line, Modes};
use super::long_step::LongStep;
use super::rate::Rate;
use crate::transport::stages;

/// What one step solves, and when.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    /// It must have observed the solution that the step starts from.
    pub law: &'a Law,
    pub time: f64,
    pub size: f64,
}

/// The limiter, which is applied after each sweep or stage.
pub type Limit<'a> = dyn FnMut(&mut Field) + 'a;

/// The storage for steps.
#[derive(Clone)]
pub struct Solver {
    sweeper: Sweeper<LineStorage>,
    /// The solution at the start of a short step, its running sum, and its rate in each direction.
    start: Field,
    sum: Field,
    rates: Vec<Field>,
}

#[derive(Clone, Default)]
struct LineStorage {
    long_step: LongStep,
    rate: Rate,
    unshifted: Vec<Modes>,
}

impl Solver {
    pub fn new(mesh: &Grid, degree: usize) -> Self {
        let zero = Field::zero(mesh.layout(), degree);
        let sweeper = Sweeper::new(mesh, degree);
        Self { sweeper, start: zero.clone(), sum: zero.clone(), rates: vec![zero; mesh.dimensions] }
    }

    /// Needs a law with no obstacle. Gives the mass that entered the domain.
    pub fn long_step(&mut self, step: &Step, field: &mut Field, limit: &mut Limit) -> SideAmounts {
        /// Each sweep's direction, the fractions of the step that it runs between, and the fraction that the other
        /// direction has reached.
        const SWEEPS: [&[(usize, [f64; 2], f64)]; 2] =
            [&[(0, [0.0, 1.0], 0.0)], &[(0, [0.0, 0.5], 0.0), (1, [0.0, 1.0], 0.5), (0, [0.5, 1.0], 1.0)]];
        let (mut entered, modes) = (SideAmounts::ZERO, field.degree + 1);
        for &(direction, [from, to], across) in SWEEPS[step.law.mesh.dimensions - 1] {
            let flux = &step.law.directions[direction].flux;
            let in_sweep =
                self.sweeper.sweep(&step.law.mesh, direction, field, &|storage, mesh, at, cells| {
                    let outside = |side: usize, fraction: f64| {
                        step.outside_sweep([direction, side], at.y, from + fraction * (to - from), across)
                    };
                    let line = Line::of(mesh, modes, (to - from) * step.size, &outside);
                    storage.long_step.advance(flux, &line, cells)
                });
            entered.add(1.0, &in_sweep);
            limit(field);
        }
        entered
    }

    /// Stable within RKDG's limit on the relative speeds. Gives the mass that entered the domain.
    pub fn short_step(
        &mut self,
        step: &Step,
        mesh_moves: bool,
        field: &mut Field,
        limit: &mut Limit,
    ) -> SideAmounts {
        let (&Step { law, time, size }, mesh) = (step, &step.law.mesh);
        let modes = field.degree + 1;
        // The mesh starts upstream, and arrives at the end of the step.
        let frame = |direction: usize| &law.directions[direction].frames[usize::from(mesh_moves)];
        for direction in (0..mesh.dimensions).filter(|&direction| frame(direction).speed != 0.0) {
            self.sweeper.sweep(mesh, direction, field, &|storage, mesh, _, cells| {
                let line = Line::of(mesh, modes, size, &|_, _| 0.0);
                line.shift(line.span * frame(direction).speed, cells, &mut storage.unshifted);
                [0.0; 2]
            });
            limit(field);
        }
        self.start.copy_from(field);
        let mut entered = SideAmounts::ZERO;
        for (number, stage) in stages(field.degree).iter().enumerate() {
            let at_stage = Step { law, time: time + stage.time * size, size };
            let entering = self.find_rate(&at_stage, mesh_moves, (1.0 - stage.time) * size, field);
            entered.add(stage.weight, &entering);
            for j in 0..mesh.y.cells {
                let (count, mut row, mut sums) = (field.modes.len(), field.row_mut(j), self.sum.row_mut(j));
                for m in 0..count {
                    if number == 0 {
                        sums.line(m).fill(0.0);
                    }
                    let known = self.start.row(j).line(m).iter().zip(self.rates[0].row(j).line(m));
                    for ((u, sum), (start, &rate)) in row.line(m).iter_mut().zip(sums.line(m)).zip(known) {
                        *u = start + stage.change(sum, rate);
                    }
                }
                mesh.x.close(&mut row);
            }
            limit(field);
        }
        entered
    }

    /// Writes the step's size times the rate at which the flux changes `field` at the step's time, on the mesh at
    /// rest. Gives the same for the mass.
    pub fn rate(&mut self, step: &Step, field: &Field, rate: &mut Field) -> SideAmounts {
        let entering = self.find_rate(step, false, 0.0, field);
        rate.copy_from(&self.rates[0]);
        entering
    }

    /// Like [`Self::rate`], into `rates[0]`. A moving mesh reaches the grid after the time `remaining`.
    fn find_rate(&mut self, step: &Step, mesh_moves: bool, remaining: f64, field: &Field) -> SideAmounts {
        let &Step { law, time, size } = step;
        let (mesh, modes, mut entering) = (&law.mesh, field.degree + 1, SideAmounts::ZERO);
        let frame = |direction: usize| &law.directions[direction].frames[usize::from(mesh_moves)];
        for (direction, rate) in self.rates.iter_mut().enumerate() {
            let own = &law.directions[direction];
            let lag = if mesh.dimensions == 2 { remaining * frame(1 - direction).speed } else { 0.0 };
            rate.copy_from(field);
            let in_sweep = self.sweeper.sweep(mesh, direction, rate, &|storage, along, at, cells| {
                let outside = |side, _| law.outside([direction, side], at.y - lag, time);
                let line = Line::of(along, modes, size, &outside);
                storage.rate.replace(&own.flux, frame(direction), own.walls, &line, cells)
            });
            entering.add(1.0, &in_sweep);
        }
        if let [in_x, in_y] = &mut self.rates[..] {
            in_x.blend(1.0, 1.0, in_y);
        }
        entering
    }
}

impl Step<'_> {
    /// The state outside a side at a fraction of the step, as a sweep sees it when the other direction has reached the
    /// fraction `across`. The sweeps are out of step in time, so the state is read at a point shifted along the side.
    fn outside_sweep(&self, [direction, side]: [usize; 2], position: f64, fraction: f64, across: f64) -> f64 {
        /// Fixed-point iterations for that point. Each gains one order in the step's size.
        const CORRECTIONS: usize = 3;
        let (law, time) = (self.law, self.time + fraction * self.size);
        let mut u = law.outside([direction, side], position, time);
        if law.mesh.dimensions == 1 || !law.mesh.axis(direction).sides[side].takes_boundary_value() {
            return u;
        }
        for _ in 0..CORRECTIONS {
            let along = position + (fraction - across) * self.size * law.speed(1 - direction, u);
            // Near a corner the formula is read beyond the domain, where it need not make sense.
            let moved = law.outside([direction, side], along, time);
            if moved == u || !moved.is_finite() {
                break;
            }
            u = moved.max(law.range()[0]).min(law.range()[1]);
        }
        u
    }
}
