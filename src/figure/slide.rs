//! Moments of a run with the source, the stack and the tree side by side: as 16:9 slides, or as
//! loose panes that a web page can rearrange.

use serde_json::json;

use super::code::{CodeAreas, Scope};
use super::drawing::{Drawing, Key, legend, shared_keys};
use super::kind::Kind;
use super::measure::wrap;
use super::painter::{Job, sketch};
use super::prose::{Prose, expand_tabs, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Line, Scene, Stroke};
use super::source;
use super::stack::{Stacks, Subject};
use super::style::{Room, Style};
use crate::settings::{Pane, Part};
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Recording, State};

/// What a slide is drawn for. On one up to [`ROOMY`] wide, the smallest text is still 12 px of this.
const WIDTH: i32 = 1280;
const ROOMY: i32 = 1376;
const MARGIN: i32 = 40;
const TOP: i32 = 84;
const GAP: i32 = 20;
const HEADING: i32 = 24;
const CAPTION_LEADING: i32 = 24;
const NARROWEST_SOURCE: i32 = 340;
const WIDEST_SOURCE: i32 = 600;
const NARROWEST_TREE: i32 = 200;
/// How many of the last lines of output are shown.
const PRINTED: usize = 2;

/// A moment, and what is said of it.
pub struct Remark {
    pub hit: Hit,
    pub title: Prose,
    pub explanation: Prose,
    printed: Vec<String>,
}

impl Remark {
    pub fn new(state: &State<'_>, title: Prose, explanation: Prose) -> Self {
        let last = state.output.lines().rev().take(PRINTED);
        let mut printed: Vec<String> = last.map(|line| shorten(&expand_tabs(line), 200)).collect();
        printed.reverse();
        Self { hit: Hit::here(state), title, explanation, printed }
    }
}

/// One pane at each moment. They all have one size.
struct Series {
    drawings: Vec<Drawing>,
    width: i32,
    height: i32,
}

struct Deck<'d> {
    recording: &'d dyn Recording,
    remarks: &'d [Remark],
    style: Style<'d>,
    /// Whether the code area is shown, and so the data area with every cell.
    has_code: bool,
}

/// Where the panes of each slide go.
struct Plan {
    width: i32,
    bottom: i32,
    /// Each with its left edge and its width.
    panes: Vec<(Pane, Series, i32, i32)>,
    keys: Canvas,
    /// The left edge and the width of what stands at the foot of a column: output, then legend.
    foot: (i32, i32),
}

impl<'d> Deck<'d> {
    fn new(
        recording: &'d dyn Recording,
        remarks: &'d [Remark],
        panes: &[Pane],
        style: &Style<'d>,
    ) -> Self {
        let has_code = panes.contains(&Pane::Code);
        Self { recording, remarks, style: style.preferring(Part::Registers, has_code), has_code }
    }

    /// A code file is its own code area.
    fn has_source(&self, panes: &[Pane]) -> bool {
        panes.contains(&Pane::Source) && !(self.has_code && self.recording.header().is_code_file())
    }

    fn series(&self, kind: Kind, style: &Style<'d>) -> Result<Series, Diagnostic> {
        let (header, hits): (_, Vec<Hit>) =
            (self.recording.header(), self.remarks.iter().map(|remark| remark.hit).collect());
        let job = match kind {
            Kind::Code => Job::new(
                Box::new(CodeAreas::new(header, style.clone(), Scope::CodeArea)),
                &hits,
                style,
            ),
            Kind::Stack if self.has_code => Job::new(
                Box::new(Stacks::new(header, style.clone(), Subject::Instruction)),
                &hits,
                style,
            ),
            _ => kind.job(header, style, &hits)?,
        };
        let drawings: Vec<Drawing> =
            sketch(self.recording, vec![job], |_| ())?.into_iter().flatten().collect();
        let most = |side: fn(&Canvas) -> i32| {
            drawings.iter().map(|drawing| side(&drawing.body)).max().unwrap_or(0)
        };
        Ok(Series { width: most(|body| body.width), height: most(|body| body.height), drawings })
    }

    fn within(&self, kind: Kind, width: i32, height: i32) -> Result<Series, Diagnostic> {
        self.series(kind, &Style { room: Some(Room { width, height }), ..self.style.clone() })
    }

    fn keys(&self, stack: &Series) -> Vec<Key> {
        shared_keys(&stack.drawings, &self.style)
    }

    fn printed_height(&self) -> i32 {
        match self.remarks.iter().map(|remark| remark.printed.len() as i32).max() {
            Some(lines @ 1..) => HEADING + lines * 20 + 12,
            _ => 0,
        }
    }

    fn printed(&self, remark: &Remark, width: i32) -> Canvas {
        let mut canvas = Canvas::new(width, self.printed_height());
        if !remark.printed.is_empty() {
            canvas.text((0, 8), Anchor::Start, self.heading("slide.output"));
        }
        for (line, nth) in remark.printed.iter().zip(0..) {
            let line = Line::mono(shorten(line, (width / 9).max(8) as usize), 14);
            let first = wrap(&line, width).into_iter().next().unwrap_or_default();
            canvas.text((0, HEADING + 6 + nth * 20), Anchor::Start, first);
        }
        canvas
    }

