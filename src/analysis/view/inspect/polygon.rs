//! Plane geometry for drawing an upstream cell. The solver clips no polygons on a rectangle.

use eldg_mesh::Grid;
use eldg_mesh::triangulation::Point;
use eldg_mesh::triangulation::plane::between;

pub(super) const CORNERS: [[usize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

/// Converts grid units to physical coordinates.
pub(super) fn place(mesh: &Grid, [x, y]: Point) -> Point {
    [mesh.x.position(x), mesh.y.position(y)]
}

pub(super) fn unit_square([x, y]: Point) -> [Point; 4] {
    CORNERS.map(|[right, up]| [x + right as f64, y + up as f64])
}

/// The lower left corner of each grid cell that a quadrilateral overlaps, with the fraction of its area in that cell.
pub(super) fn overlaps(quadrilateral: &[Point; 4]) -> Vec<(Point, f64)> {
    let [columns, rows] = [0, 1].map(|c| {
        let cells = quadrilateral.map(|corner| corner[c].floor() as i64);
        cells.into_iter().fold(i64::MAX, i64::min)..=cells.into_iter().fold(i64::MIN, i64::max)
    });
    let corners = rows.flat_map(|j| columns.clone().map(move |i| [i as f64, j as f64]));
    let fraction = |corner: Point| {
        let bounds = [0, 1].into_iter().flat_map(|c| [(c, corner[c], 1.0), (c, corner[c] + 1.0, -1.0)]);
        area(&bounds.fold(quadrilateral.to_vec(), |polygon, (c, line, sign)| clip(&polygon, c, line, sign)))
            / area(quadrilateral)
    };
    corners.map(|corner| (corner, fraction(corner))).filter(|(_, fraction)| *fraction > 1e-9).collect()
}

/// The part of a polygon where `sign · (coordinate c − line)` is not negative.
fn clip(polygon: &[Point], c: usize, line: f64, sign: f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [start, end] = [from, to].map(|point| sign * (point[c] - line));
        kept.extend((start >= 0.0).then_some(from));
        kept.extend((start * end < 0.0).then(|| between(from, to, start / (start - end))));
    }
    kept
}

pub(super) fn area(polygon: &[Point]) -> f64 {
    let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
    sides.map(|(from, to)| (from[0] + to[0]) * (to[1] - from[1]) / 2.0).sum()
}
