//! Advection with diffusion, and Navier–Stokes.

use crate::*;

/// The order in L1 from the differences between three meshes, each twice as fine as the last.
fn self_order(keys: &str, cells: usize) -> f64 {
    let [coarse, middle, fine] = [1, 2, 4].map(|factor| finish(&format!("{keys} cells={}", factor * cells)));
    (middle.distance(&coarse).unwrap().l1 / fine.distance(&middle).unwrap().l1).log2()
}

#[test]
fn periodic_advection_diffusion_is_third_order_at_long_steps() {
    for nu in [0.01, 1.0] {
        let line = format!(
            r#"domain=[[0,"2pi"]] velocity=1+sin(x)/2 initial=exp(cos(x)) diffusion={nu} cfl=5 end_time=2"#
        );
        for cells in [40, 80, 160] {
            assert_at_least(&format!("ν = {nu}, from {cells} cells"), self_order(&line, cells), 2.6);
        }
        let plane = r#"domain=[[0,"2pi"],[0,"2pi"]] velocity=1+sin(y)/2,cos(x) initial=exp(cos(x))*sin(y)"#;
        assert_at_least("in the plane", self_order(&format!("{plane} diffusion={nu} cfl=5"), 24), 2.6);
    }
}

#[test]
fn diffusion_does_not_limit_the_step() {
    for mesh in ["domain=[[0,1]] velocity=1", "domain=[[0,1],[0,1]] velocity=1,0"] {
        for nu in [1e3, 1e9, 1e30] {
            let simulation = finish(&format!("{mesh} initial=if(x<0.25,4,0) cells=20 cfl=5 diffusion={nu}"));
            let Diagnostics { steps, min, max, .. } = simulation.diagnostics();
            assert!(
                steps == 4 && (min - 1.0).abs() + (max - 1.0).abs() < 1e-9,
                "{mesh}, {nu}: {min} to {max}"
            );
        }
    }
}

#[test]
fn a_puff_spreads_as_it_turns() {
    let puff = "0.1/(0.1+0.02t)*exp(-((x-cos(t))^2+(y-sin(t))^2)/(2(0.1+0.02t)))";
    let keys = format!("preset=rotation diffusion=0.01 initial={puff} exact={puff} end_time=1 cfl=5");
    assert_at_least("the puff", order(&keys, 32), 2.7);
}

#[test]
fn heat_flows_between_any_sides_with_no_velocity() {
    for (sides, shape) in [("fixed", "sin(pi*X)"), ("wall", "cos(pi*X)"), ("(fixed,wall)", "sin(3pi/2*X)")] {
        let rate = if sides.starts_with('(') { "9/4*pi^2" } else { "pi^2" };
        let solution = format!("{}*sin(pi*y)*exp(-({rate}+pi^2)*t/10)", shape.replace('X', "x"));
        let keys = format!("domain=[[0,1],[0,1]] boundary={sides},fixed velocity=0,0 diffusion=0.1 cfl=1");
        assert_at_least(sides, order(&format!("{keys} initial={solution} exact={solution}"), 16), 2.7);
    }
}

/// Ogata and Banks' solution, in which a mass ν / a diffuses in besides what the flow brings.
#[test]
fn a_jump_that_enters_brings_what_diffuses_in_with_it() {
    for (nu, length) in [(0.003, 2), (0.01, 4), (0.1, 4)] {
        let (spread, age) = (format!("(2sqrt({nu}))"), 1.0);
        let exact = format!("erfc((x-1)/{spread})/2+exp(x/{nu})*erfc((x+1)/{spread})/2");
        for delay in [0.0, 0.37] {
            let simulation = finish(&format!(
                "domain=0,{length} cells=128 boundary=open velocity=1 diffusion={nu} initial=0 inflow=t>={delay} \
                 end_time={} exact={exact}",
                age + delay
            ));
            let Diagnostics { mass, mass_drift, errors, steps, .. } = simulation.diagnostics();
            assert_within("what diffused in", mass - age, nu, 0.02);
            assert!(errors.unwrap().linf < 5e-4 && steps < 150, "{nu}, {delay}: {errors:?} in {steps} steps");
            // With no mass at first, the drift is a share of the present one.
            assert_within("the drift", mass_drift, 1.0, 1e-3);
        }
    }
}

#[test]
fn beside_a_fixed_side_the_order_is_two() {
    for nu in [0.01, 1.0] {
        let solution = solved_by(&format!("exp(-{nu}t)*sin(x-t+1)"));
        let keys = format!("domain=[[0,1]] boundary=fixed velocity=1 diffusion={nu} cfl=5 {solution}");
        assert_at_least(&format!("ν = {nu}"), order(&keys, 320), 1.5);
    }
}

