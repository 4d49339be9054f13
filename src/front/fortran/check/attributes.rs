//! Gathers what a unit's heading and specifications say of each name.
//!
//! A name may get its type in one statement, its dimensions in another and its COMMON block in a
//! third. So no variable is made until all of them have been read.

use std::collections::HashMap;

use super::names::{Symbol, alphabet_index};
use super::types::string;
use super::{Checked, Checker, fail, refuse};
use crate::front::common::Name;
use crate::front::fortran::tree::{
    self, Attribute, DataValue, Dimension, Entity, Heading, IoItem, LetterRange, Specification,
    Type, shared_dimensions,
};
use crate::ir::library::padded;
use crate::ir::program::Expression;
use crate::trace::{Meaning, Role, RoutineKind, TypeId};

const MAX_DIMENSIONS: usize = 7;

/// What is said of one name.
pub struct Attributes<'t> {
    /// Its first mention.
    pub name: &'t Name,
    /// The type that it is declared to have, if any.
    pub ty: Option<TypeId>,
    /// A scalar has none.
    pub dimensions: &'t [Dimension],
    pub role: Role,
    pub is_in_common: bool,
    pub is_saved: bool,
    /// The first values that its declaration gives it, if any.
    pub initial: Option<&'t [DataValue]>,
}

/// The attributes of each name that has been mentioned so far.
#[derive(Default)]
struct AttributeTable<'t> {
    /// In the order of first mention.
    all: Vec<Attributes<'t>>,
    /// The place of each name in `all`, by that name in lower case.
    indexes: HashMap<String, usize>,
}

impl<'t> AttributeTable<'t> {
    /// The attributes of a name. At its first mention, they are those of a plain local variable.
    fn mention(&mut self, name: &'t Name) -> &mut Attributes<'t> {
        let next_index = self.all.len();
        let index = *self.indexes.entry(name.text.to_lowercase()).or_insert(next_index);

        if index == next_index {
            self.all.push(Attributes {
                name,
                ty: None,
                dimensions: &[],
                role: Role::Local,
                is_in_common: false,
                is_saved: false,
                initial: None,
            });
        }
        &mut self.all[index]
    }

    /// Takes the parameters, and the variable that holds a function's result.
    fn add_heading(&mut self, heading: &'t Heading) -> Checked<()> {
        for parameter in &heading.parameters {
            self.set_role(parameter, Role::Parameter)?;
        }

        if heading.kind == RoutineKind::Function {
            self.set_role(&heading.name, Role::Result)?;
        }
        Ok(())
    }

    fn set_role(&mut self, name: &'t Name, role: Role) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.role != Role::Local {
            let message = format!("{} stands twice in this heading", name.text);
            return fail(name.span, message, "rename one");
        }

        attributes.role = role;
        Ok(())
    }

    fn set_type(&mut self, name: &'t Name, ty: TypeId) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.ty.is_some() {
            return fail(name.span, format!("{} has a type already", name.text), "declare it once");
        }

        attributes.ty = Some(ty);
        Ok(())
    }

    fn set_in_common(&mut self, name: &'t Name) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.is_in_common || attributes.role != Role::Local {
            let hint = "only a local variable can be in COMMON, and only once";
            return fail(name.span, format!("{} has its place already", name.text), hint);
        }

        attributes.is_in_common = true;
        Ok(())
    }
}

impl<'t> Checker<'t> {
    /// The attributes of each name of the current unit, in the order of first mention. PARAMETER
    /// and IMPLICIT statements take effect on the way.
    pub(super) fn gather_attributes(&mut self) -> Checked<Vec<Attributes<'t>>> {
        let unit = self.unit();
        let mut table = AttributeTable::default();

        table.add_heading(&unit.heading)?;
        for specification in &unit.specifications {
            self.specification(specification, &mut table)?;
        }

