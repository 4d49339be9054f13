//! Finds the variable that a name means at a moment, under static or dynamic scope.

use std::iter::successors;

use super::{Frame, RunPoint, State};
use crate::trace::{Field, Meaning, RoutineId, ScopedDeclaration, as_written};

impl<'h> State<'h> {
    /// `frame`, and the frames in which its names are looked for, in order: the static chain, or
    /// under dynamic scope the chain of callers.
    pub fn chain<'s>(&'s self, frame: &'s Frame) -> impl Iterator<Item = &'s Frame> {
        successors(Some(frame), |inner| self.next_in_chain(inner))
    }

    fn next_in_chain(&self, inner: &Frame) -> Option<&Frame> {
        let outer = if self.header.is_dynamic() { inner.environment? } else { inner.static_link? };

        // A link leads to an older frame. One that does not could make the chain endless.
        if outer < inner.id { self.frame(outer) } else { None }
    }

    /// The variable that `name` means in the running frame, and the frame that holds it. A static
    /// variable is given with its routine's frame.
    pub fn variable(&self, name: &str) -> Option<(&Frame, &'h Field)> {
        let header = self.header;
        if !header.has_startup() || header.is_dynamic() {
            return self.variable_in_body(name);
        }

        // In C, what a name means depends on where in a body it stands.
        let running = self.running()?;
        let visible = self.declarations_in_scope(running).into_iter().find(|scoped| {
            let declared = &scoped.declaration.name;
            !scoped.hidden && (declared == name || as_written(declared) == name)
        })?;
        let Meaning::Variable { field } = visible.declaration.meaning else { return None };

        let field = &header[visible.owner].fields[field as usize];
        Some((self.enclosing_frame(running, visible.owner)?, field))
    }

    /// Every declaration that is in scope where `frame` stands, nearest first.
    pub fn declarations_in_scope(&self, frame: &Frame) -> Vec<ScopedDeclaration<'h>> {
        if self.header.has_startup() {
            self.header.declarations_at(frame.routine, self.source_position(frame))
        } else {
            self.header.declarations_in_scope(frame.routine)
        }
    }

    /// Whether `field` is a variable of an inner scope, such as a `for`, that `frame` is not in.
    pub fn is_outside_scope(&self, frame: &Frame, field: &Field) -> bool {
        let routine = &self.header[frame.routine];
        if routine.inner_scopes.is_empty() || field.is_static {
            return false;
        }

        let scope = routine.declaration_of(field).and_then(|declared| routine.scope_of(declared));
        scope.is_some_and(|scope| !(scope.start..scope.end).contains(&self.source_position(frame)))
    }

    /// The byte of the source at which `frame` stands.
    fn source_position(&self, frame: &Frame) -> u32 {
        let header = self.header;
        let body = header[frame.routine].body;
        let is_newest = self.top().is_none_or(|top| top.id <= frame.id);

        match (&self.point, frame.statement) {
            _ if header.is_startup(frame.routine) => u32::MAX,
            (RunPoint::Marker(name), _) if is_newest => {
                // A marker is a comment, in which `@` comes before its name.
                let line = header.source.line_span(frame.line);
                let offset = header.source.slice(line).rfind(&format!("@{name}"));
                offset.map_or(line.end, |offset| line.start + offset as u32)
            }
            (RunPoint::Leave, _) if is_newest => body.end.saturating_sub(1),
            (RunPoint::Return(gone), _) if gone.id == frame.id => body.end.saturating_sub(1),
            (_, Some(statement)) => header[statement].span.start,
            (_, None) => body.start,
        }
    }

    /// The variable that `name` means in the body of the running routine, taken as a whole, and the
    /// frame that holds it.
    pub fn variable_in_body(&self, name: &str) -> Option<(&Frame, &'h Field)> {
        let running = self.running()?;
        let is_dynamic = self.header.is_dynamic();

        // Even dynamic scope finds a result or a macro's parameter by the text.
        if let Some((owner, field)) = self.header.variable(running.routine, name)
            && (!is_dynamic || !field.is_bound_by_name())
        {
            return Some((self.enclosing_frame(running, owner)?, field));
        }

        if is_dynamic { self.dynamic_variable(running, name) } else { None }
    }

    /// The frame of the routine `owner` that `running` sees.
    fn enclosing_frame<'s>(&'s self, running: &'s Frame, owner: RoutineId) -> Option<&'s Frame> {
        // The chain need not reach the main program, whose variables are visible all the same.
        let in_chain = self.chain(running).find(|frame| frame.routine == owner);
        in_chain.or_else(|| self.frames.first().filter(|main| main.routine == owner))
    }

    /// The newest binding of `name` under dynamic scope, and the frame that made it.
    fn dynamic_variable<'s>(
        &'s self,
        running: &'s Frame,
        name: &str,
    ) -> Option<(&'s Frame, &'h Field)> {
        let header = self.header;
        let slot = header.name_table.iter().position(|entry| header.same_name(entry, name));

        // Shallow access has the frame in its table, and deep access has to search.
        let frame = match slot {
            Some(slot) => self.frame(self.display[slot]?)?,
            None => self.chain(running).find(|frame| self.binding_in(frame, name).is_some())?,
        };
        Some((frame, self.binding_in(frame, name)?))
    }

    /// The field of `frame` that binds `name` under dynamic scope.
    fn binding_in(&self, frame: &Frame, name: &str) -> Option<&'h Field> {
        let header = self.header;
        let mut fields = header[frame.routine].fields.iter();
        fields.find(|field| field.is_bound_by_name() && header.same_name(&field.name, name))
    }
}
