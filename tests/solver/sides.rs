//! Values, fluxes and outflow on each side, and diffusion that varies.

use std::f64::consts::PI;

use crate::*;

/// The same problem as transport and as a conservation law, along x in 1D and along y in 2D.
fn in_every_setting(keys: &str, sides: &str) -> Vec<Simulation> {
    let turned =
        keys.replace("x", "y").replace("eyact", "exact").replace("fluy", "flux").replace("eyp", "exp");
    let turned = turned.replace("left", "bottom").replace("right", "top");
    let line = format!("domain=0,1 boundary={sides} {keys}");
    let plane = format!("domain=(0,1),(0,1) cells=3,32 boundary=periodic,({sides}) {turned}");
    let law = "model=conservation-law";
    let all = [format!("{line} {law} flux=0"), format!("{plane} {law} flux=0,0"), line, plane];
    all.iter().map(|keys| finish(keys)).collect()
}

#[track_caller]
fn assert_right(run: &Simulation, allowed: f64) {
    let Diagnostics { errors, mass_balance, .. } = run.diagnostics();
    let link = run.scenario().to_link();
    assert!(errors.unwrap().linf < allowed, "{errors:?} for {link}");
    assert!(mass_balance.abs() < 1e-11, "{mass_balance:e} for {link}");
    assert!(run.warnings().is_empty(), "{:?} for {link}", run.warnings());
}

#[test]
fn newtons_cooling_reaches_its_steady_line() {
    let keys = "initial=20 diffusion=1 boundary_value.left=100 boundary_flux.right=2*(20-u) end_time=4 exact=100-160x/3";
    for run in in_every_setting(keys, "fixed,wall") {
        assert_right(&run, 0.01);
    }
}

#[test]
fn a_heated_face_warms_as_the_root_of_time() {
    let run = finish("domain=0,10 boundary=insulated initial=0 diffusion=1 boundary_flux.left=1");
    assert_within("the face", run.sample(&[0.0], &[])[0], 2.0 / PI.sqrt(), 1e-3);
    assert_within("the heat", run.diagnostics().mass, 1.0, 1e-12);
}

#[test]
fn a_wall_that_radiates_settles_where_the_fluxes_balance() {
    // The face is at 1 when the other side is held at 2.
    let keys = "initial=0 diffusion=1 boundary_value.left=2 boundary_flux.right=-u^4 end_time=5 exact=2-x";
    for run in in_every_setting(keys, "fixed,wall") {
        assert_right(&run, 1e-4);
    }
}

#[test]
fn layers_in_series_have_their_true_resistance_wherever_they_meet() {
    for (interface, nu) in [(0.5, 0.1), (0.303, 0.1), (0.61, 1e-3)] {
        let flux = 1.0 / (interface + (1.0 - interface) / nu);
        let keys = format!(
            "initial=0 diffusion=if(x<{interface},1,{nu}) boundary_value.right=1 end_time={} \
             exact=if(x<{interface},{flux}x,1-{flux}(1-x)/{nu})",
            10.0 / nu
        );
        for run in in_every_setting(&keys, "fixed,fixed") {
            assert_right(&run, if interface == 0.5 { 1e-5 } else { 0.01 });
            assert_within("the flux", run.sample(&[0.25], &[0.25])[0], flux / 4.0, 1e-3);
        }
    }
}

#[test]
fn nothing_diffuses_into_an_insulator() {
    let run = finish("domain=(0,1),(0,1) cells=16 boundary=wall diffusion=x<0.5 initial=x<0.25 end_time=2");
    let values = run.sample(&[0.4, 0.53], &[0.5]);
    assert!((values[0] - 0.5).abs() < 1e-4 && values[1].abs() < 1e-6, "{values:?}");
}

#[test]
fn outflow_sides_keep_the_states_of_a_riemann_problem() {
    for (left, right) in [(0.2, 0.9), (0.9, 0.2)] {
        for settings in
            ["", "scheme=rkdg", "diffusion=0.002", "domain[1]=0,1 flux[1]=0 cells=64,2 boundary[1]=periodic"]
        {
            let keys = "model=conservation-law domain=[[-1,1]] flux=[\"u(1-u)\"] boundary=[\"outflow\"]";
            let run = finish(&format!("{keys} initial=if(x<0,{left},{right}) {settings}"));
            let sides = run.sample(&[-0.99, 0.99], &[0.5]);
            assert!(
                (sides[0] - left).abs() < 1e-3 && (sides[1] - right).abs() < 1e-3,
                "{settings}: {sides:?}"
            );
            assert!(run.diagnostics().mass_balance.abs() < 1e-11 && run.warnings().is_empty());
            assert!(!settings.is_empty() || run.true_errors().unwrap().l1 < 5e-3);
        }
    }
}

