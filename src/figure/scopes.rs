//! The `scopes` figure: the routines as nested boxes, with what each declares and may call.

use serde_json::json;

use super::drawing::{Drawing, Key, Sample, TextForm};
use super::measure::wrap;
use super::prose::{Prose, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};
use super::style::Style;
use crate::settings::{Access, Allocation, Mode};
use crate::trace::{Header, Meaning, Role, RoutineId, State};

/// Past these, routines are counted and not drawn.
const MAX_BOXES: usize = 30;
const MAX_LEVELS: usize = 12;
/// Past this, a list of names is cut short.
const MAX_NAMES: usize = 14;
const PADDING: i32 = 12;
const TITLE: i32 = 26;
const LEADING: i32 = 20;

struct Scope {
    routine: RoutineId,
    title: Prose,
    note: String,
    lines: Vec<Prose>,
    inner: Vec<Scope>,
    /// Says how many routines within it are not drawn.
    rest: Option<String>,
}

pub fn draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let root = style.routine.unwrap_or(RoutineId::MAIN);
    let mut scopes = vec![gather(header, root, 0, &mut { MAX_BOXES }, style)];
    if header.is_flat() {
        let units = std::mem::take(&mut scopes[0].inner);
        scopes.extend(units);
    }
    let width = scopes.iter().map(least_width).fold(420, i32::max);
    let (mut body, mut outline) = (Canvas::new(width, 0), Vec::new());
    let running = state.and_then(State::top).map(|top| top.routine);
    for scope in &scopes {
        let top = if body.height > 0 { body.height + 10 } else { 0 };
        body.height = place(scope, (0, top), width, running, &mut body);
        tell(scope, 0, &mut outline);
    }
    let deepest =
        header.routine_ids().filter(|&id| header.enclosing(id).any(|outer| outer == root));
    let deepest = deepest.min_by_key(|&id| std::cmp::Reverse(header[id].depth)).unwrap_or(root);
    let facts = json!({
        "routine": header[root].name,
        "deepest": header[deepest].name,
        "depth": header[deepest].depth,
        "enclosing": header.enclosing(deepest).skip(1).take(MAX_NAMES).map(|id| &header[id].name).collect::<Vec<_>>(),
        "is_dynamic": header.is_dynamic(),
    });
    let explains_hops = has_hops(header)
        && header
            .routines
            .iter()
            .any(|routine| routine.parent.is_some_and(|parent| header.depth_of(parent).is_some()));
    Drawing {
        body,
        title: style.say("scopes.title", facts.clone()),
        description: Prose::join(outline.iter().map(|(_, line)| line.clone()), " ").plain(),
        legend: Vec::from_iter(
            explains_hops.then(|| Key::new(Sample::None, style.word("scopes.legend"))),
        ),
        caption: style.say("scopes.why", facts),
        text: TextForm::Outline(outline),
    }
}

/// Whether a call must find the callee's enclosing frame by following links.
fn has_hops(header: &Header) -> bool {
    !header.is_flat()
        && header.discipline.access == Access::Chain
        && header.discipline.alloc != Allocation::Static
}

