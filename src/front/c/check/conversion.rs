//! Conversions: those that C makes by itself, and casts.

use super::cpp::BOOL;
use super::numbers::{Integer, Real};
use super::pointer::memory;
use super::types::Type;
use super::{Checker, Operand};
use crate::front::c::tree;
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::{Builtin, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, INT64};
use crate::source::Span;
use crate::trace::{Encoding, Value};

impl<'t> Checker<'t> {
    /// An operand as a value. An array becomes a pointer to its first element, a function a pointer
    /// to itself, and a condition 1 or 0.
    pub(super) fn value(&mut self, operand: Operand) -> Operand {
        let span = operand.span();
        let ty = self.types.decayed(operand.ty).unqualified();

        if self.types.array(operand.ty).is_some() {
            let pointer = self.lasting_pointer(operand.code, ty).at(span);
            return self.typed_pointer(pointer, ty);
        }
        if operand.code.ty == BOOLEAN {
            return Operand::value(
                Expression::unary(Unary::Ord, operand.code, self.lower(ty, span), span),
                ty,
            );
        }
        Operand::value(self.known_value(&operand.code).unwrap_or(operand.code), ty)
    }

    /// The result of a comparison, from a condition of the IR.
    pub(super) fn truth_value(&self, condition: Expression) -> Operand {
        Operand::value(
            condition,
            if self.standard.rules().truth_is_bool { BOOL } else { Type::INT },
        )
    }

    /// An expression as a condition of the IR, which holds unless it is zero or null.
    pub(super) fn condition(&mut self, expression: &'t tree::Expression) -> Expression {
        let operand = self.expression(expression);
        self.is_nonzero(operand)
    }

    pub(super) fn is_nonzero(&mut self, operand: Operand) -> Expression {
        let span = operand.span();
        if operand.code.ty == BOOLEAN {
            return operand.code;
        }

        let value = self.value(operand);
        if self.types.integer(value.ty).is_some() {
            Expression::compare_with_zero(Relation::NotEqual, value.code, span)
        } else if self.types.real(value.ty).is_some() {
            let zero = Expression::integer(0, span);
            let is_zero = Expression::binary(Binary::FloatEqual, value.code, zero, INT64, span);
            Expression::compare_with_zero(Relation::Equal, is_zero, span)
        } else if self.types.target(value.ty).is_some() {
            Expression::new(ExpressionKind::IsAssigned(value.code), BOOLEAN, span)
        } else {
            self.reject(&value, "a condition", "a number or a pointer", "compare one of its parts")
                .code
        }
    }

    /// The type that a number has in arithmetic.
    pub(super) fn promoted(&self, ty: Type) -> Type {
        self.types.integer(ty).map_or(ty, |integer| Type::integer(integer.promoted()))
    }

    /// The type in which an operation on two numbers is done. There is none unless both are numbers.
    pub(super) fn arithmetic_type(&self, left: Type, right: Type) -> Option<Type> {
        if !self.types.is_number(left) || !self.types.is_number(right) {
            return None;
        }

        match self.types.real(left).max(self.types.real(right)) {
            Some(real) => Some(Type::real(real)),
            None => {
                Some(Type::integer(self.types.integer(left)?.common(self.types.integer(right)?)))
            }
        }
    }

    /// Whether it is `0` or `NULL`.
    pub(super) fn is_null_constant(&self, operand: &Operand) -> bool {
        matches!(operand.code.constant(), Some(Value::Nil | Value::Integer(0)))
            && !operand.ty.is_void()
    }

