//! The names of Fortran's intrinsic functions. `intrinsic_calls.rs` lowers their calls.
//!
//! Each is generic in a call: `IABS` and `ABS` both take any number.

use super::arguments::MAX_ARGUMENTS;
use super::types::{DOUBLE, INTEGER, REAL};
use crate::front::common::Name;
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::library::{Builtin, Elementary, Intrinsic};
use crate::trace::TypeId;

/// What an intrinsic function does.
#[derive(Clone, Copy)]
pub enum Function {
    Sqrt,
    /// From so many reals to a real, by a routine of the library.
    RealLibrary(Builtin, usize),
    /// Converts a number to this type, or to the kind of it that a second argument gives.
    Convert(TypeId),
    /// From a real to an integer, by this way of rounding.
    Round(Builtin),
    Abs,
    /// The remainder with the sign of the dividend.
    Mod,
    /// The remainder with the sign of the divisor.
    Modulo,
    /// The magnitude of one number, with the sign of another.
    Sign,
    /// A difference, or zero if that is negative.
    Dim,
    /// The product of two REALs, in double precision.
    DoubleProduct,
    /// The least or the greatest of two numbers or more, perhaps converted to a type.
    Extremum(Builtin, Option<TypeId>),
    /// An operation on the bits of two integers.
    Bits(Binary),

    Length,
    TrimmedLength,
    /// From a string to a string.
    Rearrange(Intrinsic),
    /// From two strings, and perhaps a direction, to a position.
    Search(Intrinsic),
    Compare(Relation),
    Repeat,
    Character,
    Code,

    /// The size in bytes of its argument's type.
    Kind,
    /// The greatest number of its argument's type.
    Huge,
    /// The least real of its argument's type that makes a difference when it is added to 1.
    Epsilon,
}

impl Function {
    /// The fewest and the most arguments that it takes.
    pub fn arity(self) -> (usize, usize) {
        match self {
            Self::RealLibrary(_, count) => (count, count),
            Self::Convert(_) | Self::Round(_) => (1, 2),
            Self::Extremum(..) => (2, MAX_ARGUMENTS),
            Self::Search(_) => (2, 3),
            Self::Mod
            | Self::Modulo
            | Self::Sign
            | Self::Dim
            | Self::DoubleProduct
            | Self::Bits(_)
            | Self::Compare(_)
            | Self::Repeat => (2, 2),
            _ => (1, 1),
        }
    }

    pub fn takes(self, count: usize) -> bool {
        let (fewest, most) = self.arity();
        (fewest..=most).contains(&count)
    }
}

