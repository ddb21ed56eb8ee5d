//! What was written, and what was not.

use std::collections::BTreeMap;

use forthbind_importer::model::{DeclarationKind, Position, SkipReason};

#[derive(Debug, Clone, Default)]
pub struct Rendered {
    /// The bindings.
    pub forth: String,
    /// The C source of `RenderOptions::shim_library`, if any word needs it.
    pub shim: Option<String>,
    /// The symbols that the shim must take from static libraries.
    pub archived: Vec<String>,
    /// What became of each of `Module::items`.
    pub outcomes: Vec<Outcome>,
    /// How many declarations of each kind have words.
    pub bound: BTreeMap<DeclarationKind, usize>,
    /// What the importer skipped, then what the dialect had to.
    pub skipped: Vec<Skip>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Written,
    /// Its words call the shim.
    Shimmed,
    /// It has no words.
    Skipped,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skip {
    pub name: String,
    pub kind: DeclarationKind,
    pub position: Position,
    pub cause: SkipReason,
    /// The cause in words, for reports to borrow.
    pub reason: String,
}

impl Skip {
    pub(crate) fn new(name: String, kind: DeclarationKind, position: Position, cause: SkipReason) -> Self {
        Self { name, kind, position, reason: cause.to_string(), cause }
    }
}
