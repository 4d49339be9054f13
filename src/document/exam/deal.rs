//! Gives each paper a variant of each question, so that no two papers have the same key.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Bank, Posed};
use crate::source::Diagnostic;

/// Chooses, for each of `paper_count` exam papers, a variant of each question, so that no two
/// papers have the same answer key. Each of `banks` makes and holds the variants of one question.
///
/// A paper depends only on those before it, so asking for more papers does not change the first
/// ones. A question gives a new variant to each paper for as long as it has any. `progress` is told
/// how many papers are done.
pub fn deal(
    banks: &mut [Bank<'_>],
    paper_count: usize,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Vec<Rc<Posed>>>, Diagnostic> {
    let mut papers = Vec::new();
    // A combination has, for each question, the index of a variant.
    let mut used_combinations: BTreeSet<Vec<usize>> = BTreeSet::new();

    for paper in 0..paper_count {
        // Variants are made on demand. Each bank tries to have one for every paper so far, and may
        // fall short.
        for bank in banks.iter_mut() {
            bank.fill(paper + 1);
        }

        let variant_counts = banks.iter().map(|bank| bank.variants().len());
        let combination_count = variant_counts.fold(1, usize::saturating_mul);
        // `paper` counts from 0, so it is also the number of combinations that are taken.
        if combination_count <= paper {
            return Err(too_few_variants(banks, combination_count, paper_count));
        }

        // There are more combinations than earlier papers, so this finds a free one.
        let mut combination: Vec<usize> =
            banks.iter().map(|bank| bank.preferred_variant(paper)).collect();
        while used_combinations.contains(&combination) {
            next_combination(&mut combination, banks);
        }

        let picks = banks.iter().zip(&combination);
        papers.push(picks.map(|(bank, &index)| bank.variants()[index].clone()).collect());
        used_combinations.insert(combination);
        progress(paper + 1);
    }
    Ok(papers)
}

/// Moves `combination` on like an odometer, in which the first question turns fastest.
fn next_combination(combination: &mut [usize], banks: &[Bank<'_>]) {
    for (index, bank) in combination.iter_mut().zip(banks) {
        *index += 1;
        if *index < bank.variants().len() {
            return;
        }
        *index = 0;
    }
}

/// The error for an exam that has only `possible` different papers, with a note on each question.
fn too_few_variants(banks: &mut [Bank<'_>], possible: usize, paper_count: usize) -> Diagnostic {
    let mut error = Diagnostic::error(format!(
        "only {possible} of the {paper_count} papers can have a key of its own"
    ));

    for (index, bank) in banks.iter_mut().enumerate() {
        // Search as far as the whole exam would, to tell which questions are short of variants.
        bank.fill(paper_count);
        error = error.note(bank.summary(index + 1));
    }
    error.hint("widen a range, or put {@vary 2..9} after more literals")
}
