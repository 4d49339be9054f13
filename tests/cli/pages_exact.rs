//! A page prints what its author typed: the same signs, numbers and links, and no comment on a paper.

use crate::pages::{PDFLATEX, PROGRAM, desk, page, visible_text, warned_lines};
use crate::support::{Desk, assert_contains, between, single_spaced};

/// Formulas that LaTeX takes, and that pulldown-latex does not take as they are.
const FORMULAS: &[&str] = &[
    r"\begin{aligned} a &= b \\ [v/x]e &= c \end{aligned}",
    r"\begin{align} a &= b \\ [1, 2] &= c \end{align}",
    r"\begin{aligned} [v/x]e &= c \end{aligned}",
    r"\begin{aligned}[t] e &= c \\[2pt] a \\* b \\[-.5\baselineskip] d \end{aligned}",
    r"\begin{array}{l} a \\ [x] \cr b \end{array}",
    r"\begin{array}{p{2cm}*{2}{c}} a & b & c \end{array}",
    r"a \hspace*{2mm} b \hspace{0.1\textwidth} c \hskip 1em plus 1fil d \kern-1pt e \/",
    r"\left< a \right> \bigl< b \bigr> \big{(} \genfrac{[}{]}{0pt}{1}{a}{b}",
    r"\frac{a \\ b}{c} + \sum_{\substack{i \\ j}} \left( a \\ b \right)",
    r"\buildrel a \over = \operatorname{\mathsf{fv}}(e)",
    r"\text{caf\'e \(x\) {\bf bold} \textless} \textsf{T\textendash App}",
    r"\mathbb{1} \mathbb0 \mathcal{Le_1\Gamma} {\cal e}",
];

/// The text that pdflatex prints for `markdown`.
fn printed(markdown: &str, flags: &str) -> String {
    let desk = desk(markdown);
    desk.copy("tests/stored/1/templates", "mine");
    desk.fails(&format!("render d.md -o . --format tex {flags}"), 0, &[]);
    desk.tool(&format!("{PDFLATEX} d.tex"));
    single_spaced(&desk.tool("pdftotext -layout d.pdf -"))
}

fn all_formulas() -> String {
    FORMULAS.iter().map(|formula| format!("$${formula}$$\n\n")).collect()
}

#[test]
fn a_formula_that_latex_takes_is_typeset() {
    let html = page(&all_formulas(), "html", &[]);
    assert_eq!(html.matches("<math ").count(), FORMULAS.len());

    let latex = page(&all_formulas(), "tex", &[]);
    assert_contains(&latex, &[r"\\ {}[v/x]e", r"\\[2pt]", r"{aligned}[t]", r"\textbf{bold}"]);
    page(r"$\color[rgb]{1,0,0} \llap{a} \raisebox{1pt}{b}$", "tex", &[]);
}

#[test]
#[ignore = "needs TeX and poppler"]
fn those_formulas_compile() {
    assert_contains(&printed(&all_formulas(), ""), &["[v/x]e = c", "T–App", "café"]);
}

#[test]
fn an_alphabet_of_capitals_gets_nothing_else() {
    let latex = page(r"$\mathbb{1} \mathbb2 \mathcal{Le} \mathbb{N}_0$", "tex", &[]);
    assert_contains(&latex, &[r"{\mathbf1}", r"{\mathbf2}", r"L{\mathit e}", r"\mathbb{N}_0"]);
}

