//! Free Pascal as the judge of what programs print.

use std::process::Command;

use crate::support::{Desk, files, repository};

/// What `program` prints when Free Pascal compiles it, with range and overflow checks.
pub fn prints(program: &str) -> String {
    // Routine parameters as ISO 7185 writes them need that mode, in which only widths differ.
    let is_iso = ["(procedure ", "; procedure report", "; function x"]
        .iter()
        .any(|parameter| program.contains(parameter));
    let desk = Desk::with(program);
    let mode = if is_iso { "-Miso" } else { "-Mfpc" };
    let built = Command::new("fpc")
        .args([mode, "-Cr", "-Co", "p.pas"])
        .current_dir(desk.path(""))
        .output()
        .expect("fpc is installed");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stdout));
    let input =
        program.split_once("{@input").map_or("", |(_, rest)| rest.split('}').next().unwrap());
    let input: String = input.lines().flat_map(|line| [line.trim(), "\n"]).collect();
    let ran =
        crate::support::output_with_input(&mut std::process::Command::new(desk.path("p")), input);
    let printed = String::from_utf8(ran.stdout).unwrap();
    if is_iso && !program.contains("{$mode") {
        printed.lines().flat_map(|line| [line.trim_start(), "\n"]).collect()
    } else {
        printed
    }
}

#[test]
#[ignore = "needs Free Pascal"]
fn samples_and_test_programs_print_what_free_pascal_prints() {
    let programs =
        [files(&repository("samples"), "pas"), files(&repository("tests/programs"), "pas")]
            .concat();
    let texts = programs.iter().map(|path| std::fs::read_to_string(path).unwrap());
    let comparable: Vec<String> = texts.filter(|text| !text.contains("not Free Pascal")).collect();
    assert!(comparable.len() >= 15);
    for text in comparable {
        assert_eq!(Desk::with(&text).ok("run p.pas"), prints(&text), "{text}");
    }
}

#[test]
#[ignore = "needs Free Pascal"]
fn reals_print_as_in_free_pascal_at_every_width() {
    let program = "program p; var i, w: integer; x: real;
        begin
          for i := -400 to 400 do for w := 0 to 6 do begin
            x := i; x := x / 200; write(x:0:w, ' ', x:w + 8, ' ');
            x := x * i * i * i / 7; writeln(x:12:w, x:3 * w + 6, x)
          end
        end.";
    let (ours, theirs) = (Desk::with(program).ok("run p.pas"), prints(program));
    assert_eq!(ours.lines().count(), 801 * 7);
    ours.lines().zip(theirs.lines()).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
}
