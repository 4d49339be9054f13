//! The README and the book say what is so.

use std::path::PathBuf;

use crate::support::{Desk, files, repository};

fn pages() -> Vec<String> {
    let paths = files(&repository("book/src"), "md").into_iter().chain([repository("README.md")]);
    paths.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// The commands in a page's `sh` blocks are run in order, each page in a folder of its own.
#[test]
fn each_command_that_is_shown_works() {
    let mut count = 0;
    for page in pages() {
        let desk = Desk::new();
        let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines) {
            if let Some(arguments) =
                line.strip_prefix("framewise ").or(line.strip_prefix("cargo run --release -- "))
            {
                desk.ok(arguments);
                count += 1;
            }
        }
    }
    assert!(count > 15);
}

#[test]
fn the_book_builds_with_a_player_and_exercises_in_each_chapter_of_the_course() {
    let desk = Desk::new();
    let own = ["book/book.toml", "book/wide.css"].map(repository).into();
    for path in [files(&repository("book/src"), "md"), own].concat() {
        desk.write(
            path.strip_prefix(repository("")).unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }
    let done = desk.run("book build book");
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    assert!(desk.read("book/book/documents.html").contains("framewise stack id=ledger"));
    let pages = files(&desk.path("book/book"), "html");
    assert!(pages.iter().all(|page| page.metadata().unwrap().len() < 1_000_000));
    let chapters = pages
        .iter()
        .filter(|page| page.parent().unwrap().ends_with("course") && !page.ends_with("index.html"));
    let is_whole = |page: &&PathBuf| {
        let text = std::fs::read_to_string(page).unwrap();
        text.contains("<figure class=\"fw-player\"") && text.matches("<details>").count() >= 2
    };
    assert_eq!(chapters.filter(is_whole).count(), 11);
}

#[test]
fn the_gallery_has_each_kind_under_the_very_block_that_makes_it() {
    let gallery = std::fs::read_to_string(repository("book/src/gallery.md")).unwrap();
    let fences: Vec<&str> =
        gallery.lines().filter_map(|line| line.strip_prefix("```framewise ")).collect();
    assert!(
        fences.chunks(2).all(|pair| pair[0] == pair[1]),
        "each block is quoted, and then given"
    );
    let help = Desk::new().ok("figure -h").split_whitespace().collect::<String>();
    let kinds = help.split("[possiblevalues:").nth(1).unwrap().split(']').next().unwrap();
    assert!(kinds.starts_with("stack,"));
    for kind in kinds.split(',') {
        assert!(fences.iter().any(|fence| fence.starts_with(&format!("{kind} "))), "{kind}");
    }
}

#[test]
fn the_help_of_each_command_has_an_example() {
    let (desk, mut commands, mut count) = (Desk::new(), vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = desk.ok(&format!("{command} --help"));
        let example = help.split_once("\nExample").map_or("", |(_, example)| example);
        assert!(example.contains(&format!("framewise{command}")), "{command}");
        let listed = help
            .split("Commands:\n")
            .skip(1)
            .flat_map(|rest| rest.lines().take_while(|line| !line.is_empty()));
        let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        commands.extend(
            names
                .filter(|name| !["", "help"].contains(name))
                .map(|name| format!("{command} {name}")),
        );
        count += 1;
    }
    assert!(count > 15);
}

#[test]
fn every_template_and_convention_is_built_in() {
    let desk = Desk::new();
    desk.ok("templates mine");
    for extension in ["toml", "html", "svg", "tex", "txt", "xml"] {
        assert_eq!(
            files(&desk.path("mine"), extension).len(),
            files(&repository("templates"), extension).len()
        );
    }
    let help = desk.ok("run --help");
    for path in files(&repository("templates/conventions"), "toml") {
        assert!(help.contains(path.file_stem().unwrap().to_str().unwrap()), "{path:?}");
    }
}

#[test]
fn the_manual_names_every_flag() {
    let (desk, manual) = (Desk::new(), pages().concat());
    let help = ["figure", "trace", "slides", "render", "exam"]
        .map(|command| desk.ok(&format!("{command} --help")))
        .concat();
    for flag in help
        .split_whitespace()
        .filter_map(|word| word.strip_prefix("--")?.split('[').next())
        .filter(|flag| *flag != "help")
    {
        assert!(
            manual.contains(&format!("`{flag}`")) || manual.contains(&format!("--{flag}")),
            "{flag}"
        );
    }
}

#[test]
fn the_picture_in_the_readme_is_what_the_product_draws() {
    let (desk, command) = (Desk::new(), "slides samples/ledger.pas --at 'line 5 #2' -o out");
    desk.ok(command);
    let kept = std::fs::read_to_string(repository("book/src/ledger.svg")).unwrap();
    assert!(desk.read("out/slide-001.svg") == kept, "copy the slide from: framewise {command}");
}
