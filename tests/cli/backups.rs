//! No file is lost: backups, `--force`, and what a rerun may remove.

use crate::support::{Desk, KINDS, all_files, assert_contains};

pub const TINY: &str = "program Tiny;
var plums: integer;
procedure Add(k: integer);
begin plums := plums + k end;
begin plums := 4; Add(9); writeln(plums) end.
";

const QUIZ: &str = "# Quiz

```pascal framewise question ask=output
program A; begin writeln(41 {@vary 40..49}) end.
```
";

const STACK_BLOCK: &str = "```framewise stack file=tiny.pas\n```\n\n";
const SERIES: &str = "--at 'every enter, every return'";

/// Each command that chooses names, with one of the files that it writes.
const CHOOSERS: [(&str, &str); 10] = [
    ("notes tiny.pas -o .", "tiny.md"),
    ("render doc.md -o out", "out/doc.md"),
    ("render doc.md -o out", "out/doc/01-stack.svg"),
    ("render doc.md -o out --format html", "out/doc.html"),
    ("render doc.md -o out --format tex", "out/doc.tex"),
    ("figure stack tiny.pas --at 'every enter' -o out", "out/stack-001.svg"),
    ("figure stack tiny.pas --at 'every enter' --format txt -o out", "out/stack-001.txt"),
    ("slides tiny.pas -o out", "out/slide-001.svg"),
    ("exam exam.md -o out", "out/01/key.md"),
    ("book build", "book/index.html"),
];

/// A folder with a program, and with a document, an exam and a book that use it.
pub fn authors_desk() -> Desk {
    let desk = Desk::with_file("tiny.pas", TINY);
    desk.write("doc.md", STACK_BLOCK);
    desk.write("quiz.md", QUIZ);
    desk.write("exam.md", "```framewise question ask=output file=tiny.pas\n```\n");
    desk.write("book.toml", "[output.html.search]\nenable = false\n");
    desk.write("book/.nojekyll", "");
    desk.write("src/SUMMARY.md", "- [One](one.md)");
    desk.write("src/one.md", "```framewise output file=../tiny.pas format=md\n```\n");
    desk
}

/// Changes what each output of `tiny.pas` holds.
pub fn edit_program(desk: &Desk) {
    desk.write("tiny.pas", desk.read("tiny.pas").replace("Add(9", "Add(91"));
}

/// The text of every backup in the folder and below it, by name.
pub fn backups(desk: &Desk) -> Vec<String> {
    let mut paths = all_files(&desk.path(""));
    paths.retain(|path| path.to_str().unwrap().ends_with('~'));
    paths.iter().map(crate::support::read).collect()
}

/// Checks that a command succeeds and has nothing to say.
#[track_caller]
pub fn quietly(desk: &Desk, line: &str) {
    assert_eq!(desk.fails(line, 0, &[]).err, "", "{line}");
}

#[test]
fn a_file_in_the_way_is_backed_up_and_our_own_is_not() {
    for (line, file) in CHOOSERS {
        let desk = authors_desk();
        desk.write(file, "mine");
        desk.warns(line, &[&format!("{file}.~1~"), "--force"]);
        let first = desk.read(file);

        quietly(&desk, line);
        edit_program(&desk);
        quietly(&desk, line);
        assert_eq!(backups(&desk), ["mine"], "{line}");

        let edited = format!("edited {first}");
        desk.write(file, &edited);
        desk.warns(line, &[&format!("{file}.~2~")]);
        assert_eq!(backups(&desk), ["mine", &edited], "{line}");

        desk.write(file, "expendable");
        quietly(&desk, &format!("{line} --force"));
        assert_ne!(desk.read(file), "expendable");
        assert_eq!(backups(&desk).len(), 2, "{line}");
    }
}

#[test]
fn a_backup_gets_a_higher_number_than_any_before_it() {
    let desk = authors_desk();
    desk.write("tiny.md.~9~", "ninth");
    desk.write("tiny.md", "mine");
    desk.ok("notes tiny.pas -o .");
    assert_eq!(desk.read("tiny.md.~9~"), "ninth");
    assert_eq!(desk.read("tiny.md.~10~"), "mine");
}

#[test]
fn without_a_ledger_equal_bytes_and_seals_still_need_no_backup() {
    let desk = authors_desk();
    desk.ok("notes tiny.pas -o out");
    desk.write("out/.framewise-files", "<<<<<<< damaged\n{\"file\":");
    quietly(&desk, "notes tiny.pas -o out");

    std::fs::remove_file(desk.path("out/.framewise-files")).unwrap();
    let page = desk.read("out/tiny.md");
    edit_program(&desk);
    desk.ok("notes tiny.pas -o out");
    assert_eq!(backups(&desk), [page]);
}

