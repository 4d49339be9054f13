//! Supplies what Pascal in a book or on a slide often lacks, where there is only one way to do so:
//! the program's heading, a `var`, the `;` of a heading, the final `.`, and a main program.

use super::LanguageOptions;
use super::lexer::{self, SpannedToken};
use super::token::{Keyword, Token};
use crate::front::common::Trivia;
use crate::front::common::parsing::{Spanned, TokenList};
use crate::front::common::repair::{Repair, Repairer};
use crate::settings::Settings;
use crate::source::{Diagnostic, Span};

/// Completes the text. One with no main program is refused, unless the settings give it one.
pub fn complete(text: &mut Repairer<'_>) {
    // A text that cannot be scanned is left alone. Its error is reported when it is translated.
    let mut trivia = Trivia::default();
    let mut options = LanguageOptions::new(text.settings.dialect);
    let Ok(tokens) = lexer::tokens(text.source(), &mut trivia, &mut options) else { return };

    let mut completer = Completer::new(&tokens);
    let outcome = completer.complete(text.settings);

    text.apply(completer.repairs);
    if let Err(error) = outcome {
        text.refuse(error);
    }
}

/// Fails at the likes of `procedure Shape.Draw`. A method has two headings and one body, so the outline
/// of its program would be misread.
fn refuse_methods(tokens: &[SpannedToken<'_>]) -> Result<(), Diagnostic> {
    for window in tokens.windows(3) {
        if let Token::Keyword(Keyword::Procedure | Keyword::Function) = window[0].token
            && let Token::Name(_) = window[1].token
            && window[2].token == Token::Dot
        {
            let error =
                Diagnostic::error("methods of classes, objects and records are not supported");
            return Err(error.at(window[1].span).hint("pass a record to an ordinary routine"));
        }
    }
    Ok(())
}

/// A walk over the outline of a program, which cannot be parsed until it has been repaired.
struct Completer<'t, 's> {
    tokens: &'t [SpannedToken<'s>],
    /// The repairs so far, in the order of the text.
    repairs: Vec<Repair>,
    /// How many `begin`, `case` and `try` statements are open. It is 0 among declarations.
    depth: usize,
    /// How many routines have had their heading, and not yet the end of their body.
    open_routines: usize,
    /// The name of the latest routine that is within no other.
    last_outer_routine: Option<&'s str>,
    /// Whether the latest body belongs to no routine, and so is the main program.
    has_main_program: bool,
}

