//! Reads a condition, by recursive descent.
//!
//! From the loosest, the operators are `or`, `and`, `not`, the comparisons, the sums and the
//! products. So, unlike Pascal, a condition needs no parentheses in `a < b and b < c`.

use super::{Condition, ConditionOperator};
use crate::source::Diagnostic;
use crate::trace::Value;
use crate::trace::moment::tokens::{TokenKind, TokenStream};

/// The binary operators by precedence, loosest first.
const PRECEDENCE_LEVELS: &[&[(&str, ConditionOperator)]] = &[
    &[
        ("=", ConditionOperator::Equal),
        ("==", ConditionOperator::Equal),
        ("<>", ConditionOperator::NotEqual),
        ("!=", ConditionOperator::NotEqual),
        ("<", ConditionOperator::Less),
        ("<=", ConditionOperator::LessOrEqual),
        (">", ConditionOperator::Greater),
        (">=", ConditionOperator::GreaterOrEqual),
    ],
    &[("+", ConditionOperator::Add), ("-", ConditionOperator::Subtract)],
    &[
        ("*", ConditionOperator::Multiply),
        ("/", ConditionOperator::Divide),
        ("div", ConditionOperator::Quotient),
        ("mod", ConditionOperator::Remainder),
    ],
];

impl Condition {
    /// Reads the longest condition that the tokens start with.
    pub fn parse(tokens: &mut TokenStream<'_>) -> Result<Self, Diagnostic> {
        let mut left = conjunction(tokens)?;
        while tokens.eat("or") {
            left = Self::Or(Box::new(left), Box::new(conjunction(tokens)?));
        }
        Ok(left)
    }
}

/// Reads conditions with `and` between them.
fn conjunction(tokens: &mut TokenStream<'_>) -> Result<Condition, Diagnostic> {
    let mut left = negation(tokens)?;
    while tokens.eat("and") {
        left = Condition::And(Box::new(left), Box::new(negation(tokens)?));
    }
    Ok(left)
}

/// Reads a comparison, after any number of `not`s.
fn negation(tokens: &mut TokenStream<'_>) -> Result<Condition, Diagnostic> {
    if tokens.eat("not") {
        Ok(Condition::Not(Box::new(negation(tokens)?)))
    } else {
        expression(tokens, 0)
    }
}

/// Reads an expression whose operators are at this level of precedence, or bind more tightly.
fn expression(tokens: &mut TokenStream<'_>, level: usize) -> Result<Condition, Diagnostic> {
    let Some(operators) = PRECEDENCE_LEVELS.get(level) else { return operand(tokens) };

    // The operators of one level group from the left.
    let mut left = expression(tokens, level + 1)?;
    while let Some(&(_, operator)) = operators.iter().find(|(text, _)| tokens.next_is(text)) {
        tokens.advance();
        let right = expression(tokens, level + 1)?;
        left = Condition::Binary(operator, Box::new(left), Box::new(right));
    }
    Ok(left)
}

/// Reads a negated operand, a condition in parentheses, a literal or a variable.
fn operand(tokens: &mut TokenStream<'_>) -> Result<Condition, Diagnostic> {
    // `-x` is read as `0 - x`.
    if tokens.eat("-") {
        let zero = Condition::Literal(Value::Integer(0));
        let negated = operand(tokens)?;
        return Ok(Condition::Binary(
            ConditionOperator::Subtract,
            Box::new(zero),
            Box::new(negated),
        ));
    }

    if tokens.eat("(") {
        let inner = Condition::parse(tokens)?;
        tokens.expect(")")?;
        return Ok(inner);
    }

    match literal(tokens)? {
        Some(value) => Ok(Condition::Literal(value)),
        None => variable(tokens),
    }
}

/// Reads a number, a character or a truth value, if one is next.
fn literal(tokens: &mut TokenStream<'_>) -> Result<Option<Value>, Diagnostic> {
    if let Some(text) = tokens.eat_kind(TokenKind::Number) {
        return number(text).map(Some);
    }

    if let Some(quoted) = tokens.eat_kind(TokenKind::Quoted) {
        let contents = quoted[1..quoted.len() - 1].replace("''", "'");
        return match contents.parse() {
            Ok(character) => Ok(Some(Value::Char(character))),
            Err(_) => Err(tokens.error("only single characters can be compared")),
        };
    }

    if tokens.eat("true") {
        Ok(Some(Value::Boolean(true)))
    } else if tokens.eat("false") {
        Ok(Some(Value::Boolean(false)))
    } else {
        Ok(None)
    }
}

/// The value of a number token. One that is too large for an integer is a real.
fn number(text: &str) -> Result<Value, Diagnostic> {
    if let Ok(integer) = text.parse() {
        return Ok(Value::Integer(integer));
    }

    match text.parse() {
        Ok(real) => Ok(Value::Real(real)),
        Err(_) => Err(Diagnostic::internal(format!("the token {text} is not a number"))),
    }
}

/// Reads a name and its selectors, as in `a[i, j].x`.
fn variable(tokens: &mut TokenStream<'_>) -> Result<Condition, Diagnostic> {
    let name = tokens.expect_word("a variable or a value")?;
    let mut place = Condition::Name(name.to_owned());

    loop {
        if tokens.eat(".") {
            let member = tokens.expect_word("a field")?;
            place = Condition::Member(Box::new(place), member.to_owned());
        } else if tokens.eat("[") {
            place = subscripts(tokens, place)?;
        } else {
            return Ok(place);
        }
    }
}

/// Reads the subscripts after a `[` and the `]` that closes them, and applies them to `array`.
fn subscripts(tokens: &mut TokenStream<'_>, array: Condition) -> Result<Condition, Diagnostic> {
    let mut place = array;
    loop {
        let subscript = Condition::parse(tokens)?;
        place = Condition::Index(Box::new(place), Box::new(subscript));
        if !tokens.eat(",") {
            break;
        }
    }

    tokens.expect("]")?;
    Ok(place)
}
