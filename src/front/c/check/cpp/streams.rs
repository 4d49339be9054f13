//! Expressions whose value is `cout`, `cerr` or `cin`.
//!
//! There are no other streams, so the checker always knows which one such an expression gives. All
//! that is left of it is a list of effects, which are done from left to right.

use super::BOOL;
use crate::front::c::check::accesses::Callee;
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator, ExpressionKind as Syntax};
use crate::front::common::Name;
use crate::ir::library::format_flags::*;
use crate::ir::program::{Expression, StatementKind};
use crate::source::Span;

/// A stream. The numbers are those of `<stdio.h>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stream {
    Input = 1,
    Output = 2,
    Error = 3,
}

/// The value of a constant such as `ios::fixed`, by its last word.
pub(super) fn format_flag(word: &str) -> Option<i64> {
    Some(match word {
        "boolalpha" => BOOLALPHA,
        "showbase" => SHOWBASE,
        "showpoint" => SHOWPOINT,
        "showpos" => SHOWPOS,
        "uppercase" => UPPERCASE,
        "dec" => DEC,
        "hex" => HEX,
        "oct" => OCT,
        "basefield" => BASEFIELD,
        "fixed" => FIXED,
        "scientific" => SCIENTIFIC,
        "floatfield" => FLOATFIELD,
        "left" => LEFT,
        "right" => RIGHT,
        "internal" => INTERNAL,
        "adjustfield" => ADJUSTFIELD,
        _ => return None,
    })
}

/// The last thing that an expression does to a stream, and the expression that gives the stream.
enum Step<'t> {
    /// `<<` or `>>`, with its right operand.
    Shift(BinaryOperator, &'t tree::Expression),
    /// A member function that gives the stream back.
    Member(&'t Name, &'t [tree::Expression]),
    /// The function `getline`, with the arguments after the stream.
    GetLine(&'t [tree::Expression]),
}

impl<'t> Checker<'t> {
    /// What `expression` does last, and to what, if it has the form of an operation on a stream.
    fn last_step(
        &self,
        expression: &'t tree::Expression,
    ) -> Option<(&'t tree::Expression, Step<'t>)> {
        match &*expression.kind {
            Syntax::Binary(
                operator @ (BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight),
                left,
                right,
            ) => Some((left, Step::Shift(*operator, right))),
            Syntax::Call(callee, arguments) => match &*callee.kind {
                Syntax::Member(object, name) => {
                    let gives_stream =
                        matches!(name.text.as_str(), "put" | "flush" | "ignore" | "getline")
                            || name.text == "get" && !arguments.is_empty();
                    gives_stream.then_some((object, Step::Member(name, arguments)))
                }
                Syntax::Name(name) if matches!(name.text.as_str(), "getline" | "std::getline") => {
                    let (stream, rest) = arguments.split_first()?;
                    Some((stream, Step::GetLine(rest)))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The stream that `expression` gives, if it gives one.
    pub(super) fn stream_of(&self, mut expression: &'t tree::Expression) -> Option<Stream> {
        while let Some((earlier, _)) = self.last_step(expression) {
            expression = earlier;
        }

        let Syntax::Name(name) = &*expression.kind else { return None };
        match self.library_name(name)? {
            "cin" => Some(Stream::Input),
            "cout" => Some(Stream::Output),
            "cerr" | "clog" => Some(Stream::Error),
            _ => None,
        }
    }

    /// What `expression` does, if it gives a stream.
    pub fn stream_effects(
        &mut self,
        mut expression: &'t tree::Expression,
    ) -> Option<Vec<StatementKind>> {
        let stream = self.stream_of(expression).filter(|_| self.standard.is_cpp())?;
        let mut steps = Vec::new();
        while let Some((earlier, step)) = self.last_step(expression) {
            steps.push((step, expression.span));
            expression = earlier;
        }

        let mut effects = Vec::new();
        for (step, span) in steps.into_iter().rev() {
            self.take_step(stream, step, span, &mut effects);
        }
        if !self.is_unevaluated {
            self.note_call(Callee::Stateful, None, &[], expression.span);
        }
        Some(effects)
    }

    fn take_step(
        &mut self,
        stream: Stream,
        step: Step<'t>,
        span: Span,
        effects: &mut Vec<StatementKind>,
    ) {
        match (stream, step) {
            (Stream::Input, Step::Shift(BinaryOperator::ShiftRight, target)) => {
                self.extract(target, effects)
            }
            (Stream::Input, Step::Shift(..)) => {
                self.ir.error(span, "`cin` is for reading", "write `>>`")
            }
            (Stream::Input, Step::GetLine(arguments)) => self.get_line(arguments, span, effects),
            (Stream::Input, Step::Member(name, arguments)) => {
                self.input_step(name, arguments, span, effects)
            }

            (_, Step::Shift(BinaryOperator::ShiftLeft, value)) => {
                effects.extend(self.insert(stream, value))
            }
            (_, Step::Member(name, arguments)) => {
                effects.extend(self.output_step(stream, name, arguments, span))
            }
            _ => {
                self.ir.error(span, "this stream is for printing", "write `<<`, or read from `cin`")
            }
        }
    }

    /// An expression that gives a stream, as a value. That says whether all has gone well so far.
    pub(super) fn stream_as_value(&mut self, expression: &'t tree::Expression) -> Option<Operand> {
        let span = expression.span;
        let stream = self.stream_of(expression)?;
        let effects = self.stream_effects(expression)?;

        let is_good = match stream {
            Stream::Input => Expression::not(self.has_failed(span), span),
            _ => self.integer_constant(1, BOOL, span).code,
        };
        Some(Operand::value(Expression::after(effects, is_good), BOOL))
    }

    /// A member function of a stream that gives something other than the stream.
    pub(super) fn stream_member(
        &mut self,
        object: &'t tree::Expression,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Option<Operand> {
        let stream = self.stream_of(object)?;
        let effects = self.stream_effects(object)?;

        let result = match stream {
            Stream::Input => self.input_member(name, arguments, span),
            _ => self.output_member(stream, name, arguments, span),
        };
        Some(Operand::value(Expression::after(effects, result.code), result.ty))
    }

    /// Refuses a member function of a stream or a string.
    pub(super) fn refuse_member(&mut self, name: &Name, owner: &str) -> Operand {
        self.refuse(name.span, &format!("this use of the member `{}` of {owner}", name.text))
    }
}
