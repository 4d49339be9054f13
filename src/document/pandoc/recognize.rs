//! Tells which nodes of pandoc's tree are blocks of ours, and which were meant to be.
//!
//! Pandoc takes a fence for code only if one word or a pair of braces follows it. A fence such as
//! `framewise stack file=p.pas` reaches a filter as inline code, with its line breaks lost. A block
//! that has no body can still be read from that.

use serde::Deserialize;
use serde_json::Value as Json;

use crate::document::blocks::{
    BlockOption, FencedBlock, Heading, Mention, Word, kind_names, mentions_keyword,
};
use crate::settings::Language;
use crate::source::Diagnostic;

/// What to write in place of a fence that pandoc does not read.
const HOW_TO_WRITE: &str = "write the fence as ```{.pascal .framewise .stack at=\"enter P\"}, or \
                            run `framewise render --markdown pandoc` before pandoc";

/// A node that is a block of ours, or was meant to be one.
pub struct Candidate {
    /// About what the author typed, for messages to quote. Its first line is the fence.
    pub text: String,
    /// The block, or why the node is none.
    pub block: Result<FencedBlock, Diagnostic>,
}

/// The fields of a `CodeBlock`: its identifier, classes and named values, and its text.
#[derive(Deserialize)]
struct CodeFields((String, Vec<String>, Vec<(String, String)>), String);

impl Candidate {
    /// The candidate that `node` is, if it is one. `previous` is the node before it.
    pub(super) fn of(node: &Json, previous: Option<&Json>) -> Option<Self> {
        match node.get("t")?.as_str()? {
            "CodeBlock" => {
                let fields = CodeFields::deserialize(&node["c"]).ok()?;
                Self::of_code_block(&fields).or_else(|| Self::in_admonition(&fields, previous?))
            }
            "Para" | "Plain" => match node["c"].as_array()?.as_slice() {
                [only] if only["t"] == "Code" => Self::of_inline_code(only["c"][1].as_str()?),
                _ => Self::in_text(&typed_text(&node["c"])),
            },
            _ => None,
        }
    }

    fn of_code_block(fields: &CodeFields) -> Option<Self> {
        let CodeFields((identifier, classes, values), body) = fields;

        let mut typed: Vec<String> = classes.iter().map(|class| format!(".{class}")).collect();
        if !mentions_keyword(&typed.join(" ")) {
            return None;
        }

        typed.extend(values.iter().map(|(name, value)| format!("{name}={value:?}")));
        let text = format!("```{{{}}}\n{body}\n```\n", typed.join(" "));

        // Quarto leaves the braces of `{framewise}` in the class.
        let bare = |class: &String| Word::Bare(format!(".{}", class.trim_matches(['{', '}'])));
        let mut words: Vec<Word> = classes.iter().map(bare).collect();
        for (name, value) in values {
            match BlockOption::from_pandoc(name, value) {
                Ok(option) => words.push(Word::Option(option)),
                Err(error) => return Some(Self { text, block: Err(error) }),
            }
        }

        let Some(mut heading) = Heading::of_attributes(None, words) else {
            return Some(Self::stray(text));
        };
        if let Ok(heading) = &mut heading {
            heading.identifier = Some(identifier.clone()).filter(|name| !name.is_empty());
        }
        Some(Self { text, block: Ok(FencedBlock::on_line(1, heading, format!("{body}\n"))) })
    }

    /// A paragraph that is only `code` may have been a fenced block.
    fn of_inline_code(code: &str) -> Option<Self> {
        let heading = Heading::read(code);
        let text = format!("```{code}\n```\n");

        let names_program = |heading: &Heading| {
            heading.options.iter().any(|option| matches!(option.name.as_str(), "file" | "use"))
        };
        match heading {
            Some(Ok(heading)) if names_program(&heading) => {
                Some(Self { text, block: Ok(FencedBlock::on_line(1, Ok(heading), String::new())) })
            }
            Some(_) if is_like_block(code) => {
                let error =
                    Diagnostic::error("pandoc has read this block as one line of inline code");
                Some(Self { text, block: Err(error.hint(HOW_TO_WRITE)) })
            }
            None if is_like_block(code) => Some(Self::stray(text)),
            _ => None,
        }
    }

