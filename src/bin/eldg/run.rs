//! `eldg run`: one simulation, its summary and its files.

use std::time::{Duration, Instant};

use eldg::study::{Accuracy, Check, Estimate, Estimates, Verdict};
use eldg::{Error, Errors, Field, Simulation};
use serde::Serialize;

use crate::arguments::Run;
use crate::destination::{Destination, Format};
use crate::estimate::{Refined, estimate};
use crate::figure::Plotter;
use crate::frames::{DEFAULT_INTERVALS, FrameOutput, FrameRecorder, write_state};
use crate::terminal::{self, Progress};
use crate::{Failure, csv, source};

#[derive(Serialize)]
struct Summary<'a> {
    cells: usize,
    /// The text gives the count only for triangles, where the user did not choose it.
    #[serde(skip)]
    shows_count: bool,
    steps: u64,
    cut_steps: u64,
    time: f64,
    /// The wall time of the stepping alone.
    seconds: f64,
    errors: Option<Errors>,
    estimated_error: Option<f64>,
    #[serde(skip)]
    estimate: Option<&'a Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<&'a Estimates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accuracy: Option<Refined>,
    mass_drift: f64,
    mass_balance: f64,
    min: f64,
    max: f64,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_name")]
    fields: Vec<(&'a str, FieldSummary)>,
    warnings: &'a [String],
    /// Why the run stopped early.
    unstable: Option<String>,
}

#[derive(Serialize)]
struct FieldSummary {
    min: f64,
    max: f64,
    errors: Option<Errors>,
    estimated_error: Option<f64>,
    mass_drift: f64,
    mass_balance: f64,
}

impl FieldSummary {
    fn new(field: Field, is_traced: bool, estimate: Option<&Estimate>) -> Self {
        let eldg::Diagnostics { min, max, errors, mass_drift, mass_balance, .. } = field.diagnostics();
        let errors = errors.or_else(|| is_traced.then(|| field.true_errors()).flatten());
        let estimated_error = estimate.and_then(|estimate| Some(estimate.fields.get(field.index())?.error));
        Self { min, max, errors, estimated_error, mass_drift, mass_balance }
    }

    fn line(&self, name: &str) -> String {
        let mut line =
            format!("{name:<11} {:.4e} to {:.4e}, balance {:.2e}", self.min, self.max, self.mass_balance);
        line.extend(self.errors.map(|errors| format!(", l2 error {:.2e}", errors.l2)));
        line.extend(self.estimated_error.map(|error| format!(", estimated {error:.1e}")));
        line
    }
}

fn by_name<S: serde::Serializer>(fields: &[(&str, FieldSummary)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(name, field)| (name, field)))
}

pub fn run(options: &Run) -> Result<(), Failure> {
    let intervals = options.frames.unwrap_or(DEFAULT_INTERVALS);
    let Files { history: history_file, outputs, frame_outputs } = Files::new(options)?;
    let mut simulation =
        source::simulation(&options.problem, &[("cells", &options.cells), ("cfl", &options.cfl)])?;

    let mut files = outputs.iter().chain(frame_outputs.iter().flat_map(FrameOutput::files));
    if simulation.domain().len() == 1 && files.any(|file| file.format == Format::Vtu) {
        return Err(Failure::Input("a .vtu file is for a 2D run. Use .csv".into()));
    }
    let shown = options.field.as_ref().map_or(Ok(0), |name| simulation.field(name).map(Field::index))?;
    let measure = |run: &Simulation| run.fields().nth(shown).map(Field::diagnostics);
    let plotter = || Plotter::new(options.field.clone());

    options.check.then(|| Check::new(&simulation)).transpose()?;
    let origin = Check::origin(&simulation).filter(|_| !options.no_check);
    let estimate_of = |run: &Simulation| estimate(Check::of_present(run, origin.as_ref(), options.check));
    let mut accuracy = options.accuracy.map(|allowed| Accuracy::new(allowed, &simulation)).transpose()?;
    let (mut estimate, mut shortfall) = (None, None);
    let (history, recorder, stepping, stopped) = loop {
        let mut history = history_file.as_ref().map(|_| Vec::from_iter(measure(&simulation)));
        let mut recorder = FrameRecorder::new(&frame_outputs, intervals, plotter(), &simulation);
        let (stepping, stopped) = step_to_end(&mut simulation, |run| {
            history.iter_mut().for_each(|history| history.extend(measure(run)));
            recorder.follow(run);
        });
        if let (Some(accuracy), None) = (&mut accuracy, &stopped) {
            estimate = estimate_of(&simulation);
            match estimate.as_ref().map(|estimate| accuracy.judge(&simulation, estimate)) {
                Some(Verdict::Refine(scenario)) => {
                    (simulation, estimate) = (Simulation::new(&scenario)?, None);
                    continue;
                }
                Some(Verdict::OutOfReach(reason)) => shortfall = Some(reason),
                Some(Verdict::Reached) | None => {}
            }
        }
        break (history, recorder, stepping, stopped);
    };

    // All files are attempted before anything is printed, so that one failure loses nothing else.
    let mut failures: Vec<Failure> = stopped.iter().cloned().map(Failure::from).collect();
    if let (Some(destination), Some(history)) = (history_file, history) {
        failures.extend(destination.write(|file| csv::write_history(&history, file)).err());
    }
    for output in outputs {
        failures.extend(write_state(&simulation, &output, &mut plotter()).err());
    }
    failures.extend(recorder.finish());

    let diagnostics = simulation.diagnostics();
    let traced = options.true_error || !source::setting(simulation.scenario(), "exact").is_null();
    let errors = diagnostics.errors.or_else(|| traced.then(|| simulation.true_errors()).flatten());
    let mut warnings = simulation.warnings().to_vec();
    if options.true_error && errors.is_none() {
        let reason = simulation
            .why_no_true_errors()
            .unwrap_or("the true solution is not finite, or too finely structured to trace".into());
        warnings.push(format!("{reason}; see the estimate, or try eldg converge"));
    }
    if estimate.is_none() && stopped.is_none() && !options.no_check {
        estimate = estimate_of(&simulation);
    }
    let estimate = estimate.as_ref();
    let accuracy = accuracy.map(|_| Refined::new(&simulation, stopped.is_none() && shortfall.is_none()));
    warnings.extend(estimate.and_then(|estimate| estimate.warning.clone()).into_iter().chain(shortfall));
    warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let summary = Summary {
        cells: simulation.cells().iter().product(),
        shows_count: simulation.has_triangles(),
        steps: diagnostics.steps,
        cut_steps: diagnostics.cut_steps,
        time: diagnostics.time,
        seconds: stepping.as_secs_f64(),
        errors,
        estimated_error: estimate.and_then(|estimate| estimate.error),
        estimate,
        check: estimate.filter(|_| options.check).and_then(|estimate| estimate.parts.as_ref()),
        accuracy,
        mass_drift: diagnostics.mass_drift,
        mass_balance: diagnostics.mass_balance,
        min: diagnostics.min,
        max: diagnostics.max,
        fields: (simulation.fields().filter(|_| simulation.scenario().fields().ne(["u"])))
            .map(|field| (field.name(), FieldSummary::new(field, options.true_error, estimate)))
            .collect(),
        warnings: &warnings,
        unstable: stopped.map(|error| error.to_string()),
    };
    let printed =
        if options.problem.json { terminal::print_json(&summary) } else { terminal::print(&summary.text()) };

    // The first failure sets the exit status.
    let mut failures = failures.into_iter().chain(printed.err());
    let first = failures.next();
    failures.for_each(|failure| _ = failure.report());
    first.map_or(Ok(()), Err)
}

