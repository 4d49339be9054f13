//! A sequence that has just ended, in words and as its frame.

use serde_json::{Value as Json, json};

use super::list::{Told, step_list};
use super::{Done, Steps};
use crate::figure::column::{Block, Column, Look, RegisterMark, Row, Side, Stage};
use crate::figure::drawing::{Drawing, TextForm};
use crate::figure::explain::{self, title};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Canvas, Ink, Line};
use crate::figure::stack::is_shown;
use crate::figure::stack::rows::Rows;
use crate::figure::style::Style;
use crate::settings::{Choice, End, Mode, Order, Part, Section};
use crate::trace::moment::Hit;
use crate::trace::{Actor, Field, Frame, FrameId, Point, Role, State, Step, Value};

/// The fields that a step fills or uses.
fn concerns(done: &Done, field: &Field) -> bool {
    let role = field.role;
    match done.step {
        Step::StoreResult | Step::TakeResult => role == Role::Result,
        Step::RestoreRegisters => role == Role::SavedRegister,
        Step::RestoreDisplay => role == Role::SavedSlot,
        Step::Unbind => role == Role::SavedBinding,
        Step::Locals | Step::DropLocals => is_callees(role),
        Step::Resume => matches!(role, Role::DynamicLink | Role::ReturnAddress),
        Step::CopyBack => role == Role::Parameter && done.copied["parameter"] == field.name,
        Step::DropRest => matches!(
            role,
            Role::Parameter | Role::StaticLink | Role::DisplayPointer | Role::EnvironmentLink
        ),
        step => step == Step::of_field(role),
    }
}

fn is_callees(role: Role) -> bool {
    Step::of_field(role) == Step::Locals
}

/// The sequence that has just ended.
struct Ended<'s> {
    frame: &'s Frame,
    caller: &'s Frame,
    is_call: bool,
    /// Those that did something.
    steps: Steps,
    facts: Json,
}

fn ended<'s>(state: &'s State<'_>, steps: &Steps, style: &Style<'_>) -> Option<Ended<'s>> {
    let (frame, is_call) = match &state.point {
        Point::Enter => (state.top()?, true),
        Point::Return(gone) => (gone, false),
        _ => return None,
    };
    let (caller, routine) = (state.frame(frame.caller?)?, &state.header[frame.routine]);
    let has_room =
        routine.frame_fields().any(|field| Step::of_field(field.role).actor() == Actor::Callee);
    let is_done = |done: &&Done| {
        has_room
            || done.code.0 < done.code.1
            || !matches!(done.step, Step::Locals | Step::DropLocals)
    };
    let steps = steps.iter().filter(is_done).cloned().collect();
    Some(Ended { frame, caller, is_call, steps, facts: facts(state, frame, caller, style)? })
}

fn words(done: &Done, facts: &Json, style: &Style<'_>) -> Prose {
    style.say(
        &format!("step.{}", done.step.name()),
        explain::with(facts.clone(), json!({ "copied": done.copied })),
    )
}

pub fn narrate(
    state: &State<'_>,
    steps: &Steps,
    style: &Style<'_>,
) -> Option<Vec<(Hit, Prose, Prose)>> {
    let Ended { is_call, steps, facts, .. } = ended(state, steps, style)?;
    let told = steps.iter().zip(1..).map(|(done, number): (_, u32)| {
        let more = json!({
            "is_call": is_call,
            "number": number,
            "count": steps.len(),
            "actor": done.step.actor(),
        });
        let say = |key: &str| style.say(key, explain::with(facts.clone(), more.clone()));
        (
            done.hit,
            say("slide.step-title"),
            Prose::join([say("slide.step-actor"), words(done, &facts, style)], " "),
        )
    });
    Some(told.collect())
}

