//! Checks a C program and lowers it to the IR.
//!
//! One [`Checker`] walks the tree in source order. It keeps C's own [`types`], and each expression
//! becomes an [`Operand`]: its type in C, and IR in which every conversion is explicit.
//!
//! | To see how | Read |
//! |---|---|
//! | a type is read and laid out | `specifiers.rs`, `declarators.rs`, `records.rs`, `lower.rs` |
//! | names are declared | `declaration.rs`, `initializer.rs`, `plan.rs`, `function.rs`, `names.rs` |
//! | statements are lowered | `statement.rs`, `switch.rs` |
//! | expressions are lowered | `expression.rs`, and then the file for each family of operators |
//! | C++ differs | `cpp/`, and the rules in `../standard.rs` |

mod accesses;
mod arithmetic;
mod assignment;
mod call;
mod compatible;
mod conversion;
mod cpp;
mod declaration;
mod declarators;
mod expression;
mod function;
mod initializer;
mod library;
mod library_arguments;
mod lower;
mod names;
mod numbers;
mod order;
mod place;
mod plan;
mod pointer;
mod records;
mod specifiers;
mod statement;
mod switch;
mod type_names;
mod types;

use std::collections::{HashMap, HashSet};

use super::{Standard, tree};
use crate::front::common::blocks::Surroundings;
use crate::front::common::{self, Markers, PassingOverrides, Request, Scopes, Trivia};
use crate::ir::Builder;
use crate::ir::program::{Expression, Program, Routine, StatementKind, VariableId};
use crate::settings::{LetterCase, Scope, Settings};
use crate::source::{Diagnostic, Span};
use crate::trace::{Encoding, RoutineId, RoutineKind};
use accesses::Accesses;
use function::{Function, FunctionBody};
use library::Library;
use lower::LoweredTypes;
use names::Symbol;
use types::{Type, Types};

/// The checked program, if it has no error. `prototypes` are those of the library. Errors and
/// warnings go to `diagnostics`.
pub fn check(
    unit: &tree::Block,
    prototypes: &tree::Block,
    trivia: &Trivia,
    standard: Standard,
    request: Request<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let Request { source, settings, scope, .. } = request;
    let ir =
        Builder::new(source, super::notation::notation(standard), lower::type_profile(), scope);
    let mut checker = Checker::new(ir, prototypes, trivia, standard, settings);
    checker.translation_unit(unit);

    // What the first pass finds out late can change the code for earlier text.
    if checker.ir.needs_second_pass() || !checker.viewed.is_empty() {
        checker = checker.second_pass(prototypes, trivia);
        checker.translation_unit(unit);
    }

    checker.finish(diagnostics)
}

/// A checked expression.
#[derive(Clone)]
struct Operand {
    ty: Type,
    /// A comparison is kept as a condition of the IR, until it is needed as a number.
    code: Expression,
    /// Whether it designates an object, as C's "lvalue" does.
    is_lvalue: bool,
}

impl Operand {
    fn value(code: Expression, ty: Type) -> Self {
        Self { ty, code, is_lvalue: false }
    }

    fn lvalue(code: Expression, ty: Type) -> Self {
        Self { ty, code, is_lvalue: true }
    }

    /// Stands in for an expression whose error has been reported.
    fn error(span: Span) -> Self {
        Self::lvalue(Expression::unknown(span), Type::ERROR)
    }

    fn span(&self) -> Span {
        self.code.span
    }
}

