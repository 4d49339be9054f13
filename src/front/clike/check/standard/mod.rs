//! The names that every program starts with. A program may declare any of them anew.

mod functions;
mod procedures;

pub use functions::Function;
pub use procedures::Procedure;

use std::f64::consts::PI;

use super::names::Symbol;
use crate::front::clike::LanguageOptions;
use crate::front::common::Scopes;
use crate::ir::Builder;
use crate::ir::program::Expression;
use crate::ir::standard::{self, BOOLEAN, CHAR, INTEGER, REAL, SizedInteger, TEXT, TypeProfile};
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// The names from C's libraries that framewise lacks, and what they are about.
pub const UNSUPPORTED: &[(&str, &str)] = &[
    ("malloc calloc free delete sizeof", "raw memory and its routines"),
    ("scanf cin cout endl", "streams other than read and print"),
];

const TYPES: &[(&str, TypeId)] = &[
    ("int", INTEGER),
    ("integer", INTEGER),
    ("bool", BOOLEAN),
    ("boolean", BOOLEAN),
    ("char", CHAR),
    ("string", TEXT),
    ("String", TEXT),
    ("real", REAL),
    ("double", REAL),
    ("float", REAL),
];

const SIZED_INTEGERS: &[SizedInteger] = &[
    SizedInteger::signed("short", 16),
    SizedInteger::unsigned("unsigned", 32),
    SizedInteger::signed("long", 64),
];

const CONSTANTS: &[(&str, Value, TypeId)] = &[
    ("true", Value::Boolean(true), BOOLEAN),
    ("false", Value::Boolean(false), BOOLEAN),
    ("INT_MAX", Value::Integer(i32::MAX as i64), INTEGER),
    ("PI", Value::Real(PI), REAL),
    ("M_PI", Value::Real(PI), REAL),
];

/// What figures and messages call the types. In a script, integers and reals are both `number`.
pub fn type_profile(options: LanguageOptions) -> TypeProfile {
    TypeProfile {
        integer: SizedInteger::signed("int", 32),
        int64: if options.is_script { "number" } else { "int" },
        boolean: "bool",
        single: "float",
        real: if options.is_script { "number" } else { "double" },
        sized_integers: SIZED_INTEGERS,
        short_string: None,
        procedure: "function",
        pointer: |target| format!("{target}*"),
        counted_array: array_name,
        unbounded_array: |element| format!("{element}[]"),
    }
}

/// The outer length is written first, so 2 of `int[3]` is `int[2][3]`.
fn array_name(element: &str, length: i64) -> String {
    let (base, inner_lengths) = element.split_at(element.find('[').unwrap_or(element.len()));
    format!("{base}[{length}]{inner_lengths}")
}

/// A symbol table with the standard names in its outermost scope.
pub fn scopes(ir: &Builder<'_>) -> Scopes<Symbol> {
    let mut scopes = Scopes::new(ir.notation.letter_case);

    let types = TYPES.iter().copied().chain(standard::classes());
    for (name, ty) in types.chain(ir.profile.sized_integer_types()) {
        scopes.declare_implicit(name, Symbol::Type(ty));
    }
    for &(name, value, ty) in CONSTANTS {
        let constant = Expression::literal(value, ty, Span::default());
        scopes.declare_implicit(name, Symbol::Constant(constant));
    }

    for &(name, function) in functions::FUNCTIONS {
        scopes.declare_implicit(name, Symbol::StandardFunction(function));
    }
    for &(name, procedure) in procedures::PROCEDURES {
        scopes.declare_implicit(name, Symbol::StandardProcedure(procedure));
    }
    scopes
}
