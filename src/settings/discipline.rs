//! A discipline: an answer to each "what if the language did it the other way?".

use serde::{Deserialize, Serialize};

use super::{Choice, Settings, choice};
use crate::source::{Diagnostic, list};

choice! {
    Scope { Static = "static", Dynamic = "dynamic" }
}

choice! {
    /// How a routine reaches a name that is not its own.
    Access {
        Chain = "chain",
        Display = "display",
        LocalDisplay = "local-display",
        CopiedDisplay = "copied-display",
        Deep = "deep",
        Shallow = "shallow",
    }
}

impl Access {
    pub fn scope(self) -> Scope {
        if matches!(self, Self::Deep | Self::Shallow) { Scope::Dynamic } else { Scope::Static }
    }

    pub fn is_display(self) -> bool {
        matches!(self, Self::Display | Self::LocalDisplay | Self::CopiedDisplay)
    }
}

choice! {
    /// When a routine that is passed gets its environment: as it is passed, or as it is called.
    Binding { Deep = "deep", Shallow = "shallow" }
}

choice! {
    /// How a parameter is passed.
    Mode {
        Value = "value",
        Reference = "reference",
        Result = "result",
        ValueResult = "value-result",
        Name = "name",
        Need = "need",
        Macro = "macro",
    }
}

impl Mode {
    /// As [`Choice::parse`], with the other names that textbooks use.
    pub fn of_word(word: &str) -> Result<Self, String> {
        match word.to_ascii_lowercase().as_str() {
            "copy-restore" => Ok(Self::ValueResult),
            "ref" => Ok(Self::Reference),
            "out" => Ok(Self::Result),
            _ => Self::parse(word),
        }
    }

    /// Whether the argument is passed as a thunk.
    pub fn is_lazy(self) -> bool {
        matches!(self, Self::Name | Self::Need | Self::Macro)
    }

    pub fn copies_back(self) -> bool {
        matches!(self, Self::Result | Self::ValueResult)
    }
}

choice! {
    /// When the address for a copy back is taken.
    CopyAddress { Call = "call", Return = "return" }
}

choice! {
    Order { LeftToRight = "left-to-right", RightToLeft = "right-to-left" }
}

impl Order {
    pub fn arrange<T>(self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        if self == Self::RightToLeft {
            items.reverse();
        }
        items
    }
}

choice! {
    /// Where activation records lie.
    Allocation { Auto = "auto", Stack = "stack", Static = "static", Heap = "heap" }
}

choice! {
    Unwind { HandlerStack = "handler-stack", Flag = "flag" }
}

choice! {
    /// Whether a routine with no inner routines sets its display slot.
    LeafDisplay { Update = "update", Skip = "skip" }
}

choice! {
    /// How a `case` finds its arm.
    Dispatch { Chain = "chain", JumpTable = "jump-table", HashTable = "hash-table" }
}

choice! {
    /// Where the main program's variables lie.
    Globals { Frame = "frame", Static = "static" }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Discipline {
    pub scope: Scope,
    pub access: Access,
    pub binding: Binding,
    pub copy_address: CopyAddress,
    pub copy_order: Order,
    pub argument_order: Order,
    /// In a trace's header, never `auto`.
    pub alloc: Allocation,
    pub unwind: Unwind,
    pub leaf_display: LeafDisplay,
    #[serde(default)]
    pub case: Dispatch,
}

/// The modes that take the place of the declared ones.
#[derive(Clone, Debug, Default)]
pub struct Passing {
    pub all: Option<Mode>,
    /// By `routine.parameter`, as given; the last wins.
    pub single: Vec<(String, Mode)>,
}

impl Passing {
    /// Takes in a list such as `name` or `value,swap.x=name`.
    pub fn choose(&mut self, text: &str) -> Result<(), String> {
        for item in text.split(',').map(str::trim) {
            match item.split_once('=') {
                None if item == "declared" => *self = Self::default(),
                None => self.all = Some(Mode::of_word(item)?),
                Some((path, mode)) if path.contains('.') => {
                    self.single.push((path.trim().to_owned(), Mode::of_word(mode.trim())?))
                }
                Some(_) => {
                    return Err("name a parameter with its routine, as in swap.x=name".into());
                }
            }
        }
        Ok(())
    }
}

impl Settings {
    /// The discipline that the settings come to. A combination with no meaning is an error,
    /// unless one of the two was only inherited: then the nearer wins.
    pub fn discipline(&self) -> Result<Discipline, Diagnostic> {
        let mut chosen = self.chosen;
        let yields = |name: &str, to: &str| self.distance(name) > self.distance(to);
        let refuse = |one: String, other: String, hint: String| {
            Err(Diagnostic::usage(format!("{one} has no meaning with {other}")).hint(hint))
        };
        let access = format!("access={}", chosen.access.name());
        if chosen.access.scope() != chosen.scope {
            if self.given("access").is_none()
                || self.given("scope").is_some() && yields("access", "scope")
            {
                chosen.access =
                    if chosen.scope == Scope::Dynamic { Access::Deep } else { Access::Chain };
            } else if self.is_inherited("scope") && yields("scope", "access") {
                chosen.scope = chosen.access.scope();
            } else {
                let fitting = list(
                    Access::ALL.iter().filter(|a| a.scope() == chosen.scope).map(|a| a.name()),
                    "or",
                );
                let hint = format!(
                    "give --scope {}, or make access {fitting}",
                    chosen.access.scope().name()
                );
                return refuse(access, format!("scope={}", chosen.scope.name()), hint);
            }
        }
        if chosen.scope == Scope::Dynamic
            && self.blocks == super::Blocks::Merged
            && !yields("blocks", "scope")
        {
            return refuse(
                "blocks=merged".into(),
                "scope=dynamic".into(),
                "a block's names must come and go with it; leave blocks out".into(),
            );
        }
        let cause = if chosen.scope == Scope::Dynamic { "scope" } else { "access" };
        if chosen.alloc == Allocation::Static
            && chosen.access != Access::Chain
            && yields("alloc", cause)
        {
            chosen.alloc = Allocation::Auto;
        }
        if chosen.alloc == Allocation::Static && chosen.access != Access::Chain {
            if chosen.scope == Scope::Dynamic && !yields("scope", "alloc") {
                return refuse(
                    "scope=dynamic".into(),
                    "alloc=static".into(),
                    "dynamic scope needs --alloc stack or heap".into(),
                );
            } else if !yields("access", "alloc") {
                let hint = "every variable then has a fixed address; leave access out, or give --alloc stack".into();
                return refuse(access, "alloc=static".into(), hint);
            }
            (chosen.scope, chosen.access) = (Scope::Static, Access::Chain);
        }
        if chosen.leaf_display == LeafDisplay::Skip && !chosen.access.is_display() {
            if !self.is_inherited("leaf-display") {
                return refuse(
                    "leaf-display=skip".into(),
                    format!("access={}", chosen.access.name()),
                    "give --access display".into(),
                );
            }
            chosen.leaf_display = LeafDisplay::Update;
        }
        Ok(chosen)
    }
}
