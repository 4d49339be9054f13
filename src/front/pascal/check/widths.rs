//! The width that Free Pascal gives each integer, and conversions from one to another.
//!
//! Most arithmetic has 64 bits, but `not`, the shifts and a few functions go by the width of their
//! operand. A `qword` is kept as the signed integer that has the same bits.

use super::Checker;
use crate::ir::Relation;
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::Expression;
use crate::ir::standard::{BYTE, CHAR, EXTENDED, INT32, INT64, INTEGER};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

/// How an integer is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Width {
    pub bits: u8,
    pub is_signed: bool,
}

impl Width {
    pub const LONGINT: Self = Self { bits: 32, is_signed: true };
    pub const CARDINAL: Self = Self { bits: 32, is_signed: false };
    pub const INT64: Self = Self { bits: 64, is_signed: true };
    pub const QWORD: Self = Self { bits: 64, is_signed: false };

    /// The narrowest that holds every value from `low` to `high`.
    pub fn of_range(low: i64, high: i64) -> Self {
        let mut widths = [8, 16, 32].map(|bits| Self { bits, is_signed: low < 0 }).into_iter();
        widths.find(|width| width.holds(low) && width.holds(high)).unwrap_or(Self::INT64)
    }

    /// That of a literal: the narrowest that holds it, and of two such the signed one.
    fn of_literal(number: i64) -> Self {
        let width = Self::of_range(number, number);
        let signed = Self { is_signed: true, ..width };
        if signed.holds(number) { signed } else { width }
    }

    fn holds(self, number: i64) -> bool {
        let sign_bits = u8::from(self.is_signed);
        let rest = i128::from(number) >> (self.bits - sign_bits);
        rest == 0 || self.is_signed && rest == -1
    }
}

impl Checker<'_> {
    pub(super) fn is_qword(&self, ty: TypeId) -> bool {
        matches!(self.ir.types[ty].kind, TypeKind::Integer { low: 0, high: i64::MAX })
    }

    /// The width of a variable of an ordinal type.
    pub(super) fn width_of_type(&self, ty: TypeId) -> Width {
        if self.is_qword(ty) {
            return Width::QWORD;
        }

        let Some((low, high)) = self.ir.types.bounds(ty) else { return Width::INT64 };
        let width = Width::of_range(low, high);
        match self.ir.types[self.ir.types.host(ty)].bytes {
            // An enumeration may be wider than it need be.
            Some(bytes) => Width { bits: 8 * bytes.size as u8, ..width },
            None => width,
        }
    }

    /// The width of an ordinal value.
    pub(super) fn width_of(&self, value: &Expression) -> Width {
        match value.constant() {
            Some(number) if value.ty == INT64 => Width::of_literal(number.ordinal()),
            _ => self.width_of_type(value.ty),
        }
    }

    /// The standard type of this width, by the name that a program is likeliest to have for it.
    pub(super) fn type_of_width(&self, width: Width) -> TypeId {
        let sized = self.ir.profile.sized_integer_types().map(|(_, ty)| ty);
        let mut types = [INTEGER, INT64, INT32, BYTE].into_iter().chain(sized);
        types.find(|&ty| self.width_of_type(ty) == width).unwrap_or(INT64)
    }

    /// The low bits of an integer, as many as `width` has.
    pub(super) fn wrapped(&self, number: Expression, width: Width) -> Expression {
        let Width { bits, is_signed } = width;
        let ty = self.type_of_width(width);
        let span = number.span;

        if bits == 64 {
            return Expression { ty, ..number };
        }
        Expression::library(Builtin::Wrap { bits, is_signed }, vec![number], ty, span)
    }

    /// An ordinal value as one of `wanted`, which has the same host. One that does not fit is an error
    /// at run time; or, under `{$R-}`, loses its high bits.
    pub(super) fn ordinal_as(&self, value: Expression, wanted: TypeId) -> Expression {
        if self.is_qword(wanted) {
            return self.with_sign(value, Width::QWORD);
        }

        let span = value.span;
        let value = self.signed(value);
        if self.switches(span).checks_ranges {
            return self.ir.range_checked(value, wanted);
        }

        let width = self.width_of_type(wanted);
        let possible = match value.constant() {
            Some(number) => Some((number.ordinal(), number.ordinal())),
            None => self.ir.types.bounds(value.ty),
        };
        let fits = possible.is_some_and(|(low, high)| width.holds(low) && width.holds(high));
        if fits { value } else { self.cast_ordinal(value, wanted, span) }
    }

    /// `value`, as an `int64` if it is a `qword`.
    pub(super) fn signed(&self, value: Expression) -> Expression {
        if self.is_qword(value.ty) { self.with_sign(value, Width::INT64) } else { value }
    }

    /// An integer as one of 64 bits, signed or not. A top bit that would change its meaning is an error.
    pub(super) fn with_sign(&self, number: Expression, width: Width) -> Expression {
        let span = number.span;
        let own = self.width_of(&number);
        let may_have_top_bit = own.is_signed || own == Width::QWORD;

        if own.is_signed == width.is_signed
            || !may_have_top_bit
            || !self.switches(span).checks_ranges
        {
            return self.wrapped(number, width);
        }

        let change = Builtin::ChangeSign { to_signed: width.is_signed };
        Expression::library(change, vec![number], self.type_of_width(width), span)
    }

    /// `number` in a form that the machine can take as a real: a `qword` would pass for negative.
    pub(super) fn signed_magnitude(&self, number: Expression) -> Expression {
        if !self.is_qword(number.ty) {
            return number;
        }

        let span = number.span;
        Expression::unary(Unary::UnsignedToExtended, number, EXTENDED, span)
    }

    /// A cast from one ordinal type to another, which keeps the bits that fit and checks nothing.
    pub(super) fn cast_ordinal(&self, value: Expression, ty: TypeId, span: Span) -> Expression {
        let number = Expression::unary(Unary::Ord, value, INT64, span);
        let number = self.wrapped(number, self.width_of_type(ty));

        let value = match self.ir.types.kind(ty) {
            TypeKind::Char => Expression::unary(Unary::Chr, number, CHAR, span),
            TypeKind::Boolean => Expression::compare_with_zero(Relation::NotEqual, number, span),
            _ => number,
        };
        Expression { ty, ..value }
    }
}
