//! The answers of all papers, as a table for a spreadsheet.

use std::rc::Rc;

use super::{Posed, Subquestion, option_letter};

/// A row for each part of each question of each paper.
pub fn answers_csv(papers: &[Vec<Rc<Posed>>]) -> String {
    let mut table = String::from("variant,question,part,answer\n");
    for (paper, paper_number) in papers.iter().zip(1..) {
        for (posed, question_number) in paper.iter().zip(1..) {
            for part in &posed.parts {
                let value = escape(&part.value);
                let answer = escape(&expected_answer(part));
                table += &format!("{paper_number},{question_number},{value},{answer}\n");
            }
        }
    }
    table
}

/// The answer to `part`; for a multiple choice, after the letter of its option.
fn expected_answer(part: &Subquestion) -> String {
    match part.options.iter().position(|option| option.mistake.is_none()) {
        Some(right) => format!("{}. {}", option_letter(right), part.answer_line()),
        None => part.answer_line(),
    }
}

/// `text` as one field of a row.
fn escape(text: &str) -> String {
    // What a spreadsheet would take for a formula gets an apostrophe, which keeps it text.
    let is_formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<i64>().is_err();
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };

    // In some locales a semicolon separates fields too.
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
