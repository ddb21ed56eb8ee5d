//! Gives each C thing its Forth name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reserved::is_reserved;
use super::select::{Choice, Selection};
use crate::catalog::{Catalog, Draft, Ordinary};
use crate::model::*;

/// A draft, or one of its enumerators. An enum and its typedefs are one thing.
type Thing = (ItemId, Option<usize>);

pub struct Namer {
    /// The things whose names differ only in case, by those names in small letters.
    groups: FxHashMap<String, Vec<(String, Thing)>>,
    /// The enum that each typedef of one stands for.
    enum_typedefs: FxHashMap<String, ItemId>,
    /// The enums whose name names something else too.
    displaced_enums: FxHashSet<ItemId>,
}

impl Namer {
    pub fn new(catalog: &Catalog, scope: &Selection) -> Self {
        let enums = || catalog.ids().filter(|&id| catalog[id].kind == DeclarationKind::Enum);
        let mut namer = Self {
            groups: FxHashMap::default(),
            enum_typedefs: enums().flat_map(|id| catalog[id].typedefs.iter().map(move |it| (it.clone(), id))).collect(),
            displaced_enums: FxHashSet::default(),
        };
        // What only --shim binds counts too, so that it changes no other name.
        let has_words = |draft: &Draft| matches!(draft.outcome, Ok(_) | Err(SkipReason::NeedsShim(_)));
        for id in catalog.ids().filter(|&id| scope.of(id) == Choice::Wanted && has_words(&catalog[id])) {
            let draft = &catalog[id];
            let names = match draft.kind {
                DeclarationKind::Record => draft.type_names().into_iter().map(String::from).collect(),
                _ => vec![stem_of(draft)],
            };
            let thing = namer.thing(id, draft);
            names.into_iter().for_each(|name| namer.add(name, thing));
            for (index, member) in draft.members().iter().enumerate() {
                if !catalog.lost_members.contains_key(&(id, index)) {
                    namer.add(member.name.c.clone(), (id, Some(index)));
                }
            }
        }
        let is_shared = |id: ItemId| namer.others(&catalog[id].name, (id, None)).any(|other| other == catalog[id].name);
        namer.displaced_enums = enums().filter(|&id| is_shared(id)).collect();
        namer.groups.retain(|_, group| group.len() > 1);
        namer
    }

    fn add(&mut self, name: String, thing: Thing) {
        self.groups.entry(name.to_ascii_lowercase()).or_default().push((name, thing));
    }

    fn thing(&self, id: ItemId, draft: &Draft) -> Thing {
        (
            self.enum_typedefs.get(&draft.name).filter(|_| draft.kind == DeclarationKind::Typedef).map_or(id, |it| *it),
            None,
        )
    }

    /// The names of other things that are this one but for case.
    fn others(&self, name: &str, thing: Thing) -> impl Iterator<Item = &str> {
        let group = self.groups.get(&name.to_ascii_lowercase()).into_iter().flatten();
        group.filter(move |(_, other)| *other != thing).map(|(name, _)| name.as_str())
    }

    /// `words` are the prefixes and suffixes that the name's words have.
    fn name(&self, c: &str, thing: Thing, prefix: &str, words: &[(&str, &str)]) -> Name {
        let is_taken = || words.iter().any(|(before, after)| c.len() < 12 && is_reserved(&[before, c, after].concat()));
        let forth = [if prefix.is_empty() && is_taken() { "c-" } else { prefix }, c].concat();
        let marked = self.others(c, thing).any(|other| other != c).then(|| mark_case(&forth));
        Name { c: c.into(), forth, marked }
    }

    pub fn item(&self, id: ItemId, draft: &Draft, choice: Choice) -> Name {
        const PLAIN: (&str, &str) = ("", "");
        const OF_TYPEDEF: [(&str, &str); 4] = [PLAIN, ("/", ""), ("", "@"), ("", "!")];
        if choice == Choice::Private {
            let forth = format!("declared-{}", draft.name);
            return Name { forth: mark_case(&forth), ..Name::new(&draft.name) };
        }
        let thing = self.thing(id, draft);
        let is_displaced = self.displaced_enums.contains(&thing.0);
        let words = match &draft.outcome {
            Ok(ItemKind::Typedef { .. }) => &OF_TYPEDEF[usize::from(thing.0 == id || is_displaced)..],
            Ok(ItemKind::Enum(_)) if draft.typedefs.contains(&draft.name) => &OF_TYPEDEF,
            Ok(ItemKind::FunctionType(_)) => &[(">", "")][..],
            Ok(ItemKind::Variable(variable)) if variable.ty.is_scalar() => &[PLAIN, ("", "@"), ("", "!")],
            _ => &[PLAIN],
        };
        self.name(&stem_of(draft), thing, if is_displaced && thing.0 == id { "enum-" } else { "" }, words)
    }

    pub fn enumerator(&self, id: ItemId, index: usize, c: &str) -> Name {
        self.name(c, (id, Some(index)), "", &[("", "")])
    }

    pub fn record(&self, catalog: &Catalog, id: ItemId, c: &str) -> Name {
        let is_displaced = matches!(catalog.ordinary.get(c), Some(&Ordinary::Typedef(other)) if other != id);
        self.name(c, (id, None), if is_displaced { "struct-" } else { "" }, &[("/", "")])
    }
}

/// An enum with no name takes one from its first member.
fn stem_of(draft: &Draft) -> String {
    match draft.members().first() {
        Some(first) if draft.name.is_empty() => format!("enum-{}", first.name.c),
        _ => draft.name.clone(),
    }
}

/// Which of the names differ from another only in case.
pub fn clashes<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<bool> {
    let mut spellings: FxHashMap<String, (&str, bool)> = FxHashMap::default();
    for name in names.clone() {
        let (first, differs) = spellings.entry(name.to_ascii_lowercase()).or_insert((name, false));
        *differs |= *first != name;
    }
    names.map(|name| spellings[&name.to_ascii_lowercase()].1).collect()
}
