//! What formulas mean, against the same expressions written in Rust.

use super::formula;
use std::f64::consts::{E, PI};

const X: f64 = 0.7;
const Y: f64 = -1.3;
const TIME: f64 = 0.4;

#[track_caller]
fn all_mean(expected: f64, texts: &[&str]) {
    for text in texts {
        let value = formula(text).value(X, Y, TIME);
        assert!((value - expected).abs() <= 4e-16 * expected.abs(), "{text} gave {value}, not {expected}");
    }
}

#[test]
fn powers_and_signs() {
    all_mean(-4.0, &["-2^2", "-2**2", "−2²", "- - -4", "2*-2", "+-4"]);
    all_mean(512.0, &["2^3^2", "2**3**2", "2^{3^2}"]);
    all_mean(8.0, &["2**3", "2.^3", "pow(2, 3)", "Power[2, 3]"]);
    all_mean(0.5, &["2^-1", "2⁻¹", "2^{-1}", "2^-1^2", "½", "1./2", "1÷2", "4^-.5"]);
    all_mean(-8.0, &["(-2)^3", "(−2)³"]);
    all_mean(1024.0, &["2¹⁰"]);
    all_mean((-X * X).exp(), &["e^-x^2", "E^-x^2", "e^{-x^2}", "ℯ^(−x²)"]);
    all_mean(X / 2.0, &["x^1/2", "1/2*x", "½x", "(1/2)x", "2x/4"]);
}

#[test]
fn numbers() {
    all_mean(0.001, &["1e-3", "1.e-3", "1E−3", "1×10⁻³", ".001", "１e-3"]);
    all_mean(0.002, &["2E-3"]);
    all_mean(2.0 * E, &["2e", "2 e", "2E"]);
    all_mean(2.0 * E - 3.0, &["2e - 3"]);
    all_mean(2.0 * E - X, &["2e-x"]);
    all_mean(2.0 * X.exp(), &["2e^x", "2exp(x)", "2eˣ"]);
}

#[test]
fn products_without_a_sign() {
    all_mean(
        2.0 * X,
        &["2x", "2 x", "2(x)", "2.*x", "2·x", "2⋅x", "2×x", "2\u{a0}x", "2\u{2062}𝑥", "2|x|", "2*x;"],
    );
    all_mean(2.0 * PI * X, &["2pi x", "2πx", "2𝜋𝑥", r"2\pi x", r"2\,\pi\cdot x"]);
    all_mean(2.0 * X.sin(), &["2 sin(x)", "2sin(x)", "2 sin x"]);
    all_mean((X + 1.0) * (X - 1.0), &["(x+1)(x-1)", "[x+1]{x-1}", "(x+1)\n*(x-1)"]);
    all_mean(X * (1.0 - X), &["x(1-x)"]);
    all_mean(X * X * Y, &["x^2y", "x^2 y", "x²y"]);
}

#[test]
fn functions_as_they_are_written() {
    let squares = ["sin^2(x)", "sin(x)^2", "sin²(x)", "sin² x", "sin(x).^2", "Sin[x]^2"];
    all_mean(X.sin().powi(2), &squares);
    all_mean(X.sin().powi(2), &[r"\sin^{2}{\left(x \right)}", r"$\sin^2 x$", "np.sin(x)**2"]);
    all_mean(X * X, &["x.^2", "x²", "x**2"]);
    all_mean((2.0 * PI * X).sin(), &["sin 2πx", r"\sin 2\pi x", "sin\u{2061}〖2𝜋𝑥〗"]);
    all_mean((X * X).sin(), &["sin x^2"]);
    all_mean(X.sin() * Y.cos() + 1.0, &["sin x cos y + 1", "sin x * cos y + 1"]);
    all_mean(X.sqrt(), &["√(x)", "√x", r"\sqrt{x}", "Sqrt[x]", "std::sqrt(x)"]);
    all_mean(2_f64.sqrt() / 2.0, &["√2/2", r"\frac{\sqrt{2}}{2}"]);
    all_mean(X.ln(), &["log(x)", "ln(x)", "Log[x]", r"\ln x"]);
    all_mean(X.log10(), &["log10(x)", r"\log_{10}(x)", "log₁₀(x)"]);
    all_mean(1.0 / X.cosh(), &["sech(x)", r"\operatorname{sech}(x)"]);
    all_mean(Y.atan2(X), &["atan2(y, x)", "np.arctan2(y,x)"]);
    all_mean(
        13.0,
        &["hypot(5, 12)", "hypot(3, 4, 12)", "max(1, 13, 2)", "max(0,13)", "min(13, 14)", "clip(20, 0, 13)"],
    );
    all_mean(2.0, &["mod(-1, 3)", "mod(5, 3)", "floor(2.9)", "-floor(-1.1)", "ceil(1.1)", "-2sign(y)"]);
    all_mean(
        0.0,
        &["sech(1000)", "sech(-1000)", "sign(0)", "heaviside(y)", "np.heaviside(0, 0)", "np.heaviside(y, 1)"],
    );
    all_mean(1.0, &["tanh(1000)", "heaviside(x)", "2heaviside(0)", "erf(x) + erfc(x)"]);
    all_mean(Y.abs() - 1.0, &["||y| - 1|", r"\left|y\right| - 1", "Abs[y] - 1", "|y||1| - 1"]);
}

