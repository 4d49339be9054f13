//! Turns the events of the Markdown parser into items, and puts back what was masked.

use std::ops::Range;

use pulldown_cmark::{
    BlockQuoteKind, CodeBlockKind, Event, OffsetIter, Options, Parser, Tag, TagEnd,
};

use super::comments::EMPTY_COMMENT;
use super::markup::{self, HtmlRun, HtmlTag, Token, decode_entities, split_attribute};
use super::mask::{FILLER, FORMULA, LESS_THAN, Masked};
use super::{Item, Piece, attributes, dashes, dropped, formulas, plain_text};
use crate::document::commonmark::EXTENSIONS;
use crate::document::math::Formula;
use crate::source::Diagnostic;

/// The items of `markdown` from the byte `start` on, and warnings of the words that none holds.
pub fn read(markdown: &str, start: usize, extra: Options) -> (Vec<Item>, Vec<Diagnostic>) {
    let masked = Masked::new(markdown, start);
    let mut reader = Reader {
        masked: &masked,
        events: Parser::new_ext(&masked.text, EXTENSIONS | extra).into_offset_iter(),
        items: Vec::new(),
        open_images: Vec::new(),
        read_to: 0,
        heading_tail: None,
    };
    while let Some((event, range)) = reader.events.next() {
        reader.event(event, range);
    }
    (reader.items, dropped::warnings(&masked.text))
}

struct Reader<'m> {
    masked: &'m Masked,
    events: OffsetIter<'m>,
    items: Vec<Item>,
    /// Each image whose description is being read, with the number of items before it.
    open_images: Vec<(HtmlTag, usize)>,
    /// Text before this offset has been taken as attributes.
    read_to: usize,
    /// Words in braces at the end of the open heading, which the parser has taken for attributes.
    heading_tail: Option<Range<usize>>,
}

impl<'m> Reader<'m> {
    fn push(&mut self, piece: Piece, range: &Range<usize>) {
        self.items.push(Item { piece, range: range.clone() });
    }

    fn push_event(&mut self, event: Event<'_>, range: &Range<usize>) {
        self.push(Piece::Markdown(event.into_static()), range);
    }

