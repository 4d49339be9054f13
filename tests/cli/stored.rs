//! What users have saved goes on opening. `tests/stored/N/` has files as version N of their format was written.

use serde_json::json;

use crate::support::{Desk, column, repository};

fn with_stored(version: u32, names: &[&str]) -> Desk {
    let desk = Desk::new();
    for name in names {
        desk.write(
            name,
            std::fs::read(repository(&format!("tests/stored/{version}/{name}"))).unwrap(),
        );
    }
    desk
}

#[test]
fn traces_of_version_1_open_whole() {
    let desk = with_stored(1, &["ledger.jsonl", "square.jsonl", "rainfall.jsonl"]);
    for (trace, printed) in [("ledger", "30"), ("square", "49"), ("rainfall", "49")] {
        assert_eq!(desk.ok(&format!("run {trace}.jsonl")).trim(), printed);
        desk.ok(&format!("notes {trace}.jsonl --show code -o out"));
    }
    let state = desk.json("state ledger.jsonl --at 'enter Post #2'");
    assert_eq!(
        column(&state, "label"),
        json!(["Ledger", "Split(2)", "Split(1)", "Pay", "Post(10)"])
    );
    assert_eq!(state["display"], json!([1, 7, 6]));
    assert!(desk.ok("figure code square.jsonl --format txt").contains("0 0 0 0 7 | 0 1 1 12 49"));
    assert!(
        desk.ok("figure code rainfall.jsonl --at 'enter TOTAL' --format txt").contains("IP = 14")
    );
    assert!(desk.ok("figure link rainfall.jsonl --format txt").contains("moves from 5 to 6"));
}

#[test]
fn settings_a_convention_and_a_locale_of_version_1_open_whole() {
    let desk = with_stored(1, &["framewise.toml", "course.toml", "words.toml"]);
    let figure = desk.ok("figure stack ledger.pas --at 'enter Post #2' --show offsets");
    for part in ["5 rámců.", "staré FP", "d[0]", "+8"] {
        assert!(figure.contains(part), "{part}");
    }
}