struct Checker<'t> {
    ir: Builder<'t>,
    standard: Standard,
    settings: &'t Settings,
    passing: PassingOverrides<'t>,
    markers: Markers<'t>,
    types: Types,
    lowered: LoweredTypes,
    library: Library<'t>,

    /// The names and the tags of the file, then those of each open function and block.
    scopes: Scopes<Symbol>,
    functions: HashMap<RoutineId, Function<'t>>,
    /// The structures and unions whose members this pass has met.
    defined_records: HashSet<usize>,
    /// The function whose body we are within.
    body: FunctionBody,
    /// The loops, switches and blocks that we are within, in that function.
    surroundings: Surroundings,

    /// The array that holds each string literal that is pointed to. Equal literals share one.
    literals: HashMap<Vec<u8>, VariableId>,
    /// How many cells of static variables have their first values in a table.
    image_cells: u32,
    /// What gives the global variables their zeros, before anything else runs.
    zeroing: Vec<StatementKind>,
    /// The global variables that are declared, and may still be given an initializer.
    tentative: HashMap<VariableId, declaration::Tentative>,
    /// What computes the variable lengths of the types that have just been read.
    length_effects: Vec<StatementKind>,
    /// Whether we are within an expression that is never evaluated, as that of `sizeof` is not.
    is_unevaluated: bool,
    /// The kinds of value that some cast may make a pointer see where there is another kind.
    /// Following a pointer to one of those takes a slower and more general operation.
    viewed: HashSet<Encoding>,
    accesses: Accesses,
    /// The type of each variable in the first pass, by its name, for names that only the run finds.
    variable_types: HashMap<String, Type>,
    cpp: cpp::CppState<'t>,
}

impl<'t> Checker<'t> {
    fn new(
        ir: Builder<'t>,
        prototypes: &'t tree::Block,
        trivia: &'t Trivia,
        standard: Standard,
        settings: &'t Settings,
    ) -> Self {
        Self {
            ir,
            standard,
            settings,
            passing: PassingOverrides::new(settings),
            markers: Markers::new(trivia),
            types: Types::new(standard),
            lowered: LoweredTypes::default(),
            library: Library::new(prototypes),
            scopes: Scopes::new(LetterCase::Significant),
            functions: HashMap::new(),
            defined_records: HashSet::new(),
            body: FunctionBody::default(),
            surroundings: Surroundings::default(),
            literals: HashMap::new(),
            image_cells: 0,
            zeroing: Vec::new(),
            tentative: HashMap::new(),
            length_effects: Vec::new(),
            is_unevaluated: false,
            viewed: HashSet::new(),
            accesses: Accesses::default(),
            variable_types: HashMap::new(),
            cpp: cpp::CppState::default(),
        }
    }

    /// A checker that starts again, but knows this one's types, variables and casts.
    fn second_pass(self, prototypes: &'t tree::Block, trivia: &'t Trivia) -> Self {
        Self {
            types: self.types.for_second_pass(),
            lowered: self.lowered,
            viewed: self.viewed,
            variable_types: self.variable_types,
            ..Self::new(self.ir.second_pass(), prototypes, trivia, self.standard, self.settings)
        }
    }

    fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Program> {
        self.complete_pointer_types();
        self.warn_of_order();

        // A pointer to a function needs no frame kept for it, unless functions nest.
        let is_nested = |routine: &Routine| routine.level > 1 && routine.kind != RoutineKind::Block;
        if self.ir.scope == Scope::Static && !self.ir.routines.iter().any(is_nested) {
            self.ir.traits.stores_closures = false;
        }
        self.ir.traits.takes_addresses = true;
        self.ir.traits.needs_trace_version_2 = true;

        common::finish(self.ir, &self.passing, self.settings, diagnostics)
    }

    /// Reports an error, and gives an operand to stand in for the faulty expression.
    fn fail(&mut self, span: Span, message: impl Into<String>, hint: &str) -> Operand {
        self.ir.error(span, message, hint);
        Operand::error(span)
    }

    /// Reports an error, and gives a type to stand in for the faulty one.
    fn fail_type(&mut self, span: Span, message: impl Into<String>, hint: &str) -> Type {
        self.ir.error(span, message, hint);
        Type::ERROR
    }

    /// Reports that `operand` is not what its role needs, unless it has had an error already.
    fn reject(&mut self, operand: &Operand, role: &str, wanted: &str, hint: &str) -> Operand {
        let span = operand.span();
        if operand.ty.is_error() {
            return Operand::error(span);
        }

        let text = self.ir.quote(span);
        let found = self.types.name(operand.ty);
        self.fail(span, format!("{role} must be {wanted}, but {text} has the type {found}"), hint)
    }
}
