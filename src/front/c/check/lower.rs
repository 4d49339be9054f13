//! The types of the IR that stand for C's.
//!
//! Each number or pointer takes one cell, whatever its size in bytes. A pointer to a function is a
//! closure, and takes two.

use std::collections::HashMap;

use super::Checker;
use super::numbers::Integer;
use super::types::{Kind, Length, Type};
use crate::ir::library::Stride;
use crate::ir::standard::{self, SizedInteger, TypeProfile, UNKNOWN};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{
    ArrayStorage, CLOSURE_SIZE, Member, Parameter, RecordVariant, Signature, TypeId, TypeKind,
    UNION_HIDDEN_CELLS,
};

/// What C calls the types that every program starts with.
pub fn type_profile() -> TypeProfile {
    TypeProfile {
        integer: SizedInteger::signed("int", 32),
        int64: "long",
        boolean: "int",
        single: "float",
        real: "double",
        sized_integers: &[],
        short_string: None,
        procedure: "function",
        pointer: |target| format!("{target} *"),
        counted_array: |element, length| format!("{element}[{length}]"),
        unbounded_array: |element| format!("{element}[]"),
    }
}

/// The types that have been lowered so far.
#[derive(Default)]
pub struct LoweredTypes {
    ids: HashMap<Type, TypeId>,
    /// The pointers that do not know their target yet. A structure may point to its own type, so
    /// the targets are filled in at the end.
    pending_pointers: Vec<(TypeId, Type)>,
}

