//! Data and velocities that are finer than the mesh, or that jump.

use std::f64::consts::PI;

use eldg::Scenario;
use eldg::study::Study;

use crate::*;

const BUMP: &str = "domain=0,1 boundary=open initial=exp(-((x-0.25)/0.05)^2)";

#[test]
fn narrow_data_have_their_mass_and_a_warning_that_says_where() {
    for (keys, mass, place) in [
        ("domain=0,10000 velocity=1 initial=if(3000<x<3020,1,0)", 20.0, "x = 30"),
        (
            "domain=(0,10000),(0,10000) velocity=1,0 initial=if((x-3000)^2+(y-3000)^2<100,1,0)",
            100.0 * PI,
            "y = ",
        ),
        ("domain=0,1 velocity=1 initial=exp(-((x-0.3)/1e-4)^2)/(1e-4*sqrt(pi))", 1.0, "x = 0.3"),
        ("domain=0,1 velocity=1 initial=sin(2pi*x)+1e9*(abs(x-0.77)<1e-9)", 2.0, "x = 0.77"),
        ("domain=0,1 velocity=1 initial=1e-6/(1e-12+(x-0.5)^2) limiter=bounds", PI, "x = 0.5"),
        ("domain=(0,1),(0,1) velocity=1,0 initial=1e7*(0.4<y<0.4000001)*x", 0.5, "y = 0.4"),
        (
            "domain=(0,1),(0,1) velocity=1,0 initial=exp(-((x-.2)^2+(y-.6)^2)/1e-12)/1e-12",
            PI,
            "x = 0.2, y = 0.6",
        ),
        ("domain=(-1,1),(-1,1) velocity=1,0 initial=1e3*(abs(hypot(x,y)-0.5)<5e-4)", PI, "wide"),
    ] {
        let simulation = start(keys);
        assert_within(keys, simulation.diagnostics().mass, mass, 1e-3);
        assert!(
            warns_of(&simulation, "cannot resolve") && warns_of(&simulation, place),
            "{:?}",
            simulation.warnings()
        );
    }
    let beam = "initial=(1+0.001cos(x/2))*exp(-v^2/0.0008)/(0.02*sqrt(2pi))";
    assert!(warns_of(&start(&format!("model=vlasov-poisson domain=(0,4pi),(-6,6) {beam}")), "wide in v"));
}

#[test]
fn the_cells_that_a_warning_names_would_do() {
    for keys in
        ["domain=0,10000 velocity=1 initial=3000<x<3020", "domain=0,1 velocity=1 initial=sin(200pi*x)"]
    {
        let warning = start(keys).warnings()[0].clone();
        let cells: usize = warning.split(' ').rev().nth(2).unwrap().parse().unwrap();
        assert!(start(&format!("{keys} cells={cells}")).warnings().is_empty(), "{warning}");
        assert!(!start(&format!("{keys} cells={}", cells / 8)).warnings().is_empty(), "{warning}");
    }
}

#[test]
fn plain_jumps_and_corners_have_their_mass_and_no_warning() {
    for (keys, mass) in [
        ("domain=0,1 velocity=1 initial=x<0.3", 0.3),
        ("domain=0,1 velocity=1 initial=floor(7x)", 3.0),
        ("domain=-9,9 velocity=1 initial=sin(x)/x", 3.330_080_151_659_205),
        ("domain=(-1,1),(-1,1) velocity=1,0 initial=max(0,1-2hypot(x,y))", PI / 12.0),
        ("domain=(-1,1),(-1,1) velocity=1,0 initial=abs(x)+abs(y)<0.5", 0.5),
    ] {
        let simulation = start(keys);
        assert_within(keys, simulation.diagnostics().mass, mass, 2e-4);
        assert!(simulation.warnings().is_empty(), "{keys}: {:?}", simulation.warnings());
    }
    for (preset, _) in Scenario::presets() {
        assert!(start(&format!("preset={preset}")).warnings().is_empty(), "{preset}");
    }
}

