//! Calls of the run-time library. The routines that need nothing of the machine are in `ir/library/`.

use super::io::WriteFormat;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::Operand;
use crate::ir::library::{Builtin, Datum, LibraryArguments};
use crate::trace::{Fault, TypeId, Value};

/// Going through this many characters of an argument takes as long as moving one cell.
const CHARACTERS_PER_CELL: u64 = 8;

impl<S: Sink> AbstractMachine<'_, S> {
    /// Calls a routine of the run-time library, and returns its result as one cell. The routines
    /// that need the machine's state are run here, and `Builtin::apply` runs the rest.
    pub(super) fn call_library(
        &mut self,
        function: Builtin,
        operands: &[Operand],
    ) -> Result<Value, Stop> {
        // These work on pointers, and take each argument as the cell that it is.
        match function {
            Builtin::Memory(operation) => return self.memory_operation(operation, operands),
            Builtin::Cpp(function) => return self.call_cpp_function(function, operands),
            Builtin::C(function) => {
                let arguments: Vec<Value> =
                    operands.iter().map(|operand| self.read(operand)).collect::<Result<_, _>>()?;
                return self.call_c_function(function, &arguments);
            }
            _ => {}
        }

        let arguments = self.read_arguments(function, operands)?;

        // A call is one step however long its strings are, so their length counts against a limit
        // of its own. These two are exempt, since they take the same time on any string.
        if !matches!(function, Builtin::Length | Builtin::CharAt) {
            let cells =
                arguments.iter().map(|datum| datum.text().len() as u64 / CHARACTERS_PER_CELL);
            self.charge_copying(cells.sum())?;
        }

        let args = LibraryArguments(&arguments);
        let result = match function {
            // The arguments are the number of an exception, and the value that it is to carry.
            Builtin::SetExceptionValue => {
                self.exception_values[args.integer(0) as usize] = args.cell(1);
                Datum::Cell(Value::Nil)
            }
            Builtin::ExceptionValue => self.exception_message(args.cell(0))?,
            Builtin::Record(routine) => self.call_record_routine(routine, args)?,
            Builtin::ClassName => {
                let class = self.exception(args.cell(0))?.class;
                Datum::from_text(&self.header.types[class].name)
            }
            Builtin::FormatAsWritten(ty) => self.format_as_written(ty, args)?,
            Builtin::Twister(request) => Datum::Cell(self.twister.apply(request, args.integer(0))),
            Builtin::Random => Datum::Cell(self.random(args.optional(0))),
            // Under the `calls` setting, each routine asks this which call of the stated chain is
            // next.
            Builtin::NextTick => {
                let earlier_ticks = self.ticks;
                self.ticks += 1;
                Datum::Cell(Value::Integer(earlier_ticks))
            }
            _ => function.apply(&arguments, self.limits.text)?,
        };

        match result {
            Datum::Cell(value) => Ok(value),
            // A string is stored apart, and the cell holds only its number.
            Datum::Text(text) => self.new_text(text),
        }
    }

    /// Reads the arguments of a call. The cell of a string holds its number, and the routine gets
    /// its characters.
    fn read_arguments(
        &mut self,
        function: Builtin,
        operands: &[Operand],
    ) -> Result<Vec<Datum>, Stop> {
        let mut data = Vec::with_capacity(operands.len());

        for (index, operand) in operands.iter().enumerate() {
            let value = if function.may_be_unset(index) {
                self.read_maybe_unset(operand)?
            } else {
                self.read(operand)?
            };

            // An exception keeps the cell that it is raised with, whatever that holds.
            let wants_characters =
                matches!(value, Value::Text(_)) && function != Builtin::SetExceptionValue;
            if wants_characters {
                data.push(Datum::Text(self.memory.text(value)));
            } else {
                data.push(Datum::Cell(value));
            }
        }

        Ok(data)
    }

    /// The value that the exception with this number was last raised with, or else its message.
    fn exception_message(&self, number: Value) -> Result<Datum, Stop> {
        let exception = self.exception(number)?;
        Ok(match self.exception_values[number.ordinal() as usize] {
            Value::Unset => Datum::from_text(&exception.message),
            value => Datum::Cell(value),
        })
    }

    /// A value of type `ty` as `write` prints it. Any width and decimals follow it in `args`.
    fn format_as_written(&self, ty: TypeId, args: LibraryArguments<'_>) -> Result<Datum, Stop> {
        let format = WriteFormat {
            dialect: self.header.dialect,
            width: args.optional(1).map(Value::ordinal),
            decimals: args.optional(2).map(Value::ordinal),
        };
        if format.is_wider_than(self.limits.text) {
            return Err(Fault::MaxStrings { limit: self.limits.text }.into());
        }

        Ok(Datum::from_text(&format.scalar(&self.header.types, ty, args.cell(0))))
    }

    /// A random integer from 0 up to `limit`, or a real from 0 up to 1 if there is no limit. Every
    /// run, on every platform, has the same numbers.
    fn random(&mut self, limit: Option<Value>) -> Value {
        // These are the constants of Knuth's linear congruential generator for MMIX.
        const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
        const INCREMENT: u64 = 1_442_695_040_888_963_407;
        self.random_state = self.random_state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT);

        // The high bits are the most random, and as many are taken as a double can hold.
        let bits = self.random_state >> (u64::BITS - f64::MANTISSA_DIGITS);
        let fraction = bits as f64 / (1_u64 << f64::MANTISSA_DIGITS) as f64;

        match limit {
            Some(limit) => Value::Integer((fraction * limit.real()) as i64),
            None => Value::Real(fraction),
        }
    }
}
