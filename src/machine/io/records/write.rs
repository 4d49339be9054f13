//! Output: items are put into a record, which goes to the program's output or to an internal file.

use std::mem;

use super::cursor::FormatStep;
use super::{ItemType, Transfer, fields};
use crate::compile::instruction::WriteValue;
use crate::ir::format::DataEdit;
use crate::ir::library::{Datum, quote_in_fault};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::Fault;

impl<S: Sink> AbstractMachine<'_, S> {
    /// Writes one item of a WRITE or a PRINT.
    pub(in crate::machine) fn write_to_record(&mut self, item: &WriteValue) -> Result<(), Stop> {
        let (value, ty) = self.item_to_write(item)?;
        let mut transfer = self.take_transfer();

        if let Some(edit) = self.next_output_edit(&mut transfer, true)? {
            let field = fields::edited(&value, ty, edit, transfer.modes)?;
            self.put(&mut transfer, &field)?;
        } else {
            // A blank goes before each item, except between two strings.
            let is_string = matches!(ty, ItemType::Characters { .. });
            let separator = if is_string && transfer.follows_string { "" } else { " " };
            transfer.follows_string = is_string;

            // Nothing can go back over such a record, so each item is printed at once.
            let field = format!("{separator}{}", fields::list_directed(&value, ty));
            match transfer.file {
                Some(_) => self.put(&mut transfer, &field)?,
                None => self.print(field)?,
            }
        }

        self.transfers.open.push(transfer);
        Ok(())
    }

    /// Ends a WRITE or a PRINT.
    pub(in crate::machine) fn end_write(&mut self) -> Result<(), Stop> {
        let mut transfer = self.take_transfer();
        self.next_output_edit(&mut transfer, false)?;

        transfer.has_met_dollar |= transfer.leaves_line_open;
        if transfer.has_met_dollar
            && transfer.written_to < transfer.record.len()
            && let Some(cursor) = &transfer.format
        {
            // The next WRITE would have to go over text that has been printed.
            return Err(cursor
                .unfit("in this subset, since it leaves a line open before its end")
                .into());
        }
        self.end_record(&mut transfer)
    }

    fn item_to_write(&mut self, item: &WriteValue) -> Result<(Datum, ItemType), Stop> {
        let text = match item {
            WriteValue::Literal(text) => Datum::from_text(text),
            WriteValue::Scalar(operand, ty) => {
                let value = self.read(operand)?;
                if !self.header.types.is_text(*ty) {
                    return Ok((Datum::Cell(value), self.item_type(*ty)));
                }
                Datum::Text(self.memory.text(value))
            }
            _ => return Err(Stop::internal("an array is written to a record as one item")),
        };

        let length = text.text().len();
        Ok((text, ItemType::Characters { length }))
    }

    /// Obeys the format up to the descriptor for the next value. There is none if the transfer is
    /// list-directed, or unless it `has_value`.
    fn next_output_edit(
        &mut self,
        transfer: &mut Transfer,
        has_value: bool,
    ) -> Result<Option<DataEdit>, Stop> {
        loop {
            match self.format_step(transfer, has_value)? {
                FormatStep::Edit(edit) => return Ok(Some(edit)),
                FormatStep::Finished => return Ok(None),
                FormatStep::Literal(text) => self.put(transfer, &text)?,
                FormatStep::Tab(index) => transfer.tab_to(index)?,
                FormatStep::Skip(count) => {
                    transfer.position += count;

                    // Blanks at the end of a line are dropped, unless more may follow them.
                    if transfer.leaves_line_open {
                        self.put(transfer, "")?;
                    }
                }
                FormatStep::NextRecord(count) => {
                    self.charge_copying(count.into())?;
                    for _ in 0..count {
                        self.end_record(transfer)?;
                    }
                }
            }
        }
    }

    /// Puts `text` into the record at the present position, over whatever is there.
    fn put(&mut self, transfer: &mut Transfer, text: &str) -> Result<(), Stop> {
        let length = text.chars().count();
        let end = transfer.position + length;
        if end as u64 > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }

        if transfer.record.len() < end {
            transfer.record.resize(end, ' ');
        }
        transfer.record.splice(transfer.position..end, text.chars());
        transfer.position = end;
        transfer.written_to = end;
        Ok(())
    }

    /// Sends the record on its way, and starts an empty one.
    fn end_record(&mut self, transfer: &mut Transfer) -> Result<(), Stop> {
        let record = mem::take(&mut transfer.record);
        transfer.position = 0;
        transfer.written_to = 0;

        let Some(file) = &mut transfer.file else {
            let line_break = if transfer.has_met_dollar { None } else { Some('\n') };
            return self.print(record.into_iter().chain(line_break).collect());
        };

        let length = file.record_length;
        let wanted = match file.take_record() {
            Some(address) if record.len() <= length as usize => {
                return self.store_text(address, length, &record);
            }
            Some(_) => format!("short enough for an internal file of length {length}"),
            None => "within the internal file, which has no more records".into(),
        };
        Err(Fault::Conversion { text: quote_in_fault(record.into_iter()), wanted }.into())
    }
}

impl Transfer {
    /// Obeys a T or a TL. gfortran departs from the standard if that follows another move, unless
    /// both go forward past all the text. No output would then be right by both.
    fn tab_to(&mut self, index: usize) -> Result<(), Fault> {
        let follows_move = self.position != self.written_to;
        let goes_forward = [self.record.len(), self.written_to, self.position, index].is_sorted();

        match &self.format {
            Some(cursor) if follows_move && !goes_forward => {
                Err(cursor
                    .unfit("in this subset, since a T or TL that goes back meets another move"))
            }
            _ => {
                self.position = index;
                Ok(())
            }
        }
    }
}
