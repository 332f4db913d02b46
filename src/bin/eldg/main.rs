//! The `eldg` command: the only Rust that knows of files and terminals.

// wasm-pack builds every target, and a browser has no command line.
#![cfg_attr(target_arch = "wasm32", no_main)]
#![cfg(not(target_arch = "wasm32"))]

mod arguments;
mod canvas;
mod csv;
mod destination;
mod estimate;
mod failure;
mod figure;
mod frames;
mod moments;
mod run;
mod source;
mod studies;
mod summary;
mod sweep;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use eldg::Scenario;
use eldg::study::Study;

use arguments::{Arguments, Command};
use failure::Failure;

fn main() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    // Zero leaves the count to rayon, which takes every core.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    let outcome = match pool {
        Ok(pool) => pool.install(|| execute(command)),
        Err(error) => Err(Failure::Other(format!("cannot start the threads: {error}"))),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Presets { name: Some(name) } => terminal::print(&Scenario::preset(&name)?.to_json()),
        Command::Presets { name: None } => {
            let rows = Scenario::presets().map(|(name, summary)| format!("{name:21}{summary}"));
            terminal::print(&rows.collect::<Vec<_>>().join("\n"))
        }
        Command::Run(options) => run::run(&options),
        Command::Converge { problem, cells, cfl, csv } => {
            let scenario = source::scenario(&problem, &[("cfl", &cfl)])?;
            studies::show(Study::convergence(&scenario, &cells)?, problem.listing(csv))
        }
        Command::Sweep { over: Some(_), cfl, .. } if cfl.len() > 1 => {
            Err(Failure::Input("a sweep varies one key, so with --over give one number to --cfl".into()))
        }
        Command::Sweep { problem, over: Some((key, list)), mut cfl, cells, csv } => {
            let scenario = source::scenario(&problem, &[("cells", &cells), ("cfl", &cfl.pop())])?;
            sweep::sweep(&scenario, &key, &list, problem.listing(csv))
        }
        Command::Sweep { problem, over: None, cfl, cells, csv } => {
            let scenario = source::scenario(&problem, &[("cells", &cells)])?;
            studies::show(Study::cfl_sweep(&scenario, &cfl)?, problem.listing(csv))
        }
        Command::Reproduce { presets, quick, json } => studies::reproduce(&presets, quick, json),
    }
}
