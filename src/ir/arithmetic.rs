//! What each operation computes. Constant expressions and the machine both come here, so that
//! they cannot disagree.

use std::cmp::Ordering;

use super::extended::Extended;
use super::ieee;
use crate::settings::{Choice, choice};
use crate::trace::{Fault, Value, format_real};

choice! {
    /// An operation on two values. Each name is the mnemonic of its instruction.
    Binary {
        Add = "add",
        Subtract = "sub",
        Multiply = "mul",
        /// Division of reals.
        Divide = "fdiv",
        /// Division that rounds towards zero.
        Quotient = "div",
        /// The remainder with the sign of the dividend, as in Free Pascal.
        Remainder = "rem",
        /// The remainder that is never negative, as in ISO 7185.
        Modulo = "mod",
        And = "and",
        Or = "or",
        Xor = "xor",
        ShiftLeft = "shl",
        /// The logical shift: zeros come in from the left.
        ShiftRight = "shr",
        /// The arithmetic shift: copies of the sign bit come in from the left.
        ShiftSigned = "sar",

        // These take the 64 bits of each operand as unsigned, and wrap round.
        WrappingAdd = "addu",
        WrappingSubtract = "subu",
        WrappingMultiply = "mulu",
        UnsignedQuotient = "divu",
        UnsignedRemainder = "remu",
        /// 1 or 0.
        UnsignedLess = "ltu",

        // These take them as unsigned too, but a result that does not fit is an overflow.
        UnsignedAdd = "uadd",
        UnsignedSubtract = "usub",
        UnsignedMultiply = "umul",

        // These follow IEEE 754, and so may give or take an infinity or a NaN.
        FloatAdd = "addf",
        FloatSubtract = "subf",
        FloatMultiply = "mulf",
        FloatDivide = "divf",
        /// Each comparison gives 1 or 0, and 0 if an operand is a NaN.
        FloatLess = "ltf",
        FloatLessOrEqual = "lef",
        FloatGreater = "gtf",
        FloatGreaterOrEqual = "gef",
        FloatEqual = "eqf",
    }
}

choice! {
    /// An operation on one value. Each name is the mnemonic of its instruction.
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
        /// To the nearest integer. A half goes to the even one.
        Round = "round",
        Trunc = "trunc",
        /// Any number as a double.
        Float = "float",
        Ord = "ord",
        Chr = "chr",
        Odd = "odd",

        // These follow IEEE 754, and so may give or take an infinity or a NaN.
        FloatNegate = "negf",
        /// Any number, rounded to 32 bits.
        ToSingle = "tosingle",
        ToDouble = "todouble",
        ToExtended = "toextended",
        /// An unsigned integer of 64 bits as an 80-bit real, which holds it exactly.
        UnsignedToExtended = "utoextended",
        /// A real to an integer of 64 bits, signed or unsigned, by dropping its fraction.
        ToSigned = "tosigned",
        ToUnsigned = "tounsigned",
    }
}

/// The result of an operation. Faults are rare, and boxed so that the result stays small.
pub type ValueResult = Result<Value, Box<Fault>>;

impl Binary {
    /// The result on two integers, or `None` if that is no integer: on overflow, on division by
    /// zero, and for the division of reals.
    #[inline(always)]
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => None,
            Self::Quotient => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
            Self::Modulo => left.checked_rem_euclid(right),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::ShiftLeft => Some(left.wrapping_shl(right as u32)),
            Self::ShiftRight => Some((left as u64).wrapping_shr(right as u32) as i64),
            Self::ShiftSigned => Some(left.wrapping_shr(right as u32)),

            Self::WrappingAdd => Some(left.wrapping_add(right)),
            Self::WrappingSubtract => Some(left.wrapping_sub(right)),
            Self::WrappingMultiply => Some(left.wrapping_mul(right)),
            Self::UnsignedQuotient => Some((left as u64).checked_div(right as u64)? as i64),
            Self::UnsignedRemainder => Some((left as u64).checked_rem(right as u64)? as i64),
            Self::UnsignedLess => Some(((left as u64) < right as u64).into()),
            Self::UnsignedAdd => Some((left as u64).checked_add(right as u64)? as i64),
            Self::UnsignedSubtract => Some((left as u64).checked_sub(right as u64)? as i64),
            Self::UnsignedMultiply => Some((left as u64).checked_mul(right as u64)? as i64),

