//! Record types. Each field gets its cells, and also the bytes that Free Pascal would give it.

use std::collections::HashSet;

use super::Checker;
use crate::front::common::Name;
use crate::front::pascal::tree::{self, Fields, Variants};
use crate::ir::standard::UNKNOWN;
use crate::source::Span;
use crate::trace::{ByteLayout, Member, RecordVariant, TypeId, TypeKind};

/// A record whose fields are being given their offsets.
#[derive(Default)]
struct RecordLayout {
    members: Vec<Member>,
    /// The names of the members, in lower case.
    names: HashSet<String>,
    /// The offset of the next field. It is wide, since a record may turn out far too large.
    offset: i128,
    /// The variants that the next field is within, the outermost first.
    within: Vec<RecordVariant>,
    /// Whether each variant gets cells of its own.
    is_mirrored: bool,

    /// For each member, how many bits into the record it starts.
    bit_offsets: Vec<u64>,
    extent: BitExtent,
    /// No field is aligned to more bytes than this.
    max_alignment: Option<u32>,
    /// Whether an ordinal field takes only the bits that it needs.
    packs_bits: bool,
}

/// The room that some fields take in a real computer.
#[derive(Clone, Copy, Default)]
struct BitExtent {
    bits: u64,
    /// The greatest alignment of a field, in bits.
    alignment: u64,
}

impl BitExtent {
    /// Adds `next` at the end, and gives where it starts.
    fn append(&mut self, next: Self) -> u64 {
        let start = self.padded_to(next.alignment);
        self.bits = start + next.bits;
        self.alignment = self.alignment.max(next.alignment);
        start
    }

    fn padded_to(self, alignment: u64) -> u64 {
        self.bits.next_multiple_of(alignment.max(1))
    }
}

impl Checker<'_> {
    pub(super) fn record(&mut self, fields: &Fields, is_packed: bool, span: Span) -> TypeId {
        let switches = self.switches(span);
        let was_within_packed = self.is_within_packed;
        self.is_within_packed |= is_packed;

        let mut layout = RecordLayout {
            is_mirrored: self.mirrors.has(span.start),
            max_alignment: if self.is_within_packed { Some(1) } else { switches.max_alignment },
            packs_bits: is_packed && switches.packs_bits,
            ..RecordLayout::default()
        };
        self.lay_out_fields(fields, &mut layout);
        self.is_within_packed = was_within_packed;
        let bytes = self.settle_byte_offsets(&mut layout);

        // Even an empty record takes a cell, so that it has an address of its own.
        let size = layout.offset.max(1);
        let kind = TypeKind::Record { members: layout.members };
        let ty = self.nominal_type(span, |ir| ir.composite_type("record".into(), size, kind, span));
        if ty != UNKNOWN {
            self.ir.types.set_bytes(ty, bytes);
        }
        ty
    }

    /// Gives each member that starts a byte its offset, and gives the layout of the whole record.
    fn settle_byte_offsets(&self, layout: &mut RecordLayout) -> ByteLayout {
        let mut align = 1;
        for (member, &bits) in layout.members.iter_mut().zip(&layout.bit_offsets) {
            member.byte_offset = u32::try_from(bits / 8).ok().filter(|_| !layout.packs_bits);

            // Even a packed record is aligned for those of its fields that happen to be.
            let natural = self.byte_layout(member.ty).align;
            let possible = member.byte_offset.map_or(0, u32::trailing_zeros);
            align = align.max(1 << natural.trailing_zeros().min(possible));
        }

        let bytes = layout.extent.padded_to(layout.extent.alignment).div_ceil(8);
        ByteLayout { size: u32::try_from(bytes).unwrap_or(u32::MAX), align }
    }

    fn lay_out_fields(&mut self, fields: &Fields, layout: &mut RecordLayout) {
        for (names, definition) in &fields.groups {
            let ty = self.ty(definition);
            for name in names {
                self.add_field(name, ty, layout);
            }
        }

        if let Some(variants) = &fields.variants {
            self.lay_out_variants(variants, layout);
        }
    }

    /// The variants share their cells, so each starts at the same offset, and the longest counts.
    fn lay_out_variants(&mut self, variants: &Variants, layout: &mut RecordLayout) {
        let tag_type = self.ty(&variants.ty);
        let mut tag = None;
        if let Some(name) = &variants.tag {
            self.add_field(name, tag_type, layout);
            tag = Some((layout.offset - 1) as u32);
        }

        let start = layout.offset;
        let mut end = start;
        let mut fixed_part = layout.extent;
        let mut variant_part = BitExtent::default();
        let first_member = layout.members.len();

        for (ranges, fields) in &variants.arms {
            let labels = ranges.iter().filter_map(|range| self.variant_label(range, tag_type));
            layout.within.push(RecordVariant { tag, labels: labels.collect() });

            layout.offset = if layout.is_mirrored { end } else { start };
            layout.extent = BitExtent::default();
            self.lay_out_fields(&fields.kind, layout);
            layout.within.pop();

            end = end.max(layout.offset);
            variant_part.bits = variant_part.bits.max(layout.extent.bits);
            variant_part.alignment = variant_part.alignment.max(layout.extent.alignment);
        }
        layout.offset = end;

        // In bytes, the variants start where the most demanding field of any of them could. If the
        // program states an alignment, they have that whatever their fields are.
        if let Some(stated) = layout.max_alignment.filter(|_| !layout.packs_bits) {
            fixed_part.bits = fixed_part.padded_to(8 * u64::from(stated));
        }
        variant_part.bits = variant_part.padded_to(variant_part.alignment);
        let start_bits = fixed_part.append(variant_part);
        for bits in &mut layout.bit_offsets[first_member..] {
            *bits += start_bits;
        }
        layout.extent = fixed_part;
    }

    /// The first and the last value of the tag that a label selects its variant for.
    fn variant_label(&mut self, range: &tree::Range, tag_type: TypeId) -> Option<(i64, i64)> {
        let first = self.case_label(&range.first, tag_type)?;
        match &range.last {
            Some(last) => Some((first, self.case_label(last, tag_type)?)),
            None => Some((first, first)),
        }
    }

    fn add_field(&mut self, name: &Name, ty: TypeId, layout: &mut RecordLayout) {
        if !layout.names.insert(name.text.to_lowercase()) {
            let message = format!("this record has two fields called {}", name.text);
            self.ir.error(name.span, message, "rename one of them");
        }

        // The machine follows closures and descriptors, so another variant must not overwrite one.
        let is_followed =
            |kind: &TypeKind| matches!(kind, TypeKind::Routine(_) | TypeKind::Flexible { .. });
        if !layout.within.is_empty() && self.ir.types.contains(ty, is_followed) {
            let message = "a variant cannot hold a routine or a dynamic array";
            self.ir.error(name.span, message, "move this field ahead of `case`");
        }

        layout.members.push(Member {
            name: name.text.clone(),
            ty,
            offset: layout.offset as u32,
            byte_offset: None,
            within: layout.within.clone(),
        });
        layout.offset += i128::from(self.ir.types[ty].size);

        let ByteLayout { size, align } = self.byte_layout(ty);
        let field = if layout.packs_bits && self.ir.is_ordinal(ty) {
            BitExtent { bits: self.packed_bits(ty), alignment: 1 }
        } else {
            let alignment = 8 * u64::from(align.min(layout.max_alignment.unwrap_or(align)));
            BitExtent { bits: 8 * u64::from(size), alignment }
        };
        layout.bit_offsets.push(layout.extent.append(field));
    }
}