impl Checker<'_> {
    /// The type of the IR for an object of type `ty`. `span` gets the blame if it is too large.
    pub(super) fn lower(&mut self, ty: Type, span: Span) -> TypeId {
        let ty = ty.unqualified();
        if let Some(&id) = self.lowered.ids.get(&ty) {
            return id;
        }

        let id = match self.types.kind(ty).clone() {
            Kind::Error | Kind::Void => return UNKNOWN,
            Kind::Integer(integer) => self.lower_integer(integer),
            Kind::Real(real) => self.ir.new_type(real.name(), 1, TypeKind::Real),
            Kind::Enumeration(index) => self.lower_enumeration(ty, index),
            // An object of an incomplete type has been reported where it is declared.
            Kind::Record(index) if self.types.records[index].layout.is_none() => return UNKNOWN,
            Kind::Record(index) => self.lower_record(index, span),
            Kind::Function(_) => {
                let pointer = self.types.pointer_to(ty);
                return self.lower(pointer, span);
            }
            Kind::String => standard::TEXT,
            Kind::Exception(class) => self.ir.new_type(class, 1, TypeKind::Text { capacity: None }),
            Kind::Pointer(target) | Kind::Reference(target) => self.lower_pointer(ty, target),
            Kind::Array(element, length) => self.lower_array(ty, element, length, span),
        };

        if let Some(layout) = self.types.layout(ty)
            && id != UNKNOWN
        {
            self.ir.types.set_bytes(id, layout);
        }
        self.lowered.ids.insert(ty, id);
        id
    }

    fn lower_integer(&mut self, integer: Integer) -> TypeId {
        let kind = match integer {
            Integer::Char => return standard::CHAR,
            Integer::Int => return standard::INTEGER,
            Integer::Long => return standard::INT64,
            Integer::Bool => TypeKind::Boolean,
            _ => TypeKind::Integer {
                low: integer.least() as i64,
                high: integer.greatest().min(i64::MAX.into()) as i64,
            },
        };
        self.ir.new_type(integer.name(), 1, kind)
    }

    /// Figures show a value by its name where the constants count from 0, and else as a number.
    fn lower_enumeration(&mut self, ty: Type, index: usize) -> TypeId {
        let constants = &self.types.enumerations[index].constants;
        let counts_from_zero = (0..).zip(constants).all(|(number, (_, value))| *value == number);

        let integer = self.types.integer(ty).unwrap_or(Integer::Int);
        let kind = if counts_from_zero && !constants.is_empty() {
            TypeKind::Enumeration {
                names: constants.iter().map(|(name, _)| name.clone()).collect(),
            }
        } else {
            TypeKind::Integer { low: integer.least() as i64, high: integer.greatest() as i64 }
        };
        self.ir.new_type(self.types.name(ty), 1, kind)
    }

    fn lower_record(&mut self, index: usize, span: Span) -> TypeId {
        let record = self.types.records[index].clone();

        let mut members = Vec::new();
        let mut size = 0;
        for member in record.members {
            let ty = self.lower(member.ty, span);
            size = size.max(member.offset.saturating_add(self.ir.types[ty].size));
            members.push(Member {
                name: member.name,
                ty,
                offset: member.offset,
                byte_offset: Some(member.byte_offset),
                within: Vec::new(),
            });
        }

        // The tag of a union follows its members, and says which of them is in use.
        if record.is_union {
            for (index, member) in (0..).zip(&mut members) {
                member.within.push(RecordVariant { tag: Some(size), labels: vec![(index, index)] });
            }
            size = size.saturating_add(UNION_HIDDEN_CELLS);
        }
        self.ir.composite_type(record.name, size.into(), TypeKind::Record { members }, span)
    }

    fn lower_pointer(&mut self, pointer: Type, target: Type) -> TypeId {
        let name = self.types.name(pointer);

        // Each call has its own signature, so a variable needs only to have room for a closure.
        if self.types.signature(target).is_some() {
            return self.ir.new_type(name, CLOSURE_SIZE, TypeKind::Routine(Signature::default()));
        }

        let id = self.ir.new_type(name, 1, TypeKind::Pointer { target: None });
        self.lowered.pending_pointers.push((id, target));
        id
    }

    fn lower_array(&mut self, array: Type, element: Type, length: Length, span: Span) -> TypeId {
        let (lengths, fixed) = self.types.variable_part(array);
        let id = match length {
            Length::Fixed(length) if lengths.is_empty() => {
                let element = self.lower(element, span);
                self.ir.counted_array_type(length.into(), element, span)
            }
            _ => {
                let fixed = self.lower(fixed, span);
                let indexes = vec![standard::INT64; lengths.len()];
                self.ir.flexible_array_type("", &indexes, fixed, ArrayStorage::Frame, span)
            }
        };

        if id != UNKNOWN {
            self.ir.types.rename(id, &self.types.name(array));
        }
        id
    }

    /// Gives each pointer its target, where that is a complete type. The target of a pointer to
    /// rows of variable length is their element.
    pub(super) fn complete_pointer_types(&mut self) {
        // The library takes a block with no type for one of characters, and calls it `void` before.
        self.lower(Type::CHAR, Span::default());
        self.ir.types.rename(UNKNOWN, "void");

        while let Some((id, target)) = self.lowered.pending_pointers.pop() {
            let (_, target) = self.types.variable_part(target);
            let target = self.lower(target, Span::default());
            if target != UNKNOWN {
                let pointer = self.ir.types[id].clone();
                self.ir.types.define(
                    id,
                    pointer.name,
                    1,
                    TypeKind::Pointer { target: Some(target) },
                );
                if let Some(bytes) = pointer.bytes {
                    self.ir.types.set_bytes(id, bytes);
                }
            }
        }
    }

    /// How many cells an object of this type takes.
    pub(super) fn cells(&mut self, ty: Type, span: Span) -> u32 {
        let id = self.lower(ty, span);
        self.ir.types[id].size
    }

    /// How far a pointer to a value of this type moves in one step.
    pub(super) fn stride(&self, id: TypeId) -> Stride {
        Stride { cells: self.ir.types[id].size, bytes: self.ir.types.byte_size(id) }
    }

    /// The routine type for a function of type `function`, with the parameters that the settings
    /// have made of its own.
    pub(super) fn lower_signature(
        &mut self,
        function: Type,
        parameters: &[(String, Mode, Type)],
        span: Span,
    ) -> TypeId {
        let mut lowered = Vec::new();
        for (name, mode, ty) in parameters {
            let ty = self.lower(*ty, span);
            lowered.push(Parameter { name: name.clone(), mode: *mode, ty, is_var: false });
        }

        let result = self.types.signature(function).map(|signature| signature.result);
        let result =
            result.filter(|result| !result.is_void()).map(|result| self.lower(result, span));

        let id = self.ir.routine_type(lowered, result, span);
        if id != UNKNOWN {
            self.ir.types.rename(id, &self.types.name(function));
        }
        id
    }
}
