//! Input: items are taken from a record, which is a line of the input or lies in an internal file.

use std::mem;

use super::cursor::FormatStep;
use super::{ItemType, Transfer, scan};
use crate::compile::instruction::Operand;
use crate::ir::format::DataEdit;
use crate::ir::library::{Datum, quote_in_fault};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Address, Fault, TypeId, Value, Warning};

/// What gfortran gives to IOSTAT at the end of the input, for a READ after that, and after a bad
/// value.
const END_STATUS: i64 = -1;
const PAST_END_STATUS: i64 = 5008;
const BAD_VALUE_STATUS: i64 = 5010;

/// Why a READ cannot go on.
pub enum ReadFailure {
    /// There are no more records.
    End,
    /// The text is no value of the item's type.
    BadValue(Fault),
    /// The run must stop, whatever the program traps.
    Stop(Stop),
}

impl From<Stop> for ReadFailure {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Reads a number or a truth value of type `ty`, and writes it to `to`.
    pub(in crate::machine) fn read_from_record(
        &mut self,
        to: &Operand,
        ty: TypeId,
    ) -> Result<(), Stop> {
        match self.read_item(self.item_type(ty))? {
            Some(value) => self.write(to, value.cell()),
            None => Ok(()),
        }
    }

    /// Reads a string into the `length` cells from `first`.
    pub(super) fn read_text(&mut self, first: Address, length: u32) -> Result<(), Stop> {
        match self.read_item(ItemType::Characters { length: length as usize })? {
            Some(value) => self.store_text(first, length, value.text()),
            None => Ok(()),
        }
    }

    /// Ends a READ. The next one starts a new record, whatever is left of this one.
    pub(in crate::machine) fn end_read(&mut self) -> Result<(), Stop> {
        let mut transfer = self.take_transfer();

        if transfer.status == 0 {
            match self.next_input_edit(&mut transfer, false) {
                Err(ReadFailure::Stop(stop)) => return Err(stop),
                Err(_) => transfer.status = self.end_status(&transfer),
                Ok(_) => {}
            }
        }
        self.transfers.status = transfer.status;
        Ok(())
    }

    /// The status for a `transfer` that has run out of records.
    fn end_status(&mut self, transfer: &Transfer) -> i64 {
        let is_repeated =
            transfer.file.is_none() && mem::replace(&mut self.transfers.has_reported_end, true);
        if is_repeated && transfer.traps_error { PAST_END_STATUS } else { END_STATUS }
    }

    /// The value for the next item. There is none if the item is to keep the value that it has.
    fn read_item(&mut self, ty: ItemType) -> Result<Option<Datum>, Stop> {
        let mut transfer = self.take_transfer();
        let outcome =
            if transfer.status == 0 { self.next_value(&mut transfer, ty) } else { Ok(None) };

        let mut value = None;
        match outcome {
            Ok(found) => value = found,
            Err(ReadFailure::End) if transfer.traps_end => {
                transfer.status = self.end_status(&transfer)
            }
            Err(ReadFailure::End) if transfer.file.is_some() => {
                let wanted = ty.name().into();
                return Err(Fault::BadInput { found: "nothing more".into(), wanted }.into());
            }
            Err(ReadFailure::End) => {
                self.warn("input".into(), Warning::EndOfInput)?;
                value = Some(zero(ty));
            }
            Err(ReadFailure::BadValue(_)) if transfer.traps_error => {
                transfer.status = BAD_VALUE_STATUS;
            }
            Err(ReadFailure::BadValue(fault)) => return Err(fault.into()),
            Err(ReadFailure::Stop(stop)) => return Err(stop),
        }

        self.transfers.status = transfer.status;
        self.transfers.open.push(transfer);
        Ok(value)
    }

