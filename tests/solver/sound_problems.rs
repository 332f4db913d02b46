//! Well-posed problems that are hard for the step controller or the monitors, with their right values.

use crate::*;

fn assert_means(keys: &str, expected: &[f64], share: f64) {
    let run = finish(keys);
    for (field, &mean) in run.fields().zip(expected) {
        assert_within(field.name(), field.diagnostics().mass, mean, share);
    }
    assert!(run.warnings().is_empty(), "{:?}", run.warnings());
}

#[test]
fn a_very_stiff_reaction_may_start_at_a_fixed_side() {
    let binding = "domain=0,1 boundary=fixed name=m diffusion=1 initial=0 boundary_value.left=1 source=-r
                   fields.c.initial=0 fields.c.source=r end_time=1";
    for rate in ["1e6", "1e9"] {
        assert_means(&format!("{binding} definitions.r={rate}(m*(10-c)-0.1c)"), &[0.2465, 4.013], 2e-3);
    }
}

#[test]
fn a_field_may_start_from_zero_as_a_fractional_power() {
    let column =
        "domain=0,1 boundary=open velocity=1 diffusion=0.002 name=c initial=0 inflow=1 source=-20(2c^0.7-q)
                  fields.q.initial=0 fields.q.velocity=0 fields.q.source=20(2c^0.7-q) end_time=1.5";
    assert_means(column, &[0.5017, 1.0045], 2e-3);
    let chain = "domain=0,1 cells=4 initial=0 source=1 fields.w.initial=0 fields.w.source=u^0.3";
    assert_means(chain, &[1.0, 1.0 / 1.3], 2e-3);
    // The front undershoots, in a field that has no reaction of its own.
    let front = "domain=0,1 boundary=open velocity=1 initial=0 inflow=1 end_time=0.6
                 fields.w.initial=0 fields.w.velocity=0 fields.w.source=u^0.8";
    assert_means(front, &[0.6, 0.18], 0.02);
    // At the steady state, 1 − u = √u on the right.
    let wall = "domain=0,1 boundary=(fixed,wall) diffusion=1 initial=0 boundary_value=1 boundary_flux=-sqrt(u) end_time=9";
    assert_means(wall, &[0.691], 1e-3);
}

#[test]
fn a_subnormal_solution_is_not_called_unstable() {
    assert_means(
        "domain=0,1 boundary=wall diffusion=0.1 initial=0 source=exp(-1000(t-1)^2) end_time=2",
        &[0.05605],
        1e-3,
    );
    assert_means("domain=0,1 velocity=1 initial=1e-170(2+sin(2pi*x))", &[2e-170], 1e-9);
    let entering = "domain=0,1 boundary=open velocity=1 initial=0 inflow=exp(-800(t-1)^2) end_time=1.5";
    assert_means(entering, &[(std::f64::consts::PI / 800.0).sqrt()], 1e-3);
}

#[test]
fn substeps_for_a_reaction_in_the_inflow_do_not_hide_the_time_error() {
    let decay = format!("domain=(0,1),(0,1) source=-4u cells=20 {}", solved_by("(1+y)exp(-4t)"));
    let run = finish(&format!("{decay} boundary=open,wall velocity=y-0.3,0"));
    assert!(run.true_errors().unwrap().linf < 0.003 * (-4.0_f64).exp());
    for flow in ["velocity=0.1sin(3y-1),0 cfl=3", "velocity=0.2(y-0.5)*cos(2t),0"] {
        let run = finish(&format!("{decay} boundary=open,wall {flow}").replace("cells=20", "cells=8"));
        assert!(shows_error(&run, run.true_errors().unwrap().l2), "{flow}");
    }
}

#[test]
fn a_pulse_enters_a_viscous_conservation_law_with_its_mass() {
    let pulse =
        "model=conservation-law domain=0,1 flux=u boundary=open inflow=if(t<0.04,1,0) initial=0 end_time=0.4";
    for nu in [0.03, 0.008, 0.002] {
        assert_means(&format!("{pulse} diffusion={nu}"), &[0.04], 3e-3);
    }
}

#[test]
fn names_may_have_accents_and_be_of_any_script() {
    for name in ["température", "tempe\u{301}rature", "Größe_é", "концентрация", "温度"] {
        let run = finish(&format!(
            "domain=0,1 cells=4 initial=0 source=2{name} fields.{name}.initial=1 end_time=0.5"
        ));
        assert_within(name, run.diagnostics().mass, 1.0, 1e-12);
        assert!(Simulation::load(&run.save()).unwrap().field(name).is_ok());
        assert!(Scenario::from_link(&run.scenario().to_link()).unwrap().fields().eq(["u", name]));
    }
}
