//! What was executed: a row for each instruction, with the registers and the stack after it.

use super::listing::{address, gap, instruction, number_column, text_column};
use super::registers::{PointerRegister, format_flags};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::style::Style;
use crate::figure::table::{ColumnHead, TableRow};
use crate::trace::moment::Hit;
use crate::trace::{Address, CodeAddress, Event, Header, Memory, State};

const FONT_SIZE: i32 = 13;

/// How much of a run a table gives.
#[derive(Clone, Copy)]
pub struct TableLimits {
    /// How many instructions are given from the start of the run.
    pub first_rows: u64,
    /// How many are given up to the end of the table.
    pub last_rows: u64,
    /// How many cells are given from the top of the stack.
    pub stack_cells: usize,
}

/// The limits of a table as text. No picture gives more, so nothing beyond them is logged.
pub const TEXT_LIMITS: TableLimits =
    TableLimits { first_rows: 2_000, last_rows: 40, stack_cells: 200 };

/// The instructions of a run that some table may show.
pub struct ExecutionLog<'h> {
    header: &'h Header,
    /// The steps at which a table ends, in order.
    table_ends: Vec<u64>,
    /// A P-machine's cells as they are. In a state, a variable that is unassigned has no value.
    raw_memory: Memory,
    steps: Vec<LoggedStep>,
}

/// The machine after one instruction, or before the first.
struct LoggedStep {
    /// How many instructions have run.
    step: u64,
    /// The address of the last one.
    address: Option<CodeAddress>,
    /// The value of each [`PointerRegister`] that the run has.
    pointers: Vec<String>,
    /// What else the instruction set, on the abstract machine.
    effect: String,
    /// The top of the stack, from the bottom up.
    stack: Vec<LoggedCell>,
    /// Whether the stack has more cells below those.
    is_stack_truncated: bool,
}

/// One cell of the stack after an instruction.
struct LoggedCell {
    value: String,
    /// Whether a frame other than the oldest starts with it.
    starts_frame: bool,
    /// Whether the instruction wrote it.
    is_written: bool,
}

impl<'h> ExecutionLog<'h> {
    /// A log for tables that end at `hits`. It starts with the machine's initial state.
    pub fn new(header: &'h Header, hits: &[Hit]) -> Self {
        let mut log = Self {
            header,
            table_ends: hits.iter().map(|hit| hit.step).collect(),
            raw_memory: Memory::for_replay(header),
            steps: Vec::new(),
        };
        log.record(&State::new(header));
        log
    }

    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        if let Event::Write { address, value } = event
            && self.header.is_p_machine()
        {
            self.raw_memory.set(*address, *value);
        }

