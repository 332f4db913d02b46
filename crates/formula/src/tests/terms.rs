//! What a formula's tree says of its terms.

use super::formula;
use crate::Formula;

#[test]
fn the_terms_that_pass_a_test_and_the_others_add_up_to_the_whole() {
    for text in ["x - t", "-(x - (t - 2 sin(t))) - y", "1 - x*t + -t - -x", "t*(x + 1)", "x + y"] {
        let whole = formula(text);
        let [with_time, without] =
            [true, false].map(|wanted| whole.terms_where(|term| term.uses_time() == wanted));
        assert!(!without.as_ref().is_some_and(Formula::uses_time), "{text}");
        let sum: f64 = [with_time, without].iter().flatten().map(|part| part.value(0.3, 0.7, 1.1)).sum();
        assert!((sum - whole.value(0.3, 0.7, 1.1)).abs() < 1e-14, "{text}");
    }
    assert_eq!(formula("x - t - y").terms_where(Formula::uses_time).unwrap().value(1.0, 2.0, 3.0), -3.0);
}

#[test]
fn a_shape_moves_only_where_the_place_and_the_time_meet_inside_a_function() {
    for text in ["x < 0.5", "sin(t)*(x < 0.5) + t", "if(t < 1, abs(x), y)", "abs(x)/(1 + t)"] {
        assert!(!formula(text).may_move(), "{text}");
    }
    for text in ["x < t", "abs(x - t)", "1/(x - t)", "if(x*t < 1, 2, 3)", "2 exp(-(x - t)^2)"] {
        assert!(formula(text).may_move(), "{text}");
    }
}
