//! Finds the mathematics in a text, and tells it from prices, registers and escaped brackets.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Parser, Tag, TagEnd};

use crate::document::commonmark::EXTENSIONS;
use crate::document::math::{self, Formula};

/// The end of a formula is sought within this many bytes.
const MAX_LENGTH: usize = 10_000;

/// A formula, and its bytes with those of its delimiters.
pub struct Found {
    pub range: Range<usize>,
    pub formula: Formula,
}

/// A text in which formulas are sought, with what is known of its Markdown. The lists are in order.
#[derive(Default)]
struct Finder<'t> {
    text: &'t str,
    /// Code, blocks of HTML and the ends of cells, which no formula can overlap.
    barriers: Vec<Range<usize>>,
    /// Tags and the addresses of links, in which no formula can start.
    addresses: Vec<Range<usize>>,
    /// Where blocks start. Only a displayed formula can go on past one, as with a line `+ b`.
    block_starts: Vec<usize>,
}

/// The formulas of a document, outside its code and its HTML.
pub fn in_markdown(markdown: &str) -> Vec<Found> {
    let mut finder = Finder { text: markdown, ..Finder::default() };
    let events = Parser::new_ext(markdown, EXTENSIONS).into_offset_iter();
    let definitions = events.reference_definitions().iter();
    finder.addresses.extend(definitions.map(|(_, definition)| definition.span.clone()));

    let mut column_count = 0;
    let mut has_spare_bars = false;
    for (event, range) in events {
        match event {
            // A bar belongs to a formula, as in `$|x|$`, only if its row has more than it needs.
            Event::Start(Tag::Table(columns)) => {
                column_count = columns.len();
                finder.block_starts.push(range.start);
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => {
                has_spare_bars = cell_count(&markdown[range.clone()]) > column_count;
                finder.block_starts.push(range.start);
            }
            Event::End(TagEnd::TableCell) if !has_spare_bars => {
                finder.barriers.push(range.end..range.end);
            }

            Event::Code(_)
            | Event::Start(Tag::HtmlBlock | Tag::CodeBlock(CodeBlockKind::Fenced(_))) => {
                finder.barriers.push(range);
            }
            Event::InlineHtml(_) | Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                finder.addresses.push(range);
            }
            Event::Start(Tag::Link { link_type, .. } | Tag::Image { link_type, .. }) => {
                let words_length = match link_type {
                    LinkType::Inline => markdown[range.clone()].rfind("]("),
                    LinkType::Reference => markdown[range.clone()].rfind("]["),
                    _ => None,
                };
                finder.addresses.push(range.start + words_length.unwrap_or(0)..range.end);
            }
            Event::Start(Tag::Emphasis | Tag::Strong | Tag::Strikethrough | Tag::TableCell) => {}
            Event::Start(_) => finder.block_starts.push(range.start),
            _ => {}
        }
    }

    finder.addresses.sort_by_key(|range| range.start);
    finder.block_starts.sort_unstable();
    finder.find_all()
}

/// How many cells the `row` of a table has, if each bar that is not escaped ends one.
fn cell_count(row: &str) -> usize {
    let row = row.trim().replace("\\|", "");
    let row = row.strip_prefix('|').unwrap_or(&row);
    row.strip_suffix('|').unwrap_or(row).split('|').count()
}

/// The formulas of a text that has no Markdown.
pub fn in_text(text: &str) -> Vec<Found> {
    Finder { text, ..Finder::default() }.find_all()
}

