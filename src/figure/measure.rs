//! The width of text, from the DejaVu fonts that figures ask for, and breaking it into lines.

use std::sync::LazyLock;

use ttf_parser::Face;
use unicode_width::UnicodeWidthChar;

use super::scene::{Line, Run};

/// Room for a browser that has only a wider font, such as Verdana.
const SLACK: f32 = 1.04;

struct Font {
    face: Option<Face<'static>>,
    /// Advances in ems.
    ascii: [f32; 128],
}

/// Sans, bold sans, mono. Bold mono has the advances of mono.
static FONTS: LazyLock<[Font; 3]> = LazyLock::new(|| {
    [dejavu::sans::regular(), dejavu::sans::bold(), dejavu::sans_mono::regular()].map(|data| {
        let mut font = Font { face: Face::parse(data, 0).ok(), ascii: [0.0; 128] };
        font.ascii = std::array::from_fn(|code| font.look_up(char::from(code as u8)));
        font
    })
});

impl Font {
    fn advance(&self, letter: char) -> f32 {
        self.ascii.get(letter as usize).copied().unwrap_or_else(|| self.look_up(letter))
    }

    fn look_up(&self, letter: char) -> f32 {
        let known = self.face.as_ref().and_then(|face| {
            let advance = face.glyph_hor_advance(face.glyph_index(letter)?)?;
            Some(f32::from(advance) / f32::from(face.units_per_em()))
        });
        // Some other font will draw it, and that one may be wide.
        known.unwrap_or(match letter.width() {
            Some(0) => 0.0,
            Some(2) => 1.25,
            _ => 1.0,
        })
    }
}

/// Whether the fonts that the binary holds can draw `letter`.
pub fn has_glyph(letter: char) -> bool {
    FONTS
        .iter()
        .filter_map(|font| font.face.as_ref())
        .any(|face| face.glyph_index(letter).is_some())
}

fn advance(run: &Run, letter: char, size: i32) -> f32 {
    FONTS[if run.mono { 2 } else { run.bold.into() }].advance(letter) * size as f32 * SLACK
}

pub fn width(line: &Line) -> i32 {
    let of_run =
        |run: &Run| run.text.chars().map(|letter| advance(run, letter, line.size)).sum::<f32>();
    line.runs.iter().map(of_run).sum::<f32>().ceil() as i32
}

/// Breaks `line` at spaces into lines no wider than `room`; a longer word is broken anywhere.
pub fn wrap(line: &Line, room: i32) -> Vec<Line> {
    let letters: Vec<(usize, char)> = line
        .runs
        .iter()
        .enumerate()
        .flat_map(|(at, run)| run.text.chars().map(move |letter| (at, letter)))
        .collect();
    let mut lines = Vec::new();
    let mut rest = &letters[..];
    while !rest.is_empty() {
        let mut used = 0.0;
        let fitting = rest.iter().take_while(|&&(run, letter)| {
            used += advance(&line.runs[run], letter, line.size);
            used <= room as f32
        });
        let fitting = fitting.count().max(1);
        // A formula such as 3 − 1 = 2 is kept on one line.
        let is_sign = |at: usize| matches!(rest.get(at), Some((_, '−' | '+' | '=')));
        let is_break = |&at: &usize| {
            rest[at].1 == ' '
                && !is_sign(at.wrapping_sub(1))
                && !(is_sign(at + 1) && matches!(rest.get(at + 2), Some((_, ' '))))
        };
        let space = (fitting < rest.len()).then(|| (0..=fitting).rfind(is_break)).flatten();
        let (end, next) = space.filter(|&at| at > 0).map_or((fitting, fitting), |at| (at, at + 1));
        let runs = rest[..end].chunk_by(|one, other| one.0 == other.0).map(|same| Run {
            text: same.iter().map(|&(_, letter)| letter).collect(),
            ..line.runs[same[0].0]
        });
        lines.push(Line { size: line.size, runs: runs.collect() });
        rest = &rest[next..];
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_every_word_and_fits_the_room() {
        let text = "Post follows one access link straight to AVeryLongNameThatFitsOnNoLineAtAll";
        let lines = wrap(&Line::sans(text, 14), 150);
        assert!(lines.len() > 3 && lines.iter().all(|line| line.width() <= 150));
        let joined: String = lines.iter().map(|line| line.prose().plain()).collect();
        assert_eq!(joined.replace(' ', ""), text.replace(' ', ""));
    }

    #[test]
    fn a_wide_character_gets_at_least_an_em() {
        assert!(Line::mono("合計", 20).width() >= 40);
    }
}
