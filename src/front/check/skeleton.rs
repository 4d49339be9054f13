//! The `calls` setting: each routine's body becomes just the calls that a stated chain has it make.

use super::Checker;
use super::standard::INT64;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Statement, StatementKind};
use crate::source::{Diagnostic, Span, list};
use crate::trace::{Meaning, RoutineId};

impl Checker<'_> {
    pub(super) fn follow(&mut self, chain: &str) -> Result<(), Diagnostic> {
        let is_declared = |name: &str| {
            self.routines[1..].iter().any(|routine| self.key(&routine.name) == self.key(name))
        };
        let is_main = |name: &str| {
            !is_declared(name)
                && (name.eq_ignore_ascii_case("main")
                    || self.key(name) == self.key(&self.routines[0].name))
        };
        let mut links: Vec<&str> = chain
            .split(['>', '→'])
            .map(|link| link.trim().trim_end_matches('-').trim_end())
            .collect();
        links.drain(..usize::from(is_main(links[0])));
        let (mut arms, mut caller): (Vec<Vec<Arm>>, _) =
            (vec![Vec::new(); self.routines.len()], RoutineId::MAIN);
        for (link, place) in links.into_iter().zip(0..) {
            let (name, arguments) = link.split_once('(').unwrap_or((link, ""));
            let numbers = arguments
                .split([',', ')'])
                .map(str::trim)
                .filter(|number| !number.is_empty())
                .map(str::parse);
            let numbers: Vec<i64> = numbers.collect::<Result<_, _>>().map_err(|_| {
                Diagnostic::usage(format!("the arguments in `{link}` are not whole numbers"))
                    .hint("write a chain such as 'main > q(1, 9) > p'")
            })?;
            let callee = self.callee(caller, name.trim())?;
            let span = self.site(caller, callee);
            let call = Statement {
                kind: StatementKind::Call(self.bare_call(callee, &numbers, span)),
                span,
            };
            arms[caller.index()].push(Arm {
                span: Span::default(),
                labels: vec![(place, place)],
                body: vec![call],
            });
            caller = callee;
        }
        for (at, arms) in arms.into_iter().enumerate() {
            let span = self.routines[at].body_span;
            let choice = StatementKind::Case {
                selector: self.library(Builtin::Tick, Vec::new(), INT64, span),
                arms,
                otherwise: Vec::new(),
            };
            self.routines[at].body =
                vec![Statement { kind: StatementKind::Silent(vec![choice]), span }];
        }
        Ok(())
    }

    fn outward(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        std::iter::successors(Some(routine), |id| self.routines[id.index()].parent)
    }

    /// The routine that `name` means within `caller`, in whatever order the two are declared.
    fn callee(&self, caller: RoutineId, name: &str) -> Result<RoutineId, Diagnostic> {
        let (key, own) = (self.key(name), &self.routines[caller.index()].name);
        let visible =
            || self.outward(caller).flat_map(|owner| &self.routines[owner.index()].declarations);
        let routines =
            visible().filter(|declaration| matches!(declaration.meaning, Meaning::Routine { .. }));
        let hint = format!(
            "{own} can call {}",
            Some(list(routines.map(|declaration| &declaration.name), "or"))
                .filter(|names| !names.is_empty())
                .unwrap_or("nothing".into())
        );
        let hidden = self.routines.iter().find(|routine| self.key(&routine.name) == key);
        let reason = match (
            visible()
                .find(|declaration| self.key(&declaration.name) == key)
                .map(|declaration| declaration.meaning),
            hidden,
        ) {
            (Some(Meaning::Routine { routine }), _) => return Ok(routine),
            (Some(_), _) => "there that name means something other than a routine".to_owned(),
            (None, Some(hidden)) => match hidden.parent {
                Some(parent) => format!(
                    "that is declared inside {}, which does not enclose {own}",
                    self.routines[parent.index()].name
                ),
                None => "nothing calls the main program".to_owned(),
            },
            (None, None) => "the program has no such routine".to_owned(),
        };
        let error = Diagnostic::error(format!("{own} cannot call {name}: {reason}")).hint(hint);
        Err(match hidden {
            Some(hidden) => error.at(hidden.span),
            None => error.suggest(name, self.routines.iter().map(|routine| routine.name.as_str())),
        })
    }

    /// Where the body of `caller` names `callee`; failing that, where it starts.
    fn site(&self, caller: RoutineId, callee: RoutineId) -> Span {
        let (body, name) = (
            self.routines[caller.index()].body_span,
            self.key(&self.routines[callee.index()].name),
        );
        let inner = self.routines.iter().filter(|routine| routine.parent == Some(caller));
        let is_own = |span: &Span| {
            inner
                .clone()
                .all(|routine| !(routine.span.start..routine.body_span.end).contains(&span.start))
        };
        let mut start = body.start;
        let words = self
            .source
            .slice(body)
            .split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .map(|piece| {
                let word = piece
                    .trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
                start += piece.len() as u32;
                (
                    word,
                    Span::new(
                        start - piece.len() as u32,
                        start - (piece.len() - word.len()) as u32,
                    ),
                )
            });
        words
            .filter(|(word, _)| self.key(word) == name)
            .map(|(_, span)| span)
            .find(is_own)
            .unwrap_or(Span::new(body.start, body.start + 1))
    }
}
