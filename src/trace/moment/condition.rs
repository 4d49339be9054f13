//! The `when` of a moment: an expression over the variables that are visible there.

use std::cmp::Ordering;

use super::tokens::{Kind, Tokens};
use crate::source::Diagnostic;
use crate::trace::{Address, Meaning, State, TypeId, TypeKind, Value};

#[derive(Clone, Debug)]
pub enum Condition {
    Literal(Value),
    Name(String),
    Index(Box<Condition>, Box<Condition>),
    Member(Box<Condition>, String),
    Not(Box<Condition>),
    Binary(&'static str, Box<Condition>, Box<Condition>),
}

/// Loosest first. Unlike Pascal's, `and` and `or` bind less tightly than comparisons.
const OPERATORS: &[&[&str]] = &[
    &["or"],
    &["and"],
    &["=", "==", "<>", "!=", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/", "div", "mod"],
];
const COMPARISONS: usize = 2;

impl Condition {
    pub fn parse(tokens: &mut Tokens<'_>) -> Result<Self, Diagnostic> {
        Self::binary(tokens, 0)
    }

    fn binary(tokens: &mut Tokens<'_>, level: usize) -> Result<Self, Diagnostic> {
        let Some(operators) = OPERATORS.get(level) else { return Self::operand(tokens) };
        if level == COMPARISONS && tokens.eat("not") {
            return Ok(Self::Not(Self::binary(tokens, level)?.into()));
        }
        let mut left = Self::binary(tokens, level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| tokens.eat(operator)) {
            left = Self::Binary(operator, left.into(), Self::binary(tokens, level + 1)?.into());
        }
        Ok(left)
    }

    fn operand(tokens: &mut Tokens<'_>) -> Result<Self, Diagnostic> {
        if tokens.eat("-") {
            let zero = Self::Literal(Value::Integer(0));
            return Ok(Self::Binary("-", zero.into(), Self::operand(tokens)?.into()));
        }
        if tokens.eat("(") {
            let inner = Self::parse(tokens)?;
            return tokens.expect(")").map(|()| inner);
        }
        if let Some(number) = tokens.take(Kind::Number) {
            let real = |_| Value::Real(number.parse().unwrap_or_default());
            return Ok(Self::Literal(number.parse().map_or_else(real, Value::Integer)));
        }
        if let Some(quoted) = tokens.take(Kind::Quoted) {
            let letter = quoted[1..quoted.len() - 1].replace("''", "'").parse();
            let letter =
                letter.map_err(|_| tokens.error("only single characters can be compared"))?;
            return Ok(Self::Literal(Value::Char(letter)));
        }
        if let Some(truth) = [true, false].into_iter().find(|truth| tokens.eat(&truth.to_string()))
        {
            return Ok(Self::Literal(Value::Boolean(truth)));
        }
        let name =
            tokens.take(Kind::Word).ok_or_else(|| tokens.expected("a variable or a value"))?;
        let mut place = Self::Name(name.to_owned());
        loop {
            if tokens.eat(".") {
                let member = tokens.take(Kind::Word).ok_or_else(|| tokens.expected("a field"))?;
                place = Self::Member(place.into(), member.to_owned());
            } else if tokens.eat("[") {
                place = Self::Index(place.into(), Self::parse(tokens)?.into());
                while tokens.eat(",") {
                    place = Self::Index(place.into(), Self::parse(tokens)?.into());
                }
                tokens.expect("]")?;
            } else {
                return Ok(place);
            }
        }
    }

    /// The variables and constants that it mentions.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Member(inner, _) | Self::Not(inner) => inner.names(),
            Self::Index(left, right) | Self::Binary(_, left, right) => {
                [left.names(), right.names()].concat()
            }
        }
    }

    /// A condition on a variable that is not visible, or has no value yet, does not hold.
    pub fn holds(&self, state: &State<'_>) -> bool {
        self.value(state).is_some_and(|value| value.ordinal() != 0)
    }

