//! The trace, and a saved one in place of its program.

use serde_json::{Value as Json, json};

use crate::support::{Desk, KINDS, files};

/// Some fields of each event of one kind.
pub fn events(trace: &str, kind: &str, fields: &[&str]) -> Vec<Json> {
    let all = trace.lines().map(|line| serde_json::from_str::<Json>(line).unwrap());
    all.filter(|event| event["event"] == kind)
        .map(|event| fields.iter().map(|&field| event[field].clone()).collect())
        .collect()
}

#[test]
fn the_trace_logs_activations_display_changes_routes_and_steps() {
    let desk = Desk::new();
    let by_display = desk.ok("trace ledger.pas --access display");
    assert!(by_display.starts_with(r#"{"format":"framewise-trace","version":1,"#));
    assert_eq!(
        events(&by_display, "enter", &["frame", "routine", "label", "caller", "static_link"])[6],
        json!([7, "Post", "Post(10)", 6, 1])
    );
    assert!(events(&by_display, "display", &["slot", "old", "new"]).contains(&json!([2, 5, 7])));
    let by_chain = desk.ok("trace hops.pas");
    assert_eq!(
        events(&by_chain, "access", &["name", "route", "frame"])[0],
        json!(["books", [5, 3, 2], 2])
    );
    let steps = events(&desk.ok("trace factorial.pas --input 1"), "sequence", &["by", "does"]);
    let steps: Vec<String> =
        steps[5..].iter().map(|step| format!("{} {}", step[0], step[1]).replace('"', "")).collect();
    assert_eq!(
        steps.join(", "),
        "caller reserve-result, caller arguments, caller dynamic-link, caller static-link, \
        caller return-address, caller transfer, callee locals, callee store-result, callee drop-locals, callee resume, \
        caller take-result, caller drop-rest"
    );
}

#[test]
fn memory_accesses_are_counted() {
    // The main program's three link cells and n are written; n is read twice.
    let trace = Desk::with("program p; var n: integer; begin n := 2; write(n * n) end.")
        .ok("trace p.pas --instructions");
    assert_eq!(events(&trace, "end", &["reads", "writes", "step"]), [json!([2, 4, 9])]);
    assert_eq!(events(&trace, "instruction", &["text"])[6], json!(["mul(R1, d[FP], d[FP])"]));
}

#[test]
fn a_saved_trace_gives_the_same_bytes_as_its_program() {
    let desk = Desk::new();
    desk.ok("trace closure.pas --access display --instructions -o saved/closure.jsonl");
    let figures: Vec<String> = KINDS.iter().map(|kind| format!("figure {kind}")).collect();
    for command in figures.iter().map(String::as_str).chain([
        "run",
        "moments",
        "state --at 'step 40'",
        "trace --instructions",
    ]) {
        assert_eq!(
            desk.ok(&format!("{command} saved/closure.jsonl")),
            desk.ok(&format!("{command} closure.pas --access display")),
            "{command}"
        );
    }
    desk.ok("notes saved/closure.jsonl -o one");
    desk.ok("notes closure.pas --access display -o other");
    let contents = |folder| {
        ["md", "svg"].map(|kind| {
            files(&desk.path(folder), kind)
                .iter()
                .map(|path| std::fs::read(path).unwrap())
                .collect::<Vec<_>>()
        })
    };
    assert!(contents("one") == contents("other"));
    assert_eq!(desk.feed("run -", &desk.read("saved/closure.jsonl")).out, "110\n");
    desk.fails("run saved/closure.jsonl --access chain", 2, &["made with --access display"]);
}

#[test]
fn the_trace_of_a_failed_run_keeps_its_error() {
    let desk =
        Desk::with("program p; procedure q(n: integer); begin write(1 div n) end; begin q(0) end.");
    desk.fails("trace p.pas -o t.jsonl", 1, &["division by zero"]);
    assert_eq!(desk.run("run t.jsonl").err, desk.run("run p.pas").err.replace("p.pas", "t.jsonl"));
    assert!(desk.ok("figure stack t.jsonl --at error").contains("divides by zero"));
}

#[test]
fn a_cut_off_newer_or_damaged_trace_is_refused() {
    let desk = Desk::new();
    let trace = desk.ok("trace ledger.pas");
    let whole_lines: String = trace.lines().take(40).flat_map(|line| [line, "\n"]).collect();
    for (text, words) in [
        (whole_lines, "cut off"),
        (trace[..trace.len() - 9].to_owned(), "cut off"),
        (trace[..300].to_owned(), "cut off"),
        (trace.replacen("\"version\":1", "\"version\":2", 1), "version 2"),
        (trace.replacen("\"parent\":0", "\"parent\":9", 1), "damaged"),
        (trace.replacen("\"routine_id\":0", "\"routine_id\":77", 1), "damaged"),
        ("hello\n".to_owned(), "not a framewise trace"),
    ] {
        desk.write("t.jsonl", text);
        desk.fails("state t.jsonl --at start", 1, &[words]);
    }
}
