//! What lies within each kind of syntax, and so how tall it is.

use super::{
    Declaration, Ending, Expression, ExpressionKind, Fields, Heading, Routine, StatementKind,
    TypeKind,
};
use crate::front::common::{Nested, tallest};

impl Heading {
    fn height(&self) -> u32 {
        let parameters = tallest(self.groups().iter().map(|group| &group.ty));
        parameters.max(tallest(&self.result))
    }
}

impl Declaration {
    fn height(&self) -> u32 {
        match self {
            Self::Routine(routine) => routine.height(),
            Self::Constant(_, value) => value.height(),
            Self::TypedConstant(_, ty, value) | Self::InitializedVariable(_, ty, value) => {
                ty.height().max(value.height())
            }
            // Nothing can nest within these but types, which have a limit of their own.
            Self::Labels(_) | Self::Type(..) | Self::Variables(..) => 0,
        }
    }
}

impl Nested for Routine {
    fn inner_height(&self) -> u32 {
        let Some(block) = &self.block else {
            return self.heading.height();
        };

        let heading_and_body = self.heading.height().max(tallest(&block.body));
        block.declarations.iter().map(Declaration::height).fold(heading_and_body, u32::max)
    }
}

impl Nested for Fields {
    fn inner_height(&self) -> u32 {
        let fixed = tallest(self.groups.iter().map(|(_, ty)| ty));
        let Some(variants) = &self.variants else {
            return fixed;
        };

        let arms = tallest(variants.arms.iter().map(|(_, fields)| fields));
        fixed.max(variants.ty.height()).max(arms)
    }
}

impl Nested for TypeKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Array { index, element, .. } => tallest([index, element]),
            Self::DynamicArray(inner) | Self::Schema(inner, _) | Self::Set(inner) => inner.height(),
            Self::Record { fields, .. } => fields.inner_height(),
            Self::Routine(heading) => heading.height(),
            Self::Named(_)
            | Self::Qualified(..)
            | Self::Enumeration(_)
            | Self::Subrange(..)
            | Self::ShortString(_)
            | Self::Pointer(_)
            | Self::Class(_) => 0,
        }
    }
}

impl Nested for Ending {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Finally(body) => tallest(body),
            Self::Except { handlers, otherwise } => {
                let bodies = handlers.iter().map(|handler| &handler.body);
                tallest(bodies.chain(otherwise.iter().flatten()))
            }
        }
    }
}

impl Nested for StatementKind {
    /// The height of the tallest statement or expression directly within this statement. The parser
    /// refuses a tree that is too tall to recurse over. Each node keeps its own height, so nothing
    /// is walked here.
    fn inner_height(&self) -> u32 {
        match self {
            Self::Empty | Self::Goto(_) => 0,
            Self::Assign(target, value) | Self::Update(target, _, value) => {
                tallest([target, value])
            }
            Self::Call(call) => call.height(),
            Self::Raise(exception) => tallest(exception),
            Self::Compound(body) => tallest(body),
            Self::Labelled(_, body) => body.height(),
            Self::If { condition, then, otherwise } => {
                condition.height().max(then.height()).max(tallest(otherwise))
            }
            Self::Case { selector, arms, otherwise } => {
                let bodies = arms.iter().map(|arm| &arm.body).chain(otherwise.iter().flatten());
                selector.height().max(tallest(bodies))
            }
            Self::While { condition: head, body } | Self::With(head, body) => {
                head.height().max(body.height())
            }
            Self::Repeat { body, condition, .. } => tallest(body).max(condition.height()),
            Self::For(it) => tallest([&it.variable, &it.first, &it.last]).max(it.body.height()),
            Self::ForIn { variable, collection, body } => {
                tallest([variable, collection]).max(body.height())
            }
            Self::Try { body, ending, .. } => tallest(body).max(ending.inner_height()),
        }
    }
}

impl ExpressionKind {
    /// The expressions directly within it.
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Self::Integer(_) | Self::Real(_) | Self::Text(_) | Self::Nil | Self::Name(_) => {
                Vec::new()
            }
            Self::Parenthesized(operand)
            | Self::Deref(operand)
            | Self::AddressOf(operand)
            | Self::Member(operand, _)
            | Self::Unary(_, operand) => vec![operand],
            Self::Index(left, right) | Self::Binary(_, left, right) => vec![left, right],
            Self::Fields(fields) => fields.iter().map(|(_, value)| value).collect(),
            Self::List(items) => {
                let firsts = items.iter().map(|item| &item.first);
                let lasts = items.iter().filter_map(|item| item.last.as_ref());
                firsts.chain(lasts).collect()
            }
            Self::Call(callee, arguments) => {
                let values = arguments.iter().map(|argument| &argument.value);
                let widths = arguments.iter().filter_map(|argument| argument.width.as_ref());
                let decimals = arguments.iter().filter_map(|argument| argument.decimals.as_ref());
                [callee].into_iter().chain(values).chain(widths).chain(decimals).collect()
            }
        }
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        tallest(self.operands())
    }
}
