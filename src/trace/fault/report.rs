//! How a run-time error is reported: its event, its chain of calls and its hint.

use super::Fault;
use crate::source::{Diagnostic, Span, count};
use crate::trace::{Cost, Event, Header, Notation, RoutineId};

/// How many of the newest entries of a chain of calls are listed. The oldest is listed too.
const MAX_LISTED_CALLS: usize = 10;

/// A routine that was active when a run failed, and the line that it had reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ActiveCall {
    pub routine: RoutineId,
    pub line: u32,
}

impl Fault {
    /// The message in the words of the program's language.
    pub fn message(&self, notation: &Notation) -> String {
        let null = &notation.null;
        if !notation.has_undefined_behaviour {
            return match self {
                Self::Nil => format!("this is {null} or unassigned, so it points to nothing"),
                _ => self.to_string(),
            };
        }

        match self {
            Self::Nil => {
                format!("this pointer is {null} or uninitialized, so it points to nothing")
            }
            Self::DanglingAddress { .. } => {
                "dangling pointer: this points to a local variable that no longer exists".into()
            }
            Self::Index { value, array, range } => format!(
                "out of bounds: the index is {value}, and {array} has the elements {}",
                range.replace("..", " to ")
            ),
            Self::Overflow => "signed overflow: the result does not fit its type".into(),
            Self::Range { value, target, range } if !self.is_overflow() => format!(
                "undefined behaviour: {value} is out of range for {target}, which must be {}",
                range.replace("..", " to ")
            ),
            Self::Range { value, target, range } => format!(
                "signed overflow: {value} does not fit in {target}, which holds {}",
                range.replace("..", " to ")
            ),
            _ => self.to_string(),
        }
    }

    /// Whether a signed number has grown too large. A range with no negative numbers is that of
    /// something else, such as the count of a shift.
    pub fn is_overflow(&self) -> bool {
        match self {
            Self::Range { range, .. } => range.starts_with('-'),
            _ => matches!(self, Self::Overflow),
        }
    }

    /// Whether this is a misuse of memory, or something else that the language leaves undefined.
    /// Notes and slides teach such an error, and give up at any other.
    pub fn is_lesson(&self, notation: &Notation) -> bool {
        match self {
            Self::DanglingPointer { .. }
            | Self::DanglingAddress { .. }
            | Self::UseAfterFree { .. }
            | Self::DoubleFree { .. }
            | Self::InvalidFree { .. }
            | Self::OutOfBounds { .. }
            | Self::Unterminated { .. }
            | Self::ReadOnly { .. }
            | Self::BlockTooSmall { .. }
            | Self::Undefined { .. } => true,
            Self::Nil
            | Self::Index { .. }
            | Self::Overflow
            | Self::Range { .. }
            | Self::DivisionByZero => notation.has_undefined_behaviour,
            _ => false,
        }
    }

    /// The event that ends a run with this fault, which arose at `span`.
    pub fn event(self, header: &Header, span: Span, cost: Cost) -> Event {
        Event::Error {
            message: self.message(&header.notation),
            fault: self,
            line: header.source.line_of(span.start),
            span,
            cost,
        }
    }

    /// The error as a terminal shows it. `chain` is the chain of calls, oldest first.
    pub fn diagnostic(&self, header: &Header, span: Span, chain: &[ActiveCall]) -> Diagnostic {
        const HOW_TO_DRAW: &str = "`--at error` draws the machine as it stopped";

        let mut error = Diagnostic::error(self.message(&header.notation)).at(span);
        let chain = calls_for_reader(header, chain);
        if !chain.is_empty() {
            error = error.note(format_call_chain(header, &chain));
        }

        match self.advice() {
            Some(advice) => error.hint(format!("{advice}; {HOW_TO_DRAW}")),
            None => error.hint(HOW_TO_DRAW),
        }
    }

    /// What the user can do about the fault, where the message does not make that plain.
    fn advice(&self) -> Option<&'static str> {
        let advice = match self {
            Self::MaxSteps { .. } => "look for a loop that never ends, or raise --max-steps",
            Self::MaxDepth { .. } => "look for a recursion that never ends, or raise --max-depth",
            Self::MaxCells { .. } => "use smaller arrays, or raise --max-cells",
            Self::MaxText { .. } => "print less, or raise --max-text",
            Self::MaxStrings { .. } | Self::MaxCopying { .. } => {
                "look for one that grows for ever, or raise --max-text and --max-steps"
            }
            Self::EmptyStack => "push each operand first, with LIT or LOD",
            Self::NoCell { .. } => "check its L and its M",
            Self::BrokenLinks => {
                "a procedure must first reserve the cells that CAL wrote, and keep its variables past them"
            }
            Self::NoInstruction { .. } => "end the main block with a halt or a RET",
            Self::Unterminated { .. } => {
                "leave room for a '\\0' after the characters, and store one"
            }
            Self::ReadOnly { .. } => "keep the string in an array, as in char s[] = \"text\"",
            Self::BlockTooSmall { .. } => "ask for the size of what is pointed to, as in sizeof *p",
            Self::BadInput { .. } => "check --input or the @input comment",
            Self::DanglingClosure { .. } => "--alloc heap keeps such a frame",
            Self::Recursion { .. } => "each routine has only one record, so use --alloc stack",
            Self::NotVariable { .. } => "pass a variable, or pass that parameter by value",
            _ => return None,
        };
        Some(advice)
    }
}

/// `chain` without the start-up code, and with each inner block as a line of its function.
fn calls_for_reader(header: &Header, chain: &[ActiveCall]) -> Vec<ActiveCall> {
    let mut calls: Vec<ActiveCall> = Vec::new();
    for &call in chain {
        if header.is_activation(call.routine) {
            calls.push(call);
        } else if let Some(function) = calls.last_mut() {
            function.line = call.line;
        }
    }
    calls
}

/// Lists a chain of calls, which is given oldest first, from the newest to the oldest.
fn format_call_chain(header: &Header, chain: &[ActiveCall]) -> String {
    // A recursion gives many equal entries in a row, and they share one line.
    let groups: Vec<&[ActiveCall]> = chain.chunk_by(|older, newer| older == newer).rev().collect();

    let mut lines = vec!["the chain of calls, newest first:".to_owned()];
    for (index, group) in groups.iter().enumerate() {
        let oldest = groups.len() - 1;
        if index < MAX_LISTED_CALLS || index == oldest {
            let ActiveCall { routine, line } = group[0];
            let mut entry = format!("  {}, at line {line}", header[routine].name);
            if group.len() > 1 {
                entry += &format!(" ({} frames)", group.len());
            }
            lines.push(entry);
        } else if index == MAX_LISTED_CALLS {
            let omitted: usize = groups[index..oldest].iter().map(|group| group.len()).sum();
            lines.push(format!("  … {}", count(omitted as u64, "more frame")));
        }
    }

    lines.join("\n")
}
