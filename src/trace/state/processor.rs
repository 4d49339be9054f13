//! The machine from one instruction to the next: IP, the registers and the flags.

use std::mem;

use super::State;
use crate::trace::{Address, CodeAddress, Executed, Flags, RegistersAfter, Value, format_real};

/// How many characters of a string a listing shows.
const MAX_RAW_TEXT_LENGTH: usize = 12;

/// What one instruction did.
#[derive(Clone, Debug, Default)]
pub struct InstructionEffect {
    /// The address of the instruction.
    pub address: CodeAddress,
    /// The cells that it wrote.
    pub cells: Vec<Address>,
    /// The names of the registers that it set.
    pub registers: Vec<String>,
    pub sets_flags: bool,
    /// FP before the instruction.
    pub fp: Address,
    /// TOS before the instruction.
    pub tos: Address,
    /// The length of the output before the instruction, in bytes.
    pub output: usize,
}

/// The registers other than FP and TOS, and what the last instruction did.
#[derive(Clone, Debug, Default)]
pub struct Processor {
    /// The instruction that is to run next.
    pub ip: CodeAddress,
    /// How many instructions have run.
    pub count: u64,
    /// The registers that have been set, sorted by name with shorter names first.
    pub registers: Vec<(String, Value)>,
    /// The outcome of the last comparison, if there has been one.
    pub flags: Option<Flags>,
    /// What the last instruction did, if one has run.
    pub last: Option<InstructionEffect>,
    /// Whether the last event was the end of an instruction.
    pub has_just_run: bool,
    /// What the instruction at IP has done so far.
    pub(super) in_progress: InstructionEffect,
}

impl Processor {
    /// A processor that is about to run the instruction at `ip`, with this FP and this TOS.
    pub(super) fn new(ip: CodeAddress, fp: Address, tos: Address) -> Self {
        Self {
            ip,
            in_progress: InstructionEffect { fp, tos, ..InstructionEffect::default() },
            ..Self::default()
        }
    }

    fn set_register(&mut self, name: &str, value: Value) {
        // Comparing lengths first puts register 2 before register 10.
        let found = self.registers.binary_search_by(|(existing, _)| {
            existing.len().cmp(&name.len()).then_with(|| existing.as_str().cmp(name))
        });

        match found {
            Ok(index) => self.registers[index].1 = value,
            Err(index) => self.registers.insert(index, (name.to_owned(), value)),
        }
    }
}

impl State<'_> {
    /// Applies the event of one instruction. Returns `None` if there is no such instruction.
    pub(super) fn apply_instruction(&mut self, executed: &Executed) -> Option<()> {
        match &executed.after {
            RegistersAfter::Abstract { ip, registers, flags } => {
                self.processor.ip = executed.address;
                self.complete_instruction(*ip, registers, *flags)
            }
            // On a P-machine, it is the `registers` event that ends an instruction.
            RegistersAfter::PMachine { .. } => Some(()),
        }
    }

    /// Ends the instruction at IP in a replay, and moves on to `next_ip`. It has set `registers`
    /// and perhaps `flags`. All that it did is kept in `processor.last`, for a figure to show.
    ///
    /// Returns `None` if there is no instruction at IP, as in a damaged trace.
    pub(super) fn complete_instruction(
        &mut self,
        next_ip: CodeAddress,
        registers: &[(String, Value)],
        flags: Option<Flags>,
    ) -> Option<()> {
        let processor = &mut self.processor;
        let address = mem::replace(&mut processor.ip, next_ip);
        if address as usize >= self.header.code.len() {
            return None;
        }

        for (name, value) in registers {
            processor.set_register(name, *value);
        }
        if flags.is_some() {
            processor.flags = flags;
        }

        // `in_progress` has FP, TOS and the length of the output from before this instruction, and
        // has gathered the cells that it wrote. The next one starts from the machine as this one
        // leaves it.
        let next_effect = InstructionEffect {
            fp: self.fp,
            tos: self.tos,
            output: self.output.len(),
            ..InstructionEffect::default()
        };
        let mut effect = mem::replace(&mut processor.in_progress, next_effect);
        effect.address = address;
        effect.registers = registers.iter().map(|(name, _)| name.clone()).collect();
        effect.sets_flags = flags.is_some();

        processor.last = Some(effect);
        // `step` is the number of instructions that have run, this one included.
        processor.count = self.step;
        processor.has_just_run = true;
        Some(())
    }

    /// A cell or a register as a listing of the machine gives it: a bare number, if it can be.
    pub fn format_raw(&self, value: Value) -> String {
        match value {
            Value::Unset => "?".into(),
            Value::Nil => self.header.notation.empty_link().into(),
            Value::Integer(number) => number.to_string(),
            Value::Address { at, .. } => self.shown_address(at).to_string(),
            Value::Code(address) => address.to_string(),
            Value::Real(number) | Value::Extended(number, _) => format_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(character) if character.is_control() => {
                format!("#{}", u32::from(character))
            }
            Value::Char(character) => format!("'{character}'"),
            Value::Text(_) => {
                let text = self.memory.text(value);
                let start: String = text.iter().take(MAX_RAW_TEXT_LENGTH).collect();
                format!("{start:?}")
            }
        }
    }
}
