//! Generated text in Polish, and in a lecturer's own language.

use std::collections::BTreeSet;

use roxmltree::{Document, Node};

use crate::browser::assert_legible;
use crate::disciplines::write_runs;
use crate::support::{Desk, KINDS, assert_contains, read, repository, sample};

/// The key of each phrase of a built-in locale. Its terms are not phrases, and may be any.
fn phrase_keys(locale: &str) -> BTreeSet<String> {
    let text = read(repository(&format!("templates/wording/{locale}.toml")));
    let mut tables: toml::Table = text.parse().unwrap();
    tables.remove("terms");

    let mut keys = BTreeSet::new();
    for (name, table) in &tables {
        keys.extend(table.as_table().unwrap().keys().map(|key| format!("{name}.{key}")));
    }
    keys
}

#[test]
fn polish_has_every_phrase() {
    let english = phrase_keys("en");
    assert!(english.contains("stack.heading"));
    assert_eq!(english, phrase_keys("pl"));
}

/// Adds to `words` the text within `node` of a figure that is not set as code.
fn collect_words(node: Node<'_, '_>, words: &mut String) {
    if node.is_text() {
        *words += node.text().unwrap();
        *words += " ";
        return;
    }

    // A description has code within its sentences, in no font of its own.
    let is_monospaced = node.attribute("font-family").is_some_and(|family| family.contains("Mono"));
    if !is_monospaced && !node.has_tag_name("desc") {
        for child in node.children() {
            collect_words(child, words);
        }
    }
}

/// The text of a page without what lies between backticks or in a listing, which is the program's.
fn prose_of(page: &str) -> String {
    let outside_listings = page.split("```").step_by(2);
    outside_listings.flat_map(|part| part.split('`').step_by(2)).collect()
}

/// Writes every kind of figure, page and deck to `out`.
fn write_one_of_everything(desk: &Desk) {
    desk.copy("samples", "samples");
    desk.ok("notes samples -o out/notes --show code");
    write_runs(desk, "runs");
    desk.ok("notes runs -o out/runs");

    let mut blocks: Vec<String> =
        KINDS.iter().map(|kind| format!("{kind} file=ledger.pas")).collect();
    blocks.push("compare file=modes.pas vary=pass".into());
    blocks.push("compare file=binding.pas vary=scope,binding".into());
    blocks.push("compare file=counters.pas vary=alloc".into());
    let page: String = blocks.iter().map(|block| format!("```framewise {block}\n```\n")).collect();
    desk.write("figures.md", page);
    desk.ok("render figures.md -o out/figures");

    desk.ok("slides ledger.pas --each step -o out/steps");
    desk.ok("slides swap.pas --each instruction -o out/instructions");
    desk.ok("slides square.pm0 --each instruction -o out/p-code");

    // The sample's own heading is in English.
    desk.write("quiz.md", sample("exam.md").split_once("paper.").unwrap().1);
    desk.ok("exam quiz.md -o out/exam");
}

#[test]
fn nothing_is_left_in_english() {
    let desk = Desk::with_samples();
    desk.write("framewise.toml", "locale = 'pl'");
    write_one_of_everything(&desk);

    let figures = desk.read_all("out", "svg");
    let pages = desk.read_all("out", "md");
    assert!(figures.len() + pages.len() > 700);

    // Many figures are made more than once, and reading one is slow.
    let mut texts: Vec<String> = pages.iter().map(|page| prose_of(page)).collect();
    for svg in BTreeSet::from_iter(figures) {
        let mut words = String::new();
        collect_words(Document::parse(&svg).unwrap().root(), &mut words);
        texts.push(words);
    }

    let is_english = |word: &&str| {
        matches!(
            *word,
            "the" | "and" | "is" | "its" | "link" | "frame" | "line" | "with" | "Question"
        )
    };
    for text in texts {
        let mut words = text.split([' ', '\n', ',', '.', ':']);
        assert_eq!(words.find(is_english), None, "{text}");
    }

    assert_contains(&desk.read("out/exam/01/paper.html"), &["<html lang=\"pl\">"]);
    assert_contains(&desk.read("out/exam/moodle.xml"), &["Zadanie 1, wariant 1"]);
    let terms = [
        "Drzewo aktywności",
        "wiązanie dostępu",
        "wiązanie sterowania",
        "Sekwencja wywołania",
        "Rekordy aktywacji",
    ];
    assert_contains(&desk.read("out/notes/ledger.md"), &terms);
}

