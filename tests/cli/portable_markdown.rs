//! The Markdown that framewise writes, which pandoc must read as CommonMark does, and take to PDF.

use crate::disciplines::write_runs;
use crate::support::{
    Desk, KINDS, PATIENCE, assert_contains, between, files, read, repository, single_spaced,
};

/// The characters beyond Latin-1 that pdflatex sets in pandoc's prose and listings alike.
const KNOWN_TO_PDFLATEX: &str = "ĄąĆćĘęŁłŃńŚśŹźŻż–’“”„…←↑→␣";

/// A program whose strings give framewise cause for each of its signs, and look like markup.
const AWKWARD: &str = r#"program Awkward;
type Link = ^integer;
var p: Link;
procedure Show(s: string; var n: integer);
begin writeln(s) end;
begin
  new(p); p^ := -1;
  Show('a^b^ @cite i--', p^);
  Show('"q" ... ' + chr(10), p^)
end."#;

/// Figures that only some programs have.
const SPECIAL_FIGURES: &[&str] = &[
    "expansion jensen.pas",
    "expansion copy-back.pas",
    "expansion awkward.pas",
    "link rainfall.f",
    "compare dynamic.pas --vary scope",
    "compare awkward.pas --vary pass",
    "memory list.pas --at @dangling",
    "stack ledger.pas --show offsets,addresses",
    "stack awkward.pas --at 'enter Show #2'",
    "code levels.pl0",
];

/// Writes Markdown of every kind into `out`: notes, an exam, and `figures.md`.
fn markdown_desk(locale: &str) -> Desk {
    let desk = Desk::with_samples();
    desk.write("awkward.pas", AWKWARD);
    desk.copy("samples", "programs");
    desk.write("programs/awkward.pas", AWKWARD);
    write_runs(&desk, "programs/runs");
    desk.ok(&format!("notes programs -o out --show code --locale {locale}"));

    let mut exam = desk.read("exam.md");
    for ask in ["names", "lookup name=total", "frames", "frame routine=Post", "tree"] {
        exam += &format!("\n```framewise question file=ledger.pas ask={ask}\n```\n");
    }
    desk.write("exam.md", exam);
    desk.ok(&format!("exam exam.md -o out/exam --locale {locale}"));

    // This program's outlines are shallow. LaTeX refuses a list of more than four levels.
    let usual = KINDS.iter().map(|kind| format!("{kind} shadow.pas"));
    let mut figures = String::new();
    for figure in usual.chain(SPECIAL_FIGURES.iter().map(ToString::to_string)) {
        figures += &desk.ok(&format!("figure {figure} --format md --locale {locale}"));
        figures += "\n### Next\n\n";
    }
    desk.write("out/figures.md", figures);
    desk
}

fn is_known_to_pdflatex(ch: char) -> bool {
    ch <= 'ÿ' || KNOWN_TO_PDFLATEX.contains(ch)
}

#[test]
fn our_own_words_and_signs_are_all_known_to_pdflatex() {
    for locale in ["en", "pl"] {
        let desk = markdown_desk(locale);
        for page in files(&desk.path("out"), "md") {
            let text = read(&page);
            assert_eq!(text.chars().find(|&ch| !is_known_to_pdflatex(ch)), None, "{page:?}");
            assert!(!text.starts_with("---"), "{page:?} needs no front matter");
        }
        assert_contains(&desk.read("out/figures.md"), &["total’ := 0", "42 ¶ 17", "| –2 |"]);

        // No sample calls for some of the phrases. The two signs are those that get a look-alike.
        let wording = read(repository(&format!("templates/wording/{locale}.toml")));
        let is_portable = |ch: char| is_known_to_pdflatex(ch) || "−′".contains(ch);
        assert_eq!(wording.chars().find(|&ch| !is_portable(ch)), None);
    }
}

const GREEK: &str = "program G; { Γ ⊢ e₁ }\nbegin writeln('λ − x′ ∈ ℕ') end.";

