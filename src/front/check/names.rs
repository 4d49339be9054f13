//! Scopes: declaring names, finding them, and saying why one cannot be found.

use std::collections::HashMap;

use super::Checker;
use super::functions::Function;
use super::procedures::Procedure;
use super::standard;
use crate::front::common::tree::{self, Name};
use crate::ir::program::{Expression, Variable, VariableId};
use crate::source::{Diagnostic, Span};
use crate::trace::{Declaration, Meaning, Role, RoutineId, TypeId};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Type(TypeId),
    Variable(VariableId),
    /// A field within a `with`, or a bound of a conformant array.
    Alias(Expression),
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
            Self::Variable(_) | Self::Alias(_) | Self::Free(_) | Self::Missing => "a variable",
            Self::Caught(..) => "an exception",
            Self::Label(..) => "a label",
            Self::Routine(_) => "a routine",
            Self::Function(_) => "a standard function",
            Self::Procedure(_) => "a standard procedure",
            Self::File => "a file",
        }
    }
}

/// The names that one routine or block declares, by their keys.
#[derive(Default)]
pub struct Scope(HashMap<String, (Name, Symbol)>);

impl Checker<'_> {
    /// Gives `name` a meaning in the innermost scope that is no declaration of the program's.
    pub(super) fn declare_implicit(&mut self, name: &str, symbol: Symbol) {
        let entry = (self.key(name), (Name { text: name.into(), span: Span::default() }, symbol));
        self.scopes.last_mut().into_iter().for_each(|scope| scope.0.extend([entry.clone()]));
    }

    /// Runs `check` with a new innermost scope.
    pub(super) fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(Scope::default());
        let result = check(self);
        self.scopes.pop();
        result
    }

    /// What the innermost scope itself means by `name`.
    pub(super) fn find_here(&self, name: &str) -> Option<&Symbol> {
        self.scopes.last()?.0.get(&self.key(name)).map(|(_, symbol)| symbol)
    }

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
        let (is_label, key) = (matches!(symbol, Symbol::Label(..)), self.key(&name.text));
        let shown = match symbol {
            Symbol::Variable(id) => {
                self.routines[id.owner.index()].variables[id.index].name.clone()
            }
            _ => name.text.clone(),
        };
        let is_routine = matches!(symbol, Symbol::Routine(_));
        let is_hoisted = self.margin.is_script || self.is_c() && is_routine;
        let Some(scope) = self.scopes.last_mut() else { return };
        let routine = &mut self.routines[self.current.index()];
        match scope.0.insert(key, (name.clone(), symbol)) {
            None if is_label => {}
            None | Some((_, Symbol::Missing)) => {
                routine.declarations.push(Declaration {
                    name: shown,
                    from: if is_hoisted { 0 } else { name.span.start },
                    meaning,
                });
            }
            Some((first, _)) => {
                let overloads = if is_routine { ", and overloading is not supported" } else { "" };
                let message =
                    format!("{} is declared twice in {}{overloads}", name.text, routine.name);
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
        let key = self.key(name);
        self.scopes.iter().rev().find_map(|scope| scope.0.get(&key)).map(|(_, symbol)| symbol)
    }

    /// What `name` means here. An undeclared name is reported once in each routine.
    pub(super) fn resolve(&mut self, name: &Name) -> Symbol {
        if let Some(symbol) = self.find(&name.text) {
            return symbol.clone();
        }
        if let Some(symbol) = self.own_result(name).or_else(|| self.declare_ahead(name)) {
            return symbol;
        }
        let is_wanted = |variable: &&Variable| {
            matches!(variable.role, Role::Parameter | Role::Local)
                && self.key(&variable.name) == self.key(&name.text)
        };
        if let Some(variable) =
            self.everywhere.iter().find(is_wanted).filter(|_| self.looks_up_late())
        {
            return Symbol::Free(variable.ty);
        }
        if self.errors.len() < super::MAX_ERRORS {
            self.errors.push(self.undeclared(name));
        }
        self.declare_implicit(&name.text, Symbol::Missing);
        Symbol::Missing
    }

    /// `Result`, within a Pascal function that has no other meaning for it.
    fn own_result(&self, name: &Name) -> Option<Symbol> {
        let mut open =
            std::iter::successors(Some(self.current), |id| self.routines[id.index()].parent);
        let is_meant = !self.is_c() && name.text.eq_ignore_ascii_case("result");
        open.find_map(|routine| self.result_of(routine)).filter(|_| is_meant).map(Symbol::Variable)
    }

    /// Whether a name used here may turn out at run time to mean another variable.
    pub(super) fn looks_up_late(&self) -> bool {
        self.scope == crate::settings::Scope::Dynamic || self.in_macro
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        let text = &name.text;
        let here = &self.routines[self.current.index()].name;
        let error = |message: String| Diagnostic::error(message).at(name.span);
        if let Some(found) =
            elsewhere(&self.tree.name, &self.tree.block, name, self.margin.language)
        {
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
        if let Some(what) = standard::lacking(&self.key(text), self.is_c()) {
            return error(format!("`{text}` cannot be used: {what} are not supported"))
                .hint("the manual's page on this language lists what is accepted");
        }
        let mut variables = self
            .routines
            .iter()
            .flat_map(|routine| routine.variables.iter().map(move |variable| (routine, variable)));
        if let Some((owner, _)) =
            variables.find(|(_, variable)| self.is_c() && variable.name == *text)
        {
            return error(format!("{text} is not visible in {here}")).hint(format!(
                "it is declared within {}; --scope dynamic would look for it at run time",
                owner.name
            ));
        }
        let visible = self.scopes.iter().flat_map(|scope| scope.0.values());
        let candidates = visible.filter(|(_, symbol)| !matches!(symbol, Symbol::Missing));
        error(format!("{text} is not declared"))
            .hint(if self.is_c() {
                "declare it before it is used".to_owned()
            } else {
                format!("declare it before the `begin` of {here}")
            })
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

fn elsewhere<'t>(
    owner: &'t Name,
    block: &'t tree::Block,
    wanted: &Name,
    language: crate::settings::Language,
) -> Option<Elsewhere<'t>> {
    let encloses = (owner.span.start..block.body_span.end).contains(&wanted.span.start);
    let is_wanted = |name: &&Name| {
        crate::trace::Notation::of_version_1(language)
            .letter_case
            .same_name(&name.text, &wanted.text)
    };
    let own = block.declarations.iter().find_map(|declaration| {
        let (names, is_routine) = match declaration {
            tree::Declaration::Constant(name, _)
            | tree::Declaration::Type(name, _)
            | tree::Declaration::Local(tree::Local { name, .. })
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
                .or_else(|| elsewhere(owner, block.as_ref()?, wanted, language))
        })
    })
}
