//! Interval arithmetic on a formula, to bound what it does between its samples. It finds three things:
//!
//! - Its *range* over a box in x, y and t.
//! - Its *unresolved height*: how much of that range samples could miss. A function is resolved on a box if its
//!   argument varies there by less than the function's own scale: a radian for `sin`, the distance to zero for `sqrt`.
//!   Otherwise its whole range is unresolved, and that height propagates up the tree.
//! - Its *switches*: the places where a comparison, `abs`, `floor` or the like changes branch.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::functions::{Binary, Unary};
use crate::interval::{Interval, product};
use crate::{Formula, Node, Variable};

/// Stands for the solution. Any values will do, as long as they do not make a source vanish.
const GENERIC_SOLUTION: Interval = Interval { low: 0.3, high: 0.4 };

/// A span of time is sampled at this many evenly spaced times, ends included.
pub const TIMES: usize = 5;

/// Intervals of x, y and t.
pub type Extent = [Interval; 3];

#[derive(Debug, Clone, Copy)]
pub struct Enclosure {
    pub range: Interval,
    pub unresolved: f64,
}

#[derive(Debug, Clone, Copy)]
struct NodeEnclosure {
    range: Interval,
    unresolved: f64,
    /// Whether the node depends on t, and whether on x or y.
    has_time: bool,
    has_space: bool,
}

/// How a function behaves on a box.
enum Behaviour {
    Resolved,
    Unresolved,
    /// A switching function that stays on the branch with this number.
    Branch(f64),
    Switches,
}

/// Preallocated storage for enclosing formulas.
#[derive(Debug, Clone)]
pub struct Encloser {
    parts: Vec<NodeEnclosure>,
    /// Each node's range at the times that were sampled.
    sampled: Vec<[Interval; TIMES]>,
    /// If set, each subdomain counts as constant, with its value at this point.
    anchor: Option<[f64; 2]>,
}

