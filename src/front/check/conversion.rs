//! Which types fit which, and the conversions and checks that make them fit.

use super::standard::{BOOLEAN, CHAR, INT64, NIL, SINGLE, TEXT, UNKNOWN};
use super::{Checker, integer, unknown};
use crate::front::common::tree::{self, Relation};
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::count;
use crate::trace::{Home, TypeId, TypeKind, Value};

impl Checker<'_> {
    pub(super) fn is_integer(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), TypeKind::Integer { .. })
    }

    pub(super) fn is_real(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), TypeKind::Real)
    }

    pub(super) fn is_number(&self, ty: TypeId) -> bool {
        self.is_integer(ty) || self.is_real(ty)
    }

    /// Checks an expression whose value is to have type `wanted`. `role` says what it is for.
    pub(super) fn expression_as(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        let value = match self.types.signature(wanted) {
            Some(_) => self.routine_value(expression, wanted),
            None => self
                .constructed(expression, wanted, role)
                .unwrap_or_else(|| self.expression(expression)),
        };
        self.convert(value, wanted, role)
    }

    pub(super) fn convert(&mut self, value: Expression, wanted: TypeId, role: &str) -> Expression {
        let (found, span) = (value.ty, value.span);
        if self.types.same_ordinals(found, wanted) {
            return self.narrow(value, wanted);
        }
        if let Some(converted) =
            self.as_flexible(&value, wanted).or_else(|| self.as_in_c(&value, wanted))
        {
            return converted;
        }
        if self.types.home(found).is_some_and(|home| home != Home::Heap)
            && self.types.same(found, wanted)
        {
            return self.fail(
                span,
                "an array whose length is known only at the call cannot be copied whole",
                "copy its elements one by one",
            );
        }
        if found == NIL && self.types.signature(wanted).is_some() {
            return Expression { ty: wanted, ..value };
        }
        if let (TypeKind::Text { capacity }, true) =
            (self.types[wanted].kind.clone(), self.is_textual(found))
        {
            let is_longer = |room: &u32| !matches!(self.types[found].kind, TypeKind::Text { capacity: Some(own) } if own <= *room);
            return match (capacity.filter(is_longer), self.textual(value)) {
                (Some(room), text) => {
                    self.library(Builtin::Cut, vec![text, integer(room.into(), span)], TEXT, span)
                }
                (None, text) if text.ty == CHAR || self.types.host(text.ty) == CHAR => {
                    self.library(Builtin::Concat, vec![text], TEXT, span)
                }
                (None, text) => text,
            };
        }
        if wanted == SINGLE && found != SINGLE && self.is_number(found) {
            return self.library(Builtin::Single, vec![value], wanted, span);
        }
        if found == super::standard::EXTENDED && self.is_real(wanted) && !value.is_variable() {
            return self.fold(ExpressionKind::Unary(Unary::Float, value), wanted, span);
        }
        if self.types.same(found, wanted) {
            return value;
        }
        if self.is_integer(found) && self.is_real(wanted) {
            return self.fold(ExpressionKind::Unary(Unary::Float, value), wanted, span);
        }
        if let Some((text, room)) = literal(&value).zip(self.types.string_length(wanted)) {
            let length = text.chars().count();
            let Some(spare) = (room as usize).checked_sub(length) else {
                let message =
                    format!("this string has {length} characters, and {role} holds {room}");
                return self.fail(
                    span,
                    message,
                    format!(
                        "shorten it by {}",
                        count(length as u64 - u64::from(room), "character")
                    ),
                );
            };
            return Expression::new(ExpressionKind::Text(text + &"\0".repeat(spare)), wanted, span);
        }
        if self.types.is_text(found) && self.types.string_length(wanted).is_some() {
            return Expression::new(ExpressionKind::Repacked(value), wanted, span);
        }
        let (found_name, wanted_name) = (&self.types[found].name, &self.types[wanted].name);
        let hint = match (self.types.kind(found), self.types.kind(wanted)) {
            (TypeKind::Real, TypeKind::Integer { .. }) => {
                "use round or trunc; to divide whole numbers use div, not /"
            }
            (TypeKind::Integer { .. }, TypeKind::Boolean) => "compare it, as in n <> 0",
            (TypeKind::Integer { .. }, TypeKind::Char) => {
                "chr gives the character with that number"
            }
            (
                TypeKind::Char | TypeKind::Boolean | TypeKind::Enumeration { .. },
                TypeKind::Integer { .. },
            ) => "ord gives its number",
            (TypeKind::Routine(_), TypeKind::Routine(_)) => {
                "the two must have the same parameters and result"
            }
            _ if self.is_c() => "a variable keeps one type, even where none is written",
            _ if found_name == wanted_name => {
                "these are two types; name one under `type` and use it for both"
            }
            _ => "change the declaration, or the value",
        };
        let message =
            format!("{role} must be {wanted_name}, but {} is {found_name}", self.quote(span));
        self.fail(span, message, hint)
    }

    /// The conversions that C and JavaScript make unasked.
    fn as_in_c(&mut self, value: &Expression, wanted: TypeId) -> Option<Expression> {
        let (span, operand) = (value.span, self.is_c().then(|| value.clone())?);
        let whole = |unary| self.fold(ExpressionKind::Unary(unary, value.clone()), INT64, span);
        Some(match (self.types.kind(value.ty), self.types.kind(wanted)) {
            (TypeKind::Pointer { .. } | TypeKind::Routine(_), TypeKind::Boolean) => {
                Expression::new(ExpressionKind::Assigned(operand), BOOLEAN, span)
            }
            (TypeKind::Text { .. }, TypeKind::Boolean) => {
                let length = self.length(operand, span);
                return self.as_in_c(&length, wanted);
            }
            (TypeKind::Integer { .. } | TypeKind::Real | TypeKind::Char, TypeKind::Boolean) => self
                .fold(
                    ExpressionKind::Compare(Relation::NotEqual, operand, integer(0, span)),
                    BOOLEAN,
                    span,
                ),
            (TypeKind::Boolean | TypeKind::Char, TypeKind::Integer { .. }) => whole(Unary::Ord),
            (TypeKind::Boolean | TypeKind::Char, TypeKind::Real) => {
                self.fold(ExpressionKind::Unary(Unary::Float, operand), wanted, span)
            }
            (TypeKind::Real, TypeKind::Integer { .. }) => self.narrow(whole(Unary::Trunc), wanted),
            (TypeKind::Integer { .. }, TypeKind::Char) => {
                self.fold(ExpressionKind::Unary(Unary::Chr, operand), CHAR, span)
            }
            (TypeKind::Integer { .. }, TypeKind::Pointer { .. })
                if value.constant() == Some(Value::Integer(0)) =>
            {
                Expression::new(ExpressionKind::Constant(Value::Nil), NIL, span)
            }
            _ => return None,
        })
    }

    /// Whether a value of this type can serve as a string.
    pub(super) fn is_textual(&self, ty: TypeId) -> bool {
        self.types.is_text(ty)
            || self.types.host(ty) == CHAR
            || self.types.string_length(ty).is_some()
    }

    /// Such a value in one cell.
    pub(super) fn textual(&self, value: Expression) -> Expression {
        let span = value.span;
        match self.types.string_length(value.ty) {
            Some(_) => Expression::new(ExpressionKind::Repacked(value), TEXT, span),
            None => value,
        }
    }

    /// Has the machine check that `value` lies within `ty`, unless it must.
    pub(super) fn narrow(&self, value: Expression, ty: TypeId) -> Expression {
        let possible =
            value.constant().map(|c| (c.ordinal(), c.ordinal())).or(self.types.bounds(value.ty));
        match possible.zip(self.types.bounds(ty)) {
            Some(((least, most), (low, high))) if least < low || most > high => {
                let span = value.span;
                Expression::new(ExpressionKind::Narrow(value), ty, span)
            }
            _ => value,
        }
    }

    pub(super) fn ordinal(&mut self, expression: &tree::Expression, role: &str) -> Expression {
        let value = self.expression(expression);
        let fits = self.types.bounds(value.ty).is_some();
        self.require(
            value,
            fits,
            role,
            "of an ordinal type",
            "use an integer, a character, a boolean or an enumeration",
        )
    }

    pub(super) fn number(&mut self, value: Expression, role: &str) -> Expression {
        let value =
            self.as_in_c(&value, INT64).filter(|_| !self.is_real(value.ty)).unwrap_or(value);
        let fits = self.is_number(value.ty);
        self.require(value, fits, role, "a number", "use an integer or a real")
    }

    pub(super) fn require(
        &mut self,
        value: Expression,
        fits: bool,
        role: &str,
        wanted: &str,
        hint: &str,
    ) -> Expression {
        match value.ty {
            _ if fits => value,
            UNKNOWN => unknown(value.span),
            found => {
                let (text, found) = (self.quote(value.span), &self.types[found].name);
                self.fail(
                    value.span,
                    format!("{role} must be {wanted}, but {text} is {found}"),
                    hint,
                )
            }
        }
    }
}

/// The text of a string or character literal.
pub(super) fn literal(value: &Expression) -> Option<String> {
    match &*value.kind {
        ExpressionKind::Text(text) if value.ty == TEXT => Some(text.clone()),
        ExpressionKind::Constant(letter) if value.ty == CHAR => Some(letter.character().into()),
        _ => None,
    }
}
