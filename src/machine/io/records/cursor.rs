//! Walks through a format, with its repeats and groups, and starts it again when it runs out.

use super::Transfer;
use crate::ir::format::{Control, DataEdit, Format, FormatItem};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::Fault;

/// How many items of a format are charged for at once, against the limit on work.
const ITEMS_PER_CHARGE: u64 = 1024;
/// How many items a format may go through without taking a value.
const MAX_IDLE_ITEMS: u64 = 1 << 20;

/// A place in a format.
pub struct FormatCursor {
    format: Format,
    /// The start of its text, for a fault to quote.
    text: String,
    /// The index of the next item.
    next: usize,
    /// How many values that item has taken, if it is a descriptor with a repeat count.
    values_taken: u32,
    /// The innermost is last.
    groups: Vec<OpenGroup>,
    /// How many items have been taken since the last that took a value.
    idle_items: u64,
}

struct OpenGroup {
    /// The index of its first item.
    first: usize,
    rounds_left: u32,
}

/// What a format asks for next.
pub enum FormatStep {
    Edit(DataEdit),
    /// Moves on by so many records.
    NextRecord(u32),
    Literal(String),
    /// Moves on by so many columns.
    Skip(usize),
    /// Moves to this index in the record, which may lie behind.
    Tab(usize),
    /// The transfer is over, since it has no more values.
    Finished,
}

impl FormatCursor {
    pub fn new(format: Format, text: String) -> Self {
        Self { format, text, next: 0, values_taken: 0, groups: Vec::new(), idle_items: 0 }
    }

    /// The fault for a format that is not what the transfer has `wanted`.
    pub fn unfit(&self, wanted: &str) -> Fault {
        Fault::Conversion { text: self.text.clone(), wanted: wanted.into() }
    }

    /// Takes the next item. The end of the format is `None`.
    fn take_item(&mut self) -> Option<FormatItem> {
        let item = self.format.items.get(self.next)?.clone();
        self.next += 1;

        match item {
            FormatItem::Data(count, _) => {
                self.idle_items = 0;
                self.values_taken = (self.values_taken + 1) % count;
                if self.values_taken > 0 {
                    self.next -= 1;
                }
            }
            FormatItem::Open(count) => {
                self.groups.push(OpenGroup { first: self.next, rounds_left: count - 1 });
            }
            FormatItem::Close => {
                let group = self.groups.pop()?;
                if group.rounds_left > 0 {
                    self.next = group.first;
                    self.groups.push(OpenGroup { rounds_left: group.rounds_left - 1, ..group });
                }
            }
            FormatItem::Control(_) => {}
        }
        Some(item)
    }

    /// Goes back for more values, which is of use only if a descriptor there takes any.
    fn revert(&mut self) -> Result<(), Fault> {
        self.next = self.format.reversion;

        let rest = &self.format.items[self.next..];
        if rest.iter().any(|item| matches!(item, FormatItem::Data(..))) {
            Ok(())
        } else {
            Err(self.unfit("a format with a descriptor for each value"))
        }
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Obeys the descriptors that mean the same for input and output, up to one that does not.
    /// `has_value` says whether an item is waiting, or the transfer is at its end.
    pub(super) fn format_step(
        &mut self,
        transfer: &mut Transfer,
        has_value: bool,
    ) -> Result<FormatStep, Stop> {
        let Some(cursor) = &mut transfer.format else { return Ok(FormatStep::Finished) };

        loop {
            // Groups can repeat a descriptor without end, within one instruction.
            cursor.idle_items += 1;
            if cursor.idle_items > MAX_IDLE_ITEMS {
                return Err(cursor.unfit("a format that ends soon enough").into());
            }
            if cursor.idle_items.is_multiple_of(ITEMS_PER_CHARGE) {
                self.charge_copying(ITEMS_PER_CHARGE)?;
            }

            let control = match cursor.take_item() {
                Some(FormatItem::Control(control)) => control,
                Some(FormatItem::Open(_) | FormatItem::Close) => continue,
                Some(FormatItem::Data(..)) | None if !has_value => return Ok(FormatStep::Finished),
                Some(FormatItem::Data(_, edit)) => return Ok(FormatStep::Edit(edit)),
                None => {
                    cursor.revert()?;
                    return Ok(FormatStep::NextRecord(1));
                }
            };

            match control {
                Control::Literal(text) => return Ok(FormatStep::Literal(text)),
                Control::NextRecord(count) => return Ok(FormatStep::NextRecord(count)),
                Control::Colon if has_value => {}
                Control::Colon => return Ok(FormatStep::Finished),
                Control::Forward(count) => return Ok(FormatStep::Skip(count)),
                Control::Back(count) => {
                    return Ok(FormatStep::Tab(transfer.position.saturating_sub(count)));
                }
                Control::Column(column) => return Ok(FormatStep::Tab(column.saturating_sub(1))),
                Control::NoAdvance => transfer.has_met_dollar = true,
                Control::Scale(scale) => transfer.modes.scale = scale,
                Control::PlusSigns(is_on) => transfer.modes.has_plus_signs = is_on,
                Control::BlanksAreZeros(is_on) => transfer.modes.blanks_are_zeros = is_on,
            }
        }
    }
}
