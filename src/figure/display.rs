//! The `display` figure: the display after each change, side by side.

use std::collections::VecDeque;
use std::sync::Arc;

use serde_json::json;

use super::drawing::{Drawing, Key, Sample, TextForm};
use super::painter::Painter;
use super::prose::{Prose, shorten};
use super::scene::{Anchor, Area, Canvas, Dash, Ink, Line, Stroke};
use super::style::Style;
use crate::settings::{Access, Choice, choice};
use crate::source::Diagnostic;
use crate::trace::{Event, Frame, FrameId, Header, Point, Role, RoutineId, State, Step};

/// How many changes one figure shows: the first of a whole run, or the last before a moment.
const MAX_CHANGES: usize = 18;
const CHANGED: Stroke = Stroke::new(Ink::Text, 2.5);
const STALE: Stroke = Stroke::new(Ink::Edge, 1.0).dashed(Dash::Dashed);

#[derive(Clone)]
struct Occupant {
    id: FrameId,
    routine: RoutineId,
    label: Arc<str>,
    ordinal: u64,
}

choice! {
    /// Each name is also that of its phrase.
    Cause {
        Set = "set-display",
        Restore = "restore-display",
        Install = "install-display",
        Reinstate = "reinstate-display",
        Thunk = "thunk",
        Catch = "catch",
    }
}

#[derive(Clone)]
struct Change {
    /// From 1.
    number: u64,
    cause: Cause,
    by: Occupant,
    slots: Vec<Option<Occupant>>,
    changed: Vec<usize>,
    /// How many slots the routine that runs next may use.
    valid: usize,
    /// What the frame keeps of the slot that it took.
    saved: Option<Occupant>,
}

pub struct Displays<'d> {
    header: &'d Header,
    style: Style<'d>,
    /// The slots that have changed since the last [`Change`].
    changed: Vec<usize>,
    count: u64,
    first: Vec<Change>,
    last: VecDeque<Change>,
    drawings: Vec<Drawing>,
}

fn occupant(frame: &Frame) -> Occupant {
    Occupant {
        id: frame.id,
        routine: frame.routine,
        label: frame.label.clone(),
        ordinal: frame.ordinal,
    }
}

impl<'d> Displays<'d> {
    pub fn new(header: &'d Header, style: Style<'d>) -> Result<Self, Diagnostic> {
        if !header.has_display() {
            return Err(Diagnostic::usage("this run has no display to draw")
                .hint("run the program with --access display"));
        }
        Ok(Self {
            header,
            style,
            changed: Vec::new(),
            count: 0,
            first: Vec::new(),
            last: VecDeque::new(),
            drawings: Vec::new(),
        })
    }

    fn record(&mut self, state: &State<'_>, cause: Cause) -> Option<()> {
        let (top, running) = (state.top()?, state.running()?);
        let in_use = |frame: &Frame| {
            (self.header[frame.routine].depth + 1 - self.header.first_depth()) as usize
        };
        let (by, valid) = match cause {
            Cause::Install => state.building.last().map(|callee| (callee, in_use(callee) - 1))?,
            Cause::Set => (top, in_use(top)),
            // Until its caller's own slots are back, only what the closure installed is in order.
            Cause::Restore if state.called_through(top).is_some() => (top, in_use(top) - 1),
            Cause::Restore => (top, in_use(state.frame(top.caller?)?)),
            Cause::Reinstate | Cause::Thunk | Cause::Catch => (running, in_use(running)),
        };
        let occupant_of = |id: Option<FrameId>| state.frame(id?).map(occupant);
        self.count += 1;
        let change = Change {
            number: self.count,
            cause,
            by: occupant(by),
            slots: state.display.iter().map(|&id| occupant_of(id)).collect(),
            changed: std::mem::take(&mut self.changed),
            valid,
            saved: occupant_of(state.cell(top, Role::SavedSlot).and_then(|saved| saved.frame())),
        };
        if self.first.len() < MAX_CHANGES {
            self.first.push(change.clone());
        }
        if self.last.len() == MAX_CHANGES {
            self.last.pop_front();
        }
        self.last.push_back(change);
        Some(())
    }
}

