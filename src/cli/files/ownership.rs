//! Checksums, which tell our own unchanged files from anyone else's.
//!
//! Each file that is written has its checksum in a ledger. A figure whose format has comments also
//! ends with one, its seal, and so is known without the ledger. A file that is edited, copied or
//! renamed fits neither. A text file still fits if only its line ends have been converted, as Git
//! does on Windows.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crc32fast::Hasher;

/// A file of this size is not held in memory to look for a seal or for converted line ends.
const MAX_TEXT_BYTES: u64 = 64 << 20;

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

/// Whether the plain file at `path` has a checksum that `is_expected`, with its own line ends or
/// with those of another system.
pub fn has_checksum(path: &Path, is_expected: impl Fn(u32) -> bool) -> bool {
    if checksum_on_disk(path).is_some_and(&is_expected) {
        return true;
    }

    let Some(bytes) = read_if_small(path) else { return false };
    conversions(&bytes).iter().any(|converted| is_expected(checksum(path, converted)))
}

/// Whether two files are equal, or are texts that differ only in their line ends.
pub fn is_same_text(found: &[u8], written: &[u8]) -> bool {
    found == written || conversions(found).iter().any(|converted| converted == written)
}

/// A text with the line ends of Unix, and with those of Windows. A binary file gives none.
fn conversions(bytes: &[u8]) -> Vec<Vec<u8>> {
    // This is how Git tells a binary file.
    if bytes.contains(&0) {
        return Vec::new();
    }

    let mut lines: Vec<&[u8]> = bytes.split(|&byte| byte == b'\n').collect();
    let ended_lines = lines.len() - 1;
    for line in &mut lines[..ended_lines] {
        *line = line.strip_suffix(b"\r").unwrap_or(line);
    }
    vec![lines.join(b"\n".as_slice()), lines.join(b"\r\n".as_slice())]
}

/// The checksum that the file at `path` has if it holds `bytes`.
fn checksum(path: &Path, bytes: &[u8]) -> u32 {
    let mut summed = Checksummed::new(path, io::sink());
    summed.hasher.update(bytes);
    summed.checksum()
}

/// The checksum of the file at `path`, if it is a plain file that can be read. It may be of any size.
fn checksum_on_disk(path: &Path) -> Option<u32> {
    if !path.is_file() {
        return None;
    }

    let mut summed = Checksummed::new(path, io::sink());
    io::copy(&mut File::open(path).ok()?, &mut summed).ok()?;
    Some(summed.checksum())
}

/// The bytes of the file at `path`, if it is a plain file that is small enough to hold.
fn read_if_small(path: &Path) -> Option<Vec<u8>> {
    let file = path.metadata().ok()?;
    if file.is_file() && file.len() < MAX_TEXT_BYTES { fs::read(path).ok() } else { None }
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

    Some(format!("{open} framewise {:08x}{close}\n", checksum(path, bytes)))
}

/// Whether a file ends with the seal of its name and of the rest of its bytes.
pub fn is_sealed(path: &Path) -> bool {
    // All the seals of one format have the same length.
    let Some(sample) = seal(path, &[]) else { return false };
    let Some(bytes) = read_if_small(path) else { return false };

    let ends_with_seal = |bytes: &Vec<u8>| {
        let (body, ending) = bytes.split_at(bytes.len().saturating_sub(sample.len()));
        seal(path, body).is_some_and(|expected| expected.as_bytes() == ending)
    };
    ends_with_seal(&bytes) || conversions(&bytes).iter().any(ends_with_seal)
}
