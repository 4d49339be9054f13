//! Expressions that designate an object: variables, literals, elements, members and `*p`.
//!
//! The code of each is a place in the IR. There are two exceptions. An array of variable length is
//! the place of its first element. And what a pointer may see as another type than it has is a
//! [`MemoryOperation::Load`], which an assignment turns into a `Store`.

use super::types::{Kind, Length, Type};
use super::{Checker, Operand};
use crate::front::c::tree;
use crate::front::common::Name;
use crate::ir::library::{Builtin, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind, Storage, Variable, VariableId};
use crate::ir::standard::NIL;
use crate::source::{Diagnostic, Span};
use crate::trace::{Role, RoutineId, Value};

/// How many bytes of a string literal its name has.
const MAX_LITERAL_NAME: usize = 24;

/// The pointer that `place` is reached through, if it is loaded as bytes may have to be.
pub fn viewed_pointer(place: &Expression) -> Option<&Expression> {
    match &*place.kind {
        ExpressionKind::Library(Builtin::Memory(MemoryOperation::Load(_)), operands) => {
            operands.first()
        }
        _ => None,
    }
}

/// The address of the union that `place` is a member of, or a part of a member, if there is one.
pub fn enclosing_union(place: &mut Expression) -> Option<&mut Expression> {
    match &mut *place.kind {
        ExpressionKind::Member { record: whole, .. }
        | ExpressionKind::Index { array: whole, .. } => enclosing_union(whole),
        ExpressionKind::Deref(address) => match &mut *address.kind {
            ExpressionKind::Library(Builtin::Memory(MemoryOperation::Select { .. }), operands) => {
                operands.first_mut()
            }
            _ => None,
        },
        _ => None,
    }
}

/// What figures call the array of a string literal: its text, as C would write it.
fn literal_name(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let shown = &text[..text.floor_char_boundary(MAX_LITERAL_NAME)];
    let escaped = shown.escape_debug().to_string().replace("\\'", "'");
    if shown.len() < text.len() { format!("\"{escaped}…\"") } else { format!("\"{escaped}\"") }
}

impl<'t> Checker<'t> {
    pub(super) fn variable(&mut self, id: VariableId, ty: Type, span: Span) -> Operand {
        if !self.is_unevaluated {
            self.accesses.read(id);
        }
        let variable = self.ir.variable(id, span);
        let (lengths, fixed) = self.types.variable_part(ty);
        if lengths.is_empty() {
            return Operand::lvalue(variable, ty);
        }

        // The variable is a descriptor, which starts with the address of the elements.
        let element = self.lower(fixed, span);
        let cells = Expression::integer(self.ir.types[element].size.into(), span);
        let Some(cells) = self.scaled(cells, ty) else {
            let message = format!("the length of {} is not known here", self.ir.quote(span));
            return self.fail(span, message, "give the length in its first declaration");
        };
        let address =
            Expression::new(ExpressionKind::Member { record: variable, offset: 0 }, NIL, span);
        let first = Self::point(address, cells, false);
        Operand::lvalue(Expression::new(ExpressionKind::Deref(first), element, span), ty)
    }

    /// A string literal, which is an array in the static area that must not be changed.
    pub(super) fn string_literal(&mut self, bytes: &[u8], span: Span) -> Operand {
        let length = bytes.len() as u32 + 1;
        let ty = self.types.intern(Kind::Array(Type::CHAR, Length::Fixed(length)));
        let ty = ty.qualified(self.standard.rules().literal_is_const);
        let lowered = self.lower(ty, span);
        if self.is_unevaluated {
            return Operand::lvalue(Expression::placeholder(lowered, span), ty);
        }

        let variables = &mut self.ir[RoutineId::MAIN].variables;
        let id = *self.literals.entry(bytes.to_vec()).or_insert_with(|| {
            let cells = bytes.iter().chain([&0]).map(|&byte| Value::Integer((byte as i8).into()));
            let variable = Variable::new(literal_name(bytes), lowered, Role::Literal);
            variables.push(Variable { storage: Storage::Saved(cells.collect()), ..variable });
            VariableId { owner: RoutineId::MAIN, index: variables.len() - 1 }
        });

        let address = self.raw_address(self.ir.variable(id, span));
        let pointer = Self::point(address, Expression::integer(length.into(), span), true);
        Operand::lvalue(Expression::new(ExpressionKind::Deref(pointer), lowered, span), ty)
    }

    /// `(type) { … }`, which is a variable with no name in the current frame.
    pub(super) fn compound_literal(
        &mut self,
        ty: &'t tree::TypeName,
        initializer: &'t tree::Initializer,
        span: Span,
    ) -> Operand {
        let (ty, _) = self.type_name(ty);
        self.literal_of_type(ty, initializer, span)
    }

    /// A variable with no name, of type `ty`.
    pub(super) fn literal_of_type(
        &mut self,
        ty: Type,
        initializer: &'t tree::Initializer,
        span: Span,
    ) -> Operand {
        let (ty, plan) = self.plan(ty, initializer, "this value");
        let lowered = self.lower(ty, span);
        if self.is_unevaluated || ty.is_error() {
            return Operand::lvalue(Expression::placeholder(lowered, span), ty);
        }

        let id = self.ir.add_variable(&self.ir.quote(span), lowered, Role::Literal);
        if self.is_at_file_scope() {
            self.ir[id.owner].variables[id.index].storage = Storage::Saved(Vec::new());
        }
        let object = self.ir.variable(id, span);
        let effects = self.initialize(object.clone(), plan);
        let pointer = Expression::after(effects, self.pointer_to(object));
        Operand::lvalue(Expression::new(ExpressionKind::Deref(pointer), lowered, span), ty)
    }

