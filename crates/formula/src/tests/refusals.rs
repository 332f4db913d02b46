//! What is refused, where, and why.

use super::{formula, read};
use crate::{Formula, Program, Scope, SyntaxError, Variable};

#[track_caller]
fn refused(cases: &[(&str, usize, &str)]) {
    for &(text, expected_column, cause) in cases {
        let Err(SyntaxError { column, message }) = read(text) else { panic!("{text} was accepted") };
        assert!(message.contains(cause), "{text}: {message}");
        assert_eq!(column, expected_column, "{text}: {message}");
    }
}

#[test]
fn two_readings_are_both_named() {
    refused(&[
        ("1/2x", 4, "`(1/2)*x` or `1/(2*x)`"),
        ("1 + x/2π", 8, "`(x/2)*π` or `x/(2*π)`"),
        ("1/2 sin(x)", 5, "`(1/2)*sin(x)` or `1/(2*sin(x))`"),
        ("1/(x+1)(x-1)", 8, "ambiguous"),
        ("e^2x", 4, "`(e^2)*x` or `e^(2*x)`"),
        ("e^-2t", 5, "`(e^-2)*t` or `e^(-2*t)`"),
        ("√2π", 3, "`(√2)*π` or `√(2*π)`"),
    ]);
}

#[test]
fn notation_that_could_mislead() {
    refused(&[
        ("sin x/2", 5, "brackets"),
        ("sin x y", 5, "brackets"),
        ("sin^-1(x)", 5, "asin"),
        ("sin⁻¹(x)", 4, "asin"),
        ("log(x, 2)", 1, "log(x)/log(b)"),
        ("ArcTan[x, y]", 1, "atan2(y, x)"),
        (r"\sqrt[3]{x}", 6, "n-th root"),
        (r"\frac12", 6, "braces"),
        ("x[0] + x[1]", 1, "indices"),
        ("x 2", 3, "operator is missing"),
        ("1 000", 3, "operator is missing"),
        ("2½", 2, "operator is missing"),
        ("x\ny", 3, "between the lines"),
        ("|2|x| - 1|", 1, "abs"),
        ("~(x > 0) .* y", 1, "how far"),
        ("x²^3", 3, "a power of a superscript is ambiguous"),
        ("x % 2", 3, "mod(a, b)"),
        ("x // 2", 4, "floor"),
        ("x!", 2, "factorial"),
        ("y = x", 3, "right-hand side"),
        ("sin(30°)", 7, "radians"),
    ]);
}

#[test]
fn malformed_text() {
    refused(&[
        ("1.2.3", 1, "malformed number"),
        ("x + 1e3.5", 5, "malformed number"),
        ("1e999", 1, "finite"),
        ("sin(x", 4, "open bracket"),
        ("(x]", 3, "does not close"),
        ("x)", 2, "never opened"),
        ("0,5*x", 2, "decimal comma"),
        ("sin(0,5*x)", 6, "decimal comma"),
        ("max(x, 0,5)", 9, "decimal comma"),
        ("", 1, "empty"),
        ("π² +", 5, "ends after `+`"),
        ("x * / y", 5, "before `/`"),
        ("if(x, 1)", 1, "three arguments"),
        ("1 if x > 0", 11, "else"),
        ("\u{c}rac{1}{2}", 1, "backslashes"),
        ("<b>x</b>", 1, "before `<`"),
    ]);
}

#[test]
fn unknown_names_get_a_suggestion() {
    refused(&[
        ("sinx", 1, "`sin(x)`"),
        ("1 + z", 5, "no third coordinate. The variables here are x"),
        ("xy", 1, "`x*y`"),
        ("p_i", 1, "unknown name"),
        ("sqr(x)", 1, "`sqrt`"),
        ("epsilom", 1, "`epsilon`"),
        ("DiracDelta(x)", 1, "there is no Dirac delta; write a narrow bump"),
        ("rand()", 1, "there are no random numbers"),
        ("wobble(x)", 1, "unknown name `wobble`. The variables"),
        ("alert(1)", 1, "unknown name `alert`"),
        ("NaN", 1, "not a finite number"),
    ]);
}

#[test]
fn an_undefined_capital_does_not_become_its_neighbour() {
    let scope = Scope::constants().variable("t", Variable::Time);
    let message = Formula::parse("cos(pi*t/T)", &scope).unwrap_err().message;
    assert!(message.contains("`T` is not defined, and the formula also uses `t`"));
    assert!(Formula::parse("cos(T)", &scope).unwrap().uses_time());
    assert!(Formula::parse("cos(T)", &Scope::constants().at_start()).is_err());
}

#[test]
fn limits_are_exact() {
    let nest =
        |open: &str, close: &str, depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    for (open, close) in
        [("(", ")"), ("sin(", ")"), ("sin ", ""), ("√", ""), ("2^(", ")"), ("|", "|"), ("x?1:", "")]
    {
        formula(&nest(open, close, 100));
        let error = read(&nest(open, close, 101)).unwrap_err().to_string();
        assert!(error.contains("100 levels"), "{open}: {error}");
    }
    formula(&format!("{}x", " ".repeat(4095)));
    refused(&[(&format!("{}x", " ".repeat(4096)), 4097, "4,096 characters")]);
}

#[test]
fn the_longest_formulas_need_little_stack() {
    let check = || {
        let chains =
            [("x+", 2047, 2048.0), ("x*", 2047, 1.0), ("x^", 2047, 1.0), ("-", 4095, -1.0), ("!", 4095, 0.0)];
        let chains = chains.map(|(link, count, value)| (link.repeat(count) + "x", value));
        let shared = (format!("{}x{}", "0<(".repeat(100), ")<2".repeat(100)), 1.0);
        for (text, expected) in chains.into_iter().chain([shared]) {
            let (formula, mut values) = (formula(&text), [0.0]);
            Program::compile(std::slice::from_ref(&formula)).evaluate(0.0, &[1.0], &[], &mut [&mut values]);
            assert_eq!([formula.value(1.0, 0.0, 0.0), values[0]], [expected; 2], "{text}");
            assert!(formula.latex().len() < 30 * text.len());
        }
    };
    // A quarter of what WebAssembly has.
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}
