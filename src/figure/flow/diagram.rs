//! The control-flow diagram: how each construct is laid out from the fragments of its parts.

use super::chart::{FlowArm, FlowNode};
use super::format_addresses;
use super::fragment::{BoxStyle, EdgeEnd, Fragment, Inflow, NodeLine, STEM, TestExits};
use crate::figure::prose::{CountFacts, shorten};
use crate::figure::scene::{Canvas, Position, TextLine};
use crate::figure::style::Style;
use crate::trace::{CodeLine, CodeRange, Construct, Waypoint};

const FONT_SIZE: i32 = 13;
const EDGE_LABEL_SIZE: i32 = 12;
const MAX_TEXT_LENGTH: usize = 36;
const MAX_ARM_LABEL_LENGTH: usize = 16;

/// From a fragment to an edge that passes it.
const LANE_GAP: i32 = 22;

/// The room for "true" or "false" along an edge.
const OUTCOME_WIDTH: i32 = 54;
/// From the axis to a label beside it, and from a test's point to the label of its edge.
const AXIS_LABEL_GAP: i32 = 8;
const POINT_LABEL_GAP: i32 = 6;
/// From a level edge, or from the bottom of a test, to the middle of a label.
const LABEL_OFFSET: i32 = 11;

/// How far below the top of a loop its back edge joins the axis.
const LOOP_JUNCTION: i32 = 14;

/// Draws the diagram of one routine.
pub struct Diagram<'d> {
    pub code: &'d [CodeLine],
    pub style: &'d Style<'d>,
    /// The line that the run has reached, if this routine is running.
    pub current_line: Option<u32>,
}

