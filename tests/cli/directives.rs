//! The comments in which a program of `tests/programs/` says what it should do.
//!
//! A directive is a line comment (`//`; `!` in Fortran; `#` in PM/0) that starts with a small
//! letter and has a colon.
//!
//! | Directive | Meaning |
//! |---|---|
//! | `prints: TEXT` | The next line of output |
//! | `prints: "TEXT"` | The next output exactly, as a JSON string; no line end is added |
//! | `error: WORDS`, `warning: WORDS` | The next message points at this line, and has these words |
//! | `error at line N: WORDS`, `warning at line N: WORDS` | The next message points at line N, and has these words |
//! | `help: WORDS` | The help of the message above has these words |
//! | `run: FLAGS` | Runs the program with these flags, which may be none |
//!
//! `run` lines that stand together share the expectations below them. Those above the first `run`
//! hold for every run. With no `run`, the program is run once with no flags. A run must print
//! nothing else and get no other message, and its status must be 1 after an error and otherwise 0.

use std::path::Path;

/// What a program should do under each of some lists of flags.
#[derive(Clone, Default)]
pub struct Case {
    /// The flags of each run, quoted as for a shell.
    pub runs: Vec<String>,
    /// All that is printed, if a directive speaks of it.
    pub output: Option<String>,
    pub messages: Vec<Message>,
}

/// An error or a warning. Where it is an expectation, `text` and `help` are parts of the real ones.
#[derive(Clone, Debug)]
pub struct Message {
    pub level: Level,
    pub line: Option<usize>,
    pub text: String,
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
}

impl Level {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "error" => Some(Self::Error),
            "warning" => Some(Self::Warning),
            _ => None,
        }
    }
}

enum Directive {
    Run(String),
    Prints(String),
    Message(Message),
    Help(String),
}

/// A directive as it is written.
struct Comment<'t> {
    /// What stands before it on its line.
    code: &'t str,
    /// The words before its colon.
    name: &'t str,
    argument: &'t str,
}

/// The cases of the program at `path`, whose text is `program`; or what is wrong with its directives.
pub fn cases(path: &Path, program: &str) -> Result<Vec<Case>, String> {
    let marker = comment_marker(path)?;
    let mut for_every_run = Case::default();
    let mut cases: Vec<Case> = Vec::new();
    let mut follows_run = false;
    for (line, number) in program.lines().zip(1..) {
        let Some(comment) = find_comment(line, marker) else { continue };
        let directive = parse(&comment, number).map_err(|why| format!("line {number}: {why}"))?;

        let is_run = matches!(directive, Directive::Run(_));
        if is_run && !follows_run {
            cases.push(for_every_run.clone());
        }
        follows_run = is_run;

        let case = cases.last_mut().unwrap_or(&mut for_every_run);
        match directive {
            Directive::Run(flags) => case.runs.push(flags),
            Directive::Prints(text) => case.output.get_or_insert_default().push_str(&text),
            Directive::Message(message) => case.messages.push(message),
            Directive::Help(words) => match case.messages.last_mut() {
                Some(message) if message.help.is_empty() => message.help = words,
                _ => return Err(format!("line {number}: `help` follows no message of its own")),
            },
        }
    }

    if cases.is_empty() {
        cases.push(Case { runs: vec![String::new()], ..for_every_run });
    }
    if cases.iter().any(|case| case.output.is_none() && case.messages.is_empty()) {
        return Err("a run has no expectation".into());
    }
    Ok(cases)
}

/// The program alone. A sample, which has no directives, stays as it is.
pub fn without_directives(path: &Path, program: &str) -> String {
    let marker = comment_marker(path).unwrap();
    let mut code = String::new();
    for line in program.lines() {
        code += find_comment(line, marker).map_or(line, |comment| comment.code);
        code += "\n";
    }
    code.trim_end().to_owned() + "\n"
}

/// What starts a line comment in the language of a file, with the space after it.
fn comment_marker(path: &Path) -> Result<&'static str, String> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("pas" | "c" | "cpp" | "js" | "pseudo" | "pl0") => Ok("// "),
        Some("f" | "f90") => Ok("! "),
        Some("pm0") => Ok("# "),
        _ => Err("its extension is that of no known language".into()),
    }
}

/// The comment on `line` that has the form of a directive, if there is one.
fn find_comment<'t>(line: &'t str, marker: &str) -> Option<Comment<'t>> {
    let (code, comment) = line.split_once(marker)?;
    let (name, argument) = comment.split_once(':')?;
    if !name.starts_with(char::is_lowercase) {
        return None;
    }
    // Any further space belongs to the argument, since a line of output may start with one.
    Some(Comment { code, name, argument: argument.strip_prefix(' ').unwrap_or(argument) })
}

/// The meaning of a comment that stands on line `line`.
fn parse(comment: &Comment<'_>, line: usize) -> Result<Directive, String> {
    let argument = comment.argument.to_owned();
    match comment.name {
        "run" => Ok(Directive::Run(argument)),
        "prints" if argument.starts_with('"') => serde_json::from_str(&argument)
            .map(Directive::Prints)
            .map_err(|error| format!("this is no JSON string: {error}")),
        "prints" => Ok(Directive::Prints(argument + "\n")),
        name if argument.trim().is_empty() => Err(format!("`{name}` has no words")),
        "help" => Ok(Directive::Help(argument)),
        name => parse_message(name, argument, line)
            .map(Directive::Message)
            .ok_or_else(|| format!("`{name}` is no directive")),
    }
}

/// The message that a name such as `error` or `warning at line 3` stands for.
fn parse_message(name: &str, text: String, own_line: usize) -> Option<Message> {
    let (level, line) = match name.split_once(" at line ") {
        Some((level, number)) => (level, number.parse().ok()?),
        None => (name, own_line),
    };
    Some(Message { level: Level::named(level)?, line: Some(line), text, help: String::new() })
}
