//! Each discipline, on the sample that teaches it.

use serde_json::json;

use crate::support::{Desk, column};

/// A sample and its settings, and what it prints. Each was worked out from the rules of the manual.
pub const RUNS: &[(&str, &str)] = &[
    ("dynamic.pas", "42\n17\n"),
    ("dynamic.pas --scope dynamic", "    42\n17\n"),
    ("dynamic.pas --scope dynamic --access shallow", "    42\n17\n"),
    ("binding.pas --binding shallow", "2\n"),
    ("binding.pas --scope dynamic --access shallow", "1\n"),
    ("binding.pas --scope dynamic --binding shallow", "9\n"),
    ("modes.pas --pass reference", "2 12 20\n"),
    ("modes.pas --pass result", "1 1 20\n"),
    ("modes.pas --pass copy-restore", "2 11 20\n"),
    ("modes.pas --pass name", "2 10 22\n"),
    ("modes.pas --pass need", "1 10 20\n"),
    ("modes.pas --pass reference,bump.y=name", "2 10 22\n"),
    ("copy-back.pas --copy-address return", "0 7\n7\n"),
    ("copy-back.pas --copy-order right-to-left", "7 0\n2\n"),
    ("jensen.pas", "14\n"),
    ("jensen.pas --access display", "14\n"),
    ("capture.pas --pass name", "2 1\n"),
    ("capture.pas --pass macro", "1 2\n"),
    ("tickets.pas --alloc static", "desk 7 serves 1\ndesk 4 serves 2\n"),
    ("counters.pas", "10\n20\n"),
    ("counters.pas --alloc static", "10\n20\n"),
    ("list.pas --convention x86", "2\n"),
    ("triangle.pas --alloc heap", " 1 2 1\n 1 4 6 4 1\n"),
    ("triangle.pas --convention bansal", " 1 2 1\n 1 4 6 4 1\n"),
    ("orders.pas --unwind flag", "closed\nrefused: too large\n"),
    ("orders.pas --convention sebesta", "closed\nrefused: too large\n"),
    ("escape.pas --access local-display", "3\ndone\n"),
    ("escape.pas --access copied-display --globals static", "3\ndone\n"),
    ("escape.pas --access display --leaf-display skip", "3\ndone\n"),
];

#[test]
fn each_run_prints_what_its_rules_say_and_gets_notes_from_its_saved_trace() {
    let desk = Desk::new();
    for (arguments, printed) in RUNS {
        assert_eq!(desk.ok(&format!("run {arguments}")), *printed, "{arguments}");
        let stem = arguments.split('.').next().unwrap();
        desk.ok(&format!("trace {arguments} -o {stem}.jsonl"));
        desk.ok(&format!("notes {stem}.jsonl -o saved"));
        desk.ok(&format!("notes {arguments} -o live"));
        assert_eq!(desk.read(&format!("saved/{stem}.md")), desk.read(&format!("live/{stem}.md")));
    }
}

#[test]
fn each_mechanism_is_explained() {
    let desk = Desk::new();
    let said = [
        "lookup dynamic.pas --scope dynamic --at 'line 7'",
        "stack dynamic.pas --scope dynamic --access shallow --at 'enter Table'",
        "stack jensen.pas --at 'thunk term #2'",
        "expansion capture.pas --pass name",
        "expansion capture.pas --pass macro",
        "sequence copy-back.pas --at 'return Fill'",
        "memory counters.pas --at 'release Make'",
        "memory counters.pas --alloc stack --at error",
        "memory list.pas --at @dangling",
        "stack triangle.pas --at @filled",
        "stack orders.pas --at catch",
        "frame ledger.pas --routine Split --convention x86",
    ]
    .map(|figure| format!("== {figure}\n{}", desk.ok(&format!("figure {figure} --format txt"))));
    insta::assert_snapshot!(said.join("\n"));
}

#[test]
fn a_record_is_kept_for_just_as_long_as_a_closure_needs_it() {
    let desk = Desk::new();
    let kept = |at: &str| desk.json(&format!("state counters.pas --at '{at}'"))["kept"].clone();
    assert_eq!(kept("line 22")[0]["variables"], json!({ "step": 10, "count": 20 }));
    assert_eq!(kept("end"), json!(null));
}

