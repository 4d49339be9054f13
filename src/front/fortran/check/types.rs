//! Fortran's types, and the conversions between them.
//!
//! The numbers of these types are not those of `ir::standard`, whose names are much the same.

use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::{self, BasicType, ExpressionKind as Syntax, Size};
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Limits;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Types, Value};

pub const INTEGER: TypeId = TypeId(0);
pub const REAL: TypeId = TypeId(1);
pub const LOGICAL: TypeId = TypeId(2);
/// An address, or a result of arithmetic whose range has not been checked yet.
pub const INT64: TypeId = TypeId(3);
/// The type of every string within an expression. A variable holds one character in each cell.
pub const TEXT: TypeId = TypeId(4);
pub const DOUBLE: TypeId = TypeId(5);
/// `INTEGER*1`
const BYTE: TypeId = TypeId(6);
/// `INTEGER*2`
const SHORT: TypeId = TypeId(7);
/// `INTEGER*8`
pub const LONG: TypeId = TypeId(8);
/// A variable of one character. A longer one is an array of these.
pub const CHARACTER: TypeId = TypeId(9);

/// The types of numbers, with their sizes in bytes. Arithmetic on two is done in the later one.
const NUMBERS: [(TypeId, i64); 6] =
    [(BYTE, 1), (SHORT, 2), (INTEGER, 4), (LONG, 8), (REAL, 4), (DOUBLE, 8)];

/// The table of types that a program starts with.
pub fn basic_types() -> Types {
    let integer = |high: i64| TypeKind::Integer { low: -high - 1, high };

    let mut types = Types::default();
    types.define(INTEGER, "INTEGER", 1, integer(i32::MAX.into()));
    types.define(REAL, "REAL", 1, TypeKind::Real);
    types.define(LOGICAL, "LOGICAL", 1, TypeKind::Boolean);
    types.define(INT64, "INTEGER", 1, integer(i64::MAX));
    types.define(TEXT, "CHARACTER", 1, TypeKind::Text { capacity: None });
    types.define(DOUBLE, "DOUBLE PRECISION", 1, TypeKind::Real);
    types.define(BYTE, "INTEGER*1", 1, integer(i8::MAX.into()));
    types.define(SHORT, "INTEGER*2", 1, integer(i16::MAX.into()));
    types.define(LONG, "INTEGER*8", 1, integer(i64::MAX));
    types.define(CHARACTER, "CHARACTER", 1, TypeKind::Char);
    types
}

pub fn is_integer(ty: TypeId) -> bool {
    matches!(ty, BYTE | SHORT | INTEGER | LONG | INT64)
}

pub fn is_real(ty: TypeId) -> bool {
    matches!(ty, REAL | DOUBLE)
}

/// The size in bytes of a type of numbers, which is also its *kind*.
pub fn kind_of(ty: TypeId) -> Option<i64> {
    NUMBERS.into_iter().find(|&(number, _)| number == ty).map(|(_, size)| size)
}

/// The type in which arithmetic on `operands` is done: the widest of theirs.
pub fn arithmetic_type<'e>(operands: impl IntoIterator<Item = &'e Expression>) -> TypeId {
    let rank = |operand: &Expression| NUMBERS.iter().position(|&(ty, _)| ty == operand.ty);
    operands.into_iter().filter_map(rank).max().map_or(INTEGER, |widest| NUMBERS[widest].0)
}

/// A constant of type INTEGER.
pub fn integer(number: i64, span: Span) -> Expression {
    Expression::literal(Value::Integer(number), INTEGER, span)
}

pub fn logical(truth: bool, span: Span) -> Expression {
    Expression::literal(Value::Boolean(truth), LOGICAL, span)
}

pub fn string(text: &str, span: Span) -> Expression {
    Expression::new(ExpressionKind::Text(text.to_owned()), TEXT, span)
}

