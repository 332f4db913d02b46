//! Reads the lines and numbers of a Gmsh file, as text or as binary.

use std::str::FromStr;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Text,
    Binary { is_big_endian: bool, has_wide_counts: bool },
}

pub(super) struct Cursor<'a> {
    rest: &'a [u8],
    pub(super) encoding: Encoding,
    /// The section being read, for messages.
    section: String,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let rest = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        Self { rest, encoding: Encoding::Text, section: String::new() }
    }

    pub(super) fn damaged(&self) -> String {
        // If an `$End` line follows, the file was not cut short.
        let is_followed = position(self.rest, b"$End").is_some_and(|end| self.rest[end..].contains(&b'\n'));
        if is_followed {
            format!("the file is damaged in its ${} section; save it from Gmsh again", self.section)
        } else {
            self.truncated()
        }
    }

    fn truncated(&self) -> String {
        format!("the file is truncated in its ${} section; save or copy it again", self.section)
    }

    /// The next line that is not blank, without the blanks at its ends.
    pub(super) fn line(&mut self) -> &'a [u8] {
        let rest = self.rest.trim_ascii_start();
        let line;
        (line, self.rest) = rest.split_at(position(rest, b"\n").map_or(rest.len(), |end| end + 1));
        line.trim_ascii()
    }

    /// Goes past the heading of the next section, and gives its name. Like Gmsh, it skips what lies between sections.
    pub(super) fn open_section(&mut self) -> Option<String> {
        let mut lines = std::iter::repeat_with(|| self.line()).take_while(|line| !line.is_empty());
        let name = lines.find_map(|line| line.strip_prefix(b"$"))?;
        self.section = String::from_utf8_lossy(name).chars().take(40).collect();
        Some(self.section.clone())
    }

    pub(super) fn close_section(&mut self) -> Result<(), String> {
        let ending = format!("$End{}", self.section);
        let rest = self.rest.trim_ascii_start().strip_prefix(ending.as_bytes());
        self.rest = rest.ok_or_else(|| self.damaged())?;
        Ok(())
    }

    /// Goes to the end of the section, but not past it.
    pub(super) fn skip_contents(&mut self) -> Result<(), String> {
        let end = position(self.rest, format!("$End{}", self.section).as_bytes());
        self.rest = &self.rest[end.ok_or_else(|| self.truncated())?..];
        Ok(())
    }

    /// A number that has a line to itself, even in a binary file.
    pub(super) fn count_line(&mut self) -> Result<u64, String> {
        parse(self.line()).ok_or_else(|| self.damaged())
    }

    /// A number that is text, even in a binary file.
    pub(super) fn word<T: FromStr>(&mut self) -> Result<T, String> {
        let rest = self.rest.trim_ascii_start();
        // A word at the very end of the file may have lost digits.
        let end = rest.iter().position(u8::is_ascii_whitespace).ok_or_else(|| self.truncated())?;
        let value = parse(&rest[..end]).ok_or_else(|| self.damaged())?;
        self.rest = &rest[end..];
        Ok(value)
    }

    /// The bytes of a binary number, the least significant first.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], String> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or_else(|| self.truncated())?;
        self.rest = rest;
        if matches!(self.encoding, Encoding::Binary { is_big_endian: true, .. }) {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// The format's `int`.
    pub(super) fn integer(&mut self) -> Result<i64, String> {
        match self.encoding {
            Encoding::Text => self.word(),
            Encoding::Binary { .. } => Ok(i32::from_le_bytes(self.bytes()?).into()),
        }
    }

    /// An `int` that may not be negative.
    pub(super) fn natural(&mut self) -> Result<u64, String> {
        self.integer()?.try_into().map_err(|_| self.damaged())
    }

    /// The format's `size_t`.
    pub(super) fn count(&mut self) -> Result<u64, String> {
        match self.encoding {
            Encoding::Text => self.word(),
            Encoding::Binary { has_wide_counts: true, .. } => self.bytes().map(u64::from_le_bytes),
            Encoding::Binary { .. } => Ok(u32::from_le_bytes(self.bytes()?).into()),
        }
    }

    pub(super) fn real(&mut self) -> Result<f64, String> {
        match self.encoding {
            Encoding::Text => self.word(),
            Encoding::Binary { .. } => self.bytes().map(f64::from_le_bytes),
        }
    }

    pub(super) fn position(&mut self) -> Result<[f64; 3], String> {
        Ok([self.real()?, self.real()?, self.real()?])
    }

    /// Reads `count` things. Memory is taken only for those that are there, as the count may be damaged.
    pub(super) fn list<T>(
        &mut self,
        count: u64,
        read: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        (0..count).map(|_| read(self)).collect()
    }
}

fn parse<T: FromStr>(word: &[u8]) -> Option<T> {
    std::str::from_utf8(word).ok()?.parse().ok()
}

fn position(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}
