//! A routine's waypoints as nested constructs, as far as a diagram has room for them.

use crate::trace::{CodeRange, Construct, Waypoint};

const MAX_LEVELS: usize = 6;
const MAX_NODES: usize = 48;
/// A box of statements has no more than this many.
const MAX_LINES: usize = 8;

pub enum Node<'w> {
    /// Statements that follow one another with no way in or out between.
    Steps(Vec<&'w Waypoint>),
    Exit(&'w Waypoint),
    Label(&'w Waypoint),
    If {
        test: &'w Waypoint,
        then: Vec<Self>,
        otherwise: Vec<Self>,
    },
    Loop {
        before: Vec<Self>,
        test: &'w Waypoint,
        after: Vec<Self>,
    },
    Case {
        test: &'w Waypoint,
        arms: Vec<(&'w Waypoint, Vec<Self>)>,
    },
    /// Stands for this code, which is not drawn.
    Folded(CodeRange),
}

struct Reader<'w> {
    rest: &'w [Waypoint],
    nodes: usize,
}

pub fn nodes(waypoints: &[Waypoint]) -> Vec<Node<'_>> {
    Reader { rest: waypoints, nodes: 0 }.sequence(0)
}

fn opens(is: Construct) -> bool {
    matches!(is, Construct::If | Construct::Loop | Construct::Case | Construct::Switch)
}

/// Whether it ends the sequence that it stands after.
fn divides(is: Construct) -> bool {
    !opens(is)
        && !matches!(is, Construct::Action | Construct::Exit | Construct::Break | Construct::Label)
}

impl<'w> Reader<'w> {
    fn take(&mut self, wanted: impl Fn(Construct) -> bool) -> Option<&'w Waypoint> {
        let first = self.rest.first().filter(|first| wanted(first.is))?;
        self.rest = &self.rest[1..];
        Some(first)
    }

    fn sequence(&mut self, level: usize) -> Vec<Node<'w>> {
        let mut nodes = Vec::new();
        while let Some(first) = self.take(|is| !divides(is)) {
            self.nodes += 1;
            let node = match (first.is, nodes.last_mut()) {
                (Construct::Action, _) if first.code.0 == first.code.1 => continue,
                (is, last) if self.nodes > MAX_NODES || opens(is) && level >= MAX_LEVELS => {
                    match (self.skip(first), last) {
                        ((_, to), Some(Node::Folded((_, end)))) => {
                            *end = to;
                            continue;
                        }
                        (code, _) => Node::Folded(code),
                    }
                }
                (Construct::Action, Some(Node::Steps(steps))) if steps.len() < MAX_LINES => {
                    steps.push(first);
                    continue;
                }
                (Construct::Action, _) => Node::Steps(vec![first]),
                (Construct::Exit | Construct::Break, _) => Node::Exit(first),
                (Construct::Label, _) => Node::Label(first),
                _ => self.construct(first, level + 1),
            };
            nodes.push(node);
        }
        nodes
    }

    /// Passes over what `first` opens, and gives its code.
    fn skip(&mut self, first: &Waypoint) -> CodeRange {
        let (mut open, mut code) = (usize::from(opens(first.is)), first.code);
        while let Some(next) = self.take(|_| open > 0) {
            open = open + usize::from(opens(next.is)) - usize::from(next.is == Construct::End);
            code.1 = next.code.1;
        }
        code
    }

    fn construct(&mut self, first: &'w Waypoint, level: usize) -> Node<'w> {
        let body = self.sequence(level);
        let node = match first.is {
            Construct::If => {
                let otherwise = self.take(|is| is == Construct::Else).map(|_| self.sequence(level));
                Node::If { test: first, then: body, otherwise: otherwise.unwrap_or_default() }
            }
            Construct::Loop => {
                let test = self
                    .take(|is| matches!(is, Construct::While | Construct::Until))
                    .unwrap_or(first);
                Node::Loop { before: body, test, after: self.sequence(level) }
            }
            _ => {
                let mut arms = Vec::new();
                while let Some(arm) =
                    self.take(|is| matches!(is, Construct::Arm | Construct::Otherwise))
                {
                    match self.nodes > MAX_NODES {
                        true => {
                            arms.push((
                                arm,
                                vec![Node::Folded(
                                    self.skip(&Waypoint { is: Construct::Case, ..arm.clone() }),
                                )],
                            ));
                            return Node::Case { test: first, arms };
                        }
                        false => arms.push((arm, self.sequence(level))),
                    }
                    self.nodes += 1;
                }
                Node::Case { test: first, arms }
            }
        };
        self.take(|is| is == Construct::End);
        node
    }
}
