use eldg::{Scenario, Simulation};

use crate::*;

const SCHEMES: [&str; 6] = ["eldg-st1", "eldg-st2", "eldg-curved", "rkdg", "sldg", "sldg-qc"];

fn cfl_for(scheme: &str) -> f64 {
    if scheme == "rkdg" { 0.12 } else { 0.7 }
}

#[test]
fn degree_three_has_order_four() {
    for (keys, cells) in [
        ("preset=compression cfl=0.5", 40),
        ("preset=advection-perturbed cfl=0.5", 40),
        ("preset=swirl cfl=1", 40),
    ] {
        assert_at_least(keys, order(&format!("{keys} degree=3"), cells), 3.8);
    }
}

#[test]
fn swirl_has_its_recorded_errors() {
    for (cells, l1) in [(20, 1.03e-4), (40, 4.18e-6)] {
        assert_within("P3 swirl", errors(&format!("preset=swirl degree=3 cfl=1 cells={cells}")).l1, l1, 0.01);
    }
    assert_within("P3 swirl at CFL 3", errors("preset=swirl degree=3 cfl=3 cells=64").linf, 1.87e-4, 0.01);
}

#[test]
fn every_scheme_has_its_order_on_a_graded_mesh_with_an_unsteady_flow() {
    let problem =
        r#"domain=[[0,"2*pi"]] velocity=1+sin(x-2*t)/2 initial=exp(cos(x)) grading=s+sin(2*pi*s)/12"#;
    for scheme in &SCHEMES[..5] {
        for degree in 0..4 {
            let keys = format!("{problem} scheme={scheme} degree={degree} cfl={}", cfl_for(scheme));
            assert_at_least(&keys, order(&keys, 64), f64::from(degree) + 0.8);
        }
    }
}

#[test]
fn every_scheme_has_its_order_on_a_rectangle_with_a_compressible_unsteady_flow() {
    let problem = r#"domain=[[0,"2*pi"],[-1,1]] initial=2+sin(x)*cos(pi*y) end_time=0.5
        velocity=["1+sin(x+pi*y)*cos(2*t)/2","cos(x-t)/4-sin(pi*y)/8"]"#;
    for scheme in SCHEMES {
        for degree in 0..4 {
            let keys = format!("{problem} scheme={scheme} degree={degree} cfl={}", cfl_for(scheme));
            let [coarse, fine] =
                ["[21,23]", "[42,46]"].map(|cells| errors(&format!("{keys} cells={cells}")).l1);
            // The shape of SLDG's upstream cells bounds its order.
            let highest = match scheme {
                "sldg" => 2,
                "sldg-qc" => 3,
                _ => 4,
            };
            assert_at_least(
                &format!("{scheme} P{degree}"),
                (coarse / fine).log2(),
                f64::from(highest.min(degree + 1)) - 0.25,
            );
        }
    }
}

#[test]
fn curved_sides_are_what_gives_sldg_third_order() {
    let keys = "preset=guiding-stationary cfl=1 scheme=";
    assert!(order(&format!("{keys}sldg"), 24) < 2.5);
    assert_at_least("SLDG-QC", order(&format!("{keys}sldg-qc"), 24), 2.8);
}

