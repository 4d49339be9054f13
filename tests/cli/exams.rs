//! Figures with blanks, questions, variants and their exports.

use std::collections::{BTreeMap, BTreeSet};

use crate::free_pascal::prints;
use crate::support::Desk;

/// The rows of `answers.csv`, split into its four columns.
fn answers(desk: &Desk, folder: &str) -> Vec<Vec<String>> {
    let table = desk.read(&format!("{folder}/answers.csv"));
    assert!(table.starts_with("variant,question,part,answer\n"));
    table.lines().skip(1).map(|row| row.splitn(4, ',').map(String::from).collect()).collect()
}

fn exam(options: &str, program: &str) -> Desk {
    let desk = Desk::new();
    desk.write("e.md", format!("```pascal framewise question {options}\n{program}\n```\n"));
    desk
}

#[test]
fn changing_only_a_blanked_answer_leaves_the_question_as_it_was() {
    let program = |argument: &str| {
        format!(
            "program p; var x: integer; a: array [1..3] of integer;
             procedure f(n: integer); procedure g; begin end; begin x := n; a[2] := n; g end;
             begin f({argument}) end."
        )
    };
    let (one, other) = (Desk::with(&program("3")), Desk::with(&program("-12345")));
    for figure in [
        "stack --blank values",
        "memory --blank values,labels",
        "tree --blank labels",
        "names --blank values",
        "stack --blank frames",
    ] {
        for format in ["svg", "tex", "md"] {
            let line = format!("figure {figure} p.pas --format {format}");
            assert_eq!(one.ok(&line), other.ok(&line), "{line}");
            assert_ne!(
                one.ok(&format!("{line} --key")),
                other.ok(&format!("{line} --key")),
                "{line}"
            );
        }
    }
}

#[test]
fn a_blanked_link_does_not_show_where_it_leads() {
    let program = |passed: &str| {
        format!(
            "program p;
             procedure r(n: integer; procedure old);
               procedure own; begin end;
             begin if n = 0 then {passed} else r(n - 1, own) end;
             procedure none; begin end;
             begin r(1, none) end."
        )
    };
    let (one, other) = (Desk::with(&program("own")), Desk::with(&program("old")));
    let line = "figure stack p.pas --at 'enter own' --blank static-links --hide parameters";
    assert_eq!(one.ok(line), other.ok(line));
    let [key, other_key] = [&one, &other].map(|desk| desk.ok(&format!("{line} --key")));
    assert_ne!(key, other_key);
    let size =
        |svg: &str| svg.split("viewBox").nth(1).unwrap().split('"').nth(1).unwrap().to_owned();
    assert_eq!(size(&key), size(&one.ok(line)));
}

#[test]
fn a_seed_gives_the_same_papers_however_many_follow() {
    let desk = Desk::new();
    desk.ok("exam exam.md -o few --variants 2 --seed 7");
    desk.ok("exam exam.md -o more --variants 4 --seed 7");
    for file in ["01/paper.md", "02/key.html", "02/paper.tex", "02/q3.pas"] {
        assert_eq!(desk.read(&format!("few/{file}")), desk.read(&format!("more/{file}")));
    }
    assert!(!desk.read("few/papers.html").contains("@vary"));
    let moodle = desk.read("more/moodle.xml");
    let quiz = roxmltree::Document::parse(&moodle).unwrap();
    assert!(
        moodle.starts_with("<?xml") && quiz.descendants().any(|node| node.has_tag_name("file"))
    );
    // Stored seeds rely on these very draws.
    insta::assert_snapshot!(desk.read("few/answers.csv"));
}

#[test]
#[ignore = "needs Free Pascal"]
fn two_hundred_keys_differ_and_free_pascal_confirms_thirty() {
    let desk = Desk::new();
    desk.ok("exam exam.md -o out --variants 200");
    let mut keys: BTreeMap<String, Vec<String>> = BTreeMap::new();
    let mut confirmed = 0;
    for row in answers(&desk, "out") {
        let variant: u32 = row[0].parse().unwrap();
        if variant <= 30 && matches!(row[2].as_str(), "value" | "reference") {
            let text = desk.read(&format!("out/{variant:02}/q1.pas"));
            let text = if row[2] == "value" { text } else { text.replace("(x: ", "(var x: ") };
            assert_eq!(prints(&text).trim(), row[3], "{text}");
            confirmed += 1;
        }
        keys.entry(row[0].clone()).or_default().push(row[3].clone());
    }
    assert_eq!((keys.values().collect::<BTreeSet<_>>().len(), confirmed), (200, 60));
}

#[test]
#[ignore = "needs TeX and poppler"]
fn papers_and_keys_compile() {
    let desk = Desk::new();
    desk.ok("exam exam.md -o . --variants 2 --paper letter");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error papers.tex");
    assert!(desk.tool("pdftotext papers.pdf -").contains("Paper 02"));
    assert!(desk.tool("pdfinfo papers.pdf").contains("letter"));
    desk.tool("sh -c 'cd 01 && pdflatex -interaction=nonstopmode -halt-on-error key.tex'");
}

