//! Checks a Pascal program and lowers it to the IR.
//!
//! One [`Checker`] walks the tree in source order. It resolves the names and applies Pascal's rules,
//! and has a [`Builder`] make the IR. Start at `declaration.rs`, then read `statement.rs` and
//! `expression.rs`. The standard names, functions and procedures are in `standard/`.

mod arrays;
mod assignment;
mod call;
mod case;
mod constructor;
mod conversion;
mod declaration;
mod exceptions;
mod expression;
mod jumps;
mod loops;
mod names;
mod operator;
mod record;
mod routine;
mod standard;
mod statement;
mod types;

use std::collections::HashMap;

use super::{LanguageOptions, tree};
use crate::front::common::{self, Markers, Name, PassingOverrides, Request, Scopes, Trivia};
use crate::ir::Builder;
use crate::ir::program::{Program, VariableId};
use crate::settings::{Dialect, Settings};
use crate::source::Diagnostic;
use crate::trace::{Notation, TypeId};
use jumps::{Labels, Surroundings};
use names::Symbol;
use routine::OpenBlock;

/// The checked program, if it has no error. Errors and warnings go to `diagnostics`.
pub fn check(
    tree: &tree::Program,
    trivia: &Trivia,
    options: LanguageOptions,
    request: Request<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let Request { source, settings, scope, .. } = request;
    let dialect = options.dialect;

    // Pascal's notation is the one that textbooks use.
    let ir = Builder::new(source, Notation::default(), standard::type_profile(options), scope);
    let mut checker = Checker::new(ir, tree, trivia, dialect, settings);
    checker.program();

    if checker.ir.needs_second_pass() {
        let nominal_types = checker.nominal_types;
        let fresh = Checker::new(checker.ir.second_pass(), tree, trivia, dialect, settings);
        checker = Checker { nominal_types, ..fresh };
        checker.program();
    }

    let program = common::finish(checker.ir, &checker.passing, settings, diagnostics)?;
    Some(Program { dialect, ..program })
}

struct Checker<'t> {
    ir: Builder<'t>,
    tree: &'t tree::Program,
    dialect: Dialect,
    settings: &'t Settings,
    passing: PassingOverrides<'t>,
    markers: Markers<'t>,

    /// The standard names, then those of each open routine.
    scopes: Scopes<Symbol>,
    /// The blocks that we are within, the innermost last.
    open_blocks: Vec<OpenBlock<'t>>,
    /// The types that are the same only as themselves, by where they are defined. Both passes must
    /// have the same ones.
    nominal_types: HashMap<u32, TypeId>,
    /// Pointer types whose targets may yet be declared, further down the same `type` part.
    unresolved_pointers: Vec<(TypeId, Name)>,

    /// The loops and the handlers that we are within, in the current routine.
    surroundings: Surroundings,
    labels: Labels,
    /// The counters of the `for` loops that we are within.
    loop_counters: Vec<VariableId>,
    /// The open array parameters whose elements may be changed.
    written_arrays: Vec<VariableId>,
}

impl<'t> Checker<'t> {
    fn new(
        ir: Builder<'t>,
        tree: &'t tree::Program,
        trivia: &'t Trivia,
        dialect: Dialect,
        settings: &'t Settings,
    ) -> Self {
        Self {
            scopes: standard::scopes(&ir),
            ir,
            tree,
            dialect,
            settings,
            passing: PassingOverrides::new(settings),
            markers: Markers::new(trivia),
            open_blocks: Vec::new(),
            nominal_types: HashMap::new(),
            unresolved_pointers: Vec::new(),
            surroundings: Surroundings::default(),
            labels: Labels::default(),
            loop_counters: Vec::new(),
            written_arrays: Vec::new(),
        }
    }

    /// Declares `name` in the current routine.
    fn declare(&mut self, name: &Name, symbol: Symbol) {
        self.scopes.declare(&mut self.ir, name, symbol);
    }
}
