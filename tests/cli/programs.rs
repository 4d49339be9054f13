//! Runs the programs of `tests/programs/`, each of which says in its comments what it should do,
//! and those of `tests/errors/`, whose messages are kept whole as snapshots.

use std::path::{Path, PathBuf};

use crate::directives::{self, Case, Level, Message};
use crate::support::{Desk, Done, all_files, files, read, repository};

const FOLDER: &str = "tests/programs";

/// The test programs that run with no flags and get no message. A real compiler can confirm these.
pub fn plain_programs() -> Vec<PathBuf> {
    let is_plain = |case: &Case| case.runs.contains(&String::new()) && case.messages.is_empty();
    let mut programs = all_files(&repository(FOLDER));
    programs.retain(|path| {
        directives::cases(path, &read(path)).is_ok_and(|cases| cases.iter().any(is_plain))
    });
    programs
}

/// What is wrong with each program in and below `folder`, each time after its path.
fn failures(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(desk.path(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    if names.is_empty() {
        return vec![format!("{folder}: the folder is empty")];
    }

    let mut found = Vec::new();
    for name in names {
        let path = format!("{folder}/{}", name.display());
        if desk.path(&path).is_dir() {
            found.extend(failures(desk, &path));
        } else if let Err(failure) = check_program(desk, &path) {
            found.push(format!("{path}: {failure}"));
        }
    }
    found
}

fn check_program(desk: &Desk, path: &str) -> Result<(), String> {
    for case in directives::cases(Path::new(path), &desk.read(path))? {
        for flags in &case.runs {
            let done = desk.run(&format!("run '{path}' {flags}"));
            check_run(&case, &done).map_err(|why| format!("run: {flags}\n{why}\n{}", done.err))?;
        }
    }
    Ok(())
}

fn check_run(case: &Case, done: &Done) -> Result<(), String> {
    let output = case.output.as_deref().unwrap_or("");
    if done.out != output {
        return Err(format!("it prints {:?}, not {output:?}", done.out));
    }

    let messages = parse_messages(&done.messages())?;
    if messages.len() != case.messages.len() {
        return Err(format!("it gets {} messages, not {}", messages.len(), case.messages.len()));
    }
    for (message, expected) in messages.iter().zip(&case.messages) {
        let is_match = message.level == expected.level
            && message.line == expected.line
            && message.text.contains(&expected.text)
            && message.help.contains(&expected.help);
        if !is_match {
            return Err(format!("a message is not {expected:?}"));
        }
    }

    let has_error = case.messages.iter().any(|message| message.level == Level::Error);
    let status = if has_error { 1 } else { 0 };
    if done.status != status {
        return Err(format!("its status is {}, not {status}", done.status));
    }
    Ok(())
}

/// The errors and warnings in what framewise wrote to standard error.
fn parse_messages(text: &str) -> Result<Vec<Message>, String> {
    let mut messages: Vec<Message> = Vec::new();
    for line in text.lines() {
        if let Some((word, text)) = line.split_once(": ")
            && let Some(level) = Level::named(word)
        {
            messages.push(Message { level, line: None, text: text.into(), help: String::new() });
            continue;
        }

        let message = messages.last_mut().ok_or("it writes something that is no message")?;
        if let Some(place) = line.trim_start().strip_prefix("--> ") {
            // The place is FILE:LINE:COLUMN.
            message.line = place.rsplit(':').nth(1).and_then(|number| number.parse().ok());
        } else if let Some(help) = line.trim_start().strip_prefix("= help: ") {
            message.help += help;
        }
    }
    Ok(messages)
}

#[test]
fn each_program_does_what_its_comments_say() {
    let desk = Desk::empty();
    desk.copy(FOLDER, FOLDER);
    // Copying files would pass over an empty folder.
    copy_folders(&repository(FOLDER), &desk.path(FOLDER));

    let failures = failures(&desk, FOLDER);
    assert!(failures.is_empty(), "{} failed:\n\n{}", failures.len(), failures.join("\n\n"));
}

/// Makes `to`, and in it a folder for each that is in or below `from`.
fn copy_folders(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folders(&entry.path(), &to.join(entry.file_name()));
        }
    }
}

#[test]
fn each_plain_program_gets_notes() {
    let desk = Desk::empty();
    let programs = plain_programs();
    for path in &programs {
        desk.write(path.strip_prefix(repository("tests")).unwrap(), read(path));
    }

    desk.ok("notes programs -o out");
    assert_eq!(files(&desk.path("out"), "md").len(), programs.len());
}

#[test]
fn each_faulty_program_gets_its_messages() {
    for path in files(&repository("tests/errors"), "pas") {
        let text = read(&path);
        let done = Desk::with_pascal(&text).run("run p.pas");
        assert_eq!(done.status, 1, "{path:?}");

        let name = path.file_stem().unwrap().to_str().unwrap();
        insta::assert_snapshot!(name, format!("{text}----\n{}----\n{}", done.out, done.err));
    }
}

#[test]
fn every_program_that_fails_its_comments_is_reported_by_its_path() {
    let faulty = [
        ("silent.c", "print(1);", "no expectation"),
        ("last-run.c", "// run:\n// prints: 1\n// run: --alloc heap", "no expectation"),
        ("misspelt.c", "print(1); // print: 1", "line 1: `print` is no directive"),
        ("wordless.c", "x = 1; // error:", "has no words"),
        ("stray-help.c", "// help: declare it", "follows no message"),
        ("unknown.txt", "// prints: 1", "no known language"),
        ("output.c", "print(1); // prints: 2", r#"it prints "1\n", not "2\n""#),
        ("flags.c", "print(1);\n// run:\n// run: --max-steps 1\n// prints: 1", "--max-steps 1"),
        ("unexpected.c", "int x; print(x); // prints: 0", "it gets 1 messages, not 0"),
        ("words.c", "x = 1; // error: quoted with its line", "a message is not"),
        ("line.c", "x = 1;\n// error: x is not declared", "a message is not"),
        ("level.c", "x = 1; // warning: x is not declared", "a message is not"),
        ("help.c", "x = 1; // error: x is not declared\n// help: pray", "a message is not"),
    ];
    let desk = Desk::with_file("t/right.c", "x = 1; // error: x is not declared");
    for (name, text, _) in faulty {
        desk.write(format!("t/{name}"), text);
    }
    std::fs::create_dir(desk.path("t/bare")).unwrap();

    let failures = failures(&desk, "t");
    assert_eq!(failures.len(), faulty.len() + 1, "{failures:#?}");
    assert!(failures.contains(&"t/bare: the folder is empty".to_owned()));
    for (name, _, reason) in faulty {
        let failure = failures.iter().find(|failure| failure.starts_with(&format!("t/{name}: ")));
        assert!(failure.is_some_and(|failure| failure.contains(reason)), "{name}: {failure:?}");
    }
}
