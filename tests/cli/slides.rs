//! Decks.

use crate::browser::{assert_legible, chromium};
use crate::support::{CROWDED, Desk, files, repository};

fn titles(desk: &Desk, arguments: &str) -> Vec<String> {
    desk.ok(&format!("slides {arguments} -o deck"));
    let title =
        |path| std::fs::read_to_string(path).unwrap().split(['<', '>']).nth(4).unwrap().to_owned();
    files(&desk.path("deck"), "svg").into_iter().map(title).collect()
}

#[test]
fn each_kind_of_deck_has_its_steps() {
    let desk = Desk::with(
        "program P; var x: integer;\nprocedure Q(n: integer);\nbegin\nx := n\nend;\nbegin\nQ(1)\nend.",
    );
    let decks = [
        "ledger.pas",
        "p.pas --each call",
        "p.pas --each step",
        "p.pas --each statement",
        "orders.pas --each call",
    ];
    insta::assert_snapshot!(
        decks.map(|deck| format!("== {deck}\n{}\n", titles(&desk, deck).join("\n"))).concat()
    );
}

#[test]
fn slides_are_16_by_9_and_their_frames_hold_still() {
    let desk = Desk::new();
    desk.ok("slides ledger.pas --each call -o deck");
    let mut places = std::collections::BTreeSet::new();
    for path in files(&desk.path("deck"), "svg") {
        let text = std::fs::read_to_string(path).unwrap();
        let slide = roxmltree::Document::parse(&text).unwrap();
        let side = |name| slide.root_element().attribute(name).unwrap().parse::<u32>().unwrap();
        assert!(side("width") * 9 == side("height") * 16 && side("width") <= 1376);
        let frames = slide
            .descendants()
            .filter(|node| node.has_tag_name("text") && node.text() == Some("Split(2)"));
        places.extend(
            frames.map(|node| format!("{:?}", ["x", "y"].map(|axis| node.attribute(axis)))),
        );
    }
    assert_eq!(places.len(), 2, "one place in the stack, and one in the tree: {places:?}");
}

#[test]
fn a_deck_that_would_be_too_long_or_in_no_known_format_is_refused() {
    let desk = Desk::with("program P; begin while true do end.");
    desk.fails("slides p.pas --each statement -o deck", 1, &["max-figures"]);
    desk.fails("slides ledger.pas -o deck.pptx", 2, &[".html"]);
    assert!(!desk.path("deck").exists());
}

#[test]
#[ignore = "needs Chromium"]
fn every_samples_deck_is_legible() {
    let desk = Desk::with(CROWDED);
    let samples = files(&repository("samples"), "pas");
    for name in
        samples.iter().map(|path| path.file_name().unwrap().to_str().unwrap()).chain(["p.pas"])
    {
        desk.ok(&format!("slides {name} -o out/{name}-deck"));
    }
    desk.ok("slides closure.pas --each step --access display -o out/steps");
    desk.ok("slides quicksort.pas --each call --convention sebesta -o out/calls");
    assert_legible(&desk, "out");
}

#[test]
#[ignore = "needs Chromium"]
fn the_keys_move_through_a_deck() {
    let desk = Desk::new();
    desk.ok("slides ledger.pas -o deck.html");
    let press = "<script>addEventListener('load', () => document.title = ['ArrowRight', ' ', 'ArrowLeft', 'End', 'Home']
        .map(key => (dispatchEvent(new KeyboardEvent('keydown', {key})), Math.round(scrollY / innerHeight))).join())</script>";
    desk.write("deck.html", desk.read("deck.html") + press);
    assert!(chromium(&desk, "deck.html").contains("<title>1,2,1,5,0</title>"));
}
