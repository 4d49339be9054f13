//! What mdBook's renderers get: files in place of HTML, and figures that MathJax leaves alone.

use serde_json::{Value as Json, json};

use crate::support::{Desk, all_files, assert_contains, between};

const PROGRAM: &str = "program Cash; begin writeln('$$ prize $$') end.";

/// What the preprocessor makes of `content`, as the chapter `src/part/c.md`, for `renderer`.
fn preprocessed(desk: &Desk, renderer: &str, content: &str) -> String {
    let context = json!({ "root": desk.path(""), "config": {}, "renderer": renderer });
    let chapter = json!({ "name": "C", "content": content, "source_path": "part/c.md" });
    let request = json!([context, { "items": [{ "Chapter": chapter }] }]);

    let done = desk.feed("mdbook", request.to_string());
    assert_eq!((done.status, done.err.as_str()), (0, ""));
    let book: Json = serde_json::from_str(&done.out).unwrap();
    book["items"][0]["Chapter"]["content"].as_str().unwrap().to_owned()
}

#[test]
#[cfg(all(feature = "png", feature = "pdf"))]
fn a_renderer_other_than_html_gets_links_to_files_that_exist() {
    let content =
        "```framewise steps file=p.pas\n```\n\n```framewise question file=p.pas ask=output\n```";
    for (renderer, extension) in
        [("pandoc", "png"), ("latex", "pdf"), ("epub", "png"), ("markdown", "svg")]
    {
        let desk = Desk::with_file("src/part/p.pas", PROGRAM);
        let chapter = preprocessed(&desk, renderer, content);
        assert!(!chapter.contains('<'), "{chapter}");

        let link = between(&chapter, "](", ")");
        assert!(link.ends_with(extension) && desk.has(&format!("src/part/{link}")), "{link}");
        assert_eq!(desk.has("src/framewise-figures"), renderer == "epub");
    }
}

#[test]
fn a_second_build_writes_nothing_and_a_changed_figure_replaces_the_old_one() {
    let desk = Desk::with_file("src/part/p.pas", PROGRAM);
    let times = || {
        let paths = all_files(&desk.path("framewise-figures")).into_iter();
        Vec::from_iter(paths.map(|path| (path.metadata().unwrap().modified().unwrap(), path)))
    };

    preprocessed(&desk, "markdown", "```framewise stack file=p.pas\n```");
    let first = times();
    preprocessed(&desk, "markdown", "```framewise stack file=p.pas\n```");
    assert_eq!(times(), first);

    preprocessed(&desk, "markdown", "```framewise tree file=p.pas\n```");
    assert_eq!(desk.read_all("framewise-figures", "svg").len(), 1);
}

#[test]
fn mathjax_is_kept_out_of_figures_and_players() {
    let desk = Desk::with_file("src/part/p.pas", PROGRAM);
    for kind in ["source", "steps"] {
        let chapter = preprocessed(&desk, "html", &format!("```framewise {kind} file=p.pas\n```"));
        assert_contains(between(&chapter, "<figure class=\"", "\""), &["tex2jax_ignore"]);
        assert_contains(between(&chapter, "<figure", "</figure>"), &["$$ prize $$"]);
    }
}

#[test]
#[cfg(feature = "mdbook")]
fn a_block_is_drawn_in_a_definition_a_footnote_and_between_rules() {
    let desk = Desk::with_file("src/p.pas", PROGRAM);
    desk.write("book.toml", "[book]\ntitle = 'Kilns'\n");
    desk.write("src/SUMMARY.md", "- [One](one.md)\n");

    let block = "    ```framewise stack file=p.pas\n    ```";
    let between_rules = block.replace("    ", "");
    let chapter = format!(
        "Frame\n:   Storage.\n\n{block}\n\nNote[^n].\n\n[^n]: See\n\n{block}\n\n---\n## Two\n\n{between_rules}\n\n---\n"
    );
    desk.write("src/one.md", chapter);

    desk.ok("book build");
    let page = desk.read("book/one.html");
    assert_eq!(page.matches("<figure").count(), 3);
    assert_contains(between(&page, "<dd>", "</dd>"), &["<figure"]);
}
