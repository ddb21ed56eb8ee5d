//! Everything that the headers declare, in scope or not, before the passes choose and name it.
//!
//! Until the last pass, an [`ItemId`] is an index into [`Catalog::drafts`].

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::environment::Exports;
use crate::headers::{FileId, Headers};
use crate::model::*;

pub struct Catalog {
    pub target: Target,
    pub headers: Headers,
    exports: Arc<Exports>,
    pub drafts: Vec<Draft>,
    pub records: Vec<Record>,
    /// One for each of `records`.
    pub record_notes: Vec<RecordNotes>,
    /// C's ordinary name space. Macros are not in it.
    pub ordinary: FxHashMap<String, Ordinary>,
    pub tags: FxHashMap<String, ItemId>,
    /// File-scope records by their C spelling, which is how a later translation unit finds them.
    pub named_records: FxHashMap<String, RecordId>,
    /// What a pointer to each typedef of a struct or union points to, unless the typedef has attributes.
    pub record_typedefs: FxHashMap<String, Arc<Pointee>>,
    /// The enumerators that get no word, by their enum and index.
    pub lost_members: FxHashMap<(ItemId, usize), SkipReason>,
    /// Whether any type has been met that gcc and clang lay out differently.
    pub has_disputed_types: bool,
    /// Whether any record has a bit-field that is wider than an `int`.
    pub has_wide_bit_fields: bool,
    /// The data whose variable asks for an alignment, until that is known.
    pub aligned_data: Vec<ItemId>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ordinary {
    Function(ItemId),
    Variable(ItemId),
    Enumerator(ItemId, usize),
    /// For a typedef of a record, the record's own draft.
    Typedef(ItemId),
}

/// Files and lines. Nearly always there is one.
pub type Places = SmallVec<[(FileId, u32); 1]>;

#[derive(Debug, Clone)]
pub struct Draft {
    pub name: String,
    pub kind: DeclarationKind,
    /// Each file and line that declares it.
    pub places: Places,
    pub declaration: String,
    pub comment: String,
    pub whole_comment: WholeComment,
    pub attributes: Arc<Attributes>,
    /// A routine that needs the shim is `Code::Shim` here, whether or not there will be one.
    pub outcome: Result<ItemKind, SkipReason>,
    /// The drafts of the types that it mentions.
    pub needs: Vec<ItemId>,
    /// The names of a record or an enum.
    pub tag: Option<String>,
    pub typedefs: Vec<String>,
    /// Its function pointers with no typedef, each with what follows the draft's name (`param`, or nothing).
    pub pointers: Vec<(String, FunctionType)>,
    /// Whether a macro has taken its name.
    pub is_hidden: bool,
    /// Whether it cannot matter to what is asked for, and so is never read.
    pub is_irrelevant: bool,
    pub usage: Option<Box<Usage>>,
    pub assumed: Vec<String>,
    pub gives_function: bool,
    /// Set for a further word of a macro. It has the macro's `name`, so that filters keep the two together.
    pub variant: Option<Box<Variant>>,
}

#[derive(Debug, Clone)]
pub struct Variant {
    /// The macro whose stem the word has, or the record that the macro names a field of.
    pub owner: ItemId,
    pub affixes: Affixes,
}

/// What goes before and after a stem.
#[derive(Debug, Clone)]
pub struct Affixes {
    pub before: &'static str,
    pub after: String,
}

#[derive(Debug, Clone, Default)]
pub struct RecordNotes {
    pub draft: Option<ItemId>,
    /// Its fields, with those of the records inside it.
    pub nested_fields: u64,
    /// Why gcc and clang lay it out differently, if they do.
    pub dispute: Option<&'static str>,
    pub needs: Vec<ItemId>,
    /// One for each field: its signature, if it is a function pointer with no typedef.
    pub pointers: Vec<Option<Signature>>,
    /// The path that each macro among its fields stands for.
    pub macro_targets: FxHashMap<String, String>,
}

impl Draft {
    pub fn new(name: String, kind: DeclarationKind, outcome: Result<ItemKind, SkipReason>) -> Self {
        Self {
            name,
            kind,
            places: SmallVec::new(),
            declaration: String::new(),
            comment: String::new(),
            whole_comment: WholeComment::default(),
            attributes: Attributes::default().shared(),
            outcome,
            needs: Vec::new(),
            tag: None,
            typedefs: Vec::new(),
            pointers: Vec::new(),
            is_hidden: false,
            is_irrelevant: false,
            usage: None,
            assumed: Vec::new(),
            gives_function: false,
            variant: None,
        }
    }

    /// Each name that C has for it.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let others = self.tag.iter().chain(&self.typedefs).filter(|name| **name != self.name);
        [&self.name].into_iter().chain(others).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// A record's or enum's names, the best first. A tag that starts with `_` counts only without a typedef.
    pub fn type_names(&self) -> Vec<&str> {
        let tag = self.tag.as_ref().filter(|tag| self.typedefs.is_empty() || !tag.starts_with('_'));
        let tag = tag.filter(|tag| !self.typedefs.contains(tag));
        let mut names: Vec<_> = self.typedefs.iter().chain(tag).map(String::as_str).collect();
        names.sort_by_key(|name| name.starts_with('_'));
        names
    }

