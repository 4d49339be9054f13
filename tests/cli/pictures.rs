//! The size, the format, the label and the alternative text of a block's picture, and its answers.

use crate::support::{Desk, assert_contains, between, files};

const PROGRAM: &str = "program P; var x: integer; begin x := 713; writeln(6 * x) end.";
/// What the program prints.
const ANSWER: &str = "4278";

/// A folder in which `doc.md` is one block with these `words` after `framewise`.
fn desk_with_block(words: &str) -> Desk {
    let desk = Desk::with_pascal(PROGRAM);
    desk.write("doc.md", format!("```framewise {words} file=p.pas\n```\n"));
    desk
}

/// The page that `render` makes in `format`, with some more `flags`.
#[track_caller]
fn page(desk: &Desk, format: &str, flags: &str) -> String {
    desk.ok(&format!("render doc.md -o out --format {format} {flags}"));
    desk.read(&format!("out/doc.{format}"))
}

#[test]
fn each_format_carries_the_size_the_label_and_the_words() {
    let desk = desk_with_block("stack label=fig-one alt='A <b> \"c\"' caption=Cap width=50%");

    let common = page(&desk, "md", "");
    assert_contains(&common, &["<a id=\"fig-one\"></a>\n\n![A ", "01-stack.svg)  \n<em>Cap</em>"]);
    assert_eq!(between(&desk.read("out/doc/01-stack.svg"), " width=\"", "\""), "350");

    let pandoc = page(&desk, "md", "--markdown pandoc");
    assert_contains(
        &pandoc,
        &[r#"![Cap](doc/01-stack.svg){width=50% #fig-one alt="A <b> \"c\""}"#],
    );

    let myst = page(&desk, "md", "--markdown myst");
    assert_contains(&myst, &["{figure} doc/01-stack.svg", ":name: fig-one\n:width: 50%\n\nCap\n"]);

    let html = page(&desk, "html", "");
    assert_contains(&html, &["id=\"fig-one\"", "style=\"width:50%;", "<title>A &lt;b&gt;"]);

    let latex = page(&desk, "tex", "");
    assert_contains(&latex, &["\\resizebox{0.500\\linewidth}{!}", "\\label{fig-one}Cap"]);
}

#[test]
fn markdown_is_written_for_the_tool_that_the_document_is_written_for() {
    let desk = Desk::with_pascal(PROGRAM);
    let plain = "```framewise stack file=p.pas caption=Cap label=one\n```\n";
    let attributes = "```{.framewise .stack #one file=p.pas caption=Cap}\n```\n";

    for (document, sign) in [
        (plain.to_owned(), "<em>Cap</em>"),
        (attributes.to_owned(), "![Cap](doc/01-stack.svg){#one"),
        (format!("---\naspectratio: 169\n---\n\n{plain}"), "![Cap](doc/01-stack.svg){#one"),
        (plain.replace("framewise", "{framewise}"), ":name: one"),
        (format!("!!! note\n    Text.\n\n{attributes}"), "<em>Cap</em>"),
    ] {
        desk.write("doc.md", document);
        assert_contains(&page(&desk, "md", ""), &[sign]);
    }
}

#[test]
#[cfg(all(feature = "png", feature = "pdf"))]
fn a_picture_has_the_format_that_is_asked_for_and_the_old_one_goes() {
    let desk = desk_with_block("stack");
    for (format, signature) in [("png", &b"\x89PNG"[..]), ("pdf", b"%PDF"), ("svg", b"<svg")] {
        let file = format!("doc/01-stack.{format}");
        assert_contains(&page(&desk, "md", &format!("--image {format}")), &[&file]);
        assert!(desk.read_bytes(&format!("out/{file}")).starts_with(signature));
        assert_eq!(desk.contents("out/doc").len(), 1);
    }

    assert_contains(&page(&desk, "html", "--image png"), &["<img src=\"data:image/png;base64,"]);
    assert_contains(&page(&desk, "tex", "--image pdf"), &["\\includegraphics{doc/01-stack.pdf}"]);
    desk.warns("render doc.md -o out --format html --image pdf", &["cannot show image=pdf"]);

    desk.ok("notes p.pas -o notes --image pdf");
    assert_eq!(
        desk.read("notes/p.md").matches(".pdf)").count(),
        files(&desk.path("notes"), "pdf").len()
    );
}

#[test]
fn a_bad_size_or_label_is_an_error_at_its_block() {
    for (words, message) in [
        ("stack width=wide", "as in 60% or 8cm"),
        ("stack height=0", "from 2px"),
        ("stack label='a b'", "cannot be a label"),
        ("stack image=gif", "not a value of image"),
        ("names format=md width=5cm", "a figure in text"),
        ("notes alt=x", "many pictures"),
    ] {
        desk_with_block(words).fails("render doc.md --check", 1, &[message, "doc.md:1:"]);
    }

    let desk = desk_with_block("stack label=a");
    desk.write("doc.md", desk.read("doc.md").repeat(2));
    desk.fails("render doc.md --check", 1, &["has the label a", "doc.md:3:"]);
}

#[test]
fn a_block_that_is_no_picture_has_its_label_too() {
    for words in ["names format=md", "steps", "notes", "question ask=output"] {
        let desk = desk_with_block(&format!("{words} label=here"));
        assert_contains(&page(&desk, "html", ""), &["id=\"here\""]);
        assert_contains(&page(&desk, "tex", ""), &["\\label{here}"]);
    }
}

#[test]
fn an_answer_is_folded_on_a_screen_and_printed_only_on_request() {
    let desk = desk_with_block("question ask=output");
    for format in ["md", "html"] {
        let folded = page(&desk, format, "");
        assert!(between(&folded, "<details>", "</details>").contains(ANSWER));
    }
    assert!(!page(&desk, "tex", "").contains(ANSWER));

    for format in ["md", "html", "tex"] {
        let shown = page(&desk, format, "--answers shown");
        assert!(shown.contains(ANSWER) && !shown.contains("<details>"), "{shown}");

        let hidden = page(&desk, format, "--answers hidden");
        assert!(!hidden.contains(ANSWER) && hidden.contains("What does"), "{hidden}");
    }

    desk.warns("render doc.md -o out --format tex --answers folded", &["cannot fold", "doc.md:1:"]);
    assert!(!desk.read("out/doc.tex").contains(ANSWER));
}

#[test]
fn a_hidden_answer_leaves_no_file() {
    let desk = desk_with_block("question ask=stack at=end blank=values");
    page(&desk, "md", "");
    assert_eq!(desk.contents("out/doc").len(), 2);

    page(&desk, "md", "--answers hidden");
    assert_eq!(desk.contents("out/doc").len(), 1);
    assert!(!desk.read_all("out", "svg")[0].contains("713"));
}

#[test]
fn a_figure_with_its_key_is_an_answer_once_answers_is_given() {
    let desk = desk_with_block("stack at=end blank=values key");
    assert!(page(&desk, "md", "").starts_with("!["));
    assert!(page(&desk, "md", "--answers folded").starts_with("<details>"));
    assert_eq!(page(&desk, "md", "--answers hidden").trim(), "");
}

#[test]
#[cfg(feature = "png")]
fn a_question_of_an_exam_keeps_its_size_and_its_place_in_a_box() {
    let desk = Desk::with_pascal(PROGRAM);
    let block =
        "    ```framewise question file=p.pas ask=stack at=end width=40% image=png\n    ```";
    desk.write("doc.md", format!("!!! note\n\n{block}\n\nAfter.\n"));
    desk.ok("exam doc.md -o out");

    let latex = desk.read("out/01/paper.tex");
    let quoted = between(&latex, "\\begin{quote}", "\\end{quote}");
    assert_contains(quoted, &["\\begin{fwquestion}", "{0.400\\linewidth}", "\\end{fwquestion}"]);
    assert_contains(
        between(&desk.read("out/01/key.html"), "<blockquote>", "</blockquote>"),
        &["width:40%"],
    );
    assert_contains(&desk.read("out/01/paper.md"), &["\n    ![A figure to complete]"]);

    // Without a size, the Markdown and the LaTeX have the same file.
    desk.write("doc.md", desk.read("doc.md").replace(" width=40%", ""));
    assert_eq!(desk.run("exam doc.md -o out").err, "");
}

#[test]
fn front_matter_gives_settings_and_a_flag_wins_over_it() {
    for front_matter in [
        "---\nframewise:\n  answers: hidden\n  hide:\n    - legend\n    - caption\n---\n",
        "---\nframewise: {hide: [legend, caption], answers: 'hidden'}\n---\n",
        "---\nframewise-answers: hidden\n---\n",
        "+++\n[framewise]\nanswers = 'hidden'\n+++\n",
    ] {
        let desk = desk_with_block("question ask=output");
        desk.write("doc.md", format!("{front_matter}\n{}", desk.read("doc.md")));

        assert_eq!(desk.run("render doc.md -o out --format html").err, "", "{front_matter}");
        assert!(!desk.read("out/doc.html").contains(ANSWER), "{front_matter}");
        assert!(page(&desk, "md", "--answers shown").contains(ANSWER));
    }

    let desk = Desk::with_file("doc.md", "---\ntitle: T\nframewise:\n  answer: hidden\n---\n");
    desk.fails("render doc.md --check", 1, &["doc.md:3:", "did you mean answers?"]);
}

#[test]
fn a_question_has_its_caption_in_a_document_and_in_an_exam() {
    let desk = desk_with_block("question ask=output caption=Mine");
    let folded = page(&desk, "md", "");
    assert_contains(folded.split("<details>").next().unwrap(), &["<em>Mine</em>"]);

    desk.ok("exam doc.md -o papers");
    assert_contains(&desk.read("papers/01/paper.tex"), &["Mine"]);
}

#[test]
fn a_block_that_gives_away_what_seems_hidden_is_warned_of() {
    let key = desk_with_block("stack at=end blank=values key");
    key.warns("render doc.md -o out --format tex", &["prints its key"]);
    desk_with_block("steps blank=values").warns("render doc.md --check", &["shows every value"]);
}

#[test]
fn settings_that_are_misplaced_in_front_matter_are_warned_of() {
    let desk = Desk::with_file("doc.md", "\n---\nframewise:\n  answers: hidden\n---\n");
    desk.warns("render doc.md --check", &["doc.md:2:", "not at the very start"]);

    desk.write("doc.md", "---\ntitle: T\nanswers: hidden\n---\n");
    desk.warns("render doc.md --check", &["doc.md:3:", "framewise-answers"]);
}

#[test]
fn a_caption_for_myst_cannot_start_a_list() {
    let desk = desk_with_block("stack label=fig-a caption='1. First'");
    assert_contains(&page(&desk, "md", "--markdown myst"), &["\n&#49;. First\n"]);
}

#[test]
fn a_figure_in_an_exam_that_does_not_follow_the_variants_is_warned_of() {
    let desk = desk_with_block("source");
    desk.write("p.pas", "program P; begin writeln(3 {@vary 2..9}) end.");
    desk.write(
        "doc.md",
        desk.read("doc.md") + "\n```framewise question file=p.pas ask=output\n```\n",
    );
    desk.warns("exam doc.md -o out", &["doc.md:1:", "on every paper"]);
}
