//! Compiler directives, such as `{$ifdef X}` and `{$mode tp}`. Each that changes what a program means
//! is obeyed or refused. Those that only bear on a compiler's messages or its code are passed over.

use super::condition::Symbols;
use super::switches;
use crate::front::pascal::options::{LanguageOptions, Switches};
use crate::settings::{Choice, Dialect};
use crate::source::{Diagnostic, Span};

/// The features of `{$modeswitch}` that give a valid program a meaning which is not ours.
const UNSUPPORTED_FEATURES: &[&str] =
    &["objpas", "unicodestrings", "isoio", "isomod", "isounaryminus", "systemcodepage"];

/// The state of the directives at a place in the text.
#[derive(Default)]
pub struct Directives {
    symbols: Symbols,
    /// The conditions that are open, the innermost last.
    open: Vec<OpenCondition>,
    /// What each `{$push}` has saved, the latest last.
    saved: Vec<Switches>,
    /// `{$macro on}`: a symbol that is defined with a value is replaced by that.
    has_macros: bool,
}

/// An `{$ifdef}` or the like, whose `{$endif}` is still to come.
struct OpenCondition {
    span: Span,
    /// Whether the present branch is compiled.
    is_active: bool,
    /// Whether a later branch may yet be compiled.
    is_undecided: bool,
}

/// A directive, in lower case.
#[derive(Clone, Copy)]
struct Directive<'d> {
    /// All that follows the `$`.
    text: &'d str,
    name: &'d str,
    /// What follows the name.
    rest: &'d str,
    span: Span,
}

impl<'d> Directive<'d> {
    fn new(text: &'d str, span: Span) -> Self {
        let (name, rest) = split_word(text);
        Self { text, name, rest: rest.trim(), span }
    }

    /// The word that follows the name.
    fn argument(self) -> &'d str {
        split_word(self.rest).0
    }

    fn turns_on(self) -> bool {
        self.rest.starts_with('+') || self.argument() == "on"
    }

    fn refusal(self, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span).hint(hint)
    }
}

/// The word that `text` starts with, and what follows that.
fn split_word(text: &str) -> (&str, &str) {
    let length = text.find(|ch: char| !ch.is_alphanumeric() && ch != '_').unwrap_or(text.len());
    text.split_at(length)
}

impl Directives {
    /// Whether the text here is compiled.
    pub fn is_active(&self) -> bool {
        self.open.last().is_none_or(|condition| condition.is_active)
    }

