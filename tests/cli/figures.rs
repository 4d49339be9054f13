//! What figures hold. `browser.rs` measures how they look.

use roxmltree::{Document, Node};

use crate::support::{CROWDED, Desk, KINDS, assert_contains, sample};

/// A `text` element of an SVG figure.
pub struct Label {
    pub text: String,
    /// Its `x` and `y`.
    pub place: String,
}

pub fn labels(svg: &str) -> Vec<Label> {
    let document = Document::parse(svg).unwrap();
    let mut labels = Vec::new();
    for element in document.descendants().filter(|node| node.has_tag_name("text")) {
        let text = element.descendants().filter(Node::is_text).filter_map(|node| node.text());
        let x = element.attribute("x").unwrap();
        let y = element.attribute("y").unwrap();
        labels.push(Label { text: text.collect(), place: format!("{x} {y}") });
    }
    labels
}

/// Whether a figure has a label that is just `wanted`.
fn has(svg: &str, wanted: &str) -> bool {
    labels(svg).iter().any(|label| label.text == wanted)
}

#[test]
fn each_kind_says_the_right_thing_as_text() {
    let desk = Desk::with_samples();
    let mut figures = Vec::new();
    for kind in KINDS {
        let text = desk.ok(&format!("figure {kind} ledger.pas --at 'enter Post #2' --format txt"));
        figures.push(format!("== {kind}\n{text}"));
    }
    insta::assert_snapshot!(figures.join("\n"));
}

#[test]
fn each_kind_of_entry_and_exit_is_explained() {
    let desk = Desk::with_samples();
    let mut captions = Vec::new();
    for arguments in [
        "ledger.pas --at 'enter Pay, enter Split(1), call Post, leave Post, return Post, \
         line 13, start, end'",
        "ledger.pas --access display --at 'enter Pay, enter Post, line 5, return Post'",
        "parity.pas --at 'enter IsOdd, return IsOdd'",
        "shadow.pas --at 'line 8'",
        "swap.pas --at 'enter Swap, @originals'",
        "closure.pas --at 'enter Twice, enter Add'",
        "closure.pas --access display --at 'enter Twice, enter Add, return Add'",
    ] {
        let figures = desk.ok(&format!("figure stack {arguments} --format md"));
        let is_prose = |line: &&str| !line.is_empty() && !line.starts_with('|');
        let prose: Vec<&str> = figures.lines().filter(is_prose).collect();
        captions.push(format!("== {arguments}\n{}\n", prose.join("\n")));
    }
    insta::assert_snapshot!(captions.join("\n"));
}

