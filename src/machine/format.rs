//! How `write` spells a value in a field, as Free Pascal does in each dialect.

use super::real::Precision;
use crate::ir::standard::{EXTENDED, SINGLE};
use crate::settings::Dialect;
use crate::trace::{TypeId, TypeKind, Types, Value};

/// The `:width:decimals` of an item.
pub struct Format {
    pub dialect: Dialect,
    pub width: Option<i64>,
    pub decimals: Option<i64>,
}

impl Format {
    pub fn scalar(&self, types: &Types, ty: TypeId, value: Value) -> String {
        const ISO_INTEGER_WIDTH: i64 = 11;
        const ISO_BOOLEAN_WIDTH: i64 = 5;
        let is_iso = self.dialect == Dialect::Iso;
        let or_iso = |width| Self { width: self.width.or(is_iso.then_some(width)), ..*self };
        match types.kind(ty) {
            TypeKind::Real => {
                let precision = match ty {
                    SINGLE => Precision::SINGLE,
                    EXTENDED => Precision::EXTENDED,
                    _ => Precision::DOUBLE,
                };
                let text = precision.spell(value.real(), self.width, self.decimals);
                self.padding(&text) + &if is_iso { text.to_lowercase() } else { text }
            }
            TypeKind::Boolean if is_iso => {
                or_iso(ISO_BOOLEAN_WIDTH).string(&types.format(ty, value))
            }
            TypeKind::Boolean => self.string(&types.format(ty, value).to_uppercase()),
            TypeKind::Char => self.string(value.character().encode_utf8(&mut [0; 4])),
            TypeKind::Enumeration { .. } => {
                let name = types.format(ty, value);
                let padding = self.padding(&name);
                name + &padding
            }
            _ => {
                let digits = value.ordinal().to_string();
                or_iso(ISO_INTEGER_WIDTH).padding(&digits) + &digits
            }
        }
    }

    /// Only ISO 7185 cuts a string down to its width.
    pub fn string(&self, text: &str) -> String {
        match self.width.and_then(|width| usize::try_from(width).ok()) {
            Some(width) if self.dialect == Dialect::Iso => {
                self.padding(text) + &text.chars().take(width).collect::<String>()
            }
            _ => self.padding(text) + text,
        }
    }

    fn padding(&self, text: &str) -> String {
        " ".repeat((self.width.unwrap_or(0).max(0) as usize).saturating_sub(text.chars().count()))
    }
}
