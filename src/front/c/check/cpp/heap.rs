//! `new` and `delete`.

use crate::front::c::check::types::{Kind, Length};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, InitializerKind};
use crate::ir::library::CppFunction;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;

impl<'t> Checker<'t> {
    /// `new T`, or with a `length` `new T[length]`.
    pub(super) fn new_expression(
        &mut self,
        written: &'t tree::TypeName,
        length: Option<&'t tree::Expression>,
        initializer: Option<&'t tree::Initializer>,
        span: Span,
    ) -> Operand {
        let (element, _) = self.type_name(written);
        if self.types.layout(element).is_none() {
            let message = format!(
                "`new` cannot make {}, whose size is not known here",
                self.types.name(element)
            );
            return self.fail(span, message, "only the first length of an array may vary");
        }
        let count = match length {
            Some(length) => self.integer_value(length, "the length of an array").code,
            None => Expression::integer(1, span),
        };

        // `()` and `{}` ask only for zeros.
        let is_empty = |it: &&tree::Initializer| matches!(&*it.kind, InitializerKind::List(items) if items.is_empty());
        let values = initializer.filter(|it| !is_empty(it));
        let is_array = length.is_some();
        let is_zeroed = initializer.is_some() && (is_array || values.is_none());

        let pointer = self.types.pointer_to(element);
        let function = CppFunction::New { ty: self.lower(element, span), is_array, is_zeroed };
        let block = self.operation(function, vec![count], pointer, span);
        let Some(values) = values else { return block };

        let filled = if is_array {
            self.types.intern(Kind::Array(element, Length::Unknown))
        } else {
            element
        };
        let (filled, plan) = self.plan(filled, values, "the value of what `new` makes");
        let kept = self.keep(block.code, pointer);
        let object = Expression::new(
            ExpressionKind::Deref(kept.value.clone()),
            self.lower(filled, span),
            span,
        );

        let mut effects = kept.effects;
        effects.extend(self.initialize(object, plan));
        Operand::value(Expression::after(effects, kept.value), pointer)
    }

    pub(super) fn delete(
        &mut self,
        pointer: &'t tree::Expression,
        is_array: bool,
        span: Span,
    ) -> Operand {
        let pointer = self.value_of(pointer);
        if self.types.target(pointer.ty).is_none() || self.types.is_function_pointer(pointer.ty) {
            return self.reject(
                &pointer,
                "what is deleted",
                "a pointer",
                "delete only what `new` has made",
            );
        }
        Self::void(
            vec![self.effect(CppFunction::Delete { is_array }, vec![pointer.code], span)],
            span,
        )
    }
}
