//! Conservation laws against solutions that are known.

use std::f64::consts::{PI, TAU};

use crate::*;

const BURGERS: &str = "model=conservation-law flux=u^2/2 domain=0,2*pi initial=0.5+sin(x)";

/// Burgers' solution from ½ + sin x. In the frame that moves at ½ it is odd about π, where the shock stands.
pub(crate) fn burgers(x: f64, time: f64) -> f64 {
    let from_zero = (x - time / 2.0 + PI).rem_euclid(TAU) - PI;
    let mut feet = [0.0, if time > 1.0 { (-1.0 / time).acos() } else { PI }];
    for _ in 0..60 {
        let foot = f64::midpoint(feet[0], feet[1]);
        feet[usize::from(foot + time * foot.sin() > from_zero.abs())] = foot;
    }
    0.5 + feet[0].sin() * from_zero.signum()
}

/// The mean distance from `truth`, at evenly spaced points that no mesh here lines up with.
pub(crate) fn mean_error(simulation: &Simulation, truth: impl Fn(f64, f64) -> f64) -> f64 {
    let domain = simulation.domain();
    let count = if domain.len() == 1 { 9973 } else { 251 };
    let points = |[low, high]: [f64; 2], offset: f64| {
        (0..count)
            .map(|n| low + (high - low) * (f64::from(n) + offset) / f64::from(count))
            .collect::<Vec<_>>()
    };
    let (x, y) = (points(domain[0], 0.5), domain.get(1).map_or(vec![0.0], |&range| points(range, 0.3)));
    let values = simulation.sample(&x, &y);
    let errors =
        values.iter().enumerate().map(|(n, value)| (value - truth(x[n % x.len()], y[n / x.len()])).abs());
    errors.sum::<f64>() / values.len() as f64
}

#[test]
fn long_steps_have_the_errors_of_short_ones_before_and_after_the_shock() {
    for (time, targets) in [(0.5, [2.1e-5, 2.6e-6, 3.3e-7]), (2.0, [1.40e-2, 6.8e-3, 3.2e-3])] {
        for cfl in [5, 20] {
            let found = [40, 80, 160]
                .map(|cells| errors(&format!("{BURGERS} end_time={time} cfl={cfl} cells={cells}")).l1);
            println!("T = {time}, CFL {cfl}: {found:?}");
            assert!(found.iter().zip(targets).all(|(found, target)| *found < 1.2 * target));
        }
    }
}

#[test]
fn every_degree_has_its_order_before_the_shock() {
    for scheme in ["scheme=rkdg", "cfl=5", "cfl=20"] {
        for degree in 0..4 {
            let keys = format!("{BURGERS} end_time=0.5 degree={degree} {scheme}");
            assert_at_least(&keys, order(&keys, 80), f64::from(degree) + 0.8);
        }
    }
}

#[test]
fn auto_takes_a_fifth_of_rkdgs_steps_for_its_error() {
    for time in [0.5, 2.0] {
        let [eldg, rkdg] = ["eldg", "rkdg"]
            .map(|scheme| finish(&format!("{BURGERS} end_time={time} cells=160 scheme={scheme}")));
        assert_at_least("RKDG's steps over ELDG's", rkdg.steps() as f64 / eldg.steps() as f64, 5.0);
        assert!(eldg.true_errors().unwrap().l1 < 1.05 * rkdg.true_errors().unwrap().l1);
        assert!(eldg.warnings().is_empty() && rkdg.warnings().is_empty());
    }
}

#[test]
fn the_true_solution_is_that_of_the_characteristics() {
    for time in [0.5, 2.0, 30.0] {
        let curve = finish(&format!("{BURGERS} end_time={time} cells=37")).curve(7);
        for (x, truth) in curve.x.iter().zip(curve.exact.unwrap()) {
            assert!((truth - burgers(*x, time)).abs() < 1e-11, "{truth} at x = {x}, t = {time}");
        }
    }
}

#[test]
fn data_that_wiggle_without_end_have_no_true_error() {
    let simulation =
        finish("model=conservation-law flux=u^2/2 domain=0,1 initial=sin(1/(x+1e-9)) end_time=0.1");
    assert_eq!(simulation.true_errors(), None);
}

#[test]
fn a_green_light_opens_a_fan_and_a_red_one_sends_back_a_shock() {
    // Round a ring road, a queue has a shock at its tail and a fan at its head.
    let road =
        "model=conservation-law flux=u*(1-u) domain=-2,2 initial=if(x>0.013,0,if(x>-1,1,0.25)) end_time=0.7";
    let truth = |x: f64, _| match x {
        // Where the ring closes, the last car leaves at the speed 0.75.
        ..-1.475 => 0.0,
        ..-1.175 => 0.25,
        _ => (0.5 - (x - 0.013) / 1.4).clamp(0.0, 1.0),
    };
    for keys in ["", "cfl=100", "scheme=rkdg", "degree=1", "degree=3"] {
        let simulation = finish(&format!("{road} cells=200 {keys}"));
        let error = mean_error(&simulation, truth);
        assert!(error < 4e-3, "{keys}: {error}");
        assert_within("the true error", simulation.true_errors().unwrap().l1, error, 0.1);
        assert!(
            (simulation.sample(&[0.013], &[])[0] - 0.5).abs() < 0.01,
            "the fan passes through the sonic point"
        );
    }
}

