//! Compiled programs against direct evaluation of the tree.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use fearless_simd::Level;
use proptest::prelude::*;

use super::{formula, read};
use crate::functions::{Unary, choose};
use crate::testing::{jumbled, seeded, well_formed};
use crate::{Formula, Node, Program, SyntaxError, evaluate_nodes};

/// Each formula's values at the processor's best SIMD level, then again at the baseline, which like
/// WebAssembly has no fused multiply-add.
fn run(formulas: &[Formula], t: f64, x: &[f64], y: &[f64]) -> Vec<Vec<f64>> {
    let mut program = Program::compile(formulas);
    let mut values = vec![vec![0.0; x.len()]; 2 * formulas.len()];
    for (outputs, level) in values.chunks_mut(formulas.len()).zip([Level::new(), Level::baseline()]) {
        program.level = level;
        program.evaluate(t, x, y, &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    }
    values
}

/// Evenly spread over `[-size, size]`, in no order.
fn scattered(count: usize, size: f64) -> Vec<f64> {
    (1..=count).map(|index| size * (2.0 * (index as f64 * 0.618_033_988_749_895).fract() - 1.0)).collect()
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

/// How far rounding may move the formula's value: each operation's own error, carried up the tree.
/// It is infinite where an operand is within rounding of a jump, a pole or an overflow.
fn rounding_bound(formula: &Formula, point: [f64; 3]) -> f64 {
    let mut values = vec![0.0; formula.nodes.len()];
    evaluate_nodes(&formula.nodes, point, &mut values);
    let mut bounds: Vec<f64> = Vec::new();
    for (node, &value) in formula.nodes.iter().zip(&values) {
        let perturbed = |direction: usize| {
            let operand =
                |place: usize, bit: usize| values[place] + bounds[place] * [1.0, -1.0][direction >> bit & 1];
            match *node {
                Node::Unary(function, a) => function.apply(operand(a, 0)),
                Node::Binary(function, a, b) => function.apply(operand(a, 0), operand(b, 1)),
                Node::If(condition, a, b) => choose(operand(condition, 0), operand(a, 1), operand(b, 2)),
                _ => value,
            }
        };
        let change = |perturbed: f64| {
            if is_same(perturbed, value) { 0.0 } else { (perturbed - value).abs().min(f64::INFINITY) }
        };
        let own = match node {
            Node::Unary(Unary::Cos, _) => 2e-15,
            Node::Unary(..) | Node::Binary(..) if value.is_finite() => 2e-15 * value.abs(),
            _ => 0.0,
        };
        let carried = (0..8).map(perturbed).map(change).fold(0.0, f64::max);
        bounds.push(if carried > 1e-6 * value.abs().max(1e-3) { f64::INFINITY } else { 2.0 * carried + own });
    }
    if bounds.iter().any(|bound| bound.is_infinite()) { f64::INFINITY } else { bounds[bounds.len() - 1] }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn programs_agree_with_the_tree(texts in prop::collection::vec(well_formed(), 1..4), t in 0.0..2.0) {
        let formulas: Vec<_> = texts.iter().map(|text| formula(text)).collect();
        let (x, y) = (scattered(11, 3.0), scattered(22, 2.0).split_off(11));
        for (formula, values) in formulas.iter().cycle().zip(run(&formulas, t, &x, &y)) {
            for ((&x, &y), value) in x.iter().zip(&y).zip(values) {
                let (expected, bound) = (formula.value(x, y, t), rounding_bound(formula, [x, y, t]));
                let agrees = is_same(value, expected) || (value - expected).abs() <= bound || bound.is_infinite();
                prop_assert!(agrees, "{value}, not {expected} ± {bound}, at {x}, {y}");
            }
        }
    }

    #[test]
    fn any_text_is_read_or_refused_at_one_of_its_columns(texts in prop::collection::vec(jumbled(), 20)) {
        for text in texts {
            match read(&text) {
                Ok(formula) => {
                    prop_assert!(!formula.latex().contains(['<', '>']));
                    run(&[formula], 0.5, &[0.5], &[0.5]);
                }
                Err(SyntaxError { column, .. }) => prop_assert!((1..=text.chars().count() + 1).contains(&column)),
            }
        }
    }
}

#[test]
fn vector_functions_are_within_four_ulp() {
    let mut x: Vec<_> = [1e-9, 1.0, 7.0, 40.0, 700.0, 1e6, 1e7, 1e300]
        .iter()
        .flat_map(|&size| scattered(20_000, size))
        .collect();
    x.extend((-2000..2000).map(|n| f64::from(n) * FRAC_PI_4));
    x.extend([709.7, 709.8, -745.0, -746.0, 1e-310, f64::INFINITY, f64::NEG_INFINITY, f64::NAN]);
    for texts in
        [&["sin(x)"][..], &["cos(x)"], &["sin(x)", "cos(x)"], &["exp(x)"], &["tanh(x)"], &["sech(x)"]]
    {
        let formulas: Vec<_> = texts.iter().map(|text| formula(text)).collect();
        for (formula, values) in formulas.iter().cycle().zip(run(&formulas, 0.0, &x, &[])) {
            for (&x, value) in x.iter().zip(values) {
                let expected = formula.value(x, 0.0, 0.0);
                let allowed = (4.0 * (expected.abs().next_up() - expected.abs())).max(f64::MIN_POSITIVE);
                assert!(
                    is_same(value, expected) || (value - expected).abs() <= allowed,
                    "{texts:?} at {x}: {value}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_value_does_not_depend_on_its_place_or_neighbours() {
    let formulas = ["-cos(x/2)^2 * sin(y) * cos(t)", "sin(x) * exp(-y^2) + cos(3y)"].map(formula);
    let (mut x, y) = (scattered(2500, 3.0), scattered(2500, 5.0));
    (x[3], x[1200]) = (1e12, f64::NAN);
    let together = run(&formulas, 0.3, &x, &y);
    for index in 0..x.len() {
        let alone = run(&formulas, 0.3, &x[index..=index], &y[index..=index]);
        assert!((0..4).all(|which| is_same(alone[which][0], together[which][index])), "point {index}");
    }
    assert!(run(&formulas, 0.3, &[], &[])[0].is_empty());
}

#[test]
fn rearranging_never_crosses_the_edge_of_a_domain() {
    let around = |centre: f64| scattered(2000, 3e-8).iter().map(|offset| centre + offset).collect();
    let cases = [
        ("sqrt(1 - (0.1*x)*(0.1*x))", vec![10.0]),
        ("asin(sin(x))", around(FRAC_PI_2)),
        ("acos(sin(2x)) + sin(x) + cos(x)", around(FRAC_PI_4)),
    ];
    for (text, x) in cases {
        assert!(run(&[formula(text)], 0.0, &x, &[]).concat().iter().all(|value| value.is_finite()), "{text}");
    }
}

#[test]
fn more_values_than_the_workspace_holds() {
    // Each level of a tower of powers is held until the last is known.
    let tower: String = (1..450).map(|n| format!("(x+{n})^")).collect();
    let formulas = [formula(&(tower.replace("(x+3)^", "0^") + "0"))];
    assert_eq!(run(&formulas, 0.0, &[1.0; 20], &[])[0], [2.0; 20]);
}
