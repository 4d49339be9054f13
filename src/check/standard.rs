//! The names that every program starts with. A program may declare any of them anew.

use super::arithmetic::Unary;
use super::names::{Scope, Symbol};
use super::program::{Expression, ExpressionKind};
use super::{Checker, unknown};
use crate::settings::Dialect;
use crate::source::Span;
use crate::syntax::tree::{self, Name};
use crate::trace::{Form, TypeId, Types, Value};

pub const UNKNOWN: TypeId = TypeId(0);
pub const INTEGER: TypeId = TypeId(1);
/// What integer arithmetic gives: 64 bits, as in Free Pascal, until it is stored.
pub const WHOLE: TypeId = TypeId(2);
pub const BOOLEAN: TypeId = TypeId(3);
pub const CHAR: TypeId = TypeId(4);
pub const TEXT: TypeId = TypeId(5);
/// The machine has one kind of real. These three differ in how many digits `write` prints, and
/// come in order of precision.
pub const SINGLE: TypeId = TypeId(6);
pub const REAL: TypeId = TypeId(7);
pub const EXTENDED: TypeId = TypeId(8);
/// The ordinal numbers of characters.
const BYTE: TypeId = TypeId(9);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Computed(Unary),
    Succ,
    Pred,
    Eof,
    Eoln,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Read { skips_line: bool },
    Write { ends_line: bool },
}

/// Names from Free Pascal's library that framewise lacks, so that they are not taken for slips.
pub const LACKING: &[&str] = &[
    "string",
    "ansistring",
    "shortstring",
    "text",
    "inc",
    "dec",
    "exit",
    "break",
    "continue",
    "halt",
    "low",
    "high",
    "length",
    "new",
    "dispose",
    "random",
    "randomize",
    "sizeof",
    "result",
    "upcase",
];

pub(super) fn environment(dialect: Dialect) -> (Types, Scope) {
    let maxint: i64 = match dialect {
        Dialect::Fpc | Dialect::Tp => i16::MAX.into(),
        _ => i32::MAX.into(),
    };
    let integer = |low: i64, high: i64| Form::Integer { low, high };
    let mut types = Types::default();
    let mut scope = Scope::default();
    // In the order of the constants above, with whether a program can name the type.
    for (name, form, named) in [
        ("unknown", Form::Unknown, false),
        ("integer", integer(-maxint - 1, maxint), true),
        ("integer", integer(i64::MIN, i64::MAX), false),
        ("boolean", Form::Boolean, true),
        ("char", Form::Char, true),
        ("string", Form::Text, false),
        ("real", Form::Real, false),
        ("real", Form::Real, true),
        ("real", Form::Real, false),
        ("byte", integer(0, 255), true),
        ("longint", integer(i32::MIN.into(), i32::MAX.into()), true),
    ] {
        let ty = types.add(name, 1, form);
        if named {
            scope.predeclare(name, Symbol::Type(ty));
        }
    }
    for (name, value, ty) in [
        ("true", Value::Boolean(true), BOOLEAN),
        ("false", Value::Boolean(false), BOOLEAN),
        ("maxint", Value::Integer(maxint), INTEGER),
        ("pi", Value::Real(std::f64::consts::PI), EXTENDED),
    ] {
        let constant = Expression::new(ExpressionKind::Constant(value), ty, Span::default());
        scope.predeclare(name, Symbol::Constant(constant));
    }
    use Unary::{Abs, Arctan, Chr, Cos, Exp, Ln, Odd, Ord, Round, Sin, Sqr, Sqrt, Trunc};
    for unary in [Abs, Sqr, Sqrt, Sin, Cos, Arctan, Exp, Ln, Round, Trunc, Ord, Chr, Odd] {
        scope.predeclare(
            crate::settings::Choice::name(unary),
            Symbol::Function(Function::Computed(unary)),
        );
    }
    for (name, symbol) in [
        ("succ", Symbol::Function(Function::Succ)),
        ("pred", Symbol::Function(Function::Pred)),
        ("eof", Symbol::Function(Function::Eof)),
        ("eoln", Symbol::Function(Function::Eoln)),
        ("read", Symbol::Procedure(Procedure::Read { skips_line: false })),
        ("readln", Symbol::Procedure(Procedure::Read { skips_line: true })),
        ("write", Symbol::Procedure(Procedure::Write { ends_line: false })),
        ("writeln", Symbol::Procedure(Procedure::Write { ends_line: true })),
        ("input", Symbol::File),
        ("output", Symbol::File),
    ] {
        scope.predeclare(name, symbol);
    }
    (types, scope)
}

impl Checker<'_> {
    /// The arguments of `read`, `write` or `eof`, less a leading `input` or `output`.
    pub(super) fn without_file<'a>(&self, arguments: &'a [tree::Argument]) -> &'a [tree::Argument] {
        match arguments.first().map(|first| &*first.value.kind) {
            Some(tree::ExpressionKind::Name(name))
                if matches!(self.find(&name.text), Some(Symbol::File)) =>
            {
                &arguments[1..]
            }
            _ => arguments,
        }
    }

    pub(super) fn standard_function(
        &mut self,
        function: Function,
        name: &Name,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let (wanted, arguments) = match function {
            Function::Eof | Function::Eoln => (0, self.without_file(arguments)),
            _ => (1, arguments),
        };
        if !self.arguments_fit(name, wanted, arguments, span) {
            return unknown(span);
        }
        match function {
            Function::Eof => Expression::new(ExpressionKind::EndOfFile, BOOLEAN, span),
            Function::Eoln => Expression::new(ExpressionKind::EndOfLine, BOOLEAN, span),
            Function::Succ | Function::Pred => {
                let value =
                    self.ordinal(&arguments[0].value, &format!("the argument of {}", name.text));
                self.neighbour(value, function == Function::Succ, span)
            }
            Function::Computed(unary) => self.computed(unary, name, &arguments[0].value, span),
        }
    }

    fn computed(
        &mut self,
        unary: Unary,
        name: &Name,
        argument: &tree::Expression,
        span: Span,
    ) -> Expression {
        let role = format!("the argument of {}", name.text);
        let (operand, ty) = match unary {
            Unary::Ord => (self.ordinal(argument, &role), WHOLE),
            Unary::Chr => (self.expression_as(argument, BYTE, &role), CHAR),
            Unary::Odd => (self.expression_as(argument, WHOLE, &role), BOOLEAN),
            _ => {
                let operand = self.expression(argument);
                let operand = self.number(operand, &role);
                let is_real = self.is_real(operand.ty);
                let ty = match unary {
                    Unary::Abs | Unary::Sqr | Unary::Sqrt if is_real => operand.ty,
                    Unary::Abs | Unary::Sqr | Unary::Round | Unary::Trunc => WHOLE,
                    _ => EXTENDED,
                };
                (operand, ty)
            }
        };
        self.fold(ExpressionKind::Unary(unary, operand), ty, span)
    }
}