/// Draws the sequence that has just ended, if one has.
pub fn draw(state: &State<'_>, steps: &Steps, style: &Style<'_>) -> Option<Drawing> {
    let header = state.header;
    let Ended { frame, caller, is_call, steps, facts } = ended(state, steps, style)?;
    // One instruction of a P-machine takes several steps, and is given with the first.
    let mut listed = None;
    let told: Vec<Told> = steps
        .iter()
        .map(|done @ &Done { step, code: (from, to), .. }| Told {
            actor: step.actor(),
            words: words(done, &facts, style),
            code: match style.shows(Part::Code) && listed.replace(done.code) != Some(done.code) {
                true => header
                    .code
                    .iter()
                    .take(to as usize)
                    .skip(from as usize)
                    .map(|line| shorten(&line.text, 48))
                    .collect(),
                false => Vec::new(),
            },
        })
        .collect();

    let column = column(state, frame, caller, &steps, is_call, style);
    let record = Stage::fit([&column].into_iter()).draw(&column);
    let performer = |actor| match actor {
        Actor::Caller => {
            (style.text("sequence.caller", facts.clone()), Ink::of_routine(caller.routine))
        }
        Actor::Callee => {
            (style.text("sequence.callee", facts.clone()), Ink::of_routine(frame.routine))
        }
    };
    let list = step_list(&told, performer);
    let mut body = Canvas::new(list.width + 24 + record.width, list.height.max(record.height));
    body.place(record.clone(), (list.width + 24, (body.height - record.height) / 2));
    body.place(list, (0, 0));

    let key = if is_call { "call" } else { "return" };
    let rows = told.iter().zip(1..).map(|(step, number): (_, u32)| {
        let mut row = vec![
            Prose::words(number.to_string()),
            Prose::words(style.word(&format!("actor.{}", step.actor.name()))),
            step.words.clone(),
        ];
        row.extend(
            style.shows(Part::Code).then(|| Prose::join(step.code.iter().map(Prose::code), "; ")),
        );
        row
    });
    let head = ["table.step", "table.who", "table.does", "table.code"]
        .into_iter()
        .take(3 + usize::from(style.shows(Part::Code)));
    Some(Drawing {
        body,
        title: style.say(&format!("sequence.{key}-title"), facts.clone()),
        description: Prose::join(told.iter().map(|step| step.words.clone()), " ").plain(),
        legend: Vec::new(),
        caption: style.say(&format!("sequence.{key}-why"), facts.clone()),
        text: TextForm::Table {
            head: head.map(|key| style.word(key)).collect(),
            rows: rows.collect(),
        },
    })
}

fn facts(state: &State<'_>, frame: &Frame, caller: &Frame, style: &Style<'_>) -> Option<Json> {
    const FEW: usize = 6;
    let header = state.header;
    let (routine, site) = (&header[frame.routine], &header[frame.site?]);
    let title_of = |id: Option<FrameId>| Some(title(state, state.frame(id?)?));
    let arguments = header
        .discipline
        .argument_order
        .arrange(routine.parameters().zip(&site.arguments).zip(&frame.arguments))
        .into_iter()
        .map(|((parameter, &written), value)| {
            let written = shorten(&header.source.phrase(written), 40);
            let kind = match parameter.ty {
                _ if parameter.is_reference() && explain::is_temporary(state, frame, parameter) => {
                    "temporary"
                }
                _ if parameter.mode.is_some_and(|mode| mode != Mode::Value) => {
                    parameter.mode.map_or("", Mode::name)
                }
                Some(ty) if header.types.signature(ty).is_some() => "closure",
                Some(ty) if header.types.home(ty).is_some() => "descriptor",
                Some(ty) if !header.types.is_scalar(ty) => "copy",
                _ => "value",
            };
            let value =
                style.shows(Part::Values).then_some(value).filter(|value| **value != written);
            json!({
                "name": parameter.name,
                "written": written,
                "value": value,
                "kind": kind,
                "cells": parameter.size,
            })
        });
    let names = |role| routine.frame_fields().filter(move |field| field.role == role);
    let locals: Vec<&str> = names(Role::Local).map(|field| field.name.as_str()).collect();
    let is_saved = |field: &&Field| state.memory.get(frame.address(field)) != Value::Unset;
    Some(json!({
        "frame": title(state, frame),
        "routine": routine.name,
        "caller": title(state, caller),
        "parent": header[routine.parent?].name,
        "enclosing": title_of(frame.static_link),
        "depth": routine.depth,
        "caller_depth": header[caller.routine].depth,
        "hops": (header[caller.routine].depth + 1).saturating_sub(routine.depth),
        "through": state.called_through(frame),
        "line": site.line,
        "arguments": arguments.take(FEW).collect::<Vec<_>>(),
        "more_arguments": frame.arguments.len().saturating_sub(FEW),
        "locals": if locals.len() > FEW { &[][..] } else { &locals },
        "copies_back": routine.parameters().any(|field| field.mode.is_some_and(Mode::copies_back)),
        "local_count": locals.len(),
        "registers": names(Role::SavedRegister).filter(is_saved).map(|field| &field.name).collect::<Vec<_>>(),
        "saved": title_of(state.cell(frame, Role::SavedSlot).and_then(Value::frame)),
        "result": frame.result.as_ref().filter(|result| style.shows(Part::Values) && !matches!(result.as_str(), "…" | "?")),
        "discipline": header.discipline,
        "environment": title_of(frame.environment),
        "bound": names(Role::SavedBinding).take(FEW).map(|field| &field.name).collect::<Vec<_>>(),
        "first": header.first_depth(),
        "saves_slot": routine.field(Role::SavedSlot).is_some(),
        "sets_slot": state.display.contains(&Some(frame.id)),
        "hands_result": header.convention.callers_sections().iter().all(|section| *section != Section::Result),
        "outlives": frame.outlives,
        "cells": routine.size(),
    }))
}

