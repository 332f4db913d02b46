//! Conservation laws with boundaries, diffusion and sources.

use crate::shocks::mean_error;
use crate::*;

fn law(keys: &str) -> Simulation {
    let simulation = finish(&format!("model=conservation-law {keys}"));
    let balance = simulation.diagnostics().mass_balance;
    assert!(balance.abs() < 1e-11, "{keys}: the mass is off by {balance}");
    simulation
}

#[test]
fn a_red_light_at_the_boundary_sends_back_a_shock_and_a_green_one_a_fan() {
    // Red until t = 1: the queue's tail moves at −¼. The fan that follows has not caught it by t = 1.25.
    let road =
        "flux=u*(1-u) domain=-1,0 boundary=open initial=0.25 boundary_value=if(x<0,0.25,t<1) end_time=1.25";
    let truth = |x: f64, _| if x < -0.3125 { 0.25 } else { (0.5 - 2.0 * x).min(1.0) };
    for keys in ["", "cfl=1000", "scheme=rkdg"] {
        let simulation = law(&format!("{road} cells=200 {keys}"));
        assert!(mean_error(&simulation, truth) < 3e-3, "{keys}");
        let curve = simulation.curve(2);
        let gaps = curve.x.iter().zip(curve.exact.unwrap()).map(|(&x, exact)| (exact - truth(x, 0.0)).abs());
        assert!(gaps.fold(0.0, f64::max) < 1e-9);
    }
}

#[test]
fn waves_that_leave_and_then_enter_by_one_side_are_followed_in_one_step() {
    let keys = "flux=u^2/2 domain=0,1 boundary=open initial=-0.8*cos(3*x) end_time=3 cells=200
        boundary_value=if(x<0.5,0.9*sin(2*t),-0.7*cos(3*t))";
    let [one, rkdg] = ["cfl=1e4", "scheme=rkdg"].map(|scheme| law(&format!("{keys} {scheme}")));
    assert_eq!(one.steps(), 1);
    assert!(one.distance(&rkdg).unwrap().l1 < 1e-3 && rkdg.true_errors().unwrap().l1 < 2e-3);
}

#[test]
fn a_pulse_too_short_for_any_search_still_enters() {
    let keys = "flux=u^2/2 domain=0,1 boundary=open initial=1 boundary_value=1+(0.25<t<0.2501) end_time=0.5 cfl=0.0128";
    // It brings in (2² − 1²)/2 for 10⁻⁴ of time.
    assert_within("the added mass", law(&format!("{keys} degree=0")).diagnostics().mass - 1.0, 1.5e-4, 1e-3);
}

#[test]
fn smooth_inflow_keeps_the_order() {
    let plane = r#"domain=[[0,1],[0,1]] boundary=open end_time=0.5"#;
    let spreading = "(x+y/4+1)/(1+t/2)";
    for (keys, cells) in [
        ("flux=u^2/2 domain=0,1 boundary=fixed initial=1 boundary_value=1+0.1*sin(3*t)^5".to_owned(), 40),
        (
            format!(
                r#"{plane} flux=["u","u/2"] initial=sin(3*x+4*y) boundary_value=sin(3*x+4*y-5*t) exact=sin(3*x+4*y-5*t)"#
            ),
            16,
        ),
        (
            format!(
                r#"{plane} flux=["u^2/2","-u^2"] initial={spreading} boundary_value={spreading} exact={spreading}"#
            ),
            8,
        ),
    ] {
        assert_at_least(&keys, order(&format!("model=conservation-law cfl=4 {keys}"), cells), 2.8);
    }
}

#[test]
fn between_walls_a_suspension_settles() {
    // Both fluxes vanish at 0 and at 1. The second only touches zero there, and is not concave.
    for flux in ["u*(1-u)", "4*u*(1-u)^2"] {
        let simulation = law(&format!("flux={flux} domain=0,1 boundary=wall initial=0.4 end_time=3"));
        let ends = simulation.sample(&[0.2, 0.98], &[]);
        assert!(
            simulation.diagnostics().mass_drift.abs() < 1e-12 && ends[0].abs() < 1e-9 && ends[1] > 0.9,
            "{ends:?}"
        );
    }
    let message = refusal("model=conservation-law flux=u^2/2 domain=0,1 boundary=wall initial=1");
    assert!(message.contains("runs through the wall at x = 1"), "{message}");
    // With diffusion, the steady state has f(u) = ν u′, so 1/u falls by 1/(2ν) over the domain.
    let steady = law("flux=u^2/2 domain=0,1 boundary=wall initial=1 diffusion=0.5 end_time=4 cells=32")
        .sample(&[0.25, 0.75], &[]);
    assert_within("the fall of 1/u", 1.0 / steady[0] - 1.0 / steady[1], 0.5, 0.01);
}

#[test]
fn basdevants_slope_is_met() {
    let ends = finish("preset=viscous-burgers").sample(&[-1e-6, 1e-6], &[]);
    assert_within("the slope at 0", (ends[1] - ends[0]) / 2e-6, -152.00516, 0.005);
}

#[test]
fn a_viscous_shock_travels_with_its_shape() {
    let front = "0.5-0.5*tanh((x-t/2)/0.2)";
    for boundary in ["fixed", "open"] {
        let keys = format!(
            "flux=u^2/2 domain=-2,3 diffusion=0.05 boundary={boundary} initial={front} boundary_value={front} exact={front}"
        );
        let error = law(&format!("{keys} end_time=2 cells=100")).true_errors().unwrap().linf;
        assert!(error < 2e-3, "{boundary}: {error}");
    }
}

#[test]
fn a_source_changes_the_speed_of_a_shock_and_the_range_of_the_flux() {
    // With damping, u = e⁻ᵗ v, where v is Burgers' solution at the time 1 − e⁻ᵗ.
    let damped = law("flux=u^2/2 domain=0,2*pi initial=2*(0.5+sin(x)) source=-u end_time=2 cells=160");
    let error =
        mean_error(&damped, |x, _| 2.0 * (-2_f64).exp() * shocks::burgers(x, 2.0 * (1.0 - (-2_f64).exp())));
    assert!(error < 1.5e-3 && damped.true_errors().is_none(), "{error}");
    // From rest, u = t + v, where v is carried a distance t²/2.
    let pushed = law("flux=u^2/2 domain=0,2*pi initial=0.01*sin(x) source=1 end_time=3");
    let error = mean_error(&pushed, |x, _| 3.0 + 0.01 * (shocks::burgers(x - 4.5 + 0.015, 0.03) - 0.5));
    assert!(error < 1e-6, "{error}");

    let mut drained = start("model=conservation-law flux=u^1.5 domain=0,1 initial=2+sin(2*pi*x) source=-3");
    let message = drained.run().unwrap_err().to_string();
    assert!(message.starts_with("flux: is not finite at u = -"), "{message}");
}
