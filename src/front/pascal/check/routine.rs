//! The declarations of procedures and functions: headings, parameters and `forward`.

use std::collections::HashMap;
use std::mem;

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, Node, messages, warn_of_open_array};
use crate::front::pascal::tree::{self, Heading, ParameterGroup};
use crate::ir::program::{Expression, Statement, StatementKind, VariableId};
use crate::settings::{Dialect, Mode};
use crate::source::Span;
use crate::trace::{Parameter, RoutineId, TypeId};

/// The routines of a block whose declarations are being checked.
pub struct OpenBlock<'t> {
    owner: RoutineId,
    /// How many scopes are open where the block declares its routines.
    scope_depth: usize,
    /// Those that are still to come, by their names in lower case.
    coming: HashMap<String, &'t tree::Routine>,
    /// Those that are known by their heading alone.
    forwards: Vec<Forward<'t>>,
}

/// A routine that was declared `forward`, or was used ahead of its declaration.
#[derive(Clone, Copy)]
struct Forward<'t> {
    id: RoutineId,
    /// The declaration that gave it its heading.
    declaration: &'t tree::Routine,
}

impl<'t> Checker<'t> {
    /// Takes note of the routines that `block` is about to declare.
    pub(super) fn open_block(&mut self, block: &'t tree::Block) {
        let mut coming = HashMap::new();
        for routine in block.routines() {
            coming.entry(routine.name.text.to_lowercase()).or_insert(routine);
        }

        self.open_blocks.push(OpenBlock {
            owner: self.ir.current,
            scope_depth: self.scopes.depth(),
            coming,
            forwards: Vec::new(),
        });
    }

    /// Ends the declarations of a block, by when each `forward` routine must have had its body.
    pub(super) fn close_block(&mut self) {
        let Some(block) = self.open_blocks.pop() else { return };
        for forward in block.forwards {
            let name = &forward.declaration.name;
            let message = format!("{} is declared forward, but has no body", name.text);
            self.ir.error(name.span, message, "declare it again further down, with its block");
        }
    }

    /// Checks the declaration of a procedure or a function. One with no block is `forward`, and
    /// waits for a later declaration to give it its body.
    pub(super) fn routine(&mut self, node: &'t Node<tree::Routine>) {
        let routine = &*node.kind;

        // It is known already if it was declared `forward`, or was used ahead of its declaration.
        let first_declared = match self.take_forward(routine) {
            Some(forward) => {
                self.check_matches_forward(routine, forward);
                forward
            }
            None => {
                let id = self.add_routine(routine);
                self.declare(&routine.name, Symbol::Routine(id));
                Forward { id, declaration: routine }
            }
        };

        let Some(block) = &routine.block else {
            if let Some(open) = self.open_blocks.last_mut() {
                open.forwards.push(Forward { id: first_declared.id, declaration: routine });
            }
            return;
        };

        // Figures point to the heading that has the body. That may leave the parameters out.
        self.ir[first_declared.id].span = routine.name.span;
        let has_parameters = routine.heading.parameters.is_some();
        let heading =
            if has_parameters { &routine.heading } else { &first_declared.declaration.heading };
        self.routine_body(first_declared.id, heading, block, node.span);
    }

    /// The earlier declaration that `routine` completes, if there is one.
    fn take_forward(&mut self, routine: &tree::Routine) -> Option<Forward<'t>> {
        let open = self.open_blocks.last_mut()?;
        open.coming.remove(&routine.name.text.to_lowercase());

        let &Symbol::Routine(known) = self.scopes.find(&routine.name.text)? else {
            return None;
        };

