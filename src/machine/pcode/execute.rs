//! The P-machine's step loop, and what each instruction does.

use std::convert::Infallible;

use super::{Activation, PMachine};
use crate::compile::pcode::Word;
use crate::ir::arithmetic::Binary;
use crate::machine::{Sink, Stop};
use crate::settings::Machine;
use crate::trace::{Action, Address, Event, Fault, FrameId, Step, Value, Warning};

impl<S: Sink> PMachine<'_, S> {
    pub(super) fn run(&mut self) -> Result<Infallible, Stop> {
        self.log_start()?;
        loop {
            let word = self
                .code
                .words
                .get(self.pc as usize)
                .ok_or(Fault::NoInstruction { address: self.pc })?;
            self.address = self.pc;
            self.before(word)?;
            if self.steps == self.limits.steps {
                return Err(Fault::MaxSteps { limit: self.limits.steps }.into());
            }
            (self.steps, self.pc, self.passed_marks) = (self.steps + 1, self.pc + 1, 0);
            self.execute(word)?;
            self.after(word)?;
        }
    }

    fn execute(&mut self, word: &Word) -> Result<(), Stop> {
        let (l, m) = (word.instruction.l, word.instruction.m);
        match word.instruction.action {
            Action::Push => self.push(m),
            Action::Load => {
                let address = self.variable(l, m)?;
                let value = self.load(address);
                self.check_assigned(address, value)?;
                self.push(value)
            }
            Action::Store => {
                let (address, value) = (self.variable(l, m)?, self.pop()?);
                if self.code.checks_variables && i32::try_from(value).is_err() {
                    let range = format!("{}..{}", i32::MIN, i32::MAX);
                    return Err(Fault::Range {
                        value: value.to_string(),
                        target: "integer".into(),
                        range,
                    }
                    .into());
                }
                self.store(address, Value::Integer(value))
            }
            Action::Call => self.call(word),
            Action::Return => self.go_back(),
            Action::Reserve => self.move_top(m),
            Action::JumpIfZero if self.pop()? != 0 => Ok(()),
            Action::Jump | Action::JumpIfZero => {
                (self.pc, self.passed_marks) = (m as u32, word.passed_marks);
                Ok(())
            }
            Action::Write => self.write(),
            Action::Read => self.read(),
            Action::Halt => Ok(()),
            Action::Negate => {
                let negated = self.pop()?.checked_neg().ok_or(Fault::Overflow)?;
                self.push(negated)
            }
            Action::Odd => {
                let operand = self.pop()?;
                self.push((operand % 2 != 0).into())
            }
            operation => {
                let (right, left) = (self.pop()?, self.pop()?);
                self.push(operate(operation, left, right)?)
            }
        }
    }

    fn cell(&self, address: i64) -> Result<Address, Stop> {
        match address {
            ..1 => Err(Fault::NoCell { address }.into()),
            _ if address as u64 > self.limits.cells => {
                Err(Fault::MaxCells { limit: self.limits.cells }.into())
            }
            _ => Ok(address as Address),
        }
    }

    fn load(&mut self, address: Address) -> i64 {
        self.cost.reads += 1;
        self.stack.get(address).number()
    }

    fn store(&mut self, address: Address, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.stack.set(address, value);
        self.unassigned.get_mut(address as usize).into_iter().for_each(|cell| *cell = false);
        self.log(|_| Event::Write { address, value })
    }

    /// A frame cannot take from the one below it.
    fn move_top(&mut self, cells: i64) -> Result<(), Stop> {
        let top = i64::from(self.sp) + cells;
        if top + 1 < i64::from(self.bp) {
            return Err(Fault::EmptyStack.into());
        }
        self.sp = self.cell(top + 1)? - 1;
        Ok(())
    }

    fn push(&mut self, value: i64) -> Result<(), Stop> {
        self.move_top(1)?;
        self.store(self.sp, Value::Integer(value))
    }

    fn pop(&mut self) -> Result<i64, Stop> {
        self.move_top(-1)?;
        Ok(self.load(self.sp + 1))
    }

    /// Where the static link of the frame at `base` leads.
    pub(super) fn hop(&self, base: i64) -> i64 {
        let link = base.saturating_add(self.kind.static_link().into());
        self.cell(link).map_or(0, |link| self.stack.get(link).number())
    }

    fn base(&mut self, l: u32) -> i64 {
        self.cost.reads += u64::from(l);
        (0..l).fold(self.bp.into(), |base, _| self.hop(base))
    }

    fn variable(&mut self, l: u32, m: i64) -> Result<Address, Stop> {
        let base = self.base(l);
        self.cell(base.saturating_add(m))
    }

    /// A link as a value that knows its frame, if it leads to one.
    fn link(&self, base: i64) -> Value {
        self.frame_at(base).map_or(Value::Integer(base), |frame| Value::Address {
            at: frame.bp,
            owner: frame.id.into(),
        })
    }

    fn call(&mut self, word: &Word) -> Result<(), Stop> {
        let (_, routine) = word.call.ok_or(Fault::BrokenLinks)?;
        if self.activations.len() as u64 >= self.limits.depth {
            let routine = self.header[routine].name.clone();
            return Err(Fault::MaxDepth { limit: self.limits.depth, routine }.into());
        }
        self.cell(i64::from(self.sp + self.kind.links()))?;
        let enclosing = self.base(word.instruction.l);
        let cells = [
            (Step::ReserveResult, Value::Integer(0)),
            (Step::StaticLink, self.link(enclosing)),
            (Step::DynamicLink, self.link(self.bp.into())),
            (Step::ReturnAddress, Value::Code(self.pc)),
        ];
        for (&(step, value), address) in
            cells[usize::from(self.kind == Machine::Wirth)..].iter().zip(self.sp + 1..)
        {
            self.store(address, value)?;
            self.log_step(step)?;
        }
        (self.bp, self.pc) = (self.sp + 1, word.instruction.m as u32);
        (self.frames_made, self.is_entering) = (self.frames_made + 1, true);
        self.activations.push(Activation {
            id: FrameId(self.frames_made),
            routine,
            bp: self.bp,
            call: Some(self.address),
        });
        Ok(())
    }

    /// The activation stays until the return has been logged.
    fn go_back(&mut self) -> Result<(), Stop> {
        let dynamic_link = self.bp + self.kind.static_link() + 1;
        let (bp, pc) = (self.load(dynamic_link), self.load(dynamic_link + 1));
        if let [.., caller, callee] = self.activations[..]
            && (bp != i64::from(caller.bp) || Some(pc - 1) != callee.call.map(i64::from))
        {
            return Err(Fault::BrokenLinks.into());
        }
        (self.sp, self.bp, self.pc) = (self.bp - 1, bp as Address, pc as u32);
        Ok(())
    }

    fn write(&mut self) -> Result<(), Stop> {
        let text = format!("{}\n", self.pop()?);
        self.printed += text.len() as u64;
        if self.printed > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        self.send(Event::Output { text })
    }

    fn read(&mut self) -> Result<(), Stop> {
        let Some(word) = self.input.word(false) else {
            self.warn("input".into(), Warning::EndOfInput)?;
            return self.push(0);
        };
        let wrong = |_| Fault::BadInput {
            found: word.chars().take(40).collect(),
            wanted: "integer".into(),
        };
        self.push(word.parse().map_err(wrong)?)
    }
}

fn operate(operation: Action, left: i64, right: i64) -> Result<i64, Stop> {
    let computed =
        |binary: Binary| Ok(binary.apply(Value::Integer(left), Value::Integer(right))?.ordinal());
    Ok(i64::from(match operation {
        Action::Add => return computed(Binary::Add),
        Action::Subtract => return computed(Binary::Subtract),
        Action::Multiply => return computed(Binary::Multiply),
        Action::Divide => return computed(Binary::Quotient),
        Action::Remainder => return computed(Binary::Remainder),
        Action::Equal => left == right,
        Action::NotEqual => left != right,
        Action::Less => left < right,
        Action::LessOrEqual => left <= right,
        Action::Greater => left > right,
        _ => left >= right,
    }))
}
