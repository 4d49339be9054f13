//! Records whose variants are read as each other.
//!
//! Each variant of such a record has cells of its own. After a statement that changes a field, the fields
//! that would share its bytes are brought up to date. So a figure shows every view of those bytes.

use std::collections::HashSet;
use std::ops::Range;

use super::Checker;
use super::record::field_of;
use super::sizes::Part;
use super::variants::{VariantField, overlap};
use crate::ir::Relation;
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::ir::standard::{INT64, REAL, SINGLE};
use crate::source::Span;
use crate::trace::{Encoding, Member, TypeId, TypeKind};

/// A record of more cells than this is not mirrored, since each assignment would take too much code.
const MAX_MIRRORED_CELLS: u32 = 64;

#[derive(Default)]
pub struct Mirrors {
    /// The records that are mirrored, by where they are defined.
    definitions: HashSet<u32>,
    /// The changes of the current statement that have yet to reach the other variants.
    pending: Vec<Change>,
}

/// A field of a mirrored record, which is changed at `span`.
struct Change {
    field: VariantField,
    record: Expression,
    span: Span,
}

impl Mirrors {
    pub fn of(definitions: HashSet<u32>) -> Self {
        Self { definitions, pending: Vec::new() }
    }

    pub fn has(&self, definition: u32) -> bool {
        self.definitions.contains(&definition)
    }
}

