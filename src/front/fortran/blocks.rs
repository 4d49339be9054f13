//! Statements to units. A block IF or a DO is not seen by the grammar, since a label can end it.

use std::collections::HashSet;

use super::tree::{Expression, Heading, Label, Line, Rounds, Statement, StatementKind, Unit};
use crate::front::common::Name;
use crate::source::{Diagnostic, Span};
use crate::trace::RoutineKind;

/// Each ELSE IF counts as a level.
const MAX_OPEN: usize = 500;

pub struct Written {
    pub label: Option<Label>,
    pub line: Line,
    pub span: Span,
    /// The names that it follows with parentheses.
    pub applied: Vec<String>,
}

enum Opening {
    /// With the first branch, once an ELSE has ended it.
    If {
        condition: Expression,
        then: Option<Vec<Statement>>,
        is_else_if: bool,
    },
    Do(Option<Label>, Rounds),
}

struct Open {
    opening: Opening,
    span: Span,
    /// The statements before it, in the block around it.
    before: Vec<Statement>,
}

/// A unit that has not met its END.
struct Draft {
    unit: Unit,
    open: Vec<Open>,
    has_started: bool,
}

pub fn units(lines: Vec<Written>) -> Result<Vec<Unit>, Diagnostic> {
    let (mut units, mut draft) = (Vec::new(), None::<Draft>);
    for Written { label, line, span, applied } in lines {
        match (line, &mut draft) {
            (Line::Heading(heading), None) => draft = Some(Draft::new(heading)),
            (Line::Heading(_), Some(open)) => return Err(open.unended().at(span)),
            (Line::Action(StatementKind::Marker(_)), None) => {}
            (line, _) => {
                // A main program needs no heading.
                let name = Name { text: "MAIN".into(), span: Span::new(span.start, span.start) };
                let main = || {
                    Draft::new(Heading {
                        kind: RoutineKind::Program,
                        name,
                        result: None,
                        parameters: Vec::new(),
                    })
                };
                let mut own = draft.take().unwrap_or_else(main);
                let ends = matches!(line, Line::End);
                if !matches!(line, Line::Specification(_)) {
                    own.unit.applied.extend(applied);
                }
                own.take(label, line, span)?;
                if ends { units.push(own.unit) } else { draft = Some(own) }
            }
        }
    }
    draft.map_or(Ok(units), |open| Err(open.unended().at(open.unit.heading.name.span)))
}

fn targets(kind: &StatementKind) -> Vec<Label> {
    match kind {
        StatementKind::Goto(label) => vec![*label],
        StatementKind::Select(labels, _) => labels.clone(),
        StatementKind::BySign(_, labels) => labels.to_vec(),
        StatementKind::If(_, then, _) => then.iter().flat_map(|only| targets(&only.kind)).collect(),
        _ => Vec::new(),
    }
}

impl Draft {
    fn new(heading: Heading) -> Self {
        let (body_span, applied, targets) = (heading.name.span, HashSet::new(), HashSet::new());
        let unit = Unit {
            heading,
            specifications: Vec::new(),
            body: Vec::new(),
            body_span,
            applied,
            targets,
        };
        Self { unit, open: Vec::new(), has_started: false }
    }

    fn unended(&self) -> Diagnostic {
        Diagnostic::error(format!("{} has no END", self.unit.heading.name.text))
            .hint("close each unit with END")
    }

    fn unclosed(open: &Open) -> Diagnostic {
        let (message, hint) = match &open.opening {
            Opening::If { .. } => ("this IF is never closed", "close it with END IF".to_owned()),
            Opening::Do(None, _) => ("this DO is never closed", "close it with END DO".to_owned()),
            Opening::Do(Some(label), _) => (
                "this DO is never closed",
                format!("close it with `{} CONTINUE`, within any block around it", label.number),
            ),
        };
        Diagnostic::error(message).at(open.span).hint(hint)
    }

