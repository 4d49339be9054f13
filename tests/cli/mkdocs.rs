//! A lecture through `render` and a real MkDocs.

use crate::support::{Desk, assert_contains, between};

const CONFIG: &str = "site_name: Compilers
docs_dir: rendered
theme: material
markdown_extensions:
  - admonition
  - md_in_html
  - pymdownx.superfences
  - pymdownx.tabbed: { alternate_style: true }
";

#[test]
#[ignore = "needs MkDocs"]
fn real_mkdocs_shows_each_figure_in_its_box_and_folds_each_answer() {
    let desk = Desk::with_file("mkdocs.yml", CONFIG);
    desk.copy("tests/documents", "docs");
    desk.ok("render docs/mkdocs.md -o rendered");
    desk.tool("mkdocs build --strict");

    let whole = desk.read("site/mkdocs/index.html");
    let page = between(&whole, "<article", "</article>");
    assert!(!page.contains("framewise") && !page.contains("![") && !page.contains('\\'), "{page}");

    let sources: Vec<&str> =
        page.split("<img ").skip(1).map(|tag| between(tag, "src=\"", "\"")).collect();
    assert_eq!(sources.len(), 4);
    for source in sources {
        assert!(desk.has(&format!("site/mkdocs/{source}")), "{source}");
    }

    assert_contains(between(page, "admonition note", "</div>"), &["-stack.svg", "50% &#38; more"]);
    assert_contains(
        between(page, "tabbed-content", "</table>"),
        &["-tree.svg", "<code>gauge</code>"],
    );
    assert_contains(between(page, "admonition question", "</details>"), &["<details>", "4278"]);
    assert_contains(between(page, "The output", "</details>"), &["<svg"]);
    assert_contains(page.rsplit("<details>").next().unwrap(), &["<svg"]);
}