impl Finder<'_> {
    fn find_all(&self) -> Vec<Found> {
        let mut formulas = Vec::new();
        let mut offset = 0;
        while let Some(skipped) = self.text[offset..].find(['$', '\\']) {
            offset += skipped;
            if let Some(range) =
                covering(&self.barriers, offset).or(covering(&self.addresses, offset))
            {
                offset = range.end;
            } else if let Some(found) = self.formula_at(offset) {
                offset = found.range.end;
                formulas.push(found);
            } else {
                // The second of `\$`, `\\` or `$$` starts nothing.
                offset += if self.text[offset + 1..].starts_with(['$', '\\']) { 2 } else { 1 };
            }
        }
        formulas
    }

    /// The formula that starts at the byte `start`, if one does.
    fn formula_at(&self, start: usize) -> Option<Found> {
        let limit = self.text.floor_char_boundary(start + MAX_LENGTH);
        let before =
            &self.text[self.text.floor_char_boundary(start.saturating_sub(MAX_LENGTH))..start];
        let margin = before.rsplit('\n').next().unwrap_or_default();

        // GitHub lets the formula be a span of code between its dollars.
        if let Some(code) = covering(&self.barriers, start + 1)
            && self.text[start..].starts_with("$`")
            && self.text[code.end..].starts_with('$')
        {
            let tex = self.text[code.clone()].trim_matches('`');
            return Some(self.found(start..code.end + 1, tex, false, margin));
        }

        let later_barriers =
            &self.barriers[self.barriers.partition_point(|code| code.start < start)..];
        let rest =
            &self.text[start..later_barriers.first().map_or(limit, |code| code.start.min(limit))];
        let Delimited { length, tex, is_display } = delimited(rest, margin)?;

        let next_block =
            self.block_starts.get(self.block_starts.partition_point(|&at| at <= start));
        let spans_blocks = next_block.is_some_and(|&at| at < start + length);
        let has_blank_line = rest[..length].lines().any(is_margin);
        let stands_alone = is_margin(margin) && rest.lines().next().is_some_and(is_delimiter);
        if (spans_blocks || has_blank_line) && !(is_display && (stands_alone || !has_blank_line)) {
            return None;
        }
        Some(self.found(start..start + length, &tex, is_display, margin))
    }

    fn found(&self, range: Range<usize>, tex: &str, is_display: bool, margin: &str) -> Found {
        let quote_depth =
            margin.chars().take_while(|ch| !ch.is_alphabetic()).filter(|&ch| ch == '>');
        let quote_depth = quote_depth.count();
        let typed = without_margins(&self.text[range.clone()], quote_depth);
        Found {
            range,
            formula: Formula { tex: without_margins(tex, quote_depth), typed, is_display },
        }
    }
}

/// The one of `ranges`, which are in order, that has the byte `offset`.
fn covering(ranges: &[Range<usize>], offset: usize) -> Option<&Range<usize>> {
    let so_far = &ranges[..ranges.partition_point(|range| range.start <= offset)];
    so_far.last().filter(|range| range.contains(&offset))
}

/// Whether `text` has only white space and the marks of a quote.
fn is_margin(text: &str) -> bool {
    text.chars().all(|ch| ch.is_whitespace() || ch == '>')
}

/// Whether `line` only opens a displayed formula.
fn is_delimiter(line: &str) -> bool {
    matches!(line.trim(), "$$" | r"\[") || line.starts_with(r"\begin{")
}

/// `text` without the indentation and the marks of a quote on its later lines.
fn without_margins(text: &str, quote_depth: usize) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    for line in lines.iter_mut().skip(1) {
        for _ in 0..quote_depth {
            *line = line.trim_start().strip_prefix('>').unwrap_or(line);
        }
        *line = line.trim_start();
    }
    lines.join("\n")
}

/// A formula at the start of some text.
struct Delimited {
    /// In bytes, with its delimiters.
    length: usize,
    tex: String,
    is_display: bool,
}

