//! The abstract machine's code: its listing, its control flow, and stepping through it.

use serde_json::Value as Json;

use crate::support::{Desk, files};

/// The header of a run's trace, and its events.
fn trace(desk: &Desk, arguments: &str) -> (Json, Vec<Json>) {
    let text = desk.ok(&format!("trace {arguments} --instructions"));
    let mut lines = text.lines().map(|line| serde_json::from_str(line).unwrap());
    (lines.next().unwrap(), lines.collect())
}

fn instructions(header: &Json) -> Vec<&str> {
    header["code"].as_array().unwrap().iter().map(|line| line["text"].as_str().unwrap()).collect()
}

#[test]
fn the_listing_is_the_code_that_ran_and_a_return_address_is_a_line_of_it() {
    let desk = Desk::new();
    let (header, events) = trace(&desk, "swap.pas --convention bansal");
    let (code, listing) =
        (instructions(&header), desk.ok("figure code swap.pas --convention bansal --format txt"));
    let ran: Vec<&Json> = events.iter().filter(|event| event["event"] == "instruction").collect();
    assert_eq!(Some(ran.len() as u64), events.last().unwrap()["step"].as_u64());
    for event in &ran {
        let text = code[event["address"].as_u64().unwrap() as usize];
        assert!(event["text"] == text && listing.contains(text), "{text}");
    }
    let saved: Vec<&Json> = events.iter().filter_map(|event| event["value"].get("code")).collect();
    assert!(saved.len() >= 2);
    assert!(saved.iter().all(|address| ran.iter().any(|event| event["address"] == **address)));
}

#[test]
fn a_repeated_subexpression_is_computed_once_unless_something_comes_between() {
    for (expression, flags, products, printed) in [
        ("a * b + a * b", "", 1, "12"),
        ("(a * b + 1) - a * b", "", 1, "1"),
        ("a * b + bump + a * b", "", 2, "15"),
        ("a * b + n + a * b", "--pass name", 2, "15"),
    ] {
        let desk = Desk::with(&format!(
            "var a, b: integer;
             function bump: integer; begin a := a + 1; bump := 0 end;
             procedure show(n: integer); begin writeln({expression}) end;
             begin a := 2; b := 3; show({}) end.",
            if flags.is_empty() { "0" } else { "bump" }
        ));
        let (header, _) = trace(&desk, &format!("p.pas {flags}"));
        let count = instructions(&header).iter().filter(|text| text.starts_with("mul")).count();
        assert_eq!(
            (count, desk.ok(&format!("run p.pas {flags}")).trim()),
            (products, printed),
            "{expression}"
        );
    }
}

#[test]
fn a_live_register_is_saved_in_the_frame() {
    let said = Desk::new().ok("figure sequence shared.pas --at deepest --format txt");
    assert!(said.contains("Saves R1, which it will need after the call"), "{said}");
}

#[test]
fn a_case_does_the_same_by_a_chain_and_by_either_table() {
    let desk = Desk::with(
        "var i: integer; begin for i := -9 to 40 do
           case i of -7: write('a'); 0, 3..5: write('b'); 11: ; 32, 18: write('c') else write('.') end
         end.",
    );
    desk.write(
        "p.c",
        "int main() { for (int i = 0; i < 7; i++) switch (i) {
           case 1: printf(\"a\"); case 5: printf(\"b\"); break; default: printf(\".\"); case 3: printf(\"c\"); } }",
    );
    for (case, told) in [
        ("chain", "each label in turn"),
        ("jump-table", "table of 40"),
        ("hash-table", "picks a slot"),
    ] {
        let printed = desk.ok(&format!("run p.pas --case {case}"));
        assert_eq!(printed, "..a......b..bbb...........c.............c........");
        assert_eq!(desk.ok(&format!("run p.c --case {case}")), ".cab.cc.cb.c");
        assert!(
            desk.ok(&format!("figure flow p.pas --case {case} --format txt")).contains(told),
            "{case}"
        );
    }
}

#[test]
fn a_deck_by_instruction_has_a_slide_for_each() {
    let desk = Desk::new();
    let step = |moment: &str| {
        desk.json(&format!("state swap.pas --at '{moment}'"))["step"].as_u64().unwrap()
    };
    desk.ok("slides swap.pas --each instruction --at 'call #1, return #1' -o out");
    assert_eq!(files(&desk.path("out"), "svg").len() as u64, step("return #1") - step("call #1"));
}

#[test]
fn a_saved_trace_gives_the_same_figures_of_code() {
    let desk = Desk::new();
    for (run, figure) in [
        ("levels.pl0", "code"),
        ("square.pm0", "code --at 'step 7'"),
        ("grades.pas --case hash-table", "flow"),
        ("rainfall.f --link-order TOTAL,RAIN", "link"),
        ("swap.pas", "code --at 'step 12'"),
    ] {
        let instructions = if run.contains(".pas") { "--instructions" } else { "" };
        desk.ok(&format!("trace {run} {instructions} -o t.jsonl"));
        let (kind, at) = figure.split_once(' ').unwrap_or((figure, ""));
        assert!(
            desk.ok(&format!("figure {kind} {run} {at}"))
                == desk.ok(&format!("figure {kind} t.jsonl {at}")),
            "{run}"
        );
    }
    desk.ok("trace swap.pas -o t.jsonl");
    desk.fails("figure code t.jsonl --at 'step 12'", 1, &["--instructions"]);
}

#[test]
fn a_slide_says_how_its_instruction_moves_control() {
    let desk =
        Desk::with("program P; var n: integer; begin n := 1; while n > 0 do n := n - 1 end.");
    desk.ok("slides p.pas --each instruction -o deck.html");
    let deck = desk.read("deck.html");
    for said in [
        "so control falls through",
        "Control goes to",
        "The flags meet its condition",
        "The machine halts",
    ] {
        assert!(deck.contains(said), "{said}");
    }
}

#[test]
fn a_break_and_each_entry_of_a_table_have_their_edges() {
    let desk = Desk::new();
    let paths = |first: &str, case: &str| {
        desk.write(
            "p.c",
            format!(
                "int main() {{ int i = 1; switch (i) {{ case 0: i++; {first}; case 1: i--; }} }}"
            ),
        );
        desk.ok(&format!("figure flow p.c --case {case} --hide legend")).matches("<path").count()
    };
    let (header, _) = {
        paths("break", "chain");
        trace(&desk, "p.c")
    };
    let routines = header["routines"].as_array().unwrap().iter();
    let flow = routines.flat_map(|routine| routine["flow"].as_array().into_iter().flatten());
    assert_eq!(flow.filter(|waypoint| waypoint["is"] == "break").count(), 1);
    assert!(paths("break", "chain") > paths("return 0", "chain"));
    assert!(paths("break", "jump-table") > paths("break", "chain"));
}
