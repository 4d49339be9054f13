//! Every text is decoded as a source is, with one warning if its encoding is a guess.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Background, Desk, Done, assert_contains};

const ECHO: &str = "program Plums; var s: string; begin readln(s); writeln(s) end.";
const GUESS: &str = "the file is not UTF-8, and was read as";

/// "Kőrös" in windows-1250, which is too short to be told from windows-1252.
const LEGACY_NAME: &[u8] = b"K\xf5r\xf6s\n";

/// `text` in windows-1252. It must have only characters of Latin-1.
fn legacy(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

/// `text` as Windows tools save it, in each encoding that needs no guess.
fn unicode_forms(text: &str) -> Vec<Vec<u8>> {
    let unmarked = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{unmarked}");
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        unmarked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into_bytes(),
    ]
}

#[track_caller]
fn assert_one_guess(done: &Done, file: &str) {
    assert_eq!(done.status, 0, "{}", done.err);
    assert_contains(&done.err, &[&format!("warning: {file}: {GUESS}")]);
    assert_eq!(done.err.matches("warning: ").count(), 1, "{}", done.err);
}

#[test]
fn a_programs_input_in_a_code_page_gets_a_warning_unless_that_is_stated() {
    let desk = Desk::with_pascal(ECHO);
    desk.write("names.txt", LEGACY_NAME);

    for (command, file) in
        [("run p.pas --input-file names.txt", "names.txt"), ("run p.pas", "<stdin>")]
    {
        assert_one_guess(&desk.feed(command, LEGACY_NAME), file);

        let stated = desk.feed(&format!("{command} --encoding windows-1250"), LEGACY_NAME);
        assert_eq!((stated.out.as_str(), stated.err.as_str()), ("Kőrös\n", ""));
    }

    // What is typed is UTF-8, whatever the program was saved in.
    assert_eq!(desk.feed("run p.pas --encoding windows-1250", "Kőrös\n").out, "Kőrös\n");
}

#[test]
fn a_programs_input_may_be_in_any_form_of_unicode() {
    let desk = Desk::with_pascal(ECHO);
    for bytes in unicode_forms("Kőrös\nnext\n") {
        desk.write("names.txt", &bytes);
        for done in [desk.run("run p.pas --input-file names.txt"), desk.feed("run p.pas", &bytes)] {
            assert_eq!((done.out.as_str(), done.err.as_str()), ("Kőrös\n", ""));
        }
    }
}

#[test]
fn a_program_does_not_wait_for_more_input_than_it_reads() {
    let desk = Desk::with_pascal(ECHO);
    let mut command = desk.command("run p.pas");
    let mut child =
        Background(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());

    // The pipe stays open, as a terminal would.
    child.0.stdin.as_mut().unwrap().write_all(b"a\n").unwrap();
    let mut answer = String::new();
    BufReader::new(child.0.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "a\n");
}

#[test]
fn a_trace_opens_however_it_was_saved() {
    let desk = Desk::with_pascal("program p; begin writeln('un café très chaud') end.");
    let trace = desk.ok("trace p.pas");

    for bytes in unicode_forms(&trace) {
        desk.write("t.jsonl", &bytes);
        for done in [desk.run("trace t.jsonl"), desk.feed("trace -", &bytes)] {
            assert_eq!((&done.out, done.err.as_str()), (&trace, ""));
        }

        desk.write("t.jsonl", &bytes[..bytes.len() - 21]);
        desk.fails("state t.jsonl --at start", 1, &["cut off"]);
    }

    desk.write("t.jsonl", legacy(&trace));
    let guessed = desk.run("trace t.jsonl");
    assert_one_guess(&guessed, "t.jsonl");
    assert_eq!(guessed.out, trace);
    assert_eq!(desk.run("run t.jsonl --encoding windows-1252").err, "");
}

#[test]
fn a_piped_trace_is_known_with_its_keys_in_another_order() {
    let desk = Desk::with_pascal("program p; begin writeln(7) end.");
    let trace = desk.ok("trace p.pas");
    let (header, events) = trace.split_once('\n').unwrap();
    let mut header: serde_json::Value = serde_json::from_str(header).unwrap();
    header.sort_all_objects();

    assert_eq!(desk.feed("run -", format!("{header}\n{events}")).out, "7\n");
}

#[test]
fn each_file_of_settings_gets_one_warning_however_often_it_is_used() {
    let desk = Desk::with_pascal(ECHO);
    desk.write("q.pas", ECHO);
    desk.write(
        "doc.md",
        "```framewise stack file=p.pas\n```\n\n```framewise tree file=q.pas\n```\n",
    );
    desk.write("quiz.md", "```framewise question file=p.pas ask=output\n```\n");
    let convention = include_str!("../../templates/conventions/dragon.toml");
    let convention: String = convention.chars().filter(char::is_ascii).collect();

    for (file, text, flags) in [
        ("in.txt", "un café très chaud\n", "--input-file in.txt"),
        ("fr.toml", "# déjà écrit\n[locale]\nlanguage = \"fr\"\n", "--input a --locale fr.toml"),
        ("own.toml", &format!("# déjà écrit\n{convention}"), "--input a --convention own.toml"),
        ("mine/figure.txt", "déjà écrit", "--input a --templates mine"),
        ("framewise.toml", "input = \"un café très chaud\"\n", ""),
    ] {
        desk.write(file, legacy(text));
        for command in
            ["notes p.pas q.pas -o out", "render doc.md --check", "exam quiz.md -o papers"]
        {
            assert_one_guess(&desk.run(&format!("{command} {flags}")), file);
        }
    }
}

#[test]
fn a_stated_encoding_holds_for_a_template_unless_that_is_utf8() {
    let desk = Desk::with_pascal("program p; begin end.");
    for bytes in [LEGACY_NAME, "Kőrös\n".as_bytes()] {
        desk.write("mine/figure.txt", bytes);
        let done =
            desk.run("figure stack p.pas --format txt --templates mine --encoding windows-1250");
        assert_eq!((done.out.trim_end(), done.err.as_str()), ("Kőrös", ""));
    }
}

#[test]
fn a_program_or_a_document_on_standard_input_gets_the_warning() {
    let desk = Desk::empty();
    let program = desk.feed("run -", legacy("program p; begin write('un café très chaud') end."));
    assert_one_guess(&program, "<stdin>");
    assert_eq!(program.out, "un café très chaud");

    assert_one_guess(&desk.feed("render - --check", legacy("Un café très chaud.\n")), "<stdin>");
}

#[test]
fn a_warning_of_the_run_is_given_once() {
    let desk = Desk::with_pascal("program p; var n: integer; begin writeln(n) end.");
    desk.write(
        "quiz.md",
        "```framewise output file=p.pas\n```\n\n```framewise question file=p.pas ask=output\n```\n",
    );
    desk.ok("trace p.pas -o t.jsonl");

    for command in ["trace t.jsonl", "exam quiz.md -o papers"] {
        let done = desk.warns(command, &[]);
        assert_eq!(
            done.err.matches("p.pas:1:").count() + done.err.matches("t.jsonl:1:").count(),
            1
        );
    }
}
