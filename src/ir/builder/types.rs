//! Making types, and asking about them.

use super::Builder;
use crate::ir::MAX_NESTING;
use crate::ir::program::Expression;
use crate::ir::standard::{CHAR, INT64, INTEGER, UNKNOWN};
use crate::settings::{Choice, Limits, Mode};
use crate::source::{Diagnostic, Span};
use crate::trace::{ArrayStorage, CLOSURE_SIZE, Parameter, Signature, TypeId, TypeKind};

/// A longer name is cut short. One that is built from others could double at each step.
const MAX_NAME_BYTES: usize = 200;

impl Builder<'_> {
    pub fn is_integer(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), TypeKind::Integer { .. })
    }

    pub fn is_real(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), TypeKind::Real)
    }

    pub fn is_number(&self, ty: TypeId) -> bool {
        self.is_integer(ty) || self.is_real(ty)
    }

    /// Whether its values can be counted through, as integers, characters and enumerations can.
    pub fn is_ordinal(&self, ty: TypeId) -> bool {
        self.types.bounds(ty).is_some()
    }

    pub fn is_pointer(&self, ty: TypeId) -> bool {
        matches!(self.types[ty].kind, TypeKind::Pointer { .. })
    }

    pub fn is_routine(&self, ty: TypeId) -> bool {
        self.types.signature(ty).is_some()
    }

    /// Whether a value of this type can serve as a string: a string, a character, or an array of
    /// characters.
    pub fn is_textual(&self, ty: TypeId) -> bool {
        self.types.is_text(ty)
            || self.types.host(ty) == CHAR
            || self.types.string_length(ty).is_some()
    }

    /// Whether the machine can print a value of this type.
    pub fn is_printable(&self, ty: TypeId) -> bool {
        self.is_number(ty) || self.is_ordinal(ty) || self.is_textual(ty)
    }

    /// Whether it is a parameter's array, whose elements lie wherever the argument's do.
    pub fn is_open_array(&self, ty: TypeId) -> bool {
        self.types.array_storage(ty) == Some(ArrayStorage::Argument)
    }

    /// Whether it is an array whose elements are a block of the heap.
    pub fn is_dynamic_array(&self, ty: TypeId) -> bool {
        self.types.array_storage(ty) == Some(ArrayStorage::Heap)
    }

    /// The type of the elements of any kind of array.
    pub fn element_type(&self, array: TypeId) -> Option<TypeId> {
        match self.types[array].kind {
            TypeKind::Array { element, .. } | TypeKind::Flexible { element, .. } => Some(element),
            _ => None,
        }
    }

    /// The type of the elements of an array whose bounds are constants.
    pub fn fixed_element_type(&self, array: TypeId) -> Option<TypeId> {
        match self.types[array].kind {
            TypeKind::Array { element, .. } => Some(element),
            _ => None,
        }
    }

    /// The parameters of a routine type. One that has had an error has none.
    pub fn parameters(&self, signature: TypeId) -> &[Parameter] {
        self.types.signature(signature).map_or(&[], |signature| &signature.parameters)
    }

    /// The result of a routine type, if it is a function's.
    pub fn result_type(&self, signature: TypeId) -> Option<TypeId> {
        self.types.signature(signature)?.result
    }

    /// Adds a type that cannot nest.
    pub fn new_type(&mut self, name: impl Into<String>, size: u32, kind: TypeKind) -> TypeId {
        let ty = TypeId(self.types.all().len() as u32);
        self.types.define(ty, name, size, kind);
        ty
    }

    /// Adds a type that is made of others, takes `size` cells, and is defined at `span`. One that
    /// is too large or nested too deeply is reported, and gives the unknown type. `size` is wide so
    /// that a huge array does not overflow it first.
    pub fn composite_type(
        &mut self,
        mut name: String,
        size: i128,
        kind: TypeKind,
        span: Span,
    ) -> TypeId {
        if size > Limits::MAX_CELLS.into() {
            let message =
                format!("this type takes {size} cells, more than max-cells can ever allow");
            return self.fail_type(span, message, "use a smaller range");
        }

        // Named types can nest deeper than any one definition does, and figures recurse over them.
        // Only the types that were added here have a height, and any other part counts as 0.
        let parts = kind.parts();
        let part_heights = parts.iter().filter_map(|part| self.type_heights.get(part));
        let height = part_heights.max().map_or(1, |tallest| tallest + 1);
        if height > MAX_NESTING {
            let message = format!("this type is nested more than {MAX_NESTING} deep");
            return self.fail_type(span, message, "flatten it");
        }

        // A name that is built from those of the parts could double at each level.
        if name.len() > MAX_NAME_BYTES {
            name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
            name.push('…');
        }

        let ty = self.new_type(name, size as u32, kind);
        self.type_heights.insert(ty, height);
        ty
    }

    pub fn pointer_type(&mut self, target: TypeId, span: Span) -> TypeId {
        let name = (self.profile.pointer)(&self.types[target].name);
        self.composite_type(name, 1, TypeKind::Pointer { target: Some(target) }, span)
    }

    /// Adds the type `first..last`, whose ends are constants. A faulty range is reported, and gives
    /// the unknown type.
    pub fn subrange_type(&mut self, first: &Expression, last: &Expression, span: Span) -> TypeId {
        // An end of the unknown type has had its error already.
        if first.ty == UNKNOWN || last.ty == UNKNOWN {
            return UNKNOWN;
        }

        if !self.types.same_ordinals(first.ty, last.ty) {
            let message = format!("{} is not a range of one ordinal type", self.quote(span));
            let hint = "both ends must be integers, characters or values of one enumeration";
            return self.fail_type(span, message, hint);
        }

        let (low, high) = match (first.constant(), last.constant()) {
            (Some(first), Some(last)) => (first.ordinal(), last.ordinal()),
            _ => {
                self.report(Diagnostic::internal("an end of a range is no constant"));
                return UNKNOWN;
            }
        };
        if low > high {
            let message = format!("the range {} is empty", self.quote(span));
            return self.fail_type(span, message, "put the lower bound first");
        }

        // The host is the type that it is a range of. Its name shows its bounds as values of that,
        // so it is named once it is made.
        let host = if self.is_integer(first.ty) { INTEGER } else { self.types.host(first.ty) };
        let ty = self.new_type("", 1, TypeKind::Subrange { host, low, high });
        let name = self.types.format_range(ty);
        self.types.rename(ty, &name);
        ty
    }

    /// Adds the type of an array that is defined at `span`, with an element for each value of
    /// `index`, which is written at `index_span`. An error is reported, and gives the unknown type.
    pub fn array_type(
        &mut self,
        index: TypeId,
        element: TypeId,
        index_span: Span,
        span: Span,
    ) -> TypeId {
        // A part of the unknown type has had its error already.
        if index == UNKNOWN || element == UNKNOWN {
            return UNKNOWN;
        }

        let index_name = &self.types[index].name;
        let Some((low, high)) = self.types.bounds(index) else {
            let message = format!("{index_name} cannot index an array");
            let hint = "use a range such as 1..9, an enumeration, char or boolean";
            return self.fail_type(index_span, message, hint);
        };

        // An array of arrays is named as one array with several indexes.
        let element_name = &self.types[element].name;
        let name = match element_name.strip_prefix("array [") {
            Some(rest) => format!("array [{index_name}, {rest}"),
            None => format!("array [{index_name}] of {element_name}"),
        };

        // The number of values of a 64-bit type does not fit in 64 bits.
        let length = i128::from(high) - i128::from(low) + 1;
        let size = length * i128::from(self.types[element].size);
        self.composite_type(name, size, TypeKind::Array { index, element }, span)
    }

    /// An array of `length` elements, indexed from 0.
    pub fn counted_array_type(&mut self, length: i64, element: TypeId, span: Span) -> TypeId {
        if length < 1 {
            let message = "an array needs at least one element";
            return self.fail_type(span, message, "give it a length of 1 or more");
        }

        let high = length - 1;
        let range = TypeKind::Subrange { host: INTEGER, low: 0, high };
        let index = self.new_type(format!("0..{high}"), 1, range);

        let name = (self.profile.counted_array)(&self.types[element].name, length);
        let size = i128::from(length) * i128::from(self.types[element].size);
        self.composite_type(name, size, TypeKind::Array { index, element }, span)
    }

    /// An array of any length, indexed from 0.
    pub fn unbounded_array_type(
        &mut self,
        element: TypeId,
        home: ArrayStorage,
        span: Span,
    ) -> TypeId {
        let name = (self.profile.unbounded_array)(&self.types[element].name);
        self.flexible_array_type(&name, &[INT64], element, home, span)
    }

    /// An array whose bounds are known only at run time.
    ///
    /// It is indexed one subscript at a time, so there is also a type for each row that some
    /// subscripts leave. Each row's type comes just before that of the array that it is a row of.
    pub fn flexible_array_type(
        &mut self,
        name: &str,
        indexes: &[TypeId],
        element: TypeId,
        home: ArrayStorage,
        span: Span,
    ) -> TypeId {
        let mut ty = UNKNOWN;
        for given in (0..indexes.len()).rev() {
            let indexes = indexes[given..].to_vec();
            let home = if given == 0 { home } else { ArrayStorage::Row };

            // A pointer to the elements, then two bounds for each dimension.
            let size = 1 + 2 * indexes.len() as i128;
            let kind = TypeKind::Flexible { indexes, element, home };
            ty = self.composite_type(name.to_owned(), size, kind, span);
        }
        ty
    }

    /// The type of a routine, which is named as in `function(integer; var real): boolean`.
    pub fn routine_type(
        &mut self,
        parameters: Vec<Parameter>,
        result: Option<TypeId>,
        span: Span,
    ) -> TypeId {
        let keyword = if result.is_some() { "function" } else { self.profile.procedure };
        let mut name = keyword.to_owned();

        if !parameters.is_empty() {
            let each = parameters.iter().map(|parameter| self.format_parameter(parameter));
            name += &format!("({})", each.collect::<Vec<_>>().join("; "));
        }
        if let Some(result) = result {
            name += &format!(": {}", self.types[result].name);
        }

        let kind = TypeKind::Routine(Signature { parameters, result });
        self.composite_type(name, CLOSURE_SIZE.into(), kind, span)
    }

    fn format_parameter(&self, parameter: &Parameter) -> String {
        let ty = &self.types[parameter.ty].name;
        match parameter.mode {
            Mode::Value => ty.clone(),
            _ if parameter.is_var => format!("var {ty}"),
            mode => format!("{} {ty}", mode.name()),
        }
    }
}
