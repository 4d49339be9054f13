//! Free Pascal as the judge of what programs print.

use std::process::Command;

use crate::programs::plain_programs;
use crate::support::{Desk, between, files, has_extension, output_with_input, read, repository};

/// A program that has these words in a comment is not given to Free Pascal.
const EXEMPTION: &str = "not Free Pascal";

/// What `program` prints when Free Pascal compiles it, with range and overflow checks.
pub fn prints(program: &str) -> String {
    // Routine parameters as ISO 7185 writes them need that mode, in which only widths differ.
    let routine_parameters = ["(procedure ", "; procedure report", "; function x"];
    let is_iso = routine_parameters.iter().any(|parameter| program.contains(parameter));
    let mode = if is_iso { "-Miso" } else { "-Mfpc" };

    let desk = Desk::with_pascal(program);
    desk.tool(&format!("fpc {mode} -Cr -Co p.pas"));
    let output = output_with_input(&mut Command::new(desk.path("p")), input_of(program));
    let printed = String::from_utf8(output.stdout).unwrap();

    if is_iso && !program.contains("{$mode") {
        // The program did not ask for the padding that the mode puts before a number.
        return printed.lines().flat_map(|line| [line.trim_start(), "\n"]).collect();
    }
    printed
}

/// The lines of a program's `{@input ...}` comment, if it has one.
fn input_of(program: &str) -> String {
    if !program.contains("{@input") {
        return String::new();
    }
    between(program, "{@input", "}").lines().flat_map(|line| [line.trim(), "\n"]).collect()
}

#[test]
#[ignore = "needs Free Pascal"]
fn samples_and_test_programs_print_what_free_pascal_prints() {
    let mut paths = [files(&repository("samples"), "pas"), plain_programs()].concat();
    paths.retain(|path| has_extension(path, &["pas"]) && !read(path).contains(EXEMPTION));
    assert!(paths.len() >= 33, "only {} programs are compared", paths.len());

    for path in paths {
        let text = read(&path);
        assert_eq!(Desk::with_pascal(&text).ok("run p.pas"), prints(&text), "{path:?}");
    }
}

#[test]
#[ignore = "needs Free Pascal"]
fn reals_print_as_in_free_pascal_at_every_width() {
    const LINES: usize = 801 * 7;
    let program = "program p; var i, w: integer; x: real;
        begin
          for i := -400 to 400 do for w := 0 to 6 do begin
            x := i; x := x / 200; write(x:0:w, ' ', x:w + 8, ' ');
            x := x * i * i * i / 7; writeln(x:12:w, x:3 * w + 6, x)
          end
        end.";
    let ours = Desk::with_pascal(program).ok("run p.pas");
    let theirs = prints(program);

    assert_eq!(ours.lines().count(), LINES);
    assert_eq!(theirs.lines().count(), LINES);
    for (our_line, their_line) in ours.lines().zip(theirs.lines()) {
        assert_eq!(our_line, their_line);
    }
}
