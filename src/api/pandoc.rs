//! The pandoc filter: replaces the blocks in pandoc's tree of a document.
//!
//! Nothing here changes threads: the caller must be on a [large stack](super::large_stack).

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;

use super::expand::Expander;
use super::origin::BlockSite;
use super::{Error, Output, Session, Settings};
use crate::document::blocks::FencedBlock;
use crate::document::front_matter::misplaced_answers;
use crate::document::gallery::Gallery;
use crate::document::pandoc::{self, Candidate, Family, Place, Target, ast, preamble};
use crate::settings;
use crate::source::{Diagnostic, Level, Source};

/// The first version of pandoc's tree that has a node for a figure, and the first whose tables
/// framewise can write.
const WITH_FIGURES: [u64; 2] = [1, 23];
const OLDEST: [u64; 2] = [1, 21];

/// The key of the metadata that does what `--confine` does. It is no setting.
const CONFINE: &str = "confine";

/// Whether the metadata of `document` has `framewise-confine`, with any value but `false`.
pub fn asks_for_confinement(document: &Json) -> bool {
    let settings = pandoc::settings_in(&document["meta"]);
    settings.iter().any(|(name, value)| name == CONFINE && value != "false")
}

/// Sets the settings that `document` has in its metadata, as a layer of their own.
pub fn inherit_metadata(settings: &mut Settings, document: &Json) -> Result<(), Diagnostic> {
    let given = pandoc::settings_in(&document["meta"]).into_iter();
    let mut table: toml::Table = given.map(|(name, value)| (name, value.into())).collect();
    table.remove(CONFINE);
    settings.inherit_table(&table, "the document's metadata", Path::new(""))
}

/// Replaces the blocks of `document`, which pandoc is converting to `format`. Gives the pictures that
/// need files, whose paths start with `folder`, and how many blocks there were.
pub fn filter(
    session: &mut Session,
    document: &mut Json,
    format: &str,
    folder: &str,
    settings: &Settings,
) -> Result<(Vec<Output>, usize), Error> {
    let target = Target::new(format, api_version(document)? >= WITH_FIGURES);
    if !document["meta"]["answers"].is_null() {
        session.warn_general(misplaced_answers());
    }

    let mut filter = Filter {
        expander: Expander::new(session),
        gallery: Gallery::for_pandoc(target, folder),
        settings: settings.checked()?,
        target,
        block_count: 0,
        has_assets: false,
        unknown_characters: BTreeSet::new(),
        errors: Vec::new(),
    };

    pandoc::replace_blocks(&mut document["blocks"], &mut |candidate, place| {
        filter.replace(candidate, place)
    });
    if !filter.errors.is_empty() {
        return Err(Error::join(filter.errors).blame_document());
    }

    if target.family == Family::Latex {
        preamble::declare_in_metadata(&mut document["meta"], filter.unknown_characters);
    }

    let files = filter.gallery.files.into_iter().map(|file| Output::new(file.path, file.bytes));
    Ok((files.collect(), filter.block_count))
}

/// The major and the minor version of the tree that `document` is.
fn api_version(document: &Json) -> Result<[u64; 2], Diagnostic> {
    let version = &document["pandoc-api-version"];
    let (Some(major), Some(minor), true) =
        (version[0].as_u64(), version[1].as_u64(), document["blocks"].is_array())
    else {
        return Err(Diagnostic::error("the input is not what pandoc gives a filter")
            .hint("pandoc runs this command, as in `pandoc lecture.md --filter framewise`"));
    };

    if [major, minor] < OLDEST {
        return Err(Diagnostic::error("this pandoc is too old").hint("use pandoc 2.10 or later"));
    }
    Ok([major, minor])
}

/// Replaces the blocks of one document, in reading order.
struct Filter<'f> {
    expander: Expander<'f>,
    gallery: Gallery,
    settings: &'f settings::Settings,
    target: Target,
    block_count: usize,
    /// Whether the style and the script for players are in the document already.
    has_assets: bool,
    /// The characters in what has replaced the blocks that pdflatex must be told how to set.
    unknown_characters: BTreeSet<char>,
    errors: Vec<Error>,
}

impl Filter<'_> {
    /// The nodes that take the place of `candidate`, unless it is at fault.
    fn replace(&mut self, candidate: Candidate, place: Place<'_>) -> Option<Vec<Json>> {
        // Pandoc tells a filter neither the file nor the line that a node has come from.
        self.block_count += 1;
        let site = BlockSite {
            file: format!("<block {}>", self.block_count),
            document: Arc::new(Source::from(candidate.text)),
            fence_line: 1,
            body_line: candidate.block.as_ref().map_or(1, |block| block.body_line),
        };

        self.gallery.fit_to(self.target.at(place.nesting));
        let nodes = match candidate.block {
            Ok(block) => self.nodes_for(&block, &site),
            Err(fault) if fault.level == Level::Warning => {
                self.errors.extend(self.expander.report_stray(fault, &site));
                return None;
            }
            Err(fault) => Err(site.error(fault)),
        };
        let nodes = nodes.map_err(|error| self.errors.push(error)).ok()?;

        let (nodes, warning) = pandoc::share_out(nodes, place, self.target);
        if let Some(warning) = warning {
            self.expander.warn(warning, &site);
        }
        Some(nodes)
    }

    fn nodes_for(&mut self, block: &FencedBlock, site: &BlockSite) -> Result<Vec<Json>, Error> {
        let folder = Path::new("");
        let mut markdown =
            self.expander.replace(block, site, folder, self.settings, &mut self.gallery)?;

        if self.gallery.has_player && !self.has_assets {
            markdown = format!("{}\n{markdown}", self.expander.assets(self.settings, true)?);
            self.has_assets = true;
        }

        self.unknown_characters.extend(preamble::unknown_characters(&markdown));
        let blocks = pandoc::blocks_of(&markdown, self.target)?;
        Ok(blocks.iter().map(ast::Block::to_json).collect())
    }
}