        // A second `forward` is a duplicate, unless the first was this one, taken ahead of its turn.
        let position = open.forwards.iter().position(|forward| {
            let is_itself = std::ptr::eq(forward.declaration, routine);
            forward.id == known && (routine.block.is_some() || is_itself)
        })?;
        Some(open.forwards.remove(position))
    }

    /// The body of a `forward` routine may leave its heading out, but may not change it.
    fn check_matches_forward(&mut self, routine: &tree::Routine, forward: Forward<'_>) {
        let first = forward.declaration;
        if std::ptr::eq(first, routine) {
            return;
        }

        if routine.heading.is_function == first.heading.is_function {
            let repeated = routine.heading.clone();
            let merged = Heading {
                parameters: repeated.parameters.or_else(|| first.heading.parameters.clone()),
                result: repeated.result.or_else(|| first.heading.result.clone()),
                ..repeated
            };
            let signature = self.signature(&merged, Some(&routine.name.text), routine.name.span);
            if self.ir.types.same(signature, self.ir[forward.id].signature) {
                return;
            }
        }

        let line = self.ir.source.line_of(first.name.span.start);
        let message = format!(
            "this heading of {} differs from its forward declaration at line {line}",
            first.name.text
        );
        let hint = "make the two the same, or leave out the parameters here";
        self.ir.error(routine.name.span, message, hint);
    }

    /// Declares the routine that `used` means, if an enclosing block has one further down.
    pub(super) fn declare_early(&mut self, used: &Name) -> Option<RoutineId> {
        let key = used.text.to_lowercase();
        let level = self.open_blocks.iter().rposition(|open| open.coming.contains_key(&key))?;
        let routine = self.open_blocks[level].coming.remove(&key)?;

        // It is declared as if we stood in that block.
        let inner_scopes = self.scopes.suspend(self.open_blocks[level].scope_depth);
        let user = mem::replace(&mut self.ir.current, self.open_blocks[level].owner);
        let id = self.add_routine(routine);
        self.scopes.declare_hoisted(&mut self.ir, &routine.name, Symbol::Routine(id));
        self.ir.current = user;
        self.scopes.resume(inner_scopes);

        self.open_blocks[level].forwards.push(Forward { id, declaration: routine });
        let hint = "a Pascal compiler needs its heading further up, with `forward;` after it";
        messages::warn_of_early_use(&mut self.ir, used, &routine.name, hint);
        Some(id)
    }

    fn add_routine(&mut self, routine: &tree::Routine) -> RoutineId {
        let Name { text, span } = &routine.name;
        let signature = self.signature(&routine.heading, Some(text), *span);
        self.ir.add_routine(text, signature, *span)
    }

    /// Checks the parameters and the block of the routine `id`, whose text lies in `extent`.
    fn routine_body(
        &mut self,
        id: RoutineId,
        heading: &Heading,
        block: &'t tree::Block,
        extent: Span,
    ) {
        let outer = mem::replace(&mut self.ir.current, id);
        self.scopes.open();

        let open_arrays = self.declare_parameters(heading);
        self.declare_result();
        self.block(block, extent);
        self.copy_written_arrays(&open_arrays);

        self.scopes.close();
        self.ir.current = outer;
    }

    /// Declares the current routine's parameters. Gives its open arrays that are passed by value.
    fn declare_parameters(&mut self, heading: &Heading) -> Vec<VariableId> {
        let parameters = self.ir.parameters(self.ir.routine().signature).to_vec();
        let mut by_value = Vec::new();
        let mut conformant = Vec::new();

        for ((name, group), parameter) in heading.each_parameter().zip(&parameters) {
            let variable = self.ir.add_parameter(&name.text, parameter);
            self.declare(name, Symbol::Variable(variable));
            if !self.ir.is_open_array(parameter.ty) {
                continue;
            }

            if group.mode == Mode::Value {
                by_value.push(variable);
            }
            // Arrays that share one schema share the names of its bounds, which are the first's.
            if name.span == group.names[0].span {
                conformant.push((&group.ty, variable));
            }
        }

        for (definition, array) in conformant {
            self.declare_bounds(definition, array);
        }
        by_value
    }

    /// Adds the variable for the current routine's result, if that is a function.
    fn declare_result(&mut self) {
        let Some(ty) = self.ir.result_type(self.ir.routine().signature) else { return };
        let variable = self.ir.add_result(ty);

        // In these dialects `Result` hides any outer name, though not a parameter.
        let is_predeclared = matches!(self.dialect, Dialect::ObjFpc | Dialect::Delphi);
        if is_predeclared && self.scopes.find_innermost("result").is_none() {
            self.scopes.declare_implicit("result", Symbol::Variable(variable));
        }
    }

    /// Has the current routine start by copying those of its open arrays that it may change. The
    /// others need no copy, since no one could tell.
    fn copy_written_arrays(&mut self, by_value: &[VariableId]) {
        let span = self.ir.routine().span;

        let mut copies = Vec::new();
        for &id in by_value.iter().filter(|id| self.written_arrays.contains(id)) {
            let array = self.ir.variable(id, span);
            let first = Expression::integer(0, span);
            copies.push(StatementKind::Resize { array, first, lengths: Vec::new() });
        }

        if !copies.is_empty() {
            let statement = Statement { kind: StatementKind::Group(copies), span };
            self.ir.routine_mut().body.insert(0, statement);
        }
    }

    /// The routine type of a heading, with the modes that the settings give. `routine` is the name
    /// that goes with it, if it declares a routine.
    pub(super) fn signature(
        &mut self,
        heading: &Heading,
        routine: Option<&str>,
        span: Span,
    ) -> TypeId {
        let mut parameters = Vec::new();
        for group in heading.groups() {
            let ty = self.parameter_type(&group.ty);
            for name in &group.names {
                parameters.push(self.parameter(routine, name, group, ty));
            }
        }

        let result = match &heading.result {
            Some(definition) => Some(self.ty(definition)),
            None if heading.is_function => {
                let hint = "end its heading with one, as in `: integer`";
                Some(self.ir.fail_type(span, "this function has no result type", hint))
            }
            None => None,
        };
        self.ir.routine_type(parameters, result, span)
    }

    fn parameter(
        &mut self,
        routine: Option<&str>,
        name: &Name,
        group: &ParameterGroup,
        ty: TypeId,
    ) -> Parameter {
        let declared =
            Parameter { name: name.text.clone(), mode: group.mode, ty, is_var: group.is_var };
        let chosen = self.passing.chosen_mode(&self.ir, routine, &name.text, ty);

        // An open array is a descriptor, which is passed by value however the array is declared.
        if self.ir.is_open_array(ty) {
            let is_overridden =
                chosen.is_some_and(|mode| mode != Mode::Reference && mode != group.mode);
            if is_overridden && routine.is_some() {
                warn_of_open_array(&mut self.ir, name);
            }
            return Parameter { mode: Mode::Value, ..declared };
        }

        match chosen {
            Some(mode) => Parameter { mode, is_var: false, ..declared },
            None => declared,
        }
    }
}
