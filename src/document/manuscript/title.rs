//! The title, the authors and the other fields of front matter, as the head of a page.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Tag};

use super::{HtmlTag, Item, Piece, heading_text, plain_text, reader};
use crate::document::collapse_spaces;
use crate::document::draft::Edit;
use crate::document::front_matter::{Field, FrontMatter};
use crate::settings::Choice;

/// The class of the `<header>` that holds the fields.
pub const TITLE_CLASS: &str = "fw-title";

/// The class of the element that holds one value of `field`.
pub fn field_class(field: Field) -> String {
    format!("{TITLE_CLASS}-{}", field.name())
}

/// The items of a `<header>` that shows `front`, and then those of the `body`.
pub fn before(mut body: Vec<Item>, front: &FrontMatter, options: Options) -> Vec<Item> {
    let shown = front.shown();
    if shown.is_empty() {
        return body;
    }

    let mut header = Vec::new();
    for (field, value, range) in shown {
        let mut items = read_value(field, value, options);
        if field == Field::Title {
            merge_repeated_title(&mut items, &mut body);
        }
        for item in &mut items {
            item.range = range.clone();
        }
        header.extend(enclosed("div", &field_class(field), items, range));
    }

    let mut items = enclosed("header", TITLE_CLASS, header, 0..0);
    items.append(&mut body);
    items
}

/// The items of one value, which is Markdown. A title is a heading, and an abstract is paragraphs.
fn read_value(field: Field, value: &str, options: Options) -> Vec<Item> {
    if field == Field::Abstract {
        return reader::read(value, 0, options).0;
    }

    // Within a heading, a date such as "1. May" starts no list.
    let (mut items, _) = reader::read(&format!("# {}", collapse_spaces(value)), 0, options);
    if field != Field::Title {
        items.retain(|item| !item.starts_heading() && !item.ends_heading());
    }
    items
}

/// Removes the heading that `body` starts with if it only repeats the `title`, which takes its id.
fn merge_repeated_title(title: &mut [Item], body: &mut Vec<Item>) {
    let Some(end) = body.iter().position(Item::ends_heading) else { return };
    let is_plain =
        |item: &Item| !matches!(item.piece, Piece::Markdown(Event::FootnoteReference(_)));
    let repeats = heading_text(body) == heading_text(title) && body[..end].iter().all(is_plain);

    if repeats
        && let Piece::Markdown(Event::Start(Tag::Heading { id: given, .. })) = &body[0].piece
        && let Some(Piece::Markdown(Event::Start(Tag::Heading { id, .. }))) =
            title.first_mut().map(|item| &mut item.piece)
    {
        id.clone_from(given);
        body.drain(..=end);
    }
}

fn enclosed(name: &str, class: &str, items: Vec<Item>, range: Range<usize>) -> Vec<Item> {
    let opening = HtmlTag::opening(name, vec![("class".to_owned(), class.to_owned())]);
    let mut enclosed = vec![Item { piece: Piece::Tag(opening), range: range.clone() }];
    enclosed.extend(items);
    enclosed.push(Item { piece: Piece::Tag(HtmlTag::closing(name)), range });
    enclosed
}

/// The authors that `front` names, as plain text with commas between them.
pub fn authors(front: &FrontMatter) -> String {
    let authors = front.shown().into_iter().filter(|(field, ..)| *field == Field::Author);
    let names: Vec<String> = authors
        .map(|(field, value, _)| plain_text(&read_value(field, value, Options::empty())))
        .collect();
    names.join(", ")
}

/// The edit that gives `markdown` a heading and paragraphs in place of its front matter and its
/// byte-order mark, so that it can be handed out as it is, or joined to other documents.
pub fn with_title_as_text(markdown: &str) -> Edit {
    let front = FrontMatter::read(markdown);
    let rest = markdown[front.length..].trim_start_matches(['\u{feff}', '\r', '\n']);
    let mut end = markdown.len() - rest.len();

    let mut blocks: Vec<String> = Vec::new();
    let mut previous = None;
    for (field, value, _) in front.shown() {
        let line = collapse_spaces(value);
        match (field, blocks.last_mut()) {
            (Field::Title, _) => blocks.push(format!("# {line}")),
            (Field::Abstract, _) => blocks.push(value.to_owned()),
            (_, Some(block)) if previous == Some(field) => *block += &format!(", {line}"),
            // A date such as "1. May" must not start a list.
            _ if line.starts_with(char::is_numeric) => blocks.push(line.replacen('.', "\\.", 1)),
            _ => blocks.push(line),
        }
        previous = Some(field);
    }

    // The text may start with the same title.
    if let Some(first_line) = rest.lines().next()
        && first_line.starts_with("# ")
        && blocks.first().is_some_and(|title| title == first_line.trim_end())
    {
        end += first_line.len();
    }
    Edit { range: 0..end, text: blocks.iter().map(|block| format!("{block}\n\n")).collect() }
}
