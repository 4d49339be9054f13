//! The `sequence` figure: one call or return, step by step, beside the cells that each step is about.

use serde_json::{Value as Json, json};

use super::column::{Block, Column, Look, RegisterMark, Row, Side, Stage};
use super::drawing::{Drawing, TextForm};
use super::explain::title;
use super::measure::wrap;
use super::painter::Painter;
use super::prose::{Prose, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Line};
use super::stack::is_shown;
use super::stack::rows::Rows;
use super::style::Style;
use crate::settings::{Choice, End, Part};
use crate::source::Diagnostic;
use crate::trace::{
    Actor, CodeAddress, Event, Field, Frame, FrameId, Point, Role, State, Step, Value,
};

/// The steps of one sequence, each with the range of its instructions.
type Steps = Vec<(Step, (CodeAddress, CodeAddress))>;

pub struct Sequences<'s> {
    style: Style<'s>,
    /// The sequences that are under way; one that computes an argument lies above the other.
    open: Vec<Steps>,
    just_done: Steps,
    /// For each capture, its drawing; or how many sequences are open when the one that it
    /// waits for is the newest.
    captured: Vec<Result<Drawing, usize>>,
    waiting: usize,
}

impl<'s> Sequences<'s> {
    pub fn new(style: Style<'s>) -> Self {
        let style =
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Temporaries, true);
        Self { style, open: Vec::new(), just_done: Vec::new(), captured: Vec::new(), waiting: 0 }
    }
}

impl Painter for Sequences<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        match event {
            Event::Call { .. } | Event::Leave { .. } => self.open.push(Vec::new()),
            Event::Sequence { does, code, .. } => {
                self.open.last_mut().into_iter().for_each(|steps| steps.push((*does, *code)))
            }
            Event::Enter(_) | Event::Return { .. } => {
                let height = self.open.len();
                self.just_done = self.open.pop().unwrap_or_default();
                let awaited = self
                    .captured
                    .iter_mut()
                    .rev()
                    .filter(|capture| capture.is_err())
                    .take(self.waiting);
                for capture in awaited.filter(|capture| matches!(capture, Err(at) if *at == height))
                {
                    if let Some(drawing) = draw(state, &self.just_done, &self.style) {
                        *capture = Ok(drawing);
                        self.waiting -= 1;
                    }
                }
            }
            _ => {}
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let is_main = state.top().is_none_or(|top| top.id == FrameId::MAIN);
        let capture = match state.point {
            Point::Call if !state.frames.is_empty() => Some(Err(self.open.len())),
            Point::Leave if !is_main => Some(Err(self.open.len())),
            _ => draw(state, &self.just_done, &self.style).map(Ok),
        };
        let capture = capture.ok_or_else(|| {
            Diagnostic::error("no routine is called or returns at this moment, so there is no sequence to draw")
                .hint("use a moment such as 'call P' or 'return P'; `framewise moments PROGRAM` lists them")
        })?;
        self.waiting += usize::from(capture.is_err());
        self.captured.push(capture);
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        self.waiting > 0
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        self.captured.into_iter().collect::<Result<_, _>>().map_err(|_| {
            Diagnostic::error("the run stops with an error before this sequence is done")
                .hint("`figure stack --at error` draws that")
        })
    }
}

/// The fields that a step fills or uses.
fn concerns(step: Step, role: Role) -> bool {
    match step {
        Step::ReserveResult | Step::StoreResult | Step::TakeResult => role == Role::Result,
        Step::Arguments => role == Role::Parameter,
        Step::DynamicLink => role == Role::DynamicLink,
        Step::StaticLink => role == Role::StaticLink,
        Step::ReturnAddress => role == Role::ReturnAddress,
        Step::SaveRegisters | Step::RestoreRegisters => role == Role::SavedRegister,
        Step::SetDisplay | Step::RestoreDisplay => role == Role::SavedSlot,
        Step::Locals | Step::DropLocals => is_callees(role),
        Step::Resume => matches!(role, Role::DynamicLink | Role::ReturnAddress),
        Step::DropRest => matches!(role, Role::Parameter | Role::StaticLink),
        Step::InstallDisplay | Step::ReinstateDisplay | Step::Transfer => false,
    }
}

fn is_callees(role: Role) -> bool {
    matches!(
        role,
        Role::Local | Role::DisplayCopy | Role::KeptDisplay | Role::LoopLimit | Role::Temporary
    )
}

