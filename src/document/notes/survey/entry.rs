//! What can be taught at the moment when a routine is entered.

use super::{Lesson, Round, Survey};
use crate::figure::explain::new_closures;
use crate::settings::{Access, Mode};
use crate::trace::moment::Hit;
use crate::trace::{Frame, FrameId, Home, Role, State};

impl Survey {
    pub(super) fn enter(&mut self, state: &State<'_>, top: &Frame) {
        let header = state.header;
        let routine = &header[top.routine];
        let (live, ever) = &mut self.activity[top.routine.index()];
        (*live, *ever) = (*live + 1, *ever + 1);
        let is_recursive = *live > 1;
        self.height = self.height.max(state.frames.len());
        let [.., caller, _] = &state.frames[..] else { return };
        self.offer(Lesson::Deepest, (state.frames.len() as u64, 0), state);

        let is_nested = u64::from(top.static_link.is_some_and(|link| link != FrameId::MAIN));
        let links_differ = top.static_link != top.caller;
        let is_closure = state.called_through(top).is_some();
        if is_recursive {
            self.offer(Lesson::Recursion, (0, 0), state);
        }
        if is_closure {
            let has_choice =
                routine.parent.is_some_and(|parent| self.activity[parent.index()].0 > 1);
            self.offer(
                Lesson::ClosureCalled,
                (is_nested + u64::from(has_choice), links_differ.into()),
                state,
            );
        } else if header.is_dynamic() {
            let declares = |frame: &Frame, name: &str| {
                header[frame.routine]
                    .fields
                    .iter()
                    .any(|f| f.is_bound_by_name() && header.same_name(&f.name, name))
            };
            let is_open = self.best.get(&Lesson::Hides).is_none_or(|(best, _)| *best < (1, 1));
            let hides = is_open
                && routine.fields.iter().filter(|f| f.is_bound_by_name()).any(|f| {
                    state.chain(top).skip(1).take(16).any(|older| declares(older, &f.name))
                });
            if self.offer(Lesson::Hides, (hides.into(), (hides && !is_recursive).into()), state)
                && header.has_name_table()
            {
                self.slot_taker = routine.field(Role::SavedBinding).map(|_| top.id);
                self.best.remove(&Lesson::Unbound);
            }
        } else if header.discipline.access == Access::CopiedDisplay
            || header.has_display() && routine.field(Role::SavedSlot).is_none()
        {
            let lesson = if header.discipline.access == Access::CopiedDisplay {
                Lesson::DisplayCopied
            } else {
                Lesson::NoSlot
            };
            self.offer(lesson, (routine.depth.max(0) as u64, 0), state);
        } else if header.has_display() {
            let displaces =
                state.cell(top, Role::SavedSlot).is_some_and(|saved| saved.frame().is_some());
            if self.offer(
                Lesson::SlotSaved,
                (displaces.into(), (displaces && !is_recursive).into()),
                state,
            ) {
                self.slot_taker = Some(top.id);
                self.best.remove(&Lesson::SlotRestored);
            }
        } else if links_differ && top.static_link.is_some() && routine.record.is_none() {
            let goes_outward = header[caller.routine].depth > routine.depth;
            self.offer(
                Lesson::LinksDiffer,
                ((caller.routine != top.routine).into(), is_nested + u64::from(goes_outward)),
                state,
            );
        }
        if let Some(environment) = new_closures(state).map(|(_, _, frame)| frame).max() {
            self.offer(
                Lesson::ClosureMade,
                (environment.is_some_and(|frame| frame != FrameId::MAIN).into(), 0),
                state,
            );
        }
        let homes: Vec<_> = routine
            .parameters()
            .filter(|field| field.is_reference())
            .map(|field| state.home(top, field))
            .collect();
        if routine.parameters().any(|field| field.mode != Some(Mode::Value)) {
            let is_aliased =
                homes.split_first().is_some_and(|(first, others)| others.contains(first));
            self.offer(Lesson::Passing, (is_aliased.into(), 0), state);
        }
        if routine.parameters().any(|field| matches!(field.mode, Some(Mode::Name | Mode::Macro))) {
            self.offer(Lesson::Expansion, (0, 0), state);
        }
        let locals = || routine.fields.iter().filter(|field| field.role == Role::Local);
        if top.ordinal == 2 && locals().any(|field| field.is_static || routine.record.is_some()) {
            self.offer(Lesson::Remembered, (0, 0), state);
        }
        if locals()
            .any(|field| field.ty.is_some_and(|ty| header.types.home(ty) == Some(Home::Frame)))
        {
            self.offer(Lesson::Flexible, (0, 0), state);
        }

        let has = |role| u64::from(routine.field(role).is_some());
        let copies =
            u64::from(routine.parameters().any(|field| field.mode.is_some_and(Mode::copies_back)));
        let score = (
            u64::from(!is_closure),
            8 * copies + 2 * has(Role::Parameter) + 2 * has(Role::Result) + has(Role::Local),
        );
        // A call that an exception has ended has no return to show.
        let is_lost = |round: Round| round.back.is_none() && state.position(round.frame).is_none();
        if self.featured.is_none_or(|(best, round)| score > best || is_lost(round)) {
            self.featured =
                Some((score, Round { frame: top.id, enter: Hit::here(state), back: None }));
        }
    }
}
