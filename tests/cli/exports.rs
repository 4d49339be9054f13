//! PNG, PDF and LaTeX; and that a user's text stays text in every format.

use pulldown_cmark::{Event, Options, Parser};
use serde_json::json;

use crate::browser::chromium;
use crate::support::{Desk, KINDS, assert_contains, files, sample};

/// Text that means something to each format that framewise writes.
const HOSTILE: &str = r"</svg> <script> ]]> | `a` {{b}} \input % _ ąćęłńóśźż Ż";

/// A folder with a program that prints [`HOSTILE`], and a document that has it in a caption too.
fn hostile_desk() -> Desk {
    let desk = Desk::with_pascal(&format!("program P;\nbegin\nwriteln('{HOSTILE}')\nend."));
    desk.write("doc.md", format!("~~~framewise output file=p.pas caption=\"C {HOSTILE}\"\n~~~\n"));
    desk
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn a_png_has_the_size_of_its_figure_times_the_scale() {
    // Drawing takes time for each pixel, so the figure is a small one.
    let desk = Desk::with_samples();
    let figure = "figure output ledger.pas";
    let svg = desk.ok(figure);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let width: u32 = document.root_element().attribute("width").unwrap().parse().unwrap();

    for (flag, scale) in [("", 2), ("--scale 3", 3)] {
        desk.ok(&format!("{figure} -o t.png {flag}"));
        let png = desk.read_bytes("t.png");
        assert_eq!(&png[1..4], b"PNG");
        // The width is the first field of the first chunk.
        assert_eq!(png[16..20], (width * scale).to_be_bytes());
    }
    desk.fails(&format!("{figure} -o t.png --scale 0"), 2, &["a number from 0.1"]);
}

#[test]
fn equal_input_gives_an_equal_pdf() {
    let desk = Desk::with_samples();
    for name in ["first.pdf", "second.pdf"] {
        desk.ok(&format!("slides factorial.pas --at 'enter fact, return fact' -o {name}"));
    }

    let first = desk.read_bytes("first.pdf");
    assert!(first.starts_with(b"%PDF"));
    assert!(first == desk.read_bytes("second.pdf"));
}

#[test]
fn a_missing_glyph_gets_a_warning() {
    let desk = Desk::with_pascal("program P; var 合計: integer; begin 合計 := 1 end.");
    for output in ["f.png --scale 0.5", "f.pdf", "f.tex"] {
        desk.warns(&format!("figure stack p.pas -o {output}"), &["have no 合 or 計"]);
    }
}

#[test]
fn markup_stays_text_in_markdown_and_its_figures() {
    let desk = hostile_desk();
    desk.ok("render doc.md -o out");

    let page = desk.read("out/doc.md");
    let mut words = String::new();
    for event in Parser::new_ext(&page, Options::all()) {
        if let Event::Text(text) = event {
            words += &text;
        }
    }
    assert!(words.ends_with(&format!("C {HOSTILE}")), "{page}");

    let svg = desk.read("out/doc/01-output.svg");
    let figure = roxmltree::Document::parse(&svg).unwrap();
    assert!(figure.descendants().any(|node| node.text() == Some(HOSTILE)));
}

#[test]
#[ignore = "needs Chromium"]
fn markup_stays_text_in_pages_books_and_decks() {
    let desk = hostile_desk();
    let block = desk.read("doc.md");
    let blocks = ["output", "steps", "notes"].map(|kind| block.replace("output", kind));
    desk.write("doc.md", blocks.join("\n"));
    desk.ok("render doc.md -o out --format html");
    desk.ok("slides p.pas -o out/deck.html --panes stack");

    desk.write("src/SUMMARY.md", "- [Doc](doc.md)");
    desk.write("src/doc.md", desk.read("doc.md").replace("p.pas", "../p.pas"));
    desk.ok("book init");
    desk.ok("book build");

    // The probe puts in the title how many captions have the text, and whether a figure has it.
    let literal = json!(HOSTILE).to_string().replace('<', "\\u003c");
    let probe = format!(
        "<script>
           const text = {literal};
           const all = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
           const captions = all('figcaption, em').filter(t => t === 'C ' + text).length;
           document.title = [captions, all('svg text').some(t => t === text)]
         </script>"
    );
    for (page, captions) in [("out/doc.html", 3), ("book/doc.html", 3), ("out/deck.html", 0)] {
        desk.write(page, desk.read(page) + &probe);
        let title = format!("<title>{captions},true</title>");
        assert!(chromium(&desk, page).contains(&title), "{page}");
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn markup_stays_text_in_latex_and_pdf() {
    let desk = hostile_desk();
    desk.ok("render doc.md -o . --format tex");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error doc.tex");
    let text = without_spaces(&desk.tool("pdftotext doc.pdf -"));
    assert_eq!(text.matches(&without_spaces(HOSTILE)).count(), 2, "{text}");
    desk.ok("figure output p.pas -o figure.pdf");
    assert!(
        without_spaces(&desk.tool("pdftotext figure.pdf -")).contains(&without_spaces(HOSTILE))
    );
}

#[test]
#[ignore = "needs TeX and poppler"]
fn each_kind_compiles_as_tikz_and_has_its_labels_in_a_pdf() {
    let desk = Desk::with_samples();
    desk.write(
        "t.tex",
        r"\documentclass{article}\usepackage{tikz}
          \usepackage[papersize={70cm,70cm},margin=1cm]{geometry}
          \begin{document}\input{f}\end{document}",
    );

    for &kind in KINDS {
        let label = match kind {
            "output" => "30",
            "flow" => "Split",
            "heap" => "empty",
            _ => "Post",
        };
        assert_typesets(&desk, &format!("{kind} ledger.pas"), label);
    }
    assert_typesets(&desk, "expansion jensen.pas", "total");
    assert_typesets(&desk, "expansion copy-back.pas", "second");
    assert_typesets(&desk, "link rainfall.f", "GAUGE");
    assert_typesets(&desk, "compare dynamic.pas --vary scope", "Table");
    assert_typesets(&desk, "memory list.pas --at @dangling", "head");
    assert_typesets(&desk, "heap search-tree.c", "root");
}

/// Checks that `figure` has `label` as text, both when `t.tex` typesets it and in its own PDF.
fn assert_typesets(desk: &Desk, figure: &str, label: &str) {
    desk.ok(&format!("figure {figure} -o f.tex"));
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error t.tex");
    assert!(!desk.read("t.log").contains("Missing character"), "{figure}");

    desk.ok(&format!("figure {figure} -o f.pdf"));
    for pdf in ["t.pdf", "f.pdf"] {
        assert!(desk.tool(&format!("pdftotext {pdf} -")).contains(label), "{figure} in {pdf}");
    }

    // Below two lines of heading, each font must be embedded, a subset, and mapped to Unicode.
    let table = desk.tool("pdffonts f.pdf");
    assert!(table.lines().count() > 2, "{table}");
    for font in table.lines().skip(2) {
        assert_contains(font, &["DejaVu", "yes yes yes"]);
    }
}

/// Each construct of Markdown, with text that LaTeX could mistake.
const ALL_OF_MARKDOWN: &str = "
3. [x] *a* **b** ~~c~~ `d  e` $x^2$ [l](https://example.com/a_b#c%20) note[^1]
   - [ ] [bracket]
     - a
       - b
         - c
           - deep

> quote \x20
> next

| a | b |
|--:|:-:|
| [1] | * & |

---

![gone](no.png) ![](a%20b.svg) 合

<div>html</div>

\tcode\t\\end{fwlisting}

[^1]: Foot.

```framewise notes file=counters.pas
```
";

#[test]
#[ignore = "needs TeX and poppler"]
fn all_of_markdown_compiles_as_latex() {
    let desk = Desk::with_samples();
    desk.write("my doc ł.md", sample("lecture.md") + ALL_OF_MARKDOWN);
    desk.ok("render 'my doc ł.md' -o . --format tex");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error -jobname=out 'my doc ł.tex'");

    assert_contains(
        &desk.tool("pdftotext -layout out.pdf -"),
        &["Two Splits, one Ledger", "3. [x]", "\\end{fwlisting}", "[U+5408]", "Step 1 of", "Foot."],
    );
}

#[test]
fn the_svg_template_gives_the_bytes_that_are_written_without_it() {
    let desk = Desk::with_samples();
    desk.write("p.pas", "var s: string; begin s := '<&\"{  x'; writeln(s) end.");

    // The template is used only if it differs from the built-in one.
    desk.ok("templates mine");
    desk.write("mine/figure.svg", "{# changed #}".to_owned() + &desk.read("mine/figure.svg"));
    for flags in ["-o direct", "-o tera --templates mine"] {
        desk.ok(&format!("notes p.pas list.pas rainfall.f grades.pas --show code {flags}"));
        desk.ok(&format!("render lecture.md --format html {flags}"));
    }

    assert!(files(&desk.path("direct"), "svg").len() >= 20 && desk.has("direct/lecture.html"));
    desk.assert_same_files("direct", "tera");
}
