//! What `read`, `write` and `print` take.

use super::standard::{BOOLEAN, CHAR, INT64, TEXT, UNKNOWN};
use super::{Checker, integer, text};
use crate::front::common::tree::{self, Argument, Relation};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind, WriteItem};
use crate::trace::TypeId;

impl Checker<'_> {
    pub(super) fn is_writable(&self, ty: TypeId) -> bool {
        self.is_number(ty) || self.types.bounds(ty).is_some() || self.is_textual(ty)
    }

    /// A value as the string that `print` makes of it.
    pub(super) fn shown(&mut self, value: Expression) -> Expression {
        let (span, fits) = (value.span, self.is_writable(value.ty));
        if self
            .element_type(value.ty)
            .is_some_and(|element| element != CHAR && self.is_writable(element))
        {
            return self.listed(value);
        }
        match self.require(
            value,
            fits,
            "what is printed",
            "a single value, a string or an array",
            "print its parts one by one",
        ) {
            value if self.is_textual(value.ty) => self.textual(value),
            value if self.margin.is_script => {
                self.library(Builtin::Show(17), vec![value], TEXT, span)
            }
            value => {
                let number = self.number(value, "what is printed");
                self.library(Builtin::Show(15), vec![number], TEXT, span)
            }
        }
    }

    /// The elements of an array, with spaces between.
    fn listed(&mut self, array: Expression) -> Expression {
        let ((mut effects, array), span) = (self.evaluate_once(array.clone()), array.span);
        let (all, at) = (self.hidden(TEXT, span), self.hidden(INT64, span));
        let element = self.index(array.clone(), at.clone(), span);
        let parts = vec![all.clone(), text(" ", span), self.shown(element)];
        let append = self.assigning(all.clone(), self.library(Builtin::Concat, parts, TEXT, span));
        let step = self.assigning(at.clone(), self.neighbour(at.clone(), true, span));
        let condition = Expression::new(
            ExpressionKind::Compare(Relation::LessOrEqual, at.clone(), self.last_offset(&array)),
            BOOLEAN,
            span,
        );
        effects.extend([
            self.assigning(all.clone(), text("", span)),
            self.assigning(at, integer(0, span)),
        ]);
        effects.push(StatementKind::While {
            condition,
            body: vec![Statement { kind: StatementKind::Silent(vec![append, step]), span }],
            step: Vec::new(),
        });
        self.after(effects, self.library(Builtin::Copy, vec![all, integer(2, span)], TEXT, span))
    }

    pub(super) fn write_item(&mut self, argument: &Argument) -> WriteItem {
        let value = self.expression(&argument.value);
        let (ty, fits) = (value.ty, self.is_writable(value.ty));
        let value = self.require(
            value,
            fits,
            "what is written",
            "a single value or a string",
            "write its parts one by one",
        );
        if let Some(decimals) =
            argument.decimals.as_ref().filter(|_| !self.is_real(ty) && value.ty != UNKNOWN)
        {
            self.error(
                decimals.span,
                "only a real is written with decimals",
                "remove this, or multiply the value by 1.0",
            );
        }
        let mut number = |given: &Option<tree::Expression>| {
            given.as_ref().map(|n| self.expression_as(n, INT64, "a width"))
        };
        WriteItem { value, width: number(&argument.width), decimals: number(&argument.decimals) }
    }

    /// A character of a string has no cell, so it is read into one and then put in its place.
    pub(super) fn read(&mut self, arguments: &[Argument], skips_line: bool) -> StatementKind {
        let (mut effects, mut targets) = (Vec::new(), Vec::new());
        for argument in arguments {
            let target = self.read_target(argument);
            if target.letter_of().is_none() {
                targets.push(target);
                continue;
            }
            let cell = self.hidden(CHAR, target.span);
            targets.push(cell.clone());
            effects.push(StatementKind::Read {
                targets: std::mem::take(&mut targets),
                skips_line: false,
            });
            effects.push(self.assigning(target, cell));
        }
        let rest = StatementKind::Read { targets, skips_line };
        if effects.is_empty() { rest } else { StatementKind::Group([effects, vec![rest]].concat()) }
    }

    fn read_target(&mut self, argument: &Argument) -> Expression {
        let target = self.target(&argument.value, "read into");
        let fits = (target.is_variable() || target.letter_of().is_some())
            && (self.is_number(target.ty)
                || self.types.host(target.ty) == CHAR
                || self.types.is_text(target.ty));
        self.require(
            target,
            fits,
            "what is read",
            "a variable for a number, a character or a string",
            "read its parts one by one",
        )
    }
}
