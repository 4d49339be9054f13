//! The filter: on pandoc's JSON, and under a real pandoc.
#![cfg(all(feature = "png", feature = "pdf"))]

use serde_json::{Value as Json, json};

use crate::support::{Desk, assert_contains, between, output_with_input, sample, single_spaced};

/// What the question of the lecture prints.
const ANSWER: &str = "4278";
const CAPTION: &str = "Stoke finds the newer coal: 50% & more";

/// A document as pandoc 3 gives it.
fn document(blocks: Json) -> Json {
    json!({ "pandoc-api-version": [1, 23, 1], "meta": {}, "blocks": blocks })
}

fn code_block(identifier: &str, classes: &[&str], values: &[(&str, &str)]) -> Json {
    json!({ "t": "CodeBlock", "c": [[identifier, classes, values], ""] })
}

/// A paragraph that has only inline `code`, which is what pandoc makes of a fence with several words.
fn inline_code(code: &str) -> Json {
    json!({ "t": "Para", "c": [{ "t": "Code", "c": [["", [], []], code] }] })
}

fn stack_block() -> Json {
    let values =
        [("file", "ledger.pas"), ("at", "enter Post #2"), ("caption", "Two"), ("alt", "Five")];
    code_block("fig-a", &["framewise", "stack"], &values)
}

fn desk() -> Desk {
    Desk::with_file("ledger.pas", sample("ledger.pas"))
}

/// The blocks of `document` after `framewise ARGUMENTS`, which must succeed.
#[track_caller]
fn filtered(desk: &Desk, arguments: &str, document: &Json) -> Json {
    let done = desk.feed(arguments, document.to_string());
    assert_eq!(done.status, 0, "{}", done.err);
    serde_json::from_str::<Json>(&done.out).unwrap()["blocks"].take()
}

#[test]
fn each_target_gets_a_figure_in_its_own_format_and_size() {
    for (target, address, size) in [
        ("html", "data:image/svg+xml;", "width"),
        ("docx", "data:image/png;", "width"),
        ("latex", ".pdf", "height"),
        ("beamer", ".pdf", "height"),
        ("typst", ".svg", "width"),
    ] {
        let desk = desk();
        let blocks =
            filtered(&desk, &format!("pandoc {target}"), &document(json!([stack_block()])));
        let figure = &blocks[0];
        assert_eq!(figure["t"], "Figure");
        assert_eq!(figure["c"][0][0], "fig-a");
        assert_eq!(figure["c"][1][1][0]["c"][0]["c"], "Two");

        let image = &figure["c"][2][0]["c"][0]["c"];
        let source = image[2][0].as_str().unwrap();
        assert!(source.starts_with(address) || (source.ends_with(address) && desk.has(source)));
        assert_eq!(desk.has("framewise-figures"), !source.starts_with("data:"));
        assert_eq!(image[0][2][0][0], size, "{target}");
        assert!(image.to_string().contains("Five"));
    }
}

#[test]
fn powerpoint_gets_an_image_that_has_its_caption_and_its_sentence_as_notes() {
    let blocks = filtered(&desk(), "pandoc pptx", &document(json!([stack_block()])));
    let image = &blocks[0]["c"][0]["c"];
    assert_eq!((&image[1][0]["c"], &image[2][1]), (&json!("Two"), &json!("Five")));
    assert!(image[2][0].as_str().unwrap().starts_with("data:image/png;"));
    assert_eq!(blocks[1]["c"][0][1], json!(["notes"]));
}

#[test]
fn a_label_with_no_caption_is_on_a_span_which_every_format_keeps() {
    let block = inline_code("framewise tree file=ledger.pas label=calls");
    let blocks = filtered(&desk(), "pandoc latex", &document(json!([block])));
    assert_eq!(
        (&blocks[0]["c"][0]["t"], &blocks[0]["c"][0]["c"][0][0]),
        (&json!("Span"), &json!("calls"))
    );
}

