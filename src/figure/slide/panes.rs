//! The panes that slides and players are made of. Each is drawn at every moment at once, so that
//! it has one size throughout.

use super::{HEADING_HEIGHT, Remark};
use crate::figure::code::{CodeAreaPainter, CodeView};
use crate::figure::drawing::Drawing;
use crate::figure::kind::Kind;
use crate::figure::measure::wrap;
use crate::figure::painter::{Job, sketch};
use crate::figure::prose::shorten;
use crate::figure::scene::{Anchor, Canvas, TextLine};
use crate::figure::source;
use crate::figure::stack::{StackPainter, StackSubject};
use crate::figure::style::{PaneSize, Style};
use crate::settings::{Pane, Part};
use crate::source::Diagnostic;
use crate::trace::Recording;
use crate::trace::moment::Hit;

pub const MIN_SOURCE_WIDTH: i32 = 340;
pub const MAX_SOURCE_WIDTH: i32 = 600;
const OUTPUT_LEADING: i32 = 20;

/// One pane at each moment, and the size that holds any of them.
pub struct Series {
    pub drawings: Vec<Drawing>,
    pub width: i32,
    pub height: i32,
}

/// Draws the panes of one run at the moments of some remarks. The stack is always among them.
pub struct Panes<'d> {
    recording: &'d dyn Recording,
    pub remarks: &'d [Remark],
    pub style: Style<'d>,
    pub has_source: bool,
    /// Whether the code area is shown, and so the data area with every cell.
    pub has_code: bool,
    pub has_tree: bool,
}

impl<'d> Panes<'d> {
    /// Takes those of the `wanted` panes that have something to show for this program.
    pub fn new(
        recording: &'d dyn Recording,
        remarks: &'d [Remark],
        wanted: &[Pane],
        style: &Style<'d>,
    ) -> Self {
        let header = recording.header();
        let has_code = wanted.contains(&Pane::Code);
        // A code file is its own code area.
        let has_source = wanted.contains(&Pane::Source) && !(has_code && header.is_code_file());
        let has_tree = wanted.contains(&Pane::Tree) && header.routines.len() > 1;

        let style = style.preferring(Part::Registers, has_code);
        Self { recording, remarks, style, has_source, has_code, has_tree }
    }

    /// Draws the stack, folded if it has more frames than `fold`. The lists of a heap beside it are
    /// wrapped so that it fits `width`, as far as they can be.
    pub fn stack(&self, fold: usize, width: i32) -> Result<Series, Diagnostic> {
        let room = Some(PaneSize { width, height: 0 });
        self.draw(Pane::Stack, &Style { fold, room, ..self.style.clone() })
    }

    /// Whether the stack has a heap beside it at any of the moments.
    pub fn has_heap(&self) -> bool {
        let is_shown = self.style.shows(Part::Heap) && !self.has_code;
        is_shown && self.remarks.iter().any(|remark| remark.has_heap)
    }

    /// Draws `pane` to fit a room of this size, as far as it can.
    pub fn within(&self, pane: Pane, width: i32, height: i32) -> Result<Series, Diagnostic> {
        self.draw(pane, &Style { room: Some(PaneSize { width, height }), ..self.style.clone() })
    }

    /// Replays the run to draw `pane` at each moment.
    fn draw(&self, pane: Pane, style: &Style<'d>) -> Result<Series, Diagnostic> {
        let header = self.recording.header();
        let hits: Vec<Hit> = self.remarks.iter().map(|remark| remark.hit).collect();
        let job = match pane {
            Pane::Source => Kind::Source.job(header, style, &hits)?,
            Pane::Tree => Kind::Tree.job(header, style, &hits)?,
            Pane::Code => {
                let painter = CodeAreaPainter::new(header, style.clone(), CodeView::CodeArea);
                Job::new(Box::new(painter), &hits, style)
            }
            Pane::Stack if self.has_code => {
                let painter = StackPainter::new(header, style.clone(), StackSubject::Instruction);
                Job::new(Box::new(painter), &hits, style)
            }
            Pane::Stack => Kind::Stack.job(header, style, &hits)?,
        };

        let drawings: Vec<Drawing> =
            sketch(self.recording, vec![job], |_| ())?.into_iter().flatten().collect();
        let width = drawings.iter().map(|drawing| drawing.body.width).fold(0, i32::max);
        let height = drawings.iter().map(|drawing| drawing.body.height).fold(0, i32::max);
        Ok(Series { drawings, width, height })
    }

    /// The width that suits the source best.
    pub fn source_width(&self) -> i32 {
        source::code_width(self.recording.header()).clamp(MIN_SOURCE_WIDTH, MAX_SOURCE_WIDTH)
    }

    /// The heading of a pane, from the phrase `key`.
    pub fn heading(&self, key: &str) -> TextLine {
        TextLine::sans(self.style.word(key), 13).bold().muted()
    }

    /// The height that is kept for output at every moment. It is 0 if none of them has any.
    pub fn output_height(&self) -> i32 {
        let line_counts = self.remarks.iter().map(|remark| remark.recent_output.len() as i32);
        match line_counts.max() {
            Some(lines @ 1..) => HEADING_HEIGHT + lines * OUTPUT_LEADING + 12,
            _ => 0,
        }
    }

    /// Draws the last lines of output at the moment of `remark`, each cut down to one row.
    pub fn output(&self, remark: &Remark, width: i32) -> Canvas {
        const CHARACTER_WIDTH: i32 = 9;
        const MIN_CHARACTERS: i32 = 8;

        let mut canvas = Canvas::new(width, self.output_height());
        if !remark.recent_output.is_empty() {
            canvas.text((0, 8), Anchor::Start, self.heading("slide.output"));
        }

        let max_length = (width / CHARACTER_WIDTH).max(MIN_CHARACTERS) as usize;
        let mut middle = HEADING_HEIGHT + 6;
        for text in &remark.recent_output {
            // Wide characters can make even the shortened line too long. An empty one has no row.
            let line = TextLine::mono(shorten(text, max_length), 14);
            if let Some(first_row) = wrap(&line, width).into_iter().next() {
                canvas.text((0, middle), Anchor::Start, first_row);
            }
            middle += OUTPUT_LEADING;
        }
        canvas
    }
}
