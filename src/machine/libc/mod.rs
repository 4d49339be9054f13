//! C's standard library. Each function gives what glibc's does on x86-64.

use super::{AbstractMachine, Sink, Stop};
use crate::ir::library::CFunction;
use crate::settings::Choice;
use crate::trace::Value;

impl<S: Sink> AbstractMachine<'_, S> {
    /// Calls a function of C's library.
    pub(super) fn call_c_function(
        &mut self,
        function: CFunction,
        arguments: &[Value],
    ) -> Result<Value, Stop> {
        match function {
            CFunction::Strlen => {
                let string = self.read_string(arguments[0], None)?;
                Ok(Value::Integer(string.len() as i64))
            }
            _ => Err(super::pointers::unsupported(function.name())),
        }
    }
}