    /// `operand` as a value of type `ty`, by the rules for an assignment, an argument or a result.
    pub(super) fn convert_for_assignment(
        &mut self,
        operand: Operand,
        ty: Type,
        role: &str,
    ) -> Operand {
        if self.types.referent(ty).is_some() {
            return self.bind(operand, ty, role);
        }
        let value = self.value(operand);
        let span = value.span();
        if value.ty.is_error() || ty.is_error() {
            return Operand::error(span);
        }
        if self.types.holds_text(ty) && value.ty != ty.unqualified() {
            return self.convert_to_text(value, ty, role);
        }

        // gcc only warns where an integer and a pointer are mixed, and the result means little.
        let is_truth = self.types.integer(ty) == Some(Integer::Bool);
        let is_pointer = |ty: Type| self.types.target(ty).is_some();
        let fits = match (is_pointer(value.ty), is_pointer(ty)) {
            (true, true) => true,
            (true, false) => {
                is_truth || self.is_null_constant(&value) && self.types.integer(ty).is_some()
            }
            (false, true) => self.is_null_constant(&value),
            (false, false) => {
                self.types.is_number(value.ty) && self.types.is_number(ty)
                    || value.ty == ty.unqualified() && !ty.is_void()
            }
        };
        if !fits {
            let hint = match (is_pointer(value.ty), is_pointer(ty)) {
                _ if value.ty.is_void() => "that has no value, so make it a statement of its own",
                (true, false) => "a `*` may be missing",
                (false, true) => "a `&` may be missing",
                _ => "give a value of that type",
            };
            return self.reject(&value, role, &self.types.name(ty.unqualified()), hint);
        }
        self.cast(value, ty, span)
    }

    /// `(ty) operand`.
    pub(super) fn cast(&mut self, operand: Operand, ty: Type, span: Span) -> Operand {
        if ty.is_void() {
            return Self::void(self.discard(operand), span);
        }

        let ty = ty.unqualified();
        let value = self.value(operand);
        let from_pointer = self.types.target(value.ty).is_some();
        let to_pointer = self.types.target(ty).is_some();
        if value.ty.is_error() || ty.is_error() {
            Operand::error(span)
        } else if value.ty == ty {
            value
        } else if self.types.holds_text(ty) {
            self.convert_to_text(value, ty, "what is converted")
        } else if self.types.is_number(value.ty) && self.types.is_number(ty) {
            self.convert_number(value, ty)
        } else if to_pointer && (from_pointer || self.types.integer(value.ty).is_some()) {
            self.convert_pointer(value, ty)
        } else if from_pointer && self.types.integer(ty).is_some() {
            self.pointer_as_integer(value, ty)
        } else {
            let message = format!(
                "{} cannot be converted to {}",
                self.types.name(value.ty),
                self.types.name(ty)
            );
            self.fail(span, message, "only numbers and pointers can be cast")
        }
    }

    /// A number as one of another type.
    pub(super) fn convert_number(&mut self, value: Operand, ty: Type) -> Operand {
        let span = value.span();
        if self.types.integer(ty) == Some(Integer::Bool) && value.ty != ty {
            let is_nonzero = self.is_nonzero(value);
            return self.value(Operand::value(is_nonzero, ty));
        }

        let lowered = self.lower(ty, span);
        let unary = |operation, code| Expression::unary(operation, code, lowered, span);
        let from = self.types.integer(value.ty);
        let code = match (from, self.types.integer(ty), self.types.real(ty)) {
            _ if value.ty == ty => value.code,
            (Some(from), Some(to), _) if to.includes(from) => value.code,
            (Some(_), Some(to), _) => self.wrapped(value.code, to),

            // A real that is too large for the integer is undefined behaviour.
            (None, Some(to), _) if to.is_unsigned_64() => unary(Unary::ToUnsigned, value.code),
            (None, Some(to), _) => self.checked(unary(Unary::ToSigned, value.code), to),

            (_, None, Some(real)) => {
                let is_bit_pattern = from.is_some_and(Integer::is_unsigned_64);
                let exact = if is_bit_pattern {
                    unary(Unary::UnsignedToExtended, value.code)
                } else {
                    value.code
                };
                match real {
                    Real::Float => unary(Unary::ToSingle, exact),
                    Real::Double if value.ty == Type::real(Real::Float) => exact,
                    Real::Double => unary(Unary::ToDouble, exact),
                    Real::LongDouble => unary(Unary::ToExtended, exact),
                }
            }
            (_, None, None) => value.code,
        };
        Operand::value(code, ty)
    }

