//! Checks Fortran units and lowers them to the IR.
//!
//! A unit sees only its own names. What a real linker would leave unchecked, the arguments of calls
//! and the types within COMMON, is checked here too. Start at [`check`], which makes two passes:
//!
//! 1. The specifications of every unit. `attributes.rs` gathers what they say of each name, and
//!    `declare.rs` makes the variables, with `arrays.rs`, `common.rs`, `equivalence.rs` and
//!    `saved.rs`.
//! 2. The bodies, from `statement.rs` and `expression.rs`. By then every unit's parameters are
//!    known.
//!
//! If routines are passed as arguments, both passes are made again; `passed.rs` says why.
//!
//! This checker does not use [`ir::Builder`](crate::ir::Builder). Fortran numbers its types
//! differently from [`ir::standard`](crate::ir::standard), and those numbers are in its traces. For
//! the same reason, the constructors that assume a standard type do not fit: `Expression::integer`,
//! `::text`, `::not` and the like. Take types from `types.rs`. Nor do the constructors that fold
//! fit, since operations on a program's literals are done by the run, in their own precision.

mod arguments;
mod arrays;
mod attributes;
mod call;
mod common;
mod constant;
mod declare;
mod designator;
mod elements;
mod equivalence;
mod expression;
mod flow;
mod intrinsic_calls;
mod intrinsics;
mod io_list;
mod literals;
mod names;
mod passed;
mod saved;
mod settings;
mod statement;
mod statement_function;
mod strings;
mod transfer;
mod types;

use std::collections::HashMap;

use super::MAX_ERRORS;
use super::tree::Unit;
use super::unsupported::refusal;
use crate::front::common::Request;
use crate::ir::program::{Program, Routine, TextFormat, Traits};
use crate::settings::Settings;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{Declaration, Meaning, RoutineId, RoutineKind, TypeId, Types};
use common::SharedBlock;
use flow::ControlFlow;
use names::UnitScope;
use passed::PassedRoutines;
use statement_function::Expansion;

/// Through how many calls a routine can be passed on.
const MAX_ROUNDS: usize = 100;

/// A statement is given up at its first error, and so are the specifications of a unit.
type Checked<T> = Result<T, Diagnostic>;

fn fail<T>(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(message).at(span).hint(hint))
}

/// Fails because the subset lacks the construct `what`.
fn refuse<T>(what: &str, span: Span, hint: &str) -> Checked<T> {
    Err(refusal(what, span, hint))
}

/// The checked program, or its errors. Any warnings are added to `warnings`.
pub fn check(
    units: &[Unit],
    request: Request<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Vec<Diagnostic>> {
    let mut passed = PassedRoutines::default();

    for _ in 0..MAX_ROUNDS {
        let known_before = passed.count();
        let mut checker = Checker::new(units, request, passed).map_err(|error| vec![error])?;

        checker.for_each_unit(Checker::declare_unit)?;
        checker.drop_block_data().map_err(|error| vec![error])?;
        checker.add_intrinsic_routines().map_err(|error| vec![error])?;
        checker.for_each_unit(Checker::check_body)?;

        if checker.passed.count() == known_before {
            warnings.extend(checker.warnings.drain(..).take(MAX_ERRORS));
            return checker.finish().map_err(|error| vec![error]);
        }
        passed = checker.passed;
    }

    let message = format!("a routine is passed on through more than {MAX_ROUNDS} calls");
    Err(vec![Diagnostic::error(message).hint("call it sooner")])
}

struct Checker<'t> {
    source: &'t Source,
    settings: &'t Settings,

    /// A [`RoutineId`] indexes these three lists, so the main program is first in each. Only
    /// `routines` goes on with the intrinsic functions that are passed.
    units: Vec<&'t Unit>,
    routines: Vec<Routine>,
    scopes: Vec<UnitScope<'t>>,
    /// Each unit, by its name in lower case.
    unit_ids: HashMap<String, RoutineId>,

    types: Types,
    /// The types of arrays and of their subscripts, by their names and their parts.
    interned_types: HashMap<(String, Vec<TypeId>), TypeId>,
    common_blocks: Vec<SharedBlock>,
    passed: PassedRoutines,
    /// Whether any value is DOUBLE PRECISION, so that the machine cannot round every result.
    has_doubles: bool,

    /// The unit that is being checked.
    current: RoutineId,
    flow: ControlFlow,
    expansion: Expansion,
    /// How many uses of statement functions have been expanded.
    expansions_made: usize,
    /// How many calls of units have been lowered.
    calls_made: usize,

    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Whether a string has been met that has more bytes than characters.
    has_warned_of_bytes: bool,
}

impl<'t> Checker<'t> {
    fn new(units: &'t [Unit], request: Request<'t>, passed: PassedRoutines) -> Checked<Self> {
        let mut checker = Self {
            source: request.source,
            settings: request.settings,
            units: Vec::new(),
            routines: Vec::new(),
            scopes: Vec::new(),
            unit_ids: HashMap::new(),
            types: types::basic_types(),
            interned_types: HashMap::new(),
            common_blocks: Vec::new(),
            passed,
            has_doubles: false,
            current: RoutineId::MAIN,
            flow: ControlFlow::default(),
            expansion: Expansion::default(),
            expansions_made: 0,
            calls_made: 0,
            errors: Vec::new(),
            warnings: Vec::new(),
            has_warned_of_bytes: false,
        };

        checker.add_unit(main_program(units)?)?;

        // BLOCK DATA comes last, so that it can be dropped with no change to the others' numbers.
        let mut others: Vec<&Unit> = units.iter().filter(|unit| !is_main_program(unit)).collect();
        others.sort_by_key(|unit| unit.heading.is_block_data);
        for unit in others {
            checker.add_unit(unit)?;
        }
        Ok(checker)
    }

