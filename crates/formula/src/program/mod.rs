//! Several formulas, evaluated together on batches of points.
//!
//! `lower` turns the trees into one graph, in which what does not vary in space is a scalar. `schedule` orders the
//! graph's operations and gives them registers. A register holds one value for each point of a chunk.

mod elementary;
mod graph;
mod kernels;
mod lower;
mod schedule;

use std::cell::RefCell;

use fearless_simd::{Level, dispatch};
use graph::{Kind, Supplied};
use schedule::Schedule;

use crate::{Formula, Node, Variable, evaluate_nodes};

/// A whole number of vectors at every SIMD level, and one cache line.
const BLOCK: usize = 8;
/// The values in all registers together: 24 kB, so that they stay in the first-level cache.
const WORKSPACE: usize = 3072;

#[repr(align(64))]
struct Workspace([f64; WORKSPACE]);

thread_local! {
    static REGISTERS: RefCell<Workspace> = const { RefCell::new(Workspace([0.0; WORKSPACE])) };
}

/// Each variable's values at some points.
type Inputs<'a> = dyn Fn(Variable) -> &'a [f64] + 'a;

#[derive(Debug, Clone)]
pub struct Program {
    /// The constants and the terms in `t` alone, evaluated once a batch.
    scalars: Vec<Node>,
    supplied: Supplied,
    schedule: Schedule,
    pub(super) level: Level,
}

impl Program {
    pub fn compile(formulas: &[Formula]) -> Self {
        Self::new(formulas, false)
    }

    /// For [`Self::values_at`], where each point has its own time.
    pub fn compile_pointwise(formulas: &[Formula]) -> Self {
        Self::new(formulas, true)
    }

    fn new(formulas: &[Formula], time_varies: bool) -> Self {
        let (graph, results) = lower::lower(formulas, time_varies);
        Self {
            schedule: Schedule::new(&graph, &results),
            scalars: graph.scalars,
            supplied: graph.supplied,
            level: Level::new(),
        }
    }

    /// Writes each formula's values at the points `(x[i], y[i])`. `y` may be empty in 1D.
    ///
    /// A point's value does not depend on its place in the batch. Nothing is allocated, unless the
    /// formulas hold hundreds of values at once.
    pub fn evaluate(&self, t: f64, x: &[f64], y: &[f64], outputs: &mut [&mut [f64]]) {
        self.evaluate_with(t, [x, y], &[], outputs);
    }

    /// Like [`Self::evaluate`], for formulas that may use one field. Its derivatives count as zero.
    pub fn evaluate_with(&self, t: f64, [x, y]: [&[f64]; 2], u: &[f64], outputs: &mut [&mut [f64]]) {
        self.evaluate_by(t, x.len(), &|variable| of_one_field([x, y, &[], u], variable), outputs);
    }

    /// Like [`Self::evaluate_with`], for a pointwise program. `u` may be empty if it is not used.
    pub fn evaluate_each(&self, t: &[f64], [x, y]: [&[f64]; 2], u: &[f64], outputs: &mut [&mut [f64]]) {
        self.evaluate_by(f64::NAN, x.len(), &|variable| of_one_field([x, y, t, u], variable), outputs);
    }

    /// The values of a pointwise program of one formula at places `[x, y, t]`. `u` may be empty if it is not used.
    pub fn values_at(&self, places: &[[f64; 3]], u: &[f64]) -> Vec<f64> {
        let [x, y, t] = [0, 1, 2].map(|c| places.iter().map(|place| place[c]).collect::<Vec<_>>());
        let mut values = vec![0.0; places.len()];
        self.evaluate_each(&t, [&x, &y], u, &mut [&mut values]);
        values
    }

    /// For `count` points, at which `inputs` gives each variable that is not a scalar. An empty input counts as zero.
    pub fn evaluate_by(&self, t: f64, count: usize, inputs: &Inputs, outputs: &mut [&mut [f64]]) {
        assert_eq!(outputs.len(), self.schedule.results.len(), "one output a formula");
        let needed = self.scalars.len().next_multiple_of(BLOCK) + self.schedule.registers * BLOCK;
        if needed <= WORKSPACE {
            REGISTERS
                .with_borrow_mut(|workspace| self.evaluate_in(&mut workspace.0, t, count, inputs, outputs));
        } else {
            self.evaluate_in(&mut vec![0.0; needed], t, count, inputs, outputs);
        }
    }

    /// The values of a program of one formula.
    pub fn values(&self, t: f64, x: &[f64], y: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; x.len()];
        self.evaluate(t, x, y, &mut [&mut values]);
        values
    }

    fn evaluate_in(
        &self,
        workspace: &mut [f64],
        t: f64,
        count: usize,
        inputs: &Inputs,
        outputs: &mut [&mut [f64]],
    ) {
        let (scalars, registers) = workspace.split_at_mut(self.scalars.len().next_multiple_of(BLOCK));
        evaluate_nodes(&self.scalars, [0.0, 0.0, t], scalars);
        let chunk = registers.len() / self.schedule.registers.max(1) / BLOCK * BLOCK;
        for start in (0..count).step_by(chunk.max(BLOCK)) {
            let range = start..count.min(start + chunk);
            let length = range.len().next_multiple_of(BLOCK);
            for step in &self.schedule.steps {
                let input = match step.operation.kind {
                    Kind::Input(variable) if !inputs(variable).is_empty() => &inputs(variable)[range.clone()],
                    _ => &[],
                };
                dispatch!(self.level, simd => kernels::run(simd, step, scalars, &self.supplied, input, registers, length));
            }
            for (output, register) in outputs.iter_mut().zip(&self.schedule.results) {
                output[range.clone()].copy_from_slice(&registers[register * length..][..range.len()]);
            }
        }
    }
}

fn of_one_field([x, y, t, u]: [&[f64]; 4], variable: Variable) -> &[f64] {
    match variable {
        Variable::X => x,
        Variable::Y => y,
        Variable::Time => t,
        Variable::Field(_) => u,
        Variable::Slope(..) | Variable::Velocity(_) => &[],
    }
}
