//! What the HTML and the LaTeX of `render` and `exam` carry of an author's Markdown.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::{Desk, Done, assert_contains, between, single_spaced};

pub const PROGRAM: &str = "program P; begin writeln(42 {@vary 40..49}) end.";

/// A picture of one pixel.
pub fn png() -> Vec<u8> {
    let data = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVQI12P4z8AAAAMBAQAY3Y2wAAAAAElFTkSuQmCC";
    BASE64_STANDARD.decode(data).unwrap()
}

const SVG: &str =
    r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>"#;

/// The text that a browser shows of `page`.
pub fn visible_text(page: &str) -> String {
    let mut text = String::new();
    let mut rest = page.split_once("<body>").map_or(page, |(_, body)| body);
    while let Some((words, markup)) = rest.split_once('<') {
        text += words;
        let hidden = ["script", "style", "title", "textarea"]
            .into_iter()
            .find(|name| markup.starts_with(name));
        let end = match hidden {
            Some(name) => format!("</{name}>"),
            None if markup.starts_with("!--") => "-->".to_owned(),
            None => ">".to_owned(),
        };
        rest = markup.split_once(&end).map_or("", |(_, after)| after);
    }
    (text + rest).replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

/// `latex` without its comments.
pub fn uncommented(latex: &str) -> String {
    latex.replace("\\%", "").lines().filter_map(|line| line.split('%').next()).collect()
}

/// The numbers of the lines that a command's messages point at.
pub fn warned_lines(done: &Done) -> BTreeSet<usize> {
    let places = done.err.lines().filter_map(|line| line.trim().strip_prefix("--> "));
    places.map(|place| place.split(':').nth(1).unwrap().parse().unwrap()).collect()
}

pub fn desk(markdown: &str) -> Desk {
    let desk = Desk::with_pascal(PROGRAM);
    desk.write("d.md", markdown);
    desk.write("dot.png", png());
    desk.write("my dot.png", png());
    desk.write("disc.svg", SVG);
    desk
}

/// The page for `markdown`, which must get warnings at just the lines `warned`.
#[track_caller]
pub fn page(markdown: &str, format: &str, warned: &[usize]) -> String {
    let desk = desk(markdown);
    let done = desk.fails(&format!("render d.md -o out --format {format}"), 0, &[]);
    assert_eq!(Vec::from_iter(warned_lines(&done)), warned, "{}", done.err);
    assert_eq!(done.err.is_empty(), warned.is_empty(), "{}", done.err);
    desk.read(&format!("out/d.{format}"))
}

#[test]
fn text_between_rules_is_no_front_matter() {
    for markdown in [
        "# One\n\n---\n## Two\n\nKept words.\n\n---\n## Three\n",
        "One\n\n---\ntitle: Kept words.\n---\n",
        "---\n\n# Opening\n\nKept words.\n\n---\n",
        "---\nNote: Kept words.\n---\n",
    ] {
        assert_contains(&visible_text(&page(markdown, "html", &[])), &["Kept words."]);
        assert_contains(&page(markdown, "tex", &[]), &["Kept words."]);
    }
}

#[test]
fn front_matter_gives_the_title_and_the_authors() {
    for front in [
        "---\ntitle: 'Week 3: Scope'\nauthor: [Ada, \"Bo\"]\ntheme: gaia\nweight: 3\n---\n",
        "\u{feff}---\r\ntitle: >-\r\n  Week 3:\r\n  Scope\r\nauthors:\r\n- Ada\r\n- name: Bo\r\n...\r\n",
        "+++\ntitle = \"Week 3: Scope\"\nauthors = [\"Ada\", \"Bo\"]\n+++\n",
        "% Week 3: Scope\n% Ada; Bo\n",
    ] {
        let markdown = format!("{front}\n# Week 3: Scope\n\nText.\n");
        let html = page(&markdown, "html", &[]);
        assert_contains(
            &html,
            &["<title>Week 3: Scope</title>", "name=\"author\" content=\"Ada, Bo\""],
        );
        assert_eq!(
            single_spaced(&visible_text(&html.replace("</div>", " "))),
            "Week 3: Scope Ada Bo Text."
        );

        let latex = page(&markdown, "tex", &[]);
        assert_contains(&latex, &["\\title{Week 3: Scope}", "\\author{Ada, Bo}", "\\maketitle"]);
        assert!(!latex.contains("\\section"));
    }
}

#[test]
fn front_matter_that_no_page_shows_is_warned_of() {
    let html = page("---\ntitle: T\nlang: de\nnote: bring a pen\n---\nText.\n", "html", &[4]);
    assert!(html.contains("<html lang=\"de\">") && !html.contains("pen"));
}

#[test]
fn mathematics_is_kept_whole_and_typeset() {
    let html = page(r"$a*b*c$ and $\{x\}$, $a<b$", "html", &[]);
    assert_eq!(visible_text(&html).trim(), "a∗b∗c and {x}, a<b");
    assert!(!html.contains("<em>") && !html.contains("http") && !html.contains("<script"));

    for (markdown, part) in [
        ("$$\n\\begin{aligned} d &= 1 \\\\ e &= 2 \\end{aligned}\n$$", "<mtable"),
        ("\\begin{align}\na &= 1\n\\end{align}", "<mtable"),
        ("$$\na\n+ b\n=\nc\n$$", "<mo>+</mo><mi>b</mi><mo>=</mo>"),
        ("> $$\n> a\n> $$", "\"block\"><mi>a</mi></math>"),
        ("```math\nx^2\n```", "<msup>"),
        (r"\(x^2\) $`y`$", "</msup></math> <math"),
        (r"\\( x\_1 \\)", "<msub>"),
        (r"\[ {a \over b} \]", "<mfrac>"),
        ("| a |\n|---|\n| $|x|$ |", "<mi>|</mi><mi>x</mi>"),
        ("<p>$x &lt; 2$</p>", "<mo>&lt;</mo>"),
        ("\\newcommand{\\sem}[1]{\\llbracket #1 \\rrbracket}\n\n$\\sem{e}$", "⟦"),
        ("---\nheader-includes: \\def\\nat{\\mathbb{N}}\n---\n$\\nat$", "ℕ"),
        (r"$a\ b~\text{c_d}$", "&#160;</mtext><mtext>c_d"),
    ] {
        assert_contains(&page(markdown, "html", &[]), &[part]);
    }
}

#[test]
fn dollars_and_brackets_that_are_no_mathematics_stay_text() {
    for (markdown, text) in [
        ("$5 and $10, or $5-$10", "$5 and $10, or $5-$10"),
        ("lw 4($sp),$ra in $HOME/$USER", "lw 4($sp),$ra in $HOME/$USER"),
        ("`$a$` and \\$b\\$", "$a$ and $b$"),
        (r"file\(s\), a\[i\] \(see below\)", "file(s), a[i] (see below)"),
        ("- $a\n- b$", "$a b$"),
    ] {
        let html = page(markdown, "html", &[]);
        assert_eq!(single_spaced(&visible_text(&html)), text);
        assert!(!html.contains("<math"));
    }
}

#[test]
fn a_formula_takes_in_a_bar_only_if_its_row_has_one_to_spare() {
    let table =
        "| Stack | Input | Action |\n|---|---|---|\n| $0 | id+id$ | shift |\n| a | $|x|$ | b |\n";
    let html = page(table, "html", &[]);
    assert_contains(&html, &["<td>$0</td><td>id+id$</td><td>shift</td>", "</math></td><td>b</td>"]);
}

#[test]
fn a_formula_that_cannot_be_typeset_stays_as_typed() {
    for formula in [r"$\nosuch{x}$", "$x^2^3$", r"$\frac{a$", r"$\def\a{\a\a}\a$", r"$\left( a$"] {
        let markdown = format!("Text.\n\n{formula}\n");
        let html = page(&markdown, "html", &[3]);
        assert_contains(&visible_text(&html).replace("&#123;", "{"), &[formula]);
        assert_contains(&page(&markdown, "tex", &[3]), &["\\texttt{\\$"]);
    }
}

#[test]
fn a_mistake_that_only_latex_minds_is_kept_from_it() {
    for formula in [r"$x\limits_a$", r"$a + \mathbf$"] {
        assert_contains(&page(formula, "tex", &[1]), &["\\texttt{\\$"]);
    }
}

#[test]
fn mathematics_becomes_latex_that_amsmath_takes() {
    for (markdown, latex) in [
        ("$$\n\\begin{align} d &= 1 \\end{align}\n$$", "\n\\begin{align} d &= 1 \\end{align}\n"),
        (r"$\begin{align} d &= 1 \end{align}$", r"{$\begin{aligned} d &= 1 \end{aligned}$}"),
        (r"$$a \\ b$$", r"\[\begin{gathered}a \\ b\end{gathered}\]"),
        (r"$\mathbb{N}$", "amssymb"),
        (r"$αx \lt 5%$", r"x <5\%$"),
        (r"$\text{a_b}$", r"$\text{a\_b}$"),
    ] {
        assert_contains(&page(markdown, "tex", &[]), &[latex]);
    }
}

#[test]
fn html_is_converted_for_latex() {
    for (markdown, latex) in [
        ("2<sup>10</sup> x<sub>1</sub>", r"2\textsuperscript{10} x\textsubscript{1}"),
        ("<b>a</b> <kbd>b</kbd> &amp;", r"\textbf{a} \texttt{b} \&"),
        ("<p align=\"center\">Read &lt;this</p>", r"{\centering Read \textless{}this\par}"),
        ("<table><tr><td>one<td>two</table>", r"one & two \tabularnewline"),
        ("<ol start=3><li>a<li>b</ol>", r"\item[4.] b"),
        ("Fact[^n].\n\n[^n]: Source.", r"Fact\footnote[1]{Source.}."),
        ("# Scope\n\n[see](#scope)", r"\hypertarget{scope}{}Scope}"),
        ("[see](#scope)\n\n# Scope", r"\hyperlink{scope}{see}"),
        ("> [!TIP]\n> Rest.", r"\textbf{Tip}"),
        ("Frame\n: A record.", r"\textbf{Frame}"),
    ] {
        assert_contains(&page(markdown, "tex", &[]), &[latex]);
    }
}

#[test]
fn what_only_looks_like_markup_stays_visible() {
    for text in [
        "List<T>",
        "<expr> ::= <B> <S>",
        "a <script> tag",
        "<body> ::= x",
        "a<b and c>d",
        "<!-- open",
    ] {
        let markdown = format!("{text}\n\nLast.\n");
        assert_eq!(
            single_spaced(&visible_text(&page(&markdown, "html", &[]))),
            format!("{text} Last.")
        );
    }
    for heading in ["The set {a, b}", "In {x=1}"] {
        assert_contains(
            &page(&format!("# {heading}"), "html", &[]),
            &[&format!(">{heading}</h1>")],
        );
    }
}

#[test]
fn what_a_format_leaves_out_is_warned_of_at_the_authors_line() {
    let block = "```framewise stack file=p.pas\n```\n\n";
    let markdown = format!(
        "{block}| a |\n|---|\n| b | c |\n\n[unused]: x\n\n```{{=latex}}\nx\n```\n\n<script>x</script>\n"
    );
    page(&markdown, "html", &[6, 8, 10]);
    page(&markdown, "tex", &[6, 8, 14]);
}

#[test]
fn latex_has_greek_and_warns_of_what_pdflatex_lacks() {
    let latex = page("Γ ⊢ e : τ\n\nСтек\n\n```\nplain\n合\n```\n", "tex", &[3, 7]);
    assert_contains(&latex, &["\\Gamma", "\\vdash", "\\tau", "\\fwunicode{Стек}{{[U+0421]}"]);
}

const PICTURES: &str = "<img src=\"dot.png\" width=\"60\">\n
![a disc](disc.svg)\n
![spaced](my%20dot.png)\n
![sized](dot.png){width=50%}\n
![gone](gone.png)\n
![far](https://example.org/a.png)\n";

#[test]
fn a_web_page_embeds_every_image() {
    let html = page(PICTURES, "html", &[9]);
    assert_eq!(html.matches("src=\"data:image/").count(), 4);
    assert_contains(&html, &["width=\"60\"", "style=\"width:50%\"", "src=\"gone.png\""]);
    assert!(!html.contains("{width"));
}

#[test]
#[cfg(feature = "pdf")]
fn latex_gets_a_copy_of_every_image() {
    let desk = desk(PICTURES);
    let done = desk.warns("render d.md -o out --format tex", &["gone.png", "example.org"]);
    assert_eq!(Vec::from_iter(warned_lines(&done)), [9, 11]);

    assert_contains(
        &desk.read("out/d.tex"),
        &[
            "[width=45.0pt,keepaspectratio]{d/image-1-dot.png}",
            "{d/image-2-disc.pdf}",
            "{d/image-3-my-dot.png}",
            "[width=0.50\\linewidth,keepaspectratio]{d/image-1-dot.png}",
            "{[}gone{]}",
        ],
    );
    assert!(desk.read_bytes("out/d/image-2-disc.pdf").starts_with(b"%PDF"));
    assert_eq!(desk.read_bytes("out/d/image-3-my-dot.png"), png());
}

#[test]
fn a_damaged_image_is_kept_from_latex() {
    let desk = desk("![cut](dot.png)");
    desk.write("dot.png", &png()[..30]);
    desk.warns("render d.md -o out --format tex", &["dot.png is damaged"]);
    assert!(!desk.read("out/d.tex").contains("\\includegraphics"));
}

#[test]
fn an_image_outside_the_project_is_warned_of_or_refused() {
    let desk = desk("");
    desk.write("course/d.md", "Text.\n\n![up](../dot.png)\n");
    desk.write("course/framewise.toml", "");
    desk.warns("render course/d.md -o out --format html", &["outside", "d.md:3"]);
    desk.fails("render course/d.md -o out --format tex --confine", 1, &["outside", "d.md:3"]);
}

#[test]
fn what_framewise_writes_causes_no_warning() {
    let markdown =
        "```framewise notes file=counters.pas\n```\n\n```framewise steps file=counters.pas\n```\n
```framewise question file=p.pas ask=output\n```\n";
    let desk = desk(markdown);
    desk.copy("samples", "");
    for format in ["html", "tex"] {
        let done = desk.run(&format!("render d.md lecture.md -o out --format {format}"));
        assert_eq!((done.status, done.err.as_str()), (0, ""));
    }
}

const EXAM: &str = "---\ntitle: Resit\nauthor: A. Lecturer\nnote: the second is hard\n---\n
# Resit\n
See ![the kiln](dot.png) and ![the lid](gone.png) for $\\alpha$[^n].\n
[^n]: An angle.\n
```framewise question file=p.pas ask=output\n```\n";

#[test]
fn an_exam_has_a_clean_title_and_its_images() {
    let desk = desk(EXAM);
    let done = desk.warns("exam d.md -o out --variants 3", &[]);
    assert_eq!(done.err.matches("front matter's note").count(), 1);
    assert_eq!(done.err.matches("cannot read gone.png").count(), 1);

    let paper = desk.read("out/02/paper.md");
    assert!(
        paper.starts_with("# Resit\n\nA. Lecturer\n") && paper.matches("Resit").count() == 1,
        "{paper}"
    );
    assert_eq!(desk.read_bytes(&format!("out/02/{}", between(&paper, "kiln](", ")"))), png());

    for name in ["02/paper.md", "02/paper.html", "02/paper.tex", "papers.html", "papers.tex"] {
        let page = desk.read(&format!("out/{name}"));
        assert!(page.contains("A. Lecturer") && !page.contains("is hard"), "{name}");
    }
    assert_contains(&desk.read("out/02/paper.html"), &["data:image/png", "<math"]);
    assert_eq!(desk.read("out/papers.tex").matches("\\footnote[1]{An angle.}").count(), 3);
}

#[test]
fn an_exam_may_start_with_a_byte_order_mark() {
    let desk = desk("\u{feff}# Plum quiz\n\n```framewise question file=p.pas ask=output\n```\n");
    desk.ok("exam d.md -o out");
    assert!(desk.read("out/01/paper.md").starts_with("# Plum quiz\n"));
    assert_contains(&desk.read("out/01/paper.html"), &["<title>Plum quiz</title>"]);
    assert_contains(&desk.read("out/papers.tex"), &["\\section*{Plum quiz}"]);
}

pub const PDFLATEX: &str = "pdflatex -interaction=nonstopmode -halt-on-error";

#[test]
#[ignore = "needs TeX and poppler"]
fn a_page_compiles_with_the_built_in_template_and_with_the_first_one_released() {
    let text = "---\ntitle: Scope\nauthor: Ada\n---\n$n \\in \\mathbb{N}$, $\\llbracket e \\rrbracket$, \
        $\\nosuch x$, Γ ⊢ e, ~~old~~ Стек ![](dot.png)\n\n$$\\begin{align} d &= 1 \\end{align}$$\n\n";
    let desk = desk(&format!("{text}{PICTURES}"));
    desk.copy("tests/stored/1/templates", "mine");

    for flags in ["", "--templates mine"] {
        desk.ok(&format!("render d.md -o . --format tex {flags}"));
        desk.tool(&format!("{PDFLATEX} d.tex"));
        assert_contains(
            &desk.tool("pdftotext d.pdf -"),
            &["Scope", "Ada", "$\\nosuch x$", "[U+0421]", "sized"],
        );
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn the_papers_of_an_exam_compile_with_their_images() {
    let desk = desk(EXAM);
    desk.ok("exam d.md -o . --variants 2");
    desk.tool(&format!("{PDFLATEX} papers.tex"));
    assert_eq!(desk.tool("pdftotext papers.pdf -").matches("An angle.").count(), 2);
}

#[test]
#[ignore = "needs XeTeX, the DejaVu fonts and poppler"]
fn xelatex_sets_what_pdflatex_cannot() {
    let desk = desk("# Стек\n\nвызовов, Straße and Γ.\n");
    desk.ok("render d.md -o . --format tex");
    desk.tool("xelatex -interaction=nonstopmode -halt-on-error d.tex");
    assert_contains(&desk.tool("pdftotext d.pdf -"), &["Стек", "вызовов", "Straße"]);
}
