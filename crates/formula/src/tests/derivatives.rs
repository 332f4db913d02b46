use super::formula;
use crate::functions::{FUNCTIONS, Function};
use crate::{Program, Variable};

/// Compares with a central difference wherever the formula is defined, and says at how many points that was.
fn check(text: &str) -> usize {
    const STEP: f64 = 1e-6;
    let original = formula(text);
    let program = Program::compile(&[original.derivative(Variable::X)]);
    let points = [-1.7, -0.4, 0.3, 0.8, 1.9];
    let slopes = program.values(0.5, &points, &[2.0; 5]);
    let mut compared = 0;
    for (x, slope) in points.into_iter().zip(slopes) {
        let expected =
            (original.value(x + STEP, 2.0, 0.5) - original.value(x - STEP, 2.0, 0.5)) / (2.0 * STEP);
        if expected.is_finite() {
            assert!(
                (slope - expected).abs() < 1e-6 * (1.0 + expected.abs()),
                "{text} at {x}: {slope}, not {expected}"
            );
            compared += 1;
        }
    }
    compared
}

#[test]
fn every_function_has_its_slope() {
    for &(function, _) in FUNCTIONS {
        let arguments = match function {
            Function::One(_) => "0.9*x+0.01",
            Function::Two(_) | Function::Many(_) => "x^2+0.2, 0.7*x+0.9",
            Function::If => "x>0, x^2, 3*x",
            Function::Clamp => "x^3, -1, 1+x/9",
        };
        let text = format!("{}({arguments})", function.name());
        assert!(check(&text) > 0, "{text}");
    }
}

#[test]
fn operators_constants_and_other_variables_have_theirs() {
    for text in ["x", "3", "y*t", "-x", "x^2/(x^2+(1-x)^2/2)", "2^x-x^-3", "(x<0)*x*y", "if(x<0,1,x^T)"] {
        assert_eq!(check(text), 5, "{text}");
    }
}