/// A call of the run-time library.
pub fn library(
    function: Builtin,
    arguments: Vec<Expression>,
    ty: TypeId,
    span: Span,
) -> Expression {
    Expression::new(ExpressionKind::Library(function, arguments), ty, span)
}

/// The result of an operation, as a number of type `ty`. The machine computes with 64 bits, so a
/// REAL is rounded, and a narrower integer is checked for overflow.
pub fn narrowed(operation: ExpressionKind, ty: TypeId, span: Span) -> Expression {
    match ty {
        REAL => library(Builtin::Single, vec![Expression::new(operation, REAL, span)], REAL, span),
        BYTE | SHORT | INTEGER => {
            let wide = Expression::new(operation, INT64, span);
            Expression::new(ExpressionKind::RangeCheck(wide), ty, span)
        }
        _ => Expression::new(operation, ty, span),
    }
}

impl Checker<'_> {
    /// The type that `written` stands for. `own_size` is one that follows the name being declared.
    pub(super) fn resolve_type(
        &mut self,
        written: &tree::Type,
        own_size: Option<&Size>,
    ) -> Checked<TypeId> {
        let default = match written.basic {
            BasicType::Integer => INTEGER,
            BasicType::Real => REAL,
            BasicType::DoublePrecision => DOUBLE,
            BasicType::Logical => LOGICAL,
            BasicType::Character => CHARACTER,
        };
        let Some(mut size) = own_size.or(written.size.as_ref()) else { return Ok(default) };

        if let Syntax::Keyword(keyword, value) = &*size.kind {
            let expected = if default == CHARACTER { "len" } else { "kind" };
            if !keyword.text.eq_ignore_ascii_case(expected) {
                let what = format!("{}= for this type", keyword.text.to_uppercase());
                return refuse(&what, size.span, "leave it out");
            }
            size = value;
        }

        if default != CHARACTER {
            let kind = self.integer_constant(size)?;
            return self.with_kind(default, kind, size.span);
        }
        if matches!(*size.kind, Syntax::Star) {
            return Ok(self.assumed_string_type());
        }

        let length = self.integer_constant(size)?;
        if !(1..=Limits::MAX_CELLS as i64).contains(&length) {
            let hint = format!("it can have from 1 to {}", Limits::MAX_CELLS);
            return fail(size.span, format!("this string has {length} characters"), hint);
        }
        Ok(self.string_type(length as u32))
    }

    /// The type that is like `ty`, and has `kind` bytes.
    pub(super) fn with_kind(&self, ty: TypeId, kind: i64, span: Span) -> Checked<TypeId> {
        if ty == LOGICAL && matches!(kind, 1 | 2 | 4 | 8) {
            return Ok(LOGICAL);
        }

        let mut alike = NUMBERS.into_iter().filter(|&(other, _)| is_real(other) == is_real(ty));
        match alike.find(|&(_, size)| size == kind) {
            Some((found, _)) => Ok(found),
            None => {
                let hint = "an integer has 1, 2, 4 or 8 bytes, and a real 4 or 8";
                refuse(&format!("{}*{kind}", self.types[ty].name), span, hint)
            }
        }
    }

    /// `CHARACTER*length`
    pub(super) fn string_type(&mut self, length: u32) -> TypeId {
        if length == 1 {
            return CHARACTER;
        }
        self.intern_string(format!("CHARACTER*{length}"), length)
    }

    /// `CHARACTER*(*)`. It covers only the first character, since the length is passed apart.
    fn assumed_string_type(&mut self) -> TypeId {
        self.intern_string("CHARACTER*(*)".into(), 1)
    }

    fn intern_string(&mut self, name: String, length: u32) -> TypeId {
        let index = self.index_type(1, length.into());
        let id = self.intern_type(name, length, TypeKind::Array { index, element: CHARACTER });
        self.types.mark_as_string(id);
        id
    }

    /// Whether a variable of type `ty` is one string, of any length.
    pub(super) fn is_string(&self, ty: TypeId) -> bool {
        ty == CHARACTER || self.types[ty].is_string
    }

    /// Whether `ty` is `CHARACTER*(*)`, or an array of that.
    pub(super) fn has_assumed_length(&self, ty: TypeId) -> bool {
        self.types.string_within(ty).is_some_and(|string| self.types[string].size == 1)
    }

    /// The type with this name and `kind`, which is made if there is none yet.
    pub(super) fn intern_type(&mut self, name: String, size: u32, kind: TypeKind) -> TypeId {
        // A name is not enough: as a parameter `A(3,1)` has any size, and as a local three cells.
        let key = (name.clone(), kind.parts());
        if let Some(&id) = self.interned_types.get(&key) {
            return id;
        }

        let id = TypeId(self.types.all().len() as u32);
        self.interned_types.insert(key, id);
        self.types.define(id, name, size, kind);
        id
    }

    /// The type of each cell of a variable of type `ty`, be that an array, a string or a scalar.
    pub(super) fn cell_type(&self, mut ty: TypeId) -> TypeId {
        while let TypeKind::Array { element, .. } = self.types[ty].kind {
            ty = element;
        }
        ty
    }

    /// The value as an assignment to a variable of type `ty` has it.
    pub(super) fn convert(&mut self, value: Expression, ty: TypeId) -> Checked<Expression> {
        let from = value.ty;
        if from == ty {
            return Ok(value);
        }
        if !(is_integer(from) || is_real(from)) || kind_of(ty).is_none() {
            return self.mismatch(&value, &format!("{} is needed", self.types[ty].name));
        }
        self.has_doubles |= ty == DOUBLE;

        let span = value.span;
        if let Some(number) = value.constant()
            && is_integer(from)
            && is_real(ty)
        {
            let real = if ty == REAL { (number.ordinal() as f32).into() } else { number.real() };
            return Ok(Expression::literal(Value::Real(real), ty, span));
        }

        Ok(if is_real(ty) {
            narrowed(ExpressionKind::Unary(Unary::Float, value), ty, span)
        } else if is_real(from) {
            narrowed(ExpressionKind::Unary(Unary::Trunc, value), ty, span)
        } else {
            Expression::new(ExpressionKind::RangeCheck(value), ty, span)
        })
    }

    /// A number as an operand of arithmetic in `ty`, which [`arithmetic_type`] has chosen.
    pub(super) fn promote(&mut self, value: Expression, ty: TypeId) -> Checked<Expression> {
        let number = self.require_number(value)?;
        if is_real(ty) { self.convert(number, ty) } else { Ok(number) }
    }

    /// `value`, if it is an integer. `role` says what it is for, as in "a subscript".
    pub(super) fn require_integer(&self, value: Expression, role: &str) -> Checked<Expression> {
        if is_integer(value.ty) {
            return Ok(value);
        }
        self.mismatch(&value, &format!("{role} must be INTEGER"))
    }

    pub(super) fn require_number(&self, value: Expression) -> Checked<Expression> {
        if is_integer(value.ty) || is_real(value.ty) {
            return Ok(value);
        }
        self.mismatch(&value, "a number is needed")
    }

    /// Fails because `value` has the wrong type. `requirement` is a clause that says what would do.
    fn mismatch(&self, value: &Expression, requirement: &str) -> Checked<Expression> {
        let ty = &self.types[value.ty];
        let message = format!("{} is {}, where {requirement}", self.quote(value.span), ty.name);

        let hint = match ty.kind {
            TypeKind::Array { .. } => {
                "give it a subscript; an operation on a whole array is Fortran 90"
            }
            TypeKind::Text { .. } => "only a variable that is declared CHARACTER can hold a string",
            TypeKind::Real => {
                "a name is REAL unless it is declared or starts with one of I to N; INT(X) converts"
            }
            _ => "a comparison, such as X .GT. 0, gives a LOGICAL",
        };
        fail(value.span, message, hint)
    }
}
