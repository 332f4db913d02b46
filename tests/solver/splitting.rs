//! `sldg-split` against linear theory, its orders, and the unsplit schemes.

use crate::{assert_at_least, assert_within, errors, finish, history, refusal};

#[test]
fn it_has_second_order_in_time() {
    let run = |cfl: f64| {
        finish(&format!("preset=landau-strong scheme=sldg-split degree=3 cells=48 end_time=2 cfl={cfl}"))
    };
    let reference = finish("preset=landau-strong degree=3 cells=48 end_time=2 cfl=1");
    let [long, short] = [4.0, 2.0].map(|cfl| run(cfl).distance(&reference).unwrap().l1);
    assert_within("order", (long / short).log2(), 2.0, 0.08);
}

/// Strang's splitting is its own inverse, so the way back undoes the time error and leaves that of space.
#[test]
fn it_has_order_degree_plus_one_in_space() {
    for degree in 1..4 {
        let keys = format!("preset=landau-reversal scheme=sldg-split degree={degree}");
        let [coarse, fine] = [32, 64].map(|cells| errors(&format!("{keys} cells={cells} cfl=1.3")).l1);
        assert_at_least(&keys, (coarse / fine).log2(), f64::from(degree) + 0.7);
    }
}

#[test]
fn automatic_steps_give_landau_s_rate_and_frequency() {
    let rows = history("preset=landau-weak scheme=sldg-split cells=[16,64] end_time=25");
    let field: Vec<_> = rows.iter().map(|row| (row.time, row.field_x_l2.unwrap())).collect();
    let is_peak = |three: &&[(f64, f64)]| three[1].0 > 4.0 && three[1].1 > three[0].1.max(three[2].1);
    let peaks: Vec<_> = field.windows(3).filter(is_peak).map(|three| three[1]).collect();
    let (first, last) = (peaks[0], peaks[peaks.len() - 1]);
    assert_within("rate", (last.1 / first.1).ln() / (last.0 - first.0), -0.1534, 0.02);
    let frequency = std::f64::consts::PI * (peaks.len() - 1) as f64 / (last.0 - first.0);
    assert_within("frequency", frequency, 1.4157, 0.01);
}

#[test]
fn mass_is_accounted_for_and_the_l2_norm_never_rises_at_any_step() {
    for (cfl, end_time) in [(0.9, 100), (60.0, 400)] {
        let rows = history(&format!(
            "preset=two-stream scheme=sldg-split cells=[19,57] cfl={cfl} end_time={end_time}"
        ));
        assert!(rows.windows(2).all(|pair| pair[1].l2 <= pair[0].l2 * (1.0 + 1e-14)), "CFL {cfl}");
        assert!(rows.iter().all(|row| row.mass_balance.abs() < 1e-12), "CFL {cfl}");
    }
}

#[test]
fn limiters_hold_their_bounds() {
    let keys = "preset=landau-strong scheme=sldg-split cells=24 end_time=15";
    assert!(finish(keys).diagnostics().min < -1e-3);
    for limiter in ["positive", "bounds"] {
        let rows = history(&format!("{keys} limiter={limiter}"));
        assert!(rows.iter().all(|row| row.min > -1e-14), "{limiter}");
    }
}

#[test]
fn other_models_refuse_it() {
    for preset in ["advection", "swirl", "shear-layer"] {
        assert!(
            refusal(&format!("preset={preset} scheme=sldg-split"))
                .contains("is for the vlasov-poisson model")
        );
    }
}
