//! The characters that a typesetter or a word processor puts into a program. Strings and comments
//! keep theirs.

use super::Repair;
use crate::source::Span;

const SINGLE_QUOTES: &str = "'‘’‚′´";
const DOUBLE_QUOTES: &str = "\"“”„″";

/// How far before some dots the `case` is looked for that would make them a range.
const MAX_CASE_BYTES: usize = 40;

/// How a language writes a quote within a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StringSyntax {
    /// Twice, as in `'it''s'`. Strings are between single quotes.
    DoubledQuote,
    /// After a backslash. Either kind of quote makes a string.
    Backslash,
}

/// As much of a language's spelling as it takes to straighten its text.
pub struct Typography {
    /// What opens and what closes each kind of comment, other than `/* */`, which all may have.
    pub comments: &'static [(&'static str, &'static str)],
    /// What makes a whole line a comment, if it stands at the very start.
    pub comment_lines: &'static [&'static str],
    /// Whether `/* */` is foreign to the language, and is to be rewritten as `(* *)`.
    pub rewrites_slash_comments: bool,
    pub strings: StringSyntax,
    /// What `←` stands for.
    pub assignment: &'static str,
    /// What `≠` stands for.
    pub not_equal: &'static str,
    /// What `↑` stands for, if anything.
    pub up_arrow: Option<&'static str>,
    /// Whether `(...` is a list of parameters or arguments that needs no warning.
    pub allows_open_lists: bool,
}

impl Typography {
    /// The spelling that textbooks have from Algol.
    pub const TEXTBOOK: Self = Self {
        comments: &[("{", "}"), ("(*", "*)"), ("//", "\n")],
        comment_lines: &[],
        rewrites_slash_comments: false,
        strings: StringSyntax::DoubledQuote,
        assignment: ":=",
        not_equal: "<>",
        up_arrow: Some("^"),
        allows_open_lists: false,
    };

    /// The repairs to `text`, in order.
    pub(super) fn repairs(&self, text: &str, warns_of_omissions: bool) -> Vec<Repair> {
        let mut scanner =
            Scanner { typography: self, text, warns_of_omissions, offset: 0, repairs: Vec::new() };
        while let Some(ch) = scanner.rest().chars().next() {
            scanner.offset += scanner.scan(ch);
        }
        scanner.repairs
    }

