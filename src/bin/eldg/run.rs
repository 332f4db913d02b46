//! `eldg run`: one simulation, its summary and its files.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eldg::study::{Accuracy, Check, StepLog, Verdict};
use eldg::{Error, Field, Simulation};

use crate::arguments::Run;
use crate::destination::{Destination, Format};
use crate::estimate::{Refined, estimate};
use crate::figure::Plotter;
use crate::frames::{DEFAULT_INTERVALS, FrameOutput, FrameRecorder, write_state};
use crate::moments::Moments;
use crate::summary::Summary;
use crate::terminal::{self, Progress};
use crate::{Failure, csv, source};

/// What `--measure` has if `--frames` is not given.
const MEASURED_INTERVALS: u16 = 200;

pub fn run(options: &Run) -> Result<(), Failure> {
    let Files { history: history_file, measure: measure_file, outputs, frame_outputs } = Files::new(options)?;
    let mut simulation =
        source::simulation(&options.problem, &[("cells", &options.cells), ("cfl", &options.cfl)])?;

    let files = outputs.iter().chain(frame_outputs.iter().flat_map(FrameOutput::files));
    let shown = options.field.as_ref().map_or(Ok(0), |name| simulation.field(name).map(Field::index))?;
    check_outputs(options, &simulation, shown, &files.map(|file| file.format).collect::<Vec<_>>())?;
    let diagnose = |run: &Simulation| run.fields().nth(shown).map(Field::diagnostics);
    let plotter = || Plotter::new(options.field.clone());

    options.check.then(|| Check::new(&simulation)).transpose()?;
    let origin = Check::origin(&simulation).filter(|_| !options.no_check);
    let estimate_of = |run: &Simulation, log| {
        estimate(Check::of_present(run, origin.as_ref(), options.check).with_log(log))
    };
    let mut accuracy = options.accuracy.map(|allowed| Accuracy::new(allowed, &simulation)).transpose()?;
    let (mut estimate, mut shortfall) = (None, None);
    let (history, series, failures, log, stepping, stopped) = loop {
        let mut log = (!options.no_check).then(|| StepLog::new(&simulation));
        let mut history = history_file.as_ref().map(|_| Vec::from_iter(diagnose(&simulation)));
        let (mut recorder, mut series) =
            (FrameRecorder::new(&frame_outputs, options.derived, plotter()), Vec::new());
        let moments = |is_wanted: bool, default| {
            Moments::new(&simulation, is_wanted.then_some(options.frames.unwrap_or(default)))
        };
        let (mut frames, mut readings) = (
            moments(!frame_outputs.is_empty(), DEFAULT_INTERVALS),
            moments(measure_file.is_some(), MEASURED_INTERVALS),
        );
        let mut record = |run: &Simulation| {
            frames.follow(run, |state| recorder.take(state));
            readings.follow(run, |state| {
                series.push((state.time(), state.measurements()));
                Ok(())
            });
        };
        record(&simulation);
        let (stepping, stopped) = step_to_end(&mut simulation, "running", |run| {
            history.iter_mut().for_each(|history| history.extend(diagnose(run)));
            record(run);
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
        let failures: Vec<_> =
            frames.failure.into_iter().chain(readings.failure).chain(recorder.finish()).collect();
        break (history, series, failures, log, stepping, stopped);
    };

    // All files are attempted before anything is printed, so that one failure loses nothing else.
    let mut failures: Vec<Failure> = stopped.iter().cloned().map(Failure::from).chain(failures).collect();
    if let (Some(destination), Some(history)) = (history_file, history) {
        failures.extend(destination.write(|file| csv::write_history(&history, file)).err());
    }
    if let Some(destination) = &measure_file {
        failures.extend(destination.write(|file| csv::write_measurements(&series, file)).err());
    }
    for output in outputs {
        failures.extend(write_state(&simulation, &output, options.derived, &mut plotter()).err());
    }

    let is_measured =
        options.problem.json || measure_file.is_some() || simulation.scenario().asks_for_measurements();
    let mut summary = Summary::new(&simulation, stepping, stopped.as_ref(), options.true_error, is_measured);
    summary.accuracy = accuracy.map(|_| Refined::new(&simulation, stopped.is_none() && shortfall.is_none()));
    summary.warnings.iter().for_each(|warning| terminal::tell("warning", warning));
    let needs_estimate = estimate.is_none() && stopped.is_none() && !options.no_check;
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

/// Refuses a file that this run could not fill. `shown` is the index of `--field`.
fn check_outputs(options: &Run, run: &Simulation, shown: usize, formats: &[Format]) -> Result<(), Failure> {
    let fault = if run.domain().len() == 1 && formats.contains(&Format::Vtu) {
        "a .vtu file is for a 2D run. Use .csv"
    } else if options.derived && !formats.iter().any(|format| matches!(format, Format::Csv | Format::Vtu)) {
        "--derived is for a .csv or .vtu output. For a picture, name the field with --field"
    } else if options.derived && run.scenario().derived_fields().next().is_none() {
        "--derived: this model has no derived fields"
    } else if options.history.is_some() && shown >= run.fields().count() {
        "--history is not for a derived field. Use --measure, with a probe or an integral"
    } else if options.measure.is_some() && run.measurements().iter().next().is_none() {
        "--measure: there is nothing to measure. Give a probe, as --set probes.A=0.5, or an integral, as --set integrals.mass=u"
    } else {
        return Ok(());
    };
    Err(Failure::Input(fault.into()))
}

/// What a run writes.
struct Files {
    history: Option<Destination>,
    measure: Option<Destination>,
    /// For the last state alone.
    outputs: Vec<Destination>,
    frame_outputs: Vec<FrameOutput>,
}

impl Files {
    fn new(options: &Run) -> Result<Self, Failure> {
        let table = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| Destination::new(path, &[Format::Csv])).transpose()
        };
        let (history, measure) = (table(&options.history)?, table(&options.measure)?);
        let (mut outputs, mut frame_outputs) = (Vec::new(), Vec::new());
        for path in &options.output {
            let output = Destination::new(path, &Format::ALL)?;
            match (output.format, options.frames) {
                (Format::Gif, _) => frame_outputs.push(FrameOutput::Gif(output)),
                (_, Some(intervals)) => frame_outputs.push(FrameOutput::numbered(path, intervals)?),
                (_, None) => outputs.push(output),
            }
        }
        let is_output = |file: &Destination| {
            outputs.iter().chain(frame_outputs.iter().flat_map(FrameOutput::files)).any(|own| own == file)
        };
        let clashes = [
            ("--history and --output", &options.history, history.iter().any(is_output)),
            ("--measure and --output", &options.measure, measure.iter().any(is_output)),
            ("--history and --measure", &options.measure, history == measure),
        ];
        match clashes
            .into_iter()
            .find_map(|(flags, path, is_same)| Some((flags, path.as_ref().filter(|_| is_same)?)))
        {
            Some((flags, path)) => Err(Failure::Input(format!("{flags} both name {}", path.display()))),
            None => Ok(Self { history, measure, outputs, frame_outputs }),
        }
    }
}

/// The time spent in steps, and the error that ended them early.
pub fn step_to_end(
    simulation: &mut Simulation,
    label: &str,
    mut after_step: impl FnMut(&Simulation),
) -> (Duration, Option<Error>) {
    let progress = Progress::new(label.into());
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
