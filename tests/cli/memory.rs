//! Each limit is refused clearly by a process that may have only 2 GiB.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::process::Command;

use crate::support::{Desk, FRAMEWISE, assert_contains};

const RUNAWAY: &str = "program Plums;
procedure Dig(n: integer);
var row: array [1..3000] of integer;
begin Dig(n + 1) end;
begin Dig(1) end.";

const ECHO: &str = "program p; var s: string; begin readln(s); write(length(s)) end.";

/// Checks that a line for the shell, in which `$0` is framewise, ends with `status` under a cap of
/// so many MiB, and that its messages have each of `words`.
#[track_caller]
fn assert_ends_within(mebibytes: u32, desk: &Desk, line: &str, status: i32, words: &[&str]) {
    let script = format!("ulimit -v {} && {line} >/dev/null", mebibytes << 10);
    let mut shell = Command::new("sh");
    let output =
        shell.args(["-c", &script, FRAMEWISE]).current_dir(desk.path("")).output().unwrap();

    let messages = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{line}\n{messages}");
    assert_contains(&messages, words);
}

/// Checks that framewise refuses `arguments` within 2 GiB, with each of `words`.
#[track_caller]
fn assert_refused(desk: &Desk, arguments: &str, words: &[&str]) {
    assert_ends_within(2048, desk, &format!("\"$0\" {arguments}"), 1, words);
}

/// Makes a file of 3 GiB that takes no room on the disk.
fn write_huge(desk: &Desk, name: &str) {
    desk.write(name, "");
    File::create(desk.path(name)).unwrap().set_len(3 << 30).unwrap();
}

#[test]
fn a_runaway_recursion_reaches_max_cells() {
    let desk = Desk::with_pascal(RUNAWAY);
    for command in ["run p.pas", "figure stack p.pas --at end"] {
        assert_refused(&desk, command, &["max-cells, 64000000", "p.pas:2"]);
    }
}

#[test]
#[ignore = "needs half a minute"]
fn each_command_reaches_each_limit_of_a_run() {
    let heap = "program p; type Row = array [1..3000] of integer; var p: ^Row;
                begin while true do begin new(p); p^[1] := 1 end end.";
    let deep = "program p; procedure Dig; begin Dig end; begin Dig end.";
    let loud = "program p; begin while true do write('x':1000000) end.";

    for (program, limit) in
        [(RUNAWAY, "max-cells"), (heap, "max-cells"), (deep, "max-depth"), (loud, "max-text")]
    {
        let desk = Desk::with_pascal(program);
        desk.write("doc.md", "```framewise stack file=p.pas at=end\n```\n");
        for command in
            ["run", "trace", "state --at end", "moments", "notes -o out", "slides -o out"]
        {
            assert_refused(&desk, &format!("{command} p.pas"), &[limit]);
        }
        assert_refused(&desk, "render doc.md --check", &[limit]);
    }
}

#[test]
fn a_huge_array_is_drawn_but_its_state_is_refused() {
    let desk = Desk::with_pascal(
        "program p; var box: array [1..30000000] of integer; begin box[1] := 6 end.",
    );
    assert_ends_within(2048, &desk, "\"$0\" figure stack p.pas", 0, &[]);
    assert_refused(&desk, "state p.pas", &["the state has 3000000", "2048 MiB"]);
}

#[test]
fn running_out_of_memory_is_an_error_and_no_abort() {
    let desk = Desk::with_pascal(RUNAWAY);
    assert_ends_within(
        600,
        &desk,
        "\"$0\" run p.pas",
        1,
        &["error: ", "more memory", "--max-cells"],
    );
}

#[test]
fn running_out_of_memory_on_a_document_names_that_cause() {
    let desk = Desk::with_file("doc.md", "a\n\n".repeat(1 << 20));
    let line = "\"$0\" render doc.md -o out --format html";
    assert_ends_within(500, &desk, line, 1, &["more memory", "a great many paragraphs"]);
}

#[test]
fn notes_start_no_more_threads_than_there_is_room_for() {
    let desk = Desk::with_samples();
    assert_ends_within(520, &desk, "\"$0\" notes factorial.pas hops.pas -o out", 0, &[]);
}

#[test]
fn a_huge_or_endless_file_is_refused_by_its_size() {
    let desk = Desk::with_pascal(ECHO);
    for name in ["huge.md", "huge.toml", "huge.txt", "mine/figure.svg", "sub/framewise.toml"] {
        write_huge(&desk, name);
    }

    for (arguments, words) in [
        ("render huge.md --check", "huge.md is larger than 16 MiB, the limit for a document"),
        ("exam huge.md -o papers", "huge.md is larger than 16 MiB"),
        ("render - --check </dev/zero", "<stdin> is larger than 16 MiB"),
        ("mdbook </dev/zero", "<stdin> is larger than 128 MiB"),
        ("run - </dev/zero", "larger than 4 MiB, the limit for a source"),
        ("run p.pas </dev/zero", "a line of <stdin> is larger than 64 MiB"),
        ("run p.pas --input-file huge.txt", "huge.txt is larger than 64 MiB"),
        ("run p.pas --convention huge.toml", "huge.toml is larger than 4 MiB"),
        ("figure stack p.pas --locale huge.toml", "huge.toml is larger than 4 MiB"),
        ("figure stack p.pas --templates mine", "figure.svg is larger than 4 MiB"),
        ("run sub/p.pas", "framewise.toml is larger than 4 MiB"),
    ] {
        assert_refused(&desk, arguments, &[words]);
    }
}

#[test]
fn an_endless_trace_on_a_pipe_is_refused_by_its_size() {
    let desk = Desk::with_pascal(ECHO);
    let line = "\"$0\" trace p.pas --input a | cat - /dev/zero | \"$0\" run -";
    assert_ends_within(2048, &desk, line, 1, &["<stdin> is larger than 1000 MiB"]);
}

#[test]
fn a_huge_image_is_not_embedded() {
    let desk = Desk::with_file("doc.md", "![A photograph](huge.png)\n");
    write_huge(&desk, "huge.png");
    let line = "\"$0\" render doc.md -o out --format html";
    assert_ends_within(2048, &desk, line, 0, &["warning: ", "huge.png is larger than 64 MiB"]);
}
