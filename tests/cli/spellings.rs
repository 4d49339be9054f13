//! Blocks as people write them, and fences that were meant as blocks but are none.

use framewise::api::{Input, MemoryFiles, Session, Settings};

use crate::support::{Desk, assert_contains};

const PROGRAM: &str = "program Tiny;
procedure Add(n: integer); begin writeln(n) end;
begin Add(9) end.";

/// A folder with the program as `p.pas`, and `document` as `doc.md`.
fn desk_with(document: &str) -> Desk {
    let desk = Desk::with_pascal(PROGRAM);
    desk.write("doc.md", document);
    desk
}

/// The Markdown that `render` makes of `document`, with no warning.
#[track_caller]
fn rendered(document: &str) -> String {
    let desk = desk_with(document);
    let done = desk.run("render doc.md -o out --markdown common");
    assert_eq!((done.status, done.err.as_str()), (0, ""), "{document}");
    desk.ok("render doc.md --check");
    desk.read("out/doc.md")
}

const IMAGE: &str = "![Add(9) is entered](doc/01-stack.svg)";

#[test]
fn each_spelling_of_a_heading_gives_the_same_figure() {
    for heading in [
        "framewise stack file=p.pas at='enter Add'",
        "framewise,stack file=p.pas",
        "framewise Stack file=p.pas",
        "framewise kind=stack file=p.pas",
        "framewise stack {file=p.pas}",
        "{framewise} stack file=p.pas",
        "{framewise stack file=p.pas}",
        "{framewise, kind=stack, file=\"p.pas\", at=\"enter Add\"}",
        "{.pascal .framewise kind=stack file=p.pas}",
        "{ .framewise .stack .numberLines file=\"p.pas\" }",
        "{file=p.pas .stack .framewise}",
        "pascal {.framewise .stack file=p.pas}",
        "framewise stack file=p.pas at=“enter Add”",
        "framewise stack file=p.pas at=‘enter Add’",
        "framewise stack file=p.pas at=„enter Add”",
        "framewise stack file=p.pas at=«enter Add»",
        "framewise stack file=p.pas at=“enter Add\"",
        "framewise\u{a0}stack\u{a0}file=p.pas",
    ] {
        assert_eq!(rendered(&format!("```{heading}\n```\n")), format!("{IMAGE}\n"), "{heading}");
    }
}

#[test]
fn a_quote_of_another_kind_stays_within_a_value() {
    for (option, caption) in [
        ("caption=\"the “new” one\"", "the “new” one"),
        ("caption=‘Add’s frame’ fold=9", "Add’s frame"),
        ("caption=’tis", "’tis"),
    ] {
        let page = rendered(&format!("```framewise stack file=p.pas {option}\n```\n"));
        assert_contains(&page, &[&format!("<em>{caption}</em>")]);
    }
}

#[test]
fn a_block_is_replaced_within_each_kind_of_container_and_the_container_stays() {
    for (before, margin, after) in [
        ("!!! note \"MkDocs\"\n\n", "    ", "\n\n    More.\n"),
        ("=== \"Tab\"\n\n", "\t", "\n"),
        ("??? tip\n\n    === \"Tab\"\n\n", "        ", "\n"),
        ("1. Item\n\n    !!! note\n\n", "        ", "\n"),
        ("> !!! note\n>\n", ">     ", "\n"),
        ("::: {.callout-note}\n\n", "", "\n\n:::\n"),
        ("~~~admonish tip\n\n", "", "\n\n~~~\n"),
        ("`````{tab-set}\n````{tab-item} One\n\n", "", "\n\n````\n`````\n"),
        ("Frame\n:   The storage of one call.\n\n", "    ", "\n"),
        ("Note[^n].\n\n[^n]: See\n\n", "    ", "\n"),
        ("# One\n\n---\n## Two\n\n", "", "\n\n---\n## Three\n"),
    ] {
        let body = PROGRAM.replace('\n', &format!("\n{margin}"));
        let block = format!("{margin}```framewise stack\n{margin}{body}\n{margin}```");
        let page = rendered(&format!("{before}{block}{after}"));
        assert_eq!(page, format!("{before}{margin}{IMAGE}{after}"));
    }
}

