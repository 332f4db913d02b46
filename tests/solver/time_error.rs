//! `auto` holds its time error over a whole run, on what the user watches.

use crate::nonlinear::{between, field_history, peaks, slope};
use crate::*;

const PLASMA_WAVE: &str = "model=vlasov-poisson domain=(0,20pi),(-6,6)
    initial=(1+0.001cos(0.1x))*exp(-v^2/2)/sqrt(2pi)";

#[test]
fn an_undamped_plasma_wave_keeps_its_amplitude() {
    for settings in ["end_time=300", "end_time=150 cells=16,32", "end_time=150 cells=16,32 degree=1"] {
        let peaks = peaks(&field_history(&format!("{PLASMA_WAVE} {settings}")));
        assert_within(settings, (peaks[peaks.len() - 1].1 - peaks[0].1).exp(), 1.0, 0.03);
    }
}

#[test]
fn a_chosen_integrator_is_kept_and_takes_shorter_steps_instead() {
    let keys = format!("{PLASMA_WAVE} end_time=70 cells=16,32");
    // By t = 30 the part of the data that is no wave has mixed away.
    let peaks = between(&peaks(&field_history(&format!("{keys} integrator=cf2"))), 30.0, 70.0);
    assert_within("amplitude", (peaks[peaks.len() - 1].1 - peaks[0].1).exp(), 1.0, 0.01);
    assert!(finish(&format!("{keys} integrator=cf2")).steps() > 3 * finish(&keys).steps());
}

#[test]
fn very_weak_landau_damping_has_its_rate() {
    let history = field_history("preset=landau-weak parameters.k=0.2 parameters.epsilon=0.001 end_time=100");
    assert_within("rate", slope(&between(&peaks(&history), 20.0, 100.0)), -5.5e-5, 0.25);
}

#[test]
fn a_constant_background_costs_no_accuracy() {
    let bell = "if(hypot(x-0.3pi,y)<r0,r0*cos(pi*hypot(x-0.3pi,y)/(2r0))^6,0)";
    for cfl in ["4", "auto"] {
        let [plain, raised, sunk] = ["0", "300", "-1e6"].map(|offset| {
            errors(&format!("preset=swirl cells=48 end_time=0.75 cfl={cfl} initial={offset}+{bell}")).l1
        });
        assert_within("raised", raised, plain, 0.01);
        assert_within("sunk", sunk, plain, 0.01);
    }
    for boundary in ["wall", "open"] {
        let gyres = "domain=(0,2),(0,1) cells=24 velocity=-sin(pi*x)*cos(pi*y),cos(pi*x)*sin(pi*y)";
        let [plain, raised] = [0, 300].map(|offset| {
            errors(&format!("{gyres} boundary={boundary} initial={offset}+exp(-50((x-.5)^2+(y-.3)^2))")).l1
        });
        assert_within(boundary, raised, plain, 0.02);
    }
    let [plain, raised] = [0, 300].map(|offset| {
        finish(&format!("preset=shear-layer cells=24 end_time=2 initial={offset}+sin(x)*cos(y)+sin(2y)"))
            .diagnostics()
            .max
    });
    assert_within("vorticity", raised - 300.0, plain, 1e-3);
}

#[test]
fn a_steady_flow_in_a_long_thin_box_stays_steady() {
    let keys = "model=euler domain=(0,100),(0,1) initial=sin(2pi*x/100)*sin(2pi*y) cells=32 end_time=50";
    assert!(history(keys).iter().all(|row| row.min > -1.01 && row.max < 1.01));
}

#[test]
fn the_time_error_is_within_three_times_the_tolerance() {
    for keys in [
        "preset=compression cells=320 degree=3",
        "preset=swirl cells=24 degree=3 end_time=0.75 initial=sin(x)*cos(y)",
        "domain=0,1 degree=3 velocity=1+cos(9t) initial=sin(2pi*x) source=4u(1-u^2)*cos(5t) end_time=2",
        "domain=0,1 degree=3 boundary=wall diffusion=0.02 initial=cos(pi*x) source=3u(1-u^2)",
        "model=conservation-law domain=0,1 degree=3 flux=u^2/2 initial=sin(2pi*x) diffusion=0.05 end_time=0.5",
        "preset=landau-strong cells=16,32 degree=3 end_time=2",
    ] {
        let short = finish(&format!("{keys} cfl=0.04"));
        let Diagnostics { l2, mass, .. } = short.diagnostics();
        let area: f64 = short.domain().iter().map(|[low, high]| high - low).product();
        let deviation = (l2 * l2 / area - (mass / area).powi(2)).sqrt();
        for tolerance in [1e-3, 1e-4] {
            let error = finish(&format!("{keys} tolerance={tolerance}")).distance(&short).unwrap().l2;
            assert_at_least(&format!("{keys}, {tolerance}"), 3.0 * tolerance * deviation / error, 1.0);
        }
    }
}

#[test]
fn a_tight_tolerance_holds_over_thousands_of_steps() {
    let keys = "domain=0,1 cells=128 degree=3 velocity=1 initial=2+sin(2pi*x) source=3u*cos(7t) end_time=10";
    let error = errors(&format!("{keys} exact=(2+sin(2pi(x-t)))exp(3sin(7t)/7) tolerance=1e-7")).l2;
    assert_at_least("three times the tolerance, over the error", 3e-7 / error, 1.0);
}
