//! The code area at each of some moments: alone, or between the program and the data area.

use super::area::{DrawnCodeArea, MAX_ROWS, ProcessorSnapshot, draw_code_areas};
use super::listing::Beside;
use crate::figure::drawing::{Drawing, LegendKey, Sample, TextForm};
use crate::figure::painter::Painter;
use crate::figure::prose::Prose;
use crate::figure::scene::{Canvas, Ink, Stroke};
use crate::figure::stack::{StackPainter, StackSubject};
use crate::figure::style::{PaneSize, Style};
use crate::figure::table::TIGHT_ROW_HEIGHT;
use crate::figure::{explain, source};
use crate::source::Diagnostic;
use crate::trace::{Detail, Header, RunPoint, State};

const MIN_SOURCE_WIDTH: i32 = 200;
const MAX_SOURCE_WIDTH: i32 = 460;

/// The space at the left of the code area, and at the left of the data area.
const CODE_GAP: i32 = 24;
const DATA_GAP: i32 = 16;

/// The legend's sample of the shading behind the instruction that has just run.
const MARK_SAMPLE: Sample = Sample::Box(Some(Ink::Mark), Stroke::new(Ink::Edge, 0.8));

/// How much of the machine is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodeView {
    /// Only the code area, as a pane of a slide.
    CodeArea,
    /// The program, the code area and the data area.
    Machine,
}

/// The painter of the code area.
pub struct CodeAreaPainter<'c> {
    header: &'c Header,
    style: Style<'c>,
    /// The painter of the data area, if the whole machine is drawn.
    data_painter: Option<Box<StackPainter<'c>>>,
    moments: Vec<CodeMoment>,
}

/// What is kept of a moment until all of them can be laid out together.
struct CodeMoment {
    processor: ProcessorSnapshot,
    /// The program with its current line, if that is drawn.
    source: Option<Canvas>,
    title: Prose,
    caption: Prose,
}

impl<'c> CodeAreaPainter<'c> {
    pub fn new(header: &'c Header, style: Style<'c>, scope: CodeView) -> Self {
        let data_painter = match scope {
            CodeView::CodeArea => None,
            CodeView::Machine => {
                Some(Box::new(StackPainter::new(header, style.clone(), StackSubject::Instruction)))
            }
        };
        Self { header, style, data_painter, moments: Vec::new() }
    }

    fn shows_machine(&self) -> bool {
        self.data_painter.is_some()
    }

    /// The title and the caption of a moment.
    fn title_and_caption(&self, state: &State<'_>) -> (Prose, Prose) {
        let style = &self.style;
        if !self.shows_machine() {
            // A pane has only a heading, since its slide says what is happening.
            return (style.say("slide.code", ()), Prose::default());
        }

        // Within a statement or a sequence, the last instruction is all that has happened.
        if matches!(state.point, RunPoint::Between | RunPoint::Access(_))
            && let Some(explanation) = explain::instruction(state, style)
        {
            return explanation;
        }
        (explain::headline(state, style), explain::caption(state, style))
    }

    /// The program with its current line, about as tall as the listing beside it.
    fn draw_source(&self, state: &State<'_>) -> Canvas {
        let room = PaneSize {
            width: source::code_width(self.header).clamp(MIN_SOURCE_WIDTH, MAX_SOURCE_WIDTH),
            height: MAX_ROWS as i32 * TIGHT_ROW_HEIGHT,
        };
        let style = Style {
            room: Some(room),
            follows_instructions: matches!(state.point, RunPoint::Between),
            ..self.style.clone()
        };
        source::draw(self.header, Some(state), &style).body
    }
}

impl Painter for CodeAreaPainter<'_> {
    fn detail(&self) -> Detail {
        Detail::Instructions
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        if let Some(data_painter) = &mut self.data_painter {
            data_painter.capture(state)?;
        }

        let (title, caption) = self.title_and_caption(state);
        let processor = ProcessorSnapshot::new(state, &self.style);

        // A code file is its own source, which the code area already shows.
        let has_source = self.shows_machine() && !self.header.is_code_file();
        let source = has_source.then(|| self.draw_source(state));

        self.moments.push(CodeMoment { processor, source, title, caption });
        Ok(())
    }

    /// Gives a drawing for each moment of the run that was captured: the listing and the registers,
    /// with the source and the data area beside them if the whole machine is shown. It runs after
    /// the last capture, so that all the moments can share one layout.
    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        // The whole machine has room for comments beside the instructions. A slide's pane has
        // little.
        let beside_instructions =
            if self.shows_machine() { Beside::LineNumber } else { Beside::Little };
        let Self { header, style, data_painter, moments } = *self;

        // The code areas, and the data areas if there are any, come one to a moment and in order.
        let snapshots: Vec<_> = moments.iter().map(|moment| &moment.processor).collect();
        let code_areas = draw_code_areas(header, &snapshots, beside_instructions, &style);
        let mut data_areas = match data_painter {
            Some(painter) => painter.finish()?.into_iter(),
            None => Vec::new().into_iter(),
        };

        let mut drawings = Vec::new();
        for (moment, DrawnCodeArea { canvas, description, text }) in
            moments.into_iter().zip(code_areas)
        {
            let code = Drawing {
                body: canvas,
                title: moment.title,
                description,
                legend: vec![LegendKey::new(MARK_SAMPLE, style.word("code.legend"))],
                caption: moment.caption,
                text,
            };
            drawings.push(match data_areas.next() {
                Some(data) => whole_machine(moment.source, code, data, &style),
                None => code,
            });
        }
        Ok(drawings)
    }
}

/// The program, the code area and the data area side by side, each under a heading.
fn whole_machine(
    source: Option<Canvas>,
    code: Drawing,
    data: Drawing,
    style: &Style<'_>,
) -> Drawing {
    let mut body = match source {
        Some(source) => source.headed(style.word("slide.source")),
        None => Canvas::default(),
    };
    body.add_beside(code.body.headed(style.word("slide.code")), CODE_GAP);
    body.add_beside(data.body.headed(style.word("slide.data")), DATA_GAP);

    // Both areas use the same shading, and the code area's key explains it for both.
    let mut legend = data.legend;
    legend.retain(|key| key.sample != MARK_SAMPLE);
    legend.extend(code.legend);

    Drawing {
        body,
        title: code.title,
        description: format!("{}. {}", code.description, data.description),
        legend,
        caption: code.caption,
        text: TextForm::Several(vec![code.text, data.text]),
    }
}
