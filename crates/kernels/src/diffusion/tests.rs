use std::cell::Cell;
use std::f64::consts::PI;

use eldg_formula::{Formula, Scope, Variable};
use eldg_mesh::element::{gauss, legendre};
use eldg_mesh::{Axis, Boundary, Field, Grid, Quadrature, Side};

use super::*;

const TAU: f64 = 0.3;

thread_local! {
    /// The defect in the mean that the last solve corrected. That correction would hide a leak from the mass balance.
    pub(super) static RESTORED: Cell<f64> = const { Cell::new(0.0) };
}

/// What a direction's sides do.
#[derive(Debug, Clone, Copy)]
enum Ends {
    Periodic,
    Dirichlet([bool; 2]),
    /// Dirichlet on the first half of the low side.
    Partly,
}

const ENDS: [Ends; 5] = [
    Ends::Periodic,
    Ends::Dirichlet([false, false]),
    Ends::Dirichlet([true, true]),
    Ends::Dirichlet([true, false]),
    Ends::Dirichlet([false, true]),
];

fn mass(mesh: &Grid, field: &Field) -> f64 {
    mesh.map_patches(|patch| patch.integral(patch.values(field))).iter().sum()
}

/// The error for u = 2 + cos 2πx cos 2πy, which suits every kind of side. Also checks the mass that came in.
fn error(ends: &[Ends], cells: &[usize], degree: usize, is_graded: bool) -> f64 {
    let axis = |(ends, &cells): (&Ends, &usize)| {
        let boundary = if matches!(ends, Ends::Periodic) { Boundary::Periodic } else { Boundary::Open };
        Axis { low: 0.0, high: 1.0, cells, sides: [boundary; 2] }
    };
    let mut mesh = Grid::uniform(&ends.iter().zip(cells).map(axis).collect::<Vec<_>>());
    if is_graded {
        let wave = 2.0 * PI / cells[0] as f64;
        mesh = Grid::graded(
            &[mesh.x],
            mesh.edges().iter().map(|edge| edge + 0.4 * (wave * edge).sin() / wave).collect(),
        );
    }
    let k = if ends.len() == 2 { 2.0 * PI } else { 0.0 };
    let exact = |x: f64, y: f64| 2.0 + (2.0 * PI * x).cos() * (k * y).cos();
    let right_hand_side =
        |(&x, &y): (&f64, &f64)| exact(x, y) + TAU * (4.0 * PI * PI + k * k) * (exact(x, y) - 2.0);
    let values = |patch: &eldg_mesh::Patch| Ok(patch.x.iter().zip(&patch.y).map(right_hand_side).collect());
    let mut field = mesh.project::<()>(degree, values).unwrap();

    let face = |side: Side, along: usize| {
        let count = mesh.cells_along(side) as f64;
        let at = |node: f64| side.orient(f64::from(side.is_high), (along as f64 + 0.5 + node) / count);
        let mode = |p| gauss(5).iter().map(|&(s, w)| w * legendre(p, s) * exact(at(s)[0], at(s)[1])).sum();
        Face { side, along, condition: Condition::Dirichlet, given: [0, 1, 2, 3].map(mode) }
    };
    let mut dirichlet = Vec::new();
    for (side, _) in mesh.sides() {
        let count = match ends[side.direction] {
            Ends::Dirichlet(is_dirichlet) if is_dirichlet[usize::from(side.is_high)] => {
                mesh.cells_along(side)
            }
            Ends::Partly if !side.is_high => mesh.cells_along(side) / 2,
            _ => 0,
        };
        dirichlet.extend((0..count).map(|along| face(side, along)));
    }
    // A formula in x takes the solver for a ν that varies, which must agree.
    let [uniform, varying] = ["1", "1 + 0x"].map(|nu| {
        let nu = Formula::parse(nu, &Scope::constants().variable("x", Variable::X)).unwrap();
        let (mut solver, mut result) = (Diffusion::new(&mesh, degree, &[nu.clone(), nu], 1.0), field.clone());
        solver.set_time(&mesh, 0.0).unwrap();
        let entered = solver.solve(&mesh, TAU, 1e-8, &dirichlet, &mut result).unwrap();
        let imbalance = mass(&mesh, &result) - mass(&mesh, &field) - entered.total();
        assert!(imbalance.abs() < 2e-12, "{ends:?}, {cells:?}, degree {degree}: {imbalance:e}");
        // A line is solved directly, and a plane by an iteration that stops at a tolerance.
        let (restored, bound) = (RESTORED.take(), if ends.len() == 1 { 1e-14 } else { 3e-6 });
        assert!(restored.abs() < bound, "{ends:?}, {cells:?}, degree {degree}: restored {restored:e}");
        result
    });
    field.set_blend((1.0, &uniform), (-1.0, &varying));
    assert!(field.largest_mean() < 3e-6, "{ends:?}, {cells:?}, degree {degree}");
    let field = uniform;

    let squares = mesh.map_patches(|patch| {
        let values = patch.values(&field).into_iter().enumerate();
        patch.integral(values.map(|(n, value)| (value - exact(patch.x[n], patch.y[n])).powi(2)))
    });
    squares.iter().sum::<f64>().sqrt()
}

