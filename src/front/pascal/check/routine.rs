//! The declarations of procedures and functions: headings, bodies and `forward`.

use std::collections::HashMap;
use std::mem;

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, Node, messages};
use crate::front::pascal::tree::{self, Heading};
use crate::source::Span;
use crate::trace::RoutineId;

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

        let on_entry = self.declare_parameters(heading);
        self.declare_result();
        self.block(block, extent);
        self.start_with(on_entry);

        self.scopes.close();
        self.ir.current = outer;
    }

    /// Adds the variable for the current routine's result, if that is a function.
    fn declare_result(&mut self) {
        let Some(ty) = self.ir.result_type(self.ir.routine().signature) else { return };
        let variable = self.ir.add_result(ty);

        // In some dialects `Result` hides any outer name, though not a parameter.
        if self.options.declares_result && self.scopes.find_innermost("result").is_none() {
            self.scopes.declare_implicit("result", Symbol::Variable(variable));
        }
    }
}
