//! The rows of a variable, with arrays and records folded to fit.

use serde_json::json;

use super::rows::{FieldRow, LONGEST_NAME, Pointer, Rows, SIZE};
use crate::figure::column::{Content, LinkKind, Row};
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, Line};
use crate::settings::Part;
use crate::trace::{Address, Home, Role, TypeId, TypeKind, Value, format_string};

/// How many elements of an array, and how many rows of one variable, are drawn: as a rule, and
/// when the user has asked to see that variable.
const ELEMENTS: (u32, u32) = (11, 40);
const ROWS: (usize, usize) = (6, 60);

/// A variable or a part of one.
pub struct Variable {
    pub label: Line,
    pub ty: TypeId,
    pub address: Address,
    pub role: Role,
    pub is_asked_for: bool,
}

impl Variable {
    /// Its label, with `[3]` or `.x` after it.
    fn selected(&self, selector: &str) -> Line {
        let mut label = self.label.clone();
        if let Some(last) = label.runs.last_mut() {
            let whole = format!("{}{selector}", last.text).replace("][", ",");
            last.text = shorten(whole.trim_start_matches('.'), 2 * LONGEST_NAME);
        }
        label
    }

    fn part(&self, selector: &str, ty: TypeId, offset: u32) -> Self {
        Self {
            label: self.selected(selector),
            ty,
            address: self.address.wrapping_add(offset),
            ..*self
        }
    }
}

/// The elements of an array along one dimension.
struct Dimension<'d> {
    count: u32,
    /// The index of the nth, as the program spells it.
    index: &'d dyn Fn(u32) -> String,
}

