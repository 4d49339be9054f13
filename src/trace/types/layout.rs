//! Finds the part of a variable that lies some number of cells into it.

use std::mem::discriminant;

use super::{Member, TypeId, TypeKind, Types};
use crate::trace::Value;

impl Types {
    /// The type of the single value that lies `offset` cells into a variable of type `id`.
    pub fn scalar_at(&self, id: TypeId, offset: u32) -> Option<TypeId> {
        match &self[id].kind {
            TypeKind::Array { element, .. } => {
                self.scalar_at(*element, offset % self[*element].size)
            }
            TypeKind::Record { members } => {
                let member = self.member_at(members, offset)?;
                self.scalar_at(member.ty, offset - member.offset)
            }
            _ => self.is_scalar(id).then_some(id),
        }
    }

    /// The [string](super::Type::is_string) type that `id` is, or is an array of.
    pub fn string_within(&self, mut id: TypeId) -> Option<TypeId> {
        while !self[id].is_string {
            let TypeKind::Array { element, .. } = self[id].kind else { return None };
            id = element;
        }
        Some(id)
    }

    /// The selectors, such as `[3].x`, that lead from a variable of type `id` to its part of
    /// type `part` at `offset` cells. If `part` is `None`, they lead to the scalar there.
    pub fn selectors(&self, mut id: TypeId, mut offset: u32, part: Option<TypeId>) -> String {
        let mut path = String::new();

        // Each round steps into one element or member, and `id` and `offset` then describe the
        // place within that. It ends at the part, or with a `break` where there is nothing to step
        // into.
        while (offset > 0 || !self.is_part(id, part)) && !self[id].is_string {
            match &self[id].kind {
                TypeKind::Array { index, element } => {
                    let Some((low, _)) = self.bounds(*index) else { break };
                    // An element may have no cells, and the stride is a divisor.
                    let stride = self[*element].size.max(1);
                    let subscript = low.saturating_add((offset / stride).into());

                    path += &format!("[{}]", self.format(*index, Value::Integer(subscript)));
                    id = *element;
                    offset %= stride;
                }
                TypeKind::Record { members } => {
                    // Of the members of a union, the one that is meant has the part's type.
                    let is_meant = |member: &&Member| {
                        let is_overlaid =
                            self.union_parts(id).is_some() && self[id].bytes.is_some();
                        is_overlaid && member.offset == offset && self.is_part(member.ty, part)
                    };
                    let meant = members.iter().find(is_meant);
                    let Some(member) = meant.or(self.member_at(members, offset)) else { break };

                    path += &format!(".{}", member.name);
                    id = member.ty;
                    offset -= member.offset;
                }
                _ => break,
            }
        }

        // `a[1][2]` is written `a[1,2]`.
        path.replace("][", ",")
    }

    /// Whether a value of type `id` is what a pointer to `part` means. In C, a `const` or a
    /// `typedef` makes another type for the same thing.
    fn is_part(&self, id: TypeId, part: Option<TypeId>) -> bool {
        let Some(part) = part else { return false };
        let found = &self[id];
        let wanted = &self[part];

        let is_alike = found.bytes.is_some()
            && found.bytes == wanted.bytes
            && found.size == wanted.size
            && discriminant(&found.kind) == discriminant(&wanted.kind);
        id == part || is_alike
    }

    /// The first of `members` that covers the cell at `offset` in their record.
    fn member_at<'m>(&self, members: &'m [Member], offset: u32) -> Option<&'m Member> {
        members.iter().find(|member| offset.wrapping_sub(member.offset) < self[member.ty].size)
    }
}
