//! Makes a draft of each macro: a constant, a routine, another name for something, or a reason.

mod alignments;
mod alike;
mod conversions;
mod expand;
mod fields;
mod in_force;
mod inspect;
mod params;
mod paths;
mod plain;
mod plan;
mod probe;
mod prober;
mod prototype;
mod reading;
mod table;
mod tokens;
mod variants;

pub use alignments::align_data;
pub use in_force::keep_those_in_force;
pub use prober::Prober;
pub use prototype::Prototype;
pub use table::MacroTable;

use alike::Likenesses;
use plan::{Owners, Plan, Planner};
use probe::Probe;
use prototype::Given;
use table::{Entry, Role};

use crate::catalog::{Catalog, Draft, Ordinary, Places};
use crate::headers::HeaderTexts;
use crate::limits::DECLARATION_LENGTH;
use crate::model::*;
use crate::{Error, text};

pub fn read_macros<'u>(
    catalog: &mut Catalog,
    texts: &HeaderTexts<'u>,
    table: &MacroTable<'u>,
    prober: &Prober,
    prototypes: &[Prototype],
    calls_through: bool,
) -> Result<(), Error> {
    let first = catalog.drafts.len();
    let owners = plan::owners(catalog);
    let mut reader =
        Reader { catalog, texts, table, prototypes, owners, probes: Vec::new(), likenesses: Likenesses::default() };
    table.entries.iter().filter(|entry| !entry.is_irrelevant).for_each(|entry| reader.read(entry));
    let (probes, end) = (reader.probes, catalog.drafts.len());
    probe::run(prober, catalog, table, probes, calls_through)?;
    for id in catalog.ids().skip(first) {
        match &catalog[id].variant {
            None if id.0 < end => {
                classify(&mut catalog[id]);
                hide_declaration(catalog, id);
            }
            // A macro that has taken over a declared name is in scope wherever that was, and so are its other words.
            Some(variant) if variant.owner.0 >= first && !catalog[id].places.is_empty() => {
                catalog[id].places = catalog[variant.owner].places.clone();
            }
            _ => {}
        }
    }
    prototypes.iter().try_for_each(|prototype| check_prototype(prototype, &catalog.drafts[first..]))
}

struct Reader<'a, 'u> {
    catalog: &'a mut Catalog,
    texts: &'a HeaderTexts<'u>,
    table: &'a MacroTable<'u>,
    prototypes: &'a [Prototype],
    owners: Owners,
    probes: Vec<Probe>,
    likenesses: Likenesses,
}

