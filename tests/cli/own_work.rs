//! What framewise takes for its own work, or for mdBook's, and what it takes for a user's.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::backups::{TINY, authors_desk, backups, edit_program, quietly};
use crate::support::{Desk, all_files, read};

/// Gives each file below `folder` the line ends of Windows, as Git does there.
fn convert_line_ends(desk: &Desk, folder: &str) {
    for path in all_files(&desk.path(folder)) {
        desk.write(&path, read(&path).replace("\r\n", "\n").replace('\n', "\r\n"));
    }
}

#[test]
fn output_with_converted_line_ends_is_still_our_own() {
    for line in [
        "notes tiny.pas -o out",
        "render doc.md -o out --format tex",
        "exam exam.md -o out",
        "figure stack tiny.pas -o out/stack.tex",
        "figure stack tiny.pas -o out/stack.svg",
        "slides tiny.pas -o out/deck.html",
        "templates out",
    ] {
        let desk = authors_desk();
        desk.ok(line);
        convert_line_ends(&desk, "out");
        edit_program(&desk);
        quietly(&desk, line);
    }
}

#[test]
fn converted_figures_are_known_by_their_seals_and_edited_ones_are_kept() {
    let desk = authors_desk();
    desk.ok("figure stack tiny.pas --at 'every enter, every return' -o out");
    std::fs::remove_file(desk.path("out/.framewise-files")).unwrap();
    convert_line_ends(&desk, "out");

    let line = "figure stack tiny.pas --at 'every enter' -o out";
    edit_program(&desk);
    quietly(&desk, line);
    assert_eq!(desk.names("out"), ["stack-001.svg"]);

    convert_line_ends(&desk, "out");
    let edited = desk.read("out/stack-001.svg").replace("plums", "pears");
    desk.write("out/stack-001.svg", &edited);
    desk.ok(line);
    assert_eq!(backups(&desk), [edited]);
}

/// The commands that write one file, each with a usual name for it.
const NAMED: &[(&str, &str)] = &[
    ("trace", "t.jsonl"),
    ("trace", "t"),
    ("figure stack", "s.svg"),
    ("slides", "d.html"),
    #[cfg(feature = "png")]
    ("figure stack", "s.png"),
    #[cfg(feature = "pdf")]
    ("figure stack", "s.pdf"),
    #[cfg(feature = "pdf")]
    ("slides", "d.pdf"),
];

#[test]
fn earlier_output_is_replaced_with_no_backup_and_no_ledger() {
    let desk = authors_desk();
    for _ in 0..2 {
        for (command, file) in NAMED {
            quietly(&desk, &format!("{command} tiny.pas -o out/{file}"));
        }
        edit_program(&desk);
    }
    assert_eq!(desk.contents("out").len(), NAMED.len());
}

#[test]
fn a_named_file_of_any_other_kind_is_backed_up() {
    let others = [("trace", "a.hs"), ("trace", "a.rkt"), ("figure stack", "a.txt")];
    for (command, file) in NAMED.iter().chain(&others) {
        let desk = authors_desk();
        let line = format!("{command} tiny.pas -o {file}");
        desk.write(file, "mine");
        desk.warns(&line, &[&format!("{file}.~1~")]);

        edit_program(&desk);
        quietly(&desk, &line);
        assert_eq!(backups(&desk), ["mine"], "{line}");
    }
}

