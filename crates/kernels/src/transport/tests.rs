//! One linear step against what is known of it exactly.

use std::f64::consts::TAU;

use eldg_mesh::{Axis, Boundary, Field, Grid, Quadrature};

use super::runge_kutta::stages;
use super::{Advected, Batch, FieldVelocity, Method, Path, Step, Sweeps, Tangled, Transport, Velocity};

const ST1: Method = Method::Eldg { path: Path::Tangent, follow: 1.0 };
const CURVED: Method = Method::Eldg { path: Path::Curved, follow: 1.0 };
const MOVING: [Method; 5] = [
    ST1,
    Method::Eldg { path: Path::Chord, follow: 1.0 },
    CURVED,
    Method::Sldg { curved: false },
    Method::Sldg { curved: true },
];

/// Square cells of side 1, so that grid units are the problem's own.
fn mesh(cells: &[usize], boundary: Boundary) -> Grid {
    let axis = |&cells: &usize| Axis { low: 0.0, high: cells as f64, cells, sides: [boundary; 2] };
    Grid::uniform(&cells.iter().map(axis).collect::<Vec<_>>())
}

/// Periodic in x, and open in v from −3 to 4.
fn phase_space(columns: usize, rows: usize) -> Grid {
    let x = Axis { low: 0.0, high: TAU, cells: columns, sides: [Boundary::Periodic; 2] };
    Grid::uniform(&[x, Axis { low: -3.0, high: 4.0, cells: rows, sides: [Boundary::Open; 2] }])
}

fn project(mesh: &Grid, degree: usize, data: &(dyn Fn(f64, f64) -> f64 + Sync)) -> Field {
    let values = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(&x, &y)| data(x, y)).collect();
    mesh.project::<()>(degree, |patch| Ok(values(&patch.x, &patch.y))).unwrap()
}

/// Coefficients of size 1 with no pattern, so that every term of a kernel counts.
fn noise(mesh: &Grid, degree: usize) -> Field {
    let mut field = Field::zero(mesh.layout(), degree);
    let count = field.coefficients().len();
    field.set_coefficients(&(0..count).map(|n| ((n * n) as f64).sin()).collect::<Vec<_>>());
    field
}

struct Steady<'a>(&'a (dyn Fn(f64, f64) -> [f64; 2] + Sync));

impl Velocity for Steady<'_> {
    fn evaluate(&self, _: f64, batch: Batch) {
        for n in 0..batch.x.len() {
            [batch.a[n], batch.b[n]] = self.0(batch.x[n], batch.y[n]);
        }
    }
}

/// A velocity that does not reveal its form.
struct Hidden<'a>(&'a dyn Velocity);

impl Velocity for Hidden<'_> {
    fn evaluate(&self, time: f64, batch: Batch) {
        self.0.evaluate(time, batch);
    }
}

fn step(velocity: &dyn Velocity, size: f64) -> Step<'_> {
    Step { velocity, mesh_velocity: None, time: 0.0, size }
}

fn advance(mesh: &Grid, method: Method, step: &Step, from: &Field) -> Result<Field, Tangled> {
    let mut to = Field::zero(mesh.layout(), from.degree);
    Transport::new(mesh, from.degree, method).advance(mesh, step, &mut [Advected { from, to: &mut to }])?;
    Ok(to)
}

/// The largest difference of a coefficient, over the cells `(i, j)` that count. NaN is the largest of all.
fn difference(mesh: &Grid, one: &Field, other: &Field, counts: impl Fn(usize, usize) -> bool) -> f64 {
    let cell = |n: usize| (n / one.modes.len() % mesh.x.cells, n / one.modes.len() / mesh.x.cells);
    let pairs = one.coefficients().into_iter().zip(other.coefficients()).enumerate();
    let counted = pairs.filter(|&(n, _)| counts(cell(n).0, cell(n).1));
    counted.map(|(_, (one, other))| (one - other).abs()).max_by(f64::total_cmp).expect("some cell counts")
}

