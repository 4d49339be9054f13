//! Tells the files that `mdbook build` has generated from those of the site's owner.
//!
//! That command empties the site's folder, ledger and all. Backups of its pages would be of no use,
//! and would be published with the site.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::cli::files::LEDGER_NAME;

/// What mdBook's templates say in a comment near the top of each page.
const PAGE_MARK: &str = "generated using mdBook";
/// How the names of those scripts start that depend on the book's text.
const SCRIPTS: &[&str] = &["searchindex", "searcher", "toc"];
/// The pages that mdBook writes last, the very last one first. A book can do without either.
const LAST_PAGES: &[&str] = &["print.html", "404.html"];
/// The longest that mdBook takes over the pages of a book.
const MAX_BUILD_TIME: Duration = Duration::from_secs(60);

/// A site that `mdbook build` has made.
pub struct MdbookSite {
    /// When its last page was written. A file that has changed since then has been edited.
    finished: SystemTime,
}

impl MdbookSite {
    /// The site in `folder`, if mdBook was the last to build there.
    pub fn find(folder: &Path) -> Option<Self> {
        if folder.join(LEDGER_NAME).exists() {
            return None;
        }

        // mdBook writes this file just before the first page. A last page that is much newer has
        // itself been edited, and so does not show when the build ended.
        let started = modified(&folder.join(".nojekyll"))?;
        let mut ends = LAST_PAGES.iter().filter_map(|name| modified(&folder.join(name)));
        let finished = ends.find(|&end| end <= started + MAX_BUILD_TIME)?;
        Some(Self { finished })
    }

    /// Whether the file at `path` is a page or a script of mdBook's, and has not changed since.
    pub fn has_generated(&self, path: &Path) -> bool {
        if !path.is_file() || modified(path).is_none_or(|time| time > self.finished) {
            return false;
        }

        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("html") => fs::read_to_string(path).is_ok_and(|page| page.contains(PAGE_MARK)),
            // A hyphen and a hash may follow the name.
            Some("js") => stem.split('-').next().is_some_and(|name| SCRIPTS.contains(&name)),
            _ => false,
        }
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}
