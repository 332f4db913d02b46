use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

/// The drift of mass in a thousand steps.
fn drift(keys: &str) -> f64 {
    let mut simulation = start(keys);
    while simulation.steps() < 1000 && !simulation.is_finished() {
        simulation.step().unwrap_or_else(|error| panic!("{keys}: {error}"));
    }
    let drift = simulation.diagnostics().mass_drift.abs();
    assert_eq!(simulation.steps(), 1000, "{keys}");
    println!("drift {drift:.1e}");
    drift
}

fn mesh(cells: (usize, usize), is_plane: bool, [a, b]: [String; 2]) -> String {
    let (nx, ny) = cells;
    if is_plane {
        format!(
            r#"domain=[[0,{nx}],[0,{ny}]] cells=[{nx},{ny}] velocity=["{a}","{b}"] initial=1+sin(3*x)*cos(x*y)"#
        )
    } else {
        format!("domain=[[0,{nx}]] cells={nx} velocity={} initial=1+sin(3*x)", a.replace('y', "1"))
    }
}

fn moving_scheme() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec!["eldg-st1", "eldg-st2", "eldg-curved", "sldg", "sldg-qc"])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn mass_is_kept_for_random_meshes_and_velocities(
        cells in (1..14_usize, 1..10_usize),
        is_plane in prop::bool::weighted(0.7),
        scheme in prop_oneof![4 => moving_scheme(), 1 => Just("rkdg")],
        degree in 0..4,
        c in prop::array::uniform6(-1.0..1.0_f64),
    ) {
        // A wave in the velocity needs a few cells, or no step is stable.
        let phase = |name: &str, cells: usize| if cells < 4 { "0".into() } else { format!("2*pi*{name}/{cells}") };
        let (x, y) = (phase("x", cells.0), phase("y", cells.1));
        let velocity = [
            format!("({})+sin({y}+({})*t/4)+({})*cos({x}+t/3)/9", 3.0 * c[0], c[1], c[2]),
            format!("({})+({})*cos({x}-t/5)+({})*sin({x}+{y})/9", 3.0 * c[3], c[4], c[5]),
        ];
        let cfl = if scheme == "rkdg" { 0.1 } else { 0.4 };
        let keys = format!("{} scheme={scheme} degree={degree} cfl={cfl} end_time=1e5", mesh(cells, is_plane, velocity));
        prop_assert!(drift(&keys) <= 1e-12, "{keys}");
    }

    /// Whole and half shifts put vertices exactly on grid lines, and a nudge puts them a rounding error off.
    #[test]
    fn mass_is_kept_on_grid_lines_and_for_shifts_longer_than_the_domain(
        cells in (1..12_usize, 1..8_usize),
        is_plane in prop::bool::weighted(0.7),
        scheme in moving_scheme(),
        degree in 0..4,
        halves in prop::array::uniform2(prop_oneof![-4..5, -4000..4000]),
        nudge in prop::sample::select(vec![0.0, 0.0, 1e-17, 1e-15, 1e-13, 0.01]),
    ) {
        let shift = halves.map(|halves| f64::from(halves) / 2.0);
        prop_assume!(shift[0] != 0.0 && (nudge < 0.01 || scheme.starts_with("sldg") || shift[0].abs() + shift[1].abs() < 5.0));
        let velocity = [
            format!("({})+{nudge}*sin(2*pi*y/{})", shift[0], cells.1),
            format!("({})+{nudge}*sin(2*pi*x/{})", shift[1], cells.0),
        ];
        // This CFL number makes each step last one unit of time.
        let cfl = shift[0].abs() + if is_plane { shift[1].abs() } else { 0.0 };
        let keys = format!("{} scheme={scheme} degree={degree} cfl={cfl} end_time=2000", mesh(cells, is_plane, velocity));
        prop_assert!(drift(&keys) <= 1e-12, "{keys}");
    }
}

#[test]
fn mass_is_kept_by_strongly_deformed_cells_graded_meshes_and_nonlinear_models() {
    for keys in [
        "preset=swirl cells=[12,9] scheme=sldg-qc cfl=2 end_time=3000",
        "preset=compression velocity=2+sin(x) grading=s^2 cells=37 end_time=1000",
        "preset=kelvin-helmholtz cells=[12,9] cfl=2 end_time=1e4",
    ] {
        assert!(drift(keys) <= 1e-12, "{keys}");
    }
}

/// A shear of several cells a cell exercises long sides and blocks of whole cells. It maps polynomials to
/// polynomials, so away from the boundary the remap must be exact.
#[test]
fn the_remap_is_exact_for_polynomials_under_shear() {
    for scheme in ["eldg-st1", "sldg", "sldg-qc"] {
        for (a, b) in [(3.3, 0.0), (0.0, -2.7), (-1.0, 0.0), (0.0, 4.0)] {
            let keys = format!(
                r#"domain=[[-24,24],[-24,24]] cells=48 boundary=open degree=3 scheme={scheme} cfl=1e3
                velocity=["{a}*y+0.3","{b}*x"] initial=1+x*y^2/50-x^3/90+y mesh_velocity=["{a}*y+0.3","{b}*x"]"#
            )
            .replace("+0.3", if b == 0.0 { "+0.3" } else { "" });
            let simulation = finish(&keys);
            assert_eq!(simulation.steps(), 1);
            let points = [-2.3, -0.5, 0.0, 1.0, 2.9];
            for (n, value) in simulation.sample(&points, &points).into_iter().enumerate() {
                let (x, y) = (points[n % 5], points[n / 5]);
                let (x, y) = (x - a * y - if b == 0.0 { 0.3 } else { 0.0 }, y - b * x);
                let exact: f64 = 1.0 + x * y * y / 50.0 - x * x * x / 90.0 + y;
                assert!((value - exact).abs() < 1e-7, "{value} for {exact}: {keys}");
            }
        }
    }
}
