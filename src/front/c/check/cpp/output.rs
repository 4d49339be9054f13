//! What is done to `cout` and `cerr`: printing, and the manipulators that say how.

use super::BOOL;
use super::streams::{Stream, format_flag};
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax};
use crate::front::common::Name;
use crate::ir::library::format_flags::{ADJUSTFIELD, BASEFIELD, FLOATFIELD};
use crate::ir::library::{CppFunction, Inserted, StreamSetting};
use crate::ir::program::{Expression, StatementKind};
use crate::source::Span;

/// The flags that a manipulator such as `hex` or `noshowpos` sets, and those that it first clears.
fn flags_of_manipulator(word: &str) -> Option<(i64, i64)> {
    let group_of = |flag: i64| {
        [ADJUSTFIELD, BASEFIELD, FLOATFIELD].into_iter().find(|group| group & flag != 0)
    };
    match (word, word.strip_prefix("no")) {
        ("defaultfloat", _) => Some((0, FLOATFIELD)),
        ("hexfloat", _) => Some((FLOATFIELD, 0)),
        (_, Some(rest)) => Some((0, format_flag(rest)?)),
        _ => format_flag(word).map(|flag| (flag, group_of(flag).unwrap_or(0))),
    }
}

fn number_of(stream: Stream, span: Span) -> Expression {
    Expression::integer(stream as i64, span)
}

impl<'t> Checker<'t> {
    /// What `<< written` does.
    pub(super) fn insert(
        &mut self,
        stream: Stream,
        written: &'t tree::Expression,
    ) -> Option<StatementKind> {
        let span = written.span;
        let (function, mut operands) = match &*written.kind {
            Syntax::Name(name) if self.library_name(name) == Some("flush") => return None,
            _ => match self.manipulator(written) {
                Some(manipulator) => manipulator,
                None => self.printed(written)?,
            },
        };

        operands.insert(0, number_of(stream, span));
        Some(self.effect(function, operands, span))
    }

    /// The operation that `written` stands for, if it is a manipulator, and its operands.
    fn manipulator(
        &mut self,
        written: &'t tree::Expression,
    ) -> Option<(CppFunction, Vec<Expression>)> {
        let span = written.span;
        let (name, arguments) = match &*written.kind {
            Syntax::Name(name) => (name, [].as_slice()),
            Syntax::Call(callee, arguments) if let Syntax::Name(name) = &*callee.kind => {
                (name, arguments.as_slice())
            }
            _ => return None,
        };

        let integer = |number| Expression::integer(number, span);
        Some(match (self.library_name(name)?, arguments) {
            ("endl", []) => {
                (CppFunction::Put, vec![self.integer_constant(b'\n'.into(), Type::CHAR, span).code])
            }
            ("nullptr", []) => {
                (CppFunction::Insert(Inserted::String), vec![Expression::text("nullptr", span)])
            }
            ("setw", [width]) => {
                (CppFunction::Set(StreamSetting::Width), vec![self.argument_as(width, Type::INT)])
            }
            ("setprecision", [digits]) => (
                CppFunction::Set(StreamSetting::Precision),
                vec![self.argument_as(digits, Type::INT)],
            ),
            ("setfill", [fill]) => {
                (CppFunction::Set(StreamSetting::Fill), vec![self.argument_as(fill, Type::CHAR)])
            }
            ("setiosflags", [flags]) => {
                (CppFunction::SetFlags, vec![self.argument_as(flags, Type::INT), integer(0)])
            }
            ("resetiosflags", [flags]) => {
                (CppFunction::SetFlags, vec![integer(0), self.argument_as(flags, Type::INT)])
            }
            (word, []) => {
                let (flags, mask) = flags_of_manipulator(word)?;
                (CppFunction::SetFlags, vec![integer(flags), integer(mask)])
            }
            _ => return None,
        })
    }

    /// The operation that prints `written`, and its operand. There is none after an error.
    fn printed(&mut self, written: &'t tree::Expression) -> Option<(CppFunction, Vec<Expression>)> {
        let value = self.expression_for(written, Type::STRING);
        let value = self.value(value);
        let is_character = |ty: Type| {
            ty.unqualified() != BOOL && self.types.integer(ty).is_some_and(|it| it.bytes() == 1)
        };

        let inserted = match value.ty {
            Type::STRING => Inserted::String,
            BOOL => Inserted::Truth,
            ty if is_character(ty) => Inserted::Character,
            ty if self.types.target(ty).is_some_and(is_character) => Inserted::Characters,
            // A pointer to a function is converted to `bool`.
            ty if self.types.is_function_pointer(ty) => {
                let truth = self.convert_for_assignment(value, BOOL, "what is printed");
                return Some((CppFunction::Insert(Inserted::Truth), vec![truth.code]));
            }
            ty => {
                let is_enumeration = matches!(self.types.kind(ty), Kind::Enumeration(_));
                let lowered = self.lower(if is_enumeration { Type::INT } else { ty }, written.span);
                let Some(encoding) = self.ir.types.encoding(lowered) else {
                    let wanted = "a number, a character, a string or a pointer";
                    self.reject(&value, "what is printed", wanted, "print its parts one by one");
                    return None;
                };
                Inserted::Scalar(encoding)
            }
        };
        Some((CppFunction::Insert(inserted), vec![value.code]))
    }

    /// A member function that gives the stream back.
    pub(super) fn output_step(
        &mut self,
        stream: Stream,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Option<StatementKind> {
        match (name.text.as_str(), arguments) {
            ("flush", []) => None,
            ("put", [character]) => {
                let operands =
                    vec![number_of(stream, span), self.argument_as(character, Type::CHAR)];
                Some(self.effect(CppFunction::Put, operands, span))
            }
            _ => {
                self.refuse_member(name, "a stream");
                None
            }
        }
    }

    /// A member function that gives or changes a setting.
    pub(super) fn output_member(
        &mut self,
        stream: Stream,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let (function, ty) = match (name.text.as_str(), arguments.len()) {
            ("width", 0..=1) => (CppFunction::Set(StreamSetting::Width), Type::LONG),
            ("precision", 0..=1) => (CppFunction::Set(StreamSetting::Precision), Type::LONG),
            ("fill", 0..=1) => (CppFunction::Set(StreamSetting::Fill), Type::CHAR),
            ("setf", 1..=2) | ("unsetf", 1) => (CppFunction::SetFlags, Type::INT),
            _ => return self.refuse_member(name, "a stream"),
        };

        let mut operands = vec![number_of(stream, span)];
        if name.text == "unsetf" {
            operands.push(Expression::integer(0, span));
        }
        operands.extend(arguments.iter().map(|argument| self.argument_as(argument, ty)));
        self.operation(function, operands, ty, span)
    }
}
