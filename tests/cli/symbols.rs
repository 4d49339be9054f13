//! Greek letters, symbols and accents in LaTeX.

// The library keeps its tables private, and these tests must go through the whole of them.
#[path = "../../src/render/tex/mod.rs"]
#[allow(dead_code)]
mod tex;

use crate::portable_markdown::pandoc_pdf;
use crate::support::{Desk, assert_contains};

#[test]
fn symbols_scripts_and_accents_become_commands() {
    assert_eq!(tex::words("Γ ⊢ e₁"), r"\ensuremath{\Gamma} \ensuremath{\vdash} e\textsubscript{1}");
    assert_eq!(tex::words("2¹⁰"), r"2\textsuperscript{1}\textsuperscript{0}");
    assert_eq!(tex::words("ze\u{328}by"), r"z\k{e}by");
    assert_eq!(tex::words("τ\u{302}"), r"\ensuremath{\hat{\ensuremath{\tau}}}");
    assert_eq!(tex::words("合"), "{[U+5408]}");
    assert_eq!(tex::math('×'), Some(r"\times"));
    assert_eq!(tex::math('x'), None);

    for letter in ('Α'..='Ρ').chain('Σ'..='ώ') {
        assert!(tex::can_set(letter), "{letter}");
    }
}

/// Every character beyond ASCII that LaTeX is said to carry, in short lines. Each follows a letter,
/// since it may be an accent.
fn lines_of_every_character() -> Vec<String> {
    let characters: Vec<char> = ('\u{80}'..=char::MAX).filter(|&ch| tex::can_set(ch)).collect();
    let line = |chunk: &[char]| chunk.iter().map(|ch| format!("a{ch} ")).collect::<String>() + ".";
    characters.chunks(16).map(line).collect()
}

/// Checks that pdflatex finds every character of `name.tex`.
fn assert_compiles(desk: &Desk, name: &str) {
    assert!(!desk.read(&format!("{name}.tex")).contains("[U+"));
    desk.tool(&format!("pdflatex -interaction=nonstopmode -halt-on-error {name}.tex"));

    let log = desk.read_bytes(&format!("{name}.log"));
    assert!(!String::from_utf8_lossy(&log).contains("Missing character"));
}

#[test]
#[ignore = "needs TeX and poppler"]
fn every_character_compiles_in_the_text_headings_and_listings_of_a_page() {
    let lines = lines_of_every_character();
    let text = lines.join("\n");
    let headings = lines.join("\n\n## ");
    let desk = Desk::with_file("d.md", format!("{text}\n\n```\n{text}\n```\n\n## {headings}\n"));

    desk.ok("render d.md -o . --format tex");
    assert_compiles(&desk, "d");
    assert_contains(&desk.tool("pdftotext d.pdf -"), &["Γ", "⊢", "∀", "⇓"]);
}

#[test]
#[ignore = "needs TeX"]
fn every_character_compiles_in_a_figure_with_only_tikz() {
    let desk = Desk::empty();
    let mut figures = String::new();
    for (index, lines) in lines_of_every_character().chunks(10).enumerate() {
        let statements: String = lines.iter().map(|line| format!("writeln('{line}');\n")).collect();
        desk.write("p.pas", format!("program P;\nbegin\n{statements}end."));
        assert_eq!(desk.run(&format!("figure source p.pas -o f{index}.tex")).err, "");
        figures += &format!("\\input{{f{index}}}\n\n");
    }

    let preamble = r"\documentclass{article}\usepackage{tikz}";
    desk.write("t.tex", format!("{preamble}\\begin{{document}}{figures}\\end{{document}}"));
    assert_compiles(&desk, "t");
}

#[test]
#[ignore = "needs pandoc, TeX, rsvg-convert and poppler"]
fn every_character_of_a_program_goes_through_pandoc_in_its_notes() {
    let lines = lines_of_every_character();
    let statements: String = lines.iter().map(|line| format!("writeln('{line}');\n")).collect();
    let desk = Desk::with_pascal(&format!("program P;\nbegin\n{statements}end."));

    assert!(!desk.run("notes p.pas -o out").err.contains("warning"));
    assert_contains(&pandoc_pdf(&desk, "out", "p"), &["Γ", "⊢", "∀", "⇓"]);
}

#[test]
#[ignore = "needs TeX"]
fn every_command_compiles_in_mathematics_with_amssymb_and_without() {
    let commands = ('\0'..=char::MAX).filter_map(tex::math);
    let body: String = commands.map(|command| format!("$x_1^2{command} y$\n")).collect();

    for packages in ["", r"\usepackage{amsmath,amssymb}"] {
        let start = format!(r"\documentclass{{article}}{packages}\begin{{document}}");
        let desk = Desk::with_file("m.tex", format!("{start}\n{body}\\end{{document}}"));
        assert_compiles(&desk, "m");
    }
}