impl Rows<'_> {
    fn value_line(&self, text: String, address: Address, size: i32) -> Line {
        let ink = if text == "?" { Ink::Muted } else { Ink::Text };
        let text = if self.style.shows(Part::Values) {
            shorten(&text, LONGEST_NAME)
        } else {
            String::new()
        };
        Line::mono(text, size).ink(ink).bold_if(self.is_marked(address, 1))
    }

    pub(super) fn value(&self, text: String, address: Address) -> Content {
        Content::Text(self.value_line(text, address, SIZE))
    }

    /// Appends the rows of a variable, or of a part of one.
    pub fn variable(&self, part: Variable, rows: &mut Vec<FieldRow>) {
        let (header, memory) = (self.state.header, &self.state.memory);
        let (types, address, role) = (&header.types, part.address, part.role);
        let (size, value) = (types[part.ty].size, memory.get(address));
        let row = |content| self.row(part.label.clone(), address, size, content);
        match &types[part.ty].kind {
            TypeKind::Routine(_) if !matches!(value, Value::Code(_)) => {
                let text = header.format_at(memory, part.ty, address).unwrap_or_default();
                rows.push(FieldRow { row: row(self.value(text, address)), role, pointer: None });
            }
            TypeKind::Routine(_) => {
                let code = shorten(
                    &header.format_at(memory, part.ty, address).unwrap_or_default(),
                    LONGEST_NAME,
                );
                let row = Row {
                    is_marked: role != Role::Parameter && self.is_marked(address, size),
                    ..row(Content::default())
                };
                rows.push(self.with_environment(
                    row,
                    code,
                    memory.get(address.wrapping_add(1)),
                    LinkKind::Environment,
                    role,
                ));
            }
            TypeKind::Pointer { target } if matches!(value, Value::Address { .. }) => {
                let is_block = value.owner().is_some_and(|owner| owner.block().is_some());
                let named = self.state.referent(value, *target).filter(|_| !is_block);
                let text = named
                    .map_or_else(|| types.format(part.ty, value), |(name, _)| format!("↑{name}"));
                let cell = value.address().filter(|_| !is_block);
                let pointer =
                    value.owner().map(|owner| Pointer { kind: LinkKind::Pointer, owner, cell });
                rows.push(FieldRow { row: row(self.value(text, address)), role, pointer });
            }
            TypeKind::Array { index, element } => {
                let text = types
                    .string_length(part.ty)
                    .filter(|&length| length as usize <= LONGEST_NAME - 2);
                if let Some(text) = text.and_then(|length| {
                    format_string((0..length).map(|nth| memory.get(address.wrapping_add(nth))))
                }) {
                    let label = part.selected(&format!("[{}]", types.format_range(*index)));
                    return rows.push(FieldRow {
                        row: self.row(label, address, size, self.value(text, address)),
                        role,
                        pointer: None,
                    });
                }
                let low = types.bounds(*index).map_or(0, |(low, _)| low);
                let index = |nth: u32| types.format(*index, Value::Integer(low + i64::from(nth)));
                self.array(
                    &part,
                    *element,
                    &[Dimension { count: size / types[*element].size, index: &index }],
                    rows,
                );
            }
            TypeKind::Flexible { .. } => self.descriptor(&part, rows),
            TypeKind::Record { members }
                if let members = header.members_at(memory, members, address)
                    && !members.is_empty() =>
            {
                let member = |nth: u32| &members[nth as usize];
                let append = |nth, rows: &mut _| {
                    self.variable(
                        part.part(
                            &format!(".{}", member(nth).name),
                            member(nth).ty,
                            member(nth).offset,
                        ),
                        rows,
                    )
                };
                self.parts(
                    &part,
                    (members.len() as u32, size),
                    &|nth| member(nth).offset,
                    &append,
                    rows,
                );
            }
            TypeKind::Record { .. } => rows.push(FieldRow {
                row: row(self.value("?".into(), address)),
                role,
                pointer: None,
            }),
            _ => rows.push(FieldRow {
                row: row(self.value(header.format(memory, part.ty, value), address)),
                role,
                pointer: None,
            }),
        }
    }

    /// The pointer and the bounds of an array that lies past its frame.
    fn descriptor(&self, part: &Variable, rows: &mut Vec<FieldRow>) {
        let found = self.state.flexible(part.ty, part.address);
        let bounds = found
            .iter()
            .flat_map(|(_, bounds)| bounds)
            .map(|(low, high)| format!("{low}..{high}"))
            .collect::<Vec<_>>()
            .join(",");
        let is_local = self.state.header.types.home(part.ty) == Some(Home::Frame);
        let missing = || if is_local { "?".into() } else { self.style.word("value.no-elements") };
        let content = self.value(if found.is_some() { bounds } else { missing() }, Address::MAX);
        let value = self.state.memory.get(part.address);
        let pointer = value.owner().map(|owner| Pointer {
            kind: LinkKind::Pointer,
            owner,
            cell: value.address().filter(|_| owner.block().is_none()),
        });
        rows.push(FieldRow {
            row: self.row(
                part.label.clone(),
                part.address,
                self.state.header.types[part.ty].size,
                content,
            ),
            role: part.role,
            pointer,
        });
    }

    /// The elements of such an array.
    pub fn flexible(&self, descriptor: &Variable, rows: &mut Vec<FieldRow>) {
        let (TypeKind::Flexible { element, home: Home::Frame, .. }, Some((address, bounds))) = (
            &self.state.header.types[descriptor.ty].kind,
            self.state.flexible(descriptor.ty, descriptor.address),
        ) else {
            return;
        };
        let indexes: Vec<_> = bounds
            .iter()
            .map(|&(low, _)| move |nth: u32| (low + i64::from(nth)).to_string())
            .collect();
        let dimensions: Vec<_> = bounds
            .iter()
            .zip(&indexes)
            .map(|((low, high), index)| Dimension { count: (high + 1 - low) as u32, index })
            .collect();
        if dimensions.iter().all(|dimension| dimension.count > 0) {
            self.array(
                &Variable { label: descriptor.label.clone(), address, ..*descriptor },
                *element,
                &dimensions,
                rows,
            );
        }
    }

    /// The `count` elements of a dynamic array, which is `whole`.
    pub fn elements(
        &self,
        whole: &Variable,
        element: TypeId,
        count: u32,
        rows: &mut Vec<FieldRow>,
    ) {
        if count > 0 {
            self.array(whole, element, &[Dimension { count, index: &|nth| nth.to_string() }], rows);
        }
    }

    fn array(
        &self,
        whole: &Variable,
        element: TypeId,
        dimensions: &[Dimension<'_>],
        rows: &mut Vec<FieldRow>,
    ) {
        let types = &self.state.header.types;
        let Some((Dimension { count, index }, inner)) = dimensions.split_first() else {
            return self.variable(whole.part("", element, 0), rows);
        };
        let stride =
            inner.iter().fold(types[element].size, |size, dimension| size * dimension.count);
        let nth_part = |nth: u32| whole.part(&format!("[{}]", index(nth)), element, nth * stride);
        if !inner.is_empty()
            || !types.is_scalar(element)
            || matches!(types[element].kind, TypeKind::Pointer { .. })
        {
            let append = |nth, rows: &mut _| self.array(&nth_part(nth), element, inner, rows);
            return self.parts(whole, (*count, count * stride), &|nth| nth * stride, &append, rows);
        }
        let cell = |nth: u32| whole.address.wrapping_add(nth);
        let spelt = |nth: u32| {
            let memory = &self.state.memory;
            self.value_line(
                self.state.header.format(memory, element, memory.get(cell(nth))),
                cell(nth),
                13,
            )
        };
        let most = if whole.is_asked_for {
            ELEMENTS.1
        } else {
            elements_that_fit((0..ELEMENTS.0.min(*count)).map(spelt))
        };
        let strip = spread(*count, most).map(|nth| {
            nth.map_or((Line::sans("…", 13), false), |nth| {
                (spelt(nth), self.is_marked(cell(nth), 1))
            })
        });
        let label = whole.selected(&format!("[{}..{}]", index(0), index(count - 1)));
        rows.push(FieldRow {
            row: self.row(label, whole.address, *count, Content::Strip(strip.collect())),
            role: whole.role,
            pointer: None,
        });

        // An element out of sight gets a row of its own if it is pointed to, or has changed.
        let offsets = |cells: &[Address]| {
            cells
                .iter()
                .map(|cell| cell.wrapping_sub(whole.address))
                .filter(|nth| nth < count)
                .collect::<Vec<_>>()
        };
        let mut singled =
            Some(offsets(self.marked)).filter(|changed| changed.len() <= 2).unwrap_or_default();
        singled.extend(offsets(self.wanted));
        singled.retain(|&nth| spread(*count, most).all(|drawn| drawn != Some(nth)));
        singled.sort_unstable();
        singled.dedup();
        singled.into_iter().for_each(|nth| self.variable(nth_part(nth), rows));
    }

    /// The rows of as many of `count` parts as fit, then one that counts the rest of the `size` cells.
    fn parts(
        &self,
        whole: &Variable,
        (count, size): (u32, u32),
        offset: &dyn Fn(u32) -> u32,
        append: &dyn Fn(u32, &mut Vec<FieldRow>),
        rows: &mut Vec<FieldRow>,
    ) {
        let most = rows.len() + if whole.is_asked_for { ROWS.1 } else { ROWS.0 };
        let mut done = 0;
        while done < count && (rows.len() + 1 < most || done + 1 == count && rows.len() < most) {
            append(done, rows);
            done += 1;
        }
        if done < count {
            let facts = json!({ "count": count - done, "name": whole.label.prose().plain() });
            let label = Line::of(&self.style.say("stack.more-parts", facts), 13).muted();
            let row = self.row(
                label,
                whole.address.wrapping_add(offset(done)),
                size - offset(done),
                Content::default(),
            );
            rows.push(FieldRow { row, role: whole.role, pointer: None });
        }
    }
}

fn elements_that_fit(first: impl Iterator<Item = Line>) -> u32 {
    const ROOM: i32 = 400;
    let widest = first.map(|line| line.width() + 8).max().unwrap_or(1);
    ((ROOM / widest) as u32).clamp(3, ELEMENTS.0)
}

/// The numbers below `count`; if they are more than `most`, the first few, a gap and the last.
pub fn spread(count: u32, most: u32) -> impl Iterator<Item = Option<u32>> {
    let folded = count > most;
    let head = if folded { most - 2 } else { count };
    (0..head).map(Some).chain(folded.then(|| [None, Some(count - 1)]).into_iter().flatten())
}
