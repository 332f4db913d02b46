//! A conservation law with its boundaries, and the speeds and curvature of its fluxes over the solution's range.

use eldg_formula::Formula;
use eldg_formula::text::significant;
use eldg_mesh::continued_value;
use eldg_mesh::element::{gauss, right_value};
use eldg_mesh::{Axis, Boundary, BySide, Field, Grid, NO_RANGE, Side, joined};

use super::flux::{Flux, bisect};
use super::outside::Outside;
use super::rate::Frame;
use super::wall::wall_state;

/// Cell means may leave a range by this fraction of it, and still count as inside. Without it, every small overshoot
/// would have the fluxes analysed again.
const SLACK: f64 = 2e-3;
/// A uniform motion of the mesh costs a remap, so it must take at least this fraction off the fastest speed.
const MIN_SPEED_SAVING: f64 = 0.25;

/// What a [`Law`] is made from.
pub struct Setting<'a> {
    /// One formula a direction, with u as its first variable.
    pub fluxes: &'a [Formula],
    pub boundary_value: &'a BySide,
    pub source: Option<&'a Formula>,
    /// The smallest and the largest boundary value of the run.
    pub boundary_range: [f64; 2],
    /// The range of the initial data, if nothing but the boundaries can take the solution out of it.
    pub kept_range: Option<[f64; 2]>,
}

#[derive(Clone)]
pub(super) struct Direction {
    pub(super) flux: Flux,
    pub(super) walls: [bool; 2],
    /// The state outside each wall, where there is one.
    pub(super) wall_states: [Option<f64>; 2],
    /// The mesh at rest, and in the motion that minimises the relative speed.
    pub(super) frames: [Frame; 2],
}

#[derive(Clone)]
pub struct Law {
    pub mesh: Grid,
    pub(super) directions: Vec<Direction>,
    pub(super) outside: Outside,
    boundary_range: [f64; 2],
    kept_range: Option<[f64; 2]>,
    /// The range that was last asked for, before the walls' states widened it.
    analysed: Option<[f64; 2]>,
    /// The solution that was last observed, if there are outflow sides, which extrapolate it.
    continued: Option<Field>,
}

/// The flux of a direction has no finite value or slope at a value that the solution takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Undefined {
    pub direction: usize,
    pub u: f64,
}

impl std::fmt::Display for Undefined {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "is not finite at u = {}", significant(self.u, 4))
    }
}

/// What has no finite value in a step.
pub enum Fault {
    /// The flux, at this value of u.
    Flux(f64),
    /// The boundary value, at this x, y and t.
    BoundaryValue([f64; 3]),
}

/// Why ELDG cannot take long steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Obstacle {
    /// The flux changes its curvature.
    Inflection,
    /// The flux runs into a wall, and no state stops it.
    Wall,
}

/// A flux that cannot be solved with the problem's data.
#[derive(Debug)]
pub struct UnusableFlux {
    pub direction: usize,
    pub message: String,
}

impl Law {
    /// Refuses a flux whose waves have no finite speed at the values that `solution` and the boundaries take.
    pub fn new(mesh: &Grid, setting: &Setting, solution: &Field) -> Result<Self, UnusableFlux> {
        let direction = |(formula, axis): (&Formula, Axis)| Direction {
            flux: Flux::new(formula),
            walls: axis.sides.map(|side| side == Boundary::Wall),
            wall_states: [None; 2],
            frames: Default::default(),
        };
        let mut law = Self {
            mesh: mesh.clone(),
            directions: setting.fluxes.iter().zip(mesh.axes()).map(direction).collect(),
            outside: Outside::new(setting.boundary_value, setting.source),
            boundary_range: setting.boundary_range,
            kept_range: setting.kept_range,
            analysed: None,
            continued: mesh.sides().any(|(_, kind)| kind == Boundary::Outflow).then(|| solution.clone()),
        };
        let refuse = |direction: usize, cause: String| {
            let outside = if setting.boundary_range == NO_RANGE { "" } else { ", with the boundary value," };
            let range = setting.kept_range.unwrap_or_else(|| extent(mesh, solution, 1));
            let [low, high] = joined(range, setting.boundary_range).map(|u| significant(u, 4));
            let message = format!("{cause}. The data{outside} run from {low} to {high}");
            UnusableFlux { direction, message }
        };
        law.observe(solution).map_err(|fault| refuse(fault.direction, fault.to_string()))?;
        for (direction, own) in law.directions.iter().enumerate() {
            own.flux.check_slope().map_err(|cause| refuse(direction, cause))?;
        }
        Ok(law)
    }

