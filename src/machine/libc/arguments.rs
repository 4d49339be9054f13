//! The arguments of a call of C's library.

use std::sync::Arc;

use super::undefined;
use crate::ir::library::CFunction;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::settings::Choice;
use crate::trace::Value;

/// A function and its arguments, which are numbered from 0.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'a> {
    pub function: CFunction,
    pub values: &'a [Value],
}

impl Arguments<'_> {
    pub fn name(self) -> &'static str {
        self.function.name()
    }

    /// An argument. One that the function does not have is the null pointer.
    pub fn value(self, index: usize) -> Value {
        self.values.get(index).copied().unwrap_or(Value::Nil)
    }

    pub fn integer(self, index: usize) -> i64 {
        self.value(index).ordinal()
    }

    /// An argument of type `size_t`.
    pub fn size(self, index: usize) -> u64 {
        self.integer(index) as u64
    }

    /// The limit that `strncpy` and its kin have at this index, and `strcpy` and its kin have not.
    pub fn limit(self, index: usize) -> Option<u64> {
        self.values.get(index).map(|value| value.ordinal() as u64)
    }

    /// An `int` that stands for a character.
    pub fn byte(self, index: usize) -> u8 {
        self.integer(index) as u8
    }

    pub fn real(self, index: usize) -> f64 {
        self.value(index).real()
    }
}

/// The type of an argument that stands for a `...`, once it is promoted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Promoted {
    Int,
    Long,
    Double,
    LongDouble,
    Pointer,
}

impl Promoted {
    /// What a message calls a value of this type.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Int => "an int",
            Self::Long => "a long",
            Self::Double => "a double",
            Self::LongDouble => "a long double",
            Self::Pointer => "a pointer",
        }
    }
}

/// The arguments that stand for a `...`, which the conversions of a format take one by one.
pub(super) struct FurtherArguments<'a> {
    function: CFunction,
    /// A letter for the type of each.
    letters: Arc<[char]>,
    values: &'a [Value],
    taken: usize,
}

impl FurtherArguments<'_> {
    /// The next argument and its type, for the conversion that is written so.
    pub fn take(&mut self, conversion: &str) -> Result<(Value, Promoted), Stop> {
        let Some(&value) = self.values.get(self.taken) else {
            let name = self.function.name();
            return Err(undefined(format!("{name} has no argument left for {conversion}")));
        };

        let ty = match self.letters.get(self.taken) {
            Some('i') => Promoted::Int,
            Some('l') => Promoted::Long,
            Some('d') => Promoted::Double,
            Some('L') => Promoted::LongDouble,
            Some('p') => Promoted::Pointer,
            _ => return Err(Stop::internal("an argument of a variadic function has no type")),
        };
        self.taken += 1;
        Ok((value, ty))
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// The format of `printf` or one of its kin, and the arguments that follow it.
    pub(super) fn format_and_arguments<'a>(
        &mut self,
        args: Arguments<'a>,
    ) -> Result<(Vec<u8>, FurtherArguments<'a>), Stop> {
        let from_format = args.function.fixed_arguments().and_then(|n| args.values.get(n - 1..));
        let Some([format, letters, values @ ..]) = from_format else {
            return Err(Stop::internal("a variadic function is not told of its arguments"));
        };

        let letters = self.memory.text(*letters);
        let further = FurtherArguments { function: args.function, letters, values, taken: 0 };
        Ok((self.read_string(*format, None)?, further))
    }
}
