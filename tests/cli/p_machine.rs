//! PM/0 and Wirth's machine: compiled PL/0, and the table of what was executed. What code files
//! print is in `tests/programs/pm0/`.

use serde_json::json;

use crate::support::{Desk, assert_contains, column, rows};

#[test]
fn the_table_has_the_registers_and_the_stack_after_each_instruction() {
    let table = rows(&Desk::with_samples().ok("figure code square.pm0 --format txt"));
    for row in [
        "11 CAL 0 2 2 6 5 0 0 0 0 7 | 0 1 1 12",
        "5 OPR 0 4 6 6 10 0 0 0 0 7 | 0 1 1 12 49",
        "7 OPR 0 0 12 1 5 0 0 0 0 49",
    ] {
        assert!(table.contains(&row.to_owned()), "{row}\n{table:#?}");
    }
}

#[test]
fn the_l_of_a_call_is_one_more_than_the_level_difference() {
    let desk = Desk::with_samples();
    let listing = desk.ok("figure code levels.pl0 --hide executed --format txt");
    let levels: Vec<&str> = listing.split("CAL ").skip(1).map(|rest| &rest[..1]).take(6).collect();
    assert_eq!(levels, ["1", "2", "3", "0", "0", "0"]);

    let figure = desk.ok("figure stack levels.pl0 --at 'enter two #2' --format txt");
    assert_contains(&figure, &["hop 1 reads stack[19] = 10; hop 2 reads stack[11] = 6"]);
}

#[test]
fn frames_have_four_links_on_pm0_and_three_on_wirths_machine() {
    let desk = Desk::with_samples();
    for (convention, bases) in [("pm0", [1, 6, 10, 14]), ("wirth", [1, 5, 8, 11])] {
        let state =
            desk.json(&format!("state levels.pl0 --at 'enter three' --convention {convention}"));
        assert_eq!(column(&state, "fp"), json!(bases));
        assert_eq!(column(&state, "static_link"), json!([null, 1, 2, 3]));
    }
}

#[test]
fn a_p_machine_refuses_what_it_cannot_do() {
    let desk = Desk::with_samples();
    desk.fails("run ledger.pas --convention pm0", 2, &["lang=pl0"]);
    desk.fails("run levels.pl0 --convention pm0 --access display", 2, &["access=display"]);
    desk.fails("figure flow square.pm0", 1, &["no statements"]);
}

#[test]
fn the_table_can_be_left_for_a_student_to_fill_in() {
    let desk = Desk::with_samples();
    let table = |flags: &str| {
        rows(&desk.ok(&format!("figure code square.pm0 --blank values --format txt {flags}")))
    };
    assert!(table("").contains(&"11 CAL 0 2 ________ ________ ________ ________".to_owned()));
    assert!(table("--key").contains(&"11 CAL 0 2 2 6 5 0 0 0 0 7 | 0 1 1 12".to_owned()));
}
