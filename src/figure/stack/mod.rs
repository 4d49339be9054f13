//! The `stack` figure; `lookup`, which is the stack with one route picked out; `memory`, which is
//! the stack among the other parts of the data area; and `heap`, which has only the stack's pointers.
//!
//! Start here, at the painter. For each moment `build/` turns the state into a column, whose
//! rows come from `rows/`; `visibility.rs` says which fields get one. The column is then told in
//! words by `text.rs` and explained by `legend.rs`. For an exam, `blank.rs` takes the answers out
//! of it. All the geometry is in `figure/column/`, and in `figure/heap/` for what is beside it.

mod blank;
mod build;
pub mod facts;
mod legend;
pub mod rows;
mod text;
mod visibility;

pub use visibility::is_shown;

use super::drawing::Drawing;
use super::explain::{self, Lookup};
use super::heap::{DataPicture, draw_sequence, draw_sheet};
use super::painter::Painter;
use super::prose::Prose;
use super::scene::Canvas;
use super::style::Style;
use crate::settings::{Blank, Part};
use crate::source::Diagnostic;
use crate::trace::{Detail, Header, RunPoint, State};
use blank::SheetKind;
use legend::{Shading, legend};

/// What a stack is drawn to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StackSubject {
    /// Whatever is happening at its moment.
    Moment,
    /// How one variable is reached from the running frame.
    Lookup,
    /// The whole data area, with the stack as one part of it.
    Memory,
    /// What the last statement did, whatever the next will do.
    Changes,
    /// What the last instruction did, with every cell and its address.
    Instruction,
    /// The heap, with only the variables that concern it.
    Heap,
}

impl StackSubject {
    /// Whether the figure goes by addresses, so that the blocks of the heap are in its column.
    fn lists_blocks(self) -> bool {
        matches!(self, Self::Memory | Self::Instruction)
    }
}

/// Paints the stack at each of some moments.
pub struct StackPainter<'s> {
    style: Style<'s>,
    subject: StackSubject,
    /// The drawings that must wait for their bodies until every moment is known, since they all share
    /// one layout.
    pending: Vec<(DataPicture, Drawing)>,
    /// The drawings with blanks. Each has a layout of its own, so it is complete at once.
    sheets: Vec<Drawing>,
}

impl<'s> StackPainter<'s> {
    pub fn new(header: &'s Header, style: Style<'s>, subject: StackSubject) -> Self {
        let style = with_default_parts(style, header, subject);
        Self { style, subject, pending: Vec::new(), sheets: Vec::new() }
    }

    /// The lookup whose route is to be picked out, if there is one.
    fn lookup<'l>(&self, state: &'l State<'_>) -> Result<Option<Lookup<'l>>, Diagnostic> {
        Ok(match self.subject {
            StackSubject::Lookup => Some(Lookup::requested(state, self.style.name.as_deref())?),
            StackSubject::Moment => Lookup::current(state).filter(|_| !explain::has_news(state)),
            StackSubject::Memory
            | StackSubject::Changes
            | StackSubject::Instruction
            | StackSubject::Heap => None,
        })
    }

