//! The step loop, and what each instruction does.

use std::cmp::Ordering;

use super::fast_path::FastCode;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Bounds, Instruction, Operand, Register};
use crate::compile::probe::Op;
use crate::ir::arithmetic::{Binary, compare, finite};
use crate::settings::Dispatch;
use crate::trace::{Event, Executed, Fault, RegistersAfter, Value};

impl<S: Sink> AbstractMachine<'_, S> {
    /// The step loop. Runs the program from its start, and returns why it stopped, which may be its
    /// normal end.
    ///
    /// Each op is an instruction, which counts as a step, or a probe, at which the machine only
    /// logs or notes something.
    pub(super) fn run(&mut self) -> Stop {
        if let Err(stop) = self.load_static_area() {
            return stop;
        }

        let ops = &self.code.ops[..];
        let logs_instructions = self.sink.wants_instructions();
        // A run that logs nothing has a fast path: a second interpreter for the commonest ops.
        let fast_code =
            if S::LOGS { None } else { FastCode::new(self.header, ops, &mut self.registers) };

        loop {
            // The fast path stops at the first op that it cannot run, and leaves it to this loop.
            if let Some(fast_code) = &fast_code {
                self.run_fast(fast_code);
            }

            let op = &ops[self.next_op];
            self.next_op += 1;
            let outcome = match op {
                Op::Probe(probe) => self.probe(probe),
                Op::Instruction(_) if self.steps == self.limits.steps => {
                    Err(Fault::MaxSteps { limit: self.limits.steps }.into())
                }
                // `S::LOGS` is a constant, so this arm costs a run that logs nothing no time.
                // `execute_logged` counts the step itself.
                Op::Instruction(instruction) if S::LOGS && logs_instructions => {
                    self.execute_logged(instruction)
                }
                Op::Instruction(instruction) => {
                    self.steps += 1;
                    self.execute(instruction)
                }
            };

            // A fault that the program can catch becomes an exception, and the run goes on.
            if let Err(stop) = outcome.or_else(|stop| self.raise_fault(stop)) {
                return stop;
            }
        }
    }

    /// Stores the values that the static area starts with.
    fn load_static_area(&mut self) -> Result<(), Stop> {
        if u64::from(self.header.static_size) > self.limits.cells {
            return Err(self.out_of_cells());
        }

        for &(address, value) in &self.compiled.image {
            self.store(address, value)?;
        }
        Ok(())
    }

    /// Executes an instruction, and then sends an event that tells what it did to the registers.
    #[inline(never)]
    fn execute_logged(&mut self, instruction: &Instruction) -> Result<(), Stop> {
        let address = self.code.address(self.next_op - 1);
        let registers_before = self.registers.clone();

        self.steps += 1;
        let outcome = self.execute(instruction).or_else(|stop| self.raise_fault(stop));

        let has_completed = matches!(outcome, Ok(()) | Err(Stop::Halt));
        if has_completed {
            let text = self.header.code[address as usize].text.as_str().into();
            let after = self.state_after(instruction, &registers_before);
            self.send(Event::Instruction(Box::new(Executed { address, text, after })))?;
        }

        outcome
    }

    /// IP, and the registers and flags that `instruction` has just set.
    fn state_after(&self, instruction: &Instruction, registers_before: &[Value]) -> RegistersAfter {
        let mut registers = Vec::new();
        for (number, (&new, &old)) in self.registers.iter().zip(registers_before).enumerate() {
            // The destination counts as set even if it held that value already.
            let register = Register(number as u16);
            if new != old || instruction.destination() == Some(register.operand()) {
                registers.push((register.name(), new));
            }
        }

        RegistersAfter::Abstract {
            ip: self.code.address(self.next_op),
            registers,
            flags: instruction.sets_flags().then(|| self.flags.into()),
        }
    }

    /// Does what one instruction means. An `Err` is any reason to stop, a normal halt included.
    ///
    /// `next_op` is the machine's instruction pointer, and has already moved past the instruction.
    /// It is an index into the ops, which include the probes that logging needs, and so differs
    /// from a code address, which counts only instructions.
    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> Result<(), Stop> {
        match instruction {
            // Moving values.
            Instruction::Assign { to, from } => {
                let value = self.read(from)?;
                self.write(to, value)?;
            }
            Instruction::Push(from) => {
                let value = self.read(from)?;
                let address = self.grow_stack(1)?;
                self.store(address, value)?;
                self.log_registers()?;
            }
            Instruction::Reserve(count) => {
                self.reserve(*count)?;
            }
            Instruction::Drop(count) => self.shrink_stack(*count)?,
            Instruction::Copy { to, from, count } => self.copy(to, from, count)?,

            // Computing.
            Instruction::Binary { op, to, left, right, bounds } => {
                let value = self.binary(*op, left, right)?;
                if let Some(bounds) = bounds {
                    self.check_bounds(value, bounds)?;
                }
                self.write(to, value)?;
            }
            Instruction::Unary { op, to, from } => {
                let value = op.apply(self.read(from)?)?;
                self.write(to, self.round_real(value)?)?;
            }
            Instruction::Library { function, to, arguments } => {
                let value = self.call_library(*function, arguments)?;
                self.write(to, self.round_real(value)?)?;
            }

            // Comparing and jumping.
            Instruction::Compare(left, right) => {
                self.flags = compare(self.read(left)?, self.read(right)?);
            }
            Instruction::CompareCells { left, right, count } => {
                let left = self.read_characters(*left, *count)?;
                let right = self.read_characters(*right, *count)?;
                self.flags = left.cmp(&right);
            }
            Instruction::Branch(relation, target) => {
                if relation.holds(self.flags) {
                    self.next_op = target.0 as usize;
                }
            }
            // The assembler has turned the label of a `Branch` or a `Jump` into an op index.
            // `JumpTo` reads a code address at run time, such as a return address, and must convert
            // it. Any other value is reported as nil.
            Instruction::Jump(target) => self.next_op = target.0 as usize,
            Instruction::JumpTo(target) => match self.read(target)? {
                Value::Code(address) => {
                    self.next_op = self.code.op_index_of_address[address as usize] as usize
                }
                _ => return Err(Fault::Nil.into()),
            },
            Instruction::CaseLookup { to, table, key } => {
                let target = self.case_target(*table, key)?;
                self.set_register(*to, target);
            }
            Instruction::Halt => return Err(Stop::Halt),

            // Checks.
            Instruction::Check(operand, bounds) => {
                let value = self.read(operand)?;
                self.check_bounds(value, bounds)?;
            }
            Instruction::CheckPointer { pointer, cells, purpose } => {
                self.check_pointer(self.register(*pointer), *cells, *purpose)?;
            }
            Instruction::CheckClosure(closure) => self.check_closure(*closure)?,
            // A parameter by name can be assigned to only if its argument is a variable.
            Instruction::CheckVariable { address, parameter } => {
                self.check_variable(self.register(*address), parameter)?;
            }

            // Arrays. `Index` computes the address of an element. `Subscript` checks one subscript
            // of an array whose bounds are known only at run time.
            Instruction::Index { to, base, position, stride } => {
                let offset = self.read(position)?.ordinal().wrapping_mul((*stride).into());
                let element = self.locate(base.plus(offset))?;
                self.set_register(*to, element.pointer());
            }
            Instruction::Subscript { position, subscript, bounds, array } => {
                self.subscript(*position, subscript, *bounds, array)?;
            }
            Instruction::AllocateArray { descriptor, ty } => self.extend(*descriptor, *ty)?,
            Instruction::Resize { descriptor, ty, operands } => {
                self.resize(*descriptor, *ty, operands)?;
            }
            Instruction::Fill { first, value, count } => self.fill(*first, *count, |_| *value)?,
            // These convert an array of characters to a string, and back.
            Instruction::Pack { to, first, count } => self.pack(to, *first, *count)?,
            Instruction::Unpack { first, text, count } => self.unpack(*first, text, *count)?,

            // The heap. `RecordForCall` finds room for a frame that is not on the stack: a new
            // record on the heap, or the callee's static one.
            Instruction::RecordForCall { to, callee } => {
                let record = self.record_for_call(callee)?;
                self.set_register(*to, record);
            }
            Instruction::New(to, ty) => self.new_block(to, *ty)?,
            Instruction::Dispose(pointer) => self.dispose(pointer)?,

            // Searches at run time.
            Instruction::Find(to, search) => {
                let variable = self.find_variable(search)?;
                self.set_register(*to, variable);
            }
            Instruction::Newest(to, routine) => {
                let frame = self.newest_frame(routine)?;
                self.set_register(*to, frame);
            }

            // Exceptions.
            Instruction::Raise(exception) => self.raise(exception)?,
            Instruction::IsOfClass(exception, class) => {
                // A handler catches its class and every subclass.
                let raised = self.read_exception(exception)?.class;
                let matches = self.header.types.ancestry(raised).any(|ancestor| ancestor == *class);
                // The branch that follows tests only for equality, so `Greater` just means unequal.
                self.flags = if matches { Ordering::Equal } else { Ordering::Greater };
            }

            // Input and output.
            Instruction::Write(write) if self.has_records() => self.write_to_record(&write.what)?,
            Instruction::WriteLine if self.has_records() => self.end_write()?,
            Instruction::Read(to, ty) if self.has_records() => self.read_from_record(to, *ty)?,
            Instruction::ReadLine if self.has_records() => self.end_read()?,
            Instruction::Write(write) => self.print_item(write)?,
            Instruction::WriteLine => self.print("\n".into())?,
            Instruction::Read(to, ty) => self.input_item(to, *ty)?,
            Instruction::ReadLine => self.input.skip_line(),
            Instruction::EndOfFile(to) => {
                let is_at_end = self.input.peek().is_none();
                self.write(to, Value::Boolean(is_at_end))?;
            }
            Instruction::EndOfLine(to) => {
                let is_at_end = self.input.is_at_end_of_line();
                self.write(to, Value::Boolean(is_at_end))?;
            }
        }

        Ok(())
    }

    /// Reads two operands, and applies `op` to them.
    #[inline(always)]
    fn binary(&mut self, op: Binary, left: &Operand, right: &Operand) -> Result<Value, Stop> {
        let left = self.read(left)?;
        let right = self.read(right)?;

        // Two integers that give an integer are by far the commonest case, and take no call.
        if let (Value::Integer(left), Value::Integer(right)) = (left, right)
            && let Some(result) = op.on_integers(left, right)
        {
            return Ok(Value::Integer(result));
        }

        self.round_real(op.apply(left, right)?)
    }

    /// Rounds a real result to the size that the language's reals have.
    fn round_real(&self, value: Value) -> Result<Value, Stop> {
        match value {
            Value::Real(number) if self.has_single_reals => Ok(finite((number as f32).into())?),
            other => Ok(other),
        }
    }

    /// Stops the run if `value` is outside `bounds`.
    #[inline(always)]
    pub(super) fn check_bounds(&self, value: Value, bounds: &Bounds) -> Result<(), Stop> {
        if (bounds.low..=bounds.high).contains(&value.ordinal()) {
            Ok(())
        } else {
            Err(self.out_of_bounds(value, bounds))
        }
    }

    #[cold]
    fn out_of_bounds(&self, value: Value, bounds: &Bounds) -> Stop {
        let types = &self.header.types;
        let value = types.format(bounds.ty, value);
        let range = types.format_range(bounds.ty);

        let fault = match &bounds.array {
            Some(array) => Fault::Index { value, array: array.to_string(), range },
            None => Fault::Range { value, target: types[bounds.ty].name.clone(), range },
        };
        fault.into()
    }

    /// The code address that the table of a `case` has for `key`, or nil if it has none.
    fn case_target(&mut self, table: u32, key: &Operand) -> Result<Value, Stop> {
        let table = &self.header.case_tables[table as usize];
        let key = self.read(key)?.ordinal();

        // A jump table has a slot for each key from its lowest on, and the code has checked the range.
        let slot = match table.kind {
            Dispatch::HashTable => key.rem_euclid(table.slots.len() as i64),
            _ => key - table.slots[0][0].ordinal,
        };

        // Each entry that is looked at costs a read.
        for entry in &table.slots[slot as usize] {
            self.cost.reads += 1;
            if entry.ordinal == key {
                return Ok(Value::Code(entry.target));
            }
        }
        Ok(Value::Nil)
    }
}