    /// Obeys the compiler directive at `span`, such as `{$ifdef X}`, whose `text` follows the `$`.
    pub fn obey(
        &mut self,
        text: &str,
        span: Span,
        options: &mut LanguageOptions,
    ) -> Result<(), Diagnostic> {
        let text = text.to_lowercase();
        let directive = Directive::new(&text, span);
        let unopened = || directive.refusal("no {$ifdef} is open here", "remove this");

        // Conditions nest, so they are followed even in text that is not compiled.
        match directive.name {
            "ifdef" | "ifndef" | "if" | "ifopt" => {
                let condition =
                    OpenCondition { span, is_active: false, is_undecided: self.is_active() };
                self.enter_branch(condition, directive, options)
            }
            "else" | "elseif" => {
                let condition = self.open.pop().ok_or_else(unopened)?;
                self.enter_branch(condition, directive, options)
            }
            "endif" | "ifend" => self.open.pop().map(drop).ok_or_else(unopened),
            _ if self.is_active() => self.obey_setting(directive, options),
            _ => Ok(()),
        }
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

    /// Starts the branch of `condition` that `directive` heads. Its test is read only if it matters.
    fn enter_branch(
        &mut self,
        mut condition: OpenCondition,
        directive: Directive<'_>,
        options: &LanguageOptions,
    ) -> Result<(), Diagnostic> {
        condition.is_active = condition.is_undecided && self.holds(directive, options)?;
        condition.is_undecided &= !condition.is_active;
        self.open.push(condition);
        Ok(())
    }

    fn holds(&self, test: Directive<'_>, options: &LanguageOptions) -> Result<bool, Diagnostic> {
        let holds = match test.name {
            "else" => Some(true),
            "ifdef" => Some(self.symbols.is_defined(test.argument(), options.dialect)),
            "ifndef" => Some(!self.symbols.is_defined(test.argument(), options.dialect)),
            "ifopt" => {
                let is_on = switches::is_on(test.argument(), options.switches_at(test.span.start));
                is_on.map(|is_on| is_on == test.rest.contains('+'))
            }
            _ => self.symbols.evaluate(test.rest, options.dialect),
        };

        let hint = "use {$ifdef NAME}, or keep the branch that you want";
        holds.ok_or_else(|| test.refusal("this condition is not supported", hint))
    }

    /// Obeys a directive that is no part of a condition.
    fn obey_setting(
        &mut self,
        directive: Directive<'_>,
        options: &mut LanguageOptions,
    ) -> Result<(), Diagnostic> {
        self.refuse_unsupported(directive)?;

        let mut switches = options.switches_at(directive.span.start);
        match directive.name {
            "define" => self.symbols.set(directive.argument(), true),
            "undef" => self.symbols.set(directive.argument(), false),
            "macro" => self.has_macros = directive.turns_on(),

            "mode" => {
                let dialect = Dialect::parse(directive.argument())
                    .map_err(|hint| directive.refusal("this mode is not supported", hint))?;
                options.set_dialect(dialect);
                switches = switches.in_mode(dialect);
            }
            "modeswitch" => switch_feature(directive, options, &mut switches),

            "push" => self.saved.push(switches),
            "pop" => {
                let unmatched = || directive.refusal("this {$pop} has no {$push}", "remove this");
                switches = self.saved.pop().ok_or_else(unmatched)?;
            }
            _ => switches::obey(directive.text, &mut switches),
        }

        options.change_switches(directive.span.end, switches);
        Ok(())
    }

    /// Fails if the program cannot be run as `directive` asks.
    fn refuse_unsupported(&self, directive: Directive<'_>) -> Result<(), Diagnostic> {
        let Directive { name, rest, .. } = directive;
        let argument = directive.argument();

        let (message, hint) = match name {
            // `{$I+}` and `{$I-}` switch the checking of input and output, and include nothing.
            "i" | "include" if !rest.is_empty() && !rest.starts_with(['+', '-']) => {
                ("included files are not supported".into(), "put the file's text here")
            }
            "define" if self.has_macros && rest.contains(":=") => {
                ("macros are not supported".into(), "declare a constant, or a routine")
            }
            "zerobasedstrings" if directive.turns_on() => (
                "strings that start at 0 are not supported".into(),
                "remove this, and count from 1",
            ),
            "modeswitch" if UNSUPPORTED_FEATURES.contains(&argument) => {
                (format!("the mode switch {argument} is not supported"), "choose a whole {$mode}")
            }
            "fputype" if argument == "x87" => {
                ("arithmetic in the x87 unit is not supported".into(), "remove this")
            }
            "error" | "fatal" | "stop" => {
                ("this directive stops the compiler".into(), "do as it says, or remove it")
            }
            _ => return Ok(()),
        };
        Err(directive.refusal(message, hint))
    }
}

/// Obeys `{$modeswitch}`. Most features only allow more, and what we have of those is always allowed.
fn switch_feature(
    directive: Directive<'_>,
    options: &mut LanguageOptions,
    switches: &mut Switches,
) {
    let (feature, state) = split_word(directive.rest);
    let is_on = !matches!(state.trim(), "-" | "off");

    match feature {
        "result" => options.declares_result = is_on,
        "out" => options.has_out_parameters = is_on,
        "nestedcomments" => options.nests_comments = is_on,
        "ansistrings" => switches.has_long_strings = is_on,
        _ => {}
    }
}
