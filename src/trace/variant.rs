//! Which members a variant record has at some moment, judged by what its cells hold.

use super::{Address, Header, Member, Memory, RecordVariant, TypeKind, Types, Value};

impl Header {
    /// The members that the record at `address` has now. A variant counts if its tag selects it.
    /// With no tag to go by, a member counts if its cell holds a value of its kind.
    pub fn members_at<'m>(
        &self,
        memory: &Memory,
        members: &'m [Member],
        address: Address,
    ) -> Vec<&'m Member> {
        let record = RecordCells { types: &self.types, memory, address };

        // A tag is no guide once a cell of its variant has been written through another variant.
        if members.iter().any(|member| record.is_overwritten(member)) {
            return members
                .iter()
                .filter(|member| member.within.is_empty() || record.holds_value_of(member))
                .collect();
        }

        members.iter().filter(|member| record.is_selected(member)).collect()
    }
}

/// The cells of one record in memory.
struct RecordCells<'a> {
    types: &'a Types,
    memory: &'a Memory,
    address: Address,
}

impl RecordCells<'_> {
    fn cell(&self, offset: u32) -> Value {
        self.memory.get(self.address.wrapping_add(offset))
    }

    /// Whether the first cell of `member` holds the kind of value that its type calls for.
    fn holds_value_of(&self, member: &Member) -> bool {
        let Some(scalar) = self.types.scalar_at(member.ty, 0) else { return false };

        matches!(
            (self.types.kind(scalar), self.cell(member.offset)),
            (TypeKind::Integer { .. } | TypeKind::Enumeration { .. }, Value::Integer(_))
                | (TypeKind::Real, Value::Real(_) | Value::Extended(..))
                | (TypeKind::Boolean, Value::Boolean(_))
                | (TypeKind::Char, Value::Char(_))
                | (TypeKind::Text { .. } | TypeKind::Set { .. }, Value::Text(_))
                | (TypeKind::Pointer { .. }, Value::Nil | Value::Address { .. })
        )
    }

    /// Whether each variant that `member` is within is the current one.
    fn is_selected(&self, member: &Member) -> bool {
        member.within.iter().all(|variant| match self.tag(variant) {
            Some(tag) => variant.labels.iter().any(|&(low, high)| (low..=high).contains(&tag)),
            None => self.holds_value_of(member),
        })
    }

    /// The ordinal number of the tag of `variant`, if it has a tag and that has been assigned.
    fn tag(&self, variant: &RecordVariant) -> Option<i64> {
        match self.cell(variant.tag?) {
            Value::Unset => None,
            tag => Some(tag.ordinal()),
        }
    }

    /// Whether `member` is a scalar of a selected variant, and yet holds a value of another kind.
    fn is_overwritten(&self, member: &Member) -> bool {
        let is_written = match self.cell(member.offset) {
            // A zero may only mean that the record was cleared.
            Value::Integer(number) => number != 0,
            Value::Real(_) | Value::Extended(..) | Value::Char(_) | Value::Boolean(_) => true,
            _ => false,
        };

        is_written
            && !member.within.is_empty()
            && self.types.is_scalar(member.ty)
            && self.is_selected(member)
            && !self.holds_value_of(member)
    }
}
