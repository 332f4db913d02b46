//! Riemann problems with random polynomial fluxes, against the solution that the flux's convex hull gives.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::shocks::mean_error;
use crate::*;

/// The fastest wave covers at most this distance, so the waves of the two jumps do not meet.
const REACH: f64 = 0.8;

/// The speed is a Chebyshev series in u, which gives inflections all over [−1, 1]. These are f's coefficients.
fn flux_of(series: &[f64]) -> Vec<f64> {
    let (mut speed, mut previous, mut chebyshev) = (vec![0.0; 8], vec![0.0; 8], vec![0.0; 8]);
    (previous[1], chebyshev[0]) = (1.0, 1.0);
    for weight in series {
        speed.iter_mut().zip(&chebyshev).for_each(|(sum, term)| *sum += weight * term);
        let next = (0..8).map(|n| if n > 0 { 2.0 * chebyshev[n - 1] } else { 0.0 } - previous[n]).collect();
        previous = std::mem::replace(&mut chebyshev, next);
    }
    (0..=series.len()).map(|n| if n > 0 { speed[n - 1] / n as f64 } else { 0.0 }).collect()
}

/// The corners `[u, f]` of the hull from the left state to the right one, whose sides' slopes are the waves' speeds.
fn hull(flux: &[f64], left: f64, right: f64) -> Vec<[f64; 2]> {
    let mut corners: Vec<[f64; 2]> = Vec::new();
    for u in (0..=2000).map(|n| left + (right - left) * f64::from(n) / 2000.0) {
        let point = [u, flux.iter().rev().fold(0.0, |sum, coefficient| sum * u + coefficient)];
        while matches!(corners[..], [.., before, last] if slope(before, last) >= slope(last, point)) {
            corners.pop();
        }
        corners.push(point);
    }
    corners
}

fn slope(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 80,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_hull_solution_is_found_without_overshoot(
        series in prop::collection::vec(-1.0..1.0, 2..7),
        left in -1.0..1.0_f64,
        across in 0.3..1.0_f64,
        jump_at in -0.01..0.01_f64,
        degree in 1..4,
        is_open in any::<bool>(),
        scheme in prop::sample::select(vec!["eldg", "eldg", "rkdg"]),
    ) {
        const CELLS: f64 = 400.0;
        let (flux, right) = (flux_of(&series), -left.signum() * across);
        let fastest = series.iter().map(|weight| weight.abs()).sum::<f64>();
        let time = REACH / fastest;
        let terms: Vec<_> = flux.iter().enumerate().map(|(n, coefficient)| format!("({coefficient})*u^{n}")).collect();
        let data = format!("if({jump_at}<x<2,{right},{left})");
        let sides = if is_open { format!("boundary=open boundary_value={left}") } else { String::new() };
        let keys = format!(
            "model=conservation-law flux={} domain=-1,3 {sides} initial={data} \
             end_time={time} cells={CELLS} degree={degree} scheme={scheme}",
            terms.join("+"),
        );
        let (mut simulation, jump) = (start(&keys), (left - right).abs());
        while !simulation.is_finished() {
            simulation.step().unwrap();
            if simulation.steps() < 20 || simulation.steps().is_multiple_of(20) || simulation.is_finished() {
                let now = simulation.diagnostics();
                let overshoot = (now.max - left.max(right)).max(left.min(right) - now.min) / jump;
                prop_assert!(overshoot < 0.01, "{keys}: overshoots by {overshoot}");
                prop_assert!(now.mass_balance.abs() < 1e-11, "{keys}: {}", now.mass_balance);
            }
        }
        let hulls = [hull(&flux, left, right), hull(&flux, right, left)];
        let speeds = hulls.each_ref().map(|hull| hull.windows(2).map(|side| slope(side[0], side[1])).collect::<Vec<_>>());
        let truth = |x: f64, _| {
            let nearer = usize::from(x > 1.0);
            hulls[nearer][speeds[nearer].partition_point(|speed| speed * time < x - [jump_at, 2.0][nearer])][0]
        };
        // As a width in cells over which each whole jump is misplaced. A wrong shock gives a share of the domain.
        let misplaced = mean_error(&simulation, truth) / jump * CELLS / 2.0;
        println!("{misplaced:.2} cells in {} steps", simulation.steps());
        prop_assert!(misplaced < 1.5, "{keys}: {misplaced}");
    }
}
