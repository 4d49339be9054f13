//! The code area at a moment, under the registers; alone, or between the program and the data area.

use super::listing::{Beside, Listing};
use super::registers::{self, Register, Strip};
use crate::figure::drawing::{Drawing, Key, Sample, TextForm};
use crate::figure::painter::Painter;
use crate::figure::prose::Prose;
use crate::figure::scene::{Anchor, Canvas, Ink, Line, Stroke};
use crate::figure::stack::{Stacks, Subject};
use crate::figure::style::{Room, Style};
use crate::figure::table::{self, TIGHT_ROW, TableRow};
use crate::figure::{explain, source};
use crate::source::Diagnostic;
use crate::trace::{CodeAddress, Detail, Header, Point, State};

/// The room for IP's name and arrow.
const GUTTER: i32 = 46;
const MAX_ROWS: usize = 40;
/// A longer code area is measured only where it is drawn.
const MAX_MEASURED: usize = 3_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// As a pane of a slide.
    CodeArea,
    Machine,
}

struct Captured {
    ip: CodeAddress,
    last: Option<CodeAddress>,
    registers: Vec<Register>,
    source: Option<Drawing>,
    title: Prose,
    caption: Prose,
}

pub struct CodeAreas<'c> {
    header: &'c Header,
    style: Style<'c>,
    data: Option<Box<Stacks<'c>>>,
    captured: Vec<Captured>,
}

impl<'c> CodeAreas<'c> {
    pub fn new(header: &'c Header, style: Style<'c>, scope: Scope) -> Self {
        let data = (scope == Scope::Machine)
            .then(|| Box::new(Stacks::new(header, style.clone(), Subject::Instruction)));
        Self { header, style, data, captured: Vec::new() }
    }

    /// The code area at each moment, with its table as text.
    fn areas(&self) -> Vec<(Canvas, Vec<TableRow>, TextForm)> {
        let listing = Listing::new(
            self.header,
            &self.style,
            if self.data.is_some() { Beside::LineNumber } else { Beside::Little },
        );
        let head = listing.head();
        let bare =
            |rows: Vec<(Option<CodeAddress>, TableRow)>| rows.into_iter().map(|(_, row)| row);
        let measured: Vec<TableRow> = match listing.extent() {
            whole if whole.len() <= MAX_MEASURED => bare(listing.rows(whole)).collect(),
            _ => self
                .captured
                .iter()
                .flat_map(|moment| bare(listing.window(moment.ip, moment.last, MAX_ROWS)))
                .collect(),
        };
        let widths = table::widths(&head, &measured);
        let width = GUTTER + table::tight(&head, &[], &widths).width;
        let strip = Strip::new(self.captured.iter().flat_map(|moment| &moment.registers), width);
        let top = strip.height + 10;
        let most = self
            .style
            .room
            .map_or(MAX_ROWS, |room| ((room.height - top) / TIGHT_ROW - 1).max(6) as usize);
        let area = |moment: &Captured| {
            let (addresses, mut rows): (Vec<_>, Vec<_>) =
                listing.window(moment.ip, moment.last, most).into_iter().unzip();
            let row_of = |address: Option<CodeAddress>| {
                addresses.iter().position(|own| own.is_some() && *own == address)
            };
            row_of(moment.last).into_iter().for_each(|row| rows[row].tint = Some(Ink::Mark));
            let mut canvas = strip.draw(&moment.registers);
            let table = table::tight(&head, &rows, &widths);
            (canvas.width, canvas.height) =
                (canvas.width.max(GUTTER + table.width), top + table.height);
            canvas.place(table, (GUTTER, top));
            if let Some(row) = row_of(Some(moment.ip)) {
                let (y, name) = (
                    top + table::tight_middle(row),
                    &self.header.convention.words.instruction_pointer,
                );
                canvas.text(
                    (GUTTER - 22, y),
                    Anchor::End,
                    Line::mono(format!("{name:.2}"), 13).bold(),
                );
                canvas.arrow(&[(GUTTER - 18, y), (GUTTER - 1, y)], Stroke::new(Ink::Text, 1.4));
                let column = head.iter().position(|(_, is_number)| !is_number).unwrap_or(0);
                rows[row].cells[column].append(Line::mono(format!("  ← {name}"), 13));
            }
            let values = moment
                .registers
                .iter()
                .map(|register| Prose::code(format!("{} = {}", register.name, register.value)));
            let text = TextForm::Several(vec![
                TextForm::Outline(vec![(0, Prose::join(values, ", "))]),
                table::as_text(&head, &rows),
            ]);
            (canvas, rows, text)
        };
        self.captured.iter().map(area).collect()
    }
}

impl Painter for CodeAreas<'_> {
    fn detail(&self) -> Detail {
        Detail::Instructions
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let (header, style) = (self.header, &self.style);
        self.data.iter_mut().try_for_each(|data| data.capture(state))?;
        let room = Room {
            width: source::code_width(header).clamp(200, 460),
            height: MAX_ROWS as i32 * TIGHT_ROW,
        };
        let has_source = self.data.is_some() && !header.is_code_file();
        let (title, caption) = match state.point {
            _ if self.data.is_none() => {
                (style.say("slide.code", serde_json::Value::Null), Prose::default())
            }
            Point::Between | Point::Access(_)
                if let Some(told) = explain::instruction(state, style) =>
            {
                told
            }
            _ => (explain::headline(state, style), explain::caption(state, style)),
        };
        self.captured.push(Captured {
            ip: state.processor.ip,
            last: state.processor.last.as_ref().map(|last| last.address),
            registers: registers::read(state, style),
            source: has_source.then(|| {
                source::draw(
                    header,
                    Some(state),
                    &Style {
                        room: Some(room),
                        follows_instructions: matches!(state.point, Point::Between),
                        ..style.clone()
                    },
                )
            }),
            title,
            caption,
        });
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let areas = self.areas();
        let width = areas.iter().map(|(canvas, ..)| canvas.width).max().unwrap_or(0);
        let mut data =
            self.data.take().map(|data| data.finish()).transpose()?.into_iter().flatten();
        let captured = std::mem::take(&mut self.captured);
        let drawing =
            |(moment, (area, rows, text)): (Captured, (Canvas, Vec<TableRow>, TextForm))| {
                let sample = Sample::Box(Some(Ink::Mark), Stroke::new(Ink::Edge, 0.8));
                let code = Drawing {
                    body: Canvas { width, ..area },
                    title: moment.title,
                    description: table::told(&rows),
                    legend: vec![Key::new(sample, self.style.word("code.legend"))],
                    caption: moment.caption,
                    text,
                };
                let Some(data) = data.next() else { return code };
                let mut body = moment
                    .source
                    .map(|source| source.body.headed(self.style.word("slide.source")))
                    .unwrap_or_default();
                body.add_beside(code.body.headed(self.style.word("slide.code")), 24);
                body.add_beside(data.body.headed(self.style.word("slide.data")), 16);
                Drawing {
                    body,
                    description: format!("{}. {}", code.description, data.description),
                    legend: data
                        .legend
                        .into_iter()
                        .filter(|key| key.sample != sample)
                        .chain(code.legend)
                        .collect(),
                    text: TextForm::Several(vec![code.text, data.text]),
                    ..code
                }
            };
        Ok(captured.into_iter().zip(areas).map(drawing).collect())
    }
}
