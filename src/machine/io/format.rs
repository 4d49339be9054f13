//! How `write` formats a value in a field, as Free Pascal does in each dialect.

use super::real::Precision;
use crate::ir::standard::{EXTENDED, SINGLE};
use crate::settings::Dialect;
use crate::trace::{TypeId, TypeKind, Types, Value};

/// The widths that Free Pascal's ISO mode gives to an item that states none.
const ISO_INTEGER_WIDTH: i64 = 11;
const ISO_BOOLEAN_WIDTH: i64 = 5;

/// The `:width:decimals` of one item of a `write`, and the dialect that says what they mean.
#[derive(Clone, Copy)]
pub struct WriteFormat {
    pub dialect: Dialect,
    pub width: Option<i64>,
    pub decimals: Option<i64>,
}

impl WriteFormat {
    /// Whether the field alone would have more than `limit` characters.
    pub fn is_wider_than(self, limit: u64) -> bool {
        self.width.is_some_and(|width| width > 0 && width as u64 > limit)
    }

    /// A number, a truth value, a character or a value of an enumeration, in its field.
    pub fn scalar(self, types: &Types, ty: TypeId, value: Value) -> String {
        match types.kind(ty) {
            TypeKind::Real => self.real(ty, value),
            TypeKind::Boolean if self.is_iso() => {
                self.or_width(ISO_BOOLEAN_WIDTH).string(&types.format(ty, value))
            }
            TypeKind::Boolean => self.string(&types.format(ty, value).to_uppercase()),
            TypeKind::Char => self.string(value.character().encode_utf8(&mut [0; 4])),
            TypeKind::Enumeration { .. } => self.align_left(&types.format(ty, value)),
            _ => self.integer(&types.format(ty, Value::Integer(value.ordinal()))),
        }
    }

    fn integer(self, digits: &str) -> String {
        let format = if self.is_iso() { self.or_width(ISO_INTEGER_WIDTH) } else { self };
        format.align_right(digits)
    }

    fn real(self, ty: TypeId, number: Value) -> String {
        let precision = match ty {
            SINGLE => Precision::SINGLE,
            EXTENDED => Precision::EXTENDED,
            _ => Precision::DOUBLE,
        };

        let mut text = precision.format(number, self.width, self.decimals);
        if self.is_iso() {
            // The exponent then follows `e`, not `E`.
            text.make_ascii_lowercase();
        }
        self.align_right(&text)
    }

    /// A string in its field. Only ISO 7185 cuts one that is too long for it.
    pub fn string(self, text: &str) -> String {
        if self.is_iso()
            && let Some(width) = self.width
            && let Ok(width) = usize::try_from(width)
        {
            let cut: String = text.chars().take(width).collect();
            return self.align_right(&cut);
        }
        self.align_right(text)
    }

    fn is_iso(self) -> bool {
        self.dialect == Dialect::Iso
    }

    /// This format, with `default` as its width if it has none.
    fn or_width(self, default: i64) -> Self {
        Self { width: Some(self.width.unwrap_or(default)), ..self }
    }

    fn align_left(self, text: &str) -> String {
        text.to_owned() + &self.padding(text)
    }

    fn align_right(self, text: &str) -> String {
        self.padding(text) + text
    }

    /// The spaces that fill the rest of the field. There are none if the width is negative.
    fn padding(self, text: &str) -> String {
        let Some(width) = self.width else { return String::new() };
        " ".repeat((width.max(0) as usize).saturating_sub(text.chars().count()))
    }
}