    fn take(&mut self, label: Option<Label>, line: Line, span: Span) -> Result<(), Diagnostic> {
        let is_executed =
            !matches!(line, Line::Specification(_) | Line::Action(StatementKind::Marker(_)));
        if is_executed && !std::mem::replace(&mut self.has_started, true) {
            self.unit.body_span.start = span.start;
        }
        self.unit.body_span.end = span.end;
        self.unit.body.extend(
            label.map(|label| Statement { kind: StatementKind::Label(label), span: label.span }),
        );
        match line {
            Line::Specification(specification) => self.unit.specifications.push(specification),
            Line::Action(kind) => {
                self.unit.targets.extend(targets(&kind).iter().map(|label| label.number));
                self.unit.body.push(Statement { kind, span });
            }
            Line::IfThen(condition) => {
                self.open(Opening::If { condition, then: None, is_else_if: false }, span)?
            }
            Line::ElseIf(condition) => {
                self.otherwise(span)?;
                self.open(Opening::If { condition, then: None, is_else_if: true }, span)?;
            }
            Line::Else => self.otherwise(span)?,
            Line::EndIf => loop {
                let Some(Opening::If { is_else_if, .. }) =
                    self.open.last().map(|open| &open.opening)
                else {
                    return Err(self.stray("END IF", "IF", span));
                };
                let goes_on = *is_else_if;
                self.close();
                if !goes_on {
                    break;
                }
            },
            Line::Do(end, rounds) => return self.open(Opening::Do(end, rounds), span),
            Line::EndDo => match self.open.last().map(|open| &open.opening) {
                Some(Opening::Do(None, _)) => self.close(),
                Some(Opening::Do(Some(end), _))
                    if label.is_some_and(|own| own.number == end.number) => {}
                _ => return Err(self.stray("END DO", "DO", span)),
            },
            Line::End | Line::Heading(_) => {
                return self.open.last().map_or(Ok(()), |open| Err(Self::unclosed(open)));
            }
        }
        let ends_here = |open: &Open| matches!((&open.opening, label), (Opening::Do(Some(end), _), Some(own)) if end.number == own.number);
        while self.open.last().is_some_and(ends_here) {
            self.close();
        }
        Ok(())
    }

    fn stray(&self, what: &str, opener: &str, span: Span) -> Diagnostic {
        let error = || {
            Diagnostic::error(format!("this {what} belongs to no {opener}"))
                .at(span)
                .hint("remove it, or add the statement that opens its block")
        };
        let is_wanted = |open: &Open| {
            matches!(open.opening, Opening::If { then: None, .. }) == (opener == "IF")
        };
        self.open
            .last()
            .filter(|_| self.open.iter().any(is_wanted))
            .map_or_else(error, Self::unclosed)
    }

    fn open(&mut self, opening: Opening, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() >= MAX_OPEN {
            let error = Diagnostic::error(format!("this is nested more than {MAX_OPEN} deep"));
            return Err(error.at(span).hint("split it up; each ELSE IF counts as a level"));
        }
        self.open.push(Open { opening, span, before: std::mem::take(&mut self.unit.body) });
        Ok(())
    }

    fn otherwise(&mut self, span: Span) -> Result<(), Diagnostic> {
        let Some(Open { opening: Opening::If { then: then @ None, .. }, .. }) =
            self.open.last_mut()
        else {
            return Err(self.stray("ELSE", "IF", span));
        };
        *then = Some(std::mem::take(&mut self.unit.body));
        Ok(())
    }

    fn close(&mut self) {
        let Some(Open { opening, span, before }) = self.open.pop() else { return };
        let within = std::mem::replace(&mut self.unit.body, before);
        let kind = match opening {
            Opening::If { condition, then: Some(then), .. } => {
                StatementKind::If(condition, then, within)
            }
            Opening::If { condition, .. } => StatementKind::If(condition, within, Vec::new()),
            Opening::Do(_, rounds) => StatementKind::Do(rounds, within),
        };
        self.unit.body.push(Statement { kind, span });
    }
}
