//! The control-flow diagram. Each construct is a piece that is entered at the top of its axis and
//! left at the bottom, so pieces stack and nest, and no edge crosses another.

use serde_json::json;

use super::chart::Node;
use crate::figure::prose::shorten;
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Line, Point, Segment, Stroke};
use crate::figure::style::Style;
use crate::trace::{CodeLine, CodeRange, Construct, Waypoint};

pub const TEST: Ink = Ink::Routine2;
const EDGE: Stroke = Stroke::new(Ink::Text, 1.3);
const OUTLINE: Stroke = Stroke::new(Ink::Edge, 1.2);
/// The length of the arrow into a box.
const STEM: i32 = 26;
const LEADING: i32 = 21;
/// From a piece to an edge that passes it.
const LANE: i32 = 22;
/// The room for "true" or "false" along an edge.
const ANSWER: i32 = 54;
const LONGEST: usize = 36;

/// Across, 0 is its axis.
#[derive(Default)]
struct Piece {
    canvas: Canvas,
    left: i32,
    right: i32,
    height: i32,
    /// Whether control cannot leave it at the bottom.
    is_closed: bool,
}

impl Piece {
    fn put(&mut self, other: Self, (x, y): Point) {
        (self.left, self.right) = (self.left.max(other.left - x), self.right.max(other.right + x));
        self.canvas.place(other.canvas, (x, y));
    }

    fn then(&mut self, next: Self) {
        let y = self.height;
        (self.height, self.is_closed) = (y + next.height, next.is_closed);
        self.put(next, (0, y));
    }

    fn label(&mut self, (x, y): Point, anchor: Anchor, line: Line) {
        match anchor {
            Anchor::End => self.left = self.left.max(line.width() - x),
            _ => self.right = self.right.max(x + line.width()),
        }
        self.canvas.text((x, y), anchor, line);
    }
}

pub struct Diagram<'d> {
    pub code: &'d [CodeLine],
    pub style: &'d Style<'d>,
    /// Whether the run stands in this code.
    pub is_current: &'d dyn Fn(CodeRange) -> bool,
}

/// `3–7`
pub fn addresses((from, to): CodeRange) -> String {
    match to.saturating_sub(from) {
        0 => String::new(),
        1 => from.to_string(),
        _ => format!("{from}–{}", to - 1),
    }
}

fn numbered(code: CodeRange, text: Line) -> Line {
    let mut line =
        Line::mono(if code.0 < code.1 { addresses(code) + ": " } else { String::new() }, 13)
            .muted();
    line.append(text);
    line
}

