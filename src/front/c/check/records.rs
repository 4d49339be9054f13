//! Structures and unions: their tags, and where their members lie.

use std::collections::HashSet;

use super::Checker;
use super::names::{Symbol, tag_key};
use super::types::{Kind, Length, Member, Type};
use crate::front::c::tree;
use crate::source::Span;
use crate::trace::ByteLayout;

impl<'t> Checker<'t> {
    /// The type that `struct tag`, or `struct tag { … }`, names or declares.
    pub(super) fn record_type(&mut self, record: &'t tree::Record, span: Span) -> Type {
        let ty = self.tagged_record(record, span);
        let (Some(declarations), &Kind::Record(index)) = (&record.members, self.types.kind(ty))
        else {
            return ty;
        };

        let mut members = self.members(declarations);
        if members.is_empty() && self.standard.rules().allows_empty_records {
            // It still takes a byte.
            members.push((String::new(), Type::CHAR));
        }
        if members.is_empty() {
            let message = "a struct or a union with no members is not supported";
            return self.fail_type(span, message, "give it a member");
        }
        if !self.defined_records.insert(index) {
            let message = format!("{} is defined twice", self.types.name(ty));
            return self.fail_type(span, message, "remove one definition, or rename it");
        }

        self.lay_out(index, members, span);
        ty
    }

    /// The record that a tag already names, or else a new one. A definition hides an outer tag.
    fn tagged_record(&mut self, record: &tree::Record, span: Span) -> Type {
        let keyword = if record.is_union { "union" } else { "struct" };
        let Some(tag) = &record.tag else {
            return self.types.new_record(keyword.to_owned(), record.is_union);
        };

        let key = tag_key(&tag.text);
        let known = match record.members {
            Some(_) => self.scopes.find_innermost(&key),
            None => self.scopes.find(&key),
        };
        if let Some(&Symbol::Tag(ty)) = known {
            if self.types.record(ty).is_some_and(|known| known.is_union == record.is_union) {
                return ty;
            }
            let message = format!("{} is the tag of {}", tag.text, self.types.name(ty));
            return self.fail_type(span, message, "give this one another tag");
        }

        let ty = self.types.new_record(self.tagged_name(keyword, &tag.text), record.is_union);
        self.scopes.declare_implicit(&key, Symbol::Tag(ty));
        ty
    }

    /// The name and the type of each member that `declarations` declare.
    fn members(&mut self, declarations: &'t [tree::Declaration]) -> Vec<(String, Type)> {
        let mut members = Vec::new();
        let mut names = HashSet::new();

        for declaration in declarations {
            let base = self.base_type(&declaration.specifiers);
            let is_untagged = |name: &str| matches!(name, "struct" | "union");
            if declaration.declarators.is_empty()
                && self.types.record(base).is_some_and(|record| is_untagged(&record.name))
            {
                members.push((String::new(), base));
            }

            for written in &declaration.declarators {
                let ty = self.member_type(base, written);
                let Some(name) = &written.declarator.name else { continue };
                if !names.insert(&name.text) {
                    let message = format!("there are two members called {}", name.text);
                    self.ir.error(name.span, message, "rename one of them");
                }
                members.push((name.text.clone(), ty));
            }
        }
        members
    }

    fn member_type(&mut self, base: Type, member: &'t tree::InitDeclarator) -> Type {
        let span = member.declarator.span;
        if let Some(width) = &member.width {
            let hint = "remove the `:` and the width";
            return self.fail_type(width.span, "bit-fields are not supported", hint);
        }
        if let Some(initializer) = &member.initializer {
            let hint = "give the value where a variable of this type is declared";
            return self.fail_type(initializer.span, "a member cannot have a value here", hint);
        }

        let ty = self.declared_type(base, &member.declarator);
        match self.types.kind(ty) {
            Kind::Array(_, Length::Unknown) => {
                let hint = "make it a pointer, and allocate the elements apart";
                self.fail_type(span, "flexible array members are not supported", hint)
            }
            _ if self.types.layout(ty).is_none() => {
                let message = format!(
                    "a member needs a fixed size, and {} has none here",
                    self.types.name(ty)
                );
                self.fail_type(span, message, "make it a pointer")
            }
            _ => ty,
        }
    }

    /// Gives each member its place, as the System V ABI does in bytes. Cells need no padding.
    fn lay_out(&mut self, index: usize, members: Vec<(String, Type)>, span: Span) {
        let is_union = self.types.records[index].is_union;
        let mut placed = Vec::new();
        let mut whole = ByteLayout { size: 0, align: 1 };
        let mut cells: u32 = 0;

        for (name, ty) in members {
            let layout = self.types.layout(ty).unwrap_or(ByteLayout::scalar(1));
            let offset = if is_union { 0 } else { cells };
            let byte_offset = if is_union { 0 } else { aligned(whole.size, layout.align) };
            placed.push(Member { name, ty, offset, byte_offset });

            cells = cells.saturating_add(self.cells(ty, span));
            whole.size = whole.size.max(byte_offset.saturating_add(layout.size));
            whole.align = whole.align.max(layout.align);
        }

        // The padding at the end keeps each element of an array aligned.
        whole.size = aligned(whole.size, whole.align);
        self.types.records[index].members = placed;
        self.types.records[index].layout = Some(whole);
    }

    /// The way from a record to its member `name`: the index of each member that is passed, of
    /// which all but the last have no name.
    pub(super) fn member_path(&self, record: Type, name: &str) -> Option<Vec<usize>> {
        let members = &self.types.record(record)?.members;
        members.iter().enumerate().find_map(|(index, member)| {
            if member.name == name {
                return Some(vec![index]);
            }

            let mut path = member.name.is_empty().then(|| self.member_path(member.ty, name))??;
            path.insert(0, index);
            Some(path)
        })
    }
}

/// The first multiple of `align` from `offset` on.
fn aligned(offset: u32, align: u32) -> u32 {
    offset.checked_next_multiple_of(align).unwrap_or(u32::MAX)
}
