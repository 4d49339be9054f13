//! Checks a C-like program and lowers it to the IR.
//!
//! `infer/` first finds a type for each name that is declared without one. Then one [`Checker`]
//! walks the tree in source order, and has a [`Builder`] make the IR. Start at `declaration.rs`,
//! then read `statement.rs` and `expression.rs`.

mod assignment;
mod blocks;
mod call;
mod conversion;
mod declaration;
mod exceptions;
mod expression;
mod infer;
mod loops;
mod names;
mod operator;
mod standard;
mod statement;
mod types;

use super::{LanguageOptions, tree};
use crate::front::common::blocks::Surroundings;
use crate::front::common::{self, Markers, PassingOverrides, Request, Scopes, Trivia};
use crate::ir::Builder;
use crate::ir::program::Program;
use crate::settings::Settings;
use crate::source::{Diagnostic, Span};
use infer::Inferred;
use names::Symbol;

/// The checked program, if it has no error. Errors and warnings go to `diagnostics`.
pub fn check(
    tree: &tree::Block,
    trivia: &Trivia,
    options: LanguageOptions,
    request: Request<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let Request { source, settings, scope, .. } = request;
    let inferred = infer::infer(tree, options.is_script);

    let ir = Builder::new(source, super::notation(), standard::type_profile(options), scope);
    let mut checker = Checker::new(ir, trivia, &inferred, options, settings);
    checker.program(tree);

    if checker.ir.needs_second_pass() {
        checker = Checker::new(checker.ir.second_pass(), trivia, &inferred, options, settings);
        checker.program(tree);
    }

    common::finish(checker.ir, &checker.passing, settings, diagnostics)
}

struct Checker<'t> {
    ir: Builder<'t>,
    inferred: &'t Inferred,
    /// Whether the text is like JavaScript, and not like C.
    is_script: bool,
    settings: &'t Settings,
    passing: PassingOverrides<'t>,
    markers: Markers<'t>,
    /// Where the names that are `const` are declared.
    read_only_names: &'t [Span],
    /// The standard names, then those of each open function and block.
    scopes: Scopes<Symbol>,
    /// The loops, blocks and handlers that we are within, in the current function.
    surroundings: Surroundings,
}

impl<'t> Checker<'t> {
    fn new(
        ir: Builder<'t>,
        trivia: &'t Trivia,
        inferred: &'t Inferred,
        options: LanguageOptions,
        settings: &'t Settings,
    ) -> Self {
        Self {
            scopes: standard::scopes(&ir),
            ir,
            inferred,
            is_script: options.is_script,
            settings,
            passing: PassingOverrides::new(settings),
            markers: Markers::new(trivia),
            read_only_names: &trivia.read_only_names,
            surroundings: Surroundings::default(),
        }
    }
}
