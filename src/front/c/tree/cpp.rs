//! The syntax that only C++ has.
//!
//! Much of C++ needs no node of its own. `static_cast<T>(x)` and `T(x)` are casts, `T{…}` and `T()`
//! are compound literals, `int x(5)` has an initializer, and `auto` is the name of a type. A
//! qualified name, such as `std::cout` or `::x`, is one name.

use super::{Block, Declaration, Expression, Initializer, Parameter, Statement, TypeName};
use crate::front::common::Name;

#[derive(Clone, Debug)]
pub enum CppExpression {
    /// `new T`, or `new T[length]`.
    New {
        ty: TypeName,
        length: Option<Expression>,
        initializer: Option<Initializer>,
    },
    Delete {
        is_array: bool,
        pointer: Expression,
    },
    /// The several arguments of a constructor, as in `string s(3, '*')`.
    Arguments(Vec<Expression>),
    /// A list in braces that is assigned or returned, and takes its type from that.
    Braces(Initializer),
}

#[derive(Clone, Debug)]
pub enum CppStatement {
    /// `using namespace std;` or `using std::cout;`, with its last word.
    Using(Name),
    /// `for (variable : range) body`.
    RangeFor {
        variable: Declaration,
        range: Expression,
        body: Statement,
    },
    Try(Block, Vec<Handler>),
    Throw(Option<Expression>),
}

/// A `catch` and its block.
#[derive(Clone, Debug)]
pub struct Handler {
    /// Where its `catch` starts.
    pub at: u32,
    /// `catch (...)` has none.
    pub parameter: Option<Parameter>,
    pub body: Block,
}
