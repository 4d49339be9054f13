//! The one file that `-o` names.
//!
//! The user has asked for it to be replaced, so it gets no backup as a rule. But a program, a file
//! of settings or a document is surely named by a slip, as when the shell completes a name.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::{Batch, Inputs, WriteFlags, real_path};
use crate::settings::Language;
use crate::source::Diagnostic;

/// The extensions of what people write, besides those of the programs that framewise knows.
const AUTHORED_EXTENSIONS: &[&[&str]] = &[
    &["h", "cc", "cpp", "cxx", "hpp", "inc", "java", "mjs", "ts", "py", "rs", "go", "sh", "asm"],
    &["toml", "yaml", "yml", "ini", "cfg", "mk"],
    &["md", "markdown", "qmd", "rmd", "ipynb", "tex", "typ", "rst", "adoc", "org", "bib"],
    &["doc", "docx", "odt", "ppt", "pptx", "odp"],
];

/// What each slide of a deck has, whatever its template, in lower case.
const SLIDE_SIZE: &str = "viewbox=\"0 0 1280 720\"";

/// How much of a file is read to see what it is.
const SAMPLE_BYTES: u64 = 64 << 10;

/// Writes the file that `-o` names, with what `write` produces piece by piece.
pub fn write_named_file(
    path: &Path,
    inputs: &Inputs,
    flags: WriteFlags,
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    // A link has two names, and either may show what the file is.
    let target = if path.is_symlink() { real_path(path) } else { path.to_owned() };
    let authored_name = [path, &target].into_iter().find(|name| has_authored_extension(name));
    let is_authored = authored_name.is_some() || has_authored_content(path);

    // Under such a name only a ledger can tell, at the next run, that the file is our own.
    let mut batch = Batch::new(inputs, flags);
    if let Some(folder) = authored_name.and_then(Path::parent) {
        batch = batch.recorded_in(folder);
    }

    let path = authored_name.unwrap_or(path);
    batch.stage(path, flags.force || !is_authored, write)?;
    batch.commit()
}

fn has_authored_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Language::of_path(path).is_some()
        || AUTHORED_EXTENSIONS.iter().any(|group| group.contains(&extension.as_str()))
}

/// Whether a file starts like a program, or like a web page that is no deck of ours.
fn has_authored_content(path: &Path) -> bool {
    // A pipe or a device must not be read.
    if !path.is_file() {
        return false;
    }

    let mut sample = Vec::new();
    if File::open(path).and_then(|file| file.take(SAMPLE_BYTES).read_to_end(&mut sample)).is_err() {
        return false;
    }
    let text = String::from_utf8_lossy(&sample).to_lowercase();

    if text.trim_start().starts_with('<') {
        let is_picture = text.contains("<svg") && !text.contains("<html");
        return !is_picture && !text.contains(SLIDE_SIZE);
    }
    text.lines().any(is_line_of_program)
}

/// Whether a line in lower case is surely from a program in Pascal or C, and not from a figure.
fn is_line_of_program(line: &str) -> bool {
    let Some((heading, _)) = line.split_once([';', '(', '<', '"']) else { return false };
    let words: Vec<&str> = heading.split_whitespace().collect();
    matches!(words[..], ["program", _] | ["#include"] | ["int" | "void", "main"])
}
