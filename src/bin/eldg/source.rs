//! Reads what the user named: a preset, a scenario file, a link or a saved state.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use eldg::{Scenario, Simulation};
use serde_json::Value;

use crate::Failure;
use crate::arguments::{Flag, Problem};

/// How an `.npz` file, which is a ZIP archive, begins.
const STATE_SIGNATURE: &[u8] = b"PK";
const GMSH_SIGNATURE: &[u8] = b"$MeshFormat";
/// Reading stops past the largest valid file, so that a huge one is refused at once.
const SCENARIO_BYTES: u64 = 2 << 20;
const STATE_BYTES: u64 = 800 << 20;

enum Source {
    Scenario(Box<Scenario>),
    State(Box<Simulation>),
}

/// The scenario with the flags applied. A saved state gives the scenario that it began from.
pub fn scenario(problem: &Problem, flags: &[Flag]) -> Result<Scenario, Failure> {
    let overrides = problem.overrides(flags);
    Ok(match read(&problem.source)? {
        Source::Scenario(scenario) => changed(&scenario, &overrides)?,
        Source::State(saved) => changed(saved.scenario(), &overrides)?,
    })
}

/// A new run, or a saved one resumed, with the flags applied.
pub fn simulation(problem: &Problem, flags: &[Flag]) -> Result<Simulation, Failure> {
    let overrides = problem.overrides(flags);
    match read(&problem.source)? {
        Source::Scenario(scenario) => Ok(Simulation::new(&changed(&scenario, &overrides)?)?),
        Source::State(mut saved) => {
            if overrides.is_empty()
                || saved.retune(&changed(&saved.scenario().with_fixed_ranges()?, &overrides)?)?
            {
                return Ok(*saved);
            }
            Err(Failure::Input(format!(
                "{}: the state saved at t = {} cannot be resumed with an earlier end_time, \
                 or with another model, mesh, degree or initial data",
                problem.source.display(),
                saved.time()
            )))
        }
    }
}

fn changed(scenario: &Scenario, overrides: &[(&str, &str)]) -> Result<Scenario, Failure> {
    let changed = scenario.with_all(overrides)?;
    changed.notes().iter().for_each(|note| crate::terminal::tell("note", note));
    Ok(changed)
}

/// One key of a scenario as its file would hold it; null if it is absent.
pub fn setting(scenario: &Scenario, key: &str) -> Value {
    scenario.to_json().parse::<Value>().map_or(Value::Null, |file| file[key].clone())
}

fn read(source: &Path) -> Result<Source, Failure> {
    let text = source.to_string_lossy();
    // A preset's name means the preset in any folder; `./swirl` names a file.
    let scenario = match Scenario::preset(&text) {
        Ok(preset) => preset,
        Err(_) if source.exists() => return read_file(source),
        Err(_) if text.contains(['#', '=']) || text.contains("://") => Scenario::from_link(&text)?,
        Err(_) if text.contains(['/', '\\', '.']) => return read_file(source),
        Err(unknown_preset) => return Err(unknown_preset.into()),
    };
    Ok(Source::Scenario(Box::new(scenario)))
}

fn read_file(path: &Path) -> Result<Source, Failure> {
    let refuse = |cause: &dyn std::fmt::Display| Failure::Input(format!("{}: {cause}", path.display()));
    let bytes = read_bytes(path).map_err(|error| refuse(&error))?;
    if bytes.starts_with(GMSH_SIGNATURE) || path.extension().is_some_and(|end| end == "msh") {
        return Err(refuse(&"this is a mesh, not a problem to solve. Name it in a scenario's `mesh` key"));
    }
    let source = if bytes.starts_with(STATE_SIGNATURE) || path.extension().is_some_and(|end| end == "npz") {
        Simulation::load(&bytes).map(|saved| Source::State(Box::new(saved)))
    } else {
        Scenario::from_bytes_in(&bytes, &path.parent().unwrap_or(path).to_string_lossy())
            .map(|scenario| Source::Scenario(Box::new(scenario)))
    };
    source.map_err(|error| refuse(&error))
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    if file.metadata()?.len() > STATE_BYTES {
        return Err(io::Error::other("too large: a scenario may have 1 MB, and a saved state 800 MB"));
    }
    let mut bytes = Vec::new();
    (&mut file).take(SCENARIO_BYTES).read_to_end(&mut bytes)?;
    if bytes.starts_with(STATE_SIGNATURE) {
        file.take(STATE_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
