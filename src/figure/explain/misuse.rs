//! What is said of a misuse of memory, or of other undefined behaviour, that has stopped the run:
//! what was done, and which earlier statement set it up.

use serde::Serialize;

use super::common::CommonFacts;
use super::nodes::{allocator_in, quote_statement};
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{
    Allocator, BlockId, Fault, Field, Header, HeapBlock, Manner, Meaning, Owner, RunPoint,
    Standing, State, TypeKind, Value,
};

/// A statement with one of these in its text stores the zero that ends a string.
const STRING_WRITERS: [&str; 6] = ["strcpy", "strcat", "sprintf", "scanf", "gets", "'\\0'"];

/// The facts of the phrases in the table `misuse`.
#[derive(Serialize)]
pub struct MisuseFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    fault: &'f Fault,
    is_overflow: bool,
    /// The name of the routine that is running, which unlike `routine` is never that of a block.
    function: String,
    /// The text at fault.
    code: String,
    /// The pointer at fault, as the program writes it, and whether it has never been given a value.
    pointer: Option<String>,
    is_unset: bool,
    /// Whether it stands where one more element would be.
    is_just_past: bool,
    /// The block that has been freed, and the one that has its cells now.
    block: Option<String>,
    heir: Option<String>,
    allocator: Allocator,
    /// The frame that has gone.
    gone: Option<GoneFacts>,
    /// The line that declared or made the array or the variable in question.
    declared_at: Option<u32>,
    made_at: Option<u32>,
    /// The text of the statement that made the block, or nothing.
    made_by: String,
    /// The sizes of a block that has been overrun.
    sizes: Option<SizeFacts>,
    /// Whether it is a string that has not fitted.
    is_string: bool,
    /// How many characters an unterminated string has, and whether they fill its array.
    characters: Option<u32>,
    is_full: bool,
}

/// The facts of the size of a block, in bytes.
#[derive(Serialize)]
struct SizeFacts {
    bytes: u32,
    /// The name of the type of its elements, and the size of each.
    element: String,
    element_bytes: u32,
}

/// The facts of a frame that a pointer has outlived.
#[derive(Serialize)]
struct GoneFacts {
    /// The variable that the pointer was taken from.
    variable: Option<String>,
    routine: String,
    manner: Manner,
    line: u32,
}

impl<'f> MisuseFacts<'f> {
    /// The facts of the error that has stopped the run, if it is a lesson with phrases of its own.
    pub fn current(state: &'f State<'_>) -> Option<Self> {
        let header = state.header;
        let RunPoint::Error(fault, span) = &state.point else { return None };
        if !fault.is_lesson(&header.notation) {
            return None;
        }

        let culprit = state.culprit();
        let (freed, freed_at) = freed_block(fault).unzip();
        let pointer = pointer_in(fault);
        let variable = match fault {
            Fault::Index { array, .. } => state.variable(array).map(|(_, field)| field),
            _ => pointer.and_then(|pointer| state.variable_pointed_into(pointer)),
        };
        let target = pointer.and_then(Value::owner).and_then(Owner::block);
        let maker = target.and_then(|id| state.maker(id)).map(|id| &header[id]);
        let made_at = maker.map(|statement| statement.line);
        let made_by = maker.map_or("", |statement| header.source.slice(statement.span));
        let block = target.and_then(|id| state.blocks.get(&id));

        let unterminated = pointer.filter(|_| matches!(fault, Fault::Unterminated { .. }));
        let characters = unterminated.and_then(|pointer| state.unterminated_length(pointer));
        let extent = unterminated.and_then(Value::extent);
        let is_full = characters.zip(extent).is_some_and(|(count, it)| !it.has_room(count + 1));

        // The machine blames a pointer or an index, which says little without its statement.
        let is_arithmetic = fault.is_overflow() || matches!(fault, Fault::DivisionByZero);
        let statement = state.running_statement().map(|id| &header[id]);
        let statement =
            statement.filter(|it| !is_arithmetic && it.line == header.source.line_of(span.start));
        let blamed = statement.map_or(*span, |statement| statement.span);

        let ty = block.map(|block| block.ty).or_else(|| variable?.ty);
        let element = ty.map(|ty| &header.types[header.types.innermost_element(ty)].kind);
        let stores_string = made_by.contains("strlen")
            || STRING_WRITERS.iter().any(|word| header.source.slice(blamed).contains(word));

        Some(Self {
            common: CommonFacts::new(state),
            fault,
            is_overflow: fault.is_overflow(),
            function: header.shown_name(state.running()?.routine).to_owned(),
            code: quote_statement(header, blamed),
            is_just_past: culprit
                .as_ref()
                .is_some_and(|it| Standing::of(it.value) == Standing::JustPast),
            is_unset: culprit.as_ref().is_some_and(|culprit| culprit.value == Value::Unset),
            pointer: culprit.map(|culprit| culprit.text),
            block: freed.map(|id| header.block_name(id)),
            heir: freed.and_then(|id| state.heir_of(id)).map(|id| header.block_name(id)),
            allocator: allocator_in(header, freed_at.or(made_at).unwrap_or(state.running()?.line)),
            gone: pointer.and_then(|pointer| GoneFacts::new(state, pointer, variable)),
            declared_at: variable.and_then(|field| line_of_declaration(header, field)),
            made_at,
            made_by: made_by.to_owned(),
            sizes: block.and_then(|block| SizeFacts::new(header, block, fault)),
            is_string: stores_string && matches!(element, Some(TypeKind::Char)),
            characters,
            is_full,
        })
    }

