//! A discipline: an answer to each "what if the language did it the other way?".

use serde::{Deserialize, Serialize};

use super::{Choice, choice};

choice! {
    /// Whether a name means what encloses its use in the text, or what was last declared in the
    /// run.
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
    /// The kind of scope that this way of access implements.
    pub fn scope(self) -> Scope {
        if matches!(self, Self::Deep | Self::Shallow) { Scope::Dynamic } else { Scope::Static }
    }

    /// Whether it uses a display of any kind.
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
    /// The mode with this name, or with another that textbooks use for it. The error is a hint.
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

    /// Whether the parameter is copied to the argument on return.
    pub fn copies_back(self) -> bool {
        matches!(self, Self::Result | Self::ValueResult)
    }
}

choice! {
    /// When the address for a copy back is taken.
    CopyAddress { Call = "call", Return = "return" }
}

choice! {
    /// The order in which a list of parameters or arguments is taken.
    Order { LeftToRight = "left-to-right", RightToLeft = "right-to-left" }
}

impl Order {
    /// Puts `items`, which come from left to right, in this order.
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
    /// How an exception finds its handler.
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

/// The rules by which a program is compiled. A trace's header records them.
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
    /// The mode of every parameter that has none in `single`.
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
