//! The affine map from the reference triangle to a triangle in the plane.

use crate::triangulation::Point;
use crate::triangulation::plane::{cross, dot, minus};

#[derive(Debug, Clone, Copy)]
pub struct Frame {
    origin: Point,
    /// From corner 0 to corners 1 and 2.
    pub spans: [Point; 2],
    /// The gradients of ξ and of η.
    pub gradients: [Point; 2],
}

impl Frame {
    #[inline(always)]
    pub fn new([origin, second, third]: [Point; 3]) -> Self {
        let [one, other] = [minus(second, origin), minus(third, origin)];
        let scale = cross(one, other).recip();
        let gradients = [[scale * other[1], -scale * other[0]], [-scale * one[1], scale * one[0]]];
        Self { origin, spans: [one, other], gradients }
    }

    /// Negative for a clockwise triangle.
    #[inline(always)]
    pub fn area(&self) -> f64 {
        cross(self.spans[0], self.spans[1]) / 2.0
    }

    /// The point at the place `[ξ, η]`.
    #[inline(always)]
    pub fn point(&self, [xi, eta]: [f64; 2]) -> Point {
        let Self { origin, spans: [one, other], .. } = self;
        [origin[0] + xi * one[0] + eta * other[0], origin[1] + xi * one[1] + eta * other[1]]
    }

    /// The place `[ξ, η]` of a point.
    #[inline(always)]
    pub fn place(&self, point: Point) -> [f64; 2] {
        let offset = minus(point, self.origin);
        [dot(self.gradients[0], offset), dot(self.gradients[1], offset)]
    }

    /// The gradient in x and y of a function with these derivatives by ξ and by η.
    #[inline(always)]
    pub fn gradient(&self, [by_xi, by_eta]: [f64; 2]) -> Point {
        let [of_xi, of_eta] = self.gradients;
        [by_xi * of_xi[0] + by_eta * of_eta[0], by_xi * of_xi[1] + by_eta * of_eta[1]]
    }

    pub fn perimeter(&self) -> f64 {
        let [one, other] = self.spans;
        [one, other, minus(one, other)].iter().map(|&side| dot(side, side).sqrt()).sum()
    }

    /// The diameter of the inscribed circle.
    pub fn diameter(&self) -> f64 {
        4.0 * self.area() / self.perimeter()
    }
}
