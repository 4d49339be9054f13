//! Statements and expressions.

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pl0::tree;
use crate::ir::arithmetic::Unary;
use crate::ir::program::{
    CallTarget, Expression, ExpressionKind, Statement, StatementKind, WriteItem,
};
use crate::ir::standard::{BOOLEAN, INT64, INTEGER, UNKNOWN};
use crate::source::Span;

/// Whether operations on constants are done before the run.
#[derive(Clone, Copy)]
pub enum Folding {
    /// They are in a `const`.
    Constants,
    /// In a statement each has its instruction, as a student's compiler would give it.
    Nothing,
}

impl Checker<'_> {
    /// Appends `statements` to `out`, with the markers that lie in `extent`.
    pub(super) fn sequence(
        &mut self,
        statements: &[tree::Statement],
        extent: Span,
        out: &mut Vec<Statement>,
    ) {
        for statement in statements {
            self.statement(statement, extent.start, out);
        }
        self.markers.place(extent.start..extent.end, out);
    }

    /// A statement within another, with the markers between `from` and itself.
    fn branch(&mut self, statement: &tree::Statement, from: u32) -> Vec<Statement> {
        let mut out = Vec::new();
        self.statement(statement, from, &mut out);
        out
    }

    /// Checks a statement and appends it to `out`, after the markers between the source offset
    /// `from` and itself, and before those that trail it on its line. A marker is a comment such as
    /// `{@here}`, which names a moment of the run. Each is placed only once.
    fn statement(&mut self, statement: &tree::Statement, from: u32, out: &mut Vec<Statement>) {
        use tree::StatementKind::{Assign, Call, Compound, Empty, If, Read, While, Write};
        let span = statement.span;

        // A marker in the middle of a simple statement counts as ahead of it.
        let is_simple = matches!(*statement.kind, Assign(..) | Call(_) | Read(_) | Write(_));
        let markers_end = if is_simple { span.end } else { span.start };
        self.markers.place(from..markers_end, out);

        let kind = match &*statement.kind {
            Empty => return,
            Compound(body) => {
                self.sequence(body, span, out);
                return self.markers.place_trailing(span.end, out);
            }
            Assign(name, value) => self.assignment(name, value),
            Call(name) => StatementKind::Call(self.call(name)),
            Read(name) => {
                let targets = vec![self.target(name, "read into")];
                StatementKind::Read { targets, skips_line: false }
            }
            Write(value) => {
                let value = self.expression(value, Folding::Nothing);
                StatementKind::Write { items: vec![WriteItem::plain(value)], ends_line: true }
            }
            If { condition, then, otherwise } => StatementKind::If {
                condition: self.expression(condition, Folding::Nothing),
                then: self.branch(then, span.start),
                otherwise: match otherwise {
                    Some(otherwise) => self.branch(otherwise, span.start),
                    None => Vec::new(),
                },
            },
            While { condition, body } => StatementKind::While {
                condition: self.expression(condition, Folding::Nothing),
                body: self.branch(body, span.start),
                // Only a loop such as the `for` of C has a step to follow its body.
                step: Vec::new(),
            },
        };

        out.push(Statement { kind, span });
        self.markers.place_trailing(span.end, out);
    }

    fn assignment(&mut self, name: &Name, value: &tree::Expression) -> StatementKind {
        let target = self.target(name, "assigned to");

        // Arithmetic has 64 bits, and a variable has 32.
        let value = self.expression(value, Folding::Nothing);
        let value = self.ir.range_checked(value, INTEGER);
        StatementKind::Group(vec![StatementKind::Assign { target, value }])
    }

    /// The variable that `name` means. `action` says what is done to it, as in "read into".
    fn target(&mut self, name: &Name, action: &str) -> Expression {
        if let Symbol::Procedure(_) = self.resolve(name) {
            let message = format!("{} is a routine, not a variable", name.text);
            return self.ir.fail(name.span, message, "a procedure has no result; use a variable");
        }

        let target = self.value_of(name);
        messages::require_assignable(&mut self.ir, target, action, true, name.span)
    }

    fn call(&mut self, name: &Name) -> Expression {
        match self.resolve(name) {
            Symbol::Procedure(id) => {
                let signature = self.ir[id].signature;
                self.ir.call(CallTarget::Routine(id), signature, Vec::new(), name.span)
            }
            Symbol::Constant(_) => messages::not_callable(&mut self.ir, name.span, "a constant"),
            Symbol::Variable(_) | Symbol::Free(_) | Symbol::Missing => {
                let variable = self.value_of(name);
                messages::not_a_routine(&mut self.ir, &variable, false)
            }
        }
    }

    /// Checks an integer expression or a condition, and lowers it to the IR. `folding` says whether
    /// operations on constants are done now, as they must be in a `const`. In a statement each
    /// keeps its instruction, as a student's compiler would give it.
    pub(super) fn expression(
        &mut self,
        expression: &tree::Expression,
        folding: Folding,
    ) -> Expression {
        use tree::ExpressionKind as Syntax;
        let span = expression.span;

        let (operation, ty) = match &*expression.kind {
            Syntax::Number(digits) => return self.number(digits, span),
            Syntax::Name(name) => return self.value_of(name),
            Syntax::Parenthesized(operand) | Syntax::Plus(operand) => {
                return self.expression(operand, folding).at(span);
            }
            Syntax::Minus(operand) => {
                (ExpressionKind::Unary(Unary::Negate, self.expression(operand, folding)), INT64)
            }
            Syntax::Odd(operand) => {
                (ExpressionKind::Unary(Unary::Odd, self.expression(operand, folding)), BOOLEAN)
            }
            Syntax::Binary(operator, left, right) => {
                let left = self.expression(left, folding);
                let right = self.expression(right, folding);

                // An operand that has had an error stands in as 0, which must not cause another,
                // such as a division by zero.
                if left.ty == UNKNOWN || right.ty == UNKNOWN {
                    return Expression::unknown(span);
                }
                (ExpressionKind::Binary(*operator, left, right), INT64)
            }
            Syntax::Compare(relation, left, right) => {
                let left = self.expression(left, folding);
                let right = self.expression(right, folding);
                (ExpressionKind::Compare(*relation, left, right), BOOLEAN)
            }
        };

        match folding {
            Folding::Constants => Expression::folded(operation, ty, span),
            Folding::Nothing => Expression::new(operation, ty, span),
        }
    }

    fn number(&mut self, digits: &str, span: Span) -> Expression {
        match digits.parse() {
            Ok(number) => Expression::integer(number, span),
            Err(_) => {
                let hint = format!("a variable holds at most {}", self.ir.profile.integer.max());
                self.ir.fail(span, "this number is too large for an integer", &hint)
            }
        }
    }

    fn value_of(&mut self, name: &Name) -> Expression {
        match self.resolve(name) {
            Symbol::Constant(value) => value.at(name.span),
            Symbol::Variable(id) => self.ir.variable(id, name.span),
            Symbol::Free(ty) => self.ir.free_variable(&name.text, ty, name.span),
            Symbol::Missing => Expression::unknown(name.span),
            Symbol::Procedure(_) => {
                let message = format!("{} is a procedure, so it has no value", name.text);
                self.ir.fail(name.span, message, "call it first, and let it set a variable")
            }
        }
    }
}