    /// Analyses the fluxes over the values that `solution` and the boundaries take.
    pub fn observe(&mut self, solution: &Field) -> Result<(), Undefined> {
        self.outside.middle = None;
        self.analyse_with(solution, NO_RANGE)
    }

    /// Prepares a step from `solution`. `is_split` says whether a source is split off. Gives the range of the boundary
    /// values and the walls' states. No step contains a switch or a pulse, so a few samples in time are enough.
    pub fn start_step(
        &mut self,
        time: f64,
        size: f64,
        is_split: bool,
        solution: &Field,
    ) -> Result<[f64; 2], Fault> {
        self.outside.middle = is_split.then_some(time + size / 2.0);
        let (mut given, mut entering) = (NO_RANGE, NO_RANGE);
        for (side, _) in self.mesh.sides().filter(|(_, kind)| kind.takes_boundary_value()) {
            for [x, y] in self.mesh.face_middles(side).map(|middle| self.mesh.position(middle)) {
                for (node, _) in gauss(3) {
                    let place = [x, y, time + (0.5 + node) * size];
                    let value = self.outside.given(side, place);
                    if !value.is_finite() {
                        return Err(Fault::BoundaryValue(place));
                    }
                    given = joined(given, [value; 2]);
                    // The source moves a value furthest from the two ends of the step.
                    for time in [time, time + size] {
                        entering = joined(entering, [self.outside.at_middle(value, [x, y, time]); 2]);
                    }
                }
            }
        }
        // The search at the start of the run finds the range only approximately.
        let beyond = |range: [f64; 2]| if contains(self.outside_range(), range) { NO_RANGE } else { range };
        let (given, entering) = (beyond(given), beyond(entering));
        self.analyse_with(solution, entering).map_err(|fault| Fault::Flux(fault.u))?;
        let continued = if self.continued.is_some() { self.range() } else { NO_RANGE };
        Ok(joined(joined(self.outside_range(), given), continued))
    }

    /// Analyses the fluxes over the `entering` values too, as far as they are defined there.
    fn analyse_with(&mut self, solution: &Field, entering: [f64; 2]) -> Result<(), Undefined> {
        self.continued.iter_mut().for_each(|continued| continued.copy_from(solution));
        let means = extent(&self.mesh, solution, 1);
        if let Some(kept) = self.kept_range {
            self.analyse(joined(joined(kept, self.boundary_range), entering))?;
            if contains(self.range(), means) {
                return Ok(());
            }
        }
        // A source, a brush or a lack of limiting has changed the range, so it is read from the solution.
        let mut range =
            joined(extent(&self.mesh, solution, solution.modes.len()), joined(self.boundary_range, entering));
        for (direction, Direction { flux, .. }) in self.directions.iter().enumerate() {
            let is_defined = |u: f64| flux.raw_value(u).is_finite();
            let middle = means[0].midpoint(means[1]);
            range = range.map(|end| if is_defined(end) { end } else { bisect([middle, end], &is_defined) });
            if let Some(u) =
                joined(means, self.boundary_range).into_iter().find(|&u| !contains(range, [u; 2]))
            {
                return Err(Undefined { direction, u });
            }
        }
        self.analyse(range)
    }

