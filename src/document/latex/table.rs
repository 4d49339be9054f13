//! A table in LaTeX. If it would be wider than the page, its cells are wrapped. If that is not
//! enough it is set in small type, and if need be its columns are shared among several tables.

use std::ops::Range;

use super::text::printed_length;
use super::tree::{Element, Node};
use super::writer::{Context, LatexWriter, trimmed};

/// The space beside a column, in characters.
const PADDING: f32 = 2.2;
/// A word that is longer than this is broken, so as not to widen its column.
const MAX_WORD_LENGTH: f32 = 24.0;
/// How long an image counts as.
const IMAGE_LENGTH: f32 = 30.0;
/// How many times more characters fit on a line in small type.
const SMALL_TYPE_GAIN: f32 = 1.18;
/// No cell spans more rows or columns.
const MAX_SPAN: usize = 100;

/// The cells of a row by column. `None` is a place that another cell spans.
type Row<'e> = Vec<Option<&'e Element>>;

/// How wide a column needs to be, in characters with its padding.
#[derive(Clone, Copy)]
struct Width {
    /// For its longest word.
    wrapped: f32,
    /// For its longest cell.
    unwrapped: f32,
}

impl LatexWriter<'_> {
    pub(super) fn table(&mut self, table: &Element, context: Context) -> String {
        let mut cells = Vec::new();
        let mut strays = Vec::new();
        collect_rows(table, &mut cells, &mut strays);
        let rows = grid(cells);

        // A caption, and any text that is in no cell, come first.
        let mut latex = String::new();
        for stray in strays {
            latex += &(self.content(std::slice::from_ref(stray), context) + "\n\n");
        }

        let column_count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let widths: Vec<Width> = (0..column_count).map(|column| width(&rows, column)).collect();
        let needs_paragraphs = |cell: &&Element| {
            cell.contains(|inner| inner.is_block() || matches!(inner.name(), "br" | "img"))
        };
        let fits = widths.iter().map(|width| width.unwrapped).sum::<f32>() <= context.line_length;
        if fits && !rows.iter().flatten().flatten().any(needs_paragraphs) {
            return latex + &self.unwrapped(&rows, column_count, context);
        }

        let is_small = widths.iter().map(|width| width.wrapped).sum::<f32>() > context.line_length;
        let line_length = context.line_length * if is_small { SMALL_TYPE_GAIN } else { 1.0 };
        for columns in column_groups(&widths, line_length) {
            let part = self.wrapped(&rows, columns, &widths, Context { line_length, ..context });
            latex +=
                &if is_small { format!("{{\\footnotesize{part}}}\n\n") } else { part + "\n\n" };
        }
        latex
    }

    /// A table whose columns are as wide as their cells.
    fn unwrapped(&mut self, rows: &[Row<'_>], column_count: usize, context: Context) -> String {
        let within = Context { is_one_line: true, ..in_cell(context) };
        let mut lines = Vec::new();
        for row in rows {
            let mut cells = Vec::new();
            let mut column = 0;
            while let Some(cell) = row.get(column) {
                let span = cell.map_or(1, |cell| span(cell, "colspan"));
                let content = self.cell(*cell, within);
                cells.push(if span > 1 {
                    format!("\\multicolumn{{{span}}}{{c}}{{{content}}}")
                } else {
                    content
                });
                column += span;
            }
            lines.push(cells.join(" & "));
        }

        let columns: String = (0..column_count).map(|column| alignment(rows, column)).collect();
        environment(&columns, rows, lines, context)
    }

    /// A table of some `columns`, which share the line by their `widths`.
    fn wrapped(
        &mut self,
        rows: &[Row<'_>],
        columns: Range<usize>,
        widths: &[Width],
        context: Context,
    ) -> String {
        let lengths = share_line(&widths[columns.clone()], context.line_length);

        let mut lines = Vec::new();
        for row in rows {
            let mut cells = Vec::new();
            for (column, length) in columns.clone().zip(&lengths) {
                let is_aligned = alignment(rows, column) != 'l';
                let within =
                    Context { line_length: length - PADDING, is_aligned, ..in_cell(context) };
                let content = self.cell(row.get(column).copied().flatten(), within);
                let declaration = match alignment(rows, column) {
                    'c' => "centering",
                    'r' => "raggedleft",
                    _ => "raggedright",
                };
                cells.push(format!("\\{declaration} {content}"));
            }
            lines.push(cells.join(" & "));
        }

        let specify = |length: &f32| {
            format!(
                "p{{\\dimexpr {:.3}\\linewidth-2\\tabcolsep}}",
                length / context.line_length * 0.99
            )
        };
        environment(&lengths.iter().map(specify).collect::<String>(), rows, lines, context)
    }

    fn cell(&mut self, cell: Option<&Element>, context: Context) -> String {
        cell.map_or_else(String::new, |cell| trimmed(&self.content(&cell.children, context)))
    }
}

/// The context within a cell of a table that stands in `context`.
fn in_cell(context: Context) -> Context {
    Context { is_boxed: true, defers_footnotes: context.is_boxed, ..context }
}

/// A table of the `lines` that `rows` have become. It can break across pages, unless it is in a box.
fn environment(columns: &str, rows: &[Row<'_>], lines: Vec<String>, context: Context) -> String {
    if columns.is_empty() {
        return String::new();
    }

    let has_head = rows[0].iter().flatten().all(|cell| cell.name() == "th");
    let mut body = String::new();
    for (index, line) in lines.into_iter().enumerate() {
        body += &format!("{line} \\tabularnewline\n");
        if index == 0 && has_head {
            body += "\\hline\n";
        }
    }

    let name = if context.is_boxed { "tabular" } else { "longtable" };
    format!("\\begin{{{name}}}{{{columns}}}\n{body}\\end{{{name}}}")
}

/// Adds the cells within `parent` to `rows`, and whatever else it holds to `strays`.
fn collect_rows<'e>(
    parent: &'e Element,
    rows: &mut Vec<Vec<&'e Element>>,
    strays: &mut Vec<&'e Node>,
) {
    for child in parent.children.iter().filter(|child| !child.is_blank()) {
        match child.element().map(|element| (element, element.name())) {
            Some((cell, "td" | "th")) => match rows.last_mut() {
                Some(row) => row.push(cell),
                None => rows.push(vec![cell]),
            },
            Some((group, name @ ("tr" | "thead" | "tbody" | "tfoot" | "colgroup"))) => {
                if name == "tr" {
                    rows.push(Vec::new());
                }
                collect_rows(group, rows, strays);
            }
            _ => strays.push(child),
        }
    }
}

/// How many columns or rows `cell` spans, by its `attribute`.
fn span(cell: &Element, attribute: &str) -> usize {
    let count = cell.tag.attribute(attribute).and_then(|count| count.parse().ok());
    count.unwrap_or(1).clamp(1, MAX_SPAN)
}

/// Puts each cell in its column, past the places that cells to its left and above it span.
fn grid(cells: Vec<Vec<&Element>>) -> Vec<Row<'_>> {
    // For each column, the first row that no cell from above spans.
    let mut free_from: Vec<usize> = Vec::new();
    let mut rows = Vec::new();

    for (number, cells) in cells.into_iter().enumerate() {
        let mut row = Vec::new();
        for cell in cells {
            while free_from.get(row.len()).is_some_and(|&free| free > number) {
                row.push(None);
            }
            let columns = row.len()..row.len() + span(cell, "colspan");
            row.push(Some(cell));
            row.resize(columns.end, None);

            free_from.resize(free_from.len().max(columns.end), 0);
            free_from[columns].fill(number + span(cell, "rowspan"));
        }
        rows.push(row);
    }
    rows
}

