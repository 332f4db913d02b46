//! NumPy's `.npy` format, for the three types that a state holds. None needs pickle.

use crate::Error;
use crate::error::refuse;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

pub(super) fn from_integer(value: u64) -> Vec<u8> {
    encode("<i8", &[], [value.to_le_bytes()].into_iter())
}

pub(super) fn from_floats(shape: &[usize], values: &[f64]) -> Vec<u8> {
    encode("<f8", shape, values.iter().map(|value| value.to_le_bytes()))
}

/// One string, in UTF-32.
pub(super) fn from_text(text: &str) -> Vec<u8> {
    encode(&format!("<U{}", text.chars().count()), &[], text.chars().map(|c| u32::from(c).to_le_bytes()))
}

fn encode<const N: usize>(kind: &str, shape: &[usize], items: impl Iterator<Item = [u8; N]>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}), }}", sizes(shape));
    // The header is padded so that the data are aligned.
    let start = MAGIC.len() + 2;
    let width = (start + header.len() + 1).next_multiple_of(64) - start - 1;
    let mut bytes =
        [MAGIC, &(width as u16 + 1).to_le_bytes(), format!("{header:width$}\n").as_bytes()].concat();
    bytes.reserve(N * items.size_hint().0);
    items.for_each(|item| bytes.extend_from_slice(&item));
    bytes
}

/// The inside of a Python tuple of no sizes or of several.
fn sizes(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

pub(super) struct Array<'a> {
    name: &'static str,
    header: &'a str,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    pub(super) fn parse(name: &'static str, bytes: &'a [u8]) -> Result<Self, Error> {
        let parse = || {
            let (length, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
            let (header, data) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
            Some(Self { name, header: str::from_utf8(header).ok()?, data })
        };
        parse().ok_or_else(|| damaged(format!("`{name}` is not a NumPy array")))
    }

    pub(super) fn integer(&self) -> Result<i64, Error> {
        let items = self.items("<i8", &[], 1).ok_or_else(|| self.must_be("one int64"))?;
        Ok(i64::from_le_bytes(items[0]))
    }

    pub(super) fn floats(&self, shape: &[usize]) -> Result<Vec<f64>, Error> {
        let wanted = || self.must_be(&format!("float64 in C order, of shape ({})", sizes(shape)));
        let items = self.items("<f8", shape, shape.iter().product()).ok_or_else(wanted)?;
        Ok(items.iter().map(|&item| f64::from_le_bytes(item)).collect())
    }

    pub(super) fn text(&self) -> Result<String, Error> {
        let length = self.data.len() / 4;
        let decode =
            |items: &[[u8; 4]]| items.iter().map(|&item| char::from_u32(u32::from_le_bytes(item))).collect();
        self.items(&format!("<U{length}"), &[], length)
            .and_then(decode)
            .ok_or_else(|| self.must_be("one string"))
    }

    /// The data, if the header describes just this array and they are as long as it needs.
    fn items<const N: usize>(&self, kind: &str, shape: &[usize], count: usize) -> Option<&'a [[u8; N]]> {
        let fields = [
            format!("'descr': '{kind}'"),
            "'fortran_order': False".into(),
            format!("'shape': ({})", sizes(shape)),
        ];
        let (items, rest) = self.data.as_chunks();
        let fits = fields.iter().all(|field| self.header.contains(field.as_str())) && items.len() == count;
        (fits && rest.is_empty()).then_some(items)
    }

    fn must_be(&self, wanted: &str) -> Error {
        damaged(format!("`{}` must be {wanted}", self.name))
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    refuse(format!("the saved state is damaged: {cause}"))
}
