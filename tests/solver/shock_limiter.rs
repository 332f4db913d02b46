//! The `shocks` limiter, on linear transport and on conservation laws.

use crate::*;

/// How far the solution ever leaves [0, 1].
fn overshoot(keys: &str) -> f64 {
    history(keys).iter().map(|now| (now.max - 1.0).max(-now.min)).fold(0.0, f64::max)
}

#[test]
fn jumps_overshoot_without_it_and_not_with_it() {
    for keys in [
        "preset=square-wave",
        "preset=square-wave scheme=rkdg degree=1",
        "preset=square-wave scheme=sldg degree=3",
        "preset=slotted-disk cells=64 end_time=1",
        "preset=traffic-light",
        "preset=traffic-light scheme=rkdg",
    ] {
        let [free, limited] =
            ["none", "shocks"].map(|limiter| overshoot(&format!("{keys} limiter={limiter}")));
        assert!(free > 0.05 && limited < 0.01, "{keys}: {free} and {limited}");
    }
}

/// The data reach far beyond the jumps here, so that holding their range cannot help.
#[test]
fn a_jump_between_inner_levels_does_not_overshoot_either() {
    let data = "domain=-4,4 initial=if(x<-3.5,0,if(x<-3,9,if(x<-2.5,-9,0<x<2))) cells=400 end_time=0.6";
    let x: Vec<_> = (0..4000).map(|n| -1.0 + f64::from(n) / 1000.0).collect();
    for model in
        ["velocity=1", "model=conservation-law flux=sin(u)", "model=conservation-law flux=hypot(1,u)"]
    {
        for keys in ["degree=1", "degree=2", "degree=3", "scheme=rkdg"] {
            let values = finish(&format!("{data} {model} {keys} limiter=shocks")).sample(&x, &[]);
            let overshoot = values.iter().map(|value| (value - 1.0).max(-value)).fold(0.0, f64::max);
            assert!(overshoot < 0.01, "{model} {keys}: {overshoot}");
        }
    }
}

#[test]
fn smooth_extrema_keep_their_order() {
    for (keys, cells) in [
        ("preset=advection cfl=2.3", 20),
        ("preset=compression cfl=0.5 scheme=eldg-st2", 40),
        ("preset=breaking-wave end_time=0.5", 40),
        ("domain=0,1 boundary=open velocity=x-0.5 initial=cos(9*x) scheme=rkdg", 40),
        (r#"domain=[[0,2*pi],[0,2*pi]] velocity=["1","0.5"] initial=exp(cos(x)+sin(y)+sin(x-y))"#, 20),
    ] {
        for degree in 1..4 {
            // On the finer mesh too it costs next to nothing, so the order is that of the scheme.
            for cells in [cells, 4 * cells] {
                let keys = format!("{keys} degree={degree} cells={cells}");
                let [free, limited] =
                    ["none", "shocks"].map(|limiter| errors(&format!("{keys} limiter={limiter}")));
                let [l1, linf] = [limited.l1 / free.l1, limited.linf / free.linf];
                println!("{keys}: {l1:.2} and {linf:.2} times");
                assert!(l1 < 1.3 && linf < 2.0, "{keys}");
            }
        }
    }
}

#[test]
fn it_keeps_the_mass_and_needs_no_scale() {
    let run = |scale: f64, offset: f64| {
        let initial = format!("initial={offset}+{scale}*(sin(x)+(abs(x-pi)<1))");
        let simulation = finish(&format!("preset=square-wave limiter=shocks cfl=2.3 {initial}"));
        assert!(simulation.diagnostics().mass_drift.abs() < 1e-13);
        simulation.true_errors().unwrap().l1 / scale
    };
    for (scale, offset) in [(1e-30, 0.0), (1e30, 0.0), (1.0, 300.0)] {
        assert_within("the scaled error", run(scale, offset), run(1.0, 0.0), 1e-8);
    }
}
