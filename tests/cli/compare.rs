//! One program under several settings, side by side.

use crate::support::Desk;

#[test]
fn a_comparison_says_where_the_runs_part_and_why() {
    let desk = Desk::with_samples();
    let figures = [
        "modes.pas --vary pass",
        "modes.pas --vary pass --among value-result,name",
        "dynamic.pas --vary scope",
        "binding.pas --vary scope,binding",
        "copy-back.pas --vary copy-order",
        "counters.pas --vary alloc",
        "triangle.pas --vary alloc",
        "hops.pas --vary access",
    ]
    .map(|what| format!("== {what}\n{}", desk.ok(&format!("figure compare {what} --format txt"))));
    insta::assert_snapshot!(figures.join("\n"));
}

#[test]
fn a_wrong_comparison_says_what_would_work() {
    let desk = Desk::with_samples();
    desk.fails("figure compare modes.pas", 2, &["--vary"]);
    desk.fails("figure compare modes.pas --vary pas", 2, &["did you mean pass?"]);
    desk.fails("figure compare modes.pas --vary pass --among nam", 2, &["did you mean name?"]);
    desk.ok("trace modes.pas -o t.jsonl");
    desk.fails("figure compare t.jsonl --vary pass", 2, &["the program itself"]);
}
