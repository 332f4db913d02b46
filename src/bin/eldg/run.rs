//! `eldg run`: one simulation, its summary and its files.

use std::time::{Duration, Instant};

use eldg::study::{Accuracy, Check, StepLog, Verdict};
use eldg::{Error, Field, Simulation};

use crate::arguments::Run;
use crate::destination::{Destination, Format};
use crate::estimate::{Refined, estimate};
use crate::figure::Plotter;
use crate::frames::{DEFAULT_INTERVALS, FrameOutput, FrameRecorder, write_state};
use crate::summary::{FieldSummary, Summary};
use crate::terminal::{self, Progress};
use crate::{Failure, csv, source};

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
    let estimate_of = |run: &Simulation, log| {
        estimate(Check::of_present(run, origin.as_ref(), options.check).with_log(log))
    };
    let mut accuracy = options.accuracy.map(|allowed| Accuracy::new(allowed, &simulation)).transpose()?;
    let (mut estimate, mut shortfall) = (None, None);
    let (history, recorder, log, stepping, stopped) = loop {
        let mut log = (!options.no_check).then(|| StepLog::new(&simulation));
        let mut history = history_file.as_ref().map(|_| Vec::from_iter(measure(&simulation)));
        let mut recorder = FrameRecorder::new(&frame_outputs, intervals, plotter(), &simulation);
        let (stepping, stopped) = step_to_end(&mut simulation, |run| {
            history.iter_mut().for_each(|history| history.extend(measure(run)));
            recorder.follow(run);
            log.iter_mut().for_each(|log| log.follow(run));
        });
        if let (Some(accuracy), None) = (&mut accuracy, &stopped) {
            estimate = estimate_of(&simulation, log.take());
            match estimate.as_ref().map(|estimate| accuracy.judge(&simulation, estimate)) {
                Some(Verdict::Refine(scenario)) => {
                    (simulation, estimate) = (Simulation::new(&scenario)?, None);
                    continue;
                }
                Some(Verdict::OutOfReach(reason)) => shortfall = Some(reason),
                Some(Verdict::Reached) | None => {}
            }
        }
        break (history, recorder, log, stepping, stopped);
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
    warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let accuracy = accuracy.map(|_| Refined::new(&simulation, stopped.is_none() && shortfall.is_none()));
    let needs_estimate = estimate.is_none() && stopped.is_none() && !options.no_check;
    let mut summary = Summary {
        cells: simulation.cells().iter().product(),
        shows_count: simulation.has_triangles(),
        steps: diagnostics.steps,
        cut_steps: diagnostics.cut_steps,
        time: diagnostics.time,
        seconds: stepping.as_secs_f64(),
        errors,
        estimated_error: None,
        estimate: None,
        check: None,
        accuracy,
        mass_drift: diagnostics.mass_drift,
        mass_balance: diagnostics.mass_balance,
        min: diagnostics.min,
        max: diagnostics.max,
        fields: (simulation.fields().filter(|_| simulation.scenario().fields().ne(["u"])))
            .map(|field| (field.name(), FieldSummary::new(field, options.true_error)))
            .collect(),
        warnings,
        unstable: stopped.map(|error| error.to_string()),
    };
    // Text can show the results while the estimate is under way. JSON is one object, and must wait for it.
    let mut printed = if options.problem.json { Ok(()) } else { terminal::print(&summary.results()) };
    if needs_estimate {
        estimate = estimate_of(&simulation, log);
    }
    let later = estimate.as_ref().and_then(|estimate| estimate.warning.clone()).into_iter().chain(shortfall);
    summary.warnings.extend(later.inspect(|warning| terminal::tell("warning", warning)));
    estimate.iter().for_each(|estimate| summary.add_estimate(estimate, options.check));
    if options.problem.json {
        printed = terminal::print_json(&summary);
    } else if let Some(text) = summary.estimates() {
        printed = printed.and_then(|()| terminal::print(&text));
    }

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
