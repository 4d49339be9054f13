//! From the definition of a type to the type.

use super::Checker;
use super::names::Symbol;
use super::qualified::qualified_name;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree::{self, TypeKind as Syntax};
use crate::ir::Builder;
use crate::ir::program::Expression;
use crate::ir::standard::{INT64, UNKNOWN};
use crate::source::Span;
use crate::trace::{ArrayStorage, TypeId, TypeKind, Value};

impl Checker<'_> {
    /// Checks the definition of a type, and gives that type. An error is reported, and gives the
    /// unknown type.
    pub(super) fn ty(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            Syntax::Named(name) => self.named_type(name),
            Syntax::Qualified(unit, name) => self.named_type(&qualified_name(unit, name, span)),
            Syntax::Enumeration(names) => self.enumeration(names, span),
            Syntax::Subrange(first, last) => {
                let first = self.constant(first);
                let last = self.constant(last);
                if self.is_qword(last.ty) && last.constant().is_some_and(|last| last.ordinal() < 0)
                {
                    let message = "a subrange that goes beyond int64 is not supported";
                    return self.ir.fail_type(span, message, "use qword itself");
                }
                self.ir.subrange_type(&first, &last, span)
            }
            Syntax::Array { index, element, is_packed } => {
                let index_type = self.ty(index);
                let element_type = self.ty(element);
                let ty = self.ir.array_type(index_type, element_type, index.span, span);
                self.settle_layout(ty, *is_packed, span);
                ty
            }
            Syntax::DynamicArray(element) => {
                let element = self.ty(element);
                self.ir.unbounded_array_type(element, ArrayStorage::Heap, span)
            }
            // This is the index of `array [lo..hi: integer] of T`. In a parameter, `parameter_type`
            // takes it before it gets here.
            Syntax::Schema(..) => {
                let message = "only a parameter can be a conformant array";
                self.ir.fail_type(span, message, "give it constant bounds")
            }
            Syntax::Set(element) => self.set_definition(element, span),
            Syntax::ShortString(length) => self.short_string(length, span),
            Syntax::Record { fields, is_packed } => self.record(fields, *is_packed, span),
            // A procedural type, which has no name of a routine to go with it.
            Syntax::Routine(heading) => self.signature(heading, None, span),
            Syntax::Pointer(target) => self.pointer(target),
            // The only classes are those of exceptions, which take one cell. Each is the same only
            // as itself, so it is made once, however often its definition is checked.
            Syntax::Class(parent) => {
                let kind = TypeKind::Exception { parent: Some(self.class(parent)) };
                self.nominal_type(span, |ir| ir.composite_type("class".into(), 1, kind, span))
            }
        }
    }

    pub(super) fn named_type(&mut self, name: &Name) -> TypeId {
        self.real_names.note(&name.text);
        match self.resolve(name) {
            Symbol::Type(ty) => ty,
            Symbol::Missing => UNKNOWN,
            other => messages::not_a_type(&mut self.ir, name, other.noun()),
        }
    }

    /// The record, enumeration or class that is defined at `span`. Such a type is the same only as
    /// itself, so it is made once, however often its definition is checked.
    pub(super) fn nominal_type(
        &mut self,
        span: Span,
        make: impl FnOnce(&mut Builder<'_>) -> TypeId,
    ) -> TypeId {
        // One that had an error is made again, so that a second pass reports that too.
        if let Some(&ty) = self.nominal_types.get(&span.start)
            && ty != UNKNOWN
        {
            return ty;
        }

        let ty = make(&mut self.ir);
        self.nominal_types.insert(span.start, ty);
        ty
    }

    /// Makes an enumeration, and declares its values.
    fn enumeration(&mut self, names: &[Name], span: Span) -> TypeId {
        let texts = names.iter().map(|name| name.text.clone()).collect();
        let kind = TypeKind::Enumeration { names: texts };
        let ty = self.nominal_type(span, |ir| ir.new_type(ir.quote(span), 1, kind));
        self.settle_layout(ty, false, span);

        for (name, ordinal) in names.iter().zip(0..) {
            let value = Expression::literal(Value::Integer(ordinal), ty, name.span);
            self.declare(name, Symbol::Constant(value));
        }
        ty
    }

    fn set_definition(&mut self, element: &tree::Type, span: Span) -> TypeId {
        let element = self.ty(element);
        if element == UNKNOWN {
            return UNKNOWN;
        }

        if !matches!(self.ir.types.bounds(element), Some((0.., ..=255))) {
            let message = format!("there can be no set of {}", self.ir.types[element].name);
            return self.ir.fail_type(span, message, "its members must lie within 0..255");
        }
        let ty = self.set_type(Some(element));
        self.settle_layout(ty, false, span);
        ty
    }

    /// A type of sets. That of `[]` has no element.
    pub(super) fn set_type(&mut self, element: Option<TypeId>) -> TypeId {
        let name = match element {
            Some(element) => format!("set of {}", self.ir.types[element].name),
            None => "an empty set".to_owned(),
        };
        self.ir.new_type(name, 1, TypeKind::Set { element })
    }

    fn short_string(&mut self, length: &tree::Expression, span: Span) -> TypeId {
        let length = self.constant(length);
        let length = self.convert(length, INT64, "the length of a string");

        let Some(length @ 1..=255) = length.constant().map(Value::ordinal) else {
            let message = "the length of a short string must be from 1 to 255";
            return self.ir.fail_type(span, message, "use `string` for a longer one");
        };
        let kind = TypeKind::Text { capacity: Some(length as u32) };
        self.ir.new_type(format!("string[{length}]"), 1, kind)
    }

    /// A pointer type, whose target is left for [`Self::resolve_pointers`] to find.
    fn pointer(&mut self, target: &Name) -> TypeId {
        let kind = TypeKind::Pointer { target: Some(UNKNOWN) };
        let ty = self.ir.new_type(format!("^{}", target.text), 1, kind);
        self.unresolved_pointers.push((ty, target.clone()));
        ty
    }

    /// Finds the targets of the pointer types that have been made since the last time.
    pub(super) fn resolve_pointers(&mut self) {
        for (pointer, target) in std::mem::take(&mut self.unresolved_pointers) {
            let name = self.ir.types[pointer].name.clone();
            let target = Some(self.named_type(&target));
            self.ir.types.define(pointer, name, 1, TypeKind::Pointer { target });
        }
    }
}
