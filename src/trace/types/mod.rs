//! The program's types: enough to check it, to lay out its variables and to read them back.
//!
//! Start at [`TypeKind`]. `equivalence.rs` says when two types are the same, `layout.rs` finds the
//! parts of a variable, `bytes.rs` says how a real computer would keep it, and `format.rs` writes
//! values as text.

mod bytes;
mod equivalence;
mod format;
mod layout;

use std::collections::HashSet;
use std::iter::successors;
use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::Value;
use crate::settings::{Mode, choice};
pub use bytes::{ByteLayout, Encoding, UNION_HIDDEN_CELLS};
pub use format::format_real;

/// An index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TypeId(pub u32);

impl TypeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One type of a program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    /// The type as the program writes it.
    pub name: String,
    /// The number of cells that a variable of this type takes.
    pub size: u32,
    /// Its size and alignment on a real computer, in a language whose programs can tell them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bytes: Option<ByteLayout>,
    /// Whether it is an array of characters that the program sees as one string. If it has just
    /// one cell, it is that of a parameter whose length is passed apart.
    #[serde(rename = "string", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_string: bool,
    #[serde(flatten)]
    pub kind: TypeKind,
}

/// The structure of a type.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "form", rename_all = "kebab-case")]
pub enum TypeKind {
    /// The type of something that the checker has already complained about.
    Unknown,
    Integer {
        low: i64,
        high: i64,
    },
    Real,
    Boolean,
    Char,
    /// A string. A short one is cut to its capacity.
    Text {
        capacity: Option<u32>,
    },
    /// A set. The type of `[]` has no element type.
    Set {
        element: Option<TypeId>,
    },
    Enumeration {
        names: Vec<String>,
    },
    /// The values of the ordinal type `host` from `low` to `high`.
    Subrange {
        host: TypeId,
        low: i64,
        high: i64,
    },
    /// An array with fixed bounds, which are those of the type `index`.
    Array {
        index: TypeId,
        element: TypeId,
    },
    Record {
        members: Vec<Member>,
    },
    /// A closure: a code pointer, then an environment pointer.
    Routine(Signature),
    /// A pointer, which alone may refer to a later type. The type of `nil` has no target.
    Pointer {
        target: Option<TypeId>,
    },
    /// An array whose bounds are known only at run time. Its cells are a pointer to the elements,
    /// then a lower and an upper bound for each dimension.
    Flexible {
        indexes: Vec<TypeId>,
        element: TypeId,
        home: ArrayStorage,
    },
    /// A class of exceptions.
    Exception {
        parent: Option<TypeId>,
    },
}

choice! {
    /// Where the elements of a flexible array lie.
    ArrayStorage {
        /// Past the fixed part of the frame.
        Frame = "frame",
        /// Wherever the argument's do: it is an open or a conformant parameter.
        Argument = "argument",
        /// In a block of their own: it is a dynamic array.
        Heap = "heap",
        /// Within an array of more dimensions, of which some subscripts have been given.
        Row = "row",
    }
}

impl TypeKind {
    /// The types that this one is made of. The target of a pointer is not among them.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Subrange { host, .. } => vec![*host],
            Self::Array { index, element } => vec![*index, *element],
            Self::Record { members } => members.iter().map(|member| member.ty).collect(),
            Self::Flexible { indexes, element, .. } => {
                let mut parts = indexes.clone();
                parts.push(*element);
                parts
            }
            Self::Exception { parent: Some(parent) } => vec![*parent],
            Self::Set { element: Some(element) } => vec![*element],
            Self::Routine(signature) => {
                let mut parts: Vec<TypeId> =
                    signature.parameters.iter().map(|parameter| parameter.ty).collect();
                if let Some(result) = signature.result {
                    parts.push(result);
                }
                parts
            }
            _ => Vec::new(),
        }
    }
}

/// A field of a record type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Member {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: TypeId,
    /// The number of cells from the start of the record to the member.
    pub offset: u32,
    /// The same in bytes, if the record's type has a size in bytes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub byte_offset: Option<u32>,
    /// The variants that it is within, the outermost first. Variants share their cells.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub within: Vec<RecordVariant>,
}

/// One alternative of the variant part of a record.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecordVariant {
    /// The offset of the tag field, if there is one.
    pub tag: Option<u32>,
    /// The ranges of the tag that select it.
    pub labels: Vec<(i64, i64)>,
}

/// What a routine takes and gives.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeId>,
}

/// A formal parameter in a [`Signature`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub mode: Mode,
    #[serde(rename = "type")]
    pub ty: TypeId,
    /// Whether it is declared `var`, so that its argument must be a variable.
    #[serde(skip)]
    pub is_var: bool,
}

/// The number of cells in a closure or a thunk: a code pointer and an environment pointer.
pub const CLOSURE_SIZE: u32 = 2;

/// The number of cells in a parameter that is passed in `mode`, and whose value takes `size`.
pub fn parameter_size(mode: Mode, size: u32) -> u32 {
    match mode {
        Mode::Reference => 1,
        Mode::Name | Mode::Macro => CLOSURE_SIZE,
        Mode::Need => CLOSURE_SIZE + size,
        Mode::Value | Mode::Result | Mode::ValueResult => size,
    }
}

