//! Commands that are killed, run out of room, cannot write or lose their reader; and stale files.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Desk;

/// Every file below `folder`, hidden ones too.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => [(path.clone(), std::fs::read(path).unwrap())].into(),
    };
    paths.flat_map(read).collect()
}

/// Starts framewise from a shell that has run `prelude`.
fn start(desk: &Desk, prelude: &str, line: &str) -> Child {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("{prelude}\nexec \"$0\" {line}"),
        env!("CARGO_BIN_EXE_framewise"),
    ]);
    command
        .current_dir(desk.path(""))
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

const WRITERS: [&str; 7] = [
    "notes quicksort.pas -o out",
    "figure stack ledger.pas --at 'every enter' -o out",
    "slides ledger.pas -o out/deck.pdf",
    "trace quicksort.pas -o out/t.jsonl",
    "render lecture.md --format html -o out",
    "exam exam.md -o out",
    "book build out",
];

#[test]
fn with_no_room_earlier_output_stays_as_it_was() {
    for line in WRITERS {
        let desk = Desk::new();
        desk.ok("book init out");
        desk.ok(line);
        let before = contents(&desk.path("out"));
        desk.write("framewise.toml", "access = 'display'");
        let done = start(&desk, "ulimit -f 8", line).wait_with_output().unwrap();
        let said = String::from_utf8(done.stderr).unwrap();
        assert!(
            done.status.code() == Some(1) && said.to_lowercase().contains("too large"),
            "{line}\n{said}"
        );
        assert!(contents(&desk.path("out")) == before, "{line}");
    }
}

#[test]
fn a_folder_that_cannot_be_written_to_is_an_error() {
    let desk = Desk::new();
    // Permissions would not stop root.
    desk.write("out", "a file");
    for line in WRITERS {
        let done = desk.run(line);
        assert!((1..=2).contains(&done.status) && done.err.contains("out"), "{line}\n{}", done.err);
    }
    assert_eq!(desk.read("out"), "a file");
}

#[test]
fn a_reader_that_goes_away_is_no_error() {
    let desk = Desk::with(
        "program Many; var i: longint; procedure p; begin writeln(i) end; begin for i := 1 to 900 do p end.",
    );
    for line in [
        "run p.pas",
        "trace p.pas",
        "moments p.pas",
        "figure stack p.pas",
        "state p.pas",
        "completions bash",
        "--help",
    ] {
        let mut child = start(&desk, "", line);
        drop(child.stdout.take());
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

/// Sends `signal` once the command has said `cue`.
fn interrupt(mut child: Child, cue: &str, signal: Signal) {
    let mut said = BufReader::new(child.stderr.take().unwrap());
    assert!(said.by_ref().lines().any(|line| line.unwrap().contains(cue)));
    kill_process(Pid::from_child(&child), signal).unwrap();
    assert_eq!(child.wait().unwrap().code(), None);
}

#[test]
fn a_command_that_is_killed_leaves_earlier_output_and_nothing_half_written() {
    let desk = Desk::with("program Endless; begin while true do end.");
    desk.write(
        "q.md",
        "```pascal framewise question ask=output\nbegin writeln(1 {@vary 1..999}) end.\n```\n",
    );
    desk.ok("exam q.md -o out");
    let before = contents(&desk.path("out"));
    let exam = || start(&desk, "", "exam q.md -o out --variants 900 --seed 5");
    interrupt(exam(), "papers written", Signal::TERM);
    assert!(contents(&desk.path("out")) == before);
    if cfg!(target_os = "linux") {
        let mut tracing = start(&desk, "", "trace p.pas -o out/t.jsonl --max-steps 3000000");
        let open = || std::fs::read_dir(format!("/proc/{}/fd", tracing.id())).unwrap().flatten();
        let output = loop {
            assert!(open().next().is_some(), "it has ended");
            let mut paths = open().filter_map(|file| file.path().read_link().ok());
            if let Some(path) = paths.find(|path| path.parent() == Some(&desk.path("out"))) {
                break path;
            }
        };
        tracing.kill().and_then(|()| tracing.wait()).unwrap();
        // A file system that has no nameless files is left with a hidden one.
        let mut after = contents(&desk.path("out"));
        after.remove(&output);
        assert!(after == before);
    }
    interrupt(exam(), "papers written", Signal::KILL);
    let after = contents(&desk.path("out"));
    assert!(after.len() > before.len() && before.iter().all(|(path, bytes)| after[path] == *bytes));
    desk.ok("exam q.md -o out");
    assert!(contents(&desk.path("out")) == before, "a rerun removes what was staged");
}

#[test]
fn a_rerun_removes_its_own_stale_files_and_nobody_elses() {
    let desk = Desk::new();
    let exists = |names: [&str; 3]| names.map(|name| desk.path(name).exists());
    desk.ok("figure stack ledger.pas --at 'every enter Split, every enter Post' --format png --scale 1 -o png");
    desk.write("png/stack-004.png", "edited");
    desk.ok("figure stack ledger.pas --at 'every enter Post' --format txt -o png");
    assert!(desk.path("png/stack-003.png").exists());
    desk.ok("figure stack ledger.pas --at 'every enter Post' --format png --scale 1 -o png");
    assert_eq!(
        exists(["png/stack-003.png", "png/stack-004.png", "png/stack-001.txt"]),
        [false, true, true]
    );

    desk.ok("exam exam.md -o papers --variants 3");
    desk.write("papers/02/marks.txt", "mine");
    desk.ok("exam exam.md -o papers");
    assert_eq!(
        exists(["papers/03", "papers/02/key.md", "papers/02/marks.txt"]),
        [false, false, true]
    );

    desk.ok("book init course");
    desk.ok("book build course");
    desk.write("course/book/CNAME", "mine");
    desk.write("course/src/SUMMARY.md", "- [Other](other.md)");
    desk.write("course/src/other.md", "# Other");
    desk.ok("book build course");
    assert_eq!(
        exists(["course/book/frames.html", "course/book/other.html", "course/book/CNAME"]),
        [false, true, true]
    );
}
