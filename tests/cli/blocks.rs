//! `render`: the blocks of an author's Markdown.

use std::time::{Duration, Instant};

use pulldown_cmark::{Event, Parser, Tag};

use crate::support::{Desk, files};

const PROGRAM: &str = "program P; var x: integer; begin x := 1; writeln(x) end.";

fn rendered(desk: &Desk, document: impl AsRef<[u8]>) -> Vec<u8> {
    desk.write("doc.md", document);
    desk.ok("render doc.md -o out");
    std::fs::read(desk.path("out/doc.md")).unwrap()
}

#[test]
fn every_byte_outside_a_block_stays() {
    let desk = Desk::new();
    let before = "\u{feff}# Zażółć  {{ x }} {% y %}\n\n````markdown\n```framewise stack use=none\n```\n````\n\n    ```framewise tree\n\n```pascal\nframewise\n```\n\n";
    let after = "\n\ntrailing  \t\n\n\nno line end";
    let (block, image) =
        (format!("~~~pascal framewise stack\n{PROGRAM}\n~~~"), "![P starts](doc/01-stack.svg)");
    for newline in ["\n", "\r\n"] {
        let document = |middle: &str| format!("{before}{middle}{after}").replace('\n', newline);
        assert_eq!(String::from_utf8(rendered(&desk, document(&block))).unwrap(), document(image));
        let utf16 =
            |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        assert_eq!(rendered(&desk, utf16(document(&block))), utf16(document(image)));
    }
    let legacy = |middle: &str| [b"zosta\xb3o\n\n", middle.as_bytes()].concat();
    assert_eq!(rendered(&desk, legacy(&block)), legacy(image));
}

#[test]
fn a_block_stays_in_its_list_or_quote_and_apart_from_the_text_around_it() {
    let desk = Desk::with(PROGRAM);
    let document = format!(
        "1. one\n   - ```framewise stack file=p.pas caption=c\n     ```\n     two\n\n> three\n> ```pascal framewise names format=md\n> {PROGRAM}\n> ```\n> four\n"
    );
    let text = String::from_utf8(rendered(&desk, document)).unwrap();
    let (mut open, mut seen) = (Vec::new(), Vec::new());
    for event in Parser::new_ext(&text, pulldown_cmark::Options::ENABLE_TABLES) {
        match event {
            Event::Start(tag) => open.push(match tag {
                Tag::Item => "item",
                Tag::BlockQuote(_) => "quote",
                Tag::Image { .. } => "image",
                Tag::Table(_) => "table",
                _ => "",
            }),
            Event::End(_) => drop(open.pop()),
            Event::Text(text)
                if ["two", "P starts", "c", "three", "Name", "four"].contains(&&*text) =>
            {
                seen.push(format!(
                    "{text}: {}",
                    open.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
                ))
            }
            _ => {}
        }
    }
    assert_eq!(
        seen,
        [
            "P starts: item item image",
            "c: item item",
            "two: item item",
            "three: quote",
            "Name: quote table",
            "four: quote"
        ],
        "{text}"
    );
}

#[test]
fn a_program_takes_its_input_along_but_not_its_discipline() {
    let desk = Desk::new();
    let document = "```framewise output id=m file=modes.pas pass=name expect='2 10 22'\n```\n```framewise output use=m expect='1 10 20'\n```\n\
        ```framewise output id=r input=7\nprogram R; var n: integer; begin read(n); writeln(n); writeln(n) end.\n```\n```framewise output use=r expect=7\\n7\n```\n";
    rendered(&desk, document);
    assert_eq!(files(&desk.path("out"), "svg").len(), 4);
    rendered(&desk, "no blocks");
    assert_eq!(files(&desk.path("out"), "svg").len(), 0, "stale figures go");
}

#[test]
fn each_bad_block_is_told_of_at_its_line_and_nothing_is_written() {
    let desk = Desk::with("program P; begin nope end.");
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
    assert!(done.status == 1 && !desk.path("out").exists());
    assert_eq!(desk.run("render doc.md --check").err, done.err);
    insta::assert_snapshot!(done.err);
}

#[test]
fn check_writes_nothing_and_a_document_is_never_overwritten() {
    let desk = Desk::new();
    desk.ok("render lecture.md --check -o out");
    assert!(!desk.path("out").exists());
    desk.fails("render lecture.md -o .", 2, &["is an input"]);
    assert!(!desk.path("lecture").exists());
}

#[test]
fn a_page_of_html_needs_no_other_file() {
    let desk = Desk::new();
    desk.ok("figure tree ledger.pas -o own.png");
    desk.write(
        "doc.md",
        desk.read("lecture.md") + "\n![mine](own.png)\n\n```framewise notes use=ledger\n```\n",
    );
    desk.ok("render doc.md -o out --format html");
    let page = desk.read("out/doc.html");
    assert_eq!(std::fs::read_dir(desk.path("out")).unwrap().count(), 1);
    assert!(
        page.contains("<title>Why a frame has two links</title>") && page.contains("fw-player")
    );
    assert_eq!(
        (page.matches(" src=").count(), page.matches(" src=\"data:image/png").count()),
        (1, 1)
    );
    assert!(!page.contains("&lt;svg") && !page.contains("<link"));
}

#[test]
fn watch_renders_again_when_a_program_changes_even_after_a_failure() {
    let desk = Desk::with("program P; begin");
    desk.write("doc.md", "```framewise output file=p.pas format=md\n```\n");
    let mut watcher = std::process::Command::new(env!("CARGO_BIN_EXE_framewise"))
        .args(["render", "doc.md", "-o", "out", "--watch"])
        .current_dir(desk.path(""))
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let comes = |word: &str| {
        let start = Instant::now();
        // The limit only keeps a broken watcher from hanging the tests.
        while start.elapsed() < Duration::from_secs(120) {
            desk.write("p.pas", format!("program P; begin writeln('{word}') end."));
            std::thread::sleep(Duration::from_millis(100));
            if std::fs::read_to_string(desk.path("out/doc.md"))
                .is_ok_and(|text| text.contains(word))
            {
                return true;
            }
        }
        false
    };
    let seen = comes("first") && comes("second");
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    assert!(seen);
}
