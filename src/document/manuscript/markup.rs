//! Splits the HTML in a document into tags, comments and text.

use std::ops::Range;

use pulldown_cmark::{Event, Parser};

use crate::render::html;

/// The elements that have no content and no closing tag.
const VOID: &str = "area base br col embed hr img input link meta param source track wbr";
/// The elements whose content is never markup.
const RAW_TEXT: &str = "script style textarea";
/// The other elements of HTML, old ones too.
const OTHERS: &str = "a abbr acronym address article aside audio b bdi bdo big blockquote body \
    button canvas caption center cite code colgroup data datalist dd del details dfn dialog div dl \
    dt em fieldset figcaption figure font footer form h1 h2 h3 h4 h5 h6 head header hgroup html i \
    iframe ins kbd label legend li main map mark math menu meter nav nobr noscript object ol \
    optgroup option output p picture pre progress q rp rt ruby s samp section select small span \
    strike strong sub summary sup svg table tbody td tfoot th thead time tr tt u ul var video";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|other| other == name)
}

/// An opening or a closing tag.
#[derive(Clone)]
pub struct HtmlTag {
    /// In lower case.
    pub name: String,
    pub is_closing: bool,
    /// Whether it ends with `/>`.
    pub closes_itself: bool,
    /// Names in lower case, and values with their entities decoded.
    attributes: Vec<(String, String)>,
    /// The tag as HTML, which is as it was typed until an attribute is changed.
    pub source: String,
}

impl HtmlTag {
    pub fn opening(name: &str, attributes: Vec<(String, String)>) -> Self {
        let mut source = format!("<{name}");
        for (attribute, value) in &attributes {
            source += &format!(" {attribute}=\"{}\"", html::text(value));
        }
        source.push('>');
        Self { name: name.to_owned(), is_closing: false, closes_itself: false, attributes, source }
    }

