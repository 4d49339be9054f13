//! The `code` figure, which has two forms.
//!
//! - `tables.rs` draws the listing beside its source (`listing.rs`), and the table of what was
//!   executed (`executed.rs`).
//! - `moment.rs` draws the machine at a moment: the program, the code area (`area.rs`) and the data
//!   area, side by side.
//!
//! Start at [`painter`], which chooses between them.

mod area;
mod executed;
pub mod listing;
mod moment;
mod registers;
mod tables;
mod window;

pub use moment::{CodeAreaPainter, CodeView};

use super::painter::Painter;
use super::style::Style;
use crate::settings::Part;
use crate::trace::Header;
use crate::trace::moment::Hit;
use tables::CodeTables;

/// Whether the figure has the table of what was executed, even with no moment.
pub fn shows_executed(header: &Header, style: &Style<'_>) -> bool {
    if let Some(is_chosen) = style.parts.choice(Part::Executed) {
        return is_chosen;
    }

    let is_whole_p_machine_program = header.is_p_machine() && style.routine.is_none();
    is_whole_p_machine_program || !style.blanks.is_empty()
}

/// The painter of the figure at `hits`. It draws the machine if the user has chosen a moment, and
/// has asked neither for the table of what was executed nor for blanks.
pub fn painter<'c>(header: &'c Header, style: Style<'c>, hits: &[Hit]) -> Box<dyn Painter + 'c> {
    let wants_table = style.parts.choice(Part::Executed) == Some(true) || !style.blanks.is_empty();

    if style.has_moment && !wants_table {
        Box::new(CodeAreaPainter::new(header, style, CodeView::Machine))
    } else {
        Box::new(CodeTables::new(header, style, hits))
    }
}
