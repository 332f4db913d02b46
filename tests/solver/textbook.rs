//! The textbook schemes: their amplification factors, orders, variation and limits.

use std::f64::consts::TAU;

use eldg::study::Amplification;

use crate::*;

const SCHEMES: [&str; 10] = [
    "upwind",
    "lax-wendroff",
    "minmod",
    "mc",
    "superbee",
    "weno5",
    "semi-lagrangian",
    "lax-friedrichs",
    "beam-warming",
    "van-leer",
];

fn means(run: &Simulation, cells: usize) -> Vec<f64> {
    run.sample(&(0..cells).map(|i| (i as f64 + 0.5) / cells as f64).collect::<Vec<_>>(), &[])
}

fn l1_order(keys: &str, cells: usize) -> f64 {
    let [coarse, fine] = [cells, 2 * cells].map(|cells| {
        let run = finish(&format!("{keys} cells={cells}"));
        assert!(run.diagnostics().mass_balance.abs() < 1e-12, "{keys}");
        run.true_errors().unwrap().l1
    });
    (coarse / fine).log2()
}

#[test]
fn a_step_multiplies_a_wave_by_von_neumanns_factor() {
    for (c, waves) in [(0.3, 1.0), (0.8, 5.0), (1.0, 3.0), (1.02, 2.0)] {
        let theta: f64 = TAU * waves / 32.0;
        let upwind = [1.0 - c * (1.0 - theta.cos()), -c * theta.sin()];
        let lax_wendroff = [1.0 - c * c * (1.0 - theta.cos()), -c * theta.sin()];
        let lax_friedrichs = [theta.cos(), -c * theta.sin()];
        let weights = [(1.0 - c) * (2.0 - c) / 2.0, c * (2.0 - c), c * (c - 1.0) / 2.0];
        let beam_warming =
            [f64::cos, f64::sin].map(|part| (0..3).map(|n| weights[n] * part(-theta * n as f64)).sum());
        for (scheme, [real, imaginary]) in [
            ("upwind", upwind),
            ("lax-wendroff", lax_wendroff),
            ("lax-friedrichs", lax_friedrichs),
            ("beam-warming", beam_warming),
        ] {
            let keys = format!("domain=0,1 velocity=1 cells=32 scheme={scheme} cfl={c}");
            let [cosine, sine] =
                ["cos", "sin"].map(|wave| means(&start(&format!("{keys} initial={wave}(2pi*{waves}x)")), 32));
            let mut run = start(&format!("{keys} initial=cos(2pi*{waves}x)"));
            run.step().unwrap();
            for (i, mean) in means(&run, 32).into_iter().enumerate() {
                assert!((mean - real * cosine[i] + imaginary * sine[i]).abs() < 1e-14, "{keys}");
            }
        }
    }
}

#[test]
fn limited_schemes_add_no_variation() {
    let variation = |run: &Simulation| {
        let means = means(run, 50);
        (0..50).map(|i| (means[i] - means[(i + 1) % 50]).abs()).sum::<f64>()
    };
    let law = "model=conservation-law flux";
    for moves in
        ["velocity=1".into(), "velocity=-2 cfl=0.4".into(), format!("{law}=u^2/2"), format!("{law}=u^3")]
    {
        for scheme in ["upwind", "lax-friedrichs", "minmod", "mc", "superbee", "van-leer", "lax-wendroff"] {
            let mut run =
                start(&format!("domain=0,1 {moves} initial=(x<0.3)+noise(20x)-0.3 cells=50 scheme={scheme}"));
            let mut added = 0.0_f64;
            while !run.is_finished() {
                let before = variation(&run);
                run.step().unwrap();
                added = added.max(variation(&run) - before);
            }
            assert_eq!(added > 1e-12, scheme == "lax-wendroff", "{scheme}, {moves}: {added:e}");
        }
    }
}

#[test]
fn each_has_its_order() {
    let problems = [
        ("uniform", "domain=0,2pi velocity=1 initial=sin(x)", 80, 3.0),
        ("compressing", "domain=0,2pi velocity=1+sin(x+t)/2 initial=2+cos(x)", 80, 2.0),
        (
            "inflow",
            "domain=0,1 boundary=open velocity=-1 initial=sin(3x) inflow=sin(3(x+t)) end_time=0.5",
            80,
            2.0,
        ),
        (
            "with a right side",
            "domain=0,2pi velocity=1 diffusion=0.1 source=-u initial=sin(x) exact=exp(-1.1t)*sin(x-t)",
            320,
            2.0,
        ),
        ("2D", "domain=(0,2pi),(0,2pi) velocity=sin(y)+t,cos(x) initial=sin(x+y) end_time=0.5", 32, 2.0),
        (
            "Burgers",
            "model=conservation-law domain=0,2pi flux=u^2/2 initial=0.3+sin(x) end_time=0.5",
            80,
            2.0,
        ),
    ];
    for (name, keys, cells, most) in problems {
        for (scheme, order) in SCHEMES.into_iter().zip([1.0_f64, 2.0, 2.0, 2.0, 2.0, 3.0, 3.0, 1.0, 2.0, 2.0])
        {
            if name != "Burgers" || scheme != "semi-lagrangian" {
                let cfl = if scheme == "semi-lagrangian" { 2.3 } else { 0.7 };
                let found = l1_order(&format!("{keys} scheme={scheme} cfl={cfl}"), cells);
                assert_at_least(&format!("{name}, {scheme}"), found, 0.85 * order.min(most));
            }
        }
    }
    let weno = "domain=0,2pi velocity=1 initial=exp(sin(x)) scheme=weno5 cfl=0.02";
    assert_at_least("WENO5 at short steps", l1_order(weno, 40), 4.9);
}