#[test]
fn what_a_slide_cannot_hold_goes_to_the_next_or_is_warned_of() {
    let desk = desk();
    let series = inline_code("framewise stack file=ledger.pas at='every enter Post' width=100%");
    let blocks = filtered(&desk, "pandoc beamer", &document(json!([series])));
    let kinds: Vec<_> = blocks.as_array().unwrap().iter().map(|block| &block["t"]).collect();
    assert_eq!(kinds[..3], ["Para", "HorizontalRule", "Para"]);
    assert_eq!(blocks[0]["c"][0]["c"][0][2][0], json!(["height", "63%"]));

    let words = json!({ "t": "Para", "c": [{ "t": "Str", "c": "word ".repeat(80) }] });
    let blocks = filtered(&desk, "pandoc beamer", &document(json!([stack_block(), words])));
    assert_eq!((&blocks[2]["t"], &blocks[3]), (&json!("HorizontalRule"), &words));

    desk.write("long.pas", format!("program P; begin{} end.", "\nwriteln(1);".repeat(30)));
    let long_listing = inline_code("framewise question file=long.pas ask=output");
    let done = desk.feed("pandoc beamer", document(json!([long_listing])).to_string());
    assert_contains(&done.err, &["too large for a slide"]);
}

#[test]
fn a_wide_listing_gets_small_type_in_beamer_and_then_a_warning() {
    for (length, is_warned_of) in [(60, false), (90, true)] {
        let desk = Desk::with_pascal(&format!(
            "program P; begin\nwrite('{}')\nend.",
            "x".repeat(length - 13)
        ));
        let input = document(json!([inline_code("framewise question file=p.pas ask=output")]));
        let done = desk.feed("pandoc beamer", input.to_string());

        assert_contains(&done.out, &["scriptsize"]);
        assert_eq!(done.err.contains("too large for a slide"), is_warned_of, "{}", done.err);
    }
}

#[test]
fn a_picture_fits_its_column_and_one_that_powerpoint_would_lose_is_warned_of() {
    let desk = desk();
    let source = inline_code("framewise source file=ledger.pas");
    let column = json!({ "t": "Div", "c": [["", ["column"], [["width", "30%"]]], [source]] });
    let blocks = filtered(&desk, "pandoc beamer", &document(json!([column])));
    assert_eq!(blocks[0]["c"][1][0]["c"][0]["c"][0][2][0], json!(["width", "100%"]));

    let warnings = |block: Json| desk.feed("pandoc pptx", document(json!([block])).to_string()).err;
    assert_eq!(warnings(column), "");
    assert_contains(&warnings(json!({ "t": "BlockQuote", "c": [source] })), &["in PowerPoint"]);
}

#[test]
fn each_picture_of_a_series_with_a_caption_is_a_figure() {
    let series = inline_code("framewise tree file=ledger.pas at='every enter Post' caption=Cap");
    let blocks = filtered(&desk(), "pandoc latex", &document(json!([series])));
    assert_eq!((&blocks[0]["t"], &blocks[1]["t"]), (&json!("Figure"), &json!("Figure")));
    assert_contains(&blocks[1].to_string(), &["(2/2)"]);
}

#[test]
fn an_older_pandoc_gets_its_own_kind_of_figure() {
    let mut old = document(json!([stack_block()]));
    old["pandoc-api-version"] = json!([1, 22, 2]);

    let blocks = filtered(&desk(), "pandoc latex", &old);
    let image = &blocks[0]["c"][0];
    assert_eq!(image["c"][0][0], "fig-a");
    assert!(image["c"][2][1].as_str().unwrap().starts_with("fig:"));
}

#[test]
fn it_is_a_filter_when_it_is_started_with_only_a_format() {
    let desk = desk();
    let input = document(json!([stack_block()]));
    assert_eq!(filtered(&desk, "docx", &input), filtered(&desk, "pandoc docx", &input));

    let mut command = desk.command("jats");
    let output = output_with_input(command.env("PANDOC_VERSION", "3.1"), input.to_string());
    assert_contains(&String::from_utf8(output.stdout).unwrap(), &["\"Figure\""]);

    desk.fails("notse", 2, &["notes"]);
    desk.fails("pandoc", 1, &["--filter framewise"]);
}

