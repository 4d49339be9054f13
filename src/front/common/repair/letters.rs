//! The characters that a typesetter or a word processor puts into a program. Strings and comments
//! keep theirs.

use super::Repair;
use crate::settings::Language;
use crate::source::Span;

const SINGLE: &str = "'‘’‚′´";
const DOUBLE: &str = "\"“”„″";

/// What `letter` stands for outside a string, and what to say of that.
fn plain(letter: char, is_pascal: bool) -> Option<(&'static str, &'static str)> {
    const LIGATURE: &str = "a ligature is read as its letters";
    const SIGN: &str = "a mathematical sign is read as its operator";
    Some(match letter {
        '‐' | '‑' | '‒' | '–' | '—' | '−' => ("-", "a dash is read as a minus"),
        '×' | '∗' => ("*", SIGN),
        '←' => (if is_pascal { ":=" } else { "=" }, "`←` is read as an assignment"),
        '≤' => ("<=", SIGN),
        '≥' => (">=", SIGN),
        '≠' => (if is_pascal { "<>" } else { "!=" }, SIGN),
        '↑' if is_pascal => ("^", SIGN),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => {
            (" ", "a no-break or wide space is read as a space")
        }
        '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => {
            ("", "an invisible character is dropped")
        }
        'ﬀ' => ("ff", LIGATURE),
        'ﬁ' => ("fi", LIGATURE),
        'ﬂ' => ("fl", LIGATURE),
        'ﬃ' => ("ffi", LIGATURE),
        'ﬄ' => ("ffl", LIGATURE),
        _ => return None,
    })
}

pub fn repairs(text: &str, language: Language, tells_omissions: bool) -> Vec<Repair> {
    const QUOTES: &str = "curly quotes are read as straight ones";
    let is_pascal = language != Language::C;
    let (mut repairs, mut at) = (Vec::new(), 0);
    let mut replace = |start: usize, length: usize, new: &str, why| {
        repairs.push(Repair {
            span: Span::new(start as u32, (start + length) as u32),
            text: new.to_owned(),
            why: Some(why),
        })
    };
    while let Some(letter) = text[at..].chars().next() {
        let (rest, width) = (&text[at..], letter.len_utf8());
        let past = |skipped: usize, close: &str| {
            rest[skipped..].find(close).map_or(rest.len(), |end| skipped + end + close.len())
        };
        at += match letter {
            '!' if language == Language::Fortran => past(1, "\n"),
            '#' | ';' | '%' if language == Language::Pm0 => past(1, "\n"),
            _ if language == Language::Fortran && starts_comment_line(&text[..at], rest) => {
                past(1, "\n")
            }
            '{' if is_pascal => past(1, "}"),
            '(' if is_pascal && rest.starts_with("(*") => past(2, "*)"),
            '/' if rest.starts_with("//") => past(2, "\n"),
            '/' if rest.starts_with("/*") => {
                let length = past(2, "*/");
                if let Some(body) =
                    rest[2..length].strip_suffix("*/").filter(|_| language == Language::Pascal)
                {
                    replace(
                        at,
                        length,
                        &format!("(*{}*)", body.replace("*)", "* )")),
                        "`/* */` is read as a comment",
                    );
                }
                length
            }
            '.' | '…' if letter == '…' || rest.starts_with("...") => {
                let length = rest.len() - rest.trim_start_matches(['.', '…']).len();
                if tells_omissions && (is_pascal || !text[..at].trim_end().ends_with('(')) {
                    replace(at, length, &rest[..length], "omitted code is taken as no code");
                }
                length
            }
            '\'' | '"' => past_string(rest, letter, !is_pascal).unwrap_or(1),
            _ if let Some(family) =
                [SINGLE, DOUBLE].into_iter().find(|family| family.contains(letter)) =>
            {
                // The string ends at the first quote of its kind that no letter follows at once, as one does in "it’s".
                let line = rest[width..].lines().next().unwrap_or_default();
                let closes = |&(end, quote): &(usize, &str)| {
                    !line[end + quote.len()..].starts_with(char::is_alphanumeric)
                };
                match line.match_indices(|next| family.contains(next)).find(closes) {
                    Some((end, closing)) => {
                        let (quote, escaped) = if is_pascal {
                            ("'", "''")
                        } else if family == DOUBLE {
                            ("\"", "\\\"")
                        } else {
                            ("'", "\\'")
                        };
                        let length = width + end + closing.len();
                        replace(
                            at,
                            length,
                            &format!("{quote}{}{quote}", line[..end].replace(quote, escaped)),
                            QUOTES,
                        );
                        length
                    }
                    None => width + line.len(),
                }
            }
            _ => {
                plain(letter, is_pascal)
                    .into_iter()
                    .for_each(|(new, why)| replace(at, width, new, why));
                width
            }
        };
    }
    repairs
}

/// Whether `rest`, which follows `before`, starts a comment of Fortran's fixed form.
fn starts_comment_line(before: &str, rest: &str) -> bool {
    (before.is_empty() || before.ends_with('\n'))
        && (rest.starts_with('*') || rest.starts_with("C ") || rest.starts_with("c "))
}

/// The length of the string that `text` starts with, if that ends on its line.
fn past_string(text: &str, quote: char, has_escapes: bool) -> Option<usize> {
    let mut letters = text.char_indices().skip(1).take_while(|&(_, letter)| letter != '\n');
    while let Some((at, letter)) = letters.next() {
        match letter {
            _ if letter == quote => return Some(at + 1),
            '\\' if has_escapes => drop(letters.next()),
            _ => {}
        }
    }
    None
}
