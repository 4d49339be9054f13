//! The state of a translation to LaTeX, the walk over the tree, and what is no element: formulas,
//! footnotes, comments and raw text.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::references;
use super::text::Unsettable;
use super::tree::{Element, Node, Tree};
use crate::document::images::Images;
use crate::document::manuscript::{Item, Manuscript};
use crate::document::math::{self, Formula, LatexFormula, LatexMath, Missing};
use crate::document::{Written, warning_at};
use crate::source::Diagnostic;

/// About how many characters fit on a line of the page.
const PAGE_LENGTH: f32 = 80.0;

/// What the elements around some text allow within it, and do to it.
#[derive(Clone, Copy)]
pub struct Context {
    /// Whether it is an argument or a cell that can hold no paragraphs.
    pub is_one_line: bool,
    /// Whether it is in a box, such as a cell or a footnote, that cannot break across pages.
    pub is_boxed: bool,
    /// Whether a `\footnote` here would lose its text.
    pub defers_footnotes: bool,
    /// How many lists and quotes are open.
    pub list_depth: usize,
    /// About how many characters fit on a line.
    pub line_length: f32,
    /// Whether its lines are centred, or set to the right.
    pub is_aligned: bool,
    /// Whether each space counts.
    pub is_code: bool,
    /// A command that goes around each word, since a line cannot break within it.
    pub word_command: Option<&'static str>,
}

impl Context {
    const PAGE: Self = Self {
        is_one_line: false,
        is_boxed: false,
        defers_footnotes: false,
        list_depth: 0,
        line_length: PAGE_LENGTH,
        is_aligned: false,
        is_code: false,
        word_command: None,
    };

    /// The context within the argument of a command such as `\section`.
    pub fn in_argument(self) -> Self {
        Self { is_one_line: true, is_boxed: true, defers_footnotes: true, ..self }
    }
}

pub struct LatexWriter<'m> {
    pub images: &'m Images,
    math: LatexMath,
    /// Whether the template is the user's own, and so may define what a formula lacks.
    has_own_template: bool,
    /// The labels for which `\ref` prints a number.
    numbered_labels: HashSet<String>,
    /// The ids that some link of the document leads to.
    pub link_targets: HashSet<String>,
    /// The footnotes that have not been referred to yet, in order.
    unused_footnotes: Vec<Element>,
    /// The number of each of the others, by its label.
    footnote_numbers: HashMap<String, usize>,
    /// The commands for the footnotes whose marks stand where their texts cannot.
    deferred_footnotes: String,
    pub unsettable: Unsettable<'m>,
    pub warnings: Vec<Diagnostic>,
}

impl<'m> LatexWriter<'m> {
    pub fn write(
        manuscript: &Manuscript<'m>,
        images: &'m Images,
        has_own_template: bool,
    ) -> Written {
        let tree = Tree::new(&manuscript.items);
        let mut writer = Self {
            images,
            math: LatexMath::new(&manuscript.front_matter.preamble().unwrap_or_default()),
            has_own_template,
            numbered_labels: references::numbered_labels(manuscript),
            link_targets: manuscript.items.iter().filter_map(Item::link_target).collect(),
            unused_footnotes: tree.footnotes,
            footnote_numbers: HashMap::new(),
            deferred_footnotes: String::new(),
            unsettable: Unsettable::new(manuscript.markdown),
            warnings: Vec::new(),
        };
        let mut text = writer.content(&tree.nodes, Context::PAGE);

        // A footnote that nothing refers to has no page of its own, and goes at the end.
        while !writer.unused_footnotes.is_empty() {
            let note = writer.unused_footnotes.remove(0);
            let label = note.tag.attribute("id").unwrap_or_default();
            let label = writer.text(label, &note.range, Context::PAGE);
            let content = writer.content(&note.children, Context::PAGE);
            text += &format!("\n\n{{\\footnotesize\\textsuperscript{{{label}}}{content}\\par}}\n");
        }

        Written { text, warnings: writer.warnings, unsettable: writer.unsettable.warnings() }
    }

    /// Translates `nodes`, with a blank line between each block and its neighbours.
    pub fn content(&mut self, nodes: &[Node], context: Context) -> String {
        let mut latex = String::new();
        let mut follows_paragraph = false;

        for node in nodes {
            let mut translated = self.node(node, context);
            if !context.defers_footnotes {
                translated += &std::mem::take(&mut self.deferred_footnotes);
            }

            // A figure stays on the page of the words that lead to it.
            if follows_paragraph && translated.starts_with("\\fwfigure") {
                latex += "\\nopagebreak\n";
                follows_paragraph = false;
            } else if !node.is_blank() {
                follows_paragraph = node.element().is_some_and(|element| element.name() == "p");
            }

            let is_at_line_start = latex.trim_end_matches(' ').ends_with('\n');
            if !node.element().is_some_and(Element::is_block) {
                // A blank line would end the paragraph.
                latex += if is_at_line_start { translated.trim_start() } else { &translated };
            } else if context.is_one_line {
                latex += &format!(" {translated} ");
            } else if !translated.trim().is_empty() {
                if !is_at_line_start && !latex.trim().is_empty() {
                    latex.push('\n');
                }
                if !latex.trim().is_empty()
                    && !latex.ends_with("\n\n")
                    && !latex.ends_with("\\nopagebreak\n")
                {
                    latex.push('\n');
                }
                latex += &format!("{}\n\n", trimmed(&translated));
            }
        }
        latex
    }

