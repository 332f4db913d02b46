use std::f64::consts::PI;
use std::fmt::Write;

use eldg_formula::testing::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::triangulation::read_gmsh;

const FORMATS: [&str; 4] = ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"];
const NODES: &str = "4\n10 0 0 0\n20 1 0 0\n30 1 1 0\n40 0 1 0";

fn sample(format: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/../../tests/input/samples/meshes/channel-{format}.msh",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Triangulation, String> {
    read_gmsh(bytes.as_ref(), 1000).map(|file| file.triangulation).inspect(check)
}

fn version2(nodes: &str, elements: &str) -> String {
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}\n$EndNodes\n$Elements\n{elements}\n$EndElements\n"
    )
}

#[test]
fn every_format_gives_the_same_channel() {
    let first = read(sample(FORMATS[0])).unwrap();
    for format in FORMATS {
        let mesh = read(sample(format)).unwrap();
        assert_eq!(mesh.sides, ["inlet", "outlet", "walls", "cylinder"]);
        assert_eq!((&mesh.triangles, &mesh.boundary_edges), (&first.triangles, &first.boundary_edges));
        assert!((curved_area(&mesh) - 7.25).abs() < 1e-7);
        assert!(
            mesh.tagged_edges()
                .iter()
                .all(|edge| (edge.side == 0) == ends(&mesh, edge).iter().all(|end| end[0] == 0.0))
        );
    }
}

#[test]
fn second_order_triangles_give_the_bulges() {
    let mesh = read(sample("order-2")).unwrap();
    assert!((curved_area(&mesh) - (8.0 - PI / 4.0)).abs() < 2e-4);
    assert!(
        mesh.boundary_edges
            .iter()
            .all(|edge| (edge.bulge == [0.0; 3]) == (mesh.sides[usize::from(edge.side)] != "cylinder"))
    );
    let clockwise = version2(
        "6\n1 0 0 0\n2 0 1 0\n3 1 0 0\n4 0 0.5 0\n5 0.5 0.5 0\n6 0.5 -0.15 0",
        "1\n1 9 0 1 2 3 4 5 6",
    );
    assert!((curved_area(&read(clockwise).unwrap()) - 0.6).abs() < 1e-12);
}

#[test]
fn files_may_come_through_an_editor() {
    for format in ["2.2-text", "4.1-text"] {
        let text = String::from_utf8(sample(format)).unwrap();
        let edited = text.replace("$Nodes", "$Notes\n$5 a copy\n$EndNotes\n\n$Nodes").replace('\n', " \r\n");
        assert_eq!(read(format!("\u{feff}{edited}\r\n")), read(&text));
        assert_eq!(read(text.trim_end()), read(&text));
    }
}

#[test]
fn points_and_repeated_triangles_are_dropped_and_a_nameless_curve_has_its_number() {
    let elements =
        "5\n1 15 2 1 1 10\n2 1 2 7 1 20 10\n3 2 2 1 1 10 20 30\n4 2 2 2 1 10 20 30\n5 1 2 0 1 20 30";
    let mesh = read(version2(NODES, elements)).unwrap();
    assert_eq!((mesh.points.len(), mesh.triangles.len()), (3, 1));
    assert_eq!(mesh.sides, ["7", "shape"]);
}

#[test]
fn parametric_coordinates_are_skipped() {
    let old = version2("3\n1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n3 0 1 0 2 1 0.5 0.5", "1\n1 2 0 1 2 3");
    let new = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n2 3 1 3\n1 1 1 1\n1\n0 0 0 0.5\n2 1 1 2\n2\n3\n\
               1 0 0 0.5 0.5\n0 1 0 0.5 0.5\n$EndNodes\n$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements";
    assert_eq!(read(old.replace("Nodes", "ParametricNodes")).unwrap(), read(new).unwrap());
}

#[test]
fn refusals_name_the_cause() {
    let triangle = "1\n1 2 0 10 20 30";
    for (file, expected) in [
        (version2(NODES, "1\n1 3 0 10 20 30 40"), "quadrilaterals"),
        (version2(NODES, "2\n1 3 0 10 20 30 40\n2 4 0 10 20 30 40"), "3D cells"),
        (version2(NODES, "1\n1 21 0 10 20 30"), "order 3"),
        (version2(NODES, "1\n1 1 0 10 20"), "Physical Surface"),
        (version2(NODES, "1\n1 2 0 10 20 50"), "node 50"),
        (version2(NODES, "1\n1 2 0 10 20 20"), "degenerate"),
        (version2(&NODES.replace("30 1 1 0", "30 1 1 0.5"), triangle), "z runs from 0 to 0.5"),
        (version2(&NODES.replace("30 1 1", "30 one 1"), triangle), "damaged in its $Nodes"),
        (version2("1000000000000", triangle), "limit of 1000 triangles"),
        (version2(NODES, triangle).replace("2.2", "4"), "version 4.0"),
        ("Point(1) = {0, 0, 0};".into(), "not a Gmsh mesh"),
    ] {
        let message = read(file).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
    assert!(
        FORMATS.iter().all(|format| read_gmsh(&sample(format), 77).unwrap_err().contains("has 78 triangles"))
    );
}

#[test]
fn a_file_cut_at_any_length_is_said_to_be_truncated() {
    for bytes in FORMATS.map(sample) {
        for length in "$MeshFormat".len()..bytes.trim_ascii_end().len() {
            let message = read(&bytes[..length]).unwrap_err();
            assert!(message.contains("truncated"), "{length}: {message}");
        }
    }
}

#[test]
fn a_mesh_survives_being_written_and_read() {
    let mesh = mesh("x^2 + y^2 > 0.25 and x < 0.8", SQUARE, 0.2);
    let mut nodes = mesh.points.len().to_string();
    for (index, [x, y]) in mesh.points.iter().enumerate().rev() {
        write!(nodes, "\n{} {x} {y} 2.5", 7 * index).unwrap();
    }
    let mut elements = (mesh.boundary_edges.len() + mesh.triangles.len()).to_string();
    for TaggedEdge { ends: [a, b], side, .. } in mesh.tagged_edges() {
        write!(elements, "\n1 1 1 {} {} {}", side + 1, 7 * b, 7 * a).unwrap();
    }
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|corner| 7 * corner)) {
        write!(elements, "\n1 2 0 {a} {b} {c}").unwrap();
    }
    let again = read(version2(&nodes, &elements)).unwrap();
    assert_eq!((&again.points, &again.triangles), (&mesh.points, &mesh.triangles));
    assert!(again.boundary_edges.iter().zip(&mesh.boundary_edges).all(|(one, other)| one.side == other.side));
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_a_refusal_or_a_mesh(
        format in select([&FORMATS[..], &["order-2"]].concat()),
        damage in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), b'0'..=b'9']), 1..4),
    ) {
        let mut bytes = sample(format);
        damage.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        let _ = read(bytes);
    }
}
