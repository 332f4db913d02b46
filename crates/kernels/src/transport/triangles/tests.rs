use eldg_formula::testing::seeded;
use eldg_formula::{Formula, Scope, Variable};
use eldg_mesh::element::triangle::{collapsed_rule, depths};
use eldg_mesh::triangulation::plane::area;
use eldg_mesh::triangulation::{Shape, from_shape};
use eldg_mesh::{Buckets, Frame, Triangles};
use proptest::prelude::*;

use super::clip::{Clipper, WHOLE, moments};
use super::overlaps;

fn point(reach: f64) -> impl Strategy<Value = [f64; 2]> {
    // Whole and half numbers put corners on edges and on each other.
    let coordinate = || prop_oneof![-reach..reach, (-2..=2).prop_map(|half| f64::from(half) / 2.0)];
    [coordinate(), coordinate()]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_polygon_has_the_moments_that_quadrature_gives(corners in [point(2.0), point(2.0), point(2.0)]) {
        let (frame, found) = (Frame::new(corners), moments::<7>(&corners));
        for (a, b) in (0..7).flat_map(|a| (0..7 - a).map(move |b| (a, b))) {
            let term = |[xi, eta, weight]: [f64; 3]| {
                let [x, y] = frame.point([xi, eta]);
                weight * frame.area() * x.powi(a as i32) * y.powi(b as i32)
            };
            let expected: f64 = collapsed_rule(4).into_iter().map(term).sum();
            prop_assert!((found[a][b] - expected).abs() < 1e-12, "{a}, {b}: {} for {expected}", found[a][b]);
        }
    }

    /// The two triangles of a quadrilateral add up to it with their signs, even if it crosses itself.
    #[test]
    fn clipping_stays_inside_and_adds_up([a, b, c, d] in [point(2.0), point(2.0), point(2.0), point(2.0)]) {
        let mut clipper = Clipper::default();
        prop_assert!(clipper.clip([a, b, c, d]).iter().flat_map(|&corner| depths(corner)).all(|depth| depth > -1e-14));
        let whole = moments::<7>(clipper.clip([a, b, c, d]));
        let [one, other] = [[a, b, c], [a, c, d]].map(|half| moments::<7>(clipper.clip(half)));
        for (p, q) in (0..7).flat_map(|p| (0..7 - p).map(move |q| (p, q))) {
            prop_assert!((whole[p][q] - one[p][q] - other[p][q]).abs() < 1e-14);
            prop_assert!(one[p][q].abs() <= WHOLE[p][q] + 1e-14);
        }
    }
}

/// An L-shaped part of a square, with triangles of this size.
fn bent_mesh(size: &str) -> Triangles {
    let scope = Scope::constants().variable("x", Variable::X).variable("y", Variable::Y);
    let [condition, size] = &["x<1 and (y>0 or x<0)", size].map(|text| Formula::parse(text, &scope).unwrap());
    let shape = Shape { domain: [[-2.0, 2.0]; 2], condition, size, max_turn: 0.8, max_triangles: 10_000 };
    Triangles::new(from_shape(&shape).unwrap().into(), &[])
}

#[test]
fn buckets_find_the_cell_of_any_point_in_a_graded_mesh() {
    let triangles = &bent_mesh("0.002 + 0.3 hypot(x + 0.5, y - 0.5)");
    let buckets = Buckets::new(triangles);
    proptest!(seeded(400), |(offset in point(2.5), scale in prop_oneof![Just(1.0), Just(0.01)])| {
        let [x, y] = [-0.5 + scale * offset[0], 0.5 + scale * offset[1]];
        let mut found = [(None, [0.0; 2]); Buckets::BATCH];
        buckets.locate(triangles, &[x], &[y], &mut found);
        if x >= -2.0 && y.abs() <= 2.0 && x <= 1.0 && (y >= 0.0 || x <= 0.0) {
            let place = triangles.frames[found[0].0.unwrap() as usize].place([x, y]);
            prop_assert!(place == found[0].1 && depths(place).iter().all(|&depth| depth > -1e-9));
        } else if x > 1.2 {
            prop_assert!(found[0].0.is_none());
        }
    });
}

#[test]
fn the_overlaps_of_a_triangle_make_up_its_part_in_the_mesh() {
    let triangles = &bent_mesh("4/9");
    proptest!(seeded(400), |(corners in [point(3.0), point(3.0), point(3.0)])| {
        prop_assume!(area(corners) > 0.01);
        let frame = Frame::new(corners);
        let in_box = |[left, right]: [f64; 2], [bottom, top]: [f64; 2]| {
            let rectangle = [[left, bottom], [right, bottom], [right, top], [left, top]];
            2.0 * moments::<1>(Clipper::default().clip(rectangle.map(|corner| frame.place(corner))))[0][0]
        };
        let expected = in_box([-2.0, 0.0], [-2.0, 2.0]) + in_box([0.0, 1.0], [0.0, 2.0]);
        let found: f64 = overlaps(triangles, corners).iter().map(|overlap| overlap.1).sum();
        prop_assert!((found - expected).abs() < 1e-8, "{found} for {expected}");
    });
}