fn column_cells<'e>(rows: &[Row<'e>], column: usize) -> impl Iterator<Item = &'e Element> {
    rows.iter().filter_map(move |row| *row.get(column)?)
}

/// The letter by which LaTeX aligns `column` as its last cell is.
fn alignment(rows: &[Row<'_>], column: usize) -> char {
    let last = column_cells(rows, column).last();
    match last.and_then(|cell| cell.tag.style("text-align").or(cell.tag.attribute("align"))) {
        Some("center") => 'c',
        Some("right") => 'r',
        _ => 'l',
    }
}

fn width(rows: &[Row<'_>], column: usize) -> Width {
    let mut word_length: f32 = 1.0;
    let mut cell_length: f32 = 1.0;
    for cell in column_cells(rows, column) {
        let lengths: Vec<f32> = cell.text().split_whitespace().map(printed_length).collect();
        word_length = lengths.iter().fold(word_length, |longest, &length| longest.max(length));
        cell_length = cell_length.max(lengths.iter().map(|length| length + 1.0).sum::<f32>() - 1.0);

        if cell.contains(|inner| matches!(inner.name(), "img" | "table" | "ul" | "ol" | "pre")) {
            word_length = word_length.max(IMAGE_LENGTH / 2.0);
            cell_length = cell_length.max(IMAGE_LENGTH);
        }
    }
    Width { wrapped: word_length.min(MAX_WORD_LENGTH) + PADDING, unwrapped: cell_length + PADDING }
}

/// Splits the columns into runs that each fit on a line when they are wrapped.
fn column_groups(widths: &[Width], line_length: f32) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    let mut used = 0.0;
    for (column, width) in widths.iter().enumerate() {
        used += width.wrapped;
        match groups.last_mut() {
            Some(group) if used <= line_length => group.end += 1,
            _ => {
                groups.push(column..column + 1);
                used = width.wrapped;
            }
        }
    }
    groups
}

/// The length of each column: room for its longest word, and a share of what is left of the line.
fn share_line(widths: &[Width], line_length: f32) -> Vec<f32> {
    let spare = line_length - widths.iter().map(|width| width.wrapped).sum::<f32>();
    let wanted: f32 = widths.iter().map(|width| width.unwrapped - width.wrapped).sum();
    let share = (spare / wanted.max(1.0)).clamp(0.0, 1.0);

    let length = |width: &Width| width.wrapped + (width.unwrapped - width.wrapped) * share;
    widths.iter().map(|width| length(width).min(line_length)).collect()
}
