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
//! A few items at a time go through all of that, so the definitions of a whole file need not be held at once.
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
use print::Body;
pub use report::{Outcome, Rendered, Skip};
pub use shim::THUNK_PREFIX;
use tree::Program;

/// Writes the bindings of `module`.
pub fn render(module: &Module, options: &RenderOptions) -> Result<Rendered, Error> {
    let host = options.dialect.host(options.brackets);
    let (options, objects) = with_objects(module, options)?;
    let mut body = Body::with_room_for(module);
    let mut print = |part| body.add(&part, module, host, options.used.is_some());
    let (mut rendered, shim) = lower::lower(module, &options, host, &mut print)?;
    let has_archives = !module.linkage.archives.is_empty() && body.has_symbols;
    rendered.shim = shim.source(&module.compilation.includes, has_archives);
    rendered.archived = std::mem::take(&mut body.archived);
    rendered.forth =
        print::file(module, body, &rendered, options.shim_library.as_deref(), options.used.as_ref(), host)?;
    objects.print(&mut rendered.forth);
    Ok(rendered)
}

/// What [`render`] writes, as data: each word with its effect, its C signature and the words that it uses.
pub fn program(module: &Module, options: &RenderOptions) -> Result<Program, Error> {
    let (options, _) = with_objects(module, options)?;
    let mut whole = Program::default();
    let mut keep = |part: Program| whole.sections.extend(part.sections);
    lower::lower(module, &options, options.dialect.host(options.brackets), &mut keep)?;
    Ok(whole)
}

/// The words of `--objects`, and the options under which the bindings have all that those use.
fn with_objects(module: &Module, options: &RenderOptions) -> Result<(RenderOptions, ObjectWords), Error> {
    let objects = options.objects.then(|| ObjectWords::new(module, options.dialect.abilities(), options.used.as_ref()));
    let objects = objects.transpose()?.unwrap_or_default();
    let used = options.used.as_ref().map(|used| objects.with_own_words(used));
    Ok((RenderOptions { used, ..options.clone() }, objects))
}
