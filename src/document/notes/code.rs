//! The section of the notes on the code: the listing and, for a P-machine, the L of each CAL and
//! the table of what was executed.

use serde::Serialize;

use super::page::Subsection;
use super::sections::Sections;
use crate::figure::{CountFacts, Figure, Prose, TextForm};
use crate::settings::Allocation;
use crate::source::Diagnostic;
use crate::trace::{Callee, CodeLine, PAction, Routine};

/// A table with more rows is folded away.
const MAX_OPEN_ROWS: usize = 60;
/// Only so many calls, and so many executed instructions, are given.
const MAX_ROWS: usize = 200;

/// The phrases that head the columns of the table of calls.
const CALL_COLUMNS: &[&str] = &[
    "code.address",
    "table.instruction",
    "table.caller",
    "table.callee",
    "table.difference",
    "table.level",
];

/// The facts of what is said over the listing, and over the table of calls.
#[derive(Serialize)]
struct AllocationFacts {
    alloc: Allocation,
}

/// The facts of what is said over the table of what was executed.
#[derive(Serialize)]
struct ExecutedTableFacts {
    /// How many instructions the table has, if those are not all.
    first: Option<usize>,
}

/// The facts of `notes.at-level`.
#[derive(Serialize)]
struct AtLevelFacts<'f> {
    routine: &'f str,
    depth: i32,
}

impl Sections<'_> {
    /// The tables of the section. The text form of `figure` has the listing, and then perhaps what
    /// was executed.
    pub(super) fn code(&self, figure: &Figure) -> Result<Vec<Subsection>, Diagnostic> {
        let tables = figure.text.parts();
        let facts = AllocationFacts { alloc: self.header.discipline.alloc };
        let mut parts = Vec::new();

        // The heading of the section serves the listing too.
        if let Some(listing) = tables.first() {
            let part = self.table("listing-of-code", listing, &facts)?;
            parts.push(Subsection { heading: None, ..part });
        }

        if let Some(calls) = self.table_of_calls() {
            parts.push(self.table("levels", &calls, &facts)?);
        }

        if let Some(TextForm::Table { head, rows }) = tables.get(1) {
            // One more row gives the registers as they are at the start.
            let max_rows = MAX_ROWS + 1;
            let facts = ExecutedTableFacts { first: (rows.len() > max_rows).then_some(MAX_ROWS) };
            let rows = rows.iter().take(max_rows).cloned().collect();
            let executed = TextForm::Table { head: head.clone(), rows };
            parts.push(self.table("executed", &executed, &facts)?);
        }
        Ok(parts)
    }

    /// `table` under the heading `key` and its introduction. A long one is folded away.
    fn table(
        &self,
        key: &str,
        table: &TextForm,
        facts: &impl Serialize,
    ) -> Result<Subsection, Diagnostic> {
        let heading = self.say(key, facts);
        let introduction = self.say(&format!("{key}-introduction"), facts);
        let block = self.renderer.text_form(table)?;

        let row_count = if let TextForm::Table { rows, .. } = table { rows.len() } else { 0 };
        let summary = self.summary("rows", CountFacts { count: row_count as u64 });
        Ok(Subsection {
            heading: Some(heading),
            paragraphs: vec![introduction],
            figure: None,
            block: Some(block),
            summary: (row_count > MAX_OPEN_ROWS).then_some(summary),
        })
    }

    /// A table that shows how each call instruction of a P-machine, `CAL L, M`, gets its L. L is
    /// the number of static links to follow, and comes from the nesting levels of the caller and
    /// the callee. It is `None` if the code has no CAL.
    fn table_of_calls(&self) -> Option<TextForm> {
        let header = self.header;

        // A site is a call in the source, and knows its caller and its callee. The CALs come in the
        // order of the sites, so the two lists are walked together.
        let mut sites: Vec<_> = header.calls.iter().collect();
        sites.sort_by_key(|site| site.span.start);
        let mut sites = sites.into_iter().peekable();

        let mut rows = Vec::new();
        for (address, instruction) in header.code.iter().enumerate() {
            let is_call = instruction.pcode.is_some_and(|pcode| pcode.action == PAction::Call);

            // A code file, which is written as instructions, may have a CAL that nothing reaches.
            // That has no site, so the line is compared before one is taken.
            if is_call
                && let Some(site) = sites.next_if(|site| site.line == instruction.line)
                && let Callee::Routine(callee) = site.callee
            {
                let caller = &header[site.caller];
                rows.push(self.call_row(address, instruction, caller, &header[callee]));
            }
            if rows.len() == MAX_ROWS {
                break;
            }
        }

        if rows.is_empty() {
            return None;
        }
        let head = CALL_COLUMNS.iter().map(|key| self.style.word(key)).collect();
        Some(TextForm::Table { head, rows })
    }

    /// The cells of the table of calls for the CAL at `address`.
    fn call_row(
        &self,
        address: usize,
        instruction: &CodeLine,
        caller: &Routine,
        callee: &Routine,
    ) -> Vec<Prose> {
        let at_level = |routine: &Routine| {
            let facts = AtLevelFacts { routine: &routine.name, depth: routine.depth };
            self.style.say("notes.at-level", facts)
        };

        // L leads to the routine that declares the callee, which is one level further out.
        let difference = caller.depth - callee.depth;
        let level = difference + 1;
        let typeset_difference = difference.to_string().replace('-', "−");

        vec![
            Prose::words(address.to_string()),
            Prose::code(&instruction.text),
            at_level(caller),
            at_level(callee),
            Prose::words(format!("{} − {} = {typeset_difference}", caller.depth, callee.depth)),
            Prose::words(level.to_string()),
        ]
    }
}
