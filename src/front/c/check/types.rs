//! C's own types. Each is entered in a table once, so that two are the same if their numbers are.
//!
//! The IR knows less of a type than C does, and `lower.rs` makes its types from these.

use std::collections::HashMap;

use super::numbers::{Integer, Real};
use crate::front::c::Standard;
use crate::ir::program::VariableId;
use crate::trace::ByteLayout;

/// A type, and whether an object of it is `const`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    index: u32,
    pub is_const: bool,
}

impl Type {
    // These follow the order in which `Types::new` enters them.
    /// The type of something whose error has been reported. It gives no further message.
    pub const ERROR: Self = Self::numbered(0);
    pub const VOID: Self = Self::numbered(1);
    pub const CHAR: Self = Self::integer(Integer::Char);
    pub const INT: Self = Self::integer(Integer::Int);
    /// Also `ptrdiff_t`.
    pub const LONG: Self = Self::integer(Integer::Long);
    /// `size_t`.
    pub const SIZE: Self = Self::integer(Integer::UnsignedLong);
    pub const DOUBLE: Self = Self::real(Real::Double);
    pub const STRING: Self = Self::numbered(2 + (Integer::ALL.len() + Real::ALL.len()) as u32);

    const fn numbered(index: u32) -> Self {
        Self { index, is_const: false }
    }

    pub const fn integer(integer: Integer) -> Self {
        Self::numbered(2 + integer as u32)
    }

    pub const fn real(real: Real) -> Self {
        Self::numbered(2 + Integer::ALL.len() as u32 + real as u32)
    }

    pub fn unqualified(self) -> Self {
        Self::numbered(self.index)
    }

    /// This type, made `const` if `is_const`.
    pub fn qualified(self, is_const: bool) -> Self {
        Self { is_const: self.is_const || is_const, ..self }
    }

    pub fn is_error(self) -> bool {
        self.index == Self::ERROR.index
    }

    pub fn is_void(self) -> bool {
        self.index == Self::VOID.index
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Error,
    Void,
    Integer(Integer),
    Real(Real),
    /// An index into the table of enumerations.
    Enumeration(usize),
    /// An index into the table of structures and unions.
    Record(usize),
    Pointer(Type),
    Array(Type, Length),
    Function(Signature),
    /// This and those below it are of C++.
    Reference(Type),
    String,
    /// A standard class of exceptions, by its name.
    Exception(&'static str),
}

/// How many elements an array has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Fixed(u32),
    /// As many as this temporary holds, which was set when the declaration was reached.
    Variable(VariableId),
    /// It is not said, as in `int a[]`; or it is variable, and stands in a prototype.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// As they are written, so that an array is not yet a pointer. Old C's `f()` does not say.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

/// A structure or a union.
#[derive(Clone)]
pub struct Record {
    pub name: String,
    pub is_union: bool,
    pub members: Vec<Member>,
    /// It has none until its members are known.
    pub layout: Option<ByteLayout>,
}

#[derive(Clone)]
pub struct Member {
    /// A member with no name is a record, whose own members count as those of the outer one.
    pub name: String,
    pub ty: Type,
    /// Where it starts, in cells and in bytes.
    pub offset: u32,
    pub byte_offset: u32,
}

pub struct Enumeration {
    pub name: String,
    pub constants: Vec<(String, i64)>,
}

/// Every type of a program.
pub struct Types {
    standard: Standard,
    kinds: Vec<Kind>,
    /// How deeply each type is nested.
    heights: Vec<u32>,
    indexes: HashMap<Kind, u32>,
    pub records: Vec<Record>,
    pub enumerations: Vec<Enumeration>,
    /// How many records and enumerations this pass has met. A second pass meets the same ones in
    /// the same order, and so gives each the type that it had.
    records_met: usize,
    enumerations_met: usize,
}

impl Types {
    pub fn new(standard: Standard) -> Self {
        let mut types = Self {
            standard,
            kinds: Vec::new(),
            heights: Vec::new(),
            indexes: HashMap::new(),
            records: Vec::new(),
            enumerations: Vec::new(),
            records_met: 0,
            enumerations_met: 0,
        };

        let numbers = Integer::ALL.map(Kind::Integer).into_iter().chain(Real::ALL.map(Kind::Real));
        for kind in [Kind::Error, Kind::Void].into_iter().chain(numbers).chain([Kind::String]) {
            types.intern(kind);
        }
        types
    }

    pub fn for_second_pass(self) -> Self {
        Self { records_met: 0, enumerations_met: 0, ..self }
    }

    /// The type of this kind, which is entered if it is new.
    pub fn intern(&mut self, kind: Kind) -> Type {
        if let Some(&index) = self.indexes.get(&kind) {
            return Type::numbered(index);
        }

        let parts = match &kind {
            Kind::Pointer(part) | Kind::Reference(part) | Kind::Array(part, _) => vec![*part],
            Kind::Function(signature) => {
                signature.parameters.iter().flatten().copied().chain([signature.result]).collect()
            }
            _ => Vec::new(),
        };
        let tallest = parts.into_iter().map(|part| self.height(part)).max();

        let index = self.kinds.len() as u32;
        self.heights.push(tallest.unwrap_or(0) + 1);
        self.kinds.push(kind.clone());
        self.indexes.insert(kind, index);
        Type::numbered(index)
    }

    pub fn pointer_to(&mut self, target: Type) -> Type {
        self.intern(Kind::Pointer(target))
    }

    /// A new structure or union, whose members are not known yet.
    pub fn new_record(&mut self, name: String, is_union: bool) -> Type {
        let index = self.records_met;
        self.records_met += 1;
        if index == self.records.len() {
            self.records.push(Record { name, is_union, members: Vec::new(), layout: None });
        }
        self.intern(Kind::Record(index))
    }

    pub fn new_enumeration(&mut self, enumeration: Enumeration) -> Type {
        let index = self.enumerations_met;
        self.enumerations_met += 1;
        if index == self.enumerations.len() {
            self.enumerations.push(enumeration);
        }
        self.intern(Kind::Enumeration(index))
    }

    pub fn kind(&self, ty: Type) -> &Kind {
        &self.kinds[ty.index as usize]
    }

    pub fn height(&self, ty: Type) -> u32 {
        self.heights[ty.index as usize]
    }

    /// The integer type that holds the values of `ty`, if that is an integer or an enumeration.
    pub fn integer(&self, ty: Type) -> Option<Integer> {
        match *self.kind(ty) {
            Kind::Integer(integer) => Some(integer),
            Kind::Enumeration(_) if self.standard.rules().enumerations_are_typed => {
                Some(Integer::Int)
            }
            // This is gcc's choice.
            Kind::Enumeration(index) => {
                let mut constants = self.enumerations[index].constants.iter();
                let has_negative = constants.any(|&(_, value)| value < 0);
                Some(if has_negative { Integer::Int } else { Integer::Unsigned })
            }
            _ => None,
        }
    }

    pub fn real(&self, ty: Type) -> Option<Real> {
        match *self.kind(ty) {
            Kind::Real(real) => Some(real),
            _ => None,
        }
    }

    pub fn is_number(&self, ty: Type) -> bool {
        self.integer(ty).is_some() || self.real(ty).is_some()
    }

    /// What `ty` points to, if it is a pointer.
    pub fn target(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            Kind::Pointer(target) => Some(target),
            _ => None,
        }
    }

    /// What `ty` refers to, if it is a reference.
    pub fn referent(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            Kind::Reference(referent) => Some(referent),
            _ => None,
        }
    }

