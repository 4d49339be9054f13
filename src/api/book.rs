//! mdBook: replaces the blocks in a book's chapters, and adds framewise to a `book.toml`.
//!
//! A book is walked as plain JSON, so that mdBook 0.4 and 0.5 are both served, and fields that are
//! unknown here pass through. Nothing here changes threads: the caller must be on a
//! [large stack](super::large_stack).

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde_json::Value as Json;

use super::expand::Expander;
use super::files::normalize;
use super::{Error, Output, Session, Settings};
use crate::document::gallery::{Gallery, Medium};
use crate::settings::ImageFormat;
use crate::source::Diagnostic;

/// The keys of `[preprocessor.framewise]` that are mdBook's own, and not settings.
const MDBOOK_KEYS: &[&str] = &["command", "before", "after", "renderers", "optional"];

/// What `book.toml` needs. `links` goes first, so that a block can hold an `{{#include}}`.
const PREPROCESSOR_TABLE: &str =
    "[preprocessor.framewise]\ncommand = \"framewise mdbook\"\nafter = [\"links\"]\n";

/// The folder for pictures that belong to no one document, in a book or under pandoc.
pub const FIGURE_FOLDER: &str = "framewise-figures";

/// What framewise needs to know of a book's configuration.
pub struct BookConfig {
    /// The folder that has `book.toml`.
    pub root: PathBuf,
    /// The folder of the chapters, from the root.
    source_folder: PathBuf,
    /// The name of the renderer that the book is being prepared for.
    renderer: String,
    /// The settings under `[preprocessor.framewise]`.
    pub settings: toml::Table,
    /// Whether that table has `confine = true`, which does what `--confine` does.
    pub is_confined: bool,
}

impl BookConfig {
    /// Reads the context that mdBook gives a preprocessor. What it lacks has mdBook's default.
    pub fn from_context(context: &Json) -> Self {
        let config = &context["config"];

        let mut settings = toml::Table::new();
        if let Some(table) = config["preprocessor"]["framewise"].as_object() {
            for (key, value) in table {
                if !MDBOOK_KEYS.contains(&key.as_str())
                    && let Ok(value) = toml::Value::try_from(value)
                {
                    settings.insert(key.clone(), value);
                }
            }
        }

        // A value that is mistyped must not leave the book unguarded.
        let is_confined = settings.remove("confine").is_some_and(|on| on.as_bool() != Some(false));

        Self {
            is_confined,
            root: context["root"].as_str().unwrap_or("").into(),
            source_folder: config["book"]["src"].as_str().unwrap_or("src").into(),
            renderer: context["renderer"].as_str().unwrap_or("html").to_owned(),
            settings,
        }
    }

    /// The format of picture that the renderer wants in files, unless it takes HTML as it is.
    fn image_format(&self) -> Option<ImageFormat> {
        match self.renderer.as_str() {
            // The others here only check the chapters, and would object to a link out of the book.
            "html" | "linkcheck" | "linkcheck2" | "test" => None,
            "markdown" | "typst" => Some(ImageFormat::Svg),
            "latex" | "tectonic" => Some(ImageFormat::Pdf),
            _ => Some(ImageFormat::Png),
        }
    }

    /// The folder for the files of those pictures, from the root.
    pub fn figure_folder(&self) -> PathBuf {
        let name: String = self.renderer.chars().filter(char::is_ascii_alphanumeric).collect();
        let folder = Path::new(FIGURE_FOLDER).join(name);

        // `mdbook serve` builds again when anything among the chapters changes, so figures are kept
        // out of there. Only mdbook-epub drops an image that is anywhere else.
        if self.renderer == "epub" { self.source_folder.join(folder) } else { folder }
    }
}

/// Gives the settings for the chapter at a path.
pub type ChapterSettings<'c> = &'c dyn Fn(&Path) -> Result<Settings, Diagnostic>;

/// Replaces the blocks in each chapter of `book`. Gives the pictures that need files, by their names
/// in the [folder for those](BookConfig::figure_folder). The error tells of every bad block.
pub fn expand_book(
    session: &mut Session,
    book: &mut Json,
    config: &BookConfig,
    chapter_settings: ChapterSettings<'_>,
) -> Result<Vec<Output>, Error> {
    let mut walker = BookWalker {
        config,
        chapter_settings,
        expander: Expander::for_book(session),
        figures: BTreeMap::new(),
        errors: Vec::new(),
    };

    // mdBook 0.5 has the first of these keys, and 0.4 the second.
    walker.expand_list(book, "items");
    walker.expand_list(book, "sections");

    let mut errors = walker.errors;
    if errors.is_empty() {
        return Ok(walker
            .figures
            .into_iter()
            .map(|(name, bytes)| Output::new(name, bytes))
            .collect());
    }

    // A bad setting fails in the same words for one chapter after another.
    errors.dedup_by_key(|error| error.to_string());
    Err(Error::join(errors).blame_document())
}

