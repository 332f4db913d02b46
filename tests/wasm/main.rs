//! Real solves of each model, held to the same recorded errors natively and in the browser.
//!
//! Each side is within half of `AGREEMENT` of the record, so the two agree to `AGREEMENT`. After a
//! change to the numerics, a failure prints the values to record.

use eldg::{Errors, Scenario, Simulation};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

const AGREEMENT: f64 = 1e-10;

fn solve(link: &str) -> Simulation {
    let mut simulation = Simulation::new(&Scenario::from_link(link).unwrap()).unwrap();
    simulation.run().unwrap();
    simulation
}

fn agree(found: &[f64], recorded: &[f64]) -> bool {
    found.len() == recorded.len()
        && found.iter().zip(recorded).all(|(found, recorded)| (found - recorded).abs() <= AGREEMENT / 2.0)
}

fn assert_recorded(errors: Errors, recorded: [f64; 3]) {
    let found = [errors.l1, errors.l2, errors.linf];
    assert!(agree(&found, &recorded), "found {found:.13?}");
}

fn assert_error(link: &str, recorded: [f64; 3]) {
    assert_recorded(solve(link).true_errors().unwrap(), recorded);
}

/// Compares the number of steps, and each field's L2 norm, minimum and maximum.
fn assert_run(link: &str, steps: u64, recorded: &[[f64; 3]]) {
    let simulation = solve(link);
    let fields = simulation.fields().map(|field| field.diagnostics());
    let found: Vec<_> = fields.map(|field| [field.l2, field.min, field.max]).collect();
    assert!(
        simulation.steps() == steps && agree(found.as_flattened(), recorded.as_flattened()),
        "found {}, &{found:.13?}",
        simulation.steps()
    );
}

#[test]
fn transport_on_a_line() {
    assert_error(
        "preset=compression&cells=40&scheme=eldg-st2&cfl=1.5",
        [0.0003112417702, 0.0004695173027, 0.0015277556201],
    );
}

#[test]
fn transport_in_the_plane() {
    assert_error("preset=swirl&cells=20&degree=3&cfl=1", [0.0001033370570, 0.0005373318190, 0.0129041568269]);
}

#[test]
fn runge_kutta_dg_with_open_boundaries() {
    assert_error(
        "preset=rotation&cells=20&degree=1&scheme=rkdg&cfl=0.3",
        [0.0070204167369, 0.0336193822072, 0.5528966839125],
    );
}

#[test]
fn curved_upstream_cells_against_the_traced_solution() {
    assert_error(
        "preset=swirl&cells=20&scheme=sldg-qc&cfl=2.5&end_time=0.75",
        [0.0003940775616, 0.0023821316847, 0.1018754562261],
    );
}

#[test]
fn vlasov_poisson() {
    assert_error(
        "preset=landau-reversal&cells=32&cfl=2",
        [0.0000296563938, 0.0000644659846, 0.0007956163926],
    );
}

#[test]
fn guiding_centre() {
    assert_error(
        "preset=guiding-stationary&cells=20&cfl=1",
        [0.0005491967625, 0.0007967546659, 0.0105310894653],
    );
}

#[test]
fn a_shock_at_long_steps_against_the_lax_oleinik_solution() {
    assert_error("preset=breaking-wave&cells=40&cfl=5", [0.0106690924437, 0.0779880310044, 0.8099524187808]);
}

#[test]
fn shocks_in_the_plane_at_long_and_at_short_steps() {
    let [eldg, rkdg] = ["cfl=3", "scheme=rkdg&cfl=0.18"]
        .map(|scheme| solve(&format!("preset=burgers-2d&parameters.ripple=0.3&cells=15,17&{scheme}")));
    assert_recorded(eldg.distance(&rkdg).unwrap(), [0.0065465610623, 0.0247366167044, 0.3769669923439]);
}

/// The shear layer has no exact solution, so its error is taken against a finer mesh.
#[test]
fn euler() {
    let [coarse, fine] =
        [20, 40].map(|cells| solve(&format!("preset=shear-layer&cells={cells}&cfl=2&end_time=2")));
    assert_recorded(coarse.distance(&fine).unwrap(), [0.0267160458614, 0.0652273365655, 0.8636125906905]);
}

