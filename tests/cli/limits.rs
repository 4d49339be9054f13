//! The limits on a run, and on the size and depth of a source.

use crate::support::Desk;

/// Far deeper than a source may be nested, and deep enough to overflow a pass that has no limit.
const TOO_DEEP: usize = 20_000;

/// A message about a huge source must still be short enough to read.
const MAX_MESSAGE_BYTES: usize = 1000;

fn nested(open: &str, middle: &str, close: &str) -> String {
    format!("{}{middle}{}", open.repeat(TOO_DEEP), close.repeat(TOO_DEEP))
}

/// Checks that `text`, in a file called `name`, is refused in a short message that has `words`.
#[track_caller]
fn assert_refused(name: &str, text: &str, words: &str) {
    let desk = Desk::with_file(name, text);
    let done = desk.fails(&format!("run {name} --max-text 10000"), 1, &[words]);
    assert!(done.err.len() < MAX_MESSAGE_BYTES, "{}", done.err);
}

#[test]
fn each_limit_stops_the_run_and_names_itself() {
    let desk = Desk::with_samples();
    let endless = "program p; var a: array [1..500] of char; begin while true do write('x') end.";
    desk.write("p.pas", endless);
    for flag in ["max-steps", "max-cells", "max-text"] {
        desk.fails(&format!("run p.pas --{flag} 100"), 1, &[&format!("{flag}, 100 "), "p.pas:1"]);
        desk.ok(&format!("figure stack p.pas --{flag} 100 --at error"));
    }

    desk.fails("run factorial.pas --max-depth 4", 1, &["calling fact passes max-depth, 4"]);
    desk.ok("run factorial.pas --max-depth 5");

    let too_many = "figure stack fibonacci.pas --at 'every enter' --max-figures 14 -o out";
    desk.fails(too_many, 1, &["max-figures"]);
    assert!(!desk.has("out"));
}

/// `run` takes short cuts that `trace` does not.
#[test]
fn a_limit_stops_a_run_where_it_stops_a_trace() {
    let desk = Desk::with_samples();
    for (flag, limits) in [("max-steps", 200..212), ("max-depth", 2..5), ("max-cells", 20..27)] {
        for limit in limits {
            let arguments = format!("fibonacci.pas --{flag} {limit}");
            let run = desk.fails(&format!("run {arguments}"), 1, &[flag]);
            let trace = desk.run(&format!("trace {arguments}"));
            assert_eq!(run.err, trace.err, "{arguments}");
        }
    }
}

#[test]
fn oversized_and_overdeep_pascal_is_refused() {
    for body in [
        format!("begin write({}) end", nested("(", "1", ")")),
        format!("begin write({}) end", nested("1+", "1", "")),
        nested("begin ", "", "end "),
        nested("procedure q; ", "", "begin end; ") + " begin end",
    ] {
        assert_refused("p.pas", &format!("program p; {body}."), "nested");
    }
    assert_refused("p.pas", &" ".repeat(5 << 20), "4 MiB");
    assert_refused("p.pas", "program p; var a: array [integer] of real; begin end.", "max-cells");
}

#[test]
fn a_long_sum_is_not_too_deep() {
    let sum = "n+".repeat(900) + "n";
    let program = format!("program p; var n: integer; begin n := 1; write({sum}) end.");
    assert_eq!(Desk::with_pascal(&program).ok("run p.pas"), "901");
}

#[test]
fn the_limits_hold_for_c() {
    for text in [
        format!("print({});", nested("(", "1", ")")),
        format!("print({});", nested("1+", "1", "")),
        nested("{ int x; ", "", "}"),
        nested("if (1) ", ";", ""),
    ] {
        assert_refused("p.c", &text, "nested");
    }
    assert_refused("p.c", &"{int x;}".repeat(100_001), "blocks");
    assert_refused("p.c", "int a[2000000000];", "max-cells");
    assert_refused("p.c", "while (1) print(1);", "the output passed max-text");
    assert_refused("p.js", "var s = 'ab'; while (true) s = s + s;", "in use passed max-text");
}

#[test]
fn overdeep_pl0_is_refused() {
    assert_refused("p.pl0", &format!("write {}.", nested("(", "1", ")")), "nested");
}