        if state.processor.has_just_run && self.may_be_shown(state.step) {
            self.record(state);
        }
    }

    /// Whether `step` is near the start of the run, or near the end of the next table.
    fn may_be_shown(&self, step: u64) -> bool {
        if step <= TEXT_LIMITS.first_rows {
            return true;
        }

        let next_table = self.table_ends.partition_point(|&end| end < step);
        self.table_ends.get(next_table).is_some_and(|end| end - step < TEXT_LIMITS.last_rows)
    }

    fn record(&mut self, state: &State<'_>) {
        let header = self.header;
        let pointers = PointerRegister::used_by(header);
        let height = stack_height(state);
        let stack = self.top_of_stack(state, height);

        self.steps.push(LoggedStep {
            step: state.step,
            address: state.processor.last.as_ref().map(|effect| effect.address),
            pointers: pointers.iter().map(|pointer| pointer.value(state)).collect(),
            effect: if header.is_p_machine() { String::new() } else { format_effect(state) },
            is_stack_truncated: stack.len() < height as usize,
            stack,
        });
    }

    /// As many of the top cells as a table may show, of a stack that has `height` cells.
    fn top_of_stack(&self, state: &State<'_>, height: u32) -> Vec<LoggedCell> {
        let header = self.header;
        let memory = if header.is_p_machine() { &self.raw_memory } else { &state.memory };
        let last_effect = state.processor.last.as_ref();

        // No more frames can start among the cells than there are cells.
        let newest_frames = state.frames.iter().rev().take(TEXT_LIMITS.stack_cells);
        let frame_starts: Vec<Address> =
            newest_frames.chain(&state.building).map(|frame| frame.base).collect();

        // Positions count from the bottom of the stack, whichever way its addresses run.
        let bottom = header.stack_base();
        let direction = header.push_step();
        let positions = height.saturating_sub(TEXT_LIMITS.stack_cells as u32)..height;

        let mut cells = Vec::with_capacity(positions.len());
        for position in positions {
            let address = bottom.wrapping_add_signed(direction.wrapping_mul(position as i32));
            cells.push(LoggedCell {
                value: state.format_raw(memory.get(address)),
                starts_frame: position > 0 && frame_starts.contains(&address),
                is_written: last_effect.is_some_and(|effect| effect.cells.contains(&address)),
            });
        }
        cells
    }

    /// Each column's title, and whether it holds numbers.
    pub fn head(&self, style: &Style<'_>) -> Vec<ColumnHead> {
        let header = self.header;
        let mut head =
            vec![number_column("code.address", style), text_column("table.instruction", style)];

        for pointer in PointerRegister::used_by(header) {
            head.push(ColumnHead::of_numbers(pointer.name(header)));
        }
        if !header.is_p_machine() {
            head.push(text_column("table.effect", style));
        }
        if header.stacks_records() {
            head.push(text_column("table.stack", style));
        }
        head
    }

    /// The table up to and with `last_step`. A long one has a gap in its middle.
    pub fn rows(&self, last_step: u64, limits: TableLimits, style: &Style<'_>) -> Vec<TableRow> {
        // A gap for one instruction would take as much room as the instruction.
        let has_room_for_all = last_step <= limits.first_rows + limits.last_rows + 1;

        let mut rows = Vec::new();
        let mut next_step = 0;
        for logged in self.steps.iter().take_while(|logged| logged.step <= last_step) {
            let is_early = logged.step <= limits.first_rows;
            let is_late = last_step - logged.step < limits.last_rows;
            if !(has_room_for_all || is_early || is_late) {
                continue;
            }

            if let Some(row) = gap(logged.step.saturating_sub(next_step), style) {
                rows.push(row);
            }
            rows.push(self.row(logged, limits.stack_cells, style));
            next_step = logged.step + 1;
        }
        rows
    }

    fn row(&self, logged: &LoggedStep, max_stack_cells: usize, style: &Style<'_>) -> TableRow {
        let header = self.header;

        let mut cells = if logged.step > 0
            && let Some(code_address) = logged.address
            && let Some(line) = header.code.get(code_address as usize)
        {
            vec![address(code_address), instruction(&line.text)]
        } else {
            vec![TextLine::default(), TextLine::sans(style.word("code.initial"), FONT_SIZE).muted()]
        };

        cells.extend(logged.pointers.iter().map(|value| TextLine::mono(value, FONT_SIZE)));
        if !header.is_p_machine() {
            cells.push(TextLine::mono(&logged.effect, FONT_SIZE));
        }
        if header.stacks_records() {
            cells.push(stack_line(logged, max_stack_cells));
        }
        TableRow { cells, tint: None }
    }
}

/// How many cells a table shows as being on the stack.
fn stack_height(state: &State<'_>) -> u32 {
    let header = state.header;
    if !header.stacks_records() {
        return 0;
    }

    // CAL writes its links above sp, where they are shown until INC takes them in.
    let mut top = state.tos;
    if header.is_p_machine()
        && let Some(callee) = state.being_built()
        && callee.site.is_some()
        && callee.fp == state.fp
    {
        top = top.max(callee.fp.saturating_add(header.convention.machine.links()));
    }
    top.abs_diff(header.stack_base())
}

/// The top `max_cells` of the stack, with a bar where a frame starts, as in `… 3 7 | 0 1 12`.
fn stack_line(logged: &LoggedStep, max_cells: usize) -> TextLine {
    let first_shown = logged.stack.len().saturating_sub(max_cells);
    let is_truncated = logged.is_stack_truncated || first_shown > 0;

    let mut line = TextLine::mono(if is_truncated { "…" } else { "" }, FONT_SIZE);
    for cell in &logged.stack[first_shown..] {
        if cell.starts_frame {
            line.append(TextLine::mono(" | ", FONT_SIZE));
        } else if !line.is_empty() {
            line.append(TextLine::mono(" ", FONT_SIZE));
        }

        let value = TextLine::mono(&cell.value, FONT_SIZE);
        line.append(if cell.is_written { value.bold().ink(Ink::Reference) } else { value });
    }
    line
}

/// What the last instruction set, except for the pointers, which have columns of their own.
fn format_effect(state: &State<'_>) -> String {
    const MAX_CELLS_NAMED: usize = 2;

    let Some(effect) = &state.processor.last else { return String::new() };
    let mut changes = Vec::new();

    for (name, value) in &state.processor.registers {
        if effect.registers.contains(name) {
            changes.push(format!("{name} = {}", state.format_raw(*value)));
        }
    }

    for &address in effect.cells.iter().take(MAX_CELLS_NAMED) {
        let value = state.format_raw(state.memory.get(address));
        changes.push(format!("d[{}] = {value}", state.shown_address(address)));
    }
    if effect.cells.len() > MAX_CELLS_NAMED {
        changes.push("…".to_owned());
    }

    if effect.sets_flags {
        changes.push(format_flags(state).to_owned());
    }
    changes.join(", ")
}
