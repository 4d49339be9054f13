//! The part of C++'s library that is provided. Each operation gives what g++'s does.
//!
//! Start at [`AbstractMachine::call_cpp_function`]. It shares its streams with C's library.

mod input;
mod output;
mod strings;

use std::collections::HashMap;

use super::is_null;
use crate::compile::instruction::Operand;
use crate::ir::library::CppFunction;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{BlockId, Fault, TypeId, TypeKind, Value};
use input::InputState;
use output::Format;

/// No operation has more arguments than this.
const MAX_ARGUMENTS: usize = 4;

/// The arguments of an operation. Those that are not given are unset.
type Arguments = [Value; MAX_ARGUMENTS];

/// What the library keeps from one call to the next.
#[derive(Default)]
pub(super) struct CppState {
    /// For `cout`, and for `cerr`.
    formats: [Format; 2],
    input: InputState,
    /// For each block that `new` has made and that is not yet deleted, whether it is an array.
    blocks: HashMap<BlockId, bool>,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Does an operation of C++'s library. One that has no result gives the null pointer.
    pub(in crate::machine) fn call_cpp_function(
        &mut self,
        function: CppFunction,
        operands: &[Operand],
    ) -> Result<Value, Stop> {
        let mut args: Arguments = [Value::Unset; MAX_ARGUMENTS];
        for (argument, operand) in args.iter_mut().zip(operands) {
            *argument = self.read(operand)?;
        }

        match function {
            CppFunction::Insert(_)
            | CppFunction::Put
            | CppFunction::SetFlags
            | CppFunction::Set(_) => self.call_ostream(function, args),
            CppFunction::New { ty, is_array, is_zeroed } => {
                self.operator_new(ty, args[0].ordinal(), is_array, is_zeroed)
            }
            CppFunction::Construct(ty) => {
                self.construct_strings(args[0], ty, args[1].ordinal() as u32)
            }
            CppFunction::Delete { is_array } => self.operator_delete(args[0], is_array),
            CppFunction::CopyTo => {
                let mut bytes = self.string_bytes(args[0])?;
                bytes.push(0);
                self.write_bytes(args[1], &bytes)?;
                Ok(Value::Nil)
            }
            _ if function.is_on_strings() => self.call_string(function, args),
            _ => self.call_istream(function, args),
        }
    }

    fn operator_new(
        &mut self,
        ty: TypeId,
        count: i64,
        is_array: bool,
        is_zeroed: bool,
    ) -> Result<Value, Stop> {
        let Ok(count) = u64::try_from(count) else {
            return Err(super::undefined(format!(
                "`new` is asked for an array of {count} elements"
            )));
        };

        let bytes = count.saturating_mul(self.header.types.byte_size(ty).into());
        let pointer = self.allocate_bytes(bytes, Some(ty), is_zeroed)?;
        self.libc.cpp.blocks.extend(block_of(pointer).map(|block| (block, is_array)));
        self.construct_strings(pointer, ty, count as u32)
    }

    /// Empties each string in `count` values of type `ty` at `pointer`, and gives that pointer.
    fn construct_strings(&mut self, pointer: Value, ty: TypeId, count: u32) -> Result<Value, Stop> {
        let types = &self.header.types;
        if !types.contains(ty, |kind| matches!(kind, TypeKind::Text { .. })) {
            return Ok(pointer);
        }

        let start = pointer.address().ok_or(Fault::Nil)?;
        let size = types[ty].size;
        let empty = self.new_string(&[])?;
        self.charge_copying(u64::from(size) * u64::from(count))?;

        let is_string =
            |&offset: &u32| types.scalar_at(ty, offset).is_some_and(|it| types.is_text(it));
        for offset in (0..size).filter(is_string) {
            (0..count).try_for_each(|index| self.store(start + index * size + offset, empty))?;
        }
        Ok(pointer)
    }

    fn operator_delete(&mut self, pointer: Value, is_array: bool) -> Result<Value, Stop> {
        self.free(pointer)?;
        if is_null(pointer) {
            return Ok(Value::Nil);
        }

        let used = if is_array { "delete[]" } else { "delete" };
        let (maker, needed) =
            match block_of(pointer).and_then(|it| self.libc.cpp.blocks.remove(&it)) {
                Some(true) => ("new[]", "delete[]"),
                Some(false) => ("new", "delete"),
                None => ("malloc", "free"),
            };
        if used != needed {
            let what = format!("`{used}` frees a block that `{maker}` made");
            self.tolerate(what, &format!("free it with `{needed}`"))?;
        }
        Ok(Value::Nil)
    }
}

fn block_of(pointer: Value) -> Option<BlockId> {
    let Value::Address { owner, .. } = pointer else { return None };
    owner.block()
}