/// The intrinsic, or built-in, function that a name means, if framewise has it.
pub fn find_intrinsic(name: &Name) -> Option<Function> {
    let library = |function| Function::RealLibrary(function, 1);
    let intrinsic = |function| library(Builtin::Intrinsic(function));
    let elementary = |function| intrinsic(Intrinsic::Elementary(function));

    Some(match name.text.to_lowercase().as_str() {
        "sqrt" | "dsqrt" => Function::Sqrt,
        "sin" | "dsin" => elementary(Elementary::Sin),
        "cos" | "dcos" => elementary(Elementary::Cos),
        "atan" | "datan" => elementary(Elementary::ArcTan),
        "exp" | "dexp" => elementary(Elementary::Exp),
        "log" | "alog" | "dlog" => elementary(Elementary::Ln),
        "tan" | "dtan" => elementary(Elementary::Tan),
        "asin" | "dasin" => elementary(Elementary::ArcSin),
        "acos" | "dacos" => elementary(Elementary::ArcCos),
        "log10" | "alog10" | "dlog10" => elementary(Elementary::Log10),
        "aint" | "dint" => library(Builtin::Int),
        "anint" | "dnint" => intrinsic(Intrinsic::NearestWhole),
        "sinh" | "dsinh" => elementary(Elementary::Sinh),
        "cosh" | "dcosh" => elementary(Elementary::Cosh),
        "tanh" | "dtanh" => elementary(Elementary::Tanh),
        "atan2" | "datan2" => {
            Function::RealLibrary(Builtin::Intrinsic(Intrinsic::Elementary(Elementary::ArcTan2)), 2)
        }

        "int" | "ifix" | "idint" => Function::Convert(INTEGER),
        "real" | "float" | "sngl" => Function::Convert(REAL),
        "dble" | "dfloat" => Function::Convert(DOUBLE),
        "nint" | "idnint" => Function::Round(Builtin::RoundHalfAway),
        "floor" => Function::Round(Builtin::Floor),
        "ceiling" => Function::Round(Builtin::Ceil),

        "abs" | "iabs" | "dabs" => Function::Abs,
        "mod" | "amod" | "dmod" => Function::Mod,
        "modulo" => Function::Modulo,
        "sign" | "isign" | "dsign" => Function::Sign,
        "dim" | "idim" | "ddim" => Function::Dim,
        "dprod" => Function::DoubleProduct,
        "min" | "min0" | "amin1" | "dmin1" => Function::Extremum(Builtin::Min, None),
        "max" | "max0" | "amax1" | "dmax1" => Function::Extremum(Builtin::Max, None),
        "amin0" => Function::Extremum(Builtin::Min, Some(REAL)),
        "amax0" => Function::Extremum(Builtin::Max, Some(REAL)),
        "min1" => Function::Extremum(Builtin::Min, Some(INTEGER)),
        "max1" => Function::Extremum(Builtin::Max, Some(INTEGER)),
        "iand" => Function::Bits(Binary::And),
        "ior" => Function::Bits(Binary::Or),
        "ieor" => Function::Bits(Binary::Xor),

        "len" => Function::Length,
        "len_trim" | "lnblnk" => Function::TrimmedLength,
        "trim" => Function::Rearrange(Intrinsic::TrimBlanks),
        "adjustl" => Function::Rearrange(Intrinsic::AdjustLeft),
        "adjustr" => Function::Rearrange(Intrinsic::AdjustRight),
        "index" => Function::Search(Intrinsic::Index),
        "scan" => Function::Search(Intrinsic::Scan),
        "verify" => Function::Search(Intrinsic::Verify),
        "llt" => Function::Compare(Relation::Less),
        "lle" => Function::Compare(Relation::LessOrEqual),
        "lgt" => Function::Compare(Relation::Greater),
        "lge" => Function::Compare(Relation::GreaterOrEqual),
        "repeat" => Function::Repeat,
        "char" | "achar" => Function::Character,
        "ichar" | "iachar" => Function::Code,

        "kind" => Function::Kind,
        "huge" => Function::Huge,
        "epsilon" => Function::Epsilon,
        _ => return None,
    })
}

/// Whether a function asks only for the type of its argument, so that its value is a constant.
pub fn is_inquiry(name: &Name) -> bool {
    matches!(find_intrinsic(name), Some(Function::Kind | Function::Huge | Function::Epsilon))
}

/// The names that can be passed as arguments, by the one type that each then takes.
const SPECIFIC_NAMES: &[(TypeId, &str)] = &[
    (INTEGER, "iabs mod isign idim"),
    (
        REAL,
        "sqrt sin cos tan asin acos atan atan2 exp alog alog10 sinh cosh tanh aint anint nint abs \
         amod sign dim dprod",
    ),
    (
        DOUBLE,
        "dsqrt dsin dcos dtan dasin dacos datan datan2 dexp dlog dlog10 dsinh dcosh dtanh dint \
         dnint idnint dabs dmod dsign ddim",
    ),
];

/// The type and the number of the parameters of an intrinsic function, if it can be passed.
pub fn specific_signature(name: &Name) -> Option<(TypeId, usize)> {
    let &(ty, _) = SPECIFIC_NAMES.iter().find(|(_, names)| is_among(name, names))?;
    let (count, _) = find_intrinsic(name)?.arity();
    Some((ty, count))
}

/// Intrinsic functions that gfortran has, and the subset lacks.
const UNSUPPORTED: &str = "acosh aimag all allocated and any asinh associated atanh bit_size btest \
    cabs cmplx command_argument_count conjg count cshift csqrt dcmplx digits dot_product eoshift \
    erf erfc exponent findloc fraction gamma hypot iargc ibclr ibits ibset irand ishft ishftc isnan \
    lbound loc log_gamma lshift matmul maxloc maxval merge minloc minval nearest new_line norm2 not or \
    pack popcnt precision present product ran rand range reshape rshift scale second \
    selected_int_kind selected_real_kind shape shiftl shiftr size sizeof spacing spread sum time \
    tiny transfer transpose ubound unpack xor";

/// Whether a name is that of an intrinsic function which the subset lacks.
pub fn is_unsupported_intrinsic(name: &Name) -> bool {
    is_among(name, UNSUPPORTED)
}

fn is_among(name: &Name, names: &str) -> bool {
    names.split(' ').any(|each| each.eq_ignore_ascii_case(&name.text))
}
