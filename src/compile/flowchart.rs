//! Records a routine's control flow as its code is emitted, for the `flow` figure.
//!
//! The record is a list of *waypoints*. Each is a box of the flowchart with its range of code, or a
//! mark with no code, such as the end of a loop.

use std::mem;

use super::generator::Generator;
use crate::trace::{Construct, Waypoint};

/// The control flow of the current routine, so far.
#[derive(Default)]
pub struct FlowRecorder {
    pub waypoints: Vec<Waypoint>,
    /// Whether the code is within something that is drawn as one box, or not at all.
    is_paused: bool,
    /// Whether it is paused only for the code around a block, whose own statements are drawn.
    awaits_block: bool,
}

impl Generator<'_> {
    /// Runs `emit`, and records all its code as one box.
    pub fn flow_box<T>(
        &mut self,
        construct: Construct,
        text: String,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let start = self.code.here();
        let result = self.without_recording_flow(emit);

        if !self.flow.is_paused {
            let code = (start, self.code.here());
            self.flow.waypoints.push(Waypoint { is: construct, text, code });
        }
        result
    }

    /// Records a waypoint that has text, but no code.
    pub fn flow_label(&mut self, construct: Construct, text: String) {
        self.flow_box(construct, text, |_| ());
    }

    /// Records a waypoint that has neither text nor code.
    pub fn flow_mark(&mut self, construct: Construct) {
        self.flow_label(construct, String::new());
    }

    /// Runs `emit` for a statement that is a block in line. Only what is within the block is drawn,
    /// and not the code that enters it or passes on its exits.
    pub fn recording_only_block(&mut self, emit: impl FnOnce(&mut Self)) {
        self.flow.awaits_block = !self.flow.is_paused;
        self.without_recording_flow(emit);
    }

    /// Runs `emit` for the body of a block in line, which is drawn with the routine around it.
    pub fn with_flow_of_block(&mut self, emit: impl FnOnce(&mut Self)) {
        let was_paused = self.flow.is_paused;
        if mem::take(&mut self.flow.awaits_block) {
            self.flow.is_paused = false;
        }

        emit(self);
        self.flow.is_paused = was_paused;
    }

    /// Runs `emit`, and records none of its control flow.
    pub fn without_recording_flow<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let was_paused = mem::replace(&mut self.flow.is_paused, true);
        let result = emit(self);
        self.flow.is_paused = was_paused;
        result
    }
}