/// The caller's frame as a bare title, and the callee's with each row tagged by its steps.
fn column(
    state: &State<'_>,
    frame: &Frame,
    caller: &Frame,
    steps: &Steps,
    is_call: bool,
    style: &Style<'_>,
) -> Column {
    const MAX_ROWS: usize = 24;
    let header = state.header;
    let routine = &header[frame.routine];
    let fp = routine.record.is_none().then_some(frame.fp);
    let maker = Rows {
        state,
        style,
        fp,
        marked: &[],
        wanted: &[],
        has_arrow: &|_| false,
        closure_arrows: false,
        slot_arrows: false,
    };
    let fields =
        routine.frame_fields().filter(|field| is_shown(style, header, frame.routine, field));
    let mut rows: Vec<Row> = Vec::new();
    let mut folded = 0;
    for field in fields {
        if rows.len() >= MAX_ROWS && (field.role == Role::Parameter || is_callees(field.role)) {
            folded += 1;
            continue;
        }
        let is_used = field.role != Role::SavedRegister
            || state.memory.get(frame.address(field)) != Value::Unset;
        let numbers = steps.iter().zip(1..).filter(|(done, _)| is_used && concerns(done, field));
        let badge =
            numbers.map(|(_, number): (_, u32)| number.to_string()).collect::<Vec<_>>().join(", ");
        rows.extend(
            maker
                .of_field(frame, field)
                .into_iter()
                .map(|made| Row { badge: badge.clone(), ..made.row }),
        );
    }
    // The arguments lie at the end of the caller's part of the stack, and at the start of the callee's.
    let is_argument = |row: &&mut Row| {
        routine.parameters().any(|field| row.cells.start == frame.address(field))
            && !row.cells.contains(&frame.fp)
    };
    let mut arguments: Vec<&mut Row> = rows
        .iter_mut()
        .filter(is_argument)
        .filter(|_| is_call && header.stacks_records())
        .collect();
    let remarks: &[&str] = if arguments.len() > 1 {
        &["sequence.outgoing", "sequence.incoming"]
    } else {
        &["sequence.shared"]
    };
    let order = if header.convention.oldest_frame == End::Bottom {
        Order::RightToLeft
    } else {
        Order::LeftToRight
    };
    for (row, key) in order.arrange(arguments.iter_mut()).into_iter().zip(remarks) {
        row.aside = Line::sans(style.word(key), 13).muted();
    }
    if folded > 0 {
        let label =
            Line::sans(style.text("frame.more-fields", json!({ "count": folded })), 13).muted();
        rows.push(Row { label, ..Row::default() });
    }
    let block = |frame: &Frame, note: &str, look, rows| Block {
        owner: None,
        title: title(state, frame),
        note: style.word(note),
        tint: Ink::of_routine(frame.routine),
        look,
        rows,
    };
    let moved = steps
        .iter()
        .position(|done| matches!(done.step, Step::Transfer | Step::Resume))
        .map(|at| at + 1);
    let label = style.text("sequence.frame-pointer", json!({ "step": moved, "is_call": is_call }));
    Column {
        rises: header.convention.oldest_frame == End::Bottom,
        blocks: vec![
            block(
                caller,
                "actor.caller",
                if is_call { Look::Plain } else { Look::Running },
                Vec::new(),
            ),
            block(frame, "actor.callee", if is_call { Look::Running } else { Look::Plain }, rows),
        ],
        pointers: Vec::from_iter((style.shows(Part::Registers) && fp.is_some()).then_some(
            RegisterMark {
                label,
                block: 1,
                address: frame.fp,
                falls: header.push_step() < 0,
                side: Side::Right,
            },
        )),
        ..Column::default()
    }
}
