//! Statements that are calls, and the standard procedures.

use super::names::Symbol;
use super::standard::{BOOLEAN, INT64, MAX_ARGUMENTS, TEXT, UNKNOWN};
use super::{Checker, integer, text};
use crate::front::common::tree::{self, Argument, BinaryOperator};
use crate::ir::arithmetic::Binary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Leave, StatementKind, WriteItem};
use crate::source::Span;
use crate::trace::{Home, TypeKind, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Read {
        skips_line: bool,
    },
    Write {
        ends_line: bool,
    },
    /// Writes its arguments with spaces between, and ends the line.
    Print,
    Printf,
    New,
    Dispose,
    Step(BinaryOperator),
    Include(BinaryOperator),
    Leave(Leave),
    Halt,
    SetLength,
    Insert,
    Delete,
    Str,
    Val,
    FillChar,
    Assert,
    /// It has nothing to do here.
    Idle,
}

/// By their names in Pascal and in C, with the least and the most arguments that each takes.
const PROCEDURES: &[(&str, &str, Procedure, usize, usize)] = &[
    ("read", "read", Procedure::Read { skips_line: false }, 0, usize::MAX),
    ("readln", "", Procedure::Read { skips_line: true }, 0, usize::MAX),
    ("write", "", Procedure::Write { ends_line: false }, 0, usize::MAX),
    ("writeln", "", Procedure::Write { ends_line: true }, 0, usize::MAX),
    ("", "print write writeln println puts", Procedure::Print, 0, MAX_ARGUMENTS),
    ("", "printf", Procedure::Printf, 1, MAX_ARGUMENTS),
    ("new", "", Procedure::New, 1, usize::MAX),
    ("dispose", "", Procedure::Dispose, 1, usize::MAX),
    ("inc", "", Procedure::Step(BinaryOperator::Add), 1, 2),
    ("dec", "", Procedure::Step(BinaryOperator::Subtract), 1, 2),
    ("include", "", Procedure::Include(BinaryOperator::Add), 2, 2),
    ("exclude", "", Procedure::Include(BinaryOperator::Subtract), 2, 2),
    ("exit", "", Procedure::Leave(Leave::Routine), 0, 1),
    ("break", "", Procedure::Leave(Leave::Loop), 0, 0),
    ("continue", "", Procedure::Leave(Leave::Round), 0, 0),
    ("halt", "exit", Procedure::Halt, 0, 1),
    ("setlength", "", Procedure::SetLength, 2, 9),
    ("insert", "", Procedure::Insert, 3, 3),
    ("delete", "", Procedure::Delete, 3, 3),
    ("str", "", Procedure::Str, 2, 2),
    ("val", "", Procedure::Val, 3, 3),
    ("fillchar", "", Procedure::FillChar, 3, 3),
    ("assert", "assert", Procedure::Assert, 1, 2),
    ("randomize flush", "", Procedure::Idle, 0, 1),
];