    fn analyse(&mut self, asked: [f64; 2]) -> Result<(), Undefined> {
        if self.analysed == Some(asked) {
            return Ok(());
        }
        self.analysed = None;
        // The walls' states join the range, and must then suit all of it.
        let widened = self.find_wall_states(asked);
        let range =
            if widened == asked || self.find_wall_states(widened) == widened { widened } else { asked };
        for (direction, Direction { flux, frames, wall_states, .. }) in self.directions.iter_mut().enumerate()
        {
            flux.analyse(range).map_err(|u| Undefined { direction, u })?;
            *wall_states = wall_states.map(|state| state.filter(|_| range == widened));
            let [min, max] = flux.speeds;
            let middle = min.midpoint(max);
            let moves =
                self.mesh.axis(direction).is_periodic() && middle.abs() > MIN_SPEED_SAVING * max.max(-min);
            frames[0].set(flux, 0.0);
            frames[1].set(flux, if moves { middle } else { 0.0 });
        }
        self.analysed = Some(asked);
        Ok(())
    }

    /// Gives the range with those states in it.
    fn find_wall_states(&mut self, range: [f64; 2]) -> [f64; 2] {
        let mut widened = range;
        for Direction { flux, walls, wall_states, .. } in &mut self.directions {
            *wall_states = [0, 1].map(|side| walls[side].then(|| wall_state(flux, side, range)).flatten());
            widened = wall_states.iter().flatten().fold(widened, |range, &u| joined(range, [u; 2]));
        }
        widened
    }

    /// The values of u that the fluxes were analysed over.
    pub fn range(&self) -> [f64; 2] {
        self.directions[0].flux.range
    }

    /// The law analysed over the range of the data, if the Lax–Oleinik formula applies and a maximum principle keeps
    /// the solution in that range.
    pub(super) fn traceable(&self) -> Option<Self> {
        let kept = self.kept_range.filter(|_| self.mesh.dimensions == 1)?;
        let mut law = self.clone();
        law.analyse(joined(kept, self.boundary_range)).ok()?;
        law.obstacle().is_none().then_some(law)
    }

    /// The largest |a − α| in each direction: on the mesh at rest, or on one in its best uniform motion.
    pub fn largest_speeds(&self, mesh_moves: bool) -> [f64; 2] {
        [0, 1].map(|direction| {
            self.directions.get(direction).map_or(0.0, |Direction { flux, frames, .. }| {
                let speed = frames[usize::from(mesh_moves)].speed;
                (flux.speeds[1] - speed).max(speed - flux.speeds[0])
            })
        })
    }

    /// The fraction of the domain that the slowest waves replace in unit time, where all run one way through it.
    pub fn flushing_rate(&self) -> f64 {
        let directions = self.directions.iter().zip(self.mesh.axes());
        let open = directions.filter(|(own, axis)| !axis.is_periodic() && own.walls == [false; 2]);
        open.fold(0.0, |rate, (own, axis)| {
            let is_fresh = axis.sides[usize::from(own.flux.speeds[0] < 0.0)].takes_boundary_value();
            let speed = if is_fresh { own.flux.speeds[0].max(-own.flux.speeds[1]).max(0.0) } else { 0.0 };
            rate + speed / axis.length()
        })
    }

    /// The speeds to which ELDG applies RKDG's CFL limit.
    pub fn relative_speeds(&self) -> [f64; 2] {
        /// A long step is stable at any length, but its work grows with each lap of the domain. This allows hundreds.
        const OF_LONG_STEPS: f64 = 1e-3;
        let speeds = self.largest_speeds(self.obstacle().is_some());
        let fraction = |direction: usize| OF_LONG_STEPS / self.mesh.axis(direction).cells as f64;
        if self.obstacle().is_some() {
            speeds
        } else {
            [0, 1].map(|direction| fraction(direction) * speeds[direction])
        }
    }

    /// The uniform motion of the mesh that minimises the relative speed.
    pub fn mesh_speeds(&self) -> [f64; 2] {
        [0, 1].map(|direction| self.directions.get(direction).map_or(0.0, |own| own.frames[1].speed))
    }

    pub fn flux(&self, direction: usize, u: f64) -> f64 {
        self.directions[direction].flux.value(u)
    }