impl<'u> Reader<'_, 'u> {
    fn read(&mut self, entry: &Entry<'u>) {
        let name = entry.name.as_str();
        let places: Places = entry.cursors.iter().rev().filter_map(|&cursor| self.texts.place(cursor)).collect();
        let in_scope = places.iter().any(|place| self.catalog.headers[place.0].in_scope);
        let declared = self.catalog.ordinary.get(name).copied();
        if places.is_empty() || (!entry.is_live && (declared.is_some() || !in_scope)) {
            return;
        }
        let is_object_like = entry.is_live && entry.definition().params.is_none();
        // A macro out of scope still counts if it takes over a declared name, or names a field.
        let may_name_field = || entry.definition().body.first().is_some_and(|it| self.owners.contains_key(&*it.text));
        if !in_scope && !(is_object_like && (declared.is_some() || may_name_field())) {
            return;
        }
        let draft = Draft { places, ..probe::unprobed(name) };
        let plan = match declared {
            _ if !entry.is_live => Err(SkipReason::Undefined),
            Some(declared) if !is_object_like && self.is_bound_word(declared) => {
                self.stand_in_for(name).ok_or(SkipReason::Hidden("a declaration"))
            }
            _ => self.planner().expand(name, Given::of(name, self.prototypes)),
        };
        let plan = match plan {
            Ok(plan) if plan.is_plain_text() && self.takes_as_name(&plan, &draft, entry) => return,
            plan => plan,
        };
        let id = self.catalog.add(self.described(draft, entry));
        if let Err(reason) = plan.and_then(|plan| self.define(id, plan)) {
            self.catalog[id].outcome = Err(reason);
        }
    }

    fn described(&self, draft: Draft, entry: &Entry<'u>) -> Draft {
        let (source, comment) = self.texts.source_and_doc(entry.cursor(), &entry.name);
        let mut source = text::decode(source);
        if source.contains('\\') {
            source = source.replace("\\\n", " ").replace("\\\r", " ");
        }
        let declaration = ["#define ", &text::one_line(&source, DECLARATION_LENGTH / 2)].concat();
        Draft { declaration, comment: comment.summary, whole_comment: comment.whole, ..draft }
    }

    fn planner(&self) -> Planner<'_, 'u> {
        Planner { table: self.table, catalog: self.catalog, owners: &self.owners }
    }

    /// The plan of a function-like macro whose function is in no library, unless it would fail just as that does.
    /// It would if the user has named none of the libraries, and means to load them some other way.
    fn stand_in_for(&self, name: &str) -> Option<Plan> {
        let is_missing = |name: &str| match self.catalog.ordinary.get(name) {
            Some(&(Ordinary::Function(id) | Ordinary::Variable(id))) => match &self.catalog[id].outcome {
                Ok(ItemKind::Function(Function { symbol, .. }) | ItemKind::Variable(Variable { symbol, .. })) => {
                    self.catalog.libraries_lack(symbol)
                }
                _ => false,
            },
            _ => false,
        };
        let plan = is_missing(name).then(|| self.planner().expand(name, Given::of(name, self.prototypes)))?.ok()?;
        let is_member = |index: usize| index > 0 && [".", "->"].iter().any(|it| plan.expansion[index - 1].is(it));
        let uses_missing = plan.expansion.iter().enumerate().any(|(at, it)| !is_member(at) && is_missing(&it.text));
        (!uses_missing).then_some(plan)
    }

    /// Whether a declaration in scope has a word of its plain name.
    fn is_bound_word(&self, declared: Ordinary) -> bool {
        match declared {
            Ordinary::Typedef(_) => false,
            Ordinary::Function(id) | Ordinary::Variable(id) | Ordinary::Enumerator(id, _) => {
                self.catalog[id].outcome.is_ok() && self.catalog.is_in_scope(id)
            }
        }
    }

    /// Deals with a macro that needs no draft, since it expands to itself or names a field.
    fn takes_as_name(&mut self, plan: &Plan, draft: &Draft, entry: &Entry<'u>) -> bool {
        let name = &plan.usage.macro_name;
        match (tokens::without_parentheses(&plan.expansion), self.catalog.ordinary.get(name).copied()) {
            ([only], Some(Ordinary::Function(id) | Ordinary::Variable(id))) if only.is(name) => {
                self.catalog[id].places.extend_from_slice(&draft.places);
                true
            }
            ([only], Some(Ordinary::Typedef(_))) if only.is(name) => true,
            ([first, ..], _) if self.catalog.ordinary.contains_key(&*first.text) => {
                fields::add_alias(self.catalog, &self.owners, name, &plan.expansion);
                false
            }
            _ => {
                let is_alias = fields::add_alias(self.catalog, &self.owners, name, &plan.expansion);
                let fetches = fields::computed(self.catalog, &self.owners, plan);
                let is_field = is_alias || !fetches.is_empty();
                for (record, fetch) in fetches {
                    let draft = self.described(draft.clone(), entry);
                    self.probes.push(Probe::of_owned(self.catalog, record, draft, fetch));
                }
                is_field
            }
        }
    }

    fn define(&mut self, id: ItemId, mut plan: Plan) -> Result<(), SkipReason> {
        if plan.usage.access != Access::Value {
            tokens::check_initializer(&plan.expansion, self.catalog)?;
            plan.form = RoutineForm::FunctionMacro;
            return self.add_probe(id, plan);
        }
        // A deprecated name comes with a pragma that warns of it.
        if let [only] = tokens::without_parentheses(&tokens::without_pragmas(&plan.expansion))
            && let Some(function) = self.catalog.function(&only.text).filter(|_| plan.is_plain_text())
        {
            let Draft { kind, outcome, needs, pointers, declaration, attributes, .. } = self.catalog[function].clone();
            let own = self.catalog[id].clone();
            let declaration = format!("{}: {declaration}", own.declaration);
            self.catalog[id] = Draft { kind, outcome, needs, pointers, declaration, attributes, ..own };
            return Ok(());
        }
        if let Some(constant) = plain::small_number(&plan.expansion).filter(|_| plan.is_plain_text()) {
            self.catalog[id].outcome = Ok(ItemKind::Constant(constant));
            return Ok(());
        }
        let string = || plain::string(self.table.get(&plan.usage.macro_name)?);
        if let Some(constant) =
            plain::enumerator(&plan.expansion, self.catalog).or_else(string).filter(|_| plan.is_plain_text())
        {
            let draft = &mut self.catalog[id];
            (draft.outcome, draft.usage) = (Ok(ItemKind::Constant(constant)), Some(plan.usage.into()));
            return Ok(());
        }
        tokens::check(&plan.expansion, self.catalog)?;
        self.add_probe(id, plan)
    }

    fn add_probe(&mut self, id: ItemId, mut plan: Plan) -> Result<(), SkipReason> {
        self.planner().infer(&mut plan)?;
        if plan.expansion.iter().any(|token| token.role == Role::Site) {
            plan.usage.site = Some(self.catalog.position(id));
        }
        match self.likenesses.note(self.catalog, &plan, self.probes.len()) {
            (Some(leader), particulars) => self.probes[leader].lead(id, plan, particulars),
            (None, particulars) => self.probes.push(Probe::new(id, plan).with(particulars)),
        }
        Ok(())
    }
}

