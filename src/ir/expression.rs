//! The expressions of the IR.

use super::Relation;
use super::arithmetic::{Binary, Unary};
use super::library::Builtin;
use super::program::VariableId;
use super::standard::{CHAR, INT64, TEXT, UNKNOWN};
use super::statement::StatementKind;
use crate::source::Span;
use crate::trace::{RoutineId, TypeId, Value};

/// An expression with its type, and the source that it came from.
#[derive(Clone)]
pub struct Expression {
    pub kind: Box<ExpressionKind>,
    pub ty: TypeId,
    pub span: Span,
    /// Whether evaluating it may run a routine or a thunk, which may change any variable.
    pub has_call: bool,
}

#[derive(Clone)]
pub enum ExpressionKind {
    Constant(Value),
    /// A constant string or set; or, if its type is an array, the characters of that array.
    Text(String),
    Variable(VariableId),
    /// A variable that no enclosing routine declares, to be found by its name at run time.
    Free(String),
    /// An element of an array whose bounds are constants.
    Index {
        array: Expression,
        subscript: Expression,
    },
    /// An element of an array whose bounds are known only at run time.
    Element {
        array: Expression,
        subscripts: Vec<Expression>,
    },
    /// The part of a record that starts `offset` cells into it.
    Member {
        record: Expression,
        offset: u32,
    },
    /// What a pointer points to.
    Deref(Expression),
    AddressOf(Expression),
    /// The exception of a handler that we are within, counting from the outermost.
    CaughtException(usize),
    /// A routine of the run-time library, with its arguments.
    Library(Builtin, Vec<Expression>),
    /// An array or a record from its parts, each with its offset. Other cells get the first value.
    Aggregate(Value, Vec<(u32, Expression)>),
    /// The address and the bounds of an array, as a value of a flexible type.
    Descriptor {
        array: Expression,
        bounds: Vec<(Expression, Expression)>,
    },
    /// An array of characters as a string, or a string as such an array.
    Repacked(Expression),
    /// Some effects, and then a value.
    Sequence(Vec<StatementKind>, Expression),
    /// A condition, the value if it holds, and the value if it does not.
    Conditional(Expression, Expression, Expression),
    /// Whether a pointer or a closure is not nil.
    IsAssigned(Expression),
    Call(Call),
    /// A routine, with the frame that encloses it.
    Closure(RoutineId),
    Unary(Unary, Expression),
    Binary(Binary, Expression, Expression),
    Compare(Relation, Expression, Expression),
    Not(Expression),
    /// The right operand is evaluated only if the left one holds.
    And(Expression, Expression),
    /// The right operand is evaluated only if the left one does not hold.
    Or(Expression, Expression),
    /// Its operand, once the machine has seen that to lie within this expression's type.
    RangeCheck(Expression),
    EndOfFile,
    EndOfLine,
}

/// A call of one of the program's own routines.
#[derive(Clone)]
pub struct Call {
    pub target: CallTarget,
    /// A routine type.
    pub signature: TypeId,
    pub arguments: Vec<Expression>,
}

/// What a call calls.
#[derive(Clone)]
pub enum CallTarget {
    /// A routine that is known before the run.
    Routine(RoutineId),
    /// Whatever closure this gives.
    Closure(Expression),
}

impl Expression {
    pub fn new(kind: ExpressionKind, ty: TypeId, span: Span) -> Self {
        let has_call = kind.has_effects() || kind.operands().any(|operand| operand.has_call);
        Self { kind: Box::new(kind), ty, span, has_call }
    }

