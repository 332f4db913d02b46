//! Shapes and meshes of triangles, against exact solutions and linear theory.

use std::f64::consts::{PI, TAU};

use crate::*;

const DISC: &str = "domain=(-1,1),(-1,1) shape=x^2+y^2<1";
const RING: &str = "domain=(-1,1),(-1,1) shape=abs(sqrt(x^2+y^2)-0.7)<0.3";
const SHEAR: &str = "velocity=-(1+x^2+y^2)*y,(1+x^2+y^2)*x";
const SHEARED: &str = "definitions.a=(1+x^2+y^2)*t initial=2+exp(x)*sin(2y) end_time=2 \
                       exact=2+exp(cos(a)*x+sin(a)*y)*sin(2*(cos(a)*y-sin(a)*x))";
const CHANNEL: &str = "velocity=1,0 ideal_flow=true boundary.inlet=open boundary.outlet=open";

fn gmsh(name: &str) -> String {
    format!("mesh=tests/input/samples/meshes/channel-{name}.msh")
}

/// The L2 error of a run, whose mass must balance.
fn balanced_error(keys: &str) -> f64 {
    let Diagnostics { mass_balance, errors, .. } = finish(keys).diagnostics();
    assert!(mass_balance.abs() < 1e-11, "{keys}: {mass_balance}");
    errors.unwrap().l2
}

fn balanced_order(keys: &str, cells: usize) -> f64 {
    let [coarse, fine] = [cells, 2 * cells].map(|cells| balanced_error(&format!("{keys} cells={cells}")));
    (coarse / fine).log2()
}

#[test]
fn the_sheared_disc_has_order_k_plus_1_at_cfl_6() {
    for degree in 0..4 {
        let keys = format!("{DISC} {SHEAR} {SHEARED} cfl=6 degree={degree}");
        assert_at_least(&format!("P{degree}"), balanced_order(&keys, 30), f64::from(degree) + 0.7);
    }
}

#[test]
fn rkdg_is_as_accurate_in_ten_times_the_steps() {
    for degree in 0..4 {
        let [eldg, rkdg] = ["eldg-curved", "rkdg"].map(|scheme| {
            finish(&format!("{DISC} {SHEAR} {SHEARED} cells=16 degree={degree} scheme={scheme}"))
                .diagnostics()
        });
        assert_at_least("steps", rkdg.steps as f64 / eldg.steps as f64, 10.0);
        let ratio = eldg.errors.unwrap().l2 / rkdg.errors.unwrap().l2;
        assert!((0.2..2.0).contains(&ratio), "P{degree}: {ratio}");
    }
}

#[test]
fn dye_stays_on_the_streamlines_round_a_cylinder() {
    let error = |size: f64| {
        balanced_error(&format!(
            "domain=(-3,3),(-3,3) shape=x^2+y^2>1 cell_size={size}*min(1,0.2+0.4*(sqrt(x^2+y^2)-1)) end_time=8 \
             velocity=1-(x^2-y^2)/(x^2+y^2)^2,-2*x*y/(x^2+y^2)^2 {}",
            solved_by("2+sin(2*y*(1-1/(x^2+y^2)))")
        ))
    };
    let [coarse, fine] = [0.6, 0.3].map(error);
    assert!(fine < 4e-4, "{fine}");
    assert_at_least("order", (coarse / fine).log2(), 2.6);
}

#[test]
fn ideal_flow_is_twice_as_fast_at_the_top_of_a_small_disc() {
    // In a moment, the field gathers the speed as its source.
    let run = finish(
        "domain=(-3,3),(-3,3) shape=x^2+y^2>0.01 cell_size=0.02+0.2*(sqrt(x^2+y^2)-0.1) velocity=1,0 \
         ideal_flow=true initial=0 source=1e5*vx end_time=1e-5",
    );
    let [top, far] = run.sample(&[0.0], &[0.1, 2.5])[..] else { unreachable!() };
    assert_within("at the top", top, 2.0, 0.01);
    assert_within("far away", far, 1.0, 0.01);
}

