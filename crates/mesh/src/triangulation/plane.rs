//! Points and vectors in the plane. Everything here rounds alike on every platform.

use eldg_formula::text::describe;

use super::topology::Point;

#[inline]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

#[inline]
pub fn distance_squared(a: Point, b: Point) -> f64 {
    dot(minus(a, b), minus(a, b))
}

pub fn distance(a: Point, b: Point) -> f64 {
    distance_squared(a, b).sqrt()
}

#[inline]
pub fn moved(point: Point, direction: Point, length: f64) -> Point {
    [point[0] + length * direction[0], point[1] + length * direction[1]]
}

/// The point a `fraction` of the way from `a` to `b`.
#[inline]
pub fn between(a: Point, b: Point, fraction: f64) -> Point {
    moved(a, minus(b, a), fraction)
}

/// The unit normal to the right of the way from `a` to `b`, which on a boundary points out of the domain.
pub fn outward(a: Point, b: Point) -> Point {
    let length = distance(a, b);
    [(b[1] - a[1]) / length, (a[0] - b[0]) / length]
}

/// The angle by which a path through three points turns to the left.
pub fn turn_at([a, b, c]: [Point; 3]) -> f64 {
    let (before, after) = (minus(b, a), minus(c, b));
    libm::atan2(cross(before, after), dot(before, after))
}

/// How far along a segment its nearest point is, from 0 to 1.
pub fn fraction_along(point: Point, [start, end]: [Point; 2]) -> f64 {
    (dot(minus(point, start), minus(end, start)) / distance_squared(start, end)).clamp(0.0, 1.0)
}

pub fn distance_to_segment(point: Point, [a, b]: [Point; 2]) -> f64 {
    distance(point, between(a, b, fraction_along(point, [a, b])))
}

/// Positive for an anticlockwise triangle.
pub fn area([a, b, c]: [Point; 3]) -> f64 {
    0.5 * cross(minus(b, a), minus(c, a))
}

pub fn centroid([a, b, c]: [Point; 3]) -> Point {
    between(between(a, b, 0.5), c, 1.0 / 3.0)
}

/// The mean ratio: 1 for an equilateral triangle, 0 for a flat one, and negative for a clockwise one.
pub fn quality([a, b, c]: [Point; 3]) -> f64 {
    let squares = distance_squared(a, b) + distance_squared(b, c) + distance_squared(c, a);
    48.0_f64.sqrt() * area([a, b, c]) / squares
}

/// The lower left and the upper right corner of the points' bounding box.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

/// A point as text, for a message.
pub fn place(point: Point) -> String {
    describe(&['x', 'y'], &point)
}
