//! Finds, by names alone, which declarations and macros can matter to a narrow import, so that no other is read.
//!
//! The passes choose by what has been read, and need no help from here. This only has to find too much rather than too
//! little. From the names that are asked for, it follows:
//!
//! | From | To |
//! |---|---|
//! | a declaration | all that its syntax tree refers to |
//! | a macro | all that its tokens name or could be pasted into, and the records that have such a member |
//! | a record | the macros that may name one of its fields |
//! | any name | the names that are the same but for case, since they change its spelling in Forth |

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::catalog::{Catalog, Ordinary};
use crate::clang::{Cursor, CursorKind};
use crate::declarations::Declared;
use crate::headers::{FileId, HeaderTexts};
use crate::macros::{MacroTable, Prototype};
use crate::model::{DeclarationKind, ItemId};
use crate::passes::Filter;
use crate::text::without_case;

/// What is asked for.
pub struct Demand<'a> {
    options: &'a Options,
    filter: &'a Filter,
    prototypes: &'a [Prototype],
    /// The C names that `Options::used_words` may hold, without their case.
    used: Option<FxHashSet<u64>>,
}

impl<'a> Demand<'a> {
    pub fn new(options: &'a Options, filter: &'a Filter, prototypes: &'a [Prototype]) -> Self {
        let names_in = |word: &String| {
            let unmarked = word.replace(['^', '~'], "");
            let parts = unmarked.split(|c: char| c.is_ascii_punctuation() && !"_$".contains(c));
            parts.map(without_case).collect::<Vec<_>>()
        };
        let used = options.used_words.as_ref().map(|words| words.iter().flat_map(names_in).collect());
        Self { options, filter, prototypes, used }
    }

    fn is_by_name(&self) -> bool {
        self.used.is_some() || (!self.options.allow.is_empty() && !self.options.keeps_unallowed)
    }

    /// Whether a C name is asked for, as far as the name alone tells.
    pub fn may_want(&self, name: &str) -> bool {
        let is_used = self.used.as_ref().is_some_and(|used| used.contains(&without_case(name)));
        !self.is_by_name() || is_used || (!self.options.allow.is_empty() && self.filter.keeps(name))
    }

    fn wants(&self, name: &Named, is_chosen: impl FnOnce() -> bool) -> bool {
        let is_named = self.used.as_ref().is_some_and(|used| used.contains(&name.key))
            || (!self.options.allow.is_empty() && self.filter.keeps(name.text));
        let is_required =
            self.prototypes.iter().any(|prototype| prototype.name == name.text) || self.filter.requires(name.text);
        is_required || if self.is_by_name() { is_named } else { is_chosen() }
    }
}

/// Marks the drafts and macros that need not be read.
pub fn narrow<'u>(
    demand: &Demand,
    catalog: &mut Catalog,
    table: &mut MacroTable<'u>,
    declared: &Declared<'u>,
    texts: &HeaderTexts<'u>,
) {
    if !demand.is_by_name() && demand.options.from.is_empty() {
        return;
    }
    let names = names_of(catalog, table);
    let Some(Found { drafts, macros }) = Search::new(catalog, table, declared, texts, &names).run(demand) else {
        return;
    };
    for (draft, _) in catalog.drafts.iter_mut().zip(drafts).filter(|(_, is_found)| !is_found) {
        draft.is_irrelevant = true;
        draft.places.clear();
    }
    table.entries.iter_mut().zip(macros).for_each(|(entry, is_found)| entry.is_irrelevant = !is_found);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Thing {
    Draft(ItemId),
    /// An index into the table's entries.
    Macro(usize),
}

#[derive(Clone, Copy)]
struct Named<'a> {
    key: u64,
    text: &'a str,
    thing: Thing,
}

/// Every name, sorted by key.
fn names_of<'a>(catalog: &'a Catalog, table: &'a MacroTable) -> Vec<Named<'a>> {
    let of_drafts = catalog.ids().flat_map(|id| catalog[id].names().map(move |name| (name, Thing::Draft(id))));
    let enumerators = catalog.ordinary.iter().filter_map(|(name, ordinary)| match ordinary {
        Ordinary::Enumerator(id, _) => Some((name.as_str(), Thing::Draft(*id))),
        _ => None,
    });
    let macros = table.entries.iter().enumerate().map(|(index, entry)| (entry.name.as_str(), Thing::Macro(index)));
    let all = of_drafts.chain(enumerators).chain(macros);
    let mut names: Vec<_> = all.map(|(text, thing)| Named { key: without_case(text), text, thing }).collect();
    names.sort_unstable_by_key(|name| name.key);
    names
}

