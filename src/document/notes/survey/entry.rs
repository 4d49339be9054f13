//! What can be taught at the moment when a routine is entered.

use super::{FeaturedCall, Lesson, Score, Survey};
use crate::figure::explain::{
    CallStart, hiding_variable, is_first_function, new_closures, telling_copy,
};
use crate::settings::{Access, Mode};
use crate::trace::moment::Hit;
use crate::trace::{ArrayStorage, Frame, FrameId, Role, Routine, State};

/// How many older frames are searched for a name that a new one hides.
const MAX_SEARCHED_FRAMES: usize = 16;

impl Survey {
    /// The frame `top` has just been entered.
    pub(super) fn watch_entry(&mut self, state: &State<'_>, top: &Frame) {
        let count = &mut self.counts[top.routine.index()];
        count.live += 1;
        count.total += 1;
        self.height = self.height.max(state.call_depth());
        if self.activations == 0 {
            self.first = Hit::here(state);
        }
        self.activations += u64::from(state.header.is_activation(top.routine));

        // The start of the main program teaches nothing.
        let [.., caller, _] = &state.frames[..] else { return };
        if state.header.is_inner_block(top.routine) || is_first_function(state, top) {
            self.offer_flexible(state, top);
            return;
        }
        let caller = state.function_frame(caller);

        self.offer(Lesson::Deepest, Score::of(state.call_depth() as u64), state);
        if self.is_recursive(top) {
            self.offer(Lesson::Recursion, Score::PLAIN, state);
        }

        self.offer_environment(state, top, caller);
        self.offer_parameters(state, top);
        self.offer_locals(state, top);
        self.offer_sequences(state, top);
    }

    /// The newest frame, `top`, has run its last statement.
    pub(super) fn watch_leave(&mut self, state: &State<'_>, top: &Frame) {
        if is_first_function(state, top) {
            self.main_end = Some(Hit::here(state));
        }

        if self.copy_taker == Some(top.id) {
            self.offer(Lesson::Passed, Score::PLAIN, state);
        }

        // A block teaches where it hides a name. At its end, both variables have their values.
        let is_new_block = state.header.is_inner_block(top.routine) && top.ordinal == 1;
        if is_new_block && hiding_variable(state, top.routine).is_some() {
            self.offer(Lesson::InnerBlock, Score::PLAIN, state);
        }
    }

    /// Whether the routine of `frame` has another activation on the stack.
    fn is_recursive(&self, frame: &Frame) -> bool {
        self.live_count(frame.routine) > 1
    }

    /// Offers the entry of `top` as an example, for the notes, of how a frame reaches the names
    /// that it does not declare. At most one lesson, or topic, applies. Of the examples that are
    /// offered for a lesson, the one with the best score is kept: a merit, and then a tie-break.
    ///
    /// `caller` is the frame just below `top`.
    fn offer_environment(&mut self, state: &State<'_>, top: &Frame, caller: &Frame) {
        let header = state.header;
        let routine = &header[top.routine];

        // A static link to the main program shows little, and so does one that equals the dynamic
        // link.
        let is_nested = top.static_link.is_some_and(|link| link != FrameId::MAIN);
        let function_of = |id: Option<FrameId>| Some(state.function_frame(state.frame(id?)?).id);
        let links_differ = function_of(top.static_link) != function_of(top.caller);
        let depth = routine.depth.max(0) as u64;

        if state.called_through(top).is_some() {
            // A closure matters the most where it picks one of several frames of the parent.
            let has_choice = routine.parent.is_some_and(|parent| self.live_count(parent) > 1);
            let merit = count_true(&[is_nested, has_choice]);
            self.offer(Lesson::ClosureCalled, Score::new(merit, links_differ), state);
        } else if header.is_dynamic() {
            // Under dynamic scope, the new frame may hide the names of older ones.
            self.offer_hiding(state, top);
        } else if header.discipline.access == Access::CopiedDisplay {
            self.offer(Lesson::DisplayCopied, Score::of(depth), state);
        } else if header.has_display() && routine.field(Role::SavedSlot).is_none() {
            // This routine saves no slot of the display, since it sets none.
            self.offer(Lesson::NoSlot, Score::of(depth), state);
        } else if header.has_display() {
            self.offer_saved_slot(state, top);
        } else if links_differ && top.static_link.is_some() && routine.record.is_none() {
            // The static link and the dynamic link part ways. Only a routine that is allocated
            // statically has a fixed `record`, and it is no example of this.
            let calls_another = caller.routine != top.routine;
            let goes_outward = header[caller.routine].depth > routine.depth;
            let score = Score::new(calls_another, count_true(&[is_nested, goes_outward]));
            self.offer(Lesson::LinksDiffer, score, state);
        }
    }

    /// Under dynamic scope, the best example is a frame that hides a name, with no recursion.
    fn offer_hiding(&mut self, state: &State<'_>, top: &Frame) {
        // Once no entry can do better, the older frames need not be searched.
        if self.has_example(Lesson::Hides, Score::new(true, true)) {
            return;
        }

        let hides = hides_a_name(state, top);
        let score = Score::new(hides, hides && !self.is_recursive(top));
        if self.offer(Lesson::Hides, score, state) && state.header.has_name_table() {
            // The example of unbinding must be this frame's own return.
            let saves_binding = state.header[top.routine].field(Role::SavedBinding).is_some();
            self.slot_saver = saves_binding.then_some(top.id);
            self.best.remove(&Lesson::Unbound);
        }
    }

