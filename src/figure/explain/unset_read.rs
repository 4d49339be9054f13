//! What is said when a program reads a cell that has no value, where that is undefined behaviour.

use serde::Serialize;

use super::nodes::{allocator_in, quote_statement};
use crate::trace::{Allocator, State};

/// The facts of the phrases in the table `unset-read`.
#[derive(Serialize)]
pub struct UnsetReadFacts {
    /// The name of the routine that is running.
    function: String,
    pub line: u32,
    /// The text that reads the cell.
    code: String,
    /// What the program calls the cell, if just one can be meant, and whether it is a pointer.
    cell: Option<String>,
    is_pointer: bool,
    /// Whether it is a variable or a part of one.
    is_variable: bool,
    /// The line that made its block, if it is on the heap.
    made_at: Option<u32>,
    allocator: Allocator,
}

impl UnsetReadFacts {
    /// The facts of such a read, if that was the last event.
    pub fn current(state: &State<'_>) -> Option<Self> {
        let header = state.header;
        let read = state.unset_read()?;
        let line = header.source.line_of(read.span.start);

        // The machine may blame just a name, which says little without its statement.
        let statement = state.running_statement().map(|id| &header[id]);
        let blamed = statement.filter(|it| it.line == line).map_or(read.span, |it| it.span);

        let culprit = state.unset_culprit();
        let block = culprit.as_ref().and_then(|culprit| state.place_of(culprit.cell).block());
        let made_at = block.and_then(|id| state.maker(id)).map(|id| header[id].line);

        Some(Self {
            function: header.shown_name(state.running()?.routine).to_owned(),
            line,
            code: quote_statement(header, blamed),
            is_pointer: culprit.as_ref().is_some_and(|culprit| culprit.is_pointer),
            cell: culprit.map(|culprit| culprit.text).or_else(|| read.variable.clone()),
            is_variable: read.variable.is_some(),
            made_at,
            allocator: allocator_in(header, made_at.unwrap_or(line)),
        })
    }
}
