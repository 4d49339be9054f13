//! Finding a variable at run time, where the compiler cannot know which one a name means.
//!
//! - Dynamic scope with *deep access* walks the dynamic chain: `search(R1, x, FP)`.
//! - Dynamic scope with *shallow access* reads the name table: `lookup(R1, table[x])`.
//! - Under static scope, a *macro's* text looks in each frame of the static chain of its user.
//!
//! Each leaves an address in a register. What it finds may be a parameter by name or by need. The
//! flags then say so, and the code goes on to run the thunk.

use super::access::VariableUse;
use super::generator::Generator;
use super::instruction::{
    Instruction, MemoryRef, Operand, Register, Search, SearchKey, SearchPath,
};
use crate::ir::Relation;
use crate::ir::program::VariableId;
use crate::settings::Mode;

impl Generator<'_> {
    /// The frame from which a search for a name starts here.
    pub fn dynamic_environment(&self) -> Operand {
        match self.context.macro_user {
            Some(register) => register.operand(),
            None => Operand::Fp,
        }
    }

    /// Under dynamic scope, the variable that was most recently bound to `name`.
    pub fn find_by_name(&mut self, name: &str, usage: VariableUse) -> MemoryRef {
        let way = match self.compilation.name_table_slot(name) {
            Some(slot) => SearchPath::Table(slot),
            None => SearchPath::DynamicChain(self.dynamic_environment()),
        };
        self.search_for_name(name, way, usage).at(0)
    }

    /// Under dynamic scope, the field of a variable in the newest frame of its routine. This serves
    /// for those that no other declaration can hide, such as the result of an enclosing function.
    pub fn find_in_newest_frame(&mut self, id: VariableId, usage: VariableUse) -> MemoryRef {
        let layout = self.layout_of(id.owner);
        let name = &layout.variable(id.index).name;
        let search = Search {
            sought: SearchKey::Field(id.owner, layout.variable_indexes[id.index]),
            ty: usage.ty,
            way: SearchPath::DynamicChain(Operand::Fp),
            site: self.record_use(name, Some(id.owner), usage.purpose),
        };

        let found = self.new_register();
        self.emit(Instruction::Find(found, Box::new(search)));
        found.at(0)
    }

    /// Under static scope, a name in a macro's text means what is visible where the text is used.
    /// Failing that, it means the variable `id`, which is visible where the text was written.
    pub fn variable_in_macro(&mut self, id: VariableId, usage: VariableUse) -> MemoryRef {
        let name = &self.layout_of(id.owner).variable(id.index).name;
        let not_captured = self.code.new_label();
        let done = self.code.new_label();

        let way = SearchPath::StaticChain(self.dynamic_environment());
        let found = self.register_scope(|this| this.search_for_name(name, way, usage));
        self.jump_if(found.operand(), Relation::Equal, Operand::NIL, not_captured);
        self.jump(done);

        // The search's register has been freed, so both paths leave the address in the same one.
        self.code.place(not_captured);
        let declared = self.register_scope(|this| this.declared_variable(id, usage));
        let address = self.load(declared.address());

        self.code.place(done);
        address.at(0)
    }

    /// Searches for `name`, and gives a new register that holds the address of its value.
    fn search_for_name(&mut self, name: &str, way: SearchPath, usage: VariableUse) -> Register {
        let search = Search {
            sought: SearchKey::Name(self.program.notation.letter_case.key(name)),
            ty: usage.ty,
            way,
            site: self.record_use(name, None, usage.purpose),
        };

        let live_registers = self.live_registers;
        let found = self.new_register();
        self.emit(Instruction::Find(found, Box::new(search)));

        // The flags are tested only for the kinds of thunk that this name can stand for.
        if self.compilation.has_thunks && self.compilation.has_parameter(name, Mode::Name) {
            self.run_found_thunk(Relation::Greater, found, |this| {
                this.parameter_by_name(found.at(0), live_registers, name, usage)
            });
        }
        if self.compilation.has_thunks && self.compilation.has_parameter(name, Mode::Need) {
            self.run_found_thunk(Relation::Less, found, |this| {
                this.parameter_by_need(found.at(0), usage)
            });
        }
        found
    }

    /// If the search has left `flags`, then `found` points to a thunk. Emits code for that case,
    /// which has `run` find the value, and points `found` at that instead.
    fn run_found_thunk(
        &mut self,
        flags: Relation,
        found: Register,
        run: impl FnOnce(&mut Self) -> MemoryRef,
    ) {
        let done = self.code.new_label();
        self.emit(Instruction::Branch(flags.negated(), done));

        let value = run(self);
        self.assign(found.operand(), value.address());

        // The thunk has changed the flags. Make them show equal, as for a plain variable.
        self.emit(Instruction::Compare(Operand::NIL, Operand::NIL));
        self.code.place(done);
    }
}