impl Checker<'_> {
    pub(super) fn declare_standard_procedures(&mut self) {
        for (pascal, c, procedure, ..) in PROCEDURES {
            let names = if self.is_c() { c } else { pascal };
            names
                .split_whitespace()
                .for_each(|name| self.declare_implicit(name, Symbol::Procedure(*procedure)));
        }
    }

    pub(super) fn call_statement(&mut self, call: &tree::Expression) -> Option<StatementKind> {
        use tree::ExpressionKind::{Assign, Call, Name, Postfix};
        let span = call.span;
        let (callee, arguments) = match &*call.kind {
            Assign(operator, target, value) => {
                return Some(StatementKind::Group(
                    self.update(*operator, target, Some(value), span).0,
                ));
            }
            Postfix(operator, target) => {
                return Some(StatementKind::Group(
                    self.update(Some(*operator), target, None, span).0,
                ));
            }
            Call(callee, arguments) => (callee, &arguments[..]),
            Name(name) if matches!(self.find(&name.text), Some(Symbol::Procedure(_))) => {
                (call, &[][..])
            }
            _ if self.is_c() => {
                return Some(self.expression(call))
                    .filter(|value| value.has_call && self.types.is_scalar(value.ty))
                    .map(StatementKind::Call);
            }
            _ => (call, &[][..]),
        };
        let plain = self.qualified(callee);
        let standard = match &*plain.as_ref().unwrap_or(callee).kind {
            Name(name) => Some(name).zip(self.find(&name.text)),
            _ => None,
        };
        let Some((name, &Symbol::Procedure(procedure))) = standard else {
            return Some(StatementKind::Call(self.call(callee, arguments, span)));
        };
        let arguments = self.without_file(arguments);
        let &(.., least, most) = PROCEDURES.iter().find(|entry| entry.2 == procedure)?;
        let has_widths = matches!(procedure, Procedure::Write { .. })
            || procedure == Procedure::Str && arguments.len() == 2;
        (has_widths
            || self.arguments_fit(&name.text, arguments.len().clamp(least, most), arguments, span))
        .then_some(())?;
        self.standard_procedure(
            procedure,
            &format!("an argument of {}", name.text),
            arguments,
            span,
        )
    }

    fn standard_procedure(
        &mut self,
        procedure: Procedure,
        role: &str,
        arguments: &[Argument],
        span: Span,
    ) -> Option<StatementKind> {
        let given = |at: usize| &arguments[at].value;
        let written = |value| StatementKind::Write {
            items: vec![WriteItem { value, width: None, decimals: None }],
            ends_line: procedure == Procedure::Print,
        };
        Some(match procedure {
            Procedure::Write { ends_line } => StatementKind::Write {
                items: arguments.iter().map(|argument| self.write_item(argument)).collect(),
                ends_line,
            },
            Procedure::Print if let [only] = arguments => {
                let value = self.expression(&only.value);
                written(if self.is_integer(value.ty) { value } else { self.shown(value) })
            }
            Procedure::Print => {
                let mut parts = Vec::new();
                for argument in arguments {
                    let value = self.expression(&argument.value);
                    parts.extend(
                        (!parts.is_empty())
                            .then(|| text(" ", span))
                            .into_iter()
                            .chain([self.shown(value)]),
                    );
                }
                written(self.library(Builtin::Concat, parts, TEXT, span))
            }
            Procedure::Printf => written(self.with_format(
                Builtin::Printf,
                given(0),
                arguments[1..].iter().map(|argument| &argument.value),
                span,
            )),
            Procedure::Read { skips_line } => self.read(arguments, skips_line),
            // The tags that ISO 7185 allows after the pointer only save room.
            Procedure::New | Procedure::Dispose => {
                let is_new = procedure == Procedure::New;
                let pointer = if is_new {
                    self.target(given(0), "given a new block")
                } else {
                    self.expression(given(0))
                };
                let fits =
                    matches!(self.types[pointer.ty].kind, TypeKind::Pointer { target: Some(_) });
                let pointer = self.require(pointer, fits, role, "a pointer", "declare it as ^T");
                if is_new { StatementKind::New(pointer) } else { StatementKind::Dispose(pointer) }
            }
            Procedure::Step(operator) => self.changing(given(0), |this, old| {
                let by = arguments
                    .get(1)
                    .map_or(integer(1, span), |by| this.expression_as(&by.value, INT64, role));
                let fits = this.types.bounds(old.ty).is_some();
                let old = this.require(
                    old,
                    fits,
                    role,
                    "of an ordinal type",
                    "for a real, assign the sum",
                );
                let step =
                    if operator == BinaryOperator::Add { Binary::Add } else { Binary::Subtract };
                let ty = old.ty;
                Expression {
                    ty,
                    ..this.narrow(this.fold(ExpressionKind::Binary(step, old, by), INT64, span), ty)
                }
            }),
            Procedure::Include(operator) => self.changing(given(0), |this, old| {
                let member = this.set(&[(given(1).clone(), None)], span);
                this.operation(operator, old, member, span)
            }),
            Procedure::Leave(Leave::Routine) => {
                self.return_statement(arguments.first().map(|result| &result.value), span)?
            }
            Procedure::Leave(what) => self.leave(what, span)?,
            Procedure::Halt => StatementKind::Halt,
            Procedure::SetLength => {
                let lengths: Vec<Expression> = arguments[1..]
                    .iter()
                    .map(|length| self.expression_as(&length.value, INT64, "a length"))
                    .collect();
                let array = self.target(given(0), "given a length");
                let levels = std::iter::successors(Some(array.ty), |&ty| self.element_type(ty))
                    .take_while(|&ty| self.types.home(ty) == Some(Home::Heap));
                if levels.count() >= lengths.len() {
                    return Some(StatementKind::Resize { array, first: integer(0, span), lengths });
                }
                let fits = self.types.is_text(array.ty) && lengths.len() == 1;
                let whole = self.require(
                    array,
                    fits,
                    role,
                    "a string or a dynamic array",
                    "declare it as `array of T`",
                );
                let (before, whole) = self.evaluate_once(whole);
                let value = self.library(
                    Builtin::SetLength,
                    [vec![whole.clone()], lengths].concat(),
                    TEXT,
                    span,
                );
                let value = self.convert(value, whole.ty, role);
                StatementKind::Group([before, vec![self.assigning(whole, value)]].concat())
            }
            Procedure::Insert => self.changing(given(1), |this, old| {
                let operands = vec![
                    this.expression_as(given(0), TEXT, role),
                    this.convert(old, TEXT, role),
                    this.expression_as(given(2), INT64, role),
                ];
                this.library(Builtin::Insert, operands, TEXT, span)
            }),
            Procedure::Delete => self.changing(given(0), |this, old| {
                let operands = vec![
                    this.convert(old, TEXT, role),
                    this.expression_as(given(1), INT64, role),
                    this.expression_as(given(2), INT64, role),
                ];
                this.library(Builtin::Delete, operands, TEXT, span)
            }),
            Procedure::Str => self.changing(given(1), |this, _| {
                let WriteItem { value, width, decimals } = this.write_item(&arguments[0]);
                let (ty, fits) =
                    (value.ty, this.is_number(value.ty) || this.types.bounds(value.ty).is_some());
                let value =
                    this.require(value, fits, role, "a number", "a string needs no converting");
                this.library(
                    Builtin::Spell(ty),
                    [value].into_iter().chain(width).chain(decimals).collect(),
                    TEXT,
                    span,
                )
            }),
            Procedure::Val => self.val(arguments, role, span),
            Procedure::FillChar => self.fill_char(arguments, span)?,
            Procedure::Assert => {
                let condition = self.condition(given(0));
                StatementKind::Call(self.library(Builtin::Assert, vec![condition], BOOLEAN, span))
            }
            Procedure::Idle => StatementKind::Group(Vec::new()),
        })
    }

    fn val(&mut self, arguments: &[Argument], role: &str, span: Span) -> StatementKind {
        let text = self.expression_as(&arguments[0].value, TEXT, role);
        let (mut effects, text) = self.steady_value(text);
        let (number, flaw) = (
            self.target(&arguments[1].value, "read into"),
            self.target(&arguments[2].value, "given a position"),
        );
        let number = self.number(number, role);
        let (builtin, zero, ty) = if self.is_real(number.ty) {
            (Builtin::ToReal, Value::Real(0.0), number.ty)
        } else {
            (Builtin::ToInteger, Value::Integer(0), INT64)
        };
        let operands = vec![text, self.filled(ty, zero, span)];
        for (target, builtin, ty) in [(number, builtin, ty), (flaw, Builtin::Flaw, INT64)] {
            let value =
                self.convert(self.library(builtin, operands.clone(), ty, span), target.ty, role);
            effects.push(self.assigning(target, value));
        }
        StatementKind::Group(effects)
    }

    /// The machine has cells, not bytes, so only a whole variable can be filled, and only with what
    /// each of its cells can then be told to hold.
    fn fill_char(&mut self, arguments: &[Argument], span: Span) -> Option<StatementKind> {
        let (target, count, byte) = (
            self.target(&arguments[0].value, "filled"),
            self.expression(&arguments[1].value),
            self.expression(&arguments[2].value),
        );
        let innermost = std::iter::successors(Some(target.ty), |&ty| {
            self.element_type(ty).filter(|_| self.types.home(ty).is_none())
        })
        .last()?;
        let is_whole = count.constant() == Some(Value::Integer(self.bytes(target.ty)))
            && !self.types.contains(target.ty, |form| matches!(form, TypeKind::Flexible { .. }));
        let value = byte.constant().filter(|_| is_whole).and_then(|byte| {
            match (self.types.bounds(innermost), byte.ordinal() & 255) {
                (Some((low, high)), byte) => {
                    let bits = 8 * self.bytes(innermost) as u32;
                    let all = i64::from_ne_bytes([byte as u8; 8]);
                    let ordinal = if low < 0 {
                        all >> (64 - bits)
                    } else {
                        (all as u64 >> (64 - bits)) as i64
                    };
                    (byte == 0 || (low..=high).contains(&ordinal))
                        .then(|| self.types.nth(innermost, ordinal))
                }
                (None, 0) => Some(Value::Integer(0)),
                (None, _) => None,
            }
        });
        if value.is_none() && ![target.ty, count.ty, byte.ty].contains(&UNKNOWN) {
            self.error(
                span,
                "fillchar is supported only on a whole variable, and with a constant",
                "write fillchar(x, sizeof(x), 0), or a loop",
            );
        }
        Some(StatementKind::Assign { value: self.filled(target.ty, value?, span), target })
    }
}
