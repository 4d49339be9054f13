//! The section of the notes on the code: the listing and, for a P-machine, the L of each CAL and
//! the table of what was executed.

use serde_json::{Value as Json, json};

use super::page::Part;
use super::sections::Sections;
use crate::figure::{Figure, Prose, TextForm};
use crate::source::Diagnostic;
use crate::trace::{Action, Callee, CodeLine};

/// A table with more rows is folded away; and of the instructions executed, only so many are given.
const OPEN_ROWS: usize = 60;
const MAX_ROWS: usize = 200;

impl Sections<'_> {
    pub(super) fn code(&self, figure: &Figure) -> Result<Vec<Part>, Diagnostic> {
        let (tables, facts) =
            (figure.text.parts(), json!({ "alloc": self.header.discipline.alloc }));
        let mut parts = Vec::new();
        if let Some(listing) = tables.first() {
            parts.push(Part { heading: None, ..self.table("listing-of-code", listing, &facts)? });
        }
        if let Some(calls) = self.calls() {
            parts.push(self.table("levels", &calls, &facts)?);
        }
        if let Some(TextForm::Table { head, rows }) = tables.get(1) {
            let first = TextForm::Table {
                head: head.clone(),
                rows: rows.iter().take(MAX_ROWS + 1).cloned().collect(),
            };
            parts.push(self.table(
                "executed",
                &first,
                &json!({ "first": (rows.len() > MAX_ROWS + 1).then_some(MAX_ROWS) }),
            )?);
        }
        Ok(parts)
    }

    fn table(&self, key: &str, table: &TextForm, facts: &Json) -> Result<Part, Diagnostic> {
        let count = if let TextForm::Table { rows, .. } = table { rows.len() } else { 0 };
        Ok(Part {
            heading: Some(self.say(key, facts)),
            paragraphs: vec![self.say(&format!("{key}-introduction"), facts)],
            block: Some(self.renderer.text_form(table)?),
            summary: self.summary("rows", &json!({ "count": count })).filter(|_| count > OPEN_ROWS),
            figure: None,
        })
    }

    /// Each CAL, with the levels that its L comes from.
    fn calls(&self) -> Option<TextForm> {
        let header = self.header;
        let instructions = header
            .code
            .iter()
            .zip(0_u32..)
            .filter(|(line, _)| line.pcode.is_some_and(|own| own.action == Action::Call));
        let mut sites: Vec<_> = header.calls.iter().collect();
        sites.sort_by_key(|site| site.span.start);
        let mut sites = sites.into_iter().peekable();
        let row = |(line, address): (&CodeLine, u32)| {
            // A code file may have a CAL that nothing reaches.
            let site = sites.next_if(|site| site.line == line.line)?;
            let Callee::Routine(callee) = site.callee else { return None };
            let (caller, callee) = (&header[site.caller], &header[callee]);
            let difference = caller.depth - callee.depth;
            let signed = difference.to_string().replace('-', "−");
            Some(vec![
                Prose::words(address.to_string()),
                Prose::code(&line.text),
                self.style.say(
                    "notes.at-level",
                    json!({ "routine": caller.name, "depth": caller.depth }),
                ),
                self.style.say(
                    "notes.at-level",
                    json!({ "routine": callee.name, "depth": callee.depth }),
                ),
                Prose::words(format!("{} − {} = {signed}", caller.depth, callee.depth)),
                Prose::words((1 + difference).to_string()),
            ])
        };
        let rows: Vec<_> = instructions.filter_map(row).take(MAX_ROWS).collect();
        let head = [
            "code.address",
            "table.instruction",
            "table.caller",
            "table.callee",
            "table.difference",
            "table.level",
        ];
        (!rows.is_empty())
            .then(|| TextForm::Table { head: head.map(|key| self.style.word(key)).into(), rows })
    }
}
