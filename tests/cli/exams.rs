//! Figures with blanks, questions, variants and their exports.

use std::collections::{BTreeMap, BTreeSet};

use crate::free_pascal::prints;
use crate::support::{Desk, assert_contains, between, sample};

/// A row of `answers.csv`.
struct Answer {
    variant: u32,
    part: String,
    /// The answer as the file has it, with any quotes.
    text: String,
}

fn answers(desk: &Desk, folder: &str) -> Vec<Answer> {
    let table = desk.read(&format!("{folder}/answers.csv"));
    let rows = table.strip_prefix("variant,question,part,answer\n").unwrap();

    let mut answers = Vec::new();
    for row in rows.lines() {
        let columns: Vec<&str> = row.splitn(4, ',').collect();
        let [variant, _question, part, text] = columns[..] else { panic!("{row}") };
        let variant = variant.parse().unwrap();
        answers.push(Answer { variant, part: part.into(), text: text.into() });
    }
    answers
}

/// A folder whose `e.md` is one question about `program`.
fn exam(options: &str, program: &str) -> Desk {
    Desk::with_file("e.md", format!("```pascal framewise question {options}\n{program}\n```\n"))
}

/// Figures in which nothing that is left depends on the value of an argument.
const BLANKED: [&str; 5] = [
    "stack blank=values",
    "memory blank=values,labels",
    "tree blank=labels",
    "names blank=values",
    "stack blank=frames",
];

/// Each of [`BLANKED`] as SVG, as TikZ and as Markdown, for a program that passes `argument`.
/// `options` are added to each block.
fn blanked_figures(argument: i32, options: &str) -> BTreeMap<String, String> {
    let desk = Desk::with_pascal(&format!(
        "program p; var x: integer; a: array [1..3] of integer;
         procedure f(n: integer); procedure g; begin end; begin x := n; a[2] := n; g end;
         begin f({argument}) end."
    ));

    // A document has them all drawn by one command.
    let block = |figure: &str, format: &str| {
        format!("```framewise {figure} file=p.pas {format} {options}\n```\n\n<!-- next -->\n\n")
    };
    desk.write("pictures.md", BLANKED.map(|figure| block(figure, "")).concat());
    desk.write("tables.md", BLANKED.map(|figure| block(figure, "format=md")).concat());
    desk.ok("render pictures.md tables.md -o md");
    desk.ok("render pictures.md -o tex --format tex");

    let svg = desk.read_all("md/pictures", "svg");
    let tikz = desk.read_all("tex/pictures", "tex");
    let page = desk.read("md/tables.md");
    let tables: Vec<&str> = page.split("<!-- next -->").collect();

    let mut figures = BTreeMap::new();
    for (index, figure) in BLANKED.iter().enumerate() {
        figures.insert(format!("{figure} as SVG"), svg[index].clone());
        figures.insert(format!("{figure} as TikZ"), tikz[index].clone());
        figures.insert(format!("{figure} as Markdown"), tables[index].to_owned());
    }
    figures
}

#[test]
fn changing_only_a_blanked_answer_leaves_the_question_as_it_was() {
    let other_questions = blanked_figures(-12345, "");
    for (name, question) in blanked_figures(3, "") {
        assert_eq!(question, other_questions[&name], "{name}");
    }

    let other_keys = blanked_figures(-12345, "key");
    for (name, key) in blanked_figures(3, "key") {
        assert_ne!(key, other_keys[&name], "{name}");
    }
}

#[test]
fn a_blanked_link_does_not_show_where_it_leads() {
    // Both call `own`: that of the newer activation of `r`, or that of the older.
    let calling = |name: &str| {
        Desk::with_pascal(&format!(
            "program p;
             procedure r(n: integer; procedure old);
               procedure own; begin end;
             begin if n = 0 then {name} else r(n - 1, own) end;
             procedure none; begin end;
             begin r(1, none) end."
        ))
    };
    let newer = calling("own");
    let older = calling("old");

    let line = "figure stack p.pas --at 'enter own' --blank static-links --hide parameters";
    let question = newer.ok(line);
    assert_eq!(question, older.ok(line));

    let key = newer.ok(&format!("{line} --key"));
    assert_ne!(key, older.ok(&format!("{line} --key")));
    assert_eq!(between(&key, "viewBox=\"", "\""), between(&question, "viewBox=\"", "\""));
}

