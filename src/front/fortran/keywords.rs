//! Finds the keywords of a statement. No word is reserved, so `IF = 1` assigns to a variable, and a
//! keyword is known only by where it stands.

use super::lexer::{Spanned, Token};
use super::unsupported;
use crate::source::{Diagnostic, Span};

/// The `(` before the size of a type, as in `REAL(8)`.
const SIZE: &str = "(size";
/// The `(` before the unit and the format of a READ or a WRITE.
const CONTROL_LIST: &str = "(control";
/// The `(` of `PRINT (X, Y)`, which some textbooks write for `PRINT *, X, Y`.
const ITEM_LIST: &str = "(items";

/// The keywords that name types.
const TYPES: &[&str] = &["integer", "real", "doubleprecision", "logical", "character"];

/// The keywords that a statement can start with. One such as `endif` may be written as two words.
const FIRST_WORDS: &[&str] = &[
    "program",
    "subroutine",
    "function",
    "integer",
    "real",
    "doubleprecision",
    "logical",
    "character",
    "blockdata",
    "equivalence",
    "dimension",
    "common",
    "parameter",
    "implicit",
    "save",
    "data",
    "external",
    "intrinsic",
    "do",
    "if",
    "elseif",
    "else",
    "endif",
    "enddo",
    "endprogram",
    "endsubroutine",
    "endfunction",
    "end",
    "goto",
    "call",
    "return",
    "stop",
    "continue",
    "exit",
    "cycle",
    "read",
    "print",
    "write",
];

/// Turns each name that is a keyword into a [`Token::Sign`]. `tokens` is a statement without its
/// label. It is an error if the subset lacks that kind of statement.
pub fn mark_keywords(tokens: &mut Vec<Spanned>) -> Result<(), Diagnostic> {
    KeywordFinder { tokens }.statement(0)?;
    unsupported::refuse_constructs(tokens)
}

/// The tokens of a statement. Its methods may be asked about an index that is past the last token.
struct KeywordFinder<'t> {
    tokens: &'t mut Vec<Spanned>,
}

