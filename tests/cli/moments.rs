//! The language of `--at`.

use serde_json::{Deserializer, json};

use crate::support::{Desk, assert_contains, column, files, sample};

/// For each of the moments, the labels of the frames above the main program's.
fn stacks(desk: &Desk, program: &str, at: &str) -> Vec<String> {
    let printed = desk.ok(&format!("state {program} --at \"{at}\""));
    let mut stacks = Vec::new();
    for state in Deserializer::from_str(&printed).into_iter() {
        let labels: Vec<String> = serde_json::from_value(column(&state.unwrap(), "label")).unwrap();
        stacks.push(labels[1..].join(" "));
    }
    stacks
}

#[test]
fn each_form_of_moment_picks_its_state() {
    let desk = Desk::with_samples();
    for (at, stack) in [
        ("call Post #2", "Split(2) Split(1) Pay"),
        ("ENTER post #last", "Split(2) Split(1) Pay Post(10)"),
        ("leave Split.Pay", "Split(2) Pay"),
        ("return Split", "Split(2)"),
        ("enter", "Split(2)"),
        ("call Post(10)", "Split(2) Split(1) Pay"),
        ("line 5 when amount = 10", "Split(2) Split(1) Pay Post(10)"),
        ("line 14 #2", "Split(2) Split(1)"),
        ("line 11 #2", "Split(2) Split(1)"),
        ("main > Split(_) > Pay", "Split(2) Pay"),
        ("Split > Split > Pay", "Split(2) Split(1) Pay"),
        ("frames 3 #2", "Split(2) Split(1)"),
        ("enter Pay when share < 15 and not (total = 0)", "Split(2) Split(1) Pay"),
        ("line 5 when amount / 2 div 2 = 2 and 0.5", "Split(2) Split(1) Pay Post(10)"),
        ("deepest", "Split(2) Split(1) Pay Post(10)"),
        ("start", ""),
        ("end", ""),
    ] {
        assert_eq!(stacks(&desk, "ledger.pas", at), [stack], "{at}");
    }
    assert_eq!(
        stacks(&desk, "ledger.pas", "every leave Pay, enter Split"),
        ["Split(2)", "Split(2) Pay", "Split(2) Split(1) Pay"]
    );
    assert_eq!(
        stacks(&desk, "hanoi.pas", "enter Move when (from = middle) and (discs = 1)"),
        ["Move(3,left,right,middle) Move(2,middle,right,left) Move(1,middle,left,right)"]
    );
    assert_eq!(stacks(&desk, "quicksort.pas", "leave exchange when a[1] = 1").len(), 1);
}

#[test]
fn a_state_has_the_documented_fields() {
    let desk = Desk::with_file("ledger.pas", sample("ledger.pas"));
    let state = desk.json("state ledger.pas --at 'enter Post #2'");
    assert_eq!(column(&state, "id"), json!([1, 2, 5, 6, 7]));
    assert_eq!(column(&state, "caller"), json!([null, 1, 2, 5, 6]));
    assert_eq!(column(&state, "static_link"), json!([null, 1, 1, 5, 1]));

    let top = &state["frames"][4];
    assert_eq!(top["fp"], 21);
    assert_eq!(top["addresses"]["amount"], 17);
    assert_eq!(top["offsets"]["amount"], -4);
    assert_eq!(top["variables"]["amount"], 10);

    assert_eq!(desk.json("state ledger.pas --access display")["display"], json!([1, 7, 6]));
}

#[test]
fn a_call_comes_before_the_calls_in_its_arguments() {
    let desk = Desk::with_pascal(
        "program p; function f(n: integer): integer; begin f := n end; begin write(f(f(f(1)))) end.",
    );
    let step = |at: &str| desk.json(&format!("state p.pas --at '{at}'"))["step"].as_u64().unwrap();
    let with_arguments = ["call f(1)", "call f(1) #2", "call f(1) #last"].map(step);
    assert_eq!(with_arguments, ["call f", "call f #2", "call f #3"].map(step));
    assert!(with_arguments.is_sorted_by(|earlier, later| earlier < later));
    assert!(with_arguments[2] < step("enter f"));
}