impl Encloser {
    pub fn new<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let nodes = formulas.into_iter().map(|formula| formula.nodes.len()).max().unwrap_or(0);
        let part = NodeEnclosure { range: Interval::ALL, unresolved: 0.0, has_time: false, has_space: false };
        Self { parts: vec![part; nodes], sampled: vec![[Interval::EMPTY; TIMES]; nodes], anchor: None }
    }

    pub fn over(&mut self, formula: &Formula, extent: Extent) -> Enclosure {
        self.walk(formula, extent, |_, part, behaviour| match behaviour {
            Behaviour::Unresolved | Behaviour::Switches => part.range.width(),
            Behaviour::Resolved | Behaviour::Branch(_) => 0.0,
        })
    }

    /// For the part of `extent` that lies in the same subdomains as `point`, such as one cell of their mesh.
    pub fn over_part(&mut self, formula: &Formula, extent: Extent, point: [f64; 2]) -> Enclosure {
        self.anchor = Some(point);
        let enclosure = self.over(formula, extent);
        self.anchor = None;
        enclosure
    }

    /// The largest variation in `extent` that [`TIMES`] samples in time could miss: a pulse between them, or a sudden
    /// rise or fall. With `keeps_phase`, a sine or cosine whose phase changes by over a radian counts too.
    /// Switches that depend on time alone are left to [`Self::first_switch`].
    pub fn missed(&mut self, formula: &Formula, extent: Extent, keeps_phase: bool) -> f64 {
        // Keeps a smooth maximum between two samples, which lies a little above both, from counting as a pulse.
        const SLACK: f64 = 0.25;
        // A change is sudden if half of the span has this many times the change of the rest.
        const UNEVEN: f64 = 8.0;
        let height = |node: usize, range: Interval, behaviour: Behaviour, sampled: &[[Interval; TIMES]]| {
            let phase_change = |angle: usize| changes(&sampled[angle]).iter().sum::<f64>();
            if keeps_phase
                && matches!(formula.nodes[node], Node::Unary(Unary::Sin | Unary::Cos, angle) if phase_change(angle) > 1.0)
            {
                return range.width();
            }
            let changes = changes(&sampled[node]);
            let largest = changes.windows(2).map(|pair| pair[0] + pair[1]).fold(0.0, f64::max);
            let rest = changes.iter().sum::<f64>() - largest;
            // Switches do not count: a moving front is sudden at each point, but not for the domain as a whole.
            let is_sudden = matches!(behaviour, Behaviour::Unresolved)
                && largest > (UNEVEN * rest).max(range.width() / 2.0);
            let pulse = range.width() - (1.0 + SLACK) * hull(&sampled[node]).width();
            pulse.max(if is_sudden { largest } else { 0.0 })
        };
        let mut sampled = std::mem::take(&mut self.sampled);
        let times = (0..TIMES).map(|n| Interval::point(extent[2].at(n as f64 / (TIMES - 1) as f64)));
        for (sample, time) in times.enumerate() {
            self.walk(formula, [extent[0], extent[1], time], |node, part, _| {
                sampled[node][sample] = part.range;
                0.0
            });
        }
        let enclosure = self.walk(formula, extent, |node, part, behaviour| match behaviour {
            Behaviour::Switches if !part.has_space => 0.0,
            Behaviour::Unresolved | Behaviour::Switches if part.has_time => {
                height(node, part.range, behaviour, &sampled)
            }
            Behaviour::Unresolved | Behaviour::Switches | Behaviour::Resolved | Behaviour::Branch(_) => 0.0,
        });
        // A formula that is unbounded even at a fixed time gives no information.
        let is_bounded = hull(&sampled[formula.nodes.len() - 1]).width().is_finite();
        self.sampled = sampled;
        if is_bounded { enclosure.unresolved } else { 0.0 }
    }

    /// The first time in `span`, to within `resolution`, at which a part of any formula that depends on time alone
    /// changes branch.
    pub fn first_switch(&mut self, formulas: &[Formula], span: Interval, resolution: f64) -> Option<f64> {
        formulas.iter().fold(None, |first, formula| {
            // Intervals never decide a condition such as `t - t > 0`, so the search must be bounded.
            let mut budget = 4000;
            self.search(formula, Interval::new(span.low, first.unwrap_or(span.high)), resolution, &mut budget)
                .or(first)
        })
    }

    fn search(
        &mut self,
        formula: &Formula,
        span: Interval,
        resolution: f64,
        budget: &mut u32,
    ) -> Option<f64> {
        *budget = budget.checked_sub(1)?;
        if self.branches(formula, span).is_some() {
            return None;
        }
        if span.width() > resolution.max(2.0 * f64::EPSILON * span.magnitude()) {
            return span.halves().into_iter().find_map(|half| self.search(formula, half, resolution, budget));
        }
        let [before, after] = [span.low, span.high].map(|time| self.branches(formula, Interval::point(time)));
        (before != after).then(|| span.at(0.5))
    }

    /// A hash of the branches taken by the nodes that depend on time alone, or `None` if one may switch in `span`.
    fn branches(&mut self, formula: &Formula, span: Interval) -> Option<u64> {
        let mut hash = Some(0_u64);
        self.walk(formula, [Interval::ALL, Interval::ALL, span], |_, part, behaviour| {
            let mix =
                |hash: u64, branch: f64| (hash.rotate_left(17) ^ (branch + 0.0).to_bits()).wrapping_mul(31);
            match behaviour {
                _ if part.has_space || !part.has_time => {}
                Behaviour::Branch(branch) => hash = hash.map(|hash| mix(hash, branch)),
                Behaviour::Switches => hash = None,
                Behaviour::Resolved | Behaviour::Unresolved => {}
            }
            0.0
        });
        hash
    }

    /// Encloses each node in turn. `own_height` gives the unresolved height that a node adds to its operands'.
    fn walk(
        &mut self,
        formula: &Formula,
        extent: Extent,
        mut own_height: impl FnMut(usize, &NodeEnclosure, Behaviour) -> f64,
    ) -> Enclosure {
        for (index, node) in formula.nodes.iter().enumerate() {
            let (mut part, behaviour) = enclose(node, &self.parts, &extent, self.anchor);
            part.unresolved =
                part.unresolved.max(own_height(index, &part, behaviour)).min(part.range.width());
            self.parts[index] = part;
        }
        let NodeEnclosure { range, unresolved, .. } = self.parts[formula.nodes.len() - 1];
        Enclosure { range, unresolved }
    }
}

impl Formula {
    /// Whether it may jump or have a corner at some place.
    pub fn switches_in_space(&self) -> bool {
        let mut switches = false;
        Encloser::new([self]).walk(self, [Interval::ALL; 3], |node, part, behaviour| {
            let has_corners = matches!(&self.nodes[node], Node::Table(table, _) if table.has_corners());
            switches |= part.has_space && (has_corners || matches!(behaviour, Behaviour::Switches));
            0.0
        });
        switches
    }
}

/// How far an end of a range moves from each sampled time to the next.
fn changes(sampled: &[Interval; TIMES]) -> [f64; TIMES - 1] {
    std::array::from_fn(|n| {
        (sampled[n + 1].low - sampled[n].low).abs().max((sampled[n + 1].high - sampled[n].high).abs())
    })
}

fn hull(ranges: &[Interval]) -> Interval {
    ranges.iter().copied().fold(Interval::EMPTY, Interval::hull)
}

