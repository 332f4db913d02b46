//! One random problem, posed or solved in two ways, gives one answer. `PROPTEST_CASES=1000` runs more of them, and
//! `PROPTEST_RNG_SEED` others.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

const CELLS: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Motion {
    Uniform,
    Varying,
    LinearFlux,
    CurvedFlux,
}

/// A problem on [0, 1] with data of about unit size. Its formulas are in `X`, `T` and `U`.
#[derive(Debug, Clone)]
struct Problem {
    motion: Motion,
    speed: f64,
    sides: [&'static str; 2],
    diffusion: f64,
    source: &'static str,
    initial: String,
    end_time: f64,
}

/// How a problem is written down.
#[derive(Debug, Clone, Copy)]
struct Frame {
    is_mirrored: bool,
    length: f64,
    duration: f64,
    height: f64,
    /// The axis of a 2D domain along which it lies.
    axis: Option<usize>,
}

const PLAIN: Frame = Frame { is_mirrored: false, length: 1.0, duration: 1.0, height: 1.0, axis: None };

fn problem(motions: &[Motion]) -> impl Strategy<Value = Problem> + use<> {
    let sides =
        [["periodic"; 2], ["open"; 2], ["fixed"; 2], ["open", "fixed"], ["fixed", "wall"], ["wall"; 2]];
    let sources = vec!["0", "0", "-2*U", "3*U*(1-U)", "sin(2*pi*X)*cos(3*T)", "(0.3<X<0.55)*(T<0.07)"];
    let speed = prop_oneof![-1.2..-0.3, 0.3..1.2];
    let terms =
        (select(motions.to_vec()), speed, select(sides.to_vec()), any::<bool>(), 0.04..0.1, select(sources));
    (terms, 0.0..6.0, 0.1..0.4).prop_map(
        |((motion, speed, sides, diffuses, diffusion, source), phase, end_time)| {
            // Without diffusion, what runs into a wall piles up there.
            let diffusion = if diffuses || sides.contains(&"wall") { diffusion } else { 0.0 };
            let initial = format!("(0.6+0.3*sin(2*pi*X+{phase}))");
            Problem { motion, speed, sides, diffusion, source, initial, end_time }
        },
    )
}

fn any_problem() -> impl Strategy<Value = Problem> {
    problem(&[Motion::Uniform, Motion::Varying, Motion::LinearFlux, Motion::CurvedFlux])
}

fn steps() -> impl Strategy<Value = &'static str> {
    select(vec!["cfl=auto", "cfl=0.7", "cfl=2.3"])
}

impl Problem {
    fn keys(&self, Frame { is_mirrored, length, duration, height, axis }: Frame) -> String {
        let place = format!("{}/{length:e}", if axis == Some(1) { "y" } else { "x" });
        let place = if is_mirrored { format!("(1-{place})") } else { format!("({place})") };
        let scaled = |factor: f64, formula: &str| {
            let formula = formula.replace('X', &place).replace('T', &format!("(t/{duration:e})"));
            format!("{factor:e}*({})", formula.replace('U', &format!("(u/{height:e})")))
        };
        let (speed, [low, high]) = match is_mirrored {
            true => (-self.speed * length / duration, [self.sides[1], self.sides[0]]),
            false => (self.speed * length / duration, self.sides),
        };
        let (key, motion) = match self.motion {
            Motion::Uniform => ("velocity", scaled(speed, "1")),
            Motion::Varying => ("velocity", scaled(speed, "1+0.4*sin(2*pi*X+1)*cos(2*T)")),
            Motion::LinearFlux => ("model=conservation-law flux", scaled(speed * height, "U")),
            Motion::CurvedFlux => ("model=conservation-law flux", scaled(speed * height, "0.3*U+U^2/2")),
        };
        let with_other = |along: String, across: &str| match axis {
            None => along,
            Some(0) => format!("{along},{across}"),
            Some(_) => format!("{across},{along}"),
        };
        let mut keys = vec![
            format!("{key}={}", with_other(motion, "0")),
            format!("domain={}", with_other(format!("(0,{length:e})"), "(0,1)")),
            format!("boundary={}", with_other(format!("({low},{high})"), "periodic")),
            format!("cells={}", with_other(CELLS.to_string(), "3")),
            format!("initial={}", scaled(height, &self.initial)),
            format!("diffusion={:e}", self.diffusion * length * length / duration),
            format!("end_time={:e}", self.end_time * duration),
        ];
        if self.source != "0" {
            keys.push(format!("source={}", scaled(height / duration, self.source)));
        }
        if self.sides.iter().any(|side| ["open", "fixed"].contains(side)) {
            keys.push(format!("boundary_value={}", scaled(height, &self.initial.replace('X', "(X-T)"))));
        }
        keys.join(" ")
    }

