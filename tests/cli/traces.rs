//! The trace, and a saved one in place of its program.

use serde_json::{Value as Json, json};

use crate::support::{Desk, KINDS};

/// A trace, as JSON.
pub struct Trace {
    pub header: Json,
    pub events: Vec<Json>,
}

impl Trace {
    pub fn parse(text: &str) -> Self {
        let mut lines = text.lines().map(|line| serde_json::from_str(line).unwrap());
        Self { header: lines.next().unwrap(), events: lines.collect() }
    }

    /// The events of one kind, of which there must be some.
    pub fn events_of(&self, kind: &str) -> Vec<&Json> {
        let events: Vec<_> = self.events.iter().filter(|event| event["event"] == kind).collect();
        assert!(!events.is_empty(), "the trace has no {kind}");
        events
    }

    /// For each event of one kind, an array of some of its fields.
    fn fields(&self, kind: &str, fields: &[&str]) -> Vec<Json> {
        let select = |event: &Json| fields.iter().map(|&field| event[field].clone()).collect();
        self.events_of(kind).into_iter().map(select).collect()
    }
}

#[test]
fn the_trace_logs_activations_and_changes_to_the_display() {
    let text = Desk::with_samples().ok("trace ledger.pas --access display");
    assert!(text.starts_with(r#"{"format":"framewise-trace","version":1,"#));

    let trace = Trace::parse(&text);
    let entries = trace.fields("enter", &["frame", "routine", "label", "caller", "static_link"]);
    assert_eq!(entries[6], json!([7, "Post", "Post(10)", 6, 1]));
    assert!(trace.fields("display", &["slot", "old", "new"]).contains(&json!([2, 5, 7])));
}

#[test]
fn the_trace_logs_the_route_of_an_access() {
    let trace = Trace::parse(&Desk::with_samples().ok("trace hops.pas"));
    let accesses = trace.fields("access", &["name", "route", "frame"]);
    assert_eq!(accesses[0], json!(["books", [5, 3, 2], 2]));
}

#[test]
fn the_trace_logs_each_step_of_a_call_and_a_return() {
    const STEPS_OF_THE_MAIN_PROGRAM: usize = 5;
    let trace = Trace::parse(&Desk::with_samples().ok("trace factorial.pas --input 1"));
    let steps = trace.fields("sequence", &["by", "does"]);
    let expected = json!([
        ["caller", "reserve-result"],
        ["caller", "arguments"],
        ["caller", "dynamic-link"],
        ["caller", "static-link"],
        ["caller", "return-address"],
        ["caller", "transfer"],
        ["callee", "locals"],
        ["callee", "store-result"],
        ["callee", "drop-locals"],
        ["callee", "resume"],
        ["caller", "take-result"],
        ["caller", "drop-rest"],
    ]);
    assert_eq!(json!(steps[STEPS_OF_THE_MAIN_PROGRAM..]), expected);
}

#[test]
fn memory_accesses_are_counted() {
    let desk = Desk::with_pascal("program p; var n: integer; begin n := 2; write(n * n) end.");
    let trace = Trace::parse(&desk.ok("trace p.pas --instructions"));

    // The main program's three link cells and n are written; n is read twice.
    assert_eq!(trace.fields("end", &["reads", "writes", "step"]), [json!([2, 4, 9])]);
    assert_eq!(trace.events_of("instruction")[6]["text"], "mul(R1, d[FP], d[FP])");
}

#[test]
fn a_saved_trace_gives_the_same_bytes_as_its_program() {
    let desk = Desk::with_samples();
    let program = "closure.pas --access display";
    let trace = "saved/closure.jsonl";
    desk.ok(&format!("trace {program} --instructions -o {trace}"));

    let figures = KINDS.iter().map(|kind| format!("figure {kind}"));
    let others = ["run", "moments", "state --at 'step 40'", "trace --instructions"];
    for command in figures.chain(others.map(String::from)) {
        let from_trace = desk.ok(&format!("{command} {trace}"));
        assert!(!from_trace.is_empty(), "{command}");
        assert_eq!(from_trace, desk.ok(&format!("{command} {program}")), "{command}");
    }

    desk.ok(&format!("notes {trace} -o from-trace"));
    desk.ok(&format!("notes {program} -o from-program"));
    desk.assert_same_files("from-trace", "from-program");

    assert_eq!(desk.feed("run -", desk.read(trace)).out, "110\n");
    desk.fails(&format!("run {trace} --access chain"), 2, &["made with --access display"]);
}

/// The first traces had no notation. For those, it follows from the language.
#[test]
fn a_trace_with_no_notation_gives_the_same_notes_as_its_program() {
    let desk = Desk::with_samples();
    let programs = ["list.pas", "exchange.c", "adder.js", "levels.pl0", "square.pm0", "rainfall.f"];

    let mut traces = Vec::new();
    for program in programs {
        let text = desk.ok(&format!("trace {program}"));
        let (header, events) = text.split_once('\n').unwrap();
        let mut header: Json = serde_json::from_str(header).unwrap();
        let notation = header.as_object_mut().unwrap().shift_remove("notation");
        assert!(notation.is_some(), "the trace of {program} has no notation to remove");

        let (stem, _) = program.split_once('.').unwrap();
        let trace = format!("{stem}.jsonl");
        desk.write(&trace, format!("{header}\n{events}"));
        traces.push(trace);
    }

    desk.ok(&format!("notes {} -o from-traces", traces.join(" ")));
    desk.ok(&format!("notes {} -o from-programs", programs.join(" ")));
    desk.assert_same_files("from-traces", "from-programs");
}

#[test]
fn the_trace_of_a_failed_run_keeps_its_error() {
    let desk = Desk::with_pascal(
        "program p; procedure q(n: integer); begin write(1 div n) end; begin q(0) end.",
    );
    desk.fails("trace p.pas -o t.jsonl", 1, &["division by zero"]);

    let live = desk.fails("run p.pas", 1, &["division by zero"]);
    assert_eq!(desk.run("run t.jsonl").err, live.err.replace("p.pas", "t.jsonl"));
    assert!(desk.ok("figure stack t.jsonl --at error").contains("divides by zero"));
}

#[test]
fn a_cut_off_newer_or_damaged_trace_is_refused() {
    let desk = Desk::with_samples();
    let trace = desk.ok("trace ledger.pas");
    let whole_lines: String = trace.lines().take(40).flat_map(|line| [line, "\n"]).collect();
    for (text, words) in [
        (whole_lines, "cut off"),
        (
            trace.replacen(r#""null":"nil""#, &format!(r#""null":"{}""#, "n".repeat(65)), 1),
            "damaged",
        ),
        (trace[..trace.len() - 9].to_owned(), "cut off"),
        (trace[..300].to_owned(), "cut off"),
        (trace.replacen("\"version\":1", "\"version\":3", 1), "version 3"),
        (trace.replacen("\"parent\":0", "\"parent\":9", 1), "damaged"),
        (trace.replacen("\"routine_id\":0", "\"routine_id\":77", 1), "damaged"),
        ("hello\n".to_owned(), "not a framewise trace"),
    ] {
        desk.write("t.jsonl", text);
        desk.fails("state t.jsonl --at start", 1, &[words]);
    }
}
