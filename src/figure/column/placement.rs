//! Where the arrows and register marks of a placed column meet its edges.

use super::lanes::{self, Obstacle};
use super::layout::{ROW_HEIGHT, mark_width};
use super::{Column, Side, Spot};
use crate::figure::scene::Area;
use foldhash::{HashMap, HashMapExt};

/// Between two arrows that meet one edge.
const PORT_SPACING: i32 = 8;

/// One column's places.
pub struct Placement {
    pub blocks: Vec<Area>,
    pub spots: HashMap<Spot, Area>,
    /// For each link: the heights at which it leaves and arrives, and its lane.
    pub links: Vec<(i32, i32, i32)>,
    /// For each slot of the display that points somewhere, the height at which it arrives.
    pub slots: Vec<Option<i32>>,
    /// The height of each register's mark.
    pub pointers: Vec<i32>,
}

/// The end of an arrow at the column's edge.
#[derive(Clone, Copy)]
enum Port {
    Tail(usize),
    Head(usize),
    Slot(usize),
    /// One of the two places that a register's mark takes among the arrows of its row.
    Mark(usize),
}

fn ports(column: &Column) -> HashMap<(Spot, Side), Vec<Port>> {
    let mut ports: HashMap<_, Vec<Port>> = HashMap::new();
    for (index, link) in column.links.iter().enumerate() {
        ports.entry((link.from, link.kind.side())).or_default().push(Port::Tail(index));
        ports.entry((link.to, link.kind.side())).or_default().push(Port::Head(index));
    }
    for (index, slot) in column.display.iter().flat_map(|display| &display.slots).enumerate() {
        if let Some(spot) = slot.target {
            ports.entry((spot, Side::Left)).or_default().push(Port::Slot(index));
        }
    }
    for (index, mark) in column.pointers.iter().enumerate() {
        let row =
            column.blocks[mark.block].rows.iter().position(|row| row.cells.contains(&mark.address));
        if let Some(shared) =
            row.and_then(|_| ports.get_mut(&(Spot { block: mark.block, row }, mark.side)))
        {
            shared.extend([Port::Mark(index); 2]);
        }
    }
    ports
}

/// The height that each spot needs for its arrows, where it has several.
pub fn crowded(column: &Column) -> HashMap<Spot, i32> {
    let mut heights: HashMap<Spot, i32> = HashMap::new();
    for ((spot, _), ports) in ports(column).into_iter().filter(|(_, ports)| ports.len() > 1) {
        let height = heights.entry(spot).or_default();
        *height = (*height).max(ports.len() as i32 * PORT_SPACING + 2);
    }
    heights
}

impl Placement {
    pub fn area(&self, spot: Spot) -> Area {
        self.spots.get(&spot).copied().unwrap_or_default()
    }

    fn middle(&self, spot: Spot) -> i32 {
        self.area(spot).centre().1
    }

    /// A mark stands by the row of its cell; by the edge where the cell would be, if it has no
    /// row; and past the block, if the cell is.
    pub fn place_pointers(&mut self, column: &Column) {
        const APART: i32 = 16;
        let onward = if column.rises { -1 } else { 1 };
        for (index, mark) in column.pointers.iter().enumerate() {
            let (rows, block) = (&column.blocks[mark.block].rows, self.blocks[mark.block]);
            let next = mark.next_row(rows);
            let mut y = match next
                .map(|row| (&rows[row], self.area(Spot { block: mark.block, row: Some(row) })))
            {
                Some((row, area)) if row.cells.contains(&mark.address) => area.centre().1,
                Some((_, area)) => {
                    if column.rises {
                        area.bottom()
                    } else {
                        area.y
                    }
                }
                None => {
                    (if column.rises { block.y } else { block.bottom() })
                        + onward * (ROW_HEIGHT / 2 - 1)
                }
            };
            for (earlier, &taken) in column.pointers[..index].iter().zip(&self.pointers) {
                if earlier.side == mark.side && (y - taken).abs() < APART {
                    y = taken + onward * APART;
                }
            }
            self.pointers.push(y);
        }
    }

    pub fn route(&mut self, column: &Column) {
        self.links = column
            .links
            .iter()
            .map(|link| (self.middle(link.from), self.middle(link.to), 0))
            .collect();
        for side in [Side::Left, Side::Right] {
            let marks =
                column.pointers.iter().zip(&self.pointers).filter(|(mark, _)| mark.side == side);
            let obstacles: Vec<Obstacle> = marks
                .map(|(mark, &y)| Obstacle { heights: y - 7..=y + 7, width: mark_width(mark) })
                .collect();
            let own: Vec<usize> = (0..column.links.len())
                .filter(|&link| column.links[link].kind.side() == side)
                .collect();
            let span = |&link: &usize| {
                self.links[link].0.min(self.links[link].1)
                    ..=self.links[link].0.max(self.links[link].1)
            };
            for (&link, lane) in
                own.iter().zip(lanes::assign(&own.iter().map(span).collect::<Vec<_>>(), &obstacles))
            {
                self.links[link].2 = lane;
            }
        }
        self.slots = vec![None; column.display.as_ref().map_or(0, |display| display.slots.len())];
        let middles = self.links.clone();
        for ((spot, _), mut ports) in ports(column) {
            // Arrows from above take the upper ports, and outer lanes the ports furthest from
            // where they come from, so that none crosses another on its way in.
            ports.sort_by_key(|port| {
                let (other, lane) = match *port {
                    Port::Tail(link) => (middles[link].1, middles[link].2),
                    Port::Head(link) => (middles[link].0, middles[link].2),
                    Port::Slot(_) => return (1, 0),
                    Port::Mark(_) => return (3, 0),
                };
                if other < self.middle(spot) { (0, lane) } else { (2, -lane) }
            });
            let spacing =
                ((self.area(spot).height - 2) / ports.len() as i32).clamp(1, PORT_SPACING);
            let first = self.middle(spot) - (ports.len() as i32 - 1) * spacing / 2;
            for (port, y) in ports.into_iter().zip((first..).step_by(spacing as usize)) {
                match port {
                    Port::Tail(link) => self.links[link].0 = y,
                    Port::Head(link) => self.links[link].1 = y,
                    Port::Slot(slot) => self.slots[slot] = Some(y),
                    Port::Mark(mark) => self.pointers[mark] = y - 1,
                }
            }
        }
    }
}