            Self::FloatAdd
            | Self::FloatSubtract
            | Self::FloatMultiply
            | Self::FloatDivide
            | Self::FloatLess
            | Self::FloatLessOrEqual
            | Self::FloatGreater
            | Self::FloatGreaterOrEqual
            | Self::FloatEqual => None,
        }
    }

    /// The result on any two values. It is computed in the wider of their two kinds.
    pub fn apply(self, left: Value, right: Value) -> ValueResult {
        if let Some(result) = ieee::binary(self, left, right) {
            return result;
        }

        let divides = matches!(
            self,
            Self::Divide
                | Self::Quotient
                | Self::Remainder
                | Self::Modulo
                | Self::UnsignedQuotient
                | Self::UnsignedRemainder
        );
        if divides && right.real() == 0.0 {
            let fault = match self {
                Self::Divide => Fault::RealDivisionByZero { is_undefined: left.real() == 0.0 },
                _ => Fault::DivisionByZero,
            };
            return Err(fault.into());
        }

        if self != Self::Divide && !left.is_real() && !right.is_real() {
            return self.on_ordinals(left, right.ordinal());
        }

        // Overflow is judged on doubles, even where the result has more digits.
        let double = finite(self.on_doubles(left.real(), right.real()))?;
        let is_extended =
            matches!(left, Value::Extended(..)) || matches!(right, Value::Extended(..));
        if is_extended && let Some(extended) = self.on_extended(left, right) {
            return Ok(extended.value_or(double.real()));
        }
        Ok(double)
    }

    /// Stepping an address, a character or a truth value gives another of its kind. A result for
    /// which there is no character or truth value stays an integer, for a range check to find.
    fn on_ordinals(self, left: Value, right: i64) -> ValueResult {
        if let Value::Address { at, owner, .. } = left {
            let address = self.on_integers(at.into(), right).ok_or(Fault::Overflow)?;
            return Ok(Value::cell_address(address as u32, owner));
        }

        let ordinal = self.on_integers(left.ordinal(), right).ok_or(Fault::Overflow)?;
        Ok(match left {
            Value::Char(_) => {
                let character = u32::try_from(ordinal).ok().and_then(char::from_u32);
                character.map_or(Value::Integer(ordinal), Value::Char)
            }
            Value::Boolean(_) if matches!(ordinal, 0 | 1) => Value::Boolean(ordinal == 1),
            _ => Value::Integer(ordinal),
        })
    }

    fn on_doubles(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Quotient => (left / right).trunc(),
            Self::Remainder => left % right,
            // Only `Modulo` is left, since the operations on bits are not meant for reals.
            _ => left.rem_euclid(right),
        }
    }

    /// The result with the digits of an 80-bit real, or `None` if a double has to do.
    fn on_extended(self, left: Value, right: Value) -> Option<Extended> {
        let left = Extended::of(left);
        let right = Extended::of(right);
        match self {
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => Some(left * right),
            Self::Divide => Some(left / right),
            _ => None,
        }
    }
}

impl Unary {
    /// The result of the operation on `value`, or the fault if it overflows or has no result there.
    pub fn apply(self, value: Value) -> ValueResult {
        let plain = self.on_plain(value)?;
        if !matches!(value, Value::Extended(..)) {
            return Ok(plain);
        }

        let number = Extended::of(value);
        let precise = match self {
            Self::Abs => number.abs(),
            Self::Sqrt => number.sqrt(),
            Self::Sin => number.processor_sin_and_cos().0,
            Self::Cos => number.processor_sin_and_cos().1,
            Self::Arctan => number.arctan(),
            Self::Exp => number.exp(),
            Self::Ln => number.processor_ln(),
            Self::Round => return extended_to_integer(number.round()),
            Self::Trunc => return extended_to_integer(number.trunc()),
            _ => return Ok(plain),
        };
        Ok(precise.value_or(plain.real()))
    }

