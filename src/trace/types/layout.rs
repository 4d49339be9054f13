//! Finds the part of a variable that lies some number of cells into it.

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

    /// The selectors, such as `[3].x`, that lead from a variable of type `id` to its part of
    /// type `part` at `offset` cells. If `part` is `None`, they lead to the scalar there.
    pub fn selectors(&self, mut id: TypeId, mut offset: u32, part: Option<TypeId>) -> String {
        let mut path = String::new();

        // Each round steps into one element or member, and `id` and `offset` then describe the
        // place within that. It ends at the part, or with a `break` where there is nothing to step
        // into.
        while offset > 0 || Some(id) != part {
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
                    let Some(member) = self.member_at(members, offset) else { break };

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

    /// The first of `members` that covers the cell at `offset` in their record.
    fn member_at<'m>(&self, members: &'m [Member], offset: u32) -> Option<&'m Member> {
        members.iter().find(|member| offset.wrapping_sub(member.offset) < self[member.ty].size)
    }
}
