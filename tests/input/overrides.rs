//! What an override keeps of a preset, and what it drops.

use eldg::Scenario;
use serde_json::json;

use crate::{assert_refused, keys, link, preset};

#[test]
fn exact_goes_when_the_problem_changes() {
    let has_exact = |changes: &str| {
        let keys = keys(&link(&format!("preset=swirl&{changes}")));
        (keys.get("exact").is_some(), keys.get("exact_every").is_some())
    };
    for changes in [
        "initial=x",
        "velocity=1,1",
        "velocity[1]=0",
        "domain[0]=0,1",
        "boundary=open",
        "model=euler",
        "exact=",
    ] {
        assert_eq!(has_exact(changes), (false, false), "{changes}");
    }
    for changes in [
        "cells=9&degree=0&scheme=rkdg&end_time=3",
        "parameters.T=2",
        "boundary=Periodic,periodic",
        "model=Transport",
    ] {
        assert_eq!(has_exact(changes), (true, true), "{changes}");
    }
    assert_eq!(has_exact("velocity=0,0&initial=x&exact=x"), (true, false));
}

#[test]
fn another_model_inherits_only_what_fits_it() {
    let euler = keys(&link("preset=rotation&model=euler"));
    assert_eq!((euler.get("velocity"), &euler["boundary"]), (None, &json!(["periodic", "periodic"])));
    let reversed = preset("landau-reversal").with("integrator", "cf2").unwrap();
    let transport =
        keys(&reversed.with_all(&[("model", "transport"), ("initial", "x"), ("velocity", "y,0")]).unwrap());
    assert_eq!((transport.get("integrator"), &transport["reverse"]), (None, &json!(false)));
}

#[test]
fn parameters_merge_and_keep_their_sliders() {
    let parameters = |changes: &str| keys(&link(&format!("preset=advection&{changes}")))["parameters"].take();
    assert_eq!(parameters("parameters.c=0,5"), json!({"c": {"value": 0.5, "min": -2, "max": 2}}));
    assert_eq!(parameters("parameters.C=0.5"), parameters(r#"parameters={"c": 0.5}"#));
    assert_eq!(parameters("parameters.c.min=&parameters.c.max=&parameters.b=2c"), json!({"c": 1, "b": "2c"}));
    assert_eq!(parameters("parameters.C=3&velocity=C")["C"], 3);
    assert_refused(preset("landau-weak").with("parameters.epsilom", "1"), "did you mean `epsilon`");
}

#[test]
fn one_direction_changes_alone() {
    assert_eq!(keys(&link("preset=swirl&cells=20&cells[1]=30"))["cells"], json!([20, 30]));
    assert_eq!(keys(&link("preset=rotation&velocity[1]=0"))["velocity"], json!(["-omega*y", "0"]));
}

#[test]
fn a_comma_in_a_number_is_decimal_unless_it_could_mark_thousands() {
    let swirl = preset("swirl");
    for (text, cfl) in
        [("0,5", 0.5), ("0,125", 0.125), ("12,25", 12.25), ("1,5e-1", 0.15), ("1234,567", 1234.567)]
    {
        assert_eq!(keys(&swirl.with("cfl", text).unwrap())["cfl"], cfl);
    }
    assert_refused(swirl.with("end_time", "1,000"), "write 1000 or 1.000");
    assert_refused(swirl.with("end_time", "1,000,000"), "ambiguous");
    for text in ["1,000", "1.000", "32²", "16*16"] {
        assert_refused(swirl.with("cells", text), "ambiguous");
    }
    assert_refused(preset("advection").with("cells", "2,500"), "ambiguous");
}

#[test]
fn every_scheme_and_degree_suits_every_preset() {
    for (name, _) in Scenario::presets() {
        for (scheme, degree) in [("rkdg", 0), ("sldg", 1), ("sldg-qc", 2), ("eldg-st2", 3)] {
            let makes_shocks = ["conservation-law", "gas", "shallow-water"].map(|model| json!(model));
            if scheme.starts_with("sldg") && makes_shocks.contains(&keys(&preset(name))["model"]) {
                continue;
            }
            let text = format!("preset={name}&scheme={scheme}&degree={degree}");
            if scheme != "rkdg" && keys(&preset(name)).get("shape").is_some() {
                assert_refused(Scenario::from_link(&text), "is not available on triangles");
                continue;
            }
            let changed = keys(&link(&text));
            assert_eq!(changed["exact"], keys(&preset(name))["exact"]);
        }
    }
}

#[test]
fn a_range_is_set_for_one_direction_or_for_both() {
    let domain = |text: &str| keys(&link(text))["domain"].clone();
    assert_eq!(domain("preset=advection&domain[0]=0, 2"), json!([[0, 2]]));
    assert_eq!(domain("preset=advection&domain[0]=(-1,pi)"), json!([[-1, "pi"]]));
    assert_eq!(domain("preset=swirl&domain[0]=0,2&domain[1]=0,3"), json!([[0, 2], [0, 3]]));
}

fn warnings(scenario: &Scenario) -> String {
    eldg::Simulation::new(scenario).unwrap().warnings().concat()
}

#[test]
fn another_model_keeps_what_it_can_use_and_says_what_it_cannot() {
    let heat = link(
        "domain=(0,1),(0,1)&cells=4&boundary=wall&velocity=0,0&form=advective&diffusion=0.1&source=x&initial=y",
    );
    let euler = heat.with("model", "euler").unwrap();
    for key in ["boundary", "diffusion", "source"] {
        assert_eq!(keys(&euler)[key], keys(&heat)[key]);
    }
    assert_eq!(warnings(&euler), "Removed `form`, because the new model cannot use that.");
    assert_eq!(warnings(&euler.with("degree", "1").unwrap()), warnings(&euler));
    assert_eq!(warnings(&euler.with_all(&[("model", "transport"), ("form", "advective")]).unwrap()), "");
}

#[test]
fn only_the_keys_that_the_user_gave_are_warned_of() {
    let of_preset = preset("advection").with("initial", "x").unwrap();
    assert!(warnings(&of_preset).is_empty() && of_preset.notes().concat().contains("`exact`"));
    let own = link("preset=advection&exact=0").with("initial", "x").unwrap();
    assert_eq!(warnings(&own), "Removed `exact`, because the problem has changed.");
    let both = link("domain=(0,1),(0,1)&shape=1&cells=9&cell_size=0.5&initial=0&velocity=0,0");
    assert!(warnings(&both).contains("Removed `cells`"));
}

#[test]
fn a_link_still_takes_from_its_preset_only_what_released_links_did() {
    assert_eq!(keys(&link("preset=bubble&model=guiding-center")).get("fields"), None);
    let kept = preset("bubble").with("model", "guiding-center").unwrap();
    assert_eq!(keys(&kept)["fields"], keys(&preset("bubble"))["fields"]);
    assert_eq!(keys(&link(&kept.to_link())), keys(&kept));
}
