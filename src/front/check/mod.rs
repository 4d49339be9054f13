//! Names, types and depths: from a syntax tree to a checked [`Program`].
//!
//! One [`Checker`] walks the tree in source order. After an error it goes on with the type
//! `UNKNOWN`, which fits everything, so that one slip gives one message.

mod blocks;
mod call;
mod cast;
mod constructor;
mod conversion;
mod declaration;
mod effects;
mod expression;
mod flexible;
mod functions;
mod infer;
mod leaving;
mod loops;
mod names;
mod operator;
mod procedures;
mod record;
mod skeleton;
pub mod standard;
mod statement;
mod throwing;
mod transfer;
mod types;

use std::collections::{BTreeMap, HashMap};

use crate::front::common::tree;
use crate::front::{Margin, Marker};
use crate::ir::program::{self, Expression, ExpressionKind, Program, Routine, Traits};
use crate::settings::{Dialect, Language, Mode, Scope as ScopeRule, Settings};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{Exception, RoutineId, TypeId, Types, Value};
use names::Scope;

/// More errors than this are not reported.
pub const MAX_ERRORS: usize = 20;

/// Errors and warnings go to `diagnostics`.
pub fn check(
    tree: &tree::Program,
    source: &Source,
    margin: &Margin,
    settings: &Settings,
    scope: ScopeRule,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let inferred = match margin.language {
        Language::C => infer::infer(tree, margin.is_script),
        _ => infer::Inferred::default(),
    };
    let pass = |earlier: Option<Checker<'_>>| {
        let (everywhere, types, nominal, heights) = match earlier {
            Some(earlier) => (
                earlier.routines.into_iter().flat_map(|routine| routine.variables).collect(),
                earlier.types,
                earlier.nominal,
                earlier.heights,
            ),
            None => Default::default(),
        };
        let mut checker = Checker {
            tree,
            source,
            margin,
            settings,
            scope,
            dialect: margin.dialect,
            inferred: &inferred,
            types,
            types_made: 0,
            nominal,
            heights,
            pointers: Vec::new(),
            routines: Vec::new(),
            everywhere,
            scopes: Vec::new(),
            current: RoutineId::MAIN,
            markers: margin.markers.iter().map(|marker| (marker.span.start, marker)).collect(),
            counters: Vec::new(),
            in_macro: false,
            folds: margin.language != Language::Pl0,
            passed_singly: vec![false; settings.pass.single.len()],
            leaving: leaving::Leaving::default(),
            ahead: Vec::new(),
            written: Vec::new(),
            exceptions: Vec::new(),
            traits: Traits::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
        };
        checker.predeclare();
        checker.program();
        checker
    };
    let mut checker = pass(None);
    // A name that is looked up at run time takes its type from a declaration that may come later,
    // so the first pass only gathers those.
    if scope == ScopeRule::Dynamic
        || checker.routines.iter().flat_map(|r| &r.variables).any(|v| v.mode == Some(Mode::Macro))
    {
        checker = pass(Some(checker));
    }
    checker.check_passed_singly();
    if let Some(chain) = settings.calls.as_ref().filter(|_| checker.errors.is_empty()) {
        checker.follow(chain).unwrap_or_else(|error| checker.errors.push(error));
    }
    let Checker { dialect, types, routines, exceptions, traits, errors, warnings, .. } = checker;
    let is_sound = errors.is_empty();
    diagnostics.extend(warnings.into_iter().chain(errors));
    is_sound.then(|| Program {
        dialect,
        exceptions,
        traits,
        ..Program::new(crate::trace::Notation::of_version_1(margin.language), types, routines)
    })
}

struct Checker<'t> {
    tree: &'t tree::Program,
    source: &'t Source,
    margin: &'t Margin,
    settings: &'t Settings,
    scope: ScopeRule,
    dialect: Dialect,
    inferred: &'t infer::Inferred,
    types: Types,
    types_made: u32,
    /// The types that go by their name, by where they are defined, so that both passes have the same.
    nominal: HashMap<u32, TypeId>,
    /// For each open Pascal block, the routines that it has yet to declare.
    ahead: Vec<declaration::Ahead<'t>>,
    /// The array parameters whose elements may be changed.
    written: Vec<program::VariableId>,
    warnings: Vec<Diagnostic>,
    /// Pointer types whose targets may yet be declared, further down the same `type` part.
    pointers: Vec<(TypeId, tree::Name)>,
    /// In a second pass, every variable of the program.
    everywhere: Vec<program::Variable>,
    /// Whether we are within an argument that is passed as a macro.
    in_macro: bool,
    /// Whether operations on constants are done here. PL/0 has code for each, except in a `const`.
    folds: bool,
    /// For each `routine.parameter=mode` of the settings, whether it has been met.
    passed_singly: Vec<bool>,
    leaving: leaving::Leaving,
    exceptions: Vec<Exception>,
    traits: Traits,
    /// How deeply each structured type is nested.
    heights: HashMap<TypeId, u32>,
    routines: Vec<Routine>,
    /// The standard names, then each open routine's, innermost last.
    scopes: Vec<Scope>,
    current: RoutineId,
    /// The markers that have no place among the statements yet, by where they start.
    markers: BTreeMap<u32, &'t Marker>,
    /// The counters of the `for` loops that we are within.
    counters: Vec<program::VariableId>,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn is_c(&self) -> bool {
        self.margin.language == Language::C
    }

    fn key(&self, name: &str) -> String {
        if self.margin.language == Language::Pascal { name.to_lowercase() } else { name.to_owned() }
    }

    fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.report(Diagnostic::error(message).at(span).hint(hint));
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// Reports an error, and gives an expression to stand in for the faulty one.
    fn fail(
        &mut self,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Expression {
        self.error(span, message, hint);
        unknown(span)
    }

    /// The source text of `span`, short enough for a message.
    fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 40;
        let mut letters = self.source.slice(span).chars();
        let start: String = letters.by_ref().take(LONGEST).collect();
        let start = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if letters.next().is_some() { start + "…" } else { start }
    }
}

fn unknown(span: Span) -> Expression {
    Expression::new(ExpressionKind::Constant(Value::Integer(0)), standard::UNKNOWN, span)
}

fn integer(number: i64, span: Span) -> Expression {
    Expression::new(ExpressionKind::Constant(Value::Integer(number)), standard::INT64, span)
}

fn text(text: impl Into<String>, span: Span) -> Expression {
    Expression::new(ExpressionKind::Text(text.into()), standard::TEXT, span)
}
