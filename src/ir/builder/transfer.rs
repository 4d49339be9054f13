//! What can be read from the input, and what can be given to a format.

use super::Builder;
use crate::ir::program::{Expression, StatementKind};
use crate::ir::standard::CHAR;

/// A statement that reads into several targets, which are added in order.
#[derive(Default)]
pub struct ReadBuilder {
    /// What is to be done before `targets` are read.
    effects: Vec<StatementKind>,
    targets: Vec<Expression>,
}

impl ReadBuilder {
    pub fn add(&mut self, ir: &mut Builder<'_>, target: Expression) {
        let ty = target.ty;
        let is_readable = ir.is_number(ty) || ir.types.host(ty) == CHAR || ir.types.is_text(ty);
        let fits = is_readable && target.is_assignable();
        let wanted = "a variable for a number, a character or a string";
        let target = ir.require(target, fits, "what is read", wanted, "read its parts one by one");

        if target.as_string_character().is_none() {
            self.targets.push(target);
            return;
        }

        // A character of a string has no cell, so it is read into one and then put in its place.
        let cell = ir.temporary(CHAR, target.span);
        self.targets.push(cell.clone());
        let targets = std::mem::take(&mut self.targets);
        self.effects.push(StatementKind::Read { targets, skips_line: false });
        self.effects.push(ir.assign(target, cell));
    }

    /// The statement. With `skips_line`, it then passes over the rest of the line.
    pub fn finish(mut self, skips_line: bool) -> StatementKind {
        let read = StatementKind::Read { targets: self.targets, skips_line };
        if self.effects.is_empty() {
            return read;
        }

        self.effects.push(read);
        StatementKind::Group(self.effects)
    }
}

impl Builder<'_> {
    /// `value` as an argument of a routine that fills in a format.
    pub fn format_argument(&mut self, value: Expression) -> Expression {
        let value = self.packed(value);
        let fits = self.is_printable(value.ty);
        let wanted = "a single value or a string";
        self.require(value, fits, "what is formatted", wanted, "give its parts one by one")
    }
}
