//! Running text: breaks in words that are too long for a line, and characters that pdflatex lacks.

use std::collections::BTreeMap;
use std::ops::Range;

use super::writer::{Context, LatexWriter};
use crate::document::warning_at;
use crate::render::tex;
use crate::source::Diagnostic;

/// No word is broken into pieces that are shorter than this.
const MIN_PIECE_LENGTH: usize = 4;
/// A warning names at most this many characters.
const MAX_NAMED: usize = 8;

impl LatexWriter<'_> {
    /// Escapes `text`, which stands within the bytes `range` of the Markdown.
    pub(super) fn text(&mut self, text: &str, range: &Range<usize>, context: Context) -> String {
        let text = text.replace('\r', "").replace(['\n', '\t'], " ");

        let mut words = Vec::new();
        for word in text.split(' ') {
            let mut pieces = Vec::new();
            for piece in pieces_of(word, context.line_length) {
                let escaped = self.unsettable.escape(piece, range);
                pieces.push(match context.word_command {
                    Some(command) => format!("\\{command}{{{escaped}}}"),
                    None => escaped,
                });
            }
            words.push(pieces.join("\\allowbreak{}"));
        }

        // The braces keep a last space from being trimmed off its backslash.
        let latex = words.join(if context.is_code { "\\ " } else { " " });
        if latex.ends_with("\\ ") { latex + "{}" } else { latex }
    }
}

/// The pieces between which a line may break in `word`. There is only one unless the word is nearly
/// as long as a line. Then it breaks after punctuation, or anywhere if no line could hold it.
fn pieces_of(word: &str, line_length: f32) -> Vec<&str> {
    /// A word of this length leaves too wide a gap when it moves to the next line.
    const LONG_WORD: f32 = 36.0;

    if word.is_empty() {
        return Vec::new();
    }
    if printed_length(word) <= line_length.min(LONG_WORD) {
        return vec![word];
    }

    let fits = printed_length(word) <= line_length;
    let max_length = ((line_length * 0.6) as usize).max(MIN_PIECE_LENGTH);

    let mut pieces = Vec::new();
    let mut start = 0;
    let mut length = 0;
    for (offset, ch) in word.char_indices() {
        let follows_punctuation =
            word[..offset].ends_with(['/', '.', ',', ';', '_', '-', '=', '&', '(']);
        let ends_part = follows_punctuation && ch.is_alphanumeric() && length >= MIN_PIECE_LENGTH;
        let is_due = ends_part || (!fits && length >= max_length);
        // An accent must stay with its letter.
        if is_due && (ch.is_ascii() || ch.is_alphanumeric()) {
            pieces.push(&word[start..offset]);
            start = offset;
            length = 0;
        }
        length += 1;
    }
    pieces.push(&word[start..]);
    pieces
}

/// About how wide `text` is, in average characters. A code point such as `[U+0416]` can be set on a
/// line of its own, so only one counts in full.
pub fn printed_length(text: &str) -> f32 {
    const CODE_POINT_LENGTH: f32 = 9.0;

    let is_wide = |ch: char| ch.is_uppercase() || !ch.is_ascii() || "mw@%&".contains(ch);
    let length: f32 = text.chars().map(|ch| if is_wide(ch) { 1.5 } else { 1.0 }).sum();
    if text.chars().all(tex::can_set) { length } else { length + CODE_POINT_LENGTH }
}

/// Keeps track of the characters that pdflatex cannot set.
pub struct Unsettable<'m> {
    markdown: &'m str,
    /// The offset of each line but the first.
    line_starts: Vec<usize>,
    /// Those of each line, by the offset at which it starts.
    by_line: BTreeMap<usize, Vec<char>>,
    /// The latest text that had some, and the offset past the last that was found in it.
    latest: (Range<usize>, usize),
}

impl<'m> Unsettable<'m> {
    pub fn new(markdown: &'m str) -> Self {
        let line_starts = markdown.match_indices('\n').map(|(offset, _)| offset + 1).collect();
        Self { markdown, line_starts, by_line: BTreeMap::new(), latest: (0..0, 0) }
    }

    /// Escapes `text`, which stands within the bytes `range`, and notes what cannot be set in it.
    pub fn escape(&mut self, text: &str, range: &Range<usize>) -> String {
        let characters: Vec<char> = text.chars().collect();
        let mut latex = String::new();
        for run in characters.chunk_by(|&left, &right| tex::can_set(left) == tex::can_set(right)) {
            if tex::can_set(run[0]) {
                latex += &tex::words(&String::from_iter(run));
                continue;
            }

            let mut code_points = Vec::new();
            for &ch in run {
                self.note(ch, range);
                code_points.push(tex::words(&ch.to_string()));
            }
            let code_points = code_points.join("\\allowbreak");
            latex += &if run.iter().any(|ch| ch.is_control()) {
                code_points
            } else {
                format!("\\fwunicode{{{}}}{{{code_points}}}", String::from_iter(run))
            };
        }
        latex
    }

    /// Notes the next `ch` within `range`. One that was typed as an entity counts as at its start.
    fn note(&mut self, ch: char, range: &Range<usize>) {
        let from = if self.latest.0 == *range { self.latest.1 } else { range.start };
        let found = self.markdown.get(from..range.end).and_then(|rest| rest.find(ch));
        let offset = found.map_or(range.start, |distance| from + distance);
        self.latest = (range.clone(), found.map_or(from, |_| offset + ch.len_utf8()));

        let lines_before = self.line_starts.partition_point(|&start| start <= offset);
        let line_start = self.line_starts[..lines_before].last().copied().unwrap_or(0);
        let noted = self.by_line.entry(line_start).or_default();
        if !noted.contains(&ch) && noted.len() <= MAX_NAMED {
            noted.push(ch);
        }
    }

    /// A warning for each line that has such characters.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let warn = |(&start, characters): (&usize, &Vec<char>)| {
            let name = |&ch: &char| {
                if ch.is_control() { format!("U+{:04X}", u32::from(ch)) } else { ch.to_string() }
            };
            let mut names: Vec<String> = characters.iter().take(MAX_NAMED).map(name).collect();
            if characters.len() > MAX_NAMED {
                names.push("and others".to_owned());
            }

            let message =
                format!("pdflatex cannot set {}, and prints code points instead", names.join(" "));
            warning_at(&(start..start), message).hint("compile the page with xelatex or lualatex")
        };
        self.by_line.iter().map(warn).collect()
    }
}
