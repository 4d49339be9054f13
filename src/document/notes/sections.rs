//! The sections of the notes, in order.

use serde_json::{Value as Json, json};

use super::drawn::{DRAWN_RECORDS, Drawn};
use super::page::{Image, Page, Part, Section};
use super::survey::Survey;
use crate::document::gallery::{Gallery, Medium};
use crate::figure::{Figure, Kind, Prose, Style, TextForm, expand_tabs, shorten};
use crate::render::{Renderer, html, markdown};
use crate::settings::{Allocation, Binding, Choice, Mode, Settings};
use crate::source::Diagnostic;
use crate::trace::{Callee, Header, RoutineId};

/// A longer listing is folded away.
const OPEN_LISTING: u32 = 90;

/// Puts figures and words into sections.
pub struct Sections<'b> {
    pub header: &'b Header,
    pub style: &'b Style<'b>,
    pub settings: &'b Settings,
    pub renderer: &'b Renderer,
    pub gallery: &'b mut Gallery,
    /// How many there are so far.
    pub figures: u64,
}

impl Sections<'_> {
    pub(super) fn say(&self, key: &str, facts: &Json) -> String {
        markdown::inline(&self.style.say(&format!("notes.{key}"), facts.clone()))
    }

    pub(super) fn summary(&self, key: &str, facts: &Json) -> Option<String> {
        Some(html::text(&self.style.text(&format!("notes.{key}"), facts.clone())))
    }

    /// A figure under `paragraphs`.
    fn illustrated(
        &mut self,
        figure: &Figure,
        kind: Kind,
        paragraphs: &[Prose],
    ) -> Result<Part, Diagnostic> {
        let Self { settings, renderer, .. } = *self;
        self.figures += 1;
        let mut part = Part::default();
        if self.gallery.medium == Medium::Markdown {
            let (title, path) =
                self.gallery.link(&figure.scene, kind.name(), settings, renderer)?;
            part.figure = Some(Image { title, path });
        } else {
            part.block =
                Some(self.gallery.show(&[&figure.scene], kind.name(), None, settings, renderer)?);
        }
        let is_repeated =
            |paragraph: &&Prose| figure.shows_caption && **paragraph == figure.caption;
        let paragraphs =
            paragraphs.iter().filter(|paragraph| !paragraph.is_empty() && !is_repeated(paragraph));
        Ok(Part { paragraphs: paragraphs.map(markdown::inline).collect(), ..part })
    }

    fn captioned(&mut self, figure: &Figure, kind: Kind) -> Result<Part, Diagnostic> {
        self.illustrated(figure, kind, std::slice::from_ref(&figure.caption))
    }

    pub fn page(
        &mut self,
        survey: &Survey,
        drawn: Drawn,
        is_chosen: bool,
    ) -> Result<Page, Diagnostic> {
        let header = self.header;
        let facts = &json!({
            "program": if !header.notation.has_program_name { &header.file } else { &header[RoutineId::MAIN].name },
            "has_blocks": header.has_block_records(),
            "calls": survey.calls(),
            "height": survey.height,
            "has_display": header.has_display(),
            "discipline": header.discipline,
            "rules": self.rules(),
            "is_cut": survey.is_cut,
            "is_chosen": is_chosen,
        });
        let section = |sections: &Self, key: &str, parts: Vec<Part>| Section {
            heading: sections.say(key, facts),
            paragraphs: Vec::new(),
            parts,
        };
        let lone = |sections: &mut Self,
                    key: &str,
                    figures: &[Figure],
                    kind: Kind|
         -> Result<Option<Section>, Diagnostic> {
            let part =
                figures.first().map(|figure| sections.captioned(figure, kind)).transpose()?;
            Ok(part.map(|part| section(sections, key, vec![part])))
        };
        let nesting = lone(self, "nesting", &drawn.scopes, Kind::Scopes)?;
        let records = self.records(&drawn.records)?;
        let code = drawn.code.first().map(|figure| self.code(figure)).transpose()?;
        let flow = lone(self, "flow", &drawn.flow, Kind::Flow)?;
        let link = lone(self, "link", &drawn.link, Kind::Link)?;
        let tree = lone(self, "tree", &drawn.tree, Kind::Tree)?;
        let mut sequences = Vec::new();
        for (figure, key) in drawn.sequences.iter().zip(["call", "return"]) {
            let mut part = Part {
                heading: Some(self.say(key, facts)),
                ..self.captioned(figure, Kind::Sequence)?
            };
            part.paragraphs.splice(
                0..0,
                (key == "call").then(|| self.say("call-introduction", &drawn.call_facts)),
            );
            sequences.push(part);
        }
        let mut moments = Vec::new();
        for (commentary, figure) in &drawn.moments {
            let part = self.illustrated(figure, Kind::Stack, &commentary.paragraphs)?;
            moments.push(Part { heading: Some(markdown::inline(&commentary.heading)), ..part });
        }
        let expansion = lone(self, "expansion", &drawn.expansion, Kind::Expansion)?;
        let log = Part {
            summary: self.summary("log-summary", facts),
            block: Some(markdown::code_block("text", &survey.log.text(self.style))),
            ..Part::default()
        };
        Ok(Page {
            title: self.say("title", facts),
            introduction: self.say("introduction", facts),
            program: section(self, "program", self.program()),
            nesting,
            records: Section {
                paragraphs: vec![self.say("records-introduction", facts)],
                ..section(self, "records", records)
            },
            code: code.map(|parts| section(self, "code", parts)),
            flow,
            link,
            tree,
            sequences: (!sequences.is_empty()).then(|| section(self, "sequences", sequences)),
            moments: section(self, "moments", moments),
            expansion,
            display: lone(self, "display", &drawn.display, Kind::Display)?,
            log: (survey.calls() > 0).then(|| section(self, "log", vec![log])),
            output: section(self, "output", self.output(&drawn.output, survey.is_cut)),
        })
    }

    /// What each setting means that is not at its default.
    fn rules(&self) -> Vec<String> {
        let (header, discipline) = (self.header, self.header.discipline);
        let mut modes: Vec<Mode> = header
            .routines
            .iter()
            .flat_map(|routine| routine.parameters())
            .filter_map(|field| field.mode)
            .collect();
        modes.sort();
        modes.dedup();
        modes.retain(|&mode| mode > Mode::Reference || header.pass.is_some());
        let has_closures =
            header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)));
        let chosen = [
            header.is_dynamic().then(|| ("scope", discipline.scope.name())),
            (discipline.alloc != Allocation::Static && header.routines.len() > 1)
                .then(|| ("access", discipline.access.name())),
            (has_closures && (header.is_dynamic() || discipline.binding != Binding::Deep))
                .then(|| ("binding", discipline.binding.name())),
            (discipline.alloc != Allocation::Stack).then(|| ("alloc", discipline.alloc.name())),
        ];
        let all =
            chosen.into_iter().flatten().chain(modes.into_iter().map(|mode| ("pass", mode.name())));
        all.map(|(name, value)| self.style.word(&format!("rule.{name}-{value}"))).collect()
    }

    fn program(&self) -> Vec<Part> {
        const MAX_INPUT_LINES: usize = 12;
        let source = &self.header.source;
        let (count, digits) = (source.line_count(), source.line_count().to_string().len());
        let line = |number: u32| {
            let text = expand_tabs(source.slice(source.line_span(number)));
            format!("{number:>digits$}  {text}").trim_end().to_owned() + "\n"
        };
        let listing = Part {
            block: Some(match self.gallery.medium {
                Medium::Html => html::listing(self.header),
                _ => markdown::code_block(
                    self.header.language.name(),
                    &(1..=count).map(line).collect::<String>(),
                ),
            }),
            summary: self
                .summary("listing", &json!({ "count": count }))
                .filter(|_| count > OPEN_LISTING),
            ..Part::default()
        };
        let input = self.header.input.trim_end();
        let mut lines: Vec<String> =
            input.lines().take(MAX_INPUT_LINES).map(|line| shorten(line, 200) + "\n").collect();
        let more = input.lines().count() - lines.len();
        lines.extend(
            (more > 0).then(|| self.style.text("output.more", json!({ "count": more })) + "\n"),
        );
        let input = (!lines.is_empty()).then(|| Part {
            paragraphs: vec![self.say("input", &Json::Null)],
            block: Some(markdown::code_block("text", &lines.concat())),
            ..Part::default()
        });
        std::iter::once(listing).chain(input).collect()
    }

    fn records(&mut self, records: &[(RoutineId, Figure)]) -> Result<Vec<Part>, Diagnostic> {
        let mut parts = Vec::new();
        for (nth, (routine, figure)) in records.iter().enumerate() {
            parts.push(match nth {
                // The first two say how offsets work; the others need not say it again.
                0 | 1 => self.captioned(figure, Kind::Frame)?,
                ..DRAWN_RECORDS => self.illustrated(figure, Kind::Frame, &[])?,
                _ => Part {
                    summary: self.summary(
                        "other-record",
                        &json!({ "routine": self.header.unique_name(*routine) }),
                    ),
                    block: Some(self.renderer.markdown(figure)?),
                    ..Part::default()
                },
            });
        }
        let has_record = |&id: &RoutineId| self.header[id].size() > 0;
        let more = self.header.routine_ids().filter(has_record).count() - records.len();
        parts.extend((more > 0).then(|| Part {
            paragraphs: vec![self.say("more-records", &json!({ "count": more }))],
            ..Part::default()
        }));
        Ok(parts)
    }

    fn output(&self, figures: &[Figure], is_cut: bool) -> Vec<Part> {
        let printed = figures.iter().find_map(|figure| match &figure.text {
            TextForm::Listing { text, .. } if !text.trim().is_empty() => {
                Some(markdown::code_block("text", text))
            }
            _ => None,
        });
        let remark = match (&printed, is_cut) {
            (_, true) => Some("cut-output"),
            (None, false) => Some("no-output"),
            (Some(_), false) => None,
        };
        let remark = Part {
            paragraphs: Vec::from_iter(remark.map(|key| self.say(key, &Json::Null))),
            ..Part::default()
        };
        vec![Part { block: printed, ..Part::default() }, remark]
    }
}
