//! Random problems as people type them, with known answers. Each is right to within its check, or says that it
//! may not be. `PROPTEST_CASES=10000` runs more of them, and `PROPTEST_RNG_SEED` others.

use std::f64::consts::PI;

use eldg::study::Estimates;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::trust::check;
use crate::*;

/// A speed as a formula in the time `{t}`, from 0 to 1, and the distance that it covers.
fn motion() -> impl Strategy<Value = (String, f64)> {
    (0..8, 0.1..0.9_f64, -6.0..-2.0_f64, -1.5..1.5_f64, 1..30).prop_map(|(kind, when, width, far, count)| {
        let (width, count) = (10_f64.powf(width), f64::from(count));
        match kind {
            0 => (format!("{far}"), far),
            1 => (format!("if({when}<{{t}}<{when}+{width},{far}/{width},0)"), far),
            2 => (format!("{far}*exp(-(({{t}}-{when})/{width})^2)/({width}*sqrt(pi))"), far),
            3 => (format!("0.2+{far}*sech(({{t}}-{when})/{width})^2/(2*{width})"), far + 0.2),
            4 => (format!("{far}*if(mod({count}*{{t}},1)<{when},1,-1)"), far * (2.0 * when - 1.0)),
            5 => (format!("{far}*cos({count}*{{t}}/{when})"), far * when / count * (count / when).sin()),
            6 => (format!("{far}*heaviside({{t}}-{when})"), far * (1.0 - when)),
            _ => (format!("{far}*max(0,1-abs({{t}}-{when})/{width})/{width}"), far),
        }
    })
}

/// Data as a formula in the place `{x}`, of period 1, and their mean.
fn profile() -> impl Strategy<Value = (String, f64)> {
    (0..5, 0.3..0.7_f64, prop_oneof![3 => -2.0..-1.2_f64, 1 => -7.0..-2.0_f64], 1..12).prop_map(
        |(kind, centre, width, waves)| {
            let width = 10_f64.powf(width);
            match kind {
                0 => (format!("sin(2*pi*{waves}*{{x}})"), 0.0),
                1 => (format!("exp(-((mod({{x}},1)-{centre})/{width})^2)"), width * PI.sqrt()),
                2 => (format!("(abs(mod({{x}},1)-{centre})<{width}*4)"), 8.0 * width),
                3 => (format!("max(0,1-abs(mod({{x}},1)-{centre})/{width}/4)"), 4.0 * width),
                _ => {
                    (format!("cos(2*pi*{{x}})+exp(-((mod({{x}},1)-{centre})/{width})^2)"), width * PI.sqrt())
                }
            }
        },
    )
}

fn unit() -> impl Strategy<Value = f64> {
    prop_oneof![2 => Just(1.0), 1 => (-20..20).prop_map(|power| 10_f64.powi(power))]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(150, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(std::env::var("PROPTEST_RNG_SEED").map_or(11, |seed| seed.parse().unwrap())),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    })]

    #[test]
    fn a_typed_problem_is_right_or_says_so(
        (speed, distance) in motion(),
        (shape, mean) in profile(),
        [length, duration, height] in [unit(), unit(), unit()],
        offset in select(vec![0.0, 0.0, 300.0, -1e5]),
        is_shear in prop::bool::weighted(0.04),
        degree in select(vec![2, 2, 2, 0, 1, 3]),
        scheme in select(vec!["eldg-st1", "eldg-st1", "eldg-st2", "sldg", "rkdg"]),
    ) {
        // In 2D, each line of constant y moves by a distance of its own.
        let share = if is_shear { format!("cos(2*pi*y/{length:e})/3") } else { "1".into() };
        let speed = format!("{length:e}/{duration:e}*{share}*({})", speed.replace("{t}", &format!("(t/{duration:e})")));
        let data = |shift: f64| {
            format!("{height:e}*({offset}+{})", shape.replace("{x}", &format!("(x/{length:e}-({shift})*{share})")))
        };
        let space = match is_shear {
            true => format!("domain=(0,{length:e}),(0,{length:e}) cells=24,12 velocity={speed},0"),
            false => format!("domain=0,{length:e} velocity={speed}"),
        };
        let keys = format!(
            "{space} initial={} exact={} exact_every={duration:e} end_time={duration:e} degree={degree} scheme={scheme}",
            data(0.0),
            data(distance)
        );
        let mut simulation = try_start(&keys).map_err(|error| TestCaseError::fail(format!("{keys}: {error}")))?;
        let found_mean = simulation.diagnostics().mass / length.powi(1 + i32::from(is_shear)) / height - offset;
        let scale = if shape.contains("pi") { 1.0 } else { mean };
        prop_assert!((found_mean - mean).abs() <= 2e-3 * scale + 1e-14 * offset.abs(), "{keys}: mean {found_mean:e}, not {mean:e}");

        prop_assert!(simulation.run().is_ok() && simulation.steps() < 20_000, "{keys}: {simulation:?}");
        if simulation.warnings().is_empty() {
            let Estimates { time_error, space_error, .. } = check(&simulation).unwrap();
            let error = simulation.diagnostics().errors.unwrap().l2;
            let allowed = 3.0 * (time_error + space_error) + 1e-13 * height * offset.abs().max(1.0);
            prop_assert!(error <= allowed, "{keys}: {error:e}, but the check says {time_error:e} and {space_error:e}");
        }
    }
}