    /// With a display, the best example is a frame that takes a slot from another, with no
    /// recursion.
    fn offer_saved_slot(&mut self, state: &State<'_>, top: &Frame) {
        let saved = state.cell(top, Role::SavedSlot);
        let displaces = saved.is_some_and(|saved| saved.frame().is_some());

        let score = Score::new(displaces, displaces && !self.is_recursive(top));
        if self.offer(Lesson::SlotSaved, score, state) {
            // The example of restoring must be this frame's own return.
            self.slot_saver = Some(top.id);
            self.best.remove(&Lesson::SlotRestored);
        }
    }

    /// Offers the lessons on what the new frame has been passed.
    fn offer_parameters(&mut self, state: &State<'_>, top: &Frame) {
        let routine = &state.header[top.routine];

        let environments = new_closures(state).map(|(_, _, environment)| environment);
        if let Some(newest) = environments.max() {
            let is_nested = newest.is_some_and(|frame| frame != FrameId::MAIN);
            self.offer(Lesson::ClosureMade, Score::of(is_nested), state);
        }

        if routine.parameters().any(|field| field.mode != Some(Mode::Value)) {
            self.offer(
                Lesson::Passing,
                Score::new(1 + u64::from(has_aliases(state, top)), false),
                state,
            );
        } else if let Some((copied, ..)) = telling_copy(state)
            && self.offer(Lesson::Passing, Score::new(false, copied as u64), state)
        {
            self.copy_taker = Some(top.id);
            self.call_start = Some(CallStart::new(state));
            self.best.remove(&Lesson::Passed);
        }
        if routine.parameters().any(|field| matches!(field.mode, Some(Mode::Name | Mode::Macro))) {
            self.offer(Lesson::Expansion, Score::PLAIN, state);
        }
    }

    /// Offers the lessons on local variables that are stored in an unusual way.
    fn offer_locals(&mut self, state: &State<'_>, top: &Frame) {
        let header = state.header;
        let routine = &header[top.routine];
        let locals = || routine.fields.iter().filter(|field| field.role == Role::Local);

        // The second call is the first that can find what an earlier one has left.
        if top.ordinal == 2 && locals().any(|field| field.is_static || routine.record.is_some()) {
            self.offer(Lesson::Remembered, Score::PLAIN, state);
        }

        self.offer_flexible(state, top);
    }

    /// Offers the lesson on a local array whose length was not known before the run.
    fn offer_flexible(&mut self, state: &State<'_>, top: &Frame) {
        let header = state.header;
        let locals = header[top.routine].fields.iter().filter(|field| field.role == Role::Local);

        let mut types = locals.filter_map(|field| field.ty);
        if types.any(|ty| header.types.array_storage(ty) == Some(ArrayStorage::Frame)) {
            self.offer(Lesson::Flexible, Score::PLAIN, state);
        }
    }

    /// Features this call if its sequences show more than those of the one that is featured now.
    fn offer_sequences(&mut self, state: &State<'_>, top: &Frame) {
        let is_direct = state.called_through(top).is_none();
        let score = Score::new(is_direct, sequence_interest(&state.header[top.routine]));

        if let Some(featured) = self.featured_call {
            // A call that an exception has ended has no return to show.
            let is_lost = featured.returned.is_none() && state.position(featured.frame).is_none();
            if score <= featured.score && !is_lost {
                return;
            }
        }

        let entered = Hit::here(state);
        self.featured_call = Some(FeaturedCall { score, frame: top.id, entered, returned: None });
    }
}

/// How much there is to see in the calling and return sequences of `routine`.
fn sequence_interest(routine: &Routine) -> u64 {
    const FIELD_INTEREST: [(Role, u64); 3] =
        [(Role::Parameter, 2), (Role::Result, 2), (Role::Local, 1)];
    const COPY_BACK_INTEREST: u64 = 8;

    let mut interest = 0;
    for (role, points) in FIELD_INTEREST {
        if routine.field(role).is_some() {
            interest += points;
        }
    }
    if routine.parameters().any(|field| field.mode.is_some_and(Mode::copies_back)) {
        interest += COPY_BACK_INTEREST;
    }
    interest
}

/// Whether, under dynamic scope, `top` binds a name that one of the nearer older frames binds too.
fn hides_a_name(state: &State<'_>, top: &Frame) -> bool {
    let header = state.header;
    let bound_by = |frame: &Frame| {
        header[frame.routine].fields.iter().filter(|field| field.is_bound_by_name())
    };

    bound_by(top).any(|inner| {
        let older_frames = state.chain(top).skip(1).take(MAX_SEARCHED_FRAMES);
        older_frames.flat_map(bound_by).any(|outer| header.same_name(&outer.name, &inner.name))
    })
}

/// Whether the first reference parameter of `top` refers to the same variable as a later one.
fn has_aliases(state: &State<'_>, top: &Frame) -> bool {
    let references = state.header[top.routine].parameters().filter(|field| field.is_reference());
    let mut addresses = references.map(|field| state.value_address(top, field));

    let Some(first) = addresses.next() else { return false };
    addresses.any(|address| address == first)
}

/// How many of `qualities` an example has.
fn count_true(qualities: &[bool]) -> u64 {
    qualities.iter().filter(|&&holds| holds).count() as u64
}
