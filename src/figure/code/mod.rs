//! The `code` figure: the listing beside its source; the table of what was executed; or, at a
//! moment, the program, the code area and the data area side by side.

mod executed;
pub mod listing;
mod moment;
mod registers;

use serde_json::json;

pub use moment::{CodeAreas, Scope};

use super::drawing::{Drawing, Key, Sample, TextForm};
use super::painter::Painter;
use super::scene::Canvas;
use super::style::Style;
use super::table::{self, TableRow};
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Detail, Event, Header, Point, State};
use executed::{AS_TEXT, Executed, Extent};
use listing::{Beside, Listing};

/// How many instructions of a listing are drawn, and how many are given as text.
const DRAWN: usize = 120;
const WRITTEN: usize = 20_000;
const WHOLE_RUN: Extent = Extent { first: 50, last: 8, cells: 30 };
const UP_TO_A_MOMENT: Extent = Extent { first: 0, last: AS_TEXT.last, cells: 30 };

/// Whether the figure has the table of what was executed, even with no moment.
pub fn shows_executed(header: &Header, style: &Style<'_>) -> bool {
    let is_usual = header.is_p_machine() && style.routine.is_none() || !style.blanks.is_empty();
    style.parts.choice(Part::Executed).unwrap_or(is_usual)
}

pub fn painter<'c>(header: &'c Header, style: Style<'c>, hits: &[Hit]) -> Box<dyn Painter + 'c> {
    let is_table = style.parts.choice(Part::Executed) == Some(true)
        || !style.blanks.is_empty()
        || !style.has_moment;
    match is_table {
        true => Box::new(Tables {
            header,
            executed: Executed::new(header, hits),
            style,
            drawings: Vec::new(),
        }),
        false => Box::new(CodeAreas::new(header, style, Scope::Machine)),
    }
}

struct Tables<'c> {
    header: &'c Header,
    style: Style<'c>,
    executed: Executed<'c>,
    drawings: Vec<Drawing>,
}

impl Painter for Tables<'_> {
    fn detail(&self) -> Detail {
        Detail::Instructions
    }

    fn watch(&mut self, state: &State<'_>, event: &Event) {
        self.executed.watch(state, event);
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        self.drawings.push(self.draw(Some(state)));
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        Ok(if self.drawings.is_empty() { vec![self.draw(None)] } else { self.drawings })
    }
}

impl Tables<'_> {
    fn draw(&self, state: Option<&State<'_>>) -> Drawing {
        let (header, style) = (self.header, &self.style);
        let (mut body, mut texts, mut told) = (Canvas::default(), Vec::new(), Vec::new());
        let mut add = |head: &table::Head, drawn: Vec<TableRow>, written: Vec<TableRow>| {
            body.add_beside(table::tight(head, &drawn, &table::widths(head, &drawn)), 28);
            texts.push(table::as_text(head, &written));
            told.push(table::told(&drawn));
        };
        let has_listing =
            state.is_none() || style.parts.choice(Part::Code).unwrap_or(style.blanks.is_empty());
        if has_listing {
            let listing = Listing::new(header, style, Beside::Source);
            let rows =
                |most| listing.window(0, None, most).into_iter().map(|(_, row)| row).collect();
            add(&listing.head(), rows(DRAWN), rows(WRITTEN));
        }
        if let Some(state) = state {
            let extent = if matches!(state.point, Point::End) { WHOLE_RUN } else { UP_TO_A_MOMENT };
            let rows = |extent| self.executed.rows(state.processor.count, extent, style);
            add(&self.executed.head(style), rows(extent), rows(AS_TEXT));
        }
        let facts = json!({
            "has_listing": has_listing,
            "steps": state.map(|state| state.processor.count),
            "has_stack": header.stacks_records(),
            "alloc": header.discipline.alloc,
            "rows": told.join(". "),
        });
        Drawing {
            body,
            title: style.say("code.title", facts.clone()),
            description: style.text("code.description", facts.clone()),
            legend: Vec::from_iter(
                (state.is_some() && header.stacks_records() && style.blanks.is_empty())
                    .then(|| Key::new(Sample::None, style.word("code.legend-written"))),
            ),
            caption: style.say("code.why", facts),
            text: if texts.len() == 1 { texts.remove(0) } else { TextForm::Several(texts) },
        }
    }
}