#[test]
fn a_seed_gives_the_same_papers_however_many_follow() {
    let desk = Desk::with_file("exam.md", sample("exam.md"));
    desk.ok("exam exam.md -o few --variants 2 --seed 7");
    desk.ok("exam exam.md -o more --variants 3 --seed 7");
    desk.assert_same_files("few/01", "more/01");
    desk.assert_same_files("few/02", "more/02");
    assert!(!desk.read("few/papers.html").contains("@vary"));

    let moodle = desk.read("more/moodle.xml");
    assert!(moodle.starts_with("<?xml"));
    let quiz = roxmltree::Document::parse(&moodle).unwrap();
    assert!(quiz.descendants().any(|node| node.has_tag_name("file")));

    // Stored seeds rely on these very draws.
    insta::assert_snapshot!(desk.read("few/answers.csv"));
}

#[test]
#[ignore = "needs Free Pascal"]
fn two_hundred_keys_differ_and_free_pascal_confirms_thirty() {
    let desk = Desk::with_samples();
    desk.ok("exam exam.md -o out --variants 200");

    let mut keys: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    let mut confirmed = 0;
    for Answer { variant, part, text } in answers(&desk, "out") {
        // The first question has a part for each mode, and Free Pascal has two of them.
        if variant <= 30 && (part == "value" || part == "reference") {
            let mut program = desk.read(&format!("out/{variant:02}/q1.pas"));
            if part == "reference" {
                program = program.replace("(x: ", "(var x: ");
            }
            assert_eq!(prints(&program).trim(), text, "{program}");
            confirmed += 1;
        }
        keys.entry(variant).or_default().push(text);
    }

    assert_eq!(confirmed, 60);
    assert_eq!(keys.values().collect::<BTreeSet<_>>().len(), 200);
}

#[test]
#[ignore = "needs TeX and poppler"]
fn papers_and_keys_compile() {
    let desk = Desk::with_samples();
    desk.ok("exam exam.md -o . --variants 2 --paper letter");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error papers.tex");
    assert!(desk.tool("pdftotext papers.pdf -").contains("Paper 02"));
    assert!(desk.tool("pdfinfo papers.pdf").contains("letter"));
    desk.tool("sh -c 'cd 01 && pdflatex -interaction=nonstopmode -halt-on-error key.tex'");
}

#[test]
fn too_few_variants_are_counted_with_the_reasons() {
    // Of the five values, one divides by zero, and two repeat the answer of another.
    let program =
        "program p; var n: integer; begin n := 2 {@vary -2..2}; write(4 div (n * n)) end.";
    let desk = exam("", program);
    let reasons = ["only 2 of the 3", "1 for an error", "2 for the key"];
    desk.fails("exam e.md -o out --variants 3", 1, &reasons);
    assert!(!desk.has("out"));

    desk.ok("exam e.md -o out --variants 2");
    let mut given: Vec<String> = answers(&desk, "out").into_iter().map(|row| row.text).collect();
    given.sort();
    assert_eq!(given, ["1", "4"]);
}

#[test]
fn the_author_is_warned_of_what_an_answer_rests_on() {
    let program = "program p; var n: integer;
        procedure f(a, b: integer); begin a := 1; b := 2 end; begin f(n, n); write(n) end.";
    exam("pass=result", program).warns("exam e.md -o out", &["copy-order", "disagree"]);
    exam("", program).warns("exam e.md -o out", &["unassigned"]);

    let settled = exam("pass=result copy-order=left-to-right", program).run("exam e.md -o out");
    assert_eq!(settled.err, "");
    assert_eq!(settled.status, 0);
}

#[test]
fn an_answer_is_no_formula_and_no_markup() {
    let desk = exam("", "program p; begin write('=1+<b>,\"}') end.");
    desk.ok("exam e.md -o out");
    assert_eq!(answers(&desk, "out")[0].text, "\"'=1+<b>,\"\"}\"");
    assert!(!desk.read("out/01/key.html").contains("<b>"));
    roxmltree::Document::parse(&desk.read("out/moodle.xml")).unwrap();
}

