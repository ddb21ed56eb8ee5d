//! Puts the chosen drafts in order, names them, and points their code at the final items.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Bound;
use super::names::{Namer, clashes};
use super::reserved::is_reserved;
use super::select::{Choice, Filter, Selection};
use super::settle::TOO_LONG;
use crate::catalog::{Catalog, Ordinary, Variant};
use crate::limits::NAME_LENGTH;
use crate::model::*;

pub fn assemble(catalog: Catalog, selection: &Selection, namer: &Namer, filter: &Filter) -> Bound {
    let mut order: Vec<_> = catalog.ids().filter(|&id| !catalog[id].is_irrelevant).collect();
    order.sort_by_cached_key(|&id| catalog.place(id).map(|(file, line)| (catalog.headers[file].rank, line)));
    let bound = Bound { items: Vec::with_capacity(order.len()), ..Bound::default() };
    let mut assembler = Assembler {
        is_visited: vec![false; catalog.drafts.len()],
        catalog,
        selection,
        namer,
        filter,
        items: FxHashMap::default(),
        members: FxHashMap::default(),
        pointer_words: FxHashSet::default(),
        bound,
    };
    order.into_iter().for_each(|id| assembler.add(id));
    assembler.finish()
}

struct Assembler<'a> {
    catalog: Catalog,
    selection: &'a Selection,
    namer: &'a Namer,
    filter: &'a Filter,
    is_visited: Vec<bool>,
    /// Where each draft, and each enumerator, has gone.
    items: FxHashMap<ItemId, ItemId>,
    members: FxHashMap<(ItemId, usize), (ItemId, usize)>,
    pointer_words: FxHashSet<String>,
    bound: Bound,
}

