//! Mesh files in, and the files of a run on triangles out.

use crate::Folder;

const MESH: &[u8] = include_bytes!("../input/samples/meshes/channel-4.1-binary.msh");

#[test]
fn a_mesh_is_found_beside_its_scenario_and_a_damaged_one_is_named() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("case")).unwrap();
    folder
        .write("case/heat.json", r#"{"mesh": "pipe.msh", "diffusion": 1, "initial": "x", "end_time": 0.1}"#);
    folder.write("case/pipe.msh", MESH);
    assert_eq!(folder.json("run case/heat.json --output heat.npz")["cells"], 78);
    let (_, message) = folder.expect(2, "run case/pipe.msh");
    assert!(message.contains("`mesh` key"), "{message}");

    folder.write("case/pipe.msh", &MESH[..MESH.len() / 2]);
    let (_, message) = folder.expect(2, "run case/heat.json");
    assert!(message.contains("pipe.msh") && message.contains("truncated"), "{message}");
    assert_eq!(folder.json("run heat.npz --end-time 0.2")["cells"], 78);
}

#[test]
fn every_kind_of_output_is_written_on_triangles() {
    let folder = Folder::new();
    let run =
        "run disc-mixing --cells 8 --end-time 0.5 --set velocity=-y,x --set initial=x --set limiter=none";
    let summary = folder.json(&format!("{run} --output u.csv --output u.vtu --output u.png"));
    let (header, rows) = folder.table("u.csv");
    assert_eq!(header, "x,y,value");
    let is_right = |row: &Vec<f64>| (row[2] - row[0] * 0.5_f64.cos() - row[1] * 0.5_f64.sin()).abs() < 1e-2;
    assert!(rows.len() as u64 >= summary["cells"].as_u64().unwrap() && rows.iter().all(is_right));
    assert!(String::from_utf8(folder.read("u.vtu")).unwrap().contains(r#"Name="u""#));
    assert!(folder.read("u.png").starts_with(b"\x89PNG"));
    folder.expect(0, &format!("{run} --output u.gif --frames 3"));
    assert!(folder.read("u.gif").starts_with(b"GIF89a"));
}