    /// What the value `pointer` points to.
    pub(super) fn dereference(&mut self, pointer: Operand, span: Span) -> Operand {
        let Some(target) = self.types.target(pointer.ty) else {
            return self.reject(
                &pointer,
                "what is followed",
                "a pointer",
                "remove the `*`, or one subscript",
            );
        };
        if self.types.signature(target).is_some() {
            return Operand::value(pointer.code, target);
        }

        self.accesses.read_within(&pointer.code);
        let (_, fixed) = self.types.variable_part(target);
        if self.types.layout(fixed).is_none() {
            let message = format!(
                "{} points to {}, which has no known size",
                self.ir.quote(pointer.span()),
                self.types.name(target)
            );
            return self.fail(span, message, "cast it to a pointer to the type that is there");
        }

        let lowered = self.lower(fixed, span);
        let kind = match self.ir.types.encoding(lowered) {
            Some(encoding) if self.viewed.contains(&encoding) && fixed == target => {
                ExpressionKind::Library(
                    Builtin::Memory(MemoryOperation::Load(encoding)),
                    vec![pointer.code],
                )
            }
            _ => ExpressionKind::Deref(pointer.code),
        };
        Operand::lvalue(Expression::new(kind, lowered, span), target)
    }

    /// `a[i]`. C defines it as `*(a + i)`, but an array of known length is indexed as in any
    /// other language, which is what its code should show.
    pub(super) fn index(
        &mut self,
        array: &'t tree::Expression,
        subscript: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let mut array = self.expression(array);
        let mut subscript = self.expression(subscript);
        // `i[a]` is `a[i]`.
        if self.types.integer(array.ty).is_some() && !self.types.is_number(subscript.ty) {
            std::mem::swap(&mut array, &mut subscript);
        }
        let subscript = self.value(subscript);
        let mut subscript = self.require_integer(subscript, "a subscript");

        if array.ty.unqualified() == Type::STRING {
            return self.character_of(array, subscript.code, span);
        }
        if let Some((element, _)) = self.types.array(array.ty)
            && self.types.layout(array.ty).is_some()
        {
            // The subscript may use another member of the union, so it must have its turn first.
            if subscript.code.has_call
                && let Some(union) = enclosing_union(&mut array.code)
            {
                let kept = self.keep(subscript.code, subscript.ty);
                subscript.code = kept.value;
                *union = Expression::after(kept.effects, union.clone());
            }

            self.accesses.read_within(&array.code);
            let kind = ExpressionKind::Index { array: array.code, subscript: subscript.code };
            let code = Expression::new(kind, self.lower(element, span), span);
            return Operand { ty: element, code, is_lvalue: array.is_lvalue };
        }

        let pointer = self.value(array);
        if self.types.target(pointer.ty).is_none() {
            return self.reject(
                &pointer,
                "what has a subscript",
                "an array or a pointer",
                "remove the subscript",
            );
        }
        let element = self.advance(pointer, subscript.code, span);
        self.dereference(element, span)
    }

    /// `p->name`.
    pub(super) fn arrow(
        &mut self,
        pointer: &'t tree::Expression,
        name: &Name,
        span: Span,
    ) -> Operand {
        let pointer = self.value_of(pointer);
        if self.types.target(pointer.ty).is_none() {
            return self.reject(
                &pointer,
                "what stands before `->`",
                "a pointer",
                "write `.` for a member of a struct",
            );
        }

        let pointer_span = pointer.span();
        let record = self.dereference(pointer, pointer_span);
        self.member(record, name, span)
    }

    /// `record.name`.
    pub(super) fn member(&mut self, mut record: Operand, name: &Name, span: Span) -> Operand {
        if self.types.record(record.ty).is_none() {
            let is_pointer = self.types.target(record.ty).is_some();
            let hint =
                if is_pointer { "write `->` to follow a pointer" } else { "remove the member" };
            return self.reject(&record, "what has a member", "a struct or a union", hint);
        }
        let Some(path) = self.member_path(record.ty, &name.text) else {
            return self.no_such_member(record.ty, name);
        };

        self.accesses.read_within(&record.code);
        for index in path {
            let Some(definition) = self.types.record(record.ty) else { break };
            let is_union = definition.is_union;
            let offset = definition.members[index].offset;
            let ty = definition.members[index].ty.qualified(record.ty.is_const);

            let mut whole = record.code;
            if is_union {
                let union = whole.ty;
                let selected = self.select(whole, index as u32);
                whole = Expression::new(ExpressionKind::Deref(selected), union, span);
            }
            let kind = ExpressionKind::Member { record: whole, offset };
            record =
                Operand { ty, code: Expression::new(kind, self.lower(ty, span), span), ..record };
        }
        record
    }

    /// The address of a union, once this member is the one in use.
    pub(super) fn select(&mut self, union: Expression, member: u32) -> Expression {
        let span = union.span;
        let operation = MemoryOperation::Select { union: union.ty, member };
        let address = self.raw_address(union);
        let selection = Expression::library(Builtin::Memory(operation), vec![address], NIL, span);
        self.note_selection(&selection);
        selection
    }

    pub(super) fn no_such_member(&mut self, ty: Type, name: &Name) -> Operand {
        if let Some(record) = self.types.record(ty) {
            let members: Vec<&str> =
                record.members.iter().map(|member| member.name.as_str()).collect();
            let error = Diagnostic::error(format!("{} has no member {}", record.name, name.text));
            let error = error.at(name.span).hint("see its definition for those that it has");
            self.ir.report(error.suggest(&name.text, members));
        } else if !ty.is_error() {
            let message = format!("{} has no members", self.types.name(ty));
            self.ir.error(name.span, message, "name a struct or a union");
        }
        Operand::error(name.span)
    }
}
