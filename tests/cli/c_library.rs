//! C's library. Most of its tests are in `tests/programs/c99/library/`.

use crate::support::{Desk, files, read, repository};

#[test]
fn the_standard_error_is_no_part_of_the_output() {
    let program = r#"#include <stdio.h>
        int main(void) { puts("out"); fprintf(stderr, "error %d\n", 1); puts("more"); }"#;
    let desk = Desk::with_file("p.c", program);
    desk.write("p.jsonl", desk.ok("trace p.c"));

    for file in ["p.c", "p.jsonl"] {
        let done = desk.run(&format!("run {file}"));
        assert_eq!(done.out, "out\nmore\n");
        assert_eq!(done.err, "error 1\n");
        assert_eq!(desk.json(&format!("state {file} --at end"))["output"], "out\nmore\n");
    }
}

#[test]
fn endless_output_ends_at_the_limit() {
    for call in [r#"puts("y")"#, r#"fputs("y", stderr)"#, "putchar(0xc3)"] {
        let program = format!("#include <stdio.h>\nint main(void) {{ for (;;) {call}; }}");
        Desk::with_file("p.c", program).fails("run p.c --max-text 1000", 1, &["max-text"]);
    }
}

/// Each program of `tests/sweeps/` tries some functions on many arguments.
#[test]
#[ignore = "needs gcc and glibc 2.36"]
fn sweeps_print_what_glibc_prints() {
    for path in files(&repository("tests/sweeps"), "c") {
        let desk = Desk::with_file("p.c", read(&path));
        desk.tool("gcc -w p.c -o p -lm");
        let theirs = desk.tool(&shlex::try_quote(desk.path("p").to_str().unwrap()).unwrap());
        let ours = desk.ok("run p.c");

        for (our_line, their_line) in ours.lines().zip(theirs.lines()) {
            assert_eq!(our_line, their_line, "{path:?}");
        }
        assert_eq!(ours.len(), theirs.len(), "{path:?}");
    }
}