#[test]
fn too_few_variants_are_counted_with_the_reasons() {
    let desk = exam(
        "",
        "program p; var n: integer; begin n := 2 {@vary -2..2}; write(4 div (n * n)) end.",
    );
    desk.fails(
        "exam e.md -o out --variants 3",
        1,
        &["only 2 of the 3", "1 for an error", "2 for the key"],
    );
    assert!(!desk.path("out").exists());
    desk.ok("exam e.md -o out --variants 2");
    let given: BTreeSet<String> =
        answers(&desk, "out").into_iter().map(|row| row[3].clone()).collect();
    assert_eq!(given, ["1", "4"].map(String::from).into());
}

#[test]
fn the_author_is_warned_of_what_an_answer_rests_on() {
    let program = "program p; var n: integer;
        procedure f(a, b: integer); begin a := 1; b := 2 end; begin f(n, n); write(n) end.";
    exam("pass=result", program).fails("exam e.md -o out", 0, &["copy-order", "disagree"]);
    assert_eq!(
        exam("pass=result copy-order=left-to-right", program).run("exam e.md -o out").err,
        ""
    );
    exam("", program).fails("exam e.md -o out", 0, &["unassigned"]);
}

#[test]
fn an_answer_is_no_formula_and_no_markup() {
    let desk = exam("", "program p; begin write('=1+<b>,\"}') end.");
    desk.ok("exam e.md -o out");
    assert_eq!(answers(&desk, "out")[0][3], "\"'=1+<b>,\"\"}\"");
    assert!(!desk.read("out/01/key.html").contains("<b>"));
    roxmltree::Document::parse(&desk.read("out/moodle.xml")).unwrap();
}

#[test]
fn a_document_folds_the_answer_away() {
    let desk = exam("ask=frames", "program p; procedure f; begin end; begin f end.");
    desk.ok("render e.md -o out");
    let page = desk.read("out/e.md");
    let (question, answer) = page.split_once("<details>").unwrap();
    assert!(question.contains("greatest number of frames") && answer.contains("```text\n2\n```"));
}

#[test]
fn a_name_table_does_not_show_a_blanked_value() {
    let line = "figure stack p.pas --scope dynamic --access shallow --blank values";
    let [one, other] = [4, 567].map(|n| {
        Desk::with(&format!(
            "program p; var x: integer; procedure f; begin end; begin x := {n}; f end."
        ))
    });
    assert_eq!(one.ok(line), other.ok(line));
}

#[test]
fn a_paper_says_how_arrays_are_passed_and_a_key_follows_captured_variables() {
    let desk =
        exam("lang=c", "int a[2] = {1, 2}; void f(int b[]) { b[0] = 9; } f(a); print(a[0]);");
    desk.ok("exam e.md -o out");
    let paper = desk.read("out/01/paper.md");
    assert!(paper.contains("shares the elements") && !paper.contains("by value"), "{paper}");
    let desk = exam(
        "lang=c",
        "function mk(n) { return function () { n++; return n } } var f = mk(2); print(f())",
    );
    desk.ok("exam e.md -o out");
    assert!(desk.read("out/01/key.md").contains("`n` becomes 3"));
}

#[test]
fn a_key_does_not_mark_a_blank_slot_as_stale() {
    let (desk, line) = (Desk::new(), "figure stack ledger.pas --access display --format txt");
    assert!(desk.ok(line).contains("stale"));
    assert!(!desk.ok(&format!("{line} --blank display --key")).contains("stale"));
}

#[test]
fn a_key_tells_of_an_exception_where_it_happens() {
    let desk = Desk::new();
    desk.write("q.md", "```framewise question file=orders.pas ask=output\n```\n");
    desk.ok("exam q.md -o out");
    let (key, mut from) = (desk.read("out/01/key.md"), 0);
    for step in [
        "raises `Exception`",
        "`Book(250)` is removed",
        "runs its `finally`",
        "`closed` is printed",
        "catches",
    ] {
        from += key[from..].find(step).unwrap_or_else(|| panic!("{step}\n{key}"));
    }
}

#[test]
fn a_key_calls_an_activation_the_same_as_it_enters_and_as_it_returns() {
    let desk = Desk::with(
        "program P; var n: integer; procedure R; begin n := n + 1; if n < 2 then R end; begin n := 0; R; writeln(n) end.",
    );
    desk.write("q.md", "```framewise question file=p.pas ask=output\n```\n");
    desk.ok("exam q.md -o out");
    let key = desk.read("out/01/key.md");
    assert!(key.contains("`R #2` is entered; `n` becomes 2; `R #2` returns; `R` returns"), "{key}");
}