    /// The solution at three points of each cell, in the problem's own units.
    fn solved(&self, frame: Frame, settings: &str) -> Solution {
        let keys = format!("{} {settings}", self.keys(frame));
        let simulation = finish(&keys);
        let places = (0..3 * CELLS).map(|n| (n as f64 + 0.5) / (3 * CELLS) as f64);
        let places: Vec<_> =
            places.map(|x| frame.length * if frame.is_mirrored { 1.0 - x } else { x }).collect();
        let values = match frame.axis {
            Some(1) => simulation.sample(&[0.4], &places),
            _ => simulation.sample(&places, &[0.4]),
        };
        Solution { keys, values: values.iter().map(|value| value / frame.height).collect() }
    }
}

struct Solution {
    keys: String,
    values: Vec<f64>,
}

/// `allowed` is a root mean square, for solutions of up to unit size.
fn agree(one: &Solution, other: &Solution, allowed: f64) -> Result<(), TestCaseError> {
    let squares = one.values.iter().zip(&other.values).map(|(one, other)| (one - other).powi(2));
    let size = one.values.iter().fold(1.0, |size, value| value.abs().max(size));
    let distance = (squares.sum::<f64>() / one.values.len() as f64).sqrt() / size;
    println!("{distance:.1e} {}", other.keys);
    prop_assert!(distance <= allowed, "{distance:e} between\n{}\nand\n{}", one.keys, other.keys);
    Ok(())
}

/// Two methods differ by their errors, which are under 1% of the data's range.
const BY_ERRORS: f64 = 5e-3;

/// One method differs from itself by rounding, unless `auto` chooses other steps.
fn by_steps(steps: &str) -> f64 {
    if steps == "cfl=auto" { BY_ERRORS / 10.0 } else { 1e-7 }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(40, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(std::env::var("PROPTEST_RNG_SEED").map_or(20, |seed| seed.parse().unwrap())),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    })]

    #[test]
    fn a_linear_flux_gives_what_transport_gives(transport in problem(&[Motion::Uniform])) {
        let law = Problem { motion: Motion::LinearFlux, ..transport.clone() };
        agree(&transport.solved(PLAIN, ""), &law.solved(PLAIN, ""), BY_ERRORS)?;
    }

    #[test]
    fn a_line_gives_what_a_plane_gives(problem in any_problem(), axis in 0..2_usize) {
        agree(&problem.solved(PLAIN, ""), &problem.solved(Frame { axis: Some(axis), ..PLAIN }, ""), BY_ERRORS)?;
    }

    #[test]
    fn a_mirror_image_has_the_mirrored_solution(
        problem in any_problem(),
        axis in select(vec![None, None, Some(0), Some(1)]),
        steps in steps(),
    ) {
        let [plain, mirrored] = [false, true].map(|is_mirrored| problem.solved(Frame { is_mirrored, axis, ..PLAIN }, steps));
        agree(&plain, &mirrored, by_steps(steps))?;
    }

    #[test]
    fn units_change_nothing(problem in any_problem(), powers in [-9..9, -9..9, -9..9], steps in steps()) {
        let [length, duration, height] = powers.map(|power| 3.0 * 10_f64.powi(power));
        let scaled = problem.solved(Frame { length, duration, height, ..PLAIN }, steps);
        agree(&problem.solved(PLAIN, steps), &scaled, by_steps(steps))?;
    }

    #[test]
    fn eldg_gives_what_rkdg_gives_at_short_steps(problem in any_problem()) {
        let [eldg, rkdg] = ["eldg-st1", "rkdg"].map(|scheme| problem.solved(PLAIN, &format!("scheme={scheme} cfl=0.1")));
        agree(&eldg, &rkdg, BY_ERRORS)?;
    }

    #[test]
    fn a_constant_stays_constant(
        flow in select(vec![
            "domain=0,1 boundary=open velocity=cos(5t)",
            "domain=0,1 boundary=fixed velocity=1+x form=advective",
            "domain=0,1 boundary=open model=conservation-law flux=u^2/600",
            "domain=(0,1),(0,1) velocity=sin(2pi*y),cos(2pi*x)",
            "domain=(0,1),(0,1) boundary=open velocity=0.5-y,x-0.5",
            "domain=(0,1),(0,1) boundary=open,wall velocity=y(1-y),0",
            "domain=(0,1),(0,1) boundary=wall velocity=sin(pi*x)cos(pi*y),-cos(pi*x)sin(pi*y)",
            "domain=(0,1),(0,1) boundary=fixed,periodic model=conservation-law flux=u^2/600,u",
        ]),
        level in select(vec![1.0, -0.3, 300.0]),
        diffusion in select(vec![0.0, 0.01]),
        degree in 0..4,
        steps in steps(),
    ) {
        let sides = if flow.contains("open") || flow.contains("fixed") { format!("boundary_value={level}") } else { String::new() };
        let keys = format!("{flow} {sides} initial={level} diffusion={diffusion} degree={degree} {steps} cells=12 end_time=0.4");
        let Diagnostics { min, max, .. } = finish(&keys).diagnostics();
        println!("{:.1e} {keys}", (max - level).max(level - min) / f64::abs(level));
        prop_assert!((max - level).max(level - min) <= 1e-10 * f64::abs(level), "{keys}: {min} to {max}");
    }
}
