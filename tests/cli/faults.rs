//! Commands that are killed, run out of room, cannot write or lose their reader; and stale files.
#![cfg(unix)]

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Background, Desk, FRAMEWISE, PATIENCE};

/// Each command that writes files, with `out` as its folder. They run in [`writers_desk`].
const WRITERS: [&str; 7] = [
    "notes quicksort.pas -o out",
    "figure stack ledger.pas --at 'every enter' -o out",
    "slides ledger.pas --at 'enter Pay' -o out/deck.pdf",
    "trace quicksort.pas -o out/t.jsonl",
    "render lecture.md --format html -o out",
    "exam quiz.md -o out",
    "book build course",
];

/// An exam of one question, whose papers have figures and differ from each other.
const QUIZ: &str = "```pascal framewise question ask=stack blank=values
program P; procedure Q(n: integer); begin end; begin Q(1 {@vary 1..999}) end.
```
";

fn writers_desk() -> Desk {
    let desk = Desk::with_samples();
    desk.write("quiz.md", QUIZ);
    desk.ok("book init course");
    desk.write(
        "course/book.toml",
        desk.read("course/book.toml") + "\n[build]\nbuild-dir = '../out'\n",
    );
    desk
}

#[test]
fn with_no_room_earlier_output_stays_as_it_was() {
    for line in WRITERS {
        let desk = writers_desk();
        desk.ok(line);
        let before = desk.contents("out");

        // The setting changes what would be written, and the limit refuses a file of over 4 KiB.
        desk.write("framewise.toml", "access = 'display'");
        let output = Command::new("sh")
            .args(["-c", &format!("ulimit -f 8\nexec \"$0\" {line}"), FRAMEWISE])
            .current_dir(desk.path(""))
            .output()
            .unwrap();

        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}\n{message}");
        assert!(message.to_lowercase().contains("too large"), "{line}\n{message}");
        assert!(desk.contents("out") == before, "{line}");
    }
}

#[test]
fn a_folder_that_cannot_be_written_to_is_an_error() {
    let desk = writers_desk();
    // Permissions would not stop root.
    desk.write("out", "a file");
    for line in WRITERS {
        let done = desk.fails(line, 1, &["error: cannot write ", "check the path"]);
        let first_line = done.err.lines().next().unwrap();
        assert!(first_line.contains(" out/") || first_line.contains("/out/"), "{first_line}");
    }
    assert_eq!(desk.read("out"), "a file");
}

#[test]
fn a_reader_that_goes_away_is_no_error() {
    let desk = Desk::with_pascal(
        "program Many; var i: longint;
         procedure p; begin writeln(i) end;
         begin for i := 1 to 900 do p end.",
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
        // The reader is gone before the command starts, so that its very first write fails.
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);

        let output = desk.command(line).stdout(writer).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{line}");
        assert_eq!(output.status.code(), Some(0), "{line}");
    }
}

/// Starts an exam that stalls in the midst of writing its second paper to `out`, and ends it with
/// `signal`. Two of that paper's files are named pipes. The first is read, which shows that the exam
/// has come so far, and the second is not.
fn interrupt_an_exam(desk: &Desk, signal: Signal) {
    desk.tool("sh -c 'mkdir -p out/02 && mkfifo out/02/q1.pas out/02/paper.md'");
    let mut command = desk.command("exam quiz.md -o out --variants 2 --seed 5");
    let mut exam = Background(command.spawn().unwrap());

    let (sender, receiver) = mpsc::channel();
    let first_pipe = desk.path("out/02/q1.pas");
    std::thread::spawn(move || sender.send(std::fs::read(first_pipe).unwrap()));
    receiver.recv_timeout(PATIENCE).expect("the pipe is written");

    kill_process(Pid::from_child(&exam.0), signal).unwrap();
    assert_eq!(exam.0.wait().unwrap().signal(), Some(signal.as_raw()));
    desk.tool("rm out/02/q1.pas out/02/paper.md");
}

/// Opens a named pipe for writing, which waits until another process opens it for reading. That
/// process in turn waits until the file is closed.
pub fn wait_for_reader(pipe: PathBuf) -> File {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(File::options().write(true).open(pipe).unwrap()));
    receiver.recv_timeout(PATIENCE).expect("the pipe is read")
}

#[test]
fn an_exam_that_is_killed_leaves_earlier_output_and_nothing_half_written() {
    let desk = Desk::with_file("quiz.md", QUIZ);
    desk.ok("exam quiz.md -o out");
    let before = desk.contents("out");

    interrupt_an_exam(&desk, Signal::TERM);
    assert!(desk.contents("out") == before, "an interrupted command removes what it staged");

    interrupt_an_exam(&desk, Signal::KILL);
    let after = desk.contents("out");
    assert!(after.len() > before.len(), "files had been staged");
    assert!(before.iter().all(|(path, bytes)| after[path] == *bytes));

    desk.ok("exam quiz.md -o out");
    assert!(desk.contents("out") == before, "a rerun removes what was staged");
}

#[test]
#[cfg(target_os = "linux")]
fn a_trace_that_is_killed_leaves_earlier_output_and_nothing_half_written() {
    let desk = Desk::with_pascal("program Endless; begin while true do end.");
    desk.write("out/t.jsonl", "earlier");
    let before = desk.contents("out");

    // With this limit it cannot end before it is killed.
    let mut command = desk.command("trace p.pas -o out/t.jsonl --max-steps 1000000000000");
    let mut tracing = Background(command.spawn().unwrap());
    let output = wait_until_writing(&mut tracing, &desk.path("out").canonicalize().unwrap());
    drop(tracing);

    // A file system that has no nameless files is left with a hidden one.
    let mut after = desk.contents("out");
    after.retain(|path, _| path == "t.jsonl" || !output.ends_with(path));
    assert!(after == before);
}

/// The path of a file in `folder` that a process has open, once it has written to one.
#[cfg(target_os = "linux")]
fn wait_until_writing(process: &mut Background, folder: &std::path::Path) -> PathBuf {
    use std::time::{Duration, Instant};

    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        assert_eq!(process.0.try_wait().unwrap(), None, "it has ended");
        // A descriptor may be closed at any point of this.
        for descriptor in
            std::fs::read_dir(format!("/proc/{}/fd", process.0.id())).unwrap().flatten()
        {
            if let Ok(path) = descriptor.path().read_link()
                && path.parent() == Some(folder)
                && descriptor.path().metadata().is_ok_and(|file| file.len() > 0)
            {
                return path;
            }
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("nothing is written to {folder:?}");
}

#[test]
fn a_rerun_of_figure_removes_its_own_stale_files_and_nobody_elses() {
    let desk = Desk::with_samples();
    let draw = |moments: &str, format: &str| {
        // The smallest scale makes a PNG file fastest.
        desk.ok(&format!(
            "figure stack ledger.pas --at '{moments}' --format {format} --scale 0.1 -o out"
        ));
    };

    draw("every enter Split, every enter Post", "png");
    desk.write("out/stack-004.png", "edited");
    draw("every enter Post", "txt");
    assert!(desk.has("out/stack-003.png"), "a figure in another format is not stale");

    draw("every enter Post", "png");
    assert!(!desk.has("out/stack-003.png"));
    assert_eq!(desk.read("out/stack-004.png"), "edited");
    assert!(desk.has("out/stack-001.txt"));
}

#[test]
fn a_rerun_of_exam_removes_its_own_stale_files_and_nobody_elses() {
    let desk = Desk::with_file("quiz.md", QUIZ);
    desk.ok("exam quiz.md -o papers --variants 3");
    assert!(desk.has("papers/03") && desk.has("papers/02/key.md"));
    desk.write("papers/02/marks.txt", "mine");

    desk.ok("exam quiz.md -o papers");
    assert!(!desk.has("papers/03"));
    assert!(!desk.has("papers/02/key.md"));
    assert!(desk.has("papers/02/marks.txt"));
}

#[test]
fn a_rebuild_of_a_book_removes_its_own_stale_files_and_nobody_elses() {
    let desk = Desk::empty();
    desk.ok("book init course");
    desk.ok("book build course");
    assert!(desk.has("course/book/frames.html"));
    desk.write("course/book/CNAME", "mine");

    desk.write("course/src/SUMMARY.md", "- [Other](other.md)");
    desk.write("course/src/other.md", "# Other");
    desk.ok("book build course");
    assert!(!desk.has("course/book/frames.html"));
    assert!(desk.has("course/book/other.html"));
    assert!(desk.has("course/book/CNAME"));
}
