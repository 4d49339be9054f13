//! Input and output by records, as Fortran has it and as gfortran does it.
//!
//! One READ or WRITE is a *transfer*. Its code first calls the library for anything that is not the
//! default, such as a format. Then comes one instruction for each item, and one that ends it:
//!
//! ```text
//!     useformat(R1, '(I5, F8.2)')
//!     write(d[3])
//!     write(d[4])
//!     writeln
//! ```
//!
//! Start at `write.rs` or `read.rs`. `cursor.rs` walks a format, `fields.rs` and `reals.rs` turn
//! values into text, `scan.rs` turns text into values, and `list.rs` splits list-directed input.

mod cursor;
mod fields;
mod list;
mod read;
mod reals;
mod scan;
mod write;

use crate::ir::format::{DataEdit, Format};
use crate::ir::library::{Datum, LibraryArguments, RecordRoutine, padded, quote_in_fault};
use crate::ir::program::TextFormat;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Address, Fault, TypeId, TypeKind, Value};
use cursor::FormatCursor;
use list::ListReader;

/// The transfers that are under way.
#[derive(Default)]
pub struct Transfers {
    /// The innermost is last. An item may call a function, which may make a transfer of its own.
    open: Vec<Transfer>,
    /// How the latest transfer has gone, as [`RecordRoutine::Status`] gives it.
    status: i64,
    /// Whether a READ has been told that the program's input has ended.
    has_reported_end: bool,
}

/// The state of one READ or WRITE.
#[derive(Default)]
struct Transfer {
    /// How many frames were active when it began.
    depth: usize,
    /// A list-directed transfer has none.
    format: Option<FormatCursor>,
    /// Without one, it uses the program's input or output.
    file: Option<InternalFile>,
    modes: Modes,
    /// Whether it has `ADVANCE='NO'`, so that its last record gets no line break.
    leaves_line_open: bool,
    /// Whether its format has come to a `$`, after which no record gets one.
    has_met_dollar: bool,

    /// The record that is being read or made.
    record: Vec<char>,
    /// The index in `record` of the next character. It may lie past the end.
    position: usize,
    /// The position that the last text to be written has left.
    written_to: usize,
    /// Whether any record has been read yet.
    has_record: bool,

    list: ListReader,
    /// Whether the last item of list-directed output was a string.
    follows_string: bool,

    traps_end: bool,
    traps_error: bool,
    /// Once it is not 0, the remaining items are skipped.
    status: i64,
}

/// What the descriptors so far have said of the numbers that follow.
#[derive(Clone, Copy, Default)]
struct Modes {
    scale: i32,
    has_plus_signs: bool,
    blanks_are_zeros: bool,
}

/// The unused records of a CHARACTER variable that is read or written as a file.
#[derive(Clone, Copy)]
struct InternalFile {
    next: Address,
    record_length: u32,
    records_left: u32,
}

impl InternalFile {
    /// Takes the next record, and gives its address.
    fn take_record(&mut self) -> Option<Address> {
        self.records_left = self.records_left.checked_sub(1)?;
        let address = self.next;
        self.next = address.wrapping_add(self.record_length);
        Some(address)
    }
}

/// What editing needs to know of the type of an item.
#[derive(Clone, Copy)]
enum ItemType {
    Integer { bits: u32 },
    Real { is_double: bool },
    Logical,
    Characters { length: usize },
}

