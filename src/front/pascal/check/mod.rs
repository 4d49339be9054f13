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
mod integers;
mod jumps;
mod loops;
mod mirror;
mod names;
mod open_arrays;
mod operator;
mod parameters;
mod qualified;
mod reals;
mod record;
mod record_type;
mod results;
mod routine;
mod sets;
mod sizes;
mod standard;
mod statement;
mod strings;
mod types;
mod variants;
mod widths;

use std::collections::{HashMap, HashSet};

use super::options::{LanguageOptions, Switches};
use super::tree;
use crate::front::common::{self, Markers, Name, PassingOverrides, Request, Scopes, Trivia};
use crate::ir::Builder;
use crate::ir::program::{Program, VariableId};
use crate::settings::{Dialect, Settings};
use crate::source::{Diagnostic, Span};
use crate::trace::{Notation, RoutineId, TypeId};
use jumps::{Labels, Surroundings};
use mirror::Mirrors;
use names::Symbol;
use open_arrays::OpenArrays;
use reals::RealNames;
use routine::OpenBlock;
use strings::WideCharacters;
use variants::VariantUses;

/// The checked program, if it has no error. Errors and warnings go to `diagnostics`.
pub fn check(
    tree: &tree::Program,
    trivia: &Trivia,
    options: &LanguageOptions,
    request: Request<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut checker = walk(tree, trivia, options, request, &HashSet::new());

    // Only now is it known which records have a variant that is read as another. They are laid out anew.
    let reinterpreted = checker.reinterpreted_records();
    if !reinterpreted.is_empty() && !checker.ir.has_errors() {
        checker = walk(tree, trivia, options, request, &reinterpreted);
    }
    checker.warn_of_reinterpretation();

    let settings = request.settings;
    let program = common::finish(checker.ir, &checker.passing, settings, diagnostics)?;
    Some(Program { dialect: options.dialect, ..program })
}

/// Checks the whole program. `mirrored` has the records whose variants are to be [`Mirrors`].
fn walk<'t>(
    tree: &'t tree::Program,
    trivia: &'t Trivia,
    options: &'t LanguageOptions,
    request: Request<'t>,
    mirrored: &HashSet<u32>,
) -> Checker<'t> {
    let Request { source, settings, scope, .. } = request;
    let new_checker = |ir| Checker {
        mirrors: Mirrors::of(mirrored.clone()),
        ..Checker::new(ir, tree, trivia, options, settings)
    };

    // Pascal's notation is the one that textbooks use.
    let profile = standard::type_profile(options);
    let mut checker = new_checker(Builder::new(source, Notation::default(), profile, scope));
    checker.program();

    if checker.ir.needs_second_pass() {
        let nominal_types = checker.nominal_types;
        checker = Checker { nominal_types, ..new_checker(checker.ir.second_pass()) };
        checker.program();
    }
    checker
}

struct Checker<'t> {
    ir: Builder<'t>,
    tree: &'t tree::Program,
    dialect: Dialect,
    options: &'t LanguageOptions,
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
    /// The `const` parameters.
    read_only: Vec<VariableId>,
    open_arrays: OpenArrays,
    wide_characters: WideCharacters,
    variant_uses: VariantUses,
    mirrors: Mirrors,
    /// Whether we are within the definition of a `packed` record, which packs those within it too.
    is_within_packed: bool,
    real_names: RealNames,
    /// The functions that have set their result so far.
    assigned_results: HashSet<RoutineId>,
}

impl<'t> Checker<'t> {
    fn new(
        ir: Builder<'t>,
        tree: &'t tree::Program,
        trivia: &'t Trivia,
        options: &'t LanguageOptions,
        settings: &'t Settings,
    ) -> Self {
        Self {
            scopes: standard::scopes(&ir),
            ir,
            tree,
            dialect: options.dialect,
            options,
            settings,
            passing: PassingOverrides::new(settings),
            markers: Markers::new(trivia),
            open_blocks: Vec::new(),
            nominal_types: HashMap::new(),
            unresolved_pointers: Vec::new(),
            surroundings: Surroundings::default(),
            labels: Labels::default(),
            loop_counters: Vec::new(),
            read_only: Vec::new(),
            open_arrays: OpenArrays::default(),
            wide_characters: WideCharacters::default(),
            variant_uses: VariantUses::default(),
            mirrors: Mirrors::default(),
            is_within_packed: false,
            real_names: RealNames::default(),
            assigned_results: HashSet::new(),
        }
    }

    /// The switches, such as `{$R+}`, that hold where `span` starts.
    fn switches(&self, span: Span) -> Switches {
        self.options.switches_at(span.start)
    }

    /// Declares `name` in the current routine.
    fn declare(&mut self, name: &Name, symbol: Symbol) {
        self.scopes.declare(&mut self.ir, name, symbol);
    }
}
