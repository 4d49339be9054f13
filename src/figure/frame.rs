//! The `frame` figure: one routine's activation record, with offsets and what each field is for.

use serde_json::json;

use super::column::{Block, Column, Content, Look, RegisterMark, Row, Side, Stage};
use super::drawing::{Drawing, TextForm};
use super::prose::{Prose, shorten};
use super::scene::{Ink, Line};
use super::stack::is_shown;
use super::stack::rows::{field_label, signed};
use super::style::Style;
use crate::settings::{Choice, End, Part};
use crate::trace::{Address, Field, Header, Role, RoutineId, TypeKind};

/// A record with more fields than this has the rest counted, not drawn.
const MAX_ROWS: usize = 36;

/// A record has no address, so its rows are placed as if FP were here.
const FP: Address = 1 << 30;

pub fn draw(header: &Header, id: RoutineId, style: &Style<'_>) -> Drawing {
    let style = &style.preferring(Part::ReturnAddresses, true).preferring(Part::Temporaries, true);
    let routine = &header[id];
    let fields: Vec<&Field> =
        routine.frame_fields().filter(|field| is_shown(style, header, id, field)).collect();
    let drawn = if fields.len() > MAX_ROWS { MAX_ROWS - 1 } else { fields.len() };
    let mut rows: Vec<Row> =
        fields[..drawn].iter().map(|field| row(header, id, field, style)).collect();
    if let Some(first) = fields.get(drawn) {
        let label = Line::sans(
            style.text("frame.more-fields", json!({ "count": fields.len() - drawn })),
            13,
        )
        .muted();
        rows.push(Row {
            label,
            cells: if header.push_step() > 0 {
                FP.wrapping_add_signed(first.offset)..Address::MAX
            } else {
                0..FP
            },
            ..Row::default()
        });
    }
    let table = rows.iter().map(|row| {
        vec![Prose::words(&row.offset), row.label.prose(), row.told.clone(), row.aside.prose()]
    });
    let head = [
        if routine.record.is_some() { "table.address" } else { "table.offset" },
        "table.field",
        "table.type",
        "table.purpose",
    ]
    .map(|key| style.word(key));
    let text = TextForm::Table { head: head.into(), rows: table.collect() };
    let example = |role| {
        routine
            .frame_fields()
            .find(|field| field.role == role)
            .map(|field| json!({ "name": field.name, "offset": place(header, id, field) }))
    };
    let facts = json!({
        "routine": routine.name,
        "is_main": routine.parent.is_none(),
        "cells": routine.size(),
        "alloc": header.discipline.alloc,
        "statics": routine.fields.iter().filter(|field| field.is_static).take(8).map(|field| &field.name).collect::<Vec<_>>(),
        "parameter": example(Role::Parameter),
        "local": example(Role::Local),
        "fields": rows.iter().map(|row| format!("{} {}", row.offset, row.label.prose().plain())).collect::<Vec<_>>(),
    });
    let note = style.text(
        "stack.note",
        json!({ "depth": header.depth_of(id).filter(|_| !header.is_dynamic()), "in_try": false }),
    );
    let label = header.convention.words.frame_pointer.clone();
    let column = Column {
        rises: header.convention.oldest_frame == End::Bottom,
        blocks: vec![Block {
            owner: None,
            title: routine.name.clone(),
            note,
            tint: Ink::of_routine(id),
            look: Look::Plain,
            rows,
        }],
        pointers: Vec::from_iter(
            (style.shows(Part::Registers) && routine.record.is_none()).then_some(RegisterMark {
                label,
                block: 0,
                address: FP,
                falls: header.push_step() < 0,
                side: Side::Left,
            }),
        ),
        ..Column::default()
    };
    Drawing {
        body: Stage::fit([&column].into_iter()).draw(&column),
        title: style.say("frame.title", facts.clone()),
        description: style.text("frame.description", facts.clone()),
        legend: Vec::new(),
        caption: style.say("frame.why", facts),
        text,
    }
}

/// A field's offset; in a static record, its address.
fn place(header: &Header, id: RoutineId, field: &Field) -> String {
    header[id].record.map_or_else(
        || signed(header, field.offset),
        |record| header.shown_address(field.address(record)).to_string(),
    )
}

fn row(header: &Header, id: RoutineId, field: &Field, style: &Style<'_>) -> Row {
    let routine = &header[id];
    let ty = field.ty.map(|ty| &header.types[ty]);
    let told = Prose::code(ty.map_or(String::new(), |ty| shorten(&ty.name, 40)));
    let facts = json!({
        "parent": routine.parent.map(|parent| shorten(&header[parent].name, 40)),
        "depth": routine.depth,
        "cells": field.size,
        "is_descriptor": field.ty.and_then(|ty| header.types.home(ty)).is_some(),
        "mode": field.mode,
        "is_flexible": ty.is_some_and(|ty| matches!(ty.kind, TypeKind::Flexible { .. })),
        "is_top": header.depth_of(id) == Some(header.first_depth()),
        "is_table": header.has_name_table(),
        "access": header.discipline.access,
        "is_closure": field.ty.is_some_and(|ty| header.types.signature(ty).is_some()),
    });
    let first = FP.wrapping_add_signed(field.offset);
    Row {
        label: field_label(header, style, id, field),
        content: Content::Text(Line::of(&told, 13).muted()),
        told,
        cells: first..first.saturating_add(field.size),
        offset: if style.parts.choice(Part::Offsets) == Some(false) {
            String::new()
        } else {
            place(header, id, field)
        },
        aside: Line::of(&style.say(&format!("purpose.{}", field.role.name()), facts), 13).muted(),
        ..Row::default()
    }
}
