//! What was executed: a row for each instruction, with the registers and the stack after it.

use super::listing::{address, gap, instruction};
use super::registers::names;
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::figure::table::TableRow;
use crate::trace::moment::Hit;
use crate::trace::{Address, CodeAddress, Event, Header, Memory, State};

/// How many of the first rows, of the last, and of a stack's top cells are given.
#[derive(Clone, Copy)]
pub struct Extent {
    pub first: u64,
    pub last: u64,
    pub cells: usize,
}

pub const AS_TEXT: Extent = Extent { first: 2_000, last: 40, cells: 200 };

struct Ran {
    step: u64,
    address: CodeAddress,
    registers: Vec<String>,
    effect: String,
    /// From the bottom up, each with whether a frame starts with it and whether it was written.
    stack: Vec<(String, bool, bool)>,
    is_cut: bool,
}

pub struct Executed<'h> {
    header: &'h Header,
    /// The steps at which a table ends, in order.
    ends: Vec<u64>,
    /// A P-machine's cells as they are. In a state, a variable that is unassigned has no value.
    cells: Memory,
    rows: Vec<Ran>,
}

impl<'h> Executed<'h> {
    pub fn new(header: &'h Header, hits: &[Hit]) -> Self {
        let ends = hits.iter().map(|hit| hit.step).collect();
        let mut executed =
            Self { header, ends, cells: Memory::for_program(header), rows: Vec::new() };
        executed.note(&State::new(header));
        executed
    }

    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        if let (Event::Write { address, value }, true) = (event, self.header.is_p_machine()) {
            self.cells.set(*address, *value);
        }
        let next = || self.ends.get(self.ends.partition_point(|&end| end < state.step));
        if state.processor.has_just_run
            && (state.step <= AS_TEXT.first
                || next().is_some_and(|end| end - state.step < AS_TEXT.last))
        {
            self.note(state);
        }
    }

    fn note(&mut self, state: &State<'_>) {
        let (header, last) = (self.header, state.processor.last.as_ref());
        let (base, step) = (header.stack_base(), header.push_step());
        // CAL writes its links above sp, where they are shown until INC takes them in.
        let called = state
            .being_built()
            .filter(|frame| header.is_p_machine() && frame.site.is_some() && frame.fp == state.fp);
        let top = called.map_or(state.tos, |frame| {
            frame.fp.saturating_add(header.convention.machine.links()).max(state.tos)
        });
        let height = if header.stacks_records() { top.abs_diff(base) } else { 0 };
        let shown = height.saturating_sub(AS_TEXT.cells as u32)..height;
        let frames = state.frames.iter().rev().take(AS_TEXT.cells).chain(&state.building);
        let starts: Vec<Address> = frames.map(|frame| frame.base).collect();
        let memory = if header.is_p_machine() { &self.cells } else { &state.memory };
        let cell = |nth: u32| {
            let at = base.wrapping_add_signed(step.wrapping_mul(nth as i32));
            (
                state.raw(memory.get(at)),
                nth > 0 && starts.contains(&at),
                last.is_some_and(|last| last.cells.contains(&at)),
            )
        };
        self.rows.push(Ran {
            step: state.step,
            address: last.map_or(0, |last| last.address),
            registers: names(header).iter().map(|(register, _)| register.value(state)).collect(),
            effect: if header.is_p_machine() { String::new() } else { effect(state) },
            is_cut: shown.start > 0,
            stack: shown.map(cell).collect(),
        });
    }

    pub fn head(&self, style: &Style<'_>) -> Vec<(String, bool)> {
        let mut head =
            vec![(style.word("code.address"), true), (style.word("table.instruction"), false)];
        head.extend(names(self.header).into_iter().map(|(_, name)| (name, true)));
        head.extend((!self.header.is_p_machine()).then(|| (style.word("table.effect"), false)));
        head.extend(self.header.stacks_records().then(|| (style.word("table.stack"), false)));
        head
    }

    /// The table up to step `end`.
    pub fn rows(&self, end: u64, extent: Extent, style: &Style<'_>) -> Vec<TableRow> {
        let is_short = end <= extent.first + extent.last + 1;
        let is_shown =
            |ran: &&Ran| is_short || ran.step <= extent.first || end - ran.step < extent.last;
        let (mut rows, mut next) = (Vec::new(), 0);
        for ran in self.rows.iter().take_while(|ran| ran.step <= end).filter(is_shown) {
            let skipped = ran.step.saturating_sub(std::mem::replace(&mut next, ran.step + 1));
            rows.extend(gap(skipped, style));
            rows.push(self.row(ran, extent.cells, style));
        }
        rows
    }

    fn row(&self, ran: &Ran, most: usize, style: &Style<'_>) -> TableRow {
        let mut cells = match self.header.code.get(ran.address as usize).filter(|_| ran.step > 0) {
            Some(line) => vec![address(ran.address), instruction(&line.text)],
            None => vec![Line::default(), Line::sans(style.word("code.initial"), 13).muted()],
        };
        cells.extend(ran.registers.iter().map(|value| Line::mono(value, 13)));
        cells.extend((!self.header.is_p_machine()).then(|| Line::mono(&ran.effect, 13)));
        let skipped = ran.stack.len().saturating_sub(most);
        let mut stack = Line::mono(if ran.is_cut || skipped > 0 { "…" } else { "" }, 13);
        for (value, starts_frame, is_written) in &ran.stack[skipped..] {
            let space = if stack.is_empty() { "" } else { " " };
            stack.append(Line::mono(if *starts_frame { " | " } else { space }, 13));
            stack.append(if *is_written {
                Line::mono(value, 13).bold().ink(Ink::Reference)
            } else {
                Line::mono(value, 13)
            });
        }
        cells.extend(self.header.stacks_records().then_some(stack));
        TableRow { cells, tint: None }
    }
}

/// What the last instruction set, but for what has a column of its own.
fn effect(state: &State<'_>) -> String {
    const FEW: usize = 2;
    let Some(last) = &state.processor.last else { return String::new() };
    let set = state.processor.registers.iter().filter(|(name, _)| last.registers.contains(name));
    let registers = set.map(|(name, value)| format!("{name} = {}", state.raw(*value)));
    let cell = |&at: &Address| {
        format!("d[{}] = {}", state.shown_address(at), state.raw(state.memory.get(at)))
    };
    let cells = last
        .cells
        .iter()
        .take(FEW)
        .map(cell)
        .chain((last.cells.len() > FEW).then(|| "…".to_owned()));
    let flags = last.sets_flags.then(|| super::registers::flags(state));
    registers.chain(cells).chain(flags).collect::<Vec<_>>().join(", ")
}
