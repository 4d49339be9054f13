//! SAVE and DATA: variables that keep their values however records are allocated.

use super::{Array, Checked, Checker, INTEGER, Symbol, fault};
use crate::front::common::Name;
use crate::front::fortran::tree::Data;
use crate::ir::program::{Storage, Variable};
use crate::trace::Role;

impl Checker<'_> {
    pub(super) fn save(&mut self, name: &Name) -> Checked<&mut Variable> {
        let index = match self.scope().symbols.get(&name.text.to_lowercase()) {
            Some(Symbol::Scalar(id) | Symbol::Array(Array { id, .. })) => id.index,
            _ => usize::MAX,
        };
        match self.routine().variables.get_mut(index) {
            Some(variable)
                if variable.role == Role::Local
                    && !matches!(variable.storage, Storage::Common { .. }) =>
            {
                if variable.storage == Storage::Record {
                    variable.storage = Storage::Saved(Vec::new());
                }
                Ok(variable)
            }
            _ => fault(
                name.span,
                format!("{} is no local variable, so SAVE and DATA cannot name it", name.text),
                "assign to it instead",
            ),
        }
    }

    pub(super) fn initialize(&mut self, (names, values): &Data) -> Checked<()> {
        let (mut values, mut left) = (values.iter(), None);
        for name in names {
            let ty = self.save(name)?.ty;
            let (size, element) =
                (self.types[ty].size as usize, self.types.scalar_at(ty, 0).unwrap_or(ty));
            let mut cells = Vec::new();
            while cells.len() < size {
                let (count, value) = match left.take() {
                    Some(rest) => rest,
                    None => match values.next() {
                        Some((count, value)) => (
                            count.as_ref().map_or(Ok(1), |count| {
                                self.constant(count, INTEGER).map(|count| count.ordinal().max(0))
                            })? as usize,
                            value,
                        ),
                        None => {
                            return fault(
                                name.span,
                                format!("there are too few values for {}", name.text),
                                "give one for each element; 4*0 is four zeros",
                            );
                        }
                    },
                };
                let taken = count.min(size - cells.len());
                cells.extend(std::iter::repeat_n(self.constant(value, element)?, taken));
                left = (taken < count).then_some((count - taken, value));
            }
            self.save(name)?.storage = Storage::Saved(cells);
        }
        let extra = left.map(|(_, value)| value).or(values.next().map(|(_, value)| value));
        extra.map_or(Ok(()), |value| {
            fault(
                value.span,
                "there are more values than variables",
                "give one for each variable or element",
            )
        })
    }
}
