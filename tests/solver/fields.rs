//! Several fields: coupled by sources, carried by their own velocities, and driving the flow that carries them.

use std::f64::consts::PI;

use crate::*;

/// A finished run whose books balance for every field.
fn balanced(keys: &str) -> Simulation {
    let run = finish(keys);
    for field in run.fields() {
        let balance = field.diagnostics().mass_balance;
        assert!(balance.abs() < 1e-11, "{}: {balance:e} for {keys}", field.name());
    }
    println!("{} steps for {keys}", run.steps());
    run
}

fn largest_error(run: &Simulation, name: &str) -> f64 {
    run.field(name).unwrap().true_errors().unwrap().linf
}

#[test]
fn a_rivers_oxygen_deficit_is_that_of_streeter_and_phelps() {
    let run = balanced(
        "domain=0,10 boundary=open velocity=1 name=L initial=0 inflow=10 source=-0.3L end_time=15 fields.D.initial=0 \
         fields.D.source=0.3L-0.7D fields.D.exact=7.5(exp(-0.3x)-exp(-0.7x))",
    );
    assert!(largest_error(&run, "D") < 0.005 && run.warnings().is_empty());
}

#[test]
fn a_counterflow_exchanger_leaves_a_third_of_the_heat() {
    let run = balanced(
        "domain=0,1 boundary=open velocity=1 name=hot initial=0 inflow=1 source=2(cold-hot) end_time=15 \
         fields.cold.initial=0 fields.cold.velocity=-1 fields.cold.source=2(hot-cold)",
    );
    assert_within("the hot outlet", run.sample(&[1.0], &[])[0], 1.0 / 3.0, 0.005);
    assert_within("the cold outlet", run.field("cold").unwrap().sample(&[0.0], &[])[0], 2.0 / 3.0, 0.005);
}

#[test]
fn a_reaction_of_any_rate_keeps_what_it_conserves() {
    let line = "domain=0,1 velocity=1+sin(2pi*x)/3";
    let plane = "domain=(0,1),(0,1) boundary=wall cells=24 end_time=0.3 velocity=sin(pi*x)*cos(pi*y),-cos(pi*x)*sin(pi*y)";
    let mixed = ["1+sin(2pi*x)", "1"];
    let apart = ["x<0.5", "x>0.5"];
    let cases = [
        (line, mixed, 0.01, 1.0),
        (line, mixed, 0.01, 1e3),
        (line, mixed, 0.01, 1e6),
        (line, apart, 0.002, 1e6),
        (plane, mixed, 0.01, 1e6),
    ];
    for (flow, [a, b], nu, rate) in cases {
        let run = balanced(&format!(
            "{flow} name=A initial={a} diffusion={nu} source=-{rate}A*B fields.B.initial={b} fields.B.diffusion={nu} \
             fields.B.source=-{rate}A*B fields.C.initial=0 fields.C.diffusion={nu} fields.C.source={rate}A*B"
        ));
        let x: Vec<_> = (0..50).map(|n| 0.01 + 0.02 * f64::from(n)).collect();
        let inert = |initial: &str| {
            finish(&format!("{flow} initial={initial} diffusion={nu} cfl=0.2")).sample(&x, &[0.3])
        };
        let (difference, sum) = (inert(&format!("({a})-({b})")), inert(a));
        let [a, b, c] = ["A", "B", "C"].map(|name| run.field(name).unwrap().sample(&x, &[0.3]));
        for n in 0..x.len() {
            assert!(
                (a[n] - b[n] - difference[n]).abs() < 3e-3 && (a[n] + c[n] - sum[n]).abs() < 3e-3,
                "{rate} at {n}"
            );
            // A fast reaction leaves only what was in excess.
            assert!(rate < 1e6 || (a[n] - difference[n].max(0.0)).abs() < 0.02, "{} at {n}", a[n]);
        }
        assert!(run.steps() < 2000 && run.warnings().is_empty(), "{run:?}");
    }
}