impl Checker<'_> {
    pub(super) fn is_mirrored(&self, record: TypeId) -> bool {
        self.mirrors.definitions.iter().any(|start| self.nominal_types.get(start) == Some(&record))
    }

    /// Whether the bytes of every value in the variants of `record` can be worked out.
    pub(super) fn can_be_mirrored(&self, record: TypeId) -> bool {
        let has_variants = |kind: &TypeKind| {
            matches!(kind, TypeKind::Record { members }
                if members.iter().any(|member| !member.within.is_empty() || member.byte_offset.is_none()))
        };

        let is_plain = |member: &Member| {
            let Some(parts) = self.parts_of(Expression::placeholder(member.ty, Span::default()))
            else {
                return false;
            };
            // The parts of a type that is packed to the bit would reach past its end.
            let size = u64::from(self.byte_layout(member.ty).size);
            let is_encoded = |part: &Part| {
                self.encoding_of(part.place.ty).is_some() && self.bytes_of_part(part).end <= size
            };
            member.byte_offset.is_some()
                && !self.ir.types.contains(member.ty, has_variants)
                && parts.iter().all(is_encoded)
        };

        let mut fields = self.members_of(record).iter().filter(|member| !member.within.is_empty());
        self.ir.types[record].size <= MAX_MIRRORED_CELLS && fields.all(is_plain)
    }

    fn encoding_of(&self, ty: TypeId) -> Option<Encoding> {
        let width = self.width_of_type(ty);
        match ty {
            SINGLE => Some(Encoding::Float(4)),
            REAL => Some(Encoding::Float(8)),
            _ if !self.ir.is_ordinal(ty) => None,
            _ if width.is_signed => Some(Encoding::Signed(width.bits / 8)),
            _ => Some(Encoding::Unsigned(width.bits / 8)),
        }
    }

    fn bytes_of_part(&self, part: &Part) -> Range<u64> {
        part.byte_offset..part.byte_offset + u64::from(self.byte_layout(part.place.ty).size)
    }

    /// Takes note that the current statement changes `field` of `record`, at `span`.
    pub(super) fn mirror_later(&mut self, field: VariantField, record: Expression, span: Span) {
        if self.is_mirrored(field.record) {
            self.mirrors.pending.push(Change { field, record, span });
        }
    }

    /// `statement`, followed by what brings the other variants up to date with its changes.
    pub(super) fn with_mirroring(&mut self, statement: StatementKind) -> StatementKind {
        // A record would have to be found again, and that must not repeat a call.
        if self.mirrors.pending.iter().any(|change| change.record.has_call) {
            self.give_up_mirroring();
        }
        if self.mirrors.pending.is_empty() {
            return statement;
        }

        let mut effects = vec![statement];
        for Change { field, record, span } in std::mem::take(&mut self.mirrors.pending) {
            for (target, source) in self.overlapping_parts(field, &record, span) {
                let value = self.overlaid(target.clone(), source);
                effects.push(StatementKind::Assign { target: target.place, value });
            }
        }
        StatementKind::Group(effects)
    }

    /// Warns of the changes that are pending, since no statement will follow them.
    pub(super) fn give_up_mirroring(&mut self) {
        for change in std::mem::take(&mut self.mirrors.pending) {
            let message = "a variant field that is changed in this way does not change the others";
            let hint = "change it in a statement of its own, such as u.n := x";
            self.ir.warn(change.span, message, hint);
        }
    }

    /// Each part of another variant of `record`, with each part of `field` that shares a byte with it.
    fn overlapping_parts(
        &self,
        field: VariantField,
        record: &Expression,
        span: Span,
    ) -> Vec<(Part, Part)> {
        let parts_of_member = |member: &Member| {
            let mut parts =
                self.parts_of(field_of(record.clone(), member, span)).unwrap_or_default();
            for part in &mut parts {
                part.byte_offset += u64::from(member.byte_offset.unwrap_or(0));
            }
            parts
        };

        let sources = parts_of_member(self.member_of(field));
        let mut pairs = Vec::new();
        for (index, member) in self.members_of(field.record).iter().enumerate() {
            if index == field.index || member.within.is_empty() {
                continue;
            }
            for target in parts_of_member(member) {
                let bytes = self.bytes_of_part(&target);
                let shared =
                    sources.iter().filter(|source| overlap(&bytes, &self.bytes_of_part(source)));
                pairs.extend(shared.map(|source| (target.clone(), source.clone())));
            }
        }
        pairs
    }

    /// What `target` holds once the bytes of `source` have been written over some of its own.
    fn overlaid(&self, target: Part, source: Part) -> Expression {
        let Expression { ty, span, .. } = target.place;
        let (Some(to), Some(from)) = (self.encoding_of(ty), self.encoding_of(source.place.ty))
        else {
            return target.place;
        };

        let shift = source.byte_offset.wrapping_sub(target.byte_offset) as i8;
        let overlay = Builtin::Overlay { to, from, shift };
        let number =
            |ty: TypeId| Expression::library(overlay, vec![target.place, source.place], ty, span);
        match self.ir.types.kind(ty) {
            TypeKind::Char => Expression::unary(Unary::Chr, number(INT64), ty, span),
            TypeKind::Boolean => {
                Expression::compare_with_zero(Relation::NotEqual, number(INT64), span)
            }
            _ => number(ty),
        }
    }

    /// Completes the `parts` of a constant record with the other views of `field`, which is among them.
    pub(super) fn mirror_constant(
        &mut self,
        field: &Expression,
        parts: &mut Vec<(u32, Expression)>,
    ) {
        self.note_variant_written(field);

        for Change { field, record, span } in std::mem::take(&mut self.mirrors.pending) {
            for (target, source) in self.overlapping_parts(field, &record, span) {
                // Where a statement would read a cell, this takes the value that is given for it.
                let offset = cell_offset(&target.place);
                let [target, source] = [target, source].map(|part| {
                    let value = value_at(parts, cell_offset(&part.place));
                    let value = value.unwrap_or(Expression::integer(0, span));
                    Part { place: Expression { ty: part.place.ty, ..value }, ..part }
                });

                parts.retain(|&(other, _)| other != offset);
                parts.push((offset, self.overlaid(target, source)));
            }
        }
    }
}

/// How many cells into its outermost record a field lies.
fn cell_offset(field: &Expression) -> u32 {
    match &*field.kind {
        ExpressionKind::Member { record, offset } => cell_offset(record) + offset,
        _ => 0,
    }
}

/// The value that the `parts` of an aggregate give to the cell at `offset`.
fn value_at(parts: &[(u32, Expression)], offset: u32) -> Option<Expression> {
    parts.iter().find_map(|(start, part)| match &*part.kind {
        ExpressionKind::Aggregate(_, inner) => value_at(inner, offset.checked_sub(*start)?),
        ExpressionKind::Text(text) => {
            let code = text.chars().nth(offset.checked_sub(*start)? as usize)?;
            Some(Expression::integer(u32::from(code).into(), part.span))
        }
        _ => (*start == offset).then(|| part.clone()),
    })
}
