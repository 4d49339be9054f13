//! The instructions of the P-machines, PM/0 and Wirth's.

use serde::{Deserialize, Serialize};

use crate::settings::{Machine, choice};

choice! {
    /// What an instruction does, however its machine numbers that.
    Action {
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

impl Action {
    /// What `OPR 0 m` does, by `m`.
    pub fn operations(machine: Machine) -> [Option<Self>; 14] {
        use Action::{
            Add, Divide, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, Negate,
            NotEqual, Odd, Remainder, Return, Subtract,
        };
        let mut operations = [
            Return,
            Negate,
            Add,
            Subtract,
            Multiply,
            Divide,
            Odd,
            Remainder,
            Equal,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
        ]
        .map(Some);
        if machine == Machine::Wirth {
            operations[7] = None;
            operations.swap(11, 13);
        }
        operations
    }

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

/// `OP L M`
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PInstruction {
    pub action: Action,
    pub l: u32,
    pub m: i64,
}

impl PInstruction {
    pub fn text(self, machine: Machine) -> String {
        format!("{} {} {}", self.action.mnemonic(machine), self.l, self.m)
    }

    /// Where it may send control, if its M says.
    pub fn target(self) -> Option<u32> {
        matches!(self.action, Action::Call | Action::Jump | Action::JumpIfZero)
            .then_some(self.m as u32)
    }
}

impl Machine {
    /// The offset of the static link in a P-machine's frame. The other two links follow it.
    pub fn static_link(self) -> u32 {
        (self == Self::Pm0).into()
    }

    /// How many cells CAL writes.
    pub fn links(self) -> u32 {
        self.static_link() + 3
    }
}
