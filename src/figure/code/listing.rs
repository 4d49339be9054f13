//! The code area as the rows of a table.

use std::ops::Range;

use serde_json::json;

use crate::figure::prose::{expand_tabs, shorten};
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::figure::table::TableRow;
use crate::settings::{Choice, Jumps};
use crate::trace::{Action, CodeAddress, Header, RoutineId};

const SIZE: i32 = 13;
const LONGEST: usize = 48;

/// What stands beside each instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beside {
    /// The text of its source line.
    Source,
    /// The number of that line, for a listing that has the source next to it.
    LineNumber,
    /// Only the number, and no comment, where there is little room.
    Little,
}

pub struct Listing<'l> {
    header: &'l Header,
    style: &'l Style<'l>,
    beside: Beside,
    /// Where each routine's statements start, in order.
    starts: Vec<(CodeAddress, RoutineId)>,
}

/// A P-machine's block opens with a jump over its inner procedures.
fn start(header: &Header, routine: RoutineId) -> CodeAddress {
    let entry = header[routine].entry;
    let opening = header.code.get(entry as usize).and_then(|line| line.pcode);
    opening
        .filter(|opening| opening.action == Action::Jump)
        .map_or(entry, |opening| opening.m as CodeAddress)
}

pub fn address(address: CodeAddress) -> Line {
    Line::mono(address.to_string(), SIZE).muted()
}

pub fn instruction(text: &str) -> Line {
    Line::mono(shorten(text, LONGEST), SIZE)
}

impl<'l> Listing<'l> {
    pub fn new(header: &'l Header, style: &'l Style<'l>, beside: Beside) -> Self {
        let mut starts: Vec<_> = header.routine_ids().map(|id| (start(header, id), id)).collect();
        starts.sort_unstable();
        Self { header, style, beside, starts }
    }

    /// The code of the routine that the figure is about; or all of it.
    pub fn extent(&self) -> Range<CodeAddress> {
        let end = self.header.code.len() as CodeAddress;
        let Some(from) = self.style.routine.map(|routine| start(self.header, routine).min(end))
        else {
            return 0..end;
        };
        let others = self
            .starts
            .iter()
            .map(|(start, _)| *start)
            .chain(self.header.routines.iter().map(|routine| routine.entry));
        from..others.filter(|&other| other > from).fold(end, CodeAddress::min)
    }

    /// A code file is its own source.
    fn has_source(&self) -> bool {
        !self.header.is_code_file()
    }

    pub fn head(&self) -> Vec<(String, bool)> {
        let keys = self.arrange(
            ("table.line", true),
            ("table.source", false),
            [("code.address", true), ("table.instruction", false)],
            ("table.comment", false),
        );
        keys.into_iter().map(|(key, is_number)| (self.style.word(key), is_number)).collect()
    }

    fn arrange<T>(&self, line: T, source: T, own: [T; 2], comment: T) -> Vec<T> {
        let (line, source) =
            (self.has_source().then_some(line), self.has_source().then_some(source));
        match self.beside {
            Beside::Source => line.into_iter().chain(source).chain(own).chain([comment]).collect(),
            Beside::LineNumber => line.into_iter().chain(own).chain([comment]).collect(),
            Beside::Little => line
                .into_iter()
                .chain(own)
                .chain(self.header.is_p_machine().then_some(comment))
                .collect(),
        }
    }

    pub fn comment(&self, at: CodeAddress) -> Line {
        let line = &self.header.code[at as usize];
        let is_step_new = at == 0 || self.header.code[at as usize - 1].does != line.does;
        let does = line
            .does
            .filter(|_| is_step_new)
            .map(|step| self.style.word(&format!("does.{}", step.name())));
        let facts = json!({
            "does": does,
            "is_step": line.does.is_some(),
            "about": shorten(&line.about, 28),
            "action": line.pcode.map(|instruction| instruction.action),
            "target": line.target.filter(|_| self.header.convention.jumps == Jumps::Relative),
        });
        Line::of(&self.style.say("code.comment", facts), SIZE).muted()
    }

