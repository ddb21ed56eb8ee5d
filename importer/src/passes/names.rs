//! Gives each C thing its Forth name.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reserved::{LONGEST_RESERVED, is_reserved};
use super::select::{Choice, Selection};
use crate::catalog::{Affixes, Catalog, Draft, Ordinary};
use crate::model::*;
use crate::text::without_case;

/// A draft, or one of its enumerators. An enum and its typedefs are one thing.
type Thing = (ItemId, Option<usize>);

/// What stands before and after a name in each of its words.
type Forms = &'static [(&'static str, &'static str)];

const PLAIN: Forms = &[("", "")];
const OF_RECORD: Forms = &[("/", "")];
const OF_TYPEDEF: Forms = &[("/", ""), ("", "@"), ("", "!")];
const OF_SCALAR_VARIABLE: Forms = &[("", ""), ("", "@"), ("", "!")];
const OF_STORE: Forms = &[("", ""), ("", "!")];
const OF_CALLBACK: Forms = &[(">", "")];

struct Use<'a> {
    name: Cow<'a, str>,
    thing: Thing,
    forms: Forms,
    /// An enum's own name is only a label in some dialects, so it gives way and marks nothing else.
    is_enum: bool,
}

pub struct Namer {
    /// The names that are not alone in their [`without_case`], by that.
    groups: FxHashMap<u64, Vec<Use<'static>>>,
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
        let mut uses = Vec::with_capacity(catalog.drafts.len());
        for id in catalog.ids().filter(|&id| scope.of(id) == Choice::Wanted && has_words(&catalog[id])) {
            namer.each_use(catalog, id, |found| uses.push((without_case(&found.name), found)));
        }
        let mut counts = FxHashMap::<u64, usize>::with_capacity_and_hasher(uses.len(), Default::default());
        uses.iter().for_each(|(key, _)| *counts.entry(*key).or_default() += 1);
        for (key, found) in uses.into_iter().filter(|(key, _)| counts[key] > 1) {
            namer.groups.entry(key).or_default().push(Use { name: found.name.into_owned().into(), ..found });
        }
        let is_shared =
            |id: ItemId| namer.group(&catalog[id].name).any(|it| it.name == catalog[id].name && it.thing != (id, None));
        namer.displaced_enums = enums().filter(|&id| is_shared(id)).collect();
        namer
    }

    fn each_use<'a>(&self, catalog: &'a Catalog, id: ItemId, mut add: impl FnMut(Use<'a>)) {
        let draft = &catalog[id];
        // A macro's further words change no other name.
        if draft.variant.is_some() {
            return;
        }
        let (thing, forms, is_enum) = (self.thing(id, draft), forms_of(draft), draft.kind == DeclarationKind::Enum);
        match draft.kind {
            DeclarationKind::Record => {
                draft.type_names().into_iter().for_each(|name| add(Use { name: name.into(), thing, forms, is_enum }));
            }
            _ => add(Use { name: stem_of(draft), thing, forms, is_enum }),
        }
        for (index, member) in draft.members().iter().enumerate() {
            if !catalog.lost_members.contains_key(&(id, index)) {
                add(Use {
                    name: member.name.c.as_str().into(),
                    thing: (id, Some(index)),
                    forms: PLAIN,
                    is_enum: false,
                });
            }
        }
    }

    fn thing(&self, id: ItemId, draft: &Draft) -> Thing {
        let owner = (draft.kind == DeclarationKind::Typedef).then(|| self.enum_typedefs.get(&draft.name)).flatten();
        (owner.map_or(id, |owner| *owner), None)
    }

    fn group(&self, name: &str) -> impl Iterator<Item = &Use<'static>> {
        self.groups.get(&without_case(name)).into_iter().flatten().filter(move |it| it.name.eq_ignore_ascii_case(name))
    }

    fn name(&self, own: Use, prefix: &str) -> Name {
        let forth = [prefix, &own.name].concat();
        let differs =
            |other: &&Use| other.thing != own.thing && other.name != own.name && (own.is_enum || !other.is_enum);
        let others: Vec<_> = self.group(&own.name).filter(differs).collect();
        let collides = others.iter().any(|other| other.forms.iter().any(|form| own.forms.contains(form)));
        Name { marked: (!others.is_empty()).then(|| mark_case(&forth)), c: own.name.into(), forth, collides }
    }

    pub fn item(&self, id: ItemId, draft: &Draft, choice: Choice) -> Name {
        if choice == Choice::Private {
            return Name { forth: mark_case(&format!("declared-{}", draft.name)), ..Name::new(&draft.name) };
        }
        let (thing, forms, is_enum) = (self.thing(id, draft), forms_of(draft), draft.kind == DeclarationKind::Enum);
        let is_displaced = self.displaced_enums.contains(&thing.0);
        let is_enum_and_typedef =
            if is_enum { draft.typedefs.contains(&draft.name) } else { thing.0 != id && !is_displaced };
        let prefix = match is_enum_and_typedef {
            _ if is_enum && is_displaced => "enum-",
            true => prefix_for(&draft.name, &[PLAIN, OF_TYPEDEF].concat()),
            false => prefix_for(&draft.name, forms),
        };
        self.name(Use { name: stem_of(draft), thing, forms, is_enum }, prefix)
    }

    /// The name of a further word of the macro `owner`: its stem with the affixes.
    pub fn variant(&self, catalog: &Catalog, owner: ItemId, affixes: &Affixes) -> Name {
        let (name, forms) = (&catalog[owner].name, if affixes.after == "!" { OF_STORE } else { PLAIN });
        let own = Use { name: name.into(), thing: (owner, None), forms, is_enum: false };
        affixes.around(self.name(own, prefix_for(name, forms)))
    }

    pub fn enumerator(&self, id: ItemId, index: usize, c: &str) -> Name {
        self.name(Use { name: c.into(), thing: (id, Some(index)), forms: PLAIN, is_enum: false }, prefix_for(c, PLAIN))
    }

    pub fn record(&self, catalog: &Catalog, id: ItemId, c: &str) -> Name {
        let is_displaced = matches!(catalog.ordinary.get(c), Some(&Ordinary::Typedef(other)) if other != id);
        let prefix = if is_displaced { "struct-" } else { prefix_for(c, OF_RECORD) };
        self.name(Use { name: c.into(), thing: (id, None), forms: OF_RECORD, is_enum: false }, prefix)
    }
}

