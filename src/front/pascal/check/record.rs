//! The fields of a record, and `with`.

use super::Checker;
use super::names::Symbol;
use crate::front::common::Name;
use crate::front::pascal::tree;
use crate::ir::Evaluated;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::settings::Dialect;
use crate::source::{Diagnostic, Span, list};
use crate::trace::{Member, TypeKind};

impl Checker<'_> {
    /// Checks `record.name`, and gives that field. An error is reported, and gives an expression of
    /// the unknown type, so that checking can go on.
    pub(super) fn member(&mut self, record: Expression, name: &Name, span: Span) -> Expression {
        const ROLE: &str = "what has a field";
        // The `E` of a handler `on E: Exception do` is no record, but has the likes of `E.Message`.
        if matches!(*record.kind, ExpressionKind::CaughtException(_)) {
            return self.exception_property(record, name, span);
        }

        let types = &self.ir.types;
        let members = match types[record.ty].kind {
            TypeKind::Record { ref members } => members,
            // Delphi follows a pointer to a record unasked.
            TypeKind::Pointer { target: Some(target) }
                if self.dialect == Dialect::Delphi
                    && matches!(types[target].kind, TypeKind::Record { .. }) =>
            {
                let record = Expression::new(ExpressionKind::Deref(record), target, span);
                return self.member(record, name, span);
            }
            TypeKind::Pointer { .. } => {
                let hint = format!("write {}^.{}", self.ir.quote(record.span), name.text);
                return self.ir.reject(&record, ROLE, "a record", &hint);
            }
            _ => return self.ir.reject(&record, ROLE, "a record", "check its declaration"),
        };

        let found = members.iter().find(|member| self.ir.same_name(&member.name, &name.text));
        if let Some(member) = found {
            return field_of(record, member, span);
        }

        let names: Vec<&str> = members.iter().map(|member| member.name.as_str()).collect();
        let message = format!("{} has no field called {}", self.ir.quote(record.span), name.text);
        let error = Diagnostic::error(message)
            .at(name.span)
            .hint(format!("its fields are {}", list(&names, "and")))
            .suggest(&name.text, names);
        self.ir.report(error);
        Expression::unknown(span)
    }

    /// Appends `with record do body` to `out`. Within the body, the name of each field stands for
    /// that field of the record.
    pub(super) fn with_statement(
        &mut self,
        record: &tree::Expression,
        body: &tree::Statement,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        // A function that we are not within is called for its result.
        let is_call = matches!(self.symbol_of(record), Some(&Symbol::Routine(id)) if self.ir.result_of(id).is_none());
        let record = if is_call { self.expression(record) } else { self.place(record) };
        // The body may assign to a field. If the record is in an open array that is passed by
        // value, the routine must then copy that array.
        self.note_written(&record);
        let TypeKind::Record { members } = self.ir.types[record.ty].kind.clone() else {
            self.ir.reject(&record, "what follows `with`", "a record", "for a pointer, write p^");
            return;
        };

        // The record is found once, so its fields stay the same though a pointer or an index
        // changes. To spill its address or its value is to keep that in a temporary.
        let found = if has_fixed_address(&record) {
            Evaluated::as_is(record)
        } else if record.is_variable() {
            let record = self.note_variant_aliased(record);
            self.ir.spill_address(record)
        } else {
            self.ir.spill_value(record)
        };
        out.push(Statement { kind: StatementKind::Group(found.effects), span });

        self.scopes.open();
        for member in &members {
            let field = field_of(found.value.clone(), member, span);
            self.scopes.declare_implicit(&member.name, Symbol::Alias(field));
        }
        self.statement(body, span.start, out);
        self.scopes.close();
    }
}

pub fn field_of(record: Expression, member: &Member, span: Span) -> Expression {
    Expression::new(ExpressionKind::Member { record, offset: member.offset }, member.ty, span)
}

/// Whether it is a plain variable or a field of one, which no statement can move.
fn has_fixed_address(record: &Expression) -> bool {
    match &*record.kind {
        ExpressionKind::Variable(_) => !record.has_call,
        ExpressionKind::Member { record: outer, .. } => has_fixed_address(outer),
        _ => false,
    }
}
