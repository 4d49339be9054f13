//! Connects the library to the real files and to standard input.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::project::Project;
use super::report;
use crate::api::{
    FileKind, Files, Input, Refusal, STANDARD_INPUT_NAME, Session, SizeLimit, cannot,
};
use crate::source::Diagnostic;

/// A session that reads from the disk, and prints each warning as it comes.
pub fn session() -> Session {
    session_on(Disk { project: None })
}

/// A session for the documents of `project`. A file outside it gets a warning, or is refused.
pub fn session_in(project: Project) -> Session {
    session_on(Disk { project: Some(project) })
}

fn session_on(disk: Disk) -> Session {
    let mut session = Session::with_files(disk);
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

/// The JSON that mdBook or pandoc has put on standard input, still to be parsed.
pub fn piped_json() -> Result<Vec<u8>, Diagnostic> {
    SizeLimit::PIPED_JSON
        .read(io::stdin(), STANDARD_INPUT_NAME)
        .map_err(|error| cannot("read", STANDARD_INPUT_NAME, &error))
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
struct Disk {
    /// That of the document which is being read, if one is.
    project: Option<Project>,
}

impl Disk {
    /// Fails if `--confine` forbids `path`. Every access starts here, so none can slip past.
    fn admit(&self, path: &Path) -> io::Result<()> {
        match &self.project {
            Some(project) => project.check(path).map_err(|error| Refusal(error).into()),
            None => Ok(()),
        }
    }
}

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.admit(path)?;
        Ok(Box::new(File::open(path)?))
    }

    fn open_tail(&self, path: &Path, length: u64) -> io::Result<Box<dyn Read + '_>> {
        self.admit(path)?;
        let mut file = File::open(path)?;
        let start = file.metadata()?.len().saturating_sub(length);
        file.seek(SeekFrom::Start(start))?;
        Ok(Box::new(file))
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        self.admit(path)?;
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
        self.admit(path)?;
        fs::read_dir(path)?;
        Ok(())
    }

    fn project_left_by(&self, path: &Path) -> Option<&Path> {
        let project = self.project.as_ref()?;
        if project.holds(path) { None } else { Some(project.root()) }
    }
}
