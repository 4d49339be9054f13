//! Notes a routine's control flow as its code is emitted, for the `flow` figure.

use super::generator::Generator;
use crate::source::Span;
use crate::trace::{Construct, Waypoint};

#[derive(Default)]
pub struct Chart {
    pub waypoints: Vec<Waypoint>,
    /// Whether the code is within something that is drawn as one box, or not at all.
    is_muted: bool,
}

impl Generator<'_> {
    pub fn excerpt(&self, span: Span) -> String {
        self.target.source.excerpt(span)
    }

    pub fn uncharted<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let was_muted = std::mem::replace(&mut self.chart.is_muted, true);
        let result = emit(self);
        self.chart.is_muted = was_muted;
        result
    }

    /// Whatever `emit` emits is one waypoint.
    pub fn charted<T>(
        &mut self,
        is: Construct,
        text: String,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let from = self.code.here();
        let result = self.uncharted(emit);
        if !self.chart.is_muted {
            self.chart.waypoints.push(Waypoint { is, text, code: (from, self.code.here()) });
        }
        result
    }

    /// A waypoint that has no code.
    pub fn mark(&mut self, is: Construct, text: String) {
        self.charted(is, text, |_| ());
    }
}
