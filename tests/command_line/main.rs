//! The `eldg` command, run as a user runs it.
#![cfg(not(target_arch = "wasm32"))]

mod estimate;
mod fields;
mod files;
mod frames;
mod measurements;
mod paper;
mod run;
mod studies;
mod triangles;

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

/// An empty folder to run the command in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The header and the rows of a CSV file.
    fn table(&self, name: &str) -> (String, Vec<Vec<f64>>) {
        let text = String::from_utf8(self.read(name)).unwrap();
        let (header, rows) = text.split_once('\n').unwrap();
        let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        (header.into(), rows.lines().map(numbers).collect())
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_eldg"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// What a command that ends with this status prints on standard output and on standard error.
    #[track_caller]
    fn expect(&self, status: i32, line: &str) -> (String, String) {
        let Output { status: found, stdout, stderr } = self.command(line).output().unwrap();
        let [printed, messages] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "eldg {line}\n{printed}{messages}");
        (printed, messages)
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.expect(0, &format!("{line} --json")).0).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, cause: &str) {
        let (printed, messages) = self.expect(2, line);
        assert!(printed.is_empty() && messages.contains(cause), "eldg {line}\n{printed}{messages}");
    }
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, share: f64) {
    assert!((number(value) / expected - 1.0).abs() <= share, "{value} is not within {share} of {expected}");
}