    /// Each instruction's row with its address, and a heading with none where a routine starts.
    pub fn rows(&self, range: Range<CodeAddress>) -> Vec<(Option<CodeAddress>, TableRow)> {
        let (mut rows, source) = (Vec::new(), &self.header.source);
        for at in range.clone() {
            let line = &self.header.code[at as usize];
            let starting = self
                .starts
                .binary_search_by_key(&at, |(start, _)| *start)
                .ok()
                .map(|nth| self.starts[nth].1);
            rows.extend(starting.map(|id| {
                (
                    None,
                    TableRow::heading(shorten(&self.header[id].name, LONGEST), Ink::of_routine(id)),
                )
            }));
            let is_new = at == range.start
                || starting.is_some()
                || self.header.code[at as usize - 1].line != line.line;
            let text =
                || shorten(expand_tabs(source.slice(source.line_span(line.line))).trim(), LONGEST);
            let [number, text] =
                if is_new { [line.line.to_string(), text()] } else { Default::default() };
            let own = [address(at), instruction(&line.text)];
            let cells = self.arrange(
                Line::mono(number, SIZE).muted(),
                Line::mono(text, SIZE).ink(Ink::StaticLink),
                own,
                self.comment(at),
            );
            rows.push((Some(at), TableRow { cells, tint: None }));
        }
        rows
    }

    fn headings(&self, range: &Range<CodeAddress>) -> usize {
        self.starts.iter().filter(|(start, _)| range.contains(start)).count()
    }

    /// The instructions about `at` that fill `room` rows. It scrolls by half of them.
    fn about(&self, at: CodeAddress, room: usize) -> Range<CodeAddress> {
        let whole = self.extent();
        let (at, half) = (at.clamp(whole.start, whole.end - 1), (room as u32 / 2).max(1));
        let from = whole.start + (at - whole.start).saturating_sub(half / 2) / half * half;
        let from = from.min(whole.end.saturating_sub(room as u32)).max(whole.start);
        let mut range = from..(from + room as u32).min(whole.end);
        while range.len() + self.headings(&range) > room {
            if range.end > at + 3 || range.start == at { range.end -= 1 } else { range.start += 1 }
        }
        range
    }

    /// No more than `most` rows of the extent, with `ip` among them, and also the instruction
    /// that ran `last`, even if that has jumped far.
    pub fn window(
        &self,
        ip: CodeAddress,
        last: Option<CodeAddress>,
        most: usize,
    ) -> Vec<(Option<CodeAddress>, TableRow)> {
        /// How many rows lead up to a far jump.
        const APPROACH: u32 = 4;
        let whole = self.extent();
        if whole.len() + self.headings(&whole) <= most {
            return self.rows(whole);
        }
        let room = most.max(6) - 2;
        let mut ranges = vec![self.about(ip, room)];
        if let Some(last) = last.filter(|last| whole.contains(last) && !ranges[0].contains(last)) {
            let jump = (last + 1).saturating_sub(APPROACH).max(whole.start)..last + 1;
            let left = room.saturating_sub(jump.len() + self.headings(&jump) + 1);
            ranges = vec![self.about(ip, left.max(2)), jump];
            ranges.sort_by_key(|range| range.start);
        }
        let (mut rows, mut next) = (Vec::new(), whole.start);
        for range in ranges.into_iter().chain(std::iter::once(whole.end..whole.end)) {
            rows.extend(
                gap(range.start.saturating_sub(next).into(), self.style).map(|row| (None, row)),
            );
            rows.extend(self.rows(range.start.max(next)..range.end));
            next = next.max(range.end);
        }
        rows
    }
}

/// The row that stands for `count` instructions, if there are any.
pub fn gap(count: u64, style: &Style<'_>) -> Option<TableRow> {
    (count > 0).then(|| TableRow::remark(style.text("code.more", json!({ "count": count }))))
}
