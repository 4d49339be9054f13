//! As much of YAML as front matter needs: the keys of one mapping, and the text of their values.
//!
//! It is more lenient than YAML, so that `title: Week 3: Scope` means what its author meant.

use std::ops::Range;

use super::{Entry, lines};

/// The entries of the mapping in the bytes `range` of `document`, or `None` if it is no mapping.
pub(super) fn mapping(document: &str, range: Range<usize>) -> Option<Vec<Entry>> {
    // Each key takes the lines up to the next one that starts at the margin.
    let mut keyed: Vec<(&str, Vec<&str>, Range<usize>)> = Vec::new();
    for (line, range) in lines(document, range) {
        if line.starts_with('#') || (line.is_empty() && keyed.is_empty()) {
            continue;
        }

        let continues = line.is_empty() || line.starts_with([' ', '\t', ']', '}']) || is_item(line);
        if continues {
            let (_, value, whole) = keyed.last_mut()?;
            value.push(line);
            whole.end = range.end;
        } else {
            let (key, value) = split_key(line)?;
            keyed.push((key, vec![value], range));
        }
    }

    let entries = keyed.into_iter().map(|(key, value, range)| Entry {
        key: key.to_owned(),
        values: values(value[0], &value[1..]),
        members: members(&value),
        range,
    });
    Some(entries.collect())
}

/// The names and the values of a mapping that has these `lines`, whether it is indented or in braces.
/// A list is given with commas between its items.
fn members(lines: &[&str]) -> Vec<(String, String)> {
    let joined = lines.join(" ");
    let pieces = match joined.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        Some(braced) => split_at_commas(braced),
        None => lines[1..].to_vec(),
    };

    let mut members: Vec<(String, String)> = Vec::new();
    for piece in pieces.iter().map(|piece| piece.trim()) {
        if let Some((name, value)) = split_key(piece).filter(|_| !is_item(piece)) {
            let value = if is_block_header(value) { "" } else { value };
            members.push((name.to_owned(), values(value, &[]).join(",")));
        } else if let Some((_, value)) = members.last_mut()
            && !piece.is_empty()
            && !piece.starts_with('#')
        {
            // A list goes on, below its name or after a comma within brackets.
            let item = scalar(piece.strip_prefix("- ").unwrap_or(piece));
            *value = format!("{value},{item}").trim_matches([',', '[', ']']).to_owned();
        }
    }
    members
}

fn is_item(line: &str) -> bool {
    line == "-" || line.starts_with("- ")
}

/// The two sides of a line such as `title: Scope`.
fn split_key(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(':')?;
    let key = key.trim_end().trim_matches(['"', '\'']);
    let is_key =
        !key.is_empty() && key.chars().all(|ch| ch.is_alphanumeric() || "-_. ".contains(ch));
    let is_set_apart = value.is_empty() || value.starts_with([' ', '\t']);
    (is_key && is_set_apart).then(|| (key, value.trim()))
}

/// The texts of a value that starts with `first`, after its key, and goes on in the lines `below`.
fn values(first: &str, below: &[&str]) -> Vec<String> {
    let mut lines: Vec<&str> = below.iter().map(|line| line.trim()).collect();
    if is_block_header(first) {
        return vec![lines.join("\n").trim().to_owned()];
    }

    lines.insert(0, first);
    lines.retain(|line| !line.is_empty() && !line.starts_with('#'));
    let is_nested = first.is_empty() || first.starts_with('#');
    if is_nested && lines.first().is_some_and(|line| is_item(line) || split_key(line).is_some()) {
        return items(below);
    }

    let text = lines.join(" ");
    match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(list) => split_at_commas(list).into_iter().map(scalar).collect(),
        None => vec![scalar(&text)],
    }
}

/// Whether `text` announces that the lines below are to be taken as they are, as `|` and `>-` do.
fn is_block_header(text: &str) -> bool {
    text.starts_with(['|', '>']) && text[1..].chars().all(|ch| "+-123456789".contains(ch))
}

/// The text of each item of a list. A mapping, such as an author's name and address, gives one text
/// with commas between its values.
fn items(lines: &[&str]) -> Vec<String> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines = lines.iter().filter(|line| !line.is_empty() && !line.trim().starts_with('#'));
    let margin = lines.clone().next().map_or(0, |line| indent(line));

    let mut items: Vec<String> = Vec::new();
    for line in lines {
        let text = line.trim();
        if items.is_empty() || (is_item(text) && indent(line) <= margin) {
            items.push(String::new());
        }

        let content = if is_item(text) { text[1..].trim() } else { text };
        let (separator, value) = match split_key(content) {
            Some((_, value)) => (", ", value),
            None if is_item(text) => (", ", content),
            None => (" ", content),
        };
        if let Some(item) = items.last_mut()
            && !value.is_empty()
            && !is_block_header(value)
        {
            *item += if item.is_empty() { "" } else { separator };
            *item += &scalar(value);
        }
    }
    items
}

/// The parts of `list` between the commas that are outside quotes.
fn split_at_commas(list: &str) -> Vec<&str> {
    let mut open_quote = None;
    let mut is_at_start = true;
    let is_separator = |ch: char| {
        if open_quote == Some(ch) {
            open_quote = None;
        } else if is_at_start && matches!(ch, '"' | '\'') {
            open_quote = Some(ch);
        }
        let separates = ch == ',' && open_quote.is_none();
        is_at_start = separates || (is_at_start && ch == ' ');
        separates
    };
    list.split(is_separator).collect()
}

/// One value, without its quotes or a comment after it.
fn scalar(text: &str) -> String {
    let text = text.trim();
    for quote in ['"', '\''] {
        if let Some(rest) = text.strip_prefix(quote)
            && let Some((inside, after)) = rest.rsplit_once(quote)
            && (after.is_empty() || after.trim_start().starts_with('#'))
        {
            return match quote {
                // JSON has the same escapes. An author's `\alpha` is none of them, and stays.
                '"' => serde_json::from_str(&format!("\"{inside}\""))
                    .unwrap_or_else(|_| inside.to_owned()),
                _ => inside.replace("''", "'"),
            };
        }
    }

    // `Lecture #3` keeps its number.
    text.split_once(" # ").map_or(text, |(value, _comment)| value.trim_end()).to_owned()
}
