//! The types and exceptions that have the same numbers in every program that has them.

use crate::trace::{ExceptionId, Fault, TypeId};

pub const UNKNOWN: TypeId = TypeId(0);
pub const INTEGER: TypeId = TypeId(1);
/// What integer arithmetic gives: 64 bits, as in Free Pascal, until it is stored.
pub const INT64: TypeId = TypeId(2);
pub const BOOLEAN: TypeId = TypeId(3);
pub const CHAR: TypeId = TypeId(4);
pub const TEXT: TypeId = TypeId(5);
/// The machine has one kind of real. These three differ in how many digits `write` prints, and
/// come in order of precision.
pub const SINGLE: TypeId = TypeId(6);
pub const REAL: TypeId = TypeId(7);
pub const EXTENDED: TypeId = TypeId(8);
/// The ordinal numbers of characters.
pub const BYTE: TypeId = TypeId(9);

pub const NIL: TypeId = TypeId(11);
pub const EXCEPTION: TypeId = TypeId(12);

/// Free Pascal's classes of exceptions, each after its parent.
pub const CLASSES: &[(&str, &str)] = &[
    ("Exception", ""),
    ("EIntError", "Exception"),
    ("EDivByZero", "EIntError"),
    ("ERangeError", "EIntError"),
    ("EIntOverflow", "EIntError"),
    ("EMathError", "Exception"),
    ("EInvalidOp", "EMathError"),
    ("EAccessViolation", "Exception"),
    ("EInOutError", "Exception"),
    ("EConvertError", "Exception"),
    ("EArgumentException", "Exception"),
];

/// The exceptions that run-time errors become in a program that uses SysUtils.
pub const FAULTS: &[(&str, &str)] = &[
    ("EDivByZero", "Division by zero"),
    ("ERangeError", "Range check error"),
    ("EIntOverflow", "Arithmetic overflow"),
    ("EInvalidOp", "Invalid floating point operation"),
    ("EAccessViolation", "Access violation"),
    ("EInOutError", "Invalid input"),
    ("EConvertError", "Invalid conversion"),
];

/// The exception that a run-time error becomes, if it can be caught.
pub fn exception_for(fault: &Fault) -> Option<ExceptionId> {
    Some(ExceptionId(match fault {
        Fault::DivisionByZero => 0,
        Fault::Range { .. } | Fault::Index { .. } => 1,
        Fault::Overflow => 2,
        Fault::Domain { .. } => 3,
        Fault::Nil => 4,
        Fault::BadInput { .. } => 5,
        Fault::Conversion { .. } => 6,
        _ => return None,
    }))
}
