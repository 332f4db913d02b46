//! The commands and their flags. Scenario values stay text here, since a scenario reads them itself.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand};

/// Eulerian-Lagrangian discontinuous Galerkin solvers for transport, Vlasov-Poisson and 2D Euler.
#[derive(Parser)]
#[command(name = "eldg", version)]
#[command(after_help = "Exit status: 0, 2 for bad input, 3 for an unstable run, 1 for any other failure.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The number of threads [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the presets, or print one as a scenario file to start from
    Presets {
        /// The preset to print
        name: Option<String>,
    },
    /// Run a scenario to its end time
    #[command(allow_negative_numbers = true)]
    Run(Run),
    /// Print errors and orders under mesh refinement
    #[command(allow_negative_numbers = true)]
    Converge {
        #[command(flatten)]
        problem: Problem,
        /// The number of cells per direction in each run, such as 20,40,80
        #[arg(long, required = true, value_delimiter = ',', value_name = "LIST")]
        cells: Vec<String>,
        /// A CFL number, or auto
        #[arg(long, value_name = "C")]
        cfl: Option<String>,
        /// Print CSV instead of text
        #[arg(long, conflicts_with = "json")]
        csv: bool,
    },
    /// Print the error against the CFL number, or the results against any key
    #[command(allow_negative_numbers = true)]
    Sweep {
        #[command(flatten)]
        problem: Problem,
        /// A key and its value in each run, such as parameters.k=0.1,0.2
        #[arg(long, value_name = "KEY=LIST", value_parser = key_and_value)]
        over: Option<(String, String)>,
        /// The CFL number of each run, such as 0.5,1,2,4,8; with --over, one for all
        #[arg(long, required_unless_present = "over", value_delimiter = ',', value_name = "LIST")]
        cfl: Vec<String>,
        /// The number of cells per direction
        #[arg(long, value_name = "N")]
        cells: Option<String>,
        /// Print CSV instead of text
        #[arg(long, conflicts_with = "json")]
        csv: bool,
    },
    /// Compute the paper's tables and print them beside the paper's values
    Reproduce {
        /// Only the tables of these presets
        presets: Vec<String>,
        /// Only the two coarsest meshes
        #[arg(long)]
        quick: bool,
        /// Print JSON instead of tables
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
#[command(group(ArgGroup::new("series").args(["output", "measure"]).multiple(true)))]
pub struct Run {
    #[command(flatten)]
    pub problem: Problem,
    /// The number of cells per direction
    #[arg(long, value_name = "N")]
    pub cells: Option<String>,
    /// A CFL number, or auto
    #[arg(long, value_name = "C")]
    pub cfl: Option<String>,
    /// Where there is no exact solution, measure the error by tracing characteristics
    #[arg(long)]
    pub true_error: bool,
    /// Estimate the time error and the space error separately, by finer runs that take about ten times as long in 2D
    #[arg(long)]
    pub check: bool,
    /// Leave out the estimate of the error
    #[arg(long, conflicts_with_all = ["check", "accuracy"])]
    pub no_check: bool,
    /// Refine the cells and the steps until the estimated error is under E times the standard deviation
    #[arg(long, value_name = "E", value_parser = fraction)]
    pub accuracy: Option<f64>,
    /// Write the invariants at the start and after each step
    #[arg(long, value_name = "FILE.csv")]
    pub history: Option<PathBuf>,
    /// Write the probes, the integrals and the flux through each side at evenly spaced times
    #[arg(long, value_name = "FILE.csv")]
    pub measure: Option<PathBuf>,
    /// Write the last state as a picture, as samples, for ParaView or to resume from, or the run as an animation; may be repeated
    #[arg(long, value_name = "FILE.png|.csv|.npz|.gif|.vtu")]
    pub output: Vec<PathBuf>,
    /// Write N + 1 evenly spaced frames to each output: as one GIF, or as numbered files [default: 60 for a GIF, 200 for --measure]
    #[arg(long, value_name = "N", requires = "series", value_parser = clap::value_parser!(u16).range(1..=9999))]
    pub frames: Option<u16>,
    /// Add the fields that follow from the solution, such as the velocity, to a .csv or .vtu output
    #[arg(long, requires = "output")]
    pub derived: bool,
    /// The field for pictures and the history [default: the main one; a 1D picture shows them all]
    #[arg(long, value_name = "NAME")]
    pub field: Option<String>,
}

#[derive(Args)]
pub struct Problem {
    /// A preset's name, a scenario file, a link to the page, or a saved .npz state
    #[arg(value_name = "PRESET|FILE|LINK")]
    pub source: PathBuf,
    /// The polynomial degree, 0 to 3
    #[arg(long, value_name = "K")]
    degree: Option<String>,
    /// The scheme, such as eldg-st1, eldg-st2, eldg-curved, rkdg, sldg, upwind or weno5
    #[arg(long, value_name = "S")]
    scheme: Option<String>,
    /// The time at which to stop
    #[arg(long, value_name = "T")]
    end_time: Option<String>,
    /// Set any key of the scenario, such as limiter=positive or parameters.T=2; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// Print JSON instead of text
    #[arg(long)]
    pub json: bool,
}

/// How a study is printed.
#[derive(Clone, Copy)]
pub enum Listing {
    Text,
    Json,
    Csv,
}

/// A scenario key, and the text of the flag that sets it.
pub type Flag<'a> = (&'static str, &'a Option<String>);

impl Problem {
    pub fn listing(&self, is_csv: bool) -> Listing {
        match (self.json, is_csv) {
            (true, _) => Listing::Json,
            (_, true) => Listing::Csv,
            _ => Listing::Text,
        }
    }

    /// The keys to override, with those of a command's own flags.
    pub fn overrides<'a>(&'a self, own: &[Flag<'a>]) -> Vec<(&'a str, &'a str)> {
        let shared = [("degree", &self.degree), ("scheme", &self.scheme), ("end_time", &self.end_time)];
        let flags = shared.iter().chain(own).filter_map(|&(key, text)| Some((key, text.as_deref()?)));
        self.set.iter().map(|(key, text)| (key.as_str(), text.as_str())).chain(flags).collect()
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let (number, unit) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 0.01));
    let value = number.trim().replace(',', ".").parse().map(|value: f64| value * unit);
    value
        .ok()
        .filter(|&value| value > 0.0 && value < 1.0)
        .ok_or("give a fraction between 0 and 1, such as 1e-3 or 0.1%")
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as limiter=positive")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}
