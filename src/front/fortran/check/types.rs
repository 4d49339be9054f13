//! Fortran's types, and the conversions between them.
//!
//! The numbers of these types are not those of `ir::standard`, whose names are much the same.

use super::{Checked, Checker, fail};
use crate::front::fortran::tree::BasicType;
use crate::ir::arithmetic::Unary;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Types, Value};

pub const INTEGER: TypeId = TypeId(0);
pub const REAL: TypeId = TypeId(1);
pub const LOGICAL: TypeId = TypeId(2);
/// What integer arithmetic gives, until it is stored.
pub const INT64: TypeId = TypeId(3);
/// The type of a string literal, which can only be printed.
pub const TEXT: TypeId = TypeId(4);

/// The table of types that a program starts with.
pub fn basic_types() -> Types {
    let int32 = TypeKind::Integer { low: i32::MIN.into(), high: i32::MAX.into() };
    let int64 = TypeKind::Integer { low: i64::MIN, high: i64::MAX };

    let mut types = Types::default();
    types.define(INTEGER, "INTEGER", 1, int32);
    types.define(REAL, "REAL", 1, TypeKind::Real);
    types.define(LOGICAL, "LOGICAL", 1, TypeKind::Boolean);
    types.define(INT64, "INTEGER", 1, int64);
    types.define(TEXT, "a string", 1, TypeKind::Text { capacity: None });
    types
}

pub fn type_id(ty: BasicType) -> TypeId {
    match ty {
        BasicType::Integer => INTEGER,
        BasicType::Real => REAL,
        BasicType::Logical => LOGICAL,
    }
}

pub fn is_integer(ty: TypeId) -> bool {
    ty == INTEGER || ty == INT64
}

/// The type in which arithmetic on `operands` is done: REAL, if any of them is.
pub fn arithmetic_type<'e>(operands: impl IntoIterator<Item = &'e Expression>) -> TypeId {
    if operands.into_iter().any(|operand| operand.ty == REAL) { REAL } else { INT64 }
}

/// A constant of type INTEGER.
pub fn integer(number: i64, span: Span) -> Expression {
    Expression::literal(Value::Integer(number), INTEGER, span)
}

pub fn string(text: &str, span: Span) -> Expression {
    Expression::new(ExpressionKind::Text(text.to_owned()), TEXT, span)
}

/// Rounds a real to the precision of a REAL. Any other value stays as it is.
pub fn to_single_precision(value: Value) -> Value {
    if value.is_real() { Value::Real((value.real() as f32).into()) } else { value }
}

impl Checker<'_> {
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

    /// The type of each cell of a variable of type `ty`, be that an array or a scalar.
    pub(super) fn cell_type(&self, mut ty: TypeId) -> TypeId {
        while let TypeKind::Array { element, .. } = self.types[ty].kind {
            ty = element;
        }
        ty
    }

    /// The value as an assignment to a variable of type `ty` has it.
    pub(super) fn convert(&self, value: Expression, ty: TypeId) -> Checked<Expression> {
        if value.ty == ty {
            return Ok(value);
        }

        let span = value.span;
        let kind = match (value.ty, ty) {
            (INTEGER | INT64, REAL) => match value.constant() {
                Some(number) => {
                    ExpressionKind::Constant(to_single_precision(Value::Real(number.real())))
                }
                None => ExpressionKind::Unary(Unary::Float, value),
            },
            (REAL, INTEGER) => {
                let truncated = ExpressionKind::Unary(Unary::Trunc, value);
                ExpressionKind::RangeCheck(Expression::new(truncated, INT64, span))
            }
            (INT64, INTEGER) => ExpressionKind::RangeCheck(value),
            _ => return self.mismatch(&value, &format!("{} is needed", self.types[ty].name)),
        };
        Ok(Expression::new(kind, ty, span))
    }

    /// A number as an operand of arithmetic in `ty`, which [`arithmetic_type`] has chosen.
    pub(super) fn promote(&self, value: Expression, ty: TypeId) -> Checked<Expression> {
        let number = self.require_number(value)?;
        if ty == REAL { self.convert(number, REAL) } else { Ok(number) }
    }

    /// `value`, if it is an integer. `role` says what it is for, as in "a subscript".
    pub(super) fn require_integer(&self, value: Expression, role: &str) -> Checked<Expression> {
        if is_integer(value.ty) {
            return Ok(value);
        }
        self.mismatch(&value, &format!("{role} must be INTEGER"))
    }

    pub(super) fn require_number(&self, value: Expression) -> Checked<Expression> {
        if is_integer(value.ty) || value.ty == REAL {
            return Ok(value);
        }
        self.mismatch(&value, "a number is needed")
    }

    /// Fails because `value` has the wrong type. `requirement` is a clause that says what would do.
    fn mismatch(&self, value: &Expression, requirement: &str) -> Checked<Expression> {
        let ty = &self.types[value.ty];
        let message = format!("{} is {}, where {requirement}", self.quote(value.span), ty.name);

        let hint = match ty.kind {
            TypeKind::Array { .. } => "give it a subscript",
            TypeKind::Text { .. } => "a string can only be printed",
            TypeKind::Real => {
                "a name is REAL unless it is declared or starts with one of I to N; INT(X) converts"
            }
            _ => "a comparison, such as X .GT. 0, gives a LOGICAL",
        };
        fail(value.span, message, hint)
    }
}
