//! Statements, and the markers that stand between them.

use super::Checker;
use crate::front::pascal::tree::{self, StatementKind as Syntax};
use crate::ir::program::{Statement, StatementKind};
use crate::source::Span;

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

    /// Several statements within another, with the markers that lie in `extent`.
    pub(super) fn body(&mut self, statements: &[tree::Statement], extent: Span) -> Vec<Statement> {
        let mut out = Vec::new();
        self.sequence(statements, extent, &mut out);
        out
    }

    /// One statement within another, with the markers between `from` and itself.
    pub(super) fn branch(&mut self, statement: &tree::Statement, from: u32) -> Vec<Statement> {
        let mut out = Vec::new();
        self.statement(statement, from, &mut out);
        out
    }

    /// A [branch](Self::branch) that an `if` or a `case` chooses.
    pub(super) fn chosen_branch(
        &mut self,
        statement: &tree::Statement,
        from: u32,
    ) -> Vec<Statement> {
        let outer = self.variant_uses.branch.replace(statement.span.start);
        let body = self.branch(statement, from);
        self.variant_uses.branch = outer;
        body
    }

    /// Checks a statement and appends it to `out`, after the markers between the source offset
    /// `from` and itself, and before those that trail it on its line. A marker is a comment such as
    /// `{@here}`, which names a moment of the run. Each is placed only once.
    pub(super) fn statement(
        &mut self,
        statement: &tree::Statement,
        from: u32,
        out: &mut Vec<Statement>,
    ) {
        use Syntax::{Assign, Call, Goto, Raise, Update};
        let span = statement.span;

        // A marker in the middle of a simple statement counts as ahead of it.
        let is_simple =
            matches!(*statement.kind, Assign(..) | Update(..) | Call(_) | Goto(_) | Raise(_));
        let markers_end = if is_simple { span.end } else { span.start };
        self.markers.place(from..markers_end, out);
        // What the head of an enclosing statement has changed cannot be followed up.
        self.give_up_mirroring();

        // The first few have no statement of their own in the IR, but only those within them.
        match &*statement.kind {
            Syntax::Empty => return,
            Syntax::Labelled(label, inner) => {
                self.place_label(label, out);
                return self.statement(inner, from, out);
            }
            Syntax::Compound(body) => self.sequence(body, span, out),
            Syntax::With(record, body) => self.with_statement(record, body, span, out),
            single => {
                if let Some(kind) = self.single_statement(single, span) {
                    let kind = if is_simple { self.with_mirroring(kind) } else { kind };
                    out.push(Statement { kind, span });
                }
                self.give_up_mirroring();
            }
        }

        self.markers.place_trailing(span.end, out);
    }

    /// Checks and lowers a statement that is one statement in the IR too. There may be none after
    /// an error.
    fn single_statement(&mut self, statement: &Syntax, span: Span) -> Option<StatementKind> {
        let kind = match statement {
            // The caller, `statement`, deals with these itself.
            Syntax::Empty | Syntax::Labelled(..) | Syntax::Compound(_) | Syntax::With(..) => {
                return None;
            }
            Syntax::Assign(target, value) => self.assignment(target, value),
            // `x += 1` and the like.
            Syntax::Update(target, operator, value) => self.update(target, *operator, value, span),
            Syntax::Call(call) => self.call_statement(call)?,

            Syntax::If { condition, then, otherwise } => StatementKind::If {
                condition: self.condition(condition),
                // A branch takes along the markers, such as `{@here}`, that stand between the start
                // of the `if` and itself, and have no place yet.
                then: self.chosen_branch(then, span.start),
                otherwise: match otherwise {
                    Some(otherwise) => self.chosen_branch(otherwise, span.start),
                    None => Vec::new(),
                },
            },
            Syntax::Case { selector, arms, otherwise } => {
                let outer = self.variant_uses.branch.replace(span.start);
                let case = self.case(selector, arms, otherwise.as_deref().unwrap_or(&[]), span);
                self.variant_uses.branch = outer;
                case
            }

            Syntax::While { condition, body } => StatementKind::While {
                condition: self.condition(condition),
                body: self.loop_body(body, span),
                // Only a loop such as the `for` of C has a step to follow its body.
                step: Vec::new(),
            },
            Syntax::Repeat { body, until, condition } => self.repeat(body, *until, condition, span),
            Syntax::For(for_loop) => self.for_loop(for_loop, span),
            Syntax::ForIn { variable, collection, body } => {
                self.for_in(variable, collection, body, span)?
            }

            Syntax::Goto(label) => self.goto(label)?,
            Syntax::Try { body, ending_at, ending } => {
                self.try_statement(body, *ending_at, ending, span)
            }
            Syntax::Raise(Some(exception)) => self.raise(exception, span)?,
            Syntax::Raise(None) => self.raise_again(span),
        };
        Some(kind)
    }
}