#[test]
fn shocks_and_fans_are_the_entropy_solutions() {
    for scheme in ["upwind", "minmod", "mc", "superbee", "weno5"] {
        for keys in [
            "preset=traffic-light",
            "model=conservation-law domain=-1,1 flux=u^2/2 boundary=outflow initial=sign(x) end_time=0.5 exact=clamp(x/t,-1,1)",
        ] {
            let run = finish(&format!("{keys} scheme={scheme} cells=200"));
            assert!(run.true_errors().unwrap().l1 < 0.015 && run.warnings().is_empty(), "{keys}, {scheme}");
        }
    }
}

#[test]
fn the_estimate_is_of_the_cell_means() {
    for scheme in SCHEMES {
        let run = finish(&format!("domain=0,2pi velocity=1 initial=sin(x) end_time=5 scheme={scheme}"));
        let ratio = estimate(&run).error.unwrap() / run.true_errors().unwrap().l2;
        assert!((0.5..3.0).contains(&ratio), "{scheme}: {ratio}");
    }
}

#[test]
fn a_step_past_the_limit_is_taken_and_explained() {
    let mut run = start("preset=square-wave scheme=lax-wendroff cfl=1.05 end_time=50");
    let message = run.run().unwrap_err().to_string();
    assert!(run.steps() > 3 && message.contains("limit of about 1 for lax-wendroff"), "{message}");
    assert!(run.warnings().concat().contains("past the stability limit of 1 for lax-wendroff"));
    // Superbee squares a wave off, which raises its norms, and that is no instability.
    assert!(finish("preset=advection scheme=superbee end_time=1000 cells=100").warnings().is_empty());
    assert!(
        finish("domain=(0,1),(0,1) velocity=1,1 initial=x<y scheme=upwind cfl=1.9 cells=16")
            .warnings()
            .is_empty()
    );
}

#[test]
fn semi_lagrangian_steps_may_be_longer_than_the_domain() {
    for keys in [
        "preset=signal cfl=300",
        "preset=signal cfl=1e6",
        "preset=signal cfl=300 velocity=-1 exact=sin(omega*(t+x-1))",
        "preset=compression cells=100 end_time=3 cfl=300",
    ] {
        let run = finish(&format!("{keys} scheme=semi-lagrangian"));
        assert!(run.steps() <= 3 && run.diagnostics().mass_balance.abs() < 1e-12, "{keys}");
        let error = run.true_errors().unwrap().l1;
        assert!(error < 0.01, "{keys}: {error}");
    }
}

#[test]
fn what_they_cannot_do_is_refused_by_name() {
    for (keys, words) in [
        ("preset=two-stream scheme=upwind", "upwind is not available for the vlasov-poisson model"),
        ("preset=breaking-wave scheme=semi-lagrangian", "a conservation law"),
        ("preset=exchanger scheme=weno5", "several fields"),
        ("preset=advection scheme=mc grading=s^2", "a graded mesh"),
        ("preset=compression scheme=mc form=advective", "the advective form"),
        (
            "preset=square-wave scheme=Lax_Wendroff limiter=bounds",
            "limiter: is for the DG schemes, not for lax-wendroff",
        ),
    ] {
        assert!(refusal(keys).contains(words), "{}", refusal(keys));
    }
}

fn analysis(keys: &str, cfl: f64) -> Result<Amplification, Error> {
    Amplification::new(start(&format!("preset=advection {keys}")).scenario(), cfl)
}

#[test]
fn the_analysis_gives_the_known_factors() {
    for c in [0.1, 0.5, 0.93, 1.2] {
        for (scheme, damping) in [("upwind", c), ("lax-wendroff", c * c)] {
            for wave in analysis(&format!("scheme={scheme}"), c).unwrap().waves {
                let (theta, lag) = (wave.number, c * wave.number * wave.speed);
                let found = [wave.factor * lag.cos(), wave.factor * lag.sin()];
                let known = [1.0 - damping * (1.0 - theta.cos()), c * theta.sin()];
                assert!((0..2).all(|n| (found[n] - known[n]).abs() < 1e-13), "{scheme}, {c}, {wave:?}");
            }
        }
    }
}

#[test]
fn the_analysis_finds_the_known_limits() {
    for (keys, limit) in [
        ("scheme=upwind", 1.0),
        ("scheme=lax-wendroff", 1.0),
        ("scheme=lax-friedrichs", 1.0),
        ("scheme=beam-warming", 2.0),
        ("scheme=rkdg degree=1", 1.0 / 3.0),
        ("scheme=rkdg degree=2", 0.2097),
        ("scheme=rkdg degree=3", 0.1454),
    ] {
        assert_within(keys, analysis(keys, 0.1).unwrap().limit.unwrap(), limit, 1e-3);
    }
    for keys in
        ["scheme=semi-lagrangian", "scheme=sldg degree=1", "scheme=eldg-st1", "scheme=eldg-curved degree=3"]
    {
        // A whole number of cells is an exact shift.
        let Amplification { waves, limit, .. } = analysis(keys, 3.0).unwrap();
        assert!(
            limit.is_none()
                && waves.iter().all(|wave| (wave.factor - 1.0).abs() + (wave.speed - 1.0).abs() < 1e-9),
            "{keys}"
        );
    }
    let Amplification { waves, limit, .. } = analysis("scheme=ftcs", 0.5).unwrap();
    assert_eq!(limit, Some(0.0));
    assert_within("FTCS", waves.iter().map(|wave| wave.factor).fold(0.0, f64::max), 1.25_f64.sqrt(), 1e-9);
    assert!(analysis("scheme=superbee", 0.5).unwrap_err().to_string().contains("not linear"));
    assert!(analysis("", 500.0).unwrap_err().to_string().contains("from 0.001 to 20"));
}
