//! The upstream mesh: the feet of the vertices, whether their cells tangle, and their relative CFL number.

use eldg_mesh::lanes::*;
use eldg_mesh::{Field, Grid, Table, parallel};

use super::quadrilateral::{Bilinear, cross};
use super::regular::RegularRow;
use super::speeds::MovingMesh;
use crate::transport::step::MAX_DISPLACEMENT;
use crate::transport::trace::{Starts, Tracer};
use crate::transport::{Form, MAX_SIDE_LENGTH, Method, Path, Points, SURVEY_TIMES, Step, Survey, Tangled};

#[derive(Clone)]
pub struct Upstream {
    pub(crate) method: Method,
    degree: usize,
    /// The paths of each row of vertices, in grid units.
    pub(crate) vertices: Table,
    height: usize,
    bands: Vec<Band>,
}

#[derive(Clone)]
struct Band {
    tracer: Tracer,
    min_area: f64,
    cfls: [f64; 3],
}

impl Upstream {
    pub(crate) fn new(mesh: &Grid, degree: usize, method: Method) -> Self {
        let rows = mesh.y.cells + 1;
        let height = parallel::band_height(rows, mesh.x.cells);
        let band = |_| Band { tracer: Tracer::new(mesh, degree, method), min_area: 1.0, cfls: [0.0; 3] };
        let bands = (0..rows.div_ceil(height)).map(band).collect();
        let vertices = Table::new(rows, method.path().lines(), mesh.x.cells + 1);
        Self { method, degree, vertices, height, bands }
    }

    pub(crate) fn trace(&mut self, mesh: &Grid, step: &Step) -> Result<(), Tangled> {
        if self.method == Method::Rkdg {
            return Ok(());
        }
        let min_area = self.find_feet(mesh, step, false);
        self.method.check(min_area)
    }

    pub(crate) fn survey(&mut self, mesh: &Grid, step: &Step) -> Survey {
        let min_area = self.find_feet(mesh, step, true);
        let cfls = [0, 1, 2].map(|time| self.bands.iter().map(|band| band.cfls[time]).fold(0.0, f64::max));
        self.method.survey(self.degree, cfls, min_area)
    }

    /// If the step is sheared (see `shear`): E, and the multiple of the velocity that the vertices move with.
    pub(super) fn shearing<'a>(&self, step: &Step<'a>) -> Option<(&'a Field, f64)> {
        let Form::PhaseSpace(electric) = step.velocity.form() else { return None };
        Some((electric, self.straight_follow(step)?))
    }

    /// The multiple of the step's own velocity at tⁿ⁺¹ that the vertices move with, if they do.
    fn straight_follow(&self, step: &Step) -> Option<f64> {
        match self.method {
            Method::Rkdg => Some(0.0),
            Method::Eldg { path, follow } => {
                (path == Path::Tangent && step.mesh_velocity.is_none()).then_some(follow)
            }
            Method::Sldg { .. } => None,
        }
    }

    /// Gives the smallest det J.
    fn find_feet(&mut self, mesh: &Grid, step: &Step, with_cfls: bool) -> f64 {
        let shearing = self.shearing(step);
        match shearing {
            Some((_, follow)) => self.shift_rows(mesh, step, follow),
            None => self.trace_rows(mesh, step),
        }
        self.measure(mesh, step, with_cfls, shearing.is_some())
    }

    /// Every row has the first one's shifts in y, and one shift in x.
    fn shift_rows(&mut self, mesh: &Grid, step: &Step, follow: f64) {
        let columns = mesh.x.cells;
        let mut first = self.vertices.row_mut(0);
        let starts = Starts { x: &mesh.edges()[..columns], shift: 0.0, y: 0.0, on_grid: true };
        self.bands[0].tracer.displace(step, &starts, first.pair(0));
        first.fill_margins(columns, true);
        let row_size = self.vertices.values().len() / (mesh.y.cells + 1);
        for j in 1..=mesh.y.cells {
            self.vertices.values_mut().copy_within(..row_size, j * row_size);
            let shift = -follow * step.size / mesh.x.spacing() * mesh.y.position(j as f64);
            self.vertices.row_mut(j).line(0).fill(shift);
        }
    }

    fn trace_rows(&mut self, mesh: &Grid, step: &Step) {
        let (columns, degree, follow) = (mesh.x.distinct_lines(), self.degree, self.straight_follow(step));
        let lines = self.method.path().lines();
        let rows = self.vertices.bands(mesh.y.cells + 1, self.height);
        parallel::for_each(self.bands.iter_mut().zip(rows), |(band, rows)| {
            for (j, mut row) in rows {
                // A periodic image repeats its original to the last bit, so the upstream cells tile the domain.
                let y = (j % mesh.y.distinct_lines()) as f64;
                let starts = Starts { x: &mesh.edges()[..columns], shift: 0.0, y, on_grid: true };
                if let (Form::Plane(fields), Some(follow)) = (step.velocity.form(), follow) {
                    let scale = [mesh.x, mesh.y].map(|axis| -follow * step.size / axis.spacing());
                    let regular = RegularRow { fields, scale, cells: columns, j };
                    with_degree!(degree, |N| with_lanes!(|simd| regular.at_vertices::<_, N>(simd, &mut row)));
                } else {
                    band.tracer.follow(step, &starts, &mut row);
                }
                if mesh.x.is_periodic() {
                    row.fill_margins(columns, true);
                } else {
                    for line in 0..lines {
                        let line = row.line(line);
                        let last = line[columns - 1];
                        line[columns..].fill(last);
                    }
                }
            }
        });
    }

    /// Gives the smallest det J, and leaves the relative CFL numbers in the bands.
    fn measure(&mut self, mesh: &Grid, step: &Step, with_cfls: bool, is_sheared: bool) -> f64 {
        let (vertices, height) = (&self.vertices, self.height);
        let path = self.method.path();
        let straight = self.method.has_stages() && path != Path::Curved;
        parallel::for_each(self.bands.iter_mut().enumerate(), |(index, band)| {
            (band.min_area, band.cfls) = (f64::INFINITY, [0.0; 3]);
            for j in index * height..mesh.y.cells.min((index + 1) * height) {
                // Sheared rows have one shape, and the outermost reach furthest.
                if !is_sheared || j == 0 || j + 1 == mesh.y.cells {
                    for &time in path.extremes() {
                        let (line, cells) = (path.snapshot(time).offset, mesh.x.cells);
                        let area = with_lanes!(|simd| min_area(simd, vertices, line, j, cells, straight));
                        band.min_area = band.min_area.min(area);
                    }
                }
                for (cfl, time) in band.cfls.iter_mut().zip(SURVEY_TIMES).filter(|_| with_cfls) {
                    let moving =
                        MovingMesh { mesh, vertices, snapshot: path.snapshot(time), step, passed: time };
                    let points = &mut band.tracer.points;
                    *cfl = cfl.max(with_lanes!(|simd| max_relative_cfl(simd, &moving, j, points)));
                }
            }
        });
        self.bands.iter().map(|band| band.min_area).fold(f64::INFINITY, f64::min)
    }
}

