//! The names of the parts of variables and blocks, such as `a[3].x`, and of their addresses.

use super::{BlockId, CLOSURE_SIZE, Field, Header, Subscripts, TypeId};

impl Header {
    /// The name of the part of `field` that starts `offset` cells into it, such as `a[3].x`.
    /// The part has type `part`, or is a single cell if that is `None`.
    pub fn name_part(&self, field: &Field, offset: u32, part: Option<TypeId>) -> String {
        // Links, references and thunks have no parts with names of their own.
        let Some(ty) = field.ty else { return field.name.clone() };
        let value_start = if field.is_lazy() { CLOSURE_SIZE } else { 0 };
        if field.is_reference() || offset < value_start {
            return field.name.clone();
        }
        let offset = offset - value_start;

        let is_array =
            part.is_some_and(|part| !self.types[part].is_string && !self.types.is_scalar(part));

        let length = part.map_or(1, |part| self.types[part].size);
        if !is_array
            && field.role.is_variable()
            && let Some(name) = self.name_substring(field, offset, length)
        {
            return name;
        }

        // A Fortran unit may see an array in another shape, and still means all of it.
        if offset == 0 && self.is_flat() && is_array {
            return field.name.clone();
        }

        let selectors = self.types.selectors(ty, offset, part);
        self.subscripted(format!("{}{selectors}", field.name))
    }

    /// A name such as `a[2,1..3]`, as the language writes it. Fortran has `A(1:3,2)`, since its
    /// first subscript varies fastest, and C has `a[2][1..3]`.
    pub fn subscripted(&self, name: String) -> String {
        if self.notation.subscripts == Subscripts::Separate {
            return separate_subscripts(&name);
        }
        if self.notation.subscripts == Subscripts::Parentheses
            && let Some(unclosed) = name.strip_suffix(']')
            && let Some((array, subscripts)) = unclosed.split_once('[')
        {
            let reversed: Vec<&str> = subscripts.rsplit(',').collect();
            return format!("{array}({})", reversed.join(",").replace("..", ":"));
        }
        name
    }

    /// The name of the part that starts `offset` cells into a block, such as `↑2.next`. The block
    /// holds one value of type `ty`, or if `is_row` any number. `part` is as for [`Self::name_part`].
    pub fn name_in_block(
        &self,
        block: BlockId,
        ty: TypeId,
        is_row: bool,
        offset: u32,
        part: Option<TypeId>,
    ) -> String {
        let name = self.block_name(block);
        if !is_row {
            return name + &self.types.selectors(ty, offset, part);
        }

        let stride = self.types[ty].size;
        format!("{name}[{}]{}", offset / stride, self.types.selectors(ty, offset % stride, part))
    }

    /// What figures call a block on the heap.
    pub fn block_name(&self, block: BlockId) -> String {
        format!("↑{}", block.0)
    }
}

/// `name` with each list of numbers in brackets, such as `[1,2]`, written as `[1][2]`.
fn separate_subscripts(name: &str) -> String {
    // A string literal is named by its text, which must stay as it is.
    let (literal, selectors) = name.split_at(name.rfind('"').unwrap_or(0));

    let mut separated = literal.to_owned();
    let mut is_in_list = false;
    for character in selectors.chars() {
        if character == ',' && is_in_list {
            separated.push_str("][");
            continue;
        }
        is_in_list = character == '[' || (is_in_list && character.is_ascii_digit());
        separated.push(character);
    }
    separated
}

/// The address of the variable, the block or the part of one that is called `name`.
pub fn address_of(name: &str) -> String {
    if let Some((literal, index)) = name.strip_suffix(']').and_then(|name| name.rsplit_once("\"["))
        && let Ok(index @ 1..) = index.parse()
    {
        return plus(format!("{literal}\""), index);
    }

    // The name of a block is an address already. So is a string literal, and the command line.
    let whole = name.strip_suffix("[0]").unwrap_or(name);
    let is_block = whole.strip_prefix('↑').is_some_and(|number| number.parse::<u32>().is_ok());
    if is_block || whole.ends_with('"') || whole.contains(' ') {
        return whole.to_owned();
    }
    format!("&{}", with_arrow(name))
}

/// `name`, with `->` before a member of a block on the heap, as in `↑2->next`.
pub fn with_arrow(name: &str) -> String {
    match name.split_once('.') {
        Some((block, member)) if block.starts_with('↑') && !block.ends_with(']') => {
            format!("{block}->{member}")
        }
        _ => name.to_owned(),
    }
}

/// `base + 3`, or `base - 1`.
pub fn plus(base: String, count: i64) -> String {
    let sign = if count < 0 { '-' } else { '+' };
    format!("{base} {sign} {}", count.unsigned_abs())
}
