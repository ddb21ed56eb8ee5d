//! The definitions of a file, or of a part of one, in the order and the groups in which they are printed.

use std::collections::{BTreeSet, HashMap};

use forthbind_importer::model::ItemId;

use super::{Crossing, Definition, Helper, Token};

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub sections: Vec<Section>,
}

/// The words from one header, or those that options asked for.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// None if it goes on with the section before it.
    pub title: Option<String>,
    pub paragraphs: Vec<Paragraph>,
}

/// The words of one item, or of constants that follow one another.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Paragraph {
    /// The item whose declaration and comment stand above it.
    pub heading: Option<ItemId>,
    pub groups: Vec<Group>,
}

/// Definitions that are laid out together.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    /// What stands above them. Each line is a paragraph.
    pub comment: String,
    pub layout: Layout,
    pub definitions: Vec<Definition>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Layout {
    /// One after another.
    Plain,
    /// Constants, in columns.
    Table,
    /// Colon definitions, with their effects and their bodies in columns.
    Accessors,
    /// The members of an enumeration, with its name if the host is given one.
    Enumeration(Option<String>),
}

impl Group {
    pub(crate) fn new(layout: Layout, definitions: Vec<Definition>) -> Self {
        Self { comment: String::new(), layout, definitions }
    }
}

impl Program {
    /// An empty part that goes on with the section before it.
    pub(crate) fn continuation() -> Self {
        Self { sections: vec![Section { title: None, paragraphs: Vec::new() }] }
    }

    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        self.sections.iter().flat_map(|section| &section.paragraphs).flat_map(|paragraph| &paragraph.groups)
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.groups().flat_map(|group| &group.definitions)
    }

    pub(crate) fn definitions_mut(&mut self) -> impl Iterator<Item = &mut Definition> {
        let paragraphs = self.sections.iter_mut().flat_map(|section| &mut section.paragraphs);
        paragraphs.flat_map(|paragraph| &mut paragraph.groups).flat_map(|group| &mut group.definitions)
    }

    /// Each name with the definition that does its work: for a synonym or a deferred word, that of the other word.
    pub fn words(&self) -> HashMap<&str, &Definition> {
        let mut words = HashMap::new();
        for definition in self.definitions() {
            let other = definition.uses().next().filter(|_| definition.effect.is_none());
            let working = other.and_then(|other| words.get(other).copied()).unwrap_or(definition);
            words.insert(definition.name.as_str(), working);
        }
        words
    }

    /// The symbols that the words import, each with whether it is weak. One may come several times.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, bool)> {
        self.definitions().filter_map(|definition| match definition.crossing.as_deref()? {
            Crossing::Function { symbol, .. } => Some((symbol.as_str(), false)),
            Crossing::Address { symbol, is_weak } => Some((symbol.as_str(), *is_weak)),
            Crossing::Pointer(_) | Crossing::Callback(_) => None,
        })
    }

    /// The helpers that the definitions need, each after those that it uses.
    pub fn helpers(&self) -> BTreeSet<Helper> {
        let mut needed = BTreeSet::new();
        for token in self.definitions().flat_map(|definition| definition.body.tokens()) {
            if let Token::Helper(helper) = token {
                helper.require(&mut needed);
            }
        }
        needed
    }
}
