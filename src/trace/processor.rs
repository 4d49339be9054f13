//! The machine from one instruction to the next: IP, the registers and the flags.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Address, CodeAddress, State, Value};
use crate::settings::choice;

/// An instruction that has just run, and the registers after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Executed {
    pub address: CodeAddress,
    pub text: Arc<str>,
    #[serde(flatten)]
    pub after: After,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum After {
    PMachine {
        op: String,
        l: u32,
        m: i64,
        pc: CodeAddress,
        bp: Address,
        sp: Address,
    },
    Abstract {
        ip: CodeAddress,
        /// Those that it set, by name.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        registers: Vec<(String, Value)>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        flags: Option<Flags>,
    },
}

choice! {
    /// What the last comparison found of its first operand.
    Flags { Equal = "equal", Less = "less", Greater = "greater" }
}

impl From<Ordering> for Flags {
    fn from(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::Less,
            Ordering::Equal => Self::Equal,
            Ordering::Greater => Self::Greater,
        }
    }
}

/// What one instruction did.
#[derive(Clone, Debug, Default)]
pub struct Effect {
    pub address: CodeAddress,
    pub cells: Vec<Address>,
    pub registers: Vec<String>,
    pub sets_flags: bool,
    /// FP, TOS and the length of the output before it.
    pub fp: Address,
    pub tos: Address,
    pub output: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Processor {
    /// The instruction that is to run next.
    pub ip: CodeAddress,
    /// How many have run.
    pub count: u64,
    /// Those that have been set, in the order of their names.
    pub registers: Vec<(String, Value)>,
    pub flags: Option<Flags>,
    pub last: Option<Effect>,
    /// Whether the last event was the end of an instruction.
    pub has_just_run: bool,
    pub(super) running: Effect,
}

impl State<'_> {
    /// Ends the instruction at IP. `None` if there is no such instruction.
    pub(super) fn complete(
        &mut self,
        ip: CodeAddress,
        registers: &[(String, Value)],
        flags: Option<Flags>,
    ) -> Option<()> {
        let processor = &mut self.processor;
        let address = std::mem::replace(&mut processor.ip, ip);
        self.header.code.get(address as usize)?;
        for (name, value) in registers {
            let order = |name: &String| (name.len(), name.clone());
            match processor.registers.binary_search_by_key(&order(name), |(own, _)| order(own)) {
                Ok(at) => processor.registers[at].1 = *value,
                Err(at) => processor.registers.insert(at, (name.clone(), *value)),
            }
        }
        let next =
            Effect { fp: self.fp, tos: self.tos, output: self.output.len(), ..Effect::default() };
        processor.last = Some(Effect {
            address,
            registers: registers.iter().map(|(name, _)| name.clone()).collect(),
            sets_flags: flags.is_some(),
            ..std::mem::replace(&mut processor.running, next)
        });
        processor.flags = flags.or(processor.flags);
        (processor.count, processor.has_just_run) = (self.step, true);
        Some(())
    }

    /// A cell or a register as a listing of the machine gives it: a bare number, if it can be.
    pub fn raw(&self, value: Value) -> String {
        match value {
            Value::Unset => "?".into(),
            Value::Nil => "nil".into(),
            Value::Address { at, .. } => self.shown_address(at).to_string(),
            Value::Code(address) => address.to_string(),
            Value::Real(number) | Value::Extended(number, _) => super::format_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(letter) if letter.is_control() => format!("#{}", u32::from(letter)),
            Value::Char(letter) => format!("'{letter}'"),
            Value::Text(_) => {
                format!("{:?}", self.memory.text(value).iter().take(12).collect::<String>())
            }
            Value::Integer(number) => number.to_string(),
        }
    }
}
