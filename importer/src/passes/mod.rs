//! The passes that turn the catalog of everything into the module of what is bound.

mod assemble;
mod byte_order;
mod names;
mod reserved;
mod select;
mod settle;

use std::collections::BTreeSet;

pub use byte_order::OrderRule;
pub use select::Filter;

use crate::catalog::Catalog;
use crate::model::{Item, Record, Renamed, Skipped};
use crate::{Error, Options};

/// The options that the passes follow, checked before any header is read.
pub struct Rules {
    pub filter: Filter,
    byte_orders: Vec<OrderRule>,
    narrows_scope: bool,
    keeps_unallowed: bool,
    shim: bool,
}

impl Rules {
    pub fn new(options: &Options) -> Result<Self, Error> {
        Ok(Self {
            filter: Filter::new(options)?,
            byte_orders: options.byte_orders.iter().map(|rule| OrderRule::parse(rule)).collect::<Result<_, _>>()?,
            narrows_scope: options.allow.len() + options.block.len() + options.from.len() > 0,
            keeps_unallowed: options.keeps_unallowed,
            shim: options.shim,
        })
    }
}

#[derive(Default)]
pub struct Bound {
    pub items: Vec<Item>,
    pub records: Vec<Record>,
    pub skipped: Vec<Skipped>,
    pub renamed: Vec<Renamed>,
    pub allowed: BTreeSet<String>,
    pub warnings: Vec<String>,
}

pub fn run(mut catalog: Catalog, rules: &Rules) -> Result<Bound, Error> {
    settle::drop_unfit_names(&mut catalog);
    settle::settle_routines(&mut catalog, rules.shim);
    let scope = select::whole_scope(&catalog);
    let namer = names::Namer::new(&catalog, &scope);
    let (filter, allowed) = if rules.keeps_unallowed {
        (&rules.filter.without_allow(), rules.filter.allowed_names(&catalog))
    } else {
        (&rules.filter, BTreeSet::new())
    };
    let selection = if rules.narrows_scope { select::select(&catalog, filter) } else { scope };
    byte_order::apply(&mut catalog, &selection, &rules.byte_orders)?;
    let mut warnings = std::mem::take(&mut catalog.warnings);
    warnings.extend(rules.filter.warnings(&catalog));
    Ok(Bound { warnings, allowed, ..assemble::assemble(catalog, &selection, &namer, filter) })
}
