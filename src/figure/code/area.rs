//! The code area at a moment: the registers above a window on the listing, with an arrow for IP.

use super::listing::{Beside, Listing, ListingRow, without_addresses};
use super::registers::{RegisterReading, RegisterStrip, read_registers};
use super::window::MIN_WINDOW_ROWS;
use crate::figure::drawing::TextForm;
use crate::figure::prose::Prose;
use crate::figure::scene::{Anchor, Canvas, Ink, Stroke, TextLine};
use crate::figure::style::Style;
use crate::figure::table::{self, ColumnHead, TIGHT_ROW_HEIGHT, TableRow};
use crate::trace::{CodeAddress, Header, State};

/// How many rows of the listing are shown, unless the figure must fit a given room.
pub const MAX_ROWS: usize = 40;

/// A listing of more instructions than this is measured only where it is drawn.
const MAX_MEASURED_INSTRUCTIONS: usize = 3_000;

/// The room at the left of the listing for IP's name and arrow.
const GUTTER: i32 = 46;
/// Where in the gutter the name ends, and where the arrow starts and ends.
const IP_NAME_RIGHT: i32 = GUTTER - 22;
const IP_ARROW_TAIL: i32 = GUTTER - 18;
const IP_ARROW_TIP: i32 = GUTTER - 1;

/// The space between the registers and the listing.
const STRIP_GAP: i32 = 10;

/// The processor at one moment.
pub struct ProcessorSnapshot {
    ip: CodeAddress,
    /// The instruction that has just run.
    last: Option<CodeAddress>,
    registers: Vec<RegisterReading>,
}

impl ProcessorSnapshot {
    pub fn new(state: &State<'_>, style: &Style<'_>) -> Self {
        Self {
            ip: state.processor.ip,
            last: state.processor.last.as_ref().map(|effect| effect.address),
            registers: read_registers(state, style),
        }
    }
}

/// The code area at one moment, as a picture, in words and as text.
pub struct DrawnCodeArea {
    pub canvas: Canvas,
    pub description: String,
    pub text: TextForm,
}

/// Draws the code area for each of `snapshots`. All have the same columns and the same width, so
/// that a series holds still.
pub fn draw_code_areas(
    header: &Header,
    snapshots: &[&ProcessorSnapshot],
    beside: Beside,
    style: &Style<'_>,
) -> Vec<DrawnCodeArea> {
    let layout = CodeAreaLayout::new(header, snapshots, beside, style);
    let mut areas: Vec<DrawnCodeArea> =
        snapshots.iter().map(|snapshot| layout.draw(snapshot)).collect();

    let widest = areas.iter().map(|area| area.canvas.width).fold(0, i32::max);
    for area in &mut areas {
        area.canvas.width = widest;
    }
    areas
}

/// The measures that all the moments of a series share.
struct CodeAreaLayout<'l> {
    listing: Listing<'l>,
    ip_name: &'l str,
    head: Vec<ColumnHead>,
    column_widths: Vec<i32>,
    strip: RegisterStrip,
    listing_top: i32,
    max_rows: usize,
}

impl<'l> CodeAreaLayout<'l> {
    fn new(
        header: &'l Header,
        snapshots: &[&ProcessorSnapshot],
        beside: Beside,
        style: &'l Style<'l>,
    ) -> Self {
        let listing = Listing::new(header, style, beside);
        let head = listing.head();
        let column_widths = table::widths(&head, &rows_to_measure(&listing, snapshots));

        // The registers wrap to the width of the listing.
        let width = GUTTER + table::tight(&head, &[], &column_widths).width;
        let readings = snapshots.iter().flat_map(|snapshot| &snapshot.registers);
        let strip = RegisterStrip::new(readings, width);
        let listing_top = strip.height + STRIP_GAP;

        let max_rows = match style.room {
            Some(room) => {
                let rows_under_head = (room.height - listing_top) / TIGHT_ROW_HEIGHT - 1;
                rows_under_head.max(MIN_WINDOW_ROWS as i32) as usize
            }
            None => MAX_ROWS,
        };

        let ip_name = &header.convention.words.instruction_pointer;
        Self { listing, ip_name, head, column_widths, strip, listing_top, max_rows }
    }

    fn draw(&self, snapshot: &ProcessorSnapshot) -> DrawnCodeArea {
        let window = self.listing.window(snapshot.ip, snapshot.last, self.max_rows);
        let ip_row = row_of(&window, snapshot.ip);
        let last_row = snapshot.last.and_then(|last| row_of(&window, last));

        let mut rows = without_addresses(window);
        if let Some(index) = last_row {
            rows[index].tint = Some(Ink::Mark);
        }

        let mut canvas = self.strip.draw(&snapshot.registers);
        let listing = table::tight(&self.head, &rows, &self.column_widths);
        canvas.width = canvas.width.max(GUTTER + listing.width);
        canvas.height = self.listing_top + listing.height;
        canvas.place(listing, (GUTTER, self.listing_top));

        // The listing has been drawn, so the mark in the row appears only in the words and the text.
        if let Some(index) = ip_row {
            self.draw_ip_arrow(&mut canvas, index);
            self.mark_ip_in_text(&mut rows[index]);
        }

        let registers = registers_as_text(&snapshot.registers);
        let text = TextForm::Several(vec![registers, table::as_text(&self.head, &rows)]);
        DrawnCodeArea { canvas, description: table::describe(&rows), text }
    }

    fn draw_ip_arrow(&self, canvas: &mut Canvas, row: usize) {
        let y = self.listing_top + table::tight_middle(row);

        // The gutter has room for two characters of the name.
        let name = TextLine::mono(format!("{:.2}", self.ip_name), 13).bold();
        canvas.text((IP_NAME_RIGHT, y), Anchor::End, name);
        canvas.arrow(&[(IP_ARROW_TAIL, y), (IP_ARROW_TIP, y)], Stroke::new(Ink::Text, 1.4));
    }

    /// Adds `← IP` after the instruction, which is in the first column that is not of numbers.
    fn mark_ip_in_text(&self, row: &mut TableRow) {
        for (cell, column) in row.cells.iter_mut().zip(&self.head) {
            if !column.holds_numbers {
                cell.append(TextLine::mono(format!("  ← {}", self.ip_name), 13));
                return;
            }
        }
    }
}

/// The rows that set the widths of the columns.
fn rows_to_measure(listing: &Listing<'_>, snapshots: &[&ProcessorSnapshot]) -> Vec<TableRow> {
    let extent = listing.extent();
    if extent.len() <= MAX_MEASURED_INSTRUCTIONS {
        return without_addresses(listing.rows(extent));
    }

    let windows =
        snapshots.iter().map(|snapshot| listing.window(snapshot.ip, snapshot.last, MAX_ROWS));
    windows.flat_map(without_addresses).collect()
}

/// The index of the row that shows the instruction at `address`.
fn row_of(window: &[ListingRow], address: CodeAddress) -> Option<usize> {
    window.iter().position(|row| row.address == Some(address))
}

/// The registers on one line, as in `IP = 7, FP = 3`.
fn registers_as_text(registers: &[RegisterReading]) -> TextForm {
    let values = registers
        .iter()
        .map(|register| Prose::code(format!("{} = {}", register.name, register.value)));
    TextForm::Outline(vec![(0, Prose::join(values, ", "))])
}
