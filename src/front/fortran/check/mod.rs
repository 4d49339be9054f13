//! Fortran units to a checked [`Program`]. A unit sees only its own names; what a linker would leave
//! unchecked, the arguments of calls and the types within COMMON, is checked here too.
//!
//! `declare.rs` reads every unit's specifications first, and then the bodies are checked.

mod arrays;
mod call;
mod common;
mod declare;
mod expression;
mod saved;
mod statement;
mod transfer;

use std::collections::HashMap;

use super::MAX_ERRORS;
use crate::front::fortran::tree::{Type, Unit};
use crate::ir::program::{Expression, ExpressionKind, Program, Routine, VariableId};
use crate::settings::{Choice, Settings};
use crate::source::{Diagnostic, Source, Span, list};
use crate::trace::{Declaration, Meaning, RoutineId, RoutineKind, TypeId, TypeKind, Types, Value};

const INTEGER: TypeId = TypeId(0);
const REAL: TypeId = TypeId(1);
const LOGICAL: TypeId = TypeId(2);
/// What integer arithmetic gives, until it is stored.
const INT64: TypeId = TypeId(3);
const TEXT: TypeId = TypeId(4);

/// A statement is given up at its first error.
type Checked<T> = Result<T, Diagnostic>;

#[derive(Clone)]
enum Symbol {
    Constant(Value, TypeId),
    Scalar(VariableId),
    Array(Array),
    /// One that a type statement names, and that is then called.
    Function(TypeId),
}

#[derive(Clone)]
struct Array {
    id: VariableId,
    element: TypeId,
    /// An assumed size has no upper bound.
    bounds: Vec<(Expression, Option<Expression>)>,
    /// Whether its bounds are all constants, so that its type has them.
    is_fixed: bool,
}

/// What one unit knows.
#[derive(Default)]
struct Scope {
    symbols: HashMap<String, Symbol>,
    /// By first letter; `None` under IMPLICIT NONE.
    implicit: [Option<TypeId>; 26],
    saves_all: bool,
    /// Computes the bounds of adjustable arrays, on entry.
    prologue: Vec<crate::ir::program::StatementKind>,
}

struct Checker<'t> {
    source: &'t Source,
    settings: &'t Settings,
    /// The main program first, as in the lists below.
    units: Vec<&'t Unit>,
    by_name: HashMap<String, RoutineId>,
    routines: Vec<Routine>,
    scopes: Vec<Scope>,
    types: Types,
    /// Types by their names, so that equal shapes are one type.
    shapes: HashMap<String, TypeId>,
    commons: Vec<common::Block>,
    current: RoutineId,
    flow: statement::Flow,
    errors: Vec<Diagnostic>,
}

/// Errors go to `diagnostics`.
pub fn check(
    units: &[Unit],
    source: &Source,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut checker =
        Checker::new(units, source, settings).map_err(|error| diagnostics.push(error)).ok()?;
    for pass in [Checker::declare, Checker::body] {
        for id in (0..units.len() as u32).map(RoutineId) {
            checker.current = id;
            pass(&mut checker);
        }
        if !checker.errors.is_empty() {
            diagnostics.extend(checker.errors.into_iter().take(MAX_ERRORS));
            return None;
        }
    }
    let link_order = checker
        .check_settings()
        .and_then(|()| checker.link_order())
        .map_err(|error| diagnostics.push(error))
        .ok()?;
    let commons = checker.commons.iter().map(|block| (block.name.clone(), block.size())).collect();
    Some(Program {
        commons,
        link_order,
        traits: crate::ir::program::Traits {
            is_linked: true,
            has_single_reals: true,
            text_format: crate::ir::program::TextFormat::ListDirected,
            ..Default::default()
        },
        ..Program::new(super::notation(), checker.types, checker.routines)
    })
}

fn fault<T>(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(message).at(span).hint(hint))
}

fn integer(number: i64, span: Span) -> Expression {
    Expression::new(ExpressionKind::Constant(Value::Integer(number)), INTEGER, span)
}

fn type_id(ty: Type) -> TypeId {
    [INTEGER, REAL, LOGICAL][ty as usize]
}

