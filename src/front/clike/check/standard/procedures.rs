//! The standard procedures, and how `print` turns a value into text.

use std::ops::RangeInclusive;

use crate::front::clike::check::Checker;
use crate::front::clike::tree::Argument;
use crate::front::common::Name;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind, WriteItem};
use crate::ir::standard::{BOOLEAN, CHAR, INT64, TEXT};
use crate::ir::{Direction, Evaluated, MAX_ARGUMENTS, ReadBuilder, Relation};
use crate::source::Span;

/// JavaScript prints a real with as many digits as tell it from every other.
const SCRIPT_DIGITS: u8 = 17;
/// Other pseudo-code prints only those that are sure to be right.
const PLAIN_DIGITS: u8 = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Read,
    /// Writes its arguments with spaces between, and ends the line.
    Print,
    Printf,
    Exit,
    Assert,
}

impl Procedure {
    /// How many arguments it takes.
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Read => 0..=usize::MAX,
            Self::Print => 0..=MAX_ARGUMENTS,
            Self::Printf => 1..=MAX_ARGUMENTS,
            Self::Exit => 0..=1,
            Self::Assert => 1..=2,
        }
    }
}

pub const PROCEDURES: &[(&str, Procedure)] = &[
    ("read", Procedure::Read),
    ("print", Procedure::Print),
    ("println", Procedure::Print),
    ("write", Procedure::Print),
    ("writeln", Procedure::Print),
    ("puts", Procedure::Print),
    ("printf", Procedure::Printf),
    ("exit", Procedure::Exit),
    ("assert", Procedure::Assert),
];

impl Checker<'_> {
    /// Checks and lowers a call of a procedure that every program has, such as `print`. A wrong
    /// number of arguments is reported, and gives no statement.
    pub(in crate::front::clike::check) fn standard_procedure(
        &mut self,
        procedure: Procedure,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Option<StatementKind> {
        if !self.check_arity(name, &procedure.arity(), arguments.len(), span) {
            return None;
        }

        let statement = match procedure {
            Procedure::Read => self.read(arguments),
            Procedure::Print => {
                let items = vec![WriteItem::plain(self.printed_line(arguments, span))];
                StatementKind::Write { items, ends_line: true }
            }
            Procedure::Printf => {
                let items = vec![WriteItem::plain(self.formatted(arguments, span))];
                StatementKind::Write { items, ends_line: false }
            }
            // Any exit status is ignored.
            Procedure::Exit => StatementKind::Halt,
            Procedure::Assert => {
                let operands = vec![self.condition(&arguments[0].value)];
                StatementKind::Call(Expression::library(Builtin::Assert, operands, BOOLEAN, span))
            }
        };
        Some(statement)
    }

    fn read(&mut self, arguments: &[Argument]) -> StatementKind {
        let mut read = ReadBuilder::default();
        for argument in arguments {
            let target = self.target(&argument.value, "read into");
            read.add(&mut self.ir, target);
        }
        read.finish(false)
    }

    /// What `printf` prints. Its first argument is the format.
    fn formatted(&mut self, arguments: &[Argument], span: Span) -> Expression {
        let mut operands = vec![self.expression_as(&arguments[0].value, TEXT, "a format")];
        for argument in &arguments[1..] {
            let value = self.expression(&argument.value);
            operands.push(self.ir.format_argument(value));
        }
        Expression::library(Builtin::Printf, operands, TEXT, span)
    }

    /// What `print` prints, as one value, so that every argument is evaluated before anything shows.
    fn printed_line(&mut self, arguments: &[Argument], span: Span) -> Expression {
        // A lone integer needs no string, which keeps the code of most exam programs short.
        if let [only] = arguments {
            let value = self.expression(&only.value);
            return if self.ir.is_integer(value.ty) { value } else { self.as_printed(value) };
        }

        let mut parts = Vec::new();
        for argument in arguments {
            if !parts.is_empty() {
                parts.push(Expression::text(" ", span));
            }
            let value = self.expression(&argument.value);
            parts.push(self.as_printed(value));
        }
        Expression::library(Builtin::Concat, parts, TEXT, span)
    }

    /// A value as the string that `print` makes of it.
    pub(in crate::front::clike::check) fn as_printed(&mut self, value: Expression) -> Expression {
        const ROLE: &str = "what is printed";
        let span = value.span;

        if let Some(element) = self.ir.element_type(value.ty)
            && element != CHAR
            && self.ir.is_printable(element)
        {
            return self.printed_array(value);
        }
        if !self.ir.is_printable(value.ty) {
            let wanted = "a single value, a string or an array";
            self.ir.reject(&value, ROLE, wanted, "print its parts one by one");
            return Expression::text("", span);
        }
        if self.ir.is_textual(value.ty) {
            return self.ir.packed(value);
        }

        // A script prints a truth value as a word, and C as a number.
        if self.is_script {
            return Expression::library(Builtin::Show(SCRIPT_DIGITS), vec![value], TEXT, span);
        }
        let number = self.as_number(value, ROLE);
        Expression::library(Builtin::Show(PLAIN_DIGITS), vec![number], TEXT, span)
    }

    /// The elements of an array with spaces between, which this loop gathers:
    ///
    /// ```text
    /// text = ""; index = 0;
    /// while (index <= last) { text = text + " " + array[index]; index = index + 1; }
    /// ```
    fn printed_array(&mut self, array: Expression) -> Expression {
        let span = array.span;
        let Evaluated { mut effects, value: array } = self.ir.evaluate_once(array);
        let text = self.ir.temporary(TEXT, span);
        let index = self.ir.temporary(INT64, span);

        let element = self.index(array.clone(), index.clone(), span);
        let parts = vec![text.clone(), Expression::text(" ", span), self.as_printed(element)];
        let longer = Expression::library(Builtin::Concat, parts, TEXT, span);
        let next = self.ir.step(index.clone(), Direction::Up, span);
        let iteration =
            vec![self.ir.assign(text.clone(), longer), self.ir.assign(index.clone(), next)];

        let last = self.ir.last_offset(&array);
        let in_range = ExpressionKind::Compare(Relation::LessOrEqual, index.clone(), last);
        effects.push(self.ir.assign(text.clone(), Expression::text("", span)));
        effects.push(self.ir.assign(index, Expression::integer(0, span)));
        effects.push(StatementKind::While {
            condition: Expression::new(in_range, BOOLEAN, span),
            body: vec![Statement::unlogged(iteration, span)],
            step: Vec::new(),
        });

        // The text from its second character on is without the first space.
        let operands = vec![text, Expression::integer(2, span)];
        Expression::after(effects, Expression::library(Builtin::Copy, operands, TEXT, span))
    }
}
