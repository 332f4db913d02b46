//! `--frames`: a run's state at evenly spaced times, as one GIF or as numbered files.

use std::path::{Path, PathBuf};

use eldg::Simulation;

use crate::destination::{Destination, Format};
use crate::figure::Plotter;
use crate::{Failure, csv};

/// What a GIF has if `--frames` is not given.
pub const DEFAULT_INTERVALS: u16 = 60;
/// A GIF lasts about this many hundredths of a second, with a delay between frames that is within these bounds.
const DURATION: usize = 400;
const DELAYS: [usize; 2] = [2, 50];

pub enum FrameOutput {
    Gif(Destination),
    Numbered(Vec<Destination>),
}

impl FrameOutput {
    /// Refuses a path as [`Destination::new`] does.
    pub fn numbered(path: &Path, intervals: u16) -> Result<Self, Failure> {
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

pub struct FrameRecorder<'a> {
    outputs: &'a [FrameOutput],
    has_derived: bool,
    taken: usize,
    plotter: Plotter,
    gif_frames: Vec<gif::Frame<'static>>,
}

impl<'a> FrameRecorder<'a> {
    pub fn new(outputs: &'a [FrameOutput], has_derived: bool, plotter: Plotter) -> Self {
        Self { outputs, has_derived, taken: 0, plotter, gif_frames: Vec::new() }
    }

    pub fn take(&mut self, state: &Simulation) -> Result<(), Failure> {
        for output in self.outputs {
            match output {
                FrameOutput::Gif(_) if self.gif_frames.len() > self.taken => {}
                FrameOutput::Gif(_) => self.gif_frames.push(self.plotter.draw(state)?.gif_frame()),
                FrameOutput::Numbered(files) => {
                    write_state(state, &files[self.taken], self.has_derived, &mut self.plotter)?
                }
            }
        }
        self.taken += 1;
        Ok(())
    }

    /// Writes the GIFs, with the frames up to where the run stopped, and returns every failure.
    pub fn finish(mut self) -> Vec<Failure> {
        let delay = (DURATION / self.gif_frames.len().max(1)).clamp(DELAYS[0], DELAYS[1]);
        self.gif_frames.iter_mut().for_each(|frame| frame.delay = delay as u16);
        let mut failures = Vec::new();
        for output in self.outputs {
            if let (FrameOutput::Gif(file), Some(first)) = (output, self.gif_frames.first()) {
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

/// Writes one state to a file that is not a GIF.
pub fn write_state(
    state: &Simulation,
    output: &Destination,
    has_derived: bool,
    plotter: &mut Plotter,
) -> Result<(), Failure> {
    output.write(|file| match output.format {
        Format::Png => plotter.draw(state).map_err(std::io::Error::other)?.write_png(file),
        Format::Csv => csv::write_field(state, has_derived, file),
        Format::Npz => file.write_all(&state.save()),
        Format::Vtu => state.write_vtu(has_derived, file),
        Format::Gif => unreachable!("the recorder writes GIFs"),
    })
}