    /// The stack at `state` with its title, caption and legend, for a figure that is not an
    /// exercise with blanks in its rows. The body is left empty, and the column is kept to be drawn
    /// once every moment is known, since they all share one layout.
    fn pending_drawing(&self, state: &State<'_>) -> Result<(DataPicture, Drawing), Diagnostic> {
        let style = &self.style;

        // A lookup is the way from the running frame to a variable, which the figure picks out.
        let lookup = self.lookup(state)?;

        let title = match (self.subject, &lookup) {
            (StackSubject::Lookup, Some(lookup)) => lookup.headline(state, style),
            _ => explain::headline(state, style),
        };
        let caption = match (self.subject, &lookup) {
            (StackSubject::Lookup, Some(lookup)) => Prose::join(
                [lookup.sentences(state, style), explain::leak_reminder(state, style)],
                " ",
            ),
            (StackSubject::Memory, _) => explain::memory(state, style),
            (StackSubject::Heap, _) => explain::heap_caption(state, style),
            _ => explain::caption(state, style),
        };

        // The legend must say why a cell is shaded. A thunk is the code that evaluates an argument
        // when its parameter is used.
        let shading = if lookup.is_some() {
            Shading::LookedUp
        } else if matches!(state.point, RunPoint::Thunk(..)) {
            Shading::FoundByThunk
        } else if !state.cells_at_fault().is_empty() {
            Shading::AtFault
        } else {
            Shading::Changed
        };

        let picture = build::picture(state, style, lookup.as_ref(), self.subject);
        let drawing = Drawing {
            body: Canvas::default(),
            title,
            description: text::describe(&picture, state, style),
            legend: legend(&picture, shading, state.header, style),
            caption,
            text: text::table(&picture, style),
        };
        Ok((picture, drawing))
    }

    /// The figure of a moment with blanks, or its key.
    fn sheet(&self, state: &State<'_>) -> Drawing {
        let style = &self.style;
        let state = blank::without_hints(state, style);
        let blanked = |kind: SheetKind| {
            let mut picture = build::picture(&state, style, None, self.subject);
            blank::leave_blanks(&mut picture, style, kind);
            picture
        };

        // A key needs its question too, since it has the question's layout and legend.
        let mut question = blanked(SheetKind::Question);
        let mut key = style.blanks.is_key.then(|| blanked(SheetKind::Key));
        let body = draw_sheet(&mut question, key.as_mut(), style);
        let drawn = key.as_ref().unwrap_or(&question);

        Drawing {
            body,
            title: Prose::default(),
            description: text::describe(drawn, &state, style),
            legend: legend(&question, Shading::Changed, state.header, style),
            caption: Prose::default(),
            text: text::table(drawn, style),
        }
    }
}

impl Painter for StackPainter<'_> {
    fn detail(&self) -> Detail {
        if self.subject == StackSubject::Instruction {
            Detail::Instructions
        } else {
            Detail::Events
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        // If the frames themselves are blank, the key is the ordinary figure, and `sheet.rs` gives
        // the question an empty box in its place.
        let blanks = &self.style.blanks;
        if blanks.is_empty() || blanks.has(Blank::Frames) {
            self.pending.push(self.pending_drawing(state)?);
        } else {
            self.sheets.push(self.sheet(state));
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let (mut pictures, mut drawings): (Vec<_>, Vec<_>) = self.pending.into_iter().unzip();
        for (drawing, body) in drawings.iter_mut().zip(draw_sequence(&mut pictures, &self.style)) {
            drawing.body = body;
        }
        drawings.extend(self.sheets);
        Ok(drawings)
    }
}

/// `style`, with the parts that suit `subject` shown, except where the user has chosen.
fn with_default_parts<'s>(
    mut style: Style<'s>,
    header: &Header,
    subject: StackSubject,
) -> Style<'s> {
    let shown: &[Part] = match subject {
        StackSubject::Moment | StackSubject::Changes | StackSubject::Heap => &[],
        StackSubject::Lookup => &[Part::Offsets],
        StackSubject::Memory if header.is_flat() => &[Part::Addresses, Part::Temporaries],
        StackSubject::Memory => &[Part::Addresses],
        StackSubject::Instruction => {
            &[Part::Addresses, Part::ReturnAddresses, Part::Temporaries, Part::Registers]
        }
    };
    for &part in shown {
        style = style.preferring(part, true);
    }
    if subject == StackSubject::Lookup {
        style = style.preferring(Part::Registers, false);
    }

    if subject == StackSubject::Heap {
        style = style.preferring(Part::Registers, false);
    }

    // What is said of a P-machine names its cells by their addresses.
    if header.is_p_machine() {
        style = style.preferring(Part::Addresses, true).preferring(Part::ReturnAddresses, true);
    }
    style
}
