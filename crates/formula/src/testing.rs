//! Random formulas, for the property tests here and elsewhere.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::functions::FUNCTIONS;

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A well-formed formula in `x`, `y` and `t`, in which every function and operator may appear.
pub fn well_formed() -> impl Strategy<Value = String> {
    let leaves =
        select(&["x", "y", "t", "x", "y", "(x/2)", "(2*x)", "0", "1", "2", "0.5", "0.3", "7", "pi", "e"][..]);
    leaves.prop_map(String::from).prop_recursive(5, 24, 3, |inner| {
        let operators = select(&["+", "-", "*", "*", "/", "+", "*", "^", "<", ">=", "==", " and ", " or "][..]);
        let common = select(&["sin", "cos", "sin", "cos", "exp", "tanh", "sech", "-", "not "][..]);
        prop_oneof![
            4 => (inner.clone(), operators, inner.clone()).prop_map(|(a, operator, b)| format!("({a}{operator}{b})")),
            3 => (common, inner.clone()).prop_map(|(name, a)| format!("({name}({a}))")),
            1 => (inner.clone(), -3..=9).prop_map(|(a, exponent)| format!("({a}^{exponent})")),
            2 => (select(FUNCTIONS), [inner.clone(), inner.clone(), inner]).prop_map(|((function, _), arguments)| {
                format!("{}({})", function.name(), arguments[..function.arity()].join(", "))
            }),
        ]
    })
}

/// Pieces of every notation in any order, with stray characters among them.
pub fn jumbled() -> impl Strategy<Value = String> {
    const PIECES: &str = r"x x x y t 2 1 .5 1e3 e pi π ( ( ) ) [ ] { } | | + - * / ^ ** , < == & ! ? : ² ⁻ ₀ _ √ ½ . \ \frac \sqrt \left \mathrm \Delta Δ sin max if else np. 𝑥";
    let known = select(PIECES.split(' ').chain([" ", " ", "\n"]).collect::<Vec<_>>()).prop_map(String::from);
    let piece = prop_oneof![30 => known, 1 => any::<char>().prop_map(String::from)];
    prop::collection::vec(piece, 0..10).prop_map(|pieces| pieces.concat())
}
