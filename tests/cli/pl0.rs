//! PL/0, in the spellings of different courses.

use serde_json::json;

use crate::support::{Desk, column};

fn pl0(program: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.pl0", program);
    desk
}

#[test]
fn every_spelling_means_the_same() {
    for program in [
        "const k = 7; var x; begin read x; if x <> k then write x % k else write 0 end.",
        "CONST k := 7; INT x; (* a *) BEGIN IN x; IF x # k THEN OUT x % k; ELSE OUT 0; END.",
        "const k = 7; var x; { a } begin ? x; // b\n if (x != k) then ! x - x / k * k end .",
        "var in, out, X, x; begin in in; X := 7; x := 1; out := in - X; if odd out then out out end.",
        "var x; begin read (x); while x >= 7 do x := x + -7; if x == 3 then write (x) end.",
    ] {
        assert_eq!(pl0(program).ok("run p.pl0 --input 10"), "3\n", "{program}");
    }
}

#[test]
fn a_nested_procedure_reaches_its_own_activation() {
    let desk = Desk::new();
    for flags in ["", "--access display", "--convention x86"] {
        assert_eq!(desk.ok(&format!("run powers.pl0 {flags}")), "8\n");
    }
    let state = desk.json("state powers.pl0 --at 'enter step #2'");
    assert_eq!(column(&state, "static_link"), json!([null, 1, 2, 1, 4]));
    desk.ok("notes powers.pl0 -o out");
}

#[test]
fn a_slip_is_told_with_its_place() {
    for (program, words) in [
        ("var x; begin x = 1 end.", "`:=`"),
        ("var x; begin x := 1\n x := 2 end.", "`;`"),
        ("var x; begin X := 1 end.", "X is not declared"),
        ("procedure p(n); ; call p.", "no parameters"),
        ("var x; begin x := 1 /* end.", "never closed"),
        ("var x; repeat x := 1 until x = 1.", "only loop is `while`"),
        ("var x; begin x := 1", "ends before"),
    ] {
        pl0(program).fails("run p.pl0", 1, &[words, "p.pl0:"]);
    }
    let deep = format!("write {}1{}.", "(".repeat(20_000), ")".repeat(20_000));
    pl0(&deep).fails("run p.pl0", 1, &["nested"]);
}
