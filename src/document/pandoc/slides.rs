//! Shares what takes a block's place among slides, since a slide cuts off what it cannot hold.
//!
//! Only pandoc's writer knows the true layout, so heights are estimated for its own templates.

use serde_json::Value as Json;

use super::ast::Block;
use super::recognize::{Candidate, typed_text};
use super::target::{Family, SlideText, Target};
use super::{HEIGHT_ATTRIBUTE, LISTING_CLASS, Nesting, Place};
use crate::source::Diagnostic;

/// The space below a block, as a share of a line.
const GAP: f32 = 0.4;
/// An estimate can be this much too high.
const TOLERANCE: f32 = 1.08;

/// How many lines a listing in beamer's usual type can have under a question, and how long they can be.
const BEAMER_LINES: usize = 9;
const BEAMER_CODE_LENGTH: usize = 53;
/// How large `\scriptsize` is, as a share of that type.
const SMALL_TYPE: f32 = 0.73;

/// `nodes`, with a rule to start a new slide wherever the next would not fit. The warning says that
/// something will be cut off all the same.
pub fn share_out(
    nodes: Vec<Json>,
    place: Place<'_>,
    target: Target,
) -> (Vec<Json>, Option<Diagnostic>) {
    let Some(text) = target.slide else { return (nodes, None) };
    let ruler = Ruler { text, family: target.family };

    let is_top_level = place.nesting == Nesting::TopLevel;
    if let Some(warning) = misplaced_in_powerpoint(&nodes, place.nesting, target) {
        return (nodes, Some(warning));
    }

    let on_slide = place.before.rsplit(starts_slide).next().unwrap_or(place.before);
    let mut used = on_slide.iter().fold(0.0, |used, node| ruler.after(used, node));
    let mut overflows = false;

    let mut shared = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        // The words that lead to a picture stay with it, if a slide can hold both.
        let own = ruler.height(node);
        let with_picture = match nodes.get(index + 1).filter(|next| is_picture(next)) {
            Some(picture) if !is_picture(node) => own + ruler.height(picture),
            _ => own,
        };
        let needed = if with_picture <= text.height { with_picture } else { own };

        // Within a list or a column, a rule would only be a line.
        if used > 0.0 && own > 0.0 && used + needed > text.height && is_top_level {
            shared.push(Block::HorizontalRule.to_json());
            used = 0.0;
        }

        overflows |= used + own > text.height * TOLERANCE || ruler.is_too_wide(node, place.nesting);
        used = ruler.after(used, node);

        if ruler.needs_small_type(node) {
            let raw = |latex: &str| Block::Raw("latex".to_owned(), latex.to_owned()).to_json();
            shared.extend([raw("\\begingroup\\scriptsize"), node.clone(), raw("\\endgroup")]);
        } else {
            shared.push(node.clone());
        }
    }

    // The author's own text must not be pushed off the slide either. A later block sees to itself.
    let is_own_text = |node: &&Json| !starts_slide(node) && Candidate::of(node, None).is_none();
    let below: f32 =
        place.after.iter().take_while(is_own_text).map(|node| ruler.height(node)).sum();
    if used > 0.0 && below > 0.0 && used + below > text.height && is_top_level {
        shared.push(Block::HorizontalRule.to_json());
    }

    let warning = Diagnostic::warning("this block is too large for a slide, and may be cut off")
        .hint("shorten its program, or show less");
    (shared, overflows.then_some(warning))
}

/// A warning if pandoc will drop or overlay some of `nodes`. In PowerPoint it shows a picture or a table
/// only at the top level, or alone in a column.
fn misplaced_in_powerpoint(nodes: &[Json], nesting: Nesting, target: Target) -> Option<Diagnostic> {
    let count = nodes.iter().filter(|node| is_picture(node) || node["t"] == "Table").count();
    let is_misplaced = match nesting {
        Nesting::TopLevel => false,
        Nesting::Column(_) => count > 1,
        Nesting::Other => count > 0,
    };

    let warning =
        Diagnostic::warning("pandoc cannot show this block's pictures here in PowerPoint")
            .hint("move the block out of its list, quote or div; a column holds only one picture");
    (is_misplaced && target.family == Family::PowerPoint).then_some(warning)
}

/// The number of lines of a listing, and the length of its longest.
fn listing_size(node: &Json) -> Option<(usize, usize)> {
    let code = node["c"][1].as_str().filter(|_| node["t"] == "CodeBlock")?;
    Some((code.lines().count(), code.lines().map(|line| line.chars().count()).max()?))
}

