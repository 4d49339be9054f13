//! Finds where a program reads one variant of a record after it has written another.
//!
//! Variants share cells, and a cell holds a whole value, so such a read would not give the bytes that
//! Free Pascal gives. A record that is used so is [mirrored](super::mirror) if it can be, and the read
//! gets a warning if it cannot.
//!
//! This is judged from the text. A read is trusted if the same branch has just used that variant, or if
//! its routine has looked at the tag and has not just used another variant.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Checker;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{Member, RoutineId, TypeId, TypeKind};

/// A field within a variant, by its record type and its place among the members.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariantField {
    pub record: TypeId,
    pub index: usize,
}

/// What the program has done with the fields of variants so far.
#[derive(Default)]
pub struct VariantUses {
    /// Where the innermost branch of an `if` or a `case` starts, if we are within one.
    pub branch: Option<u32>,
    written: HashSet<VariantField>,
    reads: Vec<Read>,
    /// The types of record whose tag each routine has read.
    tags_read: HashSet<(RoutineId, TypeId)>,
    /// The field that was last used of each record, which goes by its branch and its text.
    latest: HashMap<(RoutineId, Option<u32>, String), VariantField>,
}

struct Read {
    field: VariantField,
    span: Span,
    is_in_branch: bool,
    follows_read_of_tag: bool,
    /// The field of the same record that was used just before, in the same branch.
    previous: Option<VariantField>,
}

/// How sure we are that a read gets the bytes of another variant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Suspicion {
    /// Enough to mirror the record, which does no harm.
    Possible,
    /// Enough for a warning.
    Likely,
}

