//! What one instruction has just done; and, on a P-machine, how `base(L)` finds a frame.

use serde_json::{Value as Json, json};

use super::{title, with};
use crate::figure::prose::{Prose, shorten};
use crate::figure::stack::rows::field_label;
use crate::figure::style::Style;
use crate::settings::Choice;
use crate::trace::{
    Action, Address, CodeLine, Control, Effect, Frame, PInstruction, Role, State, Value,
};

/// A longer walk has its middle left out.
const MAX_HOPS: usize = 3;

/// A title and an explanation, if any instruction has run.
pub fn instruction(state: &State<'_>, style: &Style<'_>) -> Option<(Prose, Prose)> {
    let last = state.processor.last.as_ref()?;
    let (header, ip) = (state.header, state.processor.ip);
    let line = &header.code[last.address as usize];
    let printed = state.output.get(last.output..).filter(|text| !text.is_empty());
    let facts = json!({
        "address": last.address,
        "text": shorten(&line.text, 56),
        "line": line.line,
        "about": shorten(&line.about, 40),
        "ip": ip,
        "jumps": ip != last.address + 1,
        "is_branch": line.control == Some(Control::Branch),
        "printed": printed.map(|text| shorten(text.trim(), 40)),
        "fp": state.shown_address(state.fp),
        "tos": state.shown_address(header.stack_pointer(state.tos)),
    });
    let explanation = match line.pcode {
        Some(instruction) => of_p_machine(state, instruction, last, facts.clone(), style),
        None => of_abstract_machine(state, line, last, facts.clone(), style),
    };
    Some((style.say("instruction.title", facts), explanation))
}

fn of_abstract_machine(
    state: &State<'_>,
    line: &CodeLine,
    last: &Effect,
    facts: Json,
    style: &Style<'_>,
) -> Prose {
    const FEW: usize = 2;
    let cell = |&at: &Address| {
        json!({
            "address": state.shown_address(at),
            "value": state.raw(state.memory.get(at)),
            "name": cell_name(state, at, style),
        })
    };
    let set = state.processor.registers.iter().filter(|(name, _)| last.registers.contains(name));
    let more = json!({
        "does": line.does.map(|step| style.word(&format!("does.{}", step.name()))),
        "by": line.by,
        "is_return": line.does.is_some_and(|step| step.is_of_return()),
        "cells": last.cells.iter().take(FEW).map(cell).collect::<Vec<_>>(),
        "more_cells": last.cells.len().saturating_sub(FEW),
        "registers": set.map(|(name, value)| json!({ "name": name, "value": state.raw(*value) })).collect::<Vec<_>>(),
        "flags": state.processor.flags.filter(|_| last.sets_flags),
        "moves_fp": last.fp != state.fp && state.header.discipline.alloc != crate::settings::Allocation::Static,
        "moves_tos": last.tos != state.tos,
        "halts": line.control == Some(Control::Halt),
    });
    style.say("instruction.abstract", with(facts, more))
}

/// What the cell at `address` is called, if it is in a field near the top of the stack or is static.
fn cell_name(state: &State<'_>, address: Address, style: &Style<'_>) -> Option<String> {
    const NEAR: usize = 64;
    let header = state.header;
    let frames = state.building.iter().rev().chain(state.frames.iter().rev().take(NEAR));
    let (routine, field, offset) =
        header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)?;
    Some(match field.role {
        Role::Local | Role::Parameter => header.name_part(field, offset, None),
        _ => field_label(header, style, routine, field).prose().plain(),
    })
}

fn of_p_machine(
    state: &State<'_>,
    instruction: PInstruction,
    last: &Effect,
    facts: Json,
    style: &Style<'_>,
) -> Prose {
    let PInstruction { action, l, m } = instruction;
    let at = |address: Address| state.memory.get(address).number();
    let link = state.header.convention.machine.static_link();
    let bases: Vec<i64> = std::iter::successors(Some(last.fp.into()), |&base| {
        Some(at((base as Address).wrapping_add(link)))
    })
    .take(l as usize + 1)
    .collect();
    let more = json!({
        "action": action,
        "l": l,
        "m": m,
        "base": bases[l as usize],
        "cell": bases[l as usize].saturating_add(m),
        "top": at(state.tos.wrapping_sub(1)),
        "popped": at(state.tos),
        "caller": last.fp,
        "back": last.address + 1,
        "is_main": state.fp == 0,
    });
    let follows_links = l > 0 && matches!(action, Action::Load | Action::Store | Action::Call);
    let walk = follows_links.then(|| style.say("why.base", walk(state, &bases)));
    Prose::join(
        walk.into_iter().chain([style.say("instruction.p-machine", with(facts, more))]),
        " ",
    )
}

/// The facts of `base(L)`, from the bases that it passes through.
fn walk(state: &State<'_>, bases: &[i64]) -> Json {
    let (l, link) = (bases.len() - 1, i64::from(state.header.convention.machine.static_link()));
    let hops = bases.array_windows().zip(1..).filter(|&(_, nth)| nth < MAX_HOPS || nth == l);
    let hops: Vec<Json> = hops
        .map(|([from, to], nth)| {
            json!({
                "nth": nth,
                "cell": from.saturating_add(link),
                "base": to,
            })
        })
        .collect();
    json!({ "l": l, "start": bases[0], "hops": hops })
}

/// How `base(L)` goes along `chain`.
pub fn base(state: &State<'_>, chain: &[&Frame], style: &Style<'_>) -> Prose {
    let bases: Vec<i64> = chain.iter().map(|frame| frame.fp.into()).collect();
    style.say("why.base", walk(state, &bases))
}

/// On a P-machine: the CAL that made the newest frame, why its L is what it is, and where that leads.
pub fn call_level(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (header, top) = (state.header, state.top()?);
    let Value::Code(back) = state.cell(top, Role::ReturnAddress)? else { return None };
    let line = header.code.get(back.checked_sub(1)? as usize)?;
    let (l, caller) = (line.pcode?.l, state.frame(top.caller?)?);
    let chain: Vec<&Frame> = state.chain(caller).take(l as usize + 1).collect();
    let enclosing = chain.get(l as usize);
    let facts = json!({
        "text": line.text,
        "l": l,
        "routine": header[top.routine].name,
        "caller_routine": header[caller.routine].name,
        "caller": title(state, caller),
        "caller_base": caller.fp,
        "is_self": caller.routine == top.routine,
        "encloses": header.enclosing(caller.routine).any(|outer| outer == top.routine),
        "enclosing": enclosing.map(|frame| title(state, frame)),
        "base": enclosing.map(|frame| frame.fp),
    });
    let walk = (l > 0 && enclosing.is_some()).then(|| base(state, &chain, style));
    Some(Prose::join(
        [style.say("why.call-level", facts.clone())]
            .into_iter()
            .chain(walk)
            .chain([style.say("why.call-links", facts)]),
        " ",
    ))
}
