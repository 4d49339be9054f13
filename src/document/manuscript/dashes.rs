//! Tells the hyphens that stand for a dash, as in `1--2` and `a -- b`, from those of `i--` and
//! `--force`.

use std::ops::Range;

/// What may stand between a word and the hyphens beside it.
const WRAPPERS: [char; 5] = ['*', '_', '~', '"', '\''];

/// Whether the bytes `range` of `markdown` are hyphens that belong to an operator or an option.
pub fn are_hyphens(markdown: &str, range: &Range<usize>) -> bool {
    let run = &markdown[range.clone()];
    if run.len() < 2 || run.contains(|ch| ch != '-') {
        return false;
    }

    let before = markdown[..range.start].trim_end_matches(WRAPPERS);
    let after = markdown[range.end..].trim_start_matches(WRAPPERS);
    let tag_before = before.rsplit(['<', '\n']).next().filter(|_| before.ends_with('>'));
    let is_arrow = before.ends_with('<') || after.starts_with('>');
    if is_arrow || run.len() > 2 {
        return is_arrow;
    }

    // A dash has words on both sides, or spaces on both.
    let has_space_before = before.chars().next_back().is_none_or(char::is_whitespace);
    let has_space_after = after.chars().next().is_none_or(char::is_whitespace);
    let starts_word = has_space_before
        || before.ends_with(['(', '[', '{', '=', '+', '/'])
        || tag_before.is_some_and(|tag| !tag.starts_with('/'));
    let ends_word = has_space_after
        || after.starts_with([')', ']', '}', ',', ';', '.', ':', '=', '+', '/', '?', '!'])
        || after.starts_with("</");
    (starts_word || ends_word) && !(has_space_before && has_space_after)
}
