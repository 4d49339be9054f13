//! The points of a run at which no register holds the only pointer to a block, and the end of the
//! compiler's temporaries there.

use super::{LossCause, Temporary};
use crate::trace::moment::Hit;
use crate::trace::{Memory, Role, RunPoint, State};

impl State<'_> {
    /// Brings the ledger up to date with the point that the run has just reached.
    #[inline]
    pub(in crate::trace::state) fn balance_ledger(&mut self) {
        self.ledger.losses.take();

        let is_idle = self.ledger.cells.is_empty() && self.ledger.histories.is_empty();
        match &self.point {
            _ if is_idle => {}
            RunPoint::Statement { .. } | RunPoint::Marker(_) | RunPoint::Leave | RunPoint::End => {
                self.drop_temporaries();
                self.settle();
                self.finish_work();
            }
            RunPoint::Enter | RunPoint::Unwind | RunPoint::Catch(_) => self.settle(),
            // The caller has saved its registers, so only the result can be in one.
            RunPoint::Return(gone) => {
                let gone = gone.clone();
                self.settle();
                self.drop_result(&gone);
            }
            _ => {}
        }
    }

    /// Takes out the temporaries of the statements that are over.
    fn drop_temporaries(&mut self) {
        while let Some(&temporary) = self.ledger.temporaries.last()
            && !self.is_in_use(temporary)
        {
            self.ledger.temporaries.pop();

            // The cell may be a variable's by now.
            let Some(&held) = self.ledger.cells.get(&temporary.cell) else { continue };
            if self.field_of(held.place).is_none_or(|field| field.role.is_variable()) {
                continue;
            }
            self.ledger.cells.remove(&temporary.cell);

            // A reader knows nothing of temporaries, so a variable that went meanwhile is blamed.
            let stamp = self.ledger.histories.get(&held.target).map(|history| history.stamp);
            let cause = match stamp {
                Some(stamp) if stamp.time > temporary.time => stamp.cause,
                _ => LossCause::NotKept { statement: temporary.statement },
            };
            self.stamp(held.target, cause);
        }

        // What a call that was abandoned had pushed lies past the top of the stack.
        let free = if self.header.push_step() > 0 {
            self.tos..=Memory::MIDDLE.max(self.tos)
        } else {
            Memory::MIDDLE.min(self.tos)..=self.tos
        };
        let statement = self.running_statement();
        self.drop_pointers(free, |_| LossCause::NotKept { statement });
    }

    /// Whether the statement that stored `temporary` is still under way. Pascal's `with` keeps its
    /// record in one for all the statements within it.
    fn is_in_use(&self, temporary: Temporary) -> bool {
        if temporary.height != self.frames.len() {
            return temporary.height < self.frames.len();
        }

        let held = self.ledger.cells.get(&temporary.cell);
        let role = held.and_then(|held| self.field_of(held.place)).map(|field| field.role);
        match (temporary.statement, self.running_statement()) {
            (Some(outer), Some(inner)) if role == Some(Role::Temporary) => {
                let is_within = outer != inner
                    && self.header[outer]
                        .span
                        .range()
                        .contains(&self.header[inner].span.range().start);
                is_within && !matches!(self.point, RunPoint::Leave | RunPoint::End)
            }
            _ => false,
        }
    }

    /// Makes a checkpoint.
    fn settle(&mut self) {
        let here = Hit::here(self);
        let ledger = &mut self.ledger;
        for block in ledger.unsettled.drain(..) {
            if let Some(history) = ledger.histories.get_mut(&block) {
                history.stamp.settled = Some(here);
            }
        }
    }

    /// Sets aside what the statement that is over did to the heap.
    fn finish_work(&mut self) {
        let ledger = &mut self.ledger;
        std::mem::swap(&mut ledger.work, &mut ledger.finished_work);
        ledger.work.stores.clear();
        ledger.work.made = None;
        ledger.work.replaced = None;
        ledger.finished_at = self.event_count;
    }
}