#[test]
fn internal_and_rossby_waves_have_their_frequencies() {
    let plane = "model=euler domain=(0,2pi),(0,2pi) cells=32";
    let frequency = 2.0 / 5_f64.sqrt();
    let run = balanced(&format!(
        "{plane} end_time=6 initial=cos(x+2y) source=b_x exact=cos(x+2y)*cos({frequency}t) fields.b.initial=0 \
         fields.b.source=-4vy fields.b.exact=-{frequency}sin(x+2y)*sin({frequency}t)"
    ));
    run.fields().for_each(|field| assert!(field.true_errors().unwrap().l2 < 0.005, "{}", field.name()));
    let run = balanced(&format!("{plane} end_time=10 initial=cos(2x+y) source=-1.5vy exact=cos(2x+y+0.6t)"));
    assert!(run.true_errors().unwrap().l2 < 0.005);
}

/// The layer between free-slip walls, one critical wave long.
fn layer(rayleigh: f64, ripple: f64, settings: &str) -> Simulation {
    start(&format!(
        "model=euler domain=(0,2sqrt(2)),(0,1) boundary=periodic,wall viscosity=1 initial=0 source={rayleigh}*T_x \
         fields.T.initial=1-y+{ripple}cos(pi*x/sqrt(2))*sin(pi*y) fields.T.diffusion=1 fields.T.boundary=periodic,fixed \
         fields.T.boundary_value.bottom=1 {settings}"
    ))
}

fn assert_convection_follows_theory(cells: &str) {
    let growth_rate = |rayleigh: f64| {
        let mut run = layer(rayleigh, 1e-7, &format!("end_time=0.6 {cells}"));
        let [early, late] = [0.3, 0.6].map(|time| {
            while run.time() < time {
                run.step_toward(time).unwrap();
            }
            run.diagnostics().l2
        });
        (late / early).ln() / 0.3
    };
    let [below, above] = [640.0, 675.0].map(growth_rate);
    assert_within("onset", 640.0 + 35.0 * below / (below - above), 27.0 / 4.0 * PI.powi(4), 0.01);
    assert_within("growth", growth_rate(2000.0), 11.016, 0.01);

    let mut run = layer(4000.0, 0.1, &format!("end_time=2 {cells}"));
    run.run().unwrap();
    let (temperature, x): (_, Vec<_>) =
        (run.field("T").unwrap(), (0..200).map(|n| (f64::from(n) + 0.5) * 2_f64.sqrt() / 100.0).collect());
    let [at_wall, inside] = [0.0, 1e-6].map(|y| temperature.sample(&x, &[y]).iter().sum::<f64>() / 200.0);
    assert_within("Nusselt number", (at_wall - inside) / 1e-6, 3.6035, 0.01);
    assert!(temperature.diagnostics().mass_balance.abs() < 1e-11 && run.warnings().is_empty());
}