/// Each case at each degree.
fn at_each_degree<T: Copy, const N: usize>(cases: [T; N]) -> impl Iterator<Item = (usize, T)> {
    (0..4).flat_map(move |degree| cases.map(|case| (degree, case)))
}

fn mass(field: &Field) -> f64 {
    field.coefficients().iter().step_by(field.modes.len()).sum()
}

/// Periodic on a mesh of 11 × 9 cells, and compressing.
fn wavy(x: f64, y: f64) -> [f64; 2] {
    let (x, y) = (TAU * x / 11.0, TAU * y / 9.0);
    [2.3 + 0.5 * x.sin() * y.cos(), -1.6 + 0.4 * (x + y).cos()]
}

#[test]
fn runge_kutta_methods_have_order_degree_plus_one() {
    // y′ = −2 t y², whose solution from y(0) = 1 is 1 / (1 + t²).
    let error = |degree: usize, steps: u32| {
        let (size, mut y) = (1.5 / f64::from(steps), 1.0);
        for step in 0..steps {
            let (start, mut sum) = (y, 0.0);
            for stage in stages(degree) {
                let time = (f64::from(step) + stage.time) * size;
                y = start + stage.change(&mut sum, size * -2.0 * time * y * y);
            }
        }
        f64::abs(y - 1.0 / 3.25)
    };
    for degree in 0..4 {
        let order = (error(degree, 100) / error(degree, 200)).log2();
        assert!((order - (degree + 1) as f64).abs() < 0.1, "degree {degree}: order {order}");
        assert!(stages(degree).windows(2).all(|pair| pair[0].next_time == pair[1].time));
    }
}

#[test]
fn a_shift_by_whole_cells_moves_the_coefficients() {
    for (cells, up) in [(&[11][..], 0), (&[11, 9], 20)] {
        let mesh = mesh(cells, Boundary::Periodic);
        for (degree, method) in at_each_degree(MOVING) {
            let from = noise(&mesh, degree);
            let to = advance(&mesh, method, &step(&Steady(&|_, _| [-3.0, up as f64]), 1.0), &from).unwrap();
            for (i, j) in (0..11).flat_map(|i| (0..mesh.y.cells).map(move |j| (i, j))) {
                for m in 0..from.modes.len() {
                    let moved =
                        to.row((j + up) % mesh.y.cells).line(m)[i] - from.row(j).line(m)[(i + 3) % 11];
                    assert!(moved.abs() < 1e-12, "{method:?}, degree {degree}: {moved}");
                }
            }
        }
    }
}

#[test]
fn the_remap_is_exact_for_polynomials_of_the_degree() {
    for (cells, b) in [(&[13][..], 0.0), (&[13, 12], -1.7)] {
        let mesh = mesh(cells, Boundary::Open);
        for (degree, method) in at_each_degree(MOVING) {
            let data = |x: f64, y: f64| (1.0 + 0.1 * x + 0.05 * b * y).powi(degree as i32);
            let from = project(&mesh, degree, &data);
            let to = advance(&mesh, method, &step(&Steady(&|_, _| [2.4, b]), 1.0), &from);
            let exact = project(&mesh, degree, &|x, y| data(x - 2.4, y - b));
            // Elsewhere the zero beyond the boundary has come in.
            let error = difference(&mesh, &to.unwrap(), &exact, |i, j| i >= 3 && j < 10);
            assert!(error < 1e-12, "{method:?}, degree {degree}: {error}");
        }
    }
}

#[test]
fn mass_is_kept_to_rounding_in_a_compressing_flow() {
    for cells in [&[11][..], &[11, 9]] {
        let mesh = mesh(cells, Boundary::Periodic);
        let steps = MOVING.map(|method| (method, 1.0)).into_iter().chain([(Method::Rkdg, 0.03)]);
        for (degree, (method, size)) in
            (0..4).flat_map(|degree| steps.clone().map(move |step| (degree, step)))
        {
            let from = noise(&mesh, degree);
            let to = advance(&mesh, method, &step(&Steady(&wavy), size), &from).unwrap();
            let gained = mass(&to) - mass(&from);
            assert!(gained.abs() < 1e-12, "{method:?}, degree {degree}: {gained}");
        }
    }
}

