//! A run that cannot go on names its true cause, or else says what was seen.

use crate::*;

const LINE: &str = "domain=0,1 cells=8 boundary=wall initial=0.1";

fn stop(keys: &str) -> String {
    try_start(keys).and_then(|mut run| run.run()).expect_err(keys).to_string()
}

#[test]
fn a_formula_that_oscillates_too_often_is_refused_at_once() {
    for (keys, key) in [
        ("velocity=1 source=sin(1e9t)", "source: "),
        ("diffusion=1 boundary=fixed boundary_value.left=mod(t,1e-10)<5e-11", "boundary_value.left: "),
        ("diffusion=2+cos(1e11t)", "diffusion: "),
    ] {
        let message = refusal(&format!("domain=0,1 initial=x {keys}"));
        assert!(message.starts_with(key) && message.contains("steps"), "{message}");
    }
    start("domain=0,1 initial=x diffusion=1 source=sin(1e4t)+sin(1/(t+1e-9))");
}

#[test]
fn a_stalled_solve_names_its_formula_and_says_that_it_jumps_only_if_it_does() {
    for (keys, key, cause) in [
        ("fields.w.initial=x fields.w.source=-100sign(w) source=w^2-u", "fields.w.source", "it jumps in w"),
        ("diffusion=1 boundary_flux=-100sign(u) source=-u^2", "boundary_flux", "it jumps in u"),
        ("diffusion=1 boundary_flux=100u^2", "boundary_flux", "did not converge"),
    ] {
        let message = stop(&format!("{LINE} {keys}"));
        assert!(message.starts_with(key) && message.contains(cause), "{message}");
    }
}

#[test]
fn steps_that_shrink_to_nothing_say_what_shortened_them() {
    for (keys, cause) in [
        ("source=-1/u", "the estimated time error"),
        ("fields.w.initial=0.1 fields.w.source=-1/w velocity=0", "the estimated time error of w"),
        ("velocity=sin(pi*x)/abs(t-0.5)", "to follow the flow"),
    ] {
        let message = stop(&format!("{LINE} {keys}"));
        assert!(message.contains(cause) && !message.contains("velocity"), "{message}");
    }
}

#[test]
fn mass_that_piles_up_at_a_wall_is_not_blamed_on_a_bounded_source() {
    let law = "model=conservation-law domain=0,0.125 cells=8 boundary=(fixed,wall) flux=0.7u+0.3u^3 diffusion=0.07 initial=1 inflow=1";
    for source in ["", "source=0.4"] {
        let message = stop(&format!("{law} {source}"));
        assert!(message.contains("flux into a wall") && !message.contains("source"), "{message}");
    }
}
