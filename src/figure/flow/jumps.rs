//! The arrows beside a routine's code: forward jumps at its left, and backward jumps at its right.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::code::RoutineCode;
use crate::figure::column::{Side, lanes};
use crate::figure::scene::{Canvas, Ink, Stroke};
use crate::figure::table::{self, tight_middle};
use crate::trace::{CaseTable, CodeAddress, Control, Header, PAction};

const ARROW: Stroke = Stroke::new(Ink::Text, 1.2);

/// An arrow leaves this far below the middle of its row, and arrives this far above, so that the
/// two do not meet in a row that has both.
const ROW_OFFSET: i32 = 4;

/// The space beyond the outermost lane.
const MARGIN: i32 = 4;

/// For each height at which arrows arrive, the heights from which they leave.
type JumpsByTarget = BTreeMap<i32, Vec<i32>>;

/// Draws a routine's `code` as a table, with an arrow for each jump from one of its rows to
/// another: forward jumps at the left, and backward jumps at the right.
pub fn draw_with_jumps(header: &Header, code: &RoutineCode) -> Canvas {
    let table = table::tight(&code.head, &code.rows, &table::widths(&code.head, &code.rows));
    let row_of = |address| code.row_ranges.iter().position(|range| range.contains(&address));

    let mut forward = JumpsByTarget::new();
    let mut backward = JumpsByTarget::new();
    for (row, range) in code.row_ranges.iter().enumerate() {
        // A row that stands for several instructions gets no arrow.
        if range.len() != 1 {
            continue;
        }

        // An arrow leaves below the middle of its row and arrives above it, so that the two do not
        // meet in a row that has both.
        let from_y = tight_middle(row) + ROW_OFFSET;
        for target_row in jump_targets(header, range.start).into_iter().filter_map(row_of) {
            let to_y = tight_middle(target_row) - ROW_OFFSET;
            let jumps = if from_y < to_y { &mut forward } else { &mut backward };
            jumps.entry(to_y).or_default().push(from_y);
        }
    }

    // The arrows count x from the table's left edge, so they are placed where the table is.
    let mut arrows = Canvas::default();
    let left_room = draw_arrows(&mut arrows, &forward, Side::Left, 0);
    let right_room = draw_arrows(&mut arrows, &backward, Side::Right, table.width);

    let mut canvas = Canvas::new(left_room + table.width + right_room, table.height);
    canvas.place(table, (left_room, 0));
    canvas.place(arrows, (left_room, 0));
    canvas
}

/// Draws `jumps` at one `side` of the table, whose edge there is at `edge`. Gives the width that
/// they take.
fn draw_arrows(canvas: &mut Canvas, jumps: &JumpsByTarget, side: Side, edge: i32) -> i32 {
    // Jumps to one place share a lane.
    let spans: Vec<_> = jumps.iter().map(|(&to, sources)| vertical_span(to, sources)).collect();
    let lane_offsets = lanes::assign(&spans, &[]);

    let mut width = 0;
    for ((&to, sources), offset) in jumps.iter().zip(lane_offsets) {
        let x = match side {
            Side::Left => edge - offset,
            Side::Right => edge + offset,
        };

        // The arrow runs from the furthest source, and the others join it at dots.
        let Some(&furthest) = sources.iter().max_by_key(|from| from.abs_diff(to)) else { continue };
        canvas.arrow(&[(edge, furthest), (x, furthest), (x, to), (edge, to)], ARROW);
        for &from in sources.iter().filter(|&&from| from != furthest) {
            canvas.route(&[(edge, from), (x, from)], ARROW);
            canvas.dot((x, from), Ink::Text);
        }

        width = width.max(offset + MARGIN);
    }
    width
}

/// The heights that a lane covers, to bring all of `sources` to the height `to`.
fn vertical_span(to: i32, sources: &[i32]) -> RangeInclusive<i32> {
    let top = sources.iter().copied().fold(to, i32::min);
    let bottom = sources.iter().copied().fold(to, i32::max);
    top..=bottom
}

/// Where the instruction at `address` may jump, unless it is part of a call or a return.
fn jump_targets(header: &Header, address: CodeAddress) -> BTreeSet<CodeAddress> {
    let mut targets = BTreeSet::new();

    let line = &header.code[address as usize];
    if line.does.is_some() || line.pcode.is_some_and(|pcode| pcode.action == PAction::Call) {
        return targets;
    }

    if let Some(target) = line.target {
        targets.insert(target);
    }
    for table in &header.case_tables {
        if table.at < address && dispatch_jump(header, table) == Some(address) {
            targets.extend(table.slots.iter().flatten().map(|entry| entry.target));
        }
    }
    targets
}

/// The jump that goes to the address which `table` gives. It is the first, from the instruction that
/// consults the table, that has no target of its own.
fn dispatch_jump(header: &Header, table: &CaseTable) -> Option<CodeAddress> {
    let mut following = header.code.iter().skip(table.at as usize);
    let distance =
        following.position(|line| line.control == Some(Control::Jump) && line.target.is_none())?;
    Some(table.at + distance as CodeAddress)
}
