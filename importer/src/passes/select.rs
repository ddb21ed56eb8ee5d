//! Chooses the drafts that the user wants, and those that they need.

use std::collections::BTreeSet;

use regex::{Regex, RegexBuilder};
use rustc_hash::FxHashSet;

use crate::catalog::{Catalog, Draft};
use crate::model::*;
use crate::{Error, Options};

/// `--allow` and `--block`.
#[derive(Default)]
pub struct Filter {
    allow: Vec<(String, Regex)>,
    block: Vec<(String, Regex)>,
    required: FxHashSet<String>,
}

impl Filter {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let (allow, block) = (compile("--allow", &options.allow)?, compile("--block", &options.block)?);
        Ok(Self { allow, block, required: options.required.iter().cloned().collect() })
    }

    fn allows(&self, name: &str) -> bool {
        self.allow.is_empty() || self.requires(name) || self.allow.iter().any(|(_, it)| it.is_match(name))
    }

    pub fn requires(&self, name: &str) -> bool {
        // A record's callback types are named after its fields.
        !self.required.is_empty() && self.required.contains(name.split('.').next().unwrap_or(name))
    }

    pub fn blocks(&self, name: &str) -> bool {
        !name.is_empty() && self.block.iter().any(|(_, it)| it.is_match(name)) && !self.requires(name)
    }

    pub fn keeps(&self, name: &str) -> bool {
        self.allows(name) && !self.blocks(name)
    }

    /// A record is dropped only with all of its names.
    fn drops(&self, draft: &Draft) -> bool {
        match draft.kind {
            DeclarationKind::Record => draft.type_names().iter().all(|name| self.blocks(name)),
            _ => self.blocks(&draft.name) && !draft.members().iter().any(|member| self.requires(&member.name.c)),
        }
    }

    pub fn without_allow(&self) -> Self {
        Self { allow: Vec::new(), block: self.block.clone(), required: self.required.clone() }
    }

    /// The names of what `--allow` would keep; none without that option.
    pub fn allowed_names(&self, catalog: &Catalog) -> BTreeSet<String> {
        if self.allow.is_empty() {
            return BTreeSet::new();
        }
        let own = &Self { allow: self.allow.clone(), block: self.block.clone(), required: FxHashSet::default() };
        let selection = &select(catalog, own);
        let names = catalog.ids().flat_map(|id| {
            let whole = catalog[id].names().filter(move |_| selection.of(id) == Choice::Wanted);
            let members = catalog[id].members().iter().map(|member| member.name.c.as_str());
            whole.chain(members.filter(move |name| selection.has_member(id, name, own)))
        });
        names.map(str::to_owned).collect()
    }

    pub fn warnings(&self, catalog: &Catalog) -> Vec<String> {
        let matches = |pattern: &Regex, draft: &Draft| {
            draft.names().chain(draft.members().iter().map(|it| &*it.name.c)).any(|name| pattern.is_match(name))
        };
        let is_idle = |pattern| !catalog.ids().any(|id| catalog.is_in_scope(id) && matches(pattern, &catalog[id]));
        let idle = self.allow.iter().filter(|(_, pattern)| is_idle(pattern));
        idle.map(|(text, _)| format!("--allow {text} matches no whole name in scope; `.*` matches any part")).collect()
    }
}

fn compile(option: &'static str, patterns: &[String]) -> Result<Vec<(String, Regex)>, Error> {
    let compile = |text: &String| {
        // Alone first, so that `a)|(b` cannot escape from the anchors.
        let whole = Regex::new(text).and_then(|_| RegexBuilder::new(&format!("^(?:{text})$")).build());
        whole.map(|pattern| (text.clone(), pattern)).map_err(|error| {
            let detail = error.to_string().lines().last().unwrap_or_default().replace("error: ", "");
            let problem = format!("write a regular expression, such as 'gtk_.*' ({detail})");
            Error::Malformed { option, value: text.clone(), problem }
        })
    };
    patterns.iter().map(compile).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Choice {
    Unwanted,
    /// Code needs it, though it is blocked or hidden: it gets a word under another name.
    Private,
    /// An enum of which only the members that `--allow` matches are wanted.
    Members,
    Wanted,
}

pub struct Selection(Vec<Choice>);

impl Selection {
    pub fn of(&self, id: ItemId) -> Choice {
        self.0[id.0]
    }

    pub fn has_member(&self, id: ItemId, name: &str, filter: &Filter) -> bool {
        !filter.blocks(name)
            && (self.of(id) == Choice::Wanted || (self.of(id) == Choice::Members && filter.allows(name)))
    }
}

/// What would be bound with no `--allow`, `--block` or `--from`.
pub fn whole_scope(catalog: &Catalog) -> Selection {
    choose(catalog, &Filter::default(), |id| catalog.is_in_scope(id))
}

pub fn select(catalog: &Catalog, filter: &Filter) -> Selection {
    let is_chosen = |draft: &Draft| draft.places.iter().any(|place| catalog.headers[place.0].is_chosen);
    let is_required = |draft: &Draft| {
        draft.names().chain(draft.members().iter().map(|it| &*it.name.c)).any(|name| filter.requires(name))
    };
    choose(catalog, filter, |id| is_chosen(&catalog[id]) || is_required(&catalog[id]))
}

fn choose(catalog: &Catalog, filter: &Filter, is_candidate: impl Fn(ItemId) -> bool) -> Selection {
    let mut choices = vec![Choice::Unwanted; catalog.drafts.len()];
    let mut pending = Vec::new();
    for id in catalog.ids().filter(|&id| is_candidate(id) && !filter.drops(&catalog[id])) {
        if filter.allow.is_empty() || catalog[id].names().any(|name| filter.allows(name)) {
            pending.push((id, Choice::Wanted));
        } else if catalog[id].members().iter().any(|member| filter.allows(&member.name.c)) {
            choices[id.0] = Choice::Members;
        }
    }
    while let Some((id, choice)) = pending.pop() {
        let draft = &catalog[id];
        if choices[id.0] >= choice || (draft.is_hidden && choice == Choice::Wanted) {
            continue;
        }
        choices[id.0] = choice;
        if draft.outcome.is_err() {
            continue;
        }
        let is_usable = |id: &&ItemId| catalog[**id].outcome.is_ok() && !filter.drops(&catalog[**id]);
        pending.extend(draft.needs.iter().filter(is_usable).map(|&id| (id, Choice::Wanted)));
        pending.extend(draft.body().map(Body::callees).unwrap_or_default().into_iter().map(|id| {
            (id, if catalog[id].is_hidden || filter.drops(&catalog[id]) { Choice::Private } else { Choice::Wanted })
        }));
    }
    Selection(choices)
}
