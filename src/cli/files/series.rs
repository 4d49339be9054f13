//! The sets of files that a rerun replaces as a whole.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What one command makes of one program or document. A rerun removes the files of its own series
/// that it no longer makes, and those of no other.
///
/// A program or a document is known by its stem alone. So it can be moved, and a ledger is the same
/// on every computer. Ledgers store these names, so they must not change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "lowercase")]
pub enum Series {
    Notes {
        stem: String,
    },
    Render {
        /// The name of the folder of its figures, which is made from the stem.
        stem: String,
        /// The format of the page.
        format: String,
    },
    Figure {
        stem: String,
        kind: String,
        format: String,
    },
    Slides {
        stem: String,
    },
    Exam {
        stem: String,
    },
    Book,
    /// Files that have nothing to do with each other, and are never removed.
    Loose,
}

impl Series {
    /// Whether both are pages of one document. Those share a folder, and may share a figure.
    pub(super) fn is_same_document(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Render { stem, .. }, Self::Render { stem: other, .. }) => stem == other,
            _ => false,
        }
    }

    /// Where it may have sealed figures that no ledger lists, as a path from the output folder.
    pub(super) fn figure_folder(&self) -> Option<&str> {
        match self {
            Self::Notes { stem } | Self::Render { stem, .. } => Some(stem),
            Self::Figure { .. } | Self::Slides { .. } => Some(""),
            Self::Exam { .. } | Self::Book | Self::Loose => None,
        }
    }

    /// Whether it gives its files such names as this path from the output folder. That decides for
    /// a file whose series is not on record: one from a ledger of version 1, or with only a seal.
    pub(super) fn could_have_written(&self, name: &str) -> bool {
        let is_figure_in = |folder: &str, extension: &str| {
            name.split_once('/').is_some_and(|(first, file)| {
                let has_number = file.split_once('-').is_some_and(|(start, _)| is_number(start));
                first == folder && has_number && file.ends_with(extension)
            })
        };
        let is_in_paper = name.split_once('/').is_some_and(|(folder, _)| is_number(folder));

        match self {
            Self::Notes { stem } => is_figure_in(stem, ".svg"),
            Self::Render { stem, format } => match format.as_str() {
                "md" => is_figure_in(stem, ".svg"),
                "tex" => is_figure_in(stem, ".tex"),
                _ => false,
            },
            Self::Figure { kind, format, .. } => numbered(name) == Some((kind, format)),
            Self::Slides { .. } => numbered(name) == Some(("slide", "svg")),
            Self::Exam { .. } => is_in_paper,
            Self::Book => numbered(name).is_none(),
            Self::Loose => false,
        }
    }
}

/// The word and the extension of a name such as `stack-001.svg`.
fn numbered(name: &str) -> Option<(&str, &str)> {
    let (stem, extension) = name.rsplit_once('.')?;
    let (word, number) = stem.rsplit_once('-')?;
    (is_number(number) && !word.contains('/')).then_some((word, extension))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl fmt::Display for Series {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Notes { stem } => write!(formatter, "the notes for {stem}"),
            Self::Render { stem, .. } => write!(formatter, "the document {stem}"),
            Self::Figure { stem, kind, .. } => write!(formatter, "the {kind} figures of {stem}"),
            Self::Slides { stem } => write!(formatter, "the slides for {stem}"),
            Self::Exam { stem } => write!(formatter, "the exam {stem}"),
            Self::Book => write!(formatter, "the book"),
            Self::Loose => write!(formatter, "an earlier command"),
        }
    }
}
