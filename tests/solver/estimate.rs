//! The estimate that every run gets, against true errors.

use eldg::study::Leading;

use crate::*;

#[track_caller]
fn assert_estimates(name: &str, simulation: &Simulation, error: f64) {
    let ratio = simulation.estimated_error().unwrap() / error;
    assert!((0.5..3.0).contains(&ratio), "{name}: the estimate is {ratio} times the error, {error:e}");
}

#[test]
fn the_estimate_is_from_half_the_error_to_three_times_it() {
    for keys in [
        "preset=square-wave",
        "preset=breaking-wave",
        "preset=signal",
        "preset=compression grading=s+0.1sin(2pi*s)",
        "preset=advection cells=1",
        "preset=advection cells=7 degree=0",
        "preset=advection end_time=0",
        "preset=swirl cells=9,5",
        "preset=landau-reversal cells=24",
        // These take a twin of the next degree.
        "preset=swirl cells=40 cfl=0.5",
        "preset=taylor-green",
        "preset=slotted-disk cells=40 cfl=2",
        // From here on the twins are coarser.
        "preset=swirl cells=96 scheme=weno5",
        "preset=swirl cells=64",
        "preset=swirl cells=67,65 degree=1 cfl=2",
        "preset=swirl cells=64 degree=3 cfl=2.9",
        "preset=slotted-disk cells=64 end_time=1",
        "preset=landau-reversal",
    ] {
        let simulation = finish(keys);
        assert_estimates(keys, &simulation, simulation.true_errors().unwrap().l2);
    }
}

#[test]
fn a_shock_beside_a_cell_edge_shows_in_the_estimate() {
    let simulation = finish(
        "model=conservation-law domain=(0,1),(0,1) flux=0,u^2/2-0.4u initial=if(abs(y-0.42)<0.19,0.83,0.02) end_time=0.5
         exact=if(y<0.61+0.025t,clamp((y-0.23)/t+0.4,0.02,0.83),0.02)",
    );
    assert_estimates("shock", &simulation, simulation.true_errors().unwrap().l2);
}

#[test]
fn a_closure_is_estimated_half_way_and_a_resumed_run_at_its_end() {
    let scenario =
        Scenario::from_link("domain=0,2pi&initial=sin(x)&velocity=0&exact=sin(x-t^2)&cfl=2").unwrap();
    let mut simulation = Simulation::with_velocity(&scenario, |_, time| [2.0 * time, 0.0]).unwrap();
    (0..2).for_each(|_| simulation.step().unwrap());
    assert!(!simulation.is_finished());
    assert_estimates("closure", &simulation, simulation.true_errors().unwrap().l2);

    // The long steps before the change are in the result, though not in its scenario.
    let mut early = start("preset=compression cells=160 cfl=20");
    early.step().unwrap();
    let mut resumed = Simulation::load(&early.save()).unwrap();
    assert!(resumed.retune(&early.scenario().with("cfl", "1").unwrap()).unwrap());
    resumed.run().unwrap();
    assert_estimates("resumed", &resumed, resumed.true_errors().unwrap().l2);
}

#[test]
fn a_solution_that_is_or_becomes_uniform_raises_no_alarm() {
    for keys in [
        "domain=0,1 velocity=1 initial=0",
        "domain=(0,1),(0,1) velocity=1,2 initial=300 end_time=0.1",
        "domain=0,1 initial=1 source=-u",
        "domain=0,1 boundary=wall initial=x diffusion=1 end_time=20",
        "domain=0,1 boundary=open velocity=1 initial=0 inflow=t<0.2 end_time=1.5",
    ] {
        let Estimate { relative, warning, .. } = estimate(&finish(keys));
        assert!(relative.unwrap() < 0.01 && warning.is_none(), "{keys}: {relative:?}, {warning:?}");
    }
}

#[test]
fn a_wave_that_is_lost_is_a_warning_whatever_its_background() {
    for background in [0, 300] {
        let keys = format!("domain=0,1 velocity=1 initial={background}+sin(20pi*x) degree=0 end_time=40");
        assert!(estimate(&finish(&keys)).warning.unwrap().contains("large"), "{keys}");
    }
}

#[test]
fn refining_what_leads_lowers_the_error() {
    for (keys, leading) in [
        ("preset=compression cells=160 cfl=12", Leading::Steps),
        ("preset=compression cfl=0.5", Leading::Mesh),
        ("preset=guiding-stationary cells=64 degree=3 integrator=cf2 cfl=4", Leading::Steps),
        ("preset=swirl cells=64 cfl=1", Leading::Mesh),
    ] {
        let simulation = finish(keys);
        let found = estimate(&simulation);
        assert_eq!(found.leading, Some(leading), "{keys}");
        let changes: String =
            found.refine.unwrap().iter().map(|(key, value)| format!(" {key}={value}")).collect();
        let name = changes[1..].split('=').next().unwrap();
        let kept: Vec<_> = keys.split(' ').filter(|pair| !pair.starts_with(name)).collect();
        let gain = simulation.true_errors().unwrap().l2 / errors(&(kept.join(" ") + &changes)).l2;
        assert_at_least(keys, gain, 2.0);
    }
}

#[test]
fn a_front_into_an_unstable_state_is_right_or_shown_to_be_wrong() {
    let simulation = finish(
        "domain=0,150 boundary=wall diffusion=1 source=u(1-u) initial=if(x<18.75,1,0) end_time=60 cells=128",
    );
    // By Cauchy and Schwarz, the error of the mean is at most the L2 error.
    let least_error = (simulation.diagnostics().mass - 130.11).abs() / 150.0;
    let found = estimate(&simulation);
    assert!(least_error < 0.001 || found.error.unwrap() > least_error, "{least_error}: {found:?}");
    assert!(!crate::trust::check(&simulation).unwrap().advice.contains("CFL"));
}

#[test]
fn a_steady_vortex_that_drifts_is_shown_to() {
    let vortex = "sin(pi*x)sin(pi*y)";
    let simulation = finish(&format!(
        "model=euler domain=(0,1),(0,1) boundary=wall initial={vortex} exact={vortex} cells=16 degree=1 end_time=200"
    ));
    assert_estimates("vortex", &simulation, simulation.true_errors().unwrap().l2);
}

#[test]
fn a_twin_that_fails_leaves_the_result_unconfirmed() {
    // The run ends before its instability shows, but a twin has twice the steps.
    let simulation = finish("preset=advection scheme=rkdg cfl=0.3 end_time=1");
    assert!(matches!(simulation.estimated_error(), Err(Error::Unconfirmed { .. })));
    let Estimate { error, warning, .. } = estimate(&simulation);
    assert!(error.is_none() && warning.unwrap().contains("a finer run failed"));
}
