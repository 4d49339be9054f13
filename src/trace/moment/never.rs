//! Moments that cannot come, or did not: errors that say what is there instead.

use super::find::Search;
use super::{Moment, Occasion, Pattern, Phase};
use crate::settings::Choice;
use crate::source::{Diagnostic, Span, count, list};
use crate::trace::{Header, RoutineId, State};

/// Checks what a moment mentions against the program, and returns the occasion to search for.
pub fn check(header: &Header, moment: &Moment) -> Result<Occasion, Diagnostic> {
    for name in moment.condition.iter().flat_map(|condition| condition.names()) {
        let declared =
            || header.routines.iter().flat_map(|r| &r.declarations).map(|d| d.name.as_str());
        if !declared().any(|declared| header.same_name(declared, name)) {
            let error = Diagnostic::error(format!("the program has no variable called {name}"));
            return Err(error
                .hint("`when` tests variables and constants")
                .suggest(name, declared()));
        }
    }
    match &moment.occasion {
        Occasion::Line(line) => return line_occasion(header, *line),
        Occasion::Marker(name)
            if !header.markers.iter().any(|m| header.same_name(&m.name, name)) =>
        {
            let names: Vec<String> =
                header.markers.iter().map(|m| format!("@{}", m.name)).collect();
            let error = Diagnostic::error(format!("the program has no marker @{name}"));
            return Err(error.hint(match names.len() {
                0 => format!("put the comment {{@{name}}} between two statements"),
                _ => format!("it has {}", list(names, "and")),
            }));
        }
        Occasion::Activation(Phase::Call | Phase::Return, patterns) => {
            if let Some(last) = patterns.last()
                && routines(header, last)? == [RoutineId::MAIN]
            {
                let error =
                    Diagnostic::error("nothing calls the main program, and it returns to nothing");
                return Err(error.hint("use `start` or `end`"));
            }
        }
        _ => {}
    }
    Ok(moment.occasion.clone())
}

/// The routines that a pattern can match.
pub fn routines(header: &Header, pattern: &Pattern) -> Result<Vec<RoutineId>, Diagnostic> {
    let named = header.routines_named(&pattern.path)?;
    let takes = |routine: RoutineId| header[routine].parameters().count();
    match &pattern.arguments {
        Some(given) if named.iter().all(|&routine| takes(routine) != given.len()) => {
            let wanted = count(takes(named[0]) as u64, "argument");
            Err(Diagnostic::error(format!("{} takes {wanted}, not {}", pattern.path, given.len()))
                .hint("write `_` for an argument that does not matter, or leave them all out"))
        }
        _ => Ok(named),
    }
}

/// A routine's `begin` and `end` stand for its entry and its exit, and an inner `begin` or `else`
/// for the statement that follows it.
fn line_occasion(header: &Header, line: u32) -> Result<Occasion, Diagnostic> {
    let source = &header.source;
    let lines = || header.statements.iter().map(|statement| statement.line);
    if lines().any(|starts| starts == line) {
        return Ok(Occasion::Line(line));
    }
    for id in header.routine_ids() {
        let routine = &header[id];
        let phase = match line {
            _ if line == source.line_of(routine.body.start) || line == routine.line => Phase::Enter,
            _ if line == source.line_of(routine.body.end.saturating_sub(1)) => Phase::Leave,
            _ => continue,
        };
        let path = header.full_name(id);
        return Ok(Occasion::Activation(phase, vec![Pattern { path, arguments: None }]));
    }
    let (before, after) =
        (lines().filter(|&l| l < line).max(), lines().filter(|&l| l > line).min());
    let span = source.line_span(line);
    let text = source.slice(span).trim().to_lowercase();
    let opens = |word: &str| matches!(word, "begin" | "else" | "repeat" | "then" | "do");
    if let Some(next) = after.filter(|_| !text.is_empty() && text.split_whitespace().all(opens)) {
        return Ok(Occasion::Line(next));
    }
    if line > source.line_count() {
        let length = count(source.line_count().into(), "line");
        return Err(Diagnostic::error(format!(
            "there is no line {line}: the program has {length}"
        )));
    }
    let nearest = before.into_iter().chain(after).map(|line| format!("line {line}"));
    Err(Diagnostic::error(format!("no statement starts on line {line}"))
        .at(Span::new(span.start, span.end))
        .hint(format!(
            "try {}, or put a comment {{@here}} there and use @here",
            list(nearest, "or")
        )))
}

/// The error for a moment that did not come in the run that ended in `last`.
pub(super) fn came(search: &Search<'_>, last: &State<'_>) -> Diagnostic {
    let times = |n: u64, done: &str| match n {
        0 => format!("is never {done}"),
        _ => format!("is {done} {}", count(n, "time")),
    };
    let seen = search.occasions;
    let mut what_did = match &search.occasion {
        Occasion::Activation(phase, patterns) => {
            let names: Vec<&str> =
                search.routines.iter().map(|r| last.header[r[0]].name.as_str()).collect();
            let subject = if patterns.is_empty() { "a routine".into() } else { names.join(" > ") };
            match phase {
                Phase::Call => format!("{subject} {}", times(seen, "called")),
                Phase::Enter => format!("{subject} {}", times(seen, "entered")),
                Phase::Leave => format!("{subject} {}", times(seen, "left")),
                Phase::Return => format!("{subject} returns {}", count(seen, "time")),
            }
        }
        Occasion::Happening(happening, _) => {
            format!("the run has {}", count(seen, &format!("such {}", happening.name())))
        }
        Occasion::Line(line) => format!("line {line} {}", times(seen, "reached")),
        Occasion::Marker(name) => format!("@{name} {}", times(seen, "reached")),
        Occasion::Frames(_) if seen == 0 => {
            format!(
                "the stack never holds more than {}",
                count(search.greatest_height as u64, "frame")
            )
        }
        Occasion::Frames(_) => format!("that height {}", times(seen, "reached")),
        Occasion::Deepest => format!("the greatest height {}", times(search.matches, "reached")),
        Occasion::Error if seen == 0 => "the run ends without an error".into(),
        Occasion::End if seen == 0 => "the run stops with an error".into(),
        Occasion::Step(_) if seen == 0 => format!("the run takes {}", count(last.step, "step")),
        Occasion::Start | Occasion::End | Occasion::Error | Occasion::Step(_) => {
            "it comes once".into()
        }
    };
    if search.matches < seen && !matches!(search.occasion, Occasion::Deepest) {
        what_did += &match search.matches {
            0 => ", but never so".to_owned(),
            matches => format!(", {} so", count(matches, "time")),
        };
    }
    let error = Diagnostic::error(format!("`{}` never comes: {what_did}", search.moment.text));
    let error = match search.others.as_slice() {
        [] => error,
        others => error.note(format!("among those that do not fit: {}", others.join(", "))),
    };
    error.hint(match (&search.moment.condition, &search.occasion) {
        (Some(_), Occasion::Activation(Phase::Call | Phase::Return, _)) => {
            "at a call or a return `when` sees the caller's variables; at enter and leave, the callee's"
        }
        (Some(_), _) => "`when` sees only variables that are visible there and have a value",
        _ => "`framewise moments PROGRAM` lists every call and return",
    })
}