#[test]
fn a_named_file_is_backed_up_if_it_is_a_program_settings_or_a_document() {
    for (command, file, text) in [
        ("trace tiny.pas", "echo.pas", "{ to be written }"),
        ("trace tiny.pas", "echo.CPP", "// to be written"),
        ("trace tiny.pas", "echo.txt", TINY),
        ("trace tiny.pas", "echo", "/* Echo */\nint main(void) {}"),
        ("trace tiny.pas", "framewise.toml", "access = 'display'"),
        ("figure stack tiny.pas --format svg", "x86.toml", "name = 'x86'"),
        ("figure stack tiny.pas", "lecture.md", "# Lecture"),
        ("figure stack tiny.pas", "lecture.tex", "\\section{Lecture}"),
        ("slides tiny.pas", "index.html", "<h1>My course</h1>"),
    ] {
        let desk = authors_desk();
        let line = format!("{command} -o own/{file}");
        desk.write(format!("own/{file}"), text);
        desk.warns(&line, &[&format!("own/{file}.~1~")]);

        edit_program(&desk);
        quietly(&desk, &line);
        desk.write(format!("own/{file}"), text);
        quietly(&desk, &format!("{line} --force"));
        assert_eq!(backups(&desk), [text], "{line}");
    }
}

#[test]
fn a_figure_in_text_is_replaced_by_one_of_any_kind() {
    let desk = Desk::with_samples();
    for kind in KINDS {
        desk.ok(&format!("figure {kind} ledger.pas -o figure.txt"));
    }
    assert_eq!(backups(&desk), [""; 0]);
}

#[test]
fn an_edited_template_stays_in_use_unless_it_is_forced() {
    let desk = Desk::with_file("mine/notes.md", "mine");
    desk.fails("templates mine", 0, &["kept mine/notes.md"]);
    assert_eq!(desk.read("mine/notes.md"), "mine");

    quietly(&desk, "templates mine --force");
    assert_ne!(desk.read("mine/notes.md"), "mine");
}

#[test]
fn a_site_keeps_what_its_owner_has_put_there() {
    let desk = authors_desk();
    std::fs::remove_file(desk.path("book/.nojekyll")).unwrap();
    desk.write("book/CNAME", "course.example");
    desk.write("book/.git/HEAD", "ref: refs/heads/pages");

    // The ledger of these notes is among the sources, and must not become that of the site.
    desk.ok("notes tiny.pas -o src");
    for _ in 0..2 {
        quietly(&desk, "book build");
        edit_program(&desk);
    }
    assert_eq!(desk.read("book/CNAME"), "course.example");
    assert_eq!(desk.read("book/.git/HEAD"), "ref: refs/heads/pages");
}

#[test]
fn an_input_is_never_removed_even_if_its_own_series_wrote_it() {
    for document in ["resit.md", "quiz.md"] {
        let desk = authors_desk();
        desk.ok("exam quiz.md -o papers --variants 3");
        let program = desk.read("papers/03/q1.pas");

        desk.write(document, "```framewise question ask=output file=papers/03/q1.pas\n```\n");
        desk.warns(&format!("exam {document} -o papers"), &["papers/03 is from an earlier run"]);
        assert_eq!(desk.read("papers/03/q1.pas"), program);
        assert_eq!(desk.has("papers/02/key.md"), document == "resit.md", "another exam stays");
    }
}

#[test]
fn a_figure_that_the_document_links_to_is_not_removed() {
    let desk = authors_desk();
    desk.write("doc.md", STACK_BLOCK.repeat(3));
    desk.ok("render doc.md -o out");

    desk.write("doc.md", "![The stack](doc/02-stack.svg)\n");
    desk.ok("render doc.md -o out");
    assert_eq!(desk.names("out"), ["doc/02-stack.svg", "doc.md"]);
}

#[test]
fn series_that_share_a_folder_leave_each_other_alone() {
    let desk = authors_desk();
    desk.write("tiny.md", STACK_BLOCK);
    let mut before = Vec::new();
    for line in [
        &format!("figure stack tiny.pas {SERIES}"),
        &format!("figure tree tiny.pas {SERIES}"),
        &format!("figure stack tiny.pas {SERIES} --format txt"),
        &format!("figure tree tiny.pas {SERIES} --format txt"),
        "slides tiny.pas",
        "exam quiz.md",
        "notes tiny.pas",
        "render tiny.md --format tex",
        "render doc.md",
        "render doc.md --format tex",
        "render doc.md --format html",
    ] {
        quietly(&desk, &format!("{line} -o out"));
        let after = desk.names("out");
        assert!(after.len() > before.len(), "{line}");
        assert!(before.iter().all(|name| after.contains(name)), "{line}");
        before = after;
    }
}

