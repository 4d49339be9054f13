//! The step loop, and what each instruction does.

use super::quick::Shortcuts;
use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Bounds, Instruction, Operand, Place, Register};
use crate::compile::probe::Op;
use crate::ir::arithmetic::{compare, finite};
use crate::settings::Dispatch;
use crate::trace::{After, Event, Executed, Fault, Value};

impl<S: Sink> Machine<'_, S> {
    pub(super) fn run(&mut self) -> Stop {
        let ops = &self.code.ops[..];
        let logs_instructions = self.sink.wants_instructions();
        if let Err(stop) =
            self.compiled.image.iter().try_for_each(|&(address, value)| self.store(address, value))
        {
            return stop;
        }
        let shortcuts =
            if S::LOGS { None } else { Shortcuts::new(self.header, ops, &mut self.registers) };
        loop {
            if let Some(shortcuts) = &shortcuts {
                self.run_fast(shortcuts);
            }
            let op = &ops[self.next];
            self.next += 1;
            let outcome = match op {
                Op::Probe(probe) => self.probe(probe),
                Op::Instruction(_) if self.steps == self.limits.steps => {
                    Err(Fault::MaxSteps { limit: self.limits.steps }.into())
                }
                Op::Instruction(instruction) if S::LOGS && logs_instructions => {
                    self.execute_logged(instruction)
                }
                Op::Instruction(instruction) => {
                    self.steps += 1;
                    self.execute(instruction)
                }
            };
            if let Err(stop) = outcome.or_else(|stop| self.intercept(stop)) {
                return stop;
            }
        }
    }

    #[inline(never)]
    fn execute_logged(&mut self, instruction: &Instruction) -> Result<(), Stop> {
        let (address, before) = (self.code.address(self.next - 1), self.registers.clone());
        self.steps += 1;
        let outcome = self.execute(instruction).or_else(|stop| self.intercept(stop));
        if matches!(outcome, Ok(()) | Err(Stop::Halt)) {
            let registers = (0..).map(Register).zip(self.registers.iter().zip(before));
            let set = registers.filter(|(register, (new, old))| {
                *new != old || instruction.destination() == Some(register.operand())
            });
            let after = After::Abstract {
                ip: self.code.address(self.next),
                registers: set.map(|(register, (&value, _))| (register.name(), value)).collect(),
                flags: instruction.sets_flags().then(|| self.flags.into()),
            };
            let text = self.header.code[address as usize].text.as_str().into();
            self.send(Event::Instruction(Box::new(Executed { address, text, after })))?;
        }
        outcome
    }

    /// A result as the language's reals hold it.
    pub(super) fn rounded(&self, value: Value) -> Result<Value, Stop> {
        match value {
            Value::Real(number) if self.has_single_reals => Ok(finite((number as f32).into())?),
            other => Ok(other),
        }
    }

    /// Finding a key in a hash table costs a read for each entry that is passed.
    fn consult(&mut self, table: u32, key: &Operand) -> Result<Value, Stop> {
        let (table, key) = (&self.header.case_tables[table as usize], self.read(key)?.ordinal());
        let slot = match table.kind {
            Dispatch::HashTable => key.rem_euclid(table.slots.len() as i64),
            _ => key - table.slots[0][0].ordinal,
        };
        let chain = table.slots[slot as usize].iter().inspect(|_| self.cost.reads += 1);
        Ok({ chain }
            .find(|entry| entry.ordinal == key)
            .map_or(Value::Nil, |entry| Value::Code(entry.target)))
    }

    #[inline(always)]
    fn execute(&mut self, instruction: &Instruction) -> Result<(), Stop> {
        match instruction {
            Instruction::Assign { to, from } => {
                let value = self.read(from)?;
                self.write(to, value)?;
            }
            Instruction::Push(from) => {
                let value = self.read(from)?;
                let address = self.grow(1)?;
                self.store(address, value)?;
                self.log_registers()?;
            }
            Instruction::Reserve(count) => {
                let address = self.grow(*count)?;
                self.clear(address, *count)?;
                self.log_registers()?;
            }
            Instruction::Drop(count) => {
                self.tos = self.tos.wrapping_add_signed(-self.push_step * *count as i32);
                self.log_registers()?;
            }
            Instruction::Copy { to, from, count } => self.copy(to, from, count)?,
            Instruction::Binary { op, to, left, right, bounds } => {
                let (left, right) = (self.read(left)?, self.read(right)?);
                let quick = match (left, right) {
                    (Value::Integer(a), Value::Integer(b)) => op.on_integers(a, b),
                    _ => None,
                };
                let value = match quick {
                    Some(number) => Value::Integer(number),
                    None => self.rounded(op.apply(left, right)?)?,
                };
                if let Some(bounds) = bounds {
                    self.check(value, bounds)?;
                }
                self.write(to, value)?;
            }
            Instruction::Unary { op, to, from } => {
                let value = op.apply(self.read(from)?)?;
                self.write(to, self.rounded(value)?)?;
            }
            Instruction::Check(operand, bounds) => {
                let value = self.read(operand)?;
                self.check(value, bounds)?;
            }
            Instruction::Compare(left, right) => {
                self.flags = compare(self.read(left)?, self.read(right)?)
            }
            Instruction::CompareCells { left, right, count } => {
                self.flags = self.characters(*left, *count)?.cmp(&self.characters(*right, *count)?);
            }
            Instruction::Branch(relation, target) => {
                if relation.holds(self.flags) {
                    self.next = target.0 as usize;
                }
            }
            Instruction::Jump(target) => self.next = target.0 as usize,
            Instruction::JumpTo(target) => match self.read(target)? {
                Value::Code(address) => self.next = self.code.starts[address as usize] as usize,
                _ => return Err(Fault::Nil.into()),
            },
            Instruction::Write(write) => self.print_item(write)?,
            Instruction::WriteLine => self.print("\n".into())?,
            Instruction::Read(to, ty) => self.read_into(to, *ty)?,
            Instruction::ReadLine => self.input.skip_line(),
            Instruction::EndOfFile(to) => {
                let ended = self.input.peek().is_none();
                self.write(to, Value::Boolean(ended))?;
            }
            Instruction::EndOfLine(to) => {
                let ended = matches!(self.input.peek(), None | Some('\n'));
                self.write(to, Value::Boolean(ended))?;
            }
            Instruction::Index { to, base, position, stride } => {
                let cells = self.read(position)?.ordinal().wrapping_mul((*stride).into());
                let (at, owner) = self.locate(base.plus(cells))?;
                self.registers[usize::from(to.0)] = Value::Address { at, owner };
            }
            Instruction::Subscript { position, subscript, bounds, array } => {
                self.subscript(*position, subscript, *bounds, array)?
            }
            Instruction::Extend { descriptor, ty } => self.extend(*descriptor, *ty)?,
            Instruction::Record { to, callee } => {
                self.registers[usize::from(to.0)] = self.record_for(callee)?
            }
            Instruction::New(to, ty) => self.new_block(to, *ty)?,
            Instruction::Dispose(pointer) => self.dispose(pointer)?,
            Instruction::CheckClosure(closure) => self.check_closure(*closure)?,
            Instruction::CheckVariable { address, parameter } => {
                self.check_variable(self.registers[usize::from(address.0)], parameter)?
            }
            Instruction::Find(to, search) => {
                self.registers[usize::from(to.0)] = self.find(search)?
            }
            Instruction::Newest(to, routine) => {
                self.registers[usize::from(to.0)] = self.newest(routine)?
            }
            Instruction::Consult { to, table, key } => {
                self.registers[usize::from(to.0)] = self.consult(*table, key)?
            }
            Instruction::Raise(exception) => self.raise(exception)?,
            Instruction::IsOfClass(exception, class) => {
                let own = self.exception(exception)?.class;
                self.flags =
                    self.header.types.ancestry(own).all(|ancestor| ancestor != *class).cmp(&false);
            }
            Instruction::Library { function, to, arguments } => {
                let value = self.library(*function, arguments)?;
                self.write(to, self.rounded(value)?)?;
            }
            Instruction::Pack { to, first, count } => {
                let text = self.characters(*first, *count)?.chars().collect();
                let value = self.new_text(text)?;
                self.write(to, value)?;
            }
            Instruction::Unpack { first, text, count } => {
                let value = self.read(text)?;
                let text = self.memory.text(value);
                self.fill(*first, *count, |at| {
                    Value::Char(text.get(at as usize).copied().unwrap_or('\0'))
                })?;
            }
            Instruction::Fill { first, value, count } => self.fill(*first, *count, |_| *value)?,
            Instruction::Resize { descriptor, ty, operands } => {
                self.resize(*descriptor, *ty, operands)?
            }
            Instruction::CheckPointer(pointer) => {
                if self.registers[usize::from(pointer.0)]
                    .frame()
                    .is_some_and(|frame| self.activation(frame).is_none())
                {
                    return Err(Fault::DanglingAddress.into());
                }
            }
            Instruction::Halt => return Err(Stop::Halt),
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn check(&self, value: Value, bounds: &Bounds) -> Result<(), Stop> {
        if (bounds.low..=bounds.high).contains(&value.ordinal()) {
            Ok(())
        } else {
            Err(self.out_of_bounds(value, bounds))
        }
    }

    #[cold]
    fn out_of_bounds(&self, value: Value, bounds: &Bounds) -> Stop {
        let types = &self.header.types;
        let (value, range) = (types.format(bounds.ty, value), types.format_range(bounds.ty));
        match &bounds.array {
            Some(array) => Fault::Index { value, array: array.to_string(), range },
            None => Fault::Range { value, target: types[bounds.ty].name.clone(), range },
        }
        .into()
    }

    fn subscript(
        &mut self,
        position: Register,
        subscript: &Operand,
        bounds: Place,
        array: &str,
    ) -> Result<(), Stop> {
        let (low, high) = self.bounds_at(bounds)?;
        let value = self.read(subscript)?.ordinal();
        if !(low..=high).contains(&value) {
            return Err(Fault::Index {
                value: value.to_string(),
                array: array.to_owned(),
                range: format!("{low}..{high}"),
            }
            .into());
        }
        let position = &mut self.registers[usize::from(position.0)];
        *position = Value::Integer(position.ordinal() * (high + 1 - low) + value - low);
        Ok(())
    }

    fn copy(&mut self, to: &Operand, from: &Operand, count: &Operand) -> Result<(), Stop> {
        let count = self.read(count)?.ordinal() as u32;
        self.charge(count.into())?;
        let (target, source) = (self.cell_of(to)?, self.cell_of(from)?);
        let slot = |operand: &Operand| if let Operand::Display(slot) = operand { *slot } else { 0 };
        for at in 0..count {
            self.cost.reads += 1;
            let value = match source {
                Some(first) => self.memory.get(first + at),
                None => self.display[(slot(from) + at) as usize],
            };
            match target {
                Some(first) => self.store(first + at, value)?,
                None => self.set_slot(slot(to) + at, value)?,
            }
        }
        Ok(())
    }
}
