//! Each discipline, on the sample that teaches it.

use serde_json::json;

use crate::support::{
    Desk, assert_contains, column, files, read, repository, sample, single_spaced,
};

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

/// Gives each of the [`RUNS`] a numbered folder within `folder`, with its sample and with its flags
/// as a `framewise.toml`. One command can then make the notes of all, and start up only once.
pub fn write_runs(desk: &Desk, folder: &str) {
    for (number, (arguments, _)) in RUNS.iter().enumerate() {
        let mut parts = arguments.split(" --");
        let name = parts.next().unwrap();
        desk.write(format!("{folder}/{number}/{name}"), sample(name));

        let mut settings = String::new();
        for flag in parts {
            let (key, value) = flag.split_once(' ').unwrap();
            settings += &format!("{key} = '{value}'\n");
        }
        desk.write(format!("{folder}/{number}/framewise.toml"), settings);
    }
}

#[test]
fn each_run_prints_what_its_rules_say() {
    let desk = Desk::with_samples();
    for (arguments, printed) in RUNS {
        assert_eq!(desk.ok(&format!("run {arguments}")), *printed, "{arguments}");
    }
}

#[test]
fn each_run_gets_the_same_notes_from_its_saved_trace() {
    let desk = Desk::with_samples();
    write_runs(&desk, "programs");
    desk.ok("notes programs -o live");
    assert_eq!(files(&desk.path("live"), "md").len(), RUNS.len());

    // The traces lie in folders with the same numbers, so their notes get the same names.
    let mut traces = Vec::new();
    for (number, (arguments, _)) in RUNS.iter().enumerate() {
        let (stem, _) = arguments.split_once('.').unwrap();
        let trace = format!("traces/{number}/{stem}.jsonl");
        desk.ok(&format!("trace {arguments} -o {trace}"));
        traces.push(trace);
    }
    desk.ok(&format!("notes {} -o saved", traces.join(" ")));
    desk.assert_same_files("saved", "live");
}

/// A folder with a program of `tests/programs/disciplines/` as `p.pas`.
fn desk_with_test_program(name: &str) -> Desk {
    Desk::with_pascal(&read(repository("tests/programs/disciplines").join(name)))
}

#[test]
fn each_mechanism_is_explained() {
    let desk = Desk::with_samples();
    let figures = [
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
    insta::assert_snapshot!(figures.join("\n"));
}

#[test]
fn a_record_is_kept_for_just_as_long_as_a_closure_needs_it() {
    let desk = Desk::with_samples();
    let kept = |at: &str| desk.json(&format!("state counters.pas --at '{at}'"))["kept"].clone();
    assert_eq!(kept("line 22")[0]["variables"], json!({ "step": 10, "count": 20 }));
    assert_eq!(kept("end"), json!(null));
}

#[test]
fn what_a_discipline_cannot_do_is_an_error_that_can_be_drawn() {
    let desk = desk_with_test_program("assign-to-an-expression-by-name.pas");
    desk.copy("samples", "");
    for (arguments, words) in [
        ("counters.pas --alloc stack", "dangling closure"),
        ("parity.pas --alloc static", "no recursion: IsEven > IsOdd > IsEven"),
        ("p.pas", "x stands for 1 + 2"),
    ] {
        desk.fails(&format!("run {arguments}"), 1, &[words]);
        desk.ok(&format!("figure stack {arguments} --at error"));
    }
}

#[test]
fn unwinding_removes_a_frame_at_a_time() {
    let desk = Desk::with_samples();
    for unwind in ["handler-stack", "flag"] {
        let routines_at = |moment: &str| {
            let state = desk.json(&format!("state orders.pas --unwind {unwind} --at '{moment}'"));
            column(&state, "routine")
        };
        assert_eq!(routines_at("unwind Check"), json!(["Orders", "Session", "Book"]));
        assert_eq!(routines_at("catch"), json!(["Orders", "Session"]));
        assert_eq!(routines_at("catch #2"), json!(["Orders"]));
    }
}

#[test]
fn addresses_at_the_high_end_are_short() {
    let state = Desk::with_samples().json("state factorial.pas --convention x86 --at 'enter fact'");
    let frame = &state["frames"][1];
    assert_eq!(frame["offsets"]["n"], 16);
    assert_eq!(frame["addresses"]["n"], frame["fp"].as_u64().unwrap() + 16);
    assert!((7900..8000).contains(&frame["fp"].as_u64().unwrap()));
}

#[test]
fn an_expansion_agrees_with_the_run_where_a_name_means_two_things() {
    let desk = desk_with_test_program("name-with-two-meanings.pas");
    for (pass, moment, statement) in [
        ("macro", "enter Show", "writeln(k)"),
        ("macro", "enter Show #2", "writeln(k)"),
        ("name", "enter Show", "writeln(Own.k)"),
    ] {
        let line = format!("figure expansion p.pas --pass {pass} --at '{moment}' --format txt");
        assert_contains(&desk.ok(&line), &[statement]);
    }
}

#[test]
fn a_call_by_copy_or_by_reference_is_written_out_as_assignments() {
    let desk = Desk::with_pascal(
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
        assert_eq!(single_spaced(&figure), text);
    }
    desk.fails("figure expansion p.pas --pass need", 1, &["written out"]);

    desk.write("exchange.c", sample("exchange.c"));
    let in_c = desk.ok("figure expansion exchange.c --pass reference --format txt");
    assert_contains(&in_c, &["x′ = &i;", "(*x′) = (*y′);"]);
}

#[test]
fn a_leak_and_cells_that_are_used_again_are_pointed_out() {
    let desk = Desk::with_pascal(
        "program P; var a, b, c: ^integer;
         begin new(a); new(a); b := a; dispose(a); new(c) end.",
    );
    let memory = desk.ok("figure memory p.pas --at end --format txt");
    assert_contains(&memory, &["↑1, integer, unreachable", "its cells are now ↑3"]);
    assert!(!memory.contains("↑3, integer, unreachable"));
}

#[test]
fn an_exception_that_a_finally_part_held_up_goes_on() {
    let desk = Desk::with_pascal(
        "program p; {$mode objfpc} uses SysUtils;
         procedure f; begin try raise Exception.Create('no') finally write(1) end end;
         begin try f except write(2) end end.",
    );
    let stack = |nth| desk.ok(&format!("figure stack p.pas --at 'raise #{nth}' --format txt"));
    assert!(!stack(1).contains("held"));
    assert_contains(&stack(2), &["held"]);
}

#[test]
fn an_expansion_leaves_the_words_of_a_string_alone() {
    let program = r#"int x = 1;
        void show(string s) { print(s, x); }
        void main() { int x = 3; show("it's \"x\" or x"); }"#;
    let desk = Desk::with_file("p.c", program);

    let figure = desk.ok("figure expansion p.c --pass name --format txt");
    assert_contains(&figure, &[r#""it's \"x\" or x""#]);
    assert!(!figure.contains("main.x"), "{figure}");
}

#[test]
fn a_thunk_has_the_type_of_its_own_parameter_though_another_has_that_name() {
    let desk = Desk::with_pascal(
        "program b; var c: char; i: integer;
         procedure p(name x: char); begin writeln(x) end;
         procedure q(name x: integer); begin writeln(x) end;
         begin c := 'A'; i := 66; p(c); q(i) end.",
    );

    assert_contains(&desk.ok("figure stack p.pas --at 'thunk #1' --format txt"), &["which is 'A'"]);
    assert_contains(&desk.ok("figure stack p.pas --at 'thunk #2' --format txt"), &["which is 66"]);
}