    /// Gives a unit the next routine, which has no variables or body yet.
    fn add_unit(&mut self, unit: &'t Unit) -> Checked<()> {
        let name = &unit.heading.name;
        let id = RoutineId(self.units.len() as u32);
        if self.unit_ids.insert(name.text.to_lowercase(), id).is_some() {
            return fail(name.span, format!("two units are called {}", name.text), "rename one");
        }

        let mut routine = Routine::new(name.text.clone(), unit.heading.kind, name.span);
        routine.body_span = unit.body_span;

        self.add_routine(routine);

        self.units.push(unit);
        self.scopes.push(UnitScope::new());
        Ok(())
    }

    fn add_routine(&mut self, mut routine: Routine) -> RoutineId {
        let id = RoutineId(self.routines.len() as u32);

        // The IR has one tree of routines, so the main program declares all the other units.
        if id != RoutineId::MAIN {
            routine.parent = Some(RoutineId::MAIN);
            routine.level = 1;

            let meaning = Meaning::Routine { routine: id };
            let declaration = Declaration { name: routine.name.clone(), from: 0, meaning };
            self.routines[RoutineId::MAIN.index()].declarations.push(declaration);
        }

        self.routines.push(routine);
        id
    }

    /// Drops each BLOCK DATA unit, once it has given COMMON its values. It has no code or record.
    fn drop_block_data(&mut self) -> Checked<()> {
        while let Some(unit) = self.units.pop_if(|unit| unit.heading.is_block_data) {
            if let Some(statement) = unit.body.first() {
                let message = "BLOCK DATA never runs, so it can hold only declarations";
                return fail(statement.span, message, "move this to another unit");
            }

            let id = RoutineId(self.units.len() as u32);
            self.routines.pop();
            self.scopes.pop();
            self.unit_ids.remove(&unit.heading.name.text.to_lowercase());
            self.routines[RoutineId::MAIN.index()].declarations.retain(
                |each| !matches!(each.meaning, Meaning::Routine { routine } if routine == id),
            );
        }
        Ok(())
    }

    /// Runs a pass over every unit, and fails if it has found errors in any.
    fn for_each_unit(&mut self, pass: fn(&mut Self)) -> Result<(), Vec<Diagnostic>> {
        for id in self.routine_ids() {
            self.current = id;
            pass(self);
        }

        if self.errors.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.errors)) }
    }

    /// Applies the settings that are about the whole program, and gives that program.
    fn finish(self) -> Checked<Program> {
        self.check_settings()?;
        let mut link_order = self.link_order()?;
        link_order.extend((self.units.len()..self.routines.len()).map(|id| RoutineId(id as u32)));

        // An older release would take a string for an array, and an EQUIVALENCE for COMMON.
        let has_strings = self.types.all().iter().any(|ty| ty.is_string);
        let commons: Vec<_> = self.common_blocks.into_iter().map(SharedBlock::finish).collect();
        let traits = Traits {
            is_linked: true,
            needs_trace_version_2: has_strings || commons.iter().any(|block| block.is_equivalence),
            has_single_reals: !self.has_doubles,
            text_format: TextFormat::Records { double: types::DOUBLE },
            ..Traits::default()
        };

        let program = Program::new(super::notation(), self.types, self.routines);
        Ok(Program { commons, link_order, traits, ..program })
    }

    fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<'t> {
        (0..self.units.len() as u32).map(RoutineId)
    }

    fn unit_names(&self) -> impl Iterator<Item = &str> {
        self.routines.iter().map(|routine| routine.name.as_str())
    }

    fn unit(&self) -> &'t Unit {
        self.units[self.current.index()]
    }

    fn scope(&self) -> &UnitScope<'t> {
        &self.scopes[self.current.index()]
    }

    fn scope_mut(&mut self) -> &mut UnitScope<'t> {
        &mut self.scopes[self.current.index()]
    }

    fn routine(&self) -> &Routine {
        &self.routines[self.current.index()]
    }

    fn routine_mut(&mut self) -> &mut Routine {
        &mut self.routines[self.current.index()]
    }

    /// The text at `span`, cut short for a message.
    fn quote(&self, span: Span) -> String {
        format!("{:.40}", self.source.excerpt(span))
    }
}

fn is_main_program(unit: &Unit) -> bool {
    unit.heading.kind == RoutineKind::Program
}

/// The main program, of which there must be just one.
fn main_program(units: &[Unit]) -> Checked<&Unit> {
    let mut programs = units.iter().filter(|unit| is_main_program(unit));

    let Some(main) = programs.next() else {
        let error = Diagnostic::error("there is no main program");
        return Err(error.hint("add a unit that starts with PROGRAM"));
    };
    if let Some(second) = programs.next() {
        let hint = "start it with SUBROUTINE, or remove the END before it";
        return fail(second.heading.name.span, "this starts a second main program", hint);
    }
    Ok(main)
}
