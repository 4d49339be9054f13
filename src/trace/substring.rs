//! Names for the parts of [strings](super::types::Type::is_string), such as `NAME(2:4)`.

use super::{Address, Field, Header, Memory, Role, RoutineId, TypeKind};

/// The name of the parameter that holds the length of the parameter `string`.
pub fn length_name(string: &str) -> String {
    format!("LEN({string})")
}

impl Header {
    /// The name of `length` characters that start `offset` cells into `field`, if that holds strings.
    pub(super) fn name_substring(&self, field: &Field, offset: u32, length: u32) -> Option<String> {
        let ty = field.ty?;
        let string = self.types.string_within(ty)?;
        let position = offset.checked_rem(self.types[string].size)?;

        let selectors = self.types.selectors(ty, offset - position, Some(string));
        let whole = self.subscripted(format!("{}{selectors}", field.name));
        if position == 0 && length >= self.types[string].size {
            return Some(whole);
        }
        Some(format!("{whole}({}:{})", position + 1, position.saturating_add(length)))
    }

    /// The name of what `parameter` refers to, if that is a string within a variable. `frame` is
    /// the parameter's routine and its FP, and `target` is the variable and the offset into it.
    pub fn name_string_argument(
        &self,
        memory: &Memory,
        frame: (RoutineId, Address),
        parameter: &Field,
        target: (&Field, u32),
    ) -> Option<String> {
        let (routine, fp) = frame;
        let (field, offset) = target;
        let ty = &self.types[parameter.ty?];
        let is_string = ty.is_string || matches!(ty.kind, TypeKind::Char);
        if !is_string || !field.role.is_variable() {
            return None;
        }

        let name = length_name(&parameter.name);
        let length = match self[routine]
            .fields
            .iter()
            .find(|field| field.role == Role::Parameter && field.name == name)
        {
            Some(length) => u32::try_from(memory.get(length.address(fp)).ordinal()).ok()?,
            None => ty.size,
        };
        self.name_substring(field, offset, length)
    }
}