#[test]
fn a_users_file_in_the_same_format_is_backed_up() {
    let desk = authors_desk();
    let figure = desk.ok("figure stack tiny.pas");
    let slide = r#"<svg viewBox="0 0 1280 720"></svg>"#;

    for (command, file, text) in [
        ("trace", "marks.json", r#"{"Ada": 5}"#.to_owned()),
        ("figure stack", "logo.svg", r#"<svg xmlns="http://www.w3.org/2000/svg"/>"#.to_owned()),
        ("figure stack", "redrawn.svg", format!("<?xml version=\"1.0\"?>\n{figure}")),
        ("slides", "index.html", format!("<!doctype html>\n<h1>My course</h1>{slide}")),
    ] {
        desk.write(file, &text);
        desk.ok(&format!("{command} tiny.pas -o {file}"));
        assert_eq!(desk.read(&format!("{file}.~1~")), text);
    }
}

#[test]
#[cfg(feature = "pdf")]
fn an_annotated_pdf_is_backed_up() {
    let desk = authors_desk();
    desk.ok("slides tiny.pas -o deck.pdf");
    let annotated = [&desk.read_bytes("deck.pdf")[..], b"\n99 0 obj\nendobj\n%%EOF"].concat();
    desk.write("deck.pdf", &annotated);

    desk.ok("slides tiny.pas -o deck.pdf");
    assert_eq!(desk.read_bytes("deck.pdf.~1~"), annotated);
}

#[test]
fn output_from_a_users_template_is_known_by_the_ledger() {
    let desk = authors_desk();
    desk.write("mine/deck.html", "<p>{{ slides | join }}</p>");
    for _ in 0..2 {
        quietly(&desk, "slides tiny.pas -o deck.html --templates mine");
        edit_program(&desk);
    }
}

#[test]
fn a_lone_figure_goes_into_a_folder_and_leaves_a_series_alone() {
    let desk = authors_desk();
    quietly(&desk, "figure stack tiny.pas -o new/");
    quietly(&desk, "figure stack tiny.pas --at 'every enter' -o new");
    edit_program(&desk);
    quietly(&desk, "figure stack tiny.pas -o new");
    assert_eq!(desk.names("new"), ["stack-001.svg", "tiny-stack.svg"]);

    desk.fails("trace tiny.pas -o logs/", 2, &["logs/ is a folder, where a file is to go"]);
    assert!(!desk.has("logs"));
}

#[test]
fn a_paper_that_stays_is_told_of_with_its_reason() {
    let desk = authors_desk();
    desk.ok("exam quiz.md -o papers --variants 3");
    desk.write("resit.md", "```framewise question ask=output file=papers/03/q1.pas\n```\n");
    let other = "02 is from an earlier run, and stays since it has files of the exam quiz\n";
    desk.warns("exam resit.md -o papers", &[other, "q1.pas is an input and it has files of"]);

    desk.write("papers/02/key.md", "mine");
    desk.warns("exam quiz.md -o papers", &["key.md was added or edited\n"]);
}

#[test]
fn a_linked_figure_stays_whatever_the_encoding_of_the_document_or_the_link() {
    let in_utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for link in [in_utf16("![Stack](żal/01-stack.svg)"), b"![](%C5%BCal/01-stack.svg)".to_vec()] {
        let desk = Desk::with_file("tiny.pas", TINY);
        desk.write("żal.md", "```framewise stack file=tiny.pas\n```\n");
        desk.ok("render żal.md -o out");

        desk.write("żal.md", link);
        desk.ok("render żal.md -o out");
        assert!(desk.has("out/żal/01-stack.svg"));
    }
}

#[test]
fn a_folder_with_a_name_like_that_of_a_hidden_file_stays() {
    let desk = authors_desk();
    desk.write("out/.framewise-20260901-backup/tiny.md", "mine");
    desk.ok("notes tiny.pas -o out");
    assert!(desk.has("out/.framewise-20260901-backup/tiny.md"));
}

#[test]
fn a_book_with_no_html_can_be_built_again() {
    let desk = authors_desk();
    desk.write("book.toml", "[build]\nbuild-dir = 'plain'\n[output.markdown]\n");
    for _ in 0..2 {
        quietly(&desk, "book build");
    }
    assert!(desk.has("plain/one.md"));
}

#[test]
fn pages_of_mdbook_are_replaced_but_not_those_that_a_user_wrote_or_edited() {
    let desk = authors_desk();
    let start = SystemTime::now() - Duration::from_secs(1000);
    let generated = "<!-- Book generated using mdBook -->";
    let edited = format!("{generated} edited");

    for (name, text, seconds) in [
        (".nojekyll", "", 0),
        ("index.html", "mine", 0),
        ("404.html", generated, 1),
        ("print.html", generated, 2),
        ("one.html", &edited, 3),
    ] {
        let path = desk.path("book").join(name);
        desk.write(&path, text);
        let file = File::options().write(true).open(path).unwrap();
        file.set_modified(start + Duration::from_secs(seconds)).unwrap();
    }

    desk.ok("book build");
    assert_eq!(backups(&desk), ["mine", &edited]);
}

#[test]
#[ignore = "needs mdbook"]
fn real_mdbook_between_two_builds_leaves_no_backups() {
    let desk = Desk::empty();
    desk.ok("book init");
    desk.ok("book build");
    desk.tool("mdbook build");

    desk.write("src/frames.md", desk.read("src/frames.md") + "\nMore text.\n");
    quietly(&desk, "book build");
    assert!(backups(&desk).is_empty());
}

#[test]
fn a_dos_code_page_is_refused_with_the_cure_and_each_name_that_is_offered_works() {
    let desk = authors_desk();
    desk.fails("run tiny.pas --encoding IBM437", 2, &["iconv -f cp437"]);
    let refusal = desk.fails("run tiny.pas --encoding cp852", 2, &["iconv -f cp852"]).err;

    let offered = crate::support::between(&refusal, "help: use ", ";").replace(',', "");
    for name in offered.split(' ').filter(|word| !["to", "or", "utf-16"].contains(word)) {
        desk.ok(&format!("run tiny.pas --encoding {name}"));
    }
}
