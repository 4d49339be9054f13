//! The `compare` figure: one program under several disciplines, and where the runs first part.

mod beats;

use serde_json::{Value as Json, json};

use super::drawing::{Drawing, Figure, Key, TextForm, complete};
use super::painter::{Job, sketch};
use super::prose::{Prose, shorten};
use super::scene::{Anchor, Canvas, Ink, Line};
use super::stack::{Stacks, Subject};
use super::style::Style;
use super::table::{self, TableRow};
use crate::settings::{Choice, Part};
use crate::source::Diagnostic;
use crate::trace::{Callee, Fault, Header, Recording};
use beats::{Beat, Course, Next, course};

/// One of the runs to compare.
pub struct Variant<'v> {
    /// Each setting that is varied, with its value here.
    pub settings: Vec<(&'static str, &'static str)>,
    /// Why there is no run, if the program cannot be compiled so.
    pub run: Result<&'v dyn Recording, String>,
}

struct Entry<'e> {
    variant: &'e Variant<'e>,
    run: Result<(&'e dyn Recording, Course), &'e str>,
}

/// How a run fails, if it does, in a few words.
fn failure(course: &Course, style: &Style<'_>) -> Option<String> {
    let facts =
        |fault: &Fault| json!({ "message": fault.to_string(), "kind": json!(fault)["kind"] });
    course.fault.as_ref().map(|fault| style.text("compare.fault", facts(fault)))
}

impl Entry<'_> {
    fn label(&self, style: &Style<'_>) -> String {
        let word = |(setting, value): &(&str, &str)| {
            style.text("compare.value", json!({ "setting": setting, "value": value }))
        };
        self.variant.settings.iter().map(word).collect::<Vec<_>>().join(", ")
    }

    fn course(&self) -> Option<&Course> {
        self.run.as_ref().ok().map(|(_, course)| course)
    }

    /// What it prints, and how it fails if it does.
    fn outcome(&self, among: &[Entry<'_>], style: &Style<'_>, room: usize) -> Prose {
        let outputs =
            || among.iter().filter_map(Entry::course).map(|course| course.output.as_str());
        let shows_spaces = outputs().any(|one| outputs().any(|other| differ_in_spaces(one, other)));
        let course = self.course();
        let printed =
            course.map(|course| shorten(&on_one_line(&course.output, shows_spaces), room));
        let failure = match &self.run {
            Ok((_, course)) => failure(course, style),
            Err(reason) => {
                Some(style.text("compare.fault", json!({ "message": reason, "kind": null })))
            }
        };
        let facts = json!({
            "printed": printed,
            "failure": failure.map(|failure| shorten(&failure, room + 20)),
            "reads_unassigned": course.is_some_and(|course| course.reads_unassigned),
        });
        style.say("compare.outcome", facts)
    }

    fn cost(&self) -> Option<u64> {
        self.course()
            .filter(|course| course.fault.is_none())
            .map(|course| course.cost.reads + course.cost.writes)
    }
}

fn differ_in_spaces(one: &str, other: &str) -> bool {
    one != other && one.split_whitespace().eq(other.split_whitespace())
}

fn on_one_line(output: &str, shows_spaces: bool) -> String {
    let lines = output
        .lines()
        .map(|line| if shows_spaces { line.replace(' ', "␣") } else { line.trim().to_owned() });
    lines.collect::<Vec<_>>().join(" ⏎ ")
}

/// The first beat in which two runs differ.
fn parting(one: &Course, other: &Course) -> Option<usize> {
    one.beats.iter().zip(&other.beats).position(|(one, other)| !one.agrees_with(other))
}

pub fn compare(variants: &[Variant<'_>], style: &Style<'_>) -> Result<Figure, Diagnostic> {
    let mut entries = Vec::new();
    for variant in variants {
        let run = match &variant.run {
            Ok(recording) => Ok((*recording, course(*recording)?)),
            Err(reason) => Err(reason.as_str()),
        };
        entries.push(Entry { variant, run });
    }
    let base = entries.iter().find(|entry| entry.course().is_some());
    let partings: Vec<Option<usize>> =
        entries.iter().map(|entry| parting(base?.course()?, entry.course()?)).collect();
    // A run that fails or reads an unassigned variable is the pair only if no sound one differs.
    let is_unsound = |entry: &Entry<'_>| {
        entry.course().is_none_or(|course| course.fault.is_some() || course.reads_unassigned)
    };
    let first = entries
        .iter()
        .zip(&partings)
        .filter_map(|(entry, at)| Some((entry, (*at)?)))
        .min_by_key(|(entry, at)| (is_unsound(entry), *at));

    let (head, rows) = match variants.first().map(|variant| variant.settings.len()) {
        Some(2) => grid(&entries, style),
        _ => list(&entries, &partings, base, style),
    };
    let mut parts = vec![table::draw(&head, &rows)];
    let (legend, caption) = match base.zip(first) {
        Some((base, (other, at))) => {
            let (states, legend, reason) = states([base, other], at, style)?;
            parts.push(states);
            (legend, reason)
        }
        None => (Vec::new(), agreement(&entries, style)),
    };
    let mut body = Canvas::new(parts.iter().map(|part| part.width).max().unwrap_or(0), 0);
    for part in parts {
        let (left, top) =
            ((body.width - part.width) / 2, if body.height > 0 { body.height + 22 } else { 0 });
        body.height = top + part.height;
        body.place(part, (left, top));
    }
    let cells: Vec<Vec<Prose>> =
        rows.iter().map(|row| row.cells.iter().map(Line::prose).collect()).collect();
    let settings: Vec<&str> = variants
        .iter()
        .take(1)
        .flat_map(|variant| &variant.settings)
        .map(|(name, _)| *name)
        .collect();
    let drawing = Drawing {
        body,
        title: style.say("compare.title", json!({ "settings": settings })),
        description: Prose::join(
            cells.iter().map(|row| Prose::join(row.iter().cloned(), ", ")).chain([caption.clone()]),
            "; ",
        )
        .plain(),
        legend,
        caption,
        text: TextForm::Table {
            head: head.into_iter().map(|(title, _)| title).collect(),
            rows: cells,
        },
    };
    Ok(complete(vec![drawing], style).remove(0))
}