    fn next_value(
        &mut self,
        transfer: &mut Transfer,
        ty: ItemType,
    ) -> Result<Option<Datum>, ReadFailure> {
        let value = match self.next_input_edit(transfer, true)? {
            Some(edit) if !scan::suits(edit, ty) => {
                return Err(Stop::from(ty.mismatch(edit)).into());
            }
            Some(edit) => {
                self.charge_copying(edit.width as u64)?;
                let field = transfer.take_field(edit, ty).map_err(Stop::from)?;
                scan::field(&field, ty, edit, transfer.modes)
            }
            None => match self.next_list_value(transfer)? {
                Some(word) => scan::word(&word, ty),
                None => return Ok(None),
            },
        };
        value.map(Some).map_err(ReadFailure::BadValue)
    }

    /// Obeys the format up to the descriptor for the next value. There is none if the transfer is
    /// list-directed, or unless it `has_value`.
    fn next_input_edit(
        &mut self,
        transfer: &mut Transfer,
        has_value: bool,
    ) -> Result<Option<DataEdit>, ReadFailure> {
        if !transfer.has_record {
            self.next_record(transfer)?;
        }

        loop {
            match self.format_step(transfer, has_value)? {
                FormatStep::Edit(edit) => return Ok(Some(edit)),
                FormatStep::Finished => return Ok(None),
                FormatStep::Skip(count) => transfer.position += count,
                FormatStep::Tab(index) => transfer.position = index,
                FormatStep::NextRecord(count) => {
                    for _ in 0..count {
                        self.next_record(transfer)?;
                    }
                }
                FormatStep::Literal(_) => {
                    let Some(cursor) = &transfer.format else { return Ok(None) };
                    let fault = cursor.unfit("a format for input, since it has a string");
                    return Err(Stop::from(fault).into());
                }
            }
        }
    }

    /// Moves to the start of the next record.
    pub(super) fn next_record(&mut self, transfer: &mut Transfer) -> Result<(), ReadFailure> {
        transfer.record = match &mut transfer.file {
            Some(file) => {
                let address = file.take_record().ok_or(ReadFailure::End)?;
                self.load_text(address, file.record_length)?
            }
            None => {
                self.input.peek().ok_or(ReadFailure::End)?;
                let line = self.input.take_from_line(usize::MAX);
                self.input.skip_line();
                line
            }
        };

        transfer.position = 0;
        transfer.has_record = true;
        Ok(())
    }
}

impl Transfer {
    /// Takes the characters of the next field. There are fewer than its width if the record ends.
    fn take_field(&mut self, edit: DataEdit, ty: ItemType) -> Result<Vec<char>, Fault> {
        let width = match ty {
            ItemType::Characters { length } if edit.width == 0 => length,
            _ => edit.width,
        };

        // The blanks that pad an internal file are no part of its record, unless they are zeros.
        let is_padded = self.file.is_some() && !self.modes.blanks_are_zeros;
        let padding = self.record.iter().rev().take_while(|&&ch| is_padded && ch == ' ').count();
        let record = &self.record[..self.record.len() - padding];
        let mut field: Vec<char> = record.iter().skip(self.position).take(width).copied().collect();

        // A comma ends a number early.
        let comma = field.iter().position(|&ch| ch == ',');
        match comma {
            // There gfortran cuts even a string at a comma, and then misplaces the later fields.
            Some(_) if self.file.is_some() => {
                let text = quote_in_fault(field.into_iter());
                let wanted = "in this subset as a field of an internal file, since it has a comma";
                return Err(Fault::Conversion { text, wanted: wanted.into() });
            }
            Some(index) if !matches!(ty, ItemType::Characters { .. }) => {
                field.truncate(index);
                self.position += index + 1;
            }
            _ => self.position += width,
        }
        Ok(field)
    }
}

/// What an item gets once the input has run out.
fn zero(ty: ItemType) -> Datum {
    match ty {
        ItemType::Integer { .. } => Datum::Cell(Value::Integer(0)),
        ItemType::Real { .. } => Datum::Cell(Value::Real(0.0)),
        ItemType::Logical => Datum::Cell(Value::Boolean(false)),
        ItemType::Characters { .. } => Datum::from_text(""),
    }
}
