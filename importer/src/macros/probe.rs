//! Wraps each use of a macro in a function, and has clang judge it.
//!
//! What one round shows leads to the probes of the next:
//!
//! ```text
//! N on cells ──▶ N with the types that its cells are converted to ──▶ &N, N!, N(r)
//!            └─▶ N as a call of the function that it gives, or as the initializer of an array
//! ```

use super::alike::Particulars;
use super::plan::{Plan, placeholder};
use super::prober::Prober;
use super::reading::{self, Reading, Word};
use super::table::MacroTable;
use super::tokens;
use crate::catalog::{Catalog, Draft, Variant};
use crate::lower::REST;
use crate::model::*;
use crate::types::TypeReader;
use crate::{Error, text};

pub struct Probe {
    draft: ItemId,
    plan: Plan,
    /// If it only tries better types: the other words of the macro as it stands, for when clang refuses those.
    fallback: Option<Vec<Plan>>,
    /// Those of the macros that are like its own. They wait for what it shows.
    followers: Vec<Probe>,
    particulars: Particulars,
}

impl Probe {
    pub fn new(draft: ItemId, plan: Plan) -> Self {
        Self { draft, plan, fallback: None, followers: Vec::new(), particulars: Particulars::default() }
    }

    pub fn with(self, particulars: Particulars) -> Self {
        Self { particulars, ..self }
    }

    /// Adds a follower. Its expansion is dropped, as that is large and seldom needed.
    pub fn lead(&mut self, draft: ItemId, plan: Plan, particulars: Particulars) {
        self.followers.push(Self::new(draft, Plan { expansion: Vec::new(), ..plan }).with(particulars));
    }

    /// A probe for a further word of the macro whose draft is `sibling`.
    fn of_variant(catalog: &mut Catalog, sibling: ItemId, plan: Plan) -> Self {
        let Draft { name, places, variant, declaration, .. } = &catalog[sibling];
        let owner = variant.as_ref().map_or(sibling, |variant| variant.owner);
        let draft = Draft { places: places.clone(), declaration: declaration.clone(), ..unprobed(name) };
        Self::of_owned(catalog, owner, draft, plan)
    }

    /// A probe for a word that takes its name from `owner`, a macro or a record.
    pub fn of_owned(catalog: &mut Catalog, owner: ItemId, draft: Draft, plan: Plan) -> Self {
        let id = catalog.add(Draft { variant: Some(Variant { owner, affixes: plan.affixes() }.into()), ..draft });
        if plan.usage.subject == Subject::Member {
            catalog[owner].needs.push(id);
        }
        Self::new(id, plan)
    }
}

pub fn unprobed(name: &str) -> Draft {
    Draft::new(name.into(), DeclarationKind::Macro, Err(SkipReason::Undefined))
}

/// Gives each probe's draft its outcome, and adds drafts for the macros' further words.
pub fn run(
    prober: &Prober,
    catalog: &mut Catalog,
    table: &MacroTable,
    mut probes: Vec<Probe>,
    calls_through: bool,
) -> Result<(), Error> {
    while !probes.is_empty() {
        let (text, lines) = source(&probes, &prober.stem());
        let round = prober.run(&text)?;
        let functions = round.probes(probes.len());
        let (mut types, mut next) = (TypeReader::new(catalog, None), Vec::new());
        for (index, (mut probe, function)) in probes.into_iter().zip(functions).enumerate() {
            // An error in an earlier probe has thrown clang's parser off.
            if function.is_none() && index > 0 {
                next.push(probe);
                continue;
            }
            let mut followers = std::mem::take(&mut probe.followers);
            match (round.errors.get(&lines[index]), function) {
                (None, Some(function)) => {
                    let known_drafts = types.catalog.drafts.len();
                    match reading::read(&mut types, &probe.plan, function, calls_through) {
                        Ok(reading) => {
                            // A new draft may be a static variable or a literal, of which each macro has its own.
                            if types.catalog.drafts.len() == known_drafts {
                                followers = share(types.catalog, &reading, &probe.particulars, followers, &mut next);
                            }
                            accept(types.catalog, probe, reading, &mut next);
                        }
                        Err(reason) => types.catalog[probe.draft].outcome = Err(reason),
                    }
                }
                (Some(_), Some(function)) if let Some(plan) = probe.plan.with_structs(&mut types, function) => {
                    next.push(Probe { plan, ..probe });
                }
                (message, _) => {
                    refuse(types.catalog, probe, message.map_or("clang gave up", String::as_str), &mut next);
                }
            }
            next.extend(followers.into_iter().map(|it| Probe::new(it.draft, it.plan.expanded_again(table))));
        }
        probes = next;
    }
    Ok(())
}

/// Gives followers their outcome from what their leader's probe has shown. Returns those that need a probe after all.
fn share(
    catalog: &mut Catalog,
    reading: &Reading,
    leader: &Particulars,
    followers: Vec<Probe>,
    next: &mut Vec<Probe>,
) -> Vec<Probe> {
    let mut left = Vec::new();
    for follower in followers {
        match follower.particulars.reading_from(reading, leader) {
            Some(own) => accept(catalog, follower, own, next),
            None => left.push(follower),
        }
    }
    left
}

