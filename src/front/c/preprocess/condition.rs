//! Evaluates the condition of an `#if`. It is parsed as any expression is, but every integer in it
//! has 64 bits.

use super::Directive;
use super::expand::Expander;
use crate::front::c::lexer::{Kind, Lexeme};
use crate::front::c::tree::{BinaryOperator, Expression, ExpressionKind, UnaryOperator};
use crate::front::c::{Standard, syntax};
use crate::source::{Diagnostic, Span};

/// Whether the condition of an `#if` or an `#elif` is true.
pub fn holds(directive: &Directive<'_>, expander: &mut Expander<'_>) -> Result<bool, Diagnostic> {
    let answered = answer_defined(directive, expander)?;
    let mut lexemes = expander.expand(answered)?;
    if lexemes.is_empty() {
        let message = format!("this `#{}` has no condition", directive.name);
        return Err(directive.error(message, "to ask whether a macro is defined, use `#ifdef`"));
    }

    // A name that is left is no macro, and counts as 0.
    for lexeme in lexemes.iter_mut().filter(|lexeme| lexeme.kind == Kind::Name) {
        let is_true = expander.standard == Standard::Cpp && lexeme.is("true");
        *lexeme = truth(lexeme, is_true);
    }

    let condition = syntax::parse_condition(expander.source, &lexemes)?;
    Ok(evaluate(&condition, true)?.is_true())
}

/// The operands of `directive`, with 1 or 0 for each `defined NAME` and `defined(NAME)`.
fn answer_defined(
    directive: &Directive<'_>,
    expander: &Expander<'_>,
) -> Result<Vec<Lexeme>, Diagnostic> {
    let mut answered = Vec::new();
    let mut rest = directive.operands;

    while let [first, after @ ..] = rest {
        rest = after;
        if !first.is("defined") {
            answered.push(first.clone());
            continue;
        }

        let (name, after) = match rest {
            [open, name, close, after @ ..] if open.is("(") && close.is(")") => (name, after),
            [name, after @ ..] if name.kind == Kind::Name => (name, after),
            _ => {
                let error = Diagnostic::error("`defined` needs the name of a macro");
                return Err(error.at(first.span).hint("write it as in `defined(SIZE)`"));
            }
        };
        answered.push(truth(first, expander.is_defined(&name.text)));
        rest = after;
    }
    Ok(answered)
}

/// 1 or 0, in the place of `lexeme`.
fn truth(lexeme: &Lexeme, is_true: bool) -> Lexeme {
    lexeme.replaced_by(Kind::Number, if is_true { "1" } else { "0" })
}

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Number {
    value: i128,
    is_unsigned: bool,
}

impl Number {
    /// The number that `value` wraps round to.
    fn new(value: i128, is_unsigned: bool) -> Self {
        let value = if is_unsigned { i128::from(value as u64) } else { i128::from(value as i64) };
        Self { value, is_unsigned }
    }

    fn from_truth(is_true: bool) -> Self {
        Self::new(is_true.into(), false)
    }

    fn is_true(self) -> bool {
        self.value != 0
    }
}

/// The value of `expression`. One that is not `is_needed`, as after `0 &&`, only gives its type.
fn evaluate(expression: &Expression, is_needed: bool) -> Result<Number, Diagnostic> {
    Ok(match &*expression.kind {
        ExpressionKind::Integer(literal) => {
            let is_unsigned = literal.is_unsigned || i64::try_from(literal.value).is_err();
            Number::new(literal.value.into(), is_unsigned)
        }
        ExpressionKind::Character(code) => Number::new((*code).into(), false),
        ExpressionKind::Unary(operator, operand) => {
            let Number { value, is_unsigned } = evaluate(operand, is_needed)?;
            match operator {
                UnaryOperator::Plus => Number::new(value, is_unsigned),
                UnaryOperator::Negate => Number::new(-value, is_unsigned),
                UnaryOperator::Complement => Number::new(!value, is_unsigned),
                UnaryOperator::Not => Number::from_truth(value == 0),
                _ => return Err(not_allowed(expression.span)),
            }
        }
        ExpressionKind::Binary(operator, left, right) => {
            let left = evaluate(left, is_needed)?;
            let needs_right = match operator {
                BinaryOperator::And => left.is_true(),
                BinaryOperator::Or => !left.is_true(),
                _ => true,
            };
            let right = evaluate(right, is_needed && needs_right)?;

            match apply(*operator, left, right) {
                Some(result) => result,
                None if !is_needed => Number::new(0, left.is_unsigned || right.is_unsigned),
                None => {
                    let error = Diagnostic::error("this condition divides by zero");
                    return Err(error
                        .at(expression.span)
                        .hint("a name that is no macro counts as 0"));
                }
            }
        }
        ExpressionKind::Conditional(condition, then, otherwise) => {
            let holds = evaluate(condition, is_needed)?.is_true();
            let then = evaluate(then, is_needed && holds)?;
            let otherwise = evaluate(otherwise, is_needed && !holds)?;

            let chosen = if holds { then } else { otherwise };
            Number::new(chosen.value, then.is_unsigned || otherwise.is_unsigned)
        }
        _ => return Err(not_allowed(expression.span)),
    })
}

/// The result of a binary operator. A division by zero has none.
fn apply(operator: BinaryOperator, left: Number, right: Number) -> Option<Number> {
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let a = Number::new(left.value, is_unsigned).value;
    let b = Number::new(right.value, is_unsigned).value;

    Some(match operator {
        BinaryOperator::Multiply => Number::new(a.wrapping_mul(b), is_unsigned),
        BinaryOperator::Divide => Number::new(a.checked_div(b)?, is_unsigned),
        BinaryOperator::Remainder => Number::new(a.checked_rem(b)?, is_unsigned),
        BinaryOperator::Add => Number::new(a + b, is_unsigned),
        BinaryOperator::Subtract => Number::new(a - b, is_unsigned),
        BinaryOperator::BitAnd => Number::new(a & b, is_unsigned),
        BinaryOperator::BitXor => Number::new(a ^ b, is_unsigned),
        BinaryOperator::BitOr => Number::new(a | b, is_unsigned),
        BinaryOperator::ShiftLeft => shift_left(left, right.value),
        BinaryOperator::ShiftRight => shift_left(left, -right.value),
        BinaryOperator::Less => Number::from_truth(a < b),
        BinaryOperator::LessOrEqual => Number::from_truth(a <= b),
        BinaryOperator::Greater => Number::from_truth(a > b),
        BinaryOperator::GreaterOrEqual => Number::from_truth(a >= b),
        BinaryOperator::Equal => Number::from_truth(a == b),
        BinaryOperator::NotEqual => Number::from_truth(a != b),
        BinaryOperator::And => Number::from_truth(a != 0 && b != 0),
        BinaryOperator::Or => Number::from_truth(a != 0 || b != 0),
    })
}

/// As in gcc, a negative `distance` shifts the other way.
fn shift_left(number: Number, distance: i128) -> Number {
    let bits = distance.abs().min(64);
    let value = if distance < 0 { number.value >> bits } else { number.value << bits };
    Number::new(value, number.is_unsigned)
}

fn not_allowed(span: Span) -> Diagnostic {
    Diagnostic::error("the preprocessor cannot evaluate this")
        .at(span)
        .hint("its conditions have only integers, macros, operators and `defined`")
}