#[test]
fn a_narrow_feature_of_the_velocity_is_warned_of_and_not_traced() {
    let simulation = finish(&format!("{BUMP} end_time=0.5 velocity=1-0.99*exp(-((x-0.507)/0.002)^2)"));
    assert!(
        warns_of(&simulation, "The velocity has a feature near x = 0.507"),
        "{:?}",
        simulation.warnings()
    );
    assert!(simulation.true_errors().is_none());
    let jet = "domain=(0,1),(0,1) initial=sin(2pi*x) velocity=1+5*exp(-((y-0.3)/1e-5)^2),0";
    assert!(warns_of(&start(jet), "y = 0.3"));
}

#[test]
fn a_flow_that_slows_at_a_jump_piles_the_solution_up() {
    for place in [0.5, 0.503] {
        let peak = |cells: usize| {
            let simulation = finish(&format!("{BUMP} velocity=if(x<{place},1,0.1) cells={cells}"));
            assert!(
                simulation.true_errors().is_none()
                    && simulation.why_no_true_errors().unwrap().contains("jumps")
            );
            simulation.diagnostics().max
        };
        assert!(peak(64) > 3.0);
        assert_within("peak", peak(512), 10.0, 0.02);
    }
}

#[test]
fn every_scheme_runs_through_jumps_in_the_velocity() {
    for scheme in ["eldg-st1", "eldg-st2", "rkdg", "sldg"] {
        for keys in [
            format!("{BUMP} velocity=if(x<0.5,1,0.1)"),
            format!("{BUMP} velocity=if(x<0.5,1,-1)"),
            format!("{BUMP} velocity=if(x<0.51,1,0.3) boundary=periodic end_time=3").replace("boundary=open", ""),
            "domain=(0,1),(0,1) cells=17 initial=sin(pi*x)^2 velocity=sign(sin(2pi*y)),0".into(),
            "domain=(-1,1),(-1,1) cells=24 initial=exp(-20((x-.7)^2+y^2)) velocity=-y*(hypot(x,y)<0.8),x*(hypot(x,y)<0.8)".into(),
        ] {
            let last = finish(&format!("{keys} scheme={scheme}")).diagnostics();
            assert!(last.min > -0.4 * last.max && last.mass_drift.abs() < 1e-9, "{keys} {scheme}: {last:?}");
        }
    }
}

#[test]
fn errors_fall_across_a_jump_in_the_velocity() {
    // The largest error is in the cell at the jump, and varies fourfold with the length of the step.
    for (cfl, most) in [("0.3", 0.02), ("auto", 0.07)] {
        let link = format!("{BUMP} velocity=if(x<0.5,1,0.5) end_time=0.6 cfl={cfl}").replace(' ', "&");
        let mut study = Study::convergence(&Scenario::from_link(&link).unwrap(), &[32, 64, 128]).unwrap();
        while !study.is_finished() {
            study.advance().unwrap();
        }
        let errors: Vec<_> = study.report().rows.iter().map(|row| row.errors.unwrap().linf).collect();
        assert!(errors[1] < most && errors.windows(2).all(|pair| pair[1] < pair[0] / 1.5), "{errors:?}");
    }
}

#[test]
fn a_disc_that_turns_inside_a_fluid_at_rest_keeps_a_constant() {
    let keys = "domain=(-1,1),(-1,1) initial=1 velocity=if(x^2+y^2<0.64,-y,0),if(x^2+y^2<0.64,x,0)";
    let last = finish(keys).diagnostics();
    assert!((last.min - 1.0).abs() < 1e-9 && (last.max - 1.0).abs() < 1e-9, "{last:?}");
}

#[test]
fn a_velocity_may_be_zero_over_zero_where_it_has_a_limit() {
    let vortex = |core: &str| {
        format!(
            "domain=(-1,1),(-1,1) boundary=open cells=32 end_time=0.3 initial=exp(-20*(x^2+y^2))
            exact=exp(-20*(x^2+y^2)) velocity=-y*{core}/(x^2+y^2),x*{core}/(x^2+y^2)"
        )
    };
    let simulation = finish(&vortex("(1-exp(-(x^2+y^2)/0.04))"));
    assert!(simulation.diagnostics().errors.unwrap().linf < 0.02 && simulation.warnings().is_empty());
    assert!(refusal(&vortex("1")).contains("not finite at x = 0, y = 0"));
    assert!(errors("domain=0,1 initial=sin(2pi*x) velocity=sin(t)/t").l1 < 1e-5);
}
