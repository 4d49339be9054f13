//! Initializers, with their designators, and with the inner braces that C lets one leave out.
//!
//! Each is read into a [`Plan`], which says what goes where.

use super::plan::{Action, Plan, Step};
use super::types::{Kind, Length, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, Designator, ExpressionKind as Syntax, InitializerKind};
use crate::settings::Limits;
use crate::source::Span;

/// A part of the object that is being initialized.
#[derive(Clone, Copy)]
struct Part {
    ty: Type,
    offset: u32,
}

/// An array or a record that a list is within, and which of its parts comes next.
struct Cursor {
    whole: Part,
    next: u32,
}

impl<'t> Checker<'t> {
    /// Reads the initializer of an object of type `ty`. Gives that type, completed if it is an array
    /// with no length. `role` says what the value is for.
    pub(super) fn plan(
        &mut self,
        ty: Type,
        initializer: &'t tree::Initializer,
        role: &str,
    ) -> (Type, Plan) {
        let mut plan = Plan::default();
        let open_element = match self.types.array(ty) {
            Some((element, Length::Unknown)) => Some(element),
            _ => None,
        };
        if self.types.layout(open_element.unwrap_or(ty)).is_none() {
            let message = format!(
                "{} has no fixed size, so it cannot have a value here",
                self.types.name(ty)
            );
            return (
                self.fail_type(initializer.span, message, "assign to its parts afterwards"),
                plan,
            );
        }

        let length = self.fill(Part { ty, offset: 0 }, initializer, role, &mut plan);
        match open_element {
            Some(element) => {
                (self.types.intern(Kind::Array(element, Length::Fixed(length.max(1)))), plan)
            }
            None => (ty, plan),
        }
    }

    /// Plans one whole part. If that is an array, gives how many elements the initializer reaches.
    fn fill(
        &mut self,
        part: Part,
        initializer: &'t tree::Initializer,
        role: &str,
        plan: &mut Plan,
    ) -> u32 {
        if let Some(text) = self.string_for(part.ty, initializer) {
            return self.fill_with_string(part, text, initializer.span, plan);
        }

        match &*initializer.kind {
            InitializerKind::Value(value) => {
                let value = self.expression_for(value, part.ty);
                self.store_part(part, value, role, plan);
                0
            }
            InitializerKind::List(items) if self.is_aggregate(part.ty) => {
                self.fill_from_list(part, items, role, plan)
            }
            // A single value may have braces too.
            InitializerKind::List(items) => match items.as_slice() {
                [] => 0,
                [(designators, only)] if designators.is_empty() => {
                    self.fill(part, only, role, plan)
                }
                _ => {
                    let message =
                        format!("{} takes one value, not a list", self.types.name(part.ty));
                    self.ir.error(initializer.span, message, "make it an array, or give one value");
                    0
                }
            },
        }
    }

    fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), Kind::Array(..) | Kind::Record(_))
    }

    /// The string that initializes an array of characters, with or without braces around it.
    fn string_for(&self, ty: Type, initializer: &'t tree::Initializer) -> Option<&'t [u8]> {
        let (element, _) = self.types.array(ty)?;
        self.types.integer(element).filter(|integer| integer.bytes() == 1)?;

        let value = match &*initializer.kind {
            InitializerKind::List(items) => match items.as_slice() {
                [(designators, only)] if designators.is_empty() => &*only.kind,
                _ => return None,
            },
            value => value,
        };
        match value {
            InitializerKind::Value(value) if let Syntax::String(text) = &*value.kind => Some(text),
            _ => None,
        }
    }

    /// The terminator is left out if there is room for all but that, as C says.
    fn fill_with_string(&mut self, part: Part, text: &[u8], span: Span, plan: &mut Plan) -> u32 {
        let Some((element, length)) = self.types.array(part.ty) else { return 0 };
        let room = match length {
            Length::Fixed(length) => length as usize,
            _ => text.len() + 1,
        };
        if text.len() > room {
            let message =
                format!("this string is cut to the {room} characters that its array holds");
            self.ir.warn(span, message, "make the array longer");
        }

        for (index, &byte) in (0..).zip(text.iter().chain([&0]).take(room)) {
            let character = self.integer_constant(byte.into(), Type::INT, span);
            self.store_part(Part { ty: element, offset: part.offset + index }, character, "", plan);
        }
        room as u32
    }

    fn store_part(&mut self, part: Part, value: Operand, role: &str, plan: &mut Plan) {
        let span = value.span();
        if self.types.array(part.ty).is_some() {
            self.reject(&value, role, "a list in braces", "write the elements as in {1, 2, 3}");
            return;
        }

        let value = self.convert_for_assignment(value, part.ty, role);
        let ty = self.lower(part.ty, span);
        plan.0.push(Step { offset: part.offset, ty, action: Action::Store(value.code) });
    }

    /// Plans the items of one pair of braces. `cursors` has `whole`, and then each part of it that
    /// has been entered without braces of its own.
    fn fill_from_list(
        &mut self,
        whole: Part,
        items: &'t [(Vec<Designator>, tree::Initializer)],
        role: &str,
        plan: &mut Plan,
    ) -> u32 {
        let mut cursors = vec![Cursor { whole, next: 0 }];
        let mut length = 0;

        for (designators, item) in items {
            if designators.is_empty() {
                // A part that is full is left, and the list goes on in the one around it.
                while cursors.len() > 1 && cursors.last().is_some_and(|it| !self.has_next(it)) {
                    cursors.pop();
                    self.step_past(&mut cursors);
                }
            } else if self.designate(&mut cursors, designators, plan).is_none() {
                continue;
            }

            let Some(part) = self.next_part(&cursors, item.span, plan) else {
                let message = format!("{} has no room for this value", self.types.name(whole.ty));
                self.ir.warn(item.span, message, "it is left out, as gcc leaves it");
                break;
            };
            length = length.max(cursors[0].next + 1);
            self.fill_item(&mut cursors, part, item, role, plan);
            self.step_past(&mut cursors);
        }
        length
    }

    /// Plans one item. A single value goes to the first scalar of `part`, unless it suits the whole.
    fn fill_item(
        &mut self,
        cursors: &mut Vec<Cursor>,
        mut part: Part,
        item: &'t tree::Initializer,
        role: &str,
        plan: &mut Plan,
    ) {
        let InitializerKind::Value(written) = &*item.kind else {
            self.fill(part, item, role, plan);
            return;
        };

        // A string may be the elements of an array, and is then no expression at all.
        let is_string = matches!(*written.kind, Syntax::String(_));
        let value = (!is_string).then(|| self.expression(written));
        let suits = |this: &Self, ty: Type| match &value {
            Some(value) => value.ty.unqualified() == ty.unqualified(),
            None => this.string_for(ty, item).is_some(),
        };

        while self.is_aggregate(part.ty) && !suits(self, part.ty) {
            cursors.push(Cursor { whole: part, next: 0 });
            let Some(first) = self.next_part(cursors, item.span, plan) else { return };
            part = first;
        }
        match value {
            Some(value) => self.store_part(part, value, role, plan),
            None => _ = self.fill(part, item, role, plan),
        }
    }

    /// Moves the cursors to the part that `designators` name. Gives nothing after an error.
    fn designate(
        &mut self,
        cursors: &mut Vec<Cursor>,
        designators: &'t [Designator],
        plan: &mut Plan,
    ) -> Option<()> {
        cursors.truncate(1);
        let mut must_enter = false;

        for designator in designators {
            let span = match designator {
                Designator::Index(index) => index.span,
                Designator::Member(name) => name.span,
            };
            if must_enter {
                self.enter(cursors, span, plan)?;
            }
            must_enter = true;

            let ty = cursors.last()?.whole.ty;
            let path = match designator {
                Designator::Member(name) => self.member_path(ty, &name.text),
                Designator::Index(index) => {
                    let index = self.constant_integer(index, "this index")?;
                    self.types.array(ty).and(usize::try_from(index).ok()).map(|index| vec![index])
                }
            };

            let mut is_found = path.is_some();
            for (depth, index) in path.into_iter().flatten().enumerate() {
                if depth > 0 {
                    self.enter(cursors, span, plan)?;
                }
                cursors.last_mut()?.next = u32::try_from(index).unwrap_or(u32::MAX);
                is_found &= self.has_next(cursors.last()?);
            }
            if !is_found {
                let message =
                    format!("{} has no part {}", self.types.name(ty), self.ir.quote(span));
                self.ir.error(span, message, "name one of its members or elements");
                return None;
            }
        }
        Some(())
    }

    /// Goes into the part that comes next.
    fn enter(&mut self, cursors: &mut Vec<Cursor>, span: Span, plan: &mut Plan) -> Option<()> {
        let whole = self.next_part(cursors, span, plan)?;
        cursors.push(Cursor { whole, next: 0 });
        Some(())
    }

    fn has_next(&self, cursor: &Cursor) -> bool {
        let count = match self.types.kind(cursor.whole.ty) {
            Kind::Array(_, Length::Fixed(length)) => *length,
            Kind::Array(..) => Limits::MAX_CELLS as u32,
            Kind::Record(index) => self.types.records[*index].members.len() as u32,
            _ => 0,
        };
        cursor.next < count
    }

    /// Moves the innermost cursor on. A union takes only one value.
    fn step_past(&self, cursors: &mut [Cursor]) {
        if let Some(cursor) = cursors.last_mut() {
            let is_union = self.types.record(cursor.whole.ty).is_some_and(|record| record.is_union);
            cursor.next = if is_union { u32::MAX } else { cursor.next.saturating_add(1) };
        }
    }

    /// The part that the innermost cursor is at, if it has one left. A member of a union is put
    /// into use.
    fn next_part(&mut self, cursors: &[Cursor], span: Span, plan: &mut Plan) -> Option<Part> {
        let &Cursor { whole, next } = cursors.last().filter(|cursor| self.has_next(cursor))?;
        if let Some((element, _)) = self.types.array(whole.ty) {
            let offset = next.saturating_mul(self.cells(element, span));
            return Some(Part { ty: element, offset: whole.offset.saturating_add(offset) });
        }

        let record = self.types.record(whole.ty)?;
        let member = &record.members[next as usize];
        let part = Part { ty: member.ty, offset: whole.offset.saturating_add(member.offset) };
        if record.is_union {
            let ty = self.lower(whole.ty, span);
            plan.0.push(Step { offset: whole.offset, ty, action: Action::Select(next) });
        }
        Some(part)
    }
}
