//! What has just happened to the heap, where that matters more than where the run stands.

use super::leak::Leaks;
use super::misuse::MisuseFacts;
use super::relink::RelinkFacts;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::State;

/// A headline and its sentences.
pub struct News {
    pub headline: Prose,
    pub sentences: Prose,
    /// Which lines have lost the leaked blocks that the sentences do not tell of.
    pub reminder: Prose,
}

/// The misuse that has stopped the run, or else the blocks that have just been lost, or else what
/// the last statement did to a structure.
pub fn news(state: &State<'_>, style: &Style<'_>) -> Option<News> {
    let leaks = Leaks::new(state);
    if let Some(misuse) = MisuseFacts::current(state) {
        let headline = misuse.headline(style);
        return Some(News {
            headline,
            sentences: misuse.sentences(style),
            reminder: leaks.reminder(style),
        });
    }

    if leaks.are_news() {
        let headline = leaks.headline(style)?;
        return Some(News {
            headline,
            sentences: leaks.latest(style),
            reminder: leaks.earlier(style),
        });
    }

    let relink = RelinkFacts::current(state)?;
    let headline = relink.headline(style);
    Some(News { headline, sentences: relink.sentences(style), reminder: leaks.reminder(style) })
}

/// Whether there is any [`news`].
pub fn has_news(state: &State<'_>) -> bool {
    MisuseFacts::current(state).is_some()
        || RelinkFacts::current(state).is_some()
        || Leaks::new(state).are_news()
}

/// Which line has lost each block that a figure marks as leaked.
pub fn leak_reminder(state: &State<'_>, style: &Style<'_>) -> Prose {
    Leaks::new(state).reminder(style)
}
