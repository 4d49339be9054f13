//! The width of text, from the DejaVu fonts that figures ask for, and breaking it into lines.

use std::array;
use std::sync::LazyLock;

use ttf_parser::Face;
use unicode_width::UnicodeWidthChar;

use super::scene::{TextLine, TextRun};

/// Text is taken to be this much wider, for a browser that has only a wider font such as Verdana.
const SLACK: f32 = 1.04;

static FONTS: LazyLock<Fonts> = LazyLock::new(|| Fonts {
    sans: Font::parse(dejavu::sans::regular()),
    bold_sans: Font::parse(dejavu::sans::bold()),
    mono: Font::parse(dejavu::sans_mono::regular()),
});

/// The fonts that text is measured in.
struct Fonts {
    sans: Font,
    bold_sans: Font,
    /// Serves for bold mono too, which has the same advances.
    mono: Font,
}

impl Fonts {
    fn of_run(&self, run: &TextRun) -> &Font {
        if run.mono {
            &self.mono
        } else if run.bold {
            &self.bold_sans
        } else {
            &self.sans
        }
    }
}

/// A font's advances: how far each character moves the pen, in ems.
struct Font {
    face: Option<Face<'static>>,
    /// Nearly all text is ASCII, so these are looked up once.
    ascii_advances: [f32; 128],
}

impl Font {
    fn parse(data: &'static [u8]) -> Self {
        let mut font = Self { face: Face::parse(data, 0).ok(), ascii_advances: [0.0; 128] };
        font.ascii_advances = array::from_fn(|code| font.look_up_advance(char::from(code as u8)));
        font
    }

    fn has_glyph(&self, ch: char) -> bool {
        self.face.as_ref().is_some_and(|face| face.glyph_index(ch).is_some())
    }

    fn advance(&self, ch: char) -> f32 {
        match self.ascii_advances.get(ch as usize) {
            Some(&advance) => advance,
            None => self.look_up_advance(ch),
        }
    }

    fn look_up_advance(&self, ch: char) -> f32 {
        if let Some(face) = &self.face
            && let Some(glyph) = face.glyph_index(ch)
            && let Some(advance) = face.glyph_hor_advance(glyph)
        {
            return f32::from(advance) / f32::from(face.units_per_em());
        }

        // Some other font will draw it, so guess generously from the columns that it takes in a
        // terminal.
        match ch.width() {
            Some(0) => 0.0,
            Some(2) => 1.25,
            _ => 1.0,
        }
    }
}

/// Whether the fonts that the binary holds can draw `ch`.
pub fn has_glyph(ch: char) -> bool {
    FONTS.sans.has_glyph(ch) || FONTS.bold_sans.has_glyph(ch) || FONTS.mono.has_glyph(ch)
}

/// The width in pixels of one character of `run`, at a font size of `size`.
fn char_width(run: &TextRun, ch: char, size: i32) -> f32 {
    FONTS.of_run(run).advance(ch) * size as f32 * SLACK
}

fn run_width(run: &TextRun, size: i32) -> f32 {
    run.text.chars().map(|ch| char_width(run, ch, size)).sum()
}

/// The width of `line` in pixels, rounded up.
pub fn width(line: &TextLine) -> i32 {
    let exact: f32 = line.runs.iter().map(|run| run_width(run, line.size)).sum();
    exact.ceil() as i32
}

/// The width of `line` in pixels where DejaVu is installed, with no slack for other fonts.
pub fn exact_width(line: &TextLine) -> f32 {
    line.runs.iter().map(|run| run_width(run, line.size)).sum::<f32>() / SLACK
}

/// A character of a line that is being wrapped.
struct StyledChar {
    ch: char,
    /// The index of the run that it comes from, and whose style it keeps.
    run: usize,
}

/// Breaks `line` at spaces into lines no wider than `max_width`. A longer word is broken anywhere.
pub fn wrap(line: &TextLine, max_width: i32) -> Vec<TextLine> {
    let mut chars = Vec::new();
    for (index, run) in line.runs.iter().enumerate() {
        chars.extend(run.text.chars().map(|ch| StyledChar { ch, run: index }));
    }

    let mut lines = Vec::new();
    let mut rest = chars.as_slice();
    while !rest.is_empty() {
        // Each line takes at least one character, so that the loop ends however narrow the room.
        let fitting = count_fitting(line, rest, max_width).max(1);

        if fitting < rest.len()
            && let Some(space) = (1..=fitting).rfind(|&index| can_break_at(rest, index))
        {
            // The space itself goes on neither line.
            lines.push(reassemble(line, &rest[..space]));
            rest = &rest[space + 1..];
        } else {
            lines.push(reassemble(line, &rest[..fitting]));
            rest = &rest[fitting..];
        }
    }
    lines
}

/// How many of the first `chars`, which come from `line`, fit in `max_width`.
fn count_fitting(line: &TextLine, chars: &[StyledChar], max_width: i32) -> usize {
    let mut used = 0.0;
    for (count, styled) in chars.iter().enumerate() {
        used += char_width(&line.runs[styled.run], styled.ch, line.size);
        if used > max_width as f32 {
            return count;
        }
    }
    chars.len()
}

/// Whether the character at `index`, which is not the first, is a space at which a line may end.
/// The spaces around an operator are not, so that a formula such as 3 − 1 = 2 stays on one line.
fn can_break_at(chars: &[StyledChar], index: usize) -> bool {
    let char_at = |index: usize| chars.get(index).map(|styled| styled.ch);
    let is_space = |index: usize| char_at(index) == Some(' ');
    let is_operator = |index: usize| matches!(char_at(index), Some('−' | '+' | '='));

    let follows_operator = is_operator(index - 1);
    // With no space after it, it is the sign of a number, and may start a line.
    let precedes_operator = is_operator(index + 1) && is_space(index + 2);
    is_space(index) && !follows_operator && !precedes_operator
}

/// Makes a line of some `chars` of `original`, each in the style that it had there.
fn reassemble(original: &TextLine, chars: &[StyledChar]) -> TextLine {
    let mut runs = Vec::new();
    for same_run in chars.chunk_by(|left, right| left.run == right.run) {
        let text = same_run.iter().map(|styled| styled.ch).collect();
        runs.push(TextRun { text, ..original.runs[same_run[0].run] });
    }
    TextLine { size: original.size, runs }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_every_word_and_fits_the_room() {
        let text = "Post follows one access link straight to AVeryLongNameThatFitsOnNoLineAtAll";
        let lines = wrap(&TextLine::sans(text, 14), 150);
        assert!(lines.len() > 3 && lines.iter().all(|line| line.width() <= 150));
        let joined: String = lines.iter().map(|line| line.prose().plain()).collect();
        assert_eq!(joined.replace(' ', ""), text.replace(' ', ""));
    }

    #[test]
    fn a_wide_character_gets_at_least_an_em() {
        assert!(TextLine::mono("合計", 20).width() >= 40);
    }
}
