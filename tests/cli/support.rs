//! Running framewise in a scratch folder that holds the samples.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value as Json;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder and below it that have this extension, by name.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match path.is_dir() {
            true => found.extend(files(&path, extension)),
            false => found.extend(path.extension().is_some_and(|e| e == extension).then_some(path)),
        }
    }
    found.sort();
    found
}

/// Runs a command to its end, with `input` as its standard input.
pub fn output_with_input(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    // Unlike a pipe, a file never blocks its writer.
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).unwrap();
    file.rewind().unwrap();
    command.stdin(file).output().unwrap()
}

pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub struct Desk(tempfile::TempDir);

impl Desk {
    /// A folder with a copy of `samples/` in it, and of each sample at its top too.
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for entry in std::fs::read_dir(repository("samples")).unwrap().map(Result::unwrap) {
            let (name, text) =
                (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
            desk.write(&name, &text);
            desk.write(&format!("samples/{name}"), &text);
        }
        desk
    }

    /// The same, with `program` as `p.pas`.
    pub fn with(program: &str) -> Self {
        let desk = Self::new();
        desk.write("p.pas", program);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Runs a command line, quoted as for a shell, with `input` as its standard input.
    pub fn feed(&self, line: &str, input: &str) -> Done {
        let mut command = Command::new(env!("CARGO_BIN_EXE_framewise"));
        command.current_dir(self.0.path()).args(shlex::split(line).unwrap());
        let done = output_with_input(&mut command, input);
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Done { status: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
    }

    pub fn run(&self, line: &str) -> Done {
        self.feed(line, "")
    }

    /// The output of another program, which must succeed, and can call this framewise by name.
    #[track_caller]
    pub fn tool(&self, line: &str) -> String {
        let words = shlex::split(line).unwrap();
        let ours = Path::new(env!("CARGO_BIN_EXE_framewise")).parent().unwrap().to_owned();
        let others = std::env::var_os("PATH").unwrap();
        let path =
            std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others))).unwrap();
        let done = std::process::Command::new(&words[0])
            .args(&words[1..])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output();
        let done = done.unwrap_or_else(|error| panic!("{line}: {error}"));
        let out = String::from_utf8_lossy(&done.stdout).into_owned();
        assert!(done.status.success(), "{line}\n{out}{}", String::from_utf8_lossy(&done.stderr));
        out
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let done = self.run(line);
        assert_eq!(done.status, 0, "framewise {line}\n{}", done.err);
        done.out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Json {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    /// Checks that a command ends with `status`, and says each of `words`.
    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, words: &[&str]) {
        let done = self.run(line);
        assert_eq!(done.status, status, "framewise {line}\n{}", done.err);
        for word in words {
            assert!(
                done.err.contains(word),
                "framewise {line} does not say {word:?}:\n{}",
                done.err
            );
        }
    }
}

/// One field of each frame of a state, oldest first.
pub fn column(state: &Json, field: &str) -> Json {
    state["frames"].as_array().unwrap().iter().map(|frame| frame[field].clone()).collect()
}

/// A recursion 100 deep with names of 30 letters, and variables of every shape.
pub const CROWDED: &str = "program AVeryLongProgramNameOfThirtyLe;
type Pair = record x, y: real end;
var AVeryLongVariableNameOfThirtyL, 合計: integer; m: array [1..9, 1..3] of integer;
    p: array [1..2] of Pair; big: array [0..999] of integer;
  procedure AVeryLongProcedureNameOfThirty(AVeryLongParameterNameOfThirty: integer; var sum: integer);
    procedure AnotherLongProcedureNameThirty;
    begin AVeryLongVariableNameOfThirtyL := AVeryLongParameterNameOfThirty; sum := 1 end;
  begin
    if AVeryLongParameterNameOfThirty < 100 then
      AVeryLongProcedureNameOfThirty(AVeryLongParameterNameOfThirty + 1, sum)
    else AnotherLongProcedureNameThirty
  end;
begin big[500] := 0; p[1].x := 1 / 3; AVeryLongProcedureNameOfThirty(1, big[500]) end.";

/// Those that any moment of any program has: all but `expansion`, `link` and `compare`.
pub const KINDS: &[&str] = &[
    "stack", "tree", "display", "sequence", "lookup", "scopes", "frame", "names", "source",
    "output", "memory", "code", "flow",
];

/// The lines of a table in text, with one space between words.
pub fn rows(table: &str) -> Vec<String> {
    table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}
