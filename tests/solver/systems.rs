//! A gas, shallow water and typed systems, against their known solutions.

use crate::*;

/// Two states (ρ, v, p) of a gas, either side of x = 0.5.
pub(crate) fn tube(left: [f64; 3], right: [f64; 3], end_time: f64) -> String {
    let data = |n: usize| format!("initial.{}=if(x<0.5,{},{})", ["rho", "vx", "p"][n], left[n], right[n]);
    format!("model=gas domain=0,1 boundary=outflow end_time={end_time} {} {} {}", data(0), data(1), data(2))
}

const SHU_OSHER: &str = "preset=shu-osher";
const BLAST: &str = "model=gas domain=0,1 boundary=wall end_time=0.038 initial.rho=1 initial.p=if(x<0.1,1000,if(x<0.9,0.01,100))";
const DAM: &str = "model=shallow-water domain=0,10 boundary=outflow end_time=6";
const ROUND_DAM: &str = "model=shallow-water domain=(-2.5,2.5),(-2.5,2.5) boundary=wall gravity=1 end_time=1.5 initial.h=1+(x^2+y^2<0.25)";
const BUMP: &str = "model=shallow-water domain=0,25 bed=max(0,0.2-0.05(x-10)^2)";
/// It is centred at (c, c), where c is the time until it nears a side.
const VORTEX: &str = "model=gas domain=(-8,8),(-8,8) definitions.s=5/(2pi)*exp((1-x^2-y^2)/2) definitions.T=1-s^2/7 \
    initial.rho=T^2.5 initial.p=T^3.5 initial.vx=1-y*s initial.vy=1+x*s \
    definitions.c=mod(t+8,16)-8 exact=(1-(5/(2pi))^2*exp(1-(x-c)^2-(y-c)^2)/7)^2.5";

fn value(run: &Simulation, field: &str, x: f64) -> f64 {
    let y = if run.domain().len() == 2 { &[0.001][..] } else { &[] };
    run.field(field).unwrap().sample(&[x], y)[0]
}

#[track_caller]
fn assert_values(run: &Simulation, expected: &[(&str, f64, f64)]) {
    for &(field, x, right) in expected {
        assert_within(&format!("{field} at {x}"), value(run, field, x), right, 0.01);
    }
    assert_balanced(run);
}

#[track_caller]
pub(crate) fn assert_balanced(run: &Simulation) {
    for field in run.fields() {
        let balance = field.diagnostics().mass_balance;
        assert!(balance.abs() < 1e-11, "{} of {}: {balance:e}", field.name(), run.scenario().to_link());
    }
}

/// Within a cell of `place`, the main field must pass the middle of a jump between these two values.
#[track_caller]
fn assert_shock(run: &Simulation, place: f64, [before, after]: [f64; 2]) {
    let ([low, high], name) = (run.domain()[0], run.fields().next().unwrap().name());
    let cell = (high - low) / run.cells()[0] as f64;
    let passed = [-cell, cell].map(|offset| (value(run, name, place + offset) - before) / (after - before));
    assert!(passed[0] < 0.5 && passed[1] > 0.5, "the shock at {place}: {passed:?}");
}

#[test]
fn sods_tube_has_its_plateaus_and_its_shock() {
    for scheme in [
        "eldg",
        "mc",
        "van-leer",
        "superbee",
        "minmod",
        "eldg riemann_solver=hll",
        "rkdg riemann_solver=rusanov",
    ] {
        let run = finish(&format!("{} scheme={scheme}", tube([1.0, 0.0, 1.0], [0.125, 0.0, 0.1], 0.2)));
        assert_values(
            &run,
            &[("p", 0.6, 0.30313), ("vx", 0.76, 0.92745), ("rho", 0.58, 0.42632), ("rho", 0.77, 0.26557)],
        );
        assert_shock(&run, 0.5 + 0.2 * 1.75216, [0.26557, 0.125]);
        assert!(run.true_errors().unwrap().l1 < 2.5e-3, "{scheme}");
    }
}