#[test]
fn a_disc_cools_at_the_square_of_the_first_zero_of_j0() {
    let keys = format!("{DISC} boundary.shape=fixed diffusion=1 initial=1-x^2-y^2 cells=16");
    let [early, late] = [0.5, 1.0].map(|time| finish(&format!("{keys} end_time={time}")).diagnostics());
    assert_within("rate", (early.l2 / late.l2).ln() / 0.5, 5.7832, 1e-3);
    assert!(late.mass_balance.abs() < 1e-11);
}

#[test]
fn the_diocotron_ripple_grows_at_the_rate_of_linear_theory() {
    let mut run = start("preset=diocotron parameters.epsilon=1e-4 limiter=none cells=48 end_time=45");
    let mut ripple_at = |time: f64| {
        while run.time() < time {
            run.step_toward(time).unwrap();
        }
        let parts = [f64::cos, f64::sin].map(|wave| {
            let at = |n: usize| {
                let (radius, angle) = (0.42 + 0.005 * (n / 360) as f64, TAU * n as f64 / 360.0);
                wave(4.0 * angle) * run.sample(&[radius * angle.cos()], &[radius * angle.sin()])[0]
            };
            (0..3600).map(at).sum::<f64>()
        });
        parts[0].hypot(parts[1])
    };
    let [early, late] = [30.0, 45.0].map(&mut ripple_at);
    assert_within("rate", (late / early).ln() / 15.0, 0.1317, 0.02);
    assert!(run.diagnostics().mass_drift.abs() < 1e-11);
}

#[test]
fn the_swirl_has_order_k_plus_1_on_triangles() {
    for degree in 1..4 {
        let keys = format!(
            "preset=swirl shape=1 boundary=wall degree={degree} cfl=3 end_time=0.5 parameters.T=0.5 \
                            initial=cos(x)*cos(y) exact=cos(x)*cos(y)"
        );
        assert_at_least(&format!("P{degree}"), balanced_order(&keys, 14), f64::from(degree) + 0.7);
    }
    let run = finish("preset=swirl shape=1 cells=24");
    assert!(run.diagnostics().mass_drift.abs() < 1e-11 && run.true_errors().unwrap().l2 < 3e-3);
}

#[test]
fn a_constant_is_kept_beside_curved_walls_and_corners() {
    for keys in [
        format!("{RING} {SHEAR} cells=16"),
        "preset=disc-mixing limiter=none cells=12".into(),
        "preset=cylinder cells=16 boundary_value=3".into(),
        "preset=cylinder cells=16 boundary_value=3 shape=max(abs(x),abs(y))>0.5 diffusion=0.1".into(),
        "preset=diocotron cells=10".into(),
        format!("{} {CHANNEL} boundary_value=3", gmsh("4.1-text")),
    ] {
        for scheme in ["eldg-curved", "rkdg"] {
            let Diagnostics { min, max, .. } =
                finish(&format!("{keys} initial=3 end_time=0.5 scheme={scheme}")).diagnostics();
            assert!((min - 3.0).abs().max(max - 3.0) < 1e-11, "{keys} {scheme}: {min} to {max}");
        }
    }
}

#[test]
fn dye_does_not_heap_up_at_corners_or_at_jumps_of_the_velocity() {
    let channel = "domain=(0,4),(0,2) cells=24";
    let polygon = "shape=hypot(x-1.5,y-1)*cos(mod(atan2(y-1,x-1.5),pi/10)-pi/20)>0.5";
    for (mesh, warning) in [
        (format!("{} {CHANNEL}", gmsh("4.1-binary")), Some("turns a corner")),
        (format!("{} {CHANNEL}", gmsh("order-2")), None),
        (format!("{channel} {polygon} velocity=1,0 ideal_flow=true"), Some("turns a corner")),
        (format!("{channel} shape=hypot(x-1.5,y-1)>0.5 velocity=1,0 ideal_flow=true"), None),
        (format!("{channel} shape=1 velocity=if(y>1.03,1,0.7),0"), Some("has a jump")),
    ] {
        for degree in 1..4 {
            let keys = format!("{mesh} degree={degree} initial=0 boundary_value=exp(-4*(y-1)^2) end_time=8");
            let run = finish(&keys);
            let Diagnostics { min, max, mass_balance, .. } = run.diagnostics();
            let rkdg = finish(&format!("{keys} scheme=rkdg")).diagnostics();
            assert!(min > rkdg.min - 0.15 && max < rkdg.max + 0.15, "{keys}: {min} to {max}");
            assert!(mass_balance.abs() < 1e-11, "{keys}: {mass_balance}");
            assert_eq!(warns_of(&run, "RKDG's short ones"), warning.is_some(), "{keys}");
            assert!(warning.is_none_or(|words| warns_of(&run, words)), "{keys}");
        }
    }
}