impl KeywordFinder<'_> {
    /// Marks the keywords of the statement that starts at the token `start`.
    fn statement(&mut self, start: usize) -> Result<(), Diagnostic> {
        // A substring of an element has two pairs of parentheses.
        let after_target = self.skip_parentheses(self.skip_parentheses(start + 1));
        if self.is_sign(after_target, "=") {
            return Ok(());
        }

        self.drop_prefixes(start);

        match self.first_keyword(start)? {
            Some("if" | "elseif") => self.after_if(start)?,
            Some(keyword) if TYPES.contains(&keyword) => self.after_type(start),
            Some("implicit") => self.after_implicit(start)?,
            Some("do") => self.after_do(start),
            Some("read" | "write" | "print") => self.after_transfer(start),
            // END BLOCK DATA, with any name, says no more than END.
            Some("end") if self.word(start + 1).starts_with("block") => {
                self.tokens.truncate(start + 1);
            }
            _ => {}
        }
        Ok(())
    }

    /// Removes any RECURSIVE or PURE from a heading. The settings decide whether a unit can
    /// recurse, so these words say nothing.
    fn drop_prefixes(&mut self, start: usize) {
        while matches!(self.word(start).as_str(), "recursive" | "pure")
            && !self.word(start + 1).is_empty()
        {
            self.tokens.remove(start);
        }
    }

    /// Marks and gives the keyword that the statement starts with, if there is one.
    fn first_keyword(&mut self, start: usize) -> Result<Option<&'static str>, Diagnostic> {
        let Some(&(word_start, _, word_end)) = self.tokens.get(start) else { return Ok(None) };
        let first = self.word(start);

        // Two words come first, so that `END IF` is not taken for `END`.
        let second = self.word(start + 1);
        if !first.is_empty()
            && !second.is_empty()
            && let Some(keyword) = as_first_word(&format!("{first}{second}"))
        {
            let (_, _, second_end) = self.tokens.remove(start + 1);
            self.tokens[start] = (word_start, Token::Sign(keyword), second_end);
            return Ok(Some(keyword));
        }

        let next = self.tokens.get(start + 1).map(|(_, token, _)| token);
        unsupported::refuse_statement(&first, next, Span::new(word_start, word_end))?;

        let Some(keyword) = as_first_word(&first) else { return Ok(None) };
        self.tokens[start] = (word_start, Token::Sign(keyword), word_end);
        Ok(Some(keyword))
    }

    /// The condition of an IF is followed by a lone THEN, or by another statement.
    fn after_if(&mut self, start: usize) -> Result<(), Diagnostic> {
        let after_condition = self.skip_parentheses(start + 1);
        let is_last = after_condition + 1 == self.tokens.len();
        if is_last && self.try_mark(after_condition, "then") {
            return Ok(());
        }

        // One logical IF cannot hold another, so we go only one level down.
        if start == 0 {
            self.statement(after_condition)?;
        }
        Ok(())
    }

    /// `REAL FUNCTION F(X)` is a heading, but `REAL FUNCTION(9)` declares an array.
    fn after_type(&mut self, start: usize) {
        let after_type = self.skip_size(start + 1);
        if self.is_sign(start + 1, "(") {
            self.mark(start + 1, SIZE);
        }

        // `CHARACTER*8, A` may have a comma, which does not start a list of attributes.
        let has_attributes = (start..self.tokens.len()).any(|index| self.is_sign(index, "::"));
        if self.is_sign(after_type, ",") && !has_attributes {
            self.tokens.remove(after_type);
        }

        if self.word(after_type + 1) == "function" {
            self.drop_prefixes(after_type);
        }
        let name_follows = !self.word(after_type + 1).is_empty();
        if name_follows {
            self.try_mark(after_type, "function");
        }
    }

    /// The index after any size, such as `*8`, `*(*)` or `(8)`, that starts at `start`.
    fn skip_size(&self, start: usize) -> usize {
        if self.is_sign(start, "*") {
            self.skip_parentheses(start + 1).max(start + 2)
        } else {
            self.skip_parentheses(start)
        }
    }

    /// IMPLICIT is followed by NONE, or by types that each have a list of letters.
    fn after_implicit(&mut self, start: usize) -> Result<(), Diagnostic> {
        let mut next = start + 1;
        if self.try_mark(next, "none") {
            return Ok(());
        }

        while self.first_keyword(next)?.is_some() {
            // Of two pairs of parentheses, the first holds the size.
            let after_size = self.skip_size(next + 1);
            let after_letters = self.skip_parentheses(after_size);
            if after_letters > after_size && self.is_sign(next + 1, "(") {
                self.mark(next + 1, SIZE);
            }
            next = after_letters + 1;
        }
        Ok(())
    }

    /// A label and a comma may come before the WHILE, as in `DO 10, WHILE (MORE)`.
    fn after_do(&mut self, start: usize) {
        for index in start + 1..=start + 3 {
            if self.is_sign(index + 1, "(") && self.try_mark(index, "while") {
                break;
            }
        }
    }

    /// Decides what a `(` after READ, WRITE or PRINT starts: a control list, a format or the items.
    fn after_transfer(&mut self, start: usize) {
        let open = start + 1;

        // Some textbooks leave out the comma of `PRINT *, X`.
        if self.is_sign(open, "*")
            && !self.is_sign(open + 1, ",")
            && let Some(&(offset, _, _)) = self.tokens.get(open + 1)
        {
            self.tokens.insert(open + 1, (offset, Token::Sign(","), offset));
        }
        if !self.is_sign(open, "(") {
            return;
        }

        let has_more = self.skip_parentheses(open) < self.tokens.len();
        if self.is_sign(start, "print") {
            if !has_more {
                self.mark(open, ITEM_LIST);
            }
            return;
        }

        let after_first =
            if self.word(open + 1).is_empty() { open + 2 } else { self.skip_parentheses(open + 2) };
        let starts_with_unit =
            matches!(self.token(open + 1), Some(Token::Sign("*") | Token::Integer(_)));
        let has_format =
            self.is_sign(after_first, ",") && (starts_with_unit || self.is_format(after_first + 1));
        let has_keyword = self.is_sign(open + 2, "=") || self.is_sign(after_first + 2, "=");

        self.mark(
            open,
            if has_more || has_format || has_keyword { CONTROL_LIST } else { ITEM_LIST },
        );
    }

    /// Makes a keyword of the token at `index` if it is that word, and says whether it was.
    fn try_mark(&mut self, index: usize, keyword: &'static str) -> bool {
        if self.word(index) != keyword {
            return false;
        }

        self.mark(index, keyword);
        true
    }

    fn mark(&mut self, index: usize, sign: &'static str) {
        let (_, token, _) = &mut self.tokens[index];
        *token = Token::Sign(sign);
    }

    /// The index after the parentheses that open at `start`; or `start` itself, if none do.
    fn skip_parentheses(&self, start: usize) -> usize {
        if !self.is_sign(start, "(") {
            return start;
        }

        let mut depth = 0;
        for index in start..self.tokens.len() {
            if self.is_sign(index, "(") {
                depth += 1;
            } else if self.is_sign(index, ")") {
                depth -= 1;
            }

            if depth == 0 {
                return index + 1;
            }
        }
        self.tokens.len()
    }

    fn token(&self, index: usize) -> Option<&Token> {
        self.tokens.get(index).map(|(_, token, _)| token)
    }

    /// The name at `index`, in lower case. It is empty if no name is there.
    fn word(&self, index: usize) -> String {
        match self.token(index) {
            Some(Token::Name(name)) => name.to_lowercase(),
            _ => String::new(),
        }
    }

    fn is_sign(&self, index: usize, sign: &'static str) -> bool {
        self.token(index) == Some(&Token::Sign(sign))
    }

    /// Whether the token at `index` is a `*`, a label or a string that starts as a format does.
    fn is_format(&self, index: usize) -> bool {
        match self.token(index) {
            Some(Token::Sign("*") | Token::Integer(_)) => true,
            Some(Token::Text(text)) => text.trim_start().starts_with('('),
            _ => false,
        }
    }
}

fn as_first_word(word: &str) -> Option<&'static str> {
    FIRST_WORDS.iter().copied().find(|keyword| *keyword == word)
}
