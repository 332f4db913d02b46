//! `mass_balance` over random problems, and against what is known to cross or to be made.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

const SIDES: [&str; 8] =
    ["periodic", "open", "fixed", "wall", "(fixed,open)", "(open,wall)", "(wall,fixed)", "(open,fixed)"];
/// Each is periodic. The first two run along the sides of the unit square.
const COMPONENTS: [&str; 6] =
    ["sin(2pi*X)*cos(2pi*Y)", "0", "1", "-0.7+0.3sin(2pi*X)", "cos(2pi*Y)", "cos(4t)"];

fn problems() -> impl Strategy<Value = String> {
    let direction = || (select(&SIDES[..]), select(&COMPONENTS[..]), 6..14_usize);
    let terms = (
        select(&[0.0, 0.0, 1e-4, 0.03, 5.0][..]),
        select(&["", "", "source=cos(3x+t)", "source=-3u", "source=u-u^3", "source=if(x<0.4,1,0)"][..]),
        select(&["", "inflow=1", "inflow=sin(5t+3x)", "inflow=if(t<0.2,2,0)"][..]),
        select(&["", "", "form=advective"][..]),
    );
    let schemes = [
        "cfl=auto",
        "cfl=1.7",
        "scheme=eldg-st2",
        "scheme=sldg",
        "scheme=sldg-qc",
        "scheme=rkdg",
        "follow=0.7",
    ];
    let method = (select(schemes.to_vec()), 0..4, select(&["0", "1+x", "if(x<0.5,300,301)"][..]), 0..4);
    (direction(), direction(), terms, method).prop_map(|(x, y, (nu, source, inflow, form), (scheme, degree, initial, shape))| {
        let axes = if shape < 2 { vec![x] } else { vec![x, y] };
        let each = |part: &dyn Fn(usize) -> String| (0..axes.len()).map(part).collect::<Vec<_>>().join(",");
        let velocity = each(&|c| {
            let can_pass = !axes[c].0.contains("wall") || (nu > 0.0 && form.is_empty());
            let other = if axes.len() == 1 { "0" } else { ["y", "x"][c] };
            if can_pass { axes[c].1 } else { COMPONENTS[0] }.replace('X', ["x", "y"][c]).replace('Y', other)
        });
        let inflow = if axes.iter().all(|axis| ["periodic", "wall"].contains(&axis.0)) { "" } else { inflow };
        format!(
            "domain={} boundary={} cells={} velocity={velocity} diffusion={nu} {source} {inflow} {form} {scheme} \
             degree={degree} initial={initial} end_time=0.4 {}",
            each(&|_| "(0,1)".into()),
            each(&|c| axes[c].0.into()),
            each(&|c| axes[c].2.to_string()),
            if shape == 0 { "grading=(s+s^2)/2" } else { "" },
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mass_balances_over_boundaries_sources_and_diffusion(keys in problems()) {
        for row in history(&keys) {
            prop_assert!(row.mass_balance.abs() < 1e-11, "{}: {:e}", keys, row.mass_balance);
        }
    }
}

#[test]
fn mass_balances_on_the_smallest_meshes() {
    for (sides, cells) in SIDES.iter().flat_map(|sides| ["1,1", "2,1", "2,3"].map(|cells| (sides, cells))) {
        let mesh = format!("domain=(0,1),(0,1) boundary={sides},open cells={cells}");
        let end = finish(&format!("{mesh} velocity=1,cos(t) diffusion=0.5 inflow=t source=1-u initial=x"))
            .diagnostics();
        assert!(end.mass_balance.abs() < 1e-11, "{mesh}: {end:?}");
    }
}

#[test]
fn rounding_does_not_add_up_over_thousands_of_steps_with_diffusion() {
    let keys = "domain=(0,3),(0,1) diffusion=1 velocity=1,0 initial=1-y+sin(2pi*x/3)/10 cells=8 cfl=0.01 end_time=10";
    for sides in ["periodic", "wall", "periodic,fixed boundary_value=1-y"] {
        let end = finish(&format!("{keys} boundary={sides}")).diagnostics();
        assert!(end.steps > 2000 && end.mass_balance.abs() < 2e-13, "{sides}: {end:?}");
    }
}

#[test]
fn mass_balances_where_it_only_leaves() {
    for keys in [
        "preset=rotation initial=2+x cells=[17,12] end_time=1",
        "preset=rotation initial=2+x cells=[17,12] end_time=1 scheme=sldg-qc degree=3",
        "preset=rotation initial=2+x*y velocity=40,-13 cells=9 cfl=1000 end_time=0.1",
        r#"preset=landau-strong domain=[[0,"4pi"],[-2,2]] cells=16 end_time=3"#,
        "preset=shear-layer boundary=wall viscosity=0.1 source=sin(x) cells=16 end_time=1",
    ] {
        let end = finish(keys).diagnostics();
        assert!(end.mass_drift.abs() > 1e-4 && end.mass_balance.abs() < 1e-13, "{keys}: {end:?}");
    }
}

/// No polynomial in range can hold a negative mass, so here the limiter must make some, and no book explains it.
#[test]
fn mass_that_nothing_accounts_for_shows() {
    let keys = "domain=[[0,1]] velocity=0 initial=1 source=-100u cells=1 cfl=1";
    assert!(finish(keys).diagnostics().mass < -1e-3);
    assert!(finish(&format!("{keys} limiter=positive")).diagnostics().mass_balance > 1e-3);
}

#[test]
fn a_saved_run_keeps_its_books() {
    let mut simulation = start(
        "domain=[[0,1],[0,1]] boundary=open velocity=1,x-0.5 inflow=sin(5t) source=1-u^2 diffusion=0.01 initial=0 cells=10",
    );
    (0..2).for_each(|_| simulation.step().unwrap());
    let mut resumed = Simulation::load(&simulation.save()).unwrap();
    simulation.run().unwrap();
    resumed.run().unwrap();
    assert_eq!(resumed.diagnostics(), simulation.diagnostics());
    assert!(resumed.diagnostics().mass_balance.abs() < 1e-13);
}
