//! Prints forthbind's model as Forth.
//!
//! This crate is internal to forthbind, and has no stable API.

mod options;
mod report;

use forthbind_importer::model::Module;
pub use options::{Brackets, Dialect, Error, RenderOptions};
pub use report::{Outcome, Rendered, Skip};

/// Writes the bindings of `module`.
pub fn render(_module: &Module, _options: &RenderOptions) -> Result<Rendered, Error> {
    Err(Error::Template("writing Forth is not written yet".into()))
}