#[test]
fn a_shift_by_whole_cells_is_exact_however_long() {
    for scheme in ["eldg-st1", "eldg-st2", "eldg-curved", "sldg", "sldg-qc"] {
        for (mesh, turns) in
            [("domain=[[0,1]] velocity=-1", 41.0), (r#"domain=[[0,1],[0,1]] velocity=[1,-2]"#, 37.0)]
        {
            let keys = format!(
                "{mesh} initial=exp(x)*(x<0.6) cells=8 degree=3 scheme={scheme} cfl=1e9 end_time={turns}"
            );
            let (before, after) = (start(&keys), finish(&keys));
            assert_eq!(after.steps(), 1);
            assert!(after.distance(&before).unwrap().linf < 1e-11, "{keys}");
        }
    }
}

#[test]
fn what_passes_an_open_boundary_is_gone_and_nothing_comes_in() {
    for scheme in SCHEMES {
        for mesh in [
            "domain=[[0,8]] velocity=-1 initial=exp(-(x-4)^2*2)",
            r#"domain=[[0,8],[0,8]] velocity=[1,-1] initial=exp(-((x-4)^2+(y-4)^2)*2)"#,
        ] {
            let keys = format!("{mesh} boundary=open cells=32 scheme={scheme}");
            let half_way = finish(&format!("{keys} end_time=4"));
            assert!(half_way.true_errors().unwrap().linf < 0.02, "{keys}");
            assert!(warns_of(&half_way, "open boundary"));
            assert!(finish(&format!("{keys} end_time=10")).diagnostics().l1 < 1e-6, "{keys}");
        }
    }
}

#[test]
fn a_mesh_that_does_not_move_makes_eldg_into_rkdg() {
    for (preset, at_rest) in [("compression", "[0]"), ("swirl", "[0,0]")] {
        let keys = format!("preset={preset} cells=16 cfl=0.15");
        let rkdg = finish(&format!("{keys} scheme=rkdg"));
        let gap = |more: &str| finish(&format!("{keys} {more}")).distance(&rkdg).unwrap().linf;
        assert!(gap(&format!("mesh_velocity={at_rest}")) < 1e-11);
        assert!(gap("follow=1e-9") < 1e-8);
        assert!(gap("follow=0.5") > 1e-5);
    }
}

#[test]
fn the_error_on_compression_grows_as_the_cube_of_cfl() {
    for (cells, limit) in [(80, 3.5), (160, 5.0), (320, 7.0)] {
        let [low, high] =
            [2.0, limit].map(|cfl| errors(&format!("preset=compression cells={cells} cfl={cfl}")).linf);
        assert_within("order in CFL", (high / low).ln() / (limit / 2.0_f64).ln(), 3.0, 0.1);
    }
}

#[test]
fn a_closure_gives_what_its_formula_gives() {
    let scenario = Scenario::preset("compression").unwrap();
    let mut by_closure = Simulation::with_velocity(&scenario, |[x, _], _| [x.sin(), 0.0]).unwrap();
    by_closure.run().unwrap();
    assert!(by_closure.distance(&finish("preset=compression")).unwrap().linf < 1e-12);
}

#[test]
fn swirl_has_a_true_error_at_its_most_deformed() {
    assert!(finish("preset=swirl cells=16 end_time=0.75").diagnostics().errors.is_none());
    assert_at_least("swirl at T/2", order("preset=swirl cfl=1 end_time=0.75", 40), 2.7);
}

#[test]
fn formulas_that_cannot_be_solved_are_refused_with_the_place() {
    for (keys, words) in [
        ("preset=rotation boundary=periodic", "to \"open\""),
        ("preset=advection velocity=1+x*t", "not periodic in x"),
        ("preset=advection initial=sqrt(-1-x^2)", "initial: is not finite at x = "),
        ("preset=landau-weak initial=log(v)", ", v = -"),
        ("preset=advection velocity=sqrt(1-t)", "t = "),
        ("preset=rotation velocity=[\"-y/hypot(x,y)\",\"x/hypot(x,y)\"]", "not finite at x = 0, y = 0"),
        ("preset=advection exact=log(1-t)", "exact: is not finite"),
        ("preset=advection grading=s/2", "must be 1 at s = 1"),
        ("preset=advection grading=s+sin(2*pi*s)", "must increase"),
        ("preset=advection velocity=1e12", "steps"),
    ] {
        assert!(refusal(keys).contains(words), "{keys}: {}", refusal(keys));
    }
}

#[test]
fn a_velocity_need_only_be_defined_inside_the_domain() {
    assert!(errors("domain=[[0,4]] boundary=open velocity=1+sqrt(x) initial=exp(-20*(x-1.2)^2) cells=128 end_time=0.5").linf < 1e-3);
    assert!(
        errors("domain=[[0,1]] velocity=1+x^2*(1-x)^2 initial=2+sin(2*pi*x) cells=64 end_time=2").l1 < 1e-4
    );
}