/// What a run writes.
struct Files {
    history: Option<Destination>,
    /// For the last state alone.
    outputs: Vec<Destination>,
    frame_outputs: Vec<FrameOutput>,
}

impl Files {
    fn new(options: &Run) -> Result<Self, Failure> {
        let history =
            options.history.as_ref().map(|path| Destination::new(path, &[Format::Csv])).transpose()?;
        let (mut outputs, mut frame_outputs) = (Vec::new(), Vec::new());
        for path in &options.output {
            let output = Destination::new(path, &Format::ALL)?;
            match (output.format, options.frames) {
                (Format::Gif, _) => frame_outputs.push(FrameOutput::Gif(output)),
                (_, Some(intervals)) => frame_outputs.push(FrameOutput::numbered(path, intervals)?),
                (_, None) => outputs.push(output),
            }
        }
        let mut all = outputs.iter().chain(frame_outputs.iter().flat_map(FrameOutput::files));
        match options.history.as_ref().filter(|_| all.any(|output| history.as_ref() == Some(output))) {
            Some(path) => Err(Failure::Input(format!("--history and --output both name {}", path.display()))),
            None => Ok(Self { history, outputs, frame_outputs }),
        }
    }
}

/// The time spent in steps, and the error that ended them early.
fn step_to_end(
    simulation: &mut Simulation,
    mut after_step: impl FnMut(&Simulation),
) -> (Duration, Option<Error>) {
    let progress = Progress::new("running".into());
    let first_time = simulation.time();
    let mut stepping = Duration::ZERO;
    while !simulation.is_finished() {
        let start = Instant::now();
        let outcome = simulation.step();
        stepping += start.elapsed();
        if let Err(error) = outcome {
            return (stepping, Some(error));
        }
        after_step(simulation);
        progress.set((simulation.time() - first_time) / (simulation.end_time() - first_time));
    }
    (stepping, None)
}

impl Summary<'_> {
    fn text(&self) -> String {
        let cut = if self.cut_steps > 0 { format!(" ({} cut)", self.cut_steps) } else { String::new() };
        let mut lines = vec![
            format!("time        {}", self.time),
            format!("steps       {}{cut}", self.steps),
            format!("seconds     {:.3}", self.seconds),
            format!("range       {:.4e} to {:.4e}", self.min, self.max),
            format!("mass drift  {:.2e}, balance {:.2e}", self.mass_drift, self.mass_balance),
        ];
        if self.shows_count {
            lines.insert(1, format!("triangles   {}", self.cells));
        }
        if let Some(Errors { l1, l2, linf, .. }) = self.errors {
            lines.push(format!("errors      l1 {l1:.2e}, l2 {l2:.2e}, linf {linf:.2e}"));
        }
        lines.extend(self.fields.iter().skip(1).map(|(name, field)| field.line(name)));
        if let Some(Estimate { error, line, .. }) = self.estimate {
            let size = error.map_or(String::new(), |error| format!("l2 {error:.1e}. "));
            lines.push(format!("estimate    {size}{line}"));
        }
        if let Some(refined) = &self.accuracy {
            lines.push(format!("refined to  {}", refined.flags()));
        }
        if let Some(Estimates { time_error, space_error, advice }) = self.check {
            lines.push(format!(
                "check       time error {time_error:.1e}, space error {space_error:.1e}, in l2"
            ));
            lines.push(format!("            {advice}"));
        }
        lines.join("\n")
    }
}
