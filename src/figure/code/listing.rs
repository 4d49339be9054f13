//! The code area as the rows of a table. `window.rs` chooses the rows if there is no room for all.

use std::ops::Range;

use serde::Serialize;

use crate::figure::prose::{CountFacts, expand_tabs, shorten};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::facts::code_label;
use crate::figure::style::Style;
use crate::figure::table::{ColumnHead, TableRow};
use crate::settings::{Choice, Jumps};
use crate::trace::{CodeAddress, Header, PAction, RoutineId};

const FONT_SIZE: i32 = 13;

/// The longest instruction, source line or heading.
const MAX_TEXT_LENGTH: usize = 48;
/// The longest name in a comment.
const MAX_NAME_LENGTH: usize = 28;

/// What stands beside each instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beside {
    /// The number and the text of its source line, and a comment.
    Source,
    /// The number of that line and a comment, for a listing that has the source next to it.
    LineNumber,
    /// Only the number, where there is little room. A P-machine's instruction keeps its comment,
    /// since it says little by itself.
    Little,
}

/// Makes rows for the instructions of a program.
pub struct Listing<'l> {
    header: &'l Header,
    pub(super) style: &'l Style<'l>,
    beside: Beside,
    /// Where each routine's statements start, in the order of the code.
    routine_starts: Vec<(CodeAddress, RoutineId)>,
}

/// A row of a listing.
pub struct ListingRow {
    /// The instruction that it shows. A heading or a gap has none.
    pub address: Option<CodeAddress>,
    pub row: TableRow,
}

/// The facts of `code.comment`.
#[derive(Serialize)]
struct CommentFacts {
    /// The words for the step of a calling or return sequence that starts with this instruction.
    does: Option<String>,
    /// Whether the instruction is part of any such step.
    is_step: bool,
    /// The variable, the routine or the shared subexpression that it is about.
    about: String,
    /// What it does, on a P-machine.
    action: Option<PAction>,
    /// Where it jumps, if its text gives only the distance.
    target: Option<CodeAddress>,
}

impl<'l> Listing<'l> {
    pub fn new(header: &'l Header, style: &'l Style<'l>, beside: Beside) -> Self {
        let mut routine_starts: Vec<_> = header
            .routine_ids()
            .filter(|&id| !header.is_inline(id))
            .map(|id| (routine_start(header, id), id))
            .collect();
        routine_starts.sort_unstable();

        Self { header, style, beside, routine_starts }
    }

    /// The code of the routine that the figure is about, or else all the code.
    pub fn extent(&self) -> Range<CodeAddress> {
        let code_end = self.header.code.len() as CodeAddress;
        let Some(routine) = self.style.routine else { return 0..code_end };
        let start = routine_start(self.header, self.header.code_owner(routine)).min(code_end);

        // It ends where another routine begins: at its statements, or at the jump to them.
        let statements = self.routine_starts.iter().map(|&(address, _)| address);
        let entries = self.routine_starts.iter().map(|&(_, routine)| self.header[routine].entry);
        let later_boundaries = statements.chain(entries).filter(|&address| address > start);
        start..later_boundaries.fold(code_end, CodeAddress::min)
    }

    /// A code file is its own source, so it has no lines to refer to.
    fn has_line_numbers(&self) -> bool {
        !self.header.is_code_file()
    }

    fn has_source_text(&self) -> bool {
        self.has_line_numbers() && self.beside == Beside::Source
    }

    fn has_comments(&self) -> bool {
        self.beside != Beside::Little || self.header.is_p_machine()
    }

    /// Each column's title, and whether it holds numbers.
    pub fn head(&self) -> Vec<ColumnHead> {
        let mut head = Vec::new();
        if self.has_line_numbers() {
            head.push(number_column("table.line", self.style));
        }
        if self.has_source_text() {
            head.push(text_column("table.source", self.style));
        }

        head.push(number_column("code.address", self.style));
        head.push(text_column("table.instruction", self.style));
        if self.has_comments() {
            head.push(text_column("table.comment", self.style));
        }
        head
    }

    /// A row for each instruction in `range`, and a heading wherever a routine starts.
    pub fn rows(&self, range: Range<CodeAddress>) -> Vec<ListingRow> {
        let code = &self.header.code;
        let mut rows = Vec::new();
        let mut previous_line = None;

        for address in range {
            if let Some(routine) = self.routine_starting_at(address) {
                let name = shorten(&code_label(self.header, self.style, routine), MAX_TEXT_LENGTH);
                let heading =
                    TableRow::heading(name, Ink::of_routine(self.header.function_of(routine)));
                rows.push(ListingRow { address: None, row: heading });
                previous_line = None;
            }

            // A source line is given only with the first of a run of its instructions.
            let line = code[address as usize].line;
            let new_line = if previous_line == Some(line) { None } else { Some(line) };
            previous_line = Some(line);

            let row = self.instruction_row(address, new_line);
            rows.push(ListingRow { address: Some(address), row });
        }
        rows
    }

