//! Property tests of the readers, on random scenarios and damaged text.

use eldg_formula::testing::{jumbled, seeded, well_formed};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Integrator, Scenario};

/// Each key with valid and invalid values for it, separated by bars.
const SETTINGS: &[(&str, &str)] = &[
    ("model", "transport|vlasov-poisson|guiding-center|euler"),
    ("domain", "0,1|(0,2pi),(-5,5)|[[-pi,pi],[-pi,pi]]|(0,1e-40),(0,1e40)|(0,4pi),(1,3)|[[[]]]|1,0"),
    ("domain[0]", "-1,1|0,4pi|0,1e-30|-1e30,1e30|0"),
    (
        "boundary",
        "open|open|periodic|periodic,open|open,periodic|wall|(fixed,open),wall|(wall,open),(wall,open)",
    ),
    ("boundary.right", "outflow|wall|fixed"),
    ("viscosity", "0|0.01|1/3|0.1x^2|(x>0)*t"),
    ("source", "-u|sin(t)*u^2|c-u|c_x*vx"),
    ("boundary_value.left", "1|t|"),
    ("boundary_flux", "1|-u|-u^4|c|"),
    ("name", "T|c|sin|"),
    ("seed", "1|-1|1e30|"),
    ("fields.c.initial", "0|noise(3x)|x>0"),
    ("fields.c.source", "u-c|-1e6u*c|1/c|"),
    ("fields.c.velocity", "-1|0,1|"),
    ("fields.c.diffusion", "0.1|"),
    ("fields.c", "|3|{}"),
    ("inflow", "1|cos(t)"),
    ("form", "advective|conservative"),
    ("boundary[1]", "open|periodic"),
    ("initial", r"0|1|x|r|q|x>0|1e99 sin(x)|1e-300|[1]|2\,\cos x|1/x"),
    ("velocity", r"0|0,0|1e9|1e300,1|sin(t),1|[1]|(1),{2}|1\,x,0|x,-y|1/t|"),
    ("mesh_velocity", "0|0,0|dx,dy|1e6 sin(x)|sin(x),cos(9y)|"),
    ("exact", "0|sin(x-t)|1/t|"),
    ("exact_every", "1|1e-300|T|"),
    ("grading", "s|s^2|s^40|1-s|"),
    ("degree", "0|1|2|3|-0"),
    (
        "scheme",
        "eldg-st1|eldg-st2|eldg-curved|rkdg|sldg|sldg-qc|upwind|lax-wendroff|superbee|weno5|semi-lagrangian",
    ),
    ("integrator", "cf2|cf3c03|cf4|"),
    ("cfl", "auto|0,5|3|40|1e9|1e-300|1e300"),
    ("end_time", "0|1e-300|0.1|1e6|1e300|T"),
    ("follow", "0|0.5|1"),
    ("reverse", "true|false"),
    ("limiter", "none|positive|bounds"),
    ("title", "Swirl|<b>a & b</b> 100%|7|[1]|"),
    ("note", "Why?\nSay.|a=b&done|"),
    ("definitions", r#"{"r": "hypot(x, 1)"}|{"r": "q", "q": "r"}|{"q": "2"}|{}|3|"#),
    ("definitions.q", "x t|2k|q|"),
    ("parameters.epsilon", "0|1/3|-7|1e-20|"),
    ("parameters.k", r#"0|2|{"value": 1, "min": 0, "max": 9}|{}|"#),
    ("parameters.K", "2|k"),
    ("parameters.T", "0|3|2T|"),
    ("parameters.T.max", "9|0|"),
    ("parameters.λ", "1|π"),
];

/// A preset with a few random changes, of which those that the reader refuses are left out.
pub(crate) fn scenarios() -> impl Strategy<Value = Scenario> {
    let setting = (select(SETTINGS), any::<Index>()).prop_map(|((key, texts), index)| {
        (key, index.get(&texts.split('|').collect::<Vec<_>>()).to_string())
    });
    let formula = (select(&["initial", "exact", "velocity[0]", "velocity[1]"][..]), well_formed());
    let nonsense = (select(SETTINGS), jumbled()).prop_map(|((key, _), text)| (key, text));
    let change = prop_oneof![6 => setting, 1 => formula, 1 => nonsense];
    let names: Vec<_> = Scenario::presets().map(|preset| preset.0).collect();
    (select(names), prop::collection::vec(prop::collection::vec(change, 1..3), 0..8)).prop_map(
        |(name, edits)| {
            edits.iter().fold(Scenario::preset(name).unwrap(), |scenario, edit| {
                let changes: Vec<_> = edit.iter().map(|(key, text)| (*key, text.as_str())).collect();
                scenario.with_all(&changes).unwrap_or(scenario)
            })
        },
    )
}

/// Bytes overwritten, put in or cut out at random places.
pub(crate) type Damage = Vec<(Index, u8, u8)>;

pub(crate) fn damage() -> impl Strategy<Value = Damage> {
    let byte = prop_oneof![any::<u8>(), select(&b"{}[]\",:&=%#/*\\.-e019"[..])];
    prop::collection::vec((any::<Index>(), byte, 0..3_u8), 1..4)
}

pub(crate) fn damaged(mut bytes: Vec<u8>, damage: &Damage) -> Vec<u8> {
    for &(index, byte, kind) in damage {
        let place = index.index(bytes.len());
        bytes.splice(place..place + usize::from(kind != 1), (kind != 2).then_some(byte));
    }
    bytes
}

/// All that the solver is given.
fn compiled(scenario: &Scenario) -> String {
    let mut bare = Scenario { preset: None, warning: None, removals: Vec::new(), ..scenario.clone() };
    bare.parameters.clear();
    bare.document.clear();
    format!("{bare:?}")
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn files_and_links_restore_a_scenario(scenario in scenarios()) {
        let from_file = Scenario::from_json(&scenario.to_json()).unwrap();
        let links = [scenario.to_link(), from_file.to_link()];
        for restored in links.iter().map(|link| Scenario::from_link(link).expect(link)).chain([from_file]) {
            prop_assert_eq!(restored.to_value(), scenario.to_value(), "{:?}", links);
            prop_assert_eq!(compiled(&restored), compiled(&scenario));
        }
    }

    #[test]
    fn damaged_text_is_read_or_refused_briefly(scenario in scenarios(), damage in damage()) {
        let [file, link] = [scenario.to_json(), scenario.to_link()].map(|text| damaged(text.into_bytes(), &damage));
        for read in [Scenario::from_bytes(&file), Scenario::from_link(&String::from_utf8_lossy(&link))] {
            match read {
                Ok(read) => prop_assert_eq!(compiled(&Scenario::from_json(&read.to_json()).unwrap()), compiled(&read)),
                Err(error) => prop_assert!(error.to_string().len() < 500 && !error.to_string().contains(char::is_control), "{error}"),
            }
        }
    }
}

#[test]
fn the_integrator_follows_the_degree_unless_given() {
    let integrator = |link| {
        let file = Scenario::from_link(link).unwrap().to_json();
        Scenario::from_json(&file).unwrap().with("degree", "1").unwrap().integrator
    };
    assert_eq!(Scenario::preset("landau-weak").unwrap().integrator, Integrator::Cf3c03);
    assert_eq!(integrator("preset=landau-weak"), Integrator::Cf2);
    assert_eq!(integrator("preset=landau-weak&integrator=cf3c03"), Integrator::Cf3c03);
}

#[test]
fn the_page_takes_512_squared_cells() {
    let check = |link| Scenario::from_link(link).unwrap().check_page_limits();
    assert!(check("preset=swirl&cells=256,1024").is_ok() && check("preset=advection&cells=1e6").is_ok());
    assert!(check("preset=swirl&cells=513,512").unwrap_err().to_string().contains("512²"));
}

#[test]
fn the_letter_that_is_shown_for_a_field_means_that_field() {
    for (model, letter) in [("euler", "ω"), ("guiding-center", "ρ")] {
        let read = |keys: &str| {
            Scenario::from_link(&format!("model={model}&domain=(0,1),(0,1)&initial=0&{keys}")).unwrap()
        };
        let source = |scenario: &Scenario| scenario.main().terms.source.clone().unwrap();
        let own = read(&format!("source=x {letter}_y - {letter}"));
        assert_eq!(own.main_symbol(), letter);
        assert!(source(&own).uses(eldg_formula::Variable::Field(0)));
        assert!(source(&own).uses(eldg_formula::Variable::Slope(0, 1)));

        let shadowed = read(&format!("source={letter}&parameters.{letter}=2"));
        assert!(source(&shadowed).is_constant());
        assert!(shadowed.main_symbol() == "u" && shadowed.typeset()[0].starts_with("u_t"));
    }
}
