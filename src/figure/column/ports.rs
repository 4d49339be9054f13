//! Ports: the points at which arrows meet the edge of a column. Where several meet one title or
//! row, they are spread over its height, and it grows if it must.

use std::cmp::Reverse;

use foldhash::{HashMap, HashMapExt};

use super::placement::{LinkRoute, Placement};
use super::{Column, Side, Spot};

/// The distance between two ports, if there is room.
const PORT_SPACING: i32 = 8;
/// The part of a row's height that its ports leave free.
const PORT_MARGIN: i32 = 2;

/// The heights that some titles and rows need.
pub type SpotHeights = HashMap<Spot, i32>;

/// What meets the column at a port. Each has its index in the column's list of such things.
#[derive(Clone, Copy)]
enum Port {
    LinkTail(usize),
    LinkHead(usize),
    /// The head of the arrow from a slot of the display.
    SlotHead(usize),
    /// An end of an arrow to the heap, or from it.
    Outlet(usize),
    /// One of the two ports that a register's mark takes, since its name is taller than an arrow.
    Register(usize),
}

/// The left or the right end of a title or a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SpotEdge {
    spot: Spot,
    side: Side,
}

/// The order of the ports on one edge, from the top. Of the links that run the same way, the one
/// in the inner lane turns in first, so that none crosses another on its way in.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum PortOrder {
    LinkAbove {
        lane: i32,
    },
    /// An arrow that goes straight out: from the display, or to the heap.
    Level,
    LinkBelow {
        lane: Reverse<i32>,
    },
    Register,
}

impl Port {
    /// Where it comes among the ports of an edge whose middle is at `middle`.
    fn order(self, routes: &[LinkRoute], middle: i32) -> PortOrder {
        let of_link = |far_end_y: i32, lane: i32| {
            if far_end_y < middle {
                PortOrder::LinkAbove { lane }
            } else {
                PortOrder::LinkBelow { lane: Reverse(lane) }
            }
        };

        match self {
            Self::LinkTail(link) => of_link(routes[link].head_y, routes[link].lane),
            Self::LinkHead(link) => of_link(routes[link].tail_y, routes[link].lane),
            Self::SlotHead(_) | Self::Outlet(_) => PortOrder::Level,
            Self::Register(_) => PortOrder::Register,
        }
    }
}

/// The ports of each edge that has any.
fn ports_by_edge(column: &Column) -> HashMap<SpotEdge, Vec<Port>> {
    let mut ports: HashMap<SpotEdge, Vec<Port>> = HashMap::new();

    for (index, link) in column.links.iter().enumerate() {
        let side = link.side();
        ports.entry(SpotEdge { spot: link.from, side }).or_default().push(Port::LinkTail(index));
        if column.element_of(link).is_none() {
            ports.entry(SpotEdge { spot: link.to, side }).or_default().push(Port::LinkHead(index));
        }
    }

    for (index, slot) in column.slots().iter().enumerate() {
        if let Some(spot) = slot.target {
            let edge = SpotEdge { spot, side: Side::Left };
            ports.entry(edge).or_default().push(Port::SlotHead(index));
        }
    }

    for (index, &outlet) in column.outlets.iter().enumerate() {
        if column.element_at_outlet(outlet).is_none() {
            let edge = SpotEdge { spot: outlet.spot, side: Side::Right };
            ports.entry(edge).or_default().push(Port::Outlet(index));
        }
    }

    // A register needs ports only where it shares an edge with arrows.
    for (index, mark) in column.registers.iter().enumerate() {
        if let Some(spot) = column.spot_of_cell(mark.block, mark.address)
            && let Some(shared) = ports.get_mut(&SpotEdge { spot, side: mark.side })
        {
            shared.extend([Port::Register(index); 2]);
        }
    }
    ports
}

/// The height that each title or row needs for its ports, where it has several on one side.
pub fn crowded_heights(column: &Column) -> SpotHeights {
    let mut heights = SpotHeights::new();
    for (edge, ports) in ports_by_edge(column) {
        if ports.len() > 1 {
            let needed = ports.len() as i32 * PORT_SPACING + PORT_MARGIN;
            let height = heights.entry(edge.spot).or_default();
            *height = needed.max(*height);
        }
    }

    // A strip of numbered elements needs room for its indexes, and for the arrows that end on it.
    for spot in column.spots() {
        let row = column.row_at(spot).filter(|row| row.height_with_tracks(0).is_some());
        if let Some(needed) =
            row.and_then(|row| row.height_with_tracks(column.tracks_at(spot).len()))
        {
            heights.insert(spot, needed);
        }
    }
    heights
}

impl Placement {
    /// Keeps apart the arrows that meet one side of the same title or row. Each end starts at the
    /// middle of that spot, and is moved up or down to a height of its own, its port. This also
    /// sets where the display's arrows end.
    pub(super) fn spread_ports(&mut self, column: &Column) {
        self.slot_heads = vec![None; column.slots().len()];

        // Ports are ordered by the routes as they are before any end moves. So it does not matter
        // in which order the edges come out of the hash map.
        let centred_routes = self.routes.clone();
        for (edge, mut ports) in ports_by_edge(column) {
            let middle = self.band(column, edge.spot).centre().1;
            ports.sort_by_key(|port| port.order(&centred_routes, middle));

            // A row is made tall enough for its ports. But an answer key keeps the heights of its
            // question, which has fewer arrows, so there the ports may have to close up.
            let count = ports.len() as i32;
            let room = self.band(column, edge.spot).height - PORT_MARGIN;
            let spacing = (room / count).clamp(1, PORT_SPACING);

            let mut y = middle - (count - 1) * spacing / 2;
            for port in ports {
                match port {
                    Port::LinkTail(link) => self.routes[link].tail_y = y,
                    Port::LinkHead(link) => self.routes[link].head_y = y,
                    Port::SlotHead(slot) => self.slot_heads[slot] = Some(y),
                    Port::Outlet(outlet) => self.outlets[outlet].y = y,
                    // A register's mark takes two ports, since its name is taller than an arrow.
                    // The second overwrites the first, so the mark ends up just above the lower.
                    Port::Register(mark) => self.registers[mark] = y - 1,
                }
                y += spacing;
            }
        }
    }
}