    pub fn closing(name: &str) -> Self {
        Self { is_closing: true, source: format!("</{name}>"), ..Self::opening(name, Vec::new()) }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    /// Gives an opening tag this attribute, in place of any with the same name.
    pub fn set_attribute(&mut self, name: &str, value: &str) {
        let mut attributes = std::mem::take(&mut self.attributes);
        match attributes.iter_mut().find(|(other, _)| other == name) {
            Some((_, old)) => value.clone_into(old),
            None => attributes.push((name.to_owned(), value.to_owned())),
        }
        *self = Self::opening(&self.name, attributes);
    }

    /// The value of a `property` in its `style`, or else of the attribute with that name.
    pub fn style(&self, property: &str) -> Option<&str> {
        let declarations = self.attribute("style").unwrap_or_default().split(';');
        let declared = declarations
            .filter_map(|declaration| declaration.split_once(':'))
            .find(|(name, _)| name.trim() == property);
        declared.map(|(_, value)| value.trim()).or_else(|| self.attribute(property))
    }

    pub fn has_class(&self, class: &str) -> bool {
        self.attribute("class").is_some_and(|classes| is_among(classes, class))
    }

    /// Whether some attribute has a value. Those of `a<b and c>d` have none.
    pub fn has_values(&self) -> bool {
        self.attributes.iter().any(|(_, value)| !value.is_empty())
    }

    /// Whether HTML has an element of this name.
    pub fn is_known(&self) -> bool {
        self.is_void() || self.holds_raw_text() || is_among(OTHERS, &self.name)
    }

    pub fn is_void(&self) -> bool {
        is_among(VOID, &self.name)
    }

    pub fn holds_raw_text(&self) -> bool {
        is_among(RAW_TEXT, &self.name)
    }
}

pub enum Token {
    Tag(HtmlTag),
    Comment,
    Text,
    /// A `<` that starts no whole tag or comment, but that a browser would take for the start of one.
    Stray,
}

/// The tokens of `html`, each with its bytes. Together they cover all of it.
pub fn tokens(html: &str) -> Vec<(Token, Range<usize>)> {
    let mut tokens: Vec<(Token, Range<usize>)> = Vec::new();
    let mut start = 0;
    while start < html.len() {
        let rest = &html[start..];
        let raw_length = match tokens.last() {
            Some((Token::Tag(tag), _)) if tag.holds_raw_text() && !tag.is_closing => {
                rest.to_ascii_lowercase().find(&format!("</{}", tag.name))
            }
            _ => None,
        };

        let (token, length) = match raw_length {
            Some(length) if length > 0 => (Token::Text, length),
            _ => first_token(rest),
        };
        tokens.push((token, start..start + length));
        start += length;
    }
    tokens
}

/// The token that `html` starts with, and its length.
fn first_token(html: &str) -> (Token, usize) {
    let starts_markup = |offset: usize| {
        html[offset + 1..].starts_with(|ch: char| ch.is_ascii_alphabetic() || "/!?".contains(ch))
    };
    match html.match_indices('<').map(|(offset, _)| offset).find(|&offset| starts_markup(offset)) {
        Some(0) => {}
        Some(length) => return (Token::Text, length),
        None => return (Token::Text, html.len()),
    }

    if html.starts_with("<!--") {
        return html[2..].find("-->").map_or((Token::Stray, 1), |end| (Token::Comment, end + 5));
    }
    match tag(html) {
        Some(tag) => {
            let length = tag.source.len();
            (Token::Tag(tag), length)
        }
        None => (Token::Stray, 1),
    }
}

/// The tag that `html` starts with, if it is a whole one.
fn tag(html: &str) -> Option<HtmlTag> {
    let is_closing = html.starts_with("</");
    let (name, mut rest) = split_name(&html[if is_closing { 2 } else { 1 }..]);
    if !name.starts_with(|ch: char| ch.is_ascii_alphabetic()) {
        return None;
    }

    let mut attributes = Vec::new();
    loop {
        // Browsers pass over a comma or a semicolon between attributes.
        rest = rest.trim_start_matches(|ch: char| ch.is_whitespace() || ",;/".contains(ch));
        if let Some(after) = rest.strip_prefix('>') {
            let source = html[..html.len() - after.len()].to_owned();
            let closes_itself = source.ends_with("/>");
            let name = name.to_ascii_lowercase();
            return Some(HtmlTag { name, is_closing, closes_itself, attributes, source });
        }

        let (attribute, value, after) = split_attribute(rest)?;
        attributes.push((attribute.to_ascii_lowercase(), decode_entities(value)));
        rest = after;
    }
}

fn split_name(text: &str) -> (&str, &str) {
    let is_in_name = |ch: char| ch.is_ascii_alphanumeric() || "-_:.".contains(ch);
    text.split_at(text.find(|ch| !is_in_name(ch)).unwrap_or(text.len()))
}

/// The name and the value of the attribute that `text` starts with, and what follows it.
pub fn split_attribute(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = split_name(text);
    if name.is_empty() {
        return None;
    }
    let Some(rest) = rest.trim_start().strip_prefix('=') else { return Some((name, "", rest)) };

    let rest = rest.trim_start();
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”')];
    let (value, rest) = match quotes.into_iter().find(|(open, _)| rest.starts_with(*open)) {
        Some((open, close)) => rest[open.len_utf8()..].split_once(close)?,
        None => {
            let end = rest.find(|ch: char| ch.is_whitespace() || ch == '>');
            rest.split_at(end.unwrap_or(rest.len()))
        }
    };
    Some((name, value, rest))
}

/// `html` with each entity, such as `&le;` or `&#123;`, as its character.
pub fn decode_entities(html: &str) -> String {
    let mut parts = html.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_name = |name: &str| name.chars().all(|ch| ch.is_ascii_alphanumeric() || ch == '#');
        let Some((name, rest)) = part.split_once(';').filter(|(name, _)| is_name(name)) else {
            text += &format!("&{part}");
            continue;
        };

        // The Markdown parser has the table of entities. It leaves an unknown one as it is.
        for event in Parser::new(&format!("&{name};")) {
            if let Event::Text(character) = event {
                text += &character;
            }
        }
        text += rest;
    }
    text
}

/// A run of HTML that the Markdown parser has given line by line, without the margin of any list or
/// quote.
#[derive(Default)]
pub struct HtmlRun {
    pub html: String,
    /// For each line, its offset in `html` and its bytes in the document.
    lines: Vec<(usize, Range<usize>)>,
}

impl HtmlRun {
    pub fn push(&mut self, line: &str, range: Range<usize>) {
        self.lines.push((self.html.len(), range));
        self.html += line;
    }

    /// Whether it is a figure or a player that framewise has drawn. Those are large, and need no work.
    pub fn is_drawing(&self) -> bool {
        self.is_generated() && self.html.contains("<svg")
    }

    /// Whether framewise itself has written it.
    pub fn is_generated(&self) -> bool {
        self.html.contains("class=\"fw-")
    }

    /// The bytes of the document from which the bytes `range` of the run have come.
    pub fn locate(&self, range: &Range<usize>) -> Range<usize> {
        let locate = |offset: usize| {
            let lines_so_far = self.lines.partition_point(|(start, _)| *start <= offset);
            let (start, line) = &self.lines[lines_so_far - 1];
            (line.start + offset - start).min(line.end)
        };
        locate(range.start)..locate(range.end)
    }
}
