//! Room for intermediate values: scratch registers, and temporaries in the frame.
//!
//! Registers are taken and freed like a stack. The machine has as many as the code needs, so none
//! is ever spilled, but the live ones are saved around a call. A value that takes several cells,
//! needs an address, or lasts for a whole loop goes in a temporary. Each temporary is a field of
//! its own, so that a figure can name it.

use super::field::new_field;
use super::generator::Generator;
use super::instruction::{MemoryRef, Operand, Register};
use crate::ir::program::Expression;
use crate::trace::{Field, Role, RoutineId, TypeId};

impl Generator<'_> {
    /// Takes the first free register.
    pub fn new_register(&mut self) -> Register {
        let register = Register::scratch(self.live_registers);
        self.live_registers += 1;

        let needs = &mut self.needs[self.current.index()];
        needs.registers = needs.registers.max(self.live_registers);
        self.max_registers = self.max_registers.max(self.live_registers);
        register
    }

    /// Takes the first free register, and puts `value` into it.
    pub fn load(&mut self, value: Operand) -> Register {
        let register = self.new_register();
        self.assign(register.operand(), value);
        register
    }

    /// Runs `emit`, and then frees the registers that it took.
    ///
    /// The result may still refer to one of those. It is good until that register is written
    /// again, which is how an instruction comes to reuse its operand's register for its result.
    pub fn register_scope<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let live_registers = self.live_registers;
        let result = emit(self);
        self.live_registers = live_registers;
        result
    }

    /// Adds a field to the current frame, and gives its place.
    pub fn add_temporary(&mut self, temporary: Field) -> MemoryRef {
        // Each pass asks for the same temporaries in the same order, so the index identifies one.
        let temporaries = &mut self.needs[self.current.index()].temporaries;
        let index = temporaries.len();
        temporaries.push(temporary);

        self.frame_cell(self.layout().temporary_offset(index))
    }

    /// A new temporary for a value of type `ty`.
    pub fn typed_temporary(&mut self, role: Role, name: &str, ty: TypeId) -> MemoryRef {
        self.add_temporary(Field { ty: Some(ty), ..new_field(role, name, self.size_of(ty)) })
    }

    /// A new temporary for the value of `expression`, which is named after its source text.
    pub fn temporary_for(&mut self, role: Role, expression: &Expression) -> MemoryRef {
        self.typed_temporary(role, &self.source_text(expression.span), expression.ty)
    }

    /// The offset of the only temporary with this role in the frame of `owner`. It is added the
    /// first time that it is asked for.
    pub fn unique_temporary(&mut self, owner: RoutineId, role: Role, size: u32) -> i32 {
        let temporaries = &mut self.needs[owner.index()].temporaries;
        if temporaries.iter().all(|temporary| temporary.role != role) {
            temporaries.push(new_field(role, "", size));
        }

        self.layout_of(owner).offset(role)
    }
}