    /// Pandoc takes the content of an admonition of MkDocs for indented code.
    fn in_admonition(fields: &CodeFields, previous: &Json) -> Option<Self> {
        let opening = typed_text(previous.get("c")?);
        let is_admonition = ["!!!", "???", "==="].iter().any(|mark| opening.starts_with(mark));
        if is_admonition { Self::in_text(&fields.1) } else { None }
    }

    /// The first fence in `text` that mentions framewise.
    fn in_text(text: &str) -> Option<Self> {
        let is_inline_block = |line: &str| line.strip_prefix('`').is_some_and(is_like_block);
        let line =
            text.lines().find(|line| Mention::on(line).is_some() || is_inline_block(line))?;
        Some(Self::stray(line.to_owned()))
    }

    fn stray(text: String) -> Self {
        let warning = Diagnostic::warning("this fence mentions framewise, but gave no block");
        Self { text, block: Err(warning.hint(HOW_TO_WRITE)) }
    }
}

/// Whether inline `code` starts as a block does, and is not a command such as `framewise notes x.pas`
/// or a name in the author's prose.
fn is_like_block(code: &str) -> bool {
    let words: Vec<&str> = code.split_whitespace().take(4).collect();
    let Some(keyword) = words.iter().take(2).position(|word| mentions_keyword(word)) else {
        return false;
    };

    let has_options = code.contains('=');
    let has_language = keyword == 1 && Language::of_fence(words[0]).is_some();
    match words[keyword + 1..] {
        ["notes", ..] => has_options || has_language,
        [kind, _, ..] if kind_names().contains(&kind) => true,
        _ => has_options && code.starts_with('{'),
    }
}

/// `node`, in pieces if it is a paragraph in which a block of ours has a line to itself. Pandoc
/// makes one paragraph of a fence that it does not read and the text directly around it.
pub(super) fn split_paragraph(node: Json) -> Vec<Json> {
    let is_paragraph = node["t"] == "Para" || node["t"] == "Plain";
    let Some(inlines) = node["c"].as_array().filter(|_| is_paragraph) else { return vec![node] };

    let is_block = |line: &[Json]| match line {
        [only] => only["t"] == "Code" && only["c"][1].as_str().is_some_and(is_like_block),
        _ => false,
    };
    let is_break = |inline: &Json| inline["t"] == "SoftBreak";
    let lines: Vec<&[Json]> = inlines.split(is_break).collect();
    let Some(line_break) = inlines.iter().find(|inline| is_break(inline)) else {
        return vec![node];
    };

    let mut pieces = Vec::new();
    for run in lines.chunk_by(|above, below| !is_block(above) && !is_block(below)) {
        let fields = [("t", node["t"].clone()), ("c", run.join(line_break).into())];
        pieces.push(fields.into_iter().collect());
    }
    pieces
}

/// About what the author typed for some inline nodes.
pub(super) fn typed_text(inlines: &Json) -> String {
    let mut text = String::new();
    for inline in inlines.as_array().into_iter().flatten() {
        let content = &inline["c"];
        text += &match inline["t"].as_str() {
            Some("Str") => content.as_str().unwrap_or("").to_owned(),
            Some("Space") => " ".to_owned(),
            Some("SoftBreak" | "LineBreak") => "\n".to_owned(),
            Some("Code") => format!("`{}`", content[1].as_str().unwrap_or("")),
            Some("Quoted") if content[0]["t"] == "SingleQuote" => {
                format!("'{}'", typed_text(&content[1]))
            }
            Some("Quoted") => format!("\"{}\"", typed_text(&content[1])),
            // This is what pandoc makes of a fence of tildes that it does not read.
            Some("Strikeout") => format!("~~{}~~", typed_text(content)),
            Some("Subscript") => format!("~{}~", typed_text(content)),
            _ => typed_text(content),
        };
    }
    text
}
