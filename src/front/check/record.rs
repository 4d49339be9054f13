//! Record types. The variants of one share their cells.

use std::collections::HashSet;

use super::{Checker, unknown};
use crate::front::common::tree::{self, Name, TypeKind as TypeSyntax};
use crate::ir::program::Expression;
use crate::trace::{Member, TypeId, TypeKind, Variant};

#[derive(Default)]
struct Members {
    all: Vec<Member>,
    names: HashSet<String>,
}

impl Checker<'_> {
    pub(super) fn record(&mut self, definition: &tree::Type) -> TypeId {
        let (mut members, span) = (Members::default(), definition.span);
        let size = self.fields(definition, 0, &[], &mut members);
        self.once(span, |this| {
            this.structured(
                "record".into(),
                size.max(1),
                TypeKind::Record { members: members.all },
                span,
            )
        })
    }

    /// Lays fields out from `offset`, and gives where the longest variant ends.
    fn fields(
        &mut self,
        definition: &tree::Type,
        mut offset: i128,
        within: &[Variant],
        members: &mut Members,
    ) -> i128 {
        let TypeSyntax::Record(groups, variants) = &*definition.kind else { return offset };
        for (names, ty) in groups {
            let ty = self.ty(ty);
            names.iter().for_each(|name| offset += self.field(name, ty, offset, within, members));
        }
        let Some(tree::Variants { tag, ty, arms }) = variants else { return offset };
        let selector = Expression { ty: self.ty(ty), ..unknown(ty.span) };
        let tag = tag.as_ref().map(|name| {
            offset += self.field(name, selector.ty, offset, within, members);
            (offset - 1) as u32
        });
        let mut end = offset;
        for (ranges, fields) in arms {
            let ends = |(first, last): &tree::Range| {
                Some((
                    self.label(first, &selector)?,
                    self.label(last.as_ref().unwrap_or(first), &selector)?,
                ))
            };
            let variant = Variant { tag, labels: ranges.iter().filter_map(ends).collect() };
            end = end.max(self.fields(fields, offset, &[within, &[variant]].concat(), members));
        }
        end
    }

    /// Adds one field, and gives its size.
    fn field(
        &mut self,
        name: &Name,
        ty: TypeId,
        offset: i128,
        within: &[Variant],
        members: &mut Members,
    ) -> i128 {
        if !members.names.insert(name.text.to_lowercase()) {
            self.error(
                name.span,
                format!("this record has two fields called {}", name.text),
                "rename one of them",
            );
        }
        if !within.is_empty()
            && self.types.contains(ty, |form| {
                matches!(form, TypeKind::Routine(_) | TypeKind::Flexible { .. })
            })
        {
            self.error(
                name.span,
                "a variant cannot hold a routine or a dynamic array",
                "move this field ahead of `case`",
            );
        }
        members.all.push(Member {
            name: name.text.clone(),
            ty,
            offset: offset as u32,
            within: within.to_vec(),
        });
        self.types[ty].size.into()
    }
}
