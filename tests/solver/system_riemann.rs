//! Random Riemann problems of a gas and of water, with vacuums and dry land, against their exact solutions.
//! Also dams that break over random beds.

use proptest::prelude::*;

use crate::systems::{assert_balanced, tube};
use crate::*;

/// The waves stay inside the domain, unless they run into a vacuum.
const REACH: f64 = 0.3;

fn logarithmic(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

fn gas() -> impl Strategy<Value = String> {
    let state = || (logarithmic(1e-2, 10.0), -7.0..7.0, logarithmic(1e-2, 100.0));
    (state(), state(), prop::sample::select(&[1.4, 5.0 / 3.0, 3.0])).prop_map(|(left, right, gamma)| {
        let sound = |(density, _, pressure): (f64, f64, f64)| (gamma * pressure / density).sqrt();
        let fastest =
            [left, right].map(|own| sound(own) * (1.0 + own.1.abs())).into_iter().fold(0.0, f64::max);
        let [left, right] = [left, right].map(|own| [own.0, own.1 * sound(own), own.2]);
        format!("{} gamma={gamma}", tube(left, right, REACH / fastest))
    })
}

fn water() -> impl Strategy<Value = String> {
    let shallower = prop_oneof![Just(0.0), logarithmic(1e-6, 1.0)];
    (shallower, -4.0..4.0_f64, -4.0..4.0_f64, prop::sample::select(&['<', '>'])).prop_map(|(depth, one, other, side)| {
        format!(
            "model=shallow-water domain=0,1 boundary=outflow gravity=1 initial.h=if(x{side}0.5,1,{depth}) \
             initial.vx=if(x{side}0.5,{one},{other}) end_time={}",
            REACH / (1.0 + one.abs().max(other.abs()))
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..eldg_formula::testing::seeded(80) })]

    #[test]
    fn each_converges_and_the_estimate_shows_its_error(
        problem in prop_oneof![gas(), water()],
        method in prop::sample::select(&["", "", "degree=1", "degree=3", "scheme=upwind", "scheme=mc", "scheme=superbee"]),
    ) {
        let [coarse, fine] = [51, 407].map(|cells| finish(&format!("{problem} {method} cells={cells}")));
        let Diagnostics { min, max, .. } = fine.diagnostics();
        let [rough, refined] = [&coarse, &fine].map(|run| run.true_errors().expect(&problem));
        prop_assert!(refined.l1 < 0.8 * rough.l1 && refined.l1 < 0.03 * (max - min), "{rough:?}, {refined:?}");
        prop_assert!(min >= -1e-14);
        assert_balanced(&fine);
        let (large, estimated) = (0.02 * (max - min), coarse.estimated_error().unwrap());
        prop_assert!(rough.l2 < large || estimated > large.min(rough.l2 / 2.0), "{estimated} for {rough:?}");
    }

    #[test]
    fn water_over_a_rough_bed_rests_if_level_and_else_never_speeds_up_without_bound(
        seed in 0..1000,
        features in prop::sample::select(&[3, 10, 30]),
        level in 0.0..1.6,
        boundary in prop::sample::select(&["wall", "outflow"]),
        method in prop::sample::select(&["", "degree=1", "degree=3", "scheme=upwind", "scheme=minmod", "scheme=superbee"]),
    ) {
        let keys = format!(
            "model=shallow-water domain=0,1 cells=50 boundary={boundary} seed={seed} bed=(x>0.43)+noise({features}x)/2 \
             end_time=4 {method} initial.surface={level}"
        );
        let Diagnostics { min, max, .. } = finish(&keys).field("mx").unwrap().diagnostics();
        prop_assert!(max.max(-min) < 1e-11, "{keys}: {min}, {max}");
        let run = finish(&format!("{keys}+(x<0.3)"));
        // As many steps as P3 needs at twice the speed of a free fall from the highest surface to the lowest bed.
        prop_assert!(run.steps() < 24_000, "{keys}: {}", run.steps());
        assert_balanced(&run);
    }
}
