//! From values to text and back: `read` and `write`, and `val` and `str`, which do so in a string.

use crate::front::pascal::check::Checker;
use crate::front::pascal::check::names::Symbol;
use crate::front::pascal::tree::{self, Argument};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, StatementKind, WriteItem};
use crate::ir::standard::{EXTENDED, INT64, TEXT, UNKNOWN};
use crate::ir::{Evaluated, ReadBuilder};
use crate::source::Span;
use crate::trace::Value;

impl Checker<'_> {
    /// The arguments, less a leading `input` or `output`. There are no other files.
    pub(super) fn without_file<'a>(&self, arguments: &'a [Argument]) -> &'a [Argument] {
        match arguments {
            [first, rest @ ..] if matches!(self.symbol_of(&first.value), Some(Symbol::File)) => {
                rest
            }
            _ => arguments,
        }
    }

    pub(super) fn read(&mut self, arguments: &[Argument], skips_line: bool) -> StatementKind {
        let mut read = ReadBuilder::default();
        for argument in arguments {
            let target = self.target(&argument.value, "read into");
            read.add(&mut self.ir, target);
        }
        read.finish(skips_line)
    }

    pub(super) fn write(&mut self, arguments: &[Argument], ends_line: bool) -> StatementKind {
        let items = arguments.iter().map(|argument| self.write_item(argument)).collect();
        StatementKind::Write { items, ends_line }
    }

    /// `value:width:decimals`
    fn write_item(&mut self, argument: &Argument) -> WriteItem {
        let earlier_literal = self.wide_characters.literal;
        let value = self.expression(&argument.value);
        if argument.width.is_some() {
            self.note_counted(&value);
        } else if matches!(*argument.value.kind, tree::ExpressionKind::Text(_)) {
            // A literal that is merely written comes out the same, however it is counted.
            self.wide_characters.literal = earlier_literal;
        }
        self.warn_of_written_byte(&argument.value, &value);

        let fits = self.ir.is_printable(value.ty);
        let wanted = "a single value or a string";
        let value =
            self.ir.require(value, fits, "what is written", wanted, "write its parts one by one");

        if let Some(decimals) = &argument.decimals
            && value.ty != UNKNOWN
            && !self.ir.is_real(value.ty)
        {
            let hint = "remove this, or multiply the value by 1.0";
            self.ir.error(decimals.span, "only a real is written with decimals", hint);
        }

        let width = self.field_size(argument.width.as_ref());
        let decimals = self.field_size(argument.decimals.as_ref());
        WriteItem { value, width, decimals }
    }

    /// Warns of the likes of `#200` and `chr(200)`, for which Free Pascal writes a byte that is no text.
    fn warn_of_written_byte(&mut self, written: &tree::Expression, value: &Expression) {
        let is_code = self.ir.source.slice(value.span).is_ascii()
            && matches!(
                *written.kind,
                tree::ExpressionKind::Text(_) | tree::ExpressionKind::Call(..)
            );
        let is_beyond_ascii = value.constant_text().is_some_and(|text| !text.is_ascii());

        if is_code
            && is_beyond_ascii
            && !std::mem::replace(&mut self.wide_characters.has_warned_of_code, true)
        {
            let message =
                "a code above 127 is written as a character of Unicode, and not as a byte";
            self.ir.warn(value.span, message, "put the character itself in quotes");
        }
    }

    fn field_size(&mut self, size: Option<&tree::Expression>) -> Option<Expression> {
        Some(self.expression_as(size?, INT64, "a width"))
    }

    /// `str(number:width:decimals, string)`
    pub(super) fn str(
        &mut self,
        number: &Argument,
        string: &tree::Expression,
        role: &str,
        span: Span,
    ) -> StatementKind {
        let string = self.changed_variable(string);
        let WriteItem { value, width, decimals } = self.write_item(number);

        let ty = value.ty;
        let fits = self.ir.is_number(ty) || self.ir.is_ordinal(ty);
        let value = self.ir.require(value, fits, role, "a number", "a string needs no converting");

        let operands = [Some(value), width, decimals].into_iter().flatten().collect();
        self.convert_and_store(
            string,
            Expression::library(Builtin::FormatAsWritten(ty), operands, TEXT, span),
        )
    }

    /// `val(string, number, code)`. The code is 0, or the position at which the string goes wrong.
    pub(super) fn val(&mut self, arguments: &[Argument], role: &str, span: Span) -> StatementKind {
        let string = self.expression_as(&arguments[0].value, TEXT, role);
        let Evaluated { mut effects, value: string } = self.ir.spill_value(string);
        let number = self.target(&arguments[1].value, "read into");
        let code = self.target(&arguments[2].value, "given a position");
        let number = self.ir.require_number(number, role);

        if self.is_qword(number.ty) {
            let message = "val takes no decimal number beyond int64 here, even for a qword";
            self.ir.warn(number.span, message, "read it into an int64, or digit by digit");
        }

        // The zero is what a faulty string gives, and it tells which kind of number is wanted.
        let (parse, zero) = if self.ir.is_real(number.ty) {
            (Builtin::ToReal, Expression::literal(Value::Real(0.0), EXTENDED, span))
        } else {
            (Builtin::ToInteger, Expression::integer(0, span))
        };
        let ty = zero.ty;
        let operands = vec![string, zero];

        let parsed = Expression::library(parse, operands.clone(), ty, span);
        let parsed = self.convert(parsed, number.ty, role);
        effects.push(self.ir.assign(number, parsed));

        let position = Expression::library(Builtin::ErrorPosition, operands, INT64, span);
        let position = self.convert(position, code.ty, role);
        effects.push(self.ir.assign(code, position));
        StatementKind::Group(effects)
    }
}
