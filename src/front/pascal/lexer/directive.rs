//! Compiler directives, such as `{$ifdef X}` and `{$mode tp}`. Those that only switch a compiler's
//! checks or its code are passed over.

use std::collections::HashSet;

use crate::front::pascal::LanguageOptions;
use crate::settings::{Choice, Dialect};
use crate::source::{Diagnostic, Span};

/// What Free Pascal defines on a 64-bit Linux.
const PREDEFINED: &[&str] = &["fpc", "linux", "unix", "cpu64"];

/// The state of conditional compilation at a place in the text.
#[derive(Default)]
pub struct Directives {
    /// The symbols that the program has defined, in lower case.
    defined: HashSet<String>,
    /// The conditions that are open, the innermost last.
    open: Vec<OpenCondition>,
}

/// An `{$ifdef}` or the like, whose `{$endif}` is still to come.
struct OpenCondition {
    span: Span,
    /// Whether the present branch is compiled.
    is_active: bool,
    /// Whether the branch after an `{$else}` would be compiled.
    takes_else: bool,
}

impl Directives {
    /// Whether the text here is compiled.
    pub fn is_active(&self) -> bool {
        self.open.last().is_none_or(|condition| condition.is_active)
    }

    /// Obeys the compiler directive at `span`, such as `{$ifdef X}`, whose text after the `$` is
    /// `directive`.
    pub fn obey(
        &mut self,
        directive: &str,
        span: Span,
        options: &mut LanguageOptions,
    ) -> Result<(), Diagnostic> {
        let directive = directive.to_lowercase();
        // Parentheses part words too, for `{$if defined(X)}`.
        let words: Vec<&str> = directive
            .split(|ch: char| ch.is_whitespace() || ch == '(' || ch == ')')
            .filter(|word| !word.is_empty())
            .collect();

        // Conditions nest, so they are followed even in text that is not compiled.
        match words[..] {
            ["ifdef" | "ifndef" | "if" | "ifopt", ..] => self.open_condition(&words, span)?,
            ["elseif", ..] => return Err(unsupported_condition(span)),
            ["else", ..] => {
                let condition = self.open.last_mut().ok_or_else(|| no_open_condition(span))?;
                condition.is_active = condition.takes_else;
                // What follows a second `{$else}` is never compiled.
                condition.takes_else = false;
            }
            ["endif" | "ifend", ..] => {
                self.open.pop().ok_or_else(|| no_open_condition(span))?;
            }
            _ => {
                if self.is_active() {
                    self.obey_setting(&words, span, options)?;
                }
            }
        }
        Ok(())
    }

    /// Fails if a condition is still open at the end of the program.
    pub fn finish(self) -> Result<(), Diagnostic> {
        match self.open.last() {
            Some(condition) => Err(Diagnostic::error("this condition is never closed")
                .at(condition.span)
                .hint("close it with {$endif}")),
            None => Ok(()),
        }
    }

    /// Opens the condition that `words` state. Only tests for a defined symbol are supported.
    fn open_condition(&mut self, words: &[&str], span: Span) -> Result<(), Diagnostic> {
        // Within text that is not compiled, neither branch is, whatever the condition says.
        if !self.is_active() {
            self.open.push(OpenCondition { span, is_active: false, takes_else: false });
            return Ok(());
        }

        let holds = match words {
            ["ifdef", symbol, ..] | ["if", "defined", symbol] => self.is_defined(symbol),
            ["ifndef", symbol, ..] | ["if", "not", "defined", symbol] => !self.is_defined(symbol),
            _ => return Err(unsupported_condition(span)),
        };
        self.open.push(OpenCondition { span, is_active: holds, takes_else: !holds });
        Ok(())
    }

    fn is_defined(&self, symbol: &str) -> bool {
        PREDEFINED.contains(&symbol) || self.defined.contains(symbol)
    }

    /// Obeys a directive that is no part of a condition, and whose `words` are in lower case. One
    /// that is not known here is passed over.
    fn obey_setting(
        &mut self,
        words: &[&str],
        span: Span,
        options: &mut LanguageOptions,
    ) -> Result<(), Diagnostic> {
        match *words {
            ["define", symbol, ..] => {
                self.defined.insert(symbol.to_owned());
            }
            ["undef", symbol, ..] => {
                self.defined.remove(symbol);
            }

            ["mode", mode, ..] => options.dialect = parse_mode(mode, span)?,
            // A missing mode gets the same error as an unknown one.
            ["mode"] => options.dialect = parse_mode("", span)?,
            ["longstrings", "on"] => options.has_long_strings = true,

            // `{$I +}` and `{$I -}` switch the checking of input and output, and include nothing.
            ["i" | "include", file, ..] if !matches!(file, "+" | "-") => {
                let error = Diagnostic::error("included files are not supported");
                return Err(error.at(span).hint("put the file's text here"));
            }

            // Switches come in lists, as in `{$R+,H+}`. Only `H+` matters, which turns long strings
            // on.
            [switches, ..] if switches.split(',').any(|switch| switch == "h+") => {
                options.has_long_strings = true;
            }
            _ => {}
        }
        Ok(())
    }
}

/// The dialect that `{$mode ...}` names.
fn parse_mode(mode: &str, span: Span) -> Result<Dialect, Diagnostic> {
    Dialect::parse(mode)
        .map_err(|hint| Diagnostic::error("this mode is not supported").at(span).hint(hint))
}

fn unsupported_condition(span: Span) -> Diagnostic {
    Diagnostic::error("this condition is not supported")
        .at(span)
        .hint("use {$ifdef NAME}, or keep the branch that you want")
}

fn no_open_condition(span: Span) -> Diagnostic {
    Diagnostic::error("no {$ifdef} is open here").at(span).hint("remove this")
}