#[test]
fn two_fans_leave_a_near_vacuum() {
    let run = finish(&tube([1.0, -2.0, 0.4], [1.0, 2.0, 0.4], 0.15));
    for x in [0.47, 0.5, 0.52] {
        assert!(
            (value(&run, "rho", x) - 0.02185).abs() < 0.01 && (value(&run, "p", x) - 0.00189).abs() < 0.004
        );
    }
    assert!(run.diagnostics().min > 0.0 && run.field("p").unwrap().diagnostics().min > 0.0);
    assert_balanced(&run);
}

#[test]
fn a_strong_shock_leaves_a_thin_dense_shell() {
    let run = finish(&tube([1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], 0.012));
    assert_values(
        &run,
        &[("p", 0.55, 460.894), ("vx", 0.55, 19.5975), ("rho", 0.55, 0.57506), ("rho", 0.762, 5.99924)],
    );
    assert_shock(&run, 0.5 + 0.012 * 23.5175, [5.99924, 1.0]);
}

/// The values are PyClaw's on 6,400 cells.
#[test]
fn shocks_run_through_ripples_and_into_each_other() {
    let run = finish(SHU_OSHER);
    assert_values(
        &run,
        &[("rho", -3.0, 3.8571), ("rho", -0.9, 3.7517), ("rho", 0.3, 3.6015), ("rho", 3.0, 1.1301)],
    );
    assert_shock(&run, 2.396, [3.4, 0.89]);
    let run = finish(BLAST);
    assert_values(&run, &[("rho", 0.3, 0.1695), ("rho", 0.95, 0.3087)]);
    assert_shock(&run, 0.647, [2.09, 5.29]);
    assert_shock(&run, 0.8655, [0.85, 0.31]);
}

/// The values are PyClaw's, on 6,400 and on 600² cells.
#[test]
#[ignore = "slow"]
fn the_peaks_behind_shocks_are_right_on_fine_meshes() {
    for (keys, peak) in [(SHU_OSHER, 4.680), (BLAST, 6.450)] {
        assert_within(keys, finish(&format!("{keys} cells=1600")).diagnostics().max, peak, 0.01);
    }
    let run = finish(&format!("{ROUND_DAM} cells=150"));
    let centres: Vec<_> = (0..150).map(|i| (f64::from(i) + 0.5) / 30.0 - 2.5).collect();
    let depths = run.sample(&centres, &centres);
    assert_within("the trough", depths.iter().copied().fold(1.0, f64::min), 0.7933, 0.01);
    assert_within("the crest", depths.iter().copied().fold(1.0, f64::max), 1.2145, 0.01);
}

/// The values are PyClaw's on 600² cells.
#[test]
fn a_round_dam_sends_out_a_ring() {
    let run = finish(ROUND_DAM);
    assert_values(&run, &[("h", 0.0, 0.9635), ("h", 1.0, 0.8711), ("h", 1.5, 1.0446), ("h", 2.0, 1.1586)]);
    assert_shock(&run, 2.317, [1.2, 1.0]);
}

#[test]
fn the_isentropic_vortex_comes_back() {
    let run = finish(&format!("{VORTEX} end_time=16 cells=48"));
    assert!(run.true_errors().unwrap().l2 < 0.005 * 0.5, "{:?}", run.true_errors());
    assert_balanced(&run);
}

#[test]
fn smooth_problems_have_order_k_plus_one() {
    let typed = "model=conservation-law name=p";
    let problems = [
        ("model=gas domain=0,1 initial.rho=1+0.2sin(2pi*x) initial.p=1 initial.vx=1 exact=1+0.2sin(2pi*(x-t))".into(), 40),
        (format!("{VORTEX} end_time=0.5"), 40),
        // A steady flow, by Bernoulli's law.
        (
            "model=shallow-water domain=0,1 definitions.H=2+0.2sin(2pi*x) bed=-H-1/(2*9.81*H^2) initial.h=H initial.mx=1 \
             exact=H end_time=0.2"
                .into(),
            20,
        ),
        (
            format!(
                "{typed} domain=(0,1),(0,1) boundary=wall flux=a,b initial=cos(pi*x)*cos(pi*y) end_time=0.6 \
                 fields.a.flux=p,0 fields.a.component=x fields.a.initial=0 \
                 fields.b.flux=0,p fields.b.component=y fields.b.initial=0 exact=cos(pi*x)*cos(pi*y)*cos(sqrt(2)*pi*t)"
            ),
            12,
        ),
        (
            format!(
                "{typed} domain=0,2pi flux=w source=-p initial=sin(x) fields.w.flux=p fields.w.source=-w \
                 fields.w.initial=0 exact=sin(x)*cos(t)*exp(-t)"
            ),
            40,
        ),
    ];
    for (keys, cells) in problems {
        for (method, right) in [("degree=1", 2.0), ("degree=2", 3.0), ("degree=3", 4.0), ("scheme=mc", 2.0)] {
            assert_at_least(
                &format!("{keys} {method}"),
                order(&format!("{keys} {method}"), cells),
                right - 0.1,
            );
        }
        assert_at_least(&keys, order(&format!("{keys} degree=0"), 4 * cells), 0.85);
    }
}