impl Checker<'_> {
    pub(super) fn members_of(&self, record: TypeId) -> &[Member] {
        match &self.ir.types[record].kind {
            TypeKind::Record { members } => members,
            _ => &[],
        }
    }

    pub(super) fn member_of(&self, field: VariantField) -> &Member {
        &self.members_of(field.record)[field.index]
    }

    /// Each field of a variant that `place` is or lies within, with its record, the innermost first.
    fn variant_fields(&self, mut place: &Expression) -> Vec<(VariantField, Expression)> {
        let mut fields = Vec::new();
        loop {
            place = match &*place.kind {
                ExpressionKind::Member { record, offset } => {
                    let is_it = |member: &Member| {
                        member.offset == *offset
                            && member.ty == place.ty
                            && !member.within.is_empty()
                    };
                    if let Some(index) = self.members_of(record.ty).iter().position(is_it) {
                        fields.push((VariantField { record: record.ty, index }, record.clone()));
                    }
                    record
                }
                ExpressionKind::Index { array, .. } => array,
                _ if let Some((string, _)) = place.as_string_character() => string,
                _ => return fields,
            };
        }
    }

    /// Takes note that `field` of `record` is used, and gives the one that was used before.
    fn note_latest(&mut self, field: VariantField, record: &Expression) -> Option<VariantField> {
        let key =
            (self.ir.current, self.variant_uses.branch, self.ir.quote(record.span).to_lowercase());
        self.variant_uses.latest.insert(key, field)
    }

    /// Takes note that `value` is read, and gives it back.
    pub(super) fn note_variant_read(&mut self, value: Expression) -> Expression {
        let routine = self.ir.current;
        if let ExpressionKind::Member { record, offset } = &*value.kind {
            let mut variants = self.members_of(record.ty).iter().flat_map(|member| &member.within);
            if variants.any(|variant| variant.tag == Some(*offset)) {
                self.variant_uses.tags_read.insert((routine, record.ty));
            }
        }

        for (field, record) in self.variant_fields(&value) {
            let previous = self.note_latest(field, &record);
            let uses = &mut self.variant_uses;
            uses.reads.push(Read {
                field,
                span: value.span,
                is_in_branch: uses.branch.is_some(),
                follows_read_of_tag: uses.tags_read.contains(&(routine, field.record)),
                previous,
            });
        }
        value
    }

    pub(super) fn note_variant_written(&mut self, target: &Expression) {
        for (field, record) in self.variant_fields(target) {
            self.note_latest(field, &record);
            self.variant_uses.written.insert(field);
            self.mirror_later(field, record, target.span);
        }
    }

    /// Takes note that `place` is to be used by its address, so that we cannot see how.
    pub(super) fn note_variant_aliased(&mut self, place: Expression) -> Expression {
        for (field, record) in self.variant_fields(&place) {
            self.mirror_later(field, record, place.span);
        }
        self.give_up_mirroring();
        self.note_variant_read(place)
    }

    /// The bytes of its record that a member takes, if it takes whole bytes.
    pub(super) fn bytes_of(&self, member: &Member) -> Option<Range<u64>> {
        let start = u64::from(member.byte_offset?);
        Some(start..start + u64::from(self.byte_layout(member.ty).size))
    }

    /// Whether writing one field changes the other, here or in Free Pascal, and not in the same way.
    fn clash(&self, left: VariantField, right: VariantField) -> bool {
        if left.record != right.record || left == right {
            return false;
        }

        let left = self.member_of(left);
        let right = self.member_of(right);
        let cells = |member: &Member| {
            u64::from(member.offset)..u64::from(member.offset + self.ir.types[member.ty].size)
        };
        let share_bytes = match (self.bytes_of(left), self.bytes_of(right)) {
            (Some(left), Some(right)) => overlap(&left, &right),
            _ => false,
        };

        let are_one = (left.offset, left.byte_offset) == (right.offset, right.byte_offset)
            && self.ir.types.same(left.ty, right.ty)
            && self.byte_layout(left.ty) == self.byte_layout(right.ty);
        !are_one && (share_bytes || overlap(&cells(left), &cells(right)))
    }

    /// The field that `read` may get the bytes of, in place of a value of its own.
    fn source_of(&self, read: &Read) -> Option<(VariantField, Suspicion)> {
        let uses = &self.variant_uses;
        let Read { field, is_in_branch, follows_read_of_tag, previous, .. } = *read;

        let siblings =
            (0..self.members_of(field.record).len()).map(|index| VariantField { index, ..field });
        let mut written = siblings.filter(|sibling| uses.written.contains(sibling));
        let source = written.find(|&sibling| self.clash(field, sibling))?;

        let has_tag = self.member_of(field).within.iter().all(|variant| variant.tag.is_some());
        let is_written = uses.written.contains(&field);
        let is_likely = match previous {
            Some(previous) if self.clash(field, previous) => true,
            Some(_) if is_written => return None,
            _ if follows_read_of_tag => return None,
            _ if is_in_branch => !has_tag && !is_written,
            _ => !has_tag || !is_written,
        };
        Some((source, if is_likely { Suspicion::Likely } else { Suspicion::Possible }))
    }

    /// The records that are to be mirrored, by where they are defined.
    pub(super) fn reinterpreted_records(&self) -> HashSet<u32> {
        let reads = self.variant_uses.reads.iter().filter(|read| self.source_of(read).is_some());
        let records: HashSet<TypeId> = reads.map(|read| read.field.record).collect();

        let definitions = self.nominal_types.iter();
        let chosen =
            definitions.filter(|&(_, ty)| records.contains(ty) && self.can_be_mirrored(*ty));
        chosen.map(|(&start, _)| start).collect()
    }

    /// Warns of the first read of each record that may not give what Free Pascal's does.
    pub(super) fn warn_of_reinterpretation(&mut self) {
        let mut settled = HashSet::new();
        for read in std::mem::take(&mut self.variant_uses.reads) {
            let record = read.field.record;
            if !settled.contains(&record)
                && let Some((source, Suspicion::Likely)) = self.source_of(&read)
                && settled.insert(record)
                && !self.is_mirrored(record)
            {
                let message = format!(
                    "reading the variant field {} as {} is not supported, and may not give what Free Pascal does",
                    self.member_of(source).name,
                    self.member_of(read.field).name,
                );
                let hint = "only small variants of ordinals, singles and doubles share their bytes";
                self.ir.warn(read.span, message, hint);
            }
        }
    }
}

pub fn overlap(left: &Range<u64>, right: &Range<u64>) -> bool {
    left.start < right.end && right.start < left.end
}
