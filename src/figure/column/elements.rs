//! Strips whose cells are numbered elements, and the arrows that end on one of those.
//!
//! Such a row has three bands. An arrow comes in from the right, along a track of its own under
//! the strip, and turns up into its element.
//!
//! ```text
//!            0   1   2   3        the indexes
//!   a      | 5 | 8 | 2 | 7 |      the strip
//!                ^
//!                +-------------   a track for each arrow
//! ```

use super::draw::cell_areas;
use super::metrics::ROW_HEIGHT;
use super::placement::Placement;
use super::{Column, ColumnBlock, Link, Outlet, Row, RowContent, Spot, StripCell};
use crate::figure::scene::{Area, Position, TextLine};
use crate::trace::Address;

const INDEX_HEIGHT: i32 = 14;
const INDEX_SIZE: i32 = 12;
/// From the strip's band to the first track, which leaves room for the head of an arrow.
const FIRST_TRACK: i32 = 12;
const TRACK_SPACING: i32 = 8;

/// The element of an array that a cell of a strip shows.
#[derive(Clone, Copy)]
pub struct StripElement {
    /// The number above it. There is none if the row above has the same numbers.
    pub index: Option<u32>,
    pub address: Address,
    /// Whether it is no element, but the place just past the last, where a pointer stands.
    pub is_past_end: bool,
}

impl StripCell {
    /// The number above it, which may be empty.
    pub(super) fn index_line(&self) -> TextLine {
        match self.element.and_then(|element| element.index) {
            Some(index) => TextLine::mono(index.to_string(), INDEX_SIZE).muted(),
            None => TextLine::default(),
        }
    }
}

impl Row {
    /// The cells of its strip, if they are the elements of an array.
    fn elements(&self) -> Option<&[StripCell]> {
        match &self.content {
            RowContent::Strip(cells) if cells.first()?.element.is_some() => Some(cells),
            _ => None,
        }
    }

    /// The place in its strip of the element at `address`.
    pub fn element_at(&self, address: Address) -> Option<usize> {
        let is_there =
            |cell: &StripCell| cell.element.is_some_and(|element| element.address == address);
        self.elements()?.iter().position(is_there)
    }

    /// The number above each cell of its strip.
    fn indexes(&self) -> Vec<Option<u32>> {
        self.elements().unwrap_or(&[]).iter().map(|cell| cell.element?.index).collect()
    }

    /// The height of its band of indexes, which is 0 if it has none.
    fn index_height(&self) -> i32 {
        if self.indexes().iter().any(Option::is_some) { INDEX_HEIGHT } else { 0 }
    }

    /// The band of its `area` that has its label and its content.
    pub(super) fn band(&self, area: Area) -> Area {
        match self.elements() {
            Some(_) => Area { y: area.y + self.index_height(), height: ROW_HEIGHT, ..area },
            None => area,
        }
    }

    /// The height that it needs with so many `tracks`, if it has numbered elements.
    pub(super) fn height_with_tracks(&self, tracks: usize) -> Option<i32> {
        self.elements()?;
        let below = if tracks == 0 { 0 } else { FIRST_TRACK + TRACK_SPACING * tracks as i32 - 2 };
        Some(self.index_height() + ROW_HEIGHT + below)
    }
}

impl ColumnBlock {
    /// Takes the indexes from each strip that lies under one with the same, as in a matrix.
    pub fn drop_repeated_indexes(&mut self, rises: bool) {
        let mut downwards: Vec<&mut Row> = self.rows.iter_mut().collect();
        if rises {
            downwards.reverse();
        }

        // Two arrays may have cells of different widths, so only the rows of one count.
        let mut above = None;
        for row in downwards {
            let label = row.label.prose().plain();
            let array = label.rsplit_once('[').map(|(array, _)| array.to_owned());
            let RowContent::Strip(cells) = &row.content else {
                above = None;
                continue;
            };

            let shape = Some((array.clone(), row.indexes(), super::layout::strip_widths(cells)));
            if array.is_some()
                && shape == above
                && let RowContent::Strip(cells) = &mut row.content
            {
                for element in cells.iter_mut().filter_map(|cell| cell.element.as_mut()) {
                    element.index = None;
                }
            }
            above = shape;
        }
    }
}

impl Column {
    /// The place in its strip of the element that `link` ends on, if it ends on one.
    pub(super) fn element_of(&self, link: &Link) -> Option<usize> {
        // In an exercise, a box for the answer may have taken the place of the strip.
        self.row_at(link.to)?.elements()?;
        link.element
    }

    /// The place in its strip of the element that the arrow at `outlet` ends on, if it ends on one.
    pub(super) fn element_at_outlet(&self, outlet: Outlet) -> Option<usize> {
        self.row_at(outlet.spot)?.elements()?;
        outlet.element
    }

    /// The arrows that end on the elements at `spot`, each with its element, from the highest track
    /// to the lowest. The nearest element has the highest, so that no arrow crosses another's track.
    pub(super) fn tracks_at(&self, spot: Spot) -> Vec<(Track, usize)> {
        let mut tracks = Vec::new();
        for (index, link) in self.links.iter().enumerate().filter(|(_, link)| link.to == spot) {
            tracks.extend(self.element_of(link).map(|element| (Track::Link(index), element)));
        }
        for (index, &outlet) in self.outlets.iter().enumerate() {
            let element = self.element_at_outlet(outlet).filter(|_| outlet.spot == spot);
            tracks.extend(element.map(|element| (Track::Outlet(index), element)));
        }
        tracks.sort_by_key(|&(_, element)| std::cmp::Reverse(element));
        tracks
    }
}

/// An arrow that has a track, by its index among the links or the outlets of its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Track {
    Link(usize),
    Outlet(usize),
}

impl Placement {
    /// The y of the track of `arrow` under the strip at `spot`, and the point at the foot of an
    /// element where it ends, if it ends on one. Arrows to one element are spread over its width,
    /// the one on the highest track furthest to the right.
    pub(super) fn track(
        &self,
        column: &Column,
        spot: Spot,
        arrow: Track,
    ) -> Option<(i32, Position)> {
        let tracks = column.tracks_at(spot);
        let number = tracks.iter().position(|&(other, _)| other == arrow)?;
        let element = tracks[number].1;
        let band = self.band(column, spot);
        let area = *cell_areas(column.row_at(spot)?.elements()?, band).get(element)?;

        let shares = |track: &&(Track, usize)| track.1 == element;
        let rank = tracks[..number].iter().filter(shares).count() as i32;
        let count = tracks.iter().filter(shares).count() as i32;
        let foot = (area.x + area.width * (2 * (count - rank) - 1) / (2 * count), area.bottom());
        Some((track_y(band, self.area(spot), number, tracks.len()), foot))
    }
}

/// The y of the track with this `number`, from 0, of `count` under the `band` of a row at `area`.
/// The key to an exercise keeps the heights of its question, so there the tracks may close up.
fn track_y(band: Area, area: Area, number: usize, count: usize) -> i32 {
    let first = band.bottom() + FIRST_TRACK;
    let spacing = ((area.bottom() - first + 2) / count as i32).clamp(1, TRACK_SPACING);
    first + spacing * number as i32
}
