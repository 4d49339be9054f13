//! The types and the exceptions that a program starts with. They have the same numbers in every
//! program that a [`Builder`](super::Builder) makes, and only their names differ.

use crate::trace::{Exception, ExceptionId, Fault, TypeId, TypeKind, Types};

/// The type of something whose error has been reported. It fits everything.
pub const UNKNOWN: TypeId = TypeId(0);
/// The type of a plain integer variable.
pub const INTEGER: TypeId = TypeId(1);
/// What integer arithmetic gives: 64 bits, until it is stored.
pub const INT64: TypeId = TypeId(2);
pub const BOOLEAN: TypeId = TypeId(3);
pub const CHAR: TypeId = TypeId(4);
/// A string of any length.
pub const TEXT: TypeId = TypeId(5);
/// The reals of 32, 64 and 80 bits, in order of precision.
pub const SINGLE: TypeId = TypeId(6);
pub const REAL: TypeId = TypeId(7);
pub const EXTENDED: TypeId = TypeId(8);
/// The ordinal numbers of characters.
pub const BYTE: TypeId = TypeId(9);
pub const INT32: TypeId = TypeId(10);
/// The type of the pointer to nothing.
pub const NIL: TypeId = TypeId(11);
/// The class that every exception belongs to. The rest of [`CLASSES`] follow it.
pub const EXCEPTION: TypeId = TypeId(12);

/// The name of each standard class of exceptions, and that of its parent, which comes before it.
const CLASSES: &[(&str, Option<&str>)] = &[
    ("Exception", None),
    ("EIntError", Some("Exception")),
    ("EDivByZero", Some("EIntError")),
    ("ERangeError", Some("EIntError")),
    ("EIntOverflow", Some("EIntError")),
    ("EMathError", Some("Exception")),
    ("EInvalidOp", Some("EMathError")),
    ("EAccessViolation", Some("Exception")),
    ("EInOutError", Some("Exception")),
    ("EConvertError", Some("Exception")),
    ("EArgumentException", Some("Exception")),
    ("EZeroDivide", Some("EMathError")),
    ("EOverflow", Some("EMathError")),
];

/// The class and the message of each exception that a run-time error can become.
pub const FAULTS: &[(&str, &str)] = &[
    ("EDivByZero", "Division by zero"),
    ("ERangeError", "Range check error"),
    ("EIntOverflow", "Arithmetic overflow"),
    ("EInvalidOp", "Invalid floating point operation"),
    ("EAccessViolation", "Access violation"),
    ("EInOutError", "Invalid input"),
    ("EConvertError", "Invalid conversion"),
    ("EZeroDivide", "Floating point division by zero"),
    ("EOverflow", "Floating point overflow"),
];

/// The exception that a run-time error becomes, if it can be caught.
pub fn exception_for(fault: &Fault) -> Option<ExceptionId> {
    let place_in_faults = match fault {
        Fault::DivisionByZero => 0,
        Fault::Range { .. } | Fault::Index { .. } => 1,
        Fault::Overflow => 2,
        // The logarithm of zero is infinite, as a quotient by zero is.
        Fault::Domain { function, value } if function == "ln" && value == "0.0" => 7,
        Fault::Domain { .. }
        | Fault::IntegerPartOverflow
        | Fault::RealDivisionByZero { is_undefined: true } => 3,
        Fault::Nil => 4,
        Fault::BadInput { .. } => 5,
        Fault::Conversion { .. } => 6,
        Fault::RealDivisionByZero { .. } => 7,
        Fault::RealOverflow => 8,
        _ => return None,
    };
    Some(ExceptionId(place_in_faults))
}

/// The message of the exception for a run-time error, if that says more than the one in [`FAULTS`].
pub fn message_for(fault: &Fault) -> Option<String> {
    let Fault::Conversion { text, wanted } = fault else { return None };
    match wanted.as_str() {
        "an integer" => Some(format!("\"{text}\" is an invalid integer")),
        "a real" => Some(format!("\"{text}\" is an invalid float")),
        _ => Some(format!("Invalid argument index in format \"{text}\"")),
    }
}

/// The name and the type of each standard class of exceptions.
pub fn classes() -> impl Iterator<Item = (&'static str, TypeId)> {
    let names = CLASSES.iter().map(|&(name, _)| name);
    names.zip((EXCEPTION.0..).map(TypeId))
}

fn class_named(wanted: &str) -> Option<TypeId> {
    classes().find(|&(name, _)| name == wanted).map(|(_, class)| class)
}

/// The exceptions that run-time errors become, in the order of [`FAULTS`].
pub(super) fn fault_exceptions() -> Vec<Exception> {
    let exception = |&(class, message): &(&str, &str)| {
        Some(Exception { class: class_named(class)?, message: message.to_owned() })
    };
    FAULTS.iter().filter_map(exception).collect()
}

/// An integer type of a given width.
#[derive(Clone, Copy)]
pub struct SizedInteger {
    pub name: &'static str,
    /// The bounds of a type have 64 bits and a sign, so an unsigned type of 64 bits is given 63 here.
    bits: u32,
    is_signed: bool,
}

