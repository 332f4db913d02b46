//! Solves the twins of a run, one after another.

use std::collections::VecDeque;

use super::plan::{Method, Role, Steps, Twin};
use super::step_log::StepLog;
use crate::run::twin;
use crate::{Error, Simulation};

/// A twin is abandoned after this many times the run's steps, plus the extra steps. Its steps may be collapsing.
const MAX_STEP_RATIO: u64 = 16;
const EXTRA_STEPS: u64 = 1000;

pub(super) struct Twins {
    pub(super) method: Method,
    /// The steps that the run has taken since the twins' start.
    pub(super) run_steps: u64,
    /// When the twins end.
    last_time: f64,
    /// The first is being solved.
    waiting: VecDeque<Twin>,
    whole_work: f64,
    running: Option<(Simulation, StepLog)>,
    finished: Vec<(Role, Simulation)>,
    /// The run's steps, and those of the other twins, as far as they are known.
    logs: Vec<(Role, StepLog)>,
}

impl Twins {
    /// A `log` of the run's steps saves repeating it.
    pub(super) fn new(
        run: &Simulation,
        run_steps: u64,
        log: Option<&StepLog>,
        method: Method,
    ) -> Result<Self, Error> {
        let (scenario, last_time) = twin::route(run)?;
        let (mut waiting, mut logs) = (VecDeque::from(method.twins(run, &scenario)?), Vec::new());
        let log = log.filter(|log| log.steps() == run_steps && log.span()[1] == last_time);
        if let Some((log, repeat)) = log.zip(waiting.iter().position(|twin| twin.role == Role::Repeat)) {
            waiting.remove(repeat);
            logs.push((Role::Repeat, log.clone()));
        }
        let whole_work = waiting.iter().map(|twin| twin.work).sum();
        Ok(Self {
            method,
            run_steps,
            last_time,
            waiting,
            whole_work,
            running: None,
            finished: Vec::new(),
            logs,
        })
    }

    pub(super) fn is_finished(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn finished(&self, role: Role) -> Option<&Simulation> {
        self.finished.iter().find(|own| own.0 == role).map(|own| &own.1)
    }

    /// That of the first of these twins that has one.
    pub(super) fn log(&self, roles: &[Role]) -> Option<&StepLog> {
        roles.iter().find_map(|&role| self.logs.iter().find(|own| own.0 == role)).map(|own| &own.1)
    }

    /// Starts a twin from `origin`, or takes one step of it.
    pub(super) fn advance(&mut self, origin: &Simulation) -> Result<(), Error> {
        let running = self.running.take();
        let Some(own @ &Twin { role, is_optional, .. }) = self.waiting.front() else { return Ok(()) };
        match running.map_or_else(|| start(own, origin), |running| self.step(own, running)) {
            Ok((run, log)) if run.time() < self.last_time && !run.is_finished() => {
                self.running = Some((run, log));
                return Ok(());
            }
            Ok((run, log)) => {
                self.finished.extend((role != Role::Repeat).then_some((role, run)));
                self.logs.push((role, log));
            }
            Err(_) if is_optional => {}
            Err(error) => return Err(error),
        }
        self.waiting.pop_front();
        Ok(())
    }

    fn step(
        &self,
        own: &Twin,
        (mut run, mut log): (Simulation, StepLog),
    ) -> Result<(Simulation, StepLog), Error> {
        if log.steps() > MAX_STEP_RATIO * self.run_steps + EXTRA_STEPS {
            let cause = format!(
                "it had not ended after {} steps, where this run took {}",
                log.steps(),
                self.run_steps
            );
            return Err(Error::Unconfirmed { cause });
        }
        let guide = match own.steps {
            Steps::Own => None,
            Steps::Halved => self.log(&[Role::Coarse, Role::Repeat]).map(|log| log.next_half(run.time())),
            Steps::OfRun => self.log(&[Role::Repeat]).map(|log| (f64::INFINITY, log.size_from(run.time()))),
        };
        let (stop, longest) = guide.unwrap_or((f64::INFINITY, f64::INFINITY));
        twin::limit_steps(&mut run, longest);
        run.step_toward(stop.min(self.last_time))?;
        log.follow(&run);
        Ok((run, log))
    }

    /// The fraction of the work that is done.
    pub(super) fn progress(&self) -> f64 {
        let running = self.running.as_ref().zip(self.waiting.front()).map_or(0.0, |((_, log), twin)| {
            let [start, now] = log.span();
            twin.work * (now - start) / (self.last_time - start)
        });
        let left: f64 = self.waiting.iter().map(|twin| twin.work).sum();
        (self.whole_work - left + running) / self.whole_work
    }
}

fn start(own: &Twin, origin: &Simulation) -> Result<(Simulation, StepLog), Error> {
    let mut run = twin::start(origin, &own.scenario)?;
    // Steps that were accepted on the same cells need no second judgement.
    if own.role == Role::Halved || own.steps == Steps::OfRun {
        twin::stop_estimating(&mut run);
    }
    if own.steps == Steps::Halved {
        twin::halve_substeps(&mut run);
    }
    let log = StepLog::new(&run);
    Ok((run, log))
}