type Table = (Vec<(String, bool)>, Vec<TableRow>);

fn list(
    entries: &[Entry<'_>],
    partings: &[Option<usize>],
    base: Option<&Entry<'_>>,
    style: &Style<'_>,
) -> Table {
    let setting = entries.first().map_or(String::new(), |entry| {
        entry.variant.settings.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
    });
    let parts = style.text("compare.parts", json!({ "base": base.map(|base| base.label(style)) }));
    let head = vec![
        (setting, false),
        (style.word("compare.output"), false),
        (style.word("compare.cost"), true),
        (parts, false),
    ];
    let rows = entries.iter().zip(partings).map(|(entry, at)| {
        let line = at
            .zip(entry.run.as_ref().ok())
            .map(|(at, (run, course))| run.header().source.line_of(course.beats[at].span.start));
        let is_compared = entry.course().is_some_and(|course| !course.is_cut)
            && base.is_some_and(|base| !std::ptr::eq(base, entry));
        let cells = vec![
            Line::sans(entry.label(style), 14).bold(),
            Line::of(&entry.outcome(entries, style, 56), 14).ink(if entry.cost().is_some() {
                Ink::Text
            } else {
                Ink::Alert
            }),
            Line::sans(entry.cost().map_or(String::new(), |cost| cost.to_string()), 14),
            Line::of(
                &style.say("compare.parts-at", json!({ "line": line, "is_compared": is_compared })),
                14,
            )
            .muted(),
        ];
        TableRow { cells, tint: None }
    });
    (head, rows.collect())
}

/// The setting with more values runs down the side, and the other across.
fn grid(entries: &[Entry<'_>], style: &Style<'_>) -> Table {
    let values = |which: usize| {
        entries.iter().map(|entry| entry.variant.settings[which]).fold(
            Vec::new(),
            |mut seen, value| {
                seen.extend((!seen.contains(&value)).then_some(value));
                seen
            },
        )
    };
    let (down, across) = if values(0).len() >= values(1).len() {
        (values(0), values(1))
    } else {
        (values(1), values(0))
    };
    let titles = across.iter().flat_map(|(name, value)| [(format!("{name}: {value}"), false)]);
    let head = down
        .first()
        .map(|(name, _)| ((*name).to_owned(), false))
        .into_iter()
        .chain(titles)
        .collect();
    let rows = down.iter().map(|row| {
        let own = across.iter().filter_map(|column| {
            entries.iter().find(|entry| {
                [row, column].iter().all(|wanted| entry.variant.settings.contains(wanted))
            })
        });
        let cells = own.map(|entry| {
            let ink = if entry.cost().is_some() { Ink::Text } else { Ink::Alert };
            let mut line = Line::of(&entry.outcome(entries, style, 24), 14).ink(ink);
            let cost =
                entry.cost().map(|cost| style.text("compare.cost-aside", json!({ "cost": cost })));
            line.runs.extend(
                cost.into_iter().flat_map(|cost| Line::sans(format!("  {cost}"), 14).muted().runs),
            );
            line
        });
        TableRow {
            cells: std::iter::once(Line::sans(row.1, 14).bold()).chain(cells).collect(),
            tint: None,
        }
    });
    (head, rows.collect())
}

/// What the value of each varied setting means, where it differs from that of `other`.
fn rules(entry: &Entry<'_>, other: &Entry<'_>, style: &Style<'_>) -> Prose {
    let differing =
        entry.variant.settings.iter().filter(|setting| !other.variant.settings.contains(setting));
    // What a name means under dynamic scope turns on the binding too, once a routine is passed.
    let header = entry.run.as_ref().ok().map(|(run, _)| run.header());
    let passes_routines = |header: &&Header| {
        header.is_dynamic()
            && header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)))
    };
    let binding =
        header.filter(passes_routines).map(|header| ("binding", header.discipline.binding.name()));
    let mut differing: Vec<_> = differing.copied().collect();
    differing.extend(
        binding.filter(|binding| {
            matches!(differing[..], [("scope", _)]) && !differing.contains(binding)
        }),
    );
    let differing = differing.into_iter();
    Prose::join(
        differing.map(|(name, value)| style.say(&format!("rule.{name}-{value}"), Json::Null)),
        " ",
    )
}

