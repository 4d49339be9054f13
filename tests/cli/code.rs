//! The abstract machine's code: its listing, its control flow, and stepping through it.

use serde_json::Value as Json;

use crate::support::{Desk, assert_contains, files};
use crate::traces::Trace;

/// The trace of a run, with an event for each instruction.
fn trace(desk: &Desk, arguments: &str) -> Trace {
    Trace::parse(&desk.ok(&format!("trace {arguments} --instructions")))
}

/// The text of each instruction of a trace's code, by address.
fn instructions(trace: &Trace) -> Vec<&str> {
    let code = trace.header["code"].as_array().unwrap();
    code.iter().map(|line| line["text"].as_str().unwrap()).collect()
}

#[test]
fn the_listing_is_the_code_that_ran_and_a_return_address_is_a_line_of_it() {
    let desk = Desk::with_samples();
    let trace = trace(&desk, "swap.pas --convention bansal");
    let code = instructions(&trace);
    let listing = desk.ok("figure code swap.pas --convention bansal --format txt");

    let executed = trace.events_of("instruction");
    assert_eq!(trace.events.last().unwrap()["step"], executed.len());
    for event in &executed {
        let text = code[event["address"].as_u64().unwrap() as usize];
        assert_eq!(event["text"], text);
        assert_contains(&listing, &[text]);
    }

    let return_addresses: Vec<&Json> =
        trace.events.iter().filter_map(|event| event["value"].get("code")).collect();
    assert!(return_addresses.len() >= 2);
    for address in return_addresses {
        assert!(executed.iter().any(|event| event["address"] == *address), "{address}");
    }
}

#[test]
fn a_repeated_subexpression_is_computed_once_unless_something_comes_between() {
    for (expression, argument, flags, products, printed) in [
        ("a * b + a * b", "0", "", 1, "12\n"),
        ("(a * b + 1) - a * b", "0", "", 1, "1\n"),
        ("a * b + bump + a * b", "0", "", 2, "15\n"),
        ("a * b + n + a * b", "bump", "--pass name", 2, "15\n"),
    ] {
        let desk = Desk::with_pascal(&format!(
            "var a, b: integer;
             function bump: integer; begin a := a + 1; bump := 0 end;
             procedure show(n: integer); begin writeln({expression}) end;
             begin a := 2; b := 3; show({argument}) end."
        ));
        assert_eq!(desk.ok(&format!("run p.pas {flags}")), printed, "{expression}");

        let trace = trace(&desk, &format!("p.pas {flags}"));
        let count = instructions(&trace).iter().filter(|text| text.starts_with("mul")).count();
        assert_eq!(count, products, "{expression}");
    }
}

#[test]
fn a_live_register_is_saved_in_the_frame() {
    let sequence = Desk::with_samples().ok("figure sequence shared.pas --at deepest --format txt");
    assert_contains(&sequence, &["Saves R1, which it will need after the call"]);
}

#[test]
fn a_flow_chart_says_how_a_case_finds_its_label() {
    let desk = Desk::empty();
    desk.copy("tests/programs/disciplines", "");
    for (case, words) in [
        ("chain", "each label in turn"),
        ("jump-table", "table of 40"),
        ("hash-table", "picks a slot"),
    ] {
        let line = format!("figure flow case-by-each-method.pas --case {case} --format txt");
        assert_contains(&desk.ok(&line), &[words]);
    }
}

#[test]
fn a_deck_by_instruction_has_a_slide_for_each() {
    let desk = Desk::with_samples();
    let step = |moment: &str| {
        desk.json(&format!("state swap.pas --at '{moment}'"))["step"].as_u64().unwrap()
    };
    desk.ok("slides swap.pas --each instruction --at 'call #1, return #1' -o out");
    assert_eq!(files(&desk.path("out"), "svg").len() as u64, step("return #1") - step("call #1"));
}

#[test]
fn a_saved_trace_gives_the_same_figures_of_code() {
    let desk = Desk::with_samples();
    for (run, trace_flag, figure) in [
        ("levels.pl0", "", "code"),
        ("square.pm0", "", "code --at 'step 7'"),
        ("grades.pas --case hash-table", "--instructions", "flow"),
        ("rainfall.f --link-order TOTAL,RAIN", "", "link"),
        ("swap.pas", "--instructions", "code --at 'step 12'"),
    ] {
        desk.ok(&format!("trace {run} {trace_flag} -o t.jsonl"));
        let live = desk.ok(&format!("figure {figure} {run}"));
        let saved = desk.ok(&format!("figure {figure} t.jsonl"));
        assert!(live == saved, "{run}");
    }

    desk.ok("trace swap.pas -o t.jsonl");
    desk.fails("figure code t.jsonl --at 'step 12'", 1, &["--instructions"]);
}

#[test]
fn a_slide_says_how_its_instruction_moves_control() {
    let program = "program P; var n: integer; begin n := 1; while n > 0 do n := n - 1 end.";
    let desk = Desk::with_pascal(program);
    desk.ok("slides p.pas --each instruction -o deck.html");

    let sentences = [
        "so control falls through",
        "Control goes to",
        "The flags meet its condition",
        "The machine halts",
    ];
    assert_contains(&desk.read("deck.html"), &sentences);
}

#[test]
fn a_break_and_each_entry_of_a_table_have_their_edges() {
    let desk = Desk::empty();
    for (name, exit) in [("break.c", "break"), ("return.c", "return 0")] {
        let switch = format!("switch (i) {{ case 0: i++; {exit}; case 1: i--; }}");
        desk.write(name, format!("int main() {{ int i = 1; {switch} }}"));
    }

    let header = trace(&desk, "break.c").header;
    let routines = header["routines"].as_array().unwrap();
    let waypoints = routines.iter().filter_map(|routine| routine["flow"].as_array()).flatten();
    assert_eq!(waypoints.filter(|waypoint| waypoint["is"] == "break").count(), 1);

    let edges = |arguments: &str| {
        desk.ok(&format!("figure flow {arguments} --hide legend")).matches("<path").count()
    };
    let with_break = edges("break.c --case chain");
    assert!(edges("return.c --case chain") < with_break);
    assert!(edges("break.c --case jump-table") > with_break);
}
