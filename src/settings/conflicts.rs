//! Makes the settings of a discipline fit together.
//!
//! A combination with no meaning is an error, unless one of its settings was given in a further
//! layer than the other. Then the further one gives way.

use super::{Access, Allocation, Blocks, Choice, Discipline, LeafDisplay, Scope, Settings};
use crate::source::{Diagnostic, list};

impl Settings {
    /// The discipline that the settings come to, or the first conflict among them.
    pub fn discipline(&self) -> Result<Discipline, Diagnostic> {
        let mut discipline = self.chosen;
        self.reconcile_scope_and_access(&mut discipline)?;
        self.check_merged_blocks(discipline)?;
        self.reconcile_static_allocation(&mut discipline)?;
        self.reconcile_leaf_display(&mut discipline)?;
        Ok(discipline)
    }

    /// Whether `setting` was given in a further layer than `rival`, or not at all.
    fn yields_to(&self, setting: &str, rival: &str) -> bool {
        self.distance(setting) > self.distance(rival)
    }

    /// Each way of access belongs to one kind of scope.
    fn reconcile_scope_and_access(&self, discipline: &mut Discipline) -> Result<(), Diagnostic> {
        let Discipline { scope, access, .. } = *discipline;
        if access.scope() == scope {
            return Ok(());
        }

        if self.given("access").is_none() || self.yields_to("access", "scope") {
            discipline.access = match scope {
                Scope::Static => Access::Chain,
                Scope::Dynamic => Access::Deep,
            };
            return Ok(());
        }
        if self.is_inherited("scope") && self.yields_to("scope", "access") {
            discipline.scope = access.scope();
            return Ok(());
        }

        let fitting = Access::ALL.iter().filter(|access| access.scope() == scope);
        let fitting = list(fitting.map(|access| access.name()), "or");
        let hint = format!("give --scope {}, or make access {fitting}", access.scope().name());
        Err(conflict(&access_setting(access), &format!("scope={}", scope.name())).hint(hint))
    }

    /// Dynamic scope needs a record for each block.
    fn check_merged_blocks(&self, discipline: Discipline) -> Result<(), Diagnostic> {
        let is_conflict = discipline.scope == Scope::Dynamic && self.blocks == Blocks::Merged;
        if is_conflict && !self.yields_to("blocks", "scope") {
            return Err(conflict("blocks=merged", "scope=dynamic")
                .hint("a block's names must come and go with it; leave blocks out"));
        }
        Ok(())
    }

    /// Static allocation gives each variable a fixed address, so it has no use for a display or a
    /// search.
    fn reconcile_static_allocation(&self, discipline: &mut Discipline) -> Result<(), Diagnostic> {
        if discipline.alloc != Allocation::Static || discipline.access == Access::Chain {
            return Ok(());
        }

        let is_dynamic = discipline.scope == Scope::Dynamic;
        let rival = if is_dynamic { "scope" } else { "access" };
        if self.yields_to("alloc", rival) {
            discipline.alloc = Allocation::Auto;
            return Ok(());
        }

        if is_dynamic && !self.yields_to("scope", "alloc") {
            return Err(conflict("scope=dynamic", "alloc=static")
                .hint("dynamic scope needs --alloc stack or heap"));
        }
        if !self.yields_to("access", "alloc") {
            let hint =
                "every variable then has a fixed address; leave access out, or give --alloc stack";
            return Err(conflict(&access_setting(self.chosen.access), "alloc=static").hint(hint));
        }

        discipline.scope = Scope::Static;
        discipline.access = Access::Chain;
        Ok(())
    }

    /// A display slot can be skipped only if there is a display.
    fn reconcile_leaf_display(&self, discipline: &mut Discipline) -> Result<(), Diagnostic> {
        if discipline.leaf_display != LeafDisplay::Skip || discipline.access.is_display() {
            return Ok(());
        }

        if !self.is_inherited("leaf-display") {
            return Err(conflict("leaf-display=skip", &access_setting(discipline.access))
                .hint("give --access display"));
        }
        discipline.leaf_display = LeafDisplay::Update;
        Ok(())
    }
}

/// The error for two settings, each given as `name=value`, that cannot both hold.
pub(super) fn conflict(setting: &str, rival: &str) -> Diagnostic {
    Diagnostic::usage(format!("{setting} has no meaning with {rival}"))
}

fn access_setting(access: Access) -> String {
    format!("access={}", access.name())
}