impl Diagram<'_> {
    /// Draws `nodes` between a box with the routine's `name` and a box for its end.
    pub fn draw(&self, nodes: &[FlowNode<'_>], name: &str) -> Canvas {
        let terminal = |text: String, inflow: Inflow| {
            let line = NodeLine::plain(TextLine::sans(text, FONT_SIZE).bold());
            Fragment::boxed(vec![line], BoxStyle::PLACE, inflow)
        };

        let mut diagram = terminal(shorten(name, MAX_TEXT_LENGTH), Inflow::None);
        diagram.append(self.sequence(nodes));
        diagram.append(terminal(self.style.word("flow.end"), diagram.outflow()));
        diagram.into_canvas()
    }

    /// The nodes, one under another.
    fn sequence(&self, nodes: &[FlowNode<'_>]) -> Fragment {
        let mut sequence = Fragment::default();
        for node in nodes {
            sequence.append(self.node(node, sequence.outflow()));
        }
        sequence
    }

    fn node(&self, node: &FlowNode<'_>, inflow: Inflow) -> Fragment {
        match node {
            FlowNode::Statements(statements) => {
                let lines = statements.iter().map(|statement| self.line(statement)).collect();
                Fragment::boxed(lines, BoxStyle::STATEMENTS, inflow)
            }
            FlowNode::Exit(exit) => self.exit(exit, inflow),
            FlowNode::Label(label) => {
                let line = TextLine::mono(shorten(&label.text, MAX_TEXT_LENGTH), FONT_SIZE).bold();
                Fragment::boxed(vec![NodeLine::plain(line)], BoxStyle::PLACE, inflow)
            }
            FlowNode::Folded(code) => self.folded(*code, inflow),
            FlowNode::If { test, then, otherwise } => {
                self.conditional(test, then, otherwise, inflow)
            }
            FlowNode::Loop { before, test, after } => self.repetition(before, test, after, inflow),
            FlowNode::Case { test, arms } => self.selection(test, arms, inflow),
        }
    }

    /// The text of a statement or a test, after the addresses of its code.
    fn line(&self, waypoint: &Waypoint) -> NodeLine {
        let keyword = match waypoint.is {
            Construct::Case => "case ",
            Construct::Switch => "switch ",
            _ => "",
        };
        let text = format!("{keyword}{}", shorten(&waypoint.text, MAX_TEXT_LENGTH));

        let (start, end) = waypoint.code;
        NodeLine {
            line: with_addresses(waypoint.code, TextLine::mono(text, FONT_SIZE)),
            is_current: start < end && Some(self.code[start as usize].line) == self.current_line,
        }
    }

    /// A statement that sends control elsewhere. An edge to there could cross others, so the box
    /// gives the address instead.
    fn exit(&self, exit: &Waypoint, inflow: Inflow) -> Fragment {
        let mut text = self.line(exit);

        let (start, end) = exit.code;
        if let Some([.., jump]) = self.code.get(start as usize..end as usize)
            && let Some(target) = jump.target
        {
            text.line.append(TextLine::mono(format!(" → {target}"), FONT_SIZE).muted());
        }

        let mut fragment = Fragment::boxed(vec![text], BoxStyle::EXIT, inflow);
        fragment.is_closed = true;
        fragment
    }

    /// A box that only counts the instructions of `code`.
    fn folded(&self, code: CodeRange, inflow: Inflow) -> Fragment {
        let (start, end) = code;
        let count = end.saturating_sub(start).into();
        let words = self.style.text("code.more", CountFacts { count });

        let line = with_addresses(code, TextLine::mono(words, FONT_SIZE).muted());
        Fragment::boxed(vec![NodeLine::plain(line)], BoxStyle::FOLDED, inflow)
    }

    /// Adds `test` at the bottom of `fragment`.
    fn append_test(&self, fragment: &mut Fragment, test: &Waypoint, inflow: Inflow) -> TestExits {
        fragment.append_test(Fragment::test(self.line(test), inflow))
    }

    /// The label of the edge that a test takes when its condition has this `value`.
    fn outcome(&self, value: bool) -> TextLine {
        let key = if value { "flow.true" } else { "flow.false" };
        TextLine::sans(self.style.word(key), EDGE_LABEL_SIZE).muted()
    }

    /// Draws an `if` as a fragment of the flowchart. Control enters a fragment at the top of its
    /// axis, the line x = 0, and leaves at the bottom; `inflow` says whether any comes in. The
    /// `then` branch goes on down the axis, and the `else` branch stands at the right.
    fn conditional(
        &self,
        test: &Waypoint,
        then: &[FlowNode<'_>],
        otherwise: &[FlowNode<'_>],
        inflow: Inflow,
    ) -> Fragment {
        const MIN_BRANCH_HEIGHT: i32 = 16;
        /// From the bottom of the longer branch to where the two meet.
        const JOIN_GAP: i32 = 18;

        // A test has a point at each side. Its true edge leaves by the bottom, and its false edge
        // by the right point.
        let mut fragment = Fragment::default();
        let exits = self.append_test(&mut fragment, test, inflow);
        let (point_x, point_y) = exits.right;
        let branches_top = exits.bottom;
        let then = self.sequence(then);
        let otherwise = self.sequence(otherwise);

        // The axis of the `else` branch must clear both labels, and the `then` branch. A fragment's
        // `left` and `right` are how far it reaches from its own axis.
        let clear_of_then = then.right.max(OUTCOME_WIDTH) + LANE_GAP + otherwise.left;
        let else_x = clear_of_then.max(point_x + OUTCOME_WIDTH);
        let branch_height = then.height.max(otherwise.height).max(MIN_BRANCH_HEIGHT);
        fragment.height = branches_top + branch_height + JOIN_GAP;

        // Control leaves each branch at its bottom, unless the branch is closed by an exit such as
        // a `goto`.
        let then_end = (!then.is_closed).then_some(branches_top + then.height);
        let else_end = (!otherwise.is_closed).then_some(branches_top + otherwise.height);

        label_bottom_exit(&mut fragment, &exits, self.outcome(true));
        label_right_exit(&mut fragment, &exits, self.outcome(false));
        fragment.edge(&[exits.right, (else_x, point_y), (else_x, branches_top)], EdgeEnd::Plain);
        fragment.place(then, (0, branches_top));
        fragment.place(otherwise, (else_x, branches_top));

        if let Some(y) = then_end {
            fragment.edge(&[(0, y), (0, fragment.height)], EdgeEnd::Plain);
        }
        if let Some(y) = else_end {
            // An edge has an arrowhead only where it joins another.
            let end = if then_end.is_some() { EdgeEnd::Arrowhead } else { EdgeEnd::Plain };
            fragment.rejoin((else_x, y), else_x, end);
        }

        fragment.is_closed = then_end.is_none() && else_end.is_none();
        fragment
    }

    /// A loop, whose body has a part `before` its test and a part `after` it.
    fn repetition(
        &self,
        before: &[FlowNode<'_>],
        test: &Waypoint,
        after: &[FlowNode<'_>],
        inflow: Inflow,
    ) -> Fragment {
        let mut fragment = Fragment::with_height(LOOP_JUNCTION);
        let entry_y = if inflow == Inflow::FromAbove { 0 } else { LOOP_JUNCTION };
        fragment.edge(&[(0, entry_y), (0, LOOP_JUNCTION)], EdgeEnd::Plain);

        fragment.append(self.sequence(before));
        let test_inflow = fragment.outflow();
        let exits = self.append_test(&mut fragment, test, test_inflow);

        let goes_on_if = test.is == Construct::While;
        if after.is_empty() && !goes_on_if {
            self.close_loop_at_test(&mut fragment, &exits);
        } else {
            label_bottom_exit(&mut fragment, &exits, self.outcome(goes_on_if));
            fragment.append(self.sequence(after));
            close_loop_after_body(&mut fragment, &exits, self.outcome(!goes_on_if));
        }
        fragment
    }

    /// Ends a loop such as `repeat … until`, whose test is its last part. The back edge leaves by the
    /// test's left point, and the way out is straight down.
    fn close_loop_at_test(&self, fragment: &mut Fragment, exits: &TestExits) {
        const TAIL_LENGTH: i32 = 12;

        let (point_x, point_y) = exits.left;
        let back_x = (-fragment.left - LANE_GAP).min(point_x - OUTCOME_WIDTH);
        let back_edge =
            [exits.left, (back_x, point_y), (back_x, LOOP_JUNCTION), (0, LOOP_JUNCTION)];
        fragment.edge(&back_edge, EdgeEnd::Arrowhead);
        let label_end = (point_x - POINT_LABEL_GAP, point_y - LABEL_OFFSET);
        fragment.label_leftward(label_end, self.outcome(false));

        label_bottom_exit(fragment, exits, self.outcome(true));
        fragment.height = exits.bottom + TAIL_LENGTH;
        fragment.edge(&[(0, exits.bottom), (0, fragment.height)], EdgeEnd::Plain);

        // The back edge is now the leftmost thing, and its stroke is wider than its line.
        fragment.left = 1 - back_x;
    }

    /// Draws a `case` or a `switch` as a fragment of the flowchart. Control enters a fragment at
    /// the top of its axis, the line x = 0, and leaves at the bottom; `inflow` says whether any
    /// comes in.
    ///
    /// The arms hang one under another, to the right of a spine that runs down the axis from the
    /// test. They leave by one vertical lane further right, which then returns to the axis. One of
    /// the `arms` is for a selector that fits no label, and is empty if the program has none.
    fn selection(&self, test: &Waypoint, arms: &[FlowArm<'_>], inflow: Inflow) -> Fragment {
        /// From the test to the first arm.
        const FIRST_ARM_GAP: i32 = 26;
        /// From the end of an arm to the next.
        const ARM_GAP: i32 = 40;
        /// The same, after an arm that has no statements.
        const EMPTY_ARM_GAP: i32 = 28;
        /// How much of the gap after the last arm is not needed.
        const UNUSED_GAP: i32 = 10;
        /// How far an edge goes down from the end of an arm before it turns to the lane.
        const EXIT_DROP: i32 = 14;

        let mut fragment = Fragment::default();
        let spine_top = self.append_test(&mut fragment, test, inflow).bottom;
        let bodies: Vec<Fragment> = arms.iter().map(|arm| self.sequence(&arm.body)).collect();
        let labels: Vec<TextLine> = arms.iter().map(|arm| self.arm_label(arm.label)).collect();

        let arm_x = arm_axis(&labels, &bodies);
        let exit_x = arm_x + bodies.iter().map(|body| body.right).fold(0, i32::max) + LANE_GAP;

        // `y` is the top of the next arm, and `first_exit` is where the lane begins.
        let mut first_exit: Option<Position> = None;
        let mut y = spine_top + FIRST_ARM_GAP;
        for (index, (body, label)) in bodies.into_iter().zip(labels).enumerate() {
            let arm = &arms[index];
            let is_last = index + 1 == arms.len();
            let is_empty = arm.body.is_empty();
            let arm_end = arm_end(test, arm, &body, is_last);

            // The edge to the last arm is also the spine, from which the others branch.
            let start_y = if is_last { spine_top } else { y };
            fragment.edge(&[(0, start_y), (0, y), (arm_x, y)], EdgeEnd::Plain);
            fragment.label_rightward((AXIS_LABEL_GAP, y - LABEL_OFFSET), label);

            let bottom = y + body.height;
            fragment.place(body, (arm_x, y));
            y = bottom + if is_empty { EMPTY_ARM_GAP } else { ARM_GAP };

            match arm_end {
                ArmEnd::FallsThrough => {
                    fragment.edge(&[(arm_x, bottom), (arm_x, y)], EdgeEnd::Arrowhead);
                }
                ArmEnd::Leaves => {
                    // The first edge to reach the lane goes on down it, and the others join that.
                    let turn_y = if is_empty { bottom } else { bottom + EXIT_DROP };
                    let end =
                        if first_exit.is_some() { EdgeEnd::Arrowhead } else { EdgeEnd::Plain };
                    fragment.edge(&[(arm_x, bottom), (arm_x, turn_y), (exit_x, turn_y)], end);
                    first_exit.get_or_insert((exit_x, turn_y));
                }
                // The arm ends in a `goto` or the like, for which no edge is drawn.
                ArmEnd::GoesElsewhere => {}
            }
        }

        fragment.height = y - UNUSED_GAP;

        // If no arm leaves by the lane, control never reaches the bottom of the fragment.
        match first_exit {
            Some(start) => fragment.rejoin(start, exit_x, EdgeEnd::Plain),
            None => fragment.is_closed = true,
        }
        fragment
    }

    fn arm_label(&self, label: &Waypoint) -> TextLine {
        match label.is {
            Construct::Arm => TextLine::mono(shorten(&label.text, MAX_ARM_LABEL_LENGTH), FONT_SIZE),
            _ => TextLine::sans(self.style.word("flow.otherwise"), EDGE_LABEL_SIZE).muted(),
        }
    }
}

/// Ends a loop whose body goes on below its test. The back edge runs up the left from the end of the
/// body. The way out, which gets `exit_label`, leaves by the test's right point and passes the body.
fn close_loop_after_body(fragment: &mut Fragment, exits: &TestExits, exit_label: TextLine) {
    /// From the body down to where the back edge turns, and from there to where the way out does.
    const TURN_GAP: i32 = 16;

    let (point_x, _) = exits.right;
    let back_x = -fragment.left - LANE_GAP;
    let exit_x = (fragment.right + LANE_GAP).max(point_x + OUTCOME_WIDTH);
    let turn_y = (fragment.height + TURN_GAP).max(exits.bottom + STEM);

    if !fragment.is_closed {
        let back_edge = [
            (0, fragment.height),
            (0, turn_y),
            (back_x, turn_y),
            (back_x, LOOP_JUNCTION),
            (0, LOOP_JUNCTION),
        ];
        fragment.edge(&back_edge, EdgeEnd::Arrowhead);
    }
    fragment.left = 1 - back_x;

    // The test lets control out, even if the body never comes back to it.
    label_right_exit(fragment, exits, exit_label);
    fragment.height = turn_y + TURN_GAP;
    fragment.rejoin(exits.right, exit_x, EdgeEnd::Plain);
    fragment.is_closed = false;
}

/// Where control goes from the bottom of an arm.
enum ArmEnd {
    /// Into the next arm, as in a `switch`.
    FallsThrough,
    /// To just after the construct.
    Leaves,
    /// Nowhere that is drawn, since the arm ends with an exit such as a `goto`.
    GoesElsewhere,
}

/// How an `arm` of the construct that opens with `test` ends. `body` is the arm as it is drawn.
fn arm_end(test: &Waypoint, arm: &FlowArm<'_>, body: &Fragment, is_last: bool) -> ArmEnd {
    let is_switch = test.is == Construct::Switch;
    if !body.is_closed {
        return if is_switch && !is_last { ArmEnd::FallsThrough } else { ArmEnd::Leaves };
    }

    // Only in a `switch` does a `break` leave this construct. In a `case` it leaves a loop.
    match arm.body.last() {
        Some(FlowNode::Exit(exit)) if is_switch && exit.is == Construct::Break => ArmEnd::Leaves,
        _ => ArmEnd::GoesElsewhere,
    }
}

/// How far from the spine the arms stand, so that it is clear of their `labels` and their `bodies`.
fn arm_axis(labels: &[TextLine], bodies: &[Fragment]) -> i32 {
    const LABEL_CLEARANCE: i32 = 30;

    let widest_label = labels.iter().map(TextLine::width).fold(0, i32::max);
    let furthest_left = bodies.iter().map(|body| body.left).fold(0, i32::max);
    (widest_label + LABEL_CLEARANCE).max(furthest_left + LANE_GAP)
}

/// Labels the edge that leaves a test downwards.
fn label_bottom_exit(fragment: &mut Fragment, exits: &TestExits, label: TextLine) {
    fragment.label_rightward((AXIS_LABEL_GAP, exits.bottom + LABEL_OFFSET), label);
}

/// Labels the edge that leaves a test by its right point.
fn label_right_exit(fragment: &mut Fragment, exits: &TestExits, label: TextLine) {
    let (x, y) = exits.right;
    fragment.label_rightward((x + POINT_LABEL_GAP, y - LABEL_OFFSET), label);
}

/// `text` after the addresses of its `code`, if it has any, as in `3–7: x := 1`.
fn with_addresses(code: CodeRange, text: TextLine) -> TextLine {
    let mut prefix = format_addresses(code);
    if !prefix.is_empty() {
        prefix.push_str(": ");
    }

    let mut line = TextLine::mono(prefix, FONT_SIZE).muted();
    line.append(text);
    line
}
