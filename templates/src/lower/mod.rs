//! From the model's items to definitions. What differs between dialects is asked of the [`Host`].

mod access;
mod addresses;
mod calls;
mod constants;
mod contents;
mod data;
mod parts;
mod records;
mod requests;
mod routine;
mod used;

use forthbind_importer::model::{DeclarationKind, Item, ItemId, ItemKind, Module, Name, RoutineForm, SkipReason};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::host::{Abilities, Finisher, Host};
use crate::options::RenderOptions;
use crate::report::{Outcome, Rendered, Skip};
use crate::shim::Shim;
use crate::text::LINE_WIDTH;
use crate::tree::{Definition, Draft, Drafting, Form, Origin, Program, Token};

/// The error is why this dialect cannot write something.
type Lowered<T = ()> = Result<T, SkipReason>;

/// What goes before and after a stem to name one of its words.
type Affixes<'s> = (&'s str, &'s str);
const BARE: Affixes = ("", "");

/// Goes through the items, and keeps the definitions and the report.
struct Lowerer<'a> {
    module: &'a Module,
    host: &'a dyn Host,
    abilities: &'static Abilities,
    finisher: Option<Finisher>,
    draft: Draft,
    rendered: Rendered,
    /// The stems of the items that an earlier word uses through a deferred one.
    forwarded: FxHashSet<&'a str>,
}

/// Hands the program over in parts, each as soon as it is final, and gives the report without its texts.
pub fn lower(
    module: &Module,
    options: &RenderOptions,
    host: &dyn Host,
    take: &mut dyn FnMut(Program),
) -> Result<(Rendered, Shim), Error> {
    let requests = requests::parse(module, options)?;
    let mut lowerer = Lowerer::new(module, host, options.shim_library.is_some());
    let skipped =
        module.skipped.iter().map(|it| Skip::new(it.name.clone(), it.kind, it.position.clone(), it.reason.clone()));
    lowerer.rendered.skipped.extend(skipped);
    // These two options look back over all the definitions.
    let needs_all = options.used.is_some() || !options.addresses.is_empty();
    lowerer.items(if needs_all { None } else { Some(take) });
    lowerer.requests(&requests);
    if let Some(words) = &options.used {
        lowerer.keep_used(&words.iter().cloned().chain(lowerer.requested_names(&requests)).collect());
    }
    take(lowerer.finished_part());
    Ok((lowerer.rendered, lowerer.draft.shim))
}

impl Drafting for Lowerer<'_> {
    fn draft(&mut self) -> &mut Draft {
        &mut self.draft
    }
}

impl<'a> Lowerer<'a> {
    fn new(module: &'a Module, host: &'a dyn Host, has_shim: bool) -> Self {
        let (abilities, finisher) = (host.abilities(), host.finisher());
        let draft = Draft::new(has_shim, module.target.cross.is_some());
        let (rendered, forwarded) = Default::default();
        Self { module, host, abilities, finisher, draft, rendered, forwarded }
    }

    /// Lowers the next item, or the constants that come next.
    fn paragraph(&mut self, group: &'a [Item]) {
        let (id, item) = (ItemId(self.rendered.outcomes.len()), &group[0]);
        let result = self.attempt(|this| {
            this.draft.origin = Some(Origin::Item(id));
            this.draft.paragraph.heading = (!matches!(item.kind, ItemKind::Constant(_))).then_some(id);
            this.words(id, group)
        });
        let outcome = result.unwrap_or_else(|reason| {
            self.skip(item, item.name.c.clone(), reason);
            Outcome::Skipped
        });
        self.rendered.outcomes.extend(group.iter().map(|_| outcome));
        if outcome != Outcome::Skipped && !item.is_variant() {
            self.count(kind_of(item), group.len());
        }
    }

    fn words(&mut self, first: ItemId, group: &'a [Item]) -> Lowered<Outcome> {
        let item = &group[0];
        match &item.kind {
            ItemKind::Constant(_) => self.constants(first, group),
            ItemKind::Data(data) => self.data(item, data)?,
            ItemKind::Enum(enumeration) => self.enumeration(&item.name, enumeration),
            ItemKind::Typedef { ty, order } => self.typedef(&item.name, ty, *order),
            ItemKind::Record(id) => self.record(*id),
            ItemKind::Variable(variable) => self.variable(item, variable)?,
            ItemKind::FunctionType(function_type) => return self.function_type(item, function_type),
            ItemKind::Function(_) | ItemKind::Routine(_) => {
                let outcome = self.callable(item, &[])?;
                if addresses::needs_own_address_word(item) {
                    self.function_address(first, &format!("&{}", self.stem(&item.name)))?;
                    self.marked_names(&item.name, &[("&", "")]);
                }
                return Ok(outcome);
            }
        }
        Ok(Outcome::Written)
    }

    fn stem<'n>(&self, name: &'n Name) -> &'n str {
        self.abilities.stem(name)
    }

    /// Whether the host makes instances of a variadic function on the spot.
    fn makes_instances(&self) -> bool {
        self.abilities.makes_instances && self.module.target.has_calls()
    }

    fn synonym(&mut self, new: String, old: String) {
        let fits = self.abilities.reads_long_lines || "SYNONYM ".len() + new.len() + 1 + old.len() <= LINE_WIDTH;
        let form = if fits { Form::Synonym } else { Form::Colon };
        self.draft.add(Definition::new(new, form, None, code![Token::Defined(old)]));
    }

    /// Gives the words of `stem` each of the stems of `name` that they lack.
    fn synonyms(&mut self, name: &Name, stem: &str, words: &[Affixes]) {
        for other in self.abilities.stems(name).filter(|&other| other != stem) {
            for (before, after) in words {
                self.synonym([before, other, after].concat(), [before, stem, after].concat());
            }
        }
    }

    /// Gives the words of `name` their marked names, if it has one.
    fn marked_names(&mut self, name: &Name, words: &[Affixes]) {
        self.synonyms(name, self.stem(name), words);
    }

    /// The stem of an earlier item that code refers to.
    fn stem_of(&self, id: ItemId) -> Lowered<&'a str> {
        let name = &self.module.item(id).name;
        match self.rendered.outcomes.get(id.0) {
            Some(Outcome::Written | Outcome::Shimmed) => Ok(self.stem(name)),
            _ => Err(SkipReason::UsesSkipped(name.c.clone())),
        }
    }

    fn skip(&mut self, item: &Item, name: String, reason: SkipReason) {
        self.rendered.skipped.push(Skip::new(name, kind_of(item), item.position.clone(), reason));
    }

    fn count(&mut self, kind: DeclarationKind, count: usize) {
        if count > 0 {
            *self.rendered.bound.entry(kind).or_default() += count;
        }
    }
}

fn kind_of(item: &Item) -> DeclarationKind {
    match &item.kind {
        ItemKind::Constant(_) | ItemKind::Data(_) => DeclarationKind::Constant,
        ItemKind::Enum(_) => DeclarationKind::Enum,
        ItemKind::Typedef { .. } => DeclarationKind::Typedef,
        ItemKind::Record(_) => DeclarationKind::Record,
        ItemKind::Variable(_) => DeclarationKind::Variable,
        ItemKind::Function(_) => DeclarationKind::Function,
        ItemKind::FunctionType(_) => DeclarationKind::Callback,
        ItemKind::Routine(routine) if routine.form == RoutineForm::InlineFunction => DeclarationKind::InlineFunction,
        ItemKind::Routine(_) => DeclarationKind::Macro,
    }
}
