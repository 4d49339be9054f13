//! A table in LaTeX, with its cells wrapped if it would be wider than the page.

use pulldown_cmark::Alignment;

/// A table whose rows are longer than this, in characters, has its cells wrapped.
const MAX_UNWRAPPED_LENGTH: usize = 80;
const MIN_COLUMN_LENGTH: usize = 4;
/// How much of the line a wrapped table takes, which leaves a little for rounding.
const LINE_SHARE: f32 = 0.99;

/// A table that can break across pages. Its cells are LaTeX already, and its first row is its head.
pub fn longtable(rows: &[Vec<String>], alignments: &[Alignment]) -> String {
    let lengths: Vec<usize> =
        (0..alignments.len()).map(|column| column_length(rows, column)).collect();
    let columns = if lengths.iter().sum::<usize>() > MAX_UNWRAPPED_LENGTH {
        wrapped_columns(&lengths)
    } else {
        aligned_columns(alignments)
    };

    let mut lines = rows.iter().map(|row| row.join(" & ") + " \\tabularnewline\n");
    let head: String = lines.by_ref().take(1).collect();
    let body: String = lines.collect();
    format!("\\begin{{longtable}}{{{columns}}}\n{head}\\hline\n{body}\\end{{longtable}}\n\n")
}

/// The specification of columns that are as wide as their cells.
fn aligned_columns(alignments: &[Alignment]) -> String {
    let specifiers = alignments.iter().map(|alignment| match alignment {
        Alignment::Right => 'r',
        Alignment::Center => 'c',
        Alignment::Left | Alignment::None => 'l',
    });
    specifiers.collect()
}

/// The specification of columns that share the line, by the `lengths` of their longest cells.
fn wrapped_columns(lengths: &[usize]) -> String {
    // Short columns get more than their share, so that single words fit.
    let weights: Vec<f32> = lengths.iter().map(|&length| (length as f32).sqrt()).collect();
    let total: f32 = weights.iter().sum();

    let mut columns = String::new();
    for weight in weights {
        let share = weight / total * LINE_SHARE;
        columns += &format!("p{{\\dimexpr {share:.3}\\linewidth-2\\tabcolsep}}");
    }
    columns
}

/// About how many characters the longest cell of `column` prints.
fn column_length(rows: &[Vec<String>], column: usize) -> usize {
    let cells = rows.iter().filter_map(|row| row.get(column));
    cells.map(|cell| printed_length(cell)).fold(MIN_COLUMN_LENGTH, usize::max)
}

/// About how many characters some LaTeX prints: a command counts as one, and a brace as none.
fn printed_length(latex: &str) -> usize {
    let mut length = 0;
    let mut in_command = false;

    for ch in latex.chars() {
        let continues_command = in_command && (ch == '\\' || ch.is_ascii_alphabetic());
        if !continues_command && !matches!(ch, '{' | '}') {
            length += 1;
        }
        in_command = continues_command || ch == '\\';
    }
    length
}