    pub fn literal(value: Value, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Constant(value), ty, span)
    }

    pub fn integer(number: i64, span: Span) -> Self {
        Self::literal(Value::Integer(number), INT64, span)
    }

    pub fn text(text: impl Into<String>, span: Span) -> Self {
        Self::new(ExpressionKind::Text(text.into()), TEXT, span)
    }

    /// Stands in for an expression whose error has been reported. Its type fits everything, so
    /// that one slip gives one message.
    pub fn unknown(span: Span) -> Self {
        Self::placeholder(UNKNOWN, span)
    }

    /// Stands for any value of a type, where only the type matters. It is never evaluated.
    pub fn placeholder(ty: TypeId, span: Span) -> Self {
        Self::literal(Value::Integer(0), ty, span)
    }

    /// `value`, evaluated after `effects`.
    pub fn after(effects: Vec<StatementKind>, value: Self) -> Self {
        if effects.is_empty() {
            return value;
        }

        let ty = value.ty;
        let span = value.span;
        Self::new(ExpressionKind::Sequence(effects, value), ty, span)
    }

    /// This expression, said to come from `span`.
    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// Its value, if it is a constant of one cell.
    pub fn constant(&self) -> Option<Value> {
        match *self.kind {
            ExpressionKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Its characters, if it is a constant string or character.
    pub fn constant_text(&self) -> Option<String> {
        match &*self.kind {
            ExpressionKind::Text(text) if self.ty == TEXT => Some(text.clone()),
            ExpressionKind::Constant(value) if self.ty == CHAR => Some(value.character().into()),
            _ => None,
        }
    }

    /// Whether all of it is known before the run, be it one cell, a string or an aggregate.
    pub fn is_constant(&self) -> bool {
        match &*self.kind {
            ExpressionKind::Constant(_) | ExpressionKind::Text(_) => true,
            ExpressionKind::Aggregate(_, parts) => parts.iter().all(|(_, part)| part.is_constant()),
            _ => false,
        }
    }

    /// The string variable and the position, if it is one character of such a variable. That can
    /// be assigned to, but has no cell of its own.
    pub fn as_string_character(&self) -> Option<(&Self, &Self)> {
        match &*self.kind {
            ExpressionKind::Library(Builtin::CharAt, operands) if operands[0].is_variable() => {
                Some((&operands[0], &operands[1]))
            }
            _ => None,
        }
    }

    /// Whether it is a variable or a part of one, so that it has an address.
    pub fn is_variable(&self) -> bool {
        match &*self.kind {
            ExpressionKind::Variable(_)
            | ExpressionKind::Free(_)
            | ExpressionKind::Deref(_)
            | ExpressionKind::Element { .. } => true,
            ExpressionKind::Index { array, .. } => array.is_variable(),
            ExpressionKind::Member { record, .. } => record.is_variable(),
            _ => false,
        }
    }

    /// Whether it is a whole variable, given by its name alone.
    pub fn is_named_variable(&self) -> bool {
        matches!(*self.kind, ExpressionKind::Variable(_) | ExpressionKind::Free(_))
    }

    /// Whether a value can be assigned to it.
    pub fn is_assignable(&self) -> bool {
        self.is_variable() || self.as_string_character().is_some()
    }
}

impl ExpressionKind {
    /// Whether this operation itself may change any variable, whatever its operands do.
    pub fn has_effects(&self) -> bool {
        match self {
            Self::Call(_) | Self::Sequence(..) => true,
            Self::Library(function, _) => function.has_effects(),
            _ => false,
        }
    }

    /// The expressions directly within it. It leaves out the callee and the arguments of a `Call`,
    /// those in the statements of a `Sequence`, and the bounds of a `Descriptor`.
    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let operands: Vec<&Expression> = match self {
            Self::Member { record: operand, .. }
            | Self::Descriptor { array: operand, .. }
            | Self::Unary(_, operand)
            | Self::Not(operand)
            | Self::Deref(operand)
            | Self::IsAssigned(operand)
            | Self::AddressOf(operand)
            | Self::Repacked(operand)
            | Self::Sequence(_, operand)
            | Self::RangeCheck(operand) => vec![operand],
            Self::Index { array: left, subscript: right }
            | Self::Binary(_, left, right)
            | Self::Compare(_, left, right)
            | Self::And(left, right)
            | Self::Or(left, right) => vec![left, right],
            Self::Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
            Self::Element { array, subscripts } => [array].into_iter().chain(subscripts).collect(),
            Self::Library(_, arguments) => arguments.iter().collect(),
            Self::Aggregate(_, parts) => parts.iter().map(|(_, part)| part).collect(),
            Self::Constant(_)
            | Self::Text(_)
            | Self::Variable(_)
            | Self::Free(_)
            | Self::CaughtException(_)
            | Self::Call(_)
            | Self::Closure(_)
            | Self::EndOfFile
            | Self::EndOfLine => Vec::new(),
        };
        operands.into_iter()
    }
}