impl Assembler<'_> {
    fn add(&mut self, id: ItemId) {
        if std::mem::replace(&mut self.is_visited[id.0], true) {
            return;
        }
        let (choice, draft) = (self.selection.of(id), &self.catalog[id]);
        if draft.is_hidden && self.catalog.is_in_scope(id) && self.filter.keeps(&draft.name) {
            self.skip(id, draft.name.clone(), draft.kind, SkipReason::Hidden("a macro"));
        }
        if choice == Choice::Unwanted {
            return;
        }
        self.used_by(id).into_iter().for_each(|used| self.add(used));
        if let Some(variant) = self.catalog[id].variant.clone() {
            return self.add_variant(id, &variant);
        }
        let name = self.namer.item(id, &self.catalog[id], choice);
        match std::mem::replace(&mut self.catalog[id].outcome, Err(SkipReason::Empty)) {
            Ok(ItemKind::Record(record)) => self.add_record(id, record),
            Ok(ItemKind::Enum(found)) => self.add_enum(id, name, found),
            Ok(kind) => {
                self.push(id, name.clone(), kind);
                if choice == Choice::Wanted {
                    self.add_own_pointers(id, &name);
                }
            }
            Err(reason) => self.skip_draft(id, &reason),
        }
    }

    /// A word of a macro that names a field goes under each name of the record.
    fn add_variant(&mut self, id: ItemId, Variant { owner, affixes }: &Variant) {
        let (catalog, own) = (&self.catalog, &self.catalog[id].name);
        let is_field = catalog[*owner].kind == DeclarationKind::Record;
        let names: Vec<_> = if is_field {
            let records = catalog[*owner].type_names().into_iter().filter(|name| !self.filter.blocks(name));
            records.map(|name| affixes.around(self.namer.record(catalog, *owner, name).member(own, false))).collect()
        } else {
            vec![self.namer.variant(catalog, *owner, affixes)]
        };
        let is_typedef =
            |declared| matches!(declared, &Ordinary::Typedef(id) if catalog[id].kind == DeclarationKind::Typedef);
        let is_taken = !is_field && affixes.after == "!" && catalog.ordinary.get(own).is_some_and(is_typedef);
        for name in names {
            match self.catalog[id].outcome.clone() {
                _ if name.c.len() > NAME_LENGTH => self.skip(id, name.c, DeclarationKind::Macro, TOO_LONG),
                _ if is_taken => self.skip(id, name.c, DeclarationKind::Macro, SkipReason::Hidden("a typedef")),
                Ok(kind) => self.push(id, name, kind),
                Err(reason) => self.skip(id, name.c, DeclarationKind::Macro, reason),
            }
        }
    }

    /// The drafts whose words its code would use.
    fn used_by(&self, id: ItemId) -> Vec<ItemId> {
        let mut used = self.catalog[id].body().map(Body::callees).unwrap_or_default();
        let mut note = |node: &Expr| match &node.kind {
            ExprKind::Constant { item, .. } => used.push(*item),
            ExprKind::FieldAddress { field: Some(field), .. }
            | ExprKind::Load(Place::BitField { field: Some(field), .. })
            | ExprKind::Store(Place::BitField { field: Some(field), .. }, _) => {
                used.extend(self.catalog.record_notes[field.record.0].draft);
            }
            _ => {}
        };
        self.catalog[id].body().into_iter().for_each(|body| body.visit(&mut note));
        for member in self.catalog[id].members() {
            if let Written::Expression(expression) = &member.written {
                expression.visit(&mut note);
            }
        }
        used
    }

    /// Points enumerators at their items. An enumerator or a field that has no word is left as a number.
    fn link(&self, node: &mut Expr) {
        match &mut node.kind {
            ExprKind::Constant { item, member, value } => match member.and_then(|it| self.members.get(&(*item, it))) {
                Some(&(owner, index)) => (*item, *member) = (owner, Some(index)),
                None => node.kind = ExprKind::Int(*value, Radix::Decimal),
            },
            ExprKind::FieldAddress { field, .. }
            | ExprKind::Load(Place::BitField { field, .. })
            | ExprKind::Store(Place::BitField { field, .. }, _) => {
                *field = field.filter(|&it| self.has_native_words(it))
            }
            _ => {}
        }
    }

    fn has_native_words(&self, which: FieldRef) -> bool {
        let record = &self.catalog.records[which.record.0];
        let is_native = |field: &Field| [field.order, field.c_order] == [self.catalog.target.order; 2];
        !record.names.is_empty() && !has_long_paths(record) && is_native(&record.fields[which.index])
    }

    fn push(&mut self, id: ItemId, name: Name, mut kind: ItemKind) {
        kind.body_mut().into_iter().for_each(|body| body.visit_mut(&mut |node| self.link(node)));
        let position = self.catalog.position(id);
        let draft = &mut self.catalog[id];
        let (declaration, comment) = (draft.declaration.clone(), std::mem::take(&mut draft.comment));
        let (whole_comment, attributes) = (std::mem::take(&mut draft.whole_comment), draft.attributes.clone());
        let (usage, assumed, gives_function) = (draft.usage.clone(), draft.assumed.clone(), draft.gives_function);
        self.items.insert(id, ItemId(self.bound.items.len()));
        if self.selection.of(id) != Choice::Private {
            self.note_renames(&name);
        }
        let item = Item { position, declaration, comment, whole_comment, attributes, ..Item::new(name, kind) };
        self.bound.items.push(Item { usage, assumed, gives_function, ..item });
    }

    fn note_renames(&mut self, name: &Name) {
        let forms = Some(&name.forth).filter(|forth| forth.starts_with("c-")).into_iter().chain(&name.marked);
        self.bound.renamed.extend(forms.map(|forth| Renamed { name: name.c.clone(), forth: forth.clone() }));
    }

    fn skip(&mut self, id: ItemId, name: String, kind: DeclarationKind, reason: SkipReason) {
        self.bound.skipped.push(Skipped { name, kind, position: self.catalog.position(id), reason });
    }

    fn skip_draft(&mut self, id: ItemId, reason: &SkipReason) {
        let draft = &self.catalog[id];
        let names = if draft.kind == DeclarationKind::Record { draft.type_names() } else { vec![&*draft.name] };
        let (names, kind): (Vec<_>, _) = (names.into_iter().map(String::from).collect(), draft.kind);
        names.into_iter().for_each(|name| self.skip(id, name, kind, reason.clone()));
    }

    fn add_enum(&mut self, id: ItemId, name: Name, found: Enum) {
        let mut members: Vec<Enumerator> = Vec::with_capacity(found.members.len());
        for (index, mut member) in found.members.into_iter().enumerate() {
            if !self.selection.has_member(id, &member.name.c, self.filter) {
                continue;
            }
            if let Some(reason) = self.catalog.lost_members.get(&(id, index)) {
                self.skip(id, member.name.c, DeclarationKind::Enumerator, reason.clone());
                continue;
            }
            match &mut member.written {
                Written::Expression(expression) => expression.visit_mut(&mut |node| self.link(node)),
                Written::Implicit if member.value != members.last().map_or(0, |last| last.value + 1) => {
                    member.written = Written::Number(Radix::Decimal);
                }
                _ => {}
            }
            member.name = self.namer.enumerator(id, index, &member.name.c);
            self.note_renames(&member.name);
            self.members.insert((id, index), (ItemId(self.bound.items.len()), members.len()));
            members.push(member);
        }
        if !members.is_empty() {
            self.push(id, name, ItemKind::Enum(Enum { members, ..found }));
        }
    }

    fn add_record(&mut self, id: ItemId, record: RecordId) {
        let names = self.catalog[id].type_names().into_iter().filter(|name| !self.filter.blocks(name));
        let names: Vec<_> = names.map(|name| self.namer.record(&self.catalog, id, name)).collect();
        let Some((first, others)) = names.split_first() else { return };
        self.push(id, first.clone(), ItemKind::Record(record));
        others.iter().for_each(|name| self.note_renames(name));
        self.catalog.records[record.0].names = names.clone();

        let mut fields = std::mem::take(&mut self.catalog.records[record.0].fields);
        let pointers = std::mem::take(&mut self.catalog.record_notes[record.0].pointers);
        let clashes = clashes(fields.iter().map(|field| field.path.as_str()));
        for ((field, pointer), clashes) in fields.iter_mut().zip(pointers).zip(clashes) {
            field.clashes = clashes;
            if is_too_long(&names, field) {
                self.skip(id, first.member(&field.path, false).c, DeclarationKind::Field, TOO_LONG);
                continue;
            }
            for name in names.iter().filter(|_| clashes || pointer.is_some()).map(|it| it.member(&field.path, clashes))
            {
                if clashes {
                    self.note_renames(&name);
                }
                if let Some(signature) = pointer.clone() {
                    self.add_pointer(id, name, field.declaration.clone(), FunctionType::new(signature, true));
                }
            }
        }
        self.catalog.records[record.0].fields = fields;
    }

    fn add_own_pointers(&mut self, id: ItemId, owner: &Name) {
        let pointers = std::mem::take(&mut self.catalog[id].pointers);
        let clashes = clashes(pointers.iter().map(|(member, _)| member.as_str()));
        for ((member, mut pointer), clashes) in pointers.into_iter().zip(clashes) {
            let name = if member.is_empty() { owner.clone() } else { owner.member(&member, clashes) };
            pointer.maker &= !is_reserved(&format!(">{}", name.forth));
            self.add_pointer(id, name, String::new(), pointer);
        }
    }

    fn add_pointer(&mut self, id: ItemId, name: Name, declaration: String, mut pointer: FunctionType) {
        let wanted = (pointer.maker, pointer.caller);
        pointer.maker = pointer.maker && self.pointer_words.insert(format!(">{}", name.forth));
        pointer.caller = pointer.caller && self.pointer_words.insert(format!("{}()", name.forth));
        if name.c.len() > NAME_LENGTH {
            return self.skip(id, name.c, DeclarationKind::Callback, TOO_LONG);
        }
        if wanted != (pointer.maker, pointer.caller) {
            self.skip(id, name.c.clone(), DeclarationKind::Callback, SkipReason::Hidden("a function pointer"));
        }
        if pointer.signature.convention == Convention::Other {
            self.skip(id, name.c, DeclarationKind::Callback, SkipReason::CallingConvention);
        } else if pointer.maker || pointer.caller {
            let (position, kind) = (self.catalog.position(id), ItemKind::FunctionType(pointer));
            self.bound.items.push(Item { position, declaration, ..Item::new(name, kind) });
        }
    }

    /// This comes last, since routines may call each other.
    fn link_callees(&mut self) {
        for item in &mut self.bound.items {
            let Some(body) = item.kind.body_mut() else { continue };
            body.visit_mut(&mut |node| match &mut node.kind {
                ExprKind::SymbolAddress(id) => *id = self.items[id],
                ExprKind::Call(call) => {
                    if let Callee::Item(id) = &mut call.callee {
                        *id = self.items[id];
                    }
                }
                _ => {}
            });
        }
    }

    fn finish(mut self) -> Bound {
        self.link_callees();
        for record in &mut self.catalog.records {
            let Record { names, fields, .. } = record;
            fields.retain(|field| !is_too_long(names, field));
            // An enumeration that is declared inside a record comes after it.
            for field in fields {
                if let Nature::Enum(draft) = field.nature {
                    field.nature = self.items.get(&draft).map_or(Nature::Plain, |&item| Nature::Enum(item));
                }
            }
        }
        let mut seen = FxHashSet::default();
        self.bound.renamed.retain(|rename| seen.insert((rename.name.clone(), rename.forth.clone())));
        Bound { records: self.catalog.records, ..self.bound }
    }
}

fn is_too_long(names: &[Name], field: &Field) -> bool {
    names.iter().any(|name| name.c.len() + field.path.len() >= NAME_LENGTH)
}

fn has_long_paths(record: &Record) -> bool {
    record.fields.iter().any(|field| is_too_long(&record.names, field))
}
