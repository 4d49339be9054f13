//! What the names of a unit mean, and the variables that they stand for. Letter case does not
//! count.

use std::collections::{HashMap, HashSet};

use super::arrays::Array;
use super::statement_function::TypedFunction;
use super::types::{INTEGER, REAL};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::ir::program::{
    Expression, ExpressionKind, StatementKind, Storage, Variable, VariableId,
};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Declaration, Meaning, Role, RoutineId, TypeId};

const ALPHABET_LENGTH: usize = 26;

/// What a name means within one unit.
#[derive(Clone)]
pub enum Symbol {
    /// A name from a PARAMETER statement, with its value as a literal.
    Constant(Expression),
    /// A variable that is no array. It may be a string.
    Scalar(VariableId),
    Array(Array),
    /// A name that a specification mentions and a statement calls, with the type of its result.
    Function(TypeId),
    /// A parameter that stands for a routine, with the type that it is declared to have, if any.
    Dummy(VariableId, Option<TypeId>),
    /// A statement function, by its place among those of the unit.
    StatementFunction(usize),
    /// A parameter of the statement function that is being expanded, with what it stands for.
    Argument(Expression),
}

impl Symbol {
    pub fn variable(&self) -> Option<VariableId> {
        match self {
            Self::Scalar(id) => Some(*id),
            Self::Array(array) => Some(array.id),
            _ => None,
        }
    }
}

/// What the specifications of one unit leave for its body.
pub struct UnitScope<'t> {
    /// The keys are in lower case.
    symbols: HashMap<String, Symbol>,
    /// For each letter, the type of an undeclared name that starts with it. IMPLICIT NONE leaves
    /// none.
    pub implicit_types: [Option<TypeId>; ALPHABET_LENGTH],
    /// Whether the unit has a SAVE with no names.
    pub saves_all: bool,
    /// The assignments that compute the bounds of adjustable arrays on entry.
    pub prologue: Vec<StatementKind>,
    /// The names, in lower case, that it declares EXTERNAL.
    pub externals: HashSet<String>,
    /// The names, in lower case, that it declares INTRINSIC.
    pub intrinsics: HashSet<String>,
    pub statement_functions: Vec<TypedFunction<'t>>,
    /// For each `CHARACTER*(*)` parameter, by its index, the parameter that holds its length.
    pub hidden_lengths: HashMap<usize, VariableId>,
}

impl UnitScope<'_> {
    /// A scope with no names, in which those from I to N are INTEGER and the rest are REAL.
    pub fn new() -> Self {
        let mut implicit_types = [Some(REAL); ALPHABET_LENGTH];
        implicit_types[alphabet_index(b'i')..=alphabet_index(b'n')].fill(Some(INTEGER));

        Self {
            symbols: HashMap::new(),
            implicit_types,
            saves_all: false,
            prologue: Vec::new(),
            externals: HashSet::new(),
            intrinsics: HashSet::new(),
            statement_functions: Vec::new(),
            hidden_lengths: HashMap::new(),
        }
    }

    /// Whether a name, which is in lower case, is declared EXTERNAL or INTRINSIC.
    pub fn names_routine(&self, key: &str) -> bool {
        self.externals.contains(key) || self.intrinsics.contains(key)
    }
}

/// The place of a lower-case ASCII letter in the alphabet, from 0.
pub fn alphabet_index(letter: u8) -> usize {
    usize::from(letter - b'a')
}

