//! Finds the keywords of a statement. No word is reserved, so `IF = 1` assigns to a variable, and a
//! keyword is known only by where it stands.

use super::lexer::{Spanned, Token};
use crate::source::{Diagnostic, Span};

/// The token that stands for the `*,` or the `(*,*)` of a list-directed READ, WRITE or PRINT.
pub const LIST_DIRECTED: &str = "list";

/// The keywords that a statement can start with. One such as `endif` may be written as two words.
const FIRST_WORDS: &[&str] = &[
    "program",
    "subroutine",
    "function",
    "integer",
    "real",
    "logical",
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

/// The first words of the statements that the subset lacks, and a hint for each group of them.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("double doubleprecision complex character", "the types are INTEGER, REAL and LOGICAL"),
    ("format", "use list-directed PRINT * and READ *"),
    ("open close rewind backspace inquire endfile", "a program can only READ * and PRINT *"),
    ("equivalence", "two units can give a COMMON block different names"),
    ("entry block blockdata assign pause include", "leave it out"),
    (
        "module use contains interface type select allocate",
        "that is Fortran 90; write each unit after the END of the last",
    ),
];

/// Turns each name that is a keyword into a [`Token::Sign`]. `tokens` is a statement without its
/// label. It is an error if the subset lacks that kind of statement.
pub fn mark_keywords(tokens: &mut Vec<Spanned>) -> Result<(), Diagnostic> {
    KeywordFinder { tokens }.statement(0)
}

/// The tokens of a statement. Its methods may be asked about an index that is past the last token.
struct KeywordFinder<'t> {
    tokens: &'t mut Vec<Spanned>,
}

impl KeywordFinder<'_> {
    /// Marks the keywords of the statement that starts at the token `start`.
    fn statement(&mut self, start: usize) -> Result<(), Diagnostic> {
        let is_assignment = self.is_sign(self.skip_parentheses(start + 1), "=");
        if is_assignment {
            return Ok(());
        }

        // The settings decide whether a unit can recurse, so this word says nothing.
        if self.word(start) == "recursive" && start + 1 < self.tokens.len() {
            self.tokens.remove(start);
        }

        match self.first_keyword(start)? {
            Some("if" | "elseif") => self.after_if(start)?,
            Some("integer" | "real" | "logical") => self.after_type(start),
            Some("implicit") => self.after_implicit(start),
            Some("do") => self.after_do(start),
            Some("read" | "write" | "print") => self.after_transfer(start)?,
            _ => {}
        }
        Ok(())
    }

    /// Marks and gives the keyword that the statement starts with, if there is one.
    fn first_keyword(&mut self, start: usize) -> Result<Option<&'static str>, Diagnostic> {
        let Some(&(word_start, _, word_end)) = self.tokens.get(start) else { return Ok(None) };
        let first = self.word(start);
        refuse_unsupported(&first, Span::new(word_start, word_end))?;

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
        let has_size = self.is_sign(start + 1, "*");
        let after_type = if has_size { start + 3 } else { start + 1 };

        let name_follows = !self.word(after_type + 1).is_empty();
        if name_follows {
            self.try_mark(after_type, "function");
        }
    }

    fn after_implicit(&mut self, start: usize) {
        for keyword in ["none", "integer", "real", "logical"] {
            if self.try_mark(start + 1, keyword) {
                break;
            }
        }
    }

    /// A label and a comma may come before the WHILE, as in `DO 10, WHILE (MORE)`.
    fn after_do(&mut self, start: usize) {
        for index in start + 1..=start + 3 {
            if self.is_sign(index + 1, "(") && self.try_mark(index, "while") {
                break;
            }
        }
    }

    /// Turns `*,` or `(*,*)` after READ, WRITE or PRINT into one token, and refuses any other
    /// format.
    fn after_transfer(&mut self, start: usize) -> Result<(), Diagnostic> {
        let first = start + 1;
        let Some(mut last) = self.end_of_list_directed(first) else {
            return self.refuse_format(start);
        };
        if self.is_sign(last + 1, ",") {
            last += 1;
        }

        let span = self.span(first, last);
        self.tokens.splice(first..=last, [(span.start, Token::Sign(LIST_DIRECTED), span.end)]);
        Ok(())
    }

    /// The last token of the `*` or the `(unit, *)` that starts at `first`, if one does.
    fn end_of_list_directed(&self, first: usize) -> Option<usize> {
        if self.is_sign(first, "*") {
            return Some(first);
        }

        let is_control_list = self.is_sign(first, "(")
            && self.is_unit_or_format(first + 1)
            && self.is_sign(first + 3, "*")
            && self.is_sign(first + 4, ")");
        if is_control_list { Some(first + 4) } else { None }
    }

    /// Fails if the keyword at `start` is followed by a format, as in `PRINT 10` or `WRITE (6,
    /// 10)`.
    fn refuse_format(&self, start: usize) -> Result<(), Diagnostic> {
        let has_bare_format = self.is_unit_or_format(start + 1);
        let has_control_list = self.is_unit_or_format(start + 2) && self.is_sign(start + 3, ",");

        if has_bare_format || has_control_list {
            return Err(Diagnostic::error("formats are not in this subset of Fortran 77")
                .at(self.span(start, start + 1))
                .hint("write PRINT *, X or READ *, X"));
        }
        Ok(())
    }

    /// Makes a keyword of the token at `index` if it is that word, and says whether it was.
    fn try_mark(&mut self, index: usize, keyword: &'static str) -> bool {
        if self.word(index) != keyword {
            return false;
        }

        let (_, token, _) = &mut self.tokens[index];
        *token = Token::Sign(keyword);
        true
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

    fn is_unit_or_format(&self, index: usize) -> bool {
        matches!(self.token(index), Some(Token::Sign("*") | Token::Integer(_) | Token::Text(_)))
    }

    /// The text from one token to another. Both must be there.
    fn span(&self, first: usize, last: usize) -> Span {
        let (start, _, _) = self.tokens[first];
        let (_, _, end) = self.tokens[last];
        Span::new(start, end)
    }
}

fn as_first_word(word: &str) -> Option<&'static str> {
    FIRST_WORDS.iter().copied().find(|keyword| *keyword == word)
}

/// Fails if `word` starts a kind of statement that the subset lacks.
fn refuse_unsupported(word: &str, span: Span) -> Result<(), Diagnostic> {
    for &(words, hint) in UNSUPPORTED {
        if words.split(' ').any(|unsupported| unsupported == word) {
            let message = format!("{} is not in this subset of Fortran 77", word.to_uppercase());
            return Err(Diagnostic::error(message).at(span).hint(hint));
        }
    }
    Ok(())
}
