//! READ, WRITE and PRINT. Each becomes a call of the library for whatever its control list asks,
//! then one IR statement for each value, and one more that ends the record.

use super::io_list::Direction;
use super::names::Symbol;
use super::types::{INTEGER, LOGICAL, TEXT, integer, library, logical, string};
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::format_statement::bad_format;
use crate::front::fortran::parse::label;
use crate::front::fortran::tree::{
    self, ExpressionKind as Syntax, Label, Transfer, TransferControl,
};
use crate::ir::Relation;
use crate::ir::format::Format;
use crate::ir::library::{Builtin, RecordRoutine};
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::source::Span;

/// The numbers of the program's input and of its output.
const INPUT_UNIT: i64 = 5;
const OUTPUT_UNIT: i64 = 6;

/// The parts of a control list. Each may be left out, and a `*` counts as that.
#[derive(Default)]
struct Specifiers<'s> {
    unit: Option<&'s tree::Expression>,
    format: Option<&'s tree::Expression>,
    advance: Option<&'s tree::Expression>,
    end: Option<&'s tree::Expression>,
    error: Option<&'s tree::Expression>,
    status: Option<&'s tree::Expression>,
}

impl<'s> Specifiers<'s> {
    fn of(control: &'s TransferControl, direction: Direction, span: Span) -> Checked<Self> {
        let is_read = direction == Direction::Read;
        let list = match control {
            TransferControl::ListDirected => return Ok(Self::default()),
            TransferControl::Format(format) => {
                return Ok(Self { format: Some(format), ..Self::default() });
            }
            TransferControl::List(list) => list,
        };

        let mut specifiers = Self::default();
        for (index, item) in list.iter().enumerate() {
            let (keyword, value) = match (&*item.kind, index) {
                (Syntax::Keyword(name, value), _) => (name.text.to_uppercase(), value),
                (_, 0) => ("UNIT".into(), item),
                (_, 1) => ("FMT".into(), item),
                _ => return fail(item.span, "this needs a keyword", "write it as in END=99"),
            };

            let slot = match keyword.as_str() {
                "UNIT" => &mut specifiers.unit,
                "FMT" => &mut specifiers.format,
                "ADVANCE" if !is_read => &mut specifiers.advance,
                "END" if is_read => &mut specifiers.end,
                "ERR" if is_read => &mut specifiers.error,
                "IOSTAT" if is_read => &mut specifiers.status,
                _ => {
                    let statement = if is_read { "READ" } else { "WRITE" };
                    return refuse(
                        &format!("{keyword}= in a {statement}"),
                        item.span,
                        "leave it out",
                    );
                }
            };
            *slot = Some(value);
        }

        if specifiers.format.is_none() {
            return refuse("unformatted input or output", span, "give a format, or a `*` for one");
        }
        specifiers.unit.take_if(|unit| matches!(*unit.kind, Syntax::Star));
        specifiers.format.take_if(|format| matches!(*format.kind, Syntax::Star));
        Ok(specifiers)
    }
}