    /// How many rows [`rows`](Self::rows) gives for `range`, with the headings.
    pub fn row_count(&self, range: &Range<CodeAddress>) -> usize {
        let headings = self.routine_starts.iter().filter(|(start, _)| range.contains(start));
        range.len() + headings.count()
    }

    fn routine_starting_at(&self, address: CodeAddress) -> Option<RoutineId> {
        let index = self.routine_starts.binary_search_by_key(&address, |&(start, _)| start).ok()?;
        let (_, routine) = self.routine_starts[index];
        Some(routine)
    }

    /// The row of the instruction at `code_address`. With no `source_line`, the cells for the source
    /// are empty.
    fn instruction_row(&self, code_address: CodeAddress, source_line: Option<u32>) -> TableRow {
        let comment = self.comment(code_address);

        let mut cells = Vec::new();
        if self.has_line_numbers() {
            let number = source_line.map_or_else(String::new, |line| line.to_string());
            cells.push(TextLine::mono(number, FONT_SIZE).muted());
        }
        if self.has_source_text() {
            let text = source_line.map_or_else(String::new, |line| self.source_text(line));
            cells.push(TextLine::mono(text, FONT_SIZE).ink(Ink::StaticLink));
        }

        cells.push(address(code_address));
        cells.push(instruction(&self.header.code[code_address as usize].text));
        if self.has_comments() {
            cells.push(comment);
        }
        TableRow { cells, tint: None }
    }

    fn source_text(&self, line: u32) -> String {
        let source = &self.header.source;
        let text = expand_tabs(source.slice(source.line_span(line)));
        shorten(text.trim(), MAX_TEXT_LENGTH)
    }

    /// A few words on what the instruction at `address` is for.
    pub fn comment(&self, address: CodeAddress) -> TextLine {
        let code = &self.header.code;
        let index = address as usize;
        let line = &code[index];

        // A step of a sequence is named only at its first instruction.
        let starts_step = index == 0 || code[index - 1].does != line.does;
        let does = match line.does {
            Some(step) if starts_step => Some(self.style.word(&format!("does.{}", step.name()))),
            _ => None,
        };

        let has_relative_jumps = self.header.convention.jumps == Jumps::Relative;
        let facts = CommentFacts {
            does,
            is_step: line.does.is_some(),
            about: shorten(&line.about, MAX_NAME_LENGTH),
            action: line.pcode.map(|pcode| pcode.action),
            target: if has_relative_jumps { line.target } else { None },
        };
        TextLine::of(&self.style.say("code.comment", facts), FONT_SIZE).muted()
    }
}

/// Where the statements of `routine` start. That is its entry, except on a P-machine, where a block
/// opens with a jump over its inner procedures.
fn routine_start(header: &Header, routine: RoutineId) -> CodeAddress {
    let entry = header[routine].entry;
    match header.code.get(entry as usize).and_then(|line| line.pcode) {
        Some(opening) if opening.action == PAction::Jump => opening.m as CodeAddress,
        _ => entry,
    }
}

/// The rows as a table takes them.
pub fn without_addresses(rows: Vec<ListingRow>) -> Vec<TableRow> {
    rows.into_iter().map(|listed| listed.row).collect()
}

/// The head of a column of numbers, whose title is the phrase `key`.
pub fn number_column(key: &str, style: &Style<'_>) -> ColumnHead {
    ColumnHead::of_numbers(style.word(key))
}

/// The head of a column of text, whose title is the phrase `key`.
pub fn text_column(key: &str, style: &Style<'_>) -> ColumnHead {
    ColumnHead::of_text(style.word(key))
}

/// The cell for the address of an instruction.
pub fn address(address: CodeAddress) -> TextLine {
    TextLine::mono(address.to_string(), FONT_SIZE).muted()
}

/// The cell for the text of an instruction.
pub fn instruction(text: &str) -> TextLine {
    TextLine::mono(shorten(text, MAX_TEXT_LENGTH), FONT_SIZE)
}

/// The row that stands for `count` instructions that are left out, if there are any.
pub fn gap(count: u64, style: &Style<'_>) -> Option<TableRow> {
    (count > 0).then(|| gap_row(count, style))
}

/// A row that says that `count` instructions are left out.
pub fn gap_row(count: u64, style: &Style<'_>) -> TableRow {
    TableRow::remark(style.text("code.more", CountFacts { count }))
}
