//! `std::string`: how one is made, its operators and its characters.
//!
//! A string takes one cell, and is never changed in place. To change a character is to make a new
//! string, so a character has no address.

use crate::front::c::check::arithmetic::relation;
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator, ExpressionKind as Syntax};
use crate::ir::library::{Builtin, CppFunction};
use crate::ir::program::{Expression, ExpressionKind, StatementKind, VariableId};
use crate::ir::standard::TEXT;
use crate::source::Span;
use crate::trace::TypeKind;

/// The string and the position, if `code` is one character of a string variable.
pub fn string_character(code: &Expression) -> Option<(&Expression, &Expression)> {
    match &*code.kind {
        ExpressionKind::Library(Builtin::Cpp(CppFunction::Character), operands)
            if operands[0].is_variable() =>
        {
            Some((&operands[0], &operands[1]))
        }
        _ => None,
    }
}

impl<'t> Checker<'t> {
    /// Whether `expression` is a literal, or a call such as `s.c_str()`. Each gives a pointer to
    /// characters, but needs none where those are only read at once.
    pub(super) fn lends_text(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            _ if !self.standard.is_cpp() => false,
            Syntax::String(bytes) => str::from_utf8(bytes).is_ok() && !bytes.contains(&0),
            Syntax::Call(callee, arguments) => match &*callee.kind {
                Syntax::Member(_, name) | Syntax::Arrow(_, name) => {
                    arguments.is_empty() && matches!(name.text.as_str(), "c_str" | "what")
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// Whether `expression` is a call that will be made, and gives a string.
    pub(super) fn is_call_for_string(&mut self, expression: &'t tree::Expression) -> bool {
        self.standard.is_cpp()
            && !self.is_unevaluated
            && matches!(*expression.kind, Syntax::Call(..))
            && self.probe(expression).ty.unqualified() == Type::STRING
    }

    /// The characters of `expression` as a text, if it [lends](Self::lends_text) them.
    pub fn borrowed_text(&mut self, expression: &'t tree::Expression) -> Option<Expression> {
        let span = expression.span;
        match &*expression.kind {
            _ if !self.lends_text(expression) => None,
            Syntax::String(bytes) => Some(Expression::text(String::from_utf8_lossy(bytes), span)),
            Syntax::Call(callee, _) => {
                let (object, name) = self.object_of(callee)?;
                Some(match (self.types.kind(object.ty), name.text.as_str()) {
                    (Kind::String, "c_str") | (Kind::Exception(_), "what") => object.code,
                    _ => self.no_such_member(object.ty, name).code,
                })
            }
            _ => None,
        }
    }

    /// `value` as a string or an exception, which is what `ty` is.
    pub fn convert_to_text(&mut self, value: Operand, ty: Type, role: &str) -> Operand {
        let span = value.span();
        let ty = ty.unqualified();
        let string = match self.types.kind(value.ty) {
            Kind::Exception(_) if self.is_derived(value.ty, ty) => return self.sliced(value, ty),
            Kind::String => value.code,
            Kind::Pointer(target) if target.unqualified() == Type::CHAR => {
                self.operation(CppFunction::FromCharacters, vec![value.code], Type::STRING, span)
                    .code
            }
            _ if value.ty == Type::CHAR => self.repeated(Expression::integer(1, span), value.code),
            _ => return self.reject(&value, role, "a string", "`to_string` makes one of a number"),
        };
        Operand::value(string, ty)
    }

    pub(super) fn repeated(&mut self, count: Expression, character: Expression) -> Expression {
        let span = character.span;
        self.operation(CppFunction::Repeat, vec![count, character], Type::STRING, span).code
    }

    /// The string that a constructor makes of several `arguments`.
    pub(super) fn string_of_arguments(
        &mut self,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let [first, second, rest @ ..] = arguments else { return Operand::error(span) };
        let first = self.value_of(first);

        match self.types.kind(first.ty) {
            Kind::String if rest.len() <= 1 => {
                self.substring(first, &arguments[1..], "basic_string", span)
            }
            Kind::Pointer(target) if rest.is_empty() && target.unqualified() == Type::CHAR => {
                let count = self.probe(second);
                if self.types.integer(count.ty).is_none() {
                    return self.refuse(span, "a string that is made of a range");
                }
                let operands = vec![first.code, self.argument_as(second, Type::SIZE)];
                self.operation(CppFunction::FromCharacters, operands, Type::STRING, span)
            }
            Kind::Integer(_) if rest.is_empty() => {
                let character = self.argument_as(second, Type::CHAR);
                Operand::value(self.repeated(first.code, character), Type::STRING)
            }
            _ => self.refuse(span, "a constructor with these arguments"),
        }
    }

    /// An operator with a string on either side.
    pub fn string_operation(
        &mut self,
        operator: BinaryOperator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let is_reference =
            right.ty == Type::STRING && right.code.is_variable() && !right.code.has_call;
        let [mut left, mut right] = [left, right].map(|mut operand| {
            // `s += 65` appends a character.
            if operator == BinaryOperator::Add && self.types.is_number(operand.ty) {
                operand = self.convert_number(operand, Type::CHAR);
            }
            self.convert_to_text(operand, Type::STRING, "each operand of this operator").code
        });

        // The operator is a function, and g++ evaluates its arguments from the right.
        let has_call = left.has_call || right.has_call;
        if has_call && !is_reference && !left.is_constant() && !right.is_constant() {
            let kept = self.keep(right, Type::STRING);
            left = Expression::after(kept.effects, left);
            right = kept.value;
        }

        if operator == BinaryOperator::Add {
            return self.operation(CppFunction::Join, vec![left, right], Type::STRING, span);
        }
        let Some(relation) = relation(operator) else {
            return self.fail(
                span,
                "this operator cannot take a string",
                "strings can be joined with `+`, and compared",
            );
        };
        let order = self.operation(CppFunction::Compare, vec![left, right], Type::INT, span);
        self.truth_value(Expression::compare_with_zero(relation, order.code, span))
    }

    /// `string[position]`. It is no lvalue, but can be assigned to if the string can.
    pub fn character_of(&mut self, string: Operand, position: Expression, span: Span) -> Operand {
        let ty = Type::CHAR.qualified(string.ty.is_const);
        self.operation(CppFunction::Character, vec![string.code, position], ty, span)
    }

    /// What stores `value` in `place`, if that is one character of a string.
    pub fn store_character(
        &mut self,
        place: &Expression,
        value: &Expression,
    ) -> Option<StatementKind> {
        let (string, position) = string_character(place)?;
        let mut effects = Vec::new();

        // What computes the character may change the string.
        let value = self.reusable(value.clone(), Type::CHAR, &mut effects);
        let string =
            self.located_once(Operand::lvalue(string.clone(), Type::STRING), &mut effects).code;
        let operands = vec![string.clone(), position.clone(), value];
        let changed =
            self.operation(CppFunction::WithCharacter, operands, Type::STRING, place.span);

        effects.push(StatementKind::Assign { target: string, value: changed.code });
        Some(StatementKind::Group(effects))
    }

    /// `value`, in a form that can be used again with no further effect. Any is added to `effects`.
    pub(super) fn reusable(
        &mut self,
        value: Expression,
        ty: Type,
        effects: &mut Vec<StatementKind>,
    ) -> Expression {
        if !value.has_call && (value.is_constant() || value.is_variable()) {
            return value;
        }

        let kept = self.keep(value, ty);
        effects.extend(kept.effects);
        kept.value
    }

    /// What makes each string within a new variable empty, if it has any.
    pub(super) fn construct_strings(
        &mut self,
        id: VariableId,
        ty: Type,
        span: Span,
    ) -> Option<StatementKind> {
        let (_, fixed) = self.types.variable_part(ty);
        let lowered = self.lower(fixed, span);
        if !self.ir.types.contains(lowered, |kind| matches!(kind, TypeKind::Text { .. })) {
            return None;
        }

        let place = self.variable(id, ty, span).code;
        let effect = if place.ty == TEXT && fixed == ty {
            self.zero(place)
        } else {
            let count = self.scaled(Expression::integer(1, span), ty)?;
            let address = self.raw_address(place);
            self.effect(CppFunction::Construct(lowered), vec![address, count], span)
        };
        Some(StatementKind::Unlogged(vec![effect]))
    }
}
