//! `framewise.toml`, and a lecturer's own convention.

use crate::support::{Desk, repository};

fn convention_of_the_manual() -> String {
    let page = std::fs::read_to_string(repository("book/src/conventions.md")).unwrap();
    page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
}

#[test]
fn the_nearest_setting_wins() {
    let desk = Desk::new();
    desk.write("framewise.toml", "pass = \"reference\"\naccess = \"display\"");
    desk.write("samples/framewise.toml", "pass = \"name\"");
    assert_eq!(desk.ok("run modes.pas"), "2 12 20\n");
    assert_eq!(desk.ok("run samples/modes.pas"), "2 10 22\n");
    assert_eq!(desk.ok("run samples/modes.pas --pass declared"), "1 10 20\n");
    assert!(desk.json("state samples/modes.pas")["display"].is_array());
    assert_eq!(desk.ok("run dynamic.pas --scope dynamic"), "    42\n17\n");
    desk.write("framewise.toml", "scope = \"dynamic\"");
    assert_eq!(desk.ok("run dynamic.pas --alloc static"), "42\n17\n");
    desk.fails("run dynamic.pas --scope dynamic --access display", 2, &["deep or shallow"]);
}

#[test]
fn a_faulty_file_of_settings_is_named() {
    let desk = Desk::new();
    for (text, word) in [
        ("acces = \"display\"", "access"),
        ("access = \"deeep\"", "deep"),
        ("access display", "line 1"),
    ] {
        desk.write("framewise.toml", text);
        desk.fails("run modes.pas", 1, &["framewise.toml", word]);
    }
}

#[test]
fn a_lecturers_convention_sets_layout_and_words() {
    let desk = Desk::new();
    desk.write("samples/course.toml", convention_of_the_manual());
    desk.write("samples/framewise.toml", "convention = \"course.toml\"");
    let state = desk.json("state samples/ledger.pas --at 'enter Split'");
    assert_eq!(state["frames"][1]["offsets"], serde_json::json!({ "n": -2, "share": 2 }));
    assert!(desk.ok("figure stack ledger.pas --convention samples/course.toml").contains("old FP"));
}

#[test]
fn a_faulty_convention_is_refused_by_its_field() {
    let desk = Desk::new();
    for (right, wrong, word) in [
        ("\"static-link\", ", "", "static-link"),
        ("\"parameters\", ", "\"parameter\", ", "parameters"),
        ("frame-pointer = \"dynamic-link\"", "", "frame-pointer"),
        ("frame-pointer = \"dynamic-link\"", "frame-pointer = \"temporaries\"", "frame-pointer"),
        ("name = \"course\"", "name = \"course\"\ncell-size = 0", "cell-size"),
        ("\"static-link\", \"locals\"", "\"locals\", \"static-link\"", "locals"),
    ] {
        desk.write("c.toml", convention_of_the_manual().replacen(right, wrong, 1));
        desk.fails("run ledger.pas --convention c.toml", 1, &["c.toml", word]);
    }
}
