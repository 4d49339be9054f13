//! Variables, their parts, and pointers to those.

use super::Generator;
use super::types::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Global,
    StaticLocal,
    Automatic,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    /// Whether it must keep its value, as the counter of a loop must.
    pub is_fixed: bool,
}

/// An lvalue, written so that a postfix operator can follow it.
pub struct Place {
    pub text: String,
    pub ty: Type,
}

/// What a place is wanted for, which limits where it may be.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Write,
    /// Its address is to be kept no longer than the current block.
    Point,
    /// Its address may be kept anywhere.
    PointForGood,
    /// Its address must be a constant.
    PointStatically,
}

type Test<'t> = &'t dyn Fn(&Type) -> bool;

impl Generator {
    /// Whether a value of this type has a part that is wanted, or is one.
    fn leads_to(&self, ty: &Type, is_wanted: Test<'_>, purpose: Use) -> bool {
        let leads_on = |part: &Type| self.leads_to(part, is_wanted, purpose);
        match ty {
            Type::Unusable => false,
            _ if is_wanted(ty) => true,
            Type::Array(element, _) => leads_on(element),
            // A pointer to a member of a union would outlast that member's turn.
            Type::Record(record)
                if record.is_union && !matches!(purpose, Use::Read | Use::Write) =>
            {
                false
            }
            Type::Record(record) => record.members.iter().any(|(_, ty)| leads_on(ty)),
            Type::Pointer(target, _) => match purpose {
                Use::Read | Use::Point => leads_on(target),
                Use::Write => !self.body.is_pure && leads_on(target),
                Use::PointForGood | Use::PointStatically => false,
            },
            _ => false,
        }
    }

    fn may_use(&self, variable: &Variable, purpose: Use) -> bool {
        match purpose {
            Use::Read => true,
            _ if variable.is_fixed => false,
            Use::Write => !self.body.is_pure || variable.storage == Storage::Automatic,
            Use::Point => true,
            Use::PointForGood | Use::PointStatically => variable.storage == Storage::Global,
        }
    }

    /// A place whose type is wanted, if any is in scope. Subscripts are nested at most `depth` deep.
    pub fn place(&mut self, is_wanted: Test<'_>, purpose: Use, depth: u32) -> Option<Place> {
        let mut candidates = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            let is_visible = self.variables[index + 1..].iter().all(|it| it.name != variable.name);
            if is_visible
                && self.may_use(variable, purpose)
                && self.leads_to(&variable.ty, is_wanted, purpose)
            {
                candidates.push(variable);
            }
        }
        let variable = self.rng.choice(candidates)?;

        let mut place = Place { text: variable.name.clone(), ty: variable.ty.clone() };
        loop {
            let has_other_type = |ty: &Type| *ty != place.ty && is_wanted(ty);
            let can_go_on = self.leads_to(&place.ty, &has_other_type, purpose);
            if !can_go_on || is_wanted(&place.ty) && self.rng.bool() {
                return Some(place);
            }
            place = self.part(place, is_wanted, purpose, depth);
        }
    }

    /// An element, a member or the target of `whole`, which leads to something that is wanted.
    fn part(&mut self, whole: Place, is_wanted: Test<'_>, purpose: Use, depth: u32) -> Place {
        let text = whole.text;
        match whole.ty {
            Type::Record(record) => {
                let members = record.members.iter();
                let members: Vec<_> =
                    members.filter(|(_, ty)| self.leads_to(ty, is_wanted, purpose)).collect();
                let (name, ty) = self.pick(&members);

                let text = match text.strip_prefix("(*").and_then(|it| it.strip_suffix(')')) {
                    Some(pointer) if !pointer.contains(['(', ')']) => format!("{pointer}->{name}"),
                    _ => format!("{text}.{name}"),
                };
                Place { text, ty: ty.clone() }
            }
            Type::Array(element, length) | Type::Pointer(element, length) => {
                let is_constant = purpose == Use::PointStatically;
                let index = self.index(length, if is_constant { 0 } else { depth });
                let text = match self.rng.u32(..8) {
                    _ if is_constant => format!("{text}[{index}]"),
                    0 | 1 => format!("(*{text})"),
                    2 => format!("(*({text} + ({index})))"),
                    3 => format!("({text} + {length})[-1 - (int) ({index})]"),
                    _ => format!("{text}[{index}]"),
                };
                Place { text, ty: (*element).clone() }
            }
            _ => unreachable!("a number has no parts"),
        }
    }

    /// A number from 0 up to, but not including, `length`. At depth 0 it is a constant.
    pub fn index(&mut self, length: usize, depth: u32) -> String {
        if depth == 0 || self.rng.bool() {
            return self.rng.usize(..length).to_string();
        }
        let number = self.integer(depth - 1);
        self.below(number, length as i128).text
    }

    /// A type of pointer for which there is something global to point to.
    pub fn pointer_type(&mut self) -> Type {
        let place = self.place(&|_| true, Use::PointStatically, 0).unwrap();
        match place.ty {
            Type::Array(element, length) if !self.one_in(4) => {
                Type::Pointer(element, self.rng.usize(1..=length))
            }
            ty => Type::Pointer(ty.into(), 1),
        }
    }

    /// A pointer that has at least `reach` elements of type `target` from where it points.
    pub fn pointer(&mut self, target: &Type, reach: usize, may_be_local: bool) -> String {
        self.address(target, reach, if may_be_local { Use::Point } else { Use::PointForGood })
    }

    pub fn constant_pointer(&mut self, target: &Type, reach: usize) -> String {
        self.address(target, reach, Use::PointStatically)
    }

    fn address(&mut self, target: &Type, reach: usize, purpose: Use) -> String {
        let room_in = |ty: &Type| match ty {
            Type::Array(element, length) if **element == *target => *length,
            Type::Pointer(element, length) if **element == *target && purpose == Use::Point => {
                *length
            }
            _ => usize::from(ty == target),
        };
        let Place { text, ty } = self.place(&|ty| room_in(ty) >= reach, purpose, 1).unwrap();
        if ty == *target {
            return format!("&{text}");
        }

        let offset =
            self.index(room_in(&ty) - reach + 1, u32::from(purpose != Use::PointStatically));
        match self.rng.u32(..4) {
            0 => text,
            1 => format!("{text} + ({offset})"),
            _ => format!("&{text}[{offset}]"),
        }
    }
}
