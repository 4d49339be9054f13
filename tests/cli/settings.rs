//! `framewise.toml`, and a lecturer's own convention.

use serde_json::json;

use crate::support::{Desk, between, read, repository};

/// The example of a lecturer's own convention that the manual gives.
fn convention_of_the_manual() -> String {
    between(&read(repository("book/src/conventions.md")), "```toml\n", "```").to_owned()
}

#[test]
fn the_nearest_setting_wins() {
    let desk = Desk::with_samples();
    desk.copy("samples", "samples");
    desk.write("framewise.toml", "pass = \"reference\"\naccess = \"display\"");
    desk.write("samples/framewise.toml", "pass = \"name\"");
    assert_eq!(desk.ok("run modes.pas"), "2 12 20\n");
    assert_eq!(desk.ok("run samples/modes.pas"), "2 10 22\n");
    assert_eq!(desk.ok("run samples/modes.pas --pass declared"), "1 10 20\n");
    assert!(desk.json("state samples/modes.pas")["display"].is_array());

    // A flag drops a setting of a file that conflicts with it, but two flags must agree.
    assert_eq!(desk.ok("run dynamic.pas --scope dynamic"), "    42\n17\n");
    desk.write("framewise.toml", "scope = \"dynamic\"");
    assert_eq!(desk.ok("run dynamic.pas --alloc static"), "42\n17\n");
    desk.fails("run dynamic.pas --scope dynamic --access display", 2, &["deep or shallow"]);
}

#[test]
fn a_faulty_file_of_settings_is_named() {
    let desk = Desk::with_samples();
    for (text, word) in [
        ("acces = \"display\"", "did you mean access?"),
        ("access = \"deeep\"", "did you mean deep?"),
        ("access display", "line 1"),
    ] {
        desk.write("framewise.toml", text);
        desk.fails("run modes.pas", 1, &["framewise.toml", word]);
    }
}

#[test]
fn a_lecturers_convention_sets_layout_and_words() {
    let desk = Desk::with_samples();
    desk.copy("samples", "samples");
    desk.write("samples/course.toml", convention_of_the_manual());
    desk.write("samples/framewise.toml", "convention = \"course.toml\"");
    let state = desk.json("state samples/ledger.pas --at 'enter Split'");
    assert_eq!(state["frames"][1]["offsets"], json!({ "n": -2, "share": 2 }));
    assert!(desk.ok("figure stack ledger.pas --convention samples/course.toml").contains("old FP"));
}

#[test]
fn a_faulty_convention_is_refused_by_its_field() {
    let desk = Desk::with_samples();
    let convention = convention_of_the_manual();
    let frame_pointer = r#"frame-pointer = "dynamic-link""#;
    for (right, wrong, words) in [
        (r#""static-link", "#, "", r#"must list "static-link" once"#),
        (r#""parameters", "#, r#""parameter", "#, "expected one of `result`, `parameters`"),
        (frame_pointer, "", "missing field `frame-pointer`"),
        (frame_pointer, r#"frame-pointer = "temporaries""#, "`frame-pointer` must be"),
        (r#"name = "course""#, "name = 'course'\ncell-size = 0", "`cell-size` must be"),
        (r#""static-link", "locals""#, r#""locals", "static-link""#, r#"list "locals" after"#),
    ] {
        desk.write("c.toml", convention.replacen(right, wrong, 1));
        desk.fails("run ledger.pas --convention c.toml", 1, &["c.toml", words]);
    }
}