#[test]
fn names_in_any_case() {
    all_mean(X.sin(), &["Sin(X)", "SIN(x)"]);
    all_mean(PI, &["PI", "Pi", "π", "np.pi", "Math.PI", r"\pi"]);
    all_mean(X.exp(), &["np.exp(x)", "Math.exp(x)", "numpy.exp(x)", r"\mathrm{e}^{x}"]);
    all_mean(TIME / 4.0, &["t/T"]);
    all_mean(0.25, &["epsilon", "ε", "ϵ", r"\varepsilon", "EPSILON"]);
    all_mean(3.0, &["x0", "x_0", "x₀", "x_{0}", "X0"]);
}

#[test]
fn conditions() {
    all_mean(
        1.0,
        &["(x < 1)", "0 < x < 1", "-2 < y <= x ≤ 1", "x > 0 and y < 0", "x>0 && y<0", "(x>0) & (y<0)"],
    );
    all_mean(
        1.0,
        &["x < 0 or y < 0", "x<0 || y<0", "(x<0) | (y<0) | (t<0)", "x<0 | |y|>1", "not x < 0", "~(x<0)"],
    );
    all_mean(1.0, &["x != y", "x ~= y", r"x \neq y", "x == x"]);
    all_mean(0.0, &["1 < x < 2", "0 < x < 0.5", "x > 0 AND y > 0", "not x > 0 or y > 0"]);
    all_mean(
        5.0,
        &[
            "if(x > 0, 5, 6)",
            "np.where(y>0, 6, 5)",
            "x > 0 ? 5 : 6",
            "5 if (x > 0) else 6",
            "5 if(x>0, 1, 0)",
        ],
    );
    all_mean(7.0, &["5 if x > 1 else 6 if x < 0 else 7", "x > 1 ? 5 : x < 0 ? 6 : 7"]);
}

#[test]
fn only_a_branch_not_taken_may_be_undefined() {
    all_mean(0.0, &["if(y > 0, sqrt(y), 0)", "if(x > 0, 0, 1/0)", "y > 0 and log(y) > 1"]);
    for text in [
        "sqrt(y) > 0",
        "if(sqrt(y) > 0, 1, 0)",
        "max(sqrt(y), 0)",
        "min(0, sqrt(y))",
        "sign(log(y))",
        "sqrt(y)^0",
    ] {
        assert!(formula(text).value(X, Y, TIME).is_nan(), "{text}");
    }
}

#[test]
fn latex_shows_how_a_formula_was_read() {
    for (text, latex) in [
        ("-(x + 1)^2/T", r"\frac{-\left(x + 1\right)^{2}}{T}"),
        ("2*3 - (x - y)", r"2 \cdot 3 - \left(x - y\right)"),
        ("epsilon cos^2(x0)", r"ε \, \operatorname{cos}^{2}\left(x_{\mathrm{0}}\right)"),
        ("x*-y", r"x \, \left(-y\right)"),
        ("0 < x <= 1e-9", r"0 \lt x \le 1 \times 10^{-9}"),
    ] {
        assert_eq!(formula(text).latex(), latex);
    }
}
