//! Splits the words after a fence into options of the form `name=value`.

use crate::source::Diagnostic;

/// One option of a block, with any quotes taken off its value.
pub struct BlockOption<'t> {
    pub name: &'t str,
    pub value: String,
}

/// Takes the next option off the front of `text`, which is what remains of the words after a
/// block's fence; `None` if only white space is left. An option is `name=value`, `name="a value"`
/// with either kind of quote, or the bare word `key`.
pub fn next_option<'t>(text: &mut &'t str) -> Result<Option<BlockOption<'t>>, Diagnostic> {
    let start = text.trim_start();
    let Some(word) = start.split_whitespace().next() else { return Ok(None) };

    // `key`, which asks for the answers to a figure's blanks, is the one option that needs no
    // value.
    if let Some(rest) = start.strip_prefix("key")
        && (rest.is_empty() || rest.starts_with(' '))
    {
        *text = rest;
        return Ok(Some(BlockOption { name: "key", value: "true".to_owned() }));
    }

    let Some((name, unquoted)) = word.split_once('=').filter(|(name, _)| !name.is_empty()) else {
        return Err(Diagnostic::error(format!("`{word}` is not of the form name=value"))
            .hint("a value with spaces needs quotes, as in at=\"enter P\""));
    };

    // A quoted value may run past `word`, so it is read from `start`, after the name and the `=`.
    let mut after_equals = start[name.len() + 1..].chars();
    let Some(quote @ ('"' | '\'')) = after_equals.next() else {
        *text = &start[word.len()..];
        return Ok(Some(BlockOption { name, value: unquoted.to_owned() }));
    };

    let quoted = after_equals.as_str();
    let Some(end) = closing_quote(quoted, quote) else {
        return Err(Diagnostic::error(format!("the value of {name} has no closing quote"))
            .hint(format!("end it with {quote}")));
    };
    *text = &quoted[end + 1..];

    // Within quotes a backslash is itself, unless the quote comes next.
    let value = quoted[..end].replace(&format!("\\{quote}"), &quote.to_string());
    Ok(Some(BlockOption { name, value }))
}

/// Where a quoted value ends: at the first `quote` that follows no backslash. Failing that it is
/// the last one, so that a value can end in a backslash.
fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let mut offsets = text.match_indices(quote).map(|(offset, _)| offset);
    offsets.find(|&offset| !text[..offset].ends_with('\\')).or(text.rfind(quote))
}
