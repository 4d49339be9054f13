//! Small pieces of English that messages share: counts, lists and spelling suggestions.

/// The candidate that `wrong` is most likely a misspelling of, letter case aside.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// An edit distance takes quadratic time, so longer words get no suggestion.
    const MAX_LENGTH: usize = 100;
    const CHARACTERS_PER_EDIT: usize = 3;
    const MAX_EDITS: usize = 3;

    let wrong = wrong.to_lowercase();
    let length = wrong.chars().count();
    if length > MAX_LENGTH {
        return None;
    }

    let allowed_edits = (length / CHARACTERS_PER_EDIT).min(MAX_EDITS);
    candidates
        .into_iter()
        .filter(|name| name.chars().count().abs_diff(length) <= allowed_edits)
        .map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name))
        .filter(|&(edits, _)| edits <= allowed_edits)
        .min()
        .map(|(_, name)| name)
}

/// A number with its noun: "1 time", "3 times".
pub fn count(number: u64, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// Joins items as in "a, b or c". A long list is cut short, and says so.
pub fn list<S: AsRef<str>>(items: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let items = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    join_list(items, conjunction)
}

fn join_list(mut items: Vec<String>, conjunction: &str) -> String {
    const MAX_ITEMS: usize = 20;

    if items.len() > MAX_ITEMS {
        let omitted = items.split_off(MAX_ITEMS - 1).len();
        items.push(format!("{omitted} more"));
    }

    match items.as_slice() {
        [] => String::new(),
        [only] => only.clone(),
        [earlier @ .., last] => format!("{} {conjunction} {last}", earlier.join(", ")),
    }
}
