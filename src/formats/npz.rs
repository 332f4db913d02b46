//! The zip container of an `.npz` file. It is written uncompressed, and read either way.

use super::npy::Array;
use crate::Error;
use crate::error::refuse;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchive, ZipArchiveWriter, ZipSliceArchive};
use std::borrow::Cow;
use std::io::Write;

/// Bounds the memory that a compressed array may take. It is a little more than the coefficients of the largest mesh.
const MAX_ARRAY_BYTES: usize = if cfg!(target_arch = "wasm32") { 40 << 20 } else { 400 << 20 };

/// Zip's checksum. The tables of rawzip's faster one would add 16 kB to the page's download.
fn crc32(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| (sum >> 1) ^ (0xEDB8_8320 * (sum & 1));
    let table: [u32; 256] = std::array::from_fn(|byte| (0..8).fold(byte as u32, shift));
    !bytes.iter().fold(!0, |sum, &byte| table[usize::from(sum as u8 ^ byte)] ^ (sum >> 8))
}

/// An archive of `.npy` files, given by name without the extension.
pub(crate) fn write(arrays: &[(String, Vec<u8>)]) -> Vec<u8> {
    const HEADER_BYTES: usize = 256;
    let write_all = || -> Result<_, rawzip::Error> {
        let size = arrays.iter().map(|array| array.1.len() + HEADER_BYTES).sum();
        let mut archive = ZipArchiveWriter::new(Vec::with_capacity(size));
        for (name, bytes) in arrays {
            let name = format!("{name}.npy");
            let (mut entry, _) = archive.new_file(name.as_str()).start()?;
            entry.write_all(bytes)?;
            entry.finish(DataDescriptorOutput::new(crc32(bytes), bytes.len() as u64))?;
        }
        archive.finish()
    };
    write_all().expect("writing to memory cannot fail")
}

pub(crate) struct Archive<'a> {
    /// What messages call it, as "the saved state".
    subject: &'static str,
    zip: ZipSliceArchive<&'a [u8]>,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(subject: &'static str, npz: &'a [u8]) -> Result<Self, Error> {
        let truncated =
            |_| refuse(format!("{subject} is truncated or damaged: the index at its end cannot be read"));
        Ok(Self { subject, zip: ZipArchive::from_slice(npz).map_err(truncated)? })
    }

    /// Those of its arrays.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut entries = self.zip.entries();
        let files = std::iter::from_fn(|| entries.next_entry().ok()?);
        files
            .filter_map(|entry| {
                Some(String::from_utf8_lossy(entry.file_path().as_bytes().strip_suffix(b".npy")?).into())
            })
            .collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names().iter().any(|own| own == name)
    }

    /// The array called `name`, if its checksum is right.
    pub(crate) fn array(&self, name: &str) -> Result<Array, Error> {
        let (subject, mut entries) = (self.subject, self.zip.entries());
        let damaged = |cause: &str| refuse(format!("{subject} is damaged{cause}"));
        while let Some(entry) = entries.next_entry().map_err(|_| damaged(": its index cannot be read"))? {
            if entry.file_path().as_bytes().strip_suffix(b".npy") != Some(name.as_bytes()) {
                continue;
            } else if entry.uncompressed_size_hint() > MAX_ARRAY_BYTES as u64 {
                return Err(refuse(format!(
                    "in {subject}, `{name}` is past the limit of {} MB",
                    MAX_ARRAY_BYTES >> 20
                )));
            }
            let stored = self.zip.get_entry(entry.wayfinder()).map(|found| found.data()).ok();
            let bytes = match entry.compression_method() {
                CompressionMethod::STORE => stored.map(Cow::Borrowed),
                CompressionMethod::DEFLATE => stored
                    .and_then(|bytes| decompress_to_vec_with_limit(bytes, MAX_ARRAY_BYTES).ok())
                    .map(Cow::Owned),
                _ => return Err(damaged(", or compressed in a way that NumPy does not use")),
            };
            return match bytes {
                Some(bytes) if crc32(&bytes) == entry.crc32() => Array::parse(subject, name, &bytes),
                _ => Err(damaged(&format!(": `{name}` fails its checksum"))),
            };
        }
        Err(refuse(format!("this archive has no `{name}`: it is damaged, or is not a state saved by eldg")))
    }
}
