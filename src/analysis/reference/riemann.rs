//! The true solution of a gas or of shallow water whose data are two constant states on a line.

use eldg_formula::{Encloser, Formula, Interval, Variable};
use eldg_kernels::systems::{Primitive, RiemannSolution};
use eldg_mesh::{Axis, Boundary, Side};

use crate::problem::equation::{Fluid, Medium};

/// States that differ by this fraction are the same, and a jump is placed to this fraction of the domain.
const ROUNDING: f64 = 1e-12;

pub(crate) struct Riemann<'a> {
    fluid: &'a Fluid,
    jump: f64,
    solution: RiemannSolution,
}

impl<'a> Riemann<'a> {
    /// `None` unless it holds until `time`. Waves may leave through an `outflow` side, but must not reach another kind.
    pub(crate) fn new(fluid: &'a Fluid, axis: &Axis, time: f64) -> Option<Self> {
        if fluid.dimensions != 1 || axis.is_periodic() || !fluid.medium.bed().is_none_or(Formula::is_constant)
        {
            return None;
        }
        let (fields, margin) = (fluid.initial_fields(), ROUNDING * axis.length());
        let state_at = |x: f64| fields.iter().map(|field| field.value(x, 0.0, 0.0)).collect::<Vec<_>>();
        let ends = [axis.low + margin, axis.high - margin];
        let (states, mut bracket) = (ends.map(state_at), ends);
        while bracket[1] - bracket[0] > margin && bracket[0].next_up() < bracket[1] {
            let middle = bracket[0].midpoint(bracket[1]);
            bracket[usize::from(state_at(middle) != states[0])] = middle;
        }
        let mut encloser = Encloser::new(&fields);
        for [from, to] in
            [[ends[0], ends[0].max(bracket[0] - margin)], [ends[1].min(bracket[1] + margin), ends[1]]]
        {
            let extent = [Interval::new(from, to), Interval::new(0.0, 0.0), Interval::new(0.0, 0.0)];
            let mut ranges = fields.iter().map(|field| encloser.over(field, extent).range);
            ranges.all(|range| range.high - range.low <= ROUNDING * range.magnitude()).then_some(())?;
        }

        let primitive = |state: &Vec<f64>| Primitive {
            density: state[0],
            velocity: if state[0] > 0.0 { state[1] / state[0] } else { 0.0 },
            pressure: with_fields(&fluid.pressure(), state).value(0.0, 0.0, 0.0),
        };
        let primitives = states.each_ref().map(primitive);
        let gamma = if let Medium::Gas { gamma } = fluid.medium { Some(gamma) } else { None };
        let own = Self {
            fluid,
            jump: bracket[0].midpoint(bracket[1]),
            solution: RiemannSolution::new(gamma, primitives),
        };
        let holds_at = |side: Side| {
            let end = usize::from(side.is_high);
            let is_unreached = own.primitive(ends[end], time) == primitives[end];
            let keeps = |(formula, &inside): (&Formula, &f64)| {
                let outside = with_fields(formula, &states[end]);
                !outside.uses_time()
                    && (outside.value(ends[end], 0.0, 0.0) - inside).abs() <= ROUNDING * inside.abs()
            };
            match (axis.sides[end], fluid.outside.iter().find(|given| given.0 == side.index())) {
                (Boundary::Wall, _) => is_unreached && primitives[end].velocity == 0.0,
                (_, Some((_, given))) => {
                    is_unreached
                        && fluid.outside_fields(given, f64::MIN_POSITIVE).iter().zip(&states[end]).all(keeps)
                }
                (_, None) => true,
            }
        };
        Side::all(1).all(holds_at).then_some(own)
    }

    fn primitive(&self, x: f64, time: f64) -> Primitive {
        self.solution.at((x - self.jump) / time.max(f64::MIN_POSITIVE))
    }

    /// The conserved or the derived field of this name.
    pub(crate) fn value(&self, name: &str, x: f64, time: f64) -> f64 {
        let Primitive { density, velocity, pressure } = self.primitive(x, time);
        let bed = || self.fluid.medium.bed().map_or(0.0, |bed| bed.value(0.0, 0.0, 0.0));
        match (name, &self.fluid.medium) {
            ("mx", _) => density * velocity,
            ("E", Medium::Gas { gamma }) => pressure / (gamma - 1.0) + density * velocity * velocity / 2.0,
            ("vx", _) => velocity,
            ("p", _) => pressure,
            ("surface", _) => density + bed(),
            ("bed", _) => bed(),
            _ => density,
        }
    }
}

fn with_fields(formula: &Formula, state: &[f64]) -> Formula {
    state
        .iter()
        .enumerate()
        .fold(formula.clone(), |formula, (n, &value)| formula.with_value(Variable::Field(n), value))
}
