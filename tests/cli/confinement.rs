//! A document that reads a file outside its project gets a warning, or is refused by `--confine`.

use crate::support::{Desk, assert_contains, output_with_input};

const PROGRAM: &str = "program Private; begin write(42) end.";
const OUTSIDE: &str = "outside its project";
const REFUSED: &str = "--confine refuses it";

/// A folder with the project `course/`, and files of each kind beside that in `private/`.
fn desk() -> Desk {
    let desk = Desk::with_file("course/framewise.toml", "");
    desk.write("course/programs/p.pas", PROGRAM);
    desk.write("private/p.pas", PROGRAM);
    desk.write("private/in.txt", "7\n");
    desk.write("private/own.toml", include_str!("../../templates/conventions/dragon.toml"));
    desk.write("private/fr.toml", "[locale]\nlanguage = \"fr\"\n");
    desk.write("private/templates/figure.txt", "mine");
    desk.write("private/logo.svg", "<svg xmlns=\"http://www.w3.org/2000/svg\"/>");
    desk
}

/// A document whose block, in line 3, has these options.
fn document(options: &str) -> String {
    format!("# Lecture\n\n```framewise {options}\n```\n")
}

/// Checks that `command` gives one warning at `place`, and that with `--confine` it is refused
/// there and writes nothing to `out/`.
#[track_caller]
fn assert_warned_and_refused(desk: &Desk, command: &str, place: &str) {
    desk.fails(&format!("{command} --confine"), 1, &[REFUSED, place]);
    assert!(!desk.has("out"), "{command}");

    let done = desk.warns(command, &[OUTSIDE, place]);
    assert_eq!(done.err.matches(OUTSIDE).count(), 1, "{}", done.err);
    std::fs::remove_dir_all(desk.path("out")).unwrap();
}

#[test]
fn each_way_to_name_a_file_outside_is_told_at_its_block() {
    let desk = desk();
    let absolute = format!("file='{}'", desk.path("private/p.pas").display());
    for options in [
        "file=../private/p.pas",
        "file=programs/../../private/p.pas",
        &absolute,
        "file=programs/p.pas input-file=../private/in.txt",
        "file=programs/p.pas convention=../private/own.toml",
        "file=programs/p.pas locale=../private/fr.toml",
        "file=programs/p.pas templates=../private/templates",
    ] {
        desk.write("course/doc.md", document(&format!("question ask=output {options}")));
        for command in ["render course/doc.md -o out", "exam course/doc.md -o out"] {
            assert_warned_and_refused(&desk, command, "doc.md:3");
        }
    }
}

