//! Scenario files as editors save them and people type them.

use eldg::Scenario;

use crate::{assert_refused, keys, preset};

/// Never edit this sample: files like it must be read for ever.
pub const CLEAN: &str = include_str!("samples/version-1.json");

fn clean() -> String {
    CLEAN.replace("\r\n", "\n")
}

#[track_caller]
fn assert_reads_as_clean(file: impl AsRef<[u8]>) {
    assert_eq!(Scenario::from_bytes(file.as_ref()).unwrap().to_json(), clean());
}

#[track_caller]
fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(clean(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

#[test]
fn encodings_and_line_ends() {
    for text in
        [clean(), format!("\u{feff}{CLEAN}"), clean().replace('\n', "\r\n"), clean().replace('\n', "\r")]
    {
        assert_reads_as_clean(&text);
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads_as_clean(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>());
        }
    }
    assert_reads_as_clean([b"// caf\xe9\n", CLEAN.as_bytes()].concat());
    let legacy = |file: &[u8]| {
        eldg::Simulation::new(&Scenario::from_bytes(file).unwrap().with("cells", "8").unwrap()).unwrap()
    };
    let guessed = legacy(b"{\"preset\": \"advection\", // caf\xe9\r\n\"initial\": \"x\xb2 \x96 1\"}");
    assert!((guessed.sample(&[3.0], &[])[0] - 8.0).abs() < 1e-12);
    assert!(
        guessed.warnings()[0].contains("line 2 was read as Windows-1252")
            && guessed.warnings()[0].contains("x²")
    );
    assert!(legacy(b"{\"preset\": \"advection\"} // caf\xe9").warnings().is_empty());
}

#[test]
fn comments_and_trailing_commas() {
    assert_reads_as_clean(format!("```json\n{CLEAN}```\n"));

    assert_reads_as_clean(edited(&[
        ("{\n", "# \"a\" title\n{ // it's here\n"),
        ("\"degree\": 3,", "/* \"degree\": 1,\n */ \"degree\":\u{a0}3,"),
        ("[24,20]", "[24,20, ]"),
        ("\"positive\"", "\"positive\", // last\n"),
    ]));
}

#[test]
fn quoted_numbers_and_letter_case() {
    assert_reads_as_clean(edited(&[
        ("\"version\": 1", "\"Version\": \"1\""),
        ("[24,20]", "[\"24\", 20.0]"),
        ("\"cfl\": 2.5", "\"CFL\": \" 2,5 \""),
        ("-2.5,", "\"−2,5\","),
        ("\"value\":1.5", "\"Value\":\"1.5\""),
        ("end_time", "End Time"),
        ("mesh_velocity", "meshVelocity"),
        ("eldg-st2", "ELDG_ST2"),
        ("open", "Open"),
        ("false", "False"),
        ("\"0\"]", "0]"),
    ]));
}

#[test]
fn every_truncation_is_named() {
    let whole = CLEAN.trim_end();
    for (end, _) in whole.char_indices().skip(1) {
        assert_refused(Scenario::from_json(&whole[..end]), "truncated");
    }
}

#[test]
fn faults_of_syntax_are_named() {
    for (old, new, cause) in [
        ("\"cfl\": 2.5", "\"cfl\": 2.5, \"cfl\": 3", "`cfl` is given twice"),
        ("\"cfl\": 2.5", "\"cfl\": 2.5, \"CFL\": 3", "CFL: is given twice"),
        ("\"min\":0.5", "\"min\":0.5, \"min\":1", "`min` is given twice"),
        ("\"cfl\": 2.5", "\"cfl\": 2,5", "decimal comma"),
        ("\"cfl\": 2.5", "\"cfl\": NaN", "finite"),
        ("\"cfl\": 2.5", "\"cfl\": -Infinity", "finite"),
        ("\"cfl\": 2.5", "\"cfl\": 1e999", "finite"),
        ("\"cfl\": 2.5", "\"cfl\": 2*pi", "double quotes"),
        ("\"cfl\"", "“cfl”", "straight double quotes"),
        ("π", "\\pi", "doubled"),
        ("[24,20]", "[24,,]", "line 11"),
        ("\"version\": 1", "\"novelty\": 1, \"version\": 99", "newer"),
    ] {
        assert_refused(Scenario::from_json(&edited(&[(old, new)])), cause);
    }
    assert_refused(Scenario::from_json(" // nothing"), "empty");
    assert_refused(Scenario::from_json("[1, 2]"), "JSON object");
    assert_refused(Scenario::from_json(&"[".repeat(100_000)), "recursion limit");
}

#[test]
fn a_file_may_have_a_megabyte() {
    let padded = |size: usize| clean() + &" ".repeat(size - clean().len());
    assert_reads_as_clean(padded(1_000_000));
    assert_refused(Scenario::from_bytes(padded(1_000_001).as_bytes()), "1 MB");
}

#[test]
fn a_preset_saved_whole_needs_no_preset() {
    assert_eq!(Scenario::presets().count(), 48);
    for (name, _) in Scenario::presets() {
        let read = Scenario::from_json(&preset(name).to_json()).unwrap();
        assert_eq!(keys(&read).get("preset"), None);
        let version = match name {
            "sound" | "sod" | "shu-osher" | "dam-break" | "beach" | "quadrants" => 3,
            _ if read.fields().count() > 1 || keys(&read).get("shape").is_some() => 2,
            _ => 1,
        };
        assert_eq!(read.to_link(), format!("eldg={version}&preset={name}&done"));
    }
}
