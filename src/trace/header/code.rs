//! What the header says of the code: its instructions, its control flow, and how it was linked.

use serde::{Deserialize, Serialize};

use crate::settings::{Dispatch, choice};
use crate::trace::{Actor, Address, CodeAddress, PInstruction, RoutineId, SequenceStep};

/// Some adjacent instructions: the address of the first, and the address just past the last.
pub type CodeRange = (CodeAddress, CodeAddress);

/// One instruction of the code area.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CodeLine {
    pub text: String,
    /// The line of the source that it was compiled from.
    pub line: u32,
    /// The step of a calling or return sequence that it is part of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub does: Option<SequenceStep>,
    /// Who performs that step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by: Option<Actor>,
    /// How it changes the flow of control, on the abstract machine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control: Option<Control>,
    /// Where it may jump, if that is known before the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<CodeAddress>,
    /// The variable, the routine or the shared subexpression that it is about.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub about: String,
    /// Its parts, if it is an instruction of a P-machine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pcode: Option<PInstruction>,
    /// Its text before the units were linked, if that was different.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unlinked: Option<String>,
}

choice! {
    /// How an instruction moves control. A branch depends on the flags, and a jump does not.
    Control { Branch = "branch", Jump = "jump", Halt = "halt" }
}

choice! {
    /// The part that a [`Waypoint`] plays in the control flow. `If`, `Loop`, `Case` and `Switch`
    /// open a construct, which an `End` closes.
    Construct {
        /// A statement after which control goes on to the next.
        Action = "action",
        /// An action after which control goes elsewhere.
        Exit = "exit",
        /// An exit that goes to just after the innermost loop or `Switch`.
        Break = "break",
        Label = "label",
        If = "if",
        Else = "else",
        Loop = "loop",
        /// The test of the innermost loop, which goes on while the test holds.
        While = "while",
        /// The test of the innermost loop, which goes on until the test holds.
        Until = "until",
        /// A choice among arms, of which only one runs.
        Case = "case",
        /// A choice among arms, each of which falls through into the next.
        Switch = "switch",
        Arm = "arm",
        Otherwise = "otherwise",
        End = "end",
    }
}

/// One element of a routine's control flow. Waypoints come in the order of the code.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Waypoint {
    pub is: Construct,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub text: String,
    pub code: CodeRange,
}

/// The table through which a `case` jumps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CaseTable {
    pub kind: Dispatch,
    /// The instruction that consults it.
    pub at: CodeAddress,
    /// A slot of a jump table has one entry. A slot of a hash table has all that hash to it.
    pub slots: Vec<Vec<CaseEntry>>,
}

/// One label of a `case`, and where control goes for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CaseEntry {
    pub ordinal: i64,
    /// The label as the program would write it.
    pub value: String,
    pub target: CodeAddress,
}

/// A COMMON block. The blank one has no name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Common {
    pub name: String,
    pub address: Address,
    pub size: u32,
    /// Whether it is no COMMON block, but the cells that an EQUIVALENCE has some variables of one
    /// unit share. Its name then lists those variables.
    #[serde(rename = "equivalence", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_equivalence: bool,
}

impl Common {
    /// The statement that makes it, such as `COMMON /WEEK/` or `EQUIVALENCE (A, B)`.
    pub fn title(&self) -> String {
        if self.is_equivalence {
            format!("EQUIVALENCE ({})", self.name)
        } else {
            format!("COMMON /{}/", self.name)
        }
    }
}

/// What a compiler makes of one Fortran unit alone, and where the linker has put that.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LinkedUnit {
    pub routine: RoutineId,
    pub code: CodeRange,
    /// For each field of the routine, its address in the unit's own data area.
    pub unlinked: Vec<Address>,
}
