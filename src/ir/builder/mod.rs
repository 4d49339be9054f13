//! Builds a [`Program`] piece by piece, as a front end walks its syntax tree.
//!
//! The builder knows no syntax, and resolves no names. It takes expressions that are checked
//! already, and gives the IR for what is done with them. Where they do not fit, it reports an error
//! and gives [`Expression::unknown`], so that the front end can go on.
//!
//! This file has the routines. The other files have the errors, the types, the variables, and a
//! file for each family of operations.

mod arrays;
mod conversion;
mod effects;
mod errors;
mod operators;
mod transfer;
mod types;
mod variables;

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

pub use arrays::Bound;
pub use effects::Evaluated;
pub use operators::Direction;
pub use transfer::ReadBuilder;

use super::program::{
    Call, CallTarget, Expression, ExpressionKind, Program, Routine, Statement, StatementKind,
    Traits, Try, TryEnding, Variable,
};
use super::standard::{self, TypeProfile, UNKNOWN};
use crate::settings::{Mode, Scope};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{
    CLOSURE_SIZE, Exception, ExceptionId, Notation, RoutineId, RoutineKind, Signature, TypeId,
    TypeKind, Types, Value,
};

/// A program that is being made, and the errors and warnings that it has had so far.
pub struct Builder<'s> {
    pub source: &'s Source,
    pub notation: Notation,
    pub profile: TypeProfile,
    pub scope: Scope,

    pub types: Types,
    /// How deeply each structured type is nested.
    type_heights: HashMap<TypeId, u32>,
    pub routines: Vec<Routine>,
    /// The routine whose text the front end is within.
    pub current: RoutineId,
    exceptions: Vec<Exception>,
    pub traits: Traits,

    /// Whether the front end is within an argument that is passed as a macro.
    pub in_macro: bool,
    /// In a second pass, every variable that the first one found.
    all_variables: Vec<Variable>,

    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl<'s> Builder<'s> {
    /// A builder that has the standard types, and no routine yet.
    pub fn new(source: &'s Source, notation: Notation, profile: TypeProfile, scope: Scope) -> Self {
        Self {
            source,
            notation,
            profile,
            scope,
            types: profile.types(),
            type_heights: HashMap::new(),
            routines: Vec::new(),
            current: RoutineId::MAIN,
            exceptions: standard::fault_exceptions(),
            traits: Traits::default(),
            in_macro: false,
            all_variables: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Whether the program must be walked again. A name that is looked up at run time takes its
    /// type from a declaration that may come later, so the first pass can only gather those.
    pub fn needs_second_pass(&self) -> bool {
        let mut variables = self.routines.iter().flat_map(|routine| &routine.variables);
        self.scope == Scope::Dynamic || variables.any(|variable| variable.mode == Some(Mode::Macro))
    }

    /// A builder that starts again, but knows this one's variables. It keeps the types too, since
    /// those variables refer to them.
    pub fn second_pass(self) -> Self {
        let fresh = Self::new(self.source, self.notation, self.profile, self.scope);
        let variables = self.routines.into_iter().flat_map(|routine| routine.variables);
        Self {
            types: self.types,
            type_heights: self.type_heights,
            all_variables: variables.collect(),
            ..fresh
        }
    }

    /// The program, if it has had no error. Its warnings and errors go to `diagnostics`.
    pub fn finish(self, diagnostics: &mut Vec<Diagnostic>) -> Option<Program> {
        let has_errors = self.has_errors();
        diagnostics.extend(self.warnings);
        diagnostics.extend(self.errors);
        if has_errors {
            return None;
        }

        let program = Program::new(self.notation, self.types, self.routines);
        Some(Program { exceptions: self.exceptions, traits: self.traits, ..program })
    }

    /// Whether two spellings are one name in this language.
    pub fn same_name(&self, name: &str, other: &str) -> bool {
        self.notation.letter_case.same_name(name, other)
    }

    /// Adds the main program, which must be the first routine. `span` is that of its name.
    pub fn add_main_program(&mut self, name: &str, span: Span) {
        let kind = TypeKind::Routine(Signature::default());
        let signature = self.new_type("program", CLOSURE_SIZE, kind);
        let routine = Routine::new(name.to_owned(), RoutineKind::Program, span);
        self.routines.push(Routine { signature, ..routine });
    }

    /// Adds a procedure or a function within the current routine. `span` is that of its name.
    pub fn add_routine(&mut self, name: &str, signature: TypeId, span: Span) -> RoutineId {
        let kind = match self.result_type(signature) {
            Some(_) => RoutineKind::Function,
            None => RoutineKind::Procedure,
        };

        let id = RoutineId(self.routines.len() as u32);
        self.routines.push(Routine {
            parent: Some(self.current),
            level: self.routine().level + 1,
            signature,
            ..Routine::new(name.to_owned(), kind, span)
        });
        id
    }

    /// The current routine.
    pub fn routine(&self) -> &Routine {
        &self.routines[self.current.index()]
    }

    pub fn routine_mut(&mut self) -> &mut Routine {
        &mut self.routines[self.current.index()]
    }

    /// `routine`, the one that encloses it, and so on out to the main program.
    pub fn outward_from(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        std::iter::successors(Some(routine), |&id| self[id].parent)
    }

    /// A routine as a value.
    pub fn closure(&mut self, routine: RoutineId, span: Span) -> Expression {
        self[routine].is_passed = true;
        Expression::new(ExpressionKind::Closure(routine), self[routine].signature, span)
    }

    /// A call whose arguments fit `signature`. That of a procedure has the type `UNKNOWN`.
    pub fn call(
        &self,
        target: CallTarget,
        signature: TypeId,
        arguments: Vec<Expression>,
        span: Span,
    ) -> Expression {
        let ty = self.result_type(signature).unwrap_or(UNKNOWN);
        Expression::new(ExpressionKind::Call(Call { target, signature, arguments }), ty, span)
    }

    /// A call that the source does not spell out. `numbers` are its first arguments, where those
    /// are integers, and the rest have no value.
    pub fn implicit_call(&self, routine: RoutineId, numbers: &[i64], span: Span) -> Expression {
        let signature = self[routine].signature;
        let nowhere = Span::new(span.end, span.end);

        let mut arguments = Vec::new();
        for (position, parameter) in self.parameters(signature).iter().enumerate() {
            let value = match numbers.get(position) {
                Some(&number) if self.is_integer(parameter.ty) => Value::Integer(number),
                _ => Value::Unset,
            };
            arguments.push(self.filled(parameter.ty, value, nowhere));
        }

        self.call(CallTarget::Routine(routine), signature, arguments, span)
    }

    /// A `try`, whose `ending` starts at the offset `ending_at` of the source.
    pub fn guarded(
        &mut self,
        body: Vec<Statement>,
        ending_at: u32,
        ending: TryEnding,
    ) -> StatementKind {
        self.traits.has_handlers = true;
        let ending_span = Span::new(ending_at, ending_at + 1);
        StatementKind::Try(Box::new(Try { body, ending_span, ending }))
    }

    /// Raises an exception of `class`, which may carry a value.
    pub fn raise(&mut self, class: TypeId, payload: Option<Expression>) -> StatementKind {
        let id = ExceptionId(self.exceptions.len() as u32);

        // A constant message goes into the trace's header, and needs no code.
        if let Some(message) = payload.as_ref().and_then(Expression::constant_text) {
            self.exceptions.push(Exception { class, message });
            return StatementKind::Raise(Some((id, None)));
        }

        self.exceptions.push(Exception { class, message: String::new() });
        StatementKind::Raise(Some((id, payload)))
    }
}

impl Index<RoutineId> for Builder<'_> {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.index()]
    }
}

impl IndexMut<RoutineId> for Builder<'_> {
    fn index_mut(&mut self, id: RoutineId) -> &mut Routine {
        &mut self.routines[id.index()]
    }
}