    /// What `ch` stands for outside a string, and the warning for that.
    fn plain(&self, ch: char) -> Option<(&'static str, &'static str)> {
        const LIGATURE: &str = "a ligature is read as its letters";
        const SIGN: &str = "a mathematical sign is read as its operator";

        Some(match ch {
            '‐' | '‑' | '‒' | '–' | '—' | '−' => ("-", "a dash is read as a minus"),
            '×' | '∗' => ("*", SIGN),
            '←' => (self.assignment, "`←` is read as an assignment"),
            '≤' => ("<=", SIGN),
            '≥' => (">=", SIGN),
            '≠' => (self.not_equal, SIGN),
            '↑' => (self.up_arrow?, SIGN),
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
}

/// Goes through a text once. Each method that reads something gives its length in bytes.
struct Scanner<'t> {
    typography: &'t Typography,
    text: &'t str,
    warns_of_omissions: bool,
    offset: usize,
    repairs: Vec<Repair>,
}

impl<'t> Scanner<'t> {
    fn before(&self) -> &'t str {
        &self.text[..self.offset]
    }

    fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// Replaces the next `length` bytes.
    fn replace(&mut self, length: usize, text: impl Into<String>, why: &'static str) {
        let span = Span::new(self.offset as u32, (self.offset + length) as u32);
        self.repairs.push(Repair { span, text: text.into(), why: Some(why) });
    }

    /// Reads whatever starts with the next character, `ch`.
    fn scan(&mut self, ch: char) -> usize {
        let rest = self.rest();
        if let Some(length) = self.comment() {
            return length;
        }
        if rest.starts_with("/*") {
            return self.slash_comment();
        }
        if ch == '…' || rest.starts_with("...") {
            return self.ellipsis();
        }

        // A string that is never closed is left for the lexer to report.
        if ch == '\'' || ch == '"' {
            return self.straight_string(ch).unwrap_or(1);
        }
        for quotes in [SINGLE_QUOTES, DOUBLE_QUOTES] {
            if quotes.contains(ch) {
                return self.curly_string(ch, quotes);
            }
        }

        if let Some((plain, why)) = self.typography.plain(ch) {
            self.replace(ch.len_utf8(), plain, why);
        }
        ch.len_utf8()
    }

    /// The length of what starts here with `open`, and runs through `close` or to the end.
    fn delimited(&self, open: &str, close: &str) -> usize {
        let rest = self.rest();
        match rest[open.len()..].find(close) {
            Some(inner) => open.len() + inner + close.len(),
            None => rest.len(),
        }
    }

    fn comment(&self) -> Option<usize> {
        let rest = self.rest();
        let Typography { comments, comment_lines, .. } = self.typography;

        let starts_line = self.before().is_empty() || self.before().ends_with('\n');
        if starts_line
            && let Some(open) = comment_lines.iter().find(|open| rest.starts_with(**open))
        {
            return Some(self.delimited(open, "\n"));
        }

        let (open, close) = comments.iter().find(|(open, _)| rest.starts_with(open))?;
        Some(self.delimited(open, close))
    }

    fn slash_comment(&mut self) -> usize {
        let length = self.delimited("/*", "*/");

        if self.typography.rewrites_slash_comments
            && let Some(body) = self.rest()["/*".len()..length].strip_suffix("*/")
        {
            // A `*)` within would end the new comment early.
            let comment = format!("(*{}*)", body.replace("*)", "* )"));
            self.replace(length, comment, "`/* */` is read as a comment");
        }
        length
    }

    /// Dots that stand for omitted code. They stay, since lexers pass over them, but get a warning.
    fn ellipsis(&mut self) -> usize {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(['.', '…']).len();

        // C also has `(first, ...)`, and gcc has `case 1 ... 9`.
        let before = self.before().trim_end();
        let nearby =
            &before[before.ceil_char_boundary(before.len().saturating_sub(MAX_CASE_BYTES))..];
        let ends_list = before.ends_with(',') && rest[length..].trim_start().starts_with(')');
        let is_range = nearby.rsplit_once("case ").is_some_and(|(_, label)| !label.contains(':'));
        let is_open_list =
            self.typography.allows_open_lists && (before.ends_with('(') || ends_list || is_range);
        if self.warns_of_omissions && !is_open_list {
            self.replace(length, &rest[..length], "omitted code is taken as no code");
        }
        length
    }

    /// A string between straight quotes, if it ends on its line.
    fn straight_string(&self, quote: char) -> Option<usize> {
        let has_escapes = self.typography.strings == StringSyntax::Backslash;
        let mut characters = self.rest().char_indices().skip(1);

        // A backslash can escape the end of a line too.
        while let Some((offset, ch)) = characters.next().filter(|&(_, ch)| ch != '\n') {
            if ch == quote {
                return Some(offset + 1);
            }
            if ch == '\\' && has_escapes {
                characters.next();
            }
        }
        None
    }

    /// A string that opens with the curly quote `opening`, which is one of `quotes`.
    fn curly_string(&mut self, opening: char, quotes: &str) -> usize {
        let after_opening = &self.rest()[opening.len_utf8()..];
        let line = after_opening.lines().next().unwrap_or("");

        // It ends at the first quote of its kind that no letter follows, as one does in "it’s".
        let mut candidates = line.match_indices(|ch| quotes.contains(ch));
        let closing = candidates
            .find(|&(end, quote)| !line[end + quote.len()..].starts_with(char::is_alphanumeric));
        let Some((end, closing)) = closing else {
            return opening.len_utf8() + line.len();
        };

        let (quote, escaped) = match self.typography.strings {
            StringSyntax::DoubledQuote => ("'", "''"),
            StringSyntax::Backslash if quotes == DOUBLE_QUOTES => ("\"", "\\\""),
            StringSyntax::Backslash => ("'", "\\'"),
        };
        let string = format!("{quote}{}{quote}", line[..end].replace(quote, escaped));

        let length = opening.len_utf8() + end + closing.len();
        self.replace(length, string, "curly quotes are read as straight ones");
        length
    }
}