#[test]
fn an_image_outside_is_told_at_its_line() {
    let desk = desk();
    let question = document("question ask=output file=programs/p.pas");
    for image in ["![Logo](../private/logo.svg)", "<img src=\"../private/logo.svg\">"] {
        desk.write("course/doc.md", format!("{question}\n{image}\n"));
        for command in ["render course/doc.md -o out --format html", "exam course/doc.md -o out"] {
            assert_warned_and_refused(&desk, command, "doc.md:6");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_judged_by_where_it_leads() {
    let desk = desk();
    let link =
        |target, name| std::os::unix::fs::symlink(desk.path(target), desk.path(name)).unwrap();
    link("private/p.pas", "course/linked.pas");
    link("private/templates", "course/folder");
    link("private/templates/figure.txt", "course/programs/figure.txt");
    for options in
        ["file=linked.pas", "file=folder/../p.pas", "file=programs/p.pas templates=programs"]
    {
        desk.write("course/doc.md", document(&format!("stack {options}")));
        assert_warned_and_refused(&desk, "render course/doc.md -o out", "doc.md:3");
    }

    link("private/in.txt", "course/linked.md");
    desk.fails("render course/linked.md --check --confine", 1, &[REFUSED]);

    desk.write("course/programs/doc.md", "Text.\n");
    link("private/fr.toml", "course/programs/framewise.toml");
    desk.fails("render course/programs/doc.md --check --confine", 1, &["framewise.toml", REFUSED]);
}

#[test]
fn settings_that_come_with_a_document_cannot_reach_outside_or_lift_the_guard() {
    let desk = desk();
    desk.write("course/doc.md", document("stack file=programs/p.pas"));
    desk.write("course/framewise.toml", "input-file = \"../private/in.txt\"\n");
    assert_warned_and_refused(&desk, "render course/doc.md -o out", "doc.md");

    desk.write("course/framewise.toml", "confine = false\n");
    desk.fails("render course/doc.md --check --confine", 1, &["no setting called confine"]);
}

#[test]
fn what_the_user_names_is_trusted() {
    let desk = desk();
    desk.write("course/doc.md", document("stack file=programs/p.pas"));
    let flags = "--input-file private/in.txt --templates private/templates --confine";
    assert_eq!(desk.run(&format!("render course/doc.md --check {flags}")).err, "");

    // These settings lie above the repository, so they did not come with it.
    desk.write("course/.git/HEAD", "");
    desk.write("framewise.toml", "locale = \"private/fr.toml\"\n");
    assert_eq!(desk.run("render course/doc.md --check").err, "");
}

#[test]
fn a_repository_is_one_project_but_confinement_keeps_to_the_nearest() {
    let desk = desk();
    desk.write("course/.git/HEAD", "7\n");
    desk.write("course/week1/doc.md", document("stack file=../programs/p.pas"));
    assert_eq!(desk.run("render course/week1/doc.md --check --confine").err, "");

    desk.write("course/week1/framewise.toml", "");
    assert_eq!(desk.run("render course/week1/doc.md --check").err, "");
    desk.fails("render course/week1/doc.md --check --confine", 1, &[REFUSED]);

    desk.write("course/doc.md", document("stack file=programs/p.pas input-file=.git/HEAD"));
    desk.fails("render course/doc.md --check --confine", 1, &[REFUSED]);
}

#[test]
fn with_no_mark_the_project_is_the_working_folder_unless_that_is_home() {
    let desk = desk();
    desk.write("loose/doc.md", document("stack file=../private/p.pas"));
    let command = "render loose/doc.md --check --confine";
    assert_eq!(desk.run(command).err, "");

    let mut at_home = desk.command(command);
    at_home.env("HOME", desk.path("")).env("USERPROFILE", desk.path(""));
    assert_contains(&String::from_utf8_lossy(&at_home.output().unwrap().stderr), &[REFUSED]);

    let mut piped = desk.command("render - --check --confine");
    piped.current_dir(desk.path("loose"));
    let output = output_with_input(&mut piped, desk.read("loose/doc.md"));
    assert_contains(&String::from_utf8_lossy(&output.stderr), &[REFUSED]);
}

#[cfg(feature = "mdbook")]
mod books {
    use super::*;

    const CONFIG: &str = "[preprocessor.framewise]\nafter = [\"links\"]\n";

    /// The desk, with a book of one chapter in `course/`.
    fn book(config: &str, chapter: &str) -> Desk {
        let desk = desk();
        desk.write("course/book.toml", config);
        desk.write("course/src/SUMMARY.md", "- [One](one.md)\n");
        desk.write("course/src/one.md", chapter);
        desk
    }

    #[track_caller]
    fn assert_refused(desk: &Desk, words: &str) {
        desk.fails("book build course --confine", 1, &[REFUSED, words]);
        assert!(!desk.has("course/book"));
    }

    #[test]
    fn a_block_that_reads_outside_is_refused_by_the_flag_or_the_key() {
        let desk = book(CONFIG, &document("stack file=../../private/p.pas"));
        assert_refused(&desk, "one.md:3");
        desk.warns("book build course", &[OUTSIDE, "one.md:3"]);

        desk.write("course/book.toml", format!("{CONFIG}confine = true\n"));
        desk.fails("book build course", 1, &[REFUSED, "one.md:3"]);
        desk.write("course/book.toml", format!("{CONFIG}confine = false\n"));
        desk.fails("book build course --confine", 1, &[REFUSED, "one.md:3"]);
    }

    #[test]
    fn a_book_that_keeps_to_its_project_builds_without_its_command_being_run() {
        let config = format!("{CONFIG}command = \"no-such-program\"\nconfine = true\n");
        let chapter = "```pascal framewise output\n{{#include ../programs/p.pas}}\n```\n\n\
                       ```c\n#include <stdio.h>\n```\n";
        let desk = book(&config, chapter);
        assert_eq!(desk.run("book build course --confine").err, "");
        assert_contains(&desk.read("course/book/one.html"), &["42"]);
    }

    #[test]
    fn mdbook_itself_may_not_reach_outside() {
        for (config, words) in [
            ("[book]\nsrc = \"../private\"\n", "private"),
            ("[build]\nbuild-dir = \"../site\"\n", "site"),
            ("[output.html]\ntheme = \"../private\"\n", "private"),
            ("[output.html]\nadditional-css = [\"../private/in.txt\"]\n", "in.txt"),
            ("[output.html]\ninput-404 = \"../../private/in.txt\"\n", "in.txt"),
            ("[output.html.redirect]\n\"/../old.html\" = \"one.html\"\n", "old.html"),
            ("[preprocessor.other]\n", "[preprocessor.other]"),
            ("[output.other]\n", "[output.other]"),
        ] {
            assert_refused(&book(config, "Text.\n"), words);
        }

        let desk = book(CONFIG, "Text.\n\n{{#include parts/inner.md:1}}\n");
        desk.write("course/src/parts/inner.md", "{{ #include ../../../private/in.txt }}\n");
        assert_refused(&desk, "inner.md:1");

        desk.write("course/src/SUMMARY.md", "- [One](../../private/in.txt)\n");
        assert_refused(&desk, "SUMMARY.md");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_among_the_sources_may_not_lead_outside() {
        let desk = book(CONFIG, "Text.\n");
        std::os::unix::fs::symlink(desk.path("private"), desk.path("course/src/files")).unwrap();
        assert_refused(&desk, "files");
    }
}
