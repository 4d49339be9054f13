//! The fields of an activation record: what each is for, and where it lies.

use serde::{Deserialize, Serialize};

use crate::settings::{Mode, choice};
use crate::trace::{Address, CallId, TypeId};

choice! {
    /// What a field of a frame is for.
    Role {
        /// The result of a function.
        Result = "result",
        /// The first cell of a frame of PM/0, which PL/0 has no use for.
        FunctionValue = "function-value",
        Parameter = "parameter",
        /// The caller's frame.
        DynamicLink = "dynamic-link",
        /// The frame of the enclosing routine.
        StaticLink = "static-link",
        /// Under dynamic scope, where the search for a name goes on, if that can differ from
        /// the caller.
        EnvironmentLink = "environment-link",
        /// The address of a local display.
        DisplayPointer = "display-pointer",
        ReturnAddress = "return-address",
        SavedRegister = "saved-register",
        Local = "local",
        /// The display slot that this frame took over, as it was before.
        SavedSlot = "saved-slot",
        /// A display that lies in the frame: a local one, or a copied one.
        OwnDisplay = "own-display",
        /// A slot of the name table, as it was before this frame bound the name.
        SavedBinding = "saved-binding",
        /// What closures and thunks over this frame take as their environment: a count, under a
        /// local display that display's address, then a copy of that many slots.
        DisplayCopy = "display-copy",
        /// Slots of the display or the name table, kept while a closure, a thunk or a `try` runs.
        KeptDisplay = "kept-display",
        /// The final value of a `for` loop.
        LoopLimit = "loop-limit",
        /// The address that a result is to be copied back to.
        CopyBack = "copy-back",
        /// The value of an argument that is no variable, for a parameter that needs an address.
        ArgumentValue = "argument-value",
        /// The value that a thunk has computed. It cannot be assigned to.
        ThunkValue = "thunk-value",
        /// An entry of the handler stack: the entry before, the handler's address, FP and TOS.
        Handler = "handler",
        /// The exception that is being handled.
        Caught = "caught",
        /// TOS and the handler stack, as a `goto` from an inner routine must find them.
        Landing = "landing",
        /// The characters of a string literal that the program points to.
        Literal = "literal",
        /// An intermediate value of the compiler's own.
        Temporary = "temporary",
    }
}

impl Role {
    /// Whether the program has a name for such a field.
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Result | Self::Parameter | Self::Local)
    }
}

/// Some adjacent cells with one purpose, in a frame or in the static area.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    pub role: Role,
    /// The variable, register or expression that it holds; empty for a link.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// The offset of its lowest cell from FP. For a static variable, this is its address.
    pub offset: i32,
    /// Whether it lies in the static area, outside any frame.
    #[serde(rename = "static", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_static: bool,
    /// The number of its cells.
    pub size: u32,
    /// The type of the value that it holds or refers to. Every variable has one.
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub ty: Option<TypeId>,
    /// The call that a copy-back address is kept for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<CallId>,
    /// How a parameter is passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    /// The COMMON block that it lies in, as an index into the header's `commons`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common: Option<u32>,
}

impl Field {
    /// Whether the cell holds the address of the variable, not its value.
    pub fn is_reference(&self) -> bool {
        self.mode == Some(Mode::Reference)
    }

    /// Whether it starts with a thunk: a code pointer and an environment pointer. By need the
    /// value follows, and the code pointer is nil once that is known.
    pub fn is_lazy(&self) -> bool {
        self.mode.is_some_and(Mode::is_lazy)
    }

    /// The address of its lowest cell, in a frame at `fp`.
    pub fn address(&self, fp: Address) -> Address {
        if self.is_static { self.offset as Address } else { fp.wrapping_add_signed(self.offset) }
    }

    /// The address of its lowest cell, if it is a static variable.
    pub(super) fn static_address(&self) -> Option<Address> {
        self.is_static.then_some(self.offset as Address)
    }

    /// Whether dynamic scope finds it by its name. A result and a macro's parameter belong to the
    /// text of their routine alone.
    pub fn is_bound_by_name(&self) -> bool {
        matches!(self.role, Role::Parameter | Role::Local) && self.mode != Some(Mode::Macro)
    }
}
