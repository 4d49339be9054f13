//! The front matter of an author's Markdown: YAML between `---` lines, TOML between `+++` lines, or
//! pandoc's `%` lines. It counts only at the very start of a file.
//!
//! Start at [`FrontMatter::read`].

mod yaml;

use std::ops::Range;

use super::warning_at;
use crate::settings::{Choice, choice};
use crate::source::Diagnostic;

/// The keys that configure pandoc, Quarto, Marp or a site builder, and hold no text for a reader.
const SETTINGS: &str = "aliases aspectratio background backgroundcolor backgroundimage \
    beameroption biblio-style bibliography categories category citecolor class classoption color \
    colorlinks colortheme comments csl css documentclass draft editor engine execute filters \
    fontfamily fontsize fonttheme format geometry grand_parent has_children header-includes hide \
    highlight highlight-style highlighter icon id image include-in-header innertheme jupyter \
    jupytext kernelspec keywords lastmod layout linestretch linkcolor listings logo macros mainfont \
    marp math mathfont monofont navigation outertheme output pagestyle paginate papersize parent \
    pdf-engine permalink redirect_from revealoptions sansfont search sidebar sidebar_label size \
    slideoptions slug status style tags taxonomies template theme toc transition type url urlcolor";

/// The key under which a document gives framewise its settings.
const OWN_KEY: &str = "framewise";
/// The one setting that is warned of if it is not under that key.
const ANSWERS: &str = "answers";

choice! {
    /// What a page shows of its front matter, in this order. Each name is also its key.
    Field {
        Title = "title",
        Subtitle = "subtitle",
        Author = "author",
        Institute = "institute",
        Date = "date",
        Abstract = "abstract",
    }
}

/// One key of the front matter, with its value.
#[derive(Clone)]
struct Entry {
    key: String,
    /// The text of a plain value, or of each item of a list.
    values: Vec<String>,
    /// The name and the value of each member, if its value is a mapping.
    members: Vec<(String, String)>,
    /// Its bytes in the document.
    range: Range<usize>,
}

impl Entry {
    fn field(&self) -> Option<Field> {
        let key = self.key.to_lowercase();
        let key = if key == "authors" { "author" } else { &key };
        Field::ALL.iter().copied().find(|field| field.name() == key)
    }

    fn is_language(&self) -> bool {
        self.key == "lang"
    }

    /// Whether the key is one that framewise or another tool is known to read.
    fn is_known(&self) -> bool {
        let is_setting = SETTINGS.split(' ').any(|key| key.eq_ignore_ascii_case(&self.key));
        let is_own = self.key.starts_with(OWN_KEY) || self.key == ANSWERS;
        is_setting || is_own || self.is_language() || self.field().is_some()
    }

    /// Whether the value has words, and is not only a switch or a number.
    fn has_words(&self) -> bool {
        let is_switch = |value: &str| ["true", "false", "yes", "no", "null"].contains(&value);
        self.values.iter().any(|value| value.contains(char::is_alphabetic) && !is_switch(value))
    }
}

/// A setting that a document gives in its front matter.
pub struct FrontSetting {
    pub name: String,
    pub value: String,
    /// Where its entry starts in the document.
    pub offset: usize,
}

/// The front matter of a document. It is empty if the document has none.
#[derive(Clone, Default)]
pub struct FrontMatter {
    entries: Vec<Entry>,
    /// How many bytes of the document it takes, with any byte-order mark before it.
    pub length: usize,
}

/// The offset of settings that the author has put in front matter where they do not count, and a
/// warning of that. They may be all that hides the answers.
pub fn misplaced_settings(document: &str) -> Option<(usize, Diagnostic)> {
    let trimmed = document.trim_start();
    let front_matter = FrontMatter::read(trimmed);
    let blank_length = document.len() - trimmed.len();

    if blank_length > 0 && !front_matter.settings().is_empty() {
        let warning =
            Diagnostic::warning("these settings are not at the very start, and do not count")
                .hint("remove the blank lines above them");
        return Some((blank_length, warning));
    }

    let answers = front_matter.entries.iter().find(|entry| entry.key == ANSWERS)?;
    Some((blank_length + answers.range.start, misplaced_answers()))
}

/// The warning for a key `answers` at the top level of the front matter.
pub fn misplaced_answers() -> Diagnostic {
    Diagnostic::warning("framewise does not read `answers` at the top of the front matter")
        .hint("write framewise-answers, or indent it under a line `framewise:`")
}

/// How many bytes of front matter `document` starts with, or 0 if it has none.
pub fn length(document: &str) -> usize {
    FrontMatter::read(document).length
}

impl FrontMatter {
    pub fn has_key(&self, key: &str) -> bool {
        self.entries.iter().any(|entry| entry.key == key)
    }

    /// Reads the front matter at the start of `document`, which may have a byte-order mark.
    pub fn read(document: &str) -> Self {
        let start = document.len() - document.trim_start_matches('\u{feff}').len();
        let found = match document[start..].lines().next().map(str::trim_end) {
            Some("---") => Self::read_yaml(document, start),
            Some("+++") => Self::read_toml(document, start),
            Some(line) if line.starts_with("% ") => Some(Self::read_title_block(document, start)),
            _ => None,
        };
        found.unwrap_or_default()
    }

