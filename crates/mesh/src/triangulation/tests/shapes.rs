use std::f64::consts::{PI, TAU};

use eldg_formula::testing::{seeded, well_formed};
use proptest::prelude::*;

use super::*;
use crate::triangulation::Fault;
use crate::triangulation::plane::{between, centroid, moved, outward};

const AEROFOIL: &str =
    "x < 0 or x > 1 or abs(y) > 0.6 (0.2969 sqrt(x) - 0.126 x - 0.3516 x^2 + 0.2843 x^3 - 0.1036 x^4)";

/// Pieces less holes.
fn euler_characteristic(mesh: &Triangulation) -> i64 {
    mesh.points.len() as i64 - (mesh.triangles.len() + mesh.boundary_edges.len()) as i64 / 2
}

fn has_vertex(mesh: &Triangulation, point: Point) -> bool {
    mesh.points.iter().any(|&vertex| distance(vertex, point) < 1e-12)
}

#[test]
fn shapes_keep_their_area_pieces_and_holes() {
    let wide = [[-3.0, 3.0]; 2];
    for (condition, domain, size, area, pieces, holes) in [
        ("1", SQUARE, 0.1, 4.0, 1, 0),
        ("1", SQUARE, 50.0, 4.0, 1, 0),
        ("x < 0 or x >= 0", SQUARE, 0.3, 4.0, 1, 0),
        ("x^2 + y^2 < 1", SQUARE, 0.1, PI, 1, 0),
        ("x^2 + y^2 < 1", [[-1.0, 1.0], [0.0, 1.0]], 0.2, PI / 2.0, 1, 0),
        ("x^2 + y^2 > 0.02^2", wide, 0.4, 36.0 - 0.0004 * PI, 1, 1),
        ("0.95 < hypot(x, y) < 1", SQUARE, 0.4, 0.0975 * PI, 1, 1),
        ("x^2 + (y - 0.49)^2 > 0.25", SQUARE, 0.2, 4.0 - PI / 4.0, 1, 1),
        ("(abs(x) - 0.5)^2 + y^2 < 0.16", SQUARE, 0.2, 0.32 * PI, 2, 0),
        ("abs(x) > 0.5 or abs(y) > 0.001", SQUARE, 0.2, 3.998, 1, 1),
        ("abs(x) > 0.001 or y > 0", SQUARE, 0.2, 3.998, 1, 0),
        ("y > 0.2 sin(5x)", SQUARE, 0.2, 2.0, 1, 0),
        ("hypot(max(abs(x) - 1, 0), y) < 1", [[-2.0, 2.0], [-1.0, 1.0]], 0.3, 4.0 + PI, 1, 0),
        (AEROFOIL, [[-1.0, 2.0], [-1.0, 1.0]], 0.2, 6.0 - 0.081706, 1, 1),
        ("x^2 + y^2 < 1e-12", [[-1e-6, 1e-6]; 2], 2e-7, 1e-12 * PI, 1, 0),
        ("x^2 + y^2 < 1e12", [[-1e6, 1e6]; 2], 2e5, 1e12 * PI, 1, 0),
        ("hypot(x - 1e6, y - 1e6) > 0.5", [[999_999.0, 1_000_001.0]; 2], 0.2, 4.0 - PI / 4.0, 1, 1),
        ("1", [[0.0, 1e4], [0.0, 1.0]], 30.0, 1e4, 1, 0),
    ] {
        let mesh = mesh(condition, domain, size);
        assert!((curved_area(&mesh) / area - 1.0).abs() < 1e-5, "{condition}: {}", curved_area(&mesh));
        assert_eq!(
            (mesh.loops.len() as i64, euler_characteristic(&mesh)),
            (pieces + holes, pieces - holes),
            "{condition}"
        );
        assert!(min_angle(&mesh) > 25.0, "{condition}: {}", min_angle(&mesh));
    }
}