#[test]
fn a_series_that_takes_the_names_of_another_says_so_and_removes_none() {
    let desk = authors_desk();
    desk.write("other.pas", TINY.replace("Tiny", "Other"));
    desk.ok(&format!("figure stack tiny.pas {SERIES} -o out"));

    let line = "figure stack other.pas --at 'every enter' -o out";
    desk.warns(line, &["1 file of the stack figures of tiny", "out/stack-001.svg"]);
    quietly(&desk, line);
    assert_eq!(desk.names("out"), ["stack-001.svg", "stack-002.svg"]);

    desk.ok("notes tiny.pas -o both");
    let figures = desk.names("both");
    desk.write("tiny.md", "No blocks.");
    desk.warns("render tiny.md -o both", &["the notes for tiny"]);
    assert_eq!(desk.names("both"), figures);
}

#[test]
fn stored_outputs_of_each_version_count_as_our_own() {
    for version in [1, 2] {
        let desk = authors_desk();
        desk.copy(&format!("tests/stored/{version}/figures"), "figures");
        desk.copy(&format!("tests/stored/{version}/papers"), "papers");
        edit_program(&desk);
        desk.write("quiz.md", QUIZ.replace("41 {@vary 40..49}", "71 {@vary 70..79}"));

        for format in ["txt", "svg"] {
            for kind in ["tree", "stack"] {
                assert!(desk.has(&format!("figures/stack-002.{format}")), "{version} {kind}");
                let arguments = format!("--at 'every enter' --format {format} -o figures");
                quietly(&desk, &format!("figure {kind} tiny.pas {arguments}"));
            }
        }
        let expected = ["stack-001.svg", "stack-001.txt", "tree-001.svg", "tree-001.txt"];
        assert_eq!(desk.names("figures"), expected);

        quietly(&desk, "exam quiz.md -o papers");
        assert_contains(&desk.read("papers/01/q1.pas"), &["writeln(7"]);
        assert!(!desk.has("papers/02"));
    }
}

#[test]
fn commands_that_write_to_one_folder_at_once_all_get_into_its_ledger() {
    let desk = Desk::empty();
    for round in 0..2 {
        let mut running = Vec::new();
        for number in 0..8 {
            desk.write(format!("d{number}.md"), format!("Round {round}"));
            running.push(desk.command(&format!("render d{number}.md -o out")).spawn().unwrap());
        }
        for mut process in running {
            assert!(process.wait().unwrap().success());
        }
    }
    assert_eq!(desk.read_all("out", "md"), ["Round 1"; 8]);
    assert!(backups(&desk).is_empty());
}

#[cfg(unix)]
fn link(desk: &Desk, name: &str, target: impl AsRef<std::path::Path>) {
    std::fs::create_dir_all(desk.path(name).parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(target, desk.path(name)).unwrap();
}

#[test]
#[cfg(unix)]
fn a_link_stays_and_its_target_is_backed_up() {
    for (line, name, target) in [
        ("notes tiny.pas -o out", "out/tiny.md", "site/page.md"),
        ("trace tiny.pas -o out/t.jsonl", "out/t.jsonl", "site/echo.pas"),
    ] {
        let desk = authors_desk();
        desk.write(target, "mine");
        link(&desk, name, desk.path(target));
        desk.warns(line, &[&format!("{target}.~1~")]);
        assert!(desk.path(name).is_symlink());

        edit_program(&desk);
        quietly(&desk, line);
        assert_eq!(backups(&desk), ["mine"]);
    }
}

#[test]
#[cfg(unix)]
fn notes_report_a_linked_folder_unless_its_programs_get_notes_anyway() {
    let desk = Desk::with_file("course/week1/tiny.pas", TINY);
    desk.write("elsewhere/far.pas", TINY);
    link(&desk, "course/week2", "../elsewhere");
    link(&desk, "course/week1/cycle", "..");

    let done = desk.warns("notes course -o out", &["course/week2 is a link"]);
    assert_eq!(done.err.matches("warning").count(), 1, "{}", done.err);

    quietly(&desk, "notes course course/week2 -o out");
    assert!(desk.has("out/tiny.md") && desk.has("out/far.md"));
}
