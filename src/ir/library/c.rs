//! The functions of C's standard library. The machine runs them, in `machine/libc/`.

use crate::settings::{Choice, choice};

choice! {
    /// A function of C's library, with the name that C gives it.
    CFunction {
        Strlen = "strlen",
    }
}

impl CFunction {
    /// The function that C calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|function| function.name() == name)
    }

    /// Whether it may change memory, read input or print.
    pub fn has_effects(self) -> bool {
        !matches!(self, Self::Strlen)
    }
}