/// The mesh moves in a compressing flow of its own, so the stages have to undo all that the remap does.
#[test]
fn a_free_stream_is_kept_on_a_moving_mesh() {
    for (cells, degrees) in [(&[11][..], 0..4), (&[11, 9], 3..4)] {
        let mesh = mesh(cells, Boundary::Periodic);
        for degree in degrees {
            let (from, velocity) = (project(&mesh, degree, &|_, _| 1.0), &Steady(&|_, _| [2.3, -1.6]));
            let [long, short] = [0.2, 0.1].map(|size| {
                let step = Step { velocity, mesh_velocity: Some(&Steady(&wavy)), time: 0.0, size };
                difference(&mesh, &advance(&mesh, ST1, &step, &from).unwrap(), &from, |_, _| true)
            });
            if cells.len() == 1 {
                assert!(long < 1e-13, "degree {degree}: {long}");
            } else {
                // In 2D a stage's area and its moments have different time errors: O(Δt⁵) a step at degree 3.
                assert!((long / short).log2() > 4.8, "degree {degree}: {long}, then {short}");
            }
        }
    }
}

#[test]
fn fields_that_are_carried_together_arrive_as_each_would_alone() {
    let methods = MOVING.map(|method| (method, 1.0)).into_iter().chain([(Method::Rkdg, 0.03)]);
    for (method, size) in methods {
        for (cells, degree) in [(&[11][..], 2), (&[11, 9], 2), (&[11, 9], 3)] {
            let mesh = mesh(cells, Boundary::Open);
            let step = step(&Steady(&wavy), size);
            let from = [
                noise(&mesh, degree),
                project(&mesh, degree, &|x, y| x - y),
                project(&mesh, degree, &|_, _| 1.0),
            ];
            let (mut to, mut transport) = (from.clone(), Transport::new(&mesh, degree, method));
            let advected = from.iter().zip(&mut to).map(|(from, to)| Advected { from, to });
            transport.advance(&mesh, &step, &mut advected.collect::<Vec<_>>()).unwrap();
            let crossed = transport.crossed(&mesh, &step, 0, &from[0]);
            let mut alone = from[0].clone();
            for (from, to) in from.iter().zip(&to).rev() {
                transport.advance(&mesh, &step, &mut [Advected { from, to: &mut alone }]).unwrap();
                assert_eq!(to.coefficients(), alone.coefficients(), "{method:?} on {cells:?}");
            }
            assert_eq!(crossed, transport.crossed(&mesh, &step, 0, &from[0]));
        }
    }
}

#[test]
fn cells_that_fold_over_are_refused() {
    for cells in [&[11][..], &[11, 9]] {
        let mesh = mesh(cells, Boundary::Periodic);
        assert_eq!(advance(&mesh, ST1, &step(&Steady(&wavy), 8.0), &noise(&mesh, 2)).err(), Some(Tangled));
    }
}

fn field_velocity(mut velocity: FieldVelocity, mesh: &Grid, scale: f64) -> FieldVelocity {
    velocity.set(|components| {
        for (c, component) in components.iter_mut().enumerate() {
            let (smooth, noise) =
                (project(mesh, component.degree, &|x, y| wavy(x, y)[c]), noise(mesh, component.degree));
            component.set_blend((scale, &smooth), (0.003, &noise));
        }
    });
    velocity
}