#[test]
fn blocks_directly_after_html_are_found_even_with_blank_lines_in_them() {
    let block = format!("```framewise stack\n{}\n```", PROGRAM.replace('\n', "\n\n"));
    let page =
        rendered(&format!("<details><summary>S</summary>\n{block}\n</details>\n\n").repeat(3));

    assert!(page.starts_with(&format!("<details><summary>S</summary>\n\n{IMAGE}\n\n</details>")));
    assert_eq!(page.matches("-stack.svg").count(), 3);
}

#[test]
fn lines_may_end_with_a_carriage_return_alone() {
    let document = "# Plums\r\r```framewise stack file=p.pas\r```\r";
    assert_eq!(rendered(document), format!("# Plums\r\r{IMAGE}\r"));

    let desk = desk_with(document);
    desk.ok("render doc.md -o out --format html");
    assert_contains(&desk.read("out/doc.html"), &["Plums</h1>", "<svg"]);
}

#[test]
fn a_directive_of_myst_has_its_options_in_its_first_lines() {
    for fence in ["```", ":::"] {
        let directive = |program: &str| {
            format!(
                "{fence}{{framewise}} stack\n:at: line 2\n:caption: A: b\n\n{program}\n{fence}\n"
            )
        };
        assert_contains(&rendered(&directive(PROGRAM)), &["01-stack.svg", "<em>A: b</em>"]);

        let desk = desk_with(&directive("program P;\nbegin x := 1 end."));
        desk.fails("render doc.md --check", 1, &["doc.md:6:7"]);
    }
}

#[test]
fn a_page_shows_what_is_within_a_container() {
    let document =
        "!!! note \"Mind\"\n    Some *words*.\n\n    ```framewise stack file=p.pas\n    ```\n";
    let desk = desk_with(document);

    desk.ok("render doc.md -o out --format html");
    let page = desk.read("out/doc.html");
    assert_contains(&page, &["<strong>Mind</strong>", "<em>words</em>", "<svg"]);
    assert!(!page.contains("&lt;svg") && !page.contains("!!!"));

    desk.ok("render doc.md -o out --format tex");
    assert_contains(&desk.read("out/doc.tex"), &["\\textbf{Mind}", "\\input{doc/01-stack.tex}"]);
}

#[test]
fn a_language_can_have_any_usual_spelling() {
    let c = "int main() { int plums = 4; return 0; }";
    let fortran = "      PROGRAM P\n      I = 4\n      END";
    for (languages, program) in [
        (&["c++", "C", "CPP", "c99", "pseudo-code"][..], c),
        (&["JavaScript", "JS", "node"], "let plums = 4"),
        (&["PL/0", "pl-0", "PL0"], "var plums; plums := 4."),
        (&["Fortran77", "FORTRAN", "f77"], fortran),
        (&["Pascal", "delphi", "object-pascal", "text"], PROGRAM),
    ] {
        for language in languages {
            rendered(&format!("```{language} framewise stack\n{program}\n```\n"));
        }
    }
    rendered(&format!("```framewise stack lang=C++\n{c}\n```\n"));

    let desk = desk_with("```haskell framewise stack\nmain = print 4\n```\n");
    desk.fails("render doc.md --check", 1, &["does not know the language haskell"]);
}

#[test]
fn a_fence_that_mentions_framewise_and_gives_no_block_is_reported_at_its_line() {
    for (fenced, line, hint) in [
        ("```Framewise stack file=p.pas\n```", 3, "in lower case"),
        ("```pascal framwise stack\n```", 3, "must be framewise"),
        ("```frame-wise stack\n```", 3, "must be framewise"),
        ("```framewise-stack\n```", 3, "must be framewise"),
        ("```{.Framewise .stack}\n```", 3, "must be framewise"),
        ("```pascal linenums framewise stack\n```", 3, "first or second word"),
        ("```framewise stack caption=\"`x`\"\n```", 3, "tildes"),
        ("```framewise stack file=p.pas```", 3, "a line of its own"),
        ("``framewise stack file=p.pas\n``", 3, "three backticks"),
        ("'''framewise stack file=p.pas\n'''", 3, "three backticks"),
        ("    ```framewise stack file=p.pas\n    ```", 3, "indent it"),
        ("<div>```framewise stack file=p.pas\n```</div>", 3, "a line of its own"),
        ("```c\nint unclosed;\n\n```framewise stack file=p.pas\n```", 6, "earlier fenced block"),
        ("````{unknown}\n```framewise stack file=p.pas\n```\n````", 4, "earlier fenced block"),
    ] {
        let document = format!("Text.\n\n{fenced}\n");
        let desk = desk_with(&document);
        let words = ["gave no block", &format!("doc.md:{line}:"), hint];

        desk.fails("render doc.md --check", 1, &words);
        desk.warns("render doc.md -o out", &words);
        assert_eq!(desk.read("out/doc.md"), document);
    }
}

