//! The preprocessor. Start at [`run`].
//!
//! This file obeys the directives. `definition.rs` reads a `#define`, `expand.rs` replaces the uses
//! of macros, and `condition.rs` evaluates what follows an `#if`.

mod condition;
mod definition;
mod expand;

use std::collections::HashSet;
use std::mem::take;

use super::lexer::{self, Kind, Lexeme};
use super::{Standard, headers};
use crate::front::common::parsing::clip;
use crate::source::{Diagnostic, Source, Span};
use definition::Macro;
use expand::Expander;

/// What gcc defines on x86-64 Linux, as far as programs ask about it.
const PREDEFINED: &str = include_str!("predefined.h");

const DIRECTIVES: [&str; 13] = [
    "define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error",
    "warning", "pragma", "line",
];

/// Obeys the directives among the `written` tokens, and gives the rest with their macros expanded.
pub fn run(
    source: &Source,
    written: Vec<Lexeme>,
    standard: Standard,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Lexeme>, Diagnostic> {
    let mut preprocessor = Preprocessor {
        expander: Expander::new(source, standard, diagnostics),
        included: HashSet::new(),
        waiting: Vec::new(),
        output: Vec::new(),
    };

    for text in [PREDEFINED, standard.rules().prelude] {
        preprocessor.read(&lexer::scan_built_in(text, Span::default())?, Origin::BuiltIn)?;
    }

    preprocessor.read(&written, Origin::Program)?;
    preprocessor.flush()?;
    Ok(preprocessor.output)
}

/// Whose text is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Program,
    BuiltIn,
}

/// A line that starts with `#`.
struct Directive<'l> {
    name: &'l str,
    operands: &'l [Lexeme],
    span: Span,
}

impl Directive<'_> {
    fn error(&self, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span).hint(hint)
    }

    /// The name of the macro that the directive is about.
    fn macro_name(&self) -> Result<&Lexeme, Diagnostic> {
        self.operands.first().filter(|first| first.kind == Kind::Name).ok_or_else(|| {
            let message = format!("`#{}` needs the name of a macro", self.name);
            self.error(message, format!("write it as in `#{} SIZE`", self.name))
        })
    }
}

/// An `#if` whose `#endif` has not yet come.
struct Conditional {
    span: Span,
    /// Whether the present branch is kept.
    is_active: bool,
    /// Whether no later branch can be kept.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'p> {
    expander: Expander<'p>,
    /// The headers that have been read.
    included: HashSet<String>,
    /// Text that is yet to be expanded. It waits until a macro is about to change, since the
    /// arguments of a macro may run over many lines.
    waiting: Vec<Lexeme>,
    output: Vec<Lexeme>,
}