/// A node's enclosure, with the unresolved height that it inherits from its operands.
fn enclose(
    node: &Node,
    parts: &[NodeEnclosure],
    extent: &Extent,
    anchor: Option<[f64; 2]>,
) -> (NodeEnclosure, Behaviour) {
    let of = |range: Interval, operands: &[NodeEnclosure]| {
        // The factor 4 allows for a function that is steeper locally than on average over its range.
        let fraction = |part: &NodeEnclosure| {
            if part.unresolved > 0.0 { (4.0 * part.unresolved / part.range.width()).min(1.0) } else { 0.0 }
        };
        NodeEnclosure {
            range,
            unresolved: product(range.width(), operands.iter().map(fraction).fold(0.0, f64::max)),
            has_time: operands.iter().any(|part| part.has_time),
            has_space: operands.iter().any(|part| part.has_space),
        }
    };
    match *node {
        Node::Number(value) | Node::Named(_, value) => (of(Interval::point(value), &[]), Behaviour::Resolved),
        Node::Variable(variable, _) => {
            let range = variable.coordinate().map_or(GENERIC_SOLUTION, |c| extent[c]);
            let has_time = variable == Variable::Time;
            (NodeEnclosure { range, unresolved: 0.0, has_time, has_space: !has_time }, Behaviour::Resolved)
        }
        Node::Unary(function, a) => {
            let part = of(function.range(parts[a].range), &[parts[a]]);
            (part, unary_behaviour(function, parts[a].range, part.range))
        }
        Node::Binary(function, a, b) => {
            let (a, b) = (parts[a], parts[b]);
            let mut part = of(function.range(a.range, b.range), &[a, b]);
            if matches!(function, Binary::Add | Binary::Subtract) {
                part.unresolved = a.unresolved + b.unresolved;
            } else if function == Binary::Multiply {
                part.unresolved =
                    product(a.unresolved, b.range.magnitude()) + product(b.unresolved, a.range.magnitude());
            }
            (part, binary_behaviour(function, a.range, b.range, part.range))
        }
        Node::Indicator(ref indicator, x, y) => {
            let range = match anchor {
                Some([x, y]) => Interval::point(indicator.value(x, y)),
                None => Interval::of_truth(indicator.subdomain.covers(parts[x].range, parts[y].range)),
            };
            (of(range, &[parts[x], parts[y]]), switch(range))
        }
        Node::Table(ref table, arguments) => {
            let operands = arguments.map(|own| parts[own]);
            let (range, is_resolved) = table.enclose(operands.map(|part| part.range));
            (of(range, &operands), if is_resolved { Behaviour::Resolved } else { Behaviour::Unresolved })
        }
        Node::If(condition, a, b) => {
            let either = of(parts[a].range.hull(parts[b].range), &[parts[condition], parts[a], parts[b]]);
            match parts[condition].range.truth() {
                Some(holds) => {
                    let NodeEnclosure { range, unresolved, .. } = parts[if holds { a } else { b }];
                    (NodeEnclosure { range, unresolved, ..either }, Behaviour::Branch(f64::from(holds)))
                }
                None => (either, Behaviour::Switches),
            }
        }
    }
}

fn resolved_within(a: Interval, scale: f64) -> Behaviour {
    if a.width() <= scale { Behaviour::Resolved } else { Behaviour::Unresolved }
}

/// `branch` is the range of a function that numbers the branches.
fn switch(branch: Interval) -> Behaviour {
    if branch.width() == 0.0 { Behaviour::Branch(branch.low) } else { Behaviour::Switches }
}

fn unary_behaviour(function: Unary, a: Interval, range: Interval) -> Behaviour {
    use Unary::*;
    match function {
        Negate => Behaviour::Resolved,
        Not | Sign | Heaviside | Floor | Ceil | Round => switch(range),
        Abs => switch(Binary::Less.range(a, Interval::point(0.0))),
        Sin | Cos | Exp | Sinh | Cosh | Tanh | Sech | Erf | Erfc => resolved_within(a, 1.0),
        Atan | Asinh => resolved_within(a, a.distance(0.0).max(1.0)),
        Tan | Sec => resolved_within(a, a.periodic_distance(FRAC_PI_2, PI)),
        Cot | Csc => resolved_within(a, a.periodic_distance(0.0, PI)),
        Coth | Csch => resolved_within(a, a.distance(0.0).min(1.0)),
        Asin | Acos | Acosh | Atanh => resolved_within(a, a.distance(1.0).min(a.distance(-1.0))),
        Log | Log2 | Log10 | Sqrt | Cbrt => resolved_within(a, a.distance(0.0)),
    }
}

