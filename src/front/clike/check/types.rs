//! From a type as it is written, or left out, to the type.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree::{self, ExpressionKind, Heading, TypeKind as Syntax};
use crate::front::common::{Name, messages, warn_of_open_array};
use crate::ir::program::Expression;
use crate::ir::standard::{CHAR, INT64, INTEGER, TEXT, UNKNOWN};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{ArrayStorage, Parameter, TypeId, Value};

impl Checker<'_> {
    /// The type of a whole number that nothing else is known of.
    pub(super) fn plain_integer(&self) -> TypeId {
        if self.is_script { INT64 } else { INTEGER }
    }

    pub(super) fn ty(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            Syntax::Named(name) => self.named_type(name),
            Syntax::Inferred => {
                self.inferred_type(span, ArrayStorage::Heap).unwrap_or(self.plain_integer())
            }
            Syntax::Array(Some(length), element) => self.counted_array(length, element, span),
            Syntax::Array(None, element) => {
                let element = self.ty(element);
                self.ir.unbounded_array_type(element, ArrayStorage::Heap, span)
            }
            Syntax::WholeArray { last, element } => {
                let last = self.constant(last);
                let index = self.ir.subrange_type(&Expression::integer(0, span), &last, span);
                let element = self.ty(element);
                self.ir.array_type(index, element, span, span)
            }
            Syntax::Pointer(target) if target.kind.is_named("char") => TEXT,
            Syntax::Pointer(target) => {
                let target = self.ty(target);
                self.ir.pointer_type(target, span)
            }
            Syntax::Function(heading) => self.signature(heading, None, span),
        }
    }

    fn named_type(&mut self, name: &Name) -> TypeId {
        let noun = match self.resolve(name) {
            Symbol::Type(ty) => return ty,
            Symbol::Missing => return UNKNOWN,
            // A word such as `real` is a type only until the program declares it as something else.
            other => other.noun(),
        };
        messages::not_a_type(&mut self.ir, name, noun)
    }

    fn counted_array(
        &mut self,
        length: &tree::Expression,
        element: &tree::Type,
        span: Span,
    ) -> TypeId {
        let length = self.constant(length);
        let element = self.ty(element);

        let length = self.convert(length, INT64, "the length of an array");
        let length = length.constant().map_or(1, Value::ordinal);
        self.ir.counted_array_type(length, element, span)
    }

    /// The type of a variable, whose first value may tell its length.
    pub(super) fn declared_type(&mut self, variable: &tree::Variable) -> TypeId {
        let value = variable.value.as_ref().map(|value| &*value.kind);

        match (&*variable.ty.kind, value) {
            // `int a[] = {1, 2}`
            (Syntax::Array(None, element), Some(ExpressionKind::List(items))) => {
                let element = self.ty(element);
                self.ir.counted_array_type(items.len() as i64, element, variable.ty.span)
            }
            // `char s[] = "text"`
            (Syntax::Array(_, element), Some(ExpressionKind::Text(_)))
                if self.ty(element) == CHAR =>
            {
                TEXT
            }
            _ => self.ty(&variable.ty),
        }
    }

    /// The type of a local variable. For a variable-length array, which is kept on the heap, the
    /// length to give it is there too.
    pub(super) fn local_type(&mut self, variable: &tree::Variable) -> (TypeId, Option<Expression>) {
        match &*variable.ty.kind {
            Syntax::Array(Some(length), element) if self.mentions_variable(length) => {
                let length = self.expression_as(length, INT64, "the length of an array");
                let element = self.ty(element);
                let ty =
                    self.ir.unbounded_array_type(element, ArrayStorage::Heap, variable.ty.span);
                (ty, Some(length))
            }
            _ => (self.declared_type(variable), None),
        }
    }

    /// Whether a length depends on a variable, and so is no constant.
    fn mentions_variable(&self, length: &tree::Expression) -> bool {
        if let Some(symbol) = self.symbol_of(length) {
            return matches!(symbol, Symbol::Variable(_));
        }

        // `length(a)` is a constant if `a` is an ordinary array.
        if let ExpressionKind::Call(_, arguments) = &*length.kind
            && let [only] = arguments.as_slice()
            && let Some(&Symbol::Variable(id)) = self.symbol_of(&only.value)
        {
            let array = self.ir.variable(id, only.value.span);
            return self.ir.fixed_element_type(array.ty).is_none();
        }
        length.kind.operands().into_iter().any(|operand| self.mentions_variable(operand))
    }

    /// The routine type of a heading, with the modes that the settings give. `function` is the name
    /// that goes with it, if it declares a function.
    pub(super) fn signature(
        &mut self,
        heading: &Heading,
        function: Option<&str>,
        span: Span,
    ) -> TypeId {
        let parameters = heading.parameters.iter().map(|it| self.parameter(function, it)).collect();

        // A function that is never seen to return a value has no result.
        let result = match &heading.result {
            Some(ty) if matches!(*ty.kind, Syntax::Inferred) => {
                self.inferred_type(ty.span, ArrayStorage::Heap)
            }
            Some(ty) => Some(self.ty(ty)),
            None => None,
        };
        self.ir.routine_type(parameters, result, span)
    }

    fn parameter(&mut self, function: Option<&str>, written: &tree::Parameter) -> Parameter {
        let name = &written.name;
        let mut ty = self.parameter_type(&written.ty);
        let chosen = self.passing.chosen_mode(&self.ir, function, &name.text, ty);

        // An array is passed by its address. Another mode needs the whole array, and so a length.
        if chosen.is_some_and(|mode| mode != Mode::Reference) {
            if matches!(*written.ty.kind, Syntax::Array(Some(_), _)) {
                ty = self.ty(&written.ty);
            } else if self.ir.is_open_array(ty) && function.is_some() {
                warn_of_open_array(&mut self.ir, name);
            }
        }

        // An open array is a descriptor, which is passed by value however the array is declared.
        let asked_by_call = self.inferred.modes.get(&name.span.start).copied();
        let mode = if self.ir.is_open_array(ty) {
            Mode::Value
        } else {
            chosen.or(asked_by_call).unwrap_or(written.mode)
        };
        Parameter { name: name.text.clone(), mode, ty, is_var: false }
    }

    /// An array that is a parameter has its elements wherever the argument does. A script's arrays
    /// are all on the heap, and need no such type.
    fn parameter_type(&mut self, definition: &tree::Type) -> TypeId {
        let span = definition.span;
        match &*definition.kind {
            Syntax::Array(_, element) => {
                let element = self.ty(element);
                self.ir.unbounded_array_type(element, ArrayStorage::Argument, span)
            }
            Syntax::Inferred if !self.is_script => {
                self.inferred_type(span, ArrayStorage::Argument).unwrap_or(INTEGER)
            }
            _ => self.ty(definition),
        }
    }
}
