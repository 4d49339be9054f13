//! The standard procedures.

use std::ops::RangeInclusive;

use crate::front::common::Name;
use crate::front::pascal::check::Checker;
use crate::front::pascal::check::operator::Operands;
use crate::front::pascal::tree::{self, Argument, BinaryOperator, Range};
use crate::ir::Direction;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, Leave, StatementKind};
use crate::ir::standard::{BOOLEAN, INT64, TEXT};
use crate::source::Span;
use crate::trace::TypeKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Read {
        skips_line: bool,
    },
    Write {
        ends_line: bool,
    },
    New,
    Dispose,
    /// `inc` or `dec`.
    Step(Direction),
    /// `include` or `exclude`, by the operator that it applies to its set.
    ChangeSet(BinaryOperator),
    Exit,
    /// `break` or `continue`.
    Leave(Leave),
    Halt,
    SetLength,
    Insert,
    Delete,
    Str,
    Val,
    FillChar,
    Assert,
    /// It has nothing to do on this machine.
    Ignored,
}

impl Procedure {
    /// How many arguments it takes.
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Read { .. } | Self::Write { .. } => 0..=usize::MAX,
            // ISO 7185 allows tags after the pointer. They only save room, and are ignored.
            Self::New | Self::Dispose => 1..=usize::MAX,
            Self::Leave(_) => 0..=0,
            Self::Exit | Self::Halt | Self::Ignored => 0..=1,
            Self::Step(_) | Self::Assert => 1..=2,
            Self::ChangeSet(_) | Self::Str => 2..=2,
            Self::SetLength => 2..=9,
            Self::Insert | Self::Delete | Self::Val | Self::FillChar => 3..=3,
        }
    }
}

pub const PROCEDURES: &[(&str, Procedure)] = &[
    ("read", Procedure::Read { skips_line: false }),
    ("readln", Procedure::Read { skips_line: true }),
    ("write", Procedure::Write { ends_line: false }),
    ("writeln", Procedure::Write { ends_line: true }),
    ("new", Procedure::New),
    ("dispose", Procedure::Dispose),
    ("inc", Procedure::Step(Direction::Up)),
    ("dec", Procedure::Step(Direction::Down)),
    ("include", Procedure::ChangeSet(BinaryOperator::Add)),
    ("exclude", Procedure::ChangeSet(BinaryOperator::Subtract)),
    ("exit", Procedure::Exit),
    ("break", Procedure::Leave(Leave::Loop)),
    ("continue", Procedure::Leave(Leave::Iteration)),
    ("halt", Procedure::Halt),
    ("setlength", Procedure::SetLength),
    ("insert", Procedure::Insert),
    ("delete", Procedure::Delete),
    ("str", Procedure::Str),
    ("val", Procedure::Val),
    ("fillchar", Procedure::FillChar),
    ("assert", Procedure::Assert),
    ("randomize", Procedure::Ignored),
    ("flush", Procedure::Ignored),
];

