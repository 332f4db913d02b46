//! Inflow and walls.

use crate::*;

const SCHEMES: [&str; 6] = [
    "cfl=5",
    "scheme=eldg-st2 cfl=5",
    "scheme=eldg-curved cfl=5",
    "scheme=sldg-qc cfl=5",
    "scheme=rkdg cfl=0.18",
    "follow=0.5 cfl=0.36",
];
const SQUARE: &str = "domain=[[0,1],[0,1]]";
const SIGNAL: &str = "domain=[[0,1]] boundary=open velocity=1+x/2 boundary_value=sin(6t) \
                      initial=sin(-12ln(1+x/2))/(1+x/2)";
const SIGNAL_EXACT: &str = "exact=sin(6(t-2ln(1+x/2)))/(1+x/2)";

#[test]
fn a_signal_enters_at_full_order_with_every_scheme() {
    for more in SCHEMES.iter().chain(&["cfl=3 grading=(s+s^2)/2", "cfl=0.3"]) {
        assert_at_least(more, order(&format!("{SIGNAL} {SIGNAL_EXACT} {more}"), 40), 2.9);
    }
    assert_at_least("P1", order(&format!("{SIGNAL} {SIGNAL_EXACT} cfl=5 degree=1"), 40), 1.9);
    assert_at_least("P3", order(&format!("{SIGNAL} {SIGNAL_EXACT} cfl=5 degree=3"), 40), 3.8);
    let leftward = "domain=[[0,1]] boundary=fixed velocity=-1-x^2 initial=cos(3atan(x))/(1+x^2) \
                    boundary_value=cos(3(t+pi/4))/2 exact=cos(3(t+atan(x)))/(1+x^2) cfl=5";
    assert_at_least("through the high side", order(leftward, 40), 2.9);
}

#[test]
fn inflow_in_the_plane_keeps_the_order_at_corners_and_where_the_flow_reverses() {
    for (name, domain, velocity, solution) in [
        ("a corner", SQUARE, "1,0.5", "sin(3(x-t))*cos(2(y-t/2))"),
        ("compression", SQUARE, "(1+x)/2,(1+y)/2", "exp(-t)*sin(3(1+x)*exp(-t/2))*cos(2(1+y)*exp(-t/2))"),
        ("reversing in time", SQUARE, "cos(2t),0.5", "sin(3(x-sin(2t)/2))*cos(2(y-t/2))"),
        (
            "reversing along the sides",
            "domain=[[-1,1],[-1,1]]",
            "-y,x",
            "sin(2(x*cos(t)+y*sin(t))+1)*cos(y*cos(t)-x*sin(t))",
        ),
    ] {
        // The boundary value is spoiled off the sides' own lines, where no scheme may read it.
        let on_sides = "if(abs(x)==1||abs(y)==1||x==0||y==0,1,1000)";
        let keys = format!(
            "{domain} boundary=open velocity={velocity} initial={solution} exact={solution} \
             boundary_value={on_sides}*{solution}"
        );
        assert_at_least(name, order(&format!("{keys} cfl=5"), 32), 2.7);
        for scheme in &SCHEMES[1..] {
            let cells = if scheme.ends_with("cfl=5") { 20 } else { 10 };
            assert_at_least(&format!("{name}, {scheme}"), order(&format!("{keys} {scheme}"), cells), 2.6);
        }
    }
}

#[test]
fn a_velocity_that_fails_outside_the_domain_is_extended_from_inside() {
    for velocity in ["1+x/2+0*sqrt(x)", "if(x<0,0,1+x/2)", "1+x/2+if(x<-0.01,1e6,0)"] {
        let keys = format!("{SIGNAL} {SIGNAL_EXACT} cfl=5")
            .replace("velocity=1+x/2", &format!("velocity={velocity}"));
        assert_at_least(velocity, order(&keys, 40), 2.9);
    }
}

#[test]
fn a_step_longer_than_the_ghost_cells_is_still_right() {
    let keys =
        format!("{SQUARE} boundary=open velocity=1,0.5 cells=24 {}", solved_by("sin(3(x-t))*cos(2(y-t/2))"));
    let simulation = finish(&format!("{keys} cfl=1000 end_time=5"));
    assert!(simulation.steps() == 1 && simulation.true_errors().unwrap().linf < 1e-4);
}

