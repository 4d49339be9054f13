//! A small model of nested programs, and its spelling in Pascal. It shares nothing with the
//! product's syntax tree.

use std::fmt::{self, Display, Formatter};

/// Every value is kept below this, so that nothing overflows.
pub const MODULUS: i64 = 97;
/// The length of the array `v`, which the main program declares.
pub const LENGTH: i64 = 3;

pub type Name = &'static str;

pub struct Routine {
    pub name: String,
    pub is_function: bool,
    pub parameters: Vec<Parameter>,
    /// Each with its first value.
    pub locals: Vec<(Name, i64)>,
    pub inner: Vec<Routine>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Value,
    Reference,
    Result,
    ValueResult,
    Name,
    Need,
    Macro,
}

/// Each with the value of `pass` that means it, which is also the word that declares it.
pub const MODES: [(Mode, &str); 7] = [
    (Mode::Value, "value"),
    (Mode::Reference, "reference"),
    (Mode::Result, "result"),
    (Mode::ValueResult, "value-result"),
    (Mode::Name, "name"),
    (Mode::Need, "need"),
    (Mode::Macro, "macro"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Data(Name, Mode),
    /// A procedure with one integer parameter.
    Procedure(Name),
}

pub enum Statement {
    Assign(Expression, Expression),
    Write(Expression),
    Call(Call),
    If(Expression, Expression, Vec<Statement>, Vec<Statement>),
    /// Sets the result of this function, which is the current routine or encloses it.
    Result(String, Expression),
    Raise,
    Except(Vec<Statement>, Vec<Statement>),
    Finally(Vec<Statement>, Vec<Statement>),
    /// Goes to the end of this routine, which is the current one or encloses it.
    Goto(String),
}

pub struct Call {
    pub name: String,
    pub arguments: Vec<Argument>,
}

pub enum Argument {
    Data(Expression),
    Routine(String),
}

pub enum Expression {
    Number(i64),
    Variable(Name),
    Element(Box<Expression>),
    Sum(Box<Expression>, Box<Expression>),
    Product(Box<Expression>, Box<Expression>),
    Call(Call),
}

/// The main program. Each call burns one unit of `fuel`, and does nothing once that is gone.
pub struct Program {
    pub main: Routine,
    pub fuel: i64,
}

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "program Random;\nvar fuel: integer; v: array [0..{}] of integer;",
            LENGTH - 1
        )?;
        self.main.declarations(f)?;
        let elements = joined((0..LENGTH).map(|at| format!("v[{at}] := {at};")), " ");
        writeln!(
            f,
            "fuel := {}; {elements}\n{};\nafterRandom: end.",
            self.fuel,
            joined(&self.main.body, ";\n")
        )
    }
}

impl Routine {
    /// Its declarations, its `begin`, and the assignments that give its locals their first values.
    fn declarations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "label after{};", self.name)?;
        self.locals.iter().try_for_each(|(name, _)| writeln!(f, "var {name}: integer;"))?;
        self.inner.iter().try_for_each(|inner| write!(f, "{inner}"))?;
        writeln!(
            f,
            "begin {}",
            joined(self.locals.iter().map(|(name, value)| format!("{name} := {value};")), " ")
        )
    }
}

impl Display for Routine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (name, parameters) = (&self.name, joined(&self.parameters, "; "));
        match self.is_function {
            true => writeln!(f, "function {name}({parameters}): integer;")?,
            false => writeln!(f, "procedure {name}({parameters});")?,
        }
        self.declarations(f)?;
        if self.is_function {
            writeln!(f, "{name} := 1;")?;
        }
        writeln!(
            f,
            "if fuel > 0 then begin fuel := fuel - 1;\n{}\nend; after{name}: end;",
            joined(&self.body, ";\n")
        )
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(name, Mode::Value) => write!(f, "{name}: integer"),
            Self::Data(name, mode) => write!(f, "{} {name}: integer", MODES[*mode as usize].1),
            Self::Procedure(name) => write!(f, "procedure {name}(n: integer)"),
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assign(target, value) => write!(f, "{target} := {value}"),
            Self::Result(function, value) => write!(f, "{function} := {value}"),
            Self::Write(value) => write!(f, "writeln({value})"),
            Self::Call(call) => write!(f, "{call}"),
            Self::Raise => write!(f, "raise Exception.Create('out')"),
            Self::Except(body, handler) => {
                write!(f, "try {} except {} end", joined(body, "; "), joined(handler, "; "))
            }
            Self::Finally(body, last) => {
                write!(f, "try {} finally {} end", joined(body, "; "), joined(last, "; "))
            }
            Self::Goto(routine) => write!(f, "goto after{routine}"),
            Self::If(left, right, then, otherwise) => {
                write!(
                    f,
                    "if {left} < {right} then begin {} end else begin {} end",
                    joined(then, "; "),
                    joined(otherwise, "; ")
                )
            }
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().map(|argument| match argument {
            Argument::Data(value) => value.to_string(),
            Argument::Routine(name) => name.clone(),
        });
        write!(f, "{}({})", self.name, joined(arguments, ", "))
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Variable(name) => write!(f, "{name}"),
            Self::Element(index) => write!(f, "v[({index}) mod {LENGTH}]"),
            Self::Sum(left, right) => write!(f, "(({left} + {right}) mod {MODULUS})"),
            Self::Product(left, right) => write!(f, "(({left} * {right}) mod {MODULUS})"),
            Self::Call(call) => write!(f, "{call}"),
        }
    }
}