/// det J is affine in (ξ, η), so it is least at a corner. Along a straight line it is 1 + r · trace + r² · curvature.
#[inline(always)]
fn min_area<S: Simd>(simd: S, vertices: &Table, line: usize, j: usize, cells: usize, straight: bool) -> f64 {
    let mut min = splat(simd, f64::INFINITY);
    for i in (0..cells).step_by(width(simd)) {
        let d = Bilinear::between(simd, vertices, line, [i, j]);
        let mut usable = (d.centre[0].abs() + d.centre[1].abs()).simd_lt(MAX_DISPLACEMENT);
        let mut area = min;
        for (xi, eta) in [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)] {
            let (by_xi, by_eta) = (d.xi_slope(eta), d.eta_slope(xi));
            usable &= (by_xi[0].abs() + by_xi[1].abs()).simd_lt(MAX_SIDE_LENGTH);
            usable &= (by_eta[0].abs() + by_eta[1].abs()).simd_lt(MAX_SIDE_LENGTH);
            let (trace, curvature) = (by_xi[0] + by_eta[1], cross::<S>(by_xi, by_eta));
            area = smaller(area, trace + curvature + 1.0);
            let dips = trace.simd_lt(0.0) & (-trace).simd_lt(curvature * 2.0);
            if straight && dips.any_true() {
                area = dips.select(smaller(area, trace * trace / (curvature * -4.0) + 1.0), area);
            }
        }
        let area = usable.select(area, splat(simd, 0.0));
        min = counting(simd, i).simd_lt(cells as f64).select(smaller(min, area), min);
    }
    min.reduce_min()
}

/// The largest relative CFL number at the centre of a cell in row `j`.
#[inline(always)]
fn max_relative_cfl<S: Simd>(simd: S, moving: &MovingMesh, j: usize, points: &mut Points) -> f64 {
    let &MovingMesh { mesh, vertices, snapshot, .. } = moving;
    let cells = mesh.x.cells;
    for (index, i) in (0..cells).step_by(width(simd)).enumerate() {
        let centre = Bilinear::cell(simd, vertices, snapshot, [i, j]).centre;
        store(simd, &mut points.x, index, centre[0] + counting(simd, i) + 0.5);
        store(simd, &mut points.y, index, centre[1] + (j as f64 + 0.5));
    }
    let scale = moving.evaluate(points, cells);
    let mut largest = zero(simd);
    for (index, i) in (0..cells).step_by(width(simd)).enumerate() {
        let d = Bilinear::between(simd, vertices, snapshot.drift, [i, j]);
        let cell = Bilinear::cell(simd, vertices, snapshot, [i, j]);
        let relative = [
            load(simd, &points.a, index).mul_add(scale[0], d.centre[0]),
            load(simd, &points.b, index).mul_add(scale[1], d.centre[1]),
        ];
        let crossed = cross::<S>(relative, cell.by_eta).abs() + cross::<S>(cell.by_xi, relative).abs();
        let cfl = crossed / cell.determinant()[0].abs();
        largest = counting(simd, i).simd_lt(cells as f64).select(larger(largest, cfl), largest);
    }
    largest.reduce_max()
}
