//! The size field: the user's target edge length, or less near a bend, a short side, a narrow gap or a jump in size.

use eldg_formula::Program;
use eldg_formula::text::readable;

use super::outline::Curve;
use super::region::Region;
use super::request::{MeshError, Shape};
use super::sources::{GRADING, Source, Sources};
use crate::triangulation::plane::{area, bounds, moved, turn_at};
use crate::triangulation::topology::Point;

/// The area of an equilateral triangle of side 1.
const UNIT_AREA: f64 = 0.433_012_701_892_219_3;
/// The rectangle's longer side is less than this, in the mesher's units.
const MAX_SIZE: f64 = 2.0;

enum Target {
    Everywhere(f64),
    Varying(Program),
}

pub(super) struct Sizing<'a> {
    region: &'a Region<'a>,
    target: Target,
    sources: Sources,
}

impl<'a> Sizing<'a> {
    /// Refuses a size that would give too many triangles.
    pub(super) fn new(shape: &Shape, region: &'a Region, curves: &[Curve]) -> Result<Self, MeshError> {
        let target = if shape.size.is_constant() {
            Target::Everywhere(checked(region, shape.size.value(0.0, 0.0, 0.0), None)?)
        } else {
            Target::Varying(Program::compile(std::slice::from_ref(shape.size)))
        };
        let mut sizing = Self { region, target, sources: Sources::default() };
        let (count, mut sources) = match sizing.target {
            Target::Everywhere(size) => (enclosed_area(curves) / (UNIT_AREA * size * size), Vec::new()),
            Target::Varying(_) => sizing.sample_sizes(curves, shape.max_triangles)?,
        };
        if count > shape.max_triangles as f64 {
            return Err(MeshError::too_many(Some(count), shape.max_triangles));
        }
        let turn = if shape.max_turn < 1.0 { shape.max_turn.max(0.02) } else { 1.0 };
        for curve in curves {
            sources.extend(curve.ends().map(|point| Source { point, size: curve.length() }));
            sources.extend(bends(curve, turn));
        }
        sizing.limit_by(sources);
        Ok(sizing)
    }

    pub(super) fn limit_by(&mut self, mut sources: Vec<Source>) {
        if let Target::Everywhere(size) = self.target {
            sources.retain(|source| source.size < size);
        }
        self.sources.add(sources);
    }

    pub(super) fn at(&self, point: Point) -> Result<f64, MeshError> {
        Ok(self.sources.limit(point, self.target_at(point)?))
    }

    pub(super) fn target_at(&self, point: Point) -> Result<f64, MeshError> {
        match &self.target {
            Target::Everywhere(size) => Ok(*size),
            Target::Varying(program) => {
                let ([x, y], mut size) = (self.region.in_user_units(point), [0.0]);
                program.evaluate(0.0, &[x], &[y], &mut [&mut size]);
                checked(self.region, size[0], Some(point))
            }
        }
    }

