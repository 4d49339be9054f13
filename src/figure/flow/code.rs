//! A routine's code as the rows of a table, with each statement beside its first instruction.

use std::ops::Range;

use super::{TEST_TINT, format_addresses, has_code, is_test};
use crate::figure::code::listing::{self, Beside, Listing, number_column, text_column};
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::style::Style;
use crate::figure::table::{ColumnHead, TableRow};
use crate::trace::{CodeAddress, Header, SequenceStep, Waypoint};

/// In code that is longer than this, each calling sequence is folded into one row.
const MAX_UNFOLDED_LENGTH: usize = 36;
/// A sequence that is shorter than this is not worth folding.
const MIN_FOLDED_LENGTH: CodeAddress = 3;

/// After this many rows, the rest of the code is only counted.
const MAX_ROWS: usize = 110;

const MAX_STATEMENT_LENGTH: usize = 30;

/// The code of a routine's statements, as a table.
pub struct RoutineCode {
    pub range: Range<CodeAddress>,
    /// Each column's title, and whether it holds numbers.
    pub head: Vec<ColumnHead>,
    pub rows: Vec<TableRow>,
    /// For each row, the instructions that it stands for.
    pub row_ranges: Vec<Range<CodeAddress>>,
}

impl RoutineCode {
    /// The code of the routine whose waypoints are `flow`.
    pub fn new(header: &Header, flow: &[Waypoint], style: &Style<'_>) -> Self {
        let head = vec![
            number_column("code.address", style),
            text_column("table.instruction", style),
            text_column("table.comment", style),
        ];
        let range = code_range(header, flow);

        let mut code = Self { range, head, rows: Vec::new(), row_ranges: Vec::new() };
        code.add_rows(header, flow, style);
        code
    }

    /// Fills the table with rows for the instructions in `self.range`, and notes which addresses
    /// each row stands for. `flow` has the routine's waypoints, in the order of the code: its
    /// statements and tests, each with the addresses of its code from `code.0` up to, but not
    /// including, `code.1`.
    fn add_rows(&mut self, header: &Header, flow: &[Waypoint], style: &Style<'_>) {
        let listing = Listing::new(header, style, Beside::Little);
        let mut waypoints = flow.iter().filter(|waypoint| has_code(waypoint)).peekable();

        let mut address = self.range.start;
        while address < self.range.end {
            // Drop the waypoints that have ended. The next one holds this instruction if it has
            // begun, which it may not have, since some instructions lie between waypoints.
            while waypoints.next_if(|waypoint| waypoint.code.1 <= address).is_some() {}
            let waypoint = waypoints.peek().copied().filter(|waypoint| waypoint.code.0 <= address);
            let statement_text = waypoint.and_then(|waypoint| statement_cell(waypoint, address));

            // A row stands for all the rest if the table is full, or for a whole calling sequence
            // if the routine is long, or else for one instruction.
            let row_end;
            let mut row;
            if self.rows.len() == MAX_ROWS {
                row_end = self.range.end;
                row = listing::gap_row((row_end - address).into(), style);
            } else if let Some(sequence_end) = self.folded_sequence_end(header, waypoint, address) {
                row_end = sequence_end;
                row = folded_row(address..row_end, statement_text, style);
            } else {
                row_end = address + 1;
                let comment = statement_text.unwrap_or_else(|| listing.comment(address));
                row = instruction_row(header, address, comment);
            }

            if waypoint.is_some_and(is_test) {
                row.tint = Some(TEST_TINT);
            }
            self.rows.push(row);
            self.row_ranges.push(address..row_end);
            address = row_end;
        }
    }

    /// Where a calling sequence that starts at `start` ends, if it is to be folded. Only a sequence
    /// within a statement is folded, so the routine's own return sequence never is.
    fn folded_sequence_end(
        &self,
        header: &Header,
        waypoint: Option<&Waypoint>,
        start: CodeAddress,
    ) -> Option<CodeAddress> {
        if self.range.len() <= MAX_UNFOLDED_LENGTH {
            return None;
        }

        let (_, statement_end) = waypoint?.code;
        let rest = &header.code[start as usize..statement_end as usize];
        let length = rest.iter().take_while(|line| line.does.is_some()).count() as CodeAddress;
        (length >= MIN_FOLDED_LENGTH).then_some(start + length)
    }
}

/// The code of the statements, and what follows the last of them, since jumps may go there: the
/// return sequence, or else one instruction.
fn code_range(header: &Header, flow: &[Waypoint]) -> Range<CodeAddress> {
    let (start, statements_end) = match flow {
        [] => return 0..0,
        [only] => only.code,
        [first, .., last] => (first.code.0, last.code.1),
    };

    let following = header.code.iter().skip(statements_end as usize);
    let return_length = following
        .take_while(|line| line.does.is_some_and(SequenceStep::is_in_return_sequence))
        .count();

    let end = statements_end + return_length.max(1) as CodeAddress;
    start..end.min(header.code.len() as CodeAddress)
}

/// The text of `waypoint`, if its first instruction is at `address`.
fn statement_cell(waypoint: &Waypoint, address: CodeAddress) -> Option<TextLine> {
    let (start, _) = waypoint.code;
    if start != address {
        return None;
    }
    Some(TextLine::mono(shorten(&waypoint.text, MAX_STATEMENT_LENGTH), 13).ink(Ink::StaticLink))
}

fn instruction_row(header: &Header, address: CodeAddress, comment: TextLine) -> TableRow {
    let text = &header.code[address as usize].text;
    let cells = vec![listing::address(address), listing::instruction(text), comment];
    TableRow { cells, tint: None }
}

/// The one row of a calling sequence. It has a comment only if a `statement` starts with it.
fn folded_row(
    code: Range<CodeAddress>,
    statement: Option<TextLine>,
    style: &Style<'_>,
) -> TableRow {
    let cells = vec![
        TextLine::mono(format_addresses((code.start, code.end)), 13).muted(),
        TextLine::sans(style.word("flow.sequence"), 13).muted(),
        statement.unwrap_or_default(),
    ];
    TableRow { cells, tint: None }
}
