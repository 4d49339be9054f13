//! Explanations in the terms of a P-machine, whose instructions are `OP L M`. The function `base(L)`
//! follows L static links from the running frame, and gives the base of the frame that it reaches.

use serde::Serialize;

use super::common::title;
use super::instruction::InstructionFacts;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{
    Address, CodeAddress, Frame, InstructionEffect, PAction, PInstruction, Role, State, Value,
};

/// A longer walk along the static chain has its middle left out.
const MAX_HOPS: usize = 3;

/// The facts of `instruction.p-machine`.
#[derive(Serialize)]
struct PInstructionFacts<'f> {
    #[serde(flatten)]
    instruction: &'f InstructionFacts,
    action: PAction,
    l: u32,
    m: i64,
    /// The value of `base(L)`.
    base: i64,
    /// The address `base(L) + M`.
    cell: i64,
    /// The value on top of the stack.
    top: i64,
    /// The value just above the top, where a pop leaves it.
    popped: i64,
    /// The base of the running frame before the instruction, which CAL makes the dynamic link.
    #[serde(rename = "caller")]
    base_before: Address,
    /// The address of the following instruction, which CAL makes the return address.
    #[serde(rename = "back")]
    next_address: CodeAddress,
    /// Whether the base is now 0, as it is once the main block has returned.
    #[serde(rename = "is_main")]
    has_main_returned: bool,
}

/// Says what `pcode`, the P-machine instruction `OP L M` that has just run, did. If it followed
/// static links, that is told first: `base(L)` is the base of the frame that is L links away.
///
/// `state` is the machine after the instruction, and `effect.fp` is the base before it.
pub fn explain_instruction(
    state: &State<'_>,
    pcode: PInstruction,
    effect: &InstructionEffect,
    instruction: &InstructionFacts,
    style: &Style<'_>,
) -> Prose {
    let PInstruction { action, l, m } = pcode;
    let number_at = |address: Address| state.memory.get(address).number();

    // Follow the links in memory as the machine did, from where it stood before the instruction.
    let link_offset = state.header.convention.machine.static_link();
    let mut base = i64::from(effect.fp);
    let mut bases = vec![base];
    for _ in 0..l {
        base = number_at((base as Address).wrapping_add(link_offset));
        bases.push(base);
    }

    // Every fact is worked out whatever the instruction is, and the phrase uses those that apply.
    // TOS is the first free cell, so the top value lies under it, and one just popped lies at it.
    let facts = PInstructionFacts {
        instruction,
        action,
        l,
        m,
        base,
        cell: base.saturating_add(m),
        top: number_at(state.tos.wrapping_sub(1)),
        popped: number_at(state.tos),
        base_before: effect.fp,
        next_address: effect.address + 1,
        has_main_returned: state.fp == 0,
    };

    let mut sentences = Vec::new();
    if l > 0 && matches!(action, PAction::Load | PAction::Store | PAction::Call) {
        sentences.push(explain_walk(state, &bases, style));
    }
    sentences.push(style.say("instruction.p-machine", facts));
    Prose::join(sentences, " ")
}

/// The facts of `why.base`.
#[derive(Serialize)]
struct BaseWalkFacts {
    l: usize,
    /// The base of the frame from which the walk starts.
    start: i64,
    /// The first few hops, and the last.
    hops: Vec<HopFacts>,
}

/// One static link that `base(L)` follows.
#[derive(Serialize)]
struct HopFacts {
    /// Which hop it is, from 1.
    nth: usize,
    /// The address of the link.
    cell: i64,
    /// The base that the link holds.
    base: i64,
}

/// How `base(L)` passes through `bases`, the first of which is where it starts.
fn explain_walk(state: &State<'_>, bases: &[i64], style: &Style<'_>) -> Prose {
    let l = bases.len() - 1;
    let link_offset = i64::from(state.header.convention.machine.static_link());

    let mut hops = Vec::new();
    for (&[from, to], nth) in bases.array_windows().zip(1..) {
        if nth < MAX_HOPS || nth == l {
            hops.push(HopFacts { nth, cell: from.saturating_add(link_offset), base: to });
        }
    }
    style.say("why.base", BaseWalkFacts { l, start: bases[0], hops })
}

/// How `base(L)` goes along `chain`, the first frame of which is where it starts.
pub fn base_along_chain(state: &State<'_>, chain: &[&Frame], style: &Style<'_>) -> Prose {
    let bases: Vec<i64> = chain.iter().map(|frame| frame.fp.into()).collect();
    explain_walk(state, &bases, style)
}

/// The facts of `why.call-level` and `why.call-links`.
#[derive(Serialize)]
struct CallLevelFacts<'f> {
    /// The text of the CAL.
    text: &'f str,
    l: u32,
    routine: &'f str,
    caller_routine: &'f str,
    /// The title of the caller's frame.
    caller: String,
    caller_base: Address,
    /// Whether the routine has called itself.
    is_self: bool,
    /// Whether the routine that is called encloses its caller, or is its caller.
    encloses: bool,
    /// The title of the frame that `base(L)` finds. There is none if L is too large.
    enclosing: Option<String>,
    base: Option<Address>,
}

/// Explains the P-machine instruction `CAL L M` that made the newest frame: why its L is what it
/// is, and which frame is L static links from the caller, to become the new static link. There is
/// nothing to say if no such call can be found, as for the main program.
pub fn call_level(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let callee = state.top()?;
    let caller = state.frame(callee.caller?)?;

    // The CAL stands just before the return address.
    let Value::Code(return_address) = state.cell(callee, Role::ReturnAddress)? else { return None };
    let call = header.code.get(return_address.checked_sub(1)? as usize)?;
    let l = call.pcode?.l;

    // The chain starts with the caller itself, so L links join L + 1 frames. If L is too large, the
    // chain ends sooner and there is no enclosing frame.
    let chain: Vec<&Frame> = state.chain(caller).take(l as usize + 1).collect();
    let enclosing = chain.get(l as usize);
    let facts = CallLevelFacts {
        text: &call.text,
        l,
        routine: &header[callee.routine].name,
        caller_routine: &header[caller.routine].name,
        caller: title(state, caller),
        caller_base: caller.fp,
        is_self: caller.routine == callee.routine,
        encloses: header.enclosing(caller.routine).any(|outer| outer == callee.routine),
        enclosing: enclosing.map(|frame| title(state, frame)),
        base: enclosing.map(|frame| frame.fp),
    };

    let has_walk = l > 0 && enclosing.is_some();
    let walk = if has_walk { base_along_chain(state, &chain, style) } else { Prose::default() };
    let level = style.say("why.call-level", &facts);
    let links = style.say("why.call-links", &facts);
    Some(Prose::join([level, walk, links], " "))
}
