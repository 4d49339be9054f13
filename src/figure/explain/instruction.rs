//! What one instruction has just done. Those of a P-machine are explained in `p_machine.rs`.

use serde::Serialize;

use super::p_machine;
use crate::figure::prose::{Prose, shorten};
use crate::figure::stack::rows::field_label;
use crate::figure::style::Style;
use crate::settings::{Allocation, Choice};
use crate::trace::{
    Actor, Address, CodeAddress, CodeLine, Control, Flags, InstructionEffect, Role, SequenceStep,
    State,
};

const MAX_INSTRUCTION_LENGTH: usize = 56;

/// The longest name, and the longest output, that is quoted.
const MAX_QUOTED_LENGTH: usize = 40;

/// The facts of an instruction that has just run, on any machine.
#[derive(Serialize)]
pub struct InstructionFacts {
    address: CodeAddress,
    text: String,
    /// The line of the source that it was compiled from.
    line: u32,
    /// The variable, the routine or the shared subexpression that it is about.
    about: String,
    /// The address of the next instruction to run.
    ip: CodeAddress,
    /// Whether that is not the one that follows it.
    jumps: bool,
    is_branch: bool,
    /// What it printed, trimmed. This is empty if it printed only spacing.
    printed: Option<String>,
    fp: u64,
    tos: u64,
}

/// A title and an explanation of the last instruction, if any has run.
pub fn instruction(state: &State<'_>, style: &Style<'_>) -> Option<(Prose, Prose)> {
    let header = state.header;
    let effect = state.processor.last.as_ref()?;
    let line = &header.code[effect.address as usize];

    let printed = state.output.get(effect.output..).filter(|text| !text.is_empty());
    let facts = InstructionFacts {
        address: effect.address,
        text: shorten(&line.text, MAX_INSTRUCTION_LENGTH),
        line: line.line,
        about: shorten(&line.about, MAX_QUOTED_LENGTH),
        ip: state.processor.ip,
        jumps: state.processor.ip != effect.address + 1,
        is_branch: line.control == Some(Control::Branch),
        printed: printed.map(|text| shorten(text.trim(), MAX_QUOTED_LENGTH)),
        fp: state.shown_address(state.fp),
        tos: state.shown_address(header.stack_pointer(state.tos)),
    };

    let explanation = match line.pcode {
        Some(pcode) => p_machine::explain_instruction(state, pcode, effect, &facts, style),
        None => explain_abstract_instruction(state, line, effect, &facts, style),
    };
    Some((style.say("instruction.title", facts), explanation))
}

/// The facts of `instruction.abstract`.
#[derive(Serialize)]
struct AbstractInstructionFacts<'f> {
    #[serde(flatten)]
    instruction: &'f InstructionFacts,
    /// The words for the step of a calling or return sequence that it is part of.
    #[serde(rename = "does")]
    sequence_step: Option<String>,
    /// Who performs that step.
    #[serde(rename = "by")]
    performed_by: Option<Actor>,
    /// Whether that step belongs to the return sequence.
    is_return: bool,
    /// The first few cells that it wrote.
    cells: Vec<WrittenCell>,
    more_cells: usize,
    registers: Vec<WrittenRegister<'f>>,
    /// The outcome, if it was a comparison.
    flags: Option<Flags>,
    moves_fp: bool,
    moves_tos: bool,
    halts: bool,
}

#[derive(Serialize)]
struct WrittenCell {
    address: u64,
    value: String,
    name: Option<String>,
}

#[derive(Serialize)]
struct WrittenRegister<'f> {
    name: &'f str,
    value: String,
}

/// Says what `line`, an instruction of the abstract machine that has just run, did to the cells,
/// the registers and the flags. `state` is the machine after it. `effect` lists what it wrote, and
/// has FP and the top of the stack (TOS) as they were before it.
fn explain_abstract_instruction(
    state: &State<'_>,
    line: &CodeLine,
    effect: &InstructionEffect,
    instruction: &InstructionFacts,
    style: &Style<'_>,
) -> Prose {
    const MAX_CELLS_NAMED: usize = 2;

    let processor = &state.processor;
    let cells = effect.cells.iter().take(MAX_CELLS_NAMED).map(|&address| WrittenCell {
        address: state.shown_address(address),
        value: state.format_raw(state.memory.get(address)),
        name: cell_name(state, address, style),
    });
    let registers = processor
        .registers
        .iter()
        .filter(|(name, _)| effect.registers.contains(name))
        .map(|(name, value)| WrittenRegister { name, value: state.format_raw(*value) });

    // Under static allocation the reader is shown no FP.
    let has_fp = state.header.discipline.alloc != Allocation::Static;

    // Entering a block is no part of a call.
    let step = line
        .does
        .filter(|step| !matches!(step, SequenceStep::EnterBlock | SequenceStep::LeaveBlock));

    let facts = AbstractInstructionFacts {
        instruction,
        sequence_step: step.map(|step| style.word(&format!("does.{}", step.name()))),
        performed_by: line.by,
        is_return: line.does.is_some_and(|step| step.is_in_return_sequence()),
        cells: cells.collect(),
        more_cells: effect.cells.len().saturating_sub(MAX_CELLS_NAMED),
        registers: registers.collect(),
        flags: if effect.sets_flags { processor.flags } else { None },
        moves_fp: has_fp && effect.fp != state.fp,
        moves_tos: effect.tos != state.tos,
        halts: line.control == Some(Control::Halt),
    };
    style.say("instruction.abstract", facts)
}

/// What the cell at `address` is called, if it is static or in a frame near the top of the stack.
fn cell_name(state: &State<'_>, address: Address, style: &Style<'_>) -> Option<String> {
    const MAX_FRAMES_SEARCHED: usize = 64;

    let header = state.header;
    let newest_entered = state.frames.iter().rev().take(MAX_FRAMES_SEARCHED);
    let frames = state.building.iter().rev().chain(newest_entered);
    let (routine, field, offset) =
        header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)?;

    let name = match field.role {
        Role::Local | Role::Parameter => header.name_part(field, offset, None),
        _ => field_label(header, style, routine, field).prose().plain(),
    };
    Some(name)
}
