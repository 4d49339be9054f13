//! The language: programs with their output beside them, and the messages for faulty ones.

use crate::support::{Desk, files, repository};

/// What the comment `{ prints: ... }` at the end of a program says that it prints.
pub fn expected(program: &str) -> &str {
    program.split_once("{ prints:\n").unwrap().1.trim_end().strip_suffix('}').unwrap()
}

#[test]
fn each_program_prints_what_its_comment_says() {
    let programs = files(&repository("tests/programs"), "pas");
    assert!(programs.len() >= 7);
    for path in programs {
        let text = std::fs::read_to_string(&path).unwrap();
        let desk = Desk::with(&text);
        for access in ["chain", "display"] {
            let done = desk.run(&format!("run p.pas --access {access}"));
            assert_eq!(
                (done.out.as_str(), done.err.as_str()),
                (expected(&text), ""),
                "{path:?} by {access}"
            );
        }
        desk.ok("notes p.pas -o out");
    }
}

#[test]
fn each_faulty_program_gets_its_messages() {
    for path in files(&repository("tests/errors"), "pas") {
        let text = std::fs::read_to_string(&path).unwrap();
        let done = Desk::with(&text).run("run p.pas");
        assert_eq!(done.status, 1, "{path:?}");
        insta::assert_snapshot!(
            path.file_stem().unwrap().to_str().unwrap(),
            format!("{text}----\n{}----\n{}", done.out, done.err)
        );
    }
}

#[test]
fn man_or_boy_gives_knuths_numbers() {
    let desk = Desk::new();
    for access in ["chain", "display"] {
        let results =
            (0..=10).map(|k| desk.ok(&format!("run man-or-boy.pas --input {k} --access {access}")));
        assert_eq!(results.collect::<String>(), "1\n0\n-2\n0\n1\n0\n1\n-1\n-10\n-30\n-67\n");
    }
}

#[test]
fn a_bare_function_name_is_a_call_only_where_the_heading_lists_files() {
    let body = "; var n: integer;
        function f: integer; begin f := 5; n := n + 1; if n = 1 then f := f + 1 end;
        begin n := 0; write(f, n) end.";
    assert_eq!(Desk::with(&format!("program p{body}")).ok("run p.pas"), "61");
    let iso = Desk::with(&format!("program p(output){body}"));
    assert_eq!(
        (iso.ok("run p.pas"), iso.ok("run p.pas --dialect fpc")),
        ("62".into(), "61".into())
    );
}

#[test]
fn an_integer_has_16_bits_only_in_the_dialects_that_say_so() {
    let desk = Desk::with("program p; var n: integer; begin n := 200; n := n * n; write(n) end.");
    assert_eq!(desk.ok("run p.pas"), "40000");
    desk.fails("run p.pas --dialect fpc", 1, &["40000", "-32768..32767"]);
}

#[test]
fn input_comes_from_the_flag_then_the_comment_then_standard_input() {
    let desk = Desk::with("program p; var n: integer; begin read(n); write(n) end.");
    assert_eq!(desk.feed("run p.pas", "7\r\n").out, "7");
    assert_eq!(desk.feed("run p.pas --input -8", "7").out, "-8");
    assert_eq!(desk.feed("run factorial.pas", "7").out, "4! = 24\n");
    assert_eq!(desk.feed("run - --input 3", &desk.read("factorial.pas")).out, "3! = 6\n");
    desk.fails("run p.pas --input x", 1, &["`x`", "integer"]);
    desk.fails("run p.pas", 0, &["input has run out"]);
}

#[test]
fn each_limit_stops_the_run_and_names_itself() {
    let desk =
        Desk::with("program p; var a: array [1..500] of char; begin while true do write('x') end.");
    for flag in ["max-steps", "max-cells", "max-text"] {
        desk.fails(&format!("run p.pas --{flag} 100"), 1, &[flag, "100", "p.pas:1"]);
        desk.ok(&format!("figure stack p.pas --{flag} 100 --at error"));
    }
    desk.fails("run factorial.pas --max-depth 4", 1, &["max-depth", "fact"]);
    desk.ok("run factorial.pas --max-depth 5");
    desk.fails(
        "figure stack fibonacci.pas --at 'every enter' --max-figures 14 -o out",
        1,
        &["max-figures"],
    );
    assert!(!desk.path("out").exists());
}

#[test]
fn oversized_and_overdeep_sources_are_refused() {
    let desk = Desk::new();
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(20_000), close.repeat(20_000))
    };
    for (text, word) in [
        (format!("program p; begin write({}) end.", nested("(", "1", ")")), "nested"),
        (format!("program p; begin write({}) end.", nested("1+", "1", "")), "nested"),
        (format!("program p; {}.", nested("begin ", "", "end ")), "nested"),
        (format!("program p; {} begin end.", nested("procedure q; ", "", "begin end; ")), "nested"),
        (" ".repeat(5 << 20), "4 MiB"),
        ("program p; var a: array [integer] of real; begin end.".into(), "max-cells"),
    ] {
        desk.write("p.pas", text);
        desk.fails("run p.pas", 1, &[word]);
        assert!(desk.run("run p.pas").err.len() < 1000);
    }
    desk.write(
        "p.pas",
        format!("program p; var n: integer; begin n := 1; write({}n) end.", "n+".repeat(900)),
    );
    assert_eq!(desk.ok("run p.pas"), "901");
}

#[test]
fn a_wrong_call_has_status_2_and_says_what_would_work() {
    let desk = Desk::new();
    desk.fails("run ledger.pas --access dispaly", 2, &["did you mean display?"]);
    desk.fails("figure stak ledger.pas", 2, &["did you mean stack?"]);
    desk.fails("figure stack ledger.pas --show adresses", 2, &["did you mean addresses?"]);
    desk.fails("figure display ledger.pas --access chain", 2, &["--access display"]);
    desk.fails("figure stack ledger.pas -o ledger.pas --format svg", 2, &["overwritten"]);
    desk.fails("run nowhere.pas", 2, &["nowhere.pas"]);
    assert!(desk.ok("completions bash").contains("--max-steps"));
}

/// `run` takes short cuts that `trace` does not.
#[test]
fn a_limit_stops_a_run_where_it_stops_a_trace() {
    let desk = Desk::new();
    let limits = [("steps", 200..212), ("depth", 2..5), ("cells", 20..27)];
    for (name, limit) in limits.into_iter().flat_map(|(name, all)| all.map(move |one| (name, one)))
    {
        let [run, trace] = ["run", "trace"]
            .map(|command| desk.run(&format!("{command} fibonacci.pas --max-{name} {limit}")));
        assert_eq!((run.status, run.err), (1, trace.err), "{name} {limit}");
    }
}
