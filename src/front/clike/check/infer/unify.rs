//! Type variables, and their unification.

use crate::settings::Mode;

/// Shapes are followed no deeper than this, since one can hold itself.
pub const MAX_DEPTH: u32 = 6;

/// How many flows are followed in all, so that inference ends soon on any program.
const FUEL: u64 = 20_000_000;

/// A type variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(usize);

/// What is known of a type.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeShape {
    /// Nothing is known yet.
    Open,
    /// It has been unified with another term, which stands for both.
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
    /// The type and the mode of each parameter, and the result.
    Function(Vec<(Term, Mode)>, Term),
}

struct TypeVariable {
    shape: TypeShape,
    /// Whether it started out open, so that an integer may yet turn out to be a real.
    is_inferred: bool,
}

/// All the type variables of a program.
pub struct Unifier {
    variables: Vec<TypeVariable>,
    fuel: u64,
}

impl Unifier {
    pub fn new() -> Self {
        Self { variables: Vec::new(), fuel: FUEL }
    }

    /// A new term with this shape.
    pub fn term(&mut self, shape: TypeShape) -> Term {
        self.variables.push(TypeVariable { is_inferred: shape == TypeShape::Open, shape });
        Term(self.variables.len() - 1)
    }

    /// The term that stands for all those that `term` has been unified with.
    fn root(&self, mut term: Term) -> Term {
        while let TypeShape::Same(other) = self.variables[term.0].shape {
            term = other;
        }
        term
    }

    pub fn shape(&self, term: Term) -> &TypeShape {
        &self.variables[self.root(term).0].shape
    }

    fn set(&mut self, term: Term, shape: TypeShape) {
        self.variables[term.0].shape = shape;
    }

    /// Takes note that a value of the type `from` is put into something of the type `to`.
    pub fn flow(&mut self, from: Term, to: Term) {
        self.flow_within(from, to, 0);
    }

    /// Takes note that a value of the type `from` is put into something of the type `to`, and fills
    /// in what is unknown of either from the other. They lie `depth` levels within the types that
    /// the flow started with.
    fn flow_within(&mut self, from: Term, to: Term, depth: u32) {
        use TypeShape::{Array, Function, Integer, Open, Pointer, Real, Same};
        let from = self.root(from);
        let to = self.root(to);
        // A type can hold itself, so the depth is limited. The fuel limits the flows of the whole
        // program, so that inference always ends soon.
        if from == to || depth > MAX_DEPTH || self.fuel == 0 {
            return;
        }
        self.fuel -= 1;

        match (self.shape(from).clone(), self.shape(to).clone()) {
            // The newer term points to the older, which keeps the chains short.
            (Open, Open) => self.set(from.max(to), Same(from.min(to))),
            (known, Open) => self.set(to, known),
            (Open, known) => self.set(from, known),
            // What was only inferred to be an integer becomes a real once it is given one.
            (Real, Integer) if self.variables[to.0].is_inferred => self.set(to, Real),
            (Array(given), Array(wanted)) | (Pointer(given), Pointer(wanted)) => {
                self.unify_parts(given, wanted, depth);
            }
            (Function(given, given_result), Function(mut wanted, wanted_result)) => {
                for ((given, given_mode), (wanted, mode)) in given.into_iter().zip(&mut wanted) {
                    self.unify_parts(given, *wanted, depth);

                    // Passing by value is the least mode, and is what a mere call assumes.
                    *mode = given_mode.max(*mode);
                }
                self.unify_parts(given_result, wanted_result, depth);
                self.set(to, Function(wanted, wanted_result));
            }
            // The two agree, or else they clash, and then it is for the checker to complain.
            _ => {}
        }
    }

    /// The parts of two types must be the very same, so values flow both ways between them.
    fn unify_parts(&mut self, given: Term, wanted: Term, depth: u32) {
        self.flow_within(given, wanted, depth + 1);
        self.flow_within(wanted, given, depth + 1);
    }
}