impl SizedInteger {
    pub const fn signed(name: &'static str, bits: u32) -> Self {
        Self { name, bits, is_signed: true }
    }

    pub const fn unsigned(name: &'static str, bits: u32) -> Self {
        Self { name, bits, is_signed: false }
    }

    /// Its greatest value.
    pub fn max(self) -> i64 {
        let value_bits = if self.is_signed { self.bits - 1 } else { self.bits };
        (u64::MAX >> (64 - value_bits)) as i64
    }

    fn kind(self) -> TypeKind {
        let high = self.max();
        let low = if self.is_signed { -high - 1 } else { 0 };
        TypeKind::Integer { low, high }
    }
}

/// What a language calls the standard types and those that are made from them, and how wide its
/// integers are. These are the names that figures and messages show; the front end decides which
/// names a program may use.
#[derive(Clone, Copy)]
pub struct TypeProfile {
    pub integer: SizedInteger,
    pub int64: &'static str,
    pub boolean: &'static str,
    pub single: &'static str,
    pub real: &'static str,
    /// Its other integer types, which follow the classes of exceptions.
    pub sized_integers: &'static [SizedInteger],
    /// The string of at most 255 characters, if it has one. That comes last.
    pub short_string: Option<&'static str>,

    /// The word that starts the type of a routine with no result.
    pub procedure: &'static str,
    /// Names a pointer, from the name of its target.
    pub pointer: fn(&str) -> String,
    /// Names an array that is indexed from 0, from the name of its element and its length.
    pub counted_array: fn(&str, i64) -> String,
    /// Names an array of any length, from the name of its element.
    pub unbounded_array: fn(&str) -> String,
}

impl TypeProfile {
    /// The names that textbooks on compilers use.
    pub const TEXTBOOK: Self = Self {
        integer: SizedInteger::signed("integer", 32),
        int64: "integer",
        boolean: "boolean",
        single: "single",
        real: "real",
        sized_integers: &[
            SizedInteger::signed("shortint", 8),
            SizedInteger::unsigned("uint8", 8),
            SizedInteger::signed("smallint", 16),
            SizedInteger::unsigned("word", 16),
            SizedInteger::signed("int32", 32),
            SizedInteger::unsigned("cardinal", 32),
            SizedInteger::signed("int64", 64),
            SizedInteger::unsigned("qword", 63),
        ],
        short_string: Some("shortstring"),
        procedure: "procedure",
        pointer: |target| format!("^{target}"),
        counted_array: |element, length| format!("array [0..{}] of {element}", length - 1),
        unbounded_array: |element| format!("array of {element}"),
    };

    /// The name and the type of each of its [`sized_integers`](Self::sized_integers).
    pub fn sized_integer_types(&self) -> impl Iterator<Item = (&'static str, TypeId)> + use<> {
        let first = EXCEPTION.0 + CLASSES.len() as u32;
        let names = self.sized_integers.iter().map(|integer| integer.name);
        names.zip((first..).map(TypeId))
    }

    /// The type of its [`short_string`](Self::short_string), if it has one.
    pub fn short_string_type(&self) -> TypeId {
        TypeId(EXCEPTION.0 + (CLASSES.len() + self.sized_integers.len()) as u32)
    }

    /// The table of types that a program starts with, under the names that this language has for
    /// them. Each takes one cell.
    ///
    /// A type's id is its place in the table. The constants of this module, `sized_integer_types`
    /// and `short_string_type` all count on the order in which the types are added here.
    pub(super) fn types(&self) -> Types {
        // These are in the order of the constants from `UNKNOWN` to `NIL`.
        let mut all = vec![
            ("unknown", TypeKind::Unknown),
            (self.integer.name, self.integer.kind()),
            (self.int64, TypeKind::Integer { low: i64::MIN, high: i64::MAX }),
            (self.boolean, TypeKind::Boolean),
            ("char", TypeKind::Char),
            ("string", TypeKind::Text { capacity: None }),
            (self.single, TypeKind::Real),
            (self.real, TypeKind::Real),
            // This is `EXTENDED`, which messages show as a plain real.
            ("real", TypeKind::Real),
            ("byte", TypeKind::Integer { low: 0, high: u8::MAX.into() }),
            ("longint", TypeKind::Integer { low: i32::MIN.into(), high: i32::MAX.into() }),
            ("nil", TypeKind::Pointer { target: None }),
        ];

        for &(name, parent) in CLASSES {
            all.push((name, TypeKind::Exception { parent: parent.and_then(class_named) }));
        }
        for integer in self.sized_integers {
            all.push((integer.name, integer.kind()));
        }
        if let Some(name) = self.short_string {
            all.push((name, TypeKind::Text { capacity: Some(255) }));
        }

        let mut types = Types::default();
        for ((name, kind), number) in all.into_iter().zip(0..) {
            types.define(TypeId(number), name, 1, kind);
        }
        types
    }
}