impl Affixes {
    pub fn around(&self, Name { c, forth, marked, collides }: Name) -> Name {
        let word = |stem: String| [self.before, &stem, &self.after].concat();
        Name { c: word(c), forth: word(forth), marked: marked.map(word), collides }
    }
}

fn forms_of(draft: &Draft) -> Forms {
    match &draft.outcome {
        Ok(ItemKind::Record(_)) => OF_RECORD,
        Ok(ItemKind::Typedef { .. }) => OF_TYPEDEF,
        Ok(ItemKind::FunctionType(_)) => OF_CALLBACK,
        Ok(ItemKind::Variable(Variable { ty, .. }) | ItemKind::Data(Data { ty, .. })) if ty.is_scalar() => {
            OF_SCALAR_VARIABLE
        }
        _ => PLAIN,
    }
}

/// `c-` if one of the name's words would be one of Forth's.
fn prefix_for(name: &str, forms: &[(&str, &str)]) -> &'static str {
    let is_taken = |(before, after): &(&str, &str)| is_reserved(&[before, name, after].concat());
    if name.len() <= LONGEST_RESERVED && forms.iter().any(is_taken) { "c-" } else { "" }
}

/// An enum with no name takes one from its first member.
fn stem_of(draft: &Draft) -> Cow<'_, str> {
    match draft.members().first() {
        Some(first) if draft.name.is_empty() => format!("enum-{}", first.name.c).into(),
        _ => draft.name.as_str().into(),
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
