//! A file to write: checked before the run, and replaced only by a complete new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Failure;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Png,
    Csv,
    Npz,
    Gif,
    Vtu,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Png, Self::Csv, Self::Npz, Self::Gif, Self::Vtu];

    fn extension(self) -> &'static str {
        ["png", "csv", "npz", "gif", "vtu"][self as usize]
    }
}

#[derive(PartialEq)]
pub struct Destination {
    /// With links followed, so that a link stays a link and two names of one file compare equal.
    path: PathBuf,
    pub format: Format,
}

impl Destination {
    /// Refuses a path that is of none of these formats or cannot be written.
    pub fn new(given: &Path, formats: &[Format]) -> Result<Self, Failure> {
        let refuse = |cause: String| Failure::Input(format!("cannot write {}: {cause}", given.display()));
        let extension = given.extension().unwrap_or_default();
        let Some(&format) = formats.iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
        else {
            let endings: Vec<_> = formats.iter().map(|format| format!(".{}", format.extension())).collect();
            return Err(refuse(format!("its name must end in {}", endings.join(" or "))));
        };
        let destination = Self { path: resolve(given).map_err(|error| refuse(error.to_string()))?, format };
        let temporary = destination.temporary();
        File::create_new(&temporary)
            .and_then(|_| fs::remove_file(temporary))
            .map_err(|error| refuse(error.to_string()))?;
        Ok(destination)
    }

    /// A path in the same folder, since only a rename within one file system is atomic.
    fn temporary(&self) -> PathBuf {
        self.path.with_file_name(format!(".eldg-{}.tmp", std::process::id()))
    }

    pub fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        let temporary = self.temporary();
        let written = File::create_new(&temporary).and_then(|file| {
            let mut writer = BufWriter::new(&file);
            contents(&mut writer)?;
            writer.flush()?;
            if let Ok(earlier) = fs::metadata(&self.path) {
                file.set_permissions(earlier.permissions())?;
            }
            file.sync_all()
        });
        written.and_then(|()| fs::rename(&temporary, &self.path)).map_err(|error| {
            // The temporary file may not exist, and the first error is the one that matters.
            let _ = fs::remove_file(&temporary);
            Failure::Other(format!("cannot write {}: {error}", self.path.display()))
        })
    }
}

fn resolve(given: &Path) -> io::Result<PathBuf> {
    match fs::metadata(given) {
        Ok(earlier) if !earlier.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(earlier) if earlier.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(_) => given.canonicalize(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let path = std::path::absolute(given)?;
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
            let folder = folder.canonicalize().map_err(|_| io::Error::other("its folder does not exist"))?;
            Ok(folder.join(name))
        }
        Err(error) => Err(error),
    }
}
