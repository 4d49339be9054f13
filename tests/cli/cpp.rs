//! C++, with g++ as the judge of what it prints; and the limits of the syntax that it shares with C.

use std::process::Command;

use crate::programs::plain_programs;
use crate::support::{Desk, has_extension, read};

#[test]
#[ignore = "needs g++"]
fn test_programs_print_what_gpp_prints() {
    let mut paths = plain_programs();
    paths.retain(|path| has_extension(path, &["cpp"]));
    assert!(paths.len() >= 10, "only {} programs are compared", paths.len());

    for path in paths {
        let text = read(&path);
        let input: Vec<&str> =
            text.lines().filter_map(|line| line.strip_prefix("// @input ")).collect();
        let desk = Desk::with_file("program.cpp", &text);
        desk.write("input", &(input.join("\n") + "\n"));
        desk.tool("g++ -w program.cpp -o program");

        let input = std::fs::File::open(desk.path("input")).unwrap();
        let output = Command::new(desk.path("program")).stdin(input).output().unwrap();
        assert_eq!(
            desk.ok("run program.cpp"),
            String::from_utf8(output.stdout).unwrap(),
            "{path:?}"
        );
    }
}

#[test]
fn a_saved_trace_gives_the_same_figure() {
    let program = "#include <string>
        struct Node { std::string name; Node *next; };
        void push(Node *&head) { head = new Node{\"é\", head}; /*@here*/ }
        int main() { Node *list = nullptr; Node *&alias = list; push(alias); }";
    let desk = Desk::with_file("p.cpp", program);
    desk.ok("trace p.cpp -o p.jsonl");

    let figure = |input: &str| desk.ok(&format!("figure stack {input} --at @here --format txt"));
    assert!(figure("p.cpp").contains("\"é\""));
    assert_eq!(figure("p.jsonl"), figure("p.cpp"));
}

/// Checks that `text`, after a line that makes it C, is refused in a message that has `words`.
#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let desk = Desk::with_file("p.cpp", format!("#include <stdio.h>\nstruct unused;\n{text}"));
    desk.fails("run p.cpp", 1, &[words]);
}

#[test]
fn macros_cannot_expand_without_limit() {
    let levels = |line: fn(usize) -> String| (1..60).map(line).collect::<String>();

    let tokens = levels(|n| format!("#define M{n} M{0} M{0}\n", n - 1));
    assert_refused(&format!("#define M0\n{tokens}M59"), "more than 1000000 tokens");

    // Here there are few tokens, but each is twice as long as the last.
    let letters = levels(|n| format!("#define M{n}(x) M{}(x ## x)\n", n - 1));
    assert_refused(&format!("#define M0(x) x\n{letters}M59(a)"), "more than 1000000 tokens");
}

#[test]
fn syntax_cannot_nest_without_limit() {
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(20_000), close.repeat(20_000));

    assert_refused(&format!("int n = {};", nested("(", ")")), "nested more than 1000 deep");
    assert_refused(&format!("int n = {};", nested("!", "")), "nested more than 1000 deep");
    assert_refused(&format!("#if {}\n#endif", nested("- ", "")), "nested more than 1000 deep");
    assert_refused(&format!("int {}p;", "*".repeat(20_000)), "nested more than 1000 deep");
}

#[test]
fn nested_calls_of_overloads_are_each_checked_only_a_few_times() {
    let calls = format!("{}0{}", "next(".repeat(100), ")".repeat(100));
    let program = format!(
        "#include <iostream>
        int next(int n) {{ return n + 1; }}
        double next(double x) {{ return x; }}
        int main() {{ std::cout << {calls}; }}"
    );
    assert_eq!(Desk::with_file("p.cpp", &program).ok("run p.cpp"), "100");
}
