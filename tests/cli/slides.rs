//! Decks.

use std::collections::BTreeSet;

use crate::browser::{assert_legible, chromium};
use crate::figures::labels;
use crate::support::{CROWDED, Desk, between, files, repository};

/// The title of each slide of a deck.
fn titles(desk: &Desk, arguments: &str) -> Vec<String> {
    // The slides of another program would stay.
    _ = std::fs::remove_dir_all(desk.path("deck"));
    desk.ok(&format!("slides {arguments} -o deck"));
    let slides = desk.read_all("deck", "svg");
    slides.iter().map(|svg| between(svg, "<title>", "</title>").to_owned()).collect()
}

#[test]
fn each_kind_of_deck_has_its_steps() {
    let desk = Desk::with_samples();
    desk.write(
        "p.pas",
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
    let desk = Desk::with_samples();
    desk.ok("slides ledger.pas --each call -o deck");

    let mut places = BTreeSet::new();
    for svg in desk.read_all("deck", "svg") {
        let slide = roxmltree::Document::parse(&svg).unwrap();
        let side = |name| slide.root_element().attribute(name).unwrap().parse::<u32>().unwrap();
        assert_eq!(side("width") * 9, side("height") * 16);
        assert!(side("width") <= 1376);

        let of_frame = labels(&svg).into_iter().filter(|label| label.text == "Split(2)");
        places.extend(of_frame.map(|label| label.place));
    }
    assert_eq!(places.len(), 2, "one place in the stack, and one in the tree: {places:?}");
}

#[test]
fn a_deck_that_would_be_too_long_or_in_no_known_format_is_refused() {
    let desk = Desk::with_samples();
    desk.write("p.pas", "program P; begin while true do end.");
    desk.fails("slides p.pas --each statement -o deck", 1, &["max-figures"]);
    desk.fails("slides ledger.pas -o deck.pptx", 2, &[".html"]);
    assert!(!desk.has("deck"));
}

#[test]
#[ignore = "needs Chromium"]
fn every_samples_deck_is_legible() {
    let desk = Desk::with_samples();
    desk.write("p.pas", CROWDED);
    let samples = files(&repository("samples"), "pas");
    let names = samples.iter().map(|path| path.file_name().unwrap().to_str().unwrap());
    for name in names.chain(["p.pas"]) {
        desk.ok(&format!("slides {name} -o out/{name}-deck"));
    }
    desk.ok("slides closure.pas --each step --access display -o out/steps");
    desk.ok("slides quicksort.pas --each call --convention sebesta -o out/calls");
    assert_legible(&desk, "out");
}

#[test]
#[ignore = "needs Chromium"]
fn the_keys_move_through_a_deck() {
    let desk = Desk::with_samples();
    desk.ok("slides ledger.pas -o deck.html");

    // The script presses each key, and puts in the title which slide is then in view.
    let press = "<script>addEventListener('load', () => {
          const slides = [];
          for (const key of ['ArrowRight', ' ', 'ArrowLeft', 'End', 'Home']) {
            dispatchEvent(new KeyboardEvent('keydown', {key}));
            slides.push(Math.round(scrollY / innerHeight));
          }
          document.title = slides.join();
        })</script>";
    desk.write("deck.html", desk.read("deck.html") + press);
    assert!(chromium(&desk, "deck.html").contains("<title>1,2,1,5,0</title>"));
}
