//! One implicit stage of the sources at single points, w = f + τ s(w), by Newton's method with a dense Jacobian.
//!
//! Where a field's true solution is never negative, the sources are linearised about max(w, 0). An undershoot then
//! cannot reach the pole of −u / (u + 0.1), or change the sign of a product.

use std::iter::zip;

use eldg_formula::{Formula, Program, Variable};
use eldg_mesh::MAX_FIELDS;
use eldg_mesh::lanes::*;

use super::elimination::{eliminate, range_inside};
use super::projection::Projection;
use crate::undefined::Undefined;

/// Newton's method needs a few. After this many, a shorter step is the better remedy.
const MAX_ITERATIONS: usize = 40;
/// The error that ends the iteration, as a fraction of a field's size.
const TOLERANCE: f64 = 1e-10;
/// The Jacobian is taken this fraction of a field's size further from zero, where that of √u has no bound.
const NUDGE: f64 = 1e-7;

#[derive(Clone)]
pub struct Kinetics {
    /// The fields whose sources these are.
    pub fields: Vec<usize>,
    /// The other quantities of the solution that the sources depend on.
    pub inputs: Vec<Variable>,
    rates: Program,
    /// By rows. `None` if no source uses the value of one of the fields.
    jacobian: Option<Program>,
    pub uses_space: bool,
    pub is_affine: bool,
    /// There is one field, and the derivative of its source is a constant.
    pub has_constant_slope: bool,
    keeps_sign: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Stage {
    pub time: f64,
    pub tau: f64,
    /// The fraction of the sources that acts in the ghost cells.
    pub fraction_outside: f64,
    /// The error that may be left for an outer iteration to correct, as a fraction of a field's size.
    pub slack: f64,
    /// About the largest |u| of each field, and the smallest change of it that is not rounding.
    pub sizes: [[f64; 2]; MAX_FIELDS],
    pub treatment: Treatment,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    /// Finds τ s at the guess.
    Explicit,
    /// Solves for w, from the stage's first guess or from a later one.
    FirstGuess,
    LaterGuess,
}

impl Stage {
    /// With all of the sources acting, and no slack.
    pub fn new(time: f64, tau: f64) -> Self {
        Self {
            time,
            tau,
            fraction_outside: 1.0,
            slack: 0.0,
            sizes: Default::default(),
            treatment: Treatment::FirstGuess,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Fault {
    Undefined(Undefined),
    Growth,
    /// With the field that was changing most.
    Stalled(usize),
}

/// The largest change of any field in one iteration.
#[derive(Clone, Copy)]
pub struct Change {
    /// As a fraction of that field's size.
    pub size: f64,
    pub field: usize,
}

impl Change {
    pub const NONE: Self = Self { size: 0.0, field: 0 };

    pub fn include(&mut self, field: usize, size: f64) {
        if size > self.size {
            *self = Self { size, field };
        }
    }
}

/// Bounds on −τ ∂s/∂u in the domain.
#[derive(Clone, Copy)]
pub struct Stiffness {
    /// The range of the Jacobian's diagonal.
    pub own: [f64; 2],
    /// Gershgorin's lower bound on its eigenvalues.
    min: f64,
    /// Its ∞-norm, wherever the sources act. Only an explicit stage finds it.
    pub norm: f64,
}

impl Stiffness {
    pub const UNKNOWN: Self = Self { own: eldg_mesh::NO_RANGE, min: f64::INFINITY, norm: 0.0 };
    pub const NONE: Self = Self { own: [0.0; 2], min: 0.0, norm: 0.0 };

    pub fn joined(self, other: Self) -> Self {
        Self {
            own: eldg_mesh::joined(self.own, other.own),
            min: self.min.min(other.min),
            norm: self.norm.max(other.norm),
        }
    }

    /// The decay that every field is sure to have, or the largest growth of any one.
    pub fn common_decay(self) -> f64 {
        self.min.max(self.own[0].min(0.0))
    }
}

/// Each list has one entry a point. The lists of lists are in the order of the fields or of the inputs.
#[derive(Clone)]
pub struct Points {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// 1 in the domain, and 0 outside it.
    pub inside: Vec<f64>,
    /// The fraction of each source that acts.
    pub acting: Vec<Vec<f64>>,
    /// A source with no value counts as zero, even in the domain.
    pub may_have_holes: bool,
    pub inputs: Vec<Vec<f64>>,
    /// f
    pub known: Vec<Vec<f64>>,
    /// A guess at w, which becomes w − f.
    pub values: Vec<Vec<f64>>,
    /// τ ∂s/∂u of each field, at the guess and at w.
    pub slopes: [Vec<Vec<f64>>; 2],
    /// The point of linearisation, and the Newton step from there.
    about: Vec<Vec<f64>>,
    steps: Vec<Vec<f64>>,
    nudged: Vec<Vec<f64>>,
    matrix: Vec<Vec<f64>>,
}

impl Kinetics {
    /// Takes each field's index, its source, and whether it is never negative.
    pub fn new(sources: &[(usize, &Formula, bool)]) -> Self {
        let (fields, formulas): (Vec<_>, Vec<_>) =
            sources.iter().map(|&(n, source, _)| (n, source.clone())).unzip();
        let is_unknown = |variable: Variable| matches!(variable, Variable::Field(n) if fields.contains(&n));
        let row = |source: &Formula| {
            fields.iter().map(|&n| source.derivative(Variable::Field(n))).collect::<Vec<_>>()
        };
        let is_coupled = formulas.iter().flat_map(Formula::variables).any(is_unknown);
        let mut inputs = Formula::solution_variables(&formulas);
        inputs.retain(|&variable| !is_unknown(variable));
        let is_affine = formulas.iter().all(|source| source.is_affine_in(is_unknown));
        Self {
            inputs,
            rates: Program::compile(&formulas),
            jacobian: is_coupled
                .then(|| Program::compile(&formulas.iter().flat_map(row).collect::<Vec<_>>())),
            uses_space: formulas.iter().any(Formula::uses_space),
            is_affine,
            has_constant_slope: is_affine && fields.len() == 1 && row(&formulas[0])[0].is_constant(),
            keeps_sign: sources.iter().map(|source| source.2 && !is_affine).collect(),
            fields,
        }
    }

    /// Whether f and the guess are read.
    pub fn is_coupled(&self) -> bool {
        self.jacobian.is_some()
    }

    pub fn storage(&self, count: usize) -> Points {
        let (lists, fields) = (|lists: usize| vec![vec![0.0; count]; lists], self.fields.len());
        let coupled = if self.is_coupled() { fields } else { 0 };
        Points {
            x: vec![0.0; count],
            y: vec![0.0; count],
            inside: vec![1.0; count],
            acting: vec![vec![1.0; count]; fields],
            may_have_holes: false,
            inputs: lists(self.inputs.len()),
            known: lists(coupled),
            values: lists(fields),
            slopes: [lists(coupled), lists(coupled)],
            about: lists(coupled),
            steps: lists(fields),
            nudged: lists(coupled),
            matrix: lists(coupled * coupled),
        }
    }

    /// With a `projection`, w is a polynomial in each of its cells, and the equation holds for the moments.
    pub fn solve(
        &self,
        stage: &Stage,
        points: &mut Points,
        projection: Option<&Projection>,
    ) -> Result<Stiffness, Fault> {
        let Some(jacobian) = &self.jacobian else {
            self.find_increments(stage, points)?;
            std::mem::swap(&mut points.values, &mut points.steps);
            return Ok(Stiffness::NONE);
        };
        if stage.treatment == Treatment::Explicit {
            return self.solve_explicitly(jacobian, stage, points);
        }
        let mut last = Change { size: 1.0, field: self.fields[0] };
        for iteration in 0..MAX_ITERATIONS {
            for (r, &keeps_sign) in self.keeps_sign.iter().enumerate() {
                let (min, nudge) =
                    (if keeps_sign { 0.0 } else { f64::MIN }, NUDGE * stage.sizes[self.fields[r]][0]);
                for (&value, (about, nudged)) in
                    zip(&points.values[r], zip(&mut points.about[r], &mut points.nudged[r]))
                {
                    *about = if value < min { min } else { value };
                    *nudged = *about + nudge.copysign(*about);
                }
            }
            self.find_increments(stage, points)?;
            let Points { x, y, inputs, nudged, matrix, .. } = points;
            self.evaluate(jacobian, stage.time, [x, y], [nudged, inputs], matrix);
            let (stiffness, change) = with_lanes!(|_simd| self.take_step(stage, points, projection))?;
            if iteration == 0 {
                let [first, last] = &mut points.slopes;
                first.clone_from(last);
            }
            // The remaining error is about the next change, which is this one times the rate of convergence.
            if self.is_affine
                || change.size * (change.size / last.size).min(1.0) <= TOLERANCE.max(stage.slack)
            {
                for (values, known) in zip(&mut points.values, &points.known) {
                    zip(values, known).for_each(|(value, known)| *value -= known);
                }
                return Ok(stiffness);
            }
            last = change;
        }
        Err(Fault::Stalled(last.field))
    }

    /// Sets the values to τ s, continued linearly below zero as in an implicit stage.
    fn solve_explicitly(
        &self,
        jacobian: &Program,
        stage: &Stage,
        points: &mut Points,
    ) -> Result<Stiffness, Fault> {
        with_lanes!(|_simd| {
            for (&keeps_sign, (about, values)) in
                zip(&self.keeps_sign, zip(&mut points.about, &points.values))
            {
                let min = if keeps_sign { 0.0 } else { f64::MIN };
                for (about, &value) in zip(about, values) {
                    *about = if value < min { min } else { value };
                }
            }
        });
        self.find_increments(stage, points)?;
        let Points { x, y, inputs, about, matrix, .. } = points;
        self.evaluate(jacobian, stage.time, [x, y], [about, inputs], matrix);
        let stiffness = with_lanes!(|simd| continue_linearly(simd, stage.tau, points));
        std::mem::swap(&mut points.values, &mut points.steps);
        Ok(stiffness)
    }

    fn evaluate(
        &self,
        program: &Program,
        time: f64,
        [x, y]: [&[f64]; 2],
        [unknowns, inputs]: [&[Vec<f64>]; 2],
        results: &mut [Vec<f64>],
    ) {
        let lists = zip(&self.fields, unknowns).map(|(&n, list)| (Variable::Field(n), &list[..]));
        let lists = lists.chain(zip(&self.inputs, inputs).map(|(&variable, list)| (variable, &list[..])));
        let lists: Vec<_> = lists.chain([(Variable::X, x), (Variable::Y, y)]).collect();
        let input =
            |variable: Variable| lists.iter().find(|list| list.0 == variable).map_or(&[][..], |list| list.1);
        let mut outputs: Vec<_> = results.iter_mut().map(Vec::as_mut_slice).collect();
        program.evaluate_by(time, x.len(), &input, &mut outputs);
    }

    /// Sets the steps to τ s.
    fn find_increments(&self, stage: &Stage, points: &mut Points) -> Result<(), Fault> {
        let Points { x, y, inside, acting, may_have_holes, inputs, about, steps, .. } = points;
        self.evaluate(&self.rates, stage.time, [x, y], [about, inputs], steps);
        for (r, (rates, acting)) in zip(steps, &*acting).enumerate() {
            if !rates.iter().fold(true, |all, rate| all & rate.is_finite()) {
                let is_fault = |n: &usize| !rates[*n].is_finite() && inside[*n] > 0.0 && !*may_have_holes;
                if let Some(n) = (0..rates.len()).find(is_fault) {
                    let (place, solution) = ([x[n], y[n], stage.time], about.get(r).map(|values| values[n]));
                    let undefined = Undefined { key: "source", field: self.fields[r], place, solution };
                    return Err(Fault::Undefined(undefined));
                }
                rates.iter_mut().filter(|rate| !rate.is_finite()).for_each(|rate| *rate = 0.0);
            }
            zip(rates, acting).for_each(|(rate, acting)| *rate *= stage.tau * acting);
        }
        Ok(())
    }

    /// Solves with 1 − τ J, from τ s and J. Also gives the change in the domain.
    #[inline(always)]
    fn take_step(
        &self,
        stage: &Stage,
        points: &mut Points,
        projection: Option<&Projection>,
    ) -> Result<(Stiffness, Change), Fault> {
        let Points {
            inside, acting, known, values, slopes: [_, slopes], about, steps, nudged, matrix, ..
        } = points;
        let (count, scratch, mut stiffness) = (self.fields.len(), &mut nudged[0], Stiffness::UNKNOWN);
        for r in 0..count {
            for (step, (known, about)) in zip(&mut steps[r], zip(&known[r], &about[r])) {
                *step += known - about;
            }
            for entries in &mut matrix[r * count..][..count] {
                for (entry, acting) in zip(entries, &acting[r]) {
                    *entry = if entry.is_finite() { -stage.tau * acting * *entry } else { 0.0 };
                }
            }
            scratch.copy_from_slice(&matrix[r * count + r]);
            let own = range_inside(scratch, inside);
            for c in (0..count).filter(|&c| c != r) {
                for (bound, entry) in zip(&mut *scratch, &matrix[r * count + c]) {
                    *bound -= entry.abs();
                }
            }
            stiffness = stiffness.joined(Stiffness { own, min: range_inside(scratch, inside)[0], norm: 0.0 });
            for (entry, slope) in zip(&mut matrix[r * count + r], &mut slopes[r]) {
                (*slope, *entry) = (-*entry, 1.0 + *entry);
            }
        }
        match projection {
            Some(projection) => projection.solve(matrix, about, steps),
            None => eliminate(matrix, steps, scratch, inside),
        }
        .map_err(|_| Fault::Growth)?;
        let mut change = Change::NONE;
        for r in 0..count {
            for ((value, moved), (about, step)) in
                zip(zip(&mut values[r], &mut *scratch), zip(&about[r], &steps[r]))
            {
                (*moved, *value) = (about + step - *value, about + step);
            }
            let (moved, reached) = (range_inside(scratch, inside), range_inside(&values[r], inside));
            let ([size, rounding], moved) = (stage.sizes[self.fields[r]], moved[1].max(-moved[0]));
            if moved > rounding {
                change.include(self.fields[r], moved / size.max(reached[1]).max(-reached[0]));
            }
        }
        Ok((stiffness, change))
    }
}

/// Adds τ J (guess − point of linearisation) to the steps, and bounds −τ J.
#[inline(always)]
fn continue_linearly<S: Simd>(simd: S, tau: f64, points: &mut Points) -> Stiffness {
    let Points { inside, acting, values, about, steps, matrix, .. } = points;
    let (nothing, endless) = (splat(simd, 0.0), splat(simd, f64::INFINITY));
    let [mut least_own, mut largest_own, mut min, mut norm] = [endless, -endless, endless, nothing];
    for (r, (row, (steps, acting))) in zip(matrix.chunks(values.len()), zip(steps, &*acting)).enumerate() {
        for n in 0..inside.len() / width(simd) {
            let (factor, mut step) = (load(simd, acting, n) * -tau, load(simd, steps, n));
            let (mut own, mut sum) = (nothing, nothing);
            for (c, (entries, (values, about))) in zip(row, zip(&*values, &*about)).enumerate() {
                // This drops a NaN, as from a slope with no value, or with no bound where no source acts.
                let entry = factor * load(simd, entries, n);
                let entry = entry.simd_eq(entry).select(entry, nothing);
                step = entry.mul_add(load(simd, about, n) - load(simd, values, n), step);
                (own, sum) = (if c == r { entry } else { own }, sum + entry.abs());
            }
            store(simd, steps, n, step);
            let is_inside = load(simd, inside, n).simd_gt(nothing);
            least_own = smaller(least_own, is_inside.select(own, endless));
            largest_own = larger(largest_own, is_inside.select(own, -endless));
            min = smaller(min, is_inside.select(own + own.abs() - sum, endless));
            norm = larger(norm, sum);
        }
    }
    let of_lane = |n: usize| Stiffness { own: [least_own[n], largest_own[n]], min: min[n], norm: norm[n] };
    (0..width(simd)).map(of_lane).fold(Stiffness::UNKNOWN, Stiffness::joined)
}
