//! Finds the fences that were meant as blocks but are none, so that no figure is left out in silence.

use super::heading::{Heading, KEYWORD};
use super::lines::{Fence, Line, Lines, MARGIN, Role};
use super::opener::directive_name;
use super::words::{Word, split_words};
use crate::source::Diagnostic;

/// What people type for a fence. Only backticks and tildes make one.
const FENCE_MARKS: &[char] = &['`', '~', ':', '\'', '´', '‘', '’', '"'];
const MIN_FENCE_LENGTH: usize = 3;
/// How many slips a word can be from the keyword and still be meant for it. `framework` has three.
const MAX_SLIPS: usize = 2;
/// The directives of MyST and Quarto whose content is shown as it is typed.
const CODE_DIRECTIVES: &[&str] =
    &["code", "code-block", "markdown", "md", "sourcecode", "verbatim"];

/// A line that looks like a fence, and mentions framewise.
pub struct Mention<'t> {
    /// What stands before the fence on its line.
    pub prefix: &'t str,
    pub marker: &'t str,
    /// What follows the fence.
    pub info: &'t str,
}

impl<'t> Mention<'t> {
    /// The mention that `line` is, if it is one.
    pub fn on(line: &'t str) -> Option<Self> {
        let fenced = skip_prefix(line);
        let mark = fenced.chars().next().filter(|mark| FENCE_MARKS.contains(mark))?;
        let info = fenced.trim_start_matches(mark);
        let marker = &fenced[..fenced.len() - info.len()];

        // Two backticks are a slip for three, unless they are closed as inline code. Three that are
        // closed are inline code too, if a sentence goes on after them.
        let after_closing = info.split_once(marker).map(|(_, after)| after);
        let is_fence = if marker.chars().count() >= MIN_FENCE_LENGTH {
            after_closing.is_none_or(|after| after.trim_matches([mark, ' ']).is_empty())
        } else {
            marker == "``" && after_closing.is_none()
        };

        let prefix = &line[..line.len() - fenced.len()];
        (is_fence && mentions_keyword(info)).then_some(Self { prefix, marker, info })
    }

    /// Says that this gave no block. `hint` is the cure, unless the line itself shows a fault.
    pub fn warning(&self, hint: &str) -> Diagnostic {
        let warning = Diagnostic::warning("this fence mentions framewise, but gave no block");
        if Heading::read(self.info).is_none() {
            warning
                .hint("the first or second word after the fence must be framewise, in lower case")
        } else if self.marker.len() < MIN_FENCE_LENGTH || !self.marker.starts_with(['`', '~']) {
            warning.hint("open and close a block with three backticks, ```")
        } else if self.marker.starts_with('`') && self.info.trim_end().ends_with(self.marker) {
            warning.hint("put the closing fence on a line of its own")
        } else if self.marker.starts_with('`') && self.info.contains('`') {
            warning.hint("options that hold a backtick need fences of tildes, ~~~")
        } else {
            warning.hint(hint)
        }
    }
}

/// The warning for `line`, which is one of `text` and opens no block, if it was meant to.
pub fn check(line: &Line<'_>, text: &Lines<'_>) -> Option<Diagnostic> {
    let mention = Mention::on(line.text)?;
    let hint = match line.role {
        Role::Verbatim => return None,
        Role::Fenced(index) => {
            let fence = &text.fences[index];
            let is_opening = text.lines[fence.lines.start].start == line.start;
            if !is_opening && quotes(fence, &mention) {
                return None;
            }
            "it lies within an earlier fenced block: close that, or make its fences longer to \
             show this one as it is"
        }
        _ if mention.prefix.contains('<') => "start the fence on a line of its own",
        _ => {
            "indent it no further than the text around it; to show it as it is, put it within a \
              longer fence"
        }
    };
    Some(mention.warning(hint))
}

/// Whether `fence` is there to show the `mention` within it as it is typed.
fn quotes(fence: &Fence<'_>, mention: &Mention<'_>) -> bool {
    let shows_code =
        directive_name(fence.info).is_none_or(|(name, _)| CODE_DIRECTIVES.contains(&name));
    let would_be_closed_by_it = mention.marker.starts_with(fence.marker);
    fence.is_closed && shows_code && !would_be_closed_by_it
}

/// `line` from where a fence on it would start: after its margin, any bullets and any HTML tags.
fn skip_prefix(line: &str) -> &str {
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches(|ch: char| {
            MARGIN.contains(&ch) || ch.is_whitespace() || matches!(ch, '\u{feff}' | '\u{200b}')
        });

        let unnumbered = rest.trim_start_matches(|ch: char| ch.is_ascii_digit());
        let after_bullet = unnumbered.strip_prefix(['-', '*', '+', ':', '.', ')']);
        if let Some(after) = after_bullet.filter(|after| after.starts_with([' ', '\t'])) {
            rest = after;
        } else if rest.starts_with("[^")
            && let Some((_, after)) = rest.split_once("]:")
        {
            rest = after;
        } else if rest.starts_with('<')
            && let Some(fence) = rest.find(">```").or(rest.find("> ```"))
        {
            rest = &rest[fence..];
        } else {
            return rest;
        }
    }
}

/// Whether the text after a fence has the keyword, in any case or near spelling. A title or a file's
/// name that has it, as in `toml title="framewise.toml"`, does not count.
pub fn mentions_keyword(info: &str) -> bool {
    let info = info.to_lowercase().replace("framewise.toml", "");
    let Ok(words) = split_words(&info, true) else { return info.contains(KEYWORD) };

    let mut pieces = Vec::new();
    for word in &words {
        let text = match word {
            Word::Bare(text) => text,
            Word::Option(option) if option.name.ends_with("class") => &option.value,
            Word::Option(option) => &option.name,
        };
        pieces.extend(text.split(|ch: char| !ch.is_alphabetic()).filter(|piece| !piece.is_empty()));
    }

    // The keyword may have been split in two, as in `frame-wise`.
    let is_near = |piece: &str| {
        piece.contains(KEYWORD)
            || (piece.len().abs_diff(KEYWORD.len()) <= MAX_SLIPS
                && strsim::osa_distance(piece, KEYWORD) <= MAX_SLIPS)
    };
    pieces.iter().any(|piece| is_near(piece))
        || pieces.windows(2).any(|pair| pair.concat() == KEYWORD)
}
