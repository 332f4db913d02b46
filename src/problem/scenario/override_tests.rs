//! Changes each key of some full scenarios, and finds every other key kept or reported.

use serde_json::Value;

use super::{Scenario, key_names};

const MESHES: &str = "tests/input/samples/meshes";

const SCENARIOS: &[&str] = &[
    "title=A&note=B&domain=(0,1),(0,2)&boundary=(fixed,open),wall&parameters.k=2&definitions.r=k*x&seed=3&name=c\
     &velocity=1,0&form=advective&diffusion=0.1&source=-r*c&boundary_value.left=1&boundary_flux.top=2&initial=noise(x)\
     &exact=x&exact_every=1&fields.w.initial=y&fields.w.exact=y&fields.w.boundary=wall&fields.w.velocity=0,0&cells=9\
     &degree=1&scheme=eldg-st2&cfl=2&tolerance=0.1&end_time=3&follow=0.5&mesh_velocity=1,0&limiter=positive\
     &probes.p=0.5,0.5&integrals.i=x&data.g=MESHES/../tables/gauge.csv",
    "domain=(0,1),(0,1)&shape=x+y>0.5&cell_size=0.2&ideal_flow=true&velocity=1,0&boundary.shape=fixed&boundary.top=wall\
     &boundary_value.shape=1&boundary_flux.top=1&diffusion=1&initial=0&exact=0",
    "mesh=MESHES/two-groups.msh&refinements=1&boundary.ends=fixed&boundary_value.hot=1&boundary_flux.shape=2&diffusion=1\
     &initial=0&exact=0&fields.w.initial=1&fields.w.boundary.hot=wall&scheme=rkdg",
    "model=euler&domain=(0,1),(0,1)&boundary=periodic,wall&viscosity=0.1&source=T_x&initial=0&fields.T.initial=y\
     &integrator=cf2&scheme=sldg",
    "model=vlasov-poisson&domain=(0,1),(-5,5)&initial=exp(-y^2)&reverse=true&scheme=sldg-split&limiter=positive",
    "model=conservation-law&domain=0,1&flux=u^2&boundary=open&inflow=1&initial=0&grading=s&diffusion=0.1&limiter=bounds",
    "model=conservation-law&domain=0,1&flux=w&component=x&initial=0&fields.w.flux=u&fields.w.initial=x&riemann_solver=hll",
    "model=gas&domain=0,1&gamma=2&boundary=open&boundary_value.left.p=2&initial.rho=1&initial.p=1",
    "model=shallow-water&domain=0,1&gravity=2&bed=x&initial.surface=1&initial.vx=1",
];

/// Each key with the values that it is changed to, and the keys that such a change needs.
const CHANGES: &[&str] = &[
    "version=2|title=C|note=D|domain=(0,3),(0,3)|domain=0,3|parameters.k=3|definitions.r=y|seed=4|name=u|form=conservative",
    "model=transport&velocity=0,0|model=transport&velocity=0|model=euler|model=guiding-center|model=vlasov-poisson",
    "model=conservation-law&flux=1,1|shape=x>0.2|shape=|mesh=|mesh=MESHES/unjoined.msh|mesh=MESHES/numbered.msh",
    "boundary.right=outflow|boundary.ends=open|velocity=2,0|ideal_flow=|flux=u|diffusion=2|source=1|boundary_value=2",
    "boundary_flux=3|initial=1|exact=1|exact_every=2|fields.z.initial=0|cells=5|cell_size=0.3|refinements=0|grading=s^2",
    "degree=3|scheme=rkdg|integrator=cf4|cfl=1|tolerance=0.2|end_time=2|follow=0|mesh_velocity=0,0|reverse=false",
    "limiter=none|probes.q=0.6,0.6|integrals.j=1|data.h=MESHES/../tables/gauge.csv",
    "gamma=3|gravity=3|bed=0|component=x|riemann_solver=rusanov|initial.vx=2|boundary_value.right.p=3",
];

/// The value of each key, with each further field's keys and each side's entries apart.
fn leaves(prefix: &str, value: &Value) -> Vec<(String, Value)> {
    match value.as_object() {
        Some(entries) => {
            entries.iter().flat_map(|(key, value)| leaves(&format!("{prefix}{key}."), value)).collect()
        }
        None => vec![(prefix.trim_end_matches('.').into(), value.clone())],
    }
}

fn assert_kept_or_reported(before: &Scenario, after: &Scenario, given: &[(&str, &str)]) {
    let report = after.warnings().concat();
    let is_reported = |key: &str| {
        let mut ends = key.match_indices('.').map(|found| found.0).chain([key.len()]);
        ends.any(|end| {
            report.contains(&format!("`{}`", &key[..end])) || given.iter().any(|own| own.0 == &key[..end])
        })
    };
    let kept = leaves("", &after.to_value());
    for leaf @ (key, _) in &leaves("", &before.to_value()) {
        let is_exempt =
            key == "version" || key.split('.').any(|name| name == "boundary") || before.has_default(key);
        assert!(is_exempt || kept.contains(leaf) || is_reported(key), "{given:?} lost {key}: {report}");
    }
    // The spelling of `boundary` depends on the mesh, so each side's kind is compared.
    for (old, new) in before.fields.iter().zip(&after.fields).map(|(old, new)| (&old.terms, &new.terms)) {
        for (side, kind) in old.side_names.iter().zip(&old.kinds) {
            let now = new.side_names.iter().position(|name| name == side).map(|side| &new.kinds[side]);
            let is_kept = now.map_or(*kind == eldg_mesh::Boundary::Wall, |now| now == kind);
            let is_given = given.iter().any(|own| own.0.starts_with("boundary."));
            let is_default = before.has_default("boundary") && before.model != after.model;
            assert!(
                is_kept || is_given || is_default || report.contains("boundary"),
                "{given:?} lost {side}: {report}"
            );
        }
    }
}

#[test]
fn an_override_keeps_or_reports_every_other_key() {
    let mut unchanged: Vec<_> = key_names().filter(|&key| key != "preset").collect();
    for link in SCENARIOS {
        let before = Scenario::from_link(&link.replace("MESHES", MESHES)).expect(link);
        for change in
            CHANGES.iter().flat_map(|line| line.split('|')).map(|text| text.replace("MESHES", MESHES))
        {
            let given: Vec<_> = change.split('&').filter_map(|pair| pair.split_once('=')).collect();
            // A refusal loses nothing.
            if let Ok(after) = before.with_all(&given) {
                assert_kept_or_reported(&before, &after, &given);
                unchanged.retain(|key| given[0].0.split('.').next() != Some(key));
            }
        }
    }
    assert!(unchanged.is_empty(), "no change of {unchanged:?} was accepted");
}
