//! The syntax tree of Fortran 77.
//!
//! The grammar makes a flat list of [`Line`]s, and `blocks.rs` nests those into [`Unit`]s.

mod expression;

use std::collections::{HashMap, HashSet};

pub use expression::{Expression, ExpressionKind, Operator, Range, as_range, lone_range};

use crate::front::common::Name;
use crate::source::Span;
use crate::trace::RoutineKind;

/// One statement as it is written, together with any continuation lines.
pub struct Line {
    pub label: Option<Label>,
    pub kind: LineKind,
    /// Its text, without the label.
    pub span: Span,
    /// The names, in lower case, that it calls or gives subscripts.
    pub applied_names: Vec<String>,
}

pub enum LineKind {
    Heading(Heading),
    Specification(Specification),
    /// An executable statement that is complete in itself.
    Action(StatementKind),
    /// A FORMAT statement, with the text from its `(` on.
    Format(String),
    IfThen(Expression),
    ElseIf(Expression),
    Else,
    EndIf,
    /// With the label of the loop's last statement, if it names one.
    Do(Option<Label>, Iteration),
    EndDo,
    End,
}

/// The main program, a subroutine or a function.
pub struct Unit {
    pub heading: Heading,
    pub specifications: Vec<Specification>,
    pub body: Vec<Statement>,
    /// From its first executable statement to its END.
    pub body_span: Span,
    /// The names, in lower case, that its executable statements call or give subscripts. Any of
    /// them that has no dimensions is a routine.
    pub applied_names: HashSet<String>,
    /// The labels that it jumps to.
    pub jump_targets: HashSet<u32>,
    /// The text of each of its FORMAT statements, by its label.
    pub formats: HashMap<u32, String>,
}

/// A PROGRAM, SUBROUTINE, FUNCTION or BLOCK DATA statement.
pub struct Heading {
    pub kind: RoutineKind,
    pub name: Name,
    /// The type that is written before the word FUNCTION.
    pub result: Option<Type>,
    pub parameters: Vec<Name>,
    /// Whether it has the word RECURSIVE. The settings still decide whether it can recurse.
    pub is_recursive: bool,
    pub is_block_data: bool,
}

impl Heading {
    pub fn new(kind: RoutineKind, name: Name, result: Option<Type>, parameters: Vec<Name>) -> Self {
        Self { kind, name, result, parameters, is_recursive: false, is_block_data: false }
    }

    pub fn main_program(name: Name) -> Self {
        Self::new(RoutineKind::Program, name, None, Vec::new())
    }

    /// A unit that only gives COMMON its first values. It is declared as a subroutine would be.
    pub fn block_data(name: Name) -> Self {
        Self { is_block_data: true, ..Self::new(RoutineKind::Procedure, name, None, Vec::new()) }
    }
}

/// The number of a statement, where it marks that statement or where it is referred to.
#[derive(Clone, Copy)]
pub struct Label {
    pub number: u32,
    pub span: Span,
}

/// A type as a program writes it, such as `REAL*8` or `CHARACTER(LEN=5)`.
pub struct Type {
    pub basic: BasicType,
    pub size: Option<Size>,
}

/// The word that names a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BasicType {
    Integer,
    Real,
    DoublePrecision,
    Logical,
    Character,
}

/// The bytes of a number or the length of a string. It may be `*`, or follow `KIND=` or `LEN=`.
pub type Size = Expression;

/// A statement that says something of a unit's names, and is not executed.
pub enum Specification {
    /// `INTEGER I, A(10)` or `REAL, SAVE :: X = 1`
    Typed(Type, Vec<Attribute>, Vec<Entity>),
    Dimension(Vec<Declarator>),
    Common(Vec<CommonList>),
    /// Each list has variables, elements or substrings that start at one cell.
    Equivalence(Vec<Vec<Expression>>),
    Parameter(Vec<NamedConstant>),
    ImplicitNone,
    Implicit(Vec<(Type, Vec<LetterRange>)>),
    /// A SAVE with no list, which is for every local variable.
    SaveAll,
    /// The variables in a SAVE. Any COMMON blocks are left out, since they are saved anyway.
    Save(Vec<Name>),
    Data(Vec<DataSet>),
    External(Vec<Name>),
    Intrinsic(Vec<Name>),
    StatementFunction(StatementFunction),
}

impl Specification {
    /// Whether it makes an array of `name`.
    pub fn gives_dimensions(&self, name: &Name) -> bool {
        let is_named =
            |declarator: &Declarator| declarator.name.text.eq_ignore_ascii_case(&name.text);
        let is_array =
            |declarator: &Declarator| is_named(declarator) && !declarator.dimensions.is_empty();

        match self {
            Self::Typed(_, attributes, entities) => {
                let is_for_all = shared_dimensions(attributes).is_some();
                let mut declarators = entities.iter().map(|entity| &entity.declarator);
                declarators.any(|each| is_array(each) || (is_for_all && is_named(each)))
            }
            Self::Dimension(declarators) => declarators.iter().any(is_array),
            Self::Common(lists) => lists.iter().flat_map(|list| &list.members).any(is_array),
            _ => false,
        }
    }
}