impl<'t, 's> Completer<'t, 's> {
    fn new(tokens: &'t [SpannedToken<'s>]) -> Self {
        Self {
            tokens,
            repairs: Vec::new(),
            depth: 0,
            open_routines: 0,
            last_outer_routine: None,
            has_main_program: false,
        }
    }

    /// Finds all the repairs. Those found before an error are still to be made.
    fn complete(&mut self, settings: &Settings) -> Result<(), Diagnostic> {
        let Some(&first) = self.tokens.first() else { return Ok(()) };
        refuse_methods(self.tokens)?;

        if first.token != Token::Keyword(Keyword::Program) {
            // What does not even start as a block does is left for the parser to refuse.
            let starts_block = self.starts_block_part(0) || first.token.is_name("uses");
            if !starts_block {
                return Ok(());
            }

            self.add_program_heading(first.span.start);
            self.add_missing_var(0);
        }

        let mut index = 0;
        while index < self.tokens.len() {
            index = self.step(index);
        }
        self.complete_ending(settings)
    }

    fn add_program_heading(&mut self, offset: u32) {
        // The program's name must not clash with a name in the text.
        let uses_main = self.tokens.iter().any(|spanned| spanned.token.is_name("main"));
        let name = if uses_main { "Global" } else { "Main" };

        let why = "the program has no heading, so one is added";
        self.insert(offset, &format!("program {name}; "), why);
    }

    /// Adds `var` if variables are declared at `index`, where a part of a block starts.
    fn add_missing_var(&mut self, index: usize) {
        if self.declares_variables(index) {
            let why = "these variables have no `var`, so one is added";
            self.insert(self.tokens[index].span.start, "var ", why);
        }
    }

    /// Deals with what starts at `index`, and gives the index at which to go on.
    fn step(&mut self, index: usize) -> usize {
        let Spanned { token, span } = self.tokens[index];

        match (token, self.tokens.token(index + 1)) {
            (
                Token::Keyword(
                    keyword @ (Keyword::Program | Keyword::Procedure | Keyword::Function),
                ),
                Some(Token::Name(name)),
            ) if self.depth == 0 => return self.pass_heading(keyword, name, index + 2),

            (Token::Colon, Some(Token::Equal)) => {
                let span = span.to(self.tokens[index + 1].span);
                self.replace(span, ":=", "`: =` is read as `:=`");
            }

            (Token::Keyword(Keyword::Begin), _) => self.depth += 1,
            (Token::Keyword(Keyword::Case | Keyword::Try), _) if self.depth > 0 => self.depth += 1,
            (Token::Keyword(Keyword::End), _) if self.depth == 1 => {
                return self.end_body(index + 1);
            }
            (Token::Keyword(Keyword::End), _) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        index + 1
    }

    /// Deals with the heading that starts with `keyword` and `name`, and gives the index after it.
    fn pass_heading(&mut self, keyword: Keyword, name: &'s str, after_name: usize) -> usize {
        let mut index = self.skip_result_type(self.skip_parameters(after_name));

        if self.tokens.token(index) == Some(Token::Semicolon) {
            index += 1;
        } else if self.starts_block_part(index) {
            let why = "this heading has no `;`, so one is added";
            self.insert(self.tokens[index - 1].span.end, ";", why);
        }

        let is_forward = self.tokens.token(index).is_some_and(|token| token.is_name("forward"));
        if keyword != Keyword::Program && !is_forward {
            if self.open_routines == 0 {
                self.last_outer_routine = Some(name);
            }
            self.open_routines += 1;
        }

        self.add_missing_var(index);
        index
    }

    /// Takes note that a body has ended just before `index`, and gives the index at which to go on.
    fn end_body(&mut self, index: usize) -> usize {
        self.depth = 0;
        self.has_main_program = self.open_routines == 0;
        if self.has_main_program {
            return index;
        }

        // After a routine, the declarations of the enclosing block go on.
        self.open_routines -= 1;
        if self.tokens.token(index) != Some(Token::Semicolon) {
            return index;
        }
        self.add_missing_var(index + 1);
        index + 1
    }

    /// Makes the text end with a main program and its `.`, once all of it has been walked. A text
    /// that has only routines gets a main program from the settings: `entry` is a call for it to
    /// make, and `calls` is a chain of calls that takes the place of every body.
    fn complete_ending(&mut self, settings: &Settings) -> Result<(), Diagnostic> {
        // This is the place of the `;` or `.` after the last `end`. A text that stops in any other
        // way is left for the parser to refuse.
        let Some(terminator) = self.final_terminator() else { return Ok(()) };

        if self.has_main_program {
            if self.tokens.last_token() != Some(Token::Dot) {
                self.replace(terminator, ".", "the last `end` is read as `end.`");
            }

            // An inherited `entry` was given for other programs too, so it is no mistake here.
            if settings.entry.is_some() && !settings.is_inherited("entry") {
                let message = "`entry` is for a text with no main program, and this has one";
                return Err(
                    Diagnostic::usage(message).hint("leave it out, or remove the main program")
                );
            }
            return Ok(());
        }

        if settings.entry.is_none() && settings.calls.is_none() {
            return Err(self.no_main_program_error());
        }

        // With a chain of calls the bodies are ignored, so that of the main program can be `...`,
        // which the lexer drops.
        let body = settings.entry.as_deref().unwrap_or("...");
        self.repairs.push(Repair {
            span: terminator,
            text: format!(";\nbegin {body} end."),
            // It was asked for, so there is no warning.
            why: None,
        });
        Ok(())
    }

    /// The place of the `;` or `.` after the last `end`, which is empty if neither is there. There
    /// is no such place unless the text stops there, with every body closed.
    fn final_terminator(&self) -> Option<Span> {
        if self.depth > 0 || self.open_routines > 0 {
            return None;
        }

        let end = Token::Keyword(Keyword::End);
        match self.tokens {
            [.., last] if last.token == end => Some(Span::new(last.span.end, last.span.end)),
            [.., before, last]
                if before.token == end && matches!(last.token, Token::Semicolon | Token::Dot) =>
            {
                Some(last.span)
            }
            _ => None,
        }
    }

    fn no_main_program_error(&self) -> Diagnostic {
        let example = self.last_outer_routine.unwrap_or("P");
        let hint = format!(
            "give --entry '{example}' with any arguments, or --calls '{example} > ...' to state a \
             chain of calls; or add `begin ... end.`"
        );
        Diagnostic::error("the text has routines, but no main program").hint(hint)
    }

    /// Whether a part of a block may start at `index`: a keyword, or variables that lack their `var`.
    fn starts_block_part(&self, index: usize) -> bool {
        matches!(self.tokens.token(index), Some(Token::Keyword(_)))
            || self.declares_variables(index)
    }

    /// Whether something like `x, y: T` starts at `index`.
    fn declares_variables(&self, mut index: usize) -> bool {
        while let Some(Token::Name(_)) = self.tokens.token(index) {
            match self.tokens.token(index + 1) {
                Some(Token::Comma) => index += 2,
                // `x : = 1` is an assignment with a stray space.
                Some(Token::Colon) => {
                    return self.tokens.token(index + 2).is_some_and(|next| next != Token::Equal);
                }
                _ => break,
            }
        }
        false
    }

    /// The index after any parentheses that start at `index`.
    fn skip_parameters(&self, mut index: usize) -> usize {
        let mut open_parentheses = 0;

        while let Some(token) = self.tokens.token(index) {
            if token == Token::LeftParen {
                open_parentheses += 1;
            } else if open_parentheses == 0 {
                break;
            } else if token == Token::RightParen {
                open_parentheses -= 1;
            }
            index += 1;
        }
        index
    }

    /// The index after any `: T` that starts at `index`.
    fn skip_result_type(&self, index: usize) -> usize {
        match (self.tokens.token(index), self.tokens.token(index + 1)) {
            (Some(Token::Colon), Some(Token::Name(_))) => index + 2,
            _ => index,
        }
    }

    fn insert(&mut self, offset: u32, text: &str, why: &'static str) {
        self.replace(Span::new(offset, offset), text, why);
    }

    fn replace(&mut self, span: Span, text: &str, why: &'static str) {
        self.repairs.push(Repair { span, text: text.to_owned(), why: Some(why) });
    }
}
