//! Prose as Markdown, in which whatever came from a user's program stays text.

use crate::figure::Prose;

/// Prose within a paragraph, a heading or a list item.
pub fn inline(prose: &Prose) -> String {
    let runs = prose.0.chunk_by(|one, other| one.is_code == other.is_code);
    let spelt = runs.map(|run| {
        let text: String = run.iter().map(|piece| piece.text.replace('\n', " ")).collect();
        if run[0].is_code { code(&text) } else { escape(&text) }
    });
    spelt.collect()
}

/// Prose within a cell of a table, where even code cannot hold a bare `|`.
pub fn cell(prose: &Prose) -> String {
    inline(prose).replace('|', "\\|")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let letters: Vec<char> = text.chars().collect();
    for (at, &letter) in letters.iter().enumerate() {
        let is_letter = |at: usize| letters.get(at).is_some_and(|letter| letter.is_alphanumeric());
        let within_word = is_letter(at.wrapping_sub(1)) && is_letter(at + 1);
        if matches!(letter, '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '~' | '$' | '#' | '{')
            || letter == '_' && !within_word
        {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

fn longest_backticks(text: &str) -> usize {
    text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0)
}

fn code(text: &str) -> String {
    let ticks = "`".repeat(longest_backticks(text) + 1);
    let padding = if text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) { " " } else { "" };
    if text.trim().is_empty() {
        text.to_owned()
    } else {
        format!("{ticks}{padding}{text}{padding}{ticks}")
    }
}

/// A fence that nothing in `text` can close.
pub fn fence(text: &str) -> String {
    "`".repeat((longest_backticks(text) + 1).max(3))
}

/// `text`, which ends with a line break, as a block of code.
pub fn code_block(language: &str, text: &str) -> String {
    let fence = fence(text);
    format!("{fence}{language}\n{text}{fence}\n")
}

/// A relative path as the destination of a link.
pub fn destination(path: &str) -> String {
    let spell = |letter: char| match letter {
        _ if letter.is_alphanumeric() || "/-_.".contains(letter) => letter.to_string(),
        _ => letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    path.chars().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser};

    use super::*;

    #[test]
    fn markup_from_a_program_reads_back_as_the_same_text() {
        let hostile = "a|b `x` ``y`` *z* _w_ <script> [l](u) &amp; \\ ~~s~~ $m$ {{ t }} #";
        for prose in [Prose::words(hostile), Prose::code(hostile)] {
            for markdown in [inline(&prose), format!("| {} |\n|---|\n", cell(&prose))] {
                let read =
                    Parser::new_ext(&markdown, Options::all() - Options::ENABLE_SMART_PUNCTUATION)
                        .map(|event| match event {
                            Event::Text(text) | Event::Code(text) => text.to_string(),
                            _ => String::new(),
                        });
                assert_eq!(read.collect::<String>(), hostile);
            }
        }
    }
}
