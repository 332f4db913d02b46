//! Probes, integrals and the flux through each side.

use std::f64::consts::{LN_2, PI, TAU};

use eldg::{Scenario, Simulation};

use crate::{assert_within, finish, refusal, start};

#[track_caller]
fn measured(run: &Simulation, name: &str) -> f64 {
    run.measurements().get(name).unwrap_or_else(|| panic!("{name} is not in {:?}", run.measurements()))
}

fn total_outflux(run: &Simulation) -> f64 {
    run.measurements().iter().filter(|(name, _)| name.starts_with("outflux")).map(|(_, flux)| flux).sum()
}

#[test]
fn a_probe_follows_the_breakthrough_curve_of_ogata_and_banks() {
    let keys = "domain=0,3 velocity=1 diffusion=0.01 boundary=fixed,outflow boundary_value=1 initial=0 probes.well=1";
    // The solution's two terms at x = 1, by SciPy's `erfc` and `erfcx`.
    for (time, exact) in [(0.8, 0.064916), (1.0, 0.528070), (1.2, 0.913797)] {
        let run = finish(&format!("{keys} end_time={time}"));
        assert_within("the concentration", measured(&run, "probes.well.u"), exact, 0.01);
    }
}

#[test]
fn the_heat_through_the_wall_of_a_pipe_is_known() {
    let run = finish(
        "mesh=tests/input/samples/meshes/graded-ring.msh velocity=0,0 diffusion=1 boundary=fixed boundary_value.inner=1 \
         initial=0 end_time=3",
    );
    assert_within("outer", measured(&run, "outflux.u.outer"), TAU / LN_2, 0.01);
    assert_within("inner", measured(&run, "outflux.u.inner"), -TAU / LN_2, 0.01);
}

#[test]
fn convection_between_free_slip_walls_has_its_nusselt_number() {
    let run = finish(
        "preset=convection domain=(0,2*sqrt(2)),(0,1) parameters.Ra=4000 end_time=0.6 \
         fields.T.initial=1-y+0.1*cos(pi*x/sqrt(2))*sin(pi*y) integrals.nusselt=(vy*T-T_y)/(2*sqrt(2))",
    );
    assert_within("by the flux", measured(&run, "outflux.T.top") / 8f64.sqrt(), 3.6035, 0.01);
    assert_within("by the integral", measured(&run, "integrals.nusselt"), 3.6035, 0.01);
}

/// Once nothing changes, all that the source makes must leave.
#[test]
fn steady_side_fluxes_add_up_to_the_source() {
    for keys in [
        "domain=0,1 velocity=1 boundary=open scheme=rkdg cells=12",
        "domain=(0,1),(0,1) velocity=0,0 boundary=fixed boundary_value=x diffusion=1 cells=6",
        "domain=(0,1),(0,1) shape=hypot(x-0.5,y-0.5)>0.2 velocity=0,0 boundary=fixed diffusion=1 cells=6",
    ] {
        let run =
            finish(&format!("{keys} source=1+x integrals.made=1+x initial=0 end_time=30 tolerance=1e-9"));
        assert_within(keys, total_outflux(&run), measured(&run, "integrals.made"), 1e-10);
    }
    // A flux that depends on the solution is iterated for. With both flow and diffusion, the steady state has a time error.
    for (keys, allowed) in
        [("boundary=wall boundary_flux=-3*u", 1e-5), ("velocity=1 boundary=fixed,outflow", 1e-3)]
    {
        let run = finish(&format!("domain=0,1 {keys} diffusion=0.3 source=1+x initial=0 end_time=60"));
        assert_within(keys, total_outflux(&run), 1.5, allowed);
    }
}

/// A step of the upwind scheme is Euler's, so it loses exactly its length times the fluxes at its start.
#[test]
fn side_fluxes_are_those_of_the_scheme() {
    let mut run =
        start("domain=0,1 velocity=1+x boundary=open boundary_value=2 initial=x^2 scheme=upwind cfl=0.5");
    for _ in 0..5 {
        let (before, flux) = (run.diagnostics(), total_outflux(&run));
        run.step().unwrap();
        let after = run.diagnostics();
        assert_within("the loss", before.mass - after.mass, (after.time - before.time) * flux, 1e-10);
    }
}