fn assert_converges(ends: &[Ends], coarse: &[usize], is_graded: bool) {
    let fine: Vec<_> = coarse.iter().map(|cells| 2 * cells).collect();
    for degree in 0..4 {
        let order = (error(ends, coarse, degree, is_graded) / error(ends, &fine, degree, is_graded)).log2();
        assert!(order > degree as f64 + 0.8, "{ends:?} on {coarse:?}, degree {degree}: order {order}");
    }
}

#[test]
fn a_line_converges_with_any_sides_and_grading() {
    for ends in ENDS {
        assert_converges(&[ends], &[15], false);
        assert_converges(&[ends], &[20], true);
    }
}

#[test]
fn a_plane_converges_with_any_sides() {
    for in_x in ENDS {
        for in_y in ENDS {
            assert_converges(&[in_x, in_y], &[13, 18], false);
        }
    }
    assert_converges(&[Ends::Partly, Ends::Partly], &[12, 10], false);
    assert_converges(&[Ends::Dirichlet([true, false]), Ends::Partly], &[10, 37], false);
}

#[test]
fn mass_balances_on_the_smallest_meshes() {
    for ends in ENDS {
        for cells in 1..4 {
            assert!(error(&[ends], &[cells], 2, false).is_finite());
            assert!(error(&[ends, ends], &[cells, 4 - cells], 2, false).is_finite());
        }
    }
}

#[test]
fn the_iterations_for_a_varying_diffusivity_do_not_grow_with_the_mesh() {
    let scope = Scope::constants().variable("x", Variable::X).variable("y", Variable::Y);
    let disc = "1e-4 + (hypot(x - 0.5, y - 0.5) < 0.3)";
    for (text, most) in [("0.01 + x*y", 13), ("exp(6 sin(2 pi x))", 15), (disc, 40)] {
        let nu = Formula::parse(text, &scope).unwrap();
        let counts = [24, 48, 96].map(|cells| {
            let axis = |kind| Axis { low: 0.0, high: 1.0, cells, sides: [kind; 2] };
            let mesh = Grid::uniform(&[axis(Boundary::Periodic), axis(Boundary::Wall)]);
            let step = |(x, y): (&f64, &f64)| f64::from(x + y * y < 0.6);
            let values = |patch: &eldg_mesh::Patch| Ok(patch.x.iter().zip(&patch.y).map(step).collect());
            let mut solver = Diffusion::new(&mesh, 2, &[nu.clone(), nu.clone()], 1.0);
            solver.set_time(&mesh, 0.0).unwrap();
            varying::ITERATIONS.set(0);
            solver.solve(&mesh, TAU, 1e-6, &[], &mut mesh.project::<()>(2, values).unwrap()).unwrap();
            varying::ITERATIONS.get()
        });
        assert!(counts.iter().all(|&count| count <= most), "{text}: {counts:?}");
    }
}