#[test]
fn inflow_in_the_advective_form() {
    assert_error(
        "preset=rotation&cells=12&cfl=2&end_time=1&initial=sin(x)&inflow=sin(x*cos(t)+y*sin(t))&form=advective",
        [0.0010134908847, 0.0014099682914, 0.0078379384244],
    );
}

#[test]
fn diffusion_with_open_and_fixed_sides() {
    let [coarse, fine] = ["12,6", "24,12"]
        .map(|cells| solve(&format!("preset=smith-hutton&cells={cells}&cfl=2&end_time=0.5")));
    assert_recorded(coarse.distance(&fine).unwrap(), [0.0049788878179, 0.0123240661493, 0.1191165775768]);
}

#[test]
fn a_reacting_front_on_a_line() {
    let front = "(1+exp((x-3t)/sqrt(6)-5t/6))^-2";
    let keys = "domain=-50,60&boundary=open&velocity=3&diffusion=1&source=u*(1-u)&cells=100&cfl=1";
    assert_error(
        &format!("{keys}&initial={front}&inflow={front}&exact={front}"),
        [0.0000066825372, 0.0000214288766, 0.0001566365507],
    );
}

#[test]
fn navier_stokes_between_walls() {
    let keys = "preset=taylor-green&boundary=wall&cells=12&cfl=1&end_time=2";
    assert_error(
        &format!("{keys}&exact=2sin(x)*sin(y)*exp(-2nu*t)"),
        [0.0014912070055, 0.0019509482845, 0.0096626824268],
    );
}

#[test]
fn automatic_steps_in_a_given_flow() {
    assert_run(
        "preset=swirl&cells=32&scheme=eldg-st1&cfl=auto",
        32,
        &[[0.3983659422564, -0.0026197607847, 0.9453219636178]],
    );
}

#[test]
fn automatic_steps_in_an_induced_flow() {
    assert_run(
        "preset=two-stream&cells=24&cfl=auto&end_time=8",
        11,
        &[[2.1083383723365, 0.0000000339035, 0.1996024995319]],
    );
}

#[test]
fn automatic_steps_through_a_shock() {
    assert_run(
        "preset=breaking-wave&cells=40&cfl=auto",
        5,
        &[[1.8880269631247, -0.4113816183138, 1.4226638313278]],
    );
}

#[test]
fn curved_paths_at_long_steps() {
    assert_run(
        "preset=swirl&cells=24&scheme=eldg-curved&cfl=4&end_time=1",
        6,
        &[[0.3975167327989, -0.0072276925203, 0.9264449903127]],
    );
}

#[test]
fn curved_paths_at_automatic_steps() {
    assert_run(
        "preset=swirl&cells=32&scheme=eldg-curved&cfl=auto",
        4,
        &[[0.3979870287951, -0.0019174082033, 0.9498512924619]],
    );
}

#[test]
fn inflow_past_a_cylinder_on_triangles() {
    assert_run("preset=cylinder&cells=16&end_time=3", 46, &[[1.6044757648217, 0.0, 0.9986708109876]]);
}

#[test]
fn an_induced_flow_on_triangles() {
    assert_run("preset=diocotron&cells=14&end_time=3", 4, &[[0.5557673998869, 0.0, 1.0767739747471]]);
}

#[test]
fn diffusion_on_triangles() {
    assert_run(
        "preset=disc-mixing&cells=10&diffusion=0.01&limiter=none&end_time=1",
        4,
        &[[1.3758534320465, -0.9951840918424, 0.9986049101268]],
    );
}

#[test]
fn two_fields_with_velocities_of_their_own() {
    assert_run(
        "preset=exchanger&cells=20&end_time=1",
        47,
        &[
            [0.5692588256540, 0.0000611995603, 0.9982955026799],
            [0.2095208442509, 0.0000011689650, 0.4545454944568],
        ],
    );
}

#[test]
fn two_fields_that_react_and_diffuse() {
    assert_run(
        "preset=turing&cells=12&end_time=4",
        12,
        &[
            [40.9553543320732, 0.5002336519404, 1.8193651037297],
            [35.8071205592473, 0.6506647293247, 1.0650439135581],
        ],
    );
}

#[test]
fn a_field_that_drives_the_flow() {
    assert_run(
        "preset=bubble&cells=16&end_time=1",
        4,
        &[
            [2.7327555744958, -2.9325223605892, 2.9478939169683],
            [1.6696499849003, -0.1165541413334, 1.1791255329988],
        ],
    );
}
