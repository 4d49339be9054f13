//! What each operation computes. Constant expressions and the machine both come here, so that
//! they cannot disagree.

use std::cmp::Ordering;

use super::extended::Extended;
use crate::settings::{Choice, choice};
use crate::trace::{Fault, Value, format_real};

choice! {
    /// Named as the instructions are.
    Binary {
        Add = "add",
        Subtract = "sub",
        Multiply = "mul",
        /// Of reals.
        Divide = "fdiv",
        Quotient = "div",
        /// With the sign of the dividend, as in Free Pascal.
        Remainder = "rem",
        /// Never negative, as in ISO 7185.
        Modulo = "mod",
        And = "and",
        Or = "or",
        Xor = "xor",
        ShiftLeft = "shl",
        /// Zeros come in from the left.
        ShiftRight = "shr",
        /// The sign does.
        ShiftSigned = "sar",
    }
}

choice! {
    Unary {
        Negate = "neg",
        Abs = "abs",
        Sqr = "sqr",
        Sqrt = "sqrt",
        Sin = "sin",
        Cos = "cos",
        Arctan = "arctan",
        Exp = "exp",
        Ln = "ln",
        Round = "round",
        Trunc = "trunc",
        Float = "float",
        Ord = "ord",
        Chr = "chr",
        Odd = "odd",
    }
}

/// Faults are rare, and boxed so that the result of an operation stays small.
pub type Outcome = Result<Value, Box<Fault>>;

impl Binary {
    #[inline(always)]
    pub fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => None,
            Self::Quotient => a.checked_div(b),
            Self::Remainder => a.checked_rem(b),
            Self::Modulo => a.checked_rem_euclid(b),
            Self::And => Some(a & b),
            Self::Or => Some(a | b),
            Self::Xor => Some(a ^ b),
            Self::ShiftLeft => Some(a.wrapping_shl(b as u32)),
            Self::ShiftRight => Some((a as u64).wrapping_shr(b as u32) as i64),
            Self::ShiftSigned => Some(a.wrapping_shr(b as u32)),
        }
    }

    pub fn apply(self, left: Value, right: Value) -> Outcome {
        let divides =
            matches!(self, Self::Divide | Self::Quotient | Self::Remainder | Self::Modulo);
        if divides && right.real() == 0.0 {
            return Err(Fault::DivisionByZero.into());
        }
        if self == Self::Divide || left.is_real() || right.is_real() {
            let (x, y) = (left.real(), right.real());
            let nearest = finite(match self {
                Self::Add => x + y,
                Self::Subtract => x - y,
                Self::Multiply => x * y,
                Self::Divide => x / y,
                Self::Quotient => (x / y).trunc(),
                Self::Remainder => x % y,
                _ => x.rem_euclid(y),
            })?;
            if !matches!((left, right), (Value::Extended(..), _) | (_, Value::Extended(..))) {
                return Ok(nearest);
            }
            let (x, y) = (Extended::of(left), Extended::of(right));
            let finer = match self {
                Self::Add => x.plus(y),
                Self::Subtract => x.plus(y.negated()),
                Self::Multiply => x.times(y),
                Self::Divide => x.over(y),
                _ => return Ok(nearest),
            };
            return Ok(Some(finer.value())
                .filter(|finer| finer.real().is_normal())
                .unwrap_or(nearest));
        }
        let on = |a: i64| self.on_integers(a, right.ordinal()).ok_or(Fault::Overflow);
        // Stepping an address, a character or a truth value gives another of its kind.
        Ok(match left {
            Value::Address { at, owner } => Value::Address { at: on(at.into())? as u32, owner },
            Value::Char(_) => {
                let ordinal = on(left.ordinal())?;
                let letter = u32::try_from(ordinal).ok().and_then(char::from_u32);
                letter.map_or(Value::Integer(ordinal), Value::Char)
            }
            Value::Boolean(_) => match on(left.ordinal())? {
                ordinal @ (0 | 1) => Value::Boolean(ordinal == 1),
                beyond => Value::Integer(beyond),
            },
            _ => Value::Integer(on(left.ordinal())?),
        })
    }
}

impl Unary {
    pub fn apply(self, value: Value) -> Outcome {
        let (x, n) = (value.real(), value.ordinal());
        let integer = |result: Option<i64>| Ok(Value::Integer(result.ok_or(Fault::Overflow)?));
        let whole = |x: f64| integer((x.abs() < i64::MAX as f64).then_some(x as i64));
        match (self, value) {
            (Self::Sqr, _) => Binary::Multiply.apply(value, value),
            (Self::Negate, Value::Extended(_, rest)) => Ok(Value::Extended(-x, -rest)),
            (Self::Negate, Value::Real(_)) => finite(-x),
            (Self::Negate, _) => integer(n.checked_neg()),
            (Self::Abs, Value::Real(_) | Value::Extended(..)) => finite(x.abs()),
            (Self::Abs, _) => integer(n.checked_abs()),
            (Self::Sqrt, _) if x >= 0.0 => finite(x.sqrt()),
            (Self::Ln, _) if x > 0.0 => finite(libm::log(x)),
            (Self::Sqrt | Self::Ln, _) => {
                Err(Fault::Domain { function: self.name().into(), value: format_real(x) }.into())
            }
            // `libm` gives the same last bit on every platform, which the system's does not.
            (Self::Sin, _) => finite(libm::sin(x)),
            (Self::Cos, _) => finite(libm::cos(x)),
            (Self::Arctan, _) => finite(libm::atan(x)),
            (Self::Exp, _) => finite(libm::exp(x)),
            (Self::Round, _) => whole(x.round_ties_even()),
            (Self::Trunc, _) => whole(x.trunc()),
            (Self::Float, _) => finite(x),
            (Self::Ord, _) => Ok(Value::Integer(n)),
            (Self::Chr, _) => Ok(Value::Char(value.character())),
            (Self::Odd, _) => Ok(Value::Boolean(n % 2 != 0)),
        }
    }
}

pub fn finite(number: f64) -> Outcome {
    if number.is_finite() { Ok(Value::Real(number)) } else { Err(Fault::Overflow.into()) }
}

#[inline]
pub fn compare(left: Value, right: Value) -> Ordering {
    match (left, right) {
        (Value::Integer(a), Value::Integer(b)) => a.cmp(&b),
        (Value::Real(_) | Value::Extended(..), _) | (_, Value::Real(_) | Value::Extended(..)) => {
            left.real().partial_cmp(&right.real()).unwrap_or(Ordering::Equal)
        }
        // Pointers are only ever equal or not.
        (Value::Address { .. } | Value::Code(_), _)
        | (_, Value::Address { .. } | Value::Code(_)) => {
            if left == right {
                Ordering::Equal
            } else {
                Ordering::Greater
            }
        }
        _ => left.ordinal().cmp(&right.ordinal()),
    }
}
