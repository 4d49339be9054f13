//! Parses a routine's flat list of waypoints into nested constructs, as far as a diagram has room
//! for them. The parser is a recursive descent, for this grammar:
//!
//! ```text
//! sequence = { Action | Exit | Break | Label | if | loop | case }
//! if       = If sequence [ Else sequence ] End
//! loop     = Loop sequence [ While | Until ] sequence End
//! case     = ( Case | Switch ) sequence { ( Arm | Otherwise ) sequence } End
//! ```

use super::has_code;
use crate::trace::{CodeRange, Construct, Waypoint};

/// Constructs that are nested deeper than this are folded.
const MAX_NESTING: usize = 6;

/// Once this many statements and arms have been parsed, the rest are folded.
const MAX_STATEMENTS: usize = 48;

const MAX_STATEMENTS_IN_BOX: usize = 8;

/// One construct of a control-flow diagram.
pub enum FlowNode<'w> {
    /// Statements that follow one another with no way in or out between.
    Statements(Vec<&'w Waypoint>),
    /// A statement after which control goes elsewhere.
    Exit(&'w Waypoint),
    Label(&'w Waypoint),
    If {
        test: &'w Waypoint,
        then: Vec<Self>,
        otherwise: Vec<Self>,
    },
    /// A loop, with the parts of its body that come before its test and after it.
    Loop {
        before: Vec<Self>,
        test: &'w Waypoint,
        after: Vec<Self>,
    },
    Case {
        test: &'w Waypoint,
        arms: Vec<FlowArm<'w>>,
    },
    /// Stands for this code, which is not drawn.
    Folded(CodeRange),
}

/// One arm of a `case` or a `switch`.
pub struct FlowArm<'w> {
    pub label: &'w Waypoint,
    pub body: Vec<FlowNode<'w>>,
}

/// The constructs of a routine's body.
pub fn parse(waypoints: &[Waypoint]) -> Vec<FlowNode<'_>> {
    FlowParser { rest: waypoints, statement_count: 0 }.sequence(0)
}

struct FlowParser<'w> {
    /// The waypoints that are still to be read.
    rest: &'w [Waypoint],
    /// How many statements and arms have been parsed.
    statement_count: usize,
}

/// Whether `kind` opens a construct, which an `End` closes.
fn opens_construct(kind: Construct) -> bool {
    matches!(kind, Construct::If | Construct::Loop | Construct::Case | Construct::Switch)
}

/// Whether `kind` can stand in a sequence. Any other ends the sequence that it comes after.
fn starts_statement(kind: Construct) -> bool {
    use Construct::{Action, Break, Exit, Label};
    opens_construct(kind) || matches!(kind, Action | Exit | Break | Label)
}

impl<'w> FlowParser<'w> {
    /// Takes the next waypoint, if its kind is wanted.
    fn accept(&mut self, is_wanted: fn(Construct) -> bool) -> Option<&'w Waypoint> {
        let (next, rest) = self.rest.split_first()?;
        if !is_wanted(next.is) {
            return None;
        }

        self.rest = rest;
        Some(next)
    }

    fn accept_end(&mut self) {
        self.accept(|kind| kind == Construct::End);
    }

    fn is_full(&self) -> bool {
        self.statement_count > MAX_STATEMENTS
    }

    /// Parses the statements of a sequence that lies within `nesting` constructs.
    fn sequence(&mut self, nesting: usize) -> Vec<FlowNode<'w>> {
        let mut nodes = Vec::new();

        while let Some(first) = self.accept(starts_statement) {
            self.statement_count += 1;
            if first.is == Construct::Action && !has_code(first) {
                continue;
            }

            let is_construct = opens_construct(first.is);
            if self.is_full() || (is_construct && nesting >= MAX_NESTING) {
                let code = if is_construct { self.skip_to_end(first.code) } else { first.code };
                push_folded(&mut nodes, code);
                continue;
            }

            match first.is {
                Construct::Action => push_statement(&mut nodes, first),
                Construct::Exit | Construct::Break => nodes.push(FlowNode::Exit(first)),
                Construct::Label => nodes.push(FlowNode::Label(first)),
                Construct::If => nodes.push(self.rest_of_if(first, nesting + 1)),
                Construct::Loop => nodes.push(self.rest_of_loop(first, nesting + 1)),
                _ => nodes.push(self.rest_of_case(first, nesting + 1)),
            }
        }
        nodes
    }

    fn rest_of_if(&mut self, test: &'w Waypoint, nesting: usize) -> FlowNode<'w> {
        let then = self.sequence(nesting);
        let otherwise = match self.accept(|kind| kind == Construct::Else) {
            Some(_) => self.sequence(nesting),
            None => Vec::new(),
        };

        self.accept_end();
        FlowNode::If { test, then, otherwise }
    }

    fn rest_of_loop(&mut self, opening: &'w Waypoint, nesting: usize) -> FlowNode<'w> {
        let before = self.sequence(nesting);
        let test = self.accept(|kind| matches!(kind, Construct::While | Construct::Until));
        let after = self.sequence(nesting);

        // If the waypoints give the loop no test, its opening is drawn in that place.
        self.accept_end();
        FlowNode::Loop { before, test: test.unwrap_or(opening), after }
    }

    fn rest_of_case(&mut self, test: &'w Waypoint, nesting: usize) -> FlowNode<'w> {
        // No arm leads to statements that come before the first, so they are not drawn.
        self.sequence(nesting);

        let mut arms = Vec::new();
        while let Some(label) =
            self.accept(|kind| matches!(kind, Construct::Arm | Construct::Otherwise))
        {
            if self.is_full() {
                // This arm stands for all that are left. Skipping them takes the `End` too.
                let rest = FlowNode::Folded(self.skip_to_end(label.code));
                arms.push(FlowArm { label, body: vec![rest] });
                return FlowNode::Case { test, arms };
            }

            arms.push(FlowArm { label, body: self.sequence(nesting) });
            self.statement_count += 1;
        }

        self.accept_end();
        FlowNode::Case { test, arms }
    }

    /// Passes over the rest of the innermost open construct, with its `End`. Gives `code`, which is
    /// that of the waypoint just taken, extended over all that was passed.
    fn skip_to_end(&mut self, code: CodeRange) -> CodeRange {
        let (start, mut end) = code;
        let mut open_constructs = 1;

        while open_constructs > 0
            && let Some(skipped) = self.accept(|_| true)
        {
            if opens_construct(skipped.is) {
                open_constructs += 1;
            } else if skipped.is == Construct::End {
                open_constructs -= 1;
            }
            end = skipped.code.1;
        }
        (start, end)
    }
}

/// Adds a statement to the box that ends `nodes`, if there is one with room, or else in a new box.
fn push_statement<'w>(nodes: &mut Vec<FlowNode<'w>>, statement: &'w Waypoint) {
    match nodes.last_mut() {
        Some(FlowNode::Statements(statements)) if statements.len() < MAX_STATEMENTS_IN_BOX => {
            statements.push(statement);
        }
        _ => nodes.push(FlowNode::Statements(vec![statement])),
    }
}

/// Adds code that is not drawn. Folds that follow one another become one.
fn push_folded(nodes: &mut Vec<FlowNode<'_>>, (start, end): CodeRange) {
    match nodes.last_mut() {
        Some(FlowNode::Folded((_, folded_end))) => *folded_end = end,
        _ => nodes.push(FlowNode::Folded((start, end))),
    }
}