#[test]
fn a_dam_breaks_onto_water_and_onto_dry_land() {
    let stoker = finish(&format!("{DAM} initial.h=if(x<5,0.005,0.001)"));
    assert_values(&stoker, &[("h", 5.5, 0.00253936), ("vx", 5.5, 0.127280)]);
    assert_shock(&stoker, 5.0 + 6.0 * 0.209963, [0.00253936, 0.001]);
    let ritter = finish(&format!("{DAM} initial.h=if(x<5,0.005,0)"));
    assert_values(&ritter, &[("h", 5.0, 0.00222222)]);
    for run in [stoker, ritter] {
        assert!(run.diagnostics().min >= -1e-18 && run.true_errors().unwrap().l1 < 1e-5);
    }
}

#[test]
fn a_lake_stays_at_rest_round_an_island() {
    let plane = "model=shallow-water domain=(0,2),(0,1) cells=24,13 end_time=0.3 initial.surface=1";
    for lake in [
        format!("{BUMP} initial.surface=0.1 cells=90 end_time=10"),
        format!("{BUMP} initial.h=0.5-bed cells=90 end_time=10"),
        "model=shallow-water domain=0,1 bed=(x>0.43)+noise(30x)/2 initial.surface=1.1 cells=50 end_time=5"
            .into(),
        format!("{plane} bed=1.5exp(-5(x-0.9)^2-50(y-0.5)^2)"),
    ] {
        for method in ["degree=0", "degree=1", "degree=2", "degree=3", "scheme=upwind", "scheme=superbee"] {
            for boundary in ["wall", "outflow"] {
                let run = finish(&format!("{lake} {method} boundary={boundary}"));
                let Diagnostics { min, max, .. } = run.field("mx").unwrap().diagnostics();
                assert!(max.max(-min) < 1e-12, "{lake} {method} {boundary}: {min:e}, {max:e}");
            }
        }
    }
}

fn assert_jump_behind_the_bump(cells: &str) {
    let run = finish(&format!(
        "{BUMP} boundary=open boundary_value.left.mx=0.18 boundary_value.right.h=0.33 initial.surface=0.33 end_time=300 {cells}"
    ));
    assert_values(&run, &[("h", 4.0, 0.413736), ("mx", 4.0, 0.18), ("h", 20.0, 0.33), ("mx", 20.0, 0.18)]);
    assert_shock(&run, 11.666, [0.076, 0.26]);
}

#[test]
fn flow_over_a_bump_ends_in_a_jump() {
    assert_jump_behind_the_bump("cells=100");
}

#[test]
#[ignore = "slow"]
fn flow_over_a_bump_ends_in_a_jump_on_the_default_cells() {
    assert_jump_behind_the_bump("");
}

#[test]
fn water_sloshes_in_thackers_bowl_with_its_period() {
    const PERIOD: f64 = 4.4857;
    let run = finish(&format!(
        "model=shallow-water domain=(-2,2),(-2,2) boundary=wall bed=0.1(x^2+y^2-1) initial.surface=0.05(2x-0.5) \
         initial.vy=sqrt(0.2*9.81)/2 end_time={PERIOD} integrals.x=x*h integrals.y=y*h integrals.volume=h"
    ));
    // The centre of mass goes round a circle of radius ½.
    let [x, y, volume] =
        ["x", "y", "volume"].map(|name| run.measurements().get(&format!("integrals.{name}")).unwrap());
    assert_within("turns", 1.0 + y.atan2(x) / std::f64::consts::TAU, 1.0, 0.01);
    assert_within("radius", x.hypot(y) / volume, 0.5, 0.1);
    assert_balanced(&run);
}