    pub fn headline(&self, style: &Style<'_>) -> Prose {
        style.say("misuse.headline", self)
    }

    /// What was done and why it is wrong, and then what a real program would do.
    pub fn sentences(&self, style: &Style<'_>) -> Prose {
        Prose::join([style.say("misuse.why", self), style.say("misuse.in-practice", self)], " ")
    }
}

impl SizeFacts {
    /// There are none unless `fault` is an overrun of the whole `block`, and not of an array in it.
    fn new(header: &Header, block: &HeapBlock, fault: &Fault) -> Option<Self> {
        let Fault::OutOfBounds { length, .. } = *fault else { return None };
        let bytes = block.bytes?;
        let element_bytes = header.types.byte_size(block.ty);

        let element = header.types[block.ty].name.clone();
        let is_whole = bytes.checked_div(element_bytes) == Some(length);
        is_whole.then_some(Self { bytes, element, element_bytes })
    }
}

impl GoneFacts {
    fn new(state: &State<'_>, pointer: Value, variable: Option<&Field>) -> Option<Self> {
        let departure = state.departed(pointer.frame()?)?.departure;
        Some(Self {
            variable: variable.filter(|it| it.role.is_variable()).map(|it| it.name.clone()),
            routine: state.header.shown_name(departure.routine).to_owned(),
            manner: departure.manner,
            line: departure.line,
        })
    }
}

/// The freed block that `fault` is about, and the line that freed it.
fn freed_block(fault: &Fault) -> Option<(BlockId, u32)> {
    match *fault {
        Fault::DanglingPointer { block, freed_at } => block.zip(freed_at),
        Fault::UseAfterFree { block, freed_at } | Fault::DoubleFree { block, freed_at } => {
            Some((block, freed_at))
        }
        _ => None,
    }
}

/// The value of the pointer that `fault` is about, if it has that.
fn pointer_in(fault: &Fault) -> Option<Value> {
    match *fault {
        Fault::DanglingAddress { pointer } => pointer,
        Fault::OutOfBounds { pointer, .. }
        | Fault::Unterminated { pointer, .. }
        | Fault::InvalidFree { pointer, .. } => Some(pointer),
        _ => None,
    }
}

/// The line that declares the variable `field`.
fn line_of_declaration(header: &Header, field: &Field) -> Option<u32> {
    header.routines.iter().find_map(|routine| {
        let declaration = routine.declarations.iter().find(|declaration| {
            matches!(declaration.meaning, Meaning::Variable { field: index }
                if std::ptr::eq(&raw const routine.fields[index as usize], field))
        })?;
        Some(header.source.line_of(declaration.from))
    })
}
