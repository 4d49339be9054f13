//! C-like programs, pasted text, skeletons and encodings.

use serde_json::json;

use crate::support::{Desk, column, files, repository};

fn c(program: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.c", program);
    desk
}

#[test]
fn each_c_like_program_prints_what_its_comment_says() {
    let paths = ["c", "js"].map(|end| files(&repository("tests/programs"), end)).concat();
    assert!(paths.len() >= 2);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let expected = text.split_once("/* prints:\n").unwrap().1.strip_suffix("*/\n").unwrap();
        let desk = c(&text);
        for flags in ["", "--access display", "--blocks merged", "--alloc heap"] {
            assert_eq!(desk.ok(&format!("run p.c {flags}")), expected, "{path:?} {flags}");
        }
        desk.ok("notes p.c -o out");
    }
}

#[test]
fn a_block_has_a_record_unless_blocks_are_merged() {
    let desk = Desk::new();
    let frames = |flags: &str| {
        column(&desk.json(&format!("state blocks.c --at 'enter bump' {flags}")), "routine")
    };
    assert_eq!(frames(""), json!(["global", "block1", "block2", "bump"]));
    assert_eq!(frames("--blocks merged"), json!(["global", "bump"]));
    assert_eq!(desk.ok("run blocks.c"), "2\n11\n");
    assert_eq!(desk.ok("run blocks.c --scope dynamic"), "12\n1\n");
}

#[test]
fn a_mode_stands_in_any_of_three_places() {
    for (parameter, printed) in [
        ("int p", "10\n"),
        ("ref int p", "11\n"),
        ("int &p", "11\n"),
        ("int name p", "11\n"),
        ("int p by value-result", "2\n"),
        ("value - result int p", "2\n"),
    ] {
        let text = format!("int x = 1; void f({parameter}) {{ x = 10; p++ }} f(x); print(x);");
        assert_eq!(c(&text).ok("run p.c"), printed, "{parameter}");
    }
}

#[test]
fn pasted_text_is_repaired_and_listed_so() {
    let desk = Desk::with(
        "1  procedure ﬁve\n2    n: integer;\n3  begin n ← 2 × 3 – 1; writeln(‘n=’,\u{a0}n) end;\n\
         4  begin /* go */ five; … end;\n",
    );
    let done = desk.run("run p.pas");
    assert_eq!((done.status, done.out.as_str()), (0, "n=5\n"), "{}", done.err);
    assert!(done.err.contains("p.pas:3") && done.err.contains("margin"));
    assert!(desk.ok("figure source p.pas --format txt").contains("n := 2 * 3 - 1"));
}

#[test]
fn what_is_ambiguous_is_refused_with_a_proposal() {
    for (body, words) in [("a := 1\n a := 2", "`;`"), ("write(a) the usual way\n", "`//`")] {
        let desk = Desk::with(&format!("program p; var a: integer;\nbegin {body} end."));
        desk.fails("run p.pas", 1, &[words]);
    }
}

#[test]
fn a_skeleton_runs_from_an_entry_or_along_a_chain() {
    let (desk, nest) = (Desk::new(), "nest.txt --lang pascal");
    desk.fails(&format!("run {nest}"), 1, &["--entry", "--calls"]);
    assert_eq!(desk.ok(&format!("run {nest} --entry 'Outer(5)'")), "5\n");
    let state = desk.json(&format!("state {nest} --calls 'Outer > Left > Inner > Right'"));
    assert_eq!(column(&state, "static_link"), json!([null, 1, 2, 3, 2]));
    desk.fails(&format!("run {nest} --calls 'Outer > Inner'"), 1, &["cannot call Inner", "Left"]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_run() {
    let text = "program p;\nvar größe: integer;\nbegin\n\tgröße := 3; writeln('é', größe)\nend.\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let forms: [Vec<u8>; 6] = [
        format!("\u{feff}{text}").into(),
        (text.replace('\n', "\r\n") + "\u{1a}").into(),
        text.replace('\n', "\r").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    let desk = Desk::new();
    for form in forms {
        desk.write("p.pas", form);
        assert_eq!(desk.ok("run p.pas"), "é3\n");
    }
}

#[test]
fn a_padded_array_prints_as_in_its_dialect() {
    let desk = Desk::with(
        "program p; var a: array [1..3] of char; z: array [0..2] of char;
         begin a := 'x'; z := 'y'; write(a, z, '.') end.",
    );
    assert_eq!(desk.ok("run p.pas"), "xy.");
    assert_eq!(desk.ok("run p.pas --dialect fpc"), "x\0\0y.");
}

#[test]
fn the_limits_hold_for_c() {
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(20_000), close.repeat(20_000))
    };
    for (text, word) in [
        (format!("print({});", nested("(", "1", ")")), "nested"),
        (format!("print({});", nested("1+", "1", "")), "nested"),
        (nested("{ int x; ", "", "}"), "nested"),
        (nested("if (1) ", ";", ""), "nested"),
        ("{int x;}".repeat(100_001), "blocks"),
        ("int a[2000000000];".into(), "max-cells"),
        ("var s = 'ab'; while (true) s = s + s;".into(), "max-text"),
        ("while (1) print(1);".into(), "max-text"),
    ] {
        let done = c(&text).run("run p.c --max-text 10000");
        assert!(
            done.status == 1 && done.err.contains(word) && done.err.len() < 1000,
            "{}",
            done.err
        );
    }
}

#[test]
fn a_mode_applies_to_a_whole_array() {
    let text = |parameter: &str| {
        c(&format!(
            "int v[2] = {{1, 2}}; void g({parameter}) {{ a[0] = 5; print(v[0]) }} g(v); print(v[0]);"
        ))
    };
    assert_eq!(text("int a[2]").ok("run p.c"), "5\n5\n");
    assert_eq!(text("value int a[2]").ok("run p.c"), "1\n1\n");
    assert_eq!(text("value-result int a[2]").ok("run p.c"), "1\n5\n");
    assert_eq!(text("int a[2]").ok("run p.c --pass value-result"), "1\n5\n");
    text("value int a[]").fails("run p.c", 1, &["needs a length"]);
    text("int a[]").fails("run p.c --pass value", 0, &["no fixed length"]);
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (text, words) in [
        ("#define SQ(x) x*x", "macros with parameters"),
        ("for (const v of a) print(v)", "`for ... of`"),
        ("int x; int &r = x;", "only a parameter"),
        ("print(sizeof(int))", "`sizeof`"),
        ("struct s { int x; };", "structs"),
    ] {
        c(text).fails("run p.c", 1, &[words]);
    }
}

#[test]
fn a_variant_is_drawn_by_what_its_cells_hold() {
    let desk = Desk::with(
        "program p; var s: record case t: boolean of true: (r: real); false: (w: integer) end;
         begin s.t := false; s.w := 2; s.r := 1.5 end.",
    );
    let drawn = desk.ok("figure stack p.pas --at end --format txt");
    assert!(drawn.contains("s.r") && !drawn.contains("s.w"), "{drawn}");
}
