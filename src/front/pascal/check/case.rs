//! The `case` statement.

use std::collections::BTreeMap;

use super::Checker;
use crate::front::common::messages;
use crate::front::pascal::tree;
use crate::ir::MAX_ARGUMENTS;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Expression, StatementKind};
use crate::ir::standard::{INT64, TEXT};
use crate::source::Span;
use crate::trace::TypeId;

/// The labels of one `case`, as they are checked in order.
struct CaseLabels {
    selector_type: TypeId,
    /// For a case on a string: the numbers that the labels still to come stand for.
    string_numbers: std::ops::Range<i64>,
    /// The last value of each range so far, by its first.
    taken: BTreeMap<i64, i64>,
}

impl Checker<'_> {
    /// Checks and lowers a `case` statement, whose `else` part is `otherwise`.
    ///
    /// It also shares out the markers that stand between the arms. A marker is a comment such as
    /// `{@here}`, which names a moment of the run. Each is placed only once, so a range from the
    /// start of the statement takes just those that are left.
    pub(super) fn case(
        &mut self,
        selector: &tree::Expression,
        arms: &[tree::Arm],
        otherwise: &[tree::Statement],
        span: Span,
    ) -> StatementKind {
        // The IR selects only on numbers. So a string becomes its place among the labels, and those
        // are numbered from 0 in order. For any other selector `string_count` is 0.
        let (selector, string_count) = self.selector(selector, arms);
        let mut labels = CaseLabels {
            selector_type: selector.ty,
            string_numbers: 0..string_count,
            taken: BTreeMap::new(),
        };

        let mut checked: Vec<Arm> = Vec::new();
        for arm in arms {
            // The grammar gives each arm at least one label.
            let labels_span = arm.labels[0].span().to(arm.labels[arm.labels.len() - 1].span());

            // A marker after an arm's semicolon belongs to that arm.
            if let Some(previous) = checked.last_mut() {
                self.markers.place(span.start..labels_span.start, &mut previous.body);
            }

            let ranges = arm.labels.iter().filter_map(|range| self.case_range(range, &mut labels));
            let ranges = ranges.collect();
            let body = self.chosen_branch(&arm.body, span.start);
            checked.push(Arm { span: labels_span, labels: ranges, body });
        }

        // The last arm gets the markers on its own line, or all of them if no `else` follows.
        if let (Some(last), Some(arm)) = (checked.last_mut(), arms.last()) {
            let source = self.ir.source;
            let line_end = source.line_span(source.line_of(arm.body.span.end)).end;
            let until = otherwise.first().map_or(span.end, |first| line_end.min(first.span.start));
            self.markers.place(span.start..until, &mut last.body);
        }

        StatementKind::Case { selector, arms: checked, otherwise: self.body(otherwise, span) }
    }

    /// What a case selects on, which is always an ordinal. A string becomes its place among the
    /// labels, and the number of those is given too.
    fn selector(&mut self, selector: &tree::Expression, arms: &[tree::Arm]) -> (Expression, i64) {
        let value = self.expression(selector);
        if !self.ir.types.is_text(value.ty) {
            let fits = self.ir.is_ordinal(value.ty);
            return (messages::require_selector(&mut self.ir, value, fits), 0);
        }

        let mut operands = vec![value];
        for label in arms.iter().flat_map(|arm| &arm.labels).take(MAX_ARGUMENTS) {
            operands.push(self.expression_as(&label.first, TEXT, "a label of this case"));
        }

        let string_count = operands.len() as i64 - 1;
        (Expression::library(Builtin::IndexAmong, operands, INT64, selector.span), string_count)
    }

    /// The first and the last value of a label, unless it has an error.
    fn case_range(&mut self, range: &tree::Range, labels: &mut CaseLabels) -> Option<(i64, i64)> {
        if range.last.is_some() && !labels.string_numbers.is_empty() {
            let message = "a range of strings is not supported as a label";
            self.ir.error(range.span(), message, "select on a character, or compare with `if`");
            labels.string_numbers.next();
            return None;
        }

        let low = match labels.string_numbers.next() {
            Some(number) => Some(number),
            None => self.case_label(&range.first, labels.selector_type),
        };
        let high = match &range.last {
            Some(last) => self.case_label(last, labels.selector_type),
            None => low,
        };
        let low = low?;
        let high = high?;

        // Of the ranges that start no later than this one ends, only the last can reach into it.
        let nearest = labels.taken.range(..=high).next_back();
        if nearest.is_some_and(|(_, &end)| end >= low) {
            let span = range.first.span;
            let message = format!("this case has two arms for {}", self.ir.quote(span));
            self.ir.error(span, message, "remove one of the labels");
        }

        labels.taken.insert(low, high);
        Some((low, high))
    }

    /// The ordinal number of one label of a case or of a variant, unless it has an error.
    pub(super) fn case_label(&mut self, label: &tree::Expression, selector: TypeId) -> Option<i64> {
        let value = self.constant(label);
        let fits = self.ir.types.same_ordinals(value.ty, selector);
        messages::require_label(&mut self.ir, value, selector, fits)
    }
}
