//! Paths through records, such as `->ops->open` or `list[0]`, and the record that a parameter points to.

use super::plan::Owners;
use super::table::Token;
use super::tokens::closer;
use crate::catalog::{Catalog, Ordinary};
use crate::model::*;
use crate::text::is_identifier;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step<'t> {
    Dot(&'t str),
    Arrow(&'t str),
    Index,
    Call,
}

/// The steps that `tokens` start with, and the tokens that are left.
pub fn steps(mut tokens: &[Token]) -> (Vec<Step<'_>>, &[Token]) {
    let mut steps = Vec::new();
    loop {
        let (step, length) = match tokens {
            [dot, name, ..] if dot.is(".") && is_identifier(&name.text) => (Step::Dot(&name.text), 2),
            [arrow, name, ..] if arrow.is("->") && is_identifier(&name.text) => (Step::Arrow(&name.text), 2),
            [open, ..] if let Some(close) = (open.is("[") || open.is("(")).then(|| closer(tokens, 0)).flatten() => {
                (if open.is("[") { Step::Index } else { Step::Call }, close + 1)
            }
            _ => return (steps, tokens),
        };
        steps.push(step);
        tokens = &tokens[length..];
    }
}

/// Whether C can take these steps from a pointer to `record`. Where the model cannot tell, it can.
pub fn fits(catalog: &Catalog, record: RecordId, steps: &[Step]) -> bool {
    let [Step::Dot(member) | Step::Arrow(member), rest @ ..] = steps else { return true };
    let field = catalog.records[record.0].fields.iter().find(|field| field.path == *member);
    field.is_some_and(|field| fits_value(catalog, &field.ty, field.pointee.as_deref(), rest))
}

fn fits_value(catalog: &Catalog, ty: &Type, pointee: Option<&Pointee>, steps: &[Step]) -> bool {
    match (steps, ty) {
        ([], _) | ([Step::Call, ..], Type::FunctionPointer) | ([Step::Index, ..], Type::Opaque { .. }) => true,
        ([Step::Dot(_), ..], &Type::Record(record)) => fits(catalog, record, steps),
        ([Step::Index, rest @ ..], Type::Array { element, .. }) => fits_value(catalog, element, None, rest),
        ([Step::Arrow(_), ..], Type::Array { element, .. }) => {
            matches!(**element, Type::Record(record) if fits(catalog, record, steps))
        }
        ([Step::Arrow(_), ..], Type::Pointer) => pointee.is_none_or(|it| fits_pointee(catalog, it, steps)),
        ([Step::Index, rest @ ..], Type::Pointer) => pointee.is_none_or(|it| match &it.kind {
            PointeeKind::Void => false,
            PointeeKind::Scalar(ty) => fits_value(catalog, ty, None, rest),
            PointeeKind::Pointer(inner) => fits_value(catalog, &Type::Pointer, Some(inner), rest),
            _ => rest.is_empty() || fits_pointee(catalog, it, rest),
        }),
        _ => false,
    }
}

fn fits_pointee(catalog: &Catalog, pointee: &Pointee, steps: &[Step]) -> bool {
    match &pointee.kind {
        PointeeKind::Record(Some(name)) => catalog.named_records.get(name).is_some_and(|&it| fits(catalog, it, steps)),
        kind => matches!(kind, PointeeKind::Record(None) | PointeeKind::Other),
    }
}

/// Whether a probe can name the record.
pub fn is_named(catalog: &Catalog, record: RecordId) -> bool {
    catalog.named_records.get(&catalog.records[record.0].c_type) == Some(&record)
}

/// The record of a typedef.
pub fn record_named(catalog: &Catalog, name: &str) -> Option<RecordId> {
    let &Ordinary::Typedef(id) = catalog.ordinary.get(name)? else { return None };
    record_of(catalog, id)
}

fn record_of(catalog: &Catalog, id: ItemId) -> Option<RecordId> {
    if let Ok(ItemKind::Record(record)) = catalog[id].outcome { Some(record) } else { None }
}

pub enum Choice {
    None,
    Certain(RecordId),
    /// Its name is only like the start of the macro's.
    Likely(RecordId),
    Several,
}

/// Chooses the record that a parameter points to, from the paths that the macro takes through it.
pub struct Chooser<'a> {
    pub catalog: &'a Catalog,
    pub owners: &'a Owners,
    pub macro_name: &'a str,
    /// Each starts with an arrow.
    pub paths: &'a [Vec<Step<'a>>],
}

