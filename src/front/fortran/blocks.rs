//! Nests a flat list of statements into blocks and units.
//!
//! The grammar cannot do this, since a DO loop may end at whichever statement has a certain label,
//! and one such statement may end several loops.

use std::collections::{HashMap, HashSet};
use std::mem;

use super::tree::{
    Expression, ExpressionKind, Heading, Iteration, Label, Line, LineKind, Specification,
    Statement, StatementFunction, StatementKind, Unit,
};
use crate::front::common::Name;
use crate::source::{Diagnostic, Span};

/// How deeply blocks may nest. Each ELSE IF counts as a level.
const MAX_OPEN_BLOCKS: usize = 500;

/// Groups the parsed statements of a file into its units: the main program, the subroutines and the
/// functions, in the order in which they are written. Each runs up to its END.
pub fn units(lines: Vec<Line>) -> Result<Vec<Unit>, Diagnostic> {
    let mut units = Vec::new();
    let mut unfinished: Option<UnitBuilder> = None;

    for line in lines {
        // Between units, this line starts the next one.
        let mut builder = match unfinished.take() {
            Some(builder) => builder,
            None => match line.kind {
                LineKind::Heading(heading) => {
                    unfinished = Some(UnitBuilder::new(heading));
                    continue;
                }
                // No run can reach a marker that lies between units.
                LineKind::Action(StatementKind::Marker(_)) => continue,
                // A main program needs no heading.
                _ => {
                    let name = Name::new("MAIN", Span::new(line.span.start, line.span.start));
                    UnitBuilder::new(Heading::main_program(name))
                }
            },
        };

        let ends_unit = matches!(line.kind, LineKind::End);
        builder.add(line)?;
        if ends_unit {
            units.push(builder.unit);
        } else {
            unfinished = Some(builder);
        }
    }

    match unfinished {
        Some(builder) => Err(builder.missing_end(builder.unit.heading.name.span)),
        None => Ok(units),
    }
}

/// A block IF or a DO whose end has not come yet.
struct OpenConstruct {
    kind: ConstructKind,
    /// The statement that opened it.
    span: Span,
    /// The statements before it, in the block around it.
    preceding: Vec<Statement>,
}

enum ConstructKind {
    If {
        condition: Expression,
        /// The first branch, once an ELSE has ended it.
        then: Option<Vec<Statement>>,
        /// Whether it is the ELSE IF of the construct around it, so that one END IF closes both.
        is_else_if: bool,
    },
    Do {
        /// The label of its last statement. With none, it ends at an END DO.
        last_label: Option<Label>,
        iteration: Iteration,
    },
}

impl OpenConstruct {
    /// Whether it is an IF that has had no ELSE.
    fn is_in_first_branch(&self) -> bool {
        matches!(self.kind, ConstructKind::If { then: None, .. })
    }

    /// Whether it is a DO whose last statement is the one with `label`.
    fn ends_at(&self, label: Option<Label>) -> bool {
        let ConstructKind::Do { last_label: Some(last_label), .. } = self.kind else {
            return false;
        };
        label.is_some_and(|label| label.number == last_label.number)
    }

    fn never_closed(&self) -> Diagnostic {
        let keyword = match self.kind {
            ConstructKind::If { .. } => "IF",
            ConstructKind::Do { .. } => "DO",
        };
        let hint = match self.kind {
            ConstructKind::Do { last_label: Some(label), .. } => {
                format!("close it with `{} CONTINUE`, within any block around it", label.number)
            }
            _ => format!("close it with END {keyword}"),
        };

        Diagnostic::error(format!("this {keyword} is never closed")).at(self.span).hint(hint)
    }
}

/// A unit that has not met its END.
struct UnitBuilder {
    /// Its `body` holds the statements of the innermost open block, so far.
    unit: Unit,
    /// The innermost is last.
    open: Vec<OpenConstruct>,
    has_executable_statement: bool,
}

impl UnitBuilder {
    fn new(heading: Heading) -> Self {
        let unit = Unit {
            body_span: heading.name.span,
            heading,
            specifications: Vec::new(),
            body: Vec::new(),
            applied_names: HashSet::new(),
            jump_targets: HashSet::new(),
            formats: HashMap::new(),
        };
        Self { unit, open: Vec::new(), has_executable_statement: false }
    }

