//! The program's types: enough to check it, to lay out its variables and to read them back.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::Value;
use crate::settings::{Mode, choice};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TypeId(pub u32);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Type {
    /// As the program spells it.
    pub name: String,
    /// In cells.
    pub size: u32,
    #[serde(flatten)]
    pub kind: TypeKind,
}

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
    /// That of `[]` has no element.
    Set {
        element: Option<TypeId>,
    },
    Enumeration {
        names: Vec<String>,
    },
    Subrange {
        host: TypeId,
        low: i64,
        high: i64,
    },
    Array {
        index: TypeId,
        element: TypeId,
    },
    Record {
        members: Vec<Member>,
    },
    /// A closure: a code pointer, then an environment pointer.
    Routine(Signature),
    /// The only form that may refer to a later type. That of `nil` has no target.
    Pointer {
        target: Option<TypeId>,
    },
    /// An array whose bounds are known only at run time. Its cells are a pointer to the elements,
    /// then a lower and an upper bound for each dimension.
    Flexible {
        indexes: Vec<TypeId>,
        element: TypeId,
        home: Home,
    },
    /// A class of exceptions.
    Exception {
        parent: Option<TypeId>,
    },
}

choice! {
    /// Where the elements of a flexible array lie.
    Home {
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
    /// The types that it is made of.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Subrange { host, .. } => vec![*host],
            Self::Array { index, element } => vec![*index, *element],
            Self::Record { members } => members.iter().map(|member| member.ty).collect(),
            Self::Flexible { indexes, element, .. } => {
                indexes.iter().chain([element]).copied().collect()
            }
            Self::Exception { parent: part } | Self::Set { element: part } => Vec::from_iter(*part),
            Self::Routine(signature) => {
                signature.parameters.iter().map(|p| p.ty).chain(signature.result).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Member {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: TypeId,
    pub offset: u32,
    /// The variants that it is within, the outermost first. Variants share their cells.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub within: Vec<Variant>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variant {
    /// The offset of the tag field, if there is one.
    pub tag: Option<u32>,
    /// The ranges of the tag that select it.
    pub labels: Vec<(i64, i64)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeId>,
}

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

/// The cells of a closure.
pub const CLOSURE_SIZE: u32 = 2;

/// The cells of a parameter whose value takes `size`.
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
        &self.0[id.0 as usize]
    }
}

impl Types {
    /// Makes `id`, which is the next type or one that exists, the type described.
    pub fn put(&mut self, id: TypeId, name: impl Into<String>, size: u32, form: TypeKind) {
        let ty = Type { name: name.into(), size, kind: form };
        match self.0.get_mut(id.0 as usize) {
            Some(place) => *place = ty,
            None => self.0.push(ty),
        }
    }

    pub fn rename(&mut self, id: TypeId, name: &str) {
        name.clone_into(&mut self.0[id.0 as usize].name);
    }

    pub fn all(&self) -> &[Type] {
        &self.0
    }

    /// The type that a subrange is a range of; any other type itself.
    pub fn host(&self, id: TypeId) -> TypeId {
        match self[id].kind {
            TypeKind::Subrange { host, .. } => host,
            _ => id,
        }
    }

    /// The form of the [host](Self::host) type.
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

    pub fn is_text(&self, id: TypeId) -> bool {
        matches!(self[id].kind, TypeKind::Text { .. })
    }

    pub fn home(&self, id: TypeId) -> Option<Home> {
        match self[id].kind {
            TypeKind::Flexible { home, .. } => Some(home),
            _ => None,
        }
    }

    /// Whether it, or any part of a value of it, has a form that `wanted` accepts.
    pub fn contains(&self, id: TypeId, wanted: fn(&TypeKind) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![id], std::collections::HashSet::new());
        while let Some(next) = pending.pop() {
            match &self[next].kind {
                form if wanted(form) => return true,
                form @ (TypeKind::Array { .. } | TypeKind::Record { .. }) if seen.insert(next) => {
                    pending.extend(form.parts())
                }
                _ => {}
            }
        }
        false
    }

    pub fn signature(&self, id: TypeId) -> Option<&Signature> {
        match &self[id].kind {
            TypeKind::Routine(signature) => Some(signature),
            _ => None,
        }
    }

    /// Whether both are ordinal types with one host.
    pub fn same_ordinals(&self, one: TypeId, other: TypeId) -> bool {
        matches!(
            (self.kind(one), self.kind(other)),
            (TypeKind::Integer { .. }, TypeKind::Integer { .. })
        ) || self.bounds(one).is_some() && self.host(one) == self.host(other)
    }

    /// Whether a variable of one type can stand for one of the other. As in Free Pascal, arrays
    /// and routines go by their structure, records and enumerations by their name.
    pub fn same(&self, one: TypeId, other: TypeId) -> bool {
        one == other
            || match (&self[one].kind, &self[other].kind) {
                (TypeKind::Unknown, _)
                | (_, TypeKind::Unknown)
                | (TypeKind::Real, TypeKind::Real) => true,
                (TypeKind::Pointer { target: a }, TypeKind::Pointer { target: b }) => {
                    a.zip(*b).is_none_or(|(a, b)| {
                        a == b || a.0.max(b.0) < one.0.max(other.0) && self.same(a, b)
                    })
                }
                (TypeKind::Text { capacity: a }, TypeKind::Text { capacity: b }) => a == b,
                (TypeKind::Set { element: a }, TypeKind::Set { element: b }) => {
                    a.zip(*b).is_none_or(|(a, b)| self.same_ordinals(a, b))
                }
                (
                    TypeKind::Array { index: i, element: e },
                    TypeKind::Array { index: j, element: f },
                ) => self.same(*i, *j) && self.same(*e, *f),
                (
                    TypeKind::Flexible { indexes: i, element: e, home: h },
                    TypeKind::Flexible { indexes: j, element: f, home: k },
                ) => i.len() == j.len() && h == k && self.same(*e, *f),
                (TypeKind::Routine(a), TypeKind::Routine(b)) => {
                    let mut pairs = a.parameters.iter().zip(&b.parameters);
                    a.parameters.len() == b.parameters.len()
                        && pairs.all(|(p, q)| p.mode == q.mode && self.same(p.ty, q.ty))
                        && a.result.is_some() == b.result.is_some()
                        && a.result.zip(b.result).is_none_or(|(r, s)| self.same(r, s))
                }
                _ => self.same_ordinals(one, other) && self.bounds(one) == self.bounds(other),
            }
    }

    /// A class of exceptions, the class that it comes from, and so on.
    pub fn ancestry(&self, class: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(class), |&class| match self[class].kind {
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
        matches!(self[id].kind, TypeKind::Array { index, .. } if self.bounds(index).is_some_and(|(low, _)| low == 0))
    }

    /// The value of an ordinal type that has this ordinal number.
    pub fn nth(&self, id: TypeId, ordinal: i64) -> Value {
        match self.kind(id) {
            TypeKind::Boolean => Value::Boolean(ordinal != 0),
            TypeKind::Char => Value::Char(Value::Integer(ordinal).character()),
            _ => Value::Integer(ordinal),
        }
    }

    /// A scalar other than a string or a set, as a program would spell it; `?` if it is unset.
    pub fn format(&self, id: TypeId, value: Value) -> String {
        match (self.kind(id), value) {
            (_, Value::Unset) => "?".into(),
            (TypeKind::Pointer { .. }, Value::Address { owner, .. }) => {
                owner.block().map_or("↑".into(), |block| format!("↑{}", block.0))
            }
            (TypeKind::Pointer { .. }, _) => "nil".into(),
            (TypeKind::Real, _) | (_, Value::Real(_) | Value::Extended(..)) => {
                format_real(value.real())
            }
            (TypeKind::Boolean, _) => (value.ordinal() != 0).to_string(),
            (TypeKind::Char, _) => match value.character() {
                '\'' => "''''".into(),
                letter if letter.is_control() => format!("#{}", u32::from(letter)),
                letter => format!("'{letter}'"),
            },
            (TypeKind::Enumeration { names }, _) => {
                let name = usize::try_from(value.ordinal()).ok().and_then(|at| names.get(at));
                name.cloned().unwrap_or_else(|| value.ordinal().to_string())
            }
            _ => value.number().to_string(),
        }
    }

    /// The bounds of an ordinal type, as in `1..9` or `'a'..'z'`.
    pub fn format_range(&self, id: TypeId) -> String {
        let (low, high) = self.bounds(id).unwrap_or_default();
        let spell = |ordinal| self.format(id, Value::Integer(ordinal));
        format!("{}..{}", spell(low), spell(high))
    }

    fn member_at<'m>(&self, members: &'m [Member], offset: u32) -> Option<&'m Member> {
        members.iter().find(|member| offset.wrapping_sub(member.offset) < self[member.ty].size)
    }

    /// The type of the single value that lies `offset` cells into a variable of type `id`.
    pub fn scalar_at(&self, id: TypeId, offset: u32) -> Option<TypeId> {
        match &self[id].kind {
            TypeKind::Array { element, .. } => {
                self.scalar_at(*element, offset % self[*element].size)
            }
            TypeKind::Record { members } => {
                let member = self.member_at(members, offset)?;
                self.scalar_at(member.ty, offset - member.offset)
            }
            _ => self.is_scalar(id).then_some(id),
        }
    }

    /// The selectors, such as `[3].x`, that lead from a variable of type `id` to its part of
    /// type `part` at `offset` cells; or to the scalar there, if `part` is `None`.
    pub fn path(&self, mut id: TypeId, mut offset: u32, part: Option<TypeId>) -> String {
        let mut path = String::new();
        while offset > 0 || Some(id) != part {
            match &self[id].kind {
                TypeKind::Array { index, element } => {
                    let size = self[*element].size.max(1);
                    let low = self.bounds(*index).map_or(0, |(low, _)| low);
                    let ordinal = Value::Integer(low.saturating_add((offset / size).into()));
                    path += &format!("[{}]", self.format(*index, ordinal));
                    (id, offset) = (*element, offset % size);
                }
                TypeKind::Record { members } => {
                    let Some(member) = self.member_at(members, offset) else { break };
                    path += &format!(".{}", member.name);
                    (id, offset) = (member.ty, offset - member.offset);
                }
                _ => break,
            }
        }
        path.replace("][", ",")
    }
}

/// A real to six significant digits, always with a point or an exponent.
pub fn format_real(number: f64) -> String {
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);
    match rounded.abs() {
        size if size == 0.0 || (1e-4..1e6).contains(&size) => format!("{rounded:?}"),
        _ => format!("{rounded:e}"),
    }
}