impl Painter for Displays<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        match event {
            Event::Display { slot, .. } => {
                self.changed.push((slot - self.header.first_depth()) as usize)
            }
            _ if self.changed.is_empty() => {}
            // A frame that has set its slot has no label until it is entered.
            Event::Sequence { does: Step::SetDisplay | Step::Arrays, .. }
            | Event::Write { .. }
            | Event::Registers { .. }
            | Event::Clear { .. } => {}
            _ => {
                self.record(
                    state,
                    match event {
                        Event::Enter(_) => Cause::Set,
                        Event::Sequence { does: Step::RestoreDisplay, .. } => Cause::Restore,
                        Event::Sequence { does: Step::InstallDisplay, .. } => Cause::Install,
                        Event::Thunk { .. } => Cause::Thunk,
                        Event::Catch { .. } => Cause::Catch,
                        _ => Cause::Reinstate,
                    },
                );
            }
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let changes = if matches!(state.point, Point::End) {
            &self.first[..]
        } else {
            self.last.make_contiguous()
        };
        self.drawings.push(
            Sheet { header: self.header, style: &self.style, changes, total: self.count }.draw(),
        );
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        Ok(self.drawings)
    }
}

/// The changes of one figure.
struct Sheet<'s> {
    header: &'s Header,
    style: &'s Style<'s>,
    changes: &'s [Change],
    total: u64,
}

