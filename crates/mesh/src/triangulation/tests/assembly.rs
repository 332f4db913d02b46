use eldg_formula::testing::seeded;
use proptest::prelude::*;

use super::*;

const UNIT_SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

#[test]
fn clockwise_triangles_are_turned_and_listed_edges_are_named() {
    let names = ["unused", "floor", "diagonal"].map(String::from);
    let floor = TaggedEdge { ends: [1, 0], side: 1, bulge: [0.01, 0.02, 0.03] };
    let diagonal = TaggedEdge { ends: [0, 2], side: 2, bulge: [0.0; 3] };
    let mesh = Triangulation::new(UNIT_SQUARE.into(), vec![[1, 2, 0], [0, 3, 2]], &names, &[floor, diagonal])
        .unwrap();
    check(&mesh);
    assert_eq!(mesh.triangles, [[1, 2, 0], [0, 2, 3]]);
    assert_eq!(mesh.sides, ["floor", "shape"]);
    assert!(mesh.tagged_edges().contains(&TaggedEdge { ends: [0, 1], side: 0, bulge: [0.03, 0.02, 0.01] }));
}

#[test]
fn triangles_that_do_not_fit_together_are_refused() {
    let more = [[2.0, 0.0], [0.6, 0.1], [0.9, 0.1], [0.9, 0.4], [1.2, 0.2]];
    for (triangles, expected) in [
        (vec![], "no triangles"),
        (vec![[0, 1, 9]], "refers to point 9"),
        (vec![[0, 1, 4]], "degenerate"),
        (vec![[0, 0, 0]], "degenerate"),
        (vec![[0, 1, 2], [2, 1, 0]], "overlap"),
        (vec![[0, 1, 2], [0, 1, 3]], "overlap"),
        (vec![[0, 1, 2], [0, 2, 3], [0, 2, 4]], "3 triangles share"),
        (vec![[0, 1, 2], [5, 6, 7]], "overlap"),
        (vec![[0, 1, 2], [6, 4, 8]], "overlap"),
    ] {
        let message =
            Triangulation::new([&UNIT_SQUARE[..], &more].concat(), triangles, &[], &[]).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn pieces_that_touch_at_a_point_have_their_own_loops() {
    let points = [&UNIT_SQUARE[..], &[[0.5, 0.5]]].concat();
    let mesh = Triangulation::new(points, vec![[0, 1, 4], [2, 3, 4]], &[], &[]).unwrap();
    check(&mesh);
    assert_eq!(mesh.loops, [0..3, 3..6]);
}

#[test]
fn splitting_follows_the_curve_and_keeps_the_sides() {
    let coarse = mesh("x^2 + y^2 > 0.25", SQUARE, 0.3);
    let fine = coarse.split().split();
    check(&fine);
    assert_eq!((fine.triangles.len(), &fine.sides), (16 * coarse.triangles.len(), &coarse.sides));
    assert!((curved_area(&fine) - curved_area(&coarse)).abs() < 1e-9);
    for edge in fine.tagged_edges() {
        let [[x, y], _] = ends(&fine, &edge);
        match fine.sides[usize::from(edge.side)].as_str() {
            "shape" => assert!((x.hypot(y) - 0.5).abs() < 1e-6),
            _ => assert_eq!((x.abs().max(y.abs()), edge.bulge), (1.0, [0.0; 3])),
        }
    }
}

#[test]
fn splitting_folds_no_triangle_under_a_deep_dent() {
    let dent = TaggedEdge { ends: [0, 1], side: 0, bulge: [-0.6, -0.8, -0.6] };
    check(
        &Triangulation::new(UNIT_SQUARE.into(), vec![[0, 1, 2]], &["dent".into()], &[dent]).unwrap().split(),
    );
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_lists_give_a_refusal_or_a_mesh(
        points in prop::collection::vec(prop::array::uniform2(prop_oneof![30 => -1.0..1.0_f64, 1 => any::<u64>().prop_map(f64::from_bits)]), 6..8),
        triangles in prop::collection::vec(prop::array::uniform3(0..7_u32), 0..4),
    ) {
        if let Ok(mesh) = Triangulation::new(points, triangles, &[], &[]) {
            check(&mesh);
        }
    }
}
