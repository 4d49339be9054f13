//! `repeat`, `for` and `for ... in`.

use super::Checker;
use super::jumps::Construct;
use crate::front::pascal::tree;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, ForLoop, Statement, StatementKind};
use crate::ir::standard::BOOLEAN;
use crate::ir::{Bound, Direction, Evaluated};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

/// What a `for ... in` goes through, which decides what its hidden counter counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Collection {
    /// The counter goes through the positions of the characters.
    String,
    /// It goes through the indexes.
    Array,
    /// It goes through every possible member, and those that are in the set are taken.
    Set { member: TypeId },
    /// It goes through the values of an ordinal type.
    Type,
}

impl Checker<'_> {
    /// The body of the loop at `span`.
    pub(super) fn loop_body(&mut self, body: &tree::Statement, span: Span) -> Vec<Statement> {
        self.surroundings.enter(Construct::Loop);
        let body = self.branch(body, span.start);
        self.surroundings.exit();
        body
    }

    pub(super) fn repeat(
        &mut self,
        body: &[tree::Statement],
        until: u32,
        condition: &tree::Expression,
        span: Span,
    ) -> StatementKind {
        self.surroundings.enter(Construct::Loop);
        let body = self.body(body, span);
        self.surroundings.exit();

        let condition = self.condition(condition);
        StatementKind::Repeat { body, until: Span::new(until, span.end), condition }
    }

    pub(super) fn for_loop(&mut self, for_loop: &tree::ForLoop, span: Span) -> StatementKind {
        const ROLE: &str = "the counter of a loop";
        let variable = self.target(&for_loop.variable, ROLE);
        let fits = self.ir.is_ordinal(variable.ty) && variable.is_named_variable();
        let hint = "count with an integer, a character or an enumeration";
        let variable = self.ir.require(variable, fits, ROLE, "a whole ordinal variable", hint);

        let first = self.loop_bound(&for_loop.first, variable.ty);
        let last = self.loop_bound(&for_loop.last, variable.ty);

        // The body may not assign to the counter.
        let outer_counters = self.loop_counters.len();
        if let ExpressionKind::Variable(id) = *variable.kind {
            self.loop_counters.push(id);
        }
        let body = self.loop_body(&for_loop.body, span);
        self.loop_counters.truncate(outer_counters);

        let downward = for_loop.direction == Direction::Down;
        StatementKind::For(Box::new(ForLoop { variable, first, last, downward, body }))
    }

    /// A bound of a `for` loop. Its range is checked only if the loop runs, so not here.
    fn loop_bound(&mut self, bound: &tree::Expression, counter: TypeId) -> Expression {
        let bound = self.expression(bound);
        if !self.switches(bound.span).checks_ranges && !self.is_qword(counter) {
            return self.convert(bound, counter, "a bound of this loop");
        }
        self.convert_unchecked(bound, counter, "a bound of this loop")
    }

    /// Lowers `for variable in collection do body` to a `for` loop with a hidden counter. That goes
    /// through the indexes of an array or a string, the values of a type, or the possible members
    /// of a set. A collection of any other kind is reported, and gives no statement.
    pub(super) fn for_in(
        &mut self,
        variable: &tree::Expression,
        collection: &tree::Expression,
        body: &tree::Statement,
        span: Span,
    ) -> Option<StatementKind> {
        let collection_span = collection.span;
        let variable = self.target(variable, "the variable of a loop");
        // `effects` runs once, ahead of the loop, so that using `source` repeats no call.
        let Evaluated { mut effects, value: source } = self.collection(collection);

        let Some(kind) = self.collection_kind(collection, source.ty, variable.ty) else {
            return self.reject_collection(&source);
        };
        let Some((first, last)) = self.counter_range(kind, &source, collection_span) else {
            return self.reject_collection(&source);
        };

        // Each iteration starts by giving the variable its item. The source has no statement for
        // that, so the trace logs none.
        let counter = self.ir.temporary(first.ty, collection_span);
        let item = match kind {
            Collection::String | Collection::Array => {
                self.index(source.clone(), counter.clone(), collection_span)
            }
            Collection::Set { .. } | Collection::Type => counter.clone(),
        };
        let item = self.convert(item, variable.ty, "each item");
        let mut iteration = vec![Statement::unlogged(vec![self.ir.assign(variable, item)], span)];
        iteration.extend(self.loop_body(body, span));

        // For a set, the counter goes through every value that could be a member. So the iteration
        // is skipped for those that are not in it.
        if let Collection::Set { .. } = kind {
            let operands = vec![counter.clone(), source];
            let condition = Expression::library(Builtin::In, operands, BOOLEAN, collection_span);
            let test = StatementKind::If { condition, then: iteration, otherwise: Vec::new() };
            iteration = vec![Statement::unlogged(vec![test], span)];
        }

        let for_loop = ForLoop { variable: counter, first, last, downward: false, body: iteration };
        effects.push(StatementKind::For(Box::new(for_loop)));
        Some(StatementKind::Group(effects))
    }

    /// Reports what no loop can go through. There is then no statement for the loop.
    fn reject_collection(&mut self, source: &Expression) -> Option<StatementKind> {
        let wanted = "an array, a string, a set or a type";
        self.ir.reject(source, "what a loop goes through", wanted, "check its declaration");
        None
    }

    /// What a `for ... in` goes through, evaluated once.
    fn collection(&mut self, collection: &tree::Expression) -> Evaluated {
        if let Some(ty) = self.type_named_by(collection) {
            return Evaluated::as_is(Expression::placeholder(ty, collection.span));
        }

        // An array is used where it lies. A string or a set is taken as it is when the loop starts.
        let value = self.expression(collection);
        if self.ir.element_type(value.ty).is_some() {
            self.ir.evaluate_once(value)
        } else {
            self.ir.spill_value(value)
        }
    }

    fn collection_kind(
        &self,
        collection: &tree::Expression,
        ty: TypeId,
        variable_type: TypeId,
    ) -> Option<Collection> {
        match self.ir.types[ty].kind {
            TypeKind::Text { .. } => Some(Collection::String),
            TypeKind::Array { .. } | TypeKind::Flexible { .. } => Some(Collection::Array),
            // `[]` could be a set of anything.
            TypeKind::Set { element } => {
                Some(Collection::Set { member: element.unwrap_or(variable_type) })
            }
            _ => self.type_named_by(collection).map(|_| Collection::Type),
        }
    }

    /// The first and the last value of the hidden counter of a `for ... in` over `source`. It gives
    /// `None` if the type to be counted through is not ordinal.
    fn counter_range(
        &mut self,
        kind: Collection,
        source: &Expression,
        span: Span,
    ) -> Option<(Expression, Expression)> {
        let (ty, low, high) = match kind {
            Collection::String => {
                self.note_counted(source);
                return Some((Expression::integer(1, span), self.ir.length(source.clone(), span)));
            }
            Collection::Array => {
                // The loop goes through the first dimension, whose number is 0.
                let first = self.ir.bound_of(source, 0, Bound::Lower);
                let last = self.ir.bound_of(source, 0, Bound::Upper);
                return Some((first, last));
            }
            // The members of a set lie within 0..255, whatever their type.
            Collection::Set { member } => {
                let (low, high) = self.ir.types.bounds(member)?;
                (member, low.max(0), high.min(255))
            }
            Collection::Type => {
                let (low, high) = self.ir.types.bounds(source.ty)?;
                (source.ty, low, high)
            }
        };

        let first = Expression::literal(self.ir.types.value_of_ordinal(ty, low), ty, span);
        let last = Expression::literal(self.ir.types.value_of_ordinal(ty, high), ty, span);
        Some((first, last))
    }
}