impl ItemType {
    fn name(self) -> &'static str {
        match self {
            Self::Integer { .. } => "INTEGER",
            Self::Real { is_double: false } => "REAL",
            Self::Real { is_double: true } => "DOUBLE PRECISION",
            Self::Logical => "LOGICAL",
            Self::Characters { .. } => "CHARACTER",
        }
    }

    /// The fault for a descriptor that cannot take an item of this type.
    fn mismatch(self, edit: DataEdit) -> Fault {
        let wanted = format!("an edit descriptor for a value of type {}", self.name());
        Fault::Conversion { text: edit.text(), wanted }
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Whether the program's input and output are by records.
    pub(in crate::machine) fn has_records(&self) -> bool {
        self.compiled.traits.text_format != TextFormat::Plain
    }

    pub(in crate::machine) fn call_record_routine(
        &mut self,
        routine: RecordRoutine,
        args: LibraryArguments<'_>,
    ) -> Result<Datum, Stop> {
        let address = args.cell(0).address().ok_or(Fault::Nil);
        let length = args.integer(1) as u32;

        match routine {
            RecordRoutine::LoadText => {
                return Ok(Datum::Text(self.load_text(address?, length)?.into()));
            }
            RecordRoutine::Status => return Ok(Datum::Cell(Value::Integer(self.transfers.status))),
            RecordRoutine::StoreText => self.store_text(address?, length, args.text(2))?,
            RecordRoutine::ReadText => self.read_text(address?, length)?,
            RecordRoutine::CheckUnit if args.integer(0) == args.integer(1) => {}
            RecordRoutine::CheckUnit => {
                let wanted = format!("unit {}, and there are no files", args.integer(1));
                return Err(Fault::Conversion { text: args.integer(0).to_string(), wanted }.into());
            }
            RecordRoutine::UseFormat => self.transfer().format = Some(cursor_for(args.text(0))?),
            RecordRoutine::UseInternalFile => {
                let records_left = args.integer(2).max(0) as u32;
                let file = InternalFile { next: address?, record_length: length, records_left };
                self.transfer().file = Some(file);
            }
            RecordRoutine::NoAdvance => self.transfer().leaves_line_open = true,
            RecordRoutine::Trap => {
                let transfer = self.transfer();
                transfer.traps_end = args.integer(0) != 0;
                transfer.traps_error = args.integer(1) != 0;
            }
        }
        Ok(Datum::Cell(Value::Nil))
    }

    /// The transfer of the routine that is running, which begins now if there is none.
    fn transfer(&mut self) -> &mut Transfer {
        let transfer = self.take_transfer();
        self.transfers.open.push_mut(transfer)
    }

    /// Removes and gives the transfer of the routine that is running, or else gives a new one.
    fn take_transfer(&mut self) -> Transfer {
        let depth = self.active_frames.len();
        let own = self.transfers.open.pop_if(|transfer| transfer.depth == depth);
        own.unwrap_or_else(|| Transfer { depth, ..Transfer::default() })
    }

    /// How a number or a truth value of type `ty` is edited.
    fn item_type(&self, ty: TypeId) -> ItemType {
        match *self.header.types.kind(ty) {
            TypeKind::Integer { high, .. } => ItemType::Integer { bits: high.ilog2() + 2 },
            TypeKind::Real => {
                let format = self.compiled.traits.text_format;
                ItemType::Real { is_double: format == TextFormat::Records { double: ty } }
            }
            _ => ItemType::Logical,
        }
    }

    fn load_text(&mut self, first: Address, length: u32) -> Result<Vec<char>, Stop> {
        self.charge_copying(length.into())?;

        let mut text = Vec::new();
        for offset in 0..length {
            text.push(self.load(first.wrapping_add(offset))?.character());
        }
        Ok(text)
    }

    fn store_text(&mut self, first: Address, length: u32, text: &[char]) -> Result<(), Stop> {
        self.charge_copying(length.into())?;

        for (offset, ch) in (0..length).zip(padded(text)) {
            self.store(first.wrapping_add(offset), Value::Char(ch))?;
        }
        Ok(())
    }
}

fn cursor_for(text: &[char]) -> Result<FormatCursor, Fault> {
    let quoted = quote_in_fault(text.iter().copied()).trim_end().to_owned();
    match Format::parse(text) {
        Ok(format) => Ok(FormatCursor::new(format, quoted)),
        Err(error) => {
            Err(Fault::Conversion { text: quoted, wanted: format!("a format: {}", error.reason) })
        }
    }
}
