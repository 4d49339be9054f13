//! References.
//!
//! A parameter that is a reference is passed by reference, as in any other language. Any other
//! reference holds a pointer, which each use of it follows.

use super::strings::string_character;
use crate::front::c::check::place::viewed_pointer;
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::source::Span;
use crate::trace::Role;

impl Checker<'_> {
    /// The type of a reference to `referent`.
    pub fn reference_type(&mut self, referent: Type, span: Span) -> Type {
        match self.types.kind(referent) {
            Kind::Reference(_) => referent,
            Kind::Function(_) => self.refuse(span, "a reference to a function").ty,
            Kind::Void => self.fail_type(span, "a reference cannot be to void", "use `void *`"),
            _ => self.types.intern(Kind::Reference(referent)),
        }
    }

    /// What `operand` refers to, if it is a reference, and otherwise itself.
    pub fn referred_to(&mut self, operand: Operand) -> Operand {
        let Some(referent) = self.types.referent(operand.ty) else { return operand };
        let span = operand.span();
        let pointer = self.types.pointer_to(referent);
        self.dereference(Operand::value(operand.code, pointer), span)
    }

    /// The value of a `reference` that is bound to `operand`.
    pub fn bind(&mut self, operand: Operand, reference: Type, role: &str) -> Operand {
        let referent = self.types.referent(reference).unwrap_or(Type::ERROR);
        let place = self.place_to_bind(operand, referent, role);
        let pointer = self.pointer_to(place);
        self.typed_pointer(pointer, reference)
    }

    /// The place that a reference to `referent` is bound to. For a `const` one, that may be a temporary.
    pub fn place_to_bind(&mut self, operand: Operand, referent: Type, role: &str) -> Expression {
        let span = operand.span();
        let operand = self.as_lvalue(operand);
        if operand.ty.is_error() || referent.is_error() {
            return Expression::unknown(span);
        }
        if string_character(&operand.code).is_some() && !referent.is_const {
            return self.refuse(span, "a reference to one character of a string").code;
        }

        let is_same_type =
            self.are_compatible(operand.ty, referent) || self.is_derived(operand.ty, referent);
        let is_const = |ty: Type| ty.is_const || self.types.innermost(ty).is_const;
        if operand.is_lvalue && is_same_type && (is_const(referent) || !is_const(operand.ty)) {
            return match viewed_pointer(&operand.code) {
                Some(pointer) => {
                    Expression::new(ExpressionKind::Deref(pointer.clone()), operand.code.ty, span)
                }
                None => operand.code,
            };
        }

        if !referent.is_const {
            let wanted = self.types.name(referent);
            let message = format!(
                "{role} must be a variable of type {wanted}, but {} is not",
                self.ir.quote(span)
            );
            return self
                .fail(span, message, "only a const reference can stand for any other value")
                .code;
        }
        if is_same_type && is_value_of_assignment(&operand.code) {
            let message =
                "this reference is bound to a copy here, but g++ binds it to what is assigned to";
            self.ir.warn(span, message, "make the assignment in a statement of its own");
        }
        let value = if is_same_type {
            self.value(operand)
        } else {
            self.convert_for_assignment(operand, referent, role)
        };
        self.materialize(value.code, referent)
    }

    /// A place in the current frame that holds `value`.
    fn materialize(&mut self, value: Expression, ty: Type) -> Expression {
        let span = value.span;
        let lowered = self.lower(ty, span);
        if self.is_unevaluated {
            return Expression::placeholder(lowered, span);
        }

        // Like a compound literal, it is drawn, since a reference points to it.
        let id = self.ir.add_variable(&self.ir.quote(span), lowered, Role::Literal);
        let target = self.ir.variable(id, span);
        let pointer = self.pointer_to(target.clone());
        let pointer = Expression::after(vec![StatementKind::Assign { target, value }], pointer);
        Expression::new(ExpressionKind::Deref(pointer), lowered, span)
    }

    /// Whether `operand` is a place that a comma or a `?:` hands on as one.
    fn stays_place(&self, operand: &Operand) -> bool {
        self.standard.rules().has_more_lvalues
            && operand.is_lvalue
            && self.types.layout(operand.ty).is_some()
    }

    /// Whether `ty` is an array or a struct. A place of any other type is kept as its value, which
    /// is the plainer code, until [`Self::as_lvalue`] needs it.
    fn has_parts(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), Kind::Array(..) | Kind::Record(_))
    }

    /// The result of a comma, if it is the place `right`.
    pub fn place_after(&mut self, effects: &[StatementKind], right: &Operand) -> Option<Operand> {
        if !self.stays_place(right) {
            return None;
        }
        if effects.is_empty() {
            return Some(right.clone());
        }

        self.has_parts(right.ty).then(|| {
            let pointer = Expression::after(effects.to_vec(), self.pointer_to(right.code.clone()));
            let place =
                Expression::new(ExpressionKind::Deref(pointer), right.code.ty, right.span());
            Operand::lvalue(place, right.ty)
        })
    }

    /// The result of a `?:`, if it is one of two places.
    pub fn chosen_place(
        &mut self,
        condition: &Expression,
        then: &Operand,
        otherwise: &Operand,
        span: Span,
    ) -> Option<Operand> {
        let is_same_type = then.ty.unqualified() == otherwise.ty.unqualified();
        if !is_same_type || !self.stays_place(then) || !self.stays_place(otherwise) {
            return None;
        }

        let ty = then.ty.qualified(otherwise.ty.is_const);
        if let Some(value) = condition.constant() {
            let chosen = if value.ordinal() != 0 { then } else { otherwise };
            return Some(Operand::lvalue(chosen.code.clone(), ty));
        }

        self.has_parts(ty).then(|| {
            let lowered = then.code.ty;
            let then = self.pointer_to(then.code.clone());
            let otherwise = self.pointer_to(otherwise.code.clone());
            let pointer_type = then.ty;
            let choice = ExpressionKind::Conditional(condition.clone(), then, otherwise);
            let pointer = Expression::new(choice, pointer_type, span);
            Operand::lvalue(Expression::new(ExpressionKind::Deref(pointer), lowered, span), ty)
        })
    }

    /// `operand` as a place, if C++ makes it one where C does not: an assignment, a `++x`, or a `?:`
    /// between two places.
    pub fn as_lvalue(&mut self, operand: Operand) -> Operand {
        let span = operand.span();
        let is_composite = matches!(
            *operand.code.kind,
            ExpressionKind::Sequence(..) | ExpressionKind::Conditional(..)
        );
        if !is_composite || !self.standard.rules().has_more_lvalues {
            return operand;
        }

        let lowered = self.lower(operand.ty, span);
        match self.pointer_to_result(operand.code.clone()).filter(|_| operand.code.ty == lowered) {
            Some(pointer) => Operand::lvalue(
                Expression::new(ExpressionKind::Deref(pointer), lowered, span),
                operand.ty,
            ),
            None => operand,
        }
    }

    /// A pointer to the variable whose value `code` ends with, if it is one of the program's own.
    fn pointer_to_result(&mut self, code: Expression) -> Option<Expression> {
        let span = code.span;
        let ty = code.ty;
        match *code.kind {
            ExpressionKind::Sequence(effects, value) => {
                Some(Expression::after(effects, self.pointer_to_result(value)?))
            }
            ExpressionKind::Conditional(condition, then, otherwise)
                if then.ty == ty && otherwise.ty == ty =>
            {
                let then = self.pointer_to_result(then)?;
                let otherwise = self.pointer_to_result(otherwise)?;
                let pointer = then.ty;
                Some(Expression::new(
                    ExpressionKind::Conditional(condition, then, otherwise),
                    pointer,
                    span,
                ))
            }
            ExpressionKind::Variable(id)
                if self.ir[id.owner].variables[id.index].role == Role::Temporary =>
            {
                None
            }
            _ if code.is_variable() || viewed_pointer(&code).is_some() => {
                Some(self.pointer_to(code))
            }
            _ => None,
        }
    }
}

/// Whether `code` makes an assignment and then gives the value that it stored, as `++a[i]` does.
fn is_value_of_assignment(code: &Expression) -> bool {
    let ExpressionKind::Sequence(effects, result) = &*code.kind else { return false };
    let Some(StatementKind::Assign { value, .. }) = effects.last() else { return false };

    match (&*value.kind, &*result.kind) {
        (ExpressionKind::Variable(stored), ExpressionKind::Variable(given)) => stored == given,
        (ExpressionKind::Constant(stored), ExpressionKind::Constant(given)) => stored == given,
        _ => false,
    }
}