impl Checker<'_> {
    /// A call of a standard procedure. There may be none after an error.
    pub(in crate::front::pascal::check) fn standard_procedure(
        &mut self,
        procedure: Procedure,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Option<StatementKind> {
        let arguments = self.without_file(arguments);

        let arity = procedure.arity();
        let takes_widths = matches!(procedure, Procedure::Write { .. } | Procedure::Str);
        if !takes_widths || !arity.contains(&arguments.len()) {
            let nearest_count = arguments.len().clamp(*arity.start(), *arity.end());
            if !self.check_argument_list(&name.text, nearest_count, arguments, span) {
                return None;
            }
        }

        let role = format!("an argument of {}", name.text);
        self.apply_procedure(procedure, arguments, &role, span)
    }

    /// Checks and lowers a call of a standard procedure, which has been given as many arguments as
    /// it takes. There may be no statement after an error. `role` names an argument in messages, as
    /// in "an argument of inc".
    fn apply_procedure(
        &mut self,
        procedure: Procedure,
        arguments: &[Argument],
        role: &str,
        span: Span,
    ) -> Option<StatementKind> {
        let argument = |position: usize| &arguments[position].value;
        let optional = |position: usize| arguments.get(position).map(|argument| &argument.value);

        let statement = match procedure {
            Procedure::Read { skips_line } => self.read(arguments, skips_line),
            Procedure::Write { ends_line } => self.write(arguments, ends_line),
            // The first argument is passed whole, since it may have a width, as in `str(x:8, s)`.
            Procedure::Str => self.str(&arguments[0], argument(1), role, span),
            Procedure::Val => self.val(arguments, role, span),

            Procedure::New => {
                // The words complete a message, if the argument cannot be assigned to.
                let pointer = self.target(argument(0), "given a new block");
                StatementKind::New(self.require_typed_pointer(pointer, role))
            }
            Procedure::Dispose => {
                let pointer = self.expression(argument(0));
                StatementKind::Dispose(self.require_typed_pointer(pointer, role))
            }

            // `inc` or `dec`.
            Procedure::Step(direction) => {
                self.increment(argument(0), direction, optional(1), role, span)
            }
            // `include` or `exclude`.
            Procedure::ChangeSet(operator) => {
                self.change_set(argument(0), operator, argument(1), span)
            }
            Procedure::SetLength => self.set_length(argument(0), &arguments[1..], role, span),
            Procedure::Insert => self.insert(argument(0), argument(1), argument(2), role, span),
            Procedure::Delete => self.delete(argument(0), argument(1), argument(2), role, span),
            Procedure::FillChar => self.fill_char(argument(0), argument(1), argument(2), span)?,

            Procedure::Exit => self.exit(optional(0), span),
            // `break` or `continue`.
            Procedure::Leave(what) => self.leave(what, span)?,
            // The exit code of `halt` and the message of `assert` are ignored.
            Procedure::Halt => StatementKind::Halt,
            Procedure::Assert => {
                let operands = vec![self.condition(argument(0))];
                if !self.switches(span).checks_assertions {
                    return Some(StatementKind::Group(Vec::new()));
                }
                StatementKind::Call(Expression::library(Builtin::Assert, operands, BOOLEAN, span))
            }
            // `randomize` and `flush` have nothing to do on this machine.
            Procedure::Ignored => StatementKind::Group(Vec::new()),
        };
        Some(statement)
    }

    /// `pointer`, if it has a type of target, which `nil` does not.
    fn require_typed_pointer(&mut self, pointer: Expression, role: &str) -> Expression {
        let fits = matches!(self.ir.types[pointer.ty].kind, TypeKind::Pointer { target: Some(_) });
        self.ir.require(pointer, fits, role, "a pointer", "declare it as ^T")
    }

    /// `inc(variable, amount)` or `dec(variable, amount)`.
    fn increment(
        &mut self,
        variable: &tree::Expression,
        direction: Direction,
        amount: Option<&tree::Expression>,
        role: &str,
        span: Span,
    ) -> StatementKind {
        let variable = self.changed_variable(variable);
        let amount = match amount {
            Some(amount) => self.integer_bits(amount, role),
            None => Expression::integer(1, span),
        };

        let mut old = variable.value.clone();
        if self.ir.is_pointer(old.ty) {
            old = self.refuse_pointer_arithmetic(span);
        }
        let fits = self.ir.is_ordinal(old.ty);
        let old =
            self.ir.require(old, fits, role, "of an ordinal type", "for a real, assign the sum");

        let new = self.stepped(direction, Operands { left: old, right: amount, span });
        self.convert_and_store(variable, new)
    }

    /// `include(set, member)` is `set := set + [member]`, and `exclude` subtracts.
    fn change_set(
        &mut self,
        set: &tree::Expression,
        operator: BinaryOperator,
        member: &tree::Expression,
        span: Span,
    ) -> StatementKind {
        let set = self.changed_variable(set);
        let singleton = self.set(&[Range::single(member.clone())], span);

        let operands = Operands { left: set.value.clone(), right: singleton, span };
        let changed = self.operation(operator, operands);
        self.convert_and_store(set, changed)
    }

    /// Checks and lowers `setlength`, of a string or of a dynamic array. An array of dynamic arrays
    /// may be given several lengths, the outermost first, as in `setlength(a, 2, 3)`.
    fn set_length(
        &mut self,
        variable: &tree::Expression,
        lengths: &[Argument],
        role: &str,
        span: Span,
    ) -> StatementKind {
        let lengths =
            lengths.iter().map(|length| self.expression_as(&length.value, INT64, "a length"));
        let mut lengths: Vec<Expression> = lengths.collect();
        let variable = self.target(variable, "given a length");

        let levels = std::iter::successors(Some(variable.ty), |&ty| self.ir.element_type(ty));
        let dynamic_levels = levels.take_while(|&ty| self.ir.is_dynamic_array(ty)).count();
        if dynamic_levels >= lengths.len() {
            // The array keeps the elements that it has from index 0 on.
            let first = Expression::integer(0, span);
            return StatementKind::Resize { array: variable, first, lengths };
        }

        // Anything else must be a string. That is one cell, so a resized copy is stored in it. The
        // variable is both read and written, but any call within it must be made only once.
        let fits = self.ir.types.is_text(variable.ty) && lengths.len() == 1;
        let wanted = "a string or a dynamic array";
        let string = self.ir.require(variable, fits, role, wanted, "declare it as `array of T`");
        let string = self.ir.evaluate_once(string);
        self.note_counted(&string.value);

        let mut operands = vec![string.value.clone()];
        operands.append(&mut lengths);
        let resized = Expression::library(Builtin::SetLength, operands, TEXT, span);
        let resized = self.convert(resized, string.value.ty, role);
        self.store(string, resized)
    }

    fn insert(
        &mut self,
        piece: &tree::Expression,
        string: &tree::Expression,
        position: &tree::Expression,
        role: &str,
        span: Span,
    ) -> StatementKind {
        let string = self.changed_variable(string);
        self.note_counted(&string.value);
        let operands = vec![
            self.expression_as(piece, TEXT, role),
            self.convert(string.value.clone(), TEXT, role),
            self.expression_as(position, INT64, role),
        ];
        self.convert_and_store(string, Expression::library(Builtin::Insert, operands, TEXT, span))
    }

    fn delete(
        &mut self,
        string: &tree::Expression,
        position: &tree::Expression,
        count: &tree::Expression,
        role: &str,
        span: Span,
    ) -> StatementKind {
        let string = self.changed_variable(string);
        self.note_counted(&string.value);
        let operands = vec![
            self.convert(string.value.clone(), TEXT, role),
            self.expression_as(position, INT64, role),
            self.expression_as(count, INT64, role),
        ];
        self.convert_and_store(string, Expression::library(Builtin::Delete, operands, TEXT, span))
    }
}
