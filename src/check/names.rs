//! Scopes: declaring names, finding them, and saying why one cannot be found.

use std::collections::HashMap;

use super::Checker;
use super::program::{Expression, Variable, VariableId};
use super::standard::{self, Function, Procedure};
use crate::source::{Diagnostic, Span};
use crate::syntax::tree::{self, Name};
use crate::trace::{Declaration, Meaning, Role, RoutineId, TypeId};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Type(TypeId),
    Variable(VariableId),
    Routine(RoutineId),
    Function(Function),
    Procedure(Procedure),
    /// A variable that is declared elsewhere, and looked for at run time.
    Free(TypeId),
    /// The exception of an `on` handler: its class, and which `except` it is of.
    Caught(TypeId, usize),
    Label(RoutineId, usize),
    /// `input` or `output`.
    File,
    /// A name that has been reported as undeclared.
    Missing,
}

impl Symbol {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constant(_) => "a constant",
            Self::Type(_) => "a type",
            Self::Variable(_) | Self::Free(_) | Self::Missing => "a variable",
            Self::Caught(..) => "an exception",
            Self::Label(..) => "a label",
            Self::Routine(_) => "a routine",
            Self::Function(_) => "a standard function",
            Self::Procedure(_) => "a standard procedure",
            Self::File => "a file",
        }
    }
}

/// The names that one routine declares, by their lower-case spelling.
#[derive(Default)]
pub struct Scope(HashMap<String, (Name, Symbol)>);

impl Scope {
    pub fn predeclare(&mut self, name: &str, symbol: Symbol) {
        self.0.insert(
            name.to_lowercase(),
            (Name { text: name.into(), span: Span::default() }, symbol),
        );
    }
}

impl Checker<'_> {
    /// Declares `name` in the current routine.
    pub(super) fn declare(&mut self, name: &Name, symbol: Symbol) {
        let meaning = match &symbol {
            Symbol::Constant(value) => {
                Meaning::Constant { value: value.constant().unwrap_or_default() }
            }
            Symbol::Variable(variable) => Meaning::Variable { field: variable.index as u32 },
            Symbol::Routine(routine) => Meaning::Routine { routine: *routine },
            _ => Meaning::Type,
        };
        let is_label = matches!(symbol, Symbol::Label(..));
        let Some(scope) = self.scopes.last_mut() else { return };
        let routine = &mut self.routines[self.current.index()];
        match scope.0.insert(name.text.to_lowercase(), (name.clone(), symbol)) {
            None if is_label => {}
            None | Some((_, Symbol::Missing)) => {
                routine.declarations.push(Declaration {
                    name: name.text.clone(),
                    from: name.span.start,
                    meaning,
                });
            }
            Some((first, _)) => {
                let message = format!("{} is declared twice in {}", name.text, routine.name);
                let line = self.source.line_of(first.span.start);
                self.error(
                    name.span,
                    message,
                    format!("line {line} declares {}; rename one of them", first.text),
                );
            }
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<&Symbol> {
        let key = name.to_lowercase();
        self.scopes.iter().rev().find_map(|scope| scope.0.get(&key)).map(|(_, symbol)| symbol)
    }

    /// What `name` means here. An undeclared name is reported once in each routine.
    pub(super) fn resolve(&mut self, name: &Name) -> Symbol {
        if let Some(symbol) = self.find(&name.text) {
            return symbol.clone();
        }
        let is_wanted = |variable: &&Variable| {
            variable.role != Role::Result
                && variable.name.to_lowercase() == name.text.to_lowercase()
        };
        if let Some(variable) =
            self.everywhere.iter().find(is_wanted).filter(|_| self.looks_up_late())
        {
            return Symbol::Free(variable.ty);
        }
        if self.errors.len() < super::MOST_ERRORS {
            self.errors.push(self.undeclared(name));
        }
        if let Some(scope) = self.scopes.last_mut() {
            scope.predeclare(&name.text, Symbol::Missing);
        }
        Symbol::Missing
    }

    /// Whether a name used here may turn out at run time to mean another variable.
    pub(super) fn looks_up_late(&self) -> bool {
        self.scope == crate::settings::Scope::Dynamic || self.in_macro
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        let text = &name.text;
        let here = &self.routines[self.current.index()].name;
        let error = |message: String| Diagnostic::error(message).at(name.span);
        if let Some(found) = elsewhere(&self.tree.name, &self.tree.block, name) {
            let line = self.source.line_of(found.name.span.start);
            return match (found.encloses, found.is_routine) {
                (true, true) => error(format!(
                    "{text} is used before its declaration at line {line}"
                ))
                .hint("move that routine up, or put its heading here with `forward;` after it"),
                (true, false) => {
                    error(format!("{text} is used before its declaration at line {line}"))
                        .hint("move the declaration up")
                }
                (false, _) => error(format!("{text} is not visible in {here}")).hint(format!(
                    "line {line} declares it inside {}, which does not enclose {here}",
                    found.owner.text
                )),
            };
        }
        if standard::LACKING.contains(&text.to_lowercase().as_str()) {
            return error(format!("Free Pascal's `{text}` is not supported"))
                .hint("the manual's page on Pascal lists what is");
        }
        let visible = self.scopes.iter().flat_map(|scope| scope.0.values());
        let candidates = visible.filter(|(_, symbol)| !matches!(symbol, Symbol::Missing));
        error(format!("{text} is not declared"))
            .hint(format!("declare it before the `begin` of {here}"))
            .suggest(text, candidates.map(|(name, _)| name.text.as_str()))
    }
}

/// A declaration of a name that is not in scope where the name is used.
struct Elsewhere<'t> {
    name: &'t Name,
    owner: &'t Name,
    is_routine: bool,
    /// Whether its owner encloses the use, so that it only comes too late.
    encloses: bool,
}

fn elsewhere<'t>(owner: &'t Name, block: &'t tree::Block, wanted: &Name) -> Option<Elsewhere<'t>> {
    let encloses = (owner.span.start..block.body_span.end).contains(&wanted.span.start);
    let is_wanted = |name: &&Name| name.text.to_lowercase() == wanted.text.to_lowercase();
    let own = block.declarations.iter().find_map(|declaration| {
        let (names, is_routine) = match declaration {
            tree::Declaration::Constant(name, _)
            | tree::Declaration::Type(name, _)
            | tree::Declaration::Static(name, ..) => (std::slice::from_ref(name), false),
            tree::Declaration::Variables(names, _) | tree::Declaration::Labels(names) => {
                (&names[..], false)
            }
            tree::Declaration::Routine(routine) => (std::slice::from_ref(&routine.kind.name), true),
        };
        names.iter().find(is_wanted).map(|name| Elsewhere { name, owner, is_routine, encloses })
    });
    own.or_else(|| {
        block.declarations.iter().find_map(|declaration| {
            let tree::Declaration::Routine(routine) = declaration else { return None };
            let tree::Routine { name: owner, heading, block } = &*routine.kind;
            let mut parameters = heading.parameters.iter().flatten().flat_map(|group| &group.names);
            let parameter = parameters.find(is_wanted);
            parameter
                .map(|name| Elsewhere { name, owner, is_routine: false, encloses: false })
                .or_else(|| elsewhere(owner, block.as_ref()?, wanted))
        })
    })
}