#[test]
fn a_block_is_found_at_any_depth_and_all_else_passes_through() {
    let others = json!([
        code_block("", &["c"], &[]),
        inline_code("framewise notes ledger.pas -o out"),
        inline_code("framewise.toml"),
        { "t": "Future", "c": [1.5, null, [[]]] },
    ]);
    let done = desk().feed("pandoc", document(others.clone()).to_string());
    assert_eq!(done.err, "");
    assert_eq!(serde_json::from_str::<Json>(&done.out).unwrap(), document(others));

    let item = json!([{ "t": "BlockQuote", "c": [inline_code("framewise tree file=ledger.pas")] }]);
    let blocks =
        filtered(&desk(), "pandoc", &document(json!([{ "t": "BulletList", "c": [item] }])));
    assert_eq!(blocks[0]["c"][0][0]["c"][0]["c"][0]["t"], "Image");
}

#[test]
fn a_block_that_pandoc_has_damaged_is_told_of() {
    let desk = desk();
    let run = |block: Json| desk.feed("pandoc", document(json!([block])).to_string());

    let done = run(inline_code("pascal framewise stack program P; begin end."));
    assert_eq!((done.status, done.out.as_str()), (1, ""));
    assert_contains(&done.err, &["one line of inline code", "{.pascal .framewise .stack"]);

    let done = run(code_block("", &["Framewise", "stack"], &[]));
    assert_eq!(done.status, 0);
    assert_contains(&done.err, &["gave no block"]);

    let done = run(code_block("", &["framewise", "stak"], &[("file", "ledger.pas")]));
    assert_contains(&done.err, &["<block 1>", "did you mean stack?"]);

    let done = run(code_block("", &["framewise", "stack", "tree"], &[("file", "ledger.pas")]));
    assert_contains(&done.err, &["both stack and tree"]);

    let done = run(code_block("", &["framewise", "stack"], &[("caption", "\"open")]));
    assert_contains(&done.err, &["no closing quote"]);
}

#[test]
fn metadata_gives_settings_and_a_flag_wins_over_it() {
    let desk = Desk::with_pascal("program P; begin writeln(6 * 713) end.");
    let mut input = document(json!([inline_code("framewise question file=p.pas ask=output")]));
    assert!(!filtered(&desk, "pandoc docx", &input).to_string().contains(ANSWER));

    let shown = json!({ "t": "MetaInlines", "c": [{ "t": "Str", "c": "shown" }] });
    input["meta"] = json!({ "framewise": { "t": "MetaMap", "c": { "answers": shown } } });
    assert!(filtered(&desk, "pandoc docx", &input).to_string().contains(ANSWER));
    assert!(!filtered(&desk, "pandoc docx --answers hidden", &input).to_string().contains(ANSWER));
}

#[test]
fn metadata_can_confine_a_document() {
    let desk = desk();
    desk.write("course/framewise.toml", "");
    let mut input = document(json!([inline_code("framewise tree file=../ledger.pas")]));
    input["meta"] = json!({ "framewise-confine": { "t": "MetaBool", "c": true } });

    let mut command = desk.command("html");
    let output = output_with_input(command.current_dir(desk.path("course")), input.to_string());
    assert_contains(&String::from_utf8(output.stderr).unwrap(), &["--confine refuses it"]);
    assert!(!output.status.success());
}

/// A folder in which real pandoc has taken the lecture to `output`.
fn lecture_as(output: &str) -> Desk {
    let desk = Desk::empty();
    desk.copy("tests/documents", "");
    desk.tool(&format!("pandoc pandoc.md --filter framewise --fail-if-warnings {output}"));
    desk
}

/// Checks the pages of `out.pdf`, and gives their text.
#[track_caller]
fn printed_text(desk: &Desk) -> String {
    let text = single_spaced(&desk.tool("pdftotext out.pdf -"));
    assert_contains(&text, &[CAPTION, "Who calls whom", "gauge", "What does this program print?"]);
    assert!(!text.contains(ANSWER) && !text.contains("framewise"), "{text}");
    text
}

