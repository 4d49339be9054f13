//! `framewise book`: starts an mdBook, and builds one with no mdbook installed.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mdbook_driver::MDBook;
use mdbook_preprocessor::book::Book as Chapters;
use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::errors::Error;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

use super::files::{Batch, Inputs, below, is_shown, scratch_folder};
use super::report::{Failure, Outcome, cannot, tell};
use crate::source::Diagnostic;

/// `links` goes first, so that a block can hold an `{{#include}}`.
const OUR_TABLE: &str =
    "[preprocessor.framewise]\ncommand = \"framewise mdbook\"\nafter = [\"links\"]\n";
const STARTER: &[(&str, &str)] = &[
    ("src/SUMMARY.md", "# Summary\n\n- [Frames on a stack](frames.md)\n"),
    ("src/frames.md", include_str!("../../templates/book/frames.md")),
];

/// Start an mdBook, or build one with no mdbook installed
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  framewise book init course\n  framewise book build course")]
pub enum Book {
    /// Make a starter book, or add framewise to the book that is there
    #[command(after_help = "Example:\n  framewise book init course")]
    Init {
        /// The book's folder
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
    /// Build the site, with search, in the book's build folder
    #[command(after_help = "Example:\n  framewise book build course")]
    Build {
        /// The folder that has book.toml
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
}

impl Book {
    pub fn execute(self) -> Outcome {
        match self {
            Self::Init { dir } => init(&dir),
            Self::Build { dir } => build(&dir),
        }
    }
}

fn init(folder: &Path) -> Outcome {
    let (path, inputs) = (folder.join("book.toml"), Inputs::none());
    let mut batch = Batch::new(&inputs);
    let text = match std::fs::read_to_string(&path) {
        Ok(text) => text,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            if !folder.join(STARTER[0].0).exists() {
                let mut missing = STARTER
                    .iter()
                    .map(|(name, text)| (folder.join(name), text))
                    .filter(|(path, _)| !path.exists());
                missing.try_for_each(|(path, text)| batch.add(&path, text))?;
            }
            "[book]\ntitle = \"Run-time environments\"\n".to_owned()
        }
        Err(error) => return Err(cannot("read", path.display(), &error).into()),
    };
    let parse = |text: &str, hint: &str| {
        text.parse::<toml::Table>().map_err(|error| {
            Diagnostic::error(format!("framewise cannot be added to {}", path.display()))
                .note(error.to_string().trim_end())
                .hint(hint)
        })
    };
    if parse(&text, "mend that first")?
        .get("preprocessor")
        .is_some_and(|all| all.get("framewise").is_some())
    {
        tell(&format!("{} has framewise already", path.display()));
        return Ok(());
    }
    let added =
        format!("{}\n{OUR_TABLE}", if text.ends_with('\n') || text.is_empty() { "" } else { "\n" });
    let text =
        text.clone() + &if text.contains("\r\n") { added.replace('\n', "\r\n") } else { added };
    parse(
        &text,
        "add a preprocessor called framewise, with command = \"framewise mdbook\", by hand",
    )?;
    batch.add(&path, text)?;
    Ok(batch.commit()?)
}

/// The preprocessor, run in this process. It keeps its failure, which is ready to print.
struct Within(Rc<RefCell<Option<Failure>>>);

impl Preprocessor for Within {
    fn name(&self) -> &str {
        "framewise"
    }

    fn run(&self, context: &PreprocessorContext, book: Chapters) -> Result<Chapters, Error> {
        let mut book = serde_json::to_value(book)?;
        super::mdbook::preprocess(&serde_json::to_value(context)?, &mut book).map_err(
            |failure| {
                self.0.replace(Some(failure));
                Error::msg("a block is bad")
            },
        )?;
        Ok(serde_json::from_value(book)?)
    }
}

fn build(folder: &Path) -> Outcome {
    let path = folder.join("book.toml");
    if !path.is_file() {
        return Err(Diagnostic::usage(format!("there is no {}", path.display()))
            .hint("`framewise book init` starts a book")
            .into());
    }
    let failed = |error: Error| {
        let error =
            error.chain().fold(Diagnostic::error("the book cannot be built"), |all, cause| {
                all.note(cause.to_string().trim_end())
            });
        Failure::from(error.hint("check book.toml and SUMMARY.md"))
    };
    let mut config = Config::from_disk(&path).map_err(failed)?;
    config.build.create_missing = false;
    let mut book = MDBook::load_with_config(folder, config).map_err(failed)?;
    check_destination(&book)?;
    // mdBook empties its folder and then writes in place, so it is given another.
    let site = folder.join(&book.config.build.build_dir);
    let scratch = scratch_folder().map_err(|error| cannot("make", "a temporary folder", &error))?;
    book.config.build.build_dir = scratch.path().to_owned();
    let failure = Rc::default();
    book.with_preprocessor(Within(Rc::clone(&failure)));
    book.build().map_err(|error| failure.take().unwrap_or_else(|| failed(error)))?;
    // A site that lies among the sources has been copied with them.
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let copy =
        real(&site).strip_prefix(real(&book.source_dir())).ok().map(|own| scratch.path().join(own));
    let inputs = Inputs::none();
    let mut batch = Batch::replacing(&inputs, &site);
    for path in below(scratch.path(), &|path| Some(path) != copy.as_deref())? {
        let bytes = std::fs::read(&path).map_err(|error| cannot("read", path.display(), &error))?;
        batch.add(&site.join(path.strip_prefix(scratch.path()).unwrap_or(&path)), bytes)?;
    }
    Ok(batch.commit()?)
}

/// A site has files with common names, so its folder must be empty or hold an earlier build.
fn check_destination(book: &MDBook) -> Result<(), Diagnostic> {
    let site = book.build_dir_for("html");
    let real = |path: PathBuf| path.canonicalize().unwrap_or(path);
    let is_filled = below(&site, &is_shown).is_ok_and(|files| !files.is_empty());
    let holds_sources = real(book.source_dir()).starts_with(real(site.clone()));
    if holds_sources || is_filled && !site.join(".nojekyll").exists() {
        let message = format!(
            "building could overwrite files in {}, which holds something other than a built book",
            site.display()
        );
        return Err(Diagnostic::error(message)
            .hint("move that away, or set build-dir under [build] in book.toml"));
    }
    Ok(())
}
