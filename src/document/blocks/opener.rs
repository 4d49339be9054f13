//! The line that opens a container, as MkDocs, MyST, Quarto, pandoc and mdbook-admonish spell it.

use super::words::{BlockOption, Word, split_words};
use crate::render::html;

/// The directives of MyST and Sphinx whose content is Markdown, and is shown in a box.
const BOX_DIRECTIVES: &[&str] = &[
    "admonition",
    "aside",
    "attention",
    "card",
    "caution",
    "danger",
    "dropdown",
    "epigraph",
    "error",
    "exercise",
    "grid-item-card",
    "hint",
    "important",
    "margin",
    "note",
    "seealso",
    "sidebar",
    "solution",
    "tab",
    "tab-item",
    "tip",
    "toggle",
    "topic",
    "warning",
];
/// The directives and the classes that only arrange their content, and are not shown themselves.
const LAYOUTS: &[&str] = &[
    "center",
    "column",
    "columns",
    "container",
    "div",
    "fragment",
    "grid",
    "grid-item",
    "incremental",
    "nonincremental",
    "panel-tabset",
    "tab-set",
    "tabs",
];
/// The directives whose argument is the address of a picture, and of something that only a browser
/// can show.
const IMAGE_DIRECTIVES: &[&str] = &["figure", "image"];
const EMBED_DIRECTIVES: &[&str] = &["iframe", "video"];
/// The options of a directive that hold words for the reader.
const TEXT_OPTIONS: &[&str] = &["caption", "footer", "header", "title"];
/// The kinds of box that start out folded.
const FOLDED_KINDS: &[&str] = &["details", "dropdown", "toggle"];

/// How a container is to be shown.
pub struct Opener {
    /// Its title as Markdown, or the address of what it shows. It may be empty.
    title: String,
    /// The name of its directive or its class.
    kind: String,
    /// Whether it sets its content apart, as a note does and a column does not.
    pub is_box: bool,
    /// Whether its content is hidden until the reader asks for it.
    is_folded: bool,
}

impl Opener {
    /// Reads `!!! note "Title"`, `??? note` or `=== "Tab"`.
    pub fn of_mkdocs(line: &str) -> Option<Self> {
        let (marker, rest) = line.split_once(' ')?;
        let rest = rest.trim();
        let (classes, title) = match rest.strip_suffix('"').and_then(|rest| rest.split_once('"')) {
            Some((classes, title)) => (classes, Some(title)),
            None => (rest, None),
        };

        // Prose can start with such marks too, but it has other punctuation.
        let is_class = |ch: char| ch.is_alphanumeric() || " -_".contains(ch);
        let is_opener = match marker {
            "!!!" | "???" | "???+" => !rest.is_empty() && classes.chars().all(is_class),
            "===" | "===!" | "===+" => classes.is_empty() && title.is_some(),
            _ => false,
        };

        let title = title.map_or_else(|| capitalized(classes), str::to_owned);
        is_opener.then(|| Self {
            title,
            kind: String::new(),
            is_box: true,
            is_folded: marker == "???",
        })
    }

    /// Reads what follows a fence of backticks or tildes, if that opens a container and not code.
    pub fn of_code_fence(info: &str) -> Option<Self> {
        let info = info.trim();
        if let Some(rest) = info.strip_prefix("admonish") {
            return Some(Self::of_div(if rest.is_empty() { "note" } else { rest.trim_start() }));
        }

        let (name, _) = directive_name(info)?;
        let is_container =
            [BOX_DIRECTIVES, LAYOUTS, IMAGE_DIRECTIVES, EMBED_DIRECTIVES].concat().contains(&name)
                || name.starts_with("prf:");
        is_container.then(|| Self::of_div(info))
    }

