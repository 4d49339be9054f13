//! The symbol table: a stack of scopes, each of which maps names to what they mean.

use std::collections::HashMap;

use super::Name;
use crate::ir::Builder;
use crate::settings::LetterCase;
use crate::source::{Diagnostic, Span};
use crate::trace::{Declaration, Meaning};

/// What a name can mean in some language.
pub trait Declarable {
    /// The symbol for a name that has been reported as undeclared.
    const MISSING: Self;

    fn is_missing(&self) -> bool;

    /// What the trace says of a name with this symbol, if it lists such names.
    fn meaning(&self) -> Option<Meaning>;
}

/// A name as it was declared, with its symbol.
struct Binding<S> {
    name: Name,
    symbol: S,
}

/// The scopes that are open, the innermost last. Each has its names by their keys.
pub struct Scopes<S> {
    letter_case: LetterCase,
    open: Vec<HashMap<String, Binding<S>>>,
}

impl<S: Declarable> Scopes<S> {
    /// A table with one scope, which is for the standard names.
    pub fn new(letter_case: LetterCase) -> Self {
        Self { letter_case, open: vec![HashMap::new()] }
    }

    pub fn open(&mut self) {
        self.open.push(HashMap::new());
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Takes away all but the outermost `depth` scopes, so that something can be declared further
    /// out. [`Self::resume`] puts them back.
    pub fn suspend(&mut self, depth: usize) -> Self {
        Self { letter_case: self.letter_case, open: self.open.split_off(depth) }
    }

    pub fn resume(&mut self, suspended: Self) {
        self.open.extend(suspended.open);
    }

    /// What `name` means in the nearest scope that has it.
    pub fn find(&self, name: &str) -> Option<&S> {
        self.binding(name).map(|binding| &binding.symbol)
    }

    /// The name as it stands in the declaration that [`find`](Self::find) finds.
    pub fn declaration(&self, name: &str) -> Option<&Name> {
        self.binding(name).map(|binding| &binding.name)
    }

    fn binding(&self, name: &str) -> Option<&Binding<S>> {
        let key = self.letter_case.key(name);
        self.open.iter().rev().find_map(|scope| scope.get(&key))
    }

    /// What one scope itself means by `name`. That of the standard names has the `depth` 0.
    pub fn find_in(&self, depth: usize, name: &str) -> Option<&S> {
        let binding = self.open.get(depth)?.get(&self.letter_case.key(name))?;
        Some(&binding.symbol)
    }

    /// What the innermost scope itself means by `name`.
    pub fn find_innermost(&self, name: &str) -> Option<&S> {
        let binding = self.open.last()?.get(&self.letter_case.key(name))?;
        Some(&binding.symbol)
    }

    /// Puts a name in the innermost scope, and gives what it meant there before.
    fn insert(&mut self, name: Name, symbol: S) -> Option<Binding<S>> {
        let key = self.letter_case.key(&name.text);
        self.open.last_mut()?.insert(key, Binding { name, symbol })
    }

    /// Gives `name` a meaning in the innermost scope that no declaration of the program's gives it.
    pub fn declare_implicit(&mut self, name: &str, symbol: S) {
        self.insert(Name::new(name, Span::default()), symbol);
    }

    /// Changes what `name` means in the innermost scope, and keeps the place of its declaration.
    pub fn redefine(&mut self, name: &str, symbol: S) {
        let key = self.letter_case.key(name);
        if let Some(binding) = self.open.last_mut().and_then(|scope| scope.get_mut(&key)) {
            binding.symbol = symbol;
        }
    }

    /// Takes note that `name` has been reported as undeclared, so that this scope reports it once.
    pub fn declare_missing(&mut self, name: &str) -> S {
        self.declare_implicit(name, S::MISSING);
        S::MISSING
    }

    /// Declares `name` in the innermost scope, where it is visible from that point of the text on.
    pub fn declare(&mut self, ir: &mut Builder<'_>, name: &Name, symbol: S) {
        self.declare_from(ir, name, symbol, name.span.start);
    }

    /// Declares `name` in the innermost scope, where it is visible even ahead of its declaration.
    pub fn declare_hoisted(&mut self, ir: &mut Builder<'_>, name: &Name, symbol: S) {
        self.declare_from(ir, name, symbol, 0);
    }

    fn declare_from(&mut self, ir: &mut Builder<'_>, name: &Name, symbol: S, from: u32) {
        let meaning = symbol.meaning();
        if let Some(first) = self.insert(name.clone(), symbol)
            && !first.symbol.is_missing()
        {
            let error = declared_twice(ir, name, &first.name, meaning);
            return ir.report(error);
        }

        // The trace lists the declarations of each routine, for the figures of scopes and names.
        let Some(meaning) = meaning else { return };
        let routine = ir.routine_mut();
        let name = match meaning {
            // A variable may have been renamed, to tell it from another in the same frame.
            Meaning::Variable { field } => routine.variables[field as usize].name.clone(),
            _ => name.text.clone(),
        };
        routine.declarations.push(Declaration { name, from, meaning });
    }

    /// The error for a name that is declared nowhere. It suggests a visible name that is spelt
    /// nearly the same, and gives `hint` if there is none.
    pub fn not_declared(&self, name: &Name, hint: &str) -> Diagnostic {
        let bindings = self.open.iter().flat_map(HashMap::values);
        let declared = bindings.filter(|binding| !binding.symbol.is_missing());

        Diagnostic::error(format!("{} is not declared", name.text))
            .at(name.span)
            .hint(hint)
            .suggest(&name.text, declared.map(|binding| binding.name.text.as_str()))
    }
}

fn declared_twice(
    ir: &Builder<'_>,
    name: &Name,
    first: &Name,
    meaning: Option<Meaning>,
) -> Diagnostic {
    let mut message = format!("{} is declared twice in {}", name.text, ir.routine().name);
    if matches!(meaning, Some(Meaning::Routine { .. })) {
        message += ", and overloading is not supported";
    }

    let line = ir.source.line_of(first.span.start);
    let hint = format!("line {line} declares {}; rename one of them", first.text);
    Diagnostic::error(message).at(name.span).hint(hint)
}
