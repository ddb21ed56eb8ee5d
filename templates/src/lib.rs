//! Prints forthbind's model as Forth.
//!
//! ```text
//! model ──► lower/ ──► tree/ ──────────► print/ ──► text
//!             │        definitions as      │  lines them up, and fills
//!             │        typed tokens        │  the templates in constructs/
//!             └───────► host/ ◄────────────┘
//!                       the `Host` trait; each dialect implements it in a folder of hosts/
//! ```
//!
//! This crate is internal to forthbind, and has no stable API.

#![forbid(unsafe_code)]

#[macro_use]
pub mod tree;

mod error;
mod host;
mod hosts;
mod lower;
mod objects;
mod options;
mod prelude;
mod print;
mod report;
mod shim;
mod signature;
mod text;

pub use error::Error;
use forthbind_importer::model::Module;
pub use host::Abilities;
pub use hosts::{Brackets, Dialect};
use objects::ObjectWords;
pub use objects::required_by_objects;
pub use options::RenderOptions;
pub use report::{Outcome, Rendered, Skip};
pub use shim::THUNK_PREFIX;

/// Writes the bindings of `module`.
pub fn render(module: &Module, options: &RenderOptions) -> Result<Rendered, Error> {
    let host = options.dialect.host(options.brackets);
    let objects = options.objects.then(|| ObjectWords::new(module, host.abilities(), options.used.as_ref()));
    let objects = objects.transpose()?.unwrap_or_default();
    let used = options.used.as_ref().map(|used| objects.with_own_words(used));
    let options = &RenderOptions { used, ..options.clone() };
    let mut rendered = lower::lower(module, options, host)?;
    let has_archives = !module.linkage.archives.is_empty() && rendered.program.symbols().next().is_some();
    rendered.shim = rendered.program.shim.source(&module.compilation.includes, has_archives);
    rendered.forth = print::file(module, &rendered, options.shim_library.as_deref(), options.used.as_ref(), host)?;
    objects.print(&mut rendered.forth);
    Ok(rendered)
}
