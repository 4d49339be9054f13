//! Checks what a moment mentions against the program, before the run is played.
//!
//! A moment that could never come is refused here, with an error that says what is there instead.

use super::{Condition, FramePattern, Moment, Phase, Trigger};
use crate::source::{Diagnostic, count, list};
use crate::trace::{Header, RoutineId};

/// Words that only introduce a statement. A line with nothing else stands for that statement.
const OPENING_KEYWORDS: &[&str] = &["begin", "else", "repeat", "then", "do"];

/// Checks `moment` against the program, and returns the trigger to search for.
pub fn trigger(header: &Header, moment: &Moment) -> Result<Trigger, Diagnostic> {
    if let Some(condition) = &moment.condition {
        check_names(header, condition)?;
    }

    match &moment.trigger {
        Trigger::Line(line) => return line_trigger(header, *line),
        Trigger::UnlessRoutine(name, otherwise) => {
            if header.routines_named(name).is_err() {
                return Ok(Trigger::clone(otherwise));
            }
            let pattern = FramePattern { path: name.clone(), arguments: None };
            return Ok(Trigger::Activation(Phase::Enter, vec![pattern]));
        }
        Trigger::Marker(name) => check_marker(header, name)?,
        Trigger::Activation(Phase::Call | Phase::Return, patterns) => {
            if let Some(callee) = patterns.last() {
                check_is_called(header, callee)?;
            }
        }
        _ => {}
    }
    Ok(moment.trigger.clone())
}

/// The routines that a pattern names, of which there is at least one. If the pattern has arguments,
/// one of those routines must take that many.
pub fn routines(header: &Header, pattern: &FramePattern) -> Result<Vec<RoutineId>, Diagnostic> {
    let named = header.routines_named(&pattern.path)?;
    let Some(arguments) = &pattern.arguments else { return Ok(named) };

    let given = arguments.len();
    let arity = |routine: RoutineId| header[routine].parameters().count();
    if named.iter().any(|&routine| arity(routine) == given) {
        return Ok(named);
    }

    let wanted = count(arity(named[0]) as u64, "argument");
    let error = Diagnostic::error(format!("{} takes {wanted}, not {given}", pattern.path));
    Err(error.hint("write `_` for an argument that does not matter, or leave them all out"))
}

/// Checks that each name in `condition` is declared somewhere. Whether it is visible depends on
/// where the run stands.
fn check_names(header: &Header, condition: &Condition) -> Result<(), Diagnostic> {
    let declarations = header.routines.iter().flat_map(|routine| &routine.declarations);
    let declared: Vec<&str> = declarations.map(|declaration| declaration.name.as_str()).collect();

    for name in condition.names() {
        if !declared.iter().any(|candidate| header.same_name(candidate, name)) {
            let error = Diagnostic::error(format!("the program has no variable called {name}"));
            return Err(error.hint("`when` tests variables and constants").suggest(name, declared));
        }
    }
    Ok(())
}

/// Checks that the program has a marker with this name.
fn check_marker(header: &Header, name: &str) -> Result<(), Diagnostic> {
    if header.markers.iter().any(|marker| header.same_name(&marker.name, name)) {
        return Ok(());
    }

    let hint = if header.markers.is_empty() {
        format!("put the comment {{@{name}}} between two statements")
    } else {
        let names = header.markers.iter().map(|marker| format!("@{}", marker.name));
        format!("it has {}", list(names, "and"))
    };
    Err(Diagnostic::error(format!("the program has no marker @{name}")).hint(hint))
}

/// Checks that `callee`, in a `call` or a `return`, is not the main program.
fn check_is_called(header: &Header, callee: &FramePattern) -> Result<(), Diagnostic> {
    if routines(header, callee)? == [RoutineId::MAIN] {
        let error = Diagnostic::error("nothing calls the main program, and it returns to nothing");
        return Err(error.hint("use `start` or `end`"));
    }
    Ok(())
}

/// What `line` stands for. A routine's `begin` and `end` stand for its entry and its exit, and an
/// inner `begin` or `else` for the statement that follows it.
fn line_trigger(header: &Header, line: u32) -> Result<Trigger, Diagnostic> {
    if statement_lines(header).any(|start| start == line) {
        return Ok(Trigger::Line(line));
    }

    if let Some(trigger) = routine_boundary(header, line) {
        return Ok(trigger);
    }

    if has_only_opening_keywords(header, line)
        && let Some(next) = next_statement_line(header, line)
    {
        return Ok(Trigger::Line(next));
    }

    Err(no_statement_on(header, line))
}

/// The line on which each statement starts.
fn statement_lines(header: &Header) -> impl Iterator<Item = u32> {
    header.statements.iter().map(|statement| statement.line)
}

/// The first line after `line` on which a statement starts.
fn next_statement_line(header: &Header, line: u32) -> Option<u32> {
    statement_lines(header).filter(|&start| start > line).min()
}

/// The entry to the routine whose heading or `begin` is on `line`, or the exit from the routine
/// whose `end` is.
fn routine_boundary(header: &Header, line: u32) -> Option<Trigger> {
    for id in header.routine_ids() {
        let routine = &header[id];
        let begin_line = header.source.line_of(routine.body.start);
        let end_line = header.source.line_of(routine.body.end.saturating_sub(1));

        let phase = if line == begin_line || line == routine.line {
            Phase::Enter
        } else if line == end_line {
            Phase::Leave
        } else {
            continue;
        };

        let pattern = FramePattern { path: header.full_name(id), arguments: None };
        return Some(Trigger::Activation(phase, vec![pattern]));
    }

    None
}

/// Whether `line` has some of the [`OPENING_KEYWORDS`], and nothing else.
fn has_only_opening_keywords(header: &Header, line: u32) -> bool {
    let source = &header.source;
    let text = source.slice(source.line_span(line)).trim().to_lowercase();
    !text.is_empty() && text.split_whitespace().all(|word| OPENING_KEYWORDS.contains(&word))
}

/// The error for a `line` at which the run cannot stop, with the nearest lines at which it can.
fn no_statement_on(header: &Header, line: u32) -> Diagnostic {
    let source = &header.source;
    if line > source.line_count() {
        let length = count(source.line_count().into(), "line");
        return Diagnostic::error(format!("there is no line {line}: the program has {length}"));
    }

    let mut nearest = Vec::new();
    if let Some(previous) = statement_lines(header).filter(|&start| start < line).max() {
        nearest.push(format!("line {previous}"));
    }
    if let Some(next) = next_statement_line(header, line) {
        nearest.push(format!("line {next}"));
    }

    let nearest = list(nearest, "or");
    Diagnostic::error(format!("no statement starts on line {line}"))
        .at(source.line_span(line))
        .hint(format!("try {nearest}, or put a comment {{@here}} there and use @here"))
}
