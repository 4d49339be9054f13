//! Tells which `\ref` will have a number. Only equations have one, and what the author's own LaTeX
//! numbers.

use std::collections::HashSet;

use crate::document::manuscript::{Manuscript, Piece};
use crate::document::math::{LatexMath, arguments_of};

/// The labels of `manuscript` that stand for a number.
pub fn numbered_labels(manuscript: &Manuscript<'_>) -> HashSet<String> {
    let mut labels = HashSet::new();
    if !manuscript.markdown.contains(r"\label") {
        return labels;
    }

    let mut math = LatexMath::new(&manuscript.front_matter.preamble().unwrap_or_default());
    for item in &manuscript.items {
        match &item.piece {
            Piece::Formula(formula) => {
                let Ok(typeset) = math.typeset(formula, true, &mut str::to_owned) else { continue };
                let is_starred = arguments_of(r"\begin", &typeset.latex)
                    .next()
                    .is_some_and(|environment| environment.ends_with('*'));
                if !is_starred || typeset.latex.contains(r"\tag") {
                    labels.extend(arguments_of(r"\label", &typeset.latex).map(str::to_owned));
                }
            }
            Piece::Raw { text, .. } => {
                // The label of a block comes with a target for links, and has no number.
                let targets: Vec<&str> = arguments_of(r"\hypertarget", text).collect();
                let own = arguments_of(r"\label", text).filter(|label| !targets.contains(label));
                labels.extend(own.map(str::to_owned));
            }
            _ => {}
        }
    }
    labels
}

/// The first label that `latex` refers to, and that is not among the `numbered`.
pub fn unnumbered<'l>(latex: &'l str, numbered: &HashSet<String>) -> Option<&'l str> {
    let mut labels = arguments_of(r"\ref", latex).chain(arguments_of(r"\eqref", latex));
    labels.find(|label| !numbered.contains(*label))
}