#[test]
fn only_edges_on_the_rectangle_take_its_names() {
    assert_eq!(mesh("x^2 + y^2 < 1", SQUARE, 0.2).sides, ["shape"]);
    assert_eq!(mesh("abs(x) < 1 and abs(y) < 1", SQUARE, 0.2).sides, ["left", "right", "bottom", "top"]);
    let step = mesh("x < 0 or y < 0.5", SQUARE, 0.25);
    for edge in step.tagged_edges() {
        let [a, b] = ends(&step, &edge);
        let expected = match between(a, b, 0.5) {
            [-1.0, _] => "left",
            [1.0, _] => "right",
            [_, -1.0] => "bottom",
            [_, 1.0] => "top",
            _ => "shape",
        };
        assert_eq!((step.sides[usize::from(edge.side)].as_str(), edge.bulge), (expected, [0.0; 3]));
    }
    assert!(
        [[0.0, 0.5], [0.0, 1.0], [1.0, 0.5], [-1.0, -1.0]].iter().all(|&corner| has_vertex(&step, corner))
    );
}

#[test]
fn triangles_are_near_the_wanted_size_and_near_their_neighbours_in_memory() {
    for (condition, size) in [("1", "0.07"), ("x^2 + y^2 < 1", "0.05"), ("1", "0.02 + 0.1 hypot(x, y)")] {
        let (mesh, size) = (try_mesh(condition, SQUARE, size).unwrap(), formula(size));
        for [a, b, c] in corners(&mesh) {
            let [x, y] = centroid([a, b, c]);
            let (wanted, sides) = (size.value(x, y, 0.0), [distance(a, b), distance(b, c), distance(c, a)]);
            let inscribed = 4.0 * area([a, b, c]) / sides.iter().sum::<f64>();
            assert!(
                inscribed > 0.38 * wanted && sides.iter().all(|&side| side < 1.5 * wanted),
                "{condition}"
            );
        }
        let steps = corners(&mesh).zip(corners(&mesh).skip(1)).map(|(one, next)| distance(one[0], next[0]));
        assert!(steps.sum::<f64>() < 0.15 * mesh.triangles.len() as f64);
    }
}

#[test]
fn a_jump_in_the_size_is_graded() {
    assert!(min_angle(&try_mesh("1", SQUARE, "if(x < 0, 0.04, 1)").unwrap()) > 28.0);
}

#[test]
fn an_edge_across_from_a_corner_is_shortened_to_suit_the_gap() {
    let condition = "y + 0.3 < 0.2 sin(3.07 x) and (abs(x - 0.2) > 0.39837 or abs(y) > 0.63)";
    assert!(min_angle(&mesh(condition, SQUARE, 0.37624)) > 22.0);
}