#[test]
fn a_background_that_also_flows_in_adds_no_error() {
    let bell = "exp(-4((x-cos(t))^2+(y-sin(t))^2))";
    let error = |background: f64| {
        let keys =
            format!("initial={background}+{bell} exact={background}+{bell} boundary_value={background}");
        errors(&format!("preset=rotation cells=32 cfl=4 end_time=2 {keys}")).l1
    };
    assert_within("with 300 added", error(300.0), error(0.0), 1e-3);
    let plain = errors(&format!("preset=rotation cells=32 cfl=4 end_time=2 initial={bell} exact={bell}")).l1;
    assert_within("against no boundary value", error(300.0), plain, 0.01);
}

#[test]
fn a_flow_along_walls_keeps_its_order_and_its_mass() {
    let keys = format!(
        "{SQUARE} boundary=wall velocity=sin(pi*x)*cos(pi*y),-cos(pi*x)*sin(pi*y) initial=exp(x)*cos(2y) end_time=0.25"
    );
    for scheme in ["cfl=3", "scheme=sldg-qc cfl=3", "scheme=rkdg cfl=0.18"] {
        assert_at_least(scheme, order(&format!("{keys} {scheme}"), 16), 2.7);
    }
    // The flow leaks through this domain's walls by a part in 10⁵.
    let rounded =
        "domain=[[0,3.1416],[0,3.1416]] boundary=wall velocity=sin(x)*cos(y),-cos(x)*sin(y) initial=1+x";
    assert!(finish(&format!("{rounded} cells=12")).diagnostics().mass_drift.abs() < 1e-14);
}

