//! `framewise mdbook`: the preprocessor. The book is walked as plain JSON, so that mdBook 0.4 and
//! 0.5 are both served, and fields that are unknown here pass through.

use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::config::settings_in_book;
use super::expand::Expander;
use super::report::{Failure, Outcome, print};
use crate::document::gallery::{Gallery, Medium};
use crate::source::Diagnostic;

/// The keys of `[preprocessor.framewise]` that are mdBook's own.
const MDBOOKS_KEYS: &[&str] = &["command", "before", "after", "renderers", "optional"];

/// Be a preprocessor for mdBook, which calls this; `framewise book init` sets that up
#[derive(clap::Args)]
#[command(
    after_help = "Example, in book.toml:\n  [preprocessor.framewise]\n  command = \"framewise mdbook\""
)]
pub struct Mdbook {
    #[command(subcommand)]
    question: Option<Question>,
}

#[derive(clap::Subcommand)]
enum Question {
    /// Say that a renderer is supported, as all are
    #[command(after_help = "Example:\n  framewise mdbook supports html")]
    Supports { renderer: String },
}

impl Mdbook {
    pub fn execute(self) -> Outcome {
        if self.question.is_some() {
            return Ok(());
        }
        let (context, mut book): (Json, Json) = serde_json::from_reader(std::io::stdin().lock())
            .map_err(|error| {
                Diagnostic::error(format!(
                    "the input is not what mdBook gives a preprocessor: {error}"
                ))
                .hint("mdBook runs this command; to build a book, run `framewise book build`")
            })?;
        preprocess(&context, &mut book)?;
        print(|out| Ok(serde_json::to_writer(out, &book)?))
    }
}

/// Replaces the blocks in each chapter of `book`. Every bad one is told of.
pub fn preprocess(context: &Json, book: &mut Json) -> Outcome {
    let root = Path::new(context["root"].as_str().unwrap_or_default());
    let root =
        std::env::current_dir().ok().and_then(|here| root.strip_prefix(here).ok()).unwrap_or(root);
    let config = &context["config"];
    let own = config["preprocessor"]["framewise"].as_object().into_iter().flatten();
    let own = own.filter(|(key, _)| !MDBOOKS_KEYS.contains(&key.as_str()));
    let mut walk = Walk {
        root,
        sources: root.join(config["book"]["src"].as_str().unwrap_or("src")),
        table: own
            .filter_map(|(key, value)| Some((key.clone(), toml::Value::try_from(value).ok()?)))
            .collect(),
        expander: Expander::default(),
        faults: Vec::new(),
    };
    for key in ["items", "sections"] {
        book.get_mut(key).into_iter().for_each(|items| walk.items(items));
    }
    walk.faults.dedup();
    if walk.faults.is_empty() {
        Ok(())
    } else {
        Err(Failure { text: walk.faults.join("\n\n"), is_usage: false })
    }
}

struct Walk<'w> {
    root: &'w Path,
    sources: PathBuf,
    table: toml::Table,
    expander: Expander,
    faults: Vec<String>,
}

impl Walk<'_> {
    fn items(&mut self, items: &mut Json) {
        for chapter in
            items.as_array_mut().into_iter().flatten().filter_map(|item| item.get_mut("Chapter"))
        {
            let file = ["source_path", "path", "name"].iter().find_map(|key| chapter[key].as_str());
            let path = self.sources.join(file.unwrap_or_default());
            if let Some(Json::String(content)) = chapter.get_mut("content") {
                let settings =
                    settings_in_book(&path, self.root, &self.table).map_err(Failure::from);
                match settings.and_then(|settings| {
                    self.expander.expand(
                        &path,
                        content,
                        &settings,
                        &mut Gallery::new(Medium::Html, ""),
                    )
                }) {
                    Ok(expanded) => *content = expanded,
                    Err(failure) => self.faults.push(failure.text),
                }
            }
            chapter.get_mut("sub_items").into_iter().for_each(|items| self.items(items));
        }
    }
}
