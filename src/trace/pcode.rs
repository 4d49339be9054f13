//! The instructions of the P-machines, PM/0 and Wirth's.

use serde::{Deserialize, Serialize};

use super::CodeAddress;
use crate::settings::{Machine, choice};

choice! {
    /// What an instruction does, however its machine numbers that.
    PAction {
        Push = "push",
        Load = "load",
        Store = "store",
        Call = "call",
        Reserve = "reserve",
        Jump = "jump",
        JumpIfZero = "jump-if-zero",
        Write = "write",
        Read = "read",
        Halt = "halt",
        Return = "RET",
        Negate = "NEG",
        Add = "ADD",
        Subtract = "SUB",
        Multiply = "MUL",
        Divide = "DIV",
        Odd = "ODD",
        Remainder = "MOD",
        Equal = "EQL",
        NotEqual = "NEQ",
        Less = "LSS",
        LessOrEqual = "LEQ",
        Greater = "GTR",
        GreaterOrEqual = "GEQ",
    }
}

impl PAction {
    /// What `OPR 0 m` does on this machine, indexed by `m`.
    pub fn operations(machine: Machine) -> [Option<Self>; 14] {
        let mut operations = [
            Some(Self::Return),
            Some(Self::Negate),
            Some(Self::Add),
            Some(Self::Subtract),
            Some(Self::Multiply),
            Some(Self::Divide),
            Some(Self::Odd),
            Some(Self::Remainder),
            Some(Self::Equal),
            Some(Self::NotEqual),
            Some(Self::Less),
            Some(Self::LessOrEqual),
            Some(Self::Greater),
            Some(Self::GreaterOrEqual),
        ];

        // Wirth's machine has no MOD, and has GEQ and LEQ the other way round.
        if machine == Machine::Wirth {
            operations[7] = None;
            operations[11] = Some(Self::GreaterOrEqual);
            operations[13] = Some(Self::LessOrEqual);
        }

        operations
    }

    /// The name of the opcode that has this action on this machine.
    pub fn mnemonic(self, machine: Machine) -> &'static str {
        match self {
            Self::Push => "LIT",
            Self::Load => "LOD",
            Self::Store => "STO",
            Self::Call => "CAL",
            Self::Reserve if machine == Machine::Wirth => "INT",
            Self::Reserve => "INC",
            Self::Jump => "JMP",
            Self::JumpIfZero => "JPC",
            Self::Write | Self::Read | Self::Halt => "SIO",
            _ => "OPR",
        }
    }
}

/// An instruction of a P-machine, which is written `OP L M`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PInstruction {
    pub action: PAction,
    /// The number of static links to follow.
    pub l: u32,
    /// The operand: a number, an offset, an address or the number of an operation.
    pub m: i64,
}

impl PInstruction {
    /// The instruction as a listing shows it, such as `LOD 1 4`.
    pub fn text(self, machine: Machine) -> String {
        format!("{} {} {}", self.action.mnemonic(machine), self.l, self.m)
    }

    /// Where it may send control, if its M says.
    pub fn target(self) -> Option<CodeAddress> {
        match self.action {
            PAction::Call | PAction::Jump | PAction::JumpIfZero => Some(self.m as CodeAddress),
            _ => None,
        }
    }
}

impl Machine {
    /// The offset of the static link in a P-machine's frame. The other two links follow it.
    pub fn static_link(self) -> u32 {
        // A frame of PM/0 starts with a cell for the value of a function.
        if self == Self::Pm0 { 1 } else { 0 }
    }

    /// How many cells CAL writes.
    pub fn links(self) -> u32 {
        /// The static link, the dynamic link and the return address.
        const LINK_COUNT: u32 = 3;

        self.static_link() + LINK_COUNT
    }
}