    fn node(&mut self, node: &Node, context: Context) -> String {
        match node {
            Node::Element(element) => self.element(element, context),
            Node::Text(text, range) => self.text(text, range, context),
            Node::SoftBreak => "\n".to_owned(),
            Node::Formula(formula, range) => self.formula(formula, range, context),
            Node::FootnoteReference(label) => self.footnote(label, context),
            Node::Comment(text) => comment(text),
            Node::Raw { format, text, .. } if matches!(format.as_str(), "latex" | "tex") => {
                text.clone()
            }
            Node::Raw { format, range, .. } => {
                let message = format!("LaTeX leaves out this text, which is for {format} only");
                let warning =
                    warning_at(range, message).hint("if the page needs it, write it in Markdown");
                self.warnings.push(warning);
                String::new()
            }
        }
    }

    fn element(&mut self, element: &Element, context: Context) -> String {
        let mut latex = if element.is_block() {
            self.block(element, context)
        } else {
            self.inline(element, context)
        };

        // Paper has nothing to hover over. An image shows its own title.
        if let Some(title) = element.tag.attribute("title")
            && !title.is_empty()
            && element.name() != "img"
        {
            latex += &format!(" ({})", self.text(title, &element.range, context));
        }
        self.target(element) + &latex
    }

    fn formula(&mut self, formula: &Formula, range: &Range<usize>, context: Context) -> String {
        let unsettable = &mut self.unsettable;
        let mut words = |text: &str| unsettable.escape(text, range);
        let typeset = self.math.typeset(formula, !context.is_one_line, &mut words);

        let (warning, conditional) = match typeset {
            Err(reason) => (math::stays_as_typed(range, &reason), None),
            Ok(LatexFormula { latex, missing }) => {
                if let Some(label) = references::unnumbered(&latex, &self.numbered_labels) {
                    let reason = format!("nothing with a number has the label {label}");
                    let hint = format!("only equations have numbers; write [words](#{label})");
                    (math::stays_as_typed(range, &reason).hint(hint), None)
                } else if let Some(first) = missing.first() {
                    let reason = format!("{} is not known", first.description);
                    let count = count_of_undefined(&missing).filter(|_| self.has_own_template);
                    let conditional = count.map(|count| format!("\\ifnum{count}=0 {latex}\\else"));
                    (math::stays_as_typed(range, &reason), conditional)
                } else {
                    return latex;
                }
            }
        };

        let typed = self.text(&formula.typed, range, Context { is_code: true, ..context });
        match conditional {
            Some(conditional) => {
                self.warnings
                    .push(warning.note("it is typeset if your own page.tex defines what it needs"));
                format!("{{{conditional}\\texttt{{{typed}}}\\fi}}")
            }
            None => {
                self.warnings.push(warning);
                format!("\\texttt{{{typed}}}")
            }
        }
    }

    /// The mark of the footnote with this `label`, and its text if this is the first reference.
    fn footnote(&mut self, label: &str, context: Context) -> String {
        if let Some(number) = self.footnote_numbers.get(label) {
            return format!("\\textsuperscript{{{number}}}");
        }
        let has_label =
            |note: &Element| note.tag.attribute("id").is_some_and(|id| id.to_lowercase() == label);
        let Some(index) = self.unused_footnotes.iter().position(has_label) else {
            return format!("\\textsuperscript{{{}}}", self.text(label, &(0..0), context));
        };

        let note = self.unused_footnotes.remove(index);
        let number = self.footnote_numbers.len() + 1;
        self.footnote_numbers.insert(label.to_owned(), number);

        // The footnotes that this one refers to come after it.
        let earlier = std::mem::take(&mut self.deferred_footnotes);
        let within = Context {
            is_boxed: true,
            defers_footnotes: true,
            list_depth: context.list_depth,
            ..Context::PAGE
        };
        let text = trimmed(&self.content(&note.children, within));
        let later = std::mem::replace(&mut self.deferred_footnotes, earlier);

        // In a wrapped cell, `longtable` numbers the text by the counter, whatever number is given.
        let counter = format!("\\setcounter{{footnote}}{{{number}}}");
        if context.defers_footnotes {
            self.deferred_footnotes +=
                &format!("{counter}\\footnotetext[{number}]{{{text}}}{later}");
            format!("\\textsuperscript{{{number}}}")
        } else {
            let counter = if context.is_boxed { &counter } else { "" };
            format!("{counter}\\footnote[{number}]{{{text}}}{later}")
        }
    }
}

/// A number for TeX that is 0 if all the `missing` names are defined. There is none if one cannot be.
fn count_of_undefined(missing: &[Missing]) -> Option<String> {
    let test = |name: &Missing| {
        Some(format!("\\ifcsname {}\\endcsname\\else1\\fi", name.control_sequence.as_ref()?))
    };
    Some(format!("0{}", missing.iter().map(test).collect::<Option<String>>()?))
}

/// `text` as a comment, after which the line goes on.
pub fn comment(text: &str) -> String {
    let lines = text.lines().map(|line| format!("% {}\n", line.replace(char::is_control, " ")));
    lines.collect::<String>() + "{}"
}

/// `latex` without white space at its ends, but for a line break that ends a comment.
pub fn trimmed(latex: &str) -> String {
    let latex = latex.trim();
    let last_line = latex.rsplit('\n').next().unwrap_or(latex);
    let has_comment = last_line.replace("\\%", "").contains('%');
    if has_comment { format!("{latex}\n") } else { latex.to_owned() }
}
