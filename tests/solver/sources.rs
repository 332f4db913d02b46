//! Sources: decay, reaction, stiffness and blow-up.

use crate::*;

const LINE: &str = "domain=[[0,1]] velocity=1";

#[test]
fn a_source_keeps_third_order_with_inflow() {
    for (source, solution) in [
        ("-u^2", "1/(1/(2+sin(3(x-t)))+t)"),
        ("u", "exp(t)*cos(4(x-t))"),
        ("cos(3x+t)", "sin(3x+t)/4"),
        ("cos(3x+t)+0*sqrt(x)", "sin(3x+t)/4"),
    ] {
        let least = if source.contains("sqrt") { 1.9 } else { 2.8 };
        let keys = format!("{LINE} boundary=open source={source} {}", solved_by(solution));
        for scheme in ["cfl=5", "scheme=rkdg cfl=0.18"] {
            assert_at_least(&format!("{source}, {scheme}"), order(&format!("{keys} {scheme}"), 40), least);
        }
    }
    let solution = solved_by("1/(1/(2+sin(3(x-t))*cos(2y-t))+t)");
    let plane = format!(
        "domain=[[0,1],[0,1]] boundary=open velocity=1,0.5 source=-u^2 cfl=5 end_time=0.5 {solution}"
    );
    assert_at_least("in the plane", order(&plane, 24), 2.7);
}

#[test]
fn a_reacting_front_travels_at_its_speed() {
    let front = solved_by("(1+exp((x-3t)/sqrt(6)-5t/6))^-2");
    let keys = format!(
        "domain=[[-50,60]] boundary=open velocity=3 diffusion=1 source=u*(1-u) cfl=5 end_time=4 {front}"
    );
    assert_at_least("the front", order(&keys, 440), 2.7);
}

#[test]
fn a_stiff_source_is_solved_at_long_steps() {
    let relaxed = finish(&format!("{LINE} initial=0 source=1e8*(sin(2pi*x)-u) exact=sin(2pi*x) cfl=5"));
    assert!(relaxed.steps() == 13 && relaxed.true_errors().unwrap().linf < 1e-4);
    let cubic = finish(&format!("{LINE} initial=2+sin(2pi*x) source=1e4*(1-u^3) exact=1 cfl=5"));
    assert!(cubic.steps() < 100 && cubic.true_errors().unwrap().linf < 1e-6, "{cubic:?}");
    // What flows in is gone within a hundredth of a cell.
    let absorbed =
        finish(&format!("{LINE} boundary=open inflow=1 initial=1 source=-1e4*u cfl=5")).diagnostics();
    assert!(absorbed.steps == 13 && absorbed.max < 0.06, "{absorbed:?}");
    assert_within("the layer's mass", absorbed.mass, 1e-4, 0.2);
}

#[test]
fn a_steep_decay_at_an_inflow_side_stays_below_what_enters() {
    for (source, entering) in [("u-u^3", 2.0), ("-u^3", 10.0), ("1-exp(u)", 5.0), ("-30u^2", 1.0)] {
        for mesh in ["cells=6 degree=0", "cells=20 cfl=5", "cells=20 scheme=rkdg cfl=0.18"] {
            let keys = format!("{LINE} boundary=open inflow={entering} initial=0 source={source} {mesh}");
            let Diagnostics { min, max, .. } = finish(&keys).diagnostics();
            assert!(max < 1.1 * entering && min > -0.2 * entering, "{keys}: {min} to {max}");
        }
    }
}

#[test]
fn fast_growth_shortens_the_step() {
    let simulation = finish(&format!("{LINE} initial=1e-10 source=40u*(1-u) end_time=0.6 cfl=5"));
    let exact = 1.0 / (1.0 + 1e10 * (-24.0_f64).exp());
    assert_within("the logistic curve", simulation.diagnostics().max, exact, 0.03);
    assert!(warns_of(&simulation, "source grew too fast"));
}

#[test]
fn a_solution_that_blows_up_is_reported_as_that() {
    for (source, at) in [("u^2", 0.5), ("exp(u)", (-2.0_f64).exp()), ("1000u", 0.253)] {
        for cfl in ["5", "auto"] {
            let error =
                start(&format!("{LINE} initial=2 source={source} cells=8 cfl={cfl}")).run().unwrap_err();
            let Error::Unstable { time, .. } = error else { panic!("{error}") };
            assert!(error.to_string().contains("the equation's own growth"), "{error}");
            assert_within(source, time, at, 0.02);
        }
    }
}

#[test]
fn a_source_with_no_value_is_named() {
    let error = start(&format!("{LINE} initial=sin(2pi*x) source=-sqrt(u)")).run().unwrap_err().to_string();
    assert!(error.starts_with("source: is not finite at x = 0.5") && error.contains("max(u, 0)"), "{error}");
}

#[test]
fn a_short_pulse_in_a_long_run_is_neither_stepped_nor_traced_over() {
    for (pulse, mass) in [("if(30<t<30.01,100,0)", 1.0), ("exp(-((t-30)/0.01)^2)*100/sqrt(pi)", 1.0)] {
        let simulation =
            finish(&format!("domain=[[0,1]] velocity=0.01 initial=0 source={pulse} end_time=100 cells=8"));
        assert_within(pulse, simulation.diagnostics().mass, mass, 5e-3);
        assert!(simulation.true_errors().unwrap().linf < 5e-3 && simulation.steps() < 2000, "{simulation:?}");
    }
}

#[test]
fn a_source_narrower_than_a_cell_gets_its_mass_and_a_warning() {
    let point = format!("{LINE} initial=0 source=exp(-((x-0.3)/1e-4)^2)/(1e-4*sqrt(pi))");
    let simulation = finish(&point);
    assert_within("the mass", simulation.diagnostics().mass, 1.0, 1e-6);
    assert!(
        warns_of(&simulation, "The source has a feature near x = 0.3") && simulation.true_errors().is_none()
    );
    let decaying = finish(&format!("{point}-u")).diagnostics().mass;
    assert_within("the mass that is left", decaying, 1.0 - (-1.0_f64).exp(), 1e-3);
}

#[test]
fn a_source_that_cannot_be_solved_for_is_refused_rather_than_crawled_through() {
    let error = start(&format!("{LINE} initial=sin(2pi*x) source=-sign(u) cells=16")).run().unwrap_err();
    assert!(error.to_string().contains("jumps in u"), "{error}");
}

#[test]
fn a_step_that_is_cut_where_nothing_moves_is_told_by_its_length() {
    let simulation = finish("domain=0,1 velocity=0 initial=0.1sin(2pi*x) source=u-u^3 end_time=10 cfl=5");
    assert!(warns_of(&simulation, "was cut to a length of 0."), "{:?}", simulation.warnings());
}

#[test]
fn a_source_makes_nothing_beyond_a_wall_that_the_flow_points_through() {
    for mesh in ["domain=0,1 velocity=-1", "domain=(0,1),(0,1) velocity=1,-0.5 cells=12"] {
        for (source, mass) in [("1", 2.0), ("2-u", 2.0 - (-1.0_f64).exp())] {
            let keys = format!("{mesh} boundary=wall diffusion=0.1 initial=1 source={source}");
            assert_within(&keys, finish(&keys).diagnostics().mass, mass, 1e-4);
        }
    }
}
