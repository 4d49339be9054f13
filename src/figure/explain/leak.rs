//! What is said of the blocks that have leaked: which statement lost each, and how.

use serde::Serialize;

use super::nodes::{CellFacts, StatementFacts, allocator_in, node_name, unique_key};
use crate::figure::prose::{CountFacts, Prose};
use crate::figure::style::Style;
use crate::trace::{Allocator, BlockId, Loss, LossCause, Manner, State};

/// So many blocks are named in one list.
const MAX_NAMED_BLOCKS: usize = 3;
/// The losses of so many lines are told.
const MAX_LINES_TOLD: usize = 4;

/// The facts of the phrases in the table `leak`, about one loss and the others of its line.
#[derive(Serialize)]
struct LeakFacts {
    #[serde(flatten)]
    cause: CauseFacts,
    /// The block that the last pointer led to.
    head: String,
    /// The line that made it.
    made_at: Option<u32>,
    allocator: Allocator,
    /// The blocks that could be reached only through the head.
    hanging: BlockList,
    /// All that this line has lost, those of them that did not hang on the head, and whether
    /// it lost them all at one time.
    all: BlockList,
    others: BlockList,
    is_at_once: bool,
}

/// The facts of how the last pointer went.
#[derive(Default, Serialize)]
struct CauseFacts {
    /// `overwritten`, `holder-freed`, `frame-gone` or `not-kept`.
    cause: &'static str,
    line: u32,
    /// The routine whose statement or whose frame it was.
    routine: String,
    statement: Option<StatementFacts>,
    /// Where the last pointer was.
    cell: CellFacts,
    /// The block that held it, and has been freed.
    holder: Option<String>,
    manner: Option<Manner>,
}

/// Some blocks, of which only a few are named.
#[derive(Serialize)]
struct BlockList {
    count: usize,
    /// There are none if there would be too many.
    names: Vec<String>,
}

impl BlockList {
    fn new(state: &State<'_>, mut blocks: Vec<BlockId>) -> Self {
        let count = blocks.len();
        if count > MAX_NAMED_BLOCKS {
            blocks.clear();
        }

        // A list is of keys or of names, so that one noun suits it all.
        let keys: Option<Vec<String>> = blocks.iter().map(|&id| unique_key(state, id)).collect();
        let names = || blocks.iter().map(|&id| state.header.block_name(id)).collect();
        Self { count, names: keys.unwrap_or_else(names) }
    }
}

impl CauseFacts {
    fn new(state: &State<'_>, cause: LossCause) -> Self {
        let header = state.header;
        let by_statement = |cause, statement: Option<_>| {
            let statement = statement.map(|id| StatementFacts::new(header, id));
            let routine = statement.as_ref().map(|it| it.routine.clone()).unwrap_or_default();
            Self { cause, routine, statement, ..Self::default() }
        };

        let facts = match cause {
            LossCause::Overwritten { statement, place } => Self {
                cell: CellFacts::new(state, place),
                ..by_statement("overwritten", statement)
            },
            LossCause::HolderFreed { statement, holder } => {
                let holder = Some(header.block_name(holder));
                Self { holder, ..by_statement("holder-freed", statement) }
            }
            LossCause::NotKept { statement } => by_statement("not-kept", statement),
            LossCause::FrameGone { departure, place } => Self {
                cause: "frame-gone",
                routine: header.shown_name(departure.routine).to_owned(),
                cell: CellFacts::new(state, place),
                manner: Some(departure.manner),
                ..Self::default()
            },
        };
        Self { line: cause.line(header), ..facts }
    }
}

impl LeakFacts {
    /// The facts of the first of `losses`, which are all of one line.
    fn new(state: &State<'_>, losses: &[&Loss]) -> Self {
        let header = state.header;
        let loss = losses[0];

        // The elements of a dynamic array are not drawn once they are lost.
        let is_drawn = |id: &BlockId| !state.blocks[id].is_array;
        let mut blocks: Vec<BlockId> = loss.blocks().filter(is_drawn).collect();
        let head = blocks.remove(0);
        let made_at = state.maker(head).map(|id| header[id].line);

        let mut all: Vec<BlockId> =
            losses.iter().flat_map(|it| it.blocks()).filter(is_drawn).collect();
        all.sort_unstable();
        let others = losses[1..].iter().flat_map(|it| it.blocks()).filter(is_drawn);

        Self {
            cause: CauseFacts::new(state, loss.cause),
            head: node_name(state, head),
            made_at,
            allocator: allocator_in(header, made_at.unwrap_or(0)),
            others: BlockList::new(state, others.collect()),
            is_at_once: losses.iter().all(|other| other.hit == loss.hit),
            hanging: BlockList::new(state, blocks),
            all: BlockList::new(state, all),
        }
    }
}

/// The leaks at one moment.
pub struct Leaks<'s> {
    state: &'s State<'s>,
    /// The latest first.
    losses: Vec<&'s Loss>,
}

impl<'s> Leaks<'s> {
    pub fn new(state: &'s State<'_>) -> Self {
        let mut losses = state.losses();
        losses.sort_by_key(|loss| std::cmp::Reverse(loss.hit));
        Self { state, losses }
    }

    /// Whether a block has been lost at this very point of the run.
    pub fn are_news(&self) -> bool {
        self.losses.first().is_some_and(|loss| loss.hit.event_count == self.state.event_count)
    }

    /// The line that has lost a block at this very point of the run, if one has.
    pub fn news_line(&self) -> Option<u32> {
        let latest = self.losses.first().filter(|_| self.are_news())?;
        Some(latest.cause.line(self.state.header))
    }

    /// A few words on the latest loss.
    pub fn headline(&self, style: &Style<'_>) -> Option<Prose> {
        let latest = self.by_line().into_iter().next()?;
        Some(style.say("leak.headline", LeakFacts::new(self.state, &latest)))
    }

    /// How the latest loss came about.
    pub fn latest(&self, style: &Style<'_>) -> Prose {
        let latest = self.by_line().into_iter().next();
        latest.map(|it| style.say("leak.why", LeakFacts::new(self.state, &it))).unwrap_or_default()
    }

    /// Which line is to blame for each loss but the latest.
    pub fn earlier(&self, style: &Style<'_>) -> Prose {
        self.blame_lines(1, style)
    }

    /// Which line is to blame for each loss.
    pub fn reminder(&self, style: &Style<'_>) -> Prose {
        self.blame_lines(0, style)
    }

    fn blame_lines(&self, skipped: usize, style: &Style<'_>) -> Prose {
        let groups = self.by_line();
        let (told, untold) = groups.split_at(groups.len().min(MAX_LINES_TOLD));

        let mut sentences = Vec::new();
        for group in told.iter().skip(skipped) {
            sentences.push(style.say("leak.reminder", LeakFacts::new(self.state, group)));
        }

        let blocks = untold.iter().flatten().flat_map(|loss| loss.blocks());
        let count = blocks.filter(|id| !self.state.blocks[id].is_array).count() as u64;
        if count > 0 {
            sentences.push(style.say("leak.more", CountFacts { count }));
        }
        Prose::join(sentences, " ")
    }

    /// The losses in groups, each of one line, with the latest first.
    fn by_line(&self) -> Vec<Vec<&Loss>> {
        let blame = |loss: &Loss| (loss.cause.line(self.state.header), loss.is_at_exit());

        let mut groups: Vec<Vec<&Loss>> = Vec::new();
        for &loss in &self.losses {
            match groups.iter_mut().find(|group| blame(group[0]) == blame(loss)) {
                Some(group) => group.push(loss),
                None => groups.push(vec![loss]),
            }
        }
        groups
    }
}
