//! PNG, PDF and LaTeX; and that a user's text stays text in every format.

use pulldown_cmark::{Event, Parser};

use crate::browser::chromium;
use crate::support::{Desk, KINDS, files};

const HOSTILE: &str = r"</svg> <script> ]]> | `a` {{b}} \input % _ ąćęłńóśźż Ż";

fn hostile_desk() -> Desk {
    let desk = Desk::with(&format!("program P;\nbegin\nwriteln('{HOSTILE}')\nend."));
    desk.write("doc.md", format!("~~~framewise output file=p.pas caption=\"C {HOSTILE}\"\n~~~\n"));
    desk
}

fn bare(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn a_png_has_the_size_of_its_figure_times_the_scale() {
    let desk = Desk::new();
    let svg = desk.ok("figure tree ledger.pas");
    let width: u32 = roxmltree::Document::parse(&svg)
        .unwrap()
        .root_element()
        .attribute("width")
        .unwrap()
        .parse()
        .unwrap();
    for (flag, scale) in [("", 2), ("--scale 3", 3)] {
        desk.ok(&format!("figure tree ledger.pas -o t.png {flag}"));
        let png = std::fs::read(desk.path("t.png")).unwrap();
        assert_eq!(
            (&png[1..4], u32::from_be_bytes(png[16..20].try_into().unwrap())),
            (&b"PNG"[..], width * scale)
        );
    }
    desk.fails("figure tree ledger.pas -o t.png --scale 0", 2, &["0.1"]);
}

#[test]
fn equal_input_gives_an_equal_pdf_and_a_missing_glyph_a_warning() {
    let desk = Desk::with("program P; var 合計: integer; begin 合計 := 1 end.");
    let pdfs = ["a.pdf", "b.pdf"].map(|name| {
        desk.ok(&format!("slides factorial.pas -o {name}"));
        std::fs::read(desk.path(name)).unwrap()
    });
    assert!(pdfs[0] == pdfs[1] && pdfs[0].starts_with(b"%PDF"));
    for format in ["png", "pdf", "tex"] {
        desk.fails(&format!("figure stack p.pas -o f.{format}"), 0, &["have no 合 or 計"]);
    }
}

#[test]
fn markup_stays_text_in_markdown_and_its_figures() {
    let desk = hostile_desk();
    desk.ok("render doc.md -o out");
    let page = desk.read("out/doc.md");
    let words = Parser::new_ext(&page, pulldown_cmark::Options::all()).filter_map(|event| {
        if let Event::Text(text) = event { Some(text.into_string()) } else { None }
    });
    assert!(words.collect::<String>().ends_with(&format!("C {HOSTILE}")), "{page}");
    let svg = desk.read("out/doc/01-output.svg");
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some(HOSTILE))
    );
}

