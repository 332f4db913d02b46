//! Results on standard output; messages and progress on standard error.

use std::io::{self, ErrorKind, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::Failure;

/// Prints a line, where `println!` would panic on a closed pipe or a full disk.
pub fn print(text: &str) -> Result<(), Failure> {
    writeln!(io::stdout(), "{}", text.trim_end()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Other(format!("cannot print the result: {error}")),
    })
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(&serde_json::to_string(value).map_err(|error| Failure::Other(error.to_string()))?)
}

/// Prints to standard error. Control characters are replaced, since a message may quote a file or a link.
pub fn tell(kind: &str, message: &str) {
    let message = message.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}");
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// Right-aligned columns under a header.
pub fn table(header: &[&str], rows: &[Vec<String>]) -> String {
    let header: Vec<String> = header.iter().map(ToString::to_string).collect();
    let lines = || std::iter::once(&header).chain(rows);
    let width = |column: usize| lines().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let align = |line: &Vec<String>| {
        let cells = line.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    lines().map(align).collect::<Vec<_>>().join("\n")
}

/// A bar that shows only on a terminal, and vanishes when dropped.
pub struct Progress(ProgressBar);

impl Progress {
    const TICKS: u64 = 1000;

    pub fn new(label: String) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left")
            .expect("the template is well formed");
        let bar = ProgressBar::new(Self::TICKS).with_style(style).with_message(label);
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn set(&self, fraction: f64) {
        self.0.set_position((fraction * Self::TICKS as f64) as u64);
    }
}
