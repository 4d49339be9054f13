//! Running framewise in a scratch folder, and reading what it makes.

use std::collections::BTreeMap;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use std::time::Duration;

use serde_json::Value as Json;

/// The binary under test.
pub const FRAMEWISE: &str = env!("CARGO_BIN_EXE_framewise");

/// How long to wait for another process. It only keeps a broken one from hanging the tests.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The text of a file in `samples/`.
pub fn sample(name: &str) -> String {
    read(repository("samples").join(name))
}

/// Every file in a folder and below it, hidden ones too, by name. There may be none.
pub fn all_files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(all_files(&path));
        } else {
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|wanted| path.extension().is_some_and(|extension| extension == *wanted))
}

/// The files in a folder and below it that have this extension, by name. There must be some, so
/// that a loop over them cannot pass by checking nothing.
#[track_caller]
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = all_files(folder);
    found.retain(|path| has_extension(path, &[extension]));
    assert!(!found.is_empty(), "{} has no .{extension} file", folder.display());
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

/// A process that would not end by itself. It is killed when the test ends, even by failing.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// What a command that has ended left on its streams.
pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Done {
    /// The messages without the lines of source that they quote, in which a word that a test
    /// looks for might stand by chance.
    pub fn messages(&self) -> String {
        let is_quoted = |line: &str| {
            line.split_once(" |").is_some_and(|(margin, _)| margin.trim().parse::<u32>().is_ok())
        };
        self.err.split_inclusive('\n').filter(|line| !is_quoted(line)).collect()
    }
}

/// A scratch folder, in which commands run. It is removed when the test ends.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with a copy of each sample at its top.
    pub fn with_samples() -> Self {
        let desk = Self::empty();
        desk.copy("samples", "");
        desk
    }

    /// A folder with one file.
    pub fn with_file(name: &str, text: impl AsRef<[u8]>) -> Self {
        let desk = Self::empty();
        desk.write(name, text);
        desk
    }

    /// A folder with `program` as `p.pas`.
    pub fn with_pascal(program: &str) -> Self {
        Self::with_file("p.pas", program)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn write(&self, name: impl AsRef<Path>, text: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// Copies all that is in the repository's folder `from` into the folder `to`.
    pub fn copy(&self, from: &str, to: &str) {
        let from = repository(from);
        for path in all_files(&from) {
            let copy = Path::new(to).join(path.strip_prefix(&from).unwrap());
            self.write(copy, std::fs::read(path).unwrap());
        }
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    pub fn read_bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The text of each file in and below `folder` that has this extension, by name.
    #[track_caller]
    pub fn read_all(&self, folder: &str, extension: &str) -> Vec<String> {
        files(&self.path(folder), extension).iter().map(read).collect()
    }

    /// The bytes of every file in and below `folder`, by its path from there. There must be some.
    #[track_caller]
    pub fn contents(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(folder);
        let mut contents = BTreeMap::new();
        for path in all_files(&root) {
            let bytes = std::fs::read(&path).unwrap();
            contents.insert(path.strip_prefix(&root).unwrap().to_owned(), bytes);
        }
        assert!(!contents.is_empty(), "{folder} is empty");
        contents
    }

    /// The path from `folder` of every file in and below it, but for framewise's own ledger.
    #[track_caller]
    pub fn names(&self, folder: &str) -> Vec<String> {
        let paths = self.contents(folder).into_keys();
        let names = paths.map(|path| path.to_str().unwrap().replace('\\', "/"));
        names.filter(|name| name != ".framewise-files").collect()
    }

    /// Checks that two folders have the same files, byte for byte.
    #[track_caller]
    pub fn assert_same_files(&self, left: &str, right: &str) {
        let left_files = self.contents(left);
        let right_files = self.contents(right);
        assert_eq!(Vec::from_iter(left_files.keys()), Vec::from_iter(right_files.keys()));
        for (path, bytes) in &left_files {
            assert!(*bytes == right_files[path], "{path:?} differs in {left} and {right}");
        }
    }

    /// The command for a line of arguments to framewise, which is quoted as for a shell.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(FRAMEWISE);
        command.current_dir(self.0.path()).args(shlex::split(line).unwrap());
        command
    }

    /// Runs framewise with `input` as its standard input.
    #[track_caller]
    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Done {
        let output = output_with_input(&mut self.command(line), input);
        let err = String::from_utf8(output.stderr).unwrap();
        let Some(status) = output.status.code() else {
            panic!("framewise {line} ended by {}\n{err}", output.status)
        };
        Done { status, out: String::from_utf8_lossy(&output.stdout).into_owned(), err }
    }

    /// Runs framewise with no input.
    #[track_caller]
    pub fn run(&self, line: &str) -> Done {
        self.feed(line, "")
    }

    /// The output of another program, which must succeed, and can call this framewise by name.
    #[track_caller]
    pub fn tool(&self, line: &str) -> String {
        let mut folders = vec![Path::new(FRAMEWISE).parent().unwrap().to_owned()];
        folders.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));

        let words = shlex::split(line).unwrap();
        let output = Command::new(&words[0])
            .args(&words[1..])
            .env("PATH", std::env::join_paths(folders).unwrap())
            .current_dir(self.0.path())
            .output()
            .unwrap_or_else(|error| panic!("{line}: {error}"));

        let out = String::from_utf8_lossy(&output.stdout).into_owned();
        let err = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line}\n{out}{err}");
        out
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let done = self.run(line);
        assert_eq!(done.status, 0, "framewise {line}\n{}", done.err);
        done.out
    }

    /// The output of a command that must succeed and print JSON.
    #[track_caller]
    pub fn json(&self, line: &str) -> Json {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    /// Checks that a command ends with `status`, and that its messages have each of `words`.
    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, words: &[&str]) -> Done {
        let done = self.run(line);
        assert_eq!(done.status, status, "framewise {line}\n{}", done.err);

        let messages = done.messages();
        for word in words {
            assert!(messages.contains(word), "framewise {line} does not say {word:?}:\n{messages}");
        }
        done
    }

    /// Checks that a command succeeds, with a warning that has each of `words`.
    #[track_caller]
    pub fn warns(&self, line: &str, words: &[&str]) -> Done {
        self.fails(line, 0, &[&["warning: "], words].concat())
    }
}

/// Checks that `text` has each of `parts`.
#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// The part of `text` after the first `open`, up to the next `close`.
#[track_caller]
pub fn between<'t>(text: &'t str, open: &str, close: &str) -> &'t str {
    let Some((_, rest)) = text.split_once(open) else { panic!("{open:?} is not in:\n{text}") };
    rest.split_once(close).unwrap().0
}

/// One field of each frame of a state, oldest first.
pub fn column(state: &Json, field: &str) -> Json {
    state["frames"].as_array().unwrap().iter().map(|frame| frame[field].clone()).collect()
}

/// `text` with one space between words, and none around them.
pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The lines of a table in text, with one space between words.
pub fn rows(table: &str) -> Vec<String> {
    table.lines().map(single_spaced).collect()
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

/// The kinds of figure that any moment of any program has: all but `expansion`, `link` and `compare`.
pub const KINDS: &[&str] = &[
    "stack", "tree", "display", "sequence", "lookup", "scopes", "frame", "names", "source",
    "output", "memory", "heap", "code", "flow",
];