#[test]
fn walls_give_the_periodic_flow_of_the_mirrored_vorticity() {
    let vorticity = "initial=sin(x)*sin(y)+sin(2x)*sin(y)+sin(x)*sin(3y)/2 cfl=1 end_time=1";
    for (model, more) in [("euler", ""), ("guiding-center", ""), ("euler", "viscosity=0.05")] {
        let keys = format!("model={model} {vorticity} {more}");
        let periodic = finish(&format!(r#"{keys} domain=[["-pi","pi"],["-pi","pi"]] cells=40"#));
        let walled = finish(&format!(r#"{keys} domain=[[0,"pi"],[0,"pi"]] boundary=wall cells=20"#));
        let channel =
            finish(&format!(r#"{keys} domain=[["-pi","pi"],[0,"pi"]] boundary=periodic,wall cells=40,20"#));
        let places = [0.01, 0.7, 1.5, 2.3, 3.13];
        for other in [walled, channel] {
            let pairs = periodic.sample(&places, &places).into_iter().zip(other.sample(&places, &places));
            let gap = pairs.map(|(one, other)| (one - other).abs()).fold(0.0, f64::max);
            assert!(gap < 2e-3 && other.warnings().is_empty(), "{keys}: {gap}");
            assert!(more.contains("viscosity") || other.diagnostics().mass_drift.abs() < 1e-13);
        }
    }
}

#[test]
fn the_advective_form_carries_values_unchanged() {
    let line = format!("domain=[[0,1]] boundary=open velocity=1+x/2 {}", solved_by("sin(6(t-2ln(1+x/2)))"));
    for scheme in SCHEMES {
        assert_at_least(scheme, order(&format!("{line} form=advective {scheme}"), 40), 2.9);
    }
    let plane = r#"domain=[[0,"2pi"],[0,"2pi"]] velocity=1+sin(x)/2,cos(x+y) form=advective cfl=3"#;
    assert_at_least(
        "against the traced reference",
        order(&format!("{plane} initial=sin(x)*cos(y)"), 20),
        2.7,
    );
    let uniform = finish(&format!("{plane} initial=7 cells=12")).diagnostics();
    assert!(uniform.max - 7.0 < 1e-10 && 7.0 - uniform.min < 1e-10, "{uniform:?}");
    // Nearly all the domain comes from one small spot, which raises the L1 norm twentyfold.
    let spreading =
        "domain=[[-1,1]] boundary=open velocity=x form=advective initial=exp(-(x/0.05)^2) end_time=6";
    let end = finish(&format!("{spreading} cells=128 limiter=bounds")).diagnostics();
    assert!(end.min > 0.99 && end.max <= 1.0 + 1e-12, "{end:?}");
}

#[test]
fn the_traced_reference_follows_inflow_and_sources() {
    let rotating = "sin(2(x*cos(t)+y*sin(t))+1)*exp(-t)";
    for (keys, exact) in [
        (format!("{SIGNAL} cells=16"), &SIGNAL_EXACT[6..]),
        (
            "domain=[[0,1]] boundary=open velocity=1 source=-u^2 initial=2+sin(x) inflow=1/(1/(2-sin(t))+t) cells=16".into(),
            "1/(1/(2+sin(x-t))+t)",
        ),
        (format!("domain=[[-1,1],[-1,1]] boundary=open velocity=-y,x source=-u initial={rotating} inflow={rotating} cells=6"), rotating),
        ("domain=[[0,1]] boundary=open velocity=1+x source=1 initial=0 cells=16 end_time=2".into(), "x/(1+x)"),
    ] {
        let (traced, known) = (errors(&keys), errors(&format!("{keys} exact={exact}")));
        assert!((traced.l1 - known.l1).abs() + (traced.linf - known.linf).abs() < 1e-7, "{keys}: {traced:?}, {known:?}");
    }
    assert_eq!(finish(&format!("{SIGNAL} cells=16 diffusion=0.1")).true_errors(), None);
}

#[test]
fn limiters_make_room_for_what_flows_in() {
    let keys = "domain=[[0,1]] boundary=open velocity=1 initial=0 inflow=if(t<0.3,2,1) end_time=0.7 cfl=2.3";
    assert!(finish(keys).diagnostics().max > 2.02);
    let limited = finish(&format!("{keys} limiter=bounds"));
    let Diagnostics { min, max, mass, .. } = limited.diagnostics();
    assert!(min > -1e-14 && (max - 2.0).abs() < 1e-12 && limited.warnings().is_empty());
    assert_within("the mass that came in", mass, 1.0, 0.01);
    assert!(
        refusal(&format!("{SIGNAL} limiter=positive").replace("initial=sin", "initial=2+sin"))
            .contains("boundary values")
    );
}

#[test]
fn an_unstable_run_is_stopped_although_inflow_may_raise_its_norms() {
    let mut simulation = start(&format!("{SIGNAL} scheme=rkdg cfl=0.5 end_time=3"));
    assert!(simulation.run().unwrap_err().to_string().contains("beyond the limit"));
    assert!(simulation.diagnostics().max < 100.0);
    // All that enters gathers at x = 0.
    let gathering =
        finish("domain=[[-1,1]] boundary=open velocity=-x initial=0 inflow=1 end_time=20 cells=32");
    assert_within("the mass", gathering.diagnostics().mass, 40.0, 1e-3);
}

#[test]
fn what_switches_on_later_is_not_taken_for_an_instability() {
    for later in ["inflow=if(t>0.5,1,0)", "source=if(t>0.5,1,0)"] {
        for cfl in ["0.7", "3.3", "auto"] {
            let error =
                errors(&format!("domain=[[0,1]] boundary=open velocity=1 initial=0 {later} cfl={cfl}"));
            assert!(error.l1 < 0.03, "{later} at CFL {cfl}: {error:?}");
        }
    }
}

#[test]
fn what_leaves_an_open_side_is_as_accurate_as_the_rest() {
    let line = "domain=[[0,1]] boundary=open velocity=x-0.5 initial=cos(9x) cfl=2";
    assert!(errors(&format!("{line} cells=60 degree=3")).linf < 1e-5);
    let plane = format!("{SQUARE} boundary=open velocity=x-0.5,y-0.3 initial=cos(4x+y) cfl=2");
    assert_at_least("in the plane", order(&plane, 12), 2.8);
    let [coarse, fine] = [100, 200].map(|cells| errors(&format!("{line} cells={cells} degree=0")).linf);
    assert_at_least("degree 0, in the maximum", (coarse / fine).log2(), 0.9);
}

#[test]
fn a_pulse_of_inflow_brings_its_mass_however_short_it_is() {
    for (pulse, mass, is_narrow) in
        [("t<0.3", 0.3, false), ("0.21<t<0.47", 0.26, false), ("0.3<t<0.302", 0.002, true)]
    {
        for cfl in ["auto", "3.3"] {
            let simulation = finish(&format!(
                "domain=[[0,1]] boundary=open velocity=1 initial=0 inflow={pulse} cfl={cfl} end_time=0.6"
            ));
            assert_within(pulse, simulation.diagnostics().mass, mass, 1e-6);
            assert_eq!(
                warns_of(&simulation, "has a pulse near t = 0.30"),
                is_narrow,
                "{:?}",
                simulation.warnings()
            );
        }
    }
    let line = "domain=[[0,1]] boundary=open velocity=1 initial=0";
    assert!(warns_of(&start(&format!("{line} inflow=sin(2000t)")), "cannot resolve"));
    assert!(start(&format!("{line} inflow=sin(40t)")).warnings().is_empty());
    let inlet = format!("{SQUARE} boundary=open velocity=1,0 initial=0 cells=16 inflow=abs(y-0.4)<");
    assert!(warns_of(
        &start(&format!("{inlet}0.003")),
        "The boundary value has a feature near x = 0, y = 0."
    ));
    assert!(start(&format!("{inlet}0.2")).warnings().is_empty());
}

#[test]
fn a_velocity_that_switches_takes_the_ghost_cells_with_it() {
    let keys =
        format!("domain=[[0,1]] boundary=open velocity=if(t<0.5,1,-1) {}", solved_by("sin(3(x-min(t,1-t)))"));
    assert!(errors(&keys).linf < 1e-5, "{:?}", errors(&keys));
}

#[test]
fn nonsense_is_refused_with_its_cause() {
    for (keys, cause) in [
        ("preset=advection boundary=(periodic,open)", "one periodic side"),
        ("preset=advection boundary=(open,wall,open)", "one for each, as (wall, open)"),
        ("preset=advection boundary=wall", "points through the wall at x = 0"),
        ("preset=rotation boundary=open,wall", "velocity[1]: points through the wall at x = "),
        ("preset=advection boundary=wall diffusion=1 form=advective", "must run along a wall"),
        ("preset=advection boundary=wall diffusion=1 limiter=bounds", "gathers at a wall"),
        ("preset=advection inflow=1", "`boundary` has none"),
        ("preset=advection boundary=fixed inflow=1/x", "boundary_value: is not finite at x = 0"),
        ("preset=advection diffusion=-1", "negative diffusion"),
        ("preset=advection diffusion=x-1", "negative"),
        ("preset=advection source=-u parameters.u=1", "already has a meaning"),
        ("preset=advection source=-1 initial=1 limiter=positive", "drives it past"),
        ("preset=landau-weak viscosity=1", "not for the vlasov-poisson"),
        ("preset=shear-layer form=advective", "for the transport model"),
        ("preset=shear-layer boundary=fixed", "or have walls"),
    ] {
        assert!(refusal(keys).contains(cause), "{keys}: {}", refusal(keys));
    }
    let error = start("preset=advection boundary=open inflow=sqrt(0.5-t)").run().unwrap_err().to_string();
    assert!(error.contains("boundary_value: is not finite at x = 0, t = 0.5"), "{error}");
    finish("preset=advection parameters.u=2 velocity=u");
}

#[test]
fn a_signal_enters_a_graded_line_at_its_thin_end_or_its_wide_one() {
    let signal = "sin(6(t-log(1+x)))/(1+x)";
    for (grading, bound) in [("s^3", 3e-5), ("1-(1-s)^3", 1e-4)] {
        let keys = format!(
            "domain=0,1 boundary=open grading={grading} velocity=1+x end_time=2 {}",
            solved_by(signal)
        );
        let simulation = finish(&keys);
        let error = simulation.true_errors().unwrap().l2;
        assert!(
            error < bound && simulation.steps() < 20,
            "{grading}: {error:e} in {} steps",
            simulation.steps()
        );
    }
}
