//! Types for what a C-like program declares without one. Each such name gets one shape, from the
//! values that flow to it and from it. Where they clash the first stays, and the checker complains.

mod walk;

use std::collections::{HashMap, HashSet};

use super::Checker;
use super::standard::{BOOLEAN, CHAR, REAL, TEXT};
use crate::front::common::tree;
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Home, Parameter, TypeId};

/// Shapes are followed no deeper than this, since one can hold itself.
const DEEPEST: u32 = 6;

/// An index into the shapes.
type Term = usize;

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Open,
    Same(Term),
    /// The result of a function that returns nothing.
    Nothing,
    Integer,
    Real,
    Boolean,
    Char,
    Text,
    Array(Term),
    Pointer(Term),
    Routine(Vec<(Term, Mode)>, Term),
}

#[derive(Default)]
pub struct Inferred {
    /// Each with whether it was inferred, so that an integer may yet turn out to be a real.
    shapes: Vec<(Shape, bool)>,
    /// By where its name starts.
    declared: HashMap<u32, Term>,
    /// The modes that calls have asked for, by where the parameter's name starts.
    pub modes: HashMap<u32, Mode>,
    /// The names that are thrown and not declared.
    pub classes: HashSet<String>,
    /// How many more flows may be followed.
    fuel: u64,
}

pub fn infer(program: &tree::Program, is_script: bool) -> Inferred {
    walk::walk(program, is_script)
}

impl Inferred {
    fn term(&mut self, shape: Shape) -> Term {
        self.shapes.push((shape.clone(), shape == Shape::Open));
        self.shapes.len() - 1
    }

    fn root(&self, mut term: Term) -> Term {
        while let Shape::Same(other) = self.shapes[term].0 {
            term = other;
        }
        term
    }

    fn shape(&self, term: Term) -> &Shape {
        &self.shapes[self.root(term)].0
    }

    /// A value of `from` is put into something of `to`.
    fn flow(&mut self, from: Term, to: Term, depth: u32) {
        let (from, to) = (self.root(from), self.root(to));
        if from == to || depth > DEEPEST || self.fuel == 0 {
            return;
        }
        self.fuel -= 1;
        let both_ways = |this: &mut Self, one, other| {
            [(one, other), (other, one)]
                .into_iter()
                .for_each(|(from, to)| this.flow(from, to, depth + 1))
        };
        match (self.shapes[from].0.clone(), self.shapes[to].0.clone()) {
            (Shape::Open, Shape::Open) => self.shapes[from.max(to)].0 = Shape::Same(from.min(to)),
            (known, Shape::Open) => self.shapes[to].0 = known,
            (Shape::Open, known) => self.shapes[from].0 = known,
            (Shape::Real, Shape::Integer) if self.shapes[to].1 => self.shapes[to].0 = Shape::Real,
            (Shape::Array(one), Shape::Array(other))
            | (Shape::Pointer(one), Shape::Pointer(other)) => both_ways(self, one, other),
            (Shape::Routine(given, result), Shape::Routine(mut taken, wanted)) => {
                for ((one, mode), (other, own)) in given.into_iter().zip(&mut taken) {
                    both_ways(self, one, *other);
                    *own = mode.max(*own);
                }
                both_ways(self, result, wanted);
                self.shapes[to].0 = Shape::Routine(taken, wanted);
            }
            _ => {}
        }
    }
}

impl Checker<'_> {
    /// The type of what is declared at `span`; none, if that is a result and there is none. An array
    /// has its elements in `home`.
    pub(super) fn inferred_type(&mut self, span: Span, home: Home) -> Option<TypeId> {
        match self.inferred.declared.get(&span.start) {
            Some(&term) => self.type_of_term(term, home, span, 0),
            None => Some(self.plain_integer()),
        }
    }

    fn type_of_term(&mut self, term: Term, home: Home, span: Span, depth: u32) -> Option<TypeId> {
        const MAX_TYPES: u32 = 1 << 20;
        let inner = |this: &mut Self, term, home| {
            this.type_of_term(term, home, span, depth + 1).unwrap_or(this.plain_integer())
        };
        Some(match self.inferred.shape(term) {
            Shape::Nothing => return None,
            Shape::Real => REAL,
            Shape::Boolean => BOOLEAN,
            Shape::Char => CHAR,
            Shape::Text => TEXT,
            _ if depth > DEEPEST || self.types_made > MAX_TYPES => self.plain_integer(),
            Shape::Array(element) => {
                let element = inner(self, *element, Home::Heap);
                self.unbounded(element, home, span)
            }
            Shape::Pointer(target) => {
                let target = inner(self, *target, Home::Heap);
                self.pointer_to(target, span)
            }
            Shape::Routine(parameters, result) => {
                let home = if self.margin.is_script { Home::Heap } else { Home::Argument };
                let parameter = |(nth, &(term, mode)): (usize, &(Term, Mode))| {
                    let ty = inner(self, term, home);
                    let is_data = self.types.signature(ty).is_none()
                        && self.types.home(ty) != Some(Home::Argument);
                    Parameter {
                        name: format!("#{}", nth + 1),
                        mode: self.settings.pass.all.filter(|_| is_data).unwrap_or(mode),
                        ty,
                        is_var: false,
                    }
                };
                let parameters = parameters.iter().enumerate().map(parameter).collect();
                let result = self.type_of_term(*result, Home::Heap, span, depth + 1);
                self.routine_type(parameters, result, span)
            }
            Shape::Open | Shape::Same(_) | Shape::Integer => self.plain_integer(),
        })
    }
}
