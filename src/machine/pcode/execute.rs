//! The P-machine's step loop, and what each instruction does.
//!
//! An instruction has two fields. `l` is a number of static links to follow, and `m` is a constant,
//! an offset or a code address. A file of code may hold anything, so every address is checked.

use std::convert::Infallible;

use super::{FIRST_CELL, PFrame, PMachine};
use crate::compile::pcode::CodeWord;
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::library::quote_in_fault;
use crate::machine::{Sink, Stop};
use crate::settings::Machine;
use crate::trace::{
    Address, Event, Fault, FrameId, PAction, PInstruction, SequenceStep, Value, Warning,
};

impl<S: Sink> PMachine<'_, S> {
    /// Runs the program from its start. It returns only to say why it stopped.
    pub(super) fn run(&mut self) -> Result<Infallible, Stop> {
        self.log_start()?;

        loop {
            let Some(word) = self.code.words.get(self.pc as usize) else {
                return Err(Fault::NoInstruction { address: self.pc }.into());
            };
            self.address = self.pc;
            self.before_instruction(word)?;

            if self.steps == self.limits.steps {
                return Err(Fault::MaxSteps { limit: self.limits.steps }.into());
            }
            self.steps += 1;
            self.pc += 1;
            self.passed_marks = 0;

            self.execute(word)?;
            self.after_instruction(word)?;
        }
    }

    /// Does what one instruction of a P-machine means. `pc` has already moved past it.
    ///
    /// `l` is a number of static links to follow, and `m` is a constant, an offset in a frame, a
    /// number of cells or a code address. Operators pop their operands and push their result, with
    /// 1 for true and 0 for false.
    fn execute(&mut self, word: &CodeWord) -> Result<(), Stop> {
        let PInstruction { action, l, m } = word.instruction;

        match action {
            PAction::Push => self.push(m),
            PAction::Load => self.load_variable(l, m),
            PAction::Store => self.store_variable(l, m),
            PAction::Reserve => self.move_sp(m),

            PAction::Call => self.call(word),
            PAction::Return => self.return_to_caller(),
            PAction::Jump => {
                self.jump(word);
                Ok(())
            }
            PAction::JumpIfZero => {
                if self.pop()? == 0 {
                    self.jump(word);
                }
                Ok(())
            }
            // `after_instruction` ends the run, once it has logged this instruction.
            PAction::Halt => Ok(()),

            PAction::Write => self.print_top(),
            PAction::Read => self.push_input(),

            PAction::Negate => {
                let negated = self.pop()?.checked_neg().ok_or(Fault::Overflow)?;
                self.push(negated)
            }
            PAction::Odd => {
                let is_odd = self.pop()? % 2 != 0;
                self.push(is_odd.into())
            }
            PAction::Add => self.arithmetic(Binary::Add),
            PAction::Subtract => self.arithmetic(Binary::Subtract),
            PAction::Multiply => self.arithmetic(Binary::Multiply),
            PAction::Divide => self.arithmetic(Binary::Quotient),
            PAction::Remainder => self.arithmetic(Binary::Remainder),

            PAction::Equal => self.comparison(Relation::Equal),
            PAction::NotEqual => self.comparison(Relation::NotEqual),
            PAction::Less => self.comparison(Relation::Less),
            PAction::LessOrEqual => self.comparison(Relation::LessOrEqual),
            PAction::Greater => self.comparison(Relation::Greater),
            PAction::GreaterOrEqual => self.comparison(Relation::GreaterOrEqual),
        }
    }

    /// `address` as that of a cell, unless it is below the stack or beyond the limit.
    fn checked_address(&self, address: i64) -> Result<Address, Stop> {
        if address < FIRST_CELL.into() {
            return Err(Fault::NoCell { address }.into());
        }
        if address as u64 > self.limits.cells {
            return Err(Fault::MaxCells { limit: self.limits.cells }.into());
        }
        Ok(address as Address)
    }

    /// The number in a cell. A link or a return address reads as a number like any other.
    fn load(&mut self, address: Address) -> i64 {
        self.cost.reads += 1;
        self.stack.get(address).number()
    }

    fn store(&mut self, address: Address, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.stack.set(address, value);
        if let Some(is_unassigned) = self.is_unassigned.get_mut(address as usize) {
            *is_unassigned = false;
        }
        self.log(|_| Event::Write { address, value })
    }

    /// Moves sp by so many cells, up or down.
    fn move_sp(&mut self, cells: i64) -> Result<(), Stop> {
        // A frame can be empty, but cannot take from the one below it.
        let first_free = i64::from(self.sp) + cells + 1;
        if first_free < i64::from(self.bp) {
            return Err(Fault::EmptyStack.into());
        }

        self.sp = self.checked_address(first_free)? - 1;
        Ok(())
    }

    fn push(&mut self, number: i64) -> Result<(), Stop> {
        self.move_sp(1)?;
        self.store(self.sp, Value::Integer(number))
    }

    fn pop(&mut self) -> Result<i64, Stop> {
        self.move_sp(-1)?;
        Ok(self.load(self.sp + 1))
    }

    /// Where the static link of the frame at `base` leads.
    pub(super) fn follow_static_link(&self, base: i64) -> i64 {
        let link = base.saturating_add(self.kind.static_link().into());
        match self.checked_address(link) {
            Ok(link) => self.stack.get(link).number(),
            // Code may follow links past the main program's. Outside the stack, all reads as 0.
            Err(_) => 0,
        }
    }

    /// The base of the frame that is so many static links from the current one.
    fn base(&mut self, levels: u32) -> i64 {
        self.cost.reads += u64::from(levels);

        let mut base = self.bp.into();
        for _ in 0..levels {
            base = self.follow_static_link(base);
        }
        base
    }

    fn variable_address(&mut self, levels: u32, offset: i64) -> Result<Address, Stop> {
        let base = self.base(levels);
        self.checked_address(base.saturating_add(offset))
    }

    /// LOD: pushes the value of a variable.
    fn load_variable(&mut self, levels: u32, offset: i64) -> Result<(), Stop> {
        let address = self.variable_address(levels, offset)?;
        let number = self.load(address);
        self.warn_if_unassigned(address, number)?;
        self.push(number)
    }

    /// STO: pops a value into a variable.
    fn store_variable(&mut self, levels: u32, offset: i64) -> Result<(), Stop> {
        let address = self.variable_address(levels, offset)?;
        let number = self.pop()?;

        // A variable of a PL/0 program has 32 bits, though a cell has more.
        if self.code.checks_variables && i32::try_from(number).is_err() {
            let value = number.to_string();
            let range = format!("{}..{}", i32::MIN, i32::MAX);
            return Err(Fault::Range { value, target: "integer".into(), range }.into());
        }

        self.store(address, Value::Integer(number))
    }

    fn jump(&mut self, word: &CodeWord) {
        self.pc = word.instruction.m as u32;
        self.passed_marks = word.passed_marks;
    }

    /// CAL: writes the links of a new frame above the top of the stack, and jumps to the routine.
    /// It leaves sp for the routine's INC to move.
    fn call(&mut self, word: &CodeWord) -> Result<(), Stop> {
        let (_, routine) = word.call.ok_or(Fault::BrokenLinks)?;
        if self.active_frames.len() as u64 >= self.limits.depth {
            let routine = self.header[routine].name.clone();
            return Err(Fault::MaxDepth { limit: self.limits.depth, routine }.into());
        }

        let last_link = self.sp + self.kind.links();
        self.checked_address(last_link.into())?;

        let new_bp = self.sp + 1;
        let enclosing = self.base(word.instruction.l);
        self.write_links(new_bp, enclosing)?;

        self.bp = new_bp;
        self.pc = word.instruction.m as u32;

        self.frames_made += 1;
        let id = FrameId(self.frames_made);
        self.active_frames.push(PFrame { id, routine, bp: new_bp, call: Some(self.address) });
        self.is_entering = true;
        Ok(())
    }

    /// Fills the first cells of the frame at `new_bp`, and logs each as a step of the call.
    fn write_links(&mut self, new_bp: Address, enclosing: i64) -> Result<(), Stop> {
        // Wirth's machine has no cell for a result.
        if self.kind != Machine::Wirth {
            self.store(new_bp, Value::Integer(0))?;
            self.log_step(SequenceStep::ReserveResult)?;
        }

        let static_link = new_bp + self.kind.static_link();
        self.store(static_link, self.link_to(enclosing))?;
        self.log_step(SequenceStep::StaticLink)?;

        self.store(static_link + 1, self.link_to(self.bp.into()))?;
        self.log_step(SequenceStep::DynamicLink)?;

        self.store(static_link + 2, Value::Code(self.pc))?;
        self.log_step(SequenceStep::ReturnAddress)
    }

    /// A link to `base`. If a frame starts there, the value names it, for figures to draw an arrow.
    fn link_to(&self, base: i64) -> Value {
        match self.frame_at(base) {
            Some(frame) => Value::cell_address(frame.bp, frame.id.into()),
            None => Value::Integer(base),
        }
    }

    /// RET: drops the current frame, and goes back to the caller. The frame stays among the active
    /// ones until the return is logged.
    fn return_to_caller(&mut self) -> Result<(), Stop> {
        let static_link = self.bp + self.kind.static_link();
        let dynamic_link = self.load(static_link + 1);
        let return_address = self.load(static_link + 2);

        // Code can overwrite its links, and the frames could then no longer be told apart.
        if let [.., caller, callee] = self.active_frames[..] {
            let returns_to_caller = dynamic_link == i64::from(caller.bp);
            let returns_after_call = callee.call.map(i64::from) == Some(return_address - 1);
            if !returns_to_caller || !returns_after_call {
                return Err(Fault::BrokenLinks.into());
            }
        }

        self.sp = self.bp - 1;
        self.bp = dynamic_link as Address;
        self.pc = return_address as u32;
        Ok(())
    }

    /// Pops a number, and prints it on a line of its own.
    fn print_top(&mut self) -> Result<(), Stop> {
        let text = format!("{}\n", self.pop()?);

        self.printed_bytes += text.len() as u64;
        if self.printed_bytes > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        self.send(Event::Output { text, is_error: false, bytes: None })
    }

    /// Pushes the next number of the input. Past its end, that is 0, with a warning.
    fn push_input(&mut self) -> Result<(), Stop> {
        let Some(word) = self.input.take_word() else {
            self.warn("input".into(), Warning::EndOfInput)?;
            return self.push(0);
        };

        let Ok(number) = word.parse() else {
            let found = quote_in_fault(word.chars());
            return Err(Fault::BadInput { found, wanted: "integer".into() }.into());
        };
        self.push(number)
    }

    /// Replaces the top two numbers by the result of `op` on them.
    fn arithmetic(&mut self, op: Binary) -> Result<(), Stop> {
        let right = self.pop()?;
        let left = self.pop()?;
        let result = op.apply(Value::Integer(left), Value::Integer(right))?;
        self.push(result.ordinal())
    }

    /// Replaces the top two numbers by 1 if `relation` holds between them, and by 0 if not.
    #[inline(always)]
    fn comparison(&mut self, relation: Relation) -> Result<(), Stop> {
        let right = self.pop()?;
        let left = self.pop()?;
        self.push(relation.holds(left.cmp(&right)).into())
    }
}