fn starts_slide(node: &Json) -> bool {
    node["t"] == "Header" || node["t"] == "HorizontalRule"
}

fn is_picture(node: &Json) -> bool {
    let first = &node["c"][0];
    node["t"] == "Figure" || first["t"] == "Image" || first["c"][1][0]["t"] == "Image"
}

/// Estimates heights on a slide.
struct Ruler {
    text: SlideText,
    family: Family,
}

impl Ruler {
    /// How much of the present slide is used once `node` follows what has `used` so much.
    fn after(&self, used: f32, node: &Json) -> f32 {
        // For PowerPoint, pandoc itself ends a slide at a picture or a table.
        let ends_slide =
            self.family == Family::PowerPoint && (is_picture(node) || node["t"] == "Table");
        if starts_slide(node) || ends_slide { 0.0 } else { used + self.height(node) }
    }

    /// Whether `node` is a listing of ours that beamer must set in smaller type.
    fn needs_small_type(&self, node: &Json) -> bool {
        let is_large = |(lines, length)| lines > BEAMER_LINES || length > BEAMER_CODE_LENGTH;
        let is_ours = node["c"][0][1][0] == LISTING_CLASS;
        self.family == Family::Latex && is_ours && listing_size(node).is_some_and(is_large)
    }

    /// How large the type of a listing is, as a share of the usual size.
    fn type_scale(&self, node: &Json) -> f32 {
        if self.needs_small_type(node) { SMALL_TYPE } else { 1.0 }
    }

    /// Whether `node` is a listing that runs off the side. Only beamer neither wraps nor scrolls one.
    fn is_too_wide(&self, node: &Json, nesting: Nesting) -> bool {
        let Some((_, length)) = listing_size(node) else { return false };
        let share = if let Nesting::Column(share) = nesting { share } else { 1.0 };
        let room = BEAMER_CODE_LENGTH as f32 * share * TOLERANCE;
        self.family == Family::Latex && length as f32 * self.type_scale(node) > room
    }

    /// The height of a block, or of all the blocks within any other piece of the tree.
    fn height(&self, node: &Json) -> f32 {
        let SlideText { line_height, code_line_height, line_length, .. } = self.text;
        let content = &node["c"];
        let gap = GAP * line_height;

        match node["t"].as_str() {
            _ if self.family == Family::PowerPoint && is_picture(node) => 0.0,
            Some("Para" | "Plain") if is_picture(node) => self.image_height(&content[0]) + gap,
            Some("Para" | "Plain") => {
                let text = typed_text(content);
                let lines = text.lines().map(|line| line.chars().count().div_ceil(line_length));
                lines.sum::<usize>() as f32 * line_height + gap
            }
            Some("CodeBlock") => {
                let lines = listing_size(node).map_or(0, |(lines, _)| lines);
                lines as f32 * code_line_height * self.type_scale(node) + gap
            }
            Some("Figure") => self.height(content) + line_height,

            Some("Table") if self.family == Family::PowerPoint => 0.0,
            Some("Table") => {
                // These are the rows of its first body, and one for its head.
                let rows = content[4][0][3].as_array().map_or(0, Vec::len) + 1;
                rows as f32 * line_height + line_height + gap
            }
            Some("Div") if content[0][1][0] == "notes" => 0.0,
            Some("Div") if content[0][1][0] == "columns" => {
                let columns = content[1].as_array().into_iter().flatten();
                columns.map(|column| self.height(column)).fold(0.0, f32::max)
            }
            Some("Header" | "HorizontalRule" | "RawBlock") => 0.0,

            Some(_) => self.height(content),
            None => node.as_array().into_iter().flatten().map(|item| self.height(item)).sum(),
        }
    }

    /// The height of an image of ours, which may be in a span. That of any other is not known.
    fn image_height(&self, inline: &Json) -> f32 {
        let image = if inline["t"] == "Image" { inline } else { &inline["c"][1][0] };
        let mut values = image["c"][0][2].as_array().into_iter().flatten();
        let height =
            values.find(|pair| pair[0] == HEIGHT_ATTRIBUTE).and_then(|pair| pair[1].as_str());

        // Before pandoc 3, an image with this title has a caption.
        let caption =
            if image["c"][2][1] == "fig:" { self.text.line_height * (2.0 + GAP) } else { 0.0 };
        height.and_then(|height| height.parse().ok()).unwrap_or(0.0) + caption
    }
}