impl Diagram<'_> {
    pub fn draw(&self, nodes: &[Node<'_>], name: &str) -> Canvas {
        let terminal = |text: String, is_reached| {
            self.boxed(
                vec![(Line::sans(text, 13).bold(), false)],
                (14, Ink::Paper),
                is_reached,
                false,
            )
        };
        let mut whole = terminal(shorten(name, LONGEST), false);
        whole.then(self.sequence(nodes, true));
        whole.then(terminal(self.style.word("flow.end"), !whole.is_closed));
        let mut canvas = Canvas::new(whole.left + whole.right + 4, whole.height - STEM + 2);
        canvas.place(whole.canvas, (whole.left + 2, 1 - STEM));
        canvas
    }

    fn sequence(&self, nodes: &[Node<'_>], is_reached: bool) -> Piece {
        let mut piece = Piece { is_closed: !is_reached, ..Piece::default() };
        nodes.iter().for_each(|node| piece.then(self.node(node, !piece.is_closed)));
        piece
    }

    fn line(&self, waypoint: &Waypoint) -> (Line, bool) {
        let keyword = match waypoint.is {
            Construct::Case => "case ",
            Construct::Switch => "switch ",
            _ => "",
        };
        let text = format!("{keyword}{}", shorten(&waypoint.text, LONGEST));
        (numbered(waypoint.code, Line::mono(text, 13)), (self.is_current)(waypoint.code))
    }

    fn node(&self, node: &Node<'_>, is_reached: bool) -> Piece {
        match node {
            Node::Steps(steps) => self.boxed(
                steps.iter().map(|step| self.line(step)).collect(),
                (2, Ink::Panel),
                is_reached,
                false,
            ),
            Node::Exit(exit) => {
                let (mut line, is_current) = self.line(exit);
                let code = self.code.get(exit.code.0 as usize..exit.code.1 as usize);
                if let Some(target) = code.and_then(|code| code.last()?.target) {
                    line.append(Line::mono(format!(" → {target}"), 13).muted());
                }
                let piece =
                    self.boxed(vec![(line, is_current)], (14, Ink::Panel), is_reached, false);
                Piece { is_closed: true, ..piece }
            }
            Node::Label(label) => self.boxed(
                vec![(Line::mono(shorten(&label.text, LONGEST), 13).bold(), false)],
                (14, Ink::Paper),
                is_reached,
                false,
            ),
            Node::Folded(code) => {
                let words =
                    self.style.text("code.more", json!({ "count": code.1.saturating_sub(code.0) }));
                self.boxed(
                    vec![(numbered(*code, Line::mono(words, 13).muted()), false)],
                    (2, Ink::Paper),
                    is_reached,
                    true,
                )
            }
            Node::If { test, then, otherwise } => {
                self.choice(self.test(test, is_reached), then, otherwise)
            }
            Node::Loop { before, test, after } => self.repetition(before, test, after, is_reached),
            Node::Case { test, arms } => {
                self.comb(self.test(test, is_reached), arms, test.is == Construct::Switch)
            }
        }
    }

    fn entered(width: i32, height: i32, is_reached: bool) -> Piece {
        let mut piece =
            Piece { left: width / 2, right: width / 2, height: STEM + height, ..Piece::default() };
        if is_reached {
            piece.canvas.arrow(&[(0, 0), (0, STEM)], EDGE);
        }
        piece
    }

    /// Each line comes with whether the run stands at it.
    fn boxed(
        &self,
        lines: Vec<(Line, bool)>,
        (radius, fill): (i32, Ink),
        is_reached: bool,
        is_dashed: bool,
    ) -> Piece {
        let width = (lines.iter().map(|(line, _)| line.width()).max().unwrap_or(0) / 2 + 14) * 2;
        let area = Area::new(-width / 2, STEM, width, lines.len() as i32 * LEADING + 8);
        let mut piece = Self::entered(width, area.height, is_reached);
        let fill = if lines.iter().any(|(_, is_current)| *is_current) { Ink::Mark } else { fill };
        piece.canvas.rectangle(
            area,
            radius,
            Some(fill),
            Some(if is_dashed { OUTLINE.dashed(Dash::Dotted) } else { OUTLINE }),
        );
        for ((line, is_current), nth) in lines.into_iter().zip(0..) {
            piece.canvas.text(
                (area.x + 14, STEM + 14 + nth * LEADING),
                Anchor::Start,
                line.bold_if(is_current),
            );
        }
        piece
    }

    /// A hexagon, whose points are at its left and right edges, halfway down.
    fn test(&self, test: &Waypoint, is_reached: bool) -> Piece {
        const HALF: i32 = 16;
        let (line, is_current) = self.line(test);
        let (inner, outer) = (line.width() / 2 + 6, line.width() / 2 + 6 + HALF);
        let mut piece = Self::entered(2 * outer, 2 * HALF, is_reached);
        let corners =
            [(inner, 0), (outer, HALF), (inner, 2 * HALF), (-inner, 2 * HALF), (-outer, HALF)]
                .map(|(x, y)| Segment::Line((x, STEM + y)));
        let outline = [Segment::Move((-inner, STEM))]
            .into_iter()
            .chain(corners)
            .chain([Segment::Close])
            .collect();
        piece.canvas.shape(outline, if is_current { Ink::Mark } else { TEST }, OUTLINE);
        piece.canvas.text((0, STEM + HALF), Anchor::Middle, line);
        piece
    }

    fn answer(&self, holds: bool) -> Line {
        Line::sans(self.style.word(if holds { "flow.true" } else { "flow.false" }), 12).muted()
    }

    /// Brings an edge that has come down at `x` back to the axis, where it may join another.
    fn rejoin(piece: &mut Piece, path: &[Point], is_joined: bool) {
        let path = [path, &[(path[path.len() - 1].0, piece.height), (0, piece.height)]].concat();
        if is_joined {
            piece.canvas.arrow(&path, EDGE)
        } else {
            piece.canvas.route(&path, EDGE)
        }
        piece.right = piece.right.max(path[path.len() - 2].0 + 1);
    }

    fn choice(&self, mut piece: Piece, then: &[Node<'_>], otherwise: &[Node<'_>]) -> Piece {
        let (point, top) = ((piece.right, piece.height - 16), piece.height);
        let (then, otherwise) = (self.sequence(then, true), self.sequence(otherwise, true));
        let x = (point.0 + ANSWER).max(then.right.max(ANSWER) + LANE + otherwise.left);
        let ends =
            [&then, &otherwise].map(|branch| (!branch.is_closed).then_some(top + branch.height));
        piece.height = top + then.height.max(otherwise.height).max(16) + 18;
        piece.label((8, top + 11), Anchor::Start, self.answer(true));
        piece.label((point.0 + 6, point.1 - 11), Anchor::Start, self.answer(false));
        piece.canvas.route(&[point, (x, point.1), (x, top)], EDGE);
        piece.put(then, (0, top));
        piece.put(otherwise, (x, top));
        ends[0]
            .into_iter()
            .for_each(|end| piece.canvas.route(&[(0, end), (0, piece.height)], EDGE));
        ends[1]
            .into_iter()
            .for_each(|end| Self::rejoin(&mut piece, &[(x, end)], ends[0].is_some()));
        Piece { is_closed: ends == [None; 2], ..piece }
    }

    fn repetition(
        &self,
        before: &[Node<'_>],
        test: &Waypoint,
        after: &[Node<'_>],
        is_reached: bool,
    ) -> Piece {
        const JUNCTION: i32 = 14;
        let mut piece = Piece { height: JUNCTION, ..Piece::default() };
        piece.canvas.route(&[(0, if is_reached { 0 } else { JUNCTION }), (0, JUNCTION)], EDGE);
        piece.then(self.sequence(before, true));
        let hexagon = self.test(test, !piece.is_closed);
        let (half, goes_on_if) = (hexagon.right, test.is == Construct::While);
        piece.then(hexagon);
        let (middle, bottom) = (piece.height - 16, piece.height);
        if after.is_empty() && !goes_on_if {
            let x = -(piece.left + LANE).max(half + ANSWER);
            piece.canvas.arrow(&[(-half, middle), (x, middle), (x, JUNCTION), (0, JUNCTION)], EDGE);
            piece.label((-half - 6, middle - 11), Anchor::End, self.answer(false));
            piece.label((8, bottom + 11), Anchor::Start, self.answer(true));
            piece.canvas.route(&[(0, bottom), (0, bottom + 12)], EDGE);
            return Piece { left: 1 - x, height: bottom + 12, ..piece };
        }
        piece.label((8, bottom + 11), Anchor::Start, self.answer(goes_on_if));
        piece.then(self.sequence(after, true));
        let (back, out, turn) = (
            -piece.left - LANE,
            (piece.right + LANE).max(half + ANSWER),
            (piece.height + 16).max(bottom + STEM),
        );
        if !piece.is_closed {
            piece.canvas.arrow(
                &[(0, piece.height), (0, turn), (back, turn), (back, JUNCTION), (0, JUNCTION)],
                EDGE,
            );
        }
        piece.label((half + 6, middle - 11), Anchor::Start, self.answer(!goes_on_if));
        piece.height = turn + 16;
        Self::rejoin(&mut piece, &[(half, middle), (out, middle)], false);
        Piece { left: 1 - back, is_closed: false, ..piece }
    }

    /// The arms hang one under another from a spine. Those of a `switch` run on into the next.
    fn comb(&self, mut piece: Piece, arms: &[(&Waypoint, Vec<Node<'_>>)], runs_on: bool) -> Piece {
        let label = |arm: &Waypoint| match arm.is {
            Construct::Arm => Line::mono(shorten(&arm.text, 16), 13),
            _ => Line::sans(self.style.word("flow.otherwise"), 12).muted(),
        };
        let breaks = |body: &[Node<'_>]| {
            runs_on && matches!(body.last(), Some(Node::Exit(exit)) if exit.is == Construct::Break)
        };
        let pieces: Vec<Piece> = arms.iter().map(|(_, body)| self.sequence(body, true)).collect();
        let widest_label = arms.iter().map(|(arm, _)| label(arm).width()).max().unwrap_or(0);
        let x = pieces.iter().map(|arm| arm.left + LANE).fold(widest_label + 30, i32::max);
        let out = pieces.iter().map(|arm| x + arm.right + LANE).fold(x + LANE, i32::max);
        let (top, mut y, mut exits) = (piece.height, piece.height + 26, Vec::new());
        for (((arm, body), own), nth) in arms.iter().zip(pieces).zip(1..) {
            let is_last = nth == arms.len();
            piece.canvas.route(&[(0, if is_last { top } else { y }), (0, y), (x, y)], EDGE);
            piece.label((8, y - 11), Anchor::Start, label(arm));
            let (end, is_open) = (y + own.height, !own.is_closed);
            piece.put(own, (x, y));
            y = end + if body.is_empty() { 28 } else { 40 };
            match (is_open && runs_on && !is_last, is_open || breaks(body)) {
                (true, _) => piece.canvas.arrow(&[(x, end), (x, y)], EDGE),
                (_, true) => {
                    let turn = if body.is_empty() { end } else { end + 14 };
                    let path = [(x, end), (x, turn), (out, turn)];
                    if exits.is_empty() {
                        piece.canvas.route(&path, EDGE)
                    } else {
                        piece.canvas.arrow(&path, EDGE)
                    }
                    exits.push((out, turn));
                }
                _ => {}
            }
        }
        piece.height = y - 10;
        exits.first().into_iter().for_each(|&first| Self::rejoin(&mut piece, &[first], false));
        Piece { is_closed: exits.is_empty(), ..piece }
    }
}