    fn heading(&self, key: &str) -> Line {
        Line::sans(self.style.word(key), 13).bold().muted()
    }

    fn explanation(&self, remark: &Remark, width: i32) -> Vec<Line> {
        match self.style.shows(Part::Caption) {
            true => wrap(&Line::of(&remark.explanation, 17), width - 2 * MARGIN - 36),
            false => Vec::new(),
        }
    }

    /// Where the panes end, and the panel for the explanation starts.
    fn bottom(&self, width: i32) -> i32 {
        let lines = self.remarks.iter().map(|remark| self.explanation(remark, width).len()).max();
        width * 9 / 16
            - 24
            - lines
                .filter(|&lines| lines > 0)
                .map_or(0, |lines| lines as i32 * CAPTION_LEADING + 14 + 12)
    }

    /// The stack, and the narrowest slide that holds it. It is folded before text gets small.
    fn stack(&self, panes: &[Pane], code: i32) -> Result<(Series, i32), Diagnostic> {
        let beside = code
            + if self.has_source(panes) { self.source_width().min(460) } else { NARROWEST_SOURCE };
        let fits = |stack: &Series, width: i32| {
            TOP + stack.height <= self.bottom(width)
                && 2 * MARGIN + beside + GAP + stack.width <= width
        };
        let mut best: Option<(Series, i32)> = None;
        let folds =
            if self.style.is_fold_chosen { vec![self.style.fold] } else { vec![8, 6, 5, 4, 3] };
        for fold in folds {
            let stack = self.series(Kind::Stack, &Style { fold, ..self.style.clone() })?;
            let width = (WIDTH..).step_by(32).find(|&width| fits(&stack, width)).unwrap_or(WIDTH);
            if width <= ROOMY {
                return Ok((stack, width));
            }
            best = best.filter(|(_, least)| *least <= width).or(Some((stack, width)));
        }
        best.ok_or_else(|| Diagnostic::error("there is no moment to draw"))
    }

    fn source_width(&self) -> i32 {
        source::code_width(self.recording.header()).clamp(NARROWEST_SOURCE, WIDEST_SOURCE)
    }

    fn plan(&self, panes: &[Pane]) -> Result<Plan, Diagnostic> {
        let code = self
            .has_code
            .then(|| self.within(Kind::Code, 0, 0))
            .transpose()?
            .map_or(0, |code| code.width + GAP);
        let (stack, least) = self.stack(panes, code)?;
        let has_source = self.has_source(panes);
        let wanted = if has_source { self.source_width() + GAP } else { 0 };
        let spare = |width: i32| width - 2 * MARGIN - wanted - code - stack.width - GAP;
        let with_tree = (least..=ROOMY.max(least))
            .step_by(32)
            .find(|&width| spare(width) >= NARROWEST_TREE + 40);
        let has_tree = panes.contains(&Pane::Tree) && self.recording.header().routines.len() > 1;
        let width = with_tree.filter(|_| has_tree).unwrap_or(least);
        let (bottom, keys) = (self.bottom(width), self.keys(&stack));
        let has_side = spare(width) >= NARROWEST_TREE || !has_source;
        let source_width = if has_side {
            wanted - GAP
        } else {
            (wanted - GAP + spare(width) + GAP).min(WIDEST_SOURCE)
        };
        let stack_left = MARGIN + source_width + GAP + code;
        let side_left = stack_left + stack.width + GAP;
        let foot =
            if has_side { (side_left, width - MARGIN - side_left) } else { (MARGIN, source_width) };
        let keys = legend(&keys, foot.1);
        let above_foot = bottom - TOP - HEADING - keys.height - self.printed_height() - 12;
        let mut placed = Vec::new();
        if has_source {
            let height = if has_side { bottom - TOP - HEADING } else { above_foot };
            placed.push((
                Pane::Source,
                self.within(Kind::Source, source_width, height)?,
                MARGIN,
                source_width,
            ));
        }
        if self.has_code {
            placed.push((
                Pane::Code,
                self.within(Kind::Code, code, bottom - TOP - HEADING)?,
                stack_left - code,
                code - GAP,
            ));
        }
        if has_side && has_tree {
            let tree = Some(self.within(Kind::Tree, foot.1, above_foot)?);
            let tree = tree.filter(|tree| tree.width <= foot.1 && tree.height <= above_foot);
            placed.extend(tree.map(|tree| (Pane::Tree, tree, foot.0, foot.1)));
        }
        let room = if has_side { stack.width } else { width - MARGIN - stack_left };
        placed.push((Pane::Stack, stack, stack_left, room));
        Ok(Plan { width, bottom, panes: placed, keys, foot })
    }

