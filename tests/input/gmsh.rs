//! Gmsh files as people make them: with curves in several groups, numbered sides, materials and mistakes.

use eldg::{Error, Scenario, Simulation};

use crate::{assert_refused, keys, link};

const MESHES: &str = "tests/input/samples/meshes";

fn on(mesh: &str, keys: &str) -> String {
    format!("mesh={MESHES}/{mesh}.msh&{keys}")
}

fn start(link: &str) -> Result<Simulation, Error> {
    Simulation::new(&Scenario::from_link(link)?)
}

fn finish(scenario: &Scenario) -> Simulation {
    let mut run = Simulation::new(scenario).unwrap();
    run.run().unwrap();
    run
}

fn error(mesh: &str, keys: &str) -> f64 {
    finish(&link(&on(mesh, keys))).true_errors().unwrap().linf
}

/// The left side is in `hot` and `ends`, and the right side in `ends`.
const PLATE: &str = "initial=0&diffusion=1&end_time=8";

#[test]
fn a_curve_may_be_in_several_groups_and_the_smallest_decides() {
    for sides in [
        "source=8&boundary.ends=fixed&exact=4x(1-x)",
        "boundary.ends=fixed&boundary_value.hot=1&boundary_value.ends=3&exact=1+2x",
        "boundary.hot=wall&boundary.ends=fixed&boundary_flux.hot=1&exact=1-x",
    ] {
        let text = on("two-groups", &format!("{PLATE}&{sides}"));
        let scenario = link(&text);
        assert!(finish(&scenario).true_errors().unwrap().linf < 1e-6, "{sides}");
        assert_eq!(keys(&link(&scenario.to_link())), keys(&scenario));
    }
}

#[test]
fn groups_that_only_overlap_must_agree_or_be_settled() {
    // `warm` is the left and the bottom, `dry` the bottom and the right, and `all` every side.
    let sides = |sides: &str| Scenario::from_link(&on("overlapping-2.2", &format!("{PLATE}&{sides}")));
    assert_refused(sides("boundary.warm=fixed&boundary.dry=wall"), "Give `boundary.warm and dry` too");
    let settled =
        "boundary.warm=fixed&boundary.dry=fixed&boundary.warm and dry=wall&boundary_value.dry=1&exact=x";
    assert!(finish(&sides(settled).unwrap()).true_errors().unwrap().linf < 1e-6);
    assert!(
        finish(&sides("boundary.all=fixed&boundary_value.all=x*y&exact=x*y").unwrap())
            .true_errors()
            .unwrap()
            .linf
            < 1e-6
    );
    assert_refused(sides("boundary.west=fixed&boundary.left=wall"), "Give only one of them");
    assert_refused(sides("boundary.warm=fixed&boundary.left=wall&boundary.warm and dry=wall"), "no effect");
}

#[test]
fn sides_may_be_numbers() {
    let sides = "boundary.1=fixed&boundary.2=fixed&boundary_value.1=1&exact=1-x";
    assert!(error("numbered", &format!("{PLATE}&{sides}")) < 1e-6);
    let further =
        "fields.w.initial=0&fields.w.diffusion=1&fields.w.boundary.1=fixed&fields.w.boundary_value=1";
    assert_eq!(
        keys(&link(&on("numbered", &format!("{PLATE}&{further}"))))["fields"]["w"]["boundary"]["1"],
        "fixed"
    );
}

/// Steel lies left of x = ½ and foam right of it, so the temperature falls by 1/11 and by 10/11.
const WALL: &str = "initial=0&diffusion=if(steel,1,0.1)&boundary.west=fixed&boundary.east=fixed&boundary_value.west=1\
                    &exact=steel*(1-2x/11)+foam*20(1-x)/11&end_time=20";

#[test]
fn a_physical_surface_is_one_inside_and_zero_elsewhere() {
    for refinements in [0, 1] {
        assert!(error("two-materials", &format!("{WALL}&refinements={refinements}")) < 1e-6);
    }
    let mass =
        |keys: &str| start(&on("two-materials", &format!("diffusion=1&{keys}"))).unwrap().diagnostics().mass;
    assert!((mass("initial=foam*x") - 0.1875).abs() < 1e-12);
    assert!((mass("initial=foam&parameters.foam=3") - 1.5).abs() < 1e-12);
    let spaced = start(&on("overlapping-2.2", "diffusion=1&initial=lower_half+2whole")).unwrap();
    assert!((spaced.diagnostics().mass - 2.5).abs() < 1e-12);
}

#[test]
fn a_state_keeps_the_groups_and_needs_format_3_only_to_use_them() {
    for (mesh, given, version) in [
        ("two-materials", &format!("{WALL}&refinements=1")[..], 3),
        ("two-materials", PLATE, 2),
        ("two-groups", "initial=x&diffusion=1&boundary.ends=fixed", 3),
    ] {
        let mut run = start(&on(mesh, given)).unwrap();
        assert_eq!(keys(run.scenario())["version"], version);
        run.step().unwrap();
        let mut resumed = Simulation::load(&run.save()).unwrap();
        [&mut run, &mut resumed].into_iter().for_each(|run| run.step().unwrap());
        assert!(resumed.save() == run.save(), "{given}");
    }
}

