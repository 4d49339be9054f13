//! What a name means, and why one cannot be found.

use super::{Checker, main_name};
use crate::front::common::messages::{self, OutOfScope};
use crate::front::common::{Declarable, Name};
use crate::front::pl0::tree::Block;
use crate::ir::program::{Expression, VariableId};
use crate::source::Diagnostic;
use crate::trace::{Meaning, RoutineId, TypeId};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Variable(VariableId),
    /// Under dynamic scope, a variable that is declared elsewhere and looked for at run time.
    Free(TypeId),
    Procedure(RoutineId),
    /// A name that has been reported as undeclared.
    Missing,
}

impl Declarable for Symbol {
    const MISSING: Self = Self::Missing;

    fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    fn meaning(&self) -> Option<Meaning> {
        match self {
            Self::Constant(value) => Some(Meaning::Constant { value: value.constant()? }),
            Self::Variable(variable) => Some(Meaning::Variable { field: variable.index as u32 }),
            Self::Procedure(routine) => Some(Meaning::Routine { routine: *routine }),
            Self::Free(_) | Self::Missing => None,
        }
    }
}

impl Checker<'_> {
    /// What `name` means here. An undeclared name is reported once in each procedure.
    pub(super) fn resolve(&mut self, name: &Name) -> Symbol {
        if let Some(symbol) = self.scopes.find(&name.text) {
            return symbol.clone();
        }
        if let Some(procedure) = self.declare_early(name) {
            return Symbol::Procedure(procedure);
        }
        if let Some(ty) = self.ir.free_variable_type(&name.text) {
            return Symbol::Free(ty);
        }

        if self.ir.takes_more_errors() {
            self.ir.report(self.undeclared(name));
        }
        self.scopes.declare_missing(&name.text)
    }

    /// Declares the procedure that `used` means, if an enclosing block has one further down. PL/0
    /// has no `forward`, so that is the only way for two procedures to call each other.
    fn declare_early(&mut self, used: &Name) -> Option<RoutineId> {
        let text = used.text.as_str();
        let level = self.open_blocks.iter().rposition(|open| open.coming.contains_key(text))?;
        let declared = self.open_blocks[level].coming.remove(text)?;

        // It is declared as if we stood in that block.
        let inner_scopes = self.scopes.suspend(self.open_blocks[level].scope_depth);
        let user = std::mem::replace(&mut self.ir.current, self.open_blocks[level].owner);
        let id = self.add_procedure(declared);
        self.scopes.declare_hoisted(&mut self.ir, declared, Symbol::Procedure(id));
        self.ir.current = user;
        self.scopes.resume(inner_scopes);

        self.open_blocks[level].called_early.insert(&declared.text, id);
        let hint = "a one-pass compiler needs it declared further up";
        messages::warn_of_early_use(&mut self.ir, used, declared, hint);
        Some(id)
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        if let Some(found) = find_out_of_scope(&main_name(), self.main_block, name) {
            return found.error(&self.ir, name, "move the declaration up");
        }

        let hint = format!("declare it before the `begin` of {}", self.ir.routine().name);
        self.scopes.not_declared(name, &hint)
    }
}

/// The first declaration of the name `used` in the block of `owner`, or in any within that.
fn find_out_of_scope<'t>(owner: &'t Name, block: &'t Block, used: &Name) -> Option<OutOfScope<'t>> {
    let mut names = block.declarations.iter().map(|declaration| declaration.name());
    if let Some(name) = names.find(|name| name.text == used.text) {
        let encloses_use = (owner.span.start..block.body_span.end).contains(&used.span.start);
        return Some(OutOfScope { name, owner, encloses_use });
    }

    let mut procedures = block.procedures().map(|procedure| &procedure.kind);
    procedures.find_map(|procedure| find_out_of_scope(&procedure.name, &procedure.block, used))
}