    fn slide(&self, plan: &Plan, nth: usize) -> Scene {
        let (remark, width) = (&self.remarks[nth], plan.width);
        let mut page = Canvas::new(width, width * 9 / 16);
        let count = self
            .style
            .text("slide.number", json!({ "number": nth + 1, "count": self.remarks.len() }));
        let room = width - 2 * MARGIN - 120;
        let whole = remark.title.plain();
        let sized = (20..=28).rev().map(|size| Line::sans(&whole, size).bold());
        let cut = (8..whole.chars().count())
            .rev()
            .map(|most| Line::sans(shorten(&whole, most), 20).bold());
        let title = sized.chain(cut).find(|line| line.width() <= room).unwrap_or_default();
        page.text((MARGIN, 40), Anchor::Start, title);
        page.text((width - MARGIN, 44), Anchor::End, Line::sans(count, 14).muted());
        page.rule((MARGIN, 68), (width - MARGIN, 68), Stroke::new(Ink::Rule, 1.0));
        let mut description = vec![remark.explanation.plain()];
        for (pane, series, left, room) in &plan.panes {
            let heading = match pane {
                Pane::Source => self.heading("slide.source"),
                Pane::Code => self.heading("slide.code"),
                Pane::Tree => self.heading("slide.tree"),
                Pane::Stack => Line::default(),
            };
            let top = TOP + if heading.is_empty() { 0 } else { HEADING };
            let indent = if *pane == Pane::Source { 0 } else { (room - series.width) / 2 };
            page.text((*left, TOP + 8), Anchor::Start, heading);
            page.place(series.drawings[nth].body.clone(), (left + indent, top));
            description.push(series.drawings[nth].description.clone());
        }
        let keys_top = plan.bottom - plan.keys.height;
        page.place(
            self.printed(remark, plan.foot.1),
            (plan.foot.0, keys_top - self.printed_height()),
        );
        page.place(plan.keys.clone(), (plan.foot.0, keys_top));
        let panel = Area::new(
            MARGIN,
            plan.bottom + 12,
            width - 2 * MARGIN,
            page.height - 24 - plan.bottom - 12,
        );
        let lines = self.explanation(remark, width);
        if !lines.is_empty() {
            page.fill(panel, 8, Ink::Panel);
        }
        for (line, nth) in lines.into_iter().zip(0..) {
            page.text((MARGIN + 18, panel.y + 19 + nth * CAPTION_LEADING), Anchor::Start, line);
        }
        Scene {
            width,
            height: page.height,
            title: whole,
            description: description.join(" "),
            shapes: page.shapes,
        }
    }
}

/// A slide for each remark. Every pane keeps its place throughout.
pub fn slides<'d>(
    recording: &'d dyn Recording,
    remarks: &'d [Remark],
    panes: &[Pane],
    style: &Style<'d>,
) -> Result<Vec<Scene>, Diagnostic> {
    let deck = Deck::new(recording, remarks, panes, style);
    let plan = deck.plan(panes)?;
    Ok((0..remarks.len()).map(|nth| deck.slide(&plan, nth)).collect())
}

/// For each remark, a picture of each pane.
pub fn loose_panes<'d>(
    recording: &'d dyn Recording,
    remarks: &'d [Remark],
    panes: &[Pane],
    style: &Style<'d>,
) -> Result<Vec<Vec<Scene>>, Diagnostic> {
    const EDGE: i32 = 4;
    let deck = Deck::new(recording, remarks, panes, style);
    let stack = deck.series(Kind::Stack, &deck.style)?;
    let keys = legend(&deck.keys(&stack), stack.width.max(300));
    let (width, height) = (
        deck.source_width().min(440),
        (stack.height + keys.height - deck.printed_height()).max(420),
    );
    let code = deck.has_code.then(|| deck.within(Kind::Code, 0, height)).transpose()?;
    let source =
        deck.has_source(panes).then(|| deck.within(Kind::Source, width, height)).transpose()?;
    let has_tree = panes.contains(&Pane::Tree) && recording.header().routines.len() > 1;
    let tree = has_tree.then(|| deck.within(Kind::Tree, 640, 460)).transpose()?;
    let scene = |series: &Series, nth: usize, foot: Canvas| {
        let drawing = &series.drawings[nth];
        let mut page =
            Canvas::new(series.width.max(foot.width) + 2 * EDGE, series.height + foot.height + GAP);
        let left = (page.width - foot.width) / 2;
        page.place(drawing.body.clone(), ((page.width - series.width) / 2, EDGE));
        page.place(foot, (left, series.height + GAP - EDGE));
        Scene {
            width: page.width,
            height: page.height,
            title: drawing.title.plain(),
            description: drawing.description.clone(),
            shapes: page.shapes,
        }
    };
    let of_remark = |(nth, remark): (usize, &Remark)| {
        let source = source.as_ref().map(|source| scene(source, nth, deck.printed(remark, width)));
        let tree = tree.as_ref().map(|tree| scene(tree, nth, Canvas::default()));
        let code = code.as_ref().map(|code| scene(code, nth, Canvas::default()));
        source
            .into_iter()
            .chain(code)
            .chain([scene(&stack, nth, keys.clone())])
            .chain(tree)
            .collect()
    };
    Ok(remarks.iter().enumerate().map(of_remark).collect())
}
