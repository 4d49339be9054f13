//! Connects the library to the real files and to standard input.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::report;
use crate::api::{FileKind, Files, Input, Session};

/// A session that reads from the disk, and prints each warning as it comes.
pub fn session() -> Session {
    let mut session = Session::with_files(Disk);
    session.set_warning_listener(Some(report::warn));
    session
}

/// The program or the document that an argument names.
pub fn input(path: &Path) -> Input {
    if is_standard_stream(path) {
        Input::standard_input(|| Box::new(io::stdin()))
    } else {
        Input::file(path)
    }
}

/// Whether an argument is `-`, which stands for standard input or standard output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The file that `-o` names; `None` for standard output.
pub fn output_file(argument: Option<&Path>) -> Option<&Path> {
    argument.filter(|path| !is_standard_stream(path))
}

/// The files of this computer, with paths counting from the working folder.
struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(path)?))
    }

    fn open_tail(&self, path: &Path, length: u64) -> io::Result<Box<dyn Read + '_>> {
        let mut file = File::open(path)?;
        let start = file.metadata()?.len().saturating_sub(length);
        file.seek(SeekFrom::Start(start))?;
        Ok(Box::new(file))
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        let metadata = fs::metadata(path)?;
        if metadata.is_file() {
            Ok(FileKind::File)
        } else if metadata.is_dir() {
            Ok(FileKind::Folder)
        } else {
            Ok(FileKind::Stream)
        }
    }

    fn check_folder(&self, path: &Path) -> io::Result<()> {
        fs::read_dir(path)?;
        Ok(())
    }
}
