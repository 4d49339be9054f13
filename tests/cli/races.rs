//! What happens in the midst of a command: a kill among its renames, and a save while it renders.
#![cfg(unix)]

use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use crate::backups::{TINY, backups, quietly};
use crate::faults::wait_for_reader;
use crate::support::{Background, Desk, PATIENCE};

#[track_caller]
fn wait_until(is_so: impl Fn() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !is_so() {
        assert!(Instant::now() < deadline, "it never happens");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Runs a command, and kills it just after it has made `backup`. Its standard error is full, so it
/// stalls when it tells of that backup, before the next rename.
fn kill_after_backup(desk: &Desk, line: &str, backup: &str) {
    let (_unread, mut messages) = UnixStream::pair().unwrap();
    messages.set_nonblocking(true).unwrap();
    while messages.write(b".").is_ok() {}
    messages.set_nonblocking(false).unwrap();

    let process = Background(desk.command(line).stderr(OwnedFd::from(messages)).spawn().unwrap());
    wait_until(|| desk.has(backup));
    drop(process);
}

#[test]
fn a_kill_among_the_renames_loses_nothing_and_the_next_run_recovers() {
    // Text has no seal, so only the ledger can show which of these files are ours.
    let draw =
        |folder: &str| format!("figure stack p.pas --at 'every enter' --format txt -o {folder}");
    let name = |folder: &str, number: usize| format!("{folder}/stack-{number:03}.txt");

    for edited in 1..=4 {
        let desk = Desk::empty();
        let write_program = |argument: u32, calls: usize| {
            let calls = format!("Add({argument}); ").repeat(calls);
            desk.write("p.pas", TINY.replace("Add(9); ", &calls));
        };

        write_program(1, 5);
        desk.ok(&draw("old"));
        desk.ok(&draw("out"));
        desk.write(name("out", edited), "mine");

        write_program(2, 4);
        desk.ok(&draw("new"));
        kill_after_backup(&desk, &draw("out"), &format!("{}.~1~", name("out", edited)));

        // The files before the edited one are new, those after it are old, and each is whole.
        assert_eq!(backups(&desk), ["mine"]);
        assert!(!desk.has(&name("out", edited)));
        for number in (1..=5).filter(|&number| number != edited) {
            let folder = if number < edited { "new" } else { "old" };
            assert_eq!(desk.read(&name("out", number)), desk.read(&name(folder, number)));
        }

        // The next run writes yet other bytes, so it must know both kinds as its own.
        write_program(3, 2);
        desk.ok(&draw("last"));
        quietly(&desk, &draw("out"));
        assert_eq!(backups(&desk), ["mine"]);
        std::fs::remove_file(desk.path(format!("{}.~1~", name("out", edited)))).unwrap();
        desk.assert_same_files("out", "last");
    }
}

#[test]
fn watch_sees_a_save_during_its_first_round_and_backs_up_nothing() {
    let program = |word: &str| format!("program P; begin writeln('{word}') end.");
    let desk = Desk::with_pascal(&program("first"));
    let blocks = "```framewise output file=p.pas format=md\n```\n\n![](pipe.png)\n";
    desk.write("doc.md", blocks);
    desk.tool("mkfifo pipe.png");

    // The image is read after the program, and the round stalls there.
    let mut command = desk.command("render doc.md -o out --format html --watch");
    let _watcher = Background(command.spawn().unwrap());
    let pipe = wait_for_reader(desk.path("pipe.png"));
    desk.write("p.pas", program("saved meanwhile"));
    std::fs::remove_file(desk.path("pipe.png")).unwrap();
    drop(pipe);

    wait_until(|| desk.has("out/doc.html") && desk.read("out/doc.html").contains("meanwhile"));
    assert!(backups(&desk).is_empty());
}