impl Preprocessor<'_> {
    /// Reads the program or a header, line by line.
    fn read(&mut self, lexemes: &[Lexeme], origin: Origin) -> Result<(), Diagnostic> {
        let mut open: Vec<Conditional> = Vec::new();

        for line in lexemes.chunk_by(|_, next| !next.starts_line) {
            let is_active = open.last().is_none_or(|innermost| innermost.is_active);
            match line {
                [hash] if hash.is("#") => {}
                [hash, name, operands @ ..] if hash.is("#") => {
                    let span = hash.span.to(operands.last().unwrap_or(name).span);
                    let directive = Directive { name: &name.text, operands, span };
                    match directive.name {
                        "if" | "ifdef" | "ifndef" => {
                            let holds = is_active && self.holds(&directive)?;
                            let is_settled = holds || !is_active;
                            open.push(Conditional {
                                span,
                                is_active: holds,
                                is_settled,
                                has_else: false,
                            });
                        }
                        "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                            self.end_branch(&directive, &mut open)?;
                        }
                        _ if is_active => self.obey(&directive, origin)?,
                        _ => {}
                    }
                }
                _ if is_active => self.waiting.extend_from_slice(line),
                _ => {}
            }
        }

        match open.last() {
            Some(unclosed) => {
                let error = Diagnostic::error("this conditional has no `#endif`");
                Err(error.at(unclosed.span).hint("add `#endif` after the lines that it is about"))
            }
            None => Ok(()),
        }
    }

    fn flush(&mut self) -> Result<(), Diagnostic> {
        let expanded = self.expander.expand(take(&mut self.waiting))?;
        self.output.extend(expanded);
        Ok(())
    }

    /// Obeys an `#elif`, an `#else` or an `#endif`.
    fn end_branch(
        &mut self,
        directive: &Directive<'_>,
        open: &mut Vec<Conditional>,
    ) -> Result<(), Diagnostic> {
        let name = directive.name;
        let Some(mut conditional) = open.pop() else {
            return Err(directive.error(format!("this `#{name}` has no `#if`"), "remove it"));
        };
        if name == "endif" {
            return Ok(());
        }
        if conditional.has_else {
            let message = format!("this `#{name}` comes after the `#else`");
            return Err(directive.error(message, "an `#endif` may be missing before it"));
        }

        conditional.has_else = name == "else";
        conditional.is_active = !conditional.is_settled && self.holds(directive)?;
        conditional.is_settled |= conditional.is_active;
        open.push(conditional);
        Ok(())
    }

    /// Whether the condition of the branch that `directive` starts is true.
    fn holds(&mut self, directive: &Directive<'_>) -> Result<bool, Diagnostic> {
        Ok(match directive.name {
            "else" => true,
            "ifdef" | "elifdef" => self.expander.is_defined(&directive.macro_name()?.text),
            "ifndef" | "elifndef" => !self.expander.is_defined(&directive.macro_name()?.text),
            _ => condition::holds(directive, &mut self.expander)?,
        })
    }

    /// Obeys a directive that is no part of a conditional.
    fn obey(&mut self, directive: &Directive<'_>, origin: Origin) -> Result<(), Diagnostic> {
        self.flush()?;

        match directive.name {
            "define" => self.define(directive, origin)?,
            "undef" => {
                self.expander.macros.remove(&directive.macro_name()?.text);
            }
            "include" => self.include(directive)?,
            "line" => self.renumber(directive)?,
            "pragma" => check_pragma(directive)?,
            "error" => {
                let message = format!("#error {}", spell(directive.operands));
                return Err(directive.error(message, "the program itself asks for this error"));
            }
            "warning" => {
                let message = format!("#warning {}", spell(directive.operands));
                self.expander.warn(
                    directive.span,
                    message,
                    "the program itself asks for this warning",
                );
            }
            unknown => {
                let message = format!("`#{}` is not a directive", clip(unknown));
                let hint = "a line that starts with `#` is for the preprocessor, and a comment starts with `//`";
                return Err(directive.error(message, hint).suggest(unknown, DIRECTIVES));
            }
        }
        Ok(())
    }

    fn define(&mut self, directive: &Directive<'_>, origin: Origin) -> Result<(), Diagnostic> {
        let name = directive.macro_name()?;
        let definition = Macro::read(directive, origin)?;

        if let Some(earlier) = self.expander.macros.get(&name.text)
            && earlier.origin == Origin::Program
            && origin == Origin::Program
            && !earlier.is_same_as(&definition)
        {
            let message = format!("the macro {} is defined again, differently", name.text);
            let hint = format!("put `#undef {}` before this line, if you mean it", name.text);
            self.expander.warn(name.span, message, hint);
        }

        self.expander.macros.insert(name.text.clone(), definition.into());
        Ok(())
    }

    fn include(&mut self, directive: &Directive<'_>) -> Result<(), Diagnostic> {
        let mut operands = directive.operands.to_vec();
        if operands.first().is_some_and(|first| first.kind == Kind::Name) {
            operands = self.expander.expand(operands)?;
        }

        let written = spell(&operands);
        let Some(name) = header_name(&written) else {
            let hint = "write it as in `#include <stdio.h>`";
            return Err(directive.error("`#include` needs the name of a header", hint));
        };
        let Some(text) = headers::text(name) else {
            let hint = if written.starts_with('"') {
                "a program is one file, so paste the text of the header here"
            } else if !name.contains('.') {
                "containers, files and most else of C++'s library are left out; see the manual's page on C++"
            } else {
                "the manual's page on C lists the headers that there are"
            };
            return Err(
                directive.error(format!("the header `{}` is not supported", clip(name)), hint)
            );
        };

        // Only `assert.h` can mean something new when it is read again.
        let is_first_time = self.included.insert(name.to_owned());
        if is_first_time || name.contains("assert") {
            let lexemes = lexer::scan_built_in(text, directive.span)?;
            self.expander.charge(text.len(), directive.span)?;
            self.read(&lexemes, Origin::BuiltIn)?;
        }
        Ok(())
    }

    /// Obeys `#line`. It changes `__LINE__`, but not the lines of listings and messages.
    fn renumber(&mut self, directive: &Directive<'_>) -> Result<(), Diagnostic> {
        let operands = self.expander.expand(directive.operands.to_vec())?;
        let Some(number) = operands.first().and_then(|first| first.text.parse::<u32>().ok()) else {
            return Err(directive.error("`#line` needs a number", "write it as in `#line 100`"));
        };

        let next_line = self.expander.source.line_of(directive.span.end) + 1;
        self.expander.line_shift = i64::from(number) - i64::from(next_line);
        if let Some(file) = operands.get(1).filter(|second| second.kind == Kind::String) {
            self.expander.file_name = Some(file.text.clone());
        }
        Ok(())
    }
}

/// Refuses a `#pragma` that would change what the program does. gcc ignores one that it does not know.
fn check_pragma(directive: &Directive<'_>) -> Result<(), Diagnostic> {
    match directive.operands.first().map(|first| &*first.text) {
        Some(word @ ("pack" | "push_macro" | "pop_macro" | "scalar_storage_order" | "weak")) => {
            Err(directive.error(format!("`#pragma {word}` is not supported"), "remove it"))
        }
        _ => Ok(()),
    }
}

/// The name within `<stdio.h>` or `"stdio.h"`.
fn header_name(written: &str) -> Option<&str> {
    let (name, _) = match written.strip_prefix('<') {
        Some(rest) => rest.split_once('>')?,
        None => written.strip_prefix('"')?.split_once('"')?,
    };
    Some(name.trim())
}

/// The text of some tokens, with one space wherever there was any between them.
fn spell(lexemes: &[Lexeme]) -> String {
    let mut text = String::new();
    for lexeme in lexemes {
        if lexeme.follows_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&lexeme.text);
    }
    text
}