struct Found {
    drafts: Vec<bool>,
    macros: Vec<bool>,
}

struct Search<'a, 'u> {
    catalog: &'a Catalog,
    table: &'a MacroTable<'u>,
    declared: &'a Declared<'u>,
    texts: &'a HeaderTexts<'u>,
    names: &'a [Named<'a>],
    /// The records that have a field of each name.
    owners: FxHashMap<String, Vec<ItemId>>,
    found: Found,
    pending: Vec<Thing>,
    /// Every token that the macros found so far may expand to.
    tokens: FxHashSet<Rc<str>>,
    new_tokens: Vec<Rc<str>>,
}

impl<'a, 'u> Search<'a, 'u> {
    fn new(
        catalog: &'a Catalog,
        table: &'a MacroTable<'u>,
        declared: &'a Declared<'u>,
        texts: &'a HeaderTexts<'u>,
        names: &'a [Named<'a>],
    ) -> Self {
        let mut owners = FxHashMap::<_, Vec<_>>::default();
        for id in catalog.ids().filter(|&id| catalog[id].kind == DeclarationKind::Record) {
            let parts = declared.cursors[id.0][0].definition().into_iter().flat_map(Cursor::descendants);
            for field in parts.filter(|part| part.kind() == CursorKind::FieldDecl) {
                owners.entry(field.spelling()).or_default().push(id);
            }
        }
        let found = Found { drafts: vec![false; catalog.drafts.len()], macros: vec![false; table.entries.len()] };
        let (pending, tokens, new_tokens) = Default::default();
        Self { catalog, table, declared, texts, names, owners, found, pending, tokens, new_tokens }
    }

    /// None if everything must be read.
    fn run(mut self, demand: &Demand) -> Option<Found> {
        for name in self.names {
            if demand.wants(name, || self.files_of(name.thing).iter().any(|&it| self.catalog.headers[it].is_chosen)) {
                self.add(name.thing);
            }
        }
        let aliases = self.possible_aliases();
        let mut pasted_from = 0;
        // Each of the later steps looks at everything, and so waits until the quick ones are done.
        while !self.pending.is_empty() {
            self.follow_references();
            for (index, owners) in &aliases {
                if owners.as_ref().is_none_or(|owners| owners.iter().any(|owner| self.found.drafts[owner.0])) {
                    self.add(Thing::Macro(*index));
                }
            }
            self.add_namesakes()?;
            while self.tokens.contains("##") && self.pending.is_empty() && pasted_from < self.tokens.len() {
                pasted_from = self.tokens.len();
                self.add_pasted_names();
                self.follow_tokens();
            }
        }
        Some(self.found)
    }

    fn is_found(&mut self, thing: Thing) -> &mut bool {
        match thing {
            Thing::Draft(id) => &mut self.found.drafts[id.0],
            Thing::Macro(index) => &mut self.found.macros[index],
        }
    }

    fn add(&mut self, thing: Thing) {
        if !std::mem::replace(self.is_found(thing), true) {
            self.pending.push(thing);
        }
    }

    fn add_token(&mut self, token: Rc<str>) {
        if self.tokens.insert(Rc::clone(&token)) {
            self.new_tokens.push(token);
        }
    }

    fn files_of(&self, thing: Thing) -> Vec<FileId> {
        match thing {
            Thing::Draft(id) => self.catalog[id].places.iter().map(|place| place.0).collect(),
            Thing::Macro(index) => {
                self.table.entries[index].cursors.iter().filter_map(|&it| Some(self.texts.place(it)?.0)).collect()
            }
        }
    }

    fn is_in_scope(&self, thing: Thing) -> bool {
        self.files_of(thing).iter().any(|&file| self.catalog.headers[file].in_scope)
    }

    fn things_named(&self, text: &str) -> Vec<Thing> {
        let key = without_case(text);
        let alike = self.names[self.names.partition_point(|name| name.key < key)..].iter();
        alike.take_while(|name| name.key == key).filter(|name| name.text == text).map(|name| name.thing).collect()
    }

    /// Adds the declarations of a name. `__builtin_strlen` stands for `strlen`.
    fn add_declarations(&mut self, name: &str) {
        let things = self.things_named(name.strip_prefix("__builtin_").unwrap_or(name));
        things.into_iter().filter(|thing| matches!(thing, Thing::Draft(_))).for_each(|thing| self.add(thing));
    }

    fn follow_references(&mut self) {
        while let Some(thing) = self.pending.pop() {
            match thing {
                Thing::Draft(id) => self.follow_declarations(id),
                Thing::Macro(index) => self.add_token(self.table.entries[index].name.as_str().into()),
            }
            self.follow_tokens();
        }
    }

    fn follow_declarations(&mut self, id: ItemId) {
        for part in self.declared.cursors[id.0].iter().flat_map(|cursor| cursor.descendants()) {
            let is_reference = matches!(part.kind(), CursorKind::TypeRef | CursorKind::DeclRefExpr);
            let named = part.referenced().filter(|_| is_reference).unwrap_or(part);
            match named.kind() {
                CursorKind::StructDecl | CursorKind::UnionDecl | CursorKind::EnumDecl => {
                    self.declared.tags.get(&named.identity()).into_iter().for_each(|&id| self.add(Thing::Draft(id)));
                }
                _ if is_reference => self.add_declarations(&named.spelling()),
                _ => {}
            }
        }
    }

    /// A macro that is only used by another is expanded by clang, and so need not be read itself.
    fn follow_tokens(&mut self) {
        while let Some(token) = self.new_tokens.pop() {
            self.add_declarations(&token);
            for owner in self.owners.get(&*token).cloned().unwrap_or_default() {
                self.add(Thing::Draft(owner));
            }
            let Some(definition) = self.table.get(&token) else { continue };
            let is_param = |text: &str| definition.params.iter().flatten().any(|param| param == text);
            definition.body.iter().filter(|it| !is_param(&it.text)).for_each(|it| self.add_token(Rc::clone(&it.text)));
        }
    }

    /// What `##` makes starts with one token and ends with another.
    fn add_pasted_names(&mut self) {
        let lengths: FxHashSet<_> = self.tokens.iter().map(|token| (token.as_bytes()[0], token.len())).collect();
        let is_token = |part: Option<&str>| {
            part.is_some_and(|part| lengths.contains(&(part.as_bytes()[0], part.len())) && self.tokens.contains(part))
        };
        let is_pasted = |text: &&str| {
            (1..text.len()).any(|at| is_token(text.get(..at))) && (1..text.len()).any(|at| is_token(text.get(at..)))
        };
        let candidates = self.names.iter().map(|name| name.text).chain(self.owners.keys().map(String::as_str));
        let pasted: Vec<Rc<str>> = candidates.filter(is_pasted).map(Rc::from).collect();
        pasted.into_iter().for_each(|name| self.add_token(name));
    }

    /// The macros whose expansion may start with a field's name, each with the records that have it, if they are known.
    fn possible_aliases(&self) -> Vec<(usize, Option<Vec<ItemId>>)> {
        let mut aliases = Vec::new();
        for (index, entry) in self.table.entries.iter().enumerate() {
            let Some(first) = entry.first_name(self.texts) else { continue };
            let owners_of = |name: &str| self.owners.get(name).into_iter().flatten().copied();
            // A macro from outside the scope counts only by its own first token.
            let within_scope = || self.is_in_scope(Thing::Macro(index));
            let names = self.table.leading_names(&first).or_else(|| (!within_scope()).then(|| vec![&*first]));
            let owners = names.map(|names| names.into_iter().flat_map(owners_of).collect::<Vec<_>>());
            aliases.extend((!owners.as_ref().is_some_and(Vec::is_empty)).then_some((index, owners)));
        }
        aliases
    }

    /// Fails if a name depends on whether anything in the headers' scope needs a declaration from outside it.
    fn add_namesakes(&mut self) -> Option<()> {
        for group in self.names.chunk_by(|a, b| a.key == b.key).filter(|group| group.len() > 1) {
            if group.iter().any(|name| *self.is_found(name.thing)) {
                group.iter().for_each(|name| self.add(name.thing));
                if group.iter().any(|a| group.iter().any(|b| self.is_rival_from_outside(a, b))) {
                    return None;
                }
            }
        }
        Some(())
    }

    fn is_rival_from_outside(&self, rival: &Named, other: &Named) -> bool {
        let Thing::Draft(id) = rival.thing else { return false };
        if rival.thing == other.thing || self.catalog.is_in_scope(id) {
            return false;
        }
        let is_bare_enum = |id: ItemId| {
            self.catalog[id].kind == DeclarationKind::Enum
                && self.catalog[id].tag.as_deref() == Some(rival.text)
                && !self.catalog[id].typedefs.iter().any(|name| name == rival.text)
        };
        match other.thing {
            Thing::Draft(other_id) => rival.text != other.text || is_bare_enum(id) || is_bare_enum(other_id),
            Thing::Macro(_) => (rival.text != other.text || is_bare_enum(id)) && self.is_in_scope(other.thing),
        }
    }
}