#[test]
fn knowing_a_velocity_s_form_changes_nothing() {
    let (plane, phase_space) = (mesh(&[11, 9], Boundary::Periodic), phase_space(11, 9));
    let line = Grid::uniform(&[phase_space.x]);
    let steps = [
        (ST1, 0.3),
        (CURVED, 0.3),
        (ST1, -0.25),
        (Method::Eldg { path: Path::Tangent, follow: 0.8 }, 0.1),
        (Method::Rkdg, 0.02),
    ];
    for (degree, (method, size)) in at_each_degree(steps) {
        for (mesh, velocity) in [
            (&plane, field_velocity(FieldVelocity::in_plane(&plane, degree), &plane, 2.0)),
            (&phase_space, field_velocity(FieldVelocity::in_phase_space(&phase_space, degree), &line, 0.6)),
        ] {
            let from = noise(mesh, degree);
            let [told, hidden] = [&velocity as &dyn Velocity, &Hidden(&velocity)]
                .map(|velocity| advance(mesh, method, &step(velocity, size), &from).unwrap());
            let change = difference(mesh, &told, &hidden, |_, _| true);
            let size = difference(mesh, &told, &Field::zero(mesh.layout(), degree), |_, _| true);
            assert!(change < 1e-12 * size, "{method:?}, degree {degree}: {change} of {size}");
        }
    }
}

#[test]
fn sweeps_are_exact_for_polynomials_of_the_degree() {
    let mesh = phase_space(19, 14);
    for degree in 1..4 {
        let data = |x: f64, v: f64| (1.0 + 0.1 * x - 0.2 * v).powi(degree as i32);
        let (from, mut to) = (project(&mesh, degree, &data), Field::zero(mesh.layout(), degree));
        let mut sweeps = Sweeps::new(&mesh, degree);
        // Only cells whose feet are inside the domain count.
        sweeps.drift(&mesh, 0.3, &from, &mut to).unwrap();
        let exact = project(&mesh, degree, &|x, v| data(x - 0.3 * v, v));
        assert!(difference(&mesh, &to, &exact, |i, _| (4..16).contains(&i)) < 1e-13);
        let electric = project(&Grid::uniform(&[mesh.x]), degree + 1, &|x, _| 0.5 * x - 1.0);
        sweeps.kick(&mesh, -0.6, &electric, &from, &mut to).unwrap();
        let exact = project(&mesh, degree, &|x, v| data(x, v + 0.6 * (0.5 * x - 1.0)));
        assert!(difference(&mesh, &to, &exact, |_, j| (2..11).contains(&j)) < 1e-13);
    }
}

#[test]
fn a_kick_accounts_for_the_mass_that_leaves() {
    let mesh = phase_space(11, 9);
    for (degree, size) in at_each_degree([0.1, -1.7, 40.0]) {
        let (from, mut to) = (noise(&mesh, degree), Field::zero(mesh.layout(), degree));
        let electric = noise(&Grid::uniform(&[mesh.x]), degree + 1);
        let lost = -Sweeps::new(&mesh, degree).kick(&mesh, size, &electric, &from, &mut to).unwrap().total();
        let expected = (mass(&from) - mass(&to)) * mesh.x.spacing() * mesh.y.spacing();
        assert!(lost != 0.0 && (lost - expected).abs() < 1e-13, "degree {degree}: {lost}, not {expected}");
    }
}

#[test]
fn a_drift_of_any_length_keeps_the_mass_and_does_not_raise_the_l2_norm() {
    let mesh = phase_space(11, 9);
    for (degree, size) in at_each_degree([0.0, 0.01, -3.3, 1e4]) {
        let (from, mut to) = (noise(&mesh, degree), Field::zero(mesh.layout(), degree));
        Sweeps::new(&mesh, degree).drift(&mesh, size, &from, &mut to).unwrap();
        assert!((mass(&to) - mass(&from)).abs() < 1e-13, "degree {degree}, size {size}");
        assert!(
            to.average_square(0) <= from.average_square(0) * (1.0 + 1e-14),
            "degree {degree}, size {size}"
        );
    }
    let (from, mut to) = (noise(&mesh, 1), Field::zero(mesh.layout(), 1));
    assert_eq!(Sweeps::new(&mesh, 1).drift(&mesh, f64::NAN, &from, &mut to), Err(Tangled));
}
