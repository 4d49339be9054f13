//! The sections of the notes, in order.

use serde::Serialize;

use super::drawn::{DRAWN_RECORDS, Drawn, DrawnMoment, RecordFigure, ShownMoments};
use super::facts::NotesFacts;
use super::page::{NotesPage, Section, Subsection};
use super::survey::Survey;
use crate::document::gallery::{Caption, Gallery, Medium, Picture};
use crate::figure::{CountFacts, Figure, Kind, Prose, Style, TextForm, expand_tabs, shorten};
use crate::render::{Renderer, html, markdown};
use crate::settings::{Choice, Settings};
use crate::source::{Diagnostic, OrInternal, Source};
use crate::trace::Header;

/// A listing with more lines is folded away.
const MAX_OPEN_LINES: u32 = 90;
/// How much of the program's input is quoted.
const MAX_INPUT_LINES: usize = 12;
const MAX_INPUT_LINE_LENGTH: usize = 200;
/// The captions of so many records say how offsets work; the others need not say it again.
const CAPTIONED_RECORDS: usize = 2;

/// Puts figures and words into sections.
pub struct Sections<'b> {
    pub header: &'b Header,
    pub style: &'b Style<'b>,
    pub settings: &'b Settings,
    pub renderer: &'b Renderer,
    pub gallery: &'b mut Gallery,
    /// How many pictures there are so far.
    pub figure_count: u64,
}

/// The facts of `notes.other-record`.
#[derive(Serialize)]
struct OtherRecordFacts {
    routine: String,
}