    fn event(&mut self, event: Event<'m>, range: Range<usize>) {
        let masked = self.masked;
        let unmask = |text: &str| masked.unmask(text, range.start);
        match event {
            Event::Text(_) if range.end <= self.read_to => {}
            Event::Text(_) if range.start < self.read_to => {
                self.text(&masked.text[self.read_to..range.end], self.read_to..range.end);
            }
            Event::Text(_) if dashes::are_hyphens(&masked.text, &range) => {
                self.text(&masked.text[range.clone()], range);
            }
            Event::Text(text) => self.text(&text, range),
            Event::Code(code) => self.code_span(unmask(&code), range),
            Event::Start(Tag::CodeBlock(kind)) => self.code_block(kind, range),

            Event::InlineHtml(html) => {
                let mut run = HtmlRun::default();
                run.push(&html, range);
                self.html(&run);
            }
            Event::Start(Tag::HtmlBlock) => self.html_block(range),

            Event::Start(Tag::Image { dest_url, title, .. }) => {
                let mut image = HtmlTag::opening("img", Vec::new());
                image.set_attribute("src", &unmask(&dest_url));
                if !title.is_empty() {
                    image.set_attribute("title", &unmask(&title));
                }
                self.open_images.push((image, self.items.len()));
            }
            Event::End(TagEnd::Image) => self.end_image(range),
            Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
                let dest_url = unmask(&dest_url).into();
                let title = unmask(&title).into();
                self.push_event(Event::Start(Tag::Link { link_type, dest_url, title, id }), &range);
            }

            Event::Start(heading @ Tag::Heading { .. }) => self.start_heading(heading, range),
            Event::End(TagEnd::Heading(_)) => {
                if let Some(tail) = self.heading_tail.take() {
                    self.text(&masked.text[tail.clone()], tail);
                }
                self.push_event(event, &range);
            }
            Event::Start(Tag::BlockQuote(Some(kind))) => {
                self.push_event(event, &range);
                self.title_paragraph(alert_title(kind), &range);
            }
            _ => self.push_event(event, &range),
        }
    }

    /// Adds running `text`, and the formulas that are masked in it.
    fn text(&mut self, text: &str, range: Range<usize>) {
        let mut formulas = self.masked.formulas_from(range.start).iter();
        for (index, words) in text.split(FORMULA).enumerate() {
            if index > 0
                && let Some(found) = formulas.next()
            {
                self.push(Piece::Formula(found.formula.clone()), &found.range);
            }

            let words = words.replace(FILLER, "").replace(LESS_THAN, "<");
            if !words.is_empty() {
                self.push_event(Event::Text(words.into()), &range);
            }
        }
    }

    /// The text between the braces that start at `offset`, if some do and end on the same line.
    fn braces_at(&self, offset: usize) -> Option<&'m str> {
        let rest = self.masked.text[offset..].strip_prefix('{')?;
        let end = rest.find(['}', '\n', FORMULA, '`', '<'])?;
        rest[end..].starts_with('}').then(|| &rest[..end])
    }

    fn code_span(&mut self, code: String, range: Range<usize>) {
        match self.braces_at(range.end).filter(|inside| raw_format(inside).is_some()) {
            Some(inside) => {
                self.read_to = range.end + inside.len() + 2;
                self.raw(&inside[1..], code, range);
            }
            None => self.push_event(Event::Code(code.into()), &range),
        }
    }

    fn code_block(&mut self, kind: CodeBlockKind<'m>, range: Range<usize>) {
        let mut lines = Vec::new();
        while let Some((Event::Text(text), range)) = self.events.next() {
            lines.push((self.masked.unmask(&text, range.start), range));
        }
        let code = || lines.iter().map(|(line, _)| line.as_str()).collect::<String>();

        let info = if let CodeBlockKind::Fenced(info) = &kind { info.trim() } else { "" };
        let inside_braces = info.strip_prefix('{').and_then(|info| info.strip_suffix('}'));
        if let Some(format) = inside_braces.and_then(raw_format) {
            return self.raw(format, code() + "\n", range);
        }
        if inside_braces.unwrap_or(info) == "math" {
            let formula = Formula { tex: code(), typed: code(), is_display: true };
            self.push_event(Event::Start(Tag::Paragraph), &range);
            self.push(Piece::Formula(formula), &range);
            return self.push_event(Event::End(TagEnd::Paragraph), &range);
        }

        // Site builders show a title that is given after the fence.
        let keys = ["title=", "caption=", "filename="];
        let titled = keys.iter().find_map(|key| split_attribute(&info[info.find(key)?..]));
        if let Some((_, title, _)) = titled {
            self.title_paragraph(title.trim_end_matches('}'), &range);
        }

        self.push_event(Event::Start(Tag::CodeBlock(kind)), &range);
        for (line, range) in lines {
            self.push_event(Event::Text(line.into()), &range);
        }
        self.push_event(Event::End(TagEnd::CodeBlock), &range);
    }

    /// Adds `text` that is marked as being for one `format`. HTML is read like any other, since both
    /// kinds of page can carry it.
    fn raw(&mut self, format: &str, text: String, range: Range<usize>) {
        if format.starts_with("html") {
            let mut run = HtmlRun::default();
            run.push(&text, range);
            self.html(&run);
        } else {
            self.push(Piece::Raw { format: format.to_owned(), text }, &range);
        }
    }

    fn title_paragraph(&mut self, title: &str, range: &Range<usize>) {
        self.push_event(Event::Start(Tag::Paragraph), range);
        self.push_event(Event::Start(Tag::Strong), range);
        self.push_event(Event::Text(title.into()), range);
        self.push_event(Event::End(TagEnd::Strong), range);
        self.push_event(Event::End(TagEnd::Paragraph), range);
    }

    fn start_heading(&mut self, mut heading: Tag<'m>, range: Range<usize>) {
        // In `# The set {a, b}`, the braces hold no attributes.
        let source = &self.masked.text[range.clone()];
        let words = source
            .trim_end()
            .trim_end_matches(['=', '-', '#'])
            .trim_end_matches([' ', '\t', '>', '\r', '\n']);
        if let Tag::Heading { id, classes, attrs, .. } = &mut heading
            && let Some((before, inside)) =
                words.strip_suffix('}').and_then(|words| words.rsplit_once('{'))
            && !inside.contains(['}', '\\', '<', '>', '\n'])
            && !attributes::suit_heading(inside)
        {
            self.heading_tail =
                Some(range.start + before.trim_end().len()..range.start + words.len());
            *id = None;
            classes.clear();
            attrs.clear();
        }
        self.push_event(Event::Start(heading), &range);
    }

    /// Replaces the items of an image's description by the image.
    fn end_image(&mut self, range: Range<usize>) {
        let Some((mut image, items_before)) = self.open_images.pop() else { return };
        image.set_attribute("alt", &plain_text(&self.items.split_off(items_before)));

        if let Some(inside) = self.braces_at(range.end)
            && let Some(attributes) = attributes::parse(inside)
        {
            attributes::apply(&mut image, &attributes);
            self.read_to = range.end + inside.len() + 2;
        }
        self.push(Piece::Tag(image), &range);
    }

    fn html_block(&mut self, range: Range<usize>) {
        let mut run = HtmlRun::default();
        while let Some((Event::Html(line) | Event::Text(line), range)) = self.events.next() {
            run.push(&line, range);
        }

        self.push_event(Event::Start(Tag::HtmlBlock), &range);
        if run.is_drawing() {
            self.push(Piece::Raw { format: "html".to_owned(), text: run.html }, &range);
        } else {
            self.html(&run);
        }
        self.push_event(Event::End(TagEnd::HtmlBlock), &range);
    }

    fn html(&mut self, run: &HtmlRun) {
        // Dollars are text in code and in drawings, and anywhere in what framewise has written.
        let mut verbatim_depth = usize::from(run.is_generated());

        for (token, within) in markup::tokens(&run.html) {
            let range = run.locate(&within);
            let source = &run.html[within.clone()];
            match token {
                Token::Tag(mut tag) => {
                    if tag.holds_raw_text()
                        || ["pre", "code", "tt", "svg", "math"].contains(&&*tag.name)
                    {
                        let step = if tag.is_closing { -1 } else { 1 };
                        verbatim_depth = verbatim_depth.saturating_add_signed(step);
                    }
                    tag.source = self.masked.unmask(source, range.start);
                    self.push(Piece::Tag(tag), &range);
                }
                Token::Comment if source == EMPTY_COMMENT => {}
                Token::Comment => {
                    self.push(Piece::Comment(self.masked.unmask(source, range.start)), &range)
                }
                Token::Stray => self.push(Piece::HtmlText("&lt;".to_owned()), &range),
                Token::Text if verbatim_depth > 0 => self.html_text(source, &range),
                Token::Text => self.html_text_with_formulas(run, within),
            }
        }
    }

    fn html_text(&mut self, source: &str, range: &Range<usize>) {
        let html = self.masked.unmask(&source.replace(LESS_THAN, "&lt;"), range.start);
        self.push(Piece::HtmlText(html), range);
    }

    /// Adds the bytes `within` a `run` of HTML, which are text, and the formulas among them.
    fn html_text_with_formulas(&mut self, run: &HtmlRun, within: Range<usize>) {
        let mut words = within.clone();
        for mut found in formulas::in_text(&run.html[within.clone()]) {
            let formula = within.start + found.range.start..within.start + found.range.end;
            words.end = formula.start;
            self.html_text(&run.html[words.clone()], &run.locate(&words));

            for text in [&mut found.formula.tex, &mut found.formula.typed] {
                *text = decode_entities(&text.replace(LESS_THAN, "<"));
            }
            self.push(Piece::Formula(found.formula), &run.locate(&formula));
            words = formula.end..within.end;
        }
        self.html_text(&run.html[words.clone()], &run.locate(&words));
    }
}

/// The format that attributes such as `=latex` name.
fn raw_format(attributes: &str) -> Option<&str> {
    let is_name =
        |name: &&str| !name.is_empty() && name.chars().all(|ch| ch.is_ascii_alphanumeric());
    attributes.strip_prefix('=').filter(is_name)
}

/// The word that heads one of GitHub's alerts, such as `> [!NOTE]`.
fn alert_title(kind: BlockQuoteKind) -> &'static str {
    match kind {
        BlockQuoteKind::Note => "Note",
        BlockQuoteKind::Tip => "Tip",
        BlockQuoteKind::Important => "Important",
        BlockQuoteKind::Warning => "Warning",
        BlockQuoteKind::Caution => "Caution",
    }
}