    /// Samples a varying size on squares that shrink to match it. Returns the predicted number of triangles, and
    /// sources where the size grows faster than [`GRADING`].
    fn sample_sizes(&self, curves: &[Curve], max_triangles: usize) -> Result<(f64, Vec<Source>), MeshError> {
        /// A dip in the size that is narrower than this grid's spacing may be missed.
        const FIRST_GRID: u32 = 48;
        const DIAGONALS: [Point; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        let [low, high] = bounds(curves.iter().flat_map(|curve| curve.points.iter().copied()));
        let mut width = (high[0] - low[0]).max(high[1] - low[1]) / f64::from(FIRST_GRID);
        let grid = (0..FIRST_GRID * FIRST_GRID)
            .map(|n| [n % FIRST_GRID, n / FIRST_GRID].map(|n| f64::from(n) + 0.5));
        let mut centres: Vec<Point> = grid.map(|offset| moved(low, offset, width)).collect();
        let (mut count, mut sources) = (0.0, Vec::new());
        while !centres.is_empty() {
            let (mut finer, mut estimated) = (Vec::new(), 0.0);
            let inside =
                centres.iter().zip(self.region.contains(&centres)).filter(|(_, is_inside)| *is_inside);
            for (&point, _) in inside {
                let size = self.target_at(point)?;
                let triangles = width * width / (UNIT_AREA * size * size);
                if width > 2.0 * size {
                    finer.extend(DIAGONALS.map(|diagonal| moved(point, diagonal, width / 4.0)));
                    estimated += triangles;
                    continue;
                }
                count += triangles;
                // Outside the shape the size need not be valid.
                let nearby = DIAGONALS.map(|diagonal| self.target_at(moved(point, diagonal, width)));
                if nearby.into_iter().flatten().any(|other| other > size + 2.0 * GRADING * width) {
                    sources.push(Source { point, size });
                }
            }
            // One sample in a narrow dip overstates the count, so it is trusted only when many squares agree.
            let is_far_too_many = estimated > 2.0 * max_triangles as f64 && finer.len() > 4000;
            if is_far_too_many || count + finer.len() as f64 > max_triangles as f64 {
                return Ok((count + estimated, Vec::new()));
            } else if width < self.region.finest && !finer.is_empty() {
                return Err(vanishing_size(self.region, finer[0]));
            }
            (centres, width) = (finer, width / 2.0);
        }
        Ok((count, sources))
    }
}

/// Checks a size in the user's units, and converts it to the mesher's.
fn checked(region: &Region, size: f64, point: Option<Point>) -> Result<f64, MeshError> {
    let place = || point.map_or(String::new(), |point| format!(" at {}", region.place(point)));
    if size.is_nan() {
        Err(MeshError::of_size(format!("the size of the triangles is not a number{}", place())))
    } else if size <= 0.0 || size.is_infinite() {
        let (size, place) = (readable(size, 4), place());
        Err(MeshError::of_size(format!(
            "the size of the triangles must be positive and finite, but is {size}{place}"
        )))
    } else if let Some(point) = point.filter(|_| size < region.finest * region.unit) {
        Err(vanishing_size(region, point))
    } else {
        Ok((size / region.unit).min(MAX_SIZE))
    }
}

fn vanishing_size(region: &Region, point: Point) -> MeshError {
    let place = region.place(point);
    MeshError::of_size(format!(
        "the size falls to nearly 0 at {place}; give it a lower bound, as max(0.01, …)"
    ))
}

fn enclosed_area(curves: &[Curve]) -> f64 {
    let edges = curves.iter().flat_map(|curve| curve.points.windows(2));
    edges.map(|edge| area([curves[0].points[0], edge[0], edge[1]])).sum()
}

/// Each stretch along which a curve turns by `turn` limits the size to its own length.
fn bends(curve: &Curve, turn: f64) -> Vec<Source> {
    /// How many stretches contain each point, so that a bend is found wherever it starts.
    const OVERLAP: usize = 4;
    // The tangent takes the direction of each edge at the edge's middle, and turns evenly in between.
    let middle = |edge: usize| 0.5 * (curve.lengths[edge] + curve.lengths[edge + 1]);
    let (mut marks, mut turned, step) = (vec![0.0], 0.0, turn / OVERLAP as f64);
    for (edge, path) in curve.points.windows(3).enumerate() {
        let angle = turn_at([path[0], path[1], path[2]]).abs();
        turned += angle;
        while turned > marks.len() as f64 * step {
            let overshoot = (turned - marks.len() as f64 * step) / angle;
            marks.push(middle(edge + 1) - overshoot * (middle(edge + 1) - middle(edge)));
        }
    }
    let source = |stretch: &[f64]| Source {
        point: curve.at(stretch[OVERLAP / 2]).origin,
        size: stretch[OVERLAP] - stretch[0],
    };
    marks.windows(OVERLAP + 1).map(source).collect()
}