#[test]
fn sediment_settles_against_a_wall() {
    let steady = "exact=10exp(-10x)/(1-exp(-10)) end_time=10 diffusion=0.1 initial=1 cfl=5";
    let line = format!("domain=[[0,1]] boundary=wall velocity=-1 {steady}");
    assert_at_least("the steady profile", order(&line, 80), 1.9);
    let (in_1d, end) =
        (errors(&format!("{line} cells=40")), finish(&format!("{line} cells=320")).diagnostics());
    assert!(end.errors.unwrap().l1 < 1e-3 && end.mass_drift.abs() < 1e-12);
    let plane = format!("domain=[[0,1],[0,1]] boundary=wall,periodic velocity=-1,0 cells=40,3 {steady}");
    assert_within("in the plane", errors(&plane).l1, in_1d.l1, 1e-6);
}

#[test]
fn taylor_green_vortices_decay_at_their_rate() {
    let keys = "model=euler initial=2sin(x)*sin(y) exact=2sin(x)*sin(y)*exp(-0.2t) viscosity=0.1 cfl=2";
    for domain in [r#"domain=[[0,"2pi"],[0,"2pi"]]"#, r#"domain=[[0,"pi"],[0,"pi"]] boundary=wall"#] {
        assert_at_least(domain, order(&format!("{keys} {domain}"), 16), 2.8);
    }
}

#[test]
fn a_forcing_spins_a_fluid_up_from_rest() {
    let keys =
        r#"domain=[[0,"2pi"],[0,"2pi"]] initial=0 source=sin(x)*sin(y)-u/2 viscosity=0.25 end_time=2 cfl=1"#;
    for model in ["euler", "guiding-center"] {
        assert_at_least(
            model,
            order(&format!("{keys} model={model} exact=sin(x)*sin(y)*(1-exp(-t))"), 12),
            2.7,
        );
    }
}

#[test]
fn smith_and_huttons_outlet_has_the_published_profile() {
    let published = [1.940, 1.836, 1.627, 1.288, 0.869, 0.480, 0.209, 0.070, 0.017];
    let places: Vec<_> = (1..10).map(|n| f64::from(n) / 10.0).collect();
    let outlet = finish("preset=smith-hutton cfl=4").sample(&places, &[0.0]);
    let gap =
        outlet.iter().zip(published).map(|(found, published)| (found - published).abs()).fold(0.0, f64::max);
    println!("the largest gap: {gap:.4}");
    assert!(gap < 0.02, "{outlet:?}");
}

/// `bench/viscous_reference.py` prints the reference.
#[test]
fn a_viscous_shear_layer_agrees_with_a_fourier_solver() {
    let rows = include_str!("samples/viscous-shear-layer.csv").lines();
    let reference: Vec<f64> =
        rows.flat_map(|row| row.split(',')).map(|value| value.parse().unwrap()).collect();
    let places: Vec<_> = (0..40).map(|n| (f64::from(n) + 0.37) * std::f64::consts::TAU / 40.0).collect();
    let found =
        finish("preset=shear-layer viscosity=0.001 end_time=6 cells=80 cfl=4").sample(&places, &places);
    let square: f64 =
        found.iter().zip(&reference).map(|(found, reference)| (found - reference).powi(2)).sum();
    let share = (square / reference.iter().map(|value| value * value).sum::<f64>()).sqrt();
    println!("the L2 difference: {share:.4}");
    assert!(found.len() == reference.len() && share < 0.01, "{share}");
}

#[test]
fn automatic_steps_keep_a_boundary_layer_thin() {
    for nu in [0.1, 0.01] {
        let keys = format!(
            "domain=[[0,1]] boundary=fixed inflow=x velocity=1 initial=0 diffusion={nu} cells=100 end_time=4"
        );
        assert_within("the layer's mass", finish(&keys).diagnostics().mass, nu, 0.02);
    }
}

#[test]
fn a_short_run_of_strong_diffusion_is_not_one_rough_step() {
    let keys = "domain=0,1 boundary=(open,wall) velocity=1 diffusion=8 initial=x end_time=0.05";
    let [automatic, fine] =
        ["auto", "0.005"].map(|cfl| finish(&format!("{keys} cfl={cfl}")).diagnostics().max);
    assert_within("the peak", automatic, fine, 5e-3);
}
