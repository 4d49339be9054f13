//! The elements that stand apart: headings, paragraphs, lists, quotes and listings.

use super::tree::{Element, Node};
use super::writer::{Context, LatexWriter, trimmed};
use crate::document::front_matter::Field;
use crate::document::manuscript::{TITLE_CLASS, field_class};
use crate::figure::expand_tabs;

/// LaTeX has no deeper lists.
const MAX_LIST_DEPTH: usize = 4;
/// About how many characters a list or a quote takes from the line.
const LIST_INDENT: f32 = 8.0;

impl LatexWriter<'_> {
    pub(super) fn block(&mut self, element: &Element, context: Context) -> String {
        if context.is_one_line {
            return self.content(&element.children, context);
        }

        match element.name() {
            "header" if element.tag.has_class(TITLE_CLASS) && !context.is_boxed => {
                self.title(element, context)
            }
            "h1" => self.heading("section", element, context),
            "h2" => self.heading("subsection", element, context),
            "h3" | "h4" | "h5" | "h6" => self.heading("subsubsection", element, context),
            "summary" | "dt" | "legend" => self.styled(element, "textbf", "bfseries", context),
            "figcaption" | "caption" => {
                let words =
                    self.content(&element.children, Context { is_aligned: true, ..context });
                format!("{{\\centering\\itshape {words}\\par}}")
            }

            "ul" | "ol" | "menu" => self.list(element, context),
            "blockquote" | "dd" => self.quote(element, context),
            "pre" => self.listing(element, context),
            "table" => self.table(element, context),
            "hr" => "\\noindent\\rule{\\linewidth}{0.4pt}".to_owned(),
            _ => self.paragraphs(element, context),
        }
    }

    /// The fields of the front matter.
    fn title(&mut self, header: &Element, context: Context) -> String {
        let mut values = |field: Field, context: Context| -> Vec<String> {
            let elements = header.children.iter().filter_map(Node::element);
            let of_field = elements.filter(|element| element.tag.has_class(&field_class(field)));
            of_field.map(|element| trimmed(&self.content(&element.children, context))).collect()
        };

        let argument = context.in_argument();
        let mut title = values(Field::Title, argument).join(" ");
        for subtitle in values(Field::Subtitle, argument) {
            title += &format!("\\endgraf\\medskip\\large {subtitle}");
        }
        let mut author = values(Field::Author, argument).join(", ");
        let institutes = values(Field::Institute, argument);
        // LaTeX would set the authors on one line, however long.
        if !institutes.is_empty() || author.len() as f32 > context.line_length / 2.0 {
            let lines = [vec![author], institutes].concat().join("\\endgraf ");
            author = format!("\\parbox{{0.9\\textwidth}}{{\\centering {lines}}}");
        }
        let date = values(Field::Date, argument).join(", ");

        let mut latex =
            format!("\\title{{{title}}}\n\\author{{{author}}}\n\\date{{{date}}}\n\\maketitle\n");
        for text in values(Field::Abstract, Context { list_depth: 1, ..context }) {
            latex += &format!("\\begin{{quote}}\\small\n{text}\n\\end{{quote}}\n");
        }
        latex
    }

    fn heading(&mut self, command: &str, heading: &Element, context: Context) -> String {
        // The letters of a heading are larger.
        let within = Context { line_length: context.line_length / 2.0, ..context.in_argument() };
        let text = self.target(heading) + &trimmed(&self.content(&heading.children, within));
        if context.is_boxed || context.list_depth > 0 {
            format!("\\textbf{{{text}}}")
        } else {
            format!("\\{command}*{{{text}}}")
        }
    }

    /// A block that has no look of its own, but may be aligned, or be just an image.
    fn paragraphs(&mut self, element: &Element, context: Context) -> String {
        let mut printed = element.children.iter().filter(|child| !child.is_blank());
        if let (Some(Node::Element(image)), None) = (printed.next(), printed.next())
            && image.name() == "img"
        {
            return self.figure(image, context);
        }

        let alignment = element.tag.style("text-align").or(element.tag.attribute("align"));
        let declaration = match alignment.unwrap_or(element.name()) {
            "center" => "centering",
            "right" => "raggedleft",
            _ => return self.content(&element.children, context),
        };
        let content = self.content(&element.children, Context { is_aligned: true, ..context });
        format!("{{\\{declaration} {content}\\par}}")
    }

    fn list(&mut self, list: &Element, context: Context) -> String {
        let is_numbered = list.name() == "ol";
        let is_reversed = list.tag.attribute("reversed").is_some();
        let elements = list.children.iter().filter_map(Node::element);
        let count = elements.filter(|element| element.name() == "li").count() as i64;
        let first = whole_number(list, "start").unwrap_or(if is_reversed { count } else { 1 });

        let is_too_deep = context.list_depth >= MAX_LIST_DEPTH;
        let mut next_number = is_numbered.then_some(first);
        let mut items = String::new();

        for child in list.children.iter().filter(|child| !child.is_blank()) {
            // HTML may have anything between its items, such as another list.
            let item = child.element().filter(|element| element.name() == "li");
            let label = match (item, next_number) {
                (None, _) => Some(String::new()),
                (Some(item), Some(number)) => {
                    let number = whole_number(item, "value").unwrap_or(number);
                    next_number = Some(number.saturating_add(if is_reversed { -1 } else { 1 }));
                    let style = item.tag.attribute("type").or(list.tag.attribute("type"));
                    Some(format!("{}.", numeral(number, style)))
                }
                (Some(_), None) => None,
            };

            let content = self.indented(std::slice::from_ref(child), context);
            items += &match label {
                _ if is_too_deep => format!("{}~{content}\n\n", label.as_deref().unwrap_or("--")),
                Some(label) => format!("\\item[{label}] {content}\n"),
                None => format!("\\item {content}\n"),
            };
        }

        let name = if is_numbered { "enumerate" } else { "itemize" };
        if is_too_deep || items.is_empty() {
            return items;
        }
        format!("\\begin{{{name}}}\n{items}\\end{{{name}}}")
    }

    fn quote(&mut self, quote: &Element, context: Context) -> String {
        let content = self.indented(&quote.children, context);
        if context.list_depth >= MAX_LIST_DEPTH {
            return content;
        }
        format!("\\begin{{quote}}\n{content}\n\\end{{quote}}")
    }

    /// The content of an item or a quote.
    fn indented(&mut self, nodes: &[Node], mut context: Context) -> String {
        if context.list_depth < MAX_LIST_DEPTH {
            context.list_depth += 1;
            context.line_length -= LIST_INDENT.min(context.line_length / 4.0);
        }

        // A table needs its item to have been started.
        let content = trimmed(&self.content(nodes, context));
        let starts_with_table =
            content.lines().next().is_some_and(|line| line.contains("\\begin{longtable}"));
        if starts_with_table { format!("\\mbox{{}}\n{content}") } else { content }
    }

    /// A block of code, line for line and space for space. A line that is too long is wrapped.
    fn listing(&mut self, listing: &Element, context: Context) -> String {
        let context = Context { is_code: true, word_command: None, ..context };
        let code = listing.text();

        let mut latex = String::from("\\begin{fwlisting}\n");
        let range = listing.extent();
        for line in code.strip_prefix('\n').unwrap_or(&code).lines() {
            let hanging =
                if line.len() as f32 > context.line_length { "\\hangindent=2em " } else { "" };
            latex += &format!(
                "\\strut {hanging}{}\\par\n",
                self.text(&expand_tabs(line), &range, context)
            );
        }
        latex + "\\end{fwlisting}"
    }
}

/// The value of an `attribute` of `element`, if it is a number.
fn whole_number(element: &Element, attribute: &str) -> Option<i64> {
    element.tag.attribute(attribute)?.trim().parse().ok()
}

/// The number of an item, in the style that the `type` of its list names.
fn numeral(number: i64, style: Option<&str>) -> String {
    match (style, number) {
        (Some("a"), 1..=26) => char::from(b'a' + number as u8 - 1).to_string(),
        (Some("A"), 1..=26) => char::from(b'A' + number as u8 - 1).to_string(),
        (Some("i"), 1..=3999) => format!("\\romannumeral{number}\\relax"),
        (Some("I"), 1..=3999) => format!("\\uppercase\\expandafter{{\\romannumeral{number}}}"),
        _ => number.to_string(),
    }
}