fn binary_behaviour(function: Binary, a: Interval, b: Interval, range: Interval) -> Behaviour {
    use Binary::*;
    let both = Interval::new(0.0, a.width() + b.width());
    match function {
        Add | Subtract | Multiply => Behaviour::Resolved,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | And | Or => switch(range),
        Step => switch(Unary::Sign.range(a)),
        Min | Max => switch(Less.range(a, b)),
        Mod => switch(Unary::Floor.range(Divide.range(a, b))),
        Divide => resolved_within(b, b.distance(0.0)),
        // The six Gauss points of a cell integrate such a polynomial exactly.
        Power if b.width() == 0.0 && b.low.fract() == 0.0 && (0.0..=8.0).contains(&b.low) => {
            Behaviour::Resolved
        }
        Power if b.width() == 0.0 => resolved_within(a, a.distance(0.0) / b.magnitude().max(1.0)),
        Power => resolved_within(Multiply.range(b, Unary::Log.range(a)), 1.0),
        Hypot => resolved_within(both, range.low),
        Atan2 => resolved_within(range, 1.0),
        Noise(_) => resolved_within(Interval::new(0.0, a.width().max(b.width())), 2.0),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{seeded, well_formed};
    use crate::tests::{formula, read};

    fn missed(text: &str, duration: f64, keeps_phase: bool) -> f64 {
        let extent = [Interval::new(0.0, 1.0), Interval::point(0.0), Interval::new(0.0, duration)];
        Encloser::new([&formula(text)]).missed(&formula(text), extent, keeps_phase)
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn every_value_lies_in_the_enclosure(
            text in well_formed(),
            ends in prop::array::uniform3((-3.0..3.0_f64, prop_oneof![0.0..0.1_f64, 0.0..5.0_f64])),
            fractions in prop::array::uniform3(0.0..1.0_f64),
        ) {
            let Ok(formula) = read(&text) else { return Ok(()) };
            let extent = ends.map(|(low, width)| Interval::new(low, low + width));
            let [x, y, t] = [0, 1, 2].map(|c| extent[c].at(fractions[c]));
            let (value, range) = (formula.value(x, y, t), Encloser::new([&formula]).over(&formula, extent).range);
            prop_assert!(!value.is_finite() || range.distance(value) <= 1e-9 * (1.0 + value.abs()), "{text}: {value}, {range:?}");
        }
    }

    #[test]
    fn switches_are_found_however_they_are_written() {
        for (text, expected) in [
            ("if(30 < t < 30.000001, x, 0)", Some(30.0)),
            ("x * (mod(t, 0.1) < 0.05)", Some(0.05)),
            ("sign(sin(2pi t))", Some(0.5)),
            ("(-1)^floor(t/7)", Some(7.0)),
            ("max(1, t - 2)", Some(3.0)),
            ("x < t", None),
            ("t - t > 0", None),
            ("sin(t)^2 >= 0", None),
        ] {
            let formula = formula(text);
            let found = Encloser::new([&formula]).first_switch(&[formula], Interval::new(1e-9, 100.0), 1e-12);
            assert_eq!(found.map(|time| (time * 1e9).round() / 1e9), expected, "{text}");
        }
    }

    #[test]
    fn pulses_between_samples_are_unseen_and_waves_are_not() {
        for (text, is_unseen) in [
            ("sin(9x) + 0.01 exp(-((t - 1)/1e-6)^2)", true),
            ("1 / (1 + 1e8 ((t - 1)^2 + (x - 0.3)^2))", true),
            ("cos(t - 1) * exp(-1e6 x^2)", false),
            ("x < t", false),
        ] {
            assert_eq!(missed(text, 3.0, false) > 1e-3, is_unseen, "{text}");
        }
    }

    #[test]
    fn a_phase_change_of_over_a_radian_is_missed_only_if_the_phase_matters() {
        let missed = |duration, keeps_phase| missed("1 + 0.1 sin(9x + t)", duration, keeps_phase);
        assert!(missed(1.1, true) > 0.1 && missed(0.9, true) == 0.0 && missed(1.1, false) == 0.0);
    }

    #[test]
    fn steep_rises_and_falls_are_sudden_and_even_ones_are_not() {
        for (text, is_sudden) in [
            ("sin(9x) exp(-200t)", true),
            ("x / (t + 0.001)", true),
            ("t + 0.1 tanh((t - 1.5) / 0.001)", true),
            ("exp(-t) + sqrt(t)", false),
            ("sin(x - t) + sin(2t)", false),
            ("x < t - 2.9", false),
        ] {
            assert_eq!(missed(text, 3.0, false) > 1e-3, is_sudden, "{text}");
        }
    }
}
