//! PM/0 and Wirth's machine: code files, compiled PL/0, and the table of what was executed.

use serde_json::json;

use crate::support::{Desk, column, rows};

fn code(text: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.pm0", text);
    desk
}

#[test]
fn each_encoding_of_input_output_and_halt_runs() {
    for [write, read, halt] in
        [["9 0 0", "9 0 1", "9 0 2"], ["9 0 1", "9 0 2", "9 0 3"], ["9 0 1", "10 0 2", "11 0 3"]]
    {
        let desk = code(&format!("6 0 4\n{read}\n1 0 3\n2 0 4\n{write}\n{halt}\n"));
        assert_eq!(desk.ok("run p.pm0 --input 14"), "42\n", "{halt}");
    }
    let wirth = code("INT 0 4\nSIO 0 2\nSTO 0 3\nLOD 0 3\nSIO 0 1\nOPR 0 0");
    assert_eq!(wirth.ok("run p.pm0 --input 8 --convention wirth"), "8\n");
    wirth.fails("run p.pm0 --input 8", 0, &["Wirth's mnemonic"]);
    assert_eq!(code("0 inc 0 4 ; room\n1 LIT 0 5\n2 SIO 0 1\n3 SIO 0 3").ok("run p.pm0"), "5\n");
}

#[test]
fn bad_code_is_told_with_its_line() {
    for (text, words) in [
        ("6 0 4\n1 0\n", "three parts"),
        ("6 0 4\n12 0 0\n", "no opcode 12"),
        ("6 0 4\n2 0 14\n", "no operation 14"),
        ("6 0 4\n7 0 9\n", "no instruction 9"),
        ("6 0 4\n3 -1 0\n", "L cannot be -1"),
        ("6 0 4\n1 0 x\n", "not a whole number"),
        ("1 0 1\n2 0 2\n11 0 3\n", "stack"),
        ("1 0 1 1 0 0\n2 0 5\n11 0 3\n", "zero"),
    ] {
        code(text).fails("run p.pm0", 1, &[words, "p.pm0:2:"]);
    }
}

#[test]
fn the_table_has_the_registers_and_the_stack_after_each_instruction() {
    let table = rows(&Desk::new().ok("figure code square.pm0 --format txt"));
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
    let desk = Desk::new();
    let listing = desk.ok("figure code levels.pl0 --hide executed --format txt");
    let levels: Vec<&str> = listing.split("CAL ").skip(1).map(|rest| &rest[..1]).take(6).collect();
    assert_eq!(levels, ["1", "2", "3", "0", "0", "0"]);
    let said = desk.ok("figure stack levels.pl0 --at 'enter two #2' --format txt");
    assert!(said.contains("hop 1 reads stack[19] = 10; hop 2 reads stack[11] = 6"), "{said}");
}

#[test]
fn frames_have_four_links_on_pm0_and_three_on_wirths_machine() {
    let desk = Desk::new();
    for (convention, bases) in [("pm0", [1, 6, 10, 14]), ("wirth", [1, 5, 8, 11])] {
        let state =
            desk.json(&format!("state levels.pl0 --at 'enter three' --convention {convention}"));
        assert_eq!(column(&state, "fp"), json!(bases));
        assert_eq!(column(&state, "static_link"), json!([null, 1, 2, 3]));
    }
}

#[test]
fn a_p_machine_refuses_what_it_cannot_do() {
    let desk = Desk::new();
    desk.fails("run ledger.pas --convention pm0", 2, &["lang=pl0"]);
    desk.fails("run levels.pl0 --convention pm0 --access display", 2, &["access=display"]);
    desk.fails("figure flow square.pm0", 1, &["no statements"]);
}

#[test]
fn the_table_can_be_left_for_a_student_to_fill_in() {
    let desk = Desk::new();
    let table = |flags: &str| {
        rows(&desk.ok(&format!("figure code square.pm0 --blank values --format txt {flags}")))
    };
    assert!(table("").contains(&"11 CAL 0 2 ________ ________ ________ ________".to_owned()));
    assert!(table("--key").contains(&"11 CAL 0 2 2 6 5 0 0 0 0 7 | 0 1 1 12".to_owned()));
}
