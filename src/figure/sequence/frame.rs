//! The frame beside the list of steps. Each row is tagged with the steps that fill or use it.

use serde::Serialize;

use super::ended::EndedSequence;
use super::facts::holds_saved_value;
use super::tracker::PerformedStep;
use crate::figure::column::{Column, ColumnBlock, Look, RegisterMark, Row, Side};
use crate::figure::explain::title;
use crate::figure::prose::CountFacts;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::is_shown;
use crate::figure::stack::rows::RowMaker;
use crate::figure::style::Style;
use crate::settings::{End, Part};
use crate::trace::{Field, Frame, Role, SequenceStep, State};

/// Once the frame has this many rows, further parameters and locals are only counted.
const MAX_ROWS: usize = 24;

/// The callee's place among the blocks of the column, after the caller.
const CALLEE_BLOCK: usize = 1;

/// The facts of `sequence.frame-pointer`.
#[derive(Serialize)]
struct FramePointerFacts {
    /// The number of the step that moves FP.
    step: Option<usize>,
    is_call: bool,
}

/// The caller's frame as a bare title, and the callee's with its rows.
pub fn frame_column(state: &State<'_>, sequence: &EndedSequence<'_>, style: &Style<'_>) -> Column {
    let header = state.header;
    let rows = callee_rows(state, sequence, style);
    let frame_pointer = frame_pointer_mark(state, sequence, style);

    let block = |frame: &Frame, note_key: &str, is_running: bool, rows: Vec<Row>| ColumnBlock {
        owner: None,
        title: title(state, frame),
        note: style.word(note_key),
        tint: Ink::of_routine(frame.routine),
        look: if is_running { Look::Running } else { Look::Plain },
        rows,
    };
    let caller = block(sequence.caller, "actor.caller", !sequence.is_call, Vec::new());
    let callee = block(sequence.callee, "actor.callee", sequence.is_call, rows);

    let mut column = Column {
        rises: header.convention.oldest_frame == End::Bottom,
        blocks: vec![caller, callee],
        ..Column::default()
    };
    if style.shows(Part::Registers) && uses_frame_pointer(state, sequence.callee) {
        column.registers.push(frame_pointer);
    }
    column
}

/// Whether `frame` is addressed from FP, as a static record is not.
fn uses_frame_pointer(state: &State<'_>, frame: &Frame) -> bool {
    state.header[frame.routine].record.is_none()
}

/// The rows of the callee's frame, to stand beside the numbered steps of a calling or return
/// `sequence`. Each row has a badge with the numbers of the steps that fill or use it.
fn callee_rows(state: &State<'_>, sequence: &EndedSequence<'_>, style: &Style<'_>) -> Vec<Row> {
    let header = state.header;
    let callee = sequence.callee;

    // No other frame is drawn in full, so there is nothing for an arrow to point to.
    let fp = uses_frame_pointer(state, callee).then_some(callee.fp);
    let row_maker = RowMaker::without_arrows(state, style, fp);
    let shown_fields = header[callee.routine]
        .frame_fields()
        .filter(|field| is_shown(style, header, callee.routine, field));

    let mut rows = Vec::new();
    let mut folded_count = 0;
    for field in shown_fields {
        // Once there are many rows, further parameters and locals are folded into one that counts
        // them. The links always have rows, since each has a step of its own.
        let can_fold = field.role == Role::Parameter || is_among_locals(field.role);
        if can_fold && rows.len() >= MAX_ROWS {
            folded_count += 1;
            continue;
        }

        let badge = step_numbers(state, sequence, field);
        for field_row in row_maker.field_rows(callee, field) {
            rows.push(Row { badge: badge.clone(), ..field_row.row });
        }
    }

    // On a stack, the arguments are both the end of the caller's part and the start of the
    // callee's.
    if sequence.is_call && header.stacks_records() {
        remark_on_arguments(&mut rows, state, callee, style);
    }
    if folded_count > 0 {
        let text = style.text("frame.more-fields", CountFacts { count: folded_count });
        rows.push(Row { label: TextLine::sans(text, 13).muted(), ..Row::default() });
    }
    rows
}