    /// Reads what follows a fence of colons: `tip`, `{tip} Title` or `{.callout-tip title="Title"}`.
    pub fn of_div(info: &str) -> Self {
        if let Some((name, title)) = directive_name(info) {
            return Self::of_kind(name.trim_start_matches("prf:"), title);
        }
        if !info.starts_with('{') && !info.contains('=') {
            let (kind, title) = info.split_at(info.find([' ', '[']).unwrap_or(info.len()));
            return Self::of_kind(kind, title.trim_matches([' ', '|', '[', ']', '"']));
        }

        let mut kind = None;
        let mut title = String::new();
        let mut is_folded = false;
        for word in split_words(info.trim_matches(['{', '}']), true).unwrap_or_default() {
            match word {
                Word::Bare(class) if !class.starts_with('#') => kind = kind.or(Some(class)),
                Word::Option(option) if option.name == "title" => title = option.value,
                Word::Option(option) if option.name.starts_with("collaps") => {
                    is_folded = option.value == "true";
                }
                _ => {}
            }
        }

        // Of pandoc's classes, few name something that a reader should see.
        let class = kind.as_deref().unwrap_or("div").trim_start_matches('.');
        let kind = class.trim_start_matches("callout-");
        let is_named = kind != class || BOX_DIRECTIVES.contains(&kind) || !info.starts_with('{');
        let opener = Self::of_kind(if is_named { kind } else { "div" }, &title);
        Self { is_folded: is_folded || opener.is_folded, ..opener }
    }

    /// A container of some `kind`, which also names a box that has no `title`.
    fn of_kind(kind: &str, title: &str) -> Self {
        let is_box = ![LAYOUTS, IMAGE_DIRECTIVES, EMBED_DIRECTIVES].concat().contains(&kind);
        let title = if title.is_empty() && is_box { capitalized(kind) } else { title.to_owned() };
        Self { title, kind: kind.to_owned(), is_box, is_folded: FOLDED_KINDS.contains(&kind) }
    }

    /// Whether the container starts out folded, with the `options` that its first lines give.
    pub fn folds(&self, options: &[BlockOption]) -> bool {
        let mut classes = options.iter().filter(|option| option.name == "class");
        self.is_folded
            || classes.any(|option| {
                option.value.split([' ', ',']).any(|class| FOLDED_KINDS.contains(&class))
            })
    }

    /// The blocks of Markdown, of one line each, that stand for the opening line and its `options`.
    pub fn head(&self, options: &[BlockOption]) -> Vec<String> {
        let value = |name: &str| {
            options.iter().find(|option| option.name == name).map(|option| option.value.as_str())
        };
        let title = &self.title;
        let kind = self.kind.as_str();

        let mut blocks = Vec::new();
        if let Some(label) = value("label").or(value("name")) {
            blocks.push(format!("<a id=\"{}\"></a>", html::text(label)));
        }

        if self.folds(options) {
            blocks.push(format!("<details><summary>{}</summary>", html::text(title)));
        } else if title.is_empty() {
            // It only groups its content.
        } else if IMAGE_DIRECTIVES.contains(&kind) {
            let alt = value("alt").unwrap_or("");
            let size =
                value("width").map_or_else(String::new, |width| format!("{{width={width}}}"));
            blocks.push(format!("![{alt}](<{title}>){size}"));
        } else if EMBED_DIRECTIVES.contains(&kind) {
            blocks.push(format!("[{}](<{title}>)", capitalized(kind)));
        } else {
            blocks.push(format!("**{title}**"));
        }

        blocks.extend(TEXT_OPTIONS.iter().filter_map(|name| value(name)).map(str::to_owned));
        blocks
    }
}

/// The name in MyST's `{name} argument`, and the argument.
pub fn directive_name(info: &str) -> Option<(&str, &str)> {
    let (name, argument) = info.trim_start().strip_prefix('{')?.split_once('}')?;
    let is_name = name.chars().all(|ch| ch.is_alphanumeric() || "-_:".contains(ch));
    is_name.then(|| (name, argument.trim()))
}

fn capitalized(word: &str) -> String {
    let mut characters = word.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