#[test]
fn what_enters_through_an_outflow_side_continues_the_value_inside() {
    for settings in ["", "scheme=rkdg", "degree=3 cfl=0.4", "degree=1", "scheme=sldg cfl=3"] {
        let keys = "domain=0,1 boundary=zero-gradient velocity=1 initial=2+x end_time=3";
        assert_right(&finish(&format!("{keys} exact=2 {settings}")), 5e-3);
        assert_right(&finish(&format!("{keys} source=-u exact=2exp(-t) {settings}")), 1e-3);
    }
    let carried = "cos(2pi(y-t))";
    let keys = format!(
        "domain=(0,1),(0,1) boundary=outflow,periodic velocity=1,1 cells=16 initial={carried} exact={carried}"
    );
    assert_right(&finish(&keys), 0.01);
}

#[test]
fn each_side_takes_its_own_value() {
    let keys = "domain=(0,1),(0,1) boundary=open velocity=1,1 cells=24 initial=0 inflow.left=1 inflow.bottom=3 end_time=2";
    for model in ["", "model=conservation-law flux=u,u velocity="] {
        let keys = if model.is_empty() { keys.into() } else { keys.replace("velocity=1,1", model) };
        let values = finish(&keys).sample(&[0.1, 0.9], &[0.1, 0.9]);
        assert!((values[1] - 3.0).abs() < 1e-3 && (values[2] - 1.0).abs() < 1e-3, "{values:?}");
    }
}

#[test]
fn a_flux_inlet_feeds_a_reactor() {
    // Danckwerts's conditions, at a Péclet number of 10 and a Damköhler number of 1.
    let a = 1.4_f64.sqrt();
    let outlet =
        4.0 * a * 5_f64.exp() / ((1.0 + a).powi(2) * (5.0 * a).exp() - (1.0 - a).powi(2) * (-5.0 * a).exp());
    let run = finish(
        "domain=0,1 boundary=wall,outflow velocity=1 diffusion=0.1 source=-u boundary_flux=1 initial=0 end_time=6",
    );
    assert_within("the outlet", run.sample(&[1.0], &[])[0], outlet, 0.01);
    assert!(run.diagnostics().mass_balance.abs() < 1e-11);
}

#[test]
fn fluxes_and_varying_diffusion_keep_the_order() {
    let wave = "exp(-t)*cos(x+0.5)";
    let cooled =
        format!("boundary_flux.left=exp(-t)*sin(0.5) boundary_flux.right=2({wave}-u)-exp(-t)*sin(1.5)");
    let cases = [
        ("a flux and cooling", format!("domain=0,1 boundary=wall diffusion=1 {cooled} initial={wave} exact={wave} cfl=0.5"), 16),
        (
            "the same in 2D",
            format!("domain=(0,1),(0,pi) boundary=wall diffusion=(1,0.5) initial={wave}*cos(y) exact={wave}*cos(y) source=u/2 cfl=0.5 \
                     boundary_flux.left=exp(-t)*sin(0.5)*cos(y) boundary_flux.right=cos(y)*(2{wave}-exp(-t)*sin(1.5))-2u"),
            8,
        ),
        (
            "ν in x and t, with a flow",
            "domain=0,2pi velocity=1 diffusion=(2+sin(x+t))/10 initial=sin(x) exact=sin(x-t) cfl=2 \
             source=((2+sin(x+t))*sin(x-t)-cos(x+t)*cos(x-t))/10".into(),
            40,
        ),
        (
            "ν by direction in 2D",
            "domain=(0,2pi),(0,2pi) velocity=1,0 diffusion=(2+sin(x))/10,(2+cos(x+t))/10 initial=sin(x+y) exact=sin(x+y-t) cfl=2 \
             source=((4+sin(x)+cos(x+t))*sin(x+y-t)-cos(x)*cos(x+y-t))/10".into(),
            16,
        ),
    ];
    for (name, keys, cells) in cases {
        assert_at_least(name, order(&keys, cells), 2.8);
    }
}

#[test]
fn sides_and_diffusion_that_cannot_be_are_refused_by_their_keys() {
    for (keys, words) in [
        ("diffusion=x-0.5", "diffusion: is negative at x = 0"),
        ("diffusion=0.3-t", "diffusion: is negative at"),
        ("diffusion=1/x", "diffusion: is not finite"),
        ("diffusion=u", "diffusion, column 1: unknown name `u`"),
        (
            "diffusion=1 boundary=fixed,wall inflow.right=1",
            "boundary_value.right: is for open and fixed sides, but that side is `wall`",
        ),
        ("diffusion=1 boundary=outflow inflow=1", "boundary_value: is for open and fixed sides"),
        ("diffusion=1 boundary=fixed inflow.top=1", "boundary_value.top: `top` is unknown"),
        ("diffusion=1 boundary=fixed boundary_flux=1", "boundary_flux: is for walls"),
        ("velocity=0 boundary=wall boundary_flux=1", "boundary_flux: needs `diffusion`"),
        ("diffusion=1 boundary.left=fixed", "boundary.right: is periodic, but left is not"),
        (
            "diffusion=1 boundary=wall boundary_flux=-1 limiter=positive",
            "the flux through a wall drives it past",
        ),
    ] {
        let message = refusal(&format!("domain=0,1 initial=1 {keys}"));
        assert!(message.contains(words), "{keys}: {message}");
    }
}