impl Chooser<'_> {
    /// `hints` are the records that the macro casts the parameter to, or passes it as.
    pub fn choose(&self, mut hints: impl Iterator<Item = RecordId>) -> Choice {
        if let Some(record) = hints.find(|&record| self.has_members(record)) {
            return Choice::Certain(record);
        }
        let fewest = self.members().map(|member| self.owners_of(member)).min_by_key(|owners| owners.len());
        let candidates = || fewest.unwrap_or_default().iter().copied().filter(|&record| self.has_members(record));
        if let [only] = candidates().take(2).collect::<Vec<_>>()[..] {
            return Choice::Certain(only);
        }
        // The paths decide first. But a record that fits them and has the name would win anyway, and is quick to find.
        if let Some(record) = self.named_by_macro() {
            return Choice::Certain(record);
        }
        match &candidates().filter(|&record| self.fits(record)).collect::<Vec<_>>()[..] {
            [] => Choice::None,
            &[only] => Choice::Certain(only),
            several => self.most_alike(several),
        }
    }

    fn members(&self) -> impl Iterator<Item = &str> {
        self.paths.iter().filter_map(|path| if let [Step::Arrow(member), ..] = path[..] { Some(member) } else { None })
    }

    fn owners_of(&self, member: &str) -> &[RecordId] {
        self.owners.get(member).map_or(&[], Vec::as_slice)
    }

    fn has_members(&self, record: RecordId) -> bool {
        is_named(self.catalog, record) && self.members().all(|it| self.owners_of(it).binary_search(&record).is_ok())
    }

    fn fits(&self, record: RecordId) -> bool {
        self.paths.iter().all(|path| fits(self.catalog, record, path))
    }

    /// The starts of the macro's name that end with one of its words, the longest first.
    fn leading_words(&self) -> impl Iterator<Item = &str> {
        let name = self.macro_name;
        let is_break = |before: char, after: char| after == '_' || (after.is_uppercase() && !before.is_uppercase());
        let pairs = name.chars().zip(name.char_indices().skip(1));
        let ends: Vec<_> = pairs.filter(|&(before, (_, after))| is_break(before, after)).map(|it| it.1.0).collect();
        ends.into_iter().chain([name.len()]).rev().map(move |end| &name[..end])
    }

    fn named_by_macro(&self) -> Option<RecordId> {
        let tagged = |name| record_of(self.catalog, *self.catalog.tags.get(name)?);
        let mut named =
            self.leading_words().flat_map(|name| [record_named(self.catalog, name), tagged(name)]).flatten();
        named.find(|&record| self.has_members(record) && self.fits(record))
    }

    /// `ring_t` for `RING_SIZE`, or `ring` for `ringsize`.
    fn most_alike(&self, records: &[RecordId]) -> Choice {
        let letters = |name: &str| name.strip_suffix("_t").unwrap_or(name).replace('_', "").to_lowercase();
        let starts: Vec<_> = self.leading_words().map(letters).collect();
        let likeness = |record: RecordId| {
            let names = self.catalog[self.catalog.record_notes[record.0].draft?].type_names();
            let is_alike = |name: &&str| self.macro_name.starts_with(name) || starts.contains(&letters(name));
            names.into_iter().filter(is_alike).map(|name| letters(name).len()).max()
        };
        let mut alike: Vec<_> = records.iter().filter_map(|&record| Some((likeness(record)?, record))).collect();
        alike.sort();
        match alike[..] {
            [.., (second, _), (first, _)] if first == second => Choice::Several,
            [.., (_, record)] => Choice::Likely(record),
            [] => Choice::Several,
        }
    }
}