    pub fn fluxes(&self, direction: usize, u: &[f64], values: &mut [f64]) {
        self.directions[direction].flux.values(u, values);
    }

    /// The speed of the waves that carry the state `u` in a direction.
    pub fn speed(&self, direction: usize, u: f64) -> f64 {
        self.directions[direction].flux.speed(u)
    }

    /// The values of u whose waves stand still in a direction.
    pub fn sonic_states(&self, direction: usize) -> Vec<f64> {
        self.directions[direction].flux.states_with_speed(0.0).collect()
    }

    /// The walls outside which no state stops the flux.
    pub fn unstopped_walls(&self) -> impl Iterator<Item = Side> {
        let has_no_state =
            |side: Side| self.directions[side.direction].wall_states[usize::from(side.is_high)].is_none();
        self.mesh
            .sides()
            .filter(move |&(side, kind)| kind == Boundary::Wall && has_no_state(side))
            .map(|(side, _)| side)
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        if self.unstopped_walls().next().is_some() {
            return Some(Obstacle::Wall);
        }
        self.directions.iter().any(|own| !own.flux.inflections.is_empty()).then_some(Obstacle::Inflection)
    }

    /// The values of u at which the flux of each direction changes its curvature.
    pub fn inflections(&self) -> [&[f64]; 2] {
        [0, 1].map(|direction| self.directions.get(direction).map_or(&[][..], |own| &own.flux.inflections))
    }

    /// The range of the states outside the sides, walls included.
    pub fn outside_range(&self) -> [f64; 2] {
        let states = self.directions.iter().flat_map(|own| own.wall_states).flatten();
        states.fold(self.boundary_range, |range, u| joined(range, [u; 2]))
    }

    /// Whether waves run into the domain at each cell along a side.
    pub fn waves_enter(&self, side: Side, solution: &Field, time: f64) -> Vec<bool> {
        let enters = |along: usize| {
            let [i, j] = self.mesh.cell_beside(side, along);
            let position = self.mesh.axis(1 - side.direction).position(along as f64 + 0.5);
            let outside = self.outside([side.direction, usize::from(side.is_high)], position, time);
            side.outward() * self.speed(side.direction, outside.midpoint(solution.row(j).line(0)[i])) < 0.0
        };
        (0..self.mesh.cells_along(side)).map(enters).collect()
    }

    /// The state outside a side, at a position along that side.
    pub(super) fn outside(&self, [direction, side]: [usize; 2], along: f64, time: f64) -> f64 {
        let (own, axis) = (&self.directions[direction], self.mesh.axis(1 - direction));
        if own.walls[side] {
            return own.wall_states[side].unwrap_or(own.flux.range[0]);
        }
        let side = Side { direction, is_high: side == 1 };
        match self.continued.as_ref().filter(|_| self.mesh.boundary(side) == Boundary::Outflow) {
            Some(field) => {
                let value = continued_value(&self.mesh, field, side, axis.grid(along));
                value.max(own.flux.range[0]).min(own.flux.range[1])
            }
            None => {
                let [x, y] = side.orient(self.mesh.position_of(side), axis.wrap(along));
                self.outside.at_middle(self.outside.given(side, [x, y, time]), [x, y, time])
            }
        }
    }
}

fn contains([low, high]: [f64; 2], [min, max]: [f64; 2]) -> bool {
    let slack = SLACK * (high - low) + 1e-12 * high.max(-low);
    min >= low - slack && max <= high + slack
}

/// Bounds on the sum of a field's first `modes` modes.
fn extent(mesh: &Grid, field: &Field, modes: usize) -> [f64; 2] {
    let mut extent = NO_RANGE;
    for row in (0..mesh.y.cells).map(|j| field.row(j)) {
        for (i, mean) in row.line(0)[..mesh.x.cells].iter().enumerate() {
            let largest =
                |m: usize| field.modes[m].map(right_value).iter().product::<f64>() * row.line(m)[i].abs();
            let reach: f64 = (1..modes).map(largest).sum();
            extent = joined(extent, [mean - reach, mean + reach]);
        }
    }
    extent
}
