//! Compiler directives. Those that only switch a compiler's checks or its code are passed over.

use std::collections::HashSet;

use super::LanguageOptions;
use crate::settings::{Choice, Dialect};
use crate::source::{Diagnostic, Span};

/// What Free Pascal defines on a 64-bit Linux.
const DEFINED: &[&str] = &["fpc", "linux", "unix", "cpu64"];

#[derive(Default)]
pub struct Directives {
    defined: HashSet<String>,
    /// Each open condition: where it is, whether its present branch is taken, and whether any was.
    open: Vec<(Span, bool, bool)>,
}

impl Directives {
    /// Whether the text here is compiled.
    pub fn are_met(&self) -> bool {
        self.open.last().is_none_or(|&(_, is_taken, _)| is_taken)
    }

    /// Obeys a comment, if it is a directive.
    pub fn obey(
        &mut self,
        body: &str,
        span: Span,
        options: &mut LanguageOptions,
    ) -> Result<(), Diagnostic> {
        let Some(directive) = body.strip_prefix('$').map(str::to_lowercase) else { return Ok(()) };
        let mut words = directive
            .split(|letter: char| letter.is_whitespace() || "()".contains(letter))
            .filter(|word| !word.is_empty());
        let (name, rest) = (words.next().unwrap_or_default(), words.collect::<Vec<_>>());
        let refuse = |what: &str| Diagnostic::error(format!("{what} not supported")).at(span);
        let is_defined = |symbol: &str| DEFINED.contains(&symbol) || self.defined.contains(symbol);
        let unopened =
            || Diagnostic::error("no {$ifdef} is open here").at(span).hint("remove this");
        match (name, &rest[..]) {
            ("ifdef" | "ifndef" | "if" | "ifopt", _) if !self.are_met() => {
                self.open.push((span, false, true))
            }
            ("ifdef", [symbol, ..]) | ("if", ["defined", symbol]) => {
                self.open.push((span, is_defined(symbol), is_defined(symbol)))
            }
            ("ifndef", [symbol, ..]) | ("if", ["not", "defined", symbol]) => {
                self.open.push((span, !is_defined(symbol), !is_defined(symbol)))
            }
            ("ifdef" | "ifndef" | "if" | "ifopt" | "elseif", _) => {
                return Err(refuse("this condition is")
                    .hint("use {$ifdef NAME}, or keep the branch that you want"));
            }
            ("else", _) => {
                let (_, is_taken, was_taken) = self.open.last_mut().ok_or_else(unopened)?;
                (*is_taken, *was_taken) = (!*was_taken, true);
            }
            ("endif" | "ifend", _) => drop(self.open.pop().ok_or_else(unopened)?),
            _ if !self.are_met() => {}
            ("define", [symbol, ..]) => drop(self.defined.insert((*symbol).to_owned())),
            ("undef", [symbol, ..]) => drop(self.defined.remove(*symbol)),
            ("mode", _) => {
                let mode = rest.first().copied().unwrap_or_default();
                options.dialect =
                    Dialect::parse(mode).map_err(|hint| refuse("this mode is").hint(hint))?;
            }
            ("longstrings", ["on"]) => options.has_long_strings = true,
            ("i" | "include", [file, ..]) if !matches!(*file, "+" | "-") => {
                return Err(refuse("included files are").hint("put the file's text here"));
            }
            _ => options.has_long_strings |= name.split(',').any(|switch| switch == "h+"),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Diagnostic> {
        self.open.last().map_or(Ok(()), |&(span, ..)| {
            Err(Diagnostic::error("this condition is never closed")
                .at(span)
                .hint("close it with {$endif}"))
        })
    }
}