#[test]
fn what_a_file_holds_in_vain_is_warned_of() {
    for (mesh, expected) in [
        ("periodic-x", "$Periodic section is not used"),
        ("unjoined", "touch near x = 0.5"),
        ("unjoined", "`Coherence;`"),
        ("two-materials", "curve `seam` runs inside the mesh"),
    ] {
        let warnings = start(&on(mesh, PLATE)).unwrap().warnings().to_vec();
        assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
    }
    for mesh in ["two-groups", "numbered", "graded-ring", "channel-order-2"] {
        assert!(start(&on(mesh, PLATE)).unwrap().warnings().is_empty(), "{mesh}");
    }
    assert_refused(start(&on("two-materials", &format!("{PLATE}&boundary.seam=fixed"))), "inside the mesh");
}

#[test]
fn thin_cells_at_a_curved_wall_conduct_as_the_ring_does() {
    let decayed = finish(&link(&on("graded-ring", "diffusion=1&initial=x"))).diagnostics();
    assert!((0.9..1.1).contains(&decayed.max), "{decayed:?}");
    let steady = "ln(hypot(x,y))/ln(2)";
    let keys = format!("diffusion=1&boundary=fixed&boundary_value.outer=1&initial={steady}&exact={steady}");
    assert!(error("graded-ring", &keys) < 0.01);
}

/// A second-order mesh of the ring 1 < r < 2, with a layer of this thickness at each wall.
fn ring_with_layers(sectors: usize, thickness: f64) -> tempfile::NamedTempFile {
    let radii = [1.0, 1.0 + thickness, 1.3, 1.65, 2.0 - thickness, 2.0];
    let (rows, columns) = (2 * radii.len() - 1, 2 * sectors);
    let tag = |row: usize, column: usize| 1 + row * columns + column % columns;
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", rows * columns);
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let radius = (radii[row / 2] + radii[row.div_ceil(2)]) / 2.0;
        let (sine, cosine) = (std::f64::consts::TAU * column as f64 / columns as f64).sin_cos();
        text += &format!("{} {} {} 0\n", tag(row, column), radius * cosine, radius * sine);
    }
    text += &format!("$EndNodes\n$Elements\n{}\n", (rows - 1) * sectors);
    for (i, j) in (0..rows - 1).step_by(2).flat_map(|i| (0..columns).step_by(2).map(move |j| (i, j))) {
        for nodes in [
            [(0, 0), (2, 0), (2, 2), (1, 0), (2, 1), (1, 1)],
            [(0, 0), (2, 2), (0, 2), (1, 1), (1, 2), (0, 1)],
        ] {
            text += &format!("1 9 0 {}\n", nodes.map(|(di, dj)| tag(i + di, j + dj).to_string()).join(" "));
        }
    }
    let file = tempfile::NamedTempFile::with_suffix(".msh").unwrap();
    std::fs::write(&file, text + "$EndElements\n").unwrap();
    file
}

#[test]
fn thin_layers_at_both_walls_are_stable_and_a_wall_that_is_moved_far_is_warned_of() {
    let steady = "ln(hypot(x,y))/ln(2)";
    for (sectors, thickness, degree, is_warned) in
        [(48, 1e-3, 3, false), (48, 1e-4, 2, false), (16, 1e-2, 3, true)]
    {
        let file = ring_with_layers(sectors, thickness);
        let run = finish(&link(&format!(
            "mesh={}&degree={degree}&diffusion=1&boundary=fixed&boundary_value={steady}&initial={steady}&exact={steady}",
            file.path().display()
        )));
        assert!(run.true_errors().unwrap().linf < 0.01, "{sectors}, {thickness}: {:?}", run.true_errors());
        assert_eq!(run.warnings().concat().contains("too thin for their curved wall"), is_warned);
    }
}

#[test]
fn a_new_mesh_keeps_the_sides_whose_names_it_has() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.msh");
    std::fs::copy(format!("{MESHES}/two-materials.msh"), &copy).unwrap();
    let original = link(&on("two-materials", &format!("{WALL}&refinements=1&boundary_flux.shape=0")));
    let copied = original.with("mesh", copy.to_str().unwrap()).unwrap();
    let [first, second] = [&original, &copied].map(finish);
    assert!(first.diagnostics() == second.diagnostics() && first.warnings() == second.warnings());

    let hot_and_cold = "boundary.hot=fixed&boundary.cold=fixed&boundary_value.hot=1&boundary_value.cold=2";
    let moved = link(&on("unjoined", &format!("{PLATE}&{hot_and_cold}")))
        .with("mesh", &format!("{MESHES}/two-groups.msh"));
    let run = finish(&moved.unwrap());
    assert!((run.diagnostics().max - 1.0).abs() < 1e-3);
    assert_eq!(
        run.warnings(),
        ["Removed `boundary.cold`, `boundary_value.cold`, because the new mesh has no such side."]
    );

    let all_fixed = link(&on("unjoined", &format!("{PLATE}&boundary=fixed&boundary_value=1")));
    let run = finish(&all_fixed.with("mesh", &format!("{MESHES}/numbered.msh")).unwrap());
    assert!((run.diagnostics().min - 1.0).abs() < 1e-6 && run.warnings().is_empty());
}

#[test]
fn a_mesh_is_known_by_its_contents() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plate.msh");
    std::fs::copy(format!("{MESHES}/two-groups.msh"), &path).unwrap();
    let first = link(&format!("{PLATE}&exact=0&mesh={}", path.display()));
    std::fs::copy(format!("{MESHES}/graded-ring.msh"), &path).unwrap();
    let second = Simulation::new(&first.with("mesh", path.to_str().unwrap()).unwrap()).unwrap();
    assert_eq!(second.domain(), [[-2.0, 2.0]; 2]);
    assert_eq!(second.warnings(), ["Removed `exact`, because the problem has changed."]);
}