#[test]
fn what_a_discipline_cannot_do_is_an_error_that_can_be_drawn() {
    let desk = Desk::with(
        "program P; procedure Q(name x: integer); begin x := 1 end; begin Q(1 + 2) end.",
    );
    for (arguments, words) in [
        ("counters.pas --alloc stack", "dangling closure"),
        ("parity.pas --alloc static", "IsEven"),
        ("p.pas", "1 + 2"),
    ] {
        desk.fails(&format!("run {arguments}"), 1, &[words]);
        desk.ok(&format!("figure stack {arguments} --at error"));
    }
}

#[test]
fn unwinding_removes_a_frame_at_a_time() {
    let desk = Desk::new();
    for unwind in ["handler-stack", "flag"] {
        let at = |moment: &str| {
            column(
                &desk.json(&format!("state orders.pas --unwind {unwind} --at '{moment}'")),
                "routine",
            )
        };
        assert_eq!(at("unwind Check"), json!(["Orders", "Session", "Book"]));
        assert_eq!(at("catch"), json!(["Orders", "Session"]));
        assert_eq!(at("catch #2"), json!(["Orders"]));
    }
}

#[test]
fn addresses_at_the_high_end_are_short() {
    let state = Desk::new().json("state factorial.pas --convention x86 --at 'enter fact'");
    let frame = &state["frames"][1];
    assert_eq!(frame["offsets"]["n"], 16);
    assert_eq!(frame["addresses"]["n"], frame["fp"].as_u64().unwrap() + 16);
    assert!((7900..8000).contains(&frame["fp"].as_u64().unwrap()));
}

#[test]
fn an_expansion_agrees_with_the_run_where_a_name_means_two_things() {
    let desk = Desk::with(
        "program P; var k: integer;
         procedure Show(x: integer); begin k := k + 1; writeln(x) end;
         procedure Pass(y: integer); begin Show(y) end;
         procedure Own; var k: integer; begin k := 40; Show(k); Pass(k) end;
         begin k := 2; Own end.",
    );
    for (pass, printed, first) in
        [("macro", "3\n4\n", "writeln(k)"), ("name", "40\n40\n", "writeln(Own.k)")]
    {
        assert_eq!(desk.ok(&format!("run p.pas --pass {pass}")), printed);
        assert!(
            desk.ok(&format!(
                "figure expansion p.pas --pass {pass} --at 'enter Show' --format txt"
            ))
            .contains(first)
        );
    }
    assert!(
        desk.ok("figure expansion p.pas --pass macro --at 'enter Show #2' --format txt")
            .contains("writeln(k)")
    );
}

#[test]
fn a_call_by_copy_or_by_reference_is_written_out_as_assignments() {
    let desk = Desk::with(
        "var a: integer; procedure p(x, y: integer); begin x := y end; begin a := 1; p(a, a + 1) end.",
    );
    for (pass, text) in [
        ("value", "x′ := a; y′ := a + 1; begin x′ := y′ end"),
        ("reference", "x′ := @a; y″ := a + 1; y′ := @y″; begin x′^ := y′^ end"),
        ("result", "x″ := @a; begin x′ := y′ end x″^ := x′;"),
        ("value-result", "x″ := @a; x′ := x″^; y′ := a + 1; begin x′ := y′ end x″^ := x′;"),
    ] {
        let figure =
            desk.ok(&format!("figure expansion p.pas --pass {pass} --format txt --hide caption"));
        assert_eq!(figure.split_whitespace().collect::<Vec<_>>().join(" "), text);
    }
    let in_c = desk.ok("figure expansion exchange.c --pass reference --format txt");
    assert!(in_c.contains("x′ = &i;") && in_c.contains("(*x′) = (*y′);"), "{in_c}");
    desk.fails("figure expansion p.pas --pass need", 1, &["written out"]);
}

#[test]
fn a_leak_and_cells_that_are_used_again_are_pointed_out() {
    let desk = Desk::with(
        "program P; var a, b, c: ^integer;
         begin new(a); new(a); b := a; dispose(a); new(c) end.",
    );
    let said = desk.ok("figure memory p.pas --at end --format txt");
    assert!(
        said.contains("↑1, integer, unreachable") && said.contains("its cells are now ↑3"),
        "{said}"
    );
    assert!(!said.contains("↑3, integer, unreachable"));
}

#[test]
fn an_exception_that_a_finally_part_held_up_goes_on() {
    let desk = Desk::with(
        "program p; {$mode objfpc} uses SysUtils;
         procedure f; begin try raise Exception.Create('no') finally write(1) end end;
         begin try f except write(2) end end.",
    );
    let said = |nth| desk.ok(&format!("figure stack p.pas --at 'raise #{nth}' --format txt"));
    assert!(!said(1).contains("held") && said(2).contains("held"), "{}", said(2));
}
