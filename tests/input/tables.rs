//! Tables' files, as people save them and as they get damaged.

use eldg::{Error, Scenario, Simulation};
use proptest::prelude::*;

use crate::{assert_refused, link};

const TABLES: &str = "tests/input/samples/tables";

fn sample(file: &str) -> Vec<u8> {
    std::fs::read(format!("{TABLES}/{file}")).unwrap()
}

/// A run on the unit square whose data are `formula`, with these bytes as the table `g`.
fn start(file: &str, bytes: &[u8], formula: &str, keys: &str) -> Result<Simulation, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(file);
    std::fs::write(&path, bytes).unwrap();
    let problem = "domain=(0,1),(0,1)&velocity=0,0&boundary=wall&cells=2&degree=3";
    Simulation::new(&Scenario::from_link(&format!(
        "{problem}&data.g={}&initial={formula}&{keys}",
        path.display()
    ))?)
}

fn of_csv(text: &str, keys: &str) -> Result<f64, Error> {
    Ok(start("gauge.csv", text.as_bytes(), "g(x)", keys)?.sample(&[0.3], &[0.5])[0])
}

#[test]
fn arrays_span_the_domain_with_x_last() {
    let value = |file: &str, keys: &str| {
        start(file, &sample(file), "g(x,y)", keys).unwrap().sample(&[0.3], &[0.6])[0]
    };
    assert!((value("cubic.npy", "") - (0.027 + 0.36)).abs() < 1e-12);
    // Compressed, big-endian, of single precision and in Fortran's order.
    assert!((value("flow.npz", "data.g.array=u") - 1.3).abs() < 1e-6);
    assert!((value("flow.npz", "data.g.array=u&data.g.range=(0,1),(0,2)") - 1.15).abs() < 1e-6);
    assert!((value("flow.npz", "data.g.array=u&data.g.range=(0,1),(-2,-1)") - 1.5).abs() < 1e-6);
}

#[test]
fn a_csv_file_from_a_spreadsheet_reads_like_a_clean_one() {
    for (text, keys) in [
        ("0,1\n0.25,1.5\n1,3\n", ""),
        ("\u{feff}Pegel Köln;;\r\n;;\r\nZeit;Höhe\r\n0;1\r\n;\r\n0,25;1,5\r\n1;3\r\n\r\n", ""),
        ("time\tlevel\r0\t1\r2.5E-1\t1.5\r1\t3", ""),
        ("sep=,\n\"t\",\"h\"\n\"0\",\"1\"\n\"0,25\",\"1,5\"\n\"1\",\"3\"\n", ""),
        ("# From numpy.savetxt\n1.0e+00 3.0e+00\n2.5e-01 1.5e+00\n0.0e+00 1.0e+00\n", ""),
        (",t,flow,level\n0,0,7,1\n1,0.25,8,1.5\n2,1,9,3\n", "data.g.array=level"),
    ] {
        let value = of_csv(text, keys).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert!((value - 1.6).abs() < 1e-12, "{text:?}: {value}");
    }
}

#[test]
fn a_refusal_names_the_file_the_place_and_the_cause() {
    for (text, cause) in [
        ("t,h\n0,1\n0.5,\n1,3\n", "gauge.csv`: line 3, column 2: the value is missing"),
        ("t,h\n0,1\n0.5,#N/A\n1,3\n", "line 3, column 2: `#N/A` is not a number"),
        ("t,h\n0,1\n#N/A,2\n1,3\n", "line 3, column 1: `#N/A` is not a number"),
        ("t,h\n0,1\n0.7,2\n0.5,2\n1,3\n", "line 4: the first column is out of order, since 0.5 follows 0.7"),
        ("t;h\n0;1,500\n1;3,000\n", "`1,500` is ambiguous: it may be 1500 or 1.5"),
        ("t,a,b\n0,1,2\n1,2,3\n", "choose a column with `data.g.array`"),
    ] {
        assert_refused(of_csv(text, ""), cause);
    }
    let cubic = sample("cubic.npy");
    assert_refused(start("u.npy", &cubic, "g(x)", ""), "u.npy` has the shape (4, 5)");
    assert_refused(start("u.npy", &cubic[..150], "g(x,y)", ""), "truncated");
    let hole = [&cubic[..cubic.len() - 8], &f64::NAN.to_le_bytes()].concat();
    assert_refused(start("u.npy", &hole, "g(x,y)", ""), "[3, 4]");
    let header = String::from_utf8_lossy(&cubic[10..128]).replace("(4, 5), }        ", "(40000, 50000), }");
    assert_refused(
        start("u.npy", &[&cubic[..10], header.as_bytes()].concat(), "g(x,y)", ""),
        "past the limit",
    );
}

#[test]
fn a_state_holds_its_tables_and_a_link_only_their_names() {
    let mut run = start("gone.npy", &sample("cubic.npy"), "0", "source=g(x,y)&cfl=1").unwrap();
    let mut resumed = Simulation::load(&run.save()).unwrap();
    run.run().unwrap();
    resumed.run().unwrap();
    assert!(run.diagnostics().max > 1.0 && resumed.save() == run.save());
    assert_refused(Scenario::from_link(&run.scenario().to_link()), "gone.npy");
}

#[test]
fn only_a_scenario_with_the_new_keys_has_format_3() {
    for (keys, version) in [("", 1), ("probes.p=1", 3), ("integrals.i=u", 3)] {
        assert!(link(&format!("preset=advection&{keys}")).to_link().starts_with(&format!("eldg={version}")));
    }
}

proptest! {
    #![proptest_config(eldg_formula::testing::seeded(400))]

    #[test]
    fn a_damaged_file_is_refused_or_read_as_numbers(
        file in prop::sample::select(&["cubic.npy", "flow.npz", "gauge.csv", "spot.png", "spot-turned.jpg"]),
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4),
        end in prop::option::of(any::<prop::sample::Index>()),
    ) {
        let mut bytes = sample(file);
        let (formula, keys) = match file {
            "gauge.csv" => ("g(x)", ""),
            "flow.npz" => ("g(x,y)", "data.g.array=u"),
            _ => ("g(x,y)", ""),
        };
        damage.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
        match start(file, &bytes, formula, keys) {
            // A shorter CSV file is still a table, and a JPEG file's last bytes hold no pixels.
            Ok(run) => prop_assert!(run.diagnostics().mass.is_finite() && (end.is_none() || !file.contains(".np"))),
            Err(error) => prop_assert!(matches!(error, Error::Input { .. }), "{error}"),
        }
    }
}