/// Visits the chapters in reading order, so that each can use the programs of those before it.
struct BookWalker<'w> {
    config: &'w BookConfig,
    chapter_settings: ChapterSettings<'w>,
    expander: Expander<'w>,
    /// The bytes of each picture that needs a file, by its name.
    figures: BTreeMap<String, Vec<u8>>,
    errors: Vec<Error>,
}

impl BookWalker<'_> {
    /// Expands the chapters that `parent` lists under `key`, and those within them.
    fn expand_list(&mut self, parent: &mut Json, key: &str) {
        let Some(Json::Array(items)) = parent.get_mut(key) else { return };

        // The other items are separators and the titles of parts.
        for chapter in items.iter_mut().filter_map(|item| item.get_mut("Chapter")) {
            if let Err(error) = self.expand_chapter(chapter) {
                self.errors.push(error);
            }
            self.expand_list(chapter, "sub_items");
        }
    }

    fn expand_chapter(&mut self, chapter: &mut Json) -> Result<(), Error> {
        // A chapter that another preprocessor has made may have no file.
        let file = ["source_path", "path", "name"].iter().find_map(|key| chapter[key].as_str());
        let from_root = self.config.source_folder.join(file.unwrap_or(""));
        let path = self.config.root.join(&from_root);
        let Some(Json::String(content)) = chapter.get_mut("content") else { return Ok(()) };

        let settings = (self.chapter_settings)(&path)?;
        let mut gallery = match self.config.image_format() {
            Some(format) => {
                let folder =
                    link_between(&from_root, &self.config.figure_folder(), &self.config.root);
                Gallery::for_book_renderer(format, &folder)
            }
            None => Gallery::new(Medium::Html, ""),
        };
        *content =
            self.expander.expand(&path, content, settings.unchecked(), &mut gallery)?.into_text();

        for file in gallery.files {
            let name = file.path.rsplit('/').next().unwrap_or(&file.path);
            self.figures.insert(name.to_owned(), file.bytes);
        }
        Ok(())
    }
}

/// The link from the file `chapter` to `folder`. Both paths count from the book's `root`.
fn link_between(chapter: &Path, folder: &Path, root: &Path) -> String {
    // A path that leaves the root can only be undone with the names of the folders above it.
    let root = std::path::absolute(Path::new(".").join(root)).unwrap_or_else(|_| root.to_owned());
    let chapter = normalize(&root.join(chapter));
    let folder = normalize(&root.join(folder));

    let from: Vec<Component<'_>> = chapter.parent().unwrap_or(&chapter).components().collect();
    let to: Vec<Component<'_>> = folder.components().collect();
    let shared = from.iter().zip(&to).take_while(|(from, to)| from == to).count();

    let upward = from[shared..].iter().map(|_| Component::ParentDir);
    let steps = upward.chain(to[shared..].iter().copied());
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Gives `text`, which is that of the `book.toml` at `path`, with framewise as a preprocessor; or
/// `None` if it has that already. The author's own lines stay as they are.
pub fn add_preprocessor(text: &str, path: &Path) -> Result<Option<String>, Diagnostic> {
    let parse = |text: &str, hint: &str| {
        text.parse::<toml::Table>().map_err(|error| {
            Diagnostic::error(format!("framewise cannot be added to {}", path.display()))
                .note(error.to_string().trim_end())
                .hint(hint)
        })
    };

    let config = parse(text, "mend that first")?;
    if config.get("preprocessor").is_some_and(|all| all.get("framewise").is_some()) {
        return Ok(None);
    }

    let mut addition = format!("\n{PREPROCESSOR_TABLE}");
    if !text.is_empty() && !text.ends_with('\n') {
        addition.insert(0, '\n');
    }
    if text.contains("\r\n") {
        addition = addition.replace('\n', "\r\n");
    }

    // A file that gives its preprocessors as an inline table cannot be added to in this way.
    let extended = format!("{text}{addition}");
    parse(
        &extended,
        "add a preprocessor called framewise, with command = \"framewise mdbook\", by hand",
    )?;
    Ok(Some(extended))
}
