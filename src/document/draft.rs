//! An author's text as framewise edits it, with the way back from each line to the author's own.

use std::ops::Range;

/// Some text that is to take the place of a range of bytes.
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

/// A text, and where each of its lines has come from.
pub struct Draft {
    text: String,
    /// In the order of the text.
    lines: Vec<DraftLine>,
}

struct DraftLine {
    /// The offset of its first byte.
    start: usize,
    /// The number of the line that the author wrote, from 1.
    author_line: u32,
}

impl Draft {
    /// The text as its author wrote it.
    pub fn new(text: &str) -> Self {
        let lines = std::iter::once(0)
            .chain(later_line_starts(text))
            .zip(1..)
            .map(|(start, author_line)| DraftLine { start, author_line })
            .collect();
        Self { text: text.to_owned(), lines }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// The number of the author's line from which the byte at `offset` has come. New text counts as
    /// coming from the first line of what it has replaced.
    pub fn author_line(&self, offset: usize) -> u32 {
        let lines_so_far = self.lines.partition_point(|line| line.start <= offset);
        self.lines[lines_so_far - 1].author_line
    }

    /// The draft after some edits, which must be in order and must not overlap.
    pub fn edited(&self, edits: impl IntoIterator<Item = Edit>) -> Self {
        let first_line = DraftLine { start: 0, author_line: self.author_line(0) };
        let mut edited = Self { text: String::new(), lines: vec![first_line] };

        let mut copied_to = 0;
        for Edit { range, text } in edits {
            let kept = &self.text[copied_to..range.start];
            edited.append(kept, |offset| self.author_line(copied_to + offset));
            edited.append(&text, |_| self.author_line(range.start));
            copied_to = range.end;
        }

        edited.append(&self.text[copied_to..], |offset| self.author_line(copied_to + offset));
        edited
    }

    /// Adds `text` at the end. `author_line` tells where the byte at each offset in it came from.
    fn append(&mut self, text: &str, author_line: impl Fn(usize) -> u32) {
        for offset in later_line_starts(text) {
            let start = self.text.len() + offset;
            self.lines.push(DraftLine { start, author_line: author_line(offset) });
        }
        self.text += text;
    }
}

/// The offset of each line of `text` but the first.
fn later_line_starts(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices('\n').map(|(offset, _)| offset + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_traced_back_through_several_edits() {
        let draft = Draft::new("one\ntwo\nthree\nfour\n")
            .edited([Edit { range: 4..13, text: "a\nb\nc".to_owned() }])
            .edited([Edit { range: 0..0, text: "title\n".to_owned() }]);
        assert_eq!(draft.text(), "title\none\na\nb\nc\nfour\n");

        let line_of = |word: &str| draft.author_line(draft.text().find(word).unwrap());
        assert_eq!(["one", "a", "c", "four"].map(line_of), [1, 2, 2, 4]);
    }
}
