//! `run`: where its input comes from, and how a wrong command line is answered.

use crate::support::{Desk, sample};

#[test]
fn man_or_boy_gives_knuths_numbers() {
    let desk = Desk::with_samples();
    for access in ["chain", "display"] {
        for (k, result) in [1, 0, -2, 0, 1, 0, 1, -1, -10, -30, -67].iter().enumerate() {
            let printed = desk.ok(&format!("run man-or-boy.pas --input {k} --access {access}"));
            assert_eq!(printed, format!("{result}\n"), "k = {k}, by {access}");
        }
    }
}

#[test]
fn input_comes_from_the_flag_then_the_comment_then_standard_input() {
    let desk = Desk::with_pascal("program p; var n: integer; begin read(n); write(n) end.");
    assert_eq!(desk.feed("run p.pas", "7\r\n").out, "7");
    assert_eq!(desk.feed("run p.pas --input -8", "7").out, "-8");

    // This sample has an `@input` comment.
    let factorial = sample("factorial.pas");
    desk.write("factorial.pas", &factorial);
    assert_eq!(desk.feed("run factorial.pas", "7").out, "4! = 24\n");
    assert_eq!(desk.feed("run - --input 3", &factorial).out, "3! = 6\n");
}

#[test]
fn a_wrong_call_has_status_2_and_says_what_would_work() {
    let desk = Desk::with_samples();
    desk.fails("run ledger.pas --access dispaly", 2, &["did you mean display?"]);
    desk.fails("figure stak ledger.pas", 2, &["did you mean stack?"]);
    desk.fails("figure stack ledger.pas --show adresses", 2, &["did you mean addresses?"]);
    desk.fails("figure display ledger.pas --access chain", 2, &["--access display"]);
    desk.fails("figure stack ledger.pas -o ledger.pas --format svg", 2, &["overwritten"]);
    desk.fails("run nowhere.pas", 2, &["nowhere.pas"]);
}

#[test]
fn completions_know_the_settings() {
    assert!(Desk::empty().ok("completions bash").contains("--max-steps"));
}
