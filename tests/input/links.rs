//! Scenarios in page addresses.

use eldg::Scenario;
use serde_json::json;

use crate::{assert_refused, files, keys, link, preset};

/// The sample file as a link. Never edit it: links like it must be read for ever.
const WRITTEN: &str = include_str!("samples/version-1.link");

#[test]
fn a_version_1_link_holds_the_version_1_file() {
    assert_eq!(keys(&link(WRITTEN)), keys(&Scenario::from_json(files::CLEAN).unwrap()));
}

#[test]
fn typed_links_just_work() {
    let expected = keys(&preset("swirl").with_all(&[("degree", "3"), ("cfl", "4.5")]).unwrap());
    assert_eq!((&expected["degree"], &expected["cfl"]), (&json!(3), &json!(4.5)));
    for text in [
        "#preset=swirl&degree=3&cfl=4.5",
        "#preset%3Dswirl%26degree%3D3%26cfl%3D4.5",
        "degree=3&CFL=4,5&Preset=Swirl&",
        " http://localhost/lab/?embed=1#preset=swirl&amp;degree=3&amp;cfl=4%2E5\n",
        "#preset=swirl&view=race&degree=3&view.scale=%&cfl=4.5",
        "#eldg=1&preset=swirl&degree=3&cfl=4.5&done&view=ra",
        "#eldg=1&preset=swirl&degree=3&cfl=4.5&done).",
    ] {
        assert_eq!(keys(&link(text)), expected, "{text}");
    }
}

#[test]
fn a_plus_is_a_plus() {
    assert_eq!(keys(&link("preset=swirl&initial=x+y%2B1%20-%CF%80"))["initial"], "x+y+1 -π");
}

#[test]
fn lists_in_every_spelling() {
    for (key, expected, spellings) in [
        ("cells", json!([80, 40]), &["80,40", "80x40", "80×40", "[80, 40]", "(80,40)"][..]),
        ("velocity", json!(["-y", "max(x,0)"]), &["-y,max(x,0)", "(-y, max(x,0))", r#"["-y","max(x,0)"]"#]),
        ("domain", json!([[0, 1], ["-pi", 2]]), &["(0,1),(-pi,2)", "[[0,1],[-pi,2]]", "[0,1]x[-pi,2]"]),
        ("boundary", json!(["open", "periodic"]), &["open,periodic", "[Open, Periodic]"]),
    ] {
        for text in spellings {
            assert_eq!(keys(&link(&format!("preset=rotation&{key}={text}")))[key], expected, "{text}");
        }
    }
    for text in ["0,5", "[0,5]", "[[0,5]]", "(0, 5)"] {
        assert_eq!(keys(&preset("advection").with("domain", text).unwrap())["domain"], json!([[0, 5]]));
    }
}

#[test]
fn every_truncation_of_a_written_link_is_named() {
    let whole = WRITTEN.trim_end();
    for end in "eldg".len()..whole.len() {
        assert_refused(Scenario::from_link(&whole[..end]), "truncated");
    }
}

#[test]
fn broken_links_are_named() {
    for (text, cause) in [
        ("#preset=swirl&degr", "truncated"),
        ("#preset=swirl&degree=", "degree: has no value"),
        ("#preset=swirl&initial=x%2", "truncated"),
        ("#preset=swirl&initial=%CF", "truncated"),
        ("#preset=swirl&cfl=1&cfl=2", "given twice"),
        ("#eldg=99&preset=swirl&novelty=1&done", "newer"),
        ("http://localhost/?preset=swirl", "no scenario"),
    ] {
        assert_refused(Scenario::from_link(text), cause);
    }
}
