//! Runs a command, and takes its CPU time and its memory from the operating system.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// Each command is run this often, and the run with the median CPU time counts.
const RUNS: usize = 5;

/// What one run of a command took, and what it printed.
pub struct Cost {
    /// User and system time of the command and of all that it started.
    pub seconds: f64,
    /// The seconds that passed on the clock.
    pub elapsed: f64,
    /// The peak of its resident memory.
    pub mebibytes: f64,
    pub printed: Vec<u8>,
}

/// A scratch folder that holds the programs.
pub struct Bench(tempfile::TempDir);

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder and below it.
fn all_files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(all_files(&path));
        } else {
            found.push(path);
        }
    }
    found
}

impl Bench {
    pub fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.copy("benches/speed/programs", "");
        bench
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// The files in and below `folder` that have this extension.
    pub fn files(&self, folder: &str, extension: &str) -> Vec<PathBuf> {
        let mut found = all_files(&self.path(folder));
        found.retain(|path| path.extension() == Some(extension.as_ref()));
        found
    }

    /// Copies all that is in the repository's folder `from` into the folder `to`.
    pub fn copy(&self, from: &str, to: &str) {
        for path in all_files(&repository(from)) {
            let copy = self.path(to).join(path.strip_prefix(repository(from)).unwrap());
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::copy(path, copy).unwrap();
        }
    }

    pub fn framewise(&self, arguments: &str) -> Cost {
        self.median(env!("CARGO_BIN_EXE_framewise"), arguments)
    }

    /// `PYTHON` names the interpreter.
    pub fn python(&self, script: &str) -> Cost {
        self.median(&std::env::var("PYTHON").unwrap_or("python3".into()), script)
    }

    fn median(&self, program: &str, arguments: &str) -> Cost {
        let mut costs: Vec<Cost> = (0..RUNS).map(|_| self.once(program, arguments)).collect();
        costs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
        costs.swap_remove(RUNS / 2)
    }

    fn once(&self, program: &str, arguments: &str) -> Cost {
        // Each run starts with no output of an earlier one.
        for folder in ["out", "peer", "book/book"] {
            _ = std::fs::remove_dir_all(self.path(folder));
        }

        let stdout = self.path("stdout");
        let stderr = self.path("stderr");
        let start = Instant::now();
        let done = Command::new(program)
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(File::create(&stdout).unwrap())
            .stderr(File::create(&stderr).unwrap())
            .spawn()
            .and_then(|child| child.wait4())
            .unwrap_or_else(|error| panic!("{program}: {error}"));
        if !done.status.success() {
            panic!("{program} {arguments}\n{}", std::fs::read_to_string(stderr).unwrap());
        }

        Cost {
            seconds: (done.rusage.utime + done.rusage.stime).as_secs_f64(),
            elapsed: start.elapsed().as_secs_f64(),
            mebibytes: done.rusage.maxrss as f64 / f64::from(1 << 20),
            printed: std::fs::read(stdout).unwrap(),
        }
    }
}