/// Both states just after beat `at`, side by side; and why they differ.
fn states(
    pair: [&Entry<'_>; 2],
    at: usize,
    style: &Style<'_>,
) -> Result<(Canvas, Vec<Key>, Prose), Diagnostic> {
    let bare = style.preferring(Part::Registers, false);
    let mut legend = Vec::new();
    let mut canvas = Canvas::default();
    let mut sentences = Vec::new();
    for (entry, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
        let (Ok((run, course)), Some(theirs)) = (&entry.run, other.course()) else { continue };
        let (header, beat) = (run.header(), &course.beats[at]);
        let job = Job::new(
            Box::new(Stacks::new(header, bare.clone(), Subject::Changes)),
            &[beat.after],
            &bare,
        );
        let place = json!({
            "line": header.source.line_of(beat.span.start),
            "statement": shorten(&header.source.phrase(beat.span), 48),
            "is_return": beat.is_return,
            "label": entry.label(style),
        });
        for drawing in sketch(*run, vec![job], |_| ())?.into_iter().flatten() {
            let heading = Line::of(&style.say("compare.state", place.clone()), 14).bold();
            let (left, width) = (canvas.width, drawing.body.width.max(heading.width()) + 32);
            canvas.text((left + width / 2, 8), Anchor::Middle, heading);
            (canvas.width, canvas.height) =
                (left + width, canvas.height.max(drawing.body.height + 30));
            let centred = left + (width - drawing.body.width) / 2;
            canvas.place(drawing.body, (centred, 30));
            legend.extend(drawing.legend);
        }
        sentences.extend(sentences.is_empty().then(|| style.say("compare.where", place)));
        sentences.extend([
            rules(entry, other, style),
            style.say(
                "compare.does",
                what_it_does(header, course, [beat, &theirs.beats[at]], style),
            ),
        ]);
    }
    Ok((canvas, legend, Prose::join(sentences, " ")))
}

fn what_it_does(
    header: &Header,
    course: &Course,
    [beat, theirs]: [&Beat; 2],
    style: &Style<'_>,
) -> Json {
    let effects: Vec<Json> = beat
        .effects
        .iter()
        .map(|effect| json!({ "name": effect.name, "owner": effect.owner, "value": effect.value }))
        .collect();
    let (next, target) = match beat.next {
        _ if beat.next == theirs.next => ("", Json::Null),
        Next::Line(line) => ("line", line.into()),
        Next::Call(routine) => ("call", header[routine].name.as_str().into()),
        Next::Raise => ("raise", Json::Null),
        Next::Error => ("error", failure(course, style).into()),
        Next::Leave | Next::Return | Next::End => ("end", Json::Null),
    };
    let is_disputed = |(name, owner): &&(String, String)| {
        !theirs.found.contains(&(name.clone(), owner.clone()))
            && theirs.found.iter().any(|(same, _)| same == name)
    };
    let found = beat
        .found
        .iter()
        .find(is_disputed)
        .map(|(name, owner)| json!({ "name": name, "owner": owner }));
    let printed = on_one_line(&beat.printed, differ_in_spaces(&beat.printed, &theirs.printed));
    let spared: Vec<&String> = theirs.effects.iter().map(|effect| &effect.name).collect();
    json!({
        "found": found,
        "spared": spared,
        "effects": effects,
        "printed": printed,
        "next": next,
        "target": target,
    })
}

/// What there is to say of runs that never part.
fn agreement(entries: &[Entry<'_>], style: &Style<'_>) -> Prose {
    let costed = || entries.iter().filter_map(|entry| Some((entry.cost()?, entry)));
    let (cheapest, dearest) =
        (costed().min_by_key(|(cost, _)| *cost), costed().max_by_key(|(cost, _)| *cost));
    let Some(((least, cheapest), (most, dearest))) = cheapest.zip(dearest) else {
        return style.say("compare.none", Json::Null);
    };
    let facts = json!({
        "cheapest": cheapest.label(style),
        "least": least,
        "dearest": dearest.label(style),
        "most": most,
        "all_work": costed().count() == entries.len(),
        "is_cut": entries.iter().filter_map(Entry::course).any(|course| course.is_cut),
    });
    let why =
        (least < most).then(|| [rules(cheapest, dearest, style), rules(dearest, cheapest, style)]);
    Prose::join(
        std::iter::once(style.say("compare.agree", facts)).chain(why.into_iter().flatten()),
        " ",
    )
}