/// The formula that `text` starts with. `margin` is what stands before it on its line.
fn delimited(text: &str, margin: &str) -> Option<Delimited> {
    // These are operators of Haskell: `<$>`, `<$!>` and `<$$>`.
    let after_dollars = text.trim_start_matches(['$', '!']);
    if (margin.ends_with('<') && after_dollars.starts_with('>'))
        || (margin.ends_with("&lt;") && after_dollars.starts_with("&gt;"))
    {
        return None;
    }

    if let Some(formula) = between(text, "$$", "$$", true) {
        // In an action of Yacc, as in `{ $$ = $1; }`, a brace is closed that was never opened.
        let is_action = formula.tex.trim_start().starts_with('=') && formula.tex.contains('$');
        return (!formula.tex.trim().is_empty() && !is_action).then_some(formula);
    }
    if text.starts_with('$') {
        return between_dollars(text);
    }

    // mdBook's authors double the backslashes, and escape what Markdown would read.
    let doubled =
        between(text, r"\\(", r"\\)", false).or_else(|| between(text, r"\\[", r"\\]", true));
    if let Some(mut formula) = doubled {
        formula.tex = formula.tex.replace(r"\\", r"\").replace(r"\_", "_").replace(r"\*", "*");
        return (formula.tex.starts_with([' ', '\n']) || has_tex(&formula.tex)).then_some(formula);
    }

    // These are also how Markdown escapes a bracket, as in `file\(s\)` and `a\[i\]`.
    if let Some(formula) = between(text, r"\(", r"\)", false) {
        let has_word = formula.tex.split(|ch: char| !ch.is_alphabetic()).any(|word| word.len() > 2);
        let has_operator = formula.tex.contains(['=', '+', '(']);
        let is_prose = margin.ends_with(char::is_alphabetic) || (has_word && !has_operator);
        return (has_tex(&formula.tex) || !is_prose).then_some(formula);
    }
    if let Some(formula) = between(text, r"\[", r"\]", true) {
        let ends_line = text[formula.length..].lines().next().is_none_or(is_margin);
        let is_spread = formula.tex.starts_with(char::is_whitespace) || formula.tex.contains('=');
        let is_meant = has_command(&formula.tex)
            || (is_margin(margin) && ends_line && (is_spread || has_tex(&formula.tex)));
        return is_meant.then_some(formula);
    }

    // Whoever writes for pandoc refers to an equation without any dollars.
    let reference =
        between(text, r"\ref{", "}", false).or_else(|| between(text, r"\eqref{", "}", false));
    if let Some(reference) = reference {
        return Some(Delimited { tex: text[..reference.length].to_owned(), ..reference });
    }

    let length =
        math::bare_length(text).filter(|_| is_margin(margin) || text.starts_with(r"\begin"))?;
    Some(Delimited { length, tex: text[..length].to_owned(), is_display: true })
}

fn between(text: &str, open: &str, close: &str, is_display: bool) -> Option<Delimited> {
    let (tex, _) = text.strip_prefix(open)?.split_once(close)?;
    Some(Delimited {
        length: open.len() + tex.len() + close.len(),
        tex: tex.to_owned(),
        is_display,
    })
}

/// Whether `text` has a command such as `\alpha`.
fn has_command(text: &str) -> bool {
    let text = text.replace(r"\\", "");
    text.split('\\').skip(1).any(|rest| rest.starts_with(|ch: char| ch.is_ascii_alphabetic()))
}

/// Whether `text` has a command, a superscript or a subscript.
fn has_tex(text: &str) -> bool {
    has_command(text) || text.contains(['^', '_'])
}

/// The formula between single dollars that `text` starts with.
fn between_dollars(text: &str) -> Option<Delimited> {
    let rest = &text[1..];
    let tex = &rest[..closing_dollar(rest)?];
    let after = &rest[tex.len() + 1..];

    // The rules are pandoc's, which keep "$5 and $10" and "$5-$10" as text. But a formula that is
    // padded on both sides and has a command, as in `$ \alpha $`, can be nothing else.
    let is_padded = tex.starts_with(' ') && tex.ends_with(' ') && has_command(tex);
    let is_loose = tex.starts_with(char::is_whitespace) || tex.ends_with(char::is_whitespace);
    let precedes_digit = after.starts_with(|ch: char| ch.is_ascii_digit());

    // Both dollars belong to names in `4($sp),$ra` and `$HOME/$USER`, and to units in `($) | ($)`.
    let starts_name = after.starts_with(char::is_alphabetic) || after.starts_with(['{', '(']);
    let is_cut_short = tex.ends_with(['(', ',', '/', ':', '=', '+', '-', '.', '"', '`']);
    let are_signs = (starts_name && is_cut_short && !has_tex(tex))
        || (tex.starts_with([')', ',', '"', '\'']) && tex.contains(' ') && !has_tex(tex));
    let is_in_operator = tex.ends_with(" <") && after.starts_with(['>', '!']);

    let is_text =
        tex.is_empty() || (is_loose && !is_padded) || precedes_digit || are_signs || is_in_operator;
    (!is_text).then(|| Delimited { length: tex.len() + 2, tex: tex.to_owned(), is_display: false })
}

/// The offset of the dollar that ends a formula in `text`. One within braces, as in
/// `\text{if $x$}`, counts only if there is no other.
fn closing_dollar(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut first = None;
    let mut characters = text.char_indices();
    while let Some((offset, ch)) = characters.next() {
        match ch {
            '\\' => drop(characters.next()),
            '{' => depth += 1,
            '}' => depth -= 1,
            '$' if depth <= 0 => return Some(offset),
            '$' => first = first.or(Some(offset)),
            '\n' if first.is_some() => break,
            _ => {}
        }
    }
    first
}
