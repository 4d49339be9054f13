//! What `render` and exams share in making a page of an author's document: reading its images, and
//! giving each warning at the author's own line.

use std::ops::Range;
use std::path::Path;

use super::expand::Expanded;
use super::files::read_bytes;
use super::{Error, Session, cannot};
use crate::api;
use crate::document::gallery::Gallery;
use crate::document::images::Images;
use crate::document::manuscript::Manuscript;
use crate::source::{Diagnostic, Span};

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

/// The `warnings` of writing a page, and those of its `manuscript` and its `images`, each at the
/// author's line.
pub fn located_warnings(
    expanded: &Expanded,
    manuscript: &Manuscript<'_>,
    images: &Images,
    warnings: Vec<Diagnostic>,
) -> Vec<api::Diagnostic> {
    let of_reading = manuscript.warnings.iter().chain(&images.warnings).cloned();
    of_reading.chain(warnings).map(|warning| expanded.locate(warning)).collect()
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
