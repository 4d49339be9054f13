//! The errors and warnings about names, calls and statements that are alike in every language.

use super::Name;
use crate::ir::Builder;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::UNKNOWN;
use crate::source::{Diagnostic, Span, count};
use crate::trace::{RoutineId, TypeId, Value};

/// A declaration of a name, which is not in scope where that name is used.
pub struct OutOfScope<'t> {
    pub name: &'t Name,
    /// The routine that declares it.
    pub owner: &'t Name,
    /// Whether that routine encloses the use, so that the declaration only comes too late.
    pub encloses_use: bool,
}

impl OutOfScope<'_> {
    /// The error for `used`. `fix_order` is the hint for a declaration that comes too late.
    pub fn error(&self, ir: &Builder<'_>, used: &Name, fix_order: &str) -> Diagnostic {
        let line = ir.source.line_of(self.name.span.start);
        if self.encloses_use {
            let message = format!("{} is used before its declaration at line {line}", used.text);
            return Diagnostic::error(message).at(used.span).hint(fix_order);
        }

        let owner = &self.owner.text;
        let here = &ir.routine().name;
        let hint = format!("line {line} declares it inside {owner}, which does not enclose {here}");
        not_visible(ir, used).hint(hint)
    }
}

/// The error for a name that is declared, but not where the current routine can see it.
pub fn not_visible(ir: &Builder<'_>, name: &Name) -> Diagnostic {
    let message = format!("{} is not visible in {}", name.text, ir.routine().name);
    Diagnostic::error(message).at(name.span)
}

/// The error for a name from the language's own library, if `table` has it. Each row has names
/// with spaces between, and says what they are about.
pub fn unsupported(table: &[(&str, &str)], key: &str, name: &Name) -> Option<Diagnostic> {
    let (_, what) = table.iter().find(|(names, _)| names.split(' ').any(|name| name == key))?;
    let error =
        Diagnostic::error(format!("`{}` cannot be used: {what} are not supported", name.text));
    Some(error.at(name.span).hint("the manual's page on this language lists what is accepted"))
}

/// Warns that a routine is `used` ahead of the place where it is `declared`.
pub fn warn_of_early_use(ir: &mut Builder<'_>, used: &Name, declared: &Name, hint: &str) {
    let line = ir.source.line_of(declared.span.start);
    let message = format!(
        "{} is used before its declaration at line {line}, and is taken as declared forward",
        used.text
    );
    ir.warn(used.span, message, hint);
}

/// Reports a name that is used for its value, but means something else. `noun` says what, as in
/// "a type".
pub fn not_a_value(ir: &mut Builder<'_>, name: &Name, noun: &str) -> Expression {
    let message = format!("{} is {noun}, not a value", name.text);
    ir.fail(name.span, message, "put a variable or a constant here")
}

/// Reports a name that is used as a type, but means something that `noun` says it is.
pub fn not_a_type(ir: &mut Builder<'_>, name: &Name, noun: &str) -> TypeId {
    let message = format!("{} is {noun}, not a type", name.text);
    ir.fail_type(name.span, message, "a type looks like integer, 1..9 or array [1..9] of char")
}

/// Reports a name that is called, but means something that `noun` says it is.
pub fn not_callable(ir: &mut Builder<'_>, callee: Span, noun: &str) -> Expression {
    let message = format!("{} is {noun}, so it cannot be called", ir.quote(callee));
    ir.fail(callee, message, "only procedures and functions can")
}

/// Reports a value that is called, but is no closure.
pub fn not_a_routine(ir: &mut Builder<'_>, value: &Expression, has_arguments: bool) -> Expression {
    let is_array = ir.fixed_element_type(value.ty).is_some();
    let hint = if is_array && has_arguments {
        "index an array with square brackets"
    } else {
        "to give it a value, assign one"
    };
    ir.reject(value, "what is called", "a routine", hint)
}

/// Reports a procedure that is called for its value.
pub fn has_no_value(ir: &mut Builder<'_>, callee: Span) -> Expression {
    let message = format!("{} is a procedure, so it has no value", ir.quote(callee));
    ir.fail(callee, message, "call it as a statement, or make it a function")
}

