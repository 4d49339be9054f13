//! Strings: joining them, indexing them, and where ours are not those of Free Pascal.

use super::Checker;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{CHAR, INT64, TEXT};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

/// The most characters that a short string holds.
const MAX_SHORT_LENGTH: i64 = 255;

/// A string here is made of characters, so that a figure can show it. One of Free Pascal is made of the
/// bytes of UTF-8. That shows only in a program that has both of these.
#[derive(Default)]
pub struct WideCharacters {
    /// The first literal with a character of several bytes, unless it is merely written.
    pub literal: Option<Span>,
    /// The first place where the characters of a string are counted.
    counted: Option<Span>,
    /// Whether a code such as `#200` has been written, which gets one warning.
    pub has_warned_of_code: bool,
}

impl Checker<'_> {
    /// Joins strings, characters and arrays of characters. Short strings give a short string.
    pub(super) fn concatenate(&mut self, parts: Vec<Expression>, span: Span) -> Expression {
        let has_long_constants = self.switches(span).has_long_strings;
        let is_short = |part: &Expression| match *part.kind {
            ExpressionKind::Text(_) => !has_long_constants,
            _ => self.is_short_string(part.ty) || self.ir.types.host(part.ty) == CHAR,
        };
        let is_cut =
            parts.iter().all(is_short) && parts.iter().any(|part| self.is_short_string(part.ty));

        let parts =
            parts.into_iter().map(|part| if is_cut { uncut(part) } else { self.packed(part) });
        let joined = Expression::library(Builtin::Concat, parts.collect(), TEXT, span);
        if !is_cut {
            return joined;
        }

        let operands = vec![joined, Expression::integer(MAX_SHORT_LENGTH, span)];
        Expression::library(Builtin::Truncate, operands, self.ir.profile.short_string_type(), span)
    }

    fn is_short_string(&self, ty: TypeId) -> bool {
        matches!(self.ir.types[ty].kind, TypeKind::Text { capacity: Some(_) })
    }

    /// The type of what `copy` and the like make from `source`, which is short if that is.
    pub(super) fn derived_string_type(&self, source: &Expression) -> TypeId {
        if self.is_short_string(source.ty) { self.ir.profile.short_string_type() } else { TEXT }
    }

    /// An array of characters as a string. Any other value stays as it is.
    ///
    /// A shorter string leaves zeros at the end of such an array. Free Pascal keeps them, unless the
    /// array is indexed from 0.
    pub(super) fn packed(&self, value: Expression) -> Expression {
        let span = value.span;
        let keeps_zeros = self.dialect != Dialect::Auto && !self.ir.types.is_zero_based(value.ty);

        match self.ir.types.string_length(value.ty) {
            Some(length) if keeps_zeros => {
                let operands =
                    vec![self.ir.packed(value), Expression::integer(length.into(), span)];
                Expression::library(Builtin::SetLength, operands, TEXT, span)
            }
            _ => self.ir.packed(value),
        }
    }

    /// The operands of a comparison, with an array of characters as a string if the other is one.
    pub(super) fn comparable_texts(&self, operands: [Expression; 2]) -> [Expression; 2] {
        let has_string = operands.iter().any(|operand| self.ir.types.is_text(operand.ty));
        if has_string && self.dialect != Dialect::Auto {
            return operands.map(|operand| self.packed(operand));
        }
        operands
    }

    /// `string[position]`
    pub(super) fn character_of(
        &mut self,
        string: Expression,
        position: Expression,
        span: Span,
    ) -> Expression {
        if self.is_short_string(string.ty) && position.constant() == Some(Value::Integer(0)) {
            let message = "the length byte of a short string is not supported";
            return self.ir.fail(span, message, "use length and setlength");
        }

        self.note_counted(&string);
        let position = self.convert(position, INT64, "an index");
        Expression::library(Builtin::CharAt, vec![string, position], CHAR, span)
    }

    /// Takes note of a literal, which stands for `text`.
    pub(super) fn note_literal(&mut self, text: &str, span: Span) {
        // A code such as `#200` is one byte.
        if !text.is_ascii() && !self.ir.source.slice(span).is_ascii() {
            self.wide_characters.literal.get_or_insert(span);
        }
    }

    /// Takes note that what the program does depends on how many characters `value` has.
    pub(super) fn note_counted(&mut self, value: &Expression) {
        let may_be_wide = match value.constant_text() {
            Some(text) => !text.is_ascii(),
            None => self.ir.types.is_text(value.ty),
        };
        if may_be_wide {
            self.wide_characters.counted.get_or_insert(value.span);
        }
    }

    pub(super) fn warn_of_wide_characters(&mut self) {
        let WideCharacters { literal: Some(literal), counted: Some(counted), .. } =
            self.wide_characters
        else {
            return;
        };

        let line = self.ir.source.line_of(counted.start);
        let message =
            "a character beyond ASCII counts as one here, but as its bytes in Free Pascal";
        let hint =
            format!("a length, a position or a width, as at line {line}, may differ from there");
        self.ir.warn(literal, message, hint);
    }
}

/// An operand of a short concatenation, less its own cut, which that of the whole makes needless.
fn uncut(part: Expression) -> Expression {
    match &*part.kind {
        ExpressionKind::Library(Builtin::Truncate, operands)
            if operands[1].constant() == Some(Value::Integer(MAX_SHORT_LENGTH)) =>
        {
            operands[0].clone()
        }
        _ => part,
    }
}
