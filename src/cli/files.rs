//! Writing files: each whole or not at all, never over an input, and removing only our own.

use std::collections::HashSet;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::report::cannot;
use crate::settings::Settings;
use crate::source::Diagnostic;

/// The files that settings name.
pub fn named_by(settings: &Settings) -> impl Iterator<Item = PathBuf> {
    let templates = settings.templates.iter().flat_map(|folder| super::templates::paths_in(folder));
    templates
        .chain(settings.input_file.clone())
        .chain(settings.convention.iter().map(PathBuf::from))
}

/// `count` names, from `STEM-001.EXTENSION` on.
pub fn numbered(stem: &str, count: usize, extension: &str) -> impl Iterator<Item = String> {
    let digits = count.to_string().len().max(3);
    (1..=count).map(move |number| format!("{stem}-{number:0digits$}.{extension}"))
}

/// The files that a command reads, which it must not write.
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn new<'p>(
        programs: impl IntoIterator<Item = &'p PathBuf>,
        settings: &'p Settings,
    ) -> Self {
        let all = programs.into_iter().cloned().chain(named_by(settings));
        Self(all.filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn none() -> Self {
        Self(HashSet::new())
    }
}

/// Files that are written beside their places, and moved there only once all are whole.
pub struct Batch<'b> {
    inputs: &'b Inputs,
    staged: Vec<(TempPath, PathBuf)>,
    /// Folders of figures, in which any of ours that this batch does not write are stale.
    swept: HashSet<(PathBuf, String)>,
}

impl<'b> Batch<'b> {
    pub fn new(inputs: &'b Inputs) -> Self {
        Self { inputs, staged: Vec::new(), swept: HashSet::new() }
    }

    pub fn stream(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.inputs.0.contains(&real) {
            return Err(Diagnostic::usage(format!(
                "{} is an input, and would be overwritten",
                path.display()
            ))
            .hint("give -o another name"));
        }
        if real.is_dir() {
            return Err(Diagnostic::usage(format!(
                "{} is a folder, where a file is to go",
                path.display()
            ))
            .hint("give -o another name"));
        }
        let fill = |file: &mut fs::File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            write(&mut out).and_then(|()| out.flush())
        };
        let written = match real.exists() && !real.is_file() {
            // A device or a pipe cannot be replaced, only written to.
            true => {
                fs::File::options().write(true).open(&real).and_then(|mut device| fill(&mut device))
            }
            false => beside(&real).and_then(|mut file| {
                fill(file.as_file_mut()).map(|()| self.staged.push((file.into_temp_path(), real)))
            }),
        };
        written.map_err(|error| cannot("write", path.display(), &error))
    }

    pub fn add(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.stream(path, |out| out.write_all(bytes.as_ref()))
    }

    /// Adds one of a folder of figures, which a later run may find stale and remove.
    pub fn add_figure(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.sweep(folder_of(path), &path.extension().unwrap_or_default().to_string_lossy());
        self.add(path, [bytes.as_ref(), seal(path, bytes.as_ref()).as_bytes()].concat())
    }

    /// Takes those of our figures in `folder` for stale that have this extension and are not written.
    pub fn sweep(&mut self, folder: &Path, extension: &str) {
        self.swept.insert((folder.to_owned(), extension.to_owned()));
    }

    pub fn commit(self) -> Result<(), Diagnostic> {
        let mut written = HashSet::new();
        for (staged, path) in self.staged {
            staged
                .persist(&path)
                .map_err(|failure| cannot("write", path.display(), &failure.error))?;
            written.insert(path.canonicalize().unwrap_or(path));
        }
        // A stale figure that cannot be removed does no harm.
        for (folder, extension) in &self.swept {
            for entry in
                folder.canonicalize().and_then(fs::read_dir).into_iter().flatten().flatten()
            {
                let path = entry.path();
                if entry.file_type().is_ok_and(|kind| kind.is_file())
                    && path.extension().is_some_and(|own| own == extension.as_str())
                    && !written.contains(&path)
                    && is_sealed(&path)
                {
                    let _ = fs::remove_file(path);
                }
            }
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file in the folder of `path`, with the permissions of any other new file.
fn beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = folder_of(path);
    fs::create_dir_all(folder)?;
    tempfile::Builder::new()
        .prefix(".framewise-")
        .make_in(folder, |path| fs::File::create_new(path))
}

/// A closing comment with a checksum of the figure's name and text. A figure that a user has
/// edited, copied or renamed no longer fits its seal, and so is never taken for ours.
fn seal(path: &Path, bytes: &[u8]) -> String {
    let (opening, closing) = match path.extension().and_then(|extension| extension.to_str()) {
        Some("svg" | "md") => ("<!--", " -->"),
        Some("tex") => ("%", ""),
        _ => return String::new(),
    };
    // FNV-1a, which is the same on every platform and in every release.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let sum =
        name.bytes().chain(bytes.iter().copied()).fold(0xcbf2_9ce4_8422_2325_u64, |sum, byte| {
            (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
    format!("{opening} framewise {sum:016x}{closing}\n")
}

fn is_sealed(path: &Path) -> bool {
    const LARGEST_FIGURE: u64 = 16 << 20;
    let length = seal(path, &[]).len();
    let text = (length > 0 && path.metadata().is_ok_and(|file| file.len() < LARGEST_FIGURE))
        .then(|| fs::read_to_string(path).ok())
        .flatten();
    text.is_some_and(|text| {
        text.split_at_checked(text.len().saturating_sub(length))
            .is_some_and(|(body, end)| end == seal(path, body.as_bytes()))
    })
}