#[test]
fn polish_plurals_follow_a_count() {
    let forms = [
        (1, "wywołanie"),
        (2, "wywołania"),
        (5, "wywołań"),
        (12, "wywołań"),
        (21, "wywołań"),
        (22, "wywołania"),
        (112, "wywołań"),
    ];
    let desk = Desk::empty();
    for (calls, _) in forms {
        let program = format!(
            "var i: integer; procedure p; begin end; begin for i := 1 to {calls} do p end."
        );
        desk.write(format!("programs/{calls}.pas"), program);
    }

    desk.ok("notes programs --locale pl -o out");
    for (calls, noun) in forms {
        let notes = desk.read(&format!("out/{calls}.md"));
        assert_contains(&notes, &[&format!("wykonuje {calls} {noun} ")]);
    }
}

#[test]
fn polish_plurals_follow_points_that_need_not_be_whole() {
    let desk = Desk::with_samples();
    let question =
        |points| format!("```framewise question file=ledger.pas ask=output points={points}\n```\n");
    desk.write("q.md", ["1", "3", "5", "1.5"].map(question).concat());

    desk.ok("exam q.md --locale pl -o exam");
    let phrases = ["(1 punkt)", "(3 punkty)", "(5 punktów)", "(1,5 punktu)"];
    assert_contains(&desk.read("exam/01/paper.md"), &phrases);
}

#[test]
fn one_file_adds_a_language() {
    let desk = Desk::with_samples();
    desk.write(
        "course/cs.toml",
        r#"[locale]
           language = "cs"
           [terms]
           "access link" = "přístupový ukazatel"
           [stack]
           description = "{{ count }} {{ count | plural(one='rámec', few='rámce', other='rámců') }}.""#,
    );
    desk.write("course/framewise.toml", "locale = 'cs.toml'");
    desk.write("course/p.pas", desk.read("ledger.pas"));

    // What the file does not give, such as the heading, stays in English.
    let figure = |moment: &str| desk.ok(&format!("figure stack course/p.pas --at '{moment}'"));
    assert_contains(&figure("frames 2"), &["2 rámce.", "přístupový ukazatel", "STACK"]);
    assert_contains(&figure("frames 5"), &["5 rámců."]);
}

#[test]
fn a_faulty_locale_is_refused() {
    let desk = Desk::with_samples();
    desk.fails("figure stack ledger.pas --locale de", 2, &["en or pl", ".toml"]);
    desk.fails("figure stack ledger.pas --locale gone.toml", 2, &["gone.toml"]);
    for (text, words) in [
        ("[locale]\nlanguage = 'zzz'", "plurals"),
        ("[stack]\nheadng = 'X'", "stack.heading"),
        ("[stack]\nheading = '{{ nothing }}'", "stack.heading in bad.toml"),
        ("[stack]\ndescription = '{{ count | plural(other=\"x\") }}'", "plurals"),
        (
            "[locale]\nlanguage = 'uk'\n[stack]\ndescription = '{{ count | plural(fwe=\"x\", other=\"x\") }}'",
            "fwe",
        ),
        ("[stack", "cannot be read"),
    ] {
        desk.write("bad.toml", text);
        desk.fails("figure stack ledger.pas --locale bad.toml", 1, &[words, "bad.toml"]);
    }
}

#[test]
#[ignore = "needs Chromium and TeX"]
fn polish_fits_its_figures_and_can_be_typeset() {
    let desk = Desk::with_samples();
    desk.copy("samples", "samples");
    desk.ok("notes samples -o out --locale pl");
    desk.ok("slides ledger.pas -o out/deck --locale pl");
    assert_legible(&desk, "out");
    assert_eq!(desk.run("exam exam.md -o . --locale pl").err, "");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error papers.tex");
    assert!(desk.tool("pdftotext papers.pdf -").contains("Zadanie 1"));
}
