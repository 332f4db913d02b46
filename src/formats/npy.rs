//! NumPy's `.npy` format. Arrays are written in four types, and read in any of NumPy's real or text types.

use crate::Error;
use crate::error::refuse;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) fn from_integer(value: u64) -> Vec<u8> {
    encode("<i8", &[], [value.to_le_bytes()].into_iter())
}

pub(crate) fn from_floats(shape: &[usize], values: &[f64]) -> Vec<u8> {
    encode("<f8", shape, values.iter().map(|value| value.to_le_bytes()))
}

pub(crate) fn from_indices(shape: &[usize], values: &[u32]) -> Vec<u8> {
    encode("<i4", shape, values.iter().map(|value| value.to_le_bytes()))
}

/// One string, in UTF-32.
pub(crate) fn from_text(text: &str) -> Vec<u8> {
    encode(&format!("<U{}", text.chars().count()), &[], text.chars().map(|c| u32::from(c).to_le_bytes()))
}

fn encode<const N: usize>(kind: &str, shape: &[usize], items: impl Iterator<Item = [u8; N]>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}), }}", sizes(shape));
    // The header is padded so that the data are aligned.
    let start = MAGIC.len() + 4;
    let width = (start + header.len() + 1).next_multiple_of(64) - start - 1;
    let length = (width as u16 + 1).to_le_bytes();
    let mut bytes = [MAGIC, &[1, 0], &length, format!("{header:width$}\n").as_bytes()].concat();
    bytes.reserve(N * items.size_hint().0);
    items.for_each(|item| bytes.extend_from_slice(&item));
    bytes
}

/// The contents of a shape's Python tuple.
pub(super) fn sizes(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
        + if shape.len() == 1 { "," } else { "" }
}

pub(crate) struct Array {
    /// What messages call the file that it is in, as "the saved state".
    subject: &'static str,
    name: String,
    /// NumPy's letter for the type, such as `f` or `U`, and the number after it.
    kind: char,
    size: usize,
    is_big_endian: bool,
    /// The first index runs fastest.
    is_fortran: bool,
    shape: Vec<usize>,
    data: Vec<u8>,
}

impl Array {
    pub(crate) fn parse(subject: &'static str, name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let parse = || {
            let (version, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk::<2>()?;
            let (length, rest) = rest.split_at_checked(if version[0] == 1 { 2 } else { 4 })?;
            let (header, data) = rest.split_at_checked(unsigned(length, false) as usize)?;
            let header = str::from_utf8(header).ok()?.replace(' ', "").replace('"', "'");
            let field = |opening: &str, closing: char| header.split_once(opening)?.1.split(closing).next();
            let mut descr = field("'descr':'", '\'')?.chars();
            let shape = field("'shape':(", ')')?.split_terminator(',').map(|size| size.parse().ok());
            Some(Self {
                subject,
                name: name.into(),
                is_big_endian: descr.next()? == '>',
                kind: descr.next()?,
                size: descr.as_str().parse().unwrap_or(0),
                is_fortran: header.contains("'fortran_order':True"),
                shape: shape.collect::<Option<_>>()?,
                data: data.to_vec(),
            })
        };
        parse().ok_or_else(|| refuse(format!("{subject} is damaged: `{name}` is not a NumPy array")))
    }

    pub(crate) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(crate) fn number(&self) -> Result<f64, Error> {
        Ok(self.numbers(&[])?[0])
    }

    /// The rows of a table with `N` columns and at most `max_rows` rows.
    pub(crate) fn rows<const N: usize>(&self, max_rows: usize) -> Result<Vec<[f64; N]>, Error> {
        let (name, count) = (&self.name, self.shape.first().copied().unwrap_or_default());
        if count > max_rows {
            return Err(refuse(format!("{}'s `{name}` is past the limit of {max_rows} rows", self.subject)));
        }
        Ok(self.numbers(&[count, N])?.as_chunks().0.to_vec())
    }

    /// In C order, where the last index runs fastest.
    pub(crate) fn numbers(&self, shape: &[usize]) -> Result<Vec<f64>, Error> {
        let Self { name, subject, .. } = self;
        let decode: fn(u64, usize) -> f64 = match (self.kind, self.size) {
            ('f', 8) => |bits, _| f64::from_bits(bits),
            ('f', 4) => |bits, _| f32::from_bits(bits as u32).into(),
            ('f', 2) => |bits, _| half_float(bits),
            ('u' | 'b', 1 | 2 | 4 | 8) => |bits, _| bits as f64,
            ('i', 1 | 2 | 4 | 8) => |bits, size| ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            ('c', _) => return Err(refuse(format!("`{name}` is complex; save its `.real`"))),
            _ => {
                return Err(refuse(format!("`{name}` must hold real numbers; save it `.astype(float)`")));
            }
        };
        // Axes of length 1 do not change the order of the numbers.
        let long = |shape: &[usize]| shape.iter().copied().filter(|&size| size != 1).collect::<Vec<_>>();
        let count: usize = shape.iter().product();
        if long(&self.shape) != long(shape) {
            let wanted = if shape.is_empty() {
                "be one number".into()
            } else {
                format!("have the shape ({})", sizes(shape))
            };
            let found = sizes(&self.shape);
            return Err(refuse(format!("in {subject}, `{name}` must {wanted}, not ({found})")));
        } else if self.data.len() != count * self.size {
            let found = self.data.len() / self.size;
            return Err(refuse(format!(
                "{subject} is truncated or damaged: `{name}` has the shape ({}), but {found} values",
                sizes(shape)
            )));
        }
        let transposed = |index: usize| {
            let axes = shape.iter().rev();
            axes.fold((0, index), |(place, rest), size| (place * size + rest % size, rest / size)).0
        };
        let item = |index: usize| {
            let place = if self.is_fortran { transposed(index) } else { index };
            decode(unsigned(&self.data[place * self.size..][..self.size], self.is_big_endian), self.size)
        };
        Ok((0..count).map(item).collect())
    }

    pub(crate) fn text(&self) -> Result<String, Error> {
        let letter = |bytes: &[u8]| char::from_u32(unsigned(bytes, self.is_big_endian) as u32);
        let text: Option<String> = match self.kind {
            'U' if self.data.len() / 4 == self.size => self.data.chunks(4).map(letter).collect(),
            'S' if self.data.len() == self.size => String::from_utf8(self.data.clone()).ok(),
            _ => None,
        };
        let padded =
            text.ok_or_else(|| refuse(format!("`{}` must be one string; save it as `str(…)`", self.name)))?;
        Ok(padded.trim_end_matches('\0').into())
    }
}

fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

fn half_float(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64 / 1024.0);
    let magnitude = match exponent {
        0 => fraction * 2.0_f64.powi(-14),
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2.0_f64.powi(exponent - 15),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}
