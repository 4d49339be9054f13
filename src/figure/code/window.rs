//! Which part of a listing is shown when it is too long for its room.

use std::ops::Range;

use super::listing::{Listing, ListingRow, gap};
use crate::trace::CodeAddress;

/// A window has room for at least this many rows, however few are asked for.
pub const MIN_WINDOW_ROWS: usize = 6;

/// The rows that say how many instructions are left out, above the window and below it.
const OUTER_GAP_ROWS: usize = 2;

/// How many instructions are shown up to and with a jump that has left the window.
const APPROACH_LENGTH: u32 = 4;

/// The room that is kept for the instructions at IP, however much the approach takes.
const MIN_ROWS_AT_IP: usize = 2;

/// When headings take up room, the instructions this near to IP, from it on, are the last to go.
const LOOKAHEAD: u32 = 3;

impl Listing<'_> {
    /// No more than `max_rows` rows of the extent. The instruction at `ip` is among them, and so is
    /// the one that ran `last`, even if that has jumped far.
    pub fn window(
        &self,
        ip: CodeAddress,
        last: Option<CodeAddress>,
        max_rows: usize,
    ) -> Vec<ListingRow> {
        let extent = self.extent();
        if self.row_count(&extent) <= max_rows {
            return self.rows(extent);
        }

        let room = max_rows.max(MIN_WINDOW_ROWS) - OUTER_GAP_ROWS;
        let mut rows = Vec::new();
        let mut shown_up_to = extent.start;
        for range in self.shown_ranges(ip, last, room) {
            self.push_gap(&mut rows, shown_up_to..range.start);

            // Two ranges may overlap, but no instruction is shown twice.
            rows.extend(self.rows(range.start.max(shown_up_to)..range.end));
            shown_up_to = shown_up_to.max(range.end);
        }

        self.push_gap(&mut rows, shown_up_to..extent.end);
        rows
    }

    /// Adds a row that stands for the instructions that are `left_out`, if there are any.
    fn push_gap(&self, rows: &mut Vec<ListingRow>, left_out: Range<CodeAddress>) {
        if let Some(row) = gap(left_out.len() as u64, self.style) {
            rows.push(ListingRow { address: None, row });
        }
    }

    /// The one or two ranges of instructions that fill `room` rows, in the order of the code.
    fn shown_ranges(
        &self,
        ip: CodeAddress,
        last: Option<CodeAddress>,
        room: usize,
    ) -> Vec<Range<CodeAddress>> {
        let extent = self.extent();
        let around_ip = self.range_around(ip, room);
        let far_jump = last.filter(|last| extent.contains(last) && !around_ip.contains(last));
        let Some(jump) = far_jump else { return vec![around_ip] };

        // Share the room with the approach to the jump, and with one row for the gap between.
        let approach = (jump + 1).saturating_sub(APPROACH_LENGTH).max(extent.start)..jump + 1;
        let room_left = room.saturating_sub(self.row_count(&approach) + 1);

        let mut ranges = vec![self.range_around(ip, room_left.max(MIN_ROWS_AT_IP)), approach];
        ranges.sort_by_key(|range| range.start);
        ranges
    }

    /// The instructions around `address` that fill `room` rows.
    fn range_around(&self, address: CodeAddress, room: usize) -> Range<CodeAddress> {
        let extent = self.extent();
        let address = address.clamp(extent.start, extent.end - 1);
        let length = room as u32;

        // Scroll by half a window at a time, so that the listing holds still from one instruction to
        // the next. A quarter of a window stays in view above `address`.
        let stride = (length / 2).max(1);
        let strides = (address - extent.start).saturating_sub(stride / 2) / stride;
        let scrolled = extent.start + strides * stride;
        let start = scrolled.min(extent.end.saturating_sub(length)).max(extent.start);

        // Headings take rows too, so drop instructions until all fits: first from the end, then from
        // the start.
        let mut range = start..(start + length).min(extent.end);
        while self.row_count(&range) > room {
            if range.end > address + LOOKAHEAD || range.start == address {
                range.end -= 1;
            } else {
                range.start += 1;
            }
        }
        range
    }
}
