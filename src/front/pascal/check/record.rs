//! Records: their types, their fields, and `with`.

use std::collections::HashSet;

use super::Checker;
use super::names::Symbol;
use crate::front::common::Name;
use crate::front::pascal::tree::{self, Fields, Variants};
use crate::ir::Evaluated;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::settings::Dialect;
use crate::source::{Diagnostic, Span, list};
use crate::trace::{Member, RecordVariant, TypeId, TypeKind};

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
}

impl Checker<'_> {
    pub(super) fn record(&mut self, fields: &Fields, span: Span) -> TypeId {
        let mut layout = RecordLayout::default();
        self.lay_out_fields(fields, &mut layout);

        // Even an empty record takes a cell, so that it has an address of its own.
        let size = layout.offset.max(1);
        let kind = TypeKind::Record { members: layout.members };
        self.nominal_type(span, |ir| ir.composite_type("record".into(), size, kind, span))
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
        for (ranges, fields) in &variants.arms {
            let labels = ranges.iter().filter_map(|range| self.variant_label(range, tag_type));
            layout.within.push(RecordVariant { tag, labels: labels.collect() });

            layout.offset = start;
            self.lay_out_fields(&fields.kind, layout);
            end = end.max(layout.offset);
            layout.within.pop();
        }
        layout.offset = end;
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
            byte_offset: None,
            name: name.text.clone(),
            ty,
            offset: layout.offset as u32,
            within: layout.within.clone(),
        });
        layout.offset += i128::from(self.ir.types[ty].size);
    }

    /// Checks `record.name`, and gives that field. An error is reported, and gives an expression of
    /// the unknown type, so that checking can go on.
    pub(super) fn member(&mut self, record: Expression, name: &Name, span: Span) -> Expression {
        const ROLE: &str = "what has a field";
        // The `E` of a handler `on E: Exception do` is no record, but has the likes of `E.Message`.
        if matches!(*record.kind, ExpressionKind::CaughtException(_)) {
            return self.exception_property(record, name, span);
        }

        let types = &self.ir.types;
        let members = match types[record.ty].kind {
            TypeKind::Record { ref members } => members,
            // Delphi follows a pointer to a record unasked.
            TypeKind::Pointer { target: Some(target) }
                if self.dialect == Dialect::Delphi
                    && matches!(types[target].kind, TypeKind::Record { .. }) =>
            {
                let record = Expression::new(ExpressionKind::Deref(record), target, span);
                return self.member(record, name, span);
            }
            TypeKind::Pointer { .. } => {
                let hint = format!("write {}^.{}", self.ir.quote(record.span), name.text);
                return self.ir.reject(&record, ROLE, "a record", &hint);
            }
            _ => return self.ir.reject(&record, ROLE, "a record", "check its declaration"),
        };

        let found = members.iter().find(|member| self.ir.same_name(&member.name, &name.text));
        if let Some(member) = found {
            return field_of(record, member, span);
        }

        let names: Vec<&str> = members.iter().map(|member| member.name.as_str()).collect();
        let message = format!("{} has no field called {}", self.ir.quote(record.span), name.text);
        let error = Diagnostic::error(message)
            .at(name.span)
            .hint(format!("its fields are {}", list(&names, "and")))
            .suggest(&name.text, names);
        self.ir.report(error);
        Expression::unknown(span)
    }

    /// Appends `with record do body` to `out`. Within the body, the name of each field stands for
    /// that field of the record.
    pub(super) fn with_statement(
        &mut self,
        record: &tree::Expression,
        body: &tree::Statement,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        let record = self.place(record);
        // The body may assign to a field. If the record is in an open array that is passed by
        // value, the routine must then copy that array.
        self.note_written(&record);
        let TypeKind::Record { members } = self.ir.types[record.ty].kind.clone() else {
            self.ir.reject(&record, "what follows `with`", "a record", "for a pointer, write p^");
            return;
        };

        // The record is found once, so its fields stay the same though a pointer or an index
        // changes. To spill its address or its value is to keep that in a temporary.
        let found = if has_fixed_address(&record) {
            Evaluated::as_is(record)
        } else if record.is_variable() {
            self.ir.spill_address(record)
        } else {
            self.ir.spill_value(record)
        };
        out.push(Statement { kind: StatementKind::Group(found.effects), span });

        self.scopes.open();
        for member in &members {
            let field = field_of(found.value.clone(), member, span);
            self.scopes.declare_implicit(&member.name, Symbol::Alias(field));
        }
        self.statement(body, span.start, out);
        self.scopes.close();
    }
}

fn field_of(record: Expression, member: &Member, span: Span) -> Expression {
    Expression::new(ExpressionKind::Member { record, offset: member.offset }, member.ty, span)
}

/// Whether it is a plain variable or a field of one, which no statement can move.
fn has_fixed_address(record: &Expression) -> bool {
    match &*record.kind {
        ExpressionKind::Variable(_) => !record.has_call,
        ExpressionKind::Member { record: outer, .. } => has_fixed_address(outer),
        _ => false,
    }
}
