//! What a name means, and why one cannot be found.

use super::Checker;
use super::jumps::LabelId;
use super::qualified::STANDARD_SCOPE;
use super::standard::{self, Function, Procedure};
use crate::front::common::messages::{self, OutOfScope};
use crate::front::common::{Declarable, Name};
use crate::front::pascal::tree;
use crate::ir::program::{Expression, VariableId};
use crate::settings::LetterCase;
use crate::source::{Diagnostic, Span};
use crate::trace::{Meaning, RoutineId, TypeId, Value};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Type(TypeId),
    Variable(VariableId),
    /// A field within a `with`, or a bound of a conformant array.
    Alias(Expression),
    /// A variable that is declared elsewhere, and looked for at run time.
    Free(TypeId),
    Routine(RoutineId),
    StandardFunction(Function),
    StandardProcedure(Procedure),
    /// The exception of an `on` handler. `level` counts the `except` parts around that one.
    Caught {
        class: TypeId,
        level: usize,
    },
    Label(LabelId),
    /// `input` or `output`.
    File,
    /// `RandSeed`, which can only be assigned to.
    RandomSeed,
    /// A name that has been reported as undeclared.
    Missing,
}

impl Symbol {
    /// What messages call such a thing.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constant(_) => "a constant",
            Self::Type(_) => "a type",
            Self::Variable(_) | Self::Alias(_) | Self::Free(_) | Self::Missing => "a variable",
            Self::Caught { .. } => "an exception",
            Self::Label(_) => "a label",
            Self::Routine(_) => "a routine",
            Self::StandardFunction(_) => "a standard function",
            Self::StandardProcedure(_) => "a standard procedure",
            Self::File => "a file",
            Self::RandomSeed => "the seed of `random`",
        }
    }
}

impl Declarable for Symbol {
    const MISSING: Self = Self::Missing;

    fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    fn meaning(&self) -> Option<Meaning> {
        match self {
            // The trace gives no value for a string or a set.
            Self::Constant(value) => {
                Some(Meaning::Constant { value: value.constant().unwrap_or(Value::Unset) })
            }
            Self::Type(_) => Some(Meaning::Type),
            Self::Variable(variable) => Some(Meaning::Variable { field: variable.index as u32 }),
            Self::Routine(routine) => Some(Meaning::Routine { routine: *routine }),
            _ => None,
        }
    }
}

impl Checker<'_> {
    /// What `name` means here, if it is in scope. Nothing is reported.
    pub(super) fn find(&self, name: &Name) -> Option<&Symbol> {
        if let Some((qualifier, name)) = name.text.split_once('.') {
            return self.find_qualified(qualifier, name);
        }

        // The standard `string` is one of two types, as `{$H}` says.
        let symbol = self.scopes.find(&name.text)?;
        let is_standard_string = name.text.eq_ignore_ascii_case("string")
            && self.scopes.declaration("string")?.span == Span::default();
        if is_standard_string && !self.switches(name.span).has_long_strings {
            return self.scopes.find_in(STANDARD_SCOPE, "shortstring");
        }
        Some(symbol)
    }

    /// What `name` means here. An undeclared name is reported once in each routine.
    pub(super) fn resolve(&mut self, name: &Name) -> Symbol {
        if let Some((qualifier, rest)) = name.text.split_once('.') {
            return self.resolve_qualified(qualifier, rest, name.span);
        }
        if let Some(symbol) = self.find(name) {
            return symbol.clone();
        }

        // Books print programs that are a little more lenient than any compiler.
        if let Some(result) = self.implicit_result(name) {
            return Symbol::Variable(result);
        }
        if let Some(routine) = self.declare_early(name) {
            return Symbol::Routine(routine);
        }
        if let Some(ty) = self.ir.free_variable_type(&name.text) {
            return Symbol::Free(ty);
        }

        if self.ir.takes_more_errors() {
            self.ir.report(self.undeclared(name));
        }
        self.scopes.declare_missing(&name.text)
    }

    /// What `expression` means, if it is just a name that is in scope. Nothing is reported.
    pub(super) fn symbol_of(&self, expression: &tree::Expression) -> Option<&Symbol> {
        self.find(&self.name_of(expression)?)
    }

    /// The type that `expression` names, if it is the name of one.
    pub(super) fn type_named_by(&self, expression: &tree::Expression) -> Option<TypeId> {
        match self.symbol_of(expression)? {
            Symbol::Type(ty) => Some(*ty),
            _ => None,
        }
    }

    /// The result of the nearest function, if `name` is `Result`.
    fn implicit_result(&self, name: &Name) -> Option<VariableId> {
        if !name.text.eq_ignore_ascii_case("result") {
            return None;
        }
        self.ir.outward_from(self.ir.current).find_map(|routine| self.ir.result_of(routine))
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        if let Some((found, is_routine)) =
            find_out_of_scope(&self.tree.name, &self.tree.block, name)
        {
            let fix_order = if is_routine {
                "move that routine up, or put its heading here with `forward;` after it"
            } else {
                "move the declaration up"
            };
            return found.error(&self.ir, name, fix_order);
        }

        let key = name.text.to_lowercase();
        if let Some(error) = messages::unsupported(standard::UNSUPPORTED, &key, name) {
            return error;
        }

        let hint = format!("declare it before the `begin` of {}", self.ir.routine().name);
        self.scopes.not_declared(name, &hint)
    }
}

/// Looks for a declaration of the name `used`, which is not in scope, so that the error can point
/// to it. It gives the first in `block`, which is that of the routine or program `owner`, or in any
/// block within that, and whether it declares a routine.
fn find_out_of_scope<'t>(
    owner: &'t Name,
    block: &'t tree::Block,
    used: &Name,
) -> Option<(OutOfScope<'t>, bool)> {
    let is_wanted = |name: &Name| LetterCase::Ignored.same_name(&name.text, &used.text);

    for declaration in &block.declarations {
        if let Some(name) = declaration.names().iter().find(|name| is_wanted(name)) {
            // If the use lies within this routine, it must come ahead of the declaration.
            let encloses_use = (owner.span.start..block.body_span.end).contains(&used.span.start);
            let is_routine = matches!(declaration, tree::Declaration::Routine(_));
            return Some((OutOfScope { name, owner, encloses_use }, is_routine));
        }
    }

    for routine in block.routines() {
        // A parameter is in scope throughout its routine, so the use must lie outside that.
        if let Some((name, _)) = routine.heading.each_parameter().find(|(name, _)| is_wanted(name))
        {
            return Some((OutOfScope { name, owner: &routine.name, encloses_use: false }, false));
        }
        if let Some(inner) = &routine.block
            && let Some(found) = find_out_of_scope(&routine.name, inner, used)
        {
            return Some(found);
        }
    }
    None
}
