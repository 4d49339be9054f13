//! The specifiers that a declaration starts with, which give its base type.

use super::Checker;
use super::names::{Symbol, tag_key};
use super::numbers::{Integer, Real};
use super::types::{Enumeration, Kind, Type};
use crate::front::c::tree::{self, BasicType, Specifier, Specifiers, StorageClass};
use crate::source::Span;

/// The storage class among some specifiers, if they have one.
pub fn storage_class(specifiers: &Specifiers) -> Option<StorageClass> {
    specifiers.list.iter().find_map(|specifier| match specifier {
        Specifier::Storage(class) => Some(*class),
        _ => None,
    })
}

/// The type that words such as `unsigned long` name, in any order. No words mean `int`.
fn basic_type(words: &[BasicType]) -> Option<Type> {
    let count = |word: BasicType| words.iter().filter(|&&other| other == word).count();
    let is_unsigned = count(BasicType::Unsigned) > 0;
    let signs = count(BasicType::Signed) + count(BasicType::Unsigned);
    let by_sign = |signed, unsigned| Type::integer(if is_unsigned { unsigned } else { signed });

    // The sign, and an `int` that goes with a size, are set aside.
    let is_size = |word: &&BasicType| {
        !matches!(word, BasicType::Signed | BasicType::Unsigned | BasicType::Int)
    };
    let rest: Vec<BasicType> = words.iter().filter(is_size).copied().collect();
    let ints = count(BasicType::Int);

    Some(match (rest.as_slice(), signs, ints) {
        ([], 0..=1, 0..=1) => by_sign(Integer::Int, Integer::Unsigned),
        ([BasicType::Short], 0..=1, 0..=1) => by_sign(Integer::Short, Integer::UnsignedShort),
        ([BasicType::Long], 0..=1, 0..=1) => by_sign(Integer::Long, Integer::UnsignedLong),
        ([BasicType::Long, BasicType::Long], 0..=1, 0..=1) => {
            by_sign(Integer::LongLong, Integer::UnsignedLongLong)
        }
        ([BasicType::Char], 0, 0) => Type::CHAR,
        ([BasicType::Char], 1, 0) => by_sign(Integer::SignedChar, Integer::UnsignedChar),
        ([BasicType::Void], 0, 0) => Type::VOID,
        ([BasicType::Bool], 0, 0) => Type::integer(Integer::Bool),
        ([BasicType::Float], 0, 0) => Type::real(Real::Float),
        ([BasicType::Double], 0, 0) => Type::DOUBLE,
        ([BasicType::Long, BasicType::Double] | [BasicType::Double, BasicType::Long], 0, 0) => {
            Type::real(Real::LongDouble)
        }
        _ => return None,
    })
}

impl<'t> Checker<'t> {
    /// The type that `specifiers` name. Any structure or enumeration in them is declared.
    pub(super) fn base_type(&mut self, specifiers: &'t Specifiers) -> Type {
        let mut words = Vec::new();
        let mut named = Vec::new();
        let mut is_const = false;

        for specifier in &specifiers.list {
            match specifier {
                Specifier::Storage(_) | Specifier::Ignored => {}
                Specifier::Const => is_const = true,
                Specifier::Basic(word) => words.push(*word),
                Specifier::TypedefName(name) => {
                    named.push(match self.scopes.find(&name.text).copied() {
                        Some(Symbol::Typedef(ty)) => ty,
                        _ if self.standard.is_cpp()
                            && let Some(ty) = self.cpp_type(name) =>
                        {
                            ty
                        }
                        _ => {
                            let message = format!("{} is not a type", name.text);
                            self.fail_type(
                                name.span,
                                message,
                                "declare it with typedef before this",
                            )
                        }
                    })
                }
                Specifier::Record(record) => {
                    named.push(self.record_type(&record.kind, record.span))
                }
                Specifier::Enumeration(enumeration) => {
                    named.push(self.enumeration_type(&enumeration.kind, enumeration.span));
                }
            }
        }

        let ty = match named.as_slice() {
            [] => basic_type(&words),
            &[only] if words.is_empty() => Some(only),
            _ => None,
        };
        match ty {
            Some(ty) => ty.qualified(is_const),
            None => {
                let message = format!("`{}` is not one type", self.ir.quote(specifiers.span));
                let hint = "a `;` may be missing, as after the `}` of a struct";
                self.fail_type(specifiers.span, message, hint)
            }
        }
    }

    fn enumeration_type(&mut self, enumeration: &'t tree::Enumeration, span: Span) -> Type {
        let key = enumeration.tag.as_ref().map(|tag| tag_key(&tag.text));
        let Some(written) = &enumeration.constants else {
            return match key.and_then(|key| self.scopes.find(&key)) {
                Some(&Symbol::Tag(ty)) if matches!(self.types.kind(ty), Kind::Enumeration(_)) => ty,
                _ => {
                    let message = format!("{} is not declared", self.ir.quote(span));
                    self.fail_type(span, message, "list its constants before this")
                }
            };
        };

        // Each constant is in scope for the values of those after it.
        let mut constants = Vec::new();
        let mut next = 0;
        for (name, value) in written {
            let given = value.as_ref().and_then(|value| self.constant_integer(value, "its value"));
            let value = given.unwrap_or(next);
            if i32::try_from(value).is_err() {
                let message =
                    format!("{} does not fit in an int, which is not supported", name.text);
                self.ir.error(name.span, message, "use #define for so large a constant");
            }

            self.scopes.declare(&mut self.ir, name, Symbol::Constant(value, Type::INT));
            constants.push((name.text.clone(), value));
            next = value.saturating_add(1);
        }

        let name = match &enumeration.tag {
            Some(tag) => self.tagged_name("enum", &tag.text),
            None => "enum".to_owned(),
        };
        let ty = self.types.new_enumeration(Enumeration { name, constants: constants.clone() });
        if self.standard.rules().enumerations_are_typed {
            for (name, value) in constants {
                self.scopes.redefine(&name, Symbol::Constant(value, ty));
            }
        }
        if let Some(key) = key {
            self.scopes.declare_implicit(&key, Symbol::Tag(ty));
        }
        ty
    }

    /// What the type with this `keyword` and `tag` is called.
    pub(super) fn tagged_name(&self, keyword: &str, tag: &str) -> String {
        if self.standard.rules().tags_name_types {
            tag.to_owned()
        } else {
            format!("{keyword} {tag}")
        }
    }

    /// Gives a structure or an enumeration that has no tag the name that a `typedef` gives it.
    pub(super) fn name_untagged(&mut self, ty: Type, name: &str) {
        let current = match *self.types.kind(ty) {
            Kind::Record(index) => &mut self.types.records[index].name,
            Kind::Enumeration(index) => &mut self.types.enumerations[index].name,
            _ => return,
        };
        if matches!(current.as_str(), "struct" | "union" | "enum") {
            name.clone_into(current);
        }
    }
}