    /// Takes the next statement of the unit, and nests it within the open IF and DO blocks. While a
    /// block is open, `self.unit.body` holds just the statements of that block.
    fn add(&mut self, line: Line) -> Result<(), Diagnostic> {
        let Line { label, kind, span, applied_names } = line;

        // Names that are followed by parentheses are noted, since those that have no dimensions are
        // routines. In a specification, such as `REAL A(3)`, the parentheses hold dimensions
        // instead.
        if !matches!(kind, LineKind::Specification(_)) {
            self.unit.applied_names.extend(applied_names);
        }

        let kind = self.recognize_statement_function(kind);
        self.extend_body_span(&kind, span);
        if let Some(label) = label {
            self.unit.body.push(Statement { kind: StatementKind::Label(label), span: label.span });
        }

        match kind {
            LineKind::Specification(specification) => self.unit.specifications.push(specification),
            LineKind::Format(text) => {
                self.unit.formats.extend(label.map(|label| (label.number, text)));
            }
            LineKind::Action(kind) => {
                self.note_jump_targets(&kind);
                self.unit.body.push(Statement { kind, span });
            }
            LineKind::IfThen(condition) => {
                self.open(ConstructKind::If { condition, then: None, is_else_if: false }, span)?;
            }
            // It is an ELSE that holds another IF, and one END IF closes both.
            LineKind::ElseIf(condition) => {
                self.start_else(span)?;
                self.open(ConstructKind::If { condition, then: None, is_else_if: true }, span)?;
            }
            LineKind::Else => self.start_else(span)?,
            LineKind::EndIf => self.end_if(span)?,
            LineKind::EndDo => self.end_do(label, span)?,

            // None of these can be the last statement of a loop.
            LineKind::Do(last_label, iteration) => {
                return self.open(ConstructKind::Do { last_label, iteration }, span);
            }
            LineKind::End => return self.require_all_closed(),
            LineKind::Heading(_) => return Err(self.missing_end(span)),
        }

        // `DO 10` ends with the statement that has the label 10, and several loops may share that.
        while let Some(construct) = self.open.pop_if(|construct| construct.ends_at(label)) {
            self.close(construct);
        }
        Ok(())
    }

    /// `F(X) = ...` defines a function if F is no array, and no executable statement has come yet.
    fn recognize_statement_function(&self, kind: LineKind) -> LineKind {
        let LineKind::Action(StatementKind::Assign { target, value }) = kind else { return kind };

        if !self.has_executable_statement
            && let ExpressionKind::Apply(name, arguments) = &*target.kind
            && let Some(parameters) = arguments.iter().map(as_name).collect()
            && !self.unit.specifications.iter().any(|earlier| earlier.gives_dimensions(name))
        {
            let function = StatementFunction { name: name.clone(), parameters, value };
            return LineKind::Specification(Specification::StatementFunction(function));
        }
        LineKind::Action(StatementKind::Assign { target, value })
    }

    fn extend_body_span(&mut self, kind: &LineKind, span: Span) {
        let is_executable = !matches!(
            kind,
            LineKind::Specification(_)
                | LineKind::Format(_)
                | LineKind::Action(StatementKind::Marker(_))
        );
        if is_executable && !self.has_executable_statement {
            self.has_executable_statement = true;
            self.unit.body_span.start = span.start;
        }

        self.unit.body_span.end = span.end;
    }

    fn note_jump_targets(&mut self, kind: &StatementKind) {
        let targets = &mut self.unit.jump_targets;
        match kind {
            StatementKind::Goto(label) => {
                targets.insert(label.number);
            }
            StatementKind::ComputedGoto(labels, _) => {
                targets.extend(labels.iter().map(|label| label.number));
            }
            StatementKind::ArithmeticIf(_, labels) => {
                targets.extend(labels.iter().map(|label| label.number));
            }
            StatementKind::Read(transfer) => {
                targets.extend(transfer.jump_labels());
            }
            // Within one line this is a logical IF, which has no ELSE.
            StatementKind::If { then, .. } => {
                for statement in then {
                    self.note_jump_targets(&statement.kind);
                }
            }
            _ => {}
        }
    }

