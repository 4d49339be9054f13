//! Patterns for frames, such as `outer.inner(_, 9)`, and the test of a frame's arguments.

use crate::trace::Frame;

/// A routine, and perhaps its arguments.
#[derive(Clone, Debug)]
pub struct FramePattern {
    /// The name of the routine, after those of any routines around it: `outer.inner`.
    pub path: String,
    /// With no list of arguments, the pattern accepts any.
    pub arguments: Option<Vec<ArgumentPattern>>,
}

/// What one argument must be.
#[derive(Clone, Debug)]
pub enum ArgumentPattern {
    /// `_`, which accepts anything.
    Any,
    /// A value or a name, written as a label would have it.
    Text(String),
}

impl FramePattern {
    /// Whether the arguments of `frame` are those of the pattern. Its routine is not looked at.
    pub fn accepts_arguments(&self, frame: &Frame) -> bool {
        let Some(patterns) = &self.arguments else { return true };
        if patterns.len() != frame.arguments.len() {
            return false;
        }

        patterns.iter().zip(&frame.arguments).all(|(pattern, argument)| match pattern {
            ArgumentPattern::Any => true,
            ArgumentPattern::Text(wanted) => {
                same_argument(wanted, argument) || label_has_name(&frame.label, wanted)
            }
        })
    }
}

/// Whether the text `wanted` of a pattern means the argument `found`.
fn same_argument(wanted: &str, found: &str) -> bool {
    // Letter case matters only within quotes.
    let is_quoted = wanted.starts_with('\'');
    if wanted == found || (!is_quoted && wanted.eq_ignore_ascii_case(found)) {
        return true;
    }

    // A real can be written in many ways, so that `2` matches `2.0`.
    let may_be_real = found.contains(['.', 'e']);
    may_be_real && wanted.parse::<f64>().is_ok_and(|number| found.parse() == Ok(number))
}

/// Whether `wanted` is a name that stands among the arguments in `label`. A label has the name of
/// a reference argument, where a frame's list of arguments has its value.
fn label_has_name(label: &str, wanted: &str) -> bool {
    let mut arguments = label.split(['(', ',', ')']).skip(1);
    wanted.starts_with(char::is_alphabetic) && arguments.any(|found| same_argument(wanted, found))
}
