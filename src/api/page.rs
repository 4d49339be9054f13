//! What `render` and exams share in making a page of an author's document: reading its images, and
//! giving each warning at the author's own line.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use super::expand::Expanded;
use super::files::read_bytes;
use super::{Error, Session, cannot};
use crate::api;
use crate::document::Written;
use crate::document::gallery::Gallery;
use crate::document::images::Images;
use crate::document::manuscript::Manuscript;
use crate::source::{Diagnostic, Span};

/// Of the lines with characters that pdflatex cannot set, this many get warnings of their own.
const MAX_UNSETTABLE_LINES: usize = 3;

/// Reads the images of `manuscript`, which is the text of `expanded`, for the medium of `gallery`.
/// Their paths count from the folder of `document`, and any copies are to go in `folder`.
pub fn gather_images(
    session: &mut Session,
    document: &Path,
    expanded: &Expanded,
    manuscript: &Manuscript<'_>,
    gallery: &Gallery,
    folder: &str,
) -> Result<Images, Error> {
    let mut read = |address: &str, range: &Range<usize>| {
        let path = document.parent().unwrap_or(Path::new("")).join(address);
        if let Some(warning) = session.check_reach(&path)? {
            let span = Span::new(range.start as u32, range.end as u32);
            session.warn(expanded.locate(warning.at(span)));
        }

        session.dependencies.push(path.clone());
        read_bytes(&*session.files, &path).map_err(|error| {
            Diagnostic::warning(cannot("read", path.display(), &error).message)
                .hint("the path counts from the document's folder")
        })
    };

    Images::gather(manuscript, gallery.medium, folder, &gallery.files, &mut read)
        .map_err(|error| Error::from(expanded.locate(error)).blame_document())
}

/// The warnings of a `written` page, and those of its `manuscript` and its `images`, each at the
/// author's line.
pub fn located_warnings(
    expanded: &Expanded,
    manuscript: &Manuscript<'_>,
    images: &Images,
    written: &Written,
) -> Vec<api::Diagnostic> {
    let unsettable = summed_up(expanded, &written.unsettable);
    let all = [&manuscript.warnings, &images.warnings, &written.warnings, &unsettable];
    all.into_iter().flatten().map(|warning| expanded.locate(warning.clone())).collect()
}

/// The first few warnings of `unsettable` characters, and one that lists the lines of the rest.
fn summed_up(expanded: &Expanded, unsettable: &[Diagnostic]) -> Vec<Diagnostic> {
    let (first, rest) = unsettable.split_at(unsettable.len().min(MAX_UNSETTABLE_LINES));
    let [next, _, ..] = rest else { return unsettable.to_vec() };

    let lines = rest.iter().filter_map(|warning| expanded.locate(warning.clone()).line());
    let lines = Vec::from_iter(BTreeSet::from_iter(lines));
    let describe = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<String> = lines.chunk_by(|line, next| line + 1 == *next).map(describe).collect();

    let noun = if lines.len() == 1 { "line" } else { "lines" };
    let mut summary = next.clone();
    summary.message = format!("pdflatex cannot set some characters of {noun} {}", runs.join(", "));
    [first, &[summary]].concat()
}

/// Gives `warnings` in the order of their lines. One that several media share is given once.
pub fn warn(session: &mut Session, mut warnings: Vec<api::Diagnostic>) {
    let key = |warning: &api::Diagnostic| (warning.line(), warning.message().to_owned());
    warnings.sort_by_cached_key(key);
    warnings.dedup_by_key(|warning| key(warning));
    for warning in warnings {
        session.warn(warning);
    }
}