impl Checker<'_> {
    pub(super) fn lookup(&self, name: &str) -> Option<&Symbol> {
        let key = name.to_lowercase();
        self.expansion.argument(&key).or_else(|| self.scope().symbols.get(&key))
    }

    pub(super) fn lookup_array(&self, name: &str) -> Option<&Array> {
        match self.lookup(name) {
            Some(Symbol::Array(array)) => Some(array),
            _ => None,
        }
    }

    /// Gives a name its meaning in the current unit, in place of any that it had.
    pub(super) fn bind(&mut self, name: &Name, symbol: Symbol) {
        self.scope_mut().symbols.insert(name.text.to_lowercase(), symbol);
    }

    /// Removes and gives the meaning that a name has in the current unit.
    pub(super) fn unbind(&mut self, name: &Name) -> Option<Symbol> {
        self.scope_mut().symbols.remove(&name.text.to_lowercase())
    }

    /// Lists a name among the current routine's declarations, which go into the trace.
    pub(super) fn record_declaration(&mut self, name: &Name, meaning: Meaning) {
        // The main program encloses the other units in the IR, yet they cannot see its names. So a
        // name is said to be visible only from beyond the end of the source.
        let declaration = Declaration { name: name.text.clone(), from: u32::MAX, meaning };
        self.routine_mut().declarations.push(declaration);
    }

    /// The type that a name has by its first letter.
    pub(super) fn implicit_type(&self, name: &Name) -> Checked<TypeId> {
        let letter = match name.text.bytes().next() {
            Some(first) if first.is_ascii_alphabetic() => first.to_ascii_lowercase(),
            // IMPLICIT cannot name a letter of another alphabet, so those go with A.
            _ => b'a',
        };

        match self.scope().implicit_types[alphabet_index(letter)] {
            Some(ty) => Ok(ty),
            None => {
                let message = format!("{} has no type, and IMPLICIT NONE is in force", name.text);
                fail(name.span, message, "declare it, or check its spelling")
            }
        }
    }

    /// Adds a variable to the current unit, and binds its name to it as a scalar.
    pub(super) fn add_variable(
        &mut self,
        name: &Name,
        ty: TypeId,
        role: Role,
    ) -> Checked<VariableId> {
        let mut variable = Variable::new(name.text.clone(), ty, role);
        if role == Role::Parameter {
            variable.mode = Some(self.passing_mode(name, ty)?);
        }

        // The main program's record lasts for the whole run anyway.
        if role == Role::Local && self.scope().saves_all && self.current != RoutineId::MAIN {
            variable.storage = Storage::Saved(Vec::new());
        }

        let id = self.push_variable(variable);
        self.bind(name, Symbol::Scalar(id));

        // A result has the name of its function, and the main program declares that.
        if role != Role::Result {
            self.record_declaration(name, Meaning::Variable { field: id.index as u32 });
        }
        Ok(id)
    }

    /// A new variable that the program cannot name. Figures call it by the text at `span`.
    pub(super) fn add_temporary(&mut self, ty: TypeId, span: Span) -> Expression {
        let variable = Variable::new(self.source.one_line(span), ty, Role::Temporary);
        let id = self.push_variable(variable);
        self.variable(id, span)
    }

    /// A new temporary that counts through the array, or the section of one, that lies at `span`.
    pub(super) fn add_counter(&mut self, span: Span) -> Expression {
        let name = format!("position({})", self.source.one_line(span));
        let id = self.push_variable(Variable::new(name, INTEGER, Role::Temporary));
        self.variable(id, span)
    }

    pub(super) fn push_variable(&mut self, variable: Variable) -> VariableId {
        let id = VariableId { owner: self.current, index: self.routine().variables.len() };
        self.routine_mut().variables.push(variable);
        id
    }

    /// A use of a variable.
    pub(super) fn variable(&self, id: VariableId, span: Span) -> Expression {
        let variable = &self.routines[id.owner.index()].variables[id.index];
        let mut expression = Expression::new(ExpressionKind::Variable(id), variable.ty, span);

        // To use a parameter that is passed lazily may run its thunk.
        expression.has_call = variable.mode.is_some_and(Mode::is_lazy);
        expression
    }

    /// A name that stands alone in an expression. If nothing has declared it, it is a new variable.
    pub(super) fn name_as_value(&mut self, name: &Name) -> Checked<Expression> {
        let id = match self.lookup(&name.text) {
            Some(Symbol::Constant(value) | Symbol::Argument(value)) => {
                return Ok(value.clone().at(name.span));
            }
            _ if self.scope().names_routine(&name.text.to_lowercase()) => {
                let message = format!("{} is a routine, where a value is needed", name.text);
                return fail(
                    name.span,
                    message,
                    "call it, or pass it for a parameter that is EXTERNAL",
                );
            }
            Some(Symbol::Function(_) | Symbol::Dummy(..) | Symbol::StatementFunction(_)) => {
                let message =
                    format!("{} is used both as a variable and with parentheses", name.text);
                return fail(name.span, message, "if it is an array, give it dimensions");
            }
            Some(Symbol::Scalar(id)) => *id,
            Some(Symbol::Array(array)) => array.id,
            None => {
                let ty = self.implicit_type(name)?;
                self.add_variable(name, ty, Role::Local)?
            }
        };
        Ok(self.variable(id, name.span))
    }
}
