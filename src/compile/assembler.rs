//! Collects instructions, probes and labels, and links them into what the machine steps through.

use std::collections::HashMap;

use super::instruction::{Instruction, Label};
use super::probe::{Op, Probe};
use crate::source::Span;
use crate::trace::{CodeAddress, Step};

/// Where an instruction comes from.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub span: Span,
    pub step: Option<Step>,
    /// Where an exception goes from here, and how many cells it must first drop from the stack.
    pub landing: Option<(Label, u32)>,
}

#[derive(Clone, Default)]
pub struct Assembler {
    ops: Vec<Op>,
    /// For each label, the op and the code address that it stands before.
    labels: Vec<(usize, CodeAddress)>,
    /// For each instruction, its place among the ops.
    handles: Vec<usize>,
    /// For each instruction.
    pub origins: Vec<Origin>,
    /// What some instructions are about, by address.
    pub remarks: HashMap<CodeAddress, String>,
    /// Counts the stretches of code within which no path joins and no variable changes.
    pub stretch: u64,
}

/// Code that is ready to run.
pub struct Executable {
    pub ops: Vec<Op>,
    /// For each code address, the first op after the instruction before it.
    pub starts: Vec<u32>,
    /// For each code address, as in its [`Origin`], with the label as the index of an op.
    pub landings: Vec<Option<(Label, u32)>>,
}

impl Executable {
    /// The address of the instruction at `ops[index]`; for a probe, of the next instruction.
    pub fn address(&self, index: usize) -> CodeAddress {
        self.starts.partition_point(|&start| start as usize <= index).saturating_sub(1) as u32
    }
}

impl Assembler {
    /// The address that the next instruction will have.
    pub fn here(&self) -> CodeAddress {
        self.origins.len() as u32
    }

    /// Appends an instruction, and returns a handle by which to [`patch`](Self::patch) it.
    pub fn emit(&mut self, instruction: Instruction, origin: Origin) -> usize {
        self.origins.push(origin);
        self.handles.push(self.ops.len());
        self.stretch += u64::from(instruction.may_change_variables());
        self.ops.push(Op::Instruction(instruction));
        self.ops.len() - 1
    }

    pub fn patch(&mut self, handle: usize, instruction: Instruction) {
        self.ops[handle] = Op::Instruction(instruction);
    }

    /// Says what the last instruction is about.
    pub fn remark(&mut self, about: String) {
        self.remarks.insert(self.here().saturating_sub(1), about);
    }

    pub fn ends_in_probe(&self) -> bool {
        matches!(self.ops.last(), Some(Op::Probe(_)))
    }

    pub fn probe(&mut self, probe: Probe) {
        self.ops.push(Op::Probe(probe));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push((0, 0));
        Label(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0 as usize] = (self.ops.len(), self.here());
        self.stretch += 1;
    }

    pub fn address_of(&self, label: Label) -> CodeAddress {
        self.labels[label.0 as usize].1
    }

    pub fn instructions_from(&self, address: CodeAddress) -> impl Iterator<Item = &Instruction> {
        self.handles[address as usize..].iter().filter_map(|&handle| match &self.ops[handle] {
            Op::Instruction(instruction) => Some(instruction),
            Op::Probe(_) => None,
        })
    }

    /// Links the code, with only the probes that `keep` accepts.
    pub fn link(&self, keep: impl Fn(&Probe) -> bool) -> Executable {
        let mut ops = Vec::new();
        let mut starts = vec![0];
        let mut moved = Vec::new();
        for op in &self.ops {
            moved.push(ops.len() as u32);
            match op {
                Op::Probe(probe) if !keep(probe) => {}
                Op::Probe(_) => ops.push(op.clone()),
                Op::Instruction(_) => {
                    ops.push(op.clone());
                    starts.push(ops.len() as u32);
                }
            }
        }
        moved.push(ops.len() as u32);
        for op in &mut ops {
            if let Op::Instruction(Instruction::Branch(_, label) | Instruction::Jump(label)) = op {
                *label = Label(moved[self.labels[label.0 as usize].0]);
            }
        }
        let landing = |origin: &Origin| {
            origin
                .landing
                .map(|(label, cells)| (Label(moved[self.labels[label.0 as usize].0]), cells))
        };
        Executable { ops, starts, landings: self.origins.iter().map(landing).collect() }
    }
}