/// What the DIMENSION among `attributes` gives to each name, if there is one.
pub fn shared_dimensions(attributes: &[Attribute]) -> Option<&[Dimension]> {
    let found = attributes.iter().find(|each| each.name.text.eq_ignore_ascii_case("dimension"))?;
    Some(&found.dimensions)
}

/// `F(X, Y) = X * Y`, before the first executable statement.
pub struct StatementFunction {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub value: Expression,
}

/// What stands between a type and a `::`, such as `SAVE`, `DIMENSION(3)` or `INTENT(IN)`.
pub type Attribute = Declarator;

/// A name that is given a type, with whatever else is said of it there.
pub struct Entity {
    pub declarator: Declarator,
    /// The `20` of `CHARACTER NAME*20`.
    pub size: Option<Size>,
    /// The values after `=` or between slashes, if there are any.
    pub values: Vec<DataValue>,
}

/// A name, with its dimensions if it is an array.
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
}

/// The bounds of one subscript, as in `10`, `0:N` or `*`.
pub struct Dimension {
    /// If it is left out, it is 1.
    pub low: Option<Expression>,
    /// `None` for `*`.
    pub high: Option<Expression>,
    pub span: Span,
}

/// `/WEEK/ TOP, DAYS(7)` in a COMMON statement.
pub struct CommonList {
    /// The blank block has no name.
    pub block: Option<Name>,
    pub members: Vec<Declarator>,
}

/// `N = 10` in a PARAMETER statement.
pub struct NamedConstant {
    pub name: Name,
    pub value: Expression,
}

/// `A-H` in an IMPLICIT statement. A lone letter is both ends of its range.
pub struct LetterRange {
    pub first: Name,
    pub last: Name,
}

/// `A, N /4*0, 7/` in a DATA statement.
pub struct DataSet {
    pub targets: Vec<IoItem>,
    pub values: Vec<DataValue>,
}

/// `7` or `4*0` in a DATA statement.
pub struct DataValue {
    /// How many cells get the value. If it is left out, one does.
    pub repeat: Option<Expression>,
    pub value: Expression,
}

/// An executable statement. The span of a block IF or of a DO is that of its first line.
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Assign {
        target: Expression,
        value: Expression,
    },
    Call(Name, Vec<Expression>),
    Goto(Label),
    /// `GO TO (10, 20), K`
    ComputedGoto(Vec<Label>, Expression),
    /// `IF (X) 10, 20, 30`, whose labels are for a negative value, for zero and for a positive one.
    ArithmeticIf(Expression, [Label; 3]),
    /// A block IF, or a logical IF such as `IF (DONE) RETURN`.
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Do(Iteration, Vec<Statement>),
    Continue,
    Exit,
    Cycle,
    Return,
    Stop,
    /// WRITE or PRINT.
    Write(Transfer),
    Read(Transfer),
    /// The label of the statement that follows.
    Label(Label),
    /// A moment that a comment such as `! @here` names.
    Marker(String),
}

/// What decides how often the body of a DO is run.
pub enum Iteration {
    Counted(LoopControl),
    While(Expression),
    /// A DO with no control, which only a jump can end.
    Endless,
}

/// `I = 1, N, 2`
pub struct LoopControl {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub step: Option<Expression>,
}

/// What follows READ, WRITE or PRINT.
pub struct Transfer {
    pub control: TransferControl,
    pub items: Vec<IoItem>,
}

impl Transfer {
    /// The labels after `END=` and `ERR=`.
    pub fn jump_labels(&self) -> Vec<u32> {
        let TransferControl::List(list) = &self.control else { return Vec::new() };

        let mut labels = Vec::new();
        for specifier in list {
            if let ExpressionKind::Keyword(name, value) = &*specifier.kind
                && matches!(name.text.to_lowercase().as_str(), "end" | "err")
                && let ExpressionKind::Integer(digits) = &*value.kind
            {
                labels.extend(digits.parse::<u32>());
            }
        }
        labels
    }
}

/// Where and how the items of a [`Transfer`] go.
pub enum TransferControl {
    /// The `*,` of `PRINT *, X`.
    ListDirected,
    /// The `10` of `PRINT 10, X`.
    Format(Expression),
    /// The `(5, 10, END=99)` of a READ or a WRITE.
    List(Vec<Expression>),
}

impl TransferControl {
    /// The control that is written as a format alone, which may be `*`.
    pub fn of_format(format: Expression) -> Self {
        match *format.kind {
            ExpressionKind::Star => Self::ListDirected,
            _ => Self::Format(format),
        }
    }
}

/// An item in the list of a READ, a WRITE or a DATA statement.
pub enum IoItem {
    Value(Expression),
    /// `(A(I), I = 1, N)`
    ImpliedDo(Vec<IoItem>, LoopControl),
}