#[test]
fn every_model_has_side_fluxes_that_close_its_budget() {
    for keys in [
        "preset=chimney cells=24,12 end_time=3",
        "preset=traffic-light end_time=0.5",
        "preset=cylinder cells=12 end_time=1",
        "preset=convection cells=12,6 end_time=0.02",
        "preset=exchanger cells=12 end_time=2",
    ] {
        let run = finish(keys);
        assert!(run.measurements().iter().all(|(_, value)| value.is_finite()), "{keys}");
        assert!(run.fields().all(|field| field.diagnostics().mass_balance.abs() < 1e-10), "{keys}");
    }
}

#[test]
fn measuring_changes_no_state() {
    for keys in [
        "preset=chimney cells=16,8 end_time=2 probes.p=1,0.5",
        "preset=convection cells=9,4 end_time=0.02 probes.p=1,0.5",
        "preset=cylinder cells=10 end_time=0.5 probes.p=-1.5,0.5",
        "preset=landau-weak cells=8 end_time=2 probes.p=1,0.5",
        "preset=traffic-light cells=20 probes.p=0",
    ] {
        let plain = finish(keys.split(" probes").next().unwrap());
        let mut run = start(&format!("{keys} integrals.moment=x"));
        while !run.is_finished() {
            run.measurements();
            assert!(
                run.scenario().derived_fields().all(|name| run.field(name).unwrap().diagnostics().l2 >= 0.0)
            );
            run.step().unwrap();
        }
        let figures =
            |run: &Simulation| run.fields().map(|own| format!("{:?}", own.diagnostics())).collect::<Vec<_>>();
        assert_eq!(figures(&run), figures(&plain), "{keys}");
    }
}

#[test]
fn derived_fields_are_those_of_the_solution() {
    let value = |run: &Simulation, name: &str| run.field(name).unwrap().sample(&[1.0], &[0.5])[0];
    // With ω = ΔΦ and the velocity (−Φ_y, Φ_x).
    let flow = start("model=euler domain=(0,2pi),(0,2pi) initial=-2*sin(x)*sin(y) probes.p=1,0.5");
    let [(sin_x, cos_x), (sin_y, cos_y)] = [1.0, 0.5].map(f64::sin_cos);
    assert_within("vx", value(&flow, "vx"), -sin_x * cos_y, 1e-3);
    assert_within("vy", measured(&flow, "probes.p.vy"), cos_x * sin_y, 1e-3);
    assert_within("the stream function", value(&flow, "stream_function").abs(), sin_x * sin_y, 1e-3);

    let plasma =
        start("model=vlasov-poisson domain=(0,2pi),(-7,7) initial=(1+cos(x)/2)*exp(-v^2/2)/sqrt(2pi)");
    assert_within("the density", value(&plasma, "density"), 1.0 + cos_x / 2.0, 1e-3);
    assert_within("E", value(&plasma, "E"), sin_x / 2.0, 1e-3);
}

#[test]
fn an_integral_may_use_derivatives_on_either_mesh() {
    let disc = start("domain=(-1,1),(-1,1) shape=x^2+y^2<1 velocity=-y,x initial=x^2 integrals.i=u_x^2+vy^2");
    assert_within("on a disc", measured(&disc, "integrals.i"), 5.0 * PI / 4.0, 1e-3);
    assert_within(
        "on a line",
        measured(&start("preset=advection integrals.i=u_x^2"), "integrals.i"),
        PI,
        1e-3,
    );
}

#[test]
fn a_probe_outside_the_domain_is_refused_by_name() {
    assert!(refusal("preset=swirl probes.well=5,0").starts_with("probes.well: x = 5, y = 0 is outside"));
    assert!(refusal("preset=cylinder probes.well=0,0").starts_with("probes.well: x = 0, y = 0 is outside"));
    assert!(Scenario::from_link("preset=swirl&probes.well=1,2,3").is_err());
}
