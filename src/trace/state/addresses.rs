//! Pointers as C writes them: `&x`, `&a[2]`, `"text" + 1`, or past the end of an array `a + 5`.

use super::State;
use crate::trace::part_names::{address_of, plus, with_arrow};
use crate::trace::{Address, Extent, TypeId, TypeKind, Value};

/// The start of an object that is seen as bytes is looked for only so many cells before the pointer.
const MAX_CELLS_BACK: u32 = 1024;

/// Where a pointer is, with regard to the object that it may move within.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Inside,
    /// At the place that one more element would have.
    JustPast,
    /// Before the object, or further past it.
    Outside,
}

impl Standing {
    pub fn of(pointer: Value) -> Self {
        match pointer.extent() {
            Some(extent) if !extent.is_outside() => Self::Inside,
            Some(extent) if !extent.counts_bytes && extent.offset as u32 == extent.size => {
                Self::JustPast
            }
            Some(_) => Self::Outside,
            None => Self::Inside,
        }
    }
}

impl State<'_> {
    /// A value of one cell, as the program would write it. Unlike the header, a state can name
    /// what a pointer points to.
    pub fn format(&self, ty: TypeId, value: Value) -> String {
        let named = self.format_address(ty, value);
        named.unwrap_or_else(|| self.header.format(&self.memory, ty, value))
    }

    /// The value of type `ty` at `address`, if it can be written in a word or a few.
    pub fn format_at(&self, ty: TypeId, address: Address) -> Option<String> {
        let named = self.format_address(ty, self.memory.get(address));
        named.or_else(|| self.header.format_at(&self.memory, ty, address))
    }

    /// An expression for `pointer`, which has type `ty`, if the language writes pointers so and
    /// what it points into still exists.
    pub fn format_address(&self, ty: TypeId, pointer: Value) -> Option<String> {
        let types = &self.header.types;
        let TypeKind::Pointer { target } = types[ty].kind else { return None };
        if !self.header.notation.writes_addresses() {
            return None;
        }

        match pointer.extent() {
            Some(extent) if extent.counts_bytes => self.format_cast(ty, pointer, extent),
            // The cell of such a pointer is another variable's, so it is named from its own object.
            Some(extent) if extent.is_outside() => self.format_sum(target, pointer, extent),
            // A `void *` has no type to go by, so it is taken to mean all of its object.
            Some(extent)
                if target.is_none() && extent.offset == 0 && pointer.owner()?.block().is_none() =>
            {
                let whole = self.name_object(pointer, |ty| types[ty].size == extent.size);
                Some(address_of(&whole.or_else(|| Some(self.referent(pointer, None)?.0))?))
            }
            _ => Some(address_of(&self.referent(pointer, target)?.0)),
        }
    }

    /// `pointer` as the start of its object plus some elements of type `target`.
    fn format_sum(&self, target: Option<TypeId>, pointer: Value, extent: Extent) -> Option<String> {
        let start = pointer.address()?.wrapping_add_signed(extent.offset.wrapping_neg());
        let (first, _) = self.referent(Value::cell_address(start, pointer.owner()?), target)?;

        // An array stands for the address of its first element.
        let base = match first.strip_suffix("[0]") {
            Some(array) => with_arrow(array),
            None => address_of(&first),
        };
        let stride = target.map_or(1, |target| self.header.types[target].size.max(1));
        Some(plus(base, i64::from(extent.offset) / i64::from(stride)))
    }

    /// A pointer of type `ty` that sees its object as bytes, or as some other type than it has.
    fn format_cast(&self, ty: TypeId, pointer: Value, extent: Extent) -> Option<String> {
        let types = &self.header.types;
        if let Some(block) = pointer.owner()?.block() {
            let name = self.header.block_name(block);
            return Some(match extent.offset {
                0 => name,
                bytes => plus(format!("(char *){name}"), bytes.into()),
            });
        }
        if extent.is_outside() {
            return None;
        }

        // Its object is the part, around its cell, that has as many bytes. A cell has at least one
        // byte, so that part starts no more cells back than the pointer is bytes into it.
        let address = pointer.address()?;
        let owner = pointer.owner()?;
        let starts =
            (0..=(extent.offset as u32).min(MAX_CELLS_BACK)).map(|back| address.wrapping_sub(back));
        let (cell, _) = self.referent(pointer, None)?;
        let object = starts
            .filter_map(|start| {
                self.name_object(Value::cell_address(start, owner), |ty| {
                    types.byte_size(ty) == extent.size
                })
            })
            .filter(|name| {
                cell.strip_prefix(name.as_str())
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '.']))
            })
            .min_by_key(String::len)?;

        Some(match extent.offset {
            0 => format!("({}){}", types[ty].name, address_of(&object)),
            bytes => plus(format!("(char *){}", address_of(&object)), bytes.into()),
        })
    }

    /// The name of the outermost part that starts where `pointer` points, and has a type that `fits`.
    /// If there is none, it is that of the scalar there.
    fn name_object(&self, pointer: Value, fits: impl Fn(TypeId) -> bool) -> Option<String> {
        let types = (0..self.header.types.all().len() as u32).map(TypeId);
        let parts = types.filter(|&ty| fits(ty)).filter_map(|ty| self.referent(pointer, Some(ty)));
        parts.map(|(name, _)| name).min_by_key(String::len)
    }
}