#[test]
fn a_formula_that_is_said_to_stay_as_typed_does() {
    let desk = desk(r"$\t \to \b$ $\input{x}$ $\write1{x}$ $\l x$ $\if a \fi$ $\own$");
    desk.copy("tests/stored/1/templates", "mine");

    for (flags, is_own_tried) in [("", false), ("--templates mine", true)] {
        desk.warns(&format!("render d.md -o . --format tex {flags}"), &["stays as it was typed"]);
        let latex = desk.read("d.tex");
        let body = between(&latex, r"\begin{document}", r"\end{document}");
        for live in [r"$\t", r"\input", r"\write", r"$\l", r"$\if"] {
            assert!(!body.contains(&format!(" {live}")), "{body}");
        }
        assert_eq!(body.matches(r"\ifcsname").count(), usize::from(is_own_tried), "{body}");
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn accents_of_text_in_a_formula_do_not_stop_latex() {
    for flags in ["", "--templates mine"] {
        let text = printed(r"$\t \to \b$ and $\input{x}$", flags);
        assert_contains(&text, &[r"$\t \to \b$", r"$\input{x}$"]);
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn footnotes_in_wrapped_cells_keep_their_numbers() {
    let markdown = "One[^a]\n\n| A | B |\n|---|---|\n| x<br>y[^b] | [z[^c]](#top) |\n\n\
        [^a]: First.\n\n[^b]: Second.\n\n[^c]: Third.\n";
    let text = printed(markdown, "").replace([' ', '\n'], "");
    assert_contains(&text, &["1First.", "2Second.", "3Third."]);
}

#[test]
fn operators_and_options_in_prose_stay_as_typed() {
    let operators = "f <$> a <$> b, $5 for g <$!> c";
    assert_contains(&visible_text(&page(operators, "html", &[])), &[operators]);

    for hyphens in ["i-- and", "(--i)", "run --force", "**--force**", "a --> b", "<tt>--x</tt>"] {
        assert_contains(&page(hyphens, "tex", &[]), &["-{}-{}"]);
    }
    let dashes = page("1--2, a -- b, c---d, *e*--f", "tex", &[]);
    assert_contains(&dashes, &["1–2", "a – b", "c—d", "}–f"]);
}

#[test]
fn a_legacy_code_page_spoils_no_link_and_no_code_in_silence() {
    let desk = Desk::with_pascal("program P; begin writeln('ż') end.");
    let blocks = "\n\n```framewise source file=p.pas format=md encoding=utf-8\n```\n\n\
        ```framewise stack file=p.pas\n```\n";
    desk.write("ż.md", [b"# Caf\xe9", blocks.as_bytes()].concat());

    let done = desk.warns("render ż.md -o out --encoding windows-1252", &["shown as &#380;"]);
    assert!(warned_lines(&done).contains(&3), "{}", done.err);
    assert_contains(&String::from_utf8_lossy(&desk.read_bytes("out/ż.md")), &["](%C5%BC/"]);
}

#[test]
fn comments_are_left_out_of_papers() {
    let markdown = format!(
        "---\ntitle: Test\nabstract: Rules <!-- secret -->\n---\n\n\
         Words <!-- secret --> go on. `<!-- code -->`\n\n<!--\nsecret\n\nsecret\n-->\n\n\
         [//]: # (secret)\n[//]: # (secret too)\n\n\
         - one\n\n<!-- secret -->\n\n- two\n\n\
         !!! note\n\n    Noted.\n\n    <!-- secret -->\n\n\
         > <div>Quoted <!-- secret\n> secret --></div>\n\n\
         ```pascal framewise question ask=output\n{PROGRAM}\n```\n"
    );
    for newline in ["\n", "\r\n"] {
        let desk = desk(&markdown.replace('\n', newline));
        desk.ok("exam d.md -o out");

        for file in ["01/paper.md", "01/paper.html", "01/paper.tex", "papers.html", "papers.tex"] {
            let paper = desk.read(&format!("out/{file}"));
            assert!(!paper.contains("secret"), "{file}:\n{paper}");
            assert_contains(&paper, &["Rules", "go on.", "code", "Noted.", "Quoted"]);
        }
        assert_eq!(desk.read("out/01/paper.html").matches("<ul>").count(), 2);
        assert_contains(&desk.read("out/01/key.md"), &["<!-- secret -->"]);
    }
}

#[test]
fn latex_keeps_the_numbers_and_the_centring_of_html() {
    let lists = "<ol reversed><li>a<li>b<li value=9>c<li>d</ol>\n\n<ol start=5><li>e</ol>";
    let items = ["[4.] a", "[3.] b", "[9.] c", "[8.] d", "[5.] e"];
    assert_contains(&page(lists, "tex", &[]), &items);

    let centred = page("<p align=\"center\">a<br>b</p>", "tex", &[]);
    assert_contains(&centred, &[r"{\centering a\leavevmode\\{}b\par}"]);
}

#[test]
fn a_link_that_leads_nowhere_is_warned_of() {
    let markdown = "# A b\n\n```framewise stack file=p.pas label=fig:a\n```\n\n\
        ```framewise output file=p.pas label=out\n```\n\n\
        [a](#a-b) [b](#fig:a) [c](#out) [d](#own) <a name=\"own\"></a>\n\n[e](#nope)\n";
    for format in ["html", "tex"] {
        page(markdown, format, &[11]);
    }
}

#[test]
fn a_reference_that_will_have_no_number_is_warned_of() {
    let markdown = "```framewise stack file=p.pas label=fig:a\n```\n\n\
        \\ref{fig:a}\n\n$\\ref{fig:a}$\n\n\\eqref{sum} $\\ref{sum}$\n\n\
        \\begin{equation} a \\label{sum} \\end{equation}\n";
    assert_contains(&page(markdown, "tex", &[4, 6]), &[r"$\eqref{sum}$"]);
    page(markdown, "html", &[4, 6, 8]);
}

#[test]
fn an_image_by_itself_has_its_caption_in_both_formats() {
    let markdown = "![A <dot>](dot.png)\n\nAmong ![words](dot.png).";
    let html = page(markdown, "html", &[]);
    assert_contains(&html, &["<figcaption>A &lt;dot&gt;</figcaption>"]);
    assert_eq!(html.matches("<figcaption>").count(), 1);
    assert_contains(&page(markdown, "tex", &[]), &[r"}{A \textless{}dot"]);
}

#[test]
fn many_lines_that_pdflatex_cannot_set_share_a_warning() {
    let desk = desk(&format!("{}\nPlain.\n\nЖ\n", "Стек\n".repeat(20)));
    let done = desk.warns("render d.md -o . --format tex", &["of lines 4-20, 24"]);
    assert_eq!(Vec::from_iter(warned_lines(&done)), [1, 2, 3, 4]);
}

#[test]
#[cfg(feature = "pdf")]
fn a_pdf_has_a_version_that_pdflatex_includes() {
    let desk = desk("");
    desk.ok("figure stack p.pas -o f.pdf");
    assert!(desk.read_bytes("f.pdf").starts_with(b"%PDF-1.5"));
}
