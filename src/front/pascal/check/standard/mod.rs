//! The names that every program starts with. A program may declare any of them anew.

mod bytes;
mod functions;
mod numbers;
mod procedures;
mod text;
mod transfer;

pub use functions::Function;
pub use procedures::Procedure;

use super::names::Symbol;
use crate::front::common::Scopes;
use crate::front::pascal::options::LanguageOptions;
use crate::ir::Builder;
use crate::ir::extended::Extended;
use crate::ir::program::Expression;
use crate::ir::standard::{
    self, BOOLEAN, BYTE, CHAR, EXTENDED, INT32, INT64, INTEGER, REAL, SINGLE, SizedInteger, TEXT,
    TypeProfile,
};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// The names from Pascal's libraries that framewise lacks, and what they are about.
pub const UNSUPPORTED: &[(&str, &str)] = &[
    (
        "text textfile assign assignfile reset rewrite append close closefile get put seek stderr ioresult",
        "files",
    ),
    ("tobject tlist tstringlist", "classes"),
    ("pointer pchar getmem freemem move addr", "untyped pointers and raw memory"),
    (
        "now time date gettickcount gettickcount64 paramstr paramcount",
        "the clock and the command line",
    ),
    (
        "variant currency comp real48 widestring widechar unicodestring unicodechar utf8string openstring \
         bytebool wordbool longbool pinteger plongint pbyte pword pdouble tbytes tdatetime",
        "such types",
    ),
    ("infinity neginfinity nan isnan isinfinite", "infinite reals"),
    (
        "eexternal eabort eassertionfailed einvalidargument einvalidpointer",
        "these classes of exceptions",
    ),
    (
        "hi lo swap binstr hexstr octstr space sarlongint popcnt fillbyte fillword runerror default \
         randomrange divmod mean sum sinh cosh tanh logn roundto samevalue inrange ensurerange ifthen \
         booltostr floattostrf formatfloat trystrtoint comparetext sametext stringreplace rightstr \
         midstr posex quotedstr sleep readstr writestr",
        "these routines of Free Pascal",
    ),
    ("pack unpack page", "these routines of ISO 7185"),
];

const TYPES: &[(&str, TypeId)] = &[
    ("integer", INTEGER),
    ("byte", BYTE),
    ("longint", INT32),
    ("boolean", BOOLEAN),
    ("char", CHAR),
    ("ansichar", CHAR),
    ("string", TEXT),
    ("ansistring", TEXT),
    ("single", SINGLE),
    ("real", REAL),
    ("double", REAL),
    ("extended", EXTENDED),
    ("float", EXTENDED),
];

/// The other names that some of the profile's sized integers have.
const INTEGER_ALIASES: &[(&str, &[&str])] = &[
    ("shortint", &["int8"]),
    ("smallint", &["int16"]),
    ("word", &["uint16"]),
    ("cardinal", &["longword", "dword", "uint32"]),
    ("int64", &["nativeint", "sizeint", "ptrint"]),
    ("qword", &["uint64", "nativeuint", "sizeuint", "ptruint"]),
];

/// The standard types, as a dialect has them.
pub fn type_profile(options: &LanguageOptions) -> TypeProfile {
    let bits = if matches!(options.dialect, Dialect::Fpc | Dialect::Tp) { 16 } else { 32 };
    let has_long_strings = options.switches_at(u32::MAX).has_long_strings;

    TypeProfile {
        integer: SizedInteger::signed("integer", bits),
        // Without long strings, a plain `string` is the short one.
        short_string: Some(if has_long_strings { "shortstring" } else { "string" }),
        ..TypeProfile::TEXTBOOK
    }
}

/// A symbol table with the standard names in its outermost scope.
pub fn scopes(ir: &Builder<'_>) -> Scopes<Symbol> {
    let mut scopes = Scopes::new(ir.notation.letter_case);
    declare_types(&mut scopes, &ir.profile);
    declare_constants(&mut scopes, &ir.profile);

    scopes.declare_implicit("randseed", Symbol::RandomSeed);
    scopes.declare_implicit("input", Symbol::File);
    scopes.declare_implicit("output", Symbol::File);
    for &(name, function) in functions::FUNCTIONS {
        scopes.declare_implicit(name, Symbol::StandardFunction(function));
    }
    for &(name, procedure) in procedures::PROCEDURES {
        scopes.declare_implicit(name, Symbol::StandardProcedure(procedure));
    }
    scopes
}

fn declare_types(scopes: &mut Scopes<Symbol>, profile: &TypeProfile) {
    for (name, ty) in TYPES.iter().copied().chain(standard::classes()) {
        scopes.declare_implicit(name, Symbol::Type(ty));
    }

    for (name, ty) in profile.sized_integer_types() {
        scopes.declare_implicit(name, Symbol::Type(ty));
        if let Some((_, aliases)) = INTEGER_ALIASES.iter().find(|&&(aliased, _)| aliased == name) {
            for alias in *aliases {
                scopes.declare_implicit(alias, Symbol::Type(ty));
            }
        }
    }

    scopes.declare_implicit("shortstring", Symbol::Type(profile.short_string_type()));
}

fn declare_constants(scopes: &mut Scopes<Symbol>, profile: &TypeProfile) {
    let constants = [
        ("true", Value::Boolean(true), BOOLEAN),
        ("false", Value::Boolean(false), BOOLEAN),
        ("maxint", Value::Integer(profile.integer.max()), INTEGER),
        ("maxlongint", Value::Integer(i32::MAX.into()), INT64),
        ("pi", Extended::PI.value(), EXTENDED),
        ("lineending", Value::Char('\n'), CHAR),
        ("slinebreak", Value::Char('\n'), CHAR),
    ];

    for (name, value, ty) in constants {
        let constant = Expression::literal(value, ty, Span::default());
        scopes.declare_implicit(name, Symbol::Constant(constant));
    }
}