    /// Whether it is a `string`, or an exception with its message.
    pub fn holds_text(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::String | Kind::Exception(_))
    }

    /// The elements of an array, which are `const` if it is, and their number.
    pub fn array(&self, ty: Type) -> Option<(Type, Length)> {
        match *self.kind(ty) {
            Kind::Array(element, length) => Some((element.qualified(ty.is_const), length)),
            _ => None,
        }
    }

    pub fn record(&self, ty: Type) -> Option<&Record> {
        match *self.kind(ty) {
            Kind::Record(index) => Some(&self.records[index]),
            _ => None,
        }
    }

    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        match self.kind(ty) {
            Kind::Function(signature) => Some(signature),
            _ => None,
        }
    }

    pub fn is_function_pointer(&self, ty: Type) -> bool {
        self.target(ty).is_some_and(|target| self.signature(target).is_some())
    }

    /// The pointer that an array or a function turns into when it is used. Any other type stays.
    pub fn decayed(&mut self, ty: Type) -> Type {
        match self.array(ty) {
            Some((element, _)) => self.pointer_to(element),
            None if self.signature(ty).is_some() => self.pointer_to(ty),
            None => ty,
        }
    }

    /// The lengths of an array down to the last that is not fixed, and the type that is then left,
    /// whose size is known before the run. A type of fixed size has no such lengths.
    pub fn variable_part(&self, ty: Type) -> (Vec<Length>, Type) {
        let mut lengths = Vec::new();
        let mut found = (0, ty);
        let mut rest = ty;
        while let Some((element, length)) = self.array(rest) {
            lengths.push(length);
            rest = element;
            if !matches!(length, Length::Fixed(_)) {
                found = (lengths.len(), rest);
            }
        }

        lengths.truncate(found.0);
        (lengths, found.1)
    }

    /// What is left of an array of any rank, once all its subscripts are given.
    pub fn innermost(&self, mut ty: Type) -> Type {
        while let Some((element, _)) = self.array(ty) {
            ty = element;
        }
        ty
    }

    /// The size and the alignment of a type, if those are known before the run.
    pub fn layout(&self, ty: Type) -> Option<ByteLayout> {
        match *self.kind(ty) {
            Kind::Error | Kind::Enumeration(_) => Some(ByteLayout::scalar(4)),
            Kind::Integer(integer) => Some(ByteLayout::scalar(integer.bytes())),
            Kind::Real(real) => Some(ByteLayout::scalar(real.bytes())),
            Kind::Pointer(_) | Kind::Reference(_) => Some(ByteLayout::scalar(8)),
            Kind::String => Some(ByteLayout { size: 32, align: 8 }),
            Kind::Exception(_) => Some(ByteLayout { size: 16, align: 8 }),
            Kind::Record(index) => self.records[index].layout,
            Kind::Array(element, Length::Fixed(length)) => {
                let layout = self.layout(element)?;
                Some(ByteLayout { size: layout.size.saturating_mul(length), ..layout })
            }
            Kind::Void | Kind::Array(..) | Kind::Function(_) => None,
        }
    }
}
