//! Which of many items are shown, when there is room for only some.

use std::collections::BTreeSet;
use std::ops::Range;

/// A part of an abridged list. The numbers are positions in the whole list.
#[derive(Debug, PartialEq, Eq)]
pub enum Piece {
    Shown(u32),
    /// A run of items that one ellipsis stands for.
    Omitted(Range<u32>),
}

/// A list of `count` items in about `room` pieces. Each of `needed` is shown, whatever the room.
/// Then come the first and the last, those of `liked` that fit, and more from the start.
pub fn abridge(
    count: u32,
    room: usize,
    needed: impl Iterator<Item = u32>,
    liked: impl Iterator<Item = u32>,
) -> Vec<Piece> {
    if count as usize <= room {
        return (0..count).map(Piece::Shown).collect();
    }

    let mut shown: BTreeSet<u32> = needed.filter(|&position| position < count).collect();
    shown.extend([0, count - 1]);
    for position in liked.chain(1..count) {
        let is_added = shown.insert(position);
        if is_added && pieces(&shown).len() > room {
            shown.remove(&position);
            break;
        }
    }
    pieces(&shown)
}

/// The pieces of a list of which `shown` has the first item, the last and some between.
fn pieces(shown: &BTreeSet<u32>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut next = 0;
    for &position in shown {
        // An ellipsis takes the room of an item, so one item alone is not worth leaving out.
        match position - next {
            0 => {}
            1 => pieces.push(Piece::Shown(next)),
            _ => pieces.push(Piece::Omitted(next..position)),
        }
        pieces.push(Piece::Shown(position));
        next = position + 1;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use std::iter;

    use super::Piece::{Omitted, Shown};
    use super::*;

    #[test]
    fn what_is_needed_is_shown_between_ellipses() {
        assert_eq!(
            abridge(100, 6, iter::once(50), iter::empty()),
            [Shown(0), Shown(1), Omitted(2..50), Shown(50), Omitted(51..99), Shown(99)]
        );
    }
}