#[test]
fn a_fence_that_is_quoted_or_commented_out_is_not_reported() {
    for document in [
        "````markdown\n```framewise stack\n```\n````\n",
        "~~~\n```Framewise stack\n```\n~~~\n",
        "!!! note\n\n    ````md\n    ```framewise stack\n    ```\n    ````\n",
        "````md\n:::{framewise} stack\n:::\n````\n",
        "<!--\n```framewise stack\n```\n-->\n",
        "```toml title=\"framewise.toml\"\naccess = 'display'\n```\n",
        "```framework\n```\n",
        "```framewise stack``` opens a block.\n",
    ] {
        assert_eq!(rendered(document), document);
    }
}

#[test]
fn an_exam_refuses_a_fence_that_may_be_a_lost_question() {
    let question = "framewise question file=p.pas ask=output\n```\n\n";
    let desk = desk_with(&format!("```{question}```{}", question.replace("frame", "Frame")));
    desk.fails("exam doc.md -o out", 1, &["gave no block", "doc.md:4:"]);
    assert!(!desk.has("out"));

    desk.write("doc.md", format!("    ```framewise stack\n\n```{question}"));
    desk.warns("exam doc.md -o out", &["gave no block", "doc.md:1:"]);
}

/// What can start a line, and what can follow that, in a document that is put together at random.
const MARGINS: &[&str] =
    &["", "", "", "  ", "    ", "\t", "> ", ">", "- ", "1. ", ":   ", "[^é]: "];
const LINES: &[&str] = &[
    "",
    "",
    "---",
    "!!! note \"é\"",
    "??? tip",
    "=== \"Tab\"",
    ":::",
    "::: note",
    ":::{note} é",
    "///",
    "/// tip",
    "<details>",
    "</details>",
    "<!--",
    "-->",
    "```",
    "````",
    "~~~",
    "~~~admonish",
    "````{tip}",
    ":class: dropdown",
    "```Framewise é ",
    ":::{framewise} output",
];

#[test]
fn in_a_jumble_of_containers_only_blocks_are_replaced() {
    let mut files = MemoryFiles::new();
    files.insert("p.pas", PROGRAM);
    let mut session = Session::with_files(files);
    let mut random = fastrand::Rng::with_seed(7);
    let mut replaced = 0;

    for _ in 0..400 {
        let newline = random.choice(["\n", "\r\n", "\r"]).unwrap();
        let mut document = String::new();
        let mut words = Vec::new();
        for number in 0..random.usize(1..12) {
            let margin = random.choice(MARGINS).unwrap();
            document += &match random.u8(0..4) {
                0 => {
                    let below = margin.replace(|ch| !matches!(ch, '>' | '\t'), " ");
                    format!(
                        "{margin}```framewise output file=p.pas format=md \u{a0}{newline}{below}```"
                    )
                }
                1 => {
                    words.push(format!("word{number}x"));
                    format!("{margin}word{number}x")
                }
                _ => format!("{margin}{}", random.choice(LINES).unwrap()),
            };
            document += newline;
        }

        for format in ["md", "html", "tex"] {
            let input = Input::text("doc.md", &document);
            let Ok(made) = session.render(&input, format, &Settings::new()) else { continue };
            if format == "md" {
                let page = made.page().text().unwrap();
                assert!(words.iter().all(|word| page.contains(word)), "{document:?}\n{page:?}");
                replaced += usize::from(page != document);
            }
        }
    }
    assert!(replaced > 100, "only {replaced} documents had a block");
}

#[test]
fn a_page_warns_that_it_shows_a_speakers_notes() {
    let desk = desk_with("Text.\n\n::: notes\nAsk who called it.\n:::\n");
    desk.warns("render doc.md -o out --format html", &["speaker's notes", "doc.md:3:"]);
    assert_eq!(desk.run("render doc.md -o out").err, "");
}
