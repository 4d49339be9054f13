//! List-directed READ and PRINT. Each becomes one IR statement for each value, and one more that
//! ends the line.

use super::arrays::Array;
use super::elements::{element_count, integer_arithmetic};
use super::types::integer;
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{self, IoItem};
use crate::ir::arithmetic::Binary;
use crate::ir::program::{DoLoop, Expression, ExpressionKind, Statement, StatementKind, WriteItem};
use crate::source::Span;

/// What is done with each value of a list.
enum DataTransfer {
    Read,
    Print {
        /// Whether the item before, in the order of the text, is a string.
        follows_string: bool,
    },
}

impl DataTransfer {
    /// The statement that reads or prints one value.
    fn statement(&mut self, mut value: Expression) -> StatementKind {
        let Self::Print { follows_string } = self else {
            return StatementKind::Read { targets: vec![value], skips_line: false };
        };

        // Each number brings its own blank. A string gets one, unless it follows a string.
        if let ExpressionKind::Text(text) = &mut *value.kind {
            if !*follows_string {
                text.insert(0, ' ');
            }
            *follows_string = true;
        } else {
            *follows_string = false;
        }

        StatementKind::Write { items: vec![WriteItem::plain(value)], ends_line: false }
    }
}

impl Checker<'_> {
    pub(super) fn print(&mut self, items: &[IoItem], span: Span) -> Checked<StatementKind> {
        let mut transfer = DataTransfer::Print { follows_string: false };
        let mut steps = self.io_items(items, &mut transfer, span)?;

        steps.push(StatementKind::Write { items: Vec::new(), ends_line: true });
        Ok(StatementKind::Group(steps))
    }

    pub(super) fn read(&mut self, items: &[IoItem], span: Span) -> Checked<StatementKind> {
        let mut steps = self.io_items(items, &mut DataTransfer::Read, span)?;

        // The next READ starts on a new line, whatever is left of this one.
        steps.push(StatementKind::Read { targets: Vec::new(), skips_line: true });
        Ok(StatementKind::Group(steps))
    }

    /// A step for each item. `statement_span` is that of the whole READ or PRINT.
    fn io_items(
        &mut self,
        items: &[IoItem],
        transfer: &mut DataTransfer,
        statement_span: Span,
    ) -> Checked<Vec<StatementKind>> {
        let mut steps = Vec::new();
        for item in items {
            let step = match item {
                IoItem::Value(value) => self.io_value(value, transfer, statement_span)?,
                IoItem::ImpliedDo(inner, control) => self.counted_loop(control, |checker| {
                    let body = checker.io_items(inner, transfer, statement_span)?;
                    Ok(vec![Statement::unlogged(body, statement_span)])
                })?,
            };
            steps.push(step);
        }
        Ok(steps)
    }

    /// The step for an item that is a single value or a whole array.
    fn io_value(
        &mut self,
        value: &tree::Expression,
        transfer: &mut DataTransfer,
        statement_span: Span,
    ) -> Checked<StatementKind> {
        let value = match transfer {
            DataTransfer::Read => self.target(value)?,
            DataTransfer::Print { .. } => self.expression(value)?,
        };

        let bare_text = self.source.slice(value.span).trim_matches(['(', ')', ' ']);
        match self.lookup_array(bare_text).cloned() {
            Some(array) => self.io_array(&array, value.span, transfer, statement_span),
            None => Ok(transfer.statement(value)),
        }
    }

    /// A loop over all the elements of the array that is named at `span`, in their order in memory.
    fn io_array(
        &mut self,
        array: &Array,
        span: Span,
        transfer: &mut DataTransfer,
        statement_span: Span,
    ) -> Checked<StatementKind> {
        let Some(count) = element_count(array) else {
            let hint = "write a loop, as in (A(I), I = 1, N)";
            return fail(span, "the length of this array is not known here", hint);
        };

        let offset = self.add_temporary(span);
        let element = self.element_at_offset(array, offset.clone(), span);
        let body = Statement::unlogged(vec![transfer.statement(element)], statement_span);

        Ok(StatementKind::Do(Box::new(DoLoop {
            variable: offset,
            first: integer(0, span),
            last: integer_arithmetic(Binary::Subtract, count, integer(1, span)),
            step: integer(1, span),
            body: vec![body],
        })))
    }
}