#[test]
fn a_programs_own_characters_stay_and_are_declared_or_warned_of() {
    let desk = Desk::with_pascal(GREEK);
    assert!(!desk.run("notes p.pas -o out").err.contains("warning"));
    let notes = desk.read("out/p.md");
    assert!(notes.starts_with("---\nheader-includes: |\n"));
    assert_contains(&notes, &[r"\DeclareUnicodeCharacter{0393}", "{ Γ ⊢ e₁ }", "\nλ − x′ ∈ ℕ\n"]);
    assert_contains(&desk.ok("figure output p.pas --format md"), &["\nλ − x′ ∈ ℕ\n"]);

    // A lecturer's own front matter is added to, unless that would override a part of it.
    desk.write("mine/notes.md", "---\nauthor: Ada\n---\nΓ\n");
    desk.ok("notes p.pas -o out --templates mine");
    let merged = desk.read("out/p.md");
    assert_contains(between(&merged, "---\n", "---\n"), &["{0393}", "\nauthor: Ada\n"]);
    desk.write("mine/notes.md", "---\nheader-includes: x\n---\nΓ\n");
    desk.warns("notes p.pas -o out --templates mine", &["have Γ,"]);

    desk.write("p.pas", "program G; begin writeln('合', chr(7)) end.");
    desk.warns("notes p.pas -o out", &["p.pas", "U+0007 and 合", "--pdf-engine=xelatex"]);
}

/// Takes the page `folder/stem.md` to PDF with pandoc's defaults, and gives its text.
pub fn pandoc_pdf(desk: &Desk, folder: &str, stem: &str) -> String {
    // A faulty command can make TeX loop for ever.
    let pandoc = format!("timeout {} pandoc --fail-if-warnings", PATIENCE.as_secs());
    desk.tool(&format!("sh -c 'cd {folder} && {pandoc} {stem}.md -o {stem}.pdf'"));
    single_spaced(&desk.tool(&format!("pdftotext -layout {folder}/{stem}.pdf -")))
}

#[test]
#[ignore = "needs pandoc, TeX, rsvg-convert and poppler"]
fn notes_figures_and_exams_go_through_pandoc_to_pdf() {
    for locale in ["en", "pl"] {
        let desk = markdown_desk(locale);
        for stem in ["awkward", "blocks", "levels", "rainfall"] {
            pandoc_pdf(&desk, "out", stem);
        }
        assert_contains(&pandoc_pdf(&desk, "out", "figures"), &["42 ¶ 17"]);
        pandoc_pdf(&desk, "out/exam/01", "paper");
        pandoc_pdf(&desk, "out/exam/01", "key");

        // A figure that floats would be numbered, and could leave its text.
        let ledger = pandoc_pdf(&desk, "out", "ledger");
        assert_contains(&ledger, &["3 – 2 + 1 = 2"]);
        assert!(!ledger.contains("Figure 1"));
    }

    let desk = Desk::with_pascal(GREEK);
    desk.ok("notes p.pas -o out");
    assert_contains(&pandoc_pdf(&desk, "out", "p"), &["Γ ⊢", "λ − x", "∈"]);
}

#[test]
#[ignore = "needs pandoc"]
fn pandocs_markdown_reads_our_pages_as_github_does() {
    for locale in ["en", "pl"] {
        let desk = markdown_desk(locale);
        let pages = desk.read_all("out", "md").join("\n");

        // Only pandoc's own reader looks into HTML, so that is taken out.
        let is_html = |line: &&str| line.starts_with("<summary>") || line.ends_with("details>");
        let lines: Vec<&str> = pages.lines().filter(|line| !is_html(line)).collect();
        desk.write("all.md", lines.join("\n"));

        // These differences are left out: pandoc curls the apostrophes of our words, gives widths to
        // wide tables, and puts a caption under the lone picture of an exam question.
        let html = |reader: &str| {
            let flags = "-t html --no-highlight --wrap=none --columns=9999";
            let page = desk.tool(&format!("pandoc all.md -f {reader} {flags}"));
            page.replace('’', "'").replace("&#39;", "'")
        };
        let own = html("markdown-auto_identifiers-implicit_figures");
        let github = html("gfm-gfm_auto_identifiers");
        for (own_line, github_line) in own.lines().zip(github.lines()) {
            assert_eq!(own_line, github_line);
        }
        assert_eq!(own.lines().count(), github.lines().count());
    }
}
