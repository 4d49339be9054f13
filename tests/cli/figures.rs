//! What figures hold. `browser.rs` measures how they look.

use crate::support::{CROWDED, Desk, KINDS, files};

/// Each text of an SVG figure, with its place.
pub fn texts(svg: &str) -> Vec<(String, String)> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let whole = |node: roxmltree::Node| {
        node.descendants().filter(|n| n.is_text()).filter_map(|n| n.text()).collect()
    };
    let place = |node: roxmltree::Node| {
        format!("{} {}", node.attribute("x").unwrap(), node.attribute("y").unwrap())
    };
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .map(|node| (whole(node), place(node)))
        .collect()
}

pub fn has(svg: &str, wanted: &str) -> bool {
    texts(svg).iter().any(|(text, _)| text == wanted)
}

#[test]
fn each_kind_says_the_right_thing_as_text() {
    let desk = Desk::new();
    let figures = KINDS.iter().map(|&kind| {
        format!(
            "== {kind}\n{}",
            desk.ok(&format!("figure {kind} ledger.pas --at 'enter Post #2' --format txt"))
        )
    });
    insta::assert_snapshot!(figures.collect::<Vec<_>>().join("\n"));
}

#[test]
fn each_kind_of_entry_and_exit_is_explained() {
    let desk = Desk::new();
    let captions = [
        "ledger.pas --at 'enter Pay, enter Split(1), call Post, leave Post, return Post, line 13, start, end'",
        "ledger.pas --access display --at 'enter Pay, enter Post, line 5, return Post'",
        "parity.pas --at 'enter IsOdd, return IsOdd'",
        "shadow.pas --at 'line 8'",
        "swap.pas --at 'enter Swap, @originals'",
        "closure.pas --at 'enter Twice, enter Add'",
        "closure.pas --access display --at 'enter Twice, enter Add, return Add'",
    ]
    .map(|rest| {
        let tables = desk.ok(&format!("figure stack {rest} --format md"));
        format!("== {rest}\n{}\n", tables.lines().filter(|line| !line.is_empty() && !line.starts_with('|')).collect::<Vec<_>>().join("\n"))
    });
    insta::assert_snapshot!(captions.join("\n"));
}

#[test]
fn every_svg_has_a_title_a_description_and_no_id() {
    let desk = Desk::new();
    for (kind, theme) in KINDS.iter().zip(["light", "dark", "print"].iter().cycle()) {
        let svg = desk.ok(&format!("figure {kind} quicksort.pas --theme {theme}"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        for tag in ["title", "desc", "text"] {
            assert!(
                document.descendants().any(|node| node.has_tag_name(tag) && node.has_children()),
                "{kind} has no {tag}"
            );
        }
        assert!(document.descendants().all(|node| !node.has_attribute("id")));
    }
}

#[test]
fn show_and_hide_add_and_remove_parts_and_names() {
    let desk = Desk::new();
    let stack = |flags: &str| desk.ok(&format!("figure stack ledger.pas {flags}"));
    assert!(
        !has(&stack(""), "return address")
            && has(&stack("--show return-addresses"), "return address")
    );
    assert!(
        !has(&stack(""), "17")
            && has(&stack("--show addresses"), "17")
            && has(&stack("--show offsets"), "−4")
    );
    let spare = stack("--hide dynamic-links,Split.share --hide Pay");
    assert!(
        !has(&spare, "control link")
            && !has(&spare, "share")
            && !has(&spare, "Pay")
            && has(&spare, "access link")
    );
    assert!(
        has(&spare, "Not shown: control links and share.") && has(&spare, "… 1 more frame of Pay")
    );
    assert!(!has(&stack("--hide values"), "20"));
    assert!(has(&desk.ok("figure tree factorial.pas --show results"), "= 24"));
}

#[test]
fn what_is_folded_away_is_counted() {
    let desk = Desk::with(CROWDED);
    let stack = desk.ok("figure stack p.pas");
    assert!(
        has(&stack, "… 96 more frames of AVeryLongProcedureNameOfThirty")
            && has(&stack, "… 4 more in m")
            && has(&stack, "big[500]")
    );
    desk.write("p.pas", desk.read("fibonacci.pas").replace("fib(5)", "fib(15)"));
    let tree = texts(&desk.ok("figure tree p.pas"));
    let folded = |text: &str| text.strip_prefix("+ ")?.split(' ').next()?.parse::<usize>().ok();
    assert_eq!(
        tree.iter()
            .map(|(text, _)| folded(text).unwrap_or(text.starts_with("fib(").into()))
            .sum::<usize>(),
        1973
    );
}

#[test]
fn through_a_sequence_the_canvas_and_each_frame_hold_still() {
    let desk = Desk::new();
    for kind in ["stack", "tree"] {
        desk.ok(&format!("figure {kind} ledger.pas --at 'every enter, every return' -o {kind}"));
        let figures: Vec<String> = files(&desk.path(kind), "svg")
            .iter()
            .map(|path| std::fs::read_to_string(path).unwrap())
            .collect();
        assert_eq!(figures.len(), 12);
        assert!(figures.iter().all(|svg| svg.lines().next() == figures[0].lines().next()));
        for label in ["Ledger", "Split(2)", "Split(1)"] {
            let mut places: Vec<String> = figures
                .iter()
                .flat_map(|svg| texts(svg))
                .filter(|(text, _)| text == label)
                .map(|(_, at)| at)
                .collect();
            places.dedup();
            assert_eq!(places.len(), 1, "{label} moves in the {kind}");
        }
    }
}

#[test]
fn markup_in_a_program_stays_text() {
    let hostile = "</svg> <script> ]]> | ``` {{ x }} &amp;  zażółć";
    let desk = Desk::with(&format!(
        "program p; procedure q(c: char); begin writeln('{hostile}') end; begin q('`'); q('<'); q('|') end."
    ));
    assert!(has(&desk.ok("figure output p.pas"), hostile));
    assert!(texts(&desk.ok("figure source p.pas")).iter().any(|(text, _)| text.contains(hostile)));
    assert!(has(&desk.ok("figure tree p.pas"), "q('<')"));
    assert!(desk.ok("figure stack p.pas --format md").contains("``q('`')``"));
    assert!(desk.ok("figure stack p.pas --at 'enter q #3' --format md").contains("`q('\\|')`"));
    assert!(desk.ok("figure output p.pas --format md").starts_with("````text\n"));
}

#[test]
fn a_frame_that_waits_for_its_argument_is_drawn() {
    let desk = Desk::with(
        "program p; function f(n: integer): integer; begin f := n end; begin write(f(f(1))) end.",
    );
    assert!(has(&desk.ok("figure stack p.pas"), "being built"));
}

#[test]
fn a_label_names_the_variable_that_a_var_parameter_stands_for() {
    let desk = Desk::new();
    for at in ["enter Swap(left, right)", "enter Swap(1, 2)"] {
        assert!(has(
            &desk.ok(&format!("figure stack swap.pas --at '{at}' --hide access-links")),
            "Swap(left,right)"
        ));
    }
}

#[test]
fn a_name_to_hide_or_blank_is_matched_as_its_language_matches_names() {
    let desk = Desk::with("var Total: integer; begin Total := 41 end.");
    desk.write("p.c", "int x = 41; int X = 52;");
    for flag in ["--hide", "--blank"] {
        let figure = desk.ok(&format!("figure stack p.c --at end --format txt {flag} x"));
        assert!(!figure.contains("41") && figure.contains("52"), "{figure}");
        assert!(
            !desk
                .ok(&format!("figure stack p.pas --at end --format txt {flag} TOTAL"))
                .contains("41")
        );
    }
}