#[test]
fn every_svg_has_a_title_a_description_and_no_id() {
    let desk = Desk::with_samples();
    for (kind, theme) in KINDS.iter().zip(["light", "dark", "print"].iter().cycle()) {
        let svg = desk.ok(&format!("figure {kind} quicksort.pas --theme {theme}"));
        let document = Document::parse(&svg).unwrap();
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
    let desk = Desk::with_samples();
    let stack = |flags: &str| desk.ok(&format!("figure stack ledger.pas {flags}"));
    let plain = stack("");

    for (part, label) in
        [("return-addresses", "return address"), ("addresses", "17"), ("offsets", "−4")]
    {
        assert!(!has(&plain, label), "{label}");
        assert!(has(&stack(&format!("--show {part}")), label), "{label}");
    }
    assert!(has(&desk.ok("figure tree factorial.pas --show results"), "= 24"));

    let spare = stack("--hide dynamic-links,Split.share --hide Pay");
    for label in ["control link", "share", "Pay"] {
        assert!(has(&plain, label) && !has(&spare, label), "{label}");
    }
    for label in ["access link", "Not shown: control links and share.", "… 1 more frame of Pay"] {
        assert!(has(&spare, label), "{label}");
    }
    assert!(has(&plain, "20") && !has(&stack("--hide values"), "20"));
}

#[test]
fn what_is_folded_away_in_a_stack_is_counted() {
    let stack = Desk::with_pascal(CROWDED).ok("figure stack p.pas");
    assert!(has(&stack, "… 96 more frames of AVeryLongProcedureNameOfThirty"));
    assert!(has(&stack, "… 4 more in m"));
    assert!(has(&stack, "big[500]"));
}

#[test]
fn what_is_folded_away_in_a_tree_is_counted() {
    let desk = Desk::with_pascal(&sample("fibonacci.pas").replace("fib(5)", "fib(15)"));

    // A call is either drawn, or counted in a label such as "+ 12 calls".
    let mut calls = 0;
    for Label { text, .. } in labels(&desk.ok("figure tree p.pas")) {
        if text.starts_with("fib(") {
            calls += 1;
        } else if let Some(folded) = text.strip_prefix("+ ") {
            calls += folded.split(' ').next().unwrap().parse::<usize>().unwrap();
        }
    }
    assert_eq!(calls, 1973);
}

#[test]
fn through_a_sequence_the_canvas_and_each_frame_hold_still() {
    let desk = Desk::with_samples();
    for kind in ["stack", "tree"] {
        desk.ok(&format!("figure {kind} ledger.pas --at 'every enter, every return' -o {kind}"));
        let figures = desk.read_all(kind, "svg");
        assert_eq!(figures.len(), 12);
        // The first line has the size of the canvas.
        assert!(figures.iter().all(|svg| svg.lines().next() == figures[0].lines().next()));

        let labels: Vec<Label> = figures.iter().flat_map(|svg| labels(svg)).collect();
        for frame in ["Ledger", "Split(2)", "Split(1)"] {
            let of_frame = labels.iter().filter(|label| label.text == frame);
            let mut places: Vec<&str> = of_frame.map(|label| label.place.as_str()).collect();
            places.dedup();
            assert_eq!(places.len(), 1, "{frame} moves in the {kind}");
        }
    }
}

#[test]
fn markup_in_a_program_stays_text() {
    let hostile = "</svg> <script> ]]> | ``` {{ x }} &amp;  zażółć";
    let desk = Desk::with_pascal(&format!(
        "program p; procedure q(c: char); begin writeln('{hostile}') end; \
         begin q('`'); q('<'); q('|') end."
    ));
    assert!(has(&desk.ok("figure output p.pas"), hostile));
    assert!(labels(&desk.ok("figure source p.pas")).iter().any(|line| line.text.contains(hostile)));
    assert!(has(&desk.ok("figure tree p.pas"), "q('<')"));

    assert_contains(&desk.ok("figure stack p.pas --format md"), &["``q('`')``"]);
    assert_contains(
        &desk.ok("figure stack p.pas --at 'enter q #3' --format md"),
        &["`q('`\\|`')`"],
    );
    assert!(desk.ok("figure output p.pas --format md").starts_with("````text\n"));
}

#[test]
fn a_frame_that_waits_for_its_argument_is_drawn() {
    let desk = Desk::with_pascal(
        "program p; function f(n: integer): integer; begin f := n end; begin write(f(f(1))) end.",
    );
    assert!(has(&desk.ok("figure stack p.pas"), "being built"));
}

#[test]
fn a_label_names_the_variable_that_a_var_parameter_stands_for() {
    let desk = Desk::with_samples();
    for at in ["enter Swap(left, right)", "enter Swap(1, 2)"] {
        let stack = desk.ok(&format!("figure stack swap.pas --at '{at}' --hide access-links"));
        assert!(has(&stack, "Swap(left,right)"), "{at}");
    }
}

#[test]
fn a_name_to_hide_or_blank_is_matched_as_its_language_matches_names() {
    let desk = Desk::with_pascal("var Total, Rest: integer; begin Total := 41; Rest := 52 end.");
    desk.write("p.c", "int x = 41; int X = 52;");
    for flag in ["--hide", "--blank"] {
        for (file, name) in [("p.c", "x"), ("p.pas", "TOTAL")] {
            let stack =
                desk.ok(&format!("figure stack {file} --at end --format txt {flag} {name}"));
            assert!(!stack.contains("41") && stack.contains("52"), "{stack}");
        }
    }
}
