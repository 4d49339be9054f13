//! P-code for expressions. The code for each leaves its value on top of the stack, so an operator
//! follows its operands.

use std::mem;

use super::{PCodeGenerator, unsupported};
use crate::compile::pcode::PProbe;
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Machine;
use crate::source::{Diagnostic, Span};
use crate::trace::{PAction, Purpose, StatementId, Use};

impl PCodeGenerator<'_> {
    /// Emits the P-code that leaves the value of `expression` on top of the stack: first that of
    /// its operands, and then its operator. Fails on anything that a P-machine has no instructions
    /// for.
    pub fn expression(&mut self, expression: &Expression) -> Result<(), Diagnostic> {
        let span = expression.span;
        match &*expression.kind {
            ExpressionKind::Constant(value) => {
                // The listing gives the name of a constant that has one.
                let written = self.compilation.source.slice(span);
                let word = self.emit(PAction::Push, 0, value.ordinal());
                if written.starts_with(char::is_alphabetic) {
                    word.comment = written.to_owned();
                }
                Ok(())
            }
            // There is no instruction for a check. The machine checks a value as STO stores it.
            ExpressionKind::RangeCheck(inner) => self.expression(inner),
            ExpressionKind::Unary(Unary::Negate, operand) => {
                self.expression(operand)?;
                self.operator(PAction::Negate, span)
            }
            ExpressionKind::Unary(Unary::Odd, operand) => {
                self.expression(operand)?;
                self.operator(PAction::Odd, span)
            }
            ExpressionKind::Compare(relation, left, right) => {
                self.operand_pair(left, right)?;
                self.operator(comparison_action(*relation), span)
            }
            ExpressionKind::Binary(operation, left, right) => {
                let action = arithmetic_action(*operation).ok_or_else(|| unsupported(span))?;
                self.operand_pair(left, right)?;
                self.operator(action, span)
            }
            // What is left must be a plain variable, or `access_variable` refuses it.
            _ => self.access_variable(PAction::Load, expression),
        }
    }

    fn operand_pair(&mut self, left: &Expression, right: &Expression) -> Result<(), Diagnostic> {
        self.expression(left)?;

        self.waiting_operands += 1;
        self.expression(right)?;
        self.waiting_operands -= 1;
        Ok(())
    }

    /// Applies an operator to the operands on the stack, and puts that down to the source at
    /// `span`.
    fn operator(&mut self, action: PAction, span: Span) -> Result<(), Diagnostic> {
        let outer = mem::replace(&mut self.span, span);
        if action == PAction::Remainder && self.compilation.convention.machine == Machine::Wirth {
            self.remainder_by_division()?;
        } else {
            self.emit_operation(action)?;
        }

        self.span = outer;
        Ok(())
    }

    /// With no MOD, `a % b` is `a - b * (a / b)`, from copies of the two that are on the stack.
    fn remainder_by_division(&mut self) -> Result<(), Diagnostic> {
        // Operands lie just past the frame, so they can be loaded like variables.
        let left = i64::from(self.layouts[self.current.index()].end) + self.waiting_operands;
        self.emit(PAction::Load, 0, left);
        self.emit(PAction::Load, 0, left + 1);

        self.emit_operation(PAction::Divide)?;
        self.emit_operation(PAction::Multiply)?;
        self.emit_operation(PAction::Subtract)
    }

    /// Emits the LOD or the STO, as `action` says, for a plain variable. Its operands are the
    /// number of static links to the variable's frame, and its offset there. Any other expression
    /// is an error.
    pub fn access_variable(
        &mut self,
        action: PAction,
        variable: &Expression,
    ) -> Result<(), Diagnostic> {
        let ExpressionKind::Variable(id) = *variable.kind else {
            return Err(unsupported(variable.span));
        };
        let program = self.compilation.program;
        let field = self.layouts[id.owner.index()].variable(id.index);

        // The use of a non-local variable is logged, by a mark on the instruction emitted below.
        if id.owner != self.current {
            // The current statement is the newest in the table, since its expressions are emitted
            // before any statements within it.
            let statement = StatementId(self.tables.statements.len() as u32 - 1);
            let site = self.tables.add_use(Use {
                statement,
                name: field.name.clone(),
                owner: Some(id.owner),
                purpose: if action == PAction::Load { Purpose::Read } else { Purpose::Write },
                in_thunk: false,
            });
            self.pending_marks.push(PProbe::Use(site));
        }

        let hops = program[self.current].level - program[id.owner].level;
        let word = self.emit(action, hops, field.offset.into());
        word.span = variable.span;
        word.comment.clone_from(&field.name);
        Ok(())
    }
}

fn arithmetic_action(operation: Binary) -> Option<PAction> {
    match operation {
        Binary::Add => Some(PAction::Add),
        Binary::Subtract => Some(PAction::Subtract),
        Binary::Multiply => Some(PAction::Multiply),
        Binary::Quotient => Some(PAction::Divide),
        Binary::Remainder => Some(PAction::Remainder),
        _ => None,
    }
}

fn comparison_action(relation: Relation) -> PAction {
    match relation {
        Relation::Equal => PAction::Equal,
        Relation::NotEqual => PAction::NotEqual,
        Relation::Less => PAction::Less,
        Relation::LessOrEqual => PAction::LessOrEqual,
        Relation::Greater => PAction::Greater,
        Relation::GreaterOrEqual => PAction::GreaterOrEqual,
    }
}
