//! The `code` figure as tables: the listing, what was executed, or both side by side.

use serde::Serialize;

use super::executed::{ExecutionLog, TEXT_LIMITS, TableLimits};
use super::listing::{Beside, Listing, without_addresses};
use crate::figure::drawing::{Drawing, LegendKey, Sample, TextForm};
use crate::figure::painter::Painter;
use crate::figure::scene::Canvas;
use crate::figure::style::Style;
use crate::figure::table::{self, ColumnHead, TableRow};
use crate::settings::{Allocation, Part};
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Detail, Event, Header, RunPoint, State};

/// How many rows of a listing are drawn, and how many are given as text.
const MAX_DRAWN_ROWS: usize = 120;
const MAX_TEXT_ROWS: usize = 20_000;

/// How much of what was executed is drawn for a whole run, and how much for a moment within it.
const WHOLE_RUN_LIMITS: TableLimits = TableLimits { first_rows: 50, last_rows: 8, stack_cells: 30 };
const MOMENT_LIMITS: TableLimits =
    TableLimits { first_rows: 0, last_rows: TEXT_LIMITS.last_rows, stack_cells: 30 };

/// The space between the two tables.
const GAP: i32 = 28;

/// The painter of the tables.
pub struct CodeTables<'c> {
    header: &'c Header,
    style: Style<'c>,
    log: ExecutionLog<'c>,
    drawings: Vec<Drawing>,
}

/// One of the two tables. Its form as text has room for more rows than its picture.
struct CodeTable {
    head: Vec<ColumnHead>,
    drawn_rows: Vec<TableRow>,
    text_rows: Vec<TableRow>,
}

/// The facts of `code.title`, `code.description` and `code.why`.
#[derive(Serialize)]
struct CodeFacts {
    has_listing: bool,
    /// How many instructions have been executed, if the figure shows them.
    steps: Option<u64>,
    has_stack: bool,
    alloc: Allocation,
    /// The rows that are drawn, in words.
    rows: String,
}

impl Painter for CodeTables<'_> {
    fn detail(&self) -> Detail {
        Detail::Instructions
    }

    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.log.watch(state, event);
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        self.drawings.push(self.draw(Some(state)));
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        if self.drawings.is_empty() {
            return Ok(vec![self.draw(None)]);
        }
        Ok(self.drawings)
    }
}

impl<'c> CodeTables<'c> {
    pub fn new(header: &'c Header, style: Style<'c>, hits: &[Hit]) -> Self {
        Self { header, style, log: ExecutionLog::new(header, hits), drawings: Vec::new() }
    }

    /// Draws the program's listing beside the table of the instructions executed up to `state`.
    /// With no state, nothing has run, and there is only the listing.
    fn draw(&self, state: Option<&State<'_>>) -> Drawing {
        let header = self.header;
        let style = &self.style;
        let has_blanks = !style.blanks.is_empty();

        // An exercise, which has blanks for a student to fill in, has the listing only if the user
        // asks for it.
        let has_listing = state.is_none() || style.parts.choice(Part::Code).unwrap_or(!has_blanks);
        let mut tables = Vec::new();
        if has_listing {
            tables.push(self.listing_table());
        }
        if let Some(state) = state {
            tables.push(self.executed_table(state));
        }

        let mut body = Canvas::default();
        let mut texts = Vec::new();
        let mut descriptions = Vec::new();
        for CodeTable { head, drawn_rows, text_rows } in &tables {
            body.add_beside(table::tight(head, drawn_rows, &table::widths(head, drawn_rows)), GAP);
            texts.push(table::as_text(head, text_rows));
            descriptions.push(table::describe(drawn_rows));
        }

        let facts = CodeFacts {
            has_listing,
            steps: state.map(|state| state.processor.count),
            has_stack: header.stacks_records(),
            alloc: header.discipline.alloc,
            rows: descriptions.join(". "),
        };
        let title = style.say("code.title", &facts);
        let description = style.text("code.description", &facts);

        // The legend explains the colour of the cells that an instruction wrote. Those appear only
        // in the stack column of the executed table.
        let mut legend = Vec::new();
        if state.is_some() && header.stacks_records() && !has_blanks {
            legend.push(LegendKey::new(Sample::None, style.word("code.legend-written")));
        }

        let caption = style.say("code.why", &facts);
        let text = if texts.len() == 1 { texts.remove(0) } else { TextForm::Several(texts) };
        Drawing { body, title, description, legend, caption, text }
    }

    fn listing_table(&self) -> CodeTable {
        let listing = Listing::new(self.header, &self.style, Beside::Source);
        let first_rows = |max_rows| without_addresses(listing.window(0, None, max_rows));

        CodeTable {
            head: listing.head(),
            drawn_rows: first_rows(MAX_DRAWN_ROWS),
            text_rows: first_rows(MAX_TEXT_ROWS),
        }
    }

    fn executed_table(&self, state: &State<'_>) -> CodeTable {
        let last_step = state.processor.count;
        let has_ended = matches!(state.point, RunPoint::End);
        let drawn_limits = if has_ended { WHOLE_RUN_LIMITS } else { MOMENT_LIMITS };

        CodeTable {
            head: self.log.head(&self.style),
            drawn_rows: self.log.rows(last_step, drawn_limits, &self.style),
            text_rows: self.log.rows(last_step, TEXT_LIMITS, &self.style),
        }
    }
}
