//! Lecture notes, their files, and a user's templates.

use pulldown_cmark::{Event, Parser, Tag};

use crate::support::{CROWDED, Desk, assert_contains, files, read, sample};

#[test]
fn notes_read_as_they_should() {
    let desk = Desk::with_samples();
    desk.ok("notes ledger.pas -o chain");
    desk.ok("notes closure.pas -o display --access display");
    insta::assert_snapshot!("ledger", desk.read("chain/ledger.md"));
    insta::assert_snapshot!("closure-by-display", desk.read("display/closure.md"));
}

/// The relative path of each image on a page.
fn images(page: &str) -> Vec<String> {
    let mut images = Vec::new();
    for event in Parser::new(page) {
        if let Event::Start(Tag::Image { dest_url, .. }) = event {
            images.push(dest_url.replace("%20", " ").replace("%28", "(").replace("%29", ")"));
        }
    }
    images
}

/// The number of lines in the table of executed instructions, which only a P-machine's notes have.
fn executed_lines(page: &str) -> usize {
    let Some((_, section)) = page.split_once("### Instruction by instruction") else { return 0 };
    let from_table = section.lines().skip_while(|line| !line.starts_with('|'));
    from_table.take_while(|line| line.starts_with('|')).count()
}

#[test]
fn a_long_run_gives_a_few_pages_whose_figures_all_exist() {
    let desk = Desk::with_pascal(CROWDED);
    desk.copy("samples", "samples");
    desk.write("a (long) run.pas", sample("fibonacci.pas").replace("fib(5)", "fib(16)"));
    desk.ok("notes p.pas 'a (long) run.pas' samples -o out");

    for page in files(&desk.path("out"), "md") {
        let text = read(&page);
        let images: Vec<_> = images(&text).iter().map(|path| desk.path("out").join(path)).collect();
        assert_eq!(images, files(&page.with_extension(""), "svg"));
        assert!(images.len() < 20, "{page:?}");

        // That table has a bound of its own.
        let executed = executed_lines(&text);
        assert!(executed <= 203, "{page:?}");
        assert!(text.lines().count() - executed < 300, "{page:?}");
    }
}

#[test]
fn one_bad_program_does_not_stop_the_rest_and_equal_stems_are_told_apart() {
    let desk = Desk::with_samples();
    desk.write("course/week1/demo.pas", desk.read("ledger.pas"));
    desk.write("course/week2/demo.PAS", desk.read("hops.pas"));
    desk.write("course/bad.pas", "program bad; begin oops end.");
    desk.fails("notes course -o out", 1, &["bad.pas:1", "1 of 3 programs"]);

    assert_contains(&desk.read("out/week1-demo.md"), &["Ledger"]);
    assert_contains(&desk.read("out/week2-demo.md"), &["Archive"]);
    assert!(!desk.has("out/bad.md"));
}

#[test]
fn the_author_can_choose_the_moments_even_of_a_run_that_fails() {
    let desk = Desk::with_pascal(
        "program p; procedure q(n: integer); begin write(6 div n); q(n - 1) end; begin q(2) end.",
    );
    desk.fails("notes p.pas -o out", 1, &["division by zero", "--at error"]);
    desk.ok("notes p.pas -o out --at 'enter q(1), error'");
    let headings = ["### 1. `q(1)` is entered", "### 2. The run stops in `q(0)`"];
    assert_contains(&desk.read("out/p.md"), &headings);
}

#[test]
fn a_rerun_removes_only_its_own_stale_figures_and_a_failed_one_changes_nothing() {
    let desk = Desk::with_samples();
    desk.ok("notes ledger.pas -o out --at 'every enter'");
    let before = files(&desk.path("out"), "svg");
    let [.., edited, stale] = &before[..] else { panic!("too few figures: {before:?}") };
    desk.write(edited, read(edited).replace("STACK", "Stack"));
    desk.write("out/ledger/kept.svg", read(stale));
    desk.ok("notes ledger.pas -o out --at deepest");
    assert!(!stale.exists() && edited.exists() && desk.has("out/ledger/kept.svg"));

    let notes = desk.read("out/ledger.md");
    desk.fails("notes ledger.pas -o out --at 'enter Post #3'", 1, &["never comes"]);
    assert_eq!(desk.read("out/ledger.md"), notes);
}

#[test]
fn templates_change_words_colours_and_layout_without_a_rebuild() {
    let desk = Desk::with_samples();
    desk.ok("templates all");
    assert_eq!(
        desk.ok("figure stack ledger.pas --templates all"),
        desk.ok("figure stack ledger.pas")
    );

    desk.write(
        "mine/wording/en.toml",
        "[notes]\ntitle = 'Lecture 7: `{{ program }}`'\n[stack]\nheading = 'PILE'",
    );
    desk.write("mine/themes.toml", "[light]\npaper = '#fffff0'");
    desk.write(
        "mine/conventions/dragon.toml",
        desk.read("all/conventions/dragon.toml").replace("access link", "static link"),
    );
    desk.ok("notes ledger.pas -o out --templates mine");

    let notes = desk.read("out/ledger.md");
    assert!(notes.starts_with("# Lecture 7: `Ledger`"));
    assert!(notes.contains("static link") && !notes.contains("access link"));
    assert_contains(&desk.ok("figure stack ledger.pas --templates mine"), &["PILE", "#fffff0"]);

    desk.write("all/notes.md", "mine");
    desk.ok("templates all");
    assert_eq!(desk.read("all/notes.md"), "mine");
}

#[test]
fn a_faulty_template_is_named() {
    for (file, text, words) in [
        ("wording/en.toml", "[stack]\nheding = 'x'", "did you mean stack.heading?"),
        ("wording/en.toml", "[stack]\ndepth = '{{ dept }}'", "stack.depth"),
        ("themes.toml", "[dark]\ntext = 'red\"'", "text under [dark]"),
        ("notes.md", "{% if %}", "notes.md"),
    ] {
        let desk = Desk::with_samples();
        desk.write(format!("mine/{file}"), text);
        desk.fails("notes ledger.pas -o out --templates mine", 1, &[words]);
        assert!(!desk.has("out"));
    }
}