#[test]
fn sound_echoes_between_walls() {
    for scheme in ["eldg", "mc"] {
        let run = finish(&format!("preset=sound end_time=0.8 scheme={scheme}"));
        assert_values(&run, &[("p", 0.3, 0.5), ("p", 0.7, 0.5), ("w", 0.3, 0.5), ("w", 0.7, -0.5)]);
        assert!(value(&run, "p", 0.1).abs() < 0.005 && run.warnings().is_empty());
    }
}

#[test]
fn a_typed_gas_survives_a_strong_shock() {
    let run = finish(
        "model=conservation-law domain=0,1 boundary=outflow end_time=0.012 definitions.p=0.4(E-m^2/(2r)) name=r flux=m \
         initial=1 fields.m.flux=m^2/r+p fields.m.initial=0 fields.E.flux=(E+p)*m/r fields.E.initial=if(x<0.5,2500,0.025)",
    );
    assert_values(&run, &[("r", 0.55, 0.57506), ("m", 0.55, 0.57506 * 19.5975)]);
    assert_shock(&run, 0.5 + 0.012 * 23.5175, [5.99924, 1.0]);
}

#[test]
fn a_moving_mesh_takes_the_steps_of_sound_alone() {
    let wave = "model=gas domain=0,1 initial.rho=1.4+0.1sin(2pi*x) initial.p=1 initial.vx=4 cells=40 \
                exact=1.4+0.1sin(2pi*(x-4t))";
    let [moving, still] = ["eldg", "rkdg"].map(|scheme| finish(&format!("{wave} scheme={scheme}")));
    assert!(4 * moving.steps() < still.steps());
    assert!(moving.true_errors().unwrap().l1 < 2.0 * still.true_errors().unwrap().l1);
}

#[test]
fn a_side_that_gives_part_of_a_state_makes_waves_and_floods_dry_land() {
    let channel = "model=shallow-water domain=0,10 boundary.left=open boundary.right=outflow gravity=1";
    // The water is at rest at first, which must not pass for a steady state.
    let wave = "1+1e-6*max(0,min(1,(t-x-1)/4))^4";
    let keys = format!("{channel} initial.h=1 boundary_value.left.h={wave} exact={wave} end_time=4.5");
    assert_at_least("order", order(&keys, 20), 2.8);
    // A flow faster than its waves needs two values, and must stay bounded with one.
    let flood = finish(&format!("{channel} initial.h=0 boundary_value.left.h=1 end_time=3 cells=100"));
    assert!(flood.field("vx").unwrap().diagnostics().max < 5.0);
    assert_balanced(&flood);
}

#[test]
fn results_do_not_depend_on_the_units() {
    let problems = [
        "model=gas initial.rho=M*if(x<L/2,1,0.01) initial.p=M*(L/T)^2*if(x<L/2,1,0.001) initial.vx=-L/T",
        "model=shallow-water gravity=(L/T)^2/M bed=M*x/L initial.surface=M*if(x<L/4,0.8,0.4)",
        "model=conservation-law flux=w initial=M*(x<L/2) fields.w.flux=(L/T)^2*u^2/M+(L/T)^2*u fields.w.initial=0 \
         fields.w.component=x",
    ];
    for (problem, scheme) in problems.iter().flat_map(|problem| [(problem, "eldg"), (problem, "mc")]) {
        // Powers of four, so that even the rounding of square roots is the same.
        let [plain, scaled] = [[0, 0, 0], [-12, 8, -6]].map(|powers| {
            let [mass, length, time] = powers.map(|power| 4.0_f64.powi(power));
            let run = finish(&format!(
                "{problem} parameters.M={mass} parameters.L={length} parameters.T={time} domain=0,L end_time=T/2 \
                 boundary=wall cells=50 scheme={scheme}"
            ));
            let points: Vec<_> = (0..50).map(|i| length * (f64::from(i) + 0.3) / 50.0).collect();
            (run.steps(), run.sample(&points, &[]).iter().map(|value| value / mass).collect::<Vec<_>>())
        });
        assert_eq!(plain.0, scaled.0, "{problem} {scheme}");
        assert!(plain.1.iter().zip(&scaled.1).all(|(a, b)| (a - b).abs() < 1e-10), "{problem} {scheme}");
    }
}
