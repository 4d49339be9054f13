//! Making pointers, moving them and comparing them.

use super::arithmetic::relation;
use super::place::{enclosing_union, viewed_pointer};
use super::types::Type;
use super::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::{Builtin, MemoryOperation, Stride};
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, INT64, NIL};
use crate::source::Span;
use crate::trace::{Encoding, Value};

/// An operation on pointers that gives a pointer.
pub fn memory(operation: MemoryOperation, operands: Vec<Expression>, span: Span) -> Expression {
    Expression::library(Builtin::Memory(operation), operands, NIL, span)
}

impl<'t> Checker<'t> {
    /// The address of a place, with no extent. It is for the compiler's own use.
    pub(super) fn raw_address(&self, place: Expression) -> Expression {
        let span = place.span;
        Expression::new(ExpressionKind::AddressOf(place), NIL, span)
    }

    /// A pointer to the object of so many `cells` at `address`.
    pub(super) fn point(address: Expression, cells: Expression, is_read_only: bool) -> Expression {
        let span = address.span;
        memory(MemoryOperation::Point { is_read_only }, vec![address, cells], span)
    }

    /// A pointer to a place. One to an element may move over the whole array, of whatever rank, and
    /// one to a member only over that member.
    pub(super) fn pointer_to(&mut self, place: Expression) -> Expression {
        let span = place.span;
        if let Some(pointer) = viewed_pointer(&place) {
            return pointer.clone();
        }

        match *place.kind {
            ExpressionKind::Deref(pointer) => pointer,
            ExpressionKind::Index { array, subscript } => {
                let first = self.pointer_to(array);
                if subscript.constant() == Some(Value::Integer(0)) {
                    return first;
                }
                memory(
                    MemoryOperation::Advance(self.stride(place.ty)),
                    vec![first, subscript],
                    span,
                )
            }
            _ => {
                let cells = Expression::integer(self.ir.types[place.ty].size.into(), span);
                Self::point(self.raw_address(place), cells, false)
            }
        }
    }

    /// A pointer of type `ty` to a place, for the program to keep. The members of a union take turns
    /// in its cells, so a pointer to a number there counts bytes, which stay where they are.
    pub(super) fn lasting_pointer(&mut self, mut place: Expression, ty: Type) -> Expression {
        let span = place.span;
        let target = self.types.target(ty).filter(|_| enclosing_union(&mut place).is_some());
        let pointer = self.pointer_to(place);
        let Some(target) = target else { return pointer };

        let lowered = self.lower(target, span);
        match self.ir.types.encoding(lowered) {
            None | Some(Encoding::Routine) => pointer,
            Some(encoding) => {
                self.viewed.insert(encoding);
                memory(MemoryOperation::ViewBytes, vec![pointer], span)
            }
        }
    }

    /// `&object`.
    pub(super) fn address_of(&mut self, object: &'t tree::Expression, span: Span) -> Operand {
        let object = self.expression(object);
        if self.types.signature(object.ty).is_some() || object.ty.is_error() {
            return self.value(object);
        }
        if !object.is_lvalue {
            let message = format!("{} has no address", self.ir.quote(object.span()));
            return self.fail(span, message, "put it in a variable, and take the address of that");
        }

        let ty = self.types.pointer_to(object.ty);
        let code = self.lasting_pointer(object.code, ty);
        self.typed_pointer(code, ty)
    }

    /// `code`, as a value of the pointer type `ty`.
    pub(super) fn typed_pointer(&mut self, mut code: Expression, ty: Type) -> Operand {
        // A variable keeps the type that it is declared with, which dynamic scope checks.
        if !code.is_named_variable() {
            code.ty = self.lower(ty, code.span);
        }
        Operand::value(code, ty)
    }

    /// `pointer + count`.
    pub(super) fn advance(&mut self, pointer: Operand, count: Expression, span: Span) -> Operand {
        let ty = pointer.ty;
        let Some((mut pointer, target)) = self.with_sized_target(pointer) else {
            return Operand::error(span);
        };

        // `(char *) block + n` only counts bytes, and must not give the block their type.
        if let ExpressionKind::Library(Builtin::Memory(operation), _) = &mut *pointer.kind
            && matches!(*operation, MemoryOperation::View(ty) if self.ir.types.byte_size(ty) == 1 && self.ir.types.is_scalar(ty))
        {
            *operation = MemoryOperation::ViewBytes;
        }

        let (_, fixed) = self.types.variable_part(target);
        let lowered = self.lower(fixed, span);
        let Some(count) = self.scaled(count, target) else { return self.size_of(target, span) };

        let operation = MemoryOperation::Advance(self.stride(lowered));
        self.typed_pointer(memory(operation, vec![pointer, count], span), ty)
    }

