//! `switch`, whose arms run on into each other until a `break`.

use std::collections::BTreeMap;

use super::Checker;
use super::types::Type;
use crate::front::c::tree::{self, Label, StatementKind as Syntax};
use crate::front::common::blocks::Construct;
use crate::ir::program::{Arm, StatementKind};
use crate::source::Span;

/// The arms of a `switch`, as far as they have been read.
#[derive(Default)]
struct Arms {
    list: Vec<Arm>,
    default: Option<usize>,
    /// The last value of each range of labels, by its first.
    taken: BTreeMap<i64, i64>,
}

impl<'t> Checker<'t> {
    pub(super) fn switch(
        &mut self,
        selector: &'t tree::Expression,
        body: &'t tree::Statement,
        span: Span,
    ) -> StatementKind {
        let mut selector = self.integer_value(selector, "what a switch selects on");
        let ty = self.promoted(selector.ty);
        // A figure of its table shows the labels as values of this type.
        if !selector.code.is_variable() {
            selector.code.ty = self.lower(selector.ty, span);
        }

        let statements = match &*body.kind {
            Syntax::Block(statements) => statements.as_slice(),
            _ => std::slice::from_ref(body),
        };

        // All the arms are one block, which has no frame.
        self.surroundings.enter(Construct::Switch);
        self.scopes.open();
        let outer_declarations = self.ir.routine().declarations.len();
        let mut arms = Arms::default();
        for mut statement in statements {
            while let Syntax::Labelled(label @ (Label::Case(..) | Label::Default), inner) =
                &*statement.kind
            {
                self.start_arm(label, ty, statement.span, &mut arms);
                statement = inner;
            }

            // Nothing before the first label runs, but it may declare a variable.
            if arms.list.is_empty() {
                arms.list.push(Arm { span: Span::default(), labels: Vec::new(), body: Vec::new() });
            }
            if let Some(arm) = arms.list.last_mut() {
                self.statement(statement, span.start, &mut arm.body);
            }
        }
        self.end_inner_scope(body.span, outer_declarations);
        self.scopes.close();
        self.surroundings.exit();

        StatementKind::Switch { selector: selector.code, arms: arms.list, default: arms.default }
    }

    /// Adds the arm that `label` starts, in a switch on values of type `ty`.
    fn start_arm(&mut self, label: &'t Label, ty: Type, span: Span, arms: &mut Arms) {
        let mut arm = Arm { span: Span::default(), labels: Vec::new(), body: Vec::new() };

        if let Label::Case(first, last) = label {
            arm.span = Span::new(first.span.start, last.as_ref().unwrap_or(first).span.end);
            let low = self.case_value(first, ty);
            let high = last.as_ref().map_or(low, |last| self.case_value(last, ty));

            if let Some((low, high)) = low.zip(high) {
                if arms.taken.range(..=high).next_back().is_some_and(|(_, &end)| end >= low) {
                    let message =
                        format!("this switch has a case for {} already", self.ir.quote(arm.span));
                    self.ir.error(arm.span, message, "remove one of them");
                }
                arms.taken.insert(low, high);
                arm.labels.push((low, high));
            }
        } else if arms.default.replace(arms.list.len()).is_some() {
            self.ir.error(span, "this switch has a default already", "remove one of them");
        }

        arms.list.push(arm);
    }

    /// The value of a label, as one of type `ty`. There is none after an error.
    fn case_value(&mut self, label: &'t tree::Expression, ty: Type) -> Option<i64> {
        let value = self.constant_integer(label, "the label of a case")?;
        let value = self.integer_constant(value, Type::LONG, label.span);
        Some(self.convert_number(value, ty).code.constant()?.ordinal())
    }
}
