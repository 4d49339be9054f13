//! What has just happened to the heap, where that matters more than where the run stands.

use super::leak::Leaks;
use super::misuse::MisuseFacts;
use super::relink::RelinkFacts;
use super::unset_read::UnsetReadFacts;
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

/// The misuse that has stopped the run, or else the read of a cell that has no value, or else the
/// blocks that have just been lost, or else what the last statement did to a structure.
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

    if let Some(read) = UnsetReadFacts::current(state) {
        return Some(News {
            headline: style.say("unset-read.headline", &read),
            sentences: style.say("unset-read.why", &read),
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
    MisuseFacts::current(state).is_some() || news_line(state).is_some()
}

/// The line that the [`news`] tells of. There is none for a misuse, since the run stands there.
pub fn news_line(state: &State<'_>) -> Option<u32> {
    let read = UnsetReadFacts::current(state).map(|read| read.line);
    read.or_else(|| Leaks::new(state).news_line())
        .or_else(|| RelinkFacts::current(state).map(|relink| relink.line()))
}

/// Which line has lost each block that a figure marks as leaked.
pub fn leak_reminder(state: &State<'_>, style: &Style<'_>) -> Prose {
    Leaks::new(state).reminder(style)
}