    /// The low bits of `number`, as a value of the type `integer`.
    pub(super) fn wrapped(&mut self, number: Expression, integer: Integer) -> Expression {
        let span = number.span;
        let ty = self.lower(Type::integer(integer), span);

        if integer.bits() == 64 {
            number
        } else if integer.is_signed() {
            let wrap = Builtin::Wrap { bits: integer.bits() as u8, is_signed: true };
            Expression::library(wrap, vec![number], ty, span)
        } else {
            let mask = Expression::integer(integer.greatest() as i64, span);
            Expression::binary(Binary::And, number, mask, ty, span)
        }
    }

    /// `number`, which stops the run unless it is a value of the type `integer`.
    pub(super) fn checked(&mut self, number: Expression, integer: Integer) -> Expression {
        let span = number.span;
        let range = integer.least()..=integer.greatest();
        let is_known_to_fit =
            number.constant().is_some_and(|it| range.contains(&it.ordinal().into()));
        if integer.bits() == 64 || is_known_to_fit {
            return number;
        }

        // The IR's characters have no sign, and C's do.
        let integer = if integer == Integer::Char { Integer::SignedChar } else { integer };
        Expression::new(
            ExpressionKind::RangeCheck(number),
            self.lower(Type::integer(integer), span),
            span,
        )
    }

    fn pointer_as_integer(&mut self, pointer: Operand, ty: Type) -> Operand {
        let span = pointer.span();
        if self.types.integer(ty) == Some(Integer::Bool) {
            let is_nonzero = self.is_nonzero(pointer);
            return self.value(Operand::value(is_nonzero, ty));
        }
        if self.types.is_function_pointer(pointer.ty) {
            return self.refuse_function_pointer(span);
        }

        let number = match pointer.code.constant() {
            Some(constant) => Expression::integer(constant.ordinal(), span),
            None => Expression {
                ty: INT64,
                ..memory(MemoryOperation::Number, vec![pointer.code], span)
            },
        };
        self.convert_number(Operand::value(number, Type::LONG), ty)
    }

    fn refuse_function_pointer(&mut self, span: Span) -> Operand {
        let message =
            "converting between a pointer to a function and another type is not supported";
        self.fail(span, message, "declare the pointer with the function's own type")
    }

    /// A pointer or an integer, as a pointer of type `ty`. An integer can be followed only if
    /// it is the very number that a pointer was cast to.
    pub(super) fn convert_pointer(&mut self, value: Operand, ty: Type) -> Operand {
        let span = value.span();
        if self.is_null_constant(&value) {
            return Operand::value(Expression::literal(Value::Nil, self.lower(ty, span), span), ty);
        }

        match (self.types.is_function_pointer(value.ty), self.types.is_function_pointer(ty)) {
            (true, true) if self.are_called_alike(value.ty, ty) => {
                return Operand::value(value.code, ty);
            }
            (true, true) => {
                let message = format!(
                    "{} cannot be called as {}",
                    self.types.name(value.ty),
                    self.types.name(ty)
                );
                return self.fail(span, message, "give both the same parameters and result");
            }
            (true, false) | (false, true) => return self.refuse_function_pointer(span),
            (false, false) => {}
        }

        let code = match (self.types.target(value.ty), self.types.target(ty)) {
            (from, Some(to)) => self.view(value.code, from.unwrap_or(Type::VOID), to),
            (_, None) => value.code,
        };
        self.typed_pointer(code, ty)
    }

    /// `pointer`, which points to a `from`, made to see a `to` there.
    fn view(&mut self, mut pointer: Expression, from: Type, to: Type) -> Expression {
        let span = pointer.span;
        let (_, fixed) = self.types.variable_part(to);
        let [from, innermost] = [from, to].map(|ty| self.types.innermost(ty).unqualified());
        if self.types.layout(fixed).is_none() || self.are_compatible(from, innermost) {
            return pointer;
        }

        // A new block takes its type at once.
        let lowered = self.lower(fixed, span);
        if let ExpressionKind::Library(Builtin::Memory(operation), _) = &mut *pointer.kind
            && let MemoryOperation::Allocate { ty: ty @ None, .. } = operation
        {
            *ty = Some(lowered);
            return pointer;
        }

        let innermost = self.lower(innermost, span);
        let encoding = self.ir.types.encoding(innermost).filter(|&it| it != Encoding::Routine);
        self.viewed.extend(encoding);
        memory(MemoryOperation::View(lowered), vec![pointer], span)
    }
}
