//! The names that every program starts with. A program may declare any of them anew.

use super::Checker;
use super::names::{Scope, Symbol};
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{Exception, TypeId, TypeKind, Value};

pub use crate::ir::standard::*;

/// A routine that takes any number of arguments takes no more than this, since each needs a register.
pub const MAX_ARGUMENTS: usize = 2_000;

/// Integer types besides those above: a name in Pascal or in C, how many bits, and whether signed.
/// The machine's integers have 64 bits and a sign, so an unsigned type has at most 63.
const PASCAL_INTEGERS: &[(&str, u32, bool)] = &[
    ("shortint int8", 8, true),
    ("uint8", 8, false),
    ("smallint int16", 16, true),
    ("word uint16", 16, false),
    ("int32", 32, true),
    ("cardinal longword dword uint32", 32, false),
    ("int64 nativeint sizeint ptrint", 64, true),
    ("qword uint64 nativeuint sizeuint ptruint", 63, false),
];
const C_INTEGERS: &[(&str, u32, bool)] =
    &[("short", 16, true), ("unsigned", 32, false), ("long", 64, true)];

/// What a name from a language's own library is about, if framewise lacks that.
pub fn lacking(key: &str, is_c: bool) -> Option<&'static str> {
    const PASCAL: &[(&str, &str)] = &[
        (
            "text textfile assign assignfile reset rewrite append close closefile get put seek stderr",
            "files",
        ),
        ("tobject tlist tstringlist", "classes"),
        ("pointer pchar getmem freemem move addr", "untyped pointers and raw memory"),
        (
            "now time date gettickcount gettickcount64 paramstr paramcount",
            "the clock and the command line",
        ),
        ("variant currency comp widestring widechar", "such types"),
        ("pack unpack page", "these routines of ISO 7185"),
    ];
    const C: &[(&str, &str)] = &[
        ("malloc calloc free delete sizeof", "raw memory and its routines"),
        ("scanf cin cout endl", "streams other than read and print"),
    ];
    let table = if is_c { C } else { PASCAL };
    table.iter().find(|(names, _)| names.split(' ').any(|name| name == key)).map(|(_, what)| *what)
}

impl Checker<'_> {
    /// The type of a whole number that nothing else is known of.
    pub(super) fn plain_integer(&self) -> TypeId {
        if self.margin.is_script { INT64 } else { INTEGER }
    }

    /// Opens the outermost scope.
    pub(super) fn predeclare(&mut self) {
        let is_c = self.is_c();
        let integer = |bits: u32, is_signed: bool| {
            let high = (u64::MAX >> (64 - bits + u32::from(is_signed))) as i64;
            TypeKind::Integer { low: if is_signed { -high - 1 } else { 0 }, high }
        };
        let bits =
            if !is_c && matches!(self.dialect, Dialect::Fpc | Dialect::Tp) { 16 } else { 32 };
        let named = |pascal: &'static str, c: &'static str| if is_c { c } else { pascal };
        let number = |c: &'static str| if self.margin.is_script { "number" } else { c };
        self.scopes.push(Scope::default());
        // In the order of the constants above: what each is called, and the names that a program has for it.
        for (name, form, names) in [
            ("unknown", TypeKind::Unknown, ""),
            (named("integer", "int"), integer(bits, true), named("integer", "int integer")),
            (named("integer", number("int")), integer(64, true), ""),
            (named("boolean", "bool"), TypeKind::Boolean, named("boolean", "bool boolean")),
            ("char", TypeKind::Char, named("char ansichar", "char")),
            (
                "string",
                TypeKind::Text { capacity: None },
                named("ansistring string", "string String"),
            ),
            (named("single", "float"), TypeKind::Real, named("single", "")),
            (
                named("real", number("double")),
                TypeKind::Real,
                named("real double", "real double float"),
            ),
            ("real", TypeKind::Real, named("extended float", "")),
            ("byte", integer(8, false), named("byte", "")),
            ("longint", integer(32, true), named("longint", "")),
            ("nil", TypeKind::Pointer { target: None }, ""),
        ] {
            let ty = self.new_type(name, 1, form);
            names.split_whitespace().for_each(|name| self.declare_implicit(name, Symbol::Type(ty)));
        }
        let class = |name: &str| {
            CLASSES
                .iter()
                .position(|(class, _)| *class == name)
                .map(|at| TypeId(EXCEPTION.0 + at as u32))
        };
        for (name, parent) in CLASSES {
            let ty = self.new_type(*name, 1, TypeKind::Exception { parent: class(parent) });
            self.declare_implicit(name, Symbol::Type(ty));
        }
        for &(names, bits, is_signed) in if is_c { C_INTEGERS } else { PASCAL_INTEGERS } {
            let ty = self.new_type(
                names.split(' ').next().unwrap_or(names),
                1,
                integer(bits, is_signed),
            );
            names.split(' ').for_each(|name| self.declare_implicit(name, Symbol::Type(ty)));
        }
        if !is_c {
            let is_short = !self.margin.has_long_strings
                && !matches!(self.dialect, Dialect::Auto | Dialect::Delphi);
            let ty = self.new_type(
                if is_short { "string" } else { "shortstring" },
                1,
                TypeKind::Text { capacity: Some(255) },
            );
            ["shortstring"]
                .into_iter()
                .chain(is_short.then_some("string"))
                .for_each(|name| self.declare_implicit(name, Symbol::Type(ty)));
            ["input", "output"]
                .into_iter()
                .for_each(|name| self.declare_implicit(name, Symbol::File));
        }
        // A second pass keeps the types of the first.
        self.types_made = self.types.all().len() as u32;
        let of_fault = |(name, message): &(&str, &str)| {
            Some(Exception { class: class(name)?, message: (*message).to_owned() })
        };
        self.exceptions.extend(FAULTS.iter().filter_map(of_fault));
        for (names, value, ty) in [
            ("true", Value::Boolean(true), BOOLEAN),
            ("false", Value::Boolean(false), BOOLEAN),
            (named("maxint", "INT_MAX"), Value::Integer((1 << (bits - 1)) - 1), INTEGER),
            (named("maxlongint", ""), Value::Integer(i32::MAX.into()), INT64),
            (
                named("pi", "PI M_PI"),
                if is_c {
                    Value::Real(std::f64::consts::PI)
                } else {
                    crate::ir::extended::Extended::PI.value()
                },
                if is_c { REAL } else { EXTENDED },
            ),
            (named("lineending slinebreak", ""), Value::Char('\n'), CHAR),
        ] {
            let constant = Expression::new(ExpressionKind::Constant(value), ty, Span::default());
            names
                .split_whitespace()
                .for_each(|name| self.declare_implicit(name, Symbol::Constant(constant.clone())));
        }
        self.declare_standard_functions();
        self.declare_standard_procedures();
    }
}