impl Checker<'_> {
    pub(super) fn write(&mut self, transfer: &Transfer, span: Span) -> Checked<StatementKind> {
        let specifiers = Specifiers::of(&transfer.control, Direction::Write, span)?;
        let mut steps = self.begin_transfer(&specifiers, OUTPUT_UNIT)?;

        if let Some(advance) = specifiers.advance
            && !self.advances(advance, specifiers.format.is_some())?
        {
            steps.push(record_call(RecordRoutine::NoAdvance, Vec::new(), advance.span));
        }

        steps.extend(self.io_items(&transfer.items, Direction::Write, span)?);
        steps.push(StatementKind::Write { items: Vec::new(), ends_line: true });
        Ok(StatementKind::Group(steps))
    }

    pub(super) fn read(&mut self, transfer: &Transfer, span: Span) -> Checked<StatementKind> {
        let specifiers = Specifiers::of(&transfer.control, Direction::Read, span)?;
        let mut steps = self.begin_transfer(&specifiers, INPUT_UNIT)?;

        let traps_end = specifiers.end.or(specifiers.status).is_some();
        let traps_error = specifiers.error.or(specifiers.status).is_some();
        if traps_end || traps_error {
            let arguments = vec![logical(traps_end, span), logical(traps_error, span)];
            steps.push(record_call(RecordRoutine::Trap, arguments, span));
        }

        steps.extend(self.io_items(&transfer.items, Direction::Read, span)?);
        // The next READ starts on a new line, whatever is left of this one.
        steps.push(StatementKind::Read { targets: Vec::new(), skips_line: true });

        if let Some(variable) = specifiers.status {
            let target = self.target(variable)?;
            let target = self.require_integer(target, "IOSTAT")?;
            steps.push(StatementKind::Assign { target, value: status(span) });
        }
        for (target, relation) in
            [(specifiers.end, Relation::Less), (specifiers.error, Relation::Greater)]
        {
            if let Some(target) = target {
                let jump = self.goto(as_label(target)?);
                steps.push(if_status(relation, jump, span));
            }
        }
        Ok(StatementKind::Group(steps))
    }

    /// The steps that choose the unit and the format. `standard_unit` is what a `*` stands for.
    fn begin_transfer(
        &mut self,
        specifiers: &Specifiers<'_>,
        standard_unit: i64,
    ) -> Checked<Vec<StatementKind>> {
        let mut steps = Vec::new();
        if let Some(unit) = specifiers.unit {
            steps.extend(self.unit_step(unit, standard_unit)?);
        }
        if let Some(format) = specifiers.format {
            let text = self.format_text(format)?;
            steps.push(record_call(RecordRoutine::UseFormat, vec![text], format.span));
        }
        Ok(steps)
    }

    /// The step, if any is needed, for a unit that is a number or an internal file.
    fn unit_step(
        &mut self,
        unit: &tree::Expression,
        standard_unit: i64,
    ) -> Checked<Option<StatementKind>> {
        let span = unit.span;
        if let Some((place, records)) = self.string_or_array(unit)? {
            let call = place.call(RecordRoutine::UseInternalFile, Some(records), span);
            return Ok(Some(StatementKind::Call(call)));
        }

        let number = self.integer_expression(unit, "a unit")?;
        match number.constant().map(|number| number.ordinal()) {
            Some(known) if known == standard_unit => Ok(None),
            Some(known) => {
                let hint = "there are no files; read from unit 5 or *, and write to unit 6 or *";
                refuse(&format!("unit {known} here"), span, hint)
            }
            None => {
                let arguments = vec![number, integer(standard_unit, span)];
                Ok(Some(record_call(RecordRoutine::CheckUnit, arguments, span)))
            }
        }
    }

    /// The text of a format, which is given by the label of a FORMAT statement or as a string.
    fn format_text(&mut self, format: &tree::Expression) -> Checked<Expression> {
        let span = format.span;
        if let Syntax::Integer(_) = *format.kind {
            let number = as_label(format)?.number;
            let Some(text) = self.unit().formats.get(&number) else {
                let message = format!("no FORMAT of this unit has the label {number}");
                return fail(span, message, format!("add one, as in `{number} FORMAT (I5)`"));
            };
            return Ok(string(text, span));
        }

        if let Syntax::Name(name) = &*format.kind
            && let Some(Symbol::Array(_)) = self.lookup(&name.text)
        {
            return refuse("an array as a format", span, "use one CHARACTER variable");
        }

        let text = match &*format.kind {
            Syntax::Text(text) => string(text, span),
            _ => self.expression_as(format, TEXT)?,
        };
        if let Some(Ok(known)) = self.evaluate(&text) {
            Format::parse(known.text()).map_err(|error| bad_format(&error.reason, span))?;
        }
        Ok(text)
    }

    /// Whether the value after `ADVANCE=` is `'YES'`, and not `'NO'`.
    fn advances(&mut self, value: &tree::Expression, has_format: bool) -> Checked<bool> {
        let word: String = self.constant(value, TEXT)?.text().iter().collect();
        match word.trim_end().to_uppercase().as_str() {
            _ if !has_format => {
                fail(value.span, "ADVANCE= needs a format", "give one, as in '(A)'")
            }
            "YES" => Ok(true),
            "NO" => Ok(false),
            _ => fail(value.span, "ADVANCE= takes 'YES' or 'NO'", "write one of those"),
        }
    }
}

fn as_label(expression: &tree::Expression) -> Checked<Label> {
    match &*expression.kind {
        Syntax::Integer(digits) => label(digits, expression.span),
        _ => fail(expression.span, "a label is needed here", "write the number of a statement"),
    }
}

fn record_call(routine: RecordRoutine, arguments: Vec<Expression>, span: Span) -> StatementKind {
    StatementKind::Call(library(Builtin::Record(routine), arguments, INTEGER, span))
}

/// How the latest READ has gone: 0 if well, less at the end of the input, and more after an error.
fn status(span: Span) -> Expression {
    library(Builtin::Record(RecordRoutine::Status), Vec::new(), INTEGER, span)
}

/// Does `action` if the status of the latest READ stands in this relation to 0.
fn if_status(relation: Relation, action: StatementKind, span: Span) -> StatementKind {
    let test = ExpressionKind::Compare(relation, status(span), integer(0, span));
    StatementKind::If {
        condition: Expression::new(test, LOGICAL, span),
        then: vec![Statement::unlogged(vec![action], span)],
        otherwise: Vec::new(),
    }
}
