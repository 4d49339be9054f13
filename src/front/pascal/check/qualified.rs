//! Names with that of a unit or of the program before them, such as `System.Abs`. These reach a
//! declaration that a nearer one hides.
//!
//! Such a name is one [`Name`], whose text has the dot in it.

use super::Checker;
use super::names::Symbol;
use crate::front::common::Name;
use crate::front::pascal::tree::{self, ExpressionKind as Syntax};
use crate::source::{Diagnostic, Span};

/// The units whose names are all in the outermost scope.
const STANDARD_UNITS: &[&str] = &["system", "objpas", "sysutils", "math", "strutils"];

/// The depth of the scope of the standard names, and of that of the program's own.
pub const STANDARD_SCOPE: usize = 0;
const PROGRAM_SCOPE: usize = 1;

pub fn qualified_name(qualifier: &Name, name: &Name, span: Span) -> Name {
    Name::new(format!("{}.{}", qualifier.text, name.text), span)
}

impl Checker<'_> {
    /// The name that `expression` is, qualified or not, if it is nothing more.
    pub(super) fn name_of(&self, expression: &tree::Expression) -> Option<Name> {
        let Syntax::Member(qualifier, name) = &*expression.kind else {
            return expression.kind.as_name().cloned();
        };

        let qualifier = qualifier.kind.as_name()?;
        self.scope_named(&qualifier.text)?;
        Some(qualified_name(qualifier, name, expression.span))
    }

    /// The depth of the scope that `qualifier` names, unless that name is declared as something else.
    fn scope_named(&self, qualifier: &str) -> Option<usize> {
        // A program may have the name of a standard routine, as in `program Power`.
        let depths = PROGRAM_SCOPE..self.scopes.depth();
        if depths.into_iter().any(|depth| self.scopes.find_in(depth, qualifier).is_some()) {
            return None;
        }

        if self.ir.same_name(qualifier, &self.tree.name.text) {
            return Some(PROGRAM_SCOPE);
        }
        STANDARD_UNITS.contains(&qualifier.to_lowercase().as_str()).then_some(STANDARD_SCOPE)
    }

    pub(super) fn find_qualified(&self, qualifier: &str, name: &str) -> Option<&Symbol> {
        self.scopes.find_in(self.scope_named(qualifier)?, name)
    }

    /// What `qualifier.name` means, which is written at `span`. An error is reported.
    pub(super) fn resolve_qualified(&mut self, qualifier: &str, name: &str, span: Span) -> Symbol {
        let error = match self.find_qualified(qualifier, name) {
            // The search at run time would find the nearest variable of that name, and not this one.
            Some(Symbol::Variable(id))
                if id.owner != self.ir.current && self.ir.looks_up_late() =>
            {
                Diagnostic::error("a qualified name cannot be looked up at run time")
                    .hint("dynamic scope and macros go by the name alone, so rename the variable")
            }
            Some(symbol) => return symbol.clone(),
            None if self.scope_named(qualifier) == Some(PROGRAM_SCOPE) => {
                Diagnostic::error(format!("the program {qualifier} does not declare {name}"))
                    .hint("only its global names, from further up, can follow its name")
            }
            None => Diagnostic::error(format!("{qualifier}.{name} is not supported"))
                .hint("the manual's page on Pascal lists what is"),
        };

        self.ir.report(error.at(span));
        Symbol::Missing
    }
}
