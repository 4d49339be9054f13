//! What users have saved goes on opening. `tests/stored/N/` has files as version N of their format
//! was written.

use serde_json::json;

use crate::support::{Desk, assert_contains, column, read, repository, rows};
use crate::traces::Trace;

/// A folder with the samples, and with the stored files of `version` that have these names.
fn with_stored(version: u32, names: &[&str]) -> Desk {
    let desk = Desk::with_samples();
    for name in names {
        desk.write(name, read(repository(&format!("tests/stored/{version}/{name}"))));
    }
    desk
}

#[test]
fn traces_of_version_1_open_whole() {
    let traces = ["ledger.jsonl", "square.jsonl", "rainfall.jsonl"];
    let desk = with_stored(1, &traces);
    assert_eq!(desk.ok("run ledger.jsonl").trim(), "30");
    assert_eq!(desk.ok("run square.jsonl").trim(), "49");
    assert_eq!(desk.ok("run rainfall.jsonl").trim(), "49");
    desk.ok(&format!("notes {} --show code -o out", traces.join(" ")));

    let state = desk.json("state ledger.jsonl --at 'enter Post #2'");
    let labels = json!(["Ledger", "Split(2)", "Split(1)", "Pay", "Post(10)"]);
    assert_eq!(column(&state, "label"), labels);
    assert_eq!(state["display"], json!([1, 7, 6]));

    for (figure, words) in [
        ("code square.jsonl", "0 0 0 0 7 | 0 1 1 12 49"),
        ("code rainfall.jsonl --at 'enter TOTAL'", "IP = 14"),
        ("link rainfall.jsonl", "moves from 5 to 6"),
    ] {
        assert_contains(&desk.ok(&format!("figure {figure} --format txt")), &[words]);
    }
}

#[test]
fn settings_a_convention_and_a_locale_of_version_1_open_whole() {
    let desk = with_stored(1, &["framewise.toml", "course.toml", "words.toml"]);
    let figure = desk.ok("figure stack ledger.pas --at 'enter Post #2' --show offsets");
    assert_contains(&figure, &["5 rámců.", "staré FP", "d[0]", "+8"]);
}

/// Checks the words of `trace`, which is of a C-like program with the names n, N, bump and Bump.
#[track_caller]
fn assert_written_as_c(desk: &Desk, trace: &str) {
    assert_eq!(desk.ok(&format!("run {trace}")), "3 2\n");

    let stack = rows(&desk.ok(&format!("figure stack {trace} --at end --hide n --format txt")));
    assert!(stack.contains(&"global, depth 1 N 2".into()), "only n is hidden: {stack:#?}");
    assert!(stack.contains(&"p null".into()), "{stack:#?}");
    assert!(stack.contains(&r#"s "a\"b""#.into()), "{stack:#?}");

    let expansion = desk.ok(&format!("figure expansion {trace} --at 'enter Bump' --format txt"));
    assert_contains(&expansion, &["y′ = &n;", "(*y′) = (*y′) + N;"]);
    desk.fails(&format!("state {trace} --at 'enter BUMP'"), 1, &["no routine called BUMP"]);
}

fn has_notation(desk: &Desk, trace: &str) -> bool {
    Trace::parse(&desk.read(trace)).header.get("notation").is_some()
}

#[test]
fn a_c_like_trace_with_no_notation_keeps_its_words() {
    let desk = with_stored(1, &["c-like.jsonl"]);
    assert!(!has_notation(&desk, "c-like.jsonl"));
    assert_written_as_c(&desk, "c-like.jsonl");
}

#[test]
fn a_pl0_trace_with_no_notation_keeps_its_words() {
    let desk = with_stored(1, &["pl0.jsonl"]);
    assert!(!has_notation(&desk, "pl0.jsonl"));
    assert_eq!(desk.ok("run pl0.jsonl"), "2\n12\n");

    // The program has the variables x and X, and calls p before P.
    let stack = rows(&desk.ok("figure stack pl0.jsonl --at 'enter P' --hide x --format txt"));
    assert!(stack.contains(&"P, level 1 7 FV 0".into()), "{stack:#?}");
    assert!(stack.contains(&"6 X 2".into()), "{stack:#?}");
    assert!(!stack.iter().any(|row| row.starts_with("5 x")), "{stack:#?}");
}

#[test]
fn a_trace_with_a_notation_is_drawn_in_it() {
    let desk = with_stored(1, &["with-notation.jsonl"]);
    assert!(has_notation(&desk, "with-notation.jsonl"));
    assert_written_as_c(&desk, "with-notation.jsonl");

    // The words come from the header, and not from the name of the language.
    let trace = desk.read("with-notation.jsonl");
    desk.write("changed.jsonl", trace.replacen(r#""null":"null""#, r#""null":"None""#, 1));
    let stack = rows(&desk.ok("figure stack changed.jsonl --at end --format txt"));
    assert!(stack.contains(&"p None".into()), "{stack:#?}");
}

#[test]
fn a_trace_of_c_in_version_2_opens_whole() {
    let desk = with_stored(2, &["dangling.jsonl"]);
    desk.fails("run dangling.jsonl", 1, &["use after free"]);

    let figure = desk.ok("figure stack dangling.jsonl --at error --format txt");
    assert_contains(&figure, &["main", "best", "freed in line 20"]);
}
