//! Collects instructions, probes and labels, and assembles them into what the machine steps
//! through.
//!
//! Code is numbered in two ways. A *code address* counts instructions only, and is what listings
//! show and return addresses hold. An *op index* counts probes too, so it depends on which probes
//! a run keeps.

use std::collections::HashMap;

use super::instruction::{CodeLabel, Instruction};
use super::probe::{Op, Probe};
use crate::source::Span;
use crate::trace::{CodeAddress, SequenceStep};

/// Where an instruction comes from.
#[derive(Clone, Copy, Default)]
pub struct InstructionOrigin {
    pub span: Span,
    /// The step of a calling or return sequence that it is part of.
    pub step: Option<SequenceStep>,
}

/// Where control goes if an instruction fails, and the failure is turned into an exception.
#[derive(Clone, Copy)]
pub struct FaultExit {
    pub landing_pad: CodeLabel,
    /// How many cells unfinished calls have on the stack at the instruction.
    pub pushed_cells: u32,
}

/// What a label stands before.
#[derive(Clone, Copy, Default)]
struct LabelTarget {
    op_index: usize,
    address: CodeAddress,
}

/// The code of a program, as it is being emitted.
#[derive(Default)]
pub struct Assembler {
    ops: Vec<Op>,
    /// For each label, where it has been placed.
    labels: Vec<LabelTarget>,
    /// For each code address, the index of its instruction in `ops`.
    op_indexes: Vec<usize>,
    /// For each code address, where its instruction comes from.
    pub origins: Vec<InstructionOrigin>,
    /// For each code address, where a fault leads, if the program has any handler.
    fault_exits: Vec<Option<FaultExit>>,
    /// The comments that the listing has beside some instructions.
    pub comments: HashMap<CodeAddress, String>,
    region: u64,
}

impl Assembler {
    /// The address that the next instruction will have.
    pub fn here(&self) -> CodeAddress {
        self.origins.len() as CodeAddress
    }

    /// The number of the current region: a run of code within which no paths join and no variable
    /// changes. A value that was computed in this region is still good.
    pub fn region(&self) -> u64 {
        self.region
    }

    pub fn emit(
        &mut self,
        instruction: Instruction,
        origin: InstructionOrigin,
        exit: Option<FaultExit>,
    ) {
        if instruction.may_change_variables() {
            self.region += 1;
        }

        self.origins.push(origin);
        self.fault_exits.push(exit);
        self.op_indexes.push(self.ops.len());
        self.ops.push(Op::Instruction(instruction));
    }

    /// Replaces the instruction at `address`.
    pub fn patch(&mut self, address: CodeAddress, instruction: Instruction) {
        self.ops[self.op_indexes[address as usize]] = Op::Instruction(instruction);
    }

    /// Says, in the listing, what the last instruction is about.
    pub fn comment(&mut self, text: String) {
        self.comments.insert(self.here().saturating_sub(1), text);
    }

    pub fn probe(&mut self, probe: Probe) {
        self.ops.push(Op::Probe(probe));
    }

    pub fn ends_in_probe(&self) -> bool {
        matches!(self.ops.last(), Some(Op::Probe(_)))
    }

    /// A label that jumps can refer to at once, and that [`Self::place`] gives its address.
    pub fn new_label(&mut self) -> CodeLabel {
        let label = CodeLabel(self.labels.len() as u32);
        self.labels.push(LabelTarget::default());
        label
    }

    /// Puts `label` before whatever is emitted next.
    pub fn place(&mut self, label: CodeLabel) {
        self.labels[label.0 as usize] =
            LabelTarget { op_index: self.ops.len(), address: self.here() };

        // Paths may join here.
        self.region += 1;
    }

    /// A new label that stands before whatever is emitted next.
    pub fn label_here(&mut self) -> CodeLabel {
        let label = self.new_label();
        self.place(label);
        label
    }

    pub fn address_of(&self, label: CodeLabel) -> CodeAddress {
        self.labels[label.0 as usize].address
    }

    /// The instructions from `address` to the end of the code.
    pub fn instructions_from(&self, address: CodeAddress) -> impl Iterator<Item = &Instruction> {
        self.op_indexes[address as usize..].iter().filter_map(|&index| match &self.ops[index] {
            Op::Instruction(instruction) => Some(instruction),
            Op::Probe(_) => None,
        })
    }

    /// Makes the code ready to run, with only the probes that `keep` accepts.
    ///
    /// An op is an instruction or a probe, which is a point at which the machine logs or notes
    /// something. In the result, each label has been replaced by the index of the op that it stands
    /// before.
    pub fn assemble(&self, keep: fn(&Probe) -> bool) -> Executable {
        let mut ops = Vec::new();
        // Code addresses count only instructions. Each address starts just after the instruction
        // before it, so that a jump to it meets the probes in between.
        let mut op_index_of_address = vec![0];

        // Leaving probes out moves the ops after them, so note where each one goes.
        let mut new_indexes = Vec::new();
        for op in &self.ops {
            new_indexes.push(ops.len() as u32);
            match op {
                Op::Probe(probe) => {
                    if keep(probe) {
                        ops.push(op.clone());
                    }
                }
                Op::Instruction(_) => {
                    ops.push(op.clone());
                    op_index_of_address.push(ops.len() as u32);
                }
            }
        }
        // A label may stand after the last op.
        new_indexes.push(ops.len() as u32);

        let resolve =
            |label: CodeLabel| CodeLabel(new_indexes[self.labels[label.0 as usize].op_index]);
        for op in &mut ops {
            if let Op::Instruction(Instruction::Branch(_, label) | Instruction::Jump(label)) = op {
                *label = resolve(*label);
            }
        }

        // An instruction whose fault can become an exception has a landing pad: the code that
        // control then goes to. Those labels are resolved too.
        let resolve_exit = |exit: FaultExit| (resolve(exit.landing_pad), exit.pushed_cells);
        let landings = self.fault_exits.iter().map(|exit| exit.map(resolve_exit)).collect();
        Executable { ops, op_index_of_address, landings }
    }
}

/// Code that is ready to run. Each [`CodeLabel`] in it is an index into `ops`.
pub struct Executable {
    pub ops: Vec<Op>,
    /// For each code address, the index of the first op after the instruction before it. A jump to
    /// that address therefore meets the probes that stand before its instruction.
    pub op_index_of_address: Vec<u32>,
    /// For each code address, where an exception goes from there, and how many cells unfinished
    /// calls have on the stack.
    pub landings: Vec<Option<(CodeLabel, u32)>>,
}

impl Executable {
    /// The address of the instruction at `ops[index]`; for a probe, of the next instruction.
    pub fn address(&self, index: usize) -> CodeAddress {
        let started = self.op_index_of_address.partition_point(|&start| start as usize <= index);
        started.saturating_sub(1) as CodeAddress
    }
}