#[test]
fn convection_sets_in_grows_and_carries_heat_as_theory_says() {
    assert_convection_follows_theory("cells=16,24");
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn convection_follows_theory_on_the_default_cells() {
    assert_convection_follows_theory("");
}

#[test]
fn coupled_fields_have_the_orders_of_one() {
    // A pair that turns at the rate u² + w² as it is carried.
    let pair = |c: &str| [format!("{c}*cos({c}^2*t)"), format!("{c}*sin({c}^2*t)")];
    for (name, flow, carried, cells) in [
        ("periodic", "domain=0,2pi velocity=1", "(1+sin(x-t)/3)", 80),
        ("inflow", "domain=0,3 boundary=open velocity=1+x/4 form=advective", "(1+sin(4ln(1+x/4)-t)/3)", 40),
        ("2D", "domain=(0,2pi),(0,2pi) velocity=1,1", "(1+sin(x+y-2t)/3)", 24),
    ] {
        let [u, w] = pair(carried);
        let entering =
            if name == "inflow" { format!("inflow={u} fields.w.inflow={w}") } else { String::new() };
        for degree in 1..=2 {
            let [coarse, fine] = [cells, 2 * cells].map(|cells| {
                let run = balanced(&format!(
                    "{flow} {entering} initial={u} exact={u} source=-w*(u^2+w^2) fields.w.initial={w} fields.w.exact={w} \
                     fields.w.source=u*(u^2+w^2) cfl=1.3 degree={degree} cells={cells}"
                ));
                ["u", "w"].map(|name| run.field(name).unwrap().true_errors().unwrap().l1)
            });
            for n in 0..2 {
                assert_at_least(
                    &format!("{name}, P{degree}"),
                    (coarse[n] / fine[n]).log2(),
                    f64::from(degree) + 0.8,
                );
            }
        }
    }
}

#[test]
fn a_passive_field_is_carried_as_it_would_be_alone() {
    for (keys, main) in [
        ("preset=swirl cells=20 cfl=2", ""),
        ("domain=-1,1 boundary=open velocity=1+x/2 end_time=0.5 cfl=3", "initial=0 inflow=t"),
        ("preset=rotation cells=16 scheme=rkdg cfl=0.2 end_time=0.3", ""),
    ] {
        let both = balanced(&format!("{keys} {main} fields.c.initial=exp(-4x^2)"));
        let alone = finish(&format!("{keys} initial=exp(-4x^2)"));
        let [one, other] = [both.field("c").unwrap().diagnostics(), alone.diagnostics()];
        assert_within(keys, one.l2, other.l2, 1e-10);
    }
    // A dye that starts as the vorticity stays equal to it.
    for integrator in ["cf2", "cf3c03", "cf4"] {
        let data = "sin(x)+sin(2y)*cos(x)";
        let run = balanced(&format!(
            "model=euler domain=(0,2pi),(0,2pi) cells=12 integrator={integrator} initial={data} fields.c.initial={data}"
        ));
        assert_within(
            integrator,
            run.field("c").unwrap().sample(&[1.0], &[2.0])[0],
            run.sample(&[1.0], &[2.0])[0],
            1e-12,
        );
    }
}

#[test]
fn the_least_accurate_field_sets_the_steps_and_is_named_in_the_estimate() {
    let run = balanced(
        "domain=0,1 velocity=1 initial=1 fields.c.initial=2+sin(2pi*x) fields.c.source=-20c^2 fields.c.exact=1/(20t+1/(2+sin(2pi(x-t))))",
    );
    let (field, found) = (run.field("c").unwrap(), estimate(&run));
    assert!(largest_error(&run, "c") < 1e-4 && found.line.contains(" in c"), "{found:?}");
    assert!((0.5..3.0).contains(&(field.estimated_error().unwrap() / field.true_errors().unwrap().l2)));
}

#[test]
fn fields_exchange_through_a_wall_and_have_their_own_limiters() {
    let run = balanced(
        "domain=0,1 boundary=wall initial=x<0.3 diffusion=1 boundary_flux.right=5(w-u) end_time=5 limiter=positive \
         fields.w.initial=0 fields.w.diffusion=0.5 fields.w.boundary_flux.right=5(u-w)",
    );
    run.fields().for_each(|field| assert_within(field.name(), field.diagnostics().mass, 0.15, 1e-3));
    let run = balanced(
        "domain=0,1 velocity=1 initial=x<0.3 end_time=0.37 fields.c.initial=x<0.3 fields.c.limiter=bounds",
    );
    assert!(run.diagnostics().min < -0.01 && run.field("c").unwrap().diagnostics().min > -1e-12);
}

#[test]
fn a_source_may_use_derivatives_and_a_given_velocity() {
    for (source, exact) in [("-u_x/2", "sin(x-1.5t)"), ("vx*cos(x-t)", "sin(x-t)+t*cos(x-t)")] {
        let run = balanced(&format!("domain=0,2pi velocity=1 initial=sin(x) source={source} exact={exact}"));
        assert!(largest_error(&run, "u") < 1e-4, "{source}");
    }
}

#[test]
fn noise_is_smooth_bounded_and_chosen_by_its_seed() {
    let start = |seed: u32| {
        start(&format!(
            "domain=(0,12),(0,12) boundary=open velocity=0,0 initial=noise(x,y) exact=noise(x,y) cells=48 seed={seed}"
        ))
    };
    let Diagnostics { min, max, l2, errors, .. } = start(0).diagnostics();
    assert!(min > -1.001 && max < 1.001 && (0.3..0.6).contains(&(l2 / 12.0)) && errors.unwrap().linf < 0.01);
    assert!(start(0).distance(&start(1)).unwrap().l2 > 0.3);
}