    pub fn attributes_mut(&mut self) -> &mut Attributes {
        Arc::make_mut(&mut self.attributes)
    }

    pub fn signature(&self) -> Option<&Signature> {
        match &self.outcome {
            Ok(ItemKind::Function(Function { signature, .. }) | ItemKind::Routine(Routine { signature, .. })) => {
                Some(signature)
            }
            _ => None,
        }
    }

    pub fn members(&self) -> &[Enumerator] {
        if let Ok(ItemKind::Enum(found)) = &self.outcome { &found.members } else { &[] }
    }

    pub fn body(&self) -> Option<&Body> {
        self.outcome.as_ref().ok()?.body()
    }
}

impl Body {
    /// The functions, routines and variables that it uses.
    pub(crate) fn callees(&self) -> Vec<ItemId> {
        let mut items = Vec::new();
        self.visit(&mut |node| items.extend(node.callee()));
        items
    }
}

impl Expr {
    /// The function, routine or variable that this node itself uses.
    pub(crate) fn callee(&self) -> Option<ItemId> {
        match &self.kind {
            ExprKind::SymbolAddress(id) => Some(*id),
            ExprKind::Call(call) if let Callee::Item(id) = call.callee => Some(id),
            _ => None,
        }
    }
}

impl Signature {
    /// The C type of a parameter or result that only a shim can pass.
    pub(crate) fn opaque_type(&self) -> Option<&str> {
        let types =
            self.params.iter().map(|param| (&param.ty, &param.c_type)).chain([(&self.result, &self.result_c_type)]);
        types.into_iter().find(|(ty, _)| matches!(ty, Type::Opaque { .. })).map(|(_, c_type)| c_type.as_str())
    }
}

impl FunctionType {
    pub(crate) fn new(signature: Signature, caller: bool) -> Self {
        Self { maker: true, caller, signature }
    }
}

impl Catalog {
    pub fn new(target: Target, headers: Headers, exports: Arc<Exports>) -> Self {
        Self {
            target,
            headers,
            exports,
            drafts: Vec::new(),
            records: Vec::new(),
            record_notes: Vec::new(),
            ordinary: FxHashMap::default(),
            tags: FxHashMap::default(),
            named_records: FxHashMap::default(),
            record_typedefs: FxHashMap::default(),
            lost_members: FxHashMap::default(),
            has_disputed_types: false,
            has_wide_bit_fields: false,
            aligned_data: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn add(&mut self, draft: Draft) -> ItemId {
        self.drafts.push(draft);
        ItemId(self.drafts.len() - 1)
    }

    pub fn add_record(&mut self, record: Record, notes: RecordNotes) -> RecordId {
        self.records.push(record);
        self.record_notes.push(notes);
        RecordId(self.records.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.drafts.len()).map(ItemId)
    }

    pub fn function(&self, name: &str) -> Option<ItemId> {
        if let Some(&Ordinary::Function(id)) = self.ordinary.get(name) { Some(id) } else { None }
    }

    /// Whether it is certain that no library of this machine has the symbol.
    pub fn libraries_lack(&self, symbol: &str) -> bool {
        self.target.has_calls() && self.exports.lacks(symbol)
    }

    /// Whether an object that a header defines is not to be looked for in a library.
    pub fn needs_own_copy_of(&self, symbol: &str) -> bool {
        match self.target.cross {
            Some(_) => self.exports.library_of(symbol).is_none(),
            None => !self.target.is_host || self.libraries_lack(symbol),
        }
    }

    pub fn is_typedef(&self, name: &str) -> bool {
        matches!(self.ordinary.get(name), Some(Ordinary::Typedef(_)))
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        ty.size(&self.target, &self.records)
    }

    pub fn is_in_scope(&self, id: ItemId) -> bool {
        self[id].places.iter().any(|place| self.headers[place.0].in_scope)
    }

    /// The place to show for a draft: its first in scope, else its first.
    pub fn place(&self, id: ItemId) -> Option<(FileId, u32)> {
        let places = &self[id].places;
        places.iter().find(|place| self.headers[place.0].in_scope).or(places.first()).copied()
    }

    pub fn position(&self, id: ItemId) -> Position {
        let position = |(file, line): (FileId, u32)| Position { file: self.headers[file].name.clone(), line };
        self.place(id).map(position).unwrap_or_default()
    }
}

impl Index<ItemId> for Catalog {
    type Output = Draft;

    fn index(&self, id: ItemId) -> &Draft {
        &self.drafts[id.0]
    }
}

impl IndexMut<ItemId> for Catalog {
    fn index_mut(&mut self, id: ItemId) -> &mut Draft {
        &mut self.drafts[id.0]
    }
}