    /// The result of the operation, with no more digits than a double has where that is simpler.
    fn on_plain(self, value: Value) -> ValueResult {
        // Any value can be read in both ways, and each operation uses the one that fits.
        let real = value.real();
        let ordinal = value.ordinal();

        match self {
            Self::Negate => match value {
                // An 80-bit real is kept as the nearest double, and what that is off by.
                Value::Extended(nearest, rest) => Ok(Value::Extended(-nearest, -rest)),
                Value::Real(_) => finite(-real),
                _ => integer_or_overflow(ordinal.checked_neg()),
            },
            Self::Abs if value.is_real() => finite(real.abs()),
            Self::Abs => integer_or_overflow(ordinal.checked_abs()),
            Self::Sqr => Binary::Multiply.apply(value, value),

            Self::Sqrt if real >= 0.0 => finite(real.sqrt()),
            Self::Ln if real > 0.0 => finite(libm::log(real)),
            Self::Sqrt | Self::Ln => Err(outside_domain(self.name(), real)),

            // `libm` gives the same last bit on every platform, which the system's library does not.
            Self::Sin => finite(libm::sin(real)),
            Self::Cos => finite(libm::cos(real)),
            Self::Arctan => finite(libm::atan(real)),
            Self::Exp => finite(libm::exp(real)),

            // As in Free Pascal, a half goes to the even neighbor.
            Self::Round => to_integer(real.round_ties_even()),
            Self::Trunc => to_integer(real.trunc()),
            Self::Float => finite(real),
            Self::Ord => Ok(Value::Integer(ordinal)),
            Self::Chr => Ok(Value::Char(value.character())),
            Self::Odd => Ok(Value::Boolean(ordinal % 2 != 0)),

            Self::FloatNegate => Ok(ieee::negated(value)),
            Self::ToSingle => Ok(ieee::to_single(value)),
            Self::ToDouble => Ok(Value::Real(real)),
            Self::ToExtended => Ok(ieee::to_extended(value)),
            Self::UnsignedToExtended => Ok(Extended::of_integer((ordinal as u64).into()).value()),
            Self::ToSigned => ieee::truncated(value, i64::MIN.into()..=i64::MAX.into()),
            Self::ToUnsigned => ieee::truncated(value, 0..=u64::MAX.into()),
        }
    }
}

/// A real result, in a language that has no infinity and no NaN, so that either is an overflow.
pub fn finite(number: f64) -> ValueResult {
    if number.is_finite() { Ok(Value::Real(number)) } else { Err(Fault::RealOverflow.into()) }
}

/// Converts a real that has been rounded to an integer, unless it is too large.
pub(super) fn to_integer(rounded: f64) -> ValueResult {
    if rounded.abs() < i64::MAX as f64 {
        Ok(Value::Integer(rounded as i64))
    } else {
        Err(Fault::IntegerPartOverflow.into())
    }
}

/// Converts an 80-bit real that has been rounded to an integer, unless it is too large.
pub(super) fn extended_to_integer(rounded: Extended) -> ValueResult {
    let integer = rounded.to_integer().try_into().map_err(|_| Fault::IntegerPartOverflow)?;
    Ok(Value::Integer(integer))
}

/// The result of a checked operation on integers.
pub(super) fn integer_or_overflow(result: Option<i64>) -> ValueResult {
    Ok(Value::Integer(result.ok_or(Fault::Overflow)?))
}

/// The fault for a function that has no value at `argument`.
pub(super) fn outside_domain(function: &str, argument: f64) -> Box<Fault> {
    Fault::Domain { function: function.into(), value: format_real(argument) }.into()
}

/// How two values compare, as the machine's flags show it.
#[inline]
pub fn compare(left: Value, right: Value) -> Ordering {
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => left.cmp(&right),
        // A language that has NaNs compares its reals with operations of their own.
        (Value::Extended(..), _) | (_, Value::Extended(..)) => {
            Extended::of(left).partial_cmp(&Extended::of(right)).unwrap_or(Ordering::Equal)
        }
        (Value::Real(_), _) | (_, Value::Real(_)) => {
            left.real().partial_cmp(&right.real()).unwrap_or(Ordering::Equal)
        }
        (Value::Address { .. } | Value::Code(_), _)
        | (_, Value::Address { .. } | Value::Code(_)) => {
            // Pointers are only ever equal or not, and how far they may move makes no difference.
            let is_same_cell = left.address().is_some()
                && (left.address(), left.owner()) == (right.address(), right.owner());
            if is_same_cell || left == right { Ordering::Equal } else { Ordering::Greater }
        }
        _ => left.ordinal().cmp(&right.ordinal()),
    }
}
