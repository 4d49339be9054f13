//! C: gcc as the judge of what it prints.

use crate::programs::plain_programs;
use crate::support::{Desk, read};

#[test]
#[ignore = "needs gcc"]
fn test_programs_print_what_gcc_prints() {
    let mut paths = plain_programs();
    paths.retain(|path| path.parent().is_some_and(|folder| folder.ends_with("c")));
    assert!(paths.len() >= 12, "only {} programs are compared", paths.len());

    for path in paths {
        let desk = Desk::with_file("program.c", read(&path));
        desk.tool("gcc -w program.c -o program -lm");

        let output = std::process::Command::new(desk.path("program")).output().unwrap();
        let theirs = String::from_utf8(output.stdout).unwrap();
        assert_eq!(desk.ok("run program.c"), theirs, "{path:?}");
    }
}

#[test]
fn a_saved_trace_of_c_is_in_version_2_and_gives_the_same_figure() {
    let program = "#include <stdlib.h>
        int main(void) {
          double endless = 1 / 0.0;
          int *row = malloc(3 * sizeof(int)), *end = row + 3;
          row[1] = 7; /*@here*/
        }";
    let desk = Desk::with_file("p.c", program);
    desk.ok("trace p.c -o p.jsonl");
    assert!(read(desk.path("p.jsonl")).contains(r#""version":2"#));

    let figure = |input: &str| desk.ok(&format!("figure stack {input} --at @here --format txt"));
    assert_eq!(figure("p.jsonl"), figure("p.c"));
}

#[test]
fn pseudo_code_is_never_read_as_c() {
    // In C the inner `x` would be in scope in its own initializer.
    let program = "int x = 4; void main() { int x = x + 1; printf(\"%d\", x); }";
    let desk = Desk::with_file("p.pseudo", program);
    assert_eq!(desk.ok("run p.pseudo"), "5");
    assert!(desk.ok("trace p.pseudo").contains(r#""version":1"#));
}
