//! Lecture notes, their files, and a user's templates.

use pulldown_cmark::{Event, Parser, Tag};

use crate::support::{CROWDED, Desk, files};

#[test]
fn notes_read_as_they_should() {
    let desk = Desk::new();
    desk.ok("notes ledger.pas -o chain");
    desk.ok("notes closure.pas -o display --access display");
    insta::assert_snapshot!("ledger", desk.read("chain/ledger.md"));
    insta::assert_snapshot!("closure-by-display", desk.read("display/closure.md"));
}

#[test]
fn a_long_run_gives_a_few_pages_whose_figures_all_exist() {
    let desk = Desk::with(CROWDED);
    desk.write("a (long) run.pas", desk.read("fibonacci.pas").replace("fib(5)", "fib(16)"));
    desk.ok("notes p.pas 'a (long) run.pas' samples -o out");
    for page in files(&desk.path("out"), "md") {
        let text = std::fs::read_to_string(&page).unwrap();
        let images = Parser::new(&text).filter_map(|event| match event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                Some(dest_url.replace("%20", " ").replace("%28", "(").replace("%29", ")"))
            }
            _ => None,
        });
        let images: Vec<_> = images.map(|image| desk.path("out").join(image)).collect();
        assert_eq!(images, files(&page.with_extension(""), "svg"));
        // A P-machine's notes have a table of what was executed, which has a bound of its own.
        let after = text.split("### Instruction by instruction").nth(1).unwrap_or_default();
        let table = after.lines().skip_while(|line| !line.starts_with('|'));
        let executed = table.take_while(|line| line.starts_with('|')).count();
        assert!(text.lines().count() - executed < 300 && images.len() < 20, "{page:?}");
        assert!(executed <= 203, "{page:?}");
    }
}

#[test]
fn one_bad_program_does_not_stop_the_rest_and_equal_stems_are_told_apart() {
    let desk = Desk::new();
    desk.write("course/week1/demo.pas", desk.read("ledger.pas"));
    desk.write("course/week2/demo.PAS", desk.read("hops.pas"));
    desk.write("course/bad.pas", "program bad; begin oops end.");
    desk.fails("notes course -o out", 1, &["bad.pas:1", "1 of 3 programs"]);
    assert!(
        desk.read("out/week1-demo.md").contains("Ledger")
            && desk.read("out/week2-demo.md").contains("Archive")
    );
    assert!(!desk.path("out/bad.md").exists());
}

#[test]
fn the_author_can_choose_the_moments_even_of_a_run_that_fails() {
    let desk = Desk::with(
        "program p; procedure q(n: integer); begin write(6 div n); q(n - 1) end; begin q(2) end.",
    );
    desk.fails("notes p.pas -o out", 1, &["division by zero", "--at error"]);
    desk.ok("notes p.pas -o out --at 'enter q(1), error'");
    let notes = desk.read("out/p.md");
    assert!(
        notes.contains("### 1. `q(1)` is entered")
            && notes.contains("### 2. The run stops in `q(0)`"),
        "{notes}"
    );
}

#[test]
fn a_rerun_removes_only_its_own_stale_figures_and_a_failed_one_changes_nothing() {
    let desk = Desk::new();
    desk.ok("notes ledger.pas -o out --at 'every enter'");
    let before = files(&desk.path("out"), "svg");
    let [.., edited, stale] = &before[..] else { panic!() };
    std::fs::write(edited, std::fs::read_to_string(edited).unwrap().replace("STACK", "Stack"))
        .unwrap();
    std::fs::copy(stale, desk.path("out/ledger/kept.svg")).unwrap();
    desk.ok("notes ledger.pas -o out --at deepest");
    assert!(!stale.exists() && edited.exists() && desk.path("out/ledger/kept.svg").exists());

    let notes = desk.read("out/ledger.md");
    desk.fails("notes ledger.pas -o out --at 'enter Post #3'", 1, &["never comes"]);
    assert_eq!(desk.read("out/ledger.md"), notes);
}

#[test]
fn templates_change_words_colours_and_layout_without_a_rebuild() {
    let desk = Desk::new();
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
    assert!(
        desk.read("out/ledger.md").starts_with("# Lecture 7: `Ledger`")
            && !desk.read("out/ledger.md").contains("access link")
    );
    let stack = desk.ok("figure stack ledger.pas --templates mine");
    assert!(stack.contains("PILE") && stack.contains("#fffff0"));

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
        let desk = Desk::new();
        desk.write(&format!("mine/{file}"), text);
        desk.fails("notes ledger.pas -o out --templates mine", 1, &[words]);
        assert!(!desk.path("out").exists());
    }
}
