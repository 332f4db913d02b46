//! How long edges should be: the user's size, or less near a bend, a short side, a narrow gap or a sudden change.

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
/// No edge needs to be longer, as the rectangle is not.
const LARGEST: f64 = 2.0;

enum Wanted {
    Everywhere(f64),
    Varying(Program),
}

pub(super) struct Sizing<'a> {
    region: &'a Region<'a>,
    wanted: Wanted,
    sources: Sources,
}

impl<'a> Sizing<'a> {
    /// Refuses a size that would give too many triangles.
    pub(super) fn new(shape: &Shape, region: &'a Region, curves: &[Curve]) -> Result<Self, MeshError> {
        let wanted = if shape.size.is_constant() {
            Wanted::Everywhere(checked(region, shape.size.value(0.0, 0.0, 0.0), None)?)
        } else {
            Wanted::Varying(Program::compile(std::slice::from_ref(shape.size)))
        };
        let mut sizing = Self { region, wanted, sources: Sources::default() };
        let (count, mut sources) = match sizing.wanted {
            Wanted::Everywhere(size) => (enclosed_area(curves) / (UNIT_AREA * size * size), Vec::new()),
            Wanted::Varying(_) => sizing.survey(curves, shape.max_triangles)?,
        };
        if count > shape.max_triangles as f64 {
            return Err(MeshError::too_many(
                Some(count).filter(|count| count.is_finite()),
                shape.max_triangles,
            ));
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
        if let Wanted::Everywhere(size) = self.wanted {
            sources.retain(|source| source.size < size);
        }
        self.sources.add(sources);
    }

    pub(super) fn at(&self, point: Point) -> Result<f64, MeshError> {
        Ok(self.sources.limit(point, self.wanted_at(point)?))
    }

    pub(super) fn wanted_at(&self, point: Point) -> Result<f64, MeshError> {
        match &self.wanted {
            Wanted::Everywhere(size) => Ok(*size),
            Wanted::Varying(program) => {
                let ([x, y], mut size) = (self.region.in_user_units(point), [0.0]);
                program.evaluate(0.0, &[x], &[y], &mut [&mut size]);
                checked(self.region, size[0], Some(point))
            }
        }
    }

    /// Samples a varying size on squares that shrink to match it. Gives the number of triangles, and sources where the
    /// size grows too fast for triangles to follow.
    fn survey(&self, curves: &[Curve], max_triangles: usize) -> Result<(f64, Vec<Source>), MeshError> {
        const FIRST_GRID: u32 = 48;
        const DIAGONALS: [Point; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        let [low, high] = bounds(curves.iter().flat_map(|curve| curve.points.iter().copied()));
        let mut width = (high[0] - low[0]).max(high[1] - low[1]) / f64::from(FIRST_GRID);
        let grid = (0..FIRST_GRID * FIRST_GRID)
            .map(|n| [n % FIRST_GRID, n / FIRST_GRID].map(|n| f64::from(n) + 0.5));
        let mut centres: Vec<Point> = grid.map(|offset| moved(low, offset, width)).collect();
        let (mut count, mut sources) = (0.0, Vec::new());
        while !centres.is_empty() {
            let (mut finer, mut unsettled) = (Vec::new(), 0.0);
            let inside =
                centres.iter().zip(self.region.contains(&centres)).filter(|(_, is_inside)| *is_inside);
            for (&point, _) in inside {
                let size = self.wanted_at(point)?;
                let triangles = width * width / (UNIT_AREA * size * size);
                if width > 2.0 * size {
                    finer.extend(DIAGONALS.map(|diagonal| moved(point, diagonal, width / 4.0)));
                    unsettled += triangles;
                    continue;
                }
                count += triangles;
                // Outside the shape the size need not be valid.
                let nearby = DIAGONALS.map(|diagonal| self.wanted_at(moved(point, diagonal, width)));
                if nearby.into_iter().flatten().any(|other| other > size + 2.0 * GRADING * width) {
                    sources.push(Source { point, size });
                }
            }
            // One sample in a narrow dip overstates the count, so it is trusted only when many squares agree.
            let is_hopeless = unsettled > 2.0 * max_triangles as f64 && finer.len() > 4000;
            if is_hopeless || count + finer.len() as f64 > max_triangles as f64 {
                return Ok((count + unsettled, Vec::new()));
            } else if width < self.region.finest && !finer.is_empty() {
                return Err(MeshError::of_size(format!(
                    "the size falls to nearly 0 at {}; add a least size to it",
                    self.region.place(finer[0])
                )));
            }
            (centres, width) = (finer, width / 2.0);
        }
        Ok((count, sources))
    }
}

/// A size of the user's, in the mesher's units.
fn checked(region: &Region, size: f64, point: Option<Point>) -> Result<f64, MeshError> {
    let place = || point.map_or(String::new(), |point| format!(" at {}", region.place(point)));
    if size.is_nan() {
        Err(MeshError::of_size(format!("the size of the triangles is not a number{}", place())))
    } else if size <= 0.0 || size.is_infinite() {
        let (size, place) = (readable(size, 4), place());
        Err(MeshError::of_size(format!(
            "the size of the triangles must be positive and finite, but is {size}{place}"
        )))
    } else if point.is_some() && size < region.finest * region.unit {
        Err(MeshError::of_size(format!("the size falls to nearly 0{}; add a least size to it", place())))
    } else {
        Ok((size / region.unit).min(LARGEST))
    }
}

fn enclosed_area(curves: &[Curve]) -> f64 {
    let edges = curves.iter().flat_map(|curve| curve.points.windows(2));
    edges.map(|edge| area([curves[0].points[0], edge[0], edge[1]])).sum()
}

/// Each stretch along which a curve turns by `turn` limits the size to its own length.
fn bends(curve: &Curve, turn: f64) -> Vec<Source> {
    /// How many stretches overlap each place.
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
