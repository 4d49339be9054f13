//! `for (variable : range)`, over an array or a string. It is a loop with a hidden index.

use super::names::has_auto;
use crate::front::c::check::names::Symbol;
use crate::front::c::check::types::{Length, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree;
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::ir::standard::{BOOLEAN, INT64};
use crate::source::Span;
use crate::trace::Role;

impl<'t> Checker<'t> {
    /// Appends the loop to `out`.
    pub(super) fn range_for(
        &mut self,
        variable: &'t tree::Declaration,
        range: &'t tree::Expression,
        body: &'t tree::Statement,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        let index = self.ir.add_variable("index", INT64, Role::Temporary);
        let index = self.ir.variable(index, range.span);
        let assign_index = |value| StatementKind::Assign { target: index.clone(), value };

        let mut preparation = Vec::new();
        let (element, length) = self.element_at(range, &index, &mut preparation);
        preparation.push(assign_index(Expression::integer(0, span)));
        out.push(Statement::unlogged(preparation, range.span));

        let mut statements = Vec::new();
        self.in_scope(false, span, &mut statements, |this, out| {
            out.extend(this.declare_element(variable, element));
            out.extend(this.loop_body(body, span));
        });

        let goes_on = ExpressionKind::Compare(Relation::Less, index.clone(), length);
        let next = Expression::binary(
            Binary::Add,
            index.clone(),
            Expression::integer(1, span),
            INT64,
            span,
        );
        let kind = StatementKind::While {
            condition: Expression::new(goes_on, BOOLEAN, range.span),
            body: statements,
            step: vec![Statement::unlogged(vec![assign_index(next)], range.span)],
        };
        out.push(Statement { kind, span });
    }

    /// The element of `range` at `index`, and how many there are. What finds the range is added to `effects`.
    fn element_at(
        &mut self,
        range: &'t tree::Expression,
        index: &Expression,
        effects: &mut Vec<StatementKind>,
    ) -> (Operand, Expression) {
        let span = range.span;
        let mut whole = self.expression(range);
        let length = self.types.array(whole.ty).map(|(_, length)| length);

        match length {
            Some(Length::Fixed(_) | Length::Variable(_)) if whole.is_lvalue => {
                let first = self.value(whole);
                let kept = self.keep(first.code, first.ty);
                effects.extend(kept.effects);

                let element =
                    self.advance(Operand::value(kept.value, first.ty), index.clone(), span);
                let length = length.and_then(|length| self.length_value(length, span));
                (self.dereference(element, span), length.unwrap_or(Expression::unknown(span)))
            }
            None if whole.ty.unqualified() == Type::STRING => {
                if whole.is_lvalue {
                    whole = self.spill_address(whole, effects);
                } else {
                    whole.code = self.reusable(whole.code, Type::STRING, effects);
                }
                let length = self.length_of(whole.code.clone(), span);
                let length = self.reusable(length.code, Type::SIZE, effects);
                (self.character_of(whole, index.clone(), span), length)
            }
            _ => {
                let hint =
                    "a pointer or an array parameter does not know its length, so use an index";
                let error =
                    self.reject(&whole, "what a loop ranges over", "an array or a string", hint);
                (error, Expression::unknown(span))
            }
        }
    }

    /// Declares the variable of the loop, and gives the statement that sets it to `element`.
    fn declare_element(
        &mut self,
        variable: &'t tree::Declaration,
        element: Operand,
    ) -> Option<Statement> {
        let declarator = &variable.declarators.first()?.declarator;
        let name = declarator.name.as_ref()?;
        if has_auto(variable) {
            self.deduce_from(element.ty, declarator);
        }
        let base = self.base_type(&variable.specifiers);
        let ty = self.declared_type(base, declarator);

        // A character of a string has no address, so the name itself stands for it.
        if !element.is_lvalue && self.types.referent(ty) == Some(element.ty) {
            self.cpp.aliases.push(element);
            self.scopes.declare(&mut self.ir, name, Symbol::Alias(self.cpp.aliases.len() - 1));
            return None;
        }

        let id = self.add_variable(name, ty);
        let value = self.convert_for_assignment(element, ty, &format!("a value for {}", name.text));
        let kind = self.ir.assign(self.ir.variable(id, name.span), value.code);
        Some(Statement { kind, span: variable.specifiers.span.cover(declarator.span) })
    }
}
