//! `render`: the blocks of an author's Markdown.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc;

use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::support::{Background, Desk, PATIENCE, assert_contains, files};

const PROGRAM: &str = "program P; var x: integer; begin x := 1; writeln(x) end.";

/// What `render` makes of `document`, which it is given as `doc.md`.
fn rendered(desk: &Desk, document: impl AsRef<[u8]>) -> Vec<u8> {
    desk.write("doc.md", document);
    desk.ok("render doc.md -o out");
    desk.read_bytes("out/doc.md")
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_byte_outside_a_block_stays() {
    let desk = Desk::empty();
    let block = format!("~~~pascal framewise stack\n{PROGRAM}\n~~~");
    let image = "![P starts](doc/01-stack.svg)";

    // None of these three is a block: one is quoted, one is indented, and one has another fence.
    let before = "\u{feff}# Zażółć  {{ x }} {% y %}\n\n\
        ````markdown\n```framewise stack use=none\n```\n````\n\n    \
        ```framewise tree\n\n\
        ```pascal\nframewise\n```\n\n";
    let after = "\n\ntrailing  \t\n\n\nno line end";
    for newline in ["\n", "\r\n"] {
        let given = format!("{before}{block}{after}").replace('\n', newline);
        let expected = format!("{before}{image}{after}").replace('\n', newline);
        assert_eq!(String::from_utf8(rendered(&desk, &given)).unwrap(), expected);
        assert_eq!(rendered(&desk, utf16(&given)), utf16(&expected));
    }

    let legacy = |middle: &str| [b"zosta\xb3o\n\n", middle.as_bytes()].concat();
    assert_eq!(rendered(&desk, legacy(&block)), legacy(image));
}

/// Each of the `wanted` texts of a page in order, with the containers that it stands in.
fn containers(page: &str, wanted: &[&str]) -> Vec<String> {
    let mut open = Vec::new();
    let mut found = Vec::new();
    for event in Parser::new_ext(page, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Item) => open.push(Some("item")),
            Event::Start(Tag::BlockQuote(_)) => open.push(Some("quote")),
            Event::Start(Tag::Image { .. }) => open.push(Some("image")),
            Event::Start(Tag::Table(_)) => open.push(Some("table")),
            Event::Start(_) => open.push(None),
            Event::End(_) => drop(open.pop()),
            Event::Text(text) if wanted.contains(&text.as_ref()) => {
                let names: Vec<&str> = open.iter().flatten().copied().collect();
                found.push(format!("{text}: {}", names.join(" ")));
            }
            _ => {}
        }
    }
    found
}

#[test]
fn a_block_stays_in_its_list_or_quote_and_apart_from_the_text_around_it() {
    let document = format!(
        "\
1. one
   - ```framewise stack file=p.pas caption=c
     ```
     two

> three
> ```pascal framewise names format=md
> {PROGRAM}
> ```
> four
"
    );
    let page = String::from_utf8(rendered(&Desk::with_pascal(PROGRAM), document)).unwrap();

    let expected = [
        "P starts: item item image",
        "c: item item",
        "two: item item",
        "three: quote",
        "Name: quote table",
        "four: quote",
    ];
    let texts = ["P starts", "c", "two", "three", "Name", "four"];
    assert_eq!(containers(&page, &texts), expected, "{page}");
}

#[test]
fn a_program_takes_its_input_along_but_not_its_discipline() {
    let desk = Desk::with_samples();
    let document = r"```framewise output id=m file=modes.pas pass=name expect='2 10 22'
```
```framewise output use=m expect='1 10 20'
```
```framewise output id=r input=7
program R; var n: integer; begin read(n); writeln(n); writeln(n) end.
```
```framewise output use=r expect=7\n7
```
";
    rendered(&desk, document);
    let figures = files(&desk.path("out"), "svg");
    assert_eq!(figures.len(), 4);

    rendered(&desk, "no blocks");
    assert!(!desk.has("out/doc"), "stale figures go");
}

#[test]
fn each_bad_block_is_told_of_at_its_line_and_nothing_is_written() {
    let desk = Desk::with_samples();
    desk.write("p.pas", "program P; begin nope end.");
    let blocks = [
        "> ```pascal framewise stack\n> program P;\n> begin x := 1 end.\n> ```",
        "```framewise stak file=ledger.pas\n```",
        "```framewise stack id=ledger file=ledger.pas at=\"enter Post #9\"\n```",
        "```framewise stack use=leger\n```",
        "```framewise stack file=ledger.pas acces=display\n```",
        "```framewise stack file=ledger.pas access=deep\n```",
        "```framewise output use=ledger expect=31\n```",
        "```framewise stack file=missing.pas\n```",
        "```framewise stack file=p.pas\n```",
        "```framewise stack file=swap.pas id=ledger\n```",
        "```framewise stack at=enter Post\n```",
        "```framewise compare use=ledger vary=colour\n```",
        "```framewise tree\n```",
        "```framewise tree use=ledger",
    ];
    desk.write("doc.md", blocks.join("\n\n"));

    let done = desk.run("render doc.md -o out");
    assert_eq!(done.status, 1);
    assert!(!desk.has("out"));
    assert_eq!(desk.run("render doc.md --check").err, done.err);
    insta::assert_snapshot!(done.err);
}

#[test]
fn check_writes_nothing_and_a_document_is_never_overwritten() {
    let desk = Desk::with_samples();
    desk.ok("render lecture.md --check -o out");
    assert!(!desk.has("out"));
    desk.fails("render lecture.md -o .", 2, &["is an input"]);
    assert!(!desk.has("lecture"));
}

#[test]
fn a_page_of_html_needs_no_other_file() {
    let desk = Desk::with_samples();
    desk.ok("figure tree ledger.pas -o own.png --scale 0.1");
    let more = "\n![mine](own.png)\n\n```framewise notes use=ledger\n```\n";
    desk.write("doc.md", desk.read("lecture.md") + more);
    desk.ok("render doc.md -o out --format html");
    assert_eq!(desk.names("out"), ["doc.html"]);

    let page = desk.read("out/doc.html");
    assert_contains(&page, &["<title>Why a frame has two links</title>", "class=\"fw-player"]);
    assert_eq!(page.matches(" src=").count(), 1);
    assert_eq!(page.matches(" src=\"data:image/png").count(), 1);
    assert!(!page.contains("&lt;svg") && !page.contains("<link"));
}

#[test]
fn watch_renders_again_when_a_program_changes_even_after_a_failure() {
    let desk = Desk::with_pascal("program P; begin");
    desk.write("doc.md", "```framewise output file=p.pas format=md\n```\n");
    let mut command = desk.command("render doc.md -o out --watch");
    let mut watcher = Background(command.stderr(Stdio::piped()).spawn().unwrap());

    // Each round of rendering ends with a line that says that it is watching.
    let (sender, round_ends) = mpsc::channel();
    let messages = BufReader::new(watcher.0.stderr.take().unwrap());
    std::thread::spawn(move || {
        for line in messages.lines().map_while(Result::ok) {
            if line.ends_with("watching for changes") {
                _ = sender.send(line);
            }
        }
    });
    assert_eq!(round_ends.recv_timeout(PATIENCE).unwrap(), "watching for changes");
    assert!(!desk.has("out"), "the first round fails");

    for word in ["first", "second"] {
        desk.write("p.pas", format!("program P; begin writeln('{word}') end."));
        while !desk.has("out/doc.md") || !desk.read("out/doc.md").contains(word) {
            round_ends.recv_timeout(PATIENCE).expect("another round follows");
        }
    }
}
