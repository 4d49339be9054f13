//! The `expansion` figure: a call written out, as the body with its arguments put in.

mod copies;

use serde_json::json;

use super::drawing::{Drawing, TextForm};
use super::explain::title;
use super::measure::wrap;
use super::prose::{expand_tabs, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Line, Run};
use super::style::Style;
use crate::settings::{Choice, Mode};
use crate::source::{Diagnostic, Span};
use crate::trace::{Frame, Header, Meaning, State, TokenClass};

const MAX_LINES: usize = 30;
const LEADING: i32 = 22;
const SIZE: i32 = 14;

/// What a name in the body becomes.
enum Change {
    Argument(String),
    Renamed,
}

pub fn draw(state: Option<&State<'_>>, style: &Style<'_>) -> Result<Drawing, Diagnostic> {
    let has_mode = |header: &Header, frame: &Frame, mode: Mode| {
        header[frame.routine].parameters().any(|parameter| parameter.mode == Some(mode))
    };
    let found = state.and_then(|state| {
        let called =
            || state.frames.iter().rev().filter_map(|frame| Some((state, frame, frame.site?)));
        let is_textual = |frame| {
            [Mode::Name, Mode::Macro].iter().any(|&mode| has_mode(state.header, frame, mode))
        };
        called()
            .find(|found| is_textual(found.1))
            .or_else(|| called().find(|found| copies::suffice(state.header, found.1)))
    });
    let (state, frame, site) = found.ok_or_else(|| {
        Diagnostic::error("no call that is active at this moment has parameters that can be written out")
            .hint("give --at 'enter P' for a routine with parameters, in Pascal or C; pass=need and copy-address=return have no such form")
    })?;
    let (header, routine) = (state.header, &state.header[frame.routine]);
    let is_by_name = has_mode(header, frame, Mode::Name);
    let is_macro = !is_by_name && has_mode(header, frame, Mode::Macro);
    let is_spelt_out = !is_macro && copies::suffice(header, frame);
    let written = arguments(state, frame, 0);
    // The owners of what a name means in the caller and in the callee, if those differ.
    let clash = |name: &str| {
        let (inner, field) = header.variable(frame.routine, name)?;
        let (outer, _) = header.variable(state.frame(frame.caller?)?.routine, name)?;
        let is_replaced =
            matches!(field.mode, Some(Mode::Name | Mode::Macro)) && inner == frame.routine;
        (!is_replaced && (inner != outer || inner == frame.routine)).then_some((outer, inner))
    };
    let qualified = |name: &str| {
        let (outer, _) = clash(name).filter(|&(_, inner)| !is_macro && inner != frame.routine)?;
        Some(format!("{}.{name}", header[outer].name))
    };
    let arguments: Vec<String> = written.iter().map(|text| replaced(text, &qualified)).collect();
    let names = || {
        written
            .iter()
            .flat_map(|text| pieces(text))
            .filter(|(_, is_name)| *is_name)
            .map(|(name, _)| name)
    };
    let change = |name: &str| {
        let sighting = header.resolve(frame.routine, name).filter(|sighting| sighting.hops == 0)?;
        let Meaning::Variable { field } = sighting.declaration.meaning else { return None };
        let field = &routine.fields[field as usize];
        match routine
            .parameters()
            .zip(&arguments)
            .find(|(parameter, _)| parameter.name == field.name)
        {
            Some((parameter, text)) if matches!(parameter.mode, Some(Mode::Name | Mode::Macro)) => {
                Some(Change::Argument(bracketed(text)))
            }
            Some((parameter, _)) if is_spelt_out && parameter.is_reference() => {
                Some(Change::Argument(copies::through(header, &format!("{name}′"))))
            }
            _ => (!is_macro).then_some(Change::Renamed),
        }
    };
    let own = routine
        .fields
        .iter()
        .filter(|field| field.is_bound_by_name() && field.mode != Some(Mode::Name));
    let copies =
        if is_spelt_out { copies::of(state, frame, &arguments) } else { Default::default() };
    let facts = json!({
        "is_by_name": is_by_name,
        "has_addresses": is_spelt_out && has_mode(header, frame, Mode::Reference),
        "copies_back": !copies.after.is_empty(),
        "address_of": header.notation.address_of,
        "frame": title(state, frame),
        "routine": routine.name,
        "call": shorten(&header.source.phrase(header[site].span), 70),
        "is_macro": is_macro,
        "has_locals": own.count() > 0,
        "clash": names().find(|name| clash(name).is_some_and(|(_, inner)| inner == frame.routine)),
        "outer_clash": names().find_map(|name| {
            let (outer, inner) = clash(name).filter(|&(_, inner)| inner != frame.routine)?;
            Some(json!({
                "name": name,
                "written_in": header[outer].name,
                "seen_in": header[inner].name,
            }))
        }),
    });
    let panels = [("expansion.before", false), ("expansion.after", true)].map(|(key, expands)| {
        let added = |texts: &[String]| -> Vec<Line> {
            let texts = texts.iter().filter(|_| expands).take(MAX_LINES);
            texts.map(|text| Line::mono(shorten(text, 90), SIZE).ink(Ink::Reference)).collect()
        };
        let lines = [
            added(&copies.before),
            body(header, routine.body, &change, expands, style),
            added(&copies.after),
        ];
        (Line::of(&style.say(key, facts.clone()), 13).bold().muted(), lines.concat())
    });
    let width = panels
        .iter()
        .flat_map(|(heading, lines)| lines.iter().chain([heading]))
        .map(Line::width)
        .max()
        .unwrap_or(0)
        + 24;
    let mut canvas = Canvas::new(width, 0);
    for (heading, lines) in &panels {
        let panel = Area::new(0, canvas.height + 22, width, lines.len() as i32 * LEADING + 14);
        canvas.text((0, canvas.height + 8), Anchor::Start, heading.clone());
        canvas.fill(panel, 6, Ink::Panel);
        lines.iter().zip(0..).for_each(|(line, nth)| {
            canvas.text((12, panel.y + 18 + nth * LEADING), Anchor::Start, line.clone())
        });
        canvas.height = panel.bottom() + 14;
    }
    let text: String = panels[1].1.iter().map(|line| line.prose().plain() + "\n").collect();
    Ok(Drawing {
        body: Canvas { height: canvas.height - 14, ..canvas },
        title: style.say("expansion.after", facts.clone()),
        description: text.split_whitespace().collect::<Vec<_>>().join(" "),
        legend: Vec::new(),
        caption: style.say("expansion.why", facts),
        text: TextForm::Listing { language: header.language.name(), text },
    })
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The runs of letters in `text` and what lies between them, each with whether it can name a variable.
fn pieces(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (before, rest) = text.split_at(at);
        let is_word = is_letter(rest.chars().next()?);
        let length = rest.find(|next| is_letter(next) != is_word).unwrap_or(rest.len());
        at += length;
        Some((
            &rest[..length],
            is_word && !before.ends_with('.') && before.matches('\'').count() % 2 == 0,
        ))
    })
}

