//! The types of the random programs.

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub struct Integer {
    pub name: &'static str,
    pub bits: u32,
    pub is_signed: bool,
}

const fn integer(name: &'static str, bits: u32, is_signed: bool) -> Integer {
    Integer { name, bits, is_signed }
}

pub const INT: Integer = integer("int", 32, true);
pub const UNSIGNED: Integer = integer("unsigned", 32, false);
pub const LONG: Integer = integer("long", 64, true);
pub const UNSIGNED_LONG: Integer = integer("unsigned long", 64, false);

/// `bool` comes first, since it is the one type for which not every byte is a value.
pub const INTEGERS: &[Integer] = &[
    integer("bool", 1, false),
    integer("char", 8, true),
    integer("signed char", 8, true),
    integer("unsigned char", 8, false),
    integer("short", 16, true),
    integer("unsigned short", 16, false),
    INT,
    INT,
    INT,
    UNSIGNED,
    UNSIGNED,
    LONG,
    UNSIGNED_LONG,
    integer("long long", 64, true),
    integer("unsigned long long", 64, false),
];

impl Integer {
    pub fn min(self) -> i128 {
        if self.is_signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        (1 << (self.bits - u32::from(self.is_signed))) - 1
    }

    pub fn promoted(self) -> Self {
        if self.bits < INT.bits { INT } else { self }
    }

    /// The type in which an operation on this type and `other` is done.
    pub fn common(self, other: Self) -> Self {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |ty| (ty.bits, !ty.is_signed))
    }
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Integer(Integer),
    Real(&'static str),
    Array(Rc<Type>, usize),
    Record(Rc<Record>),
    /// A pointer that always has at least so many elements from where it points.
    Pointer(Rc<Type>, usize),
    /// That of a variable whose initializer is still being written.
    Unusable,
}

#[derive(PartialEq)]
pub struct Record {
    pub name: String,
    pub is_union: bool,
    pub members: Vec<(String, Type)>,
}

impl Type {
    /// What declares `declarator` to have this type.
    pub fn declaration(&self, declarator: &str) -> String {
        let specifier = match self {
            Self::Integer(integer) => integer.name,
            Self::Real(name) => name,
            Self::Record(record) => &record.name,
            Self::Array(element, length) => {
                return element.declaration(&format!("{declarator}[{length}]"));
            }
            Self::Pointer(target, _) if matches!(**target, Self::Array(..)) => {
                return target.declaration(&format!("(*{declarator})"));
            }
            Self::Pointer(target, _) => return target.declaration(&format!("*{declarator}")),
            Self::Unusable => unreachable!("no variable is declared with this type"),
        };
        format!("{specifier} {declarator}").trim_end().to_owned()
    }

    /// How many numbers and pointers a value has.
    pub fn scalars(&self) -> usize {
        match self {
            Self::Array(element, length) => element.scalars() * length,
            Self::Record(record) => record.members.iter().map(|(_, ty)| ty.scalars()).sum(),
            _ => 1,
        }
    }

    pub fn has_pointer(&self) -> bool {
        match self {
            Self::Array(element, _) => element.has_pointer(),
            Self::Record(record) => record.members.iter().any(|(_, ty)| ty.has_pointer()),
            _ => matches!(self, Self::Pointer(..)),
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_))
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Self::Real(_))
    }
}
