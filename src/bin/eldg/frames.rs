//! `--frames`: evenly spaced moments of a run, as one GIF or as numbered files.
//!
//! A moment within a step comes from a shorter step on a copy, so the run's own steps stay as they are.

use std::path::{Path, PathBuf};

use eldg::Simulation;

use crate::destination::{Destination, Format};
use crate::figure::Painter;
use crate::{Failure, csv};

/// What a GIF has if `--frames` is not given.
pub const DEFAULT_INTERVALS: u16 = 60;
/// A GIF lasts about this many hundredths of a second, with a delay between frames that is within these bounds.
const DURATION: usize = 400;
const DELAYS: [usize; 2] = [2, 50];

/// Where each frame goes.
pub enum Reel {
    Gif(Destination),
    Numbered(Vec<Destination>),
}

impl Reel {
    /// Refuses a path as [`Destination::new`] does.
    pub fn new(path: &Path, intervals: u16) -> Result<Self, Failure> {
        let whole = Destination::new(path, &Format::ALL)?;
        if whole.format == Format::Gif {
            return Ok(Self::Gif(whole));
        }
        let files = (0..=intervals).map(|frame| Destination::new(&numbered(path, frame), &Format::ALL));
        files.collect::<Result<_, _>>().map(Self::Numbered)
    }

    pub fn files(&self) -> &[Destination] {
        match self {
            Self::Gif(file) => std::slice::from_ref(file),
            Self::Numbered(files) => files,
        }
    }
}

/// `wave.png` becomes `wave-0012.png`.
fn numbered(path: &Path, frame: u16) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{frame:04}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// Takes the frames of one run.
pub struct Camera<'a> {
    reels: &'a [Reel],
    times: Vec<f64>,
    taken: usize,
    /// The run before its latest step, while frames remain to be taken.
    before: Option<Simulation>,
    painter: Painter,
    gif_frames: Vec<gif::Frame<'static>>,
    /// Nothing more is taken after it.
    failure: Option<Failure>,
}

impl<'a> Camera<'a> {
    pub fn new(reels: &'a [Reel], intervals: u16, painter: Painter, run: &Simulation) -> Self {
        let (start, end) = (run.time(), run.end_time().max(run.time()));
        let inner =
            (0..intervals).map(|frame| start + (end - start) * f64::from(frame) / f64::from(intervals));
        let times = if reels.is_empty() { Vec::new() } else { inner.chain([end]).collect() };
        let mut camera =
            Self { reels, times, taken: 0, before: None, painter, gif_frames: Vec::new(), failure: None };
        camera.follow(run);
        camera
    }

    /// Takes the frames that the run has passed. Call it after each step.
    pub fn follow(&mut self, run: &Simulation) {
        let before = self.before.take();
        while let Some(&time) = self.times.get(self.taken).filter(|&&time| time <= run.time()) {
            let taken = match before.as_ref().filter(|_| time < run.time()) {
                Some(before) => {
                    before.moment(time).map_err(Failure::from).and_then(|moment| self.take(&moment))
                }
                None => self.take(run),
            };
            if let Err(failure) = taken {
                self.failure = Some(failure);
                self.times.clear();
            }
        }
        self.before = (self.taken < self.times.len()).then(|| run.clone());
    }

    fn take(&mut self, moment: &Simulation) -> Result<(), Failure> {
        for reel in self.reels {
            match reel {
                Reel::Gif(_) if self.gif_frames.len() > self.taken => {}
                Reel::Gif(_) => self.gif_frames.push(self.painter.draw(moment)?.gif_frame()),
                Reel::Numbered(files) => write_state(moment, &files[self.taken], &mut self.painter)?,
            }
        }
        self.taken += 1;
        Ok(())
    }

    /// Writes the GIFs, with the frames up to where the run stopped, and gives all that failed.
    pub fn finish(mut self) -> Vec<Failure> {
        let delay = (DURATION / self.gif_frames.len().max(1)).clamp(DELAYS[0], DELAYS[1]);
        self.gif_frames.iter_mut().for_each(|frame| frame.delay = delay as u16);
        let mut failures = Vec::from_iter(self.failure);
        for reel in self.reels {
            if let (Reel::Gif(file), Some(first)) = (reel, self.gif_frames.first()) {
                let encode = |file: &mut dyn std::io::Write| {
                    let mut encoder = gif::Encoder::new(file, first.width, first.height, &[])?;
                    encoder.set_repeat(gif::Repeat::Infinite)?;
                    self.gif_frames
                        .iter()
                        .try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame))?;
                    encoder.into_inner().map(drop)
                };
                failures.extend(file.write(|file| encode(file).map_err(std::io::Error::other)).err());
            }
        }
        failures
    }
}

/// Writes one moment to a file that is not a GIF.
pub fn write_state(moment: &Simulation, output: &Destination, painter: &mut Painter) -> Result<(), Failure> {
    output.write(|file| match output.format {
        Format::Png => painter.draw(moment).map_err(std::io::Error::other)?.write_png(file),
        Format::Csv => csv::write_field(moment, file),
        Format::Npz => file.write_all(&moment.save()),
        Format::Vtu => moment.write_vtu(file),
        Format::Gif => unreachable!("a GIF is a reel"),
    })
}
