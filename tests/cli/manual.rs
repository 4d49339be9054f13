//! The README and the book say what is so.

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
fn the_manual_builds_as_a_book() {
    let desk = Desk::new();
    for path in [files(&repository("book/src"), "md"), vec![repository("book/book.toml")]].concat()
    {
        desk.write(
            path.strip_prefix(repository("")).unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }
    desk.ok("book build book");
    assert!(desk.read("book/book/documents.html").contains("framewise stack id=ledger"));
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
