//! Names, types and depths: from a syntax tree to a checked [`Program`].
//!
//! One [`Checker`] walks the tree in source order. After an error it goes on with the type
//! `UNKNOWN`, which fits everything, so that one slip gives one message.

pub mod arithmetic;
mod call;
mod conversion;
mod declaration;
mod expression;
mod names;
mod operator;
pub mod program;
pub mod standard;
mod statement;
mod types;

use std::collections::{BTreeMap, HashMap};

use crate::settings::Dialect;
use crate::source::{Diagnostic, Source, Span};
use crate::syntax::{Margin, Marker, tree};
use crate::trace::{RoutineId, TypeId, Types, Value};
use names::Scope;
use program::{Expression, ExpressionKind, Program, Routine};

/// More errors than this are not reported.
const MOST_ERRORS: usize = 20;

pub fn check(
    tree: &tree::Program,
    source: &Source,
    margin: &Margin,
) -> Result<Program, Vec<Diagnostic>> {
    let (types, standard) = standard::environment(margin.dialect);
    let mut checker = Checker {
        tree,
        source,
        dialect: margin.dialect,
        types,
        heights: HashMap::new(),
        routines: Vec::new(),
        scopes: vec![standard],
        current: RoutineId::MAIN,
        markers: margin.markers.iter().map(|marker| (marker.span.start, marker)).collect(),
        counters: Vec::new(),
        errors: Vec::new(),
    };
    checker.program();
    let Checker { dialect, types, routines, mut errors, .. } = checker;
    errors.sort_by_key(|error| error.span.map(|span| span.start));
    if errors.is_empty() { Ok(Program { dialect, types, routines }) } else { Err(errors) }
}

struct Checker<'t> {
    tree: &'t tree::Program,
    source: &'t Source,
    dialect: Dialect,
    types: Types,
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