/// The numbers of the steps that fill or use `field`, as in `2, 5`.
fn step_numbers(state: &State<'_>, sequence: &EndedSequence<'_>, field: &Field) -> String {
    if field.role == Role::SavedRegister && !holds_saved_value(state, sequence.callee, field) {
        return String::new();
    }

    let mut numbers = Vec::new();
    for (index, performed) in sequence.steps.iter().enumerate() {
        if concerns(performed, field) {
            numbers.push((index + 1).to_string());
        }
    }
    numbers.join(", ")
}

/// Whether a step fills or uses `field`.
fn concerns(performed: &PerformedStep, field: &Field) -> bool {
    let role = field.role;
    match performed.step {
        SequenceStep::StoreResult | SequenceStep::TakeResult => role == Role::Result,
        SequenceStep::RestoreRegisters => role == Role::SavedRegister,
        SequenceStep::RestoreDisplay => role == Role::SavedSlot,
        SequenceStep::Unbind => role == Role::SavedBinding,
        SequenceStep::Locals | SequenceStep::DropLocals => is_among_locals(role),
        SequenceStep::Resume => matches!(role, Role::DynamicLink | Role::ReturnAddress),
        SequenceStep::CopyBack => {
            let copied = performed.copied.as_ref();
            role == Role::Parameter && copied.is_some_and(|copied| copied.parameter == field.name)
        }
        SequenceStep::DropRest => matches!(
            role,
            Role::Parameter | Role::StaticLink | Role::DisplayPointer | Role::EnvironmentLink
        ),
        step => step == SequenceStep::of_field(role),
    }
}

/// Whether the callee makes room for such a field along with its local variables.
fn is_among_locals(role: Role) -> bool {
    SequenceStep::of_field(role) == SequenceStep::Locals
}

/// Says, beside the arguments, that they lie both at the end of the caller's part of the stack and
/// at the start of the callee's.
fn remark_on_arguments(rows: &mut [Row], state: &State<'_>, callee: &Frame, style: &Style<'_>) {
    let header = state.header;
    let routine = &header[callee.routine];

    // The row that FP points to has the register's name beside it, and no room for a remark.
    let can_take_remark = |row: &Row| {
        routine.parameters().any(|parameter| row.cells.start == callee.address(parameter))
            && !row.cells.contains(&callee.fp)
    };
    let mut argument_rows: Vec<&mut Row> =
        rows.iter_mut().filter(|row| can_take_remark(row)).collect();

    // The remark takes two rows if it can, and must read downwards even if the rows rise.
    if header.convention.oldest_frame == End::Bottom {
        argument_rows.reverse();
    }
    let keys: &[&str] = if argument_rows.len() > 1 {
        &["sequence.outgoing", "sequence.incoming"]
    } else {
        &["sequence.shared"]
    };

    for (row, key) in argument_rows.into_iter().zip(keys) {
        row.aside = TextLine::sans(style.word(key), 13).muted();
    }
}

/// The mark for FP, which says from which step, or until which, it points into the callee's frame.
fn frame_pointer_mark(
    state: &State<'_>,
    sequence: &EndedSequence<'_>,
    style: &Style<'_>,
) -> RegisterMark {
    let moving_step = sequence.steps.iter().position(|performed| {
        matches!(performed.step, SequenceStep::Transfer | SequenceStep::Resume)
    });
    let facts =
        FramePointerFacts { step: moving_step.map(|index| index + 1), is_call: sequence.is_call };

    RegisterMark {
        label: style.text("sequence.frame-pointer", facts),
        block: CALLEE_BLOCK,
        address: sequence.callee.fp,
        falls: state.header.push_step() < 0,
        side: Side::Right,
    }
}