    /// Starts the block of an IF or a DO.
    fn open(&mut self, kind: ConstructKind, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() >= MAX_OPEN_BLOCKS {
            let message = format!("this is nested more than {MAX_OPEN_BLOCKS} deep");
            let hint = "split it up; each ELSE IF counts as a level";
            return Err(Diagnostic::error(message).at(span).hint(hint));
        }

        let preceding = mem::take(&mut self.unit.body);
        self.open.push(OpenConstruct { kind, span, preceding });
        Ok(())
    }

    /// Makes one statement of the construct that was innermost, and goes back to the block around
    /// it.
    fn close(&mut self, construct: OpenConstruct) {
        let block = mem::replace(&mut self.unit.body, construct.preceding);

        let kind = match construct.kind {
            ConstructKind::If { condition, then: Some(then), .. } => {
                StatementKind::If { condition, then, otherwise: block }
            }
            ConstructKind::If { condition, then: None, .. } => {
                StatementKind::If { condition, then: block, otherwise: Vec::new() }
            }
            ConstructKind::Do { iteration, .. } => StatementKind::Do(iteration, block),
        };
        self.unit.body.push(Statement { kind, span: construct.span });
    }

    /// Ends the first branch of the innermost IF.
    fn start_else(&mut self, span: Span) -> Result<(), Diagnostic> {
        if let Some(innermost) = self.open.last_mut()
            && let ConstructKind::If { then, .. } = &mut innermost.kind
            && then.is_none()
        {
            *then = Some(mem::take(&mut self.unit.body));
            return Ok(());
        }

        Err(self.misplaced_part_of_if("ELSE", span))
    }

    /// Closes the innermost IF, with each of its ELSE IFs.
    fn end_if(&mut self, span: Span) -> Result<(), Diagnostic> {
        let is_if = |open: &mut OpenConstruct| matches!(open.kind, ConstructKind::If { .. });

        while let Some(construct) = self.open.pop_if(is_if) {
            let is_else_if = matches!(construct.kind, ConstructKind::If { is_else_if: true, .. });
            self.close(construct);
            if !is_else_if {
                return Ok(());
            }
        }

        Err(self.misplaced_part_of_if("END IF", span))
    }

    /// Takes an END DO, which may have a `label`.
    fn end_do(&mut self, label: Option<Label>, span: Span) -> Result<(), Diagnostic> {
        let awaits_end_do = |open: &mut OpenConstruct| {
            matches!(open.kind, ConstructKind::Do { last_label: None, .. })
        };
        if let Some(construct) = self.open.pop_if(awaits_end_do) {
            self.close(construct);
            return Ok(());
        }

        // A loop that names a label is closed by that label, whatever statement has it.
        if self.open.last().is_some_and(|innermost| innermost.ends_at(label)) {
            return Ok(());
        }

        // If it may be meant for an outer construct, the innermost one is at fault.
        if !self.open.iter().all(OpenConstruct::is_in_first_branch) {
            self.require_all_closed()?;
        }
        Err(unmatched("END DO", "DO", span))
    }

    /// The error for an ELSE or an END IF that the innermost construct cannot take.
    fn misplaced_part_of_if(&self, keyword: &str, span: Span) -> Diagnostic {
        // If it may be meant for an outer IF, the innermost construct is at fault.
        let fits_outer_if = self.open.iter().any(OpenConstruct::is_in_first_branch);
        match self.open.last() {
            Some(innermost) if fits_outer_if => innermost.never_closed(),
            _ => unmatched(keyword, "IF", span),
        }
    }

    fn require_all_closed(&self) -> Result<(), Diagnostic> {
        match self.open.last() {
            Some(innermost) => Err(innermost.never_closed()),
            None => Ok(()),
        }
    }

    fn missing_end(&self, span: Span) -> Diagnostic {
        let message = format!("{} has no END", self.unit.heading.name.text);
        Diagnostic::error(message).at(span).hint("close each unit with END")
    }
}

fn as_name(expression: &Expression) -> Option<Name> {
    match &*expression.kind {
        ExpressionKind::Name(name) => Some(name.clone()),
        _ => None,
    }
}

/// The error for a statement that needs an `opener` before it, and has none.
fn unmatched(keyword: &str, opener: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("this {keyword} belongs to no {opener}"))
        .at(span)
        .hint("remove it, or add the statement that opens its block")
}