#[test]
fn buckley_leverett_has_its_shock_behind_which_is_a_fan() {
    let law =
        "model=conservation-law flux=u^2/(u^2+(1-u)^2/2) domain=-2,1 initial=-1.9<x<0 end_time=0.5 cells=600";
    for scheme in ["eldg", "rkdg"] {
        let simulation = finish(&format!("{law} scheme={scheme}"));
        let shock = 0.25 * (1.0 + 3_f64.sqrt());
        let values = simulation.sample(&[shock - 0.03, shock - 0.008, shock + 0.008], &[]);
        // In the fan the speed f′(u) is x/t, which gives 0.5856 at the first point.
        assert!((values[0] - 0.5856).abs() < 0.006, "{values:?}");
        assert!(values[1] > 0.9 / 3_f64.sqrt() && values[2] < 0.05, "{values:?}");
        assert!(simulation.warnings().is_empty());
        assert!(simulation.true_errors().is_none());
    }
}

#[test]
fn a_mixed_flux_takes_the_longest_safe_step_whatever_is_asked() {
    let law = "model=conservation-law flux=u^3/3+2*u domain=0,2*pi initial=sin(x) end_time=0.3";
    let [eldg, asked, rkdg] =
        ["", "cfl=50", "scheme=rkdg"].map(|keys| finish(&format!("{law} cells=200 {keys}")));
    // The speeds run from 2 to 3, so a mesh that moves at 2.5 leaves a sixth of the fastest over.
    assert_within("the ratio of steps", rkdg.steps() as f64 / eldg.steps() as f64, 6.0, 0.05);
    assert_eq!(asked.steps(), eldg.steps());
    assert!(warns_of(&asked, "held to CFL 1.1") && eldg.distance(&rkdg).unwrap().l1 < 1e-6);
    assert!(warns_of(&finish(&format!("{law} limiter=none")), "wrong height"));
}

#[test]
fn in_2d_burgers_is_the_1d_solution_along_the_diagonal() {
    let error = |keys: &str| {
        let simulation = finish(&format!("preset=burgers-2d parameters.mean=0.5 {keys}"));
        assert!(simulation.diagnostics().mass_drift.abs() < 1e-13);
        mean_error(&simulation, |x, y| burgers(x + y, 2.0 * simulation.time()))
    };
    for degree in 1..4 {
        let [coarse, fine] =
            [24, 48].map(|cells| error(&format!("end_time=0.2 cfl=3 degree={degree} cells={cells}")));
        assert_at_least("the order", (coarse / fine).log2(), f64::from(degree) + 0.75);
    }
    let [eldg, rkdg] = ["eldg", "rkdg"].map(|scheme| error(&format!("cells=48 scheme={scheme}")));
    assert!(rkdg < 0.02 && eldg < 1.05 * rkdg, "{eldg} against {rkdg}");
}

#[test]
fn sweeps_agree_with_the_unsplit_scheme_for_unlike_fluxes() {
    let law = r#"model=conservation-law flux=["u^2/2","-exp(u)"] domain=[[0,1],[0,2]] cells=[30,40]
        initial=0.5*sin(2*pi*x)*cos(pi*y)"#;
    for (time, tolerance) in [(0.1, 5e-5), (0.8, 3e-3)] {
        let [eldg, rkdg] =
            ["eldg", "rkdg"].map(|scheme| finish(&format!("{law} end_time={time} scheme={scheme}")));
        let distance = eldg.distance(&rkdg).unwrap().l1;
        assert!(distance < tolerance, "{distance} at t = {time}");
    }
}

#[test]
fn the_rotating_wave_winds_as_the_monotone_scheme_does() {
    let monotone = finish("preset=rotating-wave degree=0 cells=240");
    // A limiter that is too sharp leaves the disc's own value here, on top of the spiral's inner turn.
    let (x, y) = ([-0.37, -0.3], [0.88]);
    for (degree, cells) in [(1, 80), (2, 64)] {
        let simulation = finish(&format!("preset=rotating-wave degree={degree} cells={cells}"));
        let distance = simulation.distance(&monotone).unwrap().l1;
        let [found, expected] = [&simulation, &monotone].map(|run| run.sample(&x, &y));
        println!("{distance}: {found:?} against {expected:?}");
        assert!(
            distance < 0.15
                && found.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 0.5)
        );
    }
}

