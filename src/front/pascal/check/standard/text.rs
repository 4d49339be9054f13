//! The standard functions that make a string, and `copy`, which also makes a dynamic array.

use crate::front::pascal::check::Checker;
use crate::front::pascal::check::widths::Width;
use crate::front::pascal::tree::{self, Argument};
use crate::ir::MAX_ARGUMENTS;
use crate::ir::arithmetic::Binary;
use crate::ir::library::Builtin;
use crate::ir::program::Expression;
use crate::ir::standard::{CHAR, EXTENDED, INT64, SINGLE, TEXT};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn int_to_str(
        &mut self,
        number: &tree::Expression,
        role: &str,
        span: Span,
    ) -> Expression {
        let number = self.integer_bits(number, role);
        if self.is_qword(number.ty) {
            let operands = vec![Expression::text("%u", span), number];
            return Expression::library(Builtin::Format, operands, TEXT, span);
        }
        Expression::library(Builtin::Show(17), vec![number], TEXT, span)
    }

    pub(super) fn int_to_hex(
        &mut self,
        number: &tree::Expression,
        digits: &tree::Expression,
        role: &str,
        span: Span,
    ) -> Expression {
        let number = self.integer_bits(number, role);
        let operands = vec![self.without_sign(number), self.expression_as(digits, INT64, role)];
        Expression::library(Builtin::Hex, operands, TEXT, span)
    }

    /// `value`, as a `cardinal` with the same bits if it is a signed integer of at most 32.
    fn without_sign(&self, value: Expression) -> Expression {
        let width = self.width_of(&value);
        let is_narrow = self.ir.is_integer(value.ty) && width.is_signed && width.bits <= 32;
        if is_narrow { self.wrapped(value, Width::CARDINAL) } else { value }
    }

    pub(super) fn float_to_str(
        &mut self,
        number: &tree::Expression,
        role: &str,
        span: Span,
    ) -> Expression {
        let number = self.number(number, role);
        let digits = if number.ty == SINGLE { 10 } else { 15 };

        let number = if self.ir.is_integer(number.ty) {
            self.convert(number, EXTENDED, role)
        } else {
            number
        };
        Expression::library(Builtin::Show(digits), vec![number], TEXT, span)
    }

    /// A character gives a character, and anything else a string.
    pub(super) fn change_case(
        &mut self,
        builtin: Builtin,
        argument: &tree::Expression,
        role: &str,
        span: Span,
    ) -> Expression {
        let value = self.expression(argument);
        let ty = if self.ir.types.host(value.ty) == CHAR {
            CHAR
        } else {
            self.derived_string_type(&value)
        };
        Expression::library(builtin, vec![self.convert(value, ty, role)], ty, span)
    }

    /// `copy(source, first, count)`, of a string or a dynamic array.
    pub(super) fn copy(&mut self, arguments: &[Argument], role: &str, span: Span) -> Expression {
        let source = self.expression(&arguments[0].value);
        let numbers = self.arguments_as(&arguments[1..], &[INT64, INT64], role);
        if self.ir.is_dynamic_array(source.ty) {
            return self.copy_array(source, numbers, span);
        }

        self.note_counted(&source);
        let ty = self.derived_string_type(&source);
        let mut operands = vec![self.convert(source, TEXT, role)];
        operands.extend(numbers);
        Expression::library(Builtin::Copy, operands, ty, span)
    }

    /// A copy of part of a dynamic array. `numbers` may have the first index, and then a count.
    fn copy_array(
        &mut self,
        array: Expression,
        numbers: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let zero = Expression::integer(0, span);
        let mut numbers = numbers.into_iter();
        let array = self.ir.evaluate_once(array);
        let first = self.ir.spill_value(numbers.next().unwrap_or(zero.clone()));

        // The copy has what is left from `first` on, but no more than the count, nor less than none.
        let whole = self.ir.length(array.value.clone(), span);
        let mut length =
            Expression::binary(Binary::Subtract, whole, first.value.clone(), INT64, span);
        if let Some(count) = numbers.next() {
            length = Expression::library(Builtin::Min, vec![length, count], INT64, span);
        }
        let length = Expression::library(Builtin::Max, vec![length, zero], INT64, span);

        let copy = self.ir.copy_to_heap(array.value, first.value, vec![length]);
        Expression::after([array.effects, first.effects].concat(), copy)
    }

    /// `Format('%d', [n])`
    pub(in crate::front::pascal::check) fn format(
        &mut self,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let (format, items) = match arguments {
            [format, list] if let tree::ExpressionKind::List(items) = &*list.value.kind => {
                (&format.value, items)
            }
            _ => {
                let message = "a format takes its values in square brackets";
                return self.ir.fail(span, message, "write Format('%d', [n])");
            }
        };

        let pattern = self.expression_as(format, TEXT, "a format");
        let mut conversions =
            conversions_in(&pattern.constant_text().unwrap_or_default()).into_iter();

        let mut operands = vec![pattern];
        for item in items.iter().take(MAX_ARGUMENTS) {
            let mut value = self.expression(&item.first);
            match conversions.next() {
                Some(Conversion { letter: 'x' | 'u', .. }) => value = self.without_sign(value),
                Some(Conversion { has_width: false, .. }) => {}
                _ => self.note_counted(&value),
            }
            operands.push(self.ir.format_argument(value));
        }
        Expression::library(Builtin::Format, operands, TEXT, span)
    }
}

/// What a pattern of `Format` does with one of its values.
struct Conversion {
    /// In lower case. It is `*` for a value that gives a width.
    letter: char,
    has_width: bool,
}

fn conversions_in(pattern: &str) -> Vec<Conversion> {
    let mut conversions = Vec::new();
    for specifier in pattern.replace("%%", "").split('%').skip(1) {
        let Some(length) = specifier.find(|ch: char| ch.is_ascii_alphabetic()) else { break };
        let letters =
            specifier[..=length].chars().filter(|&ch| ch == '*' || ch.is_ascii_alphabetic());
        conversions.extend(letters.map(|letter| Conversion {
            letter: letter.to_ascii_lowercase(),
            has_width: length > 0,
        }));
    }
    conversions
}
