use crate::*;

#[test]
fn positive_holds_through_strong_landau_damping() {
    let keys = "preset=landau-strong cells=64 cfl=10 end_time=40";
    let [free, limited] = ["none", "positive"].map(|limiter| history(&format!("{keys} limiter={limiter}")));
    assert!(free.iter().any(|row| row.min < -1e-3 && row.entropy.unwrap().is_finite()));
    assert!(limited.iter().all(|row| row.min >= -1e-12));
    // Flattening the filaments heats the plasma, by as much as the manual says.
    for (rows, heating) in [(free, 8.4e-4), (limited, 1.5e-2)] {
        let last = rows[rows.len() - 1];
        assert_within("energy", last.energy.unwrap() / rows[0].energy.unwrap() - 1.0, heating, 0.1);
        assert!(last.mass_drift.abs() < 1e-5, "{last:?}");
    }
}

#[test]
fn bounds_holds_discontinuous_data_in_range_and_keeps_mass() {
    for preset in ["slotted-disk", "square-wave"] {
        // At CFL 3 the square wave moves by whole cells, and has no cause to overshoot.
        assert!(finish(&format!("preset={preset} cfl=2.7")).diagnostics().max > 1.01);
        for cfl in [3.0, 2.7] {
            let keys = format!("preset={preset} cfl={cfl}");
            let rows = history(&format!("{keys} limiter=bounds"));
            assert!(rows.iter().all(|row| row.min >= -1e-12 && row.max <= 1.0 + 1e-12), "{keys}");
            assert!(rows[rows.len() - 1].max > 0.99, "{keys} is smeared");
        }
    }
}

#[test]
fn limiters_change_mass_only_by_rounding() {
    for limiter in ["positive", "bounds"] {
        for keys in [
            "preset=swirl cells=32 initial=abs(x-1)+abs(y)<1 cfl=3",
            "preset=square-wave cfl=2.7 grading=s*(1+s)/2",
        ] {
            let rows = history(&format!("{keys} limiter={limiter}"));
            assert_within("initial mass", rows[0].mass, start(keys).diagnostics().mass, 1e-14);
            assert!(rows.iter().all(|row| row.mass_drift.abs() < 1e-13 && row.min >= -1e-12), "{keys}");
        }
    }
}

#[test]
fn limiters_keep_third_order_on_smooth_data() {
    for (keys, cells) in [
        ("preset=advection cfl=2.7 limiter=bounds", 40),
        ("preset=compression initial=sin(x)^2 cfl=1 limiter=positive", 40),
        ("preset=swirl cfl=2 limiter=bounds", 40),
        ("preset=swirl cfl=2 limiter=positive", 40),
        ("preset=landau-reversal cfl=1 limiter=positive", 32),
    ] {
        assert_at_least(keys, order(keys, cells), 2.8);
    }
}

#[test]
fn a_limiter_that_the_true_solution_breaks_is_refused() {
    assert!(refusal("preset=compression limiter=bounds").contains("divergence-free"));
    assert!(refusal("preset=advection limiter=positive").contains("not negative"));
}