#[test]
fn corners_powers_and_graded_meshes_converge_to_the_true_solution() {
    for keys in [
        "flux=abs(u) initial=0.2+sin(x)",
        "flux=min(u,(1-u)/3) initial=if(2<x<4,0.9,0.1)",
        "flux=u^1.5 initial=max(0,sin(x))",
        "flux=u^3 initial=sin(x/2)^2",
        "flux=-exp(u) initial=floor(x/2)/3",
        "flux=u^2/2 initial=sin(x) grading=s+0.1*sin(2*pi*s)",
        "flux=u^2/2 initial=cos(x) boundary=open",
    ] {
        for scheme in ["cfl=auto", "cfl=1000", "scheme=rkdg"] {
            let simulation = finish(&format!(
                "model=conservation-law domain=0,2*pi end_time=1.5 cells=150 {keys} {scheme}"
            ));
            let error = simulation.true_errors().unwrap().l1;
            assert!(error < 8e-3, "{keys} {scheme}: {error}");
            assert!(
                scheme == "scheme=rkdg"
                    || simulation.diagnostics().cut_steps == 0 && !warns_of(&simulation, "held")
            );
        }
    }
}

#[test]
fn units_and_offsets_change_nothing() {
    let plain = errors(&format!("{BURGERS} end_time=2 cfl=5")).l1;
    for (keys, scale) in [
        ("flux=u^2/2 domain=0,2e-9*pi initial=1e12*(0.5+sin(1e9*x)) end_time=2e-21", 1e12),
        ("flux=1e20*u^2/2 domain=0,2e6*pi initial=1e-20*(0.5+sin(x/1e6)) end_time=2e6", 1e-20),
        ("flux=(u-300)^2/2+7 domain=0,2*pi initial=300.5+sin(x) end_time=2", 1.0),
        ("flux=-u^2/2 domain=0,2*pi initial=-0.5-sin(x) end_time=2", 1.0),
    ] {
        assert_within(keys, errors(&format!("model=conservation-law cfl=5 {keys}")).l1 / scale, plain, 1e-6);
    }
}

#[test]
fn flat_data_and_flat_fluxes_stay_as_they_are() {
    for keys in
        ["flux=u^2/2 initial=0", "flux=sqrt(u) initial=4", "flux=3 initial=x", "flux=u^3 initial=-2 cells=1"]
    {
        let keys = format!("model=conservation-law domain=0,1 {keys}");
        assert!(finish(&keys).distance(&start(&keys)).unwrap().linf < 1e-12, "{keys}");
    }
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cause() {
    for (keys, words) in [
        ("", "flux: is missing"),
        ("flux=u^2 scheme=sldg", "characteristics end in shocks"),
        ("flux=u^2 follow=0.5", "follow: must be 1"),
        ("flux=u^2 mesh_velocity=1", "mesh_velocity: cannot be given"),
        ("flux=u^2 velocity=1", "velocity: is for the transport model"),
        ("flux=u^2 parameters.u=1", "`u` already has a meaning"),
        ("flux=x*u", "The variables here are u"),
        ("flux=sqrt(u)", "flux[0]: jumps or is infinitely steep at u = 0"),
        ("flux=u+(u>0.3)/100", "jumps or is infinitely steep at u = 0.3"),
        ("flux=1/(u-0.37)", "at u = 0.37"),
        ("flux=ln(u-0.5)", "flux[0]: is not finite at u ="),
        ("flux=sin(900*u)", "too often"),
    ] {
        let message = refusal(&format!("model=conservation-law domain=0,1 initial=sin(pi*x)^2 {keys}"));
        assert!(message.contains(words), "{keys}: {message}");
    }
    assert!(refusal("domain=0,1 initial=1 flux=u").contains("conservation-law"));
}

#[test]
fn rkdg_beyond_its_limit_says_so_although_the_limiter_hides_it() {
    assert!(warns_of(&finish(&format!("{BURGERS} scheme=rkdg cfl=0.4")), "past the stability limit"));
}

#[test]
fn very_long_sweeps_show_in_the_estimate() {
    let [long, short] =
        ["40", "1"].map(|cfl| finish(&format!("preset=burgers-2d cells=32 cfl={cfl} end_time=3")));
    assert!(shows_error(&long, long.distance(&short).unwrap().l2));
    assert!(finish("preset=burgers-2d cells=32").warnings().is_empty());
}

#[test]
fn the_limiter_follows_the_model_through_changes_and_links() {
    let limiter = |scenario: &Scenario| {
        serde_json::from_str::<serde_json::Value>(&scenario.to_json()).unwrap()["limiter"].clone()
    };
    let law = Scenario::preset("advection")
        .unwrap()
        .with_all(&[("model", "conservation-law"), ("flux", "u^2")])
        .unwrap();
    assert_eq!(limiter(&law), "shocks");
    assert_eq!(limiter(&law.with_all(&[("model", "transport"), ("velocity", "1")]).unwrap()), "none");
    for scenario in [law, start(BURGERS).scenario().clone()] {
        let unlimited = scenario.with("limiter", "none").unwrap();
        assert_eq!(limiter(&Scenario::from_link(&unlimited.to_link()).unwrap()), "none");
    }
}
