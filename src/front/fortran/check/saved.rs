//! SAVE and DATA: variables that keep their values however records are allocated.

use std::slice;

use super::attributes::Attributes;
use super::designator::Designated;
use super::names::Symbol;
use super::types::integer;
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{
    self, DataValue, ExpressionKind as Syntax, IoItem, LoopControl, Specification,
};
use crate::ir::library::padded;
use crate::ir::program::{Storage, VariableId};
use crate::source::{OrInternal, Span};
use crate::trace::{TypeId, Value};

/// How many rounds the implied DOs of one DATA set may make.
const MAX_ROUNDS: u32 = 1_000_000;

/// The values of a DATA set that no cell has taken yet.
struct UnusedValues<'t> {
    /// What is left of a value such as `9*0`, if the last variable did not need all of it.
    leftover: Option<RepeatedValue<'t>>,
    rest: slice::Iter<'t, DataValue>,
    rounds_made: u32,
}

impl<'t> UnusedValues<'t> {
    fn new(values: &'t [DataValue]) -> Self {
        Self { leftover: None, rest: values.iter(), rounds_made: 0 }
    }

    fn require_none(mut self) -> Checked<()> {
        let leftover = self.leftover.map(|leftover| leftover.value);
        let Some(extra) = leftover.or(self.rest.next().map(|next| &next.value)) else {
            return Ok(());
        };

        let hint = "give one for each variable or element";
        fail(extra.span, "there are more values than variables", hint)
    }
}

/// A value, and how many elements are still to get it.
struct RepeatedValue<'t> {
    count: u32,
    value: &'t tree::Expression,
}

impl<'t> Checker<'t> {
    /// Applies the SAVE and DATA statements of the current unit, and the first values in the
    /// declarations of its `names`.
    pub(super) fn apply_save_and_data(&mut self, names: &[Attributes<'t>]) -> Checked<()> {
        for attributes in names {
            if attributes.is_saved || attributes.initial.is_some() {
                let whole = self.whole_variable(attributes.name)?;
                self.save(whole.variable);

                if let Some(values) = attributes.initial {
                    self.initialize_declared(whole, values, attributes.name.span)?;
                }
            }
        }

        for specification in &self.unit().specifications {
            let Specification::Data(sets) = specification else { continue };
            for set in sets {
                let mut unused = UnusedValues::new(&set.values);
                self.initialize_all(&set.targets, &mut unused)?;
                unused.require_none()?;
            }
        }
        Ok(())
    }

    /// Has a variable keep its value between calls. One in COMMON does so anyway.
    fn save(&mut self, id: VariableId) {
        let variable = &mut self.routine_mut().variables[id.index];
        if variable.storage == Storage::Record {
            variable.storage = Storage::Saved(Vec::new());
        }
    }

    /// Gives a variable the `values` in its declaration. A lone one is for every element.
    fn initialize_declared(
        &mut self,
        whole: Designated,
        values: &'t [DataValue],
        span: Span,
    ) -> Checked<()> {
        let mut unused = UnusedValues::new(values);
        if let [DataValue { repeat: None, value }] = values {
            unused.rest.next();
            unused.leftover = Some(RepeatedValue { count: whole.count, value });
        }

        self.initialize(whole, span, &mut unused)?;
        unused.require_none()
    }

    fn initialize_all(&mut self, targets: &[IoItem], unused: &mut UnusedValues<'t>) -> Checked<()> {
        for target in targets {
            match target {
                IoItem::Value(designator) => {
                    let cells = self.designated(designator)?;
                    self.initialize(cells, designator.span, unused)?;
                }
                IoItem::ImpliedDo(inner, control) => {
                    self.initialize_in_loop(inner, control, unused)?
                }
            }
        }
        Ok(())
    }

    /// Runs an implied DO. Its counter is a constant in each round, and is no variable of the unit.
    fn initialize_in_loop(
        &mut self,
        targets: &[IoItem],
        control: &LoopControl,
        unused: &mut UnusedValues<'t>,
    ) -> Checked<()> {
        let Syntax::Name(counter) = &*control.variable.kind else {
            return None.or_internal("the counter of a loop is no name");
        };
        let first = self.integer_constant(&control.first)?;
        let last = self.integer_constant(&control.last)?;
        let step = control.step.as_ref().map_or(Ok(1), |step| self.integer_constant(step))?;

        let hidden = self.unbind(counter);
        let mut value = first;
        while (last - value) * step.signum() >= 0 {
            unused.rounds_made += 1;
            if unused.rounds_made > MAX_ROUNDS {
                let message = format!("this implied DO makes more than {MAX_ROUNDS} rounds");
                return fail(counter.span, message, "name the whole array instead");
            }

            self.bind(counter, Symbol::Constant(integer(value, counter.span)));
            self.initialize_all(targets, unused)?;
            value += step;
        }

        self.unbind(counter);
        if let Some(symbol) = hidden {
            self.bind(counter, symbol);
        }
        Ok(())
    }

    /// Deals a value to each element of `target`, which is named at `span`.
    fn initialize(
        &mut self,
        target: Designated,
        span: Span,
        unused: &mut UnusedValues<'t>,
    ) -> Checked<()> {
        let mut cells = Vec::new();
        let mut elements_left = target.count;
        while elements_left > 0 {
            let Some(RepeatedValue { count, value }) = self.next_value(unused)? else {
                let message = format!("there are too few values for {}", self.quote(span));
                return fail(span, message, "give one for each element; 4*0 is four zeros");
            };

            let taken = count.min(elements_left);
            cells.extend(self.cells_of(value, target.ty)?.repeat(taken as usize));
            elements_left -= taken;
            if taken < count {
                unused.leftover = Some(RepeatedValue { count: count - taken, value });
            }
        }

        self.set_first_values(target, &cells)
    }

    /// What the cells of an element of type `ty` hold, once it has the constant `value`.
    fn cells_of(&mut self, value: &tree::Expression, ty: TypeId) -> Checked<Vec<Value>> {
        let value = self.constant(value, ty)?;
        if self.is_string(ty) {
            Ok(padded(value.text()).take(self.types[ty].size as usize).map(Value::Char).collect())
        } else {
            Ok(vec![value.cell()])
        }
    }

    /// Has the cells of `target` start with these values, which saves its variable.
    fn set_first_values(&mut self, target: Designated, cells: &[Value]) -> Checked<()> {
        let id = target.variable;
        self.save(id);

        let (values, base) = match &mut self.routines[id.owner.index()].variables[id.index].storage
        {
            Storage::Saved(values) => (values, 0),
            Storage::Common { block, offset } => {
                (&mut self.common_blocks[*block as usize].values, *offset)
            }
            Storage::Record => return None.or_internal("a variable was not saved"),
        };

        let start = (base + target.offset) as usize;
        let end = start + cells.len();
        values.resize(end.max(values.len()), Value::Unset);
        values[start..end].copy_from_slice(cells);
        Ok(())
    }

    fn next_value(&mut self, unused: &mut UnusedValues<'t>) -> Checked<Option<RepeatedValue<'t>>> {
        if let Some(leftover) = unused.leftover.take() {
            return Ok(Some(leftover));
        }
        let Some(DataValue { repeat, value }) = unused.rest.next() else { return Ok(None) };

        let count = match repeat {
            Some(repeat) => self.integer_constant(repeat)?.max(0) as u32,
            None => 1,
        };
        Ok(Some(RepeatedValue { count, value }))
    }
}
