//! The one file that `-o` names.
//!
//! Earlier output of the same format is replaced with no backup. Anything else may have been named
//! by a slip, as when the shell completes a name, and so is treated as any other file in the way.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::{Batch, Inputs, WriteFlags, real_path};
use crate::source::Diagnostic;

/// What a command writes to a named file.
#[derive(Clone, Copy)]
pub enum NamedFormat {
    Trace,
    Svg,
    Png,
    Pdf,
    HtmlDeck,
    /// A figure in TikZ, Markdown or plain text, which cannot be told from what people write.
    Text,
}

/// Writes `bytes` to the file that `-o` names.
pub fn write_named_file(
    path: &Path,
    format: NamedFormat,
    bytes: &[u8],
    inputs: &Inputs,
    flags: WriteFlags,
) -> Result<(), Diagnostic> {
    let file = NamedFile { path, format, has_marks: format.has_marks(bytes) };
    file.write(inputs, flags, |out| out.write_all(bytes))
}

/// Writes a trace to the file that `-o` names, as `write` produces it piece by piece.
pub fn write_named_trace(
    path: &Path,
    inputs: &Inputs,
    flags: WriteFlags,
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    NamedFile { path, format: NamedFormat::Trace, has_marks: true }.write(inputs, flags, write)
}

/// A file that is about to be written.
struct NamedFile<'n> {
    path: &'n Path,
    format: NamedFormat,
    /// Whether the new content will show that it is ours. A user's template may leave no sign.
    has_marks: bool,
}

impl NamedFile<'_> {
    fn write(
        &self,
        inputs: &Inputs,
        flags: WriteFlags,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        // A link is judged by the file that it leads to, since that is what would be lost.
        let path = if self.path.is_symlink() { real_path(self.path) } else { self.path.to_owned() };
        let has_usual_extension = self.format.has_extension(&path);
        let is_earlier_output = has_usual_extension && self.format.has_marks_on_disk(&path);

        // If the next run cannot know the file by its looks, it needs a ledger.
        let mut batch = Batch::new(inputs, flags);
        if !(has_usual_extension && self.has_marks)
            && let Some(folder) = path.parent()
        {
            batch = batch.recorded_in(folder);
        }

        batch.stage(&path, flags.force || is_earlier_output, fill)?;
        batch.commit()
    }
}

impl NamedFormat {
    /// Whether `path` has an extension that is usual for this format.
    fn has_extension(self, path: &Path) -> bool {
        let usual: &[&str] = match self {
            Self::Trace => &["jsonl", "ndjson", "json", "trace", ""],
            Self::Svg => &["svg"],
            Self::Png => &["png"],
            Self::Pdf => &["pdf"],
            Self::HtmlDeck => &["html", "htm"],
            Self::Text => &[],
        };
        let extension = path.extension().unwrap_or_default();
        usual.iter().any(|usual| extension.eq_ignore_ascii_case(usual))
    }

    /// Whether the file at `path` has the marks of our output in this format.
    fn has_marks_on_disk(self, path: &Path) -> bool {
        /// The marks of most formats are within this many bytes of the start.
        const HEAD_BYTES: u64 = 8 << 10;
        /// Those of a PDF are near its end.
        const MAX_PDF_BYTES: u64 = 128 << 20;

        // A pipe or a device must not be read.
        if !path.is_file() {
            return false;
        }

        let length = if matches!(self, Self::Pdf) { MAX_PDF_BYTES } else { HEAD_BYTES };
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(length).read_to_end(&mut bytes));
        read.is_ok() && self.has_marks(&bytes)
    }

    /// Whether a file that starts with `bytes` has what framewise writes in this format, and other
    /// programs do not.
    fn has_marks(self, bytes: &[u8]) -> bool {
        match self {
            Self::Trace => bytes.starts_with(br#"{"format":"framewise-trace""#),
            Self::Svg => {
                let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
                first_line.starts_with(br#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="#)
                    && contains(first_line, br#"role="img" font-family="DejaVu Sans, Verdana,"#)
            }
            Self::Png => {
                // An editor that keeps this note puts its own chunks before it.
                const FIRST_CHUNK_AFTER_HEADER: usize = 37;
                let chunk = bytes.get(FIRST_CHUNK_AFTER_HEADER..).unwrap_or_default();
                chunk.starts_with(b"tEXtSoftware\0framewise")
            }
            Self::Pdf => {
                // A viewer saves annotations by adding to the file, with a second end marker.
                let ends = bytes.windows(5).filter(|&window| window == b"%%EOF").count();
                ends == 1 && contains(bytes, b"/Creator(framewise)>>\nendobj")
            }
            Self::HtmlDeck => {
                bytes.starts_with(b"<!doctype html>")
                    && contains(bytes, b"scroll-snap-type: y mandatory; scrollbar-width: none; }")
                    && contains(bytes, b"@page { size: 1280px 720px; margin: 0; }")
            }
            Self::Text => false,
        }
    }
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
