//! Sources that act faster than a step, and fronts that a reaction drives.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const RING: &str = "domain=[[0,1]] velocity=1";
/// The data, as the flow carries them.
const CARRIED: &str = "(2+sin(2pi(x-t)))";

/// Sources with the rate k, and their solutions from the value c.
const KINETICS: [(&str, &str); 8] = [
    ("-k*u^2", "1/(1/c+k*t)"),
    ("-k*u^3", "(c^-2+2k*t)^-0.5"),
    ("-k*exp(u)", "-log(exp(-c)+k*t)"),
    ("k*u*(1-u)", "1/(1+(1/c-1)*exp(-k*t))"),
    ("k*exp(-k*t)", "c+1-exp(-k*t)"),
    ("k*exp(-k*t)*u", "c*exp(1-exp(-k*t))"),
    ("-u/(t+1/k)", "c/(1+k*t)"),
    ("tanh(k*(t-0.4))", "c+abs(t-0.4)-0.4+(log(1+exp(-2k*abs(t-0.4)))-log(1+exp(-0.8k)))/k"),
];

/// The run, and its largest error over the solution's size.
fn react(kind: usize, rate: f64, settings: &str) -> (Simulation, f64) {
    let (source, solution) = KINETICS[kind];
    let simulation = finish(&format!(
        r#"{RING} parameters={{"k":{rate}}} definitions={{"c":"{CARRIED}"}} initial=2+sin(2pi*x) source={source} exact={solution} {settings}"#
    ));
    let Diagnostics { min, max, .. } = simulation.diagnostics();
    let error = simulation.true_errors().unwrap().linf / max.max(-min);
    (simulation, error)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn auto_follows_a_source_of_any_rate(kind in 0..KINETICS.len(), exponent in 0.0..6.0_f64) {
        let (simulation, error) = react(kind, 10_f64.powf(exponent), "");
        prop_assert!(error < 1e-3 && simulation.steps() < 1500, "{error}, {simulation:?}");
        prop_assert!(simulation.warnings().is_empty(), "{:?}", simulation.warnings());
    }

    #[test]
    fn a_fixed_cfl_number_follows_it_or_shows_its_error(kind in 0..KINETICS.len(), exponent in 0.0..6.0_f64) {
        let (simulation, error) = react(kind, 10_f64.powf(exponent), "cfl=5");
        prop_assert!(error < 0.02 || shows_error(&simulation, simulation.true_errors().unwrap().l2), "{error}");
    }
}

#[test]
fn a_stiff_reaction_settles_on_the_nearest_of_its_states() {
    for cfl in ["auto", "5"] {
        let keys = format!("{RING} initial=5+sin(2pi*x) source=-500u(u-1)(u-0.8) exact=1 cfl={cfl}");
        assert!(finish(&keys).true_errors().unwrap().linf < 1e-6, "{keys}");
    }
}

#[test]
fn a_decay_into_the_rounding_of_its_source_ends_in_few_steps() {
    for keys in ["initial=2+sin(2pi*x)", "initial=1e-5", "initial=2 cfl=5"] {
        let simulation = finish(&format!("{RING} {keys} source=3000(1-exp(u)) exact=0"));
        assert!(simulation.true_errors().unwrap().linf < 1e-12, "{keys}");
        assert!(simulation.steps() < 1000, "{keys}: {simulation:?}");
    }
}

#[test]
fn steps_too_long_for_a_source_show_in_the_estimate() {
    for source in ["-100u", "-100u*(t>0.5)", "50cos(40t)", "-3u", "cos(4t)"] {
        let simulation = finish(&format!("{RING} initial=2+sin(2pi*x) source={source} cfl=5"));
        assert_within(
            source,
            estimate(&simulation).error.unwrap(),
            simulation.true_errors().unwrap().l2,
            0.5,
        );
    }
    for source in ["-3u", "cos(4t)", "-1e9u"] {
        let simulation = finish(&format!("{RING} initial=2+sin(2pi*x) source={source} cfl=5"));
        assert_eq!(estimate(&simulation).warning, None, "{source}");
    }
}

/// Fisher's front runs into a state that amplifies any error e⁴⁵ times, so rounding must not reach ahead of it.
#[test]
fn a_front_does_not_start_by_itself_in_an_unstable_state() {
    let fisher = "boundary=wall diffusion=1 source=u(1-u) initial=exp(-x^2/9) end_time=45";
    // The front lags 1.5 ln t behind the speed 2.
    let reach = 90.0 - 1.5 * 45_f64.ln();
    for mesh in ["domain=[[0,160]] cells=160", "domain=[[0,160],[0,1]] cells=160x4"] {
        let Diagnostics { mass, min, .. } = finish(&format!("{fisher} {mesh}")).diagnostics();
        assert_within(mesh, mass, reach, 0.03);
        assert!(min > -1e-4, "{mesh}: {min}");
    }
}

