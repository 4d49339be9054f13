//! What lies within each kind of syntax, and so how tall it is.

use super::{
    Declaration, Ending, Expression, ExpressionKind, Heading, Nested, Node, Range, Routine,
    Statement, StatementKind, TypeKind,
};

fn tallest<'n, K: 'n>(nodes: impl IntoIterator<Item = &'n Node<K>>) -> u32 {
    nodes.into_iter().map(|node| node.height).max().unwrap_or(0)
}

fn ends(ranges: &[Range]) -> impl Iterator<Item = &Expression> {
    ranges.iter().flat_map(|(first, last)| std::iter::once(first).chain(last))
}

fn of_heading(heading: &Heading) -> u32 {
    tallest(heading.parameters.iter().flatten().map(|group| &group.ty).chain(&heading.result))
}

fn of_declarations(declarations: &[Declaration]) -> u32 {
    let height = |declaration: &Declaration| match declaration {
        Declaration::Routine(routine) => routine.height,
        Declaration::Constant(_, value) => value.height,
        Declaration::Static(_, ty, value) => ty.height.max(tallest(value)),
        Declaration::Local(local) => local.ty.height.max(tallest(&local.value)),
        _ => 0,
    };
    declarations.iter().map(height).max().unwrap_or(0)
}

impl Nested for Routine {
    fn inner_height(&self) -> u32 {
        let within = self
            .block
            .as_ref()
            .map(|block| of_declarations(&block.declarations).max(tallest(&block.body)));
        within.unwrap_or(0).max(of_heading(&self.heading))
    }
}

impl Nested for TypeKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Array { index, element } => tallest([index, element]),
            Self::Counted(length, inner) => inner.height.max(tallest(length)),
            Self::Dynamic(inner)
            | Self::Schema(inner, _)
            | Self::Set(inner)
            | Self::PointerTo(inner) => inner.height,
            Self::Record(members, variants) => {
                let arms = variants.iter().flat_map(|variants| {
                    variants.arms.iter().map(|(_, fields)| fields).chain([&variants.ty])
                });
                tallest(members.iter().map(|(_, ty)| ty).chain(arms))
            }
            Self::Routine(heading) => of_heading(heading),
            _ => 0,
        }
    }
}

impl StatementKind {
    /// The statements directly within it.
    pub fn statements(&self) -> Vec<&Statement> {
        match self {
            Self::Compound(body) | Self::Repeat { body, .. } => body.iter().collect(),
            Self::Try { body, ending: Ending::Finally(last), .. } => {
                body.iter().chain(last).collect()
            }
            Self::Try { body, ending: Ending::Except { handlers, otherwise }, .. } => body
                .iter()
                .chain(handlers.iter().map(|handler| &handler.body))
                .chain(otherwise.iter().flatten())
                .collect(),
            Self::Catching(body, catches) => {
                [body].into_iter().chain(catches.iter().map(|catch| &catch.body)).collect()
            }
            Self::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).collect(),
            Self::Case { arms, otherwise, .. } => {
                arms.iter().map(|arm| &arm.body).chain(otherwise.iter().flatten()).collect()
            }
            Self::Switch(_, arms) => arms.iter().flat_map(|(_, body)| body).collect(),
            Self::Loop { start, step, body, .. } => [start, body].into_iter().chain(step).collect(),
            Self::While { body, .. }
            | Self::For { body, .. }
            | Self::ForIn { body, .. }
            | Self::With(_, body)
            | Self::Labelled(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// The expressions directly within it, those of declarations aside.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Assign(one, other) | Self::ForIn { variable: one, collection: other, .. } => {
                vec![one, other]
            }
            Self::For { variable, first, last, .. } => vec![variable, first, last],
            Self::Call(only)
            | Self::Throw(only)
            | Self::With(only, _)
            | Self::Case { selector: only, .. } => vec![only],
            Self::If { condition, .. }
            | Self::While { condition, .. }
            | Self::Repeat { condition, .. } => vec![condition],
            Self::Switch(selector, arms) => {
                [selector].into_iter().chain(arms.iter().flat_map(|(label, _)| label)).collect()
            }
            Self::Return(any) | Self::Raise(any) | Self::Loop { condition: any, .. } => {
                any.iter().collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Nested for StatementKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Declare(declarations) => of_declarations(declarations),
            _ => tallest(self.statements()).max(tallest(self.expressions())),
        }
    }
}

impl ExpressionKind {
    /// The expressions directly within it.
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Self::Parenthesized(inner)
            | Self::Deref(inner)
            | Self::AddressOf(inner)
            | Self::Member(inner, _)
            | Self::Postfix(_, inner)
            | Self::Unary(_, inner) => vec![inner],
            Self::Index(left, right)
            | Self::Binary(_, left, right)
            | Self::Assign(_, left, right) => vec![left, right],
            Self::Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
            Self::List(items) => ends(items).collect(),
            Self::Fields(fields) => fields.iter().map(|(_, value)| value).collect(),
            Self::Call(callee, arguments) => {
                let parts = arguments.iter().flat_map(|given| {
                    [&given.value].into_iter().chain(&given.width).chain(&given.decimals)
                });
                [callee].into_iter().chain(parts).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Function(routine) => routine.height,
            _ => tallest(self.operands()),
        }
    }
}