/// Every type of a program. Pointers aside, a type refers only to types that come before it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Types(Vec<Type>);

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.0[id.index()]
    }
}

impl Types {
    /// Defines the type `id`, which is either the next new type or one that is to be replaced.
    pub fn define(&mut self, id: TypeId, name: impl Into<String>, size: u32, kind: TypeKind) {
        let ty = Type { name: name.into(), size, bytes: None, is_string: false, kind };
        match self.0.get_mut(id.index()) {
            Some(existing) => *existing = ty,
            None => self.0.push(ty),
        }
    }

    /// Notes that the array of characters `id` is [one string](Type::is_string).
    pub fn mark_as_string(&mut self, id: TypeId) {
        self.0[id.index()].is_string = true;
    }

    /// Gives the type `id` another name.
    pub fn rename(&mut self, id: TypeId, name: &str) {
        name.clone_into(&mut self.0[id.index()].name);
    }

    /// The type `id`, if there is one. An index that was read from a file may be out of range.
    pub fn get(&self, id: TypeId) -> Option<&Type> {
        self.0.get(id.index())
    }

    /// Every type, in the order of their indexes.
    pub fn all(&self) -> &[Type] {
        &self.0
    }

    /// The type that a subrange is a range of. Any other type is its own host.
    pub fn host(&self, id: TypeId) -> TypeId {
        match self[id].kind {
            TypeKind::Subrange { host, .. } => host,
            _ => id,
        }
    }

    /// The kind of the [host](Self::host) type.
    pub fn kind(&self, id: TypeId) -> &TypeKind {
        &self[self.host(id)].kind
    }

    /// The least and the greatest ordinal number of an ordinal type.
    pub fn bounds(&self, id: TypeId) -> Option<(i64, i64)> {
        match &self[id].kind {
            TypeKind::Integer { low, high } | TypeKind::Subrange { low, high, .. } => {
                Some((*low, *high))
            }
            TypeKind::Boolean => Some((0, 1)),
            TypeKind::Char => Some((0, 255)),
            TypeKind::Enumeration { names } => Some((0, names.len() as i64 - 1)),
            _ => None,
        }
    }

    /// Whether a value of this type takes one cell, and is moved as one.
    pub fn is_scalar(&self, id: TypeId) -> bool {
        !matches!(
            self[id].kind,
            TypeKind::Array { .. }
                | TypeKind::Record { .. }
                | TypeKind::Routine(_)
                | TypeKind::Flexible { .. }
        )
    }

    /// Whether this is a string type.
    pub fn is_text(&self, id: TypeId) -> bool {
        matches!(self[id].kind, TypeKind::Text { .. })
    }

    /// Where the elements lie, if this is a flexible array.
    pub fn array_storage(&self, id: TypeId) -> Option<ArrayStorage> {
        match self[id].kind {
            TypeKind::Flexible { home, .. } => Some(home),
            _ => None,
        }
    }

    /// Whether `wanted` accepts the kind of this type, or of any type within its arrays and
    /// records.
    pub fn contains(&self, id: TypeId, wanted: fn(&TypeKind) -> bool) -> bool {
        let mut pending = vec![id];
        let mut seen = HashSet::new();

        while let Some(next) = pending.pop() {
            let kind = &self[next].kind;
            if wanted(kind) {
                return true;
            }

            // Many members can have one type, so each type is searched only once.
            let is_aggregate = matches!(kind, TypeKind::Array { .. } | TypeKind::Record { .. });
            if is_aggregate && seen.insert(next) {
                pending.extend(kind.parts());
            }
        }

        false
    }

    /// The parameters and the result of a routine type.
    pub fn signature(&self, id: TypeId) -> Option<&Signature> {
        match &self[id].kind {
            TypeKind::Routine(signature) => Some(signature),
            _ => None,
        }
    }

    /// A class of exceptions, then its parent class, and so on up to the root.
    pub fn ancestry(&self, class: TypeId) -> impl Iterator<Item = TypeId> {
        successors(Some(class), |&class| match self[class].kind {
            TypeKind::Exception { parent } => parent,
            _ => None,
        })
    }

    /// The length of an array of characters.
    pub fn string_length(&self, id: TypeId) -> Option<u32> {
        match self[id].kind {
            TypeKind::Array { element, .. } if matches!(self[element].kind, TypeKind::Char) => {
                Some(self[id].size)
            }
            _ => None,
        }
    }

    /// Whether this is an array whose first index is 0.
    pub fn is_zero_based(&self, id: TypeId) -> bool {
        match self[id].kind {
            TypeKind::Array { index, .. } => matches!(self.bounds(index), Some((0, _))),
            _ => false,
        }
    }

    /// The value of an ordinal type that has this ordinal number.
    pub fn value_of_ordinal(&self, id: TypeId, ordinal: i64) -> Value {
        match self.kind(id) {
            TypeKind::Boolean => Value::Boolean(ordinal != 0),
            TypeKind::Char => Value::Char(Value::Integer(ordinal).character()),
            _ => Value::Integer(ordinal),
        }
    }
}
