//! The keys of a gas, of shallow water and of typed systems.

use eldg::{Scenario, Simulation};

use crate::{keys, link};

const GAS: &str = "model=gas&domain=0,1&initial.rho=1&initial.p=1";
const WATER: &str = "model=shallow-water&domain=0,1";
const TYPED: &str = "model=conservation-law&domain=0,1&initial=x&flux=w&fields.w.initial=0";

#[test]
fn what_a_system_cannot_take_is_refused_by_its_key() {
    for (problem, given, expected) in [
        ("preset=sod", "initial.rho=x-0.3", "initial.rho: is -0.29"),
        ("preset=sod", "initial.p=if(x<0.5,1,0)", "initial.p: is 0 at x = 0.5"),
        ("preset=sod", "initial.u=1", "initial.u: unknown name"),
        ("preset=sod", "initial=1", "initial: needs formulas by name"),
        ("preset=sod", "initial.p=", "initial.p: is missing"),
        (GAS, "boundary=open&boundary_value.left.p=1-t&end_time=2", "boundary_value.left.p: is -"),
        (GAS, "boundary=wall&boundary_value.left.p=1", "that side is `wall`"),
        (GAS, "boundary=fixed", "boundary: cannot be `fixed`"),
        (GAS, "gamma=1", "gamma: must be greater than 1"),
        (GAS, "diffusion=0.1", "diffusion: is not available"),
        (GAS, "grading=s^2", "grading: is not available"),
        (GAS, "scheme=sldg", "scheme: SLDG"),
        (GAS, "scheme=weno5", "weno5 is not available for a system"),
        (GAS, "limiter=bounds", "limiter: cannot be `bounds`"),
        (GAS, "bed=x", "bed: is for the shallow-water model"),
        ("preset=quadrants", "scheme=eldg&shape=x+y<1", "do not run on triangles"),
        (WATER, "initial.h=x-0.5", "a depth cannot be negative"),
        (WATER, "initial.h=1&initial.surface=1", "cannot be given beside `initial.h`"),
        (WATER, "initial.h=1&riemann_solver=hllc", "hllc is for a gas"),
        (WATER, "initial.h=1&bed=sqrt(x-0.5)", "bed: is not finite"),
        (TYPED, "fields.w.flux=-u", "not hyperbolic, since 0 ± 1i"),
        (TYPED, "fields.w.flux=(u-0.5)^2", "at x = 0.00125, the fluxes are not hyperbolic"),
        (TYPED, "fields.w.flux=u&boundary=wall", "no field for it to reverse"),
        (TYPED, "fields.w.component=y", "cannot be y"),
        (TYPED, "fields.w.diffusion=1", "fields.w.diffusion: is not available"),
        ("preset=breaking-wave", "riemann_solver=hll", "is for a system"),
        ("preset=turing", "fields.z.initial=0&fields.z.flux=1,1", "is for the conservation-law model"),
    ] {
        let run = Scenario::from_link(&format!("{problem}&{given}"))
            .and_then(|scenario| Simulation::new(&scenario));
        let message = run.expect_err(given).to_string();
        assert!(message.contains(expected), "{given}: {message}");
    }
}

#[test]
fn a_file_a_link_and_a_state_each_keep_a_system_whole() {
    for given in [
        "preset=sod&initial.vx=&initial.mx=x&gamma=5/3&riemann_solver=hll",
        "preset=beach&boundary.left=open&boundary_value.left.surface=0.1sin(t)&cells=50",
        "preset=quadrants&cells=12,9&boundary=open&boundary_value.p=0.3&boundary_value.top.vy=0",
        "preset=sound&cells=30&fields.w.source=-w",
    ] {
        let scenario = link(given);
        assert_eq!(keys(&scenario)["version"], 3);
        assert_eq!(keys(&link(&scenario.to_link())), keys(&scenario), "{given}");
        assert_eq!(keys(&Scenario::from_json(&scenario.to_json()).unwrap()), keys(&scenario), "{given}");
        let mut run = Simulation::new(&scenario).unwrap();
        (0..3).for_each(|_| run.step().unwrap());
        let mut resumed = Simulation::load(&run.save()).unwrap();
        (0..3).for_each(|_| [&mut run, &mut resumed].into_iter().for_each(|run| run.step().unwrap()));
        assert!(resumed.save() == run.save(), "{given}");
    }
}

/// Two steps into the run of `samples/version-3-water.link`.
#[test]
fn a_stored_state_of_water_resumes() {
    let mut resumed = Simulation::load(include_bytes!("samples/version-3-water.npz")).unwrap();
    let mut fresh = Simulation::new(&link(include_str!("samples/version-3-water.link").trim())).unwrap();
    assert_eq!((resumed.steps(), keys(resumed.scenario())), (2, keys(fresh.scenario())));
    resumed.run().unwrap();
    fresh.run().unwrap();
    assert!(resumed.distance(&fresh).unwrap().linf < 1e-4);
}