impl<'t> Checker<'t> {
    fn new(written: &'t [Unit], source: &'t Source, settings: &'t Settings) -> Checked<Self> {
        let (mut units, others): (Vec<&Unit>, Vec<&Unit>) =
            written.iter().partition(|unit| unit.heading.kind == RoutineKind::Program);
        match units[..] {
            [] => {
                return Err(Diagnostic::error("there is no main program")
                    .hint("add a unit that starts with PROGRAM"));
            }
            [_] => units.extend(others),
            [_, second, ..] => {
                return fault(
                    second.heading.name.span,
                    "this starts a second main program",
                    "start it with SUBROUTINE, or remove the END before it",
                );
            }
        }
        let (mut by_name, mut routines) = (HashMap::new(), Vec::<Routine>::new());
        for (unit, id) in units.iter().zip((0..).map(RoutineId)) {
            let name = &unit.heading.name;
            if by_name.insert(name.text.to_lowercase(), id).is_some() {
                return fault(
                    name.span,
                    format!("two units are called {}", name.text),
                    "rename one",
                );
            }
            let mut routine = Routine {
                body_span: unit.body_span,
                ..Routine::new(name.text.clone(), unit.heading.kind, name.span)
            };
            if let Some(main) = routines.first_mut() {
                (routine.parent, routine.level) = (Some(RoutineId::MAIN), 1);
                main.declarations.push(Declaration {
                    name: name.text.clone(),
                    from: 0,
                    meaning: Meaning::Routine { routine: id },
                });
            }
            routines.push(routine);
        }
        let mut types = Types::default();
        types.put(
            INTEGER,
            Type::Integer.name(),
            1,
            TypeKind::Integer { low: i32::MIN.into(), high: i32::MAX.into() },
        );
        types.put(REAL, Type::Real.name(), 1, TypeKind::Real);
        types.put(LOGICAL, Type::Logical.name(), 1, TypeKind::Boolean);
        types.put(
            INT64,
            Type::Integer.name(),
            1,
            TypeKind::Integer { low: i64::MIN, high: i64::MAX },
        );
        types.put(TEXT, "a string", 1, TypeKind::Text { capacity: None });
        Ok(Self {
            source,
            settings,
            scopes: units.iter().map(|_| Scope::default()).collect(),
            units,
            by_name,
            routines,
            types,
            shapes: HashMap::new(),
            commons: Vec::new(),
            current: RoutineId::MAIN,
            flow: statement::Flow::default(),
            errors: Vec::new(),
        })
    }

    fn unit(&self) -> &'t Unit {
        self.units[self.current.index()]
    }

    fn scope(&mut self) -> &mut Scope {
        &mut self.scopes[self.current.index()]
    }

    fn routine(&mut self) -> &mut Routine {
        &mut self.routines[self.current.index()]
    }

    fn shape(&mut self, name: String, size: u32, form: TypeKind) -> TypeId {
        let next = TypeId(self.types.all().len() as u32);
        let id = *self.shapes.entry(name.clone()).or_insert(next);
        if id == next {
            self.types.put(id, name, size, form);
        }
        id
    }

    fn check_settings(&self) -> Checked<()> {
        if self.settings.calls.is_some() {
            return Err(Diagnostic::usage("a Fortran program takes no `calls`")
                .hint("write the CALL statements"));
        }
        let paths = || {
            self.units.iter().flat_map(|unit| {
                unit.heading
                    .parameters
                    .iter()
                    .map(|own| format!("{}.{}", unit.heading.name.text, own.text))
            })
        };
        match self
            .settings
            .pass
            .single
            .iter()
            .find(|(path, _)| !paths().any(|own| own.eq_ignore_ascii_case(path)))
        {
            Some((path, _)) => {
                Err(Diagnostic::usage(format!("the program has no parameter {path}"))
                    .hint(format!("it has {}", list(paths(), "and"))))
            }
            None => Ok(()),
        }
    }

    /// The units that the settings name, then the rest as they are written.
    fn link_order(&self) -> Checked<Vec<RoutineId>> {
        let mut order: Vec<RoutineId> = Vec::new();
        for name in &self.settings.link_order {
            let main = name.eq_ignore_ascii_case("main").then_some(RoutineId::MAIN);
            match self.by_name.get(&name.to_lowercase()).copied().or(main) {
                Some(id) if !order.contains(&id) => order.push(id),
                Some(_) => {
                    return Err(Diagnostic::usage(format!("link-order names {name} twice"))
                        .hint("name each unit once"));
                }
                None if self.settings.is_inherited("link-order") => {}
                None => {
                    let names = || self.routines.iter().map(|routine| routine.name.as_str());
                    let error = Diagnostic::usage(format!(
                        "link-order names {name}, and there is no such unit"
                    ));
                    return Err(error
                        .hint(format!("the units are {}", list(names(), "and")))
                        .suggest(name, names()));
                }
            }
        }
        let mut rest: Vec<RoutineId> =
            (0..self.units.len() as u32).map(RoutineId).filter(|id| !order.contains(id)).collect();
        rest.sort_by_key(|id| self.routines[id.index()].span.start);
        Ok([order, rest].concat())
    }
}
