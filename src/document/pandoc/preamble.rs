//! The preamble that lets pandoc make a PDF when a program has Greek letters or symbols.
//!
//! Listings must keep each character of a program, and pdflatex stops at one that it does not know.

use std::collections::BTreeSet;

use serde_json::Value as Json;

use super::ast::Block;
use crate::document::front_matter;
use crate::render::tex;
use crate::source::{Diagnostic, list};

/// What pdflatex reads as it is typed, besides the characters that [`tex::is_native`] accepts.
const ALSO_KNOWN: &str = "\n\t\r←↑→↓…␣";

/// Gives `notes` front matter that tells pdflatex how to set their unusual characters, if they have
/// any. The warning names those for which that cannot be done.
pub fn declare_characters(notes: &mut String) -> Option<Diagnostic> {
    let (settable, mut refused): (Vec<char>, Vec<char>) =
        unknown_characters(notes).into_iter().partition(|&ch| tex::can_set(ch));

    if !settable.is_empty() && !add_header(notes, &header_includes(&settable)) {
        refused.extend(settable);
    }
    if refused.is_empty() {
        return None;
    }

    let names = list(refused.into_iter().map(name_of), "and");
    let message = format!("the notes have {names}, which pandoc cannot take to PDF with pdflatex");
    let hint = "for a PDF, give pandoc --pdf-engine=xelatex, and fonts that have these characters \
                as -V mainfont=NAME and -V monofont=NAME";
    Some(Diagnostic::warning(message).hint(hint))
}

/// The characters of `text` at which pdflatex would stop.
pub fn unknown_characters(text: &str) -> BTreeSet<char> {
    text.chars().filter(|&ch| !tex::is_native(ch) && !ALSO_KNOWN.contains(ch)).collect()
}

/// Adds to the metadata `meta` of pandoc's tree how to set those of the `characters` that pdflatex
/// can. What the author has in `header-includes` comes later, and so wins.
pub fn declare_in_metadata(meta: &mut Json, characters: BTreeSet<char>) {
    const KEY: &str = "header-includes";

    let settable: Vec<char> = characters.into_iter().filter(|&ch| tex::can_set(ch)).collect();
    let Some(meta) = meta.as_object_mut().filter(|_| !settable.is_empty()) else { return };
    let node = |kind: &str, content: Vec<Json>| {
        Json::from_iter([("t", Json::from(kind)), ("c", content.into())])
    };

    let raw = Block::Raw("latex".to_owned(), declarations(&settable));
    let mut items = vec![node("MetaBlocks", vec![raw.to_json()])];
    match meta.remove(KEY) {
        Some(list) if list["t"] == "MetaList" => {
            items.extend(list["c"].as_array().into_iter().flatten().cloned());
        }
        single => items.extend(single),
    }
    meta.insert(KEY.to_owned(), node("MetaList", items));
}

/// The LaTeX that declares `characters`.
fn declarations(characters: &[char]) -> String {
    // XeLaTeX and LuaLaTeX need no declarations, and have no command for them.
    let mut latex = String::from("\\ifdefined\\DeclareUnicodeCharacter\n");
    for &ch in characters {
        let command = tex::words(&ch.to_string());
        latex += &format!("\\DeclareUnicodeCharacter{{{:04X}}}{{{command}}}\n", u32::from(ch));
    }
    latex + "\\fi\n"
}

/// The entry of YAML that declares `characters` in pandoc's preamble for LaTeX.
fn header_includes(characters: &[char]) -> String {
    let mut entry = String::from("header-includes: |\n  ```{=latex}\n");
    for line in declarations(characters).lines() {
        entry += &format!("  {line}\n");
    }
    entry + "  ```\n"
}

/// Puts `entry` into the front matter of `notes`. That fails if a lecturer's own template has given
/// them front matter that is not YAML, or that has such an entry already.
fn add_header(notes: &mut String, entry: &str) -> bool {
    const OPENING: &str = "---\n";

    let existing = &notes[..front_matter::length(notes)];
    if existing.is_empty() {
        notes.insert_str(0, &format!("{OPENING}{entry}---\n\n"));
    } else if existing.starts_with(OPENING) && !existing.contains("header-includes") {
        notes.insert_str(OPENING.len(), entry);
    } else {
        return false;
    }
    true
}

/// `ch` for a message, in which a control character could not be seen.
fn name_of(ch: char) -> String {
    if ch.is_control() { format!("U+{:04X}", u32::from(ch)) } else { ch.to_string() }
}