impl Sections<'_> {
    /// Puts the figures that are `drawn` and the words about them into the sections of the lecture
    /// notes, as values for their template. A section that this program has no use for is `None`.
    /// Each string such as `"nesting"` is the key of a phrase, which is worded from `facts`.
    ///
    /// Pictures are numbered as they are added, so they are added in the order in which they are
    /// read.
    pub fn page(
        &mut self,
        survey: &Survey,
        shown: &ShownMoments,
        drawn: &Drawn,
    ) -> Result<NotesPage, Diagnostic> {
        let facts = &NotesFacts::new(self.header, survey, shown, self.style);

        // What is known before the run.
        let nesting = self.figure_section("nesting", facts, &drawn.scopes, Kind::Scopes)?;
        let records = self.records(&drawn.records)?;
        let code = drawn.code.as_ref().map(|figure| self.code(figure)).transpose()?;
        let flow = self.figure_section("flow", facts, &drawn.flow, Kind::Flow)?;
        let link = self.figure_section("link", facts, &drawn.link, Kind::Link)?;

        // What happens in the run. The sequences are the calling and return sequences of one call,
        // the moments are the points in the run that get a picture, and the expansion is a body
        // with its arguments put in, as for call by name.
        let tree = self.figure_section("tree", facts, &drawn.tree, Kind::Tree)?;
        let sequences = self.sequences(drawn, facts)?;
        let moments = self.moments(&drawn.moments)?;
        let expansion =
            self.figure_section("expansion", facts, &drawn.expansion, Kind::Expansion)?;
        let log_text = markdown::with_plain_signs(&survey.log.text(self.style));
        let log = Subsection {
            summary: Some(self.summary("log-summary", facts)),
            block: Some(markdown::code_block("text", &log_text)),
            ..Subsection::default()
        };

        Ok(NotesPage {
            title: self.say("title", facts),
            introduction: self.say("introduction", facts),
            program: self.section("program", facts, self.program()),
            nesting,
            records: Section {
                paragraphs: vec![self.say("records-introduction", facts)],
                ..self.section("records", facts, records)
            },
            code: code.map(|parts| self.section("code", facts, parts)),
            flow,
            link,
            tree,
            sequences: (!sequences.is_empty()).then(|| self.section("sequences", facts, sequences)),
            moments: self.section("moments", facts, moments),
            expansion,
            display: self.figure_section("display", facts, &drawn.display, Kind::Display)?,
            log: (survey.calls() > 0).then(|| self.section("log", facts, vec![log])),
            output: self.section("output", facts, self.output(drawn, survey)),
        })
    }

    /// The phrase `key` of the table `notes`, as Markdown.
    pub(super) fn say(&self, key: &str, facts: impl Serialize) -> String {
        markdown::inline(&self.style.say(&format!("notes.{key}"), facts))
    }

    /// The phrase `key` of the table `notes`, as HTML for a block to be folded away under.
    pub(super) fn summary(&self, key: &str, facts: impl Serialize) -> String {
        html::text(&self.style.text(&format!("notes.{key}"), facts))
    }

    /// `parts` under the heading `key`.
    fn section(&self, key: &str, facts: &NotesFacts<'_>, parts: Vec<Subsection>) -> Section {
        Section { heading: self.say(key, facts), paragraphs: Vec::new(), parts }
    }

    /// A section that has only `figure` and its caption; `None` if there is no such figure.
    fn figure_section(
        &mut self,
        key: &str,
        facts: &NotesFacts<'_>,
        figure: &Option<Figure>,
        kind: Kind,
    ) -> Result<Option<Section>, Diagnostic> {
        let Some(figure) = figure else { return Ok(None) };
        let part = self.captioned(figure, kind)?;
        Ok(Some(self.section(key, facts, vec![part])))
    }

    /// A figure with its own caption as the only paragraph.
    fn captioned(&mut self, figure: &Figure, kind: Kind) -> Result<Subsection, Diagnostic> {
        self.illustrated(figure, kind, std::slice::from_ref(&figure.caption))
    }

    /// A figure with `paragraphs`. Any file for it is named after `kind`.
    fn illustrated(
        &mut self,
        figure: &Figure,
        kind: Kind,
        paragraphs: &[Prose],
    ) -> Result<Subsection, Diagnostic> {
        let Self { settings, renderer, .. } = *self;
        let scene = &figure.scene;
        let mut part = Subsection::default();

        self.figure_count += 1;
        let subject = kind.name();
        if self.gallery.takes_plain_links(settings) {
            part.figure =
                Some(self.gallery.link(Picture { scene, subject, settings, renderer })?);
        } else {
            let caption = Caption::default();
            part.block = Some(self.gallery.show(&[scene], subject, caption, settings, renderer)?);
        }

        for paragraph in paragraphs {
            let is_in_picture = figure.shows_caption && *paragraph == figure.caption;
            if !paragraph.is_empty() && !is_in_picture {
                part.paragraphs.push(markdown::inline(paragraph));
            }
        }
        Ok(part)
    }

    /// The listing of the program, and its input if it has any.
    fn program(&self) -> Vec<Subsection> {
        let header = self.header;
        let listing = if self.gallery.medium == Medium::Html {
            html::listing(header)
        } else {
            markdown::code_block(header.language.name(), &numbered_lines(&header.source))
        };

        let line_count = header.source.line_count();
        let summary = self.summary("listing", CountFacts { count: line_count.into() });
        let mut parts = vec![Subsection {
            block: Some(listing),
            summary: (line_count > MAX_OPEN_LINES).then_some(summary),
            ..Subsection::default()
        }];

        let input = header.input.trim_end();
        if !input.is_empty() {
            parts.push(self.input(input));
        }
        parts
    }

    /// The first lines of `input`, and a count of the rest.
    fn input(&self, input: &str) -> Subsection {
        let quoted = input.lines().take(MAX_INPUT_LINES);
        let mut text: String =
            quoted.map(|line| shorten(line, MAX_INPUT_LINE_LENGTH) + "\n").collect();

        let omitted = input.lines().skip(MAX_INPUT_LINES).count() as u64;
        if omitted > 0 {
            text += &self.style.text("output.more", CountFacts { count: omitted });
            text.push('\n');
        }

        Subsection {
            paragraphs: vec![self.say("input", ())],
            block: Some(markdown::code_block("text", &text)),
            ..Subsection::default()
        }
    }

    /// The parts of the notes that give the layout of each routine's activation record. The first
    /// few are pictures with captions, the next are bare pictures, and the others are tables that
    /// are folded away.
    fn records(&mut self, records: &[RecordFigure]) -> Result<Vec<Subsection>, Diagnostic> {
        let header = self.header;

        let mut parts = Vec::new();
        for (index, RecordFigure { routine, figure }) in records.iter().enumerate() {
            let part = if index < CAPTIONED_RECORDS {
                self.captioned(figure, Kind::Frame)?
            } else if index < DRAWN_RECORDS {
                self.illustrated(figure, Kind::Frame, &[])?
            } else {
                let facts = OtherRecordFacts { routine: header.unique_name(*routine) };
                Subsection {
                    summary: Some(self.summary("other-record", facts)),
                    block: Some(self.renderer.markdown(figure)?),
                    ..Subsection::default()
                }
            };
            parts.push(part);
        }

        // `records` leaves out the routines that the author has hidden, and those beyond a limit. A
        // last remark counts them.
        let record_count =
            header.routine_ids().filter(|&routine| header.has_record(routine)).count();
        let omitted = (record_count - records.len()) as u64;
        if omitted > 0 {
            let remark = self.say("more-records", CountFacts { count: omitted });
            parts.push(Subsection { paragraphs: vec![remark], ..Subsection::default() });
        }
        Ok(parts)
    }

    /// The calling sequence of the featured call, and its return sequence, as far as there are any.
    fn sequences(
        &mut self,
        drawn: &Drawn,
        facts: &NotesFacts<'_>,
    ) -> Result<Vec<Subsection>, Diagnostic> {
        let mut parts = Vec::new();

        if let Some(figure) = &drawn.calling_sequence {
            let call = drawn.call_facts.as_ref().or_internal("the featured call was not seen")?;
            let heading = Some(self.say("call", facts));
            let mut part = Subsection { heading, ..self.captioned(figure, Kind::Sequence)? };
            part.paragraphs.insert(0, self.say("call-introduction", call));
            parts.push(part);
        }

        if let Some(figure) = &drawn.return_sequence {
            let heading = Some(self.say("return", facts));
            parts.push(Subsection { heading, ..self.captioned(figure, Kind::Sequence)? });
        }
        Ok(parts)
    }

    fn moments(&mut self, moments: &[DrawnMoment]) -> Result<Vec<Subsection>, Diagnostic> {
        let mut parts = Vec::new();
        for DrawnMoment { commentary, figure } in moments {
            let mut part = self.illustrated(figure, Kind::Stack, &commentary.paragraphs)?;
            part.heading = Some(markdown::inline(&commentary.heading));
            parts.push(part);
        }
        Ok(parts)
    }

    /// What the program has printed, then a remark if that is nothing or is not all.
    fn output(&self, drawn: &Drawn, survey: &Survey) -> Vec<Subsection> {
        let mut printed = Subsection::default();
        if let Some(figure) = &drawn.output
            && let TextForm::Listing { text, .. } = &figure.text
            && !text.trim().is_empty()
        {
            printed.block = Some(markdown::code_block("text", text));
        }

        let mut remark = Subsection::default();
        if survey.is_cut {
            remark.paragraphs.push(self.say("cut-output", ()));
        } else if printed.block.is_none() {
            remark.paragraphs.push(self.say("no-output", ()));
        }

        vec![printed, remark]
    }
}

/// The source as plain text, with the number of each line before it.
fn numbered_lines(source: &Source) -> String {
    let digits = source.line_count().to_string().len();

    let mut text = String::new();
    for number in 1..=source.line_count() {
        let line = expand_tabs(source.slice(source.line_span(number)));
        text += format!("{number:>digits$}  {line}").trim_end();
        text.push('\n');
    }
    text
}
