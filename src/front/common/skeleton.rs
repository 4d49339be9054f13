//! The `calls` setting: each routine's body becomes just the calls that a stated chain has it make.
//!
//! A routine may come up several times in a chain such as `main > p > q > p > r`, and make another
//! call each time. So its body is a `case` on how many calls have been made so far.

use crate::ir::Builder;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Expression, Statement, StatementKind};
use crate::ir::standard::INT64;
use crate::source::{Diagnostic, Span, list};
use crate::trace::{Declaration, Meaning, RoutineId};

/// Replaces the body of every routine, so that the program makes the calls of `chain`.
pub fn follow_chain(ir: &mut Builder<'_>, chain: &str) -> Result<(), Diagnostic> {
    // The links may be joined by `>`, `->` or `→`.
    let links = chain.split(['>', '→']).map(|link| link.trim().trim_end_matches('-').trim_end());
    let mut links = links.peekable();
    links.next_if(|first| is_main_program(ir, first));

    let mut arms_by_routine = vec![Vec::new(); ir.routines.len()];
    let mut caller = RoutineId::MAIN;
    for (link, calls_so_far) in links.zip(0..) {
        let (name, arguments) = parse_link(link)?;
        let callee = find_callee(ir, caller, name)?;

        let span = call_site(ir, caller, callee);
        let kind = StatementKind::Call(ir.implicit_call(callee, &arguments, span));
        let arm = Arm::synthetic(calls_so_far, vec![Statement { kind, span }]);
        arms_by_routine[caller.index()].push(arm);
        caller = callee;
    }

    for (routine, arms) in ir.routines.iter_mut().zip(arms_by_routine) {
        let span = routine.body_span;
        let selector = Expression::library(Builtin::NextTick, Vec::new(), INT64, span);
        let case = StatementKind::Case { selector, arms, otherwise: Vec::new() };
        routine.body = vec![Statement::unlogged(vec![case], span)];
    }
    Ok(())
}

/// Whether the first link of a chain means the main program, and not a routine of that name.
fn is_main_program(ir: &Builder<'_>, name: &str) -> bool {
    let is_routine = ir.routines[1..].iter().any(|routine| ir.same_name(&routine.name, name));
    let is_main =
        name.eq_ignore_ascii_case("main") || ir.same_name(name, &ir[RoutineId::MAIN].name);
    is_main && !is_routine
}

/// The name and the arguments in a link such as `q(1, 9)`.
fn parse_link(link: &str) -> Result<(&str, Vec<i64>), Diagnostic> {
    let (name, arguments) = link.split_once('(').unwrap_or((link, ""));
    let arguments = arguments.split([',', ')']).map(str::trim).filter(|text| !text.is_empty());

    match arguments.map(str::parse).collect() {
        Ok(numbers) => Ok((name.trim(), numbers)),
        Err(_) => {
            Err(Diagnostic::usage(format!("the arguments in `{link}` are not whole numbers"))
                .hint("write a chain such as 'main > q(1, 9) > p'"))
        }
    }
}

/// What `caller` and the routines around it declare, the nearest first.
fn visible_from<'b>(ir: &'b Builder<'_>, caller: RoutineId) -> Vec<&'b Declaration> {
    ir.outward_from(caller).flat_map(|owner| &ir[owner].declarations).collect()
}

/// The routine that `name` means within `caller`, in whatever order the two are declared.
fn find_callee(ir: &Builder<'_>, caller: RoutineId, name: &str) -> Result<RoutineId, Diagnostic> {
    let visible = visible_from(ir, caller);
    let nearest = visible.iter().find(|declaration| ir.same_name(&declaration.name, name));
    if let Some(Declaration { meaning: Meaning::Routine { routine }, .. }) = nearest {
        return Ok(*routine);
    }

    // Say why not. The program may have such a routine out of the caller's sight.
    let caller_name = &ir[caller].name;
    let namesake = ir.routines.iter().find(|routine| ir.same_name(&routine.name, name));
    let reason = match (nearest, namesake.map(|routine| routine.parent)) {
        (Some(_), _) => "there that name means something other than a routine".to_owned(),
        (None, Some(Some(parent))) => {
            let owner = &ir[parent].name;
            format!("that is declared inside {owner}, which does not enclose {caller_name}")
        }
        (None, Some(None)) => "nothing calls the main program".to_owned(),
        (None, None) => "the program has no such routine".to_owned(),
    };

    let error = Diagnostic::error(format!("{caller_name} cannot call {name}: {reason}"))
        .hint(format!("{caller_name} can call {}", list_routines(&visible)));
    Err(match namesake {
        Some(routine) => error.at(routine.span),
        None => error.suggest(name, ir.routines.iter().map(|routine| routine.name.as_str())),
    })
}

fn list_routines(declarations: &[&Declaration]) -> String {
    let names: Vec<&str> = declarations
        .iter()
        .filter(|declaration| matches!(declaration.meaning, Meaning::Routine { .. }))
        .map(|declaration| declaration.name.as_str())
        .collect();
    if names.is_empty() { "nothing".to_owned() } else { list(names, "or") }
}

/// Where the body of `caller` names `callee`; failing that, where the body starts.
fn call_site(ir: &Builder<'_>, caller: RoutineId, callee: RoutineId) -> Span {
    let body = ir[caller].body_span;
    let is_separator = |ch: char| !ch.is_alphanumeric() && ch != '_';

    // In some languages the routines that it declares stand within its body.
    let is_in_inner_routine = |offset: u32| {
        let mut inner = ir.routines.iter().filter(|routine| routine.parent == Some(caller));
        inner.any(|routine| (routine.span.start..routine.body_span.end).contains(&offset))
    };

    let mut start = body.start;
    for piece in ir.source.slice(body).split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        if ir.same_name(word, &ir[callee].name) && !is_in_inner_routine(start) {
            return Span::new(start, start + word.len() as u32);
        }
        start += piece.len() as u32;
    }

    Span::new(body.start, body.start + 1)
}
