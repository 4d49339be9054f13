//! `book build` of books that were written for mdBook 0.4, or for plugins that are not installed.

use crate::support::{Desk, assert_contains};

fn book_with(config: &str) -> Desk {
    let desk = Desk::with_file("book.toml", config);
    desk.write("src/SUMMARY.md", "- [One](one.md)\n- [Two](two.md)\n");
    desk.write("src/one.md", "# One\n\nA \"kiln\".\n");
    desk.write("src/two.md", "```framewise output\nprogram P; begin write(6 * 7) end.\n```\n");
    desk
}

#[test]
fn each_key_that_mdbook_now_refuses_gets_a_warning_and_the_others_still_count() {
    let config = "
        description = 'On firing'
        [book]
        title = 'Kilns'
        multilingual = false
        author = 'A. Potter'
        [build]
        preprocess = ['links']
        [rust]
        channel = 'stable'
        [course]
        term = 'spring'
        [output.html]
        default-theme = 'coal'
        curly-quotes = false
        copy-fonts = true
        google-analytics = 'UA-1'
        no-section-label = 'yes'
        git-repository-url = 'https://example.org/kilns'
        git-repository-icon = 'fa-github'
        [output.html.playpen]
        editable = true
        colour = 'red'
        [output.html.search]
        enable = false
        limit = 3";
    let desk = book_with(config);
    let warnings = [
        "description is read as book.description",
        "book.multilingual is ignored",
        "book.author is ignored",
        "build.preprocess is ignored",
        "rust.channel is ignored",
        "course is ignored",
        "curly-quotes is read as output.html.smart-punctuation",
        "copy-fonts is ignored",
        "theme/head.hbs",
        "no-section-label is ignored, since its value is wrong",
        "read as fab-github",
        "playpen is read as output.html.playground",
        "output.html.playground.colour is ignored",
        "output.html.search.limit is ignored",
    ];
    let done = desk.warns("book build", &warnings);
    assert_eq!(done.err.matches("warning: ").count(), warnings.len(), "{}", done.err);

    let page = desk.read("book/one.html");
    assert_contains(
        &page,
        &["Kilns", "On firing", "coal", "A \"kiln\"", "example.org/kilns", "ace"],
    );
    assert!(!page.contains("searcher"));
    assert_contains(&desk.read("book/two.html"), &["42"]);
    assert_eq!(desk.read("book.toml"), config);
}

#[test]
fn an_old_icon_gets_its_new_name_or_the_default() {
    for (icon, words) in [
        ("fa-code-fork", "read as fas-code-fork"),
        ("fa-file-code-o", "read as fa-file-code"),
        ("fa-kiln", "has no icon fa-kiln"),
    ] {
        let config =
            format!("[output.html]\ngit-repository-url = 'x'\ngit-repository-icon = '{icon}'");
        book_with(&config).warns("book build", &[words]);
    }
}

#[test]
fn what_is_not_installed_is_left_out_and_the_site_keeps_its_place() {
    let desk = book_with(
        "[preprocessor.glaze]
         [preprocessor.clay]
         command = 'tools/clay --wet'
         [preprocessor.spare]
         optional = true
         [output.html]
         theme = 'absent'
         additional-css = ['glaze.css', 'own.css']
         [output.tiles]",
    );
    desk.write("own.css", "p { color: teal }");

    let words = ["`mdbook-glaze`", "`tools/clay --wet`", "[output.tiles]", "glaze.css", "absent"];
    let done = desk.warns("book build", &words);
    assert!(!done.err.contains("spare"));
    assert_contains(&desk.read("book/html/one.html"), &["own-"]);
}

#[test]
fn an_old_page_template_gives_way_and_the_rest_of_the_theme_stays() {
    let desk = book_with("");
    desk.write("theme/index.hbs", "{{{ content }}} {{#next}}<a href='{{link}}'>On</a>{{/next}}");
    desk.write("theme/head.hbs", "<meta name='kiln'>");
    desk.warns("book build", &["index.hbs is for mdBook 0.4"]);
    assert_contains(&desk.read("book/one.html"), &["<meta name='kiln'>", "two.html"]);
}

#[test]
fn what_no_version_would_take_is_still_an_error() {
    book_with("[book]\nsrc = 3").fails("book build", 1, &["book.src"]);
    book_with("[book").fails("book build", 1, &["line 1", "book.toml"]);
    book_with("[preprocessor.glaze]\noptional = false").fails("book build", 1, &["glaze"]);
}