#[test]
fn a_document_folds_the_answer_away() {
    let desk = exam("ask=frames", "program p; procedure f; begin end; begin f end.");
    desk.ok("render e.md -o out");
    let page = desk.read("out/e.md");
    let (question, answer) = page.split_once("<details>").unwrap();
    assert_contains(question, &["greatest number of frames"]);
    assert_contains(answer, &[">2&#10;</code>"]);
}

#[test]
fn a_name_table_does_not_show_a_blanked_value() {
    let question = |value: i32| {
        let program = format!(
            "program p; var x: integer; procedure f; begin end; begin x := {value}; f end."
        );
        Desk::with_pascal(&program)
            .ok("figure stack p.pas --scope dynamic --access shallow --blank values")
    };
    assert_eq!(question(4), question(567));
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
    let desk = Desk::with_samples();
    let line = "figure stack ledger.pas --access display --format txt";
    assert!(desk.ok(line).contains("stale"));
    assert!(!desk.ok(&format!("{line} --blank display --key")).contains("stale"));
}

#[test]
fn a_key_tells_of_an_exception_where_it_happens() {
    let desk = Desk::with_samples();
    desk.write("q.md", "```framewise question file=orders.pas ask=output\n```\n");
    desk.ok("exam q.md -o out");

    // Each step is looked for after the one before.
    let key = desk.read("out/01/key.md");
    let mut from = 0;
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
    let desk = Desk::with_pascal(
        "program P; var n: integer;
         procedure R; begin n := n + 1; if n < 2 then R end;
         begin n := 0; R; writeln(n) end.",
    );
    desk.write("q.md", "```framewise question file=p.pas ask=output\n```\n");
    desk.ok("exam q.md -o out");
    let key = desk.read("out/01/key.md");
    assert!(key.contains("`R #2` is entered; `n` becomes 2; `R #2` returns; `R` returns"), "{key}");
}

/// The key to one question about a C `program`.
fn key_in_c(options: &str, program: &str) -> String {
    let question = format!("```c framewise question {options}\n{program}\n```\n");
    let desk = Desk::with_file("e.md", question);
    desk.ok("exam e.md -o papers");
    desk.read("papers/01/key.md")
}

const PUSH: &str = "#include <stdlib.h>
struct node { int key; struct node *next; };
void push(struct node **l, int k) {
    struct node *n = malloc(sizeof *n);
    n->key = k; n->next = *l; *l = n;
}
int main(void) { struct node *h = NULL; push(&h, 4); push(&h, 9); }";

#[test]
fn an_order_that_c_leaves_open_is_assumed_only_where_it_matters() {
    let key = key_in_c("ask=stack at=\"leave push #2\" blank=values", PUSH);
    assert!(!key.contains("evaluated from"), "{key}");

    let program = "#include <stdio.h>
int n; int next(void) { return ++n; }
int main(void) { printf(\"%d %d\", next(), next()); }";
    let key = key_in_c("ask=output argument-order=left-to-right", program);
    assert_contains(&key, &["Assume that arguments are evaluated from left to right."]);
}

#[test]
fn a_worked_key_tells_of_stores_to_the_heap() {
    let key = key_in_c("ask=stack at=\"leave push #2\" blank=values", PUSH);
    assert_contains(&key, &["`↑2.key` becomes `9`; `↑2.next` becomes `↑1`; `h` becomes `↑2`"]);
}

#[test]
fn a_question_does_not_mark_blocks_as_lost_or_never_freed() {
    let desk = Desk::with_file("p.c", PUSH.replace("push(&h, 9)", "h = NULL; push(&h, 9)"));
    let question = desk.ok("figure heap p.c --at end --blank values --format svg");
    assert!(!question.contains("never freed") && !question.contains("leaked"), "{question}");
}

#[test]
fn what_a_question_draws_does_not_depend_on_a_blank_pointer() {
    let question = |blank: &str, choice: u32| {
        let program = format!(
            "int a[40];\nint main(void) {{\nconst char *s = {choice} ? \"yes\" : \"no\";\n\
             int *p = &a[20 + {choice}];\n// @here\n}}"
        );
        let command = format!("figure stack p.c --at @here --blank {blank} --format svg");
        Desk::with_file("p.c", program).ok(&command)
    };
    for blank in ["values", "s,p"] {
        assert_eq!(question(blank, 0), question(blank, 1), "{blank}");
    }
}