/// Draws the sequence that has just ended, if one has.
fn draw(state: &State<'_>, steps: &Steps, style: &Style<'_>) -> Option<Drawing> {
    let header = state.header;
    let (frame, is_call) = match &state.point {
        Point::Enter => (state.top()?, true),
        Point::Return(gone) => (gone, false),
        _ => return None,
    };
    let caller = state.frame(frame.caller?)?;
    let routine = &header[frame.routine];
    let has_room =
        routine.fields.iter().any(|field| is_callees(field.role) || field.role == Role::SavedSlot);
    let steps: Steps = steps
        .iter()
        .copied()
        .filter(|(step, _)| has_room || !matches!(step, Step::Locals | Step::DropLocals))
        .collect();
    let facts = facts(state, frame, caller, style)?;
    let told: Vec<Told> = steps
        .iter()
        .map(|&(step, (from, to))| Told {
            actor: step.actor(),
            words: style.say(&format!("step.{}", step.name()), facts.clone()),
            code: match style.shows(Part::Code) {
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
    let arguments = routine.parameters().zip(&site.arguments).zip(&frame.arguments).map(|((parameter, &written), value)| {
        let written = shorten(&header.source.phrase(written), 40);
        let kind = match parameter.ty {
            _ if parameter.is_reference() => "reference",
            Some(ty) if header.types.signature(ty).is_some() => "closure",
            Some(ty) if !header.types.is_scalar(ty) => "copy",
            _ => "value",
        };
        let value = style.shows(Part::Values).then_some(value).filter(|value| **value != written);
        json!({ "name": parameter.name, "written": written, "value": value, "kind": kind, "cells": parameter.size })
    });
    let names = |role| routine.fields.iter().filter(move |field| field.role == role);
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
        "local_count": locals.len(),
        "registers": names(Role::SavedRegister).filter(is_saved).map(|field| &field.name).collect::<Vec<_>>(),
        "saved": title_of(state.cell(frame, Role::SavedSlot).and_then(Value::frame)),
        "result": frame.result.as_ref().filter(|result| style.shows(Part::Values) && !matches!(result.as_str(), "…" | "?")),
        "is_function": routine.field(Role::Result).is_some(),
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
    const MOST_ROWS: usize = 24;
    let header = state.header;
    let routine = &header[frame.routine];
    let maker = Rows {
        state,
        style,
        frame,
        marked: &[],
        wanted: &[],
        has_arrow: &|_| false,
        closure_arrows: false,
    };
    let fields = routine.fields.iter().filter(|field| is_shown(style, &routine.name, field));
    let mut rows: Vec<Row> = Vec::new();
    let mut folded = 0;
    for field in fields {
        if rows.len() >= MOST_ROWS && (field.role == Role::Parameter || is_callees(field.role)) {
            folded += 1;
            continue;
        }
        let is_used = field.role != Role::SavedRegister
            || state.memory.get(frame.address(field)) != Value::Unset;
        let numbers =
            steps.iter().zip(1..).filter(|((step, _), _)| is_used && concerns(*step, field.role));
        let badge =
            numbers.map(|(_, number): (_, u32)| number.to_string()).collect::<Vec<_>>().join(", ");
        rows.extend(
            maker.of_field(field).into_iter().map(|made| Row { badge: badge.clone(), ..made.row }),
        );
    }
    if folded > 0 {
        let label =
            Line::sans(style.text("frame.more-fields", json!({ "count": folded })), 13).muted();
        rows.push(Row { label, ..Row::default() });
    }
    let block = |frame: &Frame, note: &str, look, rows| Block {
        frame: None,
        title: title(state, frame),
        note: style.word(note),
        tint: Ink::of_routine(frame.routine),
        look,
        rows,
    };
    let moved = steps
        .iter()
        .position(|(step, _)| matches!(step, Step::Transfer | Step::Resume))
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
        pointers: Vec::from_iter(style.shows(Part::Registers).then_some(RegisterMark {
            label,
            block: 1,
            address: frame.fp,
            side: Side::Right,
        })),
        ..Column::default()
    }
}

/// One step, in words.
struct Told {
    actor: Actor,
    words: Prose,
    code: Vec<String>,
}

/// The numbered steps, under a band that names who performs them.
fn step_list(steps: &[Told], performer: impl Fn(Actor) -> (String, Ink)) -> Canvas {
    const LEADING: i32 = 19;
    const INDENT: i32 = 34;
    let bands = [Actor::Caller, Actor::Callee]
        .map(|actor| Line::sans(performer(actor).0, 14).bold().width() + 20);
    let code = steps
        .iter()
        .flat_map(|step| &step.code)
        .map(|line| Line::mono(line, 13).width() + INDENT + 12);
    let mut canvas = Canvas::new(code.chain(bands).fold(440, i32::max), 0);
    let (mut y, mut actor) = (0, None);
    for (step, number) in steps.iter().zip(1u32..) {
        if actor.replace(step.actor) != Some(step.actor) {
            let (name, tint) = performer(step.actor);
            canvas.fill(Area::new(0, y, canvas.width, 26), 5, tint);
            canvas.text((10, y + 13), Anchor::Start, Line::sans(name, 14).bold());
            y += 34;
        }
        canvas.badge((14, y + 10), &number.to_string());
        let words = wrap(&Line::of(&step.words, 14), canvas.width - INDENT)
            .into_iter()
            .map(|line| (INDENT, line));
        for (x, line) in
            words.chain(step.code.iter().map(|line| (INDENT + 12, Line::mono(line, 13).muted())))
        {
            canvas.text((x, y + 10), Anchor::Start, line);
            y += LEADING;
        }
        y += 9;
    }
    Canvas { height: y - 8, ..canvas }
}