fn accept(catalog: &mut Catalog, Probe { draft: id, plan, .. }: Probe, reading: Reading, next: &mut Vec<Probe>) {
    match reading {
        Reading::Replaced { by, variants } => {
            next.push(Probe::new(id, *by));
            add_variants(catalog, id, variants, next);
        }
        Reading::Wordless { variants } => {
            add_variants(catalog, id, variants, next);
            catalog[id].places.clear();
        }
        Reading::Word(word) => {
            let Word { kind, needs, assumed, gives_function, refined, variants } = *word;
            let draft = &mut catalog[id];
            (draft.outcome, draft.needs, draft.assumed, draft.gives_function) =
                (Ok(kind), needs, assumed, gives_function);
            if let Some(variant) = &mut draft.variant {
                variant.affixes = plan.affixes();
            }
            draft.usage = Some(plan.usage.into());
            match refined {
                Some(plan) => next.push(Probe { fallback: Some(variants), ..Probe::new(id, plan) }),
                None => add_variants(catalog, id, variants, next),
            }
        }
    }
}

fn refuse(catalog: &mut Catalog, probe: Probe, message: &str, next: &mut Vec<Probe>) {
    let Probe { draft: id, plan, fallback, .. } = probe;
    match (fallback, &plan.usage.access) {
        // A parameter that is also used as an integer stays a cell.
        (Some(variants), _) => add_variants(catalog, id, variants, next),
        // What C cannot do with a macro is no word that anyone could miss.
        (None, Access::Address | Access::Store) => catalog[id].places.clear(),
        (None, _) => {
            catalog[id].outcome = Err(explain(catalog, &plan, message));
            let address = message.starts_with("incomplete type").then(|| plan.address_alone()).flatten();
            add_variants(catalog, id, Vec::from_iter(address), next);
        }
    }
}

fn add_variants(catalog: &mut Catalog, sibling: ItemId, plans: Vec<Plan>, next: &mut Vec<Probe>) {
    next.extend(plans.into_iter().map(|plan| Probe::of_variant(catalog, sibling, plan)));
}

/// The C text, and the line that each probe is on.
fn source(probes: &[Probe], stem: &str) -> (String, Vec<usize>) {
    let (mut lines, mut places) = (vec![format!("static int {REST};")], Vec::new());
    for (index, Probe { plan, .. }) in probes.iter().enumerate() {
        let declare = |(index, c_type): (usize, Option<&str>)| {
            format!("__typeof__({}) {}", c_type.unwrap_or("__INT64_TYPE__"), placeholder(index))
        };
        let params: Vec<_> = plan.params.iter().map(|param| param.c_type.as_deref()).enumerate().map(declare).collect();
        let args: Vec<_> = (0..params.len()).map(placeholder).chain(plan.has_rest.then(|| REST.into())).collect();
        lines.extend(plan.usage.preamble());
        places.push(lines.len());
        lines.push(format!("void {stem}{index}({}) {{ {}; }}", params.join(", "), plan.usage.in_c(&args)));
    }
    (lines.join("\n") + "\n", places)
}

/// The reason for clang's first error in a probe.
fn explain(catalog: &Catalog, plan: &Plan, message: &str) -> SkipReason {
    let mut message = text::one_line(message.split(" at /").next().unwrap_or_default(), 200);
    for (index, param) in plan.params.iter().enumerate() {
        message = message.replace(&placeholder(index), &param.name);
    }
    let quoted = |marker: &str| Some(message.split_once(marker)?.1.split('\'').next()?.to_owned());
    let unknown = quoted("undeclared identifier '").or_else(|| quoted("unknown type name '"));
    let uses = || tokens::uses(&plan.expansion);
    let is_about_syntax = message.starts_with("expected");
    if plan.is_typed {
        SkipReason::Invalid(message)
    } else if uses().any(|found| found.looks_like_type()) {
        SkipReason::TakesType
    } else if uses().any(|found| found.as_argument() == Some(("__builtin_offsetof", 1))) {
        SkipReason::TakesMember
    } else if let Some(name) = unknown.or_else(|| tokens::undeclared_callee(&plan.expansion, catalog)) {
        SkipReason::Undeclared(name)
    } else if message.starts_with("must use") && plan.expansion.len() == 1 {
        SkipReason::NotCode("a type")
    } else if message.contains("statement not in") || message.contains("undeclared label") {
        SkipReason::DependsOnCaller("it jumps".into())
    } else if is_about_syntax {
        SkipReason::NotCode("a fragment")
    } else if let Some(doubt) = &plan.doubt {
        SkipReason::NeedsTypes(doubt.clone())
    } else if plan.params.iter().any(|param| param.c_type.is_none()) && !message.contains("incomplete") {
        SkipReason::NeedsTypes(message)
    } else {
        SkipReason::Invalid(message)
    }
}