fn classify(draft: &mut Draft) {
    if matches!(draft.outcome, Ok(ItemKind::Constant(_) | ItemKind::Data(_))) {
        draft.kind = DeclarationKind::Constant;
    }
}

/// A name means what C sees after the last header, so a macro that is bound takes the place of a declaration.
fn hide_declaration(catalog: &mut Catalog, id: ItemId) {
    let Ok(kind) = &catalog[id].outcome else { return };
    match catalog.ordinary.get(&catalog[id].name).copied() {
        Some(Ordinary::Function(declared) | Ordinary::Variable(declared)) => {
            let places = catalog[declared].places.clone();
            catalog[declared].is_hidden = true;
            catalog[id].places.extend(places);
        }
        Some(Ordinary::Enumerator(owner, index)) => {
            let value = catalog[owner].members().get(index).map(|member| member.value);
            let is_same =
                matches!(kind, ItemKind::Constant(Constant { value: Value::Int(own, _), .. }) if Some(*own) == value);
            if is_same && (catalog.is_in_scope(owner) || !catalog.is_in_scope(id)) {
                catalog[id].places.clear();
            } else {
                catalog.lost_members.insert((owner, index), SkipReason::Hidden("a macro"));
            }
        }
        _ => {}
    }
}

fn check_prototype(prototype: &Prototype, macros: &[Draft]) -> Result<(), Error> {
    let Some(draft) = macros.iter().find(|draft| draft.name == prototype.name) else {
        return Err(prototype.mismatch("no macro of that name is in scope".into()));
    };
    let has_parameters = draft.usage.as_ref().is_some_and(|usage| usage.subject == Subject::Function);
    let problem = match &draft.outcome {
        Ok(_) if prototype.types.is_some() && !has_parameters => "that macro has no parameters".into(),
        Err(SkipReason::Invalid(message)) => format!("the types do not fit the macro: {message}"),
        _ => return Ok(()),
    };
    Err(prototype.mismatch(problem))
}
