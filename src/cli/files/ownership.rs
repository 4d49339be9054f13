//! Checksums, which tell our own unchanged files from anyone else's.
//!
//! Each file that is written has its checksum in a ledger. A figure whose format has comments also
//! ends with one, its seal, and so is known without the ledger. A file that is edited, copied or
//! renamed fits neither.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crc32fast::Hasher;

/// A file of this size is not read to see whether it is a figure of ours.
const MAX_FIGURE_BYTES: u64 = 16 << 20;

/// A writer that keeps the checksum of a file's name and of the bytes that pass through. The
/// checksum must be the same in every release.
pub struct Checksummed<W> {
    out: W,
    hasher: Hasher,
}

impl<W> Checksummed<W> {
    /// Starts on the file at `path`, whose bytes go to `out`.
    pub fn new(path: &Path, out: W) -> Self {
        let mut hasher = Hasher::new();
        if let Some(name) = path.file_name() {
            hasher.update(name.to_string_lossy().as_bytes());
        }
        Self { out, hasher }
    }

    pub fn checksum(&self) -> u32 {
        self.hasher.clone().finalize()
    }
}

impl<W: Write> Write for Checksummed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The checksum of the file at `path`, if it is a plain file that can be read.
pub fn checksum_on_disk(path: &Path) -> Option<u32> {
    if !path.is_file() {
        return None;
    }

    let mut summed = Checksummed::new(path, io::sink());
    io::copy(&mut File::open(path).ok()?, &mut summed).ok()?;
    Some(summed.checksum())
}

/// The comment that closes a figure, if its format has comments.
pub fn seal(path: &Path, bytes: &[u8]) -> Option<String> {
    let (open, close) = match path.extension()?.to_str()? {
        "svg" | "md" => ("<!--", " -->"),
        "tex" => ("%", ""),
        _ => return None,
    };

    // An author's image may be in an encoding that a comment in UTF-8 would spoil.
    str::from_utf8(bytes).ok()?;

    let mut summed = Checksummed::new(path, io::sink());
    summed.hasher.update(bytes);
    Some(format!("{open} framewise {:08x}{close}\n", summed.checksum()))
}

/// Whether a file ends with the seal of its name and of the rest of its bytes.
pub fn is_sealed(path: &Path) -> bool {
    // All the seals of one format have the same length.
    let Some(sample) = seal(path, &[]) else { return false };
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() < MAX_FIGURE_BYTES) {
        return false;
    }

    let Ok(bytes) = fs::read(path) else { return false };
    let Some(body_length) = bytes.len().checked_sub(sample.len()) else { return false };
    let (body, ending) = bytes.split_at(body_length);
    seal(path, body).is_some_and(|expected| expected.as_bytes() == ending)
}
