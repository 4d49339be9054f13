//! The jump table or the hash table of a `case`.

use serde_json::json;

use crate::figure::drawing::TextForm;
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};
use crate::figure::style::Style;
use crate::settings::{Choice, Dispatch};
use crate::trace::{CaseEntry, CaseTable};

const MAX_SLOTS: usize = 24;
const MAX_CHAINED: usize = 4;
const ROW: i32 = 26;
const EDGE: Stroke = Stroke::new(Ink::Edge, 1.0);

/// `number` is the one in its name.
pub fn draw(table: &CaseTable, number: usize, style: &Style<'_>) -> Canvas {
    let facts = json!({ "name": format!("table{number}"), "size": table.slots.len() });
    let [title, key] = ["", "-key"]
        .map(|end| style.say(&format!("flow.{}{end}", table.kind.name()), facts.clone()));
    let (title, key) = (Line::of(&title, 13).bold().muted(), Line::of(&key, 12).muted());
    let mut canvas = Canvas::new(title.width().max(key.width()), 44);
    canvas.text((0, 10), Anchor::Start, title);
    canvas.text((0, 29), Anchor::Start, key);
    let value = |entry: &CaseEntry| Line::mono(shorten(&entry.value, 16), 13);
    let widest = table
        .slots
        .iter()
        .take(MAX_SLOTS)
        .flatten()
        .map(|entry| value(entry).width())
        .fold(14, i32::max)
        + 16;
    let nil = || Line::mono(style.word("value.nil"), 13).muted();
    for (index, chain) in table.slots.iter().take(MAX_SLOTS).enumerate() {
        let y = canvas.height + ROW / 2;
        canvas.text((20, y), Anchor::End, Line::mono(index.to_string(), 13).muted());
        let mut x = 28;
        let cell = |canvas: &mut Canvas, x: &mut i32, width: i32, inset: i32, line: Line| {
            let area = Area::new(*x, y - ROW / 2 + inset, width, ROW - 2 * inset);
            canvas.rectangle(area, 0, (inset > 0).then_some(Ink::Panel), Some(EDGE));
            canvas.text(area.centre(), Anchor::Middle, line);
            *x += width;
        };
        let target = |entry: &CaseEntry| Line::mono(entry.target.to_string(), 13).bold();
        match (table.kind, &chain[..]) {
            (Dispatch::HashTable, _) => {
                cell(
                    &mut canvas,
                    &mut x,
                    40,
                    0,
                    if chain.is_empty() { nil() } else { Line::default() },
                );
                for (entry, nth) in chain.iter().zip(1..).take(MAX_CHAINED) {
                    canvas.dot((x - 20, y), Ink::Text);
                    canvas.arrow(&[(x - 20, y), (x + 22, y)], Stroke::new(Ink::Text, 1.3));
                    x += 22;
                    cell(&mut canvas, &mut x, widest, 2, value(entry));
                    cell(&mut canvas, &mut x, 48, 2, target(entry));
                    let next = if nth == chain.len() {
                        nil()
                    } else {
                        Line::mono(if nth == MAX_CHAINED { "…" } else { "" }, 13)
                    };
                    cell(&mut canvas, &mut x, 40, 2, next);
                }
            }
            (_, [entry, ..]) => {
                cell(&mut canvas, &mut x, 56, 0, target(entry));
                let words = Line::of(
                    &style.say("flow.for-value", json!({ "value": value(entry).prose().plain() })),
                    13,
                )
                .muted();
                canvas.text((x + 10, y), Anchor::Start, words.clone());
                x += 10 + words.width();
            }
            _ => {}
        }
        (canvas.width, canvas.height) = (canvas.width.max(x + 1), canvas.height + ROW);
    }
    if let more @ 1.. = table.slots.len().saturating_sub(MAX_SLOTS) {
        canvas.text(
            (28, canvas.height + 12),
            Anchor::Start,
            Line::sans(style.text("stack.more-records", json!({ "count": more })), 13).muted(),
        );
        canvas.height += 22;
    }
    canvas
}

pub fn as_text(table: &CaseTable, number: usize, style: &Style<'_>) -> TextForm {
    let row = |(index, chain): (usize, &Vec<CaseEntry>)| {
        let entries =
            chain.iter().map(|entry| Prose::code(format!("{} → {}", entry.value, entry.target)));
        vec![Prose::words(index.to_string()), Prose::join(entries, ", ")]
    };
    TextForm::Table {
        head: vec![format!("table{number}"), style.word("flow.entries")],
        rows: table.slots.iter().enumerate().map(row).collect(),
    }
}
