//! The names that every program starts with. A program may declare any of them anew.

use super::arithmetic::Unary;
use super::names::{Scope, Symbol};
use super::program::{Expression, ExpressionKind};
use super::{Checker, unknown};
use crate::settings::Dialect;
use crate::source::Span;
use crate::syntax::tree::{self, Name};
use crate::trace::{Exception, ExceptionId, Fault, Form, TypeId, Value};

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

pub const NIL: TypeId = TypeId(11);
pub const EXCEPTION: TypeId = TypeId(12);

/// Free Pascal's classes of exceptions, each after its parent.
const CLASSES: &[(&str, &str)] = &[
    ("Exception", ""),
    ("EIntError", "Exception"),
    ("EDivByZero", "EIntError"),
    ("ERangeError", "EIntError"),
    ("EIntOverflow", "EIntError"),
    ("EMathError", "Exception"),
    ("EInvalidOp", "EMathError"),
    ("EAccessViolation", "Exception"),
    ("EInOutError", "Exception"),
    ("EConvertError", "Exception"),
    ("EArgumentException", "Exception"),
];

/// The exceptions that run-time errors become in a program that uses SysUtils.
pub const FAULTS: &[(&str, &str)] = &[
    ("EDivByZero", "Division by zero"),
    ("ERangeError", "Range check error"),
    ("EIntOverflow", "Arithmetic overflow"),
    ("EInvalidOp", "Invalid floating point operation"),
    ("EAccessViolation", "Access violation"),
    ("EInOutError", "Invalid input"),
];

/// The exception that a run-time error becomes, if it can be caught.
pub fn exception_for(fault: &Fault) -> Option<ExceptionId> {
    Some(ExceptionId(match fault {
        Fault::DivisionByZero => 0,
        Fault::Range { .. } | Fault::Index { .. } => 1,
        Fault::Overflow => 2,
        Fault::Domain { .. } => 3,
        Fault::Nil => 4,
        Fault::BadInput { .. } => 5,
        _ => return None,
    }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Computed(Unary),
    Succ,
    Pred,
    Eof,
    Eoln,
    Assigned,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Read { skips_line: bool },
    Write { ends_line: bool },
    New,
    Dispose,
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
    "random",
    "randomize",
    "sizeof",
    "result",
    "upcase",
];

impl Checker<'_> {
    /// Opens the outermost scope.
    pub(super) fn predeclare(&mut self) {
        let maxint: i64 = match self.dialect {
            Dialect::Fpc | Dialect::Tp => i16::MAX.into(),
            _ => i32::MAX.into(),
        };
        let integer = |low: i64, high: i64| Form::Integer { low, high };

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
            ("nil", Form::Pointer { target: None }, false),
        ] {
            let ty = self.new_type(name, 1, form);
            if named {
                scope.predeclare(name, Symbol::Type(ty));
            }
        }
        let class = |name: &str| {
            CLASSES
                .iter()
                .position(|(class, _)| *class == name)
                .map(|at| TypeId(EXCEPTION.0 + at as u32))
        };
        for (name, parent) in CLASSES {
            scope.predeclare(
                name,
                Symbol::Type(self.new_type(*name, 1, Form::Exception { parent: class(parent) })),
            );
        }
        let of_fault = |(name, message): &(&str, &str)| {
            Some(Exception { class: class(name)?, message: (*message).to_owned() })
        };
        self.exceptions.extend(FAULTS.iter().filter_map(of_fault));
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
            ("assigned", Symbol::Function(Function::Assigned)),
            ("new", Symbol::Procedure(Procedure::New)),
            ("dispose", Symbol::Procedure(Procedure::Dispose)),
            ("input", Symbol::File),
            ("output", Symbol::File),
        ] {
            scope.predeclare(name, symbol);
        }
        self.scopes.push(scope);
    }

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
        if !self.arguments_fit(&name.text, wanted, arguments, span) {
            return unknown(span);
        }
        match function {
            Function::Eof => Expression::new(ExpressionKind::EndOfFile, BOOLEAN, span),
            Function::Eoln => Expression::new(ExpressionKind::EndOfLine, BOOLEAN, span),
            Function::Assigned => {
                let value = self.uncalled(&arguments[0].value);
                let fits =
                    matches!(self.types[value.ty].form, Form::Pointer { .. } | Form::Routine(_));
                let value = self.require(
                    value,
                    fits,
                    "the argument of assigned",
                    "a pointer or a routine",
                    "only those can be nil",
                );
                Expression::new(ExpressionKind::Assigned(value), BOOLEAN, span)
            }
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
