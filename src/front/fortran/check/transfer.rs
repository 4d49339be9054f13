//! List-directed READ and PRINT.

use super::expression::{computed, length};
use super::{Checked, Checker, Symbol, fault, integer};
use crate::front::fortran::tree;
use crate::front::fortran::tree::Item;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{DoLoop, Expression, ExpressionKind, Statement, StatementKind, WriteItem};
use crate::source::Span;

/// Checks one value of a list.
type Check<'t> = fn(&mut Checker<'t>, &tree::Expression) -> Checked<Expression>;
/// Makes the statement that reads or prints it.
type Transfer<'f> = &'f mut dyn FnMut(Expression) -> StatementKind;

impl<'t> Checker<'t> {
    /// Each number brings its own blank. A string gets one, unless it follows a string.
    pub(super) fn print(&mut self, items: &[Item], span: Span) -> Checked<StatementKind> {
        let mut follows_text = false;
        let mut write = |mut value: Expression| {
            let is_joined = std::mem::replace(
                &mut follows_text,
                matches!(*value.kind, ExpressionKind::Text(_)),
            );
            if let (ExpressionKind::Text(text), false) = (&mut *value.kind, is_joined) {
                text.insert(0, ' ');
            }
            StatementKind::Write {
                items: vec![WriteItem { value, width: None, decimals: None }],
                ends_line: false,
            }
        };
        let mut kinds = self.items(items, Self::expression, &mut write, span)?;
        kinds.push(StatementKind::Write { items: Vec::new(), ends_line: true });
        Ok(StatementKind::Group(kinds))
    }

    /// What is left of the last line is skipped.
    pub(super) fn read(&mut self, items: &[Item], span: Span) -> Checked<StatementKind> {
        let mut kinds = self.items(
            items,
            Self::target,
            &mut |target| StatementKind::Read { targets: vec![target], skips_line: false },
            span,
        )?;
        kinds.push(StatementKind::Read { targets: Vec::new(), skips_line: true });
        Ok(StatementKind::Group(kinds))
    }

    fn items(
        &mut self,
        items: &[Item],
        check: Check<'t>,
        transfer: Transfer<'_>,
        span: Span,
    ) -> Checked<Vec<StatementKind>> {
        let silent = |kinds| vec![Statement { kind: StatementKind::Silent(kinds), span }];
        let each = |item: &Item| match item {
            Item::Loop(items, control) => {
                self.counted(control, |this| this.items(items, check, transfer, span).map(silent))
            }
            Item::Value(value) => {
                let value = check(self, value)?;
                let name =
                    self.source.slice(value.span).trim_matches(['(', ')', ' ']).to_lowercase();
                let Some(Symbol::Array(array)) = self.scope().symbols.get(&name).cloned() else {
                    return Ok(transfer(value));
                };
                let lengths =
                    array.bounds.iter().map(|(low, high)| Some(length(low, high.as_ref()?)));
                let Some(size) = lengths
                    .reduce(|one, other| Some(computed(Binary::Multiply, one?, other?)))
                    .flatten()
                else {
                    return fault(
                        value.span,
                        "the length of this array is not known here",
                        "write a loop, as in (A(I), I = 1, N)",
                    );
                };
                let (variable, one) = (self.temporary(value.span), integer(1, value.span));
                let body = silent(vec![transfer(self.nth(&array, variable.clone(), value.span))]);
                let last = computed(Binary::Subtract, size, one.clone());
                Ok(StatementKind::Do(Box::new(DoLoop {
                    variable,
                    first: integer(0, value.span),
                    last,
                    step: one,
                    body,
                })))
            }
        };
        items.iter().map(each).collect()
    }
}
