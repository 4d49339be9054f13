//! Says what the numbers of each instruction mean, and checks that they are in range.

use super::read::{RawField, RawInstruction};
use crate::settings::Machine;
use crate::source::{Diagnostic, Span};
use crate::trace::{PAction, PInstruction};

// The opcodes that every course has.
const LIT: i64 = 1;
const OPR: i64 = 2;
const LOD: i64 = 3;
const STO: i64 = 4;
const CAL: i64 = 5;
const INC: i64 = 6;
const JMP: i64 = 7;
const JPC: i64 = 8;
const SIO: i64 = 9;

/// The opcodes that some courses have for reading and halting. Their `SIO` only writes.
const READ: i64 = 10;
const HALT: i64 = 11;

/// The M of the `OPR` that is `MOD`, on a machine that has it.
const OPR_MOD: i64 = 7;

/// The largest L, which is the number of static links that an instruction follows.
const MAX_LEVELS: i64 = 1_000;

/// The instructions with their places, or an error for each one that means nothing.
pub fn instructions(
    written: &[RawInstruction],
    machine: Machine,
) -> Result<Vec<(PInstruction, Span)>, Vec<Diagnostic>> {
    let decoder =
        Decoder { machine, code_length: written.len() as i64, io: IoEncoding::infer(written) };
    let mut instructions = Vec::new();
    let mut errors = Vec::new();

    for raw in written {
        match decoder.decode(raw) {
            Ok(instruction) => instructions.push((instruction, raw.span())),
            Err(error) => errors.push(error),
        }
    }

    if errors.is_empty() { Ok(instructions) } else { Err(errors) }
}

/// How a file tells write, read and halt apart. Courses differ in this.
#[derive(Clone, Copy)]
enum IoEncoding {
    /// They have an opcode each.
    ByOpcode,
    /// They are all `SIO`, and its M counts through them from `write`, which is 0 or 1.
    ByOperand { write: i64 },
}

impl IoEncoding {
    /// The encoding that the instructions of a file point to.
    fn infer(code: &[RawInstruction]) -> Self {
        if code.iter().any(|raw| matches!(raw.opcode.value, READ | HALT)) {
            return Self::ByOpcode;
        }

        let halts_with_three =
            code.iter().any(|raw| raw.opcode.value == SIO && raw.l.value == 0 && raw.m.value == 3);
        let counts_from_one = halts_with_three || writes_with_one_and_reads_with_two(code);
        Self::ByOperand { write: if counts_from_one { 1 } else { 0 } }
    }
}

/// Whether the M of each `SIO` is 2 where it seems to read, and 1 everywhere else.
///
/// Code that ends by returning has no halt to tell its encoding by. But what it reads it stores at
/// once, so a read can be known by the `STO` that follows it.
fn writes_with_one_and_reads_with_two(code: &[RawInstruction]) -> bool {
    for (address, raw) in code.iter().enumerate() {
        if raw.opcode.value != SIO {
            continue;
        }

        let is_read = code.get(address + 1).is_some_and(|next| next.opcode.value == STO);
        let expected_m = if is_read { 2 } else { 1 };
        if raw.m.value != expected_m {
            return false;
        }
    }
    true
}

/// What must be known of a whole file to decode one of its instructions.
struct Decoder {
    machine: Machine,
    /// The number of instructions in the file.
    code_length: i64,
    io: IoEncoding,
}

impl Decoder {
    /// The instruction that `raw` stands for, if its L and its target are in range.
    fn decode(&self, raw: &RawInstruction) -> Result<PInstruction, Diagnostic> {
        let action = self.action(raw)?;
        let l = raw.l.value;
        let m = raw.m.value;

        if !(0..=MAX_LEVELS).contains(&l) {
            return Err(Diagnostic::error(format!("L cannot be {l}"))
                .at(raw.l.span)
                .hint(format!("L counts static links, from 0 to {MAX_LEVELS}")));
        }

        let instruction = PInstruction { action, l: l as u32, m };
        if instruction.target().is_some() && !(0..self.code_length).contains(&m) {
            return Err(Diagnostic::error(format!("there is no instruction {m} to go to"))
                .at(raw.m.span)
                .hint(format!(
                    "the instructions are numbered from 0 to {}",
                    self.code_length - 1
                )));
        }
        Ok(instruction)
    }

    /// What `raw` does. For `OPR` and `SIO`, its M decides that.
    fn action(&self, raw: &RawInstruction) -> Result<PAction, Diagnostic> {
        match raw.opcode.value {
            LIT => Ok(PAction::Push),
            OPR => self.operation(raw.m),
            LOD => Ok(PAction::Load),
            STO => Ok(PAction::Store),
            CAL => Ok(PAction::Call),
            INC => Ok(PAction::Reserve),
            JMP => Ok(PAction::Jump),
            JPC => Ok(PAction::JumpIfZero),
            SIO => self.io_operation(raw.m),
            READ => Ok(PAction::Read),
            HALT => Ok(PAction::Halt),
            opcode => Err(Diagnostic::error(format!("there is no opcode {opcode}"))
                .at(raw.opcode.span)
                .hint("the opcodes are 1 to 11")),
        }
    }

    /// What `OPR` does with this M.
    fn operation(&self, m: RawField) -> Result<PAction, Diagnostic> {
        if let Ok(index) = usize::try_from(m.value)
            && let Some(&Some(action)) = PAction::operations(self.machine).get(index)
        {
            return Ok(action);
        }

        let hint = if m.value == OPR_MOD {
            "Wirth's machine has no MOD"
        } else {
            "the operations are 0 to 13"
        };
        Err(Diagnostic::error(format!("OPR has no operation {}", m.value)).at(m.span).hint(hint))
    }

    /// What `SIO` does with this M.
    fn io_operation(&self, m: RawField) -> Result<PAction, Diagnostic> {
        let IoEncoding::ByOperand { write } = self.io else { return Ok(PAction::Write) };
        let read = write + 1;
        let halt = write + 2;

        if m.value == write {
            Ok(PAction::Write)
        } else if m.value == read {
            Ok(PAction::Read)
        } else if m.value == halt {
            Ok(PAction::Halt)
        } else {
            Err(Diagnostic::error(format!("SIO has no operation {}", m.value))
                .at(m.span)
                .hint(format!("in this file {write} writes, {read} reads and {halt} halts")))
        }
    }
}