    fn value(&self, state: &State<'_>) -> Option<Value> {
        match self {
            Self::Literal(value) => Some(*value),
            Self::Not(inner) => Some(Value::Boolean(inner.value(state)?.ordinal() == 0)),
            Self::Binary("or", left, right) => {
                Some(Value::Boolean(left.holds(state) || right.holds(state)))
            }
            Self::Binary("and", left, right) => {
                Some(Value::Boolean(left.holds(state) && right.holds(state)))
            }
            Self::Binary(operator, left, right) => {
                apply(operator, left.value(state)?, right.value(state)?)
            }
            _ => {
                let stored = self.place(state).filter(|(ty, _)| state.header.types.is_scalar(*ty));
                let value = stored.map(|(_, address)| state.memory.get(address));
                value
                    .or_else(|| self.constant(state))
                    .filter(|value| !matches!(value, Value::Unset | Value::Text(_)))
            }
        }
    }

    fn constant(&self, state: &State<'_>) -> Option<Value> {
        let Self::Name(name) = self else { return None };
        match state.header.resolve(state.running()?.routine, name)?.declaration.meaning {
            Meaning::Constant { value } => Some(value),
            _ => None,
        }
    }

    fn place(&self, state: &State<'_>) -> Option<(TypeId, Address)> {
        let types = &state.header.types;
        match self {
            Self::Name(name) => {
                let (frame, field) = state.variable(name)?;
                field.ty.zip(state.home(frame, field))
            }
            Self::Index(array, subscript) => {
                let (ty, address) = array.place(state)?;
                if let (TypeKind::Flexible { element, .. }, Some((first, bounds))) =
                    (&types[ty].kind, state.flexible(ty, address))
                {
                    let (&[(low, high)], ordinal) =
                        (&bounds[..], subscript.value(state)?.ordinal())
                    else {
                        return None;
                    };
                    return (low..=high).contains(&ordinal).then(|| {
                        (
                            *element,
                            first.wrapping_add((ordinal - low) as u32 * types[*element].size),
                        )
                    });
                }
                let TypeKind::Array { index, element } = types[ty].kind else { return None };
                let ((low, high), ordinal) =
                    (types.bounds(index)?, subscript.value(state)?.ordinal());
                let position = (low..=high).contains(&ordinal).then(|| (ordinal - low) as u32)?;
                Some((element, address.wrapping_add(position * types[element].size)))
            }
            Self::Member(record, name) => {
                let (ty, address) = record.place(state)?;
                let TypeKind::Record { members } = &types[ty].kind else { return None };
                let member =
                    members.iter().find(|member| state.header.same_name(&member.name, name))?;
                Some((member.ty, address.wrapping_add(member.offset)))
            }
            _ => None,
        }
    }
}

fn apply(operator: &str, left: Value, right: Value) -> Option<Value> {
    let real = left.is_real() || right.is_real();
    let (a, b, x, y) = (left.ordinal(), right.ordinal(), left.real(), right.real());
    let order: Ordering = if real { x.partial_cmp(&y)? } else { a.cmp(&b) };
    Some(match operator {
        "=" | "==" => Value::Boolean(order.is_eq()),
        "<>" | "!=" => Value::Boolean(order.is_ne()),
        "<" => Value::Boolean(order.is_lt()),
        "<=" => Value::Boolean(order.is_le()),
        ">" => Value::Boolean(order.is_gt()),
        ">=" => Value::Boolean(order.is_ge()),
        "/" => Value::Real(x / y),
        "+" if real => Value::Real(x + y),
        "-" if real => Value::Real(x - y),
        "*" if real => Value::Real(x * y),
        "+" => Value::Integer(a.checked_add(b)?),
        "-" => Value::Integer(a.checked_sub(b)?),
        "*" => Value::Integer(a.checked_mul(b)?),
        "div" => Value::Integer(a.checked_div(b)?),
        _ => Value::Integer(a.checked_rem(b)?),
    })
}
