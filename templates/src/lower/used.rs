//! `--used-by`: only the words that a program names, with those that it expects to be made on the spot.

use std::collections::{BTreeSet, HashMap, HashSet};

use forthbind_common::contents::without_tag;
use forthbind_common::signature::{Scalar, Signature};
use forthbind_importer::model::{DeclarationKind, FunctionType, Item, ItemId, ItemKind, Nature, Radix, RecordId, Type};

use super::calls::instance_suffix;
use super::contents::innermost;
use super::requests::{is_variadic, variadic_scalars};
use super::{Lowered, Lowerer, kind_of};
use crate::report::Outcome;
use crate::tree::{Definition, Drafting, Form, Origin};

/// The things that a word which is made on the spot can be about, by their stems as the host compares them.
type Stems = HashMap<String, ItemId>;

impl Lowerer<'_> {
    /// A name as the host compares it.
    fn key(&self, name: &str) -> String {
        if self.abilities.tells_case_apart { name.to_owned() } else { name.to_ascii_lowercase() }
    }

    /// Defines each variadic instance, callback maker and function's address among `words`.
    fn words_made_on_the_spot(&mut self, words: &BTreeSet<String>) {
        let mut stems = Stems::new();
        for (index, item) in self.module.items.iter().enumerate() {
            if matches!(item.kind, ItemKind::Function(_) | ItemKind::Routine(_) | ItemKind::FunctionType(_)) {
                stems.extend(self.abilities.stems(&item.name).map(|stem| (self.key(stem), ItemId(index))));
            }
        }
        let mut defined: HashSet<String> = self.draft.program.definitions().map(|word| self.key(&word.name)).collect();
        self.draft.start_section("Words that the program names");
        for word in words {
            if defined.insert(self.key(word)) {
                self.make_on_the_spot(word, &stems);
            }
        }
    }

    /// A word that looks like none of them is the program's own, and is passed over.
    fn make_on_the_spot(&mut self, word: &str, stems: &Stems) {
        // `&abs` is the address of the function whose word is `c-abs`.
        let function = |name: &str| stems.get(&self.key(name)).or_else(|| stems.get(&self.key(&format!("c-{name}"))));
        if let Some(&id) = word.strip_prefix('&').and_then(function) {
            return self.or_skip(id, word, |this| this.function_address(id, word));
        }
        let Some((stem, letters)) = word.strip_suffix(')').and_then(|rest| rest.split_once('(')) else { return };
        if stem.eq_ignore_ascii_case(">callback") {
            if let Ok(signature) = Signature::parse(letters.as_bytes()) {
                self.requested_maker(word.to_owned(), signature);
            }
        } else if let Some(&id) = stems.get(&self.key(stem))
            && let Some(extra) = variadic_scalars(&letters.to_ascii_lowercase())
        {
            self.or_skip(id, word, |this| this.named_instance(id, word, &extra));
        }
    }

    pub(super) fn or_skip(&mut self, id: ItemId, word: &str, define: impl FnOnce(&mut Self) -> Lowered) {
        let result = self.attempt(|this| {
            this.draft.origin = Some(Origin::Item(id));
            define(this)
        });
        if let Err(reason) = result {
            self.skip(self.module.item(id), word.to_owned(), reason);
        }
    }

    /// Defines the instance of item `id` under the program's own spelling of it, if the item is variadic.
    fn named_instance(&mut self, id: ItemId, word: &str, extra: &[Scalar]) -> Lowered {
        let item = self.module.item(id);
        match &item.kind {
            ItemKind::FunctionType(FunctionType { signature, caller: true, .. }) if signature.variadic => {
                self.pointer_caller(word, signature, extra)?;
            }
            _ if is_variadic(item) == Some(true) => {
                let instance = self.callee_word(id, extra)?;
                let is_named = |stem| self.key(&format!("{stem}{}", instance_suffix(extra))) == self.key(word);
                if !self.abilities.stems(&item.name).any(is_named) {
                    self.draft.add(Definition::new(word, Form::Synonym, None, code![instance]));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Drops every word that `words` do not name, that `--allow` does not match, and that none of those uses.
    pub(super) fn keep_used(&mut self, words: &BTreeSet<String>) {
        self.words_made_on_the_spot(words);
        let keys: HashSet<String> = words.iter().map(|word| self.key(word)).collect();
        let mut program = std::mem::take(&mut self.draft.program);
        let is_named = |name: &str| keys.contains(&self.key(name));
        let mut allowed = self.allowed_words();
        if words.iter().any(|word| word.eq_ignore_ascii_case(".struct")) {
            allowed.origins.extend(self.printed_records(is_named));
        }
        let is_wanted = |word: &Definition| is_named(&word.name) || allowed.has(word);
        program.keep(is_wanted, is_named, |value| code![self.abilities.integer(value, Radix::Decimal)]);
        let called: HashSet<&str> = program.symbols().map(|(symbol, _)| symbol).collect();
        self.draft.shim.keep(|symbol| called.contains(symbol));
        self.draft.program = program;
        self.recount();
        self.keep_skips(words);
    }

    fn allowed_words(&self) -> Allowed {
        let mut allowed = Allowed::default();
        for (index, item) in self.module.items.iter().enumerate() {
            if self.module.allowed.contains(item.declared_name()) {
                allowed.origins.insert(Origin::Item(ItemId(index)));
                if let ItemKind::Record(id) = item.kind {
                    allowed.origins.extend((0..self.module.record(id).fields.len()).map(|at| Origin::Field(id, at)));
                }
            } else if let ItemKind::Enum(enumeration) = &item.kind {
                let members = enumeration.members.iter().filter(|it| self.module.allowed.contains(&it.name.c));
                allowed
                    .members
                    .extend(members.flat_map(|member| self.abilities.stems(&member.name)).map(str::to_owned));
            }
        }
        allowed
    }

    /// What `.STRUCT` needs for the records that are named: their fields, and the records and enumerations in those.
    fn printed_records(&self, is_named: impl Fn(&str) -> bool) -> HashSet<Origin> {
        let items = self.module.items.iter().enumerate();
        let record_of = |(index, item): (usize, &Item)| match item.kind {
            ItemKind::Record(id) => Some((id, ItemId(index))),
            _ => None,
        };
        let records: HashMap<RecordId, ItemId> = items.filter_map(record_of).collect();
        let is_printed = |id: &RecordId| {
            let mut stems = self.module.record(*id).names.iter().flat_map(|name| self.abilities.stems(name));
            stems.any(|stem| is_named(stem) || is_named(without_tag(stem)))
        };
        let (mut waiting, mut origins) = (Vec::from_iter(records.keys().copied().filter(is_printed)), HashSet::new());
        while let Some(id) = waiting.pop() {
            if !records.get(&id).is_some_and(|&item| origins.insert(Origin::Item(item))) {
                continue;
            }
            for (at, field) in self.module.record(id).fields.iter().enumerate() {
                origins.insert(Origin::Field(id, at));
                match (innermost(&field.ty).0, field.nature) {
                    (Type::Record(inner), _) => waiting.push(*inner),
                    (_, Nature::Enum(item)) => _ = origins.insert(Origin::Item(item)),
                    _ => {}
                }
            }
        }
        origins
    }

    /// Makes the report tell of the words that are left.
    fn recount(&mut self) {
        let program = &self.draft.program;
        let origins: HashSet<Origin> = program.definitions().filter_map(|word| word.origin).collect();
        let mut kinds = Vec::new();
        let mut has_words = vec![false; self.module.items.len()];
        for (index, item) in self.module.items.iter().enumerate() {
            let fields = match item.kind {
                ItemKind::Record(id) => {
                    let fields = 0..self.module.record(id).fields.len();
                    fields.filter(|&at| origins.contains(&Origin::Field(id, at))).count()
                }
                _ => 0,
            };
            has_words[index] = fields > 0 || origins.contains(&Origin::Item(ItemId(index)));
            kinds.extend([
                (DeclarationKind::Field, fields),
                (kind_of(item), usize::from(has_words[index] && !item.is_variant())),
            ]);
        }
        let is_member = |word: &&Definition| match (word.origin, word.form) {
            (Some(Origin::Item(id)), Form::Member { .. } | Form::Constant(_)) => {
                matches!(self.module.item(id).kind, ItemKind::Enum(_))
            }
            _ => false,
        };
        kinds.push((DeclarationKind::Enumerator, program.definitions().filter(is_member).count()));
        self.rendered.bound.clear();
        kinds.into_iter().for_each(|(kind, count)| self.count(kind, count));
        for (outcome, _) in self.rendered.outcomes.iter_mut().zip(has_words).filter(|(_, has_words)| !has_words) {
            *outcome = Outcome::Skipped;
        }
    }

    /// Keeps the reasons for those missing words that the program may be asking for.
    fn keep_skips(&mut self, words: &BTreeSet<String>) {
        let names = words.iter().flat_map(|word| [word.as_str(), c_name_in(word)]);
        let keys: HashSet<String> = names.map(|name| self.key(name)).collect();
        let mut skipped = std::mem::take(&mut self.rendered.skipped);
        skipped.retain(|skip| keys.contains(&self.key(&skip.name)) || self.module.allowed.contains(&skip.name));
        self.rendered.skipped = skipped;
    }
}

/// The words that `--allow` asks for.
#[derive(Default)]
struct Allowed {
    origins: HashSet<Origin>,
    /// Those of enumerations that it does not match as a whole.
    members: HashSet<String>,
}

impl Allowed {
    fn has(&self, word: &Definition) -> bool {
        word.origin.is_some_and(|origin| self.origins.contains(&origin)) || self.members.contains(&word.name)
    }
}

/// The C name that a word would be made from: `T` for `/T`, `T@` or `>T`, and `printf` for `printf(nr)`.
fn c_name_in(word: &str) -> &str {
    let stem = word.trim_start_matches(['/', '>', '&']).split('(').next().unwrap_or_default();
    let stem = stem.trim_end_matches(['@', '!']).trim_end_matches("-align");
    stem.rsplit('-').next().unwrap_or_default()
}
