//! What a run and its twins could all miss. Each case must be right, or warn.

use std::f64::consts::PI;

use crate::*;

const SQUARE: &str = "domain=(0,1),(0,1) initial=0";

#[test]
fn thin_layers_of_the_diffusion_are_warned_of() {
    for (keys, place) in [
        (
            "domain=(0,1),(0,0.25) shape=1 boundary=fixed,wall diffusion=if(abs(x-0.43)<0.001,0.002,1)",
            "x = 0.4",
        ),
        (
            "domain=(0,1),(0,0.05) cells=16 boundary=fixed,wall diffusion=if(abs(y-0.0213)<0.00005,1000,1)",
            "y = 0.021",
        ),
        // A contact resistance between a poor conductor and a good one.
        ("domain=(0,1),(0,1) shape=1 cells=9 diffusion=if(x<0.6,1,if(x<0.601,0.05,1000))", "x = 0.6"),
        ("domain=(0,1),(0,1) cells=9 diffusion=1,1-exp(-((y-0.7)/1e-6)^2)", "y = 0.7"),
    ] {
        let run = start(&format!("{keys} initial=0"));
        assert!(
            warns_of(&run, "The diffusion has a feature") && warns_of(&run, place),
            "{keys}: {:?}",
            run.warnings()
        );
    }
}

#[test]
fn jumps_corners_and_poles_in_obstacles_are_not_narrow_features() {
    for keys in [
        "diffusion=if(x+y<1,1,0.001)",
        "diffusion=abs(x-0.5)",
        "diffusion=max(0,x-0.5) boundary=wall boundary_flux.right=y>0.47",
        "diffusion=exp(-20x) boundary=fixed boundary_value=sqrt(abs(y-0.5))",
    ] {
        for mesh in ["", "shape=1", "shape=hypot(x-0.3,y-0.3)>0.1"] {
            let run = start(&format!("{SQUARE} cells=24 {keys} {mesh}"));
            assert!(run.warnings().is_empty(), "{keys} {mesh}: {:?}", run.warnings());
        }
    }
    let vortex = start(
        "domain=(-1,1),(-1,1) shape=hypot(x,y)>0.3 cells=16 initial=1/hypot(x,y) velocity=-y/(x^2+y^2),x/(x^2+y^2)",
    );
    assert!(vortex.warnings().is_empty(), "{:?}", vortex.warnings());
}

#[test]
fn the_triangles_that_a_warning_names_would_do() {
    let keys = format!("{SQUARE} shape=1 diffusion=1 source=hypot(x-0.4,y-0.6)<0.01");
    let warning = start(&format!("{keys} cells=8")).warnings()[0].clone();
    let size = warning.split(' ').rev().nth(3).unwrap();
    assert!(
        start(&format!("{keys} cell_size={size}+0.3hypot(x-0.4,y-0.6)")).warnings().is_empty(),
        "{warning}"
    );
}

#[test]
fn a_short_pulse_of_inflow_is_warned_of_on_triangles() {
    let run = start(&format!("{SQUARE} shape=1 cells=16 velocity=1,0 inflow=exp(-((t-0.3)/0.002)^2)"));
    assert!(warns_of(&run, "has a pulse near t = 0.3"), "{:?}", run.warnings());
}

#[test]
fn a_flux_on_part_of_a_wall_brings_in_its_true_mass() {
    let heated = format!("{SQUARE} diffusion=100 boundary=wall end_time=2");
    for (keys, mass) in [
        ("boundary_flux.left=100*(abs(y-0.47)<0.005)", 2.0),
        ("boundary_flux.left=10*(abs(y-0.47)<0.05) shape=1 cells=8", 2.0),
        ("boundary_flux.top=exp(-((x-0.3)/1e-5)^2)/1e-5 cells=5 degree=0", 2.0 * PI.sqrt()),
        ("boundary_flux.bottom=50*(abs(x-0.2-0.3t)<0.01) cells=8", 2.0),
        // A third of a round hole's wall.
        ("boundary_flux.shape=y>0.6 shape=hypot(x-0.5,y-0.5)>0.2 cells=8", 2.0 * 0.4 * PI / 3.0),
    ] {
        assert_within(keys, finish(&format!("{heated} {keys}")).diagnostics().mass, mass, 1e-4);
    }
    // So much diffusion keeps u uniform, and it relaxes at the rate 20 × 0.02.
    for mesh in ["", "shape=1"] {
        let keys = format!("{heated} cells=6 {mesh} boundary_flux.left=20(1-u)*(abs(y-0.47)<0.01)");
        assert_within(&keys, finish(&keys).diagnostics().mass, 1.0 - (-0.8_f64).exp(), 0.01);
    }
}