impl Sheet<'_> {
    fn name(&self, frame: &Occupant) -> String {
        let mut all = self
            .changes
            .iter()
            .flat_map(|change| change.slots.iter().flatten().chain(&change.saved));
        let label = shorten(&frame.label, 40);
        if all.any(|other| other.label == frame.label && other.id < frame.id) {
            format!("{label} #{}", frame.ordinal)
        } else {
            label
        }
    }

    fn held(&self, slot: Option<&Occupant>) -> String {
        slot.map_or_else(|| self.style.word("value.nil"), |frame| self.name(frame))
    }

    /// The words above a change, the name below those, and the words under it.
    fn words(&self, change: &Change) -> [String; 3] {
        let key = change.cause.name();
        let facts = json!({
            "number": change.number,
            "saved": self.held(change.saved.as_ref()),
            "saves": self.header[change.by.routine].field(Role::SavedSlot).is_some(),
        });
        let by = if change.cause == Cause::Install {
            shorten(&change.by.label, 40)
        } else {
            self.name(&change.by)
        };
        [
            self.style.text(&format!("display.{key}"), facts.clone()),
            by,
            self.style.text(&format!("display.{key}-effect"), facts),
        ]
    }

    fn slot_label(&self, index: usize) -> String {
        self.style.text("display.slot", json!({ "slot": self.header.first_depth() + index as i32 }))
    }

    fn draw(&self) -> Drawing {
        let (style, slots) = (self.style, self.header.depth_count());
        let is_stale =
            |change: &Change, index: usize| index >= change.valid && change.slots[index].is_some();
        let rows: Vec<Vec<Prose>> = self
            .changes
            .iter()
            .map(|change| {
                let [cause, by, effect] = self.words(change);
                let held = (0..slots).map(|index| {
                    style.say(
                        "display.cell",
                        json!({
                            "held": self.held(change.slots[index].as_ref()),
                            "stale": is_stale(change, index),
                        }),
                    )
                });
                std::iter::once(Prose::join([Prose::words(cause), Prose::code(by)], " "))
                    .chain(held)
                    .chain([Prose::words(effect)])
                    .collect()
            })
            .collect();
        let head = std::iter::once(style.word("table.change"))
            .chain((0..slots).map(|index| self.slot_label(index)))
            .chain([style.word("table.effect")]);
        let example = self
            .changes
            .iter()
            .filter(|change| change.cause == Cause::Set)
            .min_by_key(|change| change.saved.is_none());
        let facts = json!({
            "example": example.and_then(|change| Some(json!({
                "number": change.number,
                "frame": self.name(&change.by),
                "slot": self.header[change.by.routine].depth,
                "saved": self.name(change.saved.as_ref()?),
            }))),
            "is_copied": self.header.discipline.access == Access::CopiedDisplay,
            "rows": rows.iter().map(|row| Prose::join(row.iter().cloned(), ", ").plain()).collect::<Vec<_>>(),
        });
        let mut legend =
            vec![Key::new(Sample::Box(None, CHANGED), style.word("display.legend-changed"))];
        if self.changes.iter().any(|change| (0..slots).any(|index| is_stale(change, index))) {
            legend.push(Key::new(Sample::Box(None, STALE), style.word("legend.stale")));
        }
        let mut rows = rows;
        let (before, after) = self.unseen();
        let remark = |text: Option<String>| {
            text.map(|text| {
                (0..slots + 2).map(|at| Prose::words(if at == 0 { &text } else { "" })).collect()
            })
        };
        rows.splice(0..0, remark(before));
        rows.extend(remark(after));
        Drawing {
            body: self.body(),
            title: style.say("display.title", facts.clone()),
            description: style.text("display.description", facts.clone()),
            legend,
            caption: style.say("display.why", facts),
            text: TextForm::Table { head: head.collect(), rows },
        }
    }

    /// Says how many changes come before those shown, and how many after.
    fn unseen(&self) -> (Option<String>, Option<String>) {
        let before = self.changes.first().map_or(0, |change| change.number - 1);
        let after = self.total - self.changes.last().map_or(0, |change| change.number);
        let said = |key: &str, count: u64| {
            (count > 0).then(|| self.style.text(key, json!({ "count": count })))
        };
        (said("display.earlier", before), said("display.later", after))
    }

    fn body(&self) -> Canvas {
        const ROOM: i32 = 900;
        const SLOT: i32 = 28;
        const GAP: i32 = 14;
        let slots = self.header.depth_count() as i32;
        let lines = |change: &Change| {
            let [cause, by, effect] = self.words(change);
            [
                Line::sans(cause, 13).muted(),
                Line::sans(by, 14).bold(),
                Line::sans(effect, 13).muted(),
            ]
        };
        let held = |change: &Change| {
            change
                .slots
                .iter()
                .map(|slot| Line::sans(self.held(slot.as_ref()), 14).bold().width() + 16)
                .max()
        };
        let width = self
            .changes
            .iter()
            .flat_map(|change| {
                lines(change).map(|line| line.width()).into_iter().chain(held(change))
            })
            .fold(84, i32::max);
        let gutter = Line::mono(self.slot_label(slots as usize), 14).width() + 10;
        let most = ((ROOM - gutter) / (width + GAP)).max(1) as usize;
        let per_band = self.changes.len().div_ceil(self.changes.len().div_ceil(most).max(1)).max(1);
        let mut canvas = Canvas::new((gutter + per_band as i32 * (width + GAP) - GAP).max(260), 0);
        let (before, after) = self.unseen();
        let mut y = 0;
        let remark = |canvas: &mut Canvas, y: &mut i32, text: Option<String>| {
            if let Some(text) = text {
                canvas.text((gutter, *y + 8), Anchor::Start, Line::sans(text, 13).muted());
                *y += 34;
            }
        };
        remark(&mut canvas, &mut y, before);
        for band in self.changes.chunks(per_band) {
            let top = y + 42;
            for index in 0..slots {
                canvas.text(
                    (gutter - 10, top + index * SLOT + SLOT / 2),
                    Anchor::End,
                    Line::mono(self.slot_label(index as usize), 14),
                );
            }
            for (change, x) in band.iter().zip((gutter..).step_by((width + GAP) as usize)) {
                for (line, height) in
                    lines(change).into_iter().zip([y + 8, y + 27, top + slots * SLOT + 14])
                {
                    canvas.text((x + width / 2, height), Anchor::Middle, line);
                }
                let area = |index: usize| Area::new(x, top + index as i32 * SLOT, width, SLOT);
                for (index, slot) in change.slots.iter().enumerate() {
                    let live = slot.as_ref().filter(|_| index < change.valid);
                    let stroke = if slot.is_some() && live.is_none() {
                        STALE
                    } else {
                        Stroke::new(Ink::Edge, 1.0)
                    };
                    canvas.rectangle(
                        area(index),
                        0,
                        live.map(|frame| Ink::of_routine(frame.routine)),
                        Some(stroke),
                    );
                    let line = Line::sans(self.held(slot.as_ref()), 14)
                        .bold_if(change.changed.contains(&index));
                    canvas.text(
                        area(index).centre(),
                        Anchor::Middle,
                        if live.is_some() { line } else { line.muted() },
                    );
                }
                change
                    .changed
                    .iter()
                    .for_each(|&index| canvas.rectangle(area(index), 0, None, Some(CHANGED)));
            }
            y = top + slots * SLOT + 42;
        }
        remark(&mut canvas, &mut y, after);
        Canvas { height: (y - 18).max(0), ..canvas }
    }
}
