//! Type inference, for what a program declares without a type.
//!
//! Each such name gets a type variable, and each place where a value flows into something unifies
//! two of those (`unify.rs`). `walk.rs` follows the flows. Where they clash the first type stays, and
//! it is left to the checker to complain. This file turns what was found into real types.

mod expression;
mod unify;
mod walk;

use std::collections::{HashMap, HashSet};

use super::Checker;
use crate::ir::standard::{BOOLEAN, CHAR, REAL, TEXT};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{ArrayStorage, Parameter, TypeId};
use unify::{MAX_DEPTH, Term, TypeShape, Unifier};
pub use walk::infer;

/// Past this many types, all that is inferred is an integer. Shapes that share parts could otherwise
/// make exponentially many.
const MAX_TYPES: usize = 1 << 20;

/// What inference has found out about a program.
pub struct Inferred {
    unifier: Unifier,
    /// The term of each declaration that has no type, by where its name starts.
    declared: HashMap<u32, Term>,
    /// The modes that calls have asked for, by where the parameter's name starts.
    pub modes: HashMap<u32, Mode>,
    /// The names that are thrown and not declared.
    pub classes: HashSet<String>,
}

/// Where a type is being made for.
#[derive(Clone, Copy)]
struct Site {
    span: Span,
    /// Where the elements lie, if it is an array.
    home: ArrayStorage,
    /// How many types it is within.
    depth: u32,
}

impl Site {
    fn inner(self, home: ArrayStorage) -> Self {
        Self { home, depth: self.depth + 1, ..self }
    }
}

impl Checker<'_> {
    /// The type of what is declared at `span`. There is none for the result of a function that
    /// returns nothing. An array has its elements in `home`.
    pub(super) fn inferred_type(&mut self, span: Span, home: ArrayStorage) -> Option<TypeId> {
        match self.inferred.declared.get(&span.start) {
            Some(&term) => self.type_of_term(term, Site { span, home, depth: 0 }),
            None => Some(self.plain_integer()),
        }
    }

    fn type_of_term(&mut self, term: Term, site: Site) -> Option<TypeId> {
        let is_too_large = site.depth > MAX_DEPTH || self.ir.types.all().len() > MAX_TYPES;

        let ty = match self.inferred.unifier.shape(term) {
            TypeShape::Nothing => return None,
            TypeShape::Real => REAL,
            TypeShape::Boolean => BOOLEAN,
            TypeShape::Char => CHAR,
            TypeShape::Text => TEXT,
            TypeShape::Array(element) if !is_too_large => {
                let element = self.type_of_value(*element, site.inner(ArrayStorage::Heap));
                self.ir.unbounded_array_type(element, site.home, site.span)
            }
            TypeShape::Pointer(target) if !is_too_large => {
                let target = self.type_of_value(*target, site.inner(ArrayStorage::Heap));
                self.ir.pointer_type(target, site.span)
            }
            TypeShape::Function(parameters, result) if !is_too_large => {
                self.function_type(parameters, *result, site)
            }
            _ => self.plain_integer(),
        };
        Some(ty)
    }

    /// The type of a term that must have some value.
    fn type_of_value(&mut self, term: Term, site: Site) -> TypeId {
        self.type_of_term(term, site).unwrap_or(self.plain_integer())
    }

    fn function_type(&mut self, shapes: &[(Term, Mode)], result: Term, site: Site) -> TypeId {
        let home = if self.is_script { ArrayStorage::Heap } else { ArrayStorage::Argument };

        let mut parameters = Vec::new();
        for (&(term, inferred_mode), number) in shapes.iter().zip(1..) {
            let ty = self.type_of_value(term, site.inner(home));

            // The functions that it stands for get their modes from the settings, so it must too.
            let takes_chosen_mode = !self.ir.is_routine(ty) && !self.ir.is_open_array(ty);
            let mode = match self.settings.pass.all {
                Some(chosen) if takes_chosen_mode => chosen,
                _ => inferred_mode,
            };
            parameters.push(Parameter { name: format!("#{number}"), mode, ty, is_var: false });
        }

        let result = self.type_of_term(result, site.inner(ArrayStorage::Heap));
        self.ir.routine_type(parameters, result, site.span)
    }
}