        // The size of a function's type may be a constant that the unit itself defines.
        if let Some(result) = &unit.heading.result {
            table.set_type(&unit.heading.name, self.resolve_type(result, None)?)?;
        }
        Ok(table.all)
    }

    /// Adds to `table` what one declaration says of the names in it. A name may get its type, its
    /// dimensions and its COMMON block from different statements, so no variable is made yet.
    fn specification(
        &mut self,
        specification: &'t Specification,
        table: &mut AttributeTable<'t>,
    ) -> Checked<()> {
        match specification {
            Specification::Typed(ty, attributes, entities) => {
                for entity in entities {
                    self.entity(entity, ty, attributes, table)?;
                }
            }
            Specification::Dimension(declarators) => {
                for declarator in declarators {
                    self.note_dimensions(&declarator.name, &declarator.dimensions, table)?;
                }
            }
            Specification::Common(lists) => {
                for member in lists.iter().flat_map(|list| &list.members) {
                    self.note_dimensions(&member.name, &member.dimensions, table)?;
                    table.set_in_common(&member.name)?;
                }
            }
            // PARAMETER names constants. They are defined at once, since later ones may use them.
            Specification::Parameter(constants) => {
                for constant in constants {
                    let declared_type = table.mention(&constant.name).ty;
                    self.define_constant(&constant.name, &constant.value, declared_type)?;
                }
            }
            // A name with no declared type gets the one that `implicit_types` has for its first
            // letter.
            Specification::ImplicitNone => self.scope_mut().implicit_types.fill(None),
            Specification::Implicit(rules) => {
                for (ty, ranges) in rules {
                    let ty = self.resolve_type(ty, None)?;
                    for range in ranges {
                        self.set_implicit_type(range, ty)?;
                    }
                }
            }

            Specification::SaveAll => self.scope_mut().saves_all = true,
            Specification::Save(names) => {
                for name in names {
                    table.mention(name).is_saved = true;
                }
            }
            Specification::External(names) => {
                self.scope_mut()
                    .externals
                    .extend(names.iter().map(|name| name.text.to_lowercase()));
            }
            Specification::Intrinsic(names) => {
                self.scope_mut()
                    .intrinsics
                    .extend(names.iter().map(|name| name.text.to_lowercase()));
            }

            // These take effect once the variables are made. Variables get their cells in the order
            // in which they are first mentioned, and DATA counts for that.
            Specification::Data(sets) => {
                for target in sets.iter().flat_map(|set| &set.targets) {
                    if let IoItem::Value(designator) = target
                        && let tree::ExpressionKind::Name(name) = &*designator.kind
                    {
                        table.mention(name);
                    }
                }
            }
            Specification::Equivalence(_) | Specification::StatementFunction(_) => {}
        }
        Ok(())
    }

    /// Adds to `table` what a statement with this type and these `attributes` says of one name.
    fn entity(
        &mut self,
        entity: &'t Entity,
        ty: &Type,
        attributes: &'t [Attribute],
        table: &mut AttributeTable<'t>,
    ) -> Checked<()> {
        let name = &entity.declarator.name;
        let dimensions = match entity.declarator.dimensions.as_slice() {
            [] => shared_dimensions(attributes).unwrap_or_default(),
            own => own,
        };
        self.note_dimensions(name, dimensions, table)?;

        let ty = self.resolve_type(ty, entity.size.as_ref())?;
        table.set_type(name, ty)?;

        let mut values = entity.values.as_slice();
        for attribute in attributes {
            let word = attribute.name.text.to_uppercase();
            match (word.as_str(), values) {
                // INTENT only promises how a parameter is used.
                ("DIMENSION" | "INTENT", _) => {}
                ("SAVE", _) => table.mention(name).is_saved = true,
                ("EXTERNAL", _) => {
                    self.scope_mut().externals.insert(name.text.to_lowercase());
                }
                ("PARAMETER", [only]) if dimensions.is_empty() => {
                    self.define_constant(name, &only.value, Some(ty))?;
                    values = &[];
                }
                ("PARAMETER", []) => {
                    return fail(
                        name.span,
                        format!("{} needs a value", name.text),
                        "add = and one",
                    );
                }
                ("PARAMETER", _) => return refuse("a constant array", name.span, "use DATA"),
                _ => return refuse(&word, attribute.name.span, "leave it out"),
            }
        }

        if !values.is_empty() {
            table.mention(name).initial = Some(values);
        }
        Ok(())
    }

    /// Mentions a name, and notes any dimensions that it is given.
    fn note_dimensions(
        &self,
        name: &'t Name,
        dimensions: &'t [Dimension],
        table: &mut AttributeTable<'t>,
    ) -> Checked<()> {
        let attributes = table.mention(name);
        if dimensions.is_empty() {
            return Ok(());
        }

        if dimensions.len() > MAX_DIMENSIONS {
            let message = format!("an array has at most {MAX_DIMENSIONS} dimensions");
            return fail(name.span, message, "use fewer");
        }

        // Dimensions may be given again, if they are written alike.
        let earlier = self.dimension_texts(attributes.dimensions);
        if !earlier.is_empty() && earlier != self.dimension_texts(dimensions) {
            let message = format!("{} has other dimensions already", name.text);
            return fail(name.span, message, "give them once");
        }

        attributes.dimensions = dimensions;
        Ok(())
    }

    fn define_constant(
        &mut self,
        name: &Name,
        value: &tree::Expression,
        declared_type: Option<TypeId>,
    ) -> Checked<()> {
        let ty = declared_type.map_or_else(|| self.implicit_type(name), Ok)?;
        let value = self.constant(value, ty)?;

        let literal = if self.is_string(ty) {
            let text = value.text();
            let declared_length = self.types[ty].size as usize;
            let length = if self.has_assumed_length(ty) { text.len() } else { declared_length };
            string(&padded(text).take(length).collect::<String>(), name.span)
        } else {
            Expression::literal(value.cell(), ty, name.span)
        };

        self.record_declaration(name, Meaning::Constant { value: value.cell() });
        self.bind(name, Symbol::Constant(literal));
        Ok(())
    }

    fn set_implicit_type(&mut self, range: &LetterRange, ty: TypeId) -> Checked<()> {
        let first = letter_index(&range.first)?;
        let last = letter_index(&range.last)?;

        // A range that runs backward has just its last letter.
        self.scope_mut().implicit_types[first.min(last)..=last].fill(Some(ty));
        Ok(())
    }
}

/// The place in the alphabet of a name, which must be a single letter.
fn letter_index(name: &Name) -> Checked<usize> {
    match name.text.to_ascii_lowercase().as_bytes() {
        &[letter @ b'a'..=b'z'] => Ok(alphabet_index(letter)),
        _ => fail(name.span, "IMPLICIT takes single letters", "write IMPLICIT INTEGER (A-Z)"),
    }
}
