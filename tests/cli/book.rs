//! The preprocessor, `book init` and `book build`, and a book's pages in a browser.

use serde_json::{Value as Json, json};

use crate::browser::chromium;
use crate::support::{Desk, files};

fn starter() -> Desk {
    let desk = Desk::new();
    desk.ok("book init b");
    desk.write("b/src/part/ledger.pas", desk.read("ledger.pas"));
    desk.write("b/src/part/README.md", desk.read("lecture.md") + "\n```framewise tree use=sum\n```\n\n```framewise notes use=ledger\n```\n\n```pascal framewise source\n{{#include ledger.pas}}\n```\n");
    desk.write(
        "b/src/SUMMARY.md",
        desk.read("b/src/SUMMARY.md") + "  - [Links](part/README.md)\n- [Draft]()\n",
    );
    desk
}

fn figures(page: &str) -> Vec<&str> {
    page.split("<figure").skip(1).map(|rest| rest.split("</figure>").next().unwrap()).collect()
}

#[test]
fn the_preprocessor_serves_both_shapes_of_json_and_passes_the_unknown_through() {
    let desk = Desk::new();
    for (version, list, extra) in
        [("0.4.52", "sections", "__non_exhaustive"), ("0.5.4", "items", "future")]
    {
        let chapter = |content: &str, below: Json| {
            json!({
                "Chapter": { "name": "C", "content": content, "number": [1], "sub_items": below, "path": "c.md", "source_path": "c.md", "parent_names": [], "future": 1.5 },
            })
        };
        let book = |content: &str| {
            json!({
                list: [{ "PartTitle": "T" }, "Separator", chapter("plain\r\n", json!([chapter(content, json!([]))]))], extra: null,
            })
        };
        let config = json!({
            "book": { "src": "samples" },
            "preprocessor": { "framewise": { "command": "framewise mdbook", "access": "display", "fold": 5 } },
        });
        let context = json!({
            "root": desk.path(""),
            "config": config,
            "renderer": "html",
            "mdbook_version": version,
        });
        let done = desk.feed(
            "mdbook",
            &json!([context, book("```framewise stack file=ledger.pas\n```")]).to_string(),
        );
        let answer: Json =
            serde_json::from_str(&done.out).unwrap_or_else(|_| panic!("{}", done.err));
        let content =
            answer[list][2]["Chapter"]["sub_items"][0]["Chapter"]["content"].as_str().unwrap();
        assert!(
            content.contains("d[2]")
                && !figures(content)[0].contains("\n\n")
                && !content.contains(" id=")
        );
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
    assert!(
        files(&desk.path("b/book"), "js")
            .iter()
            .any(|path| path.to_str().unwrap().contains("searchindex"))
    );
    desk.write("b/src/part/README.md", "# T\n\n```framewise stack use=sun\n```");
    desk.fails("book build b", 1, &["b/src/part/README.md:3", "did you mean sum?"]);
    assert!(desk.path("b/book/frames.html").exists());
    desk.write("b/src/SUMMARY.md", "- [New](new.md)");
    desk.fails("book build b", 1, &["new.md"]);
    assert!(!desk.path("b/src/new.md").exists());
}

#[test]
fn init_only_appends_to_a_book_and_build_overwrites_no_folder_of_the_authors() {
    let desk = Desk::new();
    let own = "# mine\r\n[book]\r\nsrc = \"samples\"  # odd\r\n[build]\r\nbuild-dir = \"keep\"";
    desk.write("book.toml", own);
    desk.ok("book init");
    let added = desk.read("book.toml");
    assert!(
        added.starts_with(own)
            && added.contains("\r\n[preprocessor.framewise]\r\n")
            && !desk.path("src").exists()
    );
    desk.ok("book init");
    assert_eq!(desk.read("book.toml"), added);
    desk.write("samples/SUMMARY.md", "- [L](lecture.md)");
    desk.write("keep/thesis.txt", "mine");
    desk.fails("book build", 1, &["could overwrite"]);
    assert_eq!(desk.read("keep/thesis.txt"), "mine");
}

#[test]
#[ignore = "needs mdbook"]
fn real_mdbook_gives_the_same_figures_and_neither_touches_the_sources() {
    let desk = starter();
    let sources = || {
        let all = ["md", "pas", "svg", "css", "js"]
            .iter()
            .flat_map(|kind| files(&desk.path("b/src"), kind));
        all.chain([desk.path("b/src")])
            .map(|path| (path.metadata().unwrap().modified().unwrap(), path))
            .collect::<Vec<_>>()
    };
    let before = sources();
    assert!(desk.tool("mdbook --version").contains("v0.5."));
    desk.tool("mdbook build b --dest-dir real");
    desk.ok("book build b");
    for page in ["frames.html", "part/index.html", "print.html"] {
        let (real, ours) =
            (desk.read(&format!("real/{page}")), desk.read(&format!("b/book/{page}")));
        assert!(figures(&real).len() >= 3 && figures(&real) == figures(&ours), "{page}");
    }
    assert_eq!(sources(), before);
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_the_player_steps_and_figures_follow_each_theme() {
    let desk = starter();
    desk.ok("book build b");
    desk.write(
        "page.html",
        format!(
            "<iframe id=live src=b/book/part/index.html width=1200></iframe><iframe id=phone src=b/book/frames.html width=360></iframe>
             <iframe id=still src=b/book/frames.html width=1200 sandbox=allow-same-origin></iframe>
             <iframe id=whole src=b/book/print.html sandbox=allow-same-origin></iframe><script>{}</script>",
            include_str!("book.js")
        ),
    );
    let dom = chromium(&desk, "page.html");
    let report: Json =
        serde_json::from_str(dom.split("REPORT").nth(1).unwrap_or_else(|| panic!("{dom}")))
            .unwrap();
    let expected = json!({
        "steps": [1, 2, 3, 2, 4, 1],
        "visible": 1, "keysThatEscaped": 0,
        "heights": 1, "isSpoken": true,
            "lowContrast": [],
        "papers": 5, "phoneScrollsSideways": false,
            "withoutScript": { "steps": 8, "controls": 0, "torn": 0 }, "repeatedIds": [],
    });
    assert_eq!(report, expected);
}
