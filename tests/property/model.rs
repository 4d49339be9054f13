//! A small model of nested programs, and its text in Pascal. It shares nothing with the
//! product's syntax tree.

use std::fmt::{self, Display, Formatter};

/// Every value is kept below this, so that nothing overflows.
pub const MODULUS: i64 = 97;
/// The length of the array `v`, which the main program declares.
pub const LENGTH: i64 = 3;
/// What a function returns if its body sets no other result.
pub const FIRST_RESULT: i64 = 1;

/// The name of a variable or a parameter.
pub type Name = &'static str;

/// A procedure, a function or the main program.
pub struct Routine {
    pub name: String,
    pub is_function: bool,
    pub parameters: Vec<Parameter>,
    /// The local variables, each with its first value.
    pub locals: Vec<(Name, i64)>,
    pub inner: Vec<Routine>,
    pub body: Vec<Statement>,
}

/// How a parameter is passed.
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

pub const MODES: [Mode; 7] = [
    Mode::Value,
    Mode::Reference,
    Mode::Result,
    Mode::ValueResult,
    Mode::Name,
    Mode::Need,
    Mode::Macro,
];

impl Mode {
    /// The word that declares it, which is also its value of the setting `pass`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Reference => "reference",
            Self::Result => "result",
            Self::ValueResult => "value-result",
            Self::Name => "name",
            Self::Need => "need",
            Self::Macro => "macro",
        }
    }
}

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
    IfLess {
        left: Expression,
        right: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// Sets the result of this function, which is the current routine or encloses it.
    Result(String, Expression),
    Raise,
    /// A body, and the handler for any exception in it.
    Except(Vec<Statement>, Vec<Statement>),
    /// A body, and what is done however it is left.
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
    /// The element of `v` at this index, modulo its length.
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
        writeln!(f, "program Random;")?;
        writeln!(f, "var fuel: integer; v: array [0..{}] of integer;", LENGTH - 1)?;
        self.main.write_prologue(f)?;

        write!(f, "fuel := {};", self.fuel)?;
        for index in 0..LENGTH {
            write!(f, " v[{index}] := {index};")?;
        }
        writeln!(f, "\n{};", joined(&self.main.body, ";\n"))?;
        writeln!(f, "afterRandom: end.")
    }
}

impl Routine {
    /// Writes its declarations, its `begin`, and the assignments that give its locals their first values.
    fn write_prologue(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "label after{};", self.name)?;
        for (name, _) in &self.locals {
            writeln!(f, "var {name}: integer;")?;
        }
        for inner in &self.inner {
            write!(f, "{inner}")?;
        }

        let assignments = self.locals.iter().map(|(name, value)| format!("{name} := {value};"));
        writeln!(f, "begin {}", joined(assignments, " "))
    }
}

impl Display for Routine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        let parameters = joined(&self.parameters, "; ");
        if self.is_function {
            writeln!(f, "function {name}({parameters}): integer;")?;
            self.write_prologue(f)?;
            writeln!(f, "{name} := {FIRST_RESULT};")?;
        } else {
            writeln!(f, "procedure {name}({parameters});")?;
            self.write_prologue(f)?;
        }

        writeln!(f, "if fuel > 0 then begin fuel := fuel - 1;")?;
        writeln!(f, "{}", joined(&self.body, ";\n"))?;
        writeln!(f, "end; after{name}: end;")
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(name, Mode::Value) => write!(f, "{name}: integer"),
            Self::Data(name, mode) => write!(f, "{} {name}: integer", mode.keyword()),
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
            Self::IfLess { left, right, then, otherwise } => {
                write!(f, "if {left} < {right} then begin {} end", joined(then, "; "))?;
                write!(f, " else begin {} end", joined(otherwise, "; "))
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