#[test]
fn a_front_keeps_its_speed_or_shows_its_error() {
    for degree in 1..=3 {
        for cells_wide in [2.0, 0.5, 0.2, 0.05] {
            // Nagumo's front, which moves from 0.3 to 0.7.
            let width: f64 = cells_wide / 32.0;
            let simulation = finish(&format!(
                "domain=[[0,1]] boundary=wall diffusion={} initial=1/(1+exp((x-0.3)/{width})) \
                 source=-u(u-1)(u-0.25) end_time={} degree={degree} cells=32 exact=1/(1+exp((x-0.7)/{width}))",
                width * width / 2.0,
                1.6 / width
            ));
            let lag = (simulation.diagnostics().mass - 0.7).abs();
            assert!(
                match cells_wide < 1.0 {
                    true => lag < 0.01 || shows_error(&simulation, simulation.true_errors().unwrap().l2),
                    false => lag < 0.01 && estimate(&simulation).warning.is_none(),
                },
                "{degree}, {cells_wide}: {lag}"
            );
        }
    }
    let jump = format!("{RING} initial=0.2<x<0.5");
    assert!(estimate(&finish(&format!("{jump} source=-1000u(u-1)(u-0.2)"))).warning.is_some());
    assert!(finish(&format!("{jump} source=10u")).warnings().is_empty());
}

#[test]
fn undershoots_beside_a_thin_front_do_not_blow_up_and_are_warned_of() {
    let keys = "domain=[[0,1]] boundary=wall diffusion=2e-6 initial=x<0.25 source=u(1-u) end_time=30";
    assert!(estimate(&finish(keys)).warning.is_some());
    assert!(finish(&format!("{keys} limiter=positive")).diagnostics().max < 1.2);
}

#[test]
fn diffusion_or_a_source_needs_no_velocity() {
    let heat = finish(
        "domain=(0,pi),(0,pi) cells=16 boundary=fixed diffusion=1 initial=sin(x)*sin(y) exact=exp(-2t)*sin(x)*sin(y)",
    );
    assert!(heat.true_errors().unwrap().linf < 1e-3);
    assert!(finish("domain=[[0,1]] initial=1 source=-u exact=exp(-t)").true_errors().unwrap().linf < 1e-5);
}

#[test]
fn a_fast_oscillation_of_the_source_is_not_taken_for_a_slow_one() {
    for frequency in [30, 100, 402, 1000] {
        let keys = format!(
            "domain=0,1 initial=1 source=sin({frequency}t)*x boundary=wall exact=1+x*(1-cos({frequency}t))/{frequency}"
        );
        let error = errors(&format!("{keys} end_time=4")).linf;
        assert!(error < 0.02 / f64::from(frequency), "{frequency}: {error}");
    }
}

#[test]
fn a_reaction_at_an_inlet_is_resolved_or_said_not_to_be() {
    for rate in [3.0, 30.0, 300.0, 3000.0] {
        let keys = format!("{RING} boundary=open inflow=1 initial=0 source=-{rate}u^3 end_time=1.5");
        let simulation = finish(&keys);
        let is_right = (simulation.diagnostics().min * f64::sqrt(1.0 + 2.0 * rate) - 1.0).abs() < 0.05;
        let is_shown = || shows_error(&simulation, simulation.true_errors().unwrap().l2);
        assert!(
            if rate < 100.0 { is_right && simulation.warnings().is_empty() } else { is_right || is_shown() },
            "{rate}"
        );
    }
}

#[test]
fn a_mild_reaction_with_diffusion_is_third_order_in_time_and_keeps_its_mass_budget() {
    // Fisher's wave of Ablowitz and Zeppetella (1979), with a second field that collects what the first makes.
    let wave = solved_by("(1+exp(x/sqrt(6)-5t/6))^-2");
    let [long, short] = [2, 1].map(|cfl| {
        let keys =
            "domain=-50,50 boundary=fixed diffusion=1 source=u(1-u) fields.w.initial=0 fields.w.source=u*u";
        let simulation = finish(&format!("{keys} {wave} degree=3 cells=200 end_time=8 cfl={cfl}"));
        assert!(simulation.fields().all(|field| field.diagnostics().mass_balance.abs() < 1e-12));
        simulation.true_errors().unwrap().l2
    });
    assert_at_least("order", (long / short).log2(), 2.7);
}

#[test]
fn a_brusselator_fed_on_a_disc_has_its_means() {
    let simulation = finish(
        "domain=(0,1),(0,1) cells=16 diffusion=1 initial=1 source=1+w*u^2-4u+4(hypot(x-0.5,y-0.5)<0.15) end_time=8
         fields.w.initial=2 fields.w.diffusion=1 fields.w.source=3u-w*u^2",
    );
    for (field, mean) in simulation.fields().zip([1.084, 3.339]) {
        assert_within(field.name(), field.diagnostics().mass, mean, 2e-3);
    }
}
