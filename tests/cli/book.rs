//! The preprocessor, `book init` and `book build`, and a book's pages in a browser.

use std::path::PathBuf;
use std::time::SystemTime;

use serde_json::{Value as Json, json};

use crate::browser::chromium;
use crate::support::{Desk, all_files, between, files, sample};

/// Blocks that use a program of another chapter, of their own chapter, and of an `#include`.
const MORE_BLOCKS: &str = "
```framewise tree use=sum
```

```framewise notes use=ledger
```

```pascal framewise source
{{#include ledger.pas}}
```
";

/// A folder with the starter book in `b`, to which a chapter in a folder and a draft are added.
fn starter() -> Desk {
    let desk = Desk::empty();
    desk.ok("book init b");
    desk.write("b/src/part/ledger.pas", sample("ledger.pas"));
    desk.write("b/src/part/README.md", sample("lecture.md") + MORE_BLOCKS);

    let summary = desk.read("b/src/SUMMARY.md") + "  - [Links](part/README.md)\n- [Draft]()\n";
    desk.write("b/src/SUMMARY.md", summary);
    desk
}

/// The text of each `figure` element of a page.
fn figures(page: &str) -> Vec<&str> {
    page.split("<figure").skip(1).map(|rest| rest.split("</figure>").next().unwrap()).collect()
}

/// A chapter as mdBook sends it, with a field that no version has yet.
fn chapter(content: &str, sub_items: Json) -> Json {
    json!({
        "Chapter": {
            "name": "C",
            "content": content,
            "number": [1],
            "sub_items": sub_items,
            "path": "c.md",
            "source_path": "c.md",
            "parent_names": [],
            "future": 1.5,
        },
    })
}

#[test]
fn the_preprocessor_serves_both_shapes_of_json_and_passes_the_unknown_through() {
    let desk = Desk::with_file("samples/ledger.pas", sample("ledger.pas"));
    let settings = json!({ "command": "framewise mdbook", "access": "display", "fold": 5 });
    let config = json!({ "book": { "src": "samples" }, "preprocessor": { "framewise": settings } });

    for (version, list, extra) in
        [("0.4.52", "sections", "__non_exhaustive"), ("0.5.4", "items", "future")]
    {
        let book = |content: &str| {
            let outer = chapter("plain\r\n", json!([chapter(content, json!([]))]));
            json!({ list: [{ "PartTitle": "T" }, "Separator", outer], extra: null })
        };
        let context = json!({
            "root": desk.path(""),
            "config": config,
            "renderer": "html",
            "mdbook_version": version,
        });
        let request = json!([context, book("```framewise stack file=ledger.pas\n```")]);
        let done = desk.feed("mdbook", request.to_string());
        assert_eq!(done.status, 0, "{}", done.err);

        let answer: Json = serde_json::from_str(&done.out).unwrap();
        let inner = &answer[list][2]["Chapter"]["sub_items"][0];
        let content = inner["Chapter"]["content"].as_str().unwrap();
        assert!(content.contains("d[2]"), "the book's settings ask for a display");
        assert!(!figures(content)[0].contains("\n\n"), "a blank line would end the HTML");
        assert!(!content.contains(" id="));
        assert_eq!(answer, book(content));
    }

    desk.ok("mdbook supports html");
    desk.fails("mdbook", 1, &["book build"]);
}

#[test]
fn a_book_builds_with_search_and_an_error_names_its_chapter_and_keeps_the_site() {
    let desk = starter();
    desk.ok("book build b");
    assert_eq!(figures(&desk.read("b/book/frames.html")).len(), 3);
    let scripts = files(&desk.path("b/book"), "js");
    assert!(scripts.iter().any(|path| path.to_str().unwrap().contains("searchindex")));
    desk.write("b/src/part/README.md", "# T\n\n```framewise stack use=sun\n```");
    desk.fails("book build b", 1, &["b/src/part/README.md:3", "did you mean sum?"]);
    assert!(desk.has("b/book/frames.html"));

    desk.write("b/src/SUMMARY.md", "- [New](new.md)");
    desk.fails("book build b", 1, &["new.md"]);
    assert!(!desk.has("b/src/new.md"));
}

#[test]
fn init_only_appends_to_a_book_and_build_overwrites_no_folder_of_the_authors() {
    let original =
        "# mine\r\n[book]\r\nsrc = \"samples\"  # odd\r\n[build]\r\nbuild-dir = \"keep\"";
    let desk = Desk::with_file("book.toml", original);
    desk.copy("samples", "samples");

    desk.ok("book init");
    let extended = desk.read("book.toml");
    assert!(extended.starts_with(original));
    assert!(extended.contains("\r\n[preprocessor.framewise]\r\n"));
    assert!(!desk.has("src"));

    desk.ok("book init");
    assert_eq!(desk.read("book.toml"), extended);

    desk.write("samples/SUMMARY.md", "- [L](lecture.md)");
    desk.write("keep/thesis.txt", "mine");
    desk.fails("book build", 1, &["could overwrite"]);
    assert_eq!(desk.read("keep/thesis.txt"), "mine");
}

/// When the starter book's folder of sources, and each file in it, was last changed.
fn times_of_sources(desk: &Desk) -> Vec<(SystemTime, PathBuf)> {
    let mut paths = all_files(&desk.path("b/src"));
    paths.push(desk.path("b/src"));
    paths.into_iter().map(|path| (path.metadata().unwrap().modified().unwrap(), path)).collect()
}

#[test]
#[ignore = "needs mdbook"]
fn real_mdbook_gives_the_same_figures_and_neither_touches_the_sources() {
    let desk = starter();
    let before = times_of_sources(&desk);
    assert!(desk.tool("mdbook --version").contains("v0.5."));
    desk.tool("mdbook build b --dest-dir real");
    desk.ok("book build b");

    for page in ["frames.html", "part/index.html", "print.html"] {
        let real = desk.read(&format!("real/{page}"));
        let ours = desk.read(&format!("b/book/{page}"));
        assert!(figures(&real).len() >= 3, "{page}");
        assert!(figures(&real) == figures(&ours), "{page}");
    }
    assert_eq!(times_of_sources(&desk), before);
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_the_player_steps_and_figures_follow_each_theme() {
    let desk = starter();
    desk.ok("book build b");

    // A sandbox keeps a page's own scripts from running.
    let frames = "<iframe id=live src=b/book/part/index.html width=1200></iframe>\
        <iframe id=phone src=b/book/frames.html width=360></iframe>
        <iframe id=still src=b/book/frames.html width=1200 sandbox=allow-same-origin></iframe>
        <iframe id=whole src=b/book/print.html sandbox=allow-same-origin></iframe>";
    desk.write("page.html", format!("{frames}<script>{}</script>", include_str!("book.js")));

    let dom = chromium(&desk, "page.html");
    let report: Json = serde_json::from_str(between(&dom, "REPORT", "REPORT")).unwrap();
    let expected = json!({
        "steps": [1, 2, 3, 2, 4, 1],
        "visible": 1,
        "keysThatEscaped": 0,
        "heights": 1,
        "isSpoken": true,
        "lowContrast": [],
        "papers": 5,
        "phoneScrollsSideways": false,
        "withoutScript": { "steps": 8, "controls": 0, "torn": 0 },
        "repeatedIds": [],
    });
    assert_eq!(report, expected);
}