#[test]
fn curved_walls_bound_the_true_area() {
    let area = |keys: &str| start(&format!("{keys} diffusion=1 initial=1")).diagnostics().mass;
    assert_within("ring", area(&format!("{RING} cells=20")), PI * 0.84, 1e-6);
    assert_within("second-order Gmsh", area(&gmsh("order-2")), 8.0 - PI / 4.0, 1e-4);
    assert_within("first-order Gmsh", area(&gmsh("2.2-binary")), 8.0 - 0.75, 1e-12);
}

#[test]
fn every_kind_of_side_converges_with_diffusion() {
    // The harmonic function log r is held inside the ring, and has the flux 1 outside.
    let ring = "domain=(-1,1),(-1,1) shape=x^2+y^2>0.16 diffusion=1 end_time=0.5 definitions.h=log(x^2+y^2)/2 \
                initial=h exact=h";
    for sides in [
        "boundary=fixed boundary_value=h",
        "boundary=fixed boundary.shape=wall boundary_value=h boundary_flux=-2.5",
        "boundary=fixed boundary.shape=wall boundary_value=h boundary_flux=-2.5+3*(h-u)",
    ] {
        assert_at_least(sides, balanced_order(&format!("{ring} {sides}"), 12), 2.5);
    }
}

#[test]
fn inflow_diffusion_and_a_source_are_as_accurate_as_on_rectangles() {
    for cells in [12, 24] {
        let keys = format!(
            "domain=(0,2),(0,1) velocity=1,0.5 diffusion=0.05 source=-u cfl=2 boundary=fixed cells={cells} {}",
            solved_by("exp(-1.25t)*sin(2(x-t)+y-0.5t)")
        );
        assert_within("error", balanced_error(&format!("{keys} shape=1")), balanced_error(&keys), 0.4);
    }
}

#[test]
fn two_fields_react_as_they_are_stirred() {
    let run = finish(&format!(
        "{DISC} velocity=-y,x cells=12 initial=2+x source=-u fields.b.initial=0 fields.b.source=u end_time=1 \
         definitions.turned=2+x*cos(t)+y*sin(t) exact=turned*exp(-t) fields.b.exact=turned*(1-exp(-t))"
    ));
    for field in run.fields() {
        let Diagnostics { errors, mass_balance, .. } = field.diagnostics();
        assert!(errors.unwrap().l2 < 2e-4 && mass_balance.abs() < 1e-11, "{errors:?}");
    }
}

#[test]
fn limiters_keep_a_jump_within_its_bounds() {
    let range = |limiter: &str| {
        let rows = history(&format!("{DISC} {SHEAR} cells=20 initial=x>0.2 end_time=2 limiter={limiter}"));
        assert!(rows.iter().all(|row| row.mass_drift.abs() < 1e-11));
        rows.iter().fold([0.0_f64, 1.0], |[min, max], row| [min.min(row.min), max.max(row.max)])
    };
    assert!(range("none")[0] < -0.05);
    assert!(range("positive")[0] > -1e-12);
    let [min, max] = range("bounds");
    assert!(min > -1e-12 && max < 1.0 + 1e-12, "{min} to {max}");
}

#[test]
fn a_round_vortex_is_steady_beside_an_island() {
    let keys =
        format!("model=euler {RING} cfl=0.5 end_time=2 initial=cos(3*(x^2+y^2)) exact=cos(3*(x^2+y^2))");
    assert_at_least("order", balanced_order(&keys, 14), 2.5);
}

#[test]
fn the_estimate_is_within_a_factor_of_three() {
    for cells in [12, 40] {
        let run = finish(&format!("{DISC} {SHEAR} {SHEARED} cells={cells}"));
        let ratio = estimate(&run).error.unwrap() / run.true_errors().unwrap().l2;
        assert!((0.5..3.0).contains(&ratio), "{cells} cells: {ratio}");
    }
}