#[test]
fn a_marker_stands_where_it_is_written() {
    let desk = Desk::with_pascal(
        "program p; var i, n: integer;
         begin {@first} n := 0;
           for i := 1 to 3 do n := n + i {@each};
           // @after-loop
           if n = 0 then n := 50 {@never} else n := 7; {@last}
         end.",
    );
    let n = |at: &str| {
        desk.json(&format!("state p.pas --at '{at}'"))["frames"][0]["variables"]["n"].clone()
    };
    assert_eq!(n("@first"), json!(null));
    assert_eq!(n("@each #2"), 3);
    assert_eq!(n("@after-loop"), 6);
    assert_eq!(n("@last"), 7);
    desk.fails("state p.pas --at @never", 1, &["never reached"]);
}

#[test]
fn every_step_can_be_drawn() {
    let desk = Desk::with_samples();
    let run = "closure.pas --access display";
    let last = desk.json(&format!("state {run} --at end"))["step"].as_u64().unwrap();

    let moments: Vec<String> = (0..=last).map(|step| format!("step {step}")).collect();
    desk.ok(&format!("figure stack {run} -o steps --at '{}'", moments.join(",")));
    assert_eq!(files(&desk.path("steps"), "svg").len(), moments.len());

    let past_the_end = format!("state {run} --at 'step {}'", last + 1);
    desk.fails(&past_the_end, 1, &[&format!("takes {last} steps")]);
}

#[test]
fn an_endless_program_can_be_drawn() {
    let desk = Desk::with_pascal(
        "program p; procedure Echo(n: integer); begin Echo(n + 1) end; begin Echo(1) end.",
    );
    assert_eq!(stacks(&desk, "p.pas", "enter Echo(3)"), ["Echo(1) Echo(2) Echo(3)"]);

    let stack = desk.ok("figure stack p.pas --max-depth 100 --at error");
    assert_contains(&stack, &["… 94 more frames of Echo"]);
    desk.fails("figure stack p.pas --max-depth 100", 1, &["max-depth", "--at error"]);
}

#[test]
fn a_moment_that_never_comes_says_what_did() {
    let desk = Desk::with_samples();
    for (at, status, words) in [
        ("enter Post #3", 1, "Post is entered 2 times"),
        ("enter Post(15)", 1, "Post(20), Post(10)"),
        ("enter Psot", 1, "did you mean Post?"),
        ("enter Post(1, 2)", 1, "takes 1 argument"),
        ("line 2", 1, "no statement starts on line 2"),
        ("line 5 when amont = 1", 1, "did you mean amount?"),
        ("frames 9", 1, "more than 5 frames"),
        ("@here", 1, "no marker"),
        ("error", 1, "ends without an error"),
        ("entre Post", 2, "did you mean enter?"),
        ("enter Post #0", 2, "1 or more"),
    ] {
        desk.fails(&format!("state ledger.pas --at '{at}'"), status, &[words]);
    }
}

#[test]
fn each_listed_moment_picks_the_call_that_it_is_listed_with() {
    let desk = Desk::with_pascal(
        "program p;
         procedure a; procedure inner(n: integer); begin if n > 0 then inner(n - 1) end; begin inner(1) end;
         procedure inner(n: integer); begin a end;
         begin inner(7) end.",
    );
    let listing = desk.ok("moments p.pas");
    let entries: Vec<_> =
        listing.lines().filter_map(|line| line.split_once("--at 'enter")).collect();
    assert_eq!(entries.len(), 4);

    for (label, rest) in entries {
        let label = label.trim();
        let moment = format!("enter{}", rest.trim_end_matches('\''));
        let stack = &stacks(&desk, "p.pas", &moment)[0];
        assert_eq!(stack.rsplit(' ').next(), Some(label), "{moment}");
    }
}