#[test]
#[ignore = "needs Chromium"]
fn markup_stays_text_in_pages_books_and_decks() {
    let desk = hostile_desk();
    let document = desk.read("doc.md");
    desk.write(
        "doc.md",
        [&document[..], &document.replace("output", "steps"), &document.replace("output", "notes")]
            .join("\n"),
    );
    desk.ok("render doc.md -o out --format html");
    desk.ok("slides p.pas -o out/deck.html --panes stack");
    desk.write("src/SUMMARY.md", "- [Doc](doc.md)");
    desk.write("src/doc.md", desk.read("doc.md").replace("p.pas", "../p.pas"));
    desk.ok("book init");
    desk.ok("book build");
    for (page, captions) in [("out/doc.html", 3), ("book/doc.html", 3), ("out/deck.html", 0)] {
        let probe = format!(
            "<script>const text = {}, all = selector => [...document.querySelectorAll(selector)].map(e => e.textContent);
             document.title = [all('figcaption, em').filter(t => t === 'C ' + text).length, all('svg text').some(t => t === text)]</script>",
            serde_json::json!(HOSTILE).to_string().replace('<', "\\u003c")
        );
        desk.write(page, desk.read(page) + &probe);
        assert!(
            chromium(&desk, page).contains(&format!("<title>{captions},true</title>")),
            "{page}"
        );
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn markup_stays_text_in_latex_and_pdf() {
    let desk = hostile_desk();
    desk.ok("render doc.md -o . --format tex");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error doc.tex");
    let text = bare(&desk.tool("pdftotext doc.pdf -"));
    assert_eq!(text.matches(&bare(HOSTILE)).count(), 2, "{text}");
    desk.ok("figure output p.pas -o figure.pdf");
    assert!(bare(&desk.tool("pdftotext figure.pdf -")).contains(&bare(HOSTILE)));
}

#[test]
#[ignore = "needs TeX and poppler"]
fn each_kind_compiles_as_tikz_and_has_its_labels_in_a_pdf() {
    let desk = Desk::new();
    let label = |kind| match kind {
        "output" => "30",
        "flow" => "Split",
        _ => "Post",
    };
    let ordinary = KINDS.iter().map(|&kind| (format!("{kind} ledger.pas"), label(kind)));
    let others = [
        ("expansion jensen.pas", "total"),
        ("expansion copy-back.pas", "second"),
        ("link rainfall.f", "GAUGE"),
        ("compare dynamic.pas --vary scope", "Table"),
        ("memory list.pas --at @dangling", "head"),
    ];
    for (figure, label) in
        ordinary.into_iter().chain(others.map(|(figure, label)| (figure.to_owned(), label)))
    {
        desk.ok(&format!("figure {figure} -o f.tex"));
        desk.write("t.tex", "\\documentclass{article}\\usepackage{tikz}\\usepackage[papersize={70cm,70cm},margin=1cm]{geometry}\\begin{document}\\input{f}\\end{document}");
        desk.tool("pdflatex -interaction=nonstopmode -halt-on-error t.tex");
        assert!(!desk.read("t.log").contains("Missing character"), "{figure}");
        desk.ok(&format!("figure {figure} -o f.pdf"));
        for pdf in ["t.pdf", "f.pdf"] {
            assert!(desk.tool(&format!("pdftotext {pdf} -")).contains(label), "{figure} in {pdf}");
        }
        let fonts = desk.tool("pdffonts f.pdf");
        assert!(
            fonts.lines().count() > 2
                && fonts
                    .lines()
                    .skip(2)
                    .all(|font| font.contains("DejaVu") && font.contains("yes yes yes")),
            "{fonts}"
        );
    }
}

#[test]
#[ignore = "needs TeX and poppler"]
fn all_of_markdown_compiles_as_latex() {
    let desk = Desk::new();
    let more = "\n3. [x] *a* **b** ~~c~~ `d  e` $x^2$ [l](https://example.com/a_b#c%20) note[^1]\n   - [ ] [bracket]\n     - a\n       - b\n         - c\n           - deep\n\n\
        > quote  \n> next\n\n| a | b |\n|--:|:-:|\n| [1] | * & |\n\n---\n\n![gone](no.png) ![](a%20b.svg) 合\n\n<div>html</div>\n\n\tcode\t\\end{fwlisting}\n\n[^1]: Foot.\n\n```framewise notes file=counters.pas\n```\n";
    desk.write("my doc ł.md", desk.read("lecture.md") + more);
    desk.ok("render 'my doc ł.md' -o . --format tex");
    desk.tool("pdflatex -interaction=nonstopmode -halt-on-error -jobname=out 'my doc ł.tex'");
    let text = desk.tool("pdftotext -layout out.pdf -");
    for words in
        ["Two Splits, one Ledger", "3. [x]", "\\end{fwlisting}", "[U+5408]", "Step 1 of", "Foot."]
    {
        assert!(text.contains(words), "{words}");
    }
}

#[test]
fn the_svg_template_gives_the_bytes_that_are_written_without_it() {
    let desk = Desk::with("var s: string; begin s := '<&\"{  x'; writeln(s) end.");
    desk.ok("templates mine");
    desk.write("mine/figure.svg", "{# changed #}".to_owned() + &desk.read("mine/figure.svg"));
    for (flag, folder) in [("", "direct"), ("--templates mine", "tera")] {
        desk.ok(&format!(
            "notes p.pas list.pas rainfall.f grades.pas --show code -o {folder} {flag}"
        ));
        desk.ok(&format!("render lecture.md --format html -o {folder} {flag}"));
    }
    let texts = |folder: &str| {
        let paths = ["svg", "html"].map(|extension| files(&desk.path(folder), extension)).concat();
        paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect::<Vec<_>>()
    };
    assert!(texts("direct").len() > 20 && texts("direct") == texts("tera"));
}