    fn read_yaml(document: &str, start: usize) -> Option<Self> {
        let (inside, length) = fenced(document, start, &["---", "..."])?;
        let entries = yaml::mapping(document, inside.clone())?;

        // A slide between two rules, such as "Note: bring a pen", can be a mapping by chance.
        let text = &document[inside];
        let is_like_a_key = |key: &str| !key.contains(' ') && !key.starts_with(char::is_uppercase);
        let starts_with_key = text.starts_with(char::is_alphabetic);
        let is_meant = text.trim().is_empty()
            || entries.iter().any(Entry::is_known)
            || (starts_with_key && entries.iter().all(|entry| is_like_a_key(&entry.key)));
        is_meant.then_some(Self { entries, length })
    }

    fn read_toml(document: &str, start: usize) -> Option<Self> {
        let (inside, length) = fenced(document, start, &["+++"])?;
        let table: toml::Table = document[inside.clone()].parse().ok()?;

        let mut entries = Vec::new();
        for (key, value) in table {
            let range = lines(document, inside.clone())
                .find(|(line, _)| line.trim_start_matches(['[', ' ', '"']).starts_with(&key))
                .map_or(inside.clone(), |(_, range)| range);
            let members = value.as_table().into_iter().flatten();
            let members = members.map(|(name, value)| (name.clone(), toml_values(value).join(",")));
            entries.push(Entry {
                key,
                values: toml_values(&value),
                members: members.collect(),
                range,
            });
        }
        Some(Self { entries, length })
    }

    /// Reads up to three lines that start with `%`: the title, the authors and the date.
    fn read_title_block(document: &str, start: usize) -> Self {
        let mut front = Self::default();
        let fields = [Field::Title, Field::Author, Field::Date];
        for (field, (line, range)) in fields.into_iter().zip(lines(document, start..document.len()))
        {
            let Some(text) = line.strip_prefix('%') else { break };
            let values = text.split(|ch| ch == ';' && field == Field::Author);
            let values = values.map(|value| value.trim().to_owned()).collect();

            front.length = range.end;
            let key = field.name().to_owned();
            front.entries.push(Entry { key, values, members: Vec::new(), range });
        }
        front
    }

    /// Each text that a page shows, in order, with its field and its bytes in the document.
    pub fn shown(&self) -> Vec<(Field, &str, Range<usize>)> {
        let mut shown = Vec::new();
        for &field in Field::ALL {
            for entry in self.entries.iter().filter(|entry| entry.field() == Some(field)) {
                let values = entry.values.iter().filter(|value| !value.is_empty());
                shown.extend(values.map(|value| (field, value.as_str(), entry.range.clone())));
            }
        }
        shown
    }

    /// The settings for framewise. One can stand under the key `framewise`, or have a key such as
    /// `framewise-answers`.
    pub fn settings(&self) -> Vec<FrontSetting> {
        let mut settings = Vec::new();
        for entry in &self.entries {
            let setting = |name: &str, value: &str| FrontSetting {
                name: name.to_owned(),
                value: value.to_owned(),
                offset: entry.range.start,
            };

            match entry.key.strip_prefix(OWN_KEY) {
                // A value that is no mapping is taken for a name, and so gets an error.
                Some("") if entry.members.is_empty() => {
                    let words = entry.values.iter().filter(|value| !value.is_empty());
                    settings.extend(words.map(|word| setting(word, "")));
                }
                Some("") => {
                    settings.extend(entry.members.iter().map(|(name, value)| setting(name, value)));
                }
                Some(rest) if rest.starts_with('-') => {
                    settings.push(setting(&rest[1..], &entry.values.join(",")));
                }
                _ => {}
            }
        }
        settings
    }

    /// The language of the document, such as `de-CH`.
    pub fn language(&self) -> Option<&str> {
        let entry = self.entries.iter().find(|entry| entry.is_language())?;
        entry.values.first().map(String::as_str)
    }

    /// The LaTeX that pandoc would put in the preamble, where authors define their macros.
    pub fn preamble(&self) -> Option<String> {
        let entry = self.entries.iter().find(|entry| entry.key == "header-includes")?;
        Some(entry.values.join("\n"))
    }

    /// A warning for each key whose words no page shows.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let unshown = self.entries.iter().filter(|entry| !entry.is_known() && entry.has_words());
        let warn = |entry: &Entry| {
            let message = format!("the page does not show the front matter's {}", entry.key);
            warning_at(&entry.range, message).hint("if readers need it, move it into the text")
        };
        unshown.map(warn).collect()
    }
}

/// The lines of `document` within `range`, without their ends, each with its bytes and its end's.
fn lines(document: &str, range: Range<usize>) -> impl Iterator<Item = (&str, Range<usize>)> {
    let mut end = range.start;
    document[range].split_inclusive('\n').map(move |line| {
        end += line.len();
        (line.trim_end(), end - line.len()..end)
    })
}

/// The bytes between the line at `start` and the next that is one of `closers`, and the offset past
/// that line.
fn fenced(document: &str, start: usize, closers: &[&str]) -> Option<(Range<usize>, usize)> {
    let mut lines = lines(document, start..document.len());
    let (_, opening) = lines.next()?;
    let (_, closing) = lines.find(|(line, _)| closers.contains(line))?;
    Some((opening.end..closing.start, closing.end))
}

fn toml_values(value: &toml::Value) -> Vec<String> {
    match value {
        toml::Value::String(text) => vec![text.clone()],
        toml::Value::Array(items) => items.iter().flat_map(toml_values).collect(),
        toml::Value::Table(table) => table.values().flat_map(toml_values).collect(),
        toml::Value::Datetime(time) => vec![time.to_string()],
        other => vec![other.to_string()],
    }
}