/// `call`, unless that is a procedure's, and so has no value.
pub fn require_result(ir: &mut Builder<'_>, call: Expression, callee: Span) -> Expression {
    match &*call.kind {
        ExpressionKind::Call(inner) if ir.result_type(inner.signature).is_none() => {
            has_no_value(ir, callee)
        }
        _ => call,
    }
}

/// Reports a standard routine that is used as a value. It has no code to make a closure of.
pub fn not_passable(ir: &mut Builder<'_>, name: &Name, span: Span) -> Expression {
    let message = format!("the standard routine {} cannot be passed", name.text);
    ir.fail(span, message, "declare a routine that calls it, and pass that")
}

/// Reports a call with the wrong number of arguments. `routine` is the callee, if that is known.
pub fn wrong_argument_count(
    ir: &mut Builder<'_>,
    callee: &str,
    routine: Option<RoutineId>,
    wanted: usize,
    given: usize,
    span: Span,
) {
    let wanted = count(wanted as u64, "argument");
    let message = format!("{callee} takes {wanted}, but is given {given}");

    let hint = match routine {
        Some(routine) => {
            let line = ir.source.line_of(ir[routine].span.start);
            format!("line {line} declares it as {}", ir.types[ir[routine].signature].name)
        }
        None => "give one argument for each parameter".to_owned(),
    };
    ir.error(span, message, hint);
}

/// `target`, if it can be assigned to. `action` says what is done to it, as in "read into", and
/// `is_name` whether the source has just a name there.
pub fn require_assignable(
    ir: &mut Builder<'_>,
    target: Expression,
    action: &str,
    is_name: bool,
    span: Span,
) -> Expression {
    if target.is_assignable() || target.ty == UNKNOWN {
        return target;
    }

    let hint = match *target.kind {
        ExpressionKind::Call(_) => {
            "a function's result can be set only within that function, by its bare name"
        }
        ExpressionKind::Constant(_) if is_name => "declare it under `var` if it is to change",
        _ => "put a variable here",
    };
    let message = format!("{} is not a variable, so it cannot be {action}", ir.quote(span));
    ir.fail(span, message, hint)
}

/// Reports an integer literal that 64 bits cannot hold, in a language that has reals.
pub fn integer_too_large(ir: &mut Builder<'_>, span: Span) -> Expression {
    ir.fail(span, "this number is too large for an integer", "write it as a real, such as 1e20")
}

pub fn real_too_large(ir: &mut Builder<'_>, span: Span) -> Expression {
    ir.fail(span, "this number is too large for a real", "reals reach about 1e308")
}

/// Reports a list of elements or of fields where no type is wanted.
pub fn untyped_list(ir: &mut Builder<'_>, span: Span) -> Expression {
    let hint = "give it to a variable of an array or record type";
    ir.fail(span, "nothing here says what type this is of", hint)
}

/// `value`, if it `fits` as what a `case` or a `switch` selects on.
pub fn require_selector(ir: &mut Builder<'_>, value: Expression, fits: bool) -> Expression {
    let hint = "use an integer, a character, an enumeration or a string";
    ir.require(value, fits, "what a case selects on", "of an ordinal type", hint)
}

/// The ordinal number of a constant `label`, if it `fits` the type of the `selector`.
pub fn require_label(
    ir: &mut Builder<'_>,
    label: Expression,
    selector: TypeId,
    fits: bool,
) -> Option<i64> {
    let fits = fits || selector == UNKNOWN;
    let wanted = ir.types[selector].name.clone();
    let hint = "a label has the type of what is selected on";

    let label = ir.require(label, fits, "a label of this case", &wanted, hint);
    if label.ty == UNKNOWN { None } else { label.constant().map(Value::ordinal) }
}

pub fn not_within_loop(ir: &mut Builder<'_>, span: Span) {
    ir.error(span, "this is not within a loop", "remove it");
}

pub fn cannot_leave_finally(ir: &mut Builder<'_>, span: Span) {
    ir.error(span, "a `finally` part cannot be left early", "put the rest of it under an `if`");
}

pub fn nothing_to_raise_again(ir: &mut Builder<'_>, span: Span) {
    let message = "nothing is being handled here, so nothing can be raised again";
    ir.error(span, message, "do so directly within the handler");
}
