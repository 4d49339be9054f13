//! The steps of the calling and return sequences, and who performs each.

use super::Role;
use crate::settings::choice;

choice! {
    /// Who performs a step of a sequence.
    Actor { Caller = "caller", Callee = "callee" }
}

choice! {
    /// A step of the calling sequence, or of the return sequence.
    ///
    /// The order matters: every step from `StoreResult` on belongs to the return sequence.
    SequenceStep {
        AllocateRecord = "allocate-record",
        ReserveResult = "reserve-result",
        Arguments = "arguments",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        DisplayPointer = "display-pointer",
        EnvironmentLink = "environment-link",
        ReturnAddress = "return-address",
        SaveRegisters = "save-registers",
        KeepDisplay = "keep-display",
        InstallDisplay = "install-display",
        Transfer = "transfer",
        Locals = "locals",
        SetDisplay = "set-display",
        Bind = "bind",
        Arrays = "arrays",
        /// All that is done to enter a block that lies in line. Only a listing has this step.
        EnterBlock = "enter-block",
        StoreResult = "store-result",
        Unbind = "unbind",
        RestoreDisplay = "restore-display",
        DropLocals = "drop-locals",
        Resume = "resume",
        ReinstateDisplay = "reinstate-display",
        RestoreRegisters = "restore-registers",
        TakeResult = "take-result",
        TestFlag = "test-flag",
        CopyBack = "copy-back",
        DropRest = "drop-rest",
        /// All that is done to leave a block that lies in line. Only a listing has this step.
        LeaveBlock = "leave-block",
    }
}

impl SequenceStep {
    /// The step of the calling sequence that fills a field with this role.
    pub fn of_field(role: Role) -> Self {
        match role {
            Role::Result | Role::FunctionValue => Self::ReserveResult,
            Role::Parameter => Self::Arguments,
            Role::DynamicLink => Self::DynamicLink,
            Role::StaticLink => Self::StaticLink,
            Role::DisplayPointer => Self::DisplayPointer,
            Role::EnvironmentLink => Self::EnvironmentLink,
            Role::ReturnAddress => Self::ReturnAddress,
            Role::SavedRegister => Self::SaveRegisters,
            Role::SavedSlot | Role::OwnDisplay => Self::SetDisplay,
            Role::SavedBinding => Self::Bind,
            _ => Self::Locals,
        }
    }

    /// Whether the step belongs to the return sequence.
    pub fn is_in_return_sequence(self) -> bool {
        self >= Self::StoreResult
    }

    /// Whether the step is part of the caller's code or of the callee's.
    pub fn actor(self) -> Actor {
        match self {
            Self::Locals
            | Self::SetDisplay
            | Self::Bind
            | Self::Arrays
            | Self::StoreResult
            | Self::Unbind
            | Self::RestoreDisplay
            | Self::DropLocals
            | Self::Resume => Actor::Callee,
            _ => Actor::Caller,
        }
    }
}
