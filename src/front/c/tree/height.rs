//! How tall each kind of node is, so that a tree which is too deep to recurse over is never made.

use super::{
    CppExpression, CppStatement, Declaration, Declarator, Derivation, Designator, Enumeration,
    ExpressionKind, InitializerKind, Label, Parameter, Parameters, Record, Specifier, Specifiers,
    StatementKind, TypeName,
};
use crate::front::common::{Nested, tallest};

fn greatest(heights: impl IntoIterator<Item = u32>) -> u32 {
    heights.into_iter().max().unwrap_or(0)
}

impl Specifiers {
    fn height(&self) -> u32 {
        greatest(self.list.iter().map(|specifier| match specifier {
            Specifier::Record(record) => record.height(),
            Specifier::Enumeration(enumeration) => enumeration.height(),
            _ => 0,
        }))
    }
}

impl Declarator {
    /// Each derivation counts as a level, since it makes a type that holds another.
    fn height(&self) -> u32 {
        let within = self.derivations.iter().map(|derivation| match derivation {
            Derivation::Pointer { .. } | Derivation::Reference => 0,
            Derivation::Array(length) => tallest(length),
            Derivation::Function(parameters) => parameters.height(),
        });
        greatest(within) + self.derivations.len() as u32
    }
}

impl TypeName {
    fn height(&self) -> u32 {
        self.specifiers.height().max(self.declarator.height())
    }
}

impl Parameter {
    fn height(&self) -> u32 {
        greatest([self.specifiers.height(), self.declarator.height(), tallest(&self.default)])
    }
}

impl Declaration {
    fn height(&self) -> u32 {
        let declared = self.declarators.iter().map(|it| {
            greatest([it.declarator.height(), tallest(&it.initializer), tallest(&it.width)])
        });
        greatest(declared).max(self.specifiers.height())
    }
}

impl Nested for Record {
    fn inner_height(&self) -> u32 {
        greatest(self.members.iter().flatten().map(Declaration::height))
    }
}

impl Nested for Enumeration {
    fn inner_height(&self) -> u32 {
        tallest(self.constants.iter().flatten().flat_map(|(_, value)| value))
    }
}

impl Nested for Parameters {
    fn inner_height(&self) -> u32 {
        greatest(self.list.iter().map(Parameter::height))
    }
}

impl Nested for InitializerKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Value(value) => value.height(),
            Self::List(items) => greatest(items.iter().map(|(designators, item)| {
                let indexes = designators.iter().filter_map(|designator| match designator {
                    Designator::Index(index) => Some(index),
                    Designator::Member(_) => None,
                });
                tallest(indexes).max(item.height()) + designators.len() as u32
            })),
        }
    }
}

impl Nested for StatementKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Empty | Self::Goto(_) | Self::Break | Self::Continue => 0,
            Self::Declare(declaration) => declaration.height(),
            Self::Function(it) => greatest([
                it.specifiers.height(),
                it.declarator.height(),
                tallest(&it.body.statements),
            ]),
            Self::Effect(value) => value.height(),
            Self::Return(value) => tallest(value),
            Self::Block(statements) => tallest(statements),
            Self::If { condition, then, otherwise } => {
                greatest([condition.height(), then.height(), tallest(otherwise)])
            }
            Self::Switch { selector: value, body }
            | Self::While { condition: value, body }
            | Self::DoWhile { condition: value, body, .. } => value.height().max(body.height()),
            Self::Labelled(Label::Case(first, last), body) => {
                greatest([first.height(), tallest(last), body.height()])
            }
            Self::Labelled(_, body) => body.height(),
            Self::Cpp(statement) => statement.height(),
            Self::For { start, condition, step, body } => {
                greatest([start.height(), tallest(condition), tallest(step), body.height()])
            }
        }
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Name(_)
            | Self::Integer(_)
            | Self::Real(_)
            | Self::Character(_)
            | Self::String(_) => 0,
            Self::Unary(_, operand)
            | Self::Step { target: operand, .. }
            | Self::Member(operand, _)
            | Self::Arrow(operand, _)
            | Self::SizeOfValue(operand) => operand.height(),
            Self::Binary(_, left, right)
            | Self::Assign(_, left, right)
            | Self::Comma(left, right)
            | Self::Index(left, right) => tallest([left, right]),
            Self::Conditional(condition, then, otherwise) => tallest([condition, then, otherwise]),
            Self::Call(callee, arguments) => callee.height().max(tallest(arguments)),
            Self::Cast(ty, operand) => ty.height().max(operand.height()),
            Self::CompoundLiteral(ty, items) => ty.height().max(items.height()),
            Self::SizeOfType(ty) | Self::OffsetOf(ty, _) => ty.height(),
            Self::Cpp(expression) => expression.height(),
        }
    }
}

impl CppStatement {
    fn height(&self) -> u32 {
        match self {
            Self::Using(_) => 0,
            Self::Throw(value) => tallest(value),
            Self::RangeFor { variable, range, body } => {
                greatest([variable.height(), range.height(), body.height()])
            }
            Self::Try(body, handlers) => {
                let parameters = handlers.iter().flat_map(|handler| &handler.parameter);
                let handled = handlers.iter().flat_map(|handler| &handler.body.statements);
                let statements = tallest(handled.chain(&body.statements));
                greatest(parameters.map(Parameter::height)).max(statements)
            }
        }
    }
}

impl CppExpression {
    fn height(&self) -> u32 {
        match self {
            Self::New { ty, length, initializer } => {
                greatest([ty.height(), tallest(length), tallest(initializer)])
            }
            Self::Delete { pointer, .. } => pointer.height(),
            Self::Arguments(arguments) => tallest(arguments),
            Self::Braces(list) => list.height(),
        }
    }
}
