//! Blocks in C, pasted text, skeletons and encodings. What programs print is in `tests/programs/`.

use serde_json::json;

use crate::support::{Desk, assert_contains, column};

#[test]
fn a_block_has_a_record_unless_blocks_are_merged() {
    let desk = Desk::with_samples();
    let frames = |flags: &str| {
        column(&desk.json(&format!("state blocks.c --at 'enter bump' {flags}")), "routine")
    };
    assert_eq!(frames(""), json!(["global", "block1", "block2", "bump"]));
    assert_eq!(frames("--blocks merged"), json!(["global", "bump"]));
    assert_eq!(desk.ok("run blocks.c"), "2\n11\n");
    assert_eq!(desk.ok("run blocks.c --scope dynamic"), "12\n1\n");
}

#[test]
fn pasted_text_is_repaired_and_listed_so() {
    let desk = Desk::with_pascal(
        "1  procedure ﬁve\n\
         2    n: integer;\n\
         3  begin n ← 2 × 3 – 1; writeln(‘n=’,\u{a0}n) end;\n\
         4  begin /* go */ five; … end;\n",
    );
    let done = desk.warns("run p.pas", &["p.pas:3", "margin"]);
    assert_eq!(done.out, "n=5\n");
    assert_contains(&desk.ok("figure source p.pas --format txt"), &["n := 2 * 3 - 1"]);
}

#[test]
fn a_skeleton_runs_from_an_entry_or_along_a_chain() {
    let desk = Desk::with_samples();
    let nest = "nest.txt --lang pascal";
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
        text.chars().map(|ch| u8::try_from(ch).expect("it is in Latin-1")).collect(),
    ];

    let desk = Desk::empty();
    for form in forms {
        desk.write("p.pas", form);
        assert_eq!(desk.ok("run p.pas"), "é3\n");
    }
}

#[test]
fn a_variant_is_drawn_by_what_its_cells_hold() {
    let desk = Desk::with_pascal(
        "program p; var s: record case t: boolean of true: (r: real); false: (w: integer) end;
         begin s.t := false; s.w := 2; s.r := 1.5 end.",
    );
    let drawn = desk.ok("figure stack p.pas --at end --format txt");
    assert!(drawn.contains("s.r") && !drawn.contains("s.w"), "{drawn}");
}