#[test]
#[ignore = "needs pandoc and LibreOffice"]
fn real_pandoc_takes_a_lecture_to_word_and_powerpoint() {
    for file in ["out.docx", "out.pptx"] {
        let desk = lecture_as(&format!("-o {file}"));
        let profile = format!("-env:UserInstallation=file://{}", desk.path("profile").display());
        desk.tool(&format!("soffice '{profile}' --headless --convert-to pdf {file}"));

        printed_text(&desk);
        let images = desk.tool("pdfimages -list out.pdf");
        assert_eq!(images.lines().filter(|line| line.contains(" rgb ")).count(), 3, "{images}");
    }
}

#[test]
#[ignore = "needs pandoc and pdflatex"]
fn real_pandoc_takes_a_lecture_to_beamer_and_latex_and_nothing_overflows() {
    for format in ["beamer", "latex"] {
        let desk = lecture_as(&format!("-s -t {format} -o out.tex"));
        let log = desk.tool("pdflatex -interaction=nonstopmode -halt-on-error out.tex");
        assert!(!log.contains("Overfull") && !log.contains("Float too large"), "{log}");

        assert_contains(&printed_text(&desk), &["Stoke(heat)", "access link"]);
        assert_contains(&desk.read("out.tex"), &["\\label{fig-stack}"]);
    }
}

#[test]
#[ignore = "needs pandoc"]
fn real_pandoc_takes_a_lecture_to_html_with_its_answer_folded() {
    let page = lecture_as("-s --mathml --wrap=none -o out.html").read("out.html");
    assert_eq!(page.matches("src=\"data:image/svg+xml").count(), 3);
    assert_contains(&page, &["id=\"fig-stack\"", "alt=\"Four frames\"", "Γ ⊢ Fire</figcaption>"]);
    assert_contains(between(&page, "<details>", "</details>"), &[ANSWER]);
}

#[test]
#[ignore = "needs pandoc and pdflatex"]
fn rendered_markdown_gives_pandoc_no_answer_to_print() {
    let desk = desk();
    desk.write("p.pas", "program P; begin writeln(6 * 713) end.");
    let stack =
        "## A\n\n```framewise stack file=ledger.pas at='enter Post #2' caption=Mine\n```\n\n";
    desk.write(
        "doc.md",
        format!("{stack}## B\n\n```framewise question file=p.pas ask=output\n```\n"),
    );

    for flavour in ["common", "pandoc"] {
        desk.ok(&format!("render doc.md -o {flavour} --markdown {flavour} --image pdf"));
        for reader in ["markdown", "commonmark_x"] {
            let convert = |to| desk.tool(&format!("pandoc {flavour}/doc.md -f {reader} -t {to}"));
            assert!(!convert("latex").contains(ANSWER));
            assert_contains(between(&convert("html"), "<details>", "</details>"), &[ANSWER]);
        }
    }

    desk.tool("pandoc pandoc/doc.md -s -t beamer -o pandoc/doc.tex");
    assert_contains(&desk.read("pandoc/doc.tex"), &["\\caption{Mine}"]);
    let log =
        desk.tool("sh -c 'cd pandoc && pdflatex -interaction=nonstopmode -halt-on-error doc.tex'");
    assert!(!log.contains("Overfull \\vbox"), "{log}");
}

#[test]
fn a_file_of_settings_below_the_working_folder_that_hides_answers_is_warned_of() {
    let desk = desk();
    desk.write("week/framewise.toml", "answers = 'hidden'\n");
    let input = document(json!([stack_block()])).to_string();

    assert_contains(&desk.feed("pandoc", &input).err, &["week/framewise.toml sets answers"]);
    assert_eq!(desk.feed("pandoc --answers folded", &input).err, "");
}

#[test]
fn a_wide_table_shares_the_page_and_a_narrow_one_does_not() {
    let widths = |words: &str| {
        let block = inline_code(&format!("framewise {words} file=ledger.pas format=md"));
        filtered(&desk(), "pandoc latex", &document(json!([block]))).to_string()
    };
    assert!(!widths("names routine=Post").contains("\"ColWidth\""));
    assert_contains(&widths("code"), &["\"ColWidth\""]);
}
