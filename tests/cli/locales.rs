//! Generated text in Polish, and in a lecturer's own language.

use std::collections::BTreeSet;

use crate::support::{Desk, KINDS, files, repository};

#[test]
fn polish_has_every_phrase() {
    let keys = |locale: &str| {
        let text = std::fs::read_to_string(repository(&format!("templates/wording/{locale}.toml")))
            .unwrap();
        let tables: toml::Table = text.parse().unwrap();
        let tables = tables.iter().filter(|(name, _)| *name != "terms");
        let keys = tables.flat_map(|(name, table)| {
            table.as_table().unwrap().keys().map(move |key| format!("{name}.{key}"))
        });
        keys.collect::<BTreeSet<String>>()
    };
    assert_eq!(keys("en"), keys("pl"));
}

/// The words of a figure that are not set as code.
fn words(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    let is_code = |node: &roxmltree::Node<'_, '_>| {
        node.ancestors().any(|above| {
            above.has_tag_name("desc")
                || above.attribute("font-family").is_some_and(|family| family.contains("Mono"))
        })
    };
    let texts = document.descendants().filter(|node| node.is_text() && !is_code(node));
    texts.filter_map(|node| node.text()).collect::<Vec<_>>().join(" ")
}

#[test]
fn nothing_is_left_in_english() {
    let desk = Desk::new();
    desk.write("framewise.toml", "locale = 'pl'");
    desk.ok("notes samples -o out/notes --show code");
    for (nth, (arguments, _)) in crate::disciplines::RUNS.iter().enumerate() {
        desk.ok(&format!("notes {arguments} -o out/{nth}"));
    }
    KINDS
        .iter()
        .for_each(|kind| _ = desk.ok(&format!("figure {kind} ledger.pas -o out/{kind}.svg")));
    for (nth, arguments) in
        ["ledger.pas --each step", "swap.pas --each instruction", "square.pm0 --each instruction"]
            .iter()
            .enumerate()
    {
        desk.ok(&format!("slides {arguments} -o out/deck{nth}"));
    }
    for (program, vary) in [("modes", "pass"), ("binding", "scope,binding"), ("counters", "alloc")]
    {
        desk.ok(&format!("figure compare {program}.pas --vary {vary} -o out/{program}.svg"));
    }
    desk.write("quiz.md", desk.read("exam.md").split_once("paper.").unwrap().1);
    desk.ok("exam quiz.md -o out/exam");
    let read = |path| std::fs::read_to_string(path).unwrap();
    let figures = files(&desk.path("out"), "svg").into_iter().map(|path| words(&read(path)));
    // What lies between backticks, or in a listing, is the program's.
    let prose = |text: String| {
        text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect()
    };
    let pages = files(&desk.path("out"), "md").into_iter().map(read).map(prose);
    let texts: Vec<String> = figures.chain(pages).collect();
    assert!(texts.len() > 700);
    for text in texts {
        let english = ["the", "and", "is", "its", "link", "frame", "line", "with", "Question"];
        let mut words = text.split([' ', '\n', ',', '.', ':']);
        assert_eq!(words.find(|word| english.contains(word)), None, "{text}");
    }
    assert!(desk.read("out/exam/01/paper.html").contains("<html lang=\"pl\">"));
    assert!(desk.read("out/exam/moodle.xml").contains("Zadanie 1, wariant 1"));
    let notes = desk.read("out/notes/ledger.md");
    for term in [
        "Drzewo aktywności",
        "wiązanie dostępu",
        "wiązanie sterowania",
        "Sekwencja wywołania",
        "Rekordy aktywacji",
    ] {
        assert!(notes.contains(term), "{term}");
    }
}

#[test]
fn polish_plurals_follow_the_number() {
    let desk = Desk::with(
        "var n, i: integer; procedure p; begin end; begin read(n); for i := 1 to n do p end.",
    );
    for calls in [
        "1 wywołanie",
        "2 wywołania",
        "5 wywołań",
        "12 wywołań",
        "21 wywołań",
        "22 wywołania",
        "112 wywołań",
    ] {
        desk.ok(&format!(
            "notes p.pas --locale pl --input {} -o out",
            calls.split(' ').next().unwrap()
        ));
        assert!(desk.read("out/p.md").contains(&format!("wykonuje {calls} ")), "{calls}");
    }
    for (given, points) in
        [("1", "(1 punkt)"), ("3", "(3 punkty)"), ("5", "(5 punktów)"), ("1.5", "(1,5 punktu)")]
    {
        desk.write(
            "q.md",
            format!("```framewise question file=ledger.pas ask=output points={given}\n```\n"),
        );
        desk.ok("exam q.md --locale pl -o exam");
        assert!(desk.read("exam/01/paper.md").contains(points), "{points}");
    }
}

#[test]
fn one_file_adds_a_language() {
    let desk = Desk::new();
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
    let figure = |moment: &str| desk.ok(&format!("figure stack course/p.pas --at '{moment}'"));
    assert!(figure("frames 2").contains("2 rámce.") && figure("frames 5").contains("5 rámců."));
    assert!(
        figure("frames 2").contains("přístupový ukazatel") && figure("frames 2").contains("STACK")
    );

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
    let desk = Desk::new();
    desk.ok("notes samples -o out --locale pl");
    desk.ok("slides ledger.pas -o out/deck --locale pl");
    crate::browser::assert_legible(&desk, "out");
    assert_eq!(desk.run("exam exam.md -o . --locale pl").err, "");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error papers.tex");
    assert!(desk.tool("pdftotext papers.pdf -").contains("Zadanie 1"));
}