fn gather(
    header: &Header,
    id: RoutineId,
    level: usize,
    boxes: &mut usize,
    style: &Style<'_>,
) -> Scope {
    let routine = &header[id];
    *boxes = boxes.saturating_sub(1);
    let listed = |key: &str, mut items: Vec<serde_json::Value>| {
        let more = items.split_off(items.len().min(MAX_NAMES)).len();
        (!items.is_empty()).then(|| style.say(key, json!({ "items": items, "more": more })))
    };
    let variables = |role: Role| {
        let fields = routine.fields.iter().filter(|f| {
            f.role == role && style.parts.choice_for(&routine.name, &f.name) != Some(false)
        });
        fields
            .map(|field| {
                json!({
                    "name": field.name,
                    "mode": field.mode.filter(|&mode| mode != Mode::Value),
                })
            })
            .collect()
    };
    let others = routine
        .declarations
        .iter()
        .filter(|d| matches!(d.meaning, Meaning::Constant { .. } | Meaning::Type));
    let callable = header
        .sightings(id)
        .into_iter()
        .filter(|s| !s.hidden && matches!(s.declaration.meaning, Meaning::Routine { .. }));
    let lines = [
        listed("scopes.parameters", variables(Role::Parameter)),
        listed(
            "scopes.definitions",
            others.map(|declaration| json!({ "name": declaration.name })).collect(),
        ),
        listed("scopes.variables", variables(Role::Local)),
        listed(
            "scopes.calls",
            callable.map(|s| json!({
                "name": s.declaration.name,
                "hops": (has_hops(header) && header.depth_of(s.owner).is_some()).then_some(s.hops),
            })).collect(),
        ),
    ];
    let (mut inner, mut undrawn) = (Vec::new(), 0);
    for child in header.children(id) {
        if *boxes > 0
            && level + 1 < MAX_LEVELS
            && style.choice_for_routine(header, child) != Some(false)
        {
            inner.push(gather(header, child, level + 1, boxes, style));
        } else {
            undrawn += 1;
        }
    }
    Scope {
        routine: id,
        title: style.say(
            "scopes.heading",
            json!({ "kind": routine.kind, "name": shorten(&routine.name, 64) }),
        ),
        note: style.text("stack.note", json!({ "depth": header.depth_of(id), "in_try": false })),
        lines: lines.into_iter().flatten().collect(),
        inner,
        rest: (undrawn > 0).then(|| style.text("scopes.more", json!({ "count": undrawn }))),
    }
}

fn title_line(scope: &Scope) -> Line {
    let mut line = Line::of(&scope.title, 15);
    line.runs.iter_mut().for_each(|run| (run.bold, run.mono) = (run.mono, false));
    line
}

fn least_width(scope: &Scope) -> i32 {
    const WIDEST_LINE: i32 = 520;
    let title = title_line(scope).width() + Line::sans(&scope.note, 13).width() + 24;
    let lines = scope.lines.iter().map(|line| Line::of(line, 13).width().min(WIDEST_LINE));
    lines.chain(scope.inner.iter().map(least_width)).fold(title, i32::max) + 2 * PADDING
}

/// Draws a box with its top left corner at `(x, top)`, and returns its bottom.
fn place(
    scope: &Scope,
    (x, top): (i32, i32),
    width: i32,
    running: Option<RoutineId>,
    canvas: &mut Canvas,
) -> i32 {
    canvas.fill(Area::new(x, top, width, TITLE), 0, Ink::of_routine(scope.routine));
    canvas.text((x + PADDING, top + TITLE / 2), Anchor::Start, title_line(scope));
    canvas.text(
        (x + width - PADDING, top + TITLE / 2),
        Anchor::End,
        Line::sans(&scope.note, 13).muted(),
    );
    let mut y = top + TITLE + 5;
    for prose in &scope.lines {
        let mut line = Line::of(prose, 13);
        line.runs.iter_mut().filter(|run| !run.mono).for_each(|run| run.ink = Ink::Muted);
        for part in wrap(&line, width - 2 * PADDING) {
            canvas.text((x + PADDING, y + LEADING / 2), Anchor::Start, part);
            y += LEADING;
        }
    }
    y += 5;
    for inner in &scope.inner {
        y = place(inner, (x + PADDING, y), width - 2 * PADDING, running, canvas) + 10;
    }
    if let Some(rest) = &scope.rest {
        canvas.text((x + PADDING, y + LEADING / 2), Anchor::Start, Line::sans(rest, 13).muted());
        y += LEADING + 5;
    }
    let stroke = if running == Some(scope.routine) {
        Stroke::new(Ink::Text, 2.5)
    } else {
        Stroke::new(Ink::Edge, 1.2)
    };
    canvas.rectangle(Area::new(x, top, width, y - top), 0, None, Some(stroke));
    y
}

fn tell(scope: &Scope, level: usize, outline: &mut Vec<(usize, Prose)>) {
    let heading = Prose::join([scope.title.clone(), Prose::words(&scope.note)], ", ");
    let all = Prose::join(std::iter::once(heading).chain(scope.lines.iter().cloned()), "; ");
    outline.push((level, Prose::join([all, Prose::words(".")], "")));
    scope.inner.iter().for_each(|inner| tell(inner, level + 1, outline));
    outline.extend(scope.rest.iter().map(|rest| (level + 1, Prose::words(rest))));
}
