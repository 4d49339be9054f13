//! Names, types and depths: from a syntax tree to a checked [`Program`].
//!
//! One [`Checker`] walks the tree in source order. After an error it goes on with the type
//! `UNKNOWN`, which fits everything, so that one slip gives one message.

pub mod arithmetic;
mod call;
mod conversion;
mod declaration;
mod expression;
mod flexible;
mod leaving;
mod names;
mod operator;
pub mod program;
pub mod standard;
mod statement;
mod types;

use std::collections::{BTreeMap, HashMap};

use crate::settings::{Dialect, Mode, Scope as ScopeRule, Settings};
use crate::source::{Diagnostic, Source, Span};
use crate::syntax::{Margin, Marker, tree};
use crate::trace::{Exception, RoutineId, TypeId, Types, Value};
use names::Scope;
use program::{Expression, ExpressionKind, Program, Routine, Traits};

/// More errors than this are not reported.
const MOST_ERRORS: usize = 20;

pub fn check(
    tree: &tree::Program,
    source: &Source,
    margin: &Margin,
    settings: &Settings,
    scope: ScopeRule,
) -> Result<Program, Vec<Diagnostic>> {
    let pass = |earlier: Option<Checker<'_>>| {
        let everywhere = earlier
            .as_ref()
            .map(|earlier| earlier.routines.iter().flat_map(|r| r.variables.clone()).collect());
        let mut checker = Checker {
            tree,
            source,
            settings,
            scope,
            dialect: margin.dialect,
            types: earlier.map(|earlier| earlier.types).unwrap_or_default(),
            types_made: 0,
            heights: HashMap::new(),
            pointers: Vec::new(),
            routines: Vec::new(),
            everywhere: everywhere.unwrap_or_default(),
            scopes: Vec::new(),
            current: RoutineId::MAIN,
            markers: margin.markers.iter().map(|marker| (marker.span.start, marker)).collect(),
            counters: Vec::new(),
            in_macro: false,
            passed_singly: vec![false; settings.pass.single.len()],
            leaving: leaving::Leaving::default(),
            exceptions: Vec::new(),
            traits: Traits::default(),
            errors: Vec::new(),
        };
        checker.predeclare();
        checker.program();
        checker
    };
    let mut checker = pass(None);
    // A name that is looked up at run time takes its type from a declaration that may come later,
    // so the first pass only gathers those. Both passes number the types alike.
    if scope == ScopeRule::Dynamic
        || checker.routines.iter().flat_map(|r| &r.variables).any(|v| v.mode == Some(Mode::Macro))
    {
        checker = pass(Some(checker));
    }
    checker.check_passed_singly();
    let Checker { dialect, types, routines, exceptions, traits, mut errors, .. } = checker;
    errors.sort_by_key(|error| error.span.map(|span| span.start));
    if errors.is_empty() {
        Ok(Program { dialect, types, routines, exceptions, traits })
    } else {
        Err(errors)
    }
}

struct Checker<'t> {
    tree: &'t tree::Program,
    source: &'t Source,
    settings: &'t Settings,
    scope: ScopeRule,
    dialect: Dialect,
    types: Types,
    types_made: u32,
    /// Pointer types whose targets may yet be declared, further down the same `type` part.
    pointers: Vec<(TypeId, tree::Name)>,
    /// In a second pass, every variable of the program.
    everywhere: Vec<program::Variable>,
    /// Whether we are within an argument that is passed as a macro.
    in_macro: bool,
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
    fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.report(Diagnostic::error(message).at(span).hint(hint));
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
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