#[test]
fn waves_that_a_low_order_scheme_damps_on_every_mesh_are_shown() {
    let ripple = "domain=0,2pi velocity=1 initial=sin(x)+0.5sin(16x) exact=sin(x-t)+0.5sin(16(x-t))";
    let signal =
        format!("domain=0,1 velocity=1 boundary=open end_time=2 {}", solved_by("sin(x-t)+0.3sin(90(x-t))"));
    for keys in [
        format!("{ripple} scheme=mc end_time=50"),
        format!("{ripple} degree=0 end_time=20 cells=128"),
        format!("{signal} scheme=upwind cfl=0.3"),
    ] {
        let run = finish(&keys);
        let estimate = estimate(&run);
        assert_within(&keys, estimate.error.unwrap(), run.true_errors().unwrap().l2, 0.4);
        assert!(
            estimate.warning.as_ref().is_some_and(|warning| warning.contains("`initial`")),
            "{keys}: {estimate:?}"
        );
    }
    let keys = format!("{ripple} scheme=mc end_time=50");
    let warning = estimate(&finish(&keys)).warning.unwrap();
    assert!(
        errors(&format!("{keys} cells={}", warning.split(' ').rev().nth(1).unwrap())).l2 < 0.1,
        "{warning}"
    );
    // At CFL 1 the upwind scheme is exact, and the twin of degree 2 is not.
    let exact = estimate(&finish("domain=0,1 velocity=1 initial=0.25<x<0.5 scheme=upwind cfl=1 end_time=3"));
    assert!(exact.error.unwrap() < 1e-10, "{exact:?}");
}

#[test]
fn a_textbook_scheme_finds_the_shock_of_a_nonconvex_flux_or_warns() {
    let flood = "model=conservation-law domain=0,1 flux=u^2/(u^2+0.5(1-u)^2) boundary=open inflow=1 initial=0 end_time=0.5";
    for scheme in ["lax-wendroff", "mc", "superbee", "weno5"] {
        assert!(
            warns_of(&finish(&format!("{flood} scheme={scheme}")), "may keep a wrong height"),
            "{scheme}"
        );
    }
    for scheme in ["upwind", "minmod"] {
        // The shock of height 0.577 is at x = 0.683.
        let run = finish(&format!("{flood} scheme={scheme} cells=800"));
        assert_within(scheme, run.sample(&[0.67], &[])[0], 0.582, 0.02);
        assert!(run.warnings().is_empty());
    }
}

#[test]
fn waves_that_are_written_as_sources_are_warned_of_where_they_meet_a_side() {
    let sound = "domain=0,1 velocity=0 name=p initial=exp(-200*(x-0.5)^2) source=-w_x fields.w.initial=0 fields.w.source=-p_x";
    for (keys, is_warned) in [
        (format!("{sound} boundary=wall"), true),
        (format!("{sound} boundary=wall diffusion=1e-7"), true),
        (format!("{SQUARE} shape=1 cells=4 source=-u_y"), true),
        (format!("{sound} boundary=periodic"), false),
        (format!("{SQUARE} cells=8 boundary=periodic,wall source=-u_x"), false),
        ("domain=0,1 boundary=wall initial=x diffusion=0.1 source=u_x^2".into(), false),
    ] {
        assert_eq!(warns_of(&start(&keys), "as a `flux`"), is_warned, "{keys}");
    }
}

#[test]
fn coarser_twins_show_the_error_of_a_jump_that_lies_along_the_cells() {
    let places: Vec<_> = (0..3000).map(|n| (f64::from(n) + 0.5) / 3000.0).collect();
    let distance = |found: Vec<f64>, right: Vec<f64>| {
        (found.iter().zip(right).map(|(found, right)| (found - right).powi(2)).sum::<f64>() / 3000.0).sqrt()
    };
    let pulse = finish(
        "domain=(0,1),(0,1) boundary=fixed,periodic velocity=1.07,0.17 source=-3.5u^2 initial=0 end_time=0.44
         boundary_value.left=t<0.0825",
    );
    let exact = |age: f64| f64::from((0.0..0.0825).contains(&(0.44 - age))) / (1.0 + 3.5 * age);
    assert!(shows_error(
        &pulse,
        distance(pulse.sample(&places, &[0.3]), places.iter().map(|x| exact(x / 1.07)).collect())
    ));

    // The hump runs into the wall, and piles up behind a shock.
    let law = "model=conservation-law end_time=0.3";
    let plane = finish(&format!(
        "{law} domain=(0,1),(0,1) flux=0.16u,u^2-u boundary=periodic,wall initial=exp(-((y-0.31)/0.03)^2)"
    ));
    let line = finish(&format!(
        "{law} domain=0,1 flux=u^2-u boundary=wall initial=exp(-((x-0.31)/0.03)^2) cells=2000"
    ));
    assert!(shows_error(&plane, distance(plane.sample(&[0.3], &places), line.sample(&places, &[]))));
}