    /// The code of a pointer that is to be moved or measured, and the type that it steps over. As
    /// in gcc, a `void *` steps over bytes. There is none after an error.
    fn with_sized_target(&mut self, pointer: Operand) -> Option<(Expression, Type)> {
        let target = self.types.target(pointer.ty)?;
        if target.is_void() {
            let bytes = self.types.pointer_to(Type::CHAR);
            return Some((self.convert_pointer(pointer, bytes).code, Type::CHAR));
        }

        let (_, fixed) = self.types.variable_part(target);
        if self.types.layout(fixed).is_none() {
            let message = format!(
                "a pointer to {} cannot move, as that has no known size",
                self.types.name(target)
            );
            self.ir.error(pointer.span(), message, "complete that type before this");
            return None;
        }
        Some((pointer.code, target))
    }

    /// An operator with a pointer on either side.
    pub(super) fn pointer_operation(
        &mut self,
        operator: BinaryOperator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let is_pointer = |operand: &Operand| self.types.target(operand.ty).is_some();
        let is_integer = |operand: &Operand| self.types.integer(operand.ty).is_some();

        match operator {
            BinaryOperator::Add if is_integer(&right) => self.advance(left, right.code, span),
            BinaryOperator::Add if is_integer(&left) => self.advance(right, left.code, span),
            BinaryOperator::Subtract if is_integer(&right) => {
                let count = Expression::unary(Unary::Negate, right.code, INT64, span);
                self.advance(left, count, span)
            }
            BinaryOperator::Subtract if is_pointer(&left) && is_pointer(&right) => {
                self.distance(left, right, span)
            }
            _ if let Some(relation) = relation(operator) => {
                self.compare_pointers(relation, left, right, span)
            }
            _ => {
                let message = format!(
                    "this operator cannot take {} and {}",
                    self.types.name(left.ty),
                    self.types.name(right.ty)
                );
                self.fail(
                    span,
                    message,
                    "a pointer can be moved by an integer, subtracted or compared",
                )
            }
        }
    }

    /// `left - right`, in elements.
    fn distance(&mut self, left: Operand, right: Operand, span: Span) -> Operand {
        let right = self.convert_for_assignment(right, left.ty, "what is subtracted");
        let Some(((left, target), (right, _))) =
            self.with_sized_target(left).zip(self.with_sized_target(right))
        else {
            return Operand::error(span);
        };

        let (_, fixed) = self.types.variable_part(target);
        let lowered = self.lower(fixed, span);
        let operation = Builtin::Memory(MemoryOperation::Distance(self.stride(lowered)));
        let mut distance = Expression::library(operation, vec![left, right], INT64, span);

        if fixed != target
            && let Some(row) = self.scaled(Expression::integer(1, span), target)
        {
            distance = Expression::binary(Binary::Quotient, distance, row, INT64, span);
        }
        Operand::value(distance, Type::LONG)
    }

    fn compare_pointers(
        &mut self,
        relation: Relation,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        // The side that is null, or no pointer at all, takes the type of the other.
        let takes_right = self.is_null_constant(&left) || self.types.target(left.ty).is_none();
        let ty =
            if takes_right && self.types.target(right.ty).is_some() { right.ty } else { left.ty };
        let has_null = self.is_null_constant(&left) || self.is_null_constant(&right);
        let is_plain = has_null || self.points_to_cells(left.ty) && self.points_to_cells(right.ty);

        let [left, right] = [left, right].map(|operand| {
            let is_data_pointer =
                self.types.target(operand.ty).is_some() && !self.types.is_function_pointer(ty);
            if is_data_pointer {
                operand.code
            } else {
                self.convert_for_assignment(operand, ty, "what a pointer is compared with").code
            }
        });

        let [left, right] = if self.types.is_function_pointer(ty) {
            // Two closures are for one function if their first cells, the code pointers, agree.
            [left, right].map(|record| match record.constant() {
                Some(nil) => Expression::literal(nil, NIL, span),
                None => Expression::new(ExpressionKind::Member { record, offset: 0 }, NIL, span),
            })
        } else if !relation.is_equality() && !has_null {
            let bytes = MemoryOperation::Distance(Stride { cells: 1, bytes: 1 });
            [memory(bytes, vec![left, right], span), Expression::integer(0, span)]
        } else if relation.is_equality() && is_plain {
            [left, right]
        } else {
            [left, right].map(|pointer| memory(MemoryOperation::Position, vec![pointer], span))
        };
        self.truth_value(Expression::folded(
            ExpressionKind::Compare(relation, left, right),
            BOOLEAN,
            span,
        ))
    }

    /// Whether every pointer of this type points to a whole cell, and not to a byte within one.
    fn points_to_cells(&mut self, pointer: Type) -> bool {
        let Some(target) = self.types.target(pointer) else { return true };
        if target.is_void() {
            return self.viewed.is_empty();
        }

        let lowered = self.lower(self.types.innermost(target), Span::default());
        !self.ir.types.encoding(lowered).is_some_and(|encoding| self.viewed.contains(&encoding))
    }
}
