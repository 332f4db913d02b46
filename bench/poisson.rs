//! Prints the share of a Kelvin-Helmholtz step on 128² cells that its Poisson solves take, on one thread.

use std::time::{Duration, Instant};

use eldg::{Scenario, Simulation};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let scenario = Scenario::preset("kelvin-helmholtz")?.with_all(&[("cells", "128"), ("cfl", "5")])?;
    let mut simulation = Simulation::new(&scenario)?;
    let (mut step, mut solves) = (Duration::MAX, Duration::MAX);
    for _ in 0..20 {
        let start = Instant::now();
        simulation.step()?;
        step = step.min(start.elapsed());
        let start = Instant::now();
        simulation.repeat_field_solves();
        solves = solves.min(start.elapsed());
    }
    println!("{}", solves.div_duration_f64(step));
    Ok(())
}