#[test]
fn refusals_name_the_cause_and_the_input_at_fault() {
    for (condition, size, fault, expected) in [
        ("x > 2", "0.1", Fault::Shape, "is empty"),
        ("x^2 + y^2 > 1", "0.1", Fault::Shape, "narrows to a cusp at x = "),
        ("x^2 + (y - 0.5)^2 > 0.4999999^2", "0.1", Fault::Shape, "too thin to mesh"),
        ("y > sqrt(x)", "0.1", Fault::Shape, "not a number at x = -"),
        ("1", "0", Fault::Size, "must be positive"),
        ("1", "x", Fault::Size, "at x = -"),
        ("1", "sqrt(x)", Fault::Size, "not a number"),
        ("1", "hypot(x, y) / 5", Fault::Size, "nearly 0 at x = 0, y = 0"),
        ("1", "1e-5", Fault::Size, "about 9.2e10 triangles, and the limit is 20000"),
        ("1", "1e-5 (2 + x)", Fault::Size, "about 3.1e10 triangles"),
    ] {
        let error = try_mesh(condition, SQUARE, size).map(|mesh| mesh.triangles.len()).unwrap_err();
        assert!(error.fault == fault && error.message.contains(expected), "{condition}, {size}: {error:?}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn vertices_and_bulges_lie_on_an_ellipse(
        [x, y] in prop::array::uniform2(-0.3..0.3_f64),
        [a, b] in prop::array::uniform2(0.05..0.6_f64),
        size in 0.1..0.5_f64,
        is_hole: bool,
    ) {
        let level = format!("hypot((x - {x}) / {a}, (y - {y}) / {b})");
        let mesh = mesh(&format!("{level} {} 1", if is_hole { '>' } else { '<' }), SQUARE, size);
        let (level, truth) = (formula(&level), if is_hole { 4.0 - PI * a * b } else { PI * a * b });
        prop_assert!((curved_area(&mesh) - truth).abs() < 1e-4 * a * b);
        prop_assert!(min_angle(&mesh) > 22.0, "{}", min_angle(&mesh));
        let boundary = mesh.tagged_edges();
        let curved: Vec<_> = boundary.iter().filter(|edge| mesh.sides[usize::from(edge.side)] == "shape").collect();
        for edge in curved {
            let [from, to] = ends(&mesh, edge);
            for (fraction, height) in [0.0, 0.25, 0.5, 0.75].into_iter().zip([0.0].into_iter().chain(edge.bulge)) {
                let [x, y] = moved(between(from, to, fraction), outward(from, to), height);
                prop_assert!((level.value(x, y, 0.0) - 1.0).abs() < 1e-13);
            }
            // An arc turns by eight times its height over its length.
            prop_assert!(8.0 * edge.bulge[1].abs() / distance(from, to) < 1.25 * TURN);
        }
    }

    #[test]
    fn the_corners_of_a_triangle_are_vertices(
        first in 0.0..TAU,
        [second, third] in prop::array::uniform2(0.15..3.0_f64),
        size in 0.1..0.5_f64,
        is_hole: bool,
    ) {
        let tips = [first, first + second, first + second + third].map(|angle| [0.9 * angle.cos(), 0.9 * angle.sin()]);
        let sides = [0, 1, 2].map(|k| {
            let ([x, y], [across, up]) = (tips[k], outward(tips[k], tips[(k + 1) % 3]));
            format!("{across} * (x - {x}) + {up} * (y - {y}) < 0")
        });
        let mesh = mesh(&format!("{}({})", if is_hole { "not " } else { "" }, sides.join(" and ")), SQUARE, size);
        let truth = if is_hole { 4.0 - area(tips) } else { area(tips) };
        prop_assert!(tips.iter().all(|&tip| has_vertex(&mesh, tip)), "{sides:?}");
        prop_assert!((curved_area(&mesh) - truth).abs() < 1e-11);
        prop_assert!(mesh.boundary_edges.iter().all(|edge| edge.bulge == [0.0; 3]));
        prop_assert_eq!(euler_characteristic(&mesh), i64::from(!is_hole));
    }

    #[test]
    fn a_union_of_discs_and_its_complement_fill_the_square(
        discs in prop::collection::vec((-1.0..1.0_f64, -1.0..1.0_f64, 0.05..0.6_f64), 1..5),
        size in 0.1..0.5_f64,
    ) {
        let discs: Vec<_> = discs.iter().map(|(x, y, radius)| format!("hypot(x - {x}, y - {y}) < {radius}")).collect();
        let union = discs.join(" or ");
        let [inside, outside] = [union.clone(), format!("not ({union})")].map(|condition| mesh(&condition, SQUARE, size));
        prop_assert!((curved_area(&inside) + curved_area(&outside) - 4.0).abs() < 1e-5, "{union}");
    }

    #[test]
    fn any_condition_gives_a_refusal_or_a_mesh(text in well_formed(), level in -1.0..1.0_f64) {
        let scope = Scope::constants().variable("x", Variable::X).variable("y", Variable::Y).constant("t", 0.3);
        let Ok(condition) = Formula::parse(&format!("({text}) + x y > {level}"), &scope) else { return Ok(()) };
        let size = &Formula::number(0.3);
        match from_shape(&Shape { domain: SQUARE, condition: &condition, size, max_turn: TURN, max_triangles: 5000 }) {
            Ok(mesh) => check(&mesh),
            Err(error) => prop_assert!(!error.message.contains("overlap") && !error.message.contains("degenerate"), "{text}"),
        }
    }
}
