//! Runs a command, and takes its CPU time and its memory from the operating system.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// Each command is run this often, and the run with the median CPU time counts.
const RUNS: usize = 5;

#[derive(Clone)]
pub struct Cost {
    /// User and system time of the command and of all that it started.
    pub seconds: f64,
    pub elapsed: f64,
    pub mebibytes: f64,
    pub printed: Vec<u8>,
}

/// A scratch folder that holds the programs.
pub struct Bench(tempfile::TempDir);

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder and below it.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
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

    pub fn copy(&self, from: &str, to: &str) {
        for path in files(&repository(from)) {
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
        costs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        costs.swap_remove(RUNS / 2)
    }

    /// Each run starts with no output of an earlier one.
    fn once(&self, program: &str, arguments: &str) -> Cost {
        for folder in ["out", "peer", "book/book"].map(|name| self.path(name)) {
            _ = std::fs::remove_dir_all(folder);
        }
        let (printed, said, start) = (self.path("printed"), self.path("said"), Instant::now());
        let mut command = Command::new(program);
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        let file = |path| std::fs::File::create(path).unwrap();
        command.stdin(Stdio::null()).stdout(file(&printed)).stderr(file(&said));
        let done = command.spawn().and_then(|child| child.wait4());
        let done = done.unwrap_or_else(|error| panic!("{program}: {error}"));
        assert!(
            done.status.success(),
            "{program} {arguments}\n{}",
            std::fs::read_to_string(said).unwrap()
        );
        Cost {
            seconds: (done.rusage.utime + done.rusage.stime).as_secs_f64(),
            elapsed: start.elapsed().as_secs_f64(),
            mebibytes: done.rusage.maxrss as f64 / f64::from(1 << 20),
            printed: std::fs::read(printed).unwrap(),
        }
    }
}
