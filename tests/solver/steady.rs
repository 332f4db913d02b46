//! Long runs whose solutions become steady.

use crate::*;

#[test]
fn a_steady_solution_ends_in_few_steps() {
    let (line, square) = ("domain=0,1", "domain=(0,1),(0,1) cells=12");
    let layer = "boundary=fixed diffusion=0.5 initial=0 boundary_value=1-x exact=(exp(4)-exp(4x))/(exp(4)-1)";
    let burgers = format!("{line} model=conservation-law flux=u^2/2");
    for (keys, error) in [
        (format!("{line} velocity=2 {layer}"), 1e-4),
        (format!("{square} velocity=2,0 {}", layer.replace("fixed", "fixed,wall")), 2e-3),
        (format!("{square} shape=1 velocity=2,0 {}", layer.replace("fixed", "fixed,wall")), 2e-3),
        (format!("{line} boundary=open velocity=1 initial=0 inflow=1 source=-u^2 exact=1/(1+x)"), 1e-5),
        (format!("{line} boundary=fixed velocity=1 diffusion=0.1 initial=sin(pi*x) exact=0"), 1e-10),
        (format!("{burgers} boundary=fixed diffusion=0.05 {}", solved_by("-tanh(10x-5)")), 1e-4),
        (format!("{burgers} cells=50 boundary=open initial=0.5 inflow=1 source=-0.2u exact=1-0.2x"), 1e-5),
    ] {
        let simulation = finish(&format!("{keys} end_time=500"));
        let found = simulation.true_errors().unwrap().l2;
        assert!(
            simulation.steps() < 1500 && found < error,
            "{keys}: {} steps, error {found:e}",
            simulation.steps()
        );
        assert!(simulation.diagnostics().mass_balance.abs() < 1e-10, "{keys}");
        assert!(estimate(&simulation).error.is_some(), "{keys}");
    }
}

#[test]
fn a_steady_solution_still_answers_what_comes_later() {
    let river = "domain=0,1 boundary=open velocity=1 initial=0 end_time=500.5";
    let pulse = "exp(-((t-x-500)/0.15)^2)";
    for keys in [
        format!("{river} inflow=1+{pulse} source=-u exact=(1+{pulse})*exp(-x)"),
        format!("{river} inflow=1 source=t>400 exact=1+x"),
        // The seed is far below rounding of the largest value that u will have.
        "domain=0,1 velocity=1 initial=1e-30 source=0.5u(1-u) exact=1 end_time=300 cells=8".into(),
    ] {
        assert!(errors(&keys).l2 < 2e-3, "{keys}: {:?}", errors(&keys));
    }
}
