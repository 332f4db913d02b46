//! Orders the operations that the results need, and allocates their registers.

use super::graph::{Graph, Kind, Operation};

#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub(super) steps: Vec<Step>,
    /// The register of each formula's values.
    pub(super) results: Vec<usize>,
    pub(super) registers: usize,
}

/// An operation whose vectors are registers. It never writes to one that it reads.
#[derive(Debug, Clone)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) target: usize,
    /// Where a sine also leaves the cosine of its angle.
    pub(super) cosine: Option<usize>,
}

impl Schedule {
    pub(super) fn new(graph: &Graph, results: &[usize]) -> Self {
        let mut readers = count_readers(graph, results);
        let mut places = vec![usize::MAX; graph.operations.len()];
        let (mut steps, mut free, mut registers) = (Vec::new(), Vec::new(), 0);
        for (index, operation) in graph.operations.iter().enumerate() {
            if readers[index] == 0 || places[index] != usize::MAX {
                continue;
            }
            let partner = graph.partner(operation).filter(|&partner| readers[partner] > 0);
            for written in [index].into_iter().chain(partner) {
                places[written] = free.pop().unwrap_or(registers);
                registers = registers.max(places[written] + 1);
            }
            let (first, second) = match partner {
                Some(sine) if operation.kind == Kind::Cosine => (sine, Some(index)),
                _ => (index, partner),
            };
            let vectors = operation.vectors.iter().map(|&vector| places[vector]).collect();
            let operation = Operation { vectors, ..graph.operations[first].clone() };
            steps.push(Step { operation, target: places[first], cosine: second.map(|index| places[index]) });
            for &read in [first].iter().chain(&second).flat_map(|&done| &graph.operations[done].vectors) {
                readers[read] -= 1;
                if readers[read] == 0 {
                    free.push(places[read]);
                }
            }
        }
        Self { steps, results: results.iter().map(|&result| places[result]).collect(), registers }
    }
}

/// How often each operation is read on the way to the results; 0 if it is not needed.
fn count_readers(graph: &Graph, results: &[usize]) -> Vec<usize> {
    let mut readers = vec![0; graph.operations.len()];
    results.iter().for_each(|&result| readers[result] += 1);
    for (index, operation) in graph.operations.iter().enumerate().rev() {
        if readers[index] > 0 {
            operation.vectors.iter().for_each(|&vector| readers[vector] += 1);
        }
    }
    readers
}
