//! The README and the book say what is so.

use crate::support::{Desk, assert_contains, between, files, read, repository};

/// The text of the README and of each page of the book.
fn pages() -> Vec<String> {
    let mut paths = files(&repository("book/src"), "md");
    paths.push(repository("README.md"));
    paths.iter().map(read).collect()
}

/// The arguments of each framewise command in the `sh` blocks of a page.
fn commands_on(page: &str) -> Vec<&str> {
    let mut commands = Vec::new();
    for rest in page.split("```sh\n").skip(1) {
        let (block, _) = rest.split_once("```").unwrap();
        for line in block.lines() {
            let prefixes = ["framewise ", "cargo run -- "];
            commands.extend(prefixes.iter().filter_map(|prefix| line.strip_prefix(prefix)));
        }
    }
    commands
}

/// A folder with `samples/` in it, as the top of a clone has.
fn readers_desk() -> Desk {
    let desk = Desk::empty();
    desk.copy("samples", "samples");
    std::fs::create_dir(desk.path(".git")).unwrap();
    desk
}

/// The commands of a page are run in order, and each page has a folder of its own.
#[test]
fn each_command_that_is_shown_works() {
    let mut count = 0;
    for page in pages() {
        let commands = commands_on(&page);
        if commands.is_empty() {
            continue;
        }

        let desk = readers_desk();
        for arguments in &commands {
            desk.ok(arguments);
        }
        count += commands.len();
    }
    assert!(count > 50, "only {count} commands were found");
}

#[test]
fn the_book_builds_with_a_player_and_exercises_in_each_chapter_of_the_course() {
    let desk = readers_desk();
    desk.copy("book/src", "book/src");
    for name in ["book/book.toml", "book/wide.css"] {
        desk.write(name, read(repository(name)));
    }

    let done = desk.run("book build book");
    assert_eq!(done.err, "");
    assert_eq!(done.status, 0);
    // A block that is only quoted stays as it is.
    assert_contains(&desk.read("book/book/documents.html"), &["framewise stack file=ledger.pas"]);
    for page in files(&desk.path("book/book"), "html") {
        assert!(page.metadata().unwrap().len() < 1_000_000, "{page:?} is too large");
    }

    let mut chapters = files(&desk.path("book/book/course"), "html");
    chapters.retain(|page| !page.ends_with("index.html"));
    assert_eq!(chapters.len(), 11);
    for chapter in chapters {
        let text = read(&chapter);
        assert!(text.contains("<figure class=\"fw-player"), "{chapter:?} has no player");
        assert!(text.matches("<details>").count() >= 2, "{chapter:?} has too few exercises");
    }
}

#[test]
fn the_gallery_has_each_kind_under_the_very_block_that_makes_it() {
    let gallery = read(repository("book/src/gallery.md"));
    let fences: Vec<&str> =
        gallery.lines().filter_map(|line| line.strip_prefix("```framewise ")).collect();
    for pair in fences.chunks(2) {
        assert_eq!(pair[0], pair[1], "each block is quoted, and then given");
    }

    // The help may break its lines anywhere.
    let help: String = Desk::empty().ok("figure -h").split_whitespace().collect();
    let kinds = between(&help, "[possiblevalues:", "]");
    assert!(kinds.starts_with("stack,"));
    for kind in kinds.split(',') {
        assert!(fences.iter().any(|fence| fence.starts_with(&format!("{kind} "))), "{kind}");
    }
}

/// The names that a command's help lists under "Commands", but for `help` itself.
fn subcommands(help: &str) -> Vec<&str> {
    let Some((_, list)) = help.split_once("Commands:\n") else { return Vec::new() };
    let lines = list.lines().take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    // A description that goes on to a second line has no name in front.
    names.filter(|name| !name.is_empty() && *name != "help").collect()
}

#[test]
fn the_help_of_each_command_has_an_example() {
    let desk = Desk::empty();
    let mut pending = vec![String::new()];
    let mut count = 0;
    while let Some(command) = pending.pop() {
        let help = desk.ok(&format!("{command} --help"));
        let Some((_, example)) = help.split_once("\nExample") else {
            panic!("framewise{command} has no example")
        };
        assert_contains(example, &[&format!("framewise{command}")]);

        pending.extend(subcommands(&help).iter().map(|name| format!("{command} {name}")));
        count += 1;
    }
    assert!(count > 15);
}

#[test]
fn every_template_and_convention_is_built_in() {
    let desk = Desk::empty();
    desk.ok("templates mine");
    for extension in ["toml", "html", "svg", "tex", "txt", "xml"] {
        let written = files(&desk.path("mine"), extension);
        let in_repository = files(&repository("templates"), extension);
        assert_eq!(written.len(), in_repository.len(), "{extension}");
    }

    let help = desk.ok("run --help");
    for path in files(&repository("templates/conventions"), "toml") {
        assert_contains(&help, &[path.file_stem().unwrap().to_str().unwrap()]);
    }
}

#[test]
fn the_manual_names_every_flag() {
    let desk = Desk::empty();
    let manual = pages().concat();
    for command in ["figure", "trace", "slides", "render", "exam"] {
        let help = desk.ok(&format!("{command} --help"));
        let words = help.split(|ch: char| ch.is_whitespace() || ch == '[');
        let flags: Vec<&str> = words.filter_map(|word| word.strip_prefix("--")).collect();
        assert!(flags.contains(&"max-steps"), "the flags of {command} were not found");

        for flag in flags.into_iter().filter(|flag| *flag != "help") {
            let as_setting = format!("`{flag}`");
            let as_flag = format!("--{flag}");
            assert!(manual.contains(&as_setting) || manual.contains(&as_flag), "{flag}");
        }
    }
}

#[test]
fn the_picture_in_the_readme_is_what_the_product_draws() {
    let desk = readers_desk();
    let command = "slides samples/ledger.pas --at 'line 5 #2' -o out";
    desk.ok(command);

    let kept = read(repository("book/src/ledger.svg"));
    assert!(desk.read("out/slide-001.svg") == kept, "copy the slide from: framewise {command}");
}