fn replaced(text: &str, replacement: &dyn Fn(&str) -> Option<String>) -> String {
    let piece = |(piece, is_name): (&str, bool)| {
        is_name.then(|| replacement(piece)).flatten().unwrap_or_else(|| piece.to_owned())
    };
    pieces(text).map(piece).collect()
}

/// The text of each argument of `frame`, with the caller's own macros put in, a few calls back.
fn arguments(state: &State<'_>, frame: &Frame, calls_back: usize) -> Vec<String> {
    const FEW: usize = 4;
    let header = state.header;
    let caller = frame.caller.and_then(|id| state.frame(id)).filter(|_| calls_back < FEW);
    let outer: Vec<_> = caller
        .iter()
        .flat_map(|caller| {
            header[caller.routine].parameters().zip(arguments(state, caller, calls_back + 1))
        })
        .collect();
    let expanded = |name: &str| {
        let (_, text) = outer.iter().find(|(formal, _)| {
            formal.mode == Some(Mode::Macro) && header.same_name(&formal.name, name)
        })?;
        Some(bracketed(text))
    };
    let spans = frame.site.iter().flat_map(|&site| &header[site].arguments);
    spans.map(|&span| shorten(&replaced(&header.source.phrase(span), &expanded), 400)).collect()
}

/// An argument, in parentheses if an operator outside any brackets could otherwise lose its operand.
fn bracketed(text: &str) -> String {
    let mut open = 0;
    let is_compound = text.chars().any(|letter| {
        open += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        open == 0 && " +-*/<>=".contains(letter)
    });
    if is_compound && !text.starts_with('\'') { format!("({text})") } else { text.to_owned() }
}

/// The lines of a body, with the names that change picked out; and changed, if it `expands`.
fn body(
    header: &Header,
    span: Span,
    change: &dyn Fn(&str) -> Option<Change>,
    expands: bool,
    style: &Style<'_>,
) -> Vec<Line> {
    let source = &header.source;
    let (first, last) = (source.line_of(span.start), source.line_of(span.end));
    let margin = expand_tabs(source.slice(Span::new(source.line_span(first).start, span.start)))
        .chars()
        .take_while(|&c| c == ' ')
        .count();
    let class_at = |offset: u32| {
        header
            .tokens
            .get(header.tokens.partition_point(|(token, _)| token.end <= offset))
            .filter(|(token, _)| token.start <= offset)
            .map(|t| t.1)
    };
    let mut lines = Vec::new();
    for number in (first..=last).take(MAX_LINES) {
        let whole = source.line_span(number);
        let (mut at, end) = (whole.start.max(span.start), whole.end.min(span.end));
        let mut line = Line { size: SIZE, runs: Vec::new() };
        while let Some(letter) = source.slice(Span::new(at, end)).chars().next() {
            let rest = source.slice(Span::new(at, end));
            let piece = &rest
                [..rest.find(|next| is_letter(next) != is_letter(letter)).unwrap_or(rest.len())];
            let is_member = source
                .slice(Span::new(whole.start, at))
                .trim_end()
                .strip_suffix('.')
                .is_some_and(|before| !before.ends_with('.'));
            let (text, ink, bold) = match (class_at(at), change(piece).filter(|_| !is_member)) {
                (None, Some(Change::Argument(text))) => {
                    (if expands { text } else { piece.to_owned() }, Ink::Reference, true)
                }
                (None, Some(Change::Renamed)) if expands => {
                    (format!("{piece}′"), Ink::StaticLink, false)
                }
                (class, _) if line.runs.is_empty() => (
                    expand_tabs(piece)
                        .chars()
                        .enumerate()
                        .filter(|&(column, c)| c != ' ' || column >= margin)
                        .map(|(_, c)| c)
                        .collect(),
                    Ink::Text,
                    class == Some(TokenClass::Keyword),
                ),
                (class, _) => {
                    (piece.replace('\t', " "), Ink::Text, class == Some(TokenClass::Keyword))
                }
            };
            line.runs.push(Run { text, mono: true, bold, ink });
            at += piece.len() as u32;
        }
        lines.extend(wrap(&line, 860).into_iter().take(4));
    }
    let more = (last + 1 - first).saturating_sub(MAX_LINES as u32);
    lines.extend((more > 0).then(|| {
        Line::sans(style.text("source.lines-below", json!({ "count": more })), 13).muted()
    }));
    lines
}
