//! Prints forthbind's model as Forth.
//!
//! A [`writer::Writer`] goes through the items and prepares each construct's data, which a template in `constructs/`
//! prints. What a host lacks comes from the Forth and C in `hosts/`.
//!
//! This crate is internal to forthbind, and has no stable API.

mod abi;
mod access;
mod calls;
mod code;
mod constants;
mod file;
mod literal;
mod options;
mod records;
mod report;
mod requests;
mod routine;
mod shape;
mod shim;
mod support;
mod text;
mod vfx;
mod views;
mod writer;

use forthbind_importer::model::Module;
pub use options::{Brackets, Dialect, Error, RenderOptions};
pub use report::{Outcome, Rendered, Skip};

/// Writes the bindings of `module`.
pub fn render(module: &Module, options: &RenderOptions) -> Result<Rendered, Error> {
    let requests = requests::parse(module, options)?;
    let mut writer = writer::Writer::new(module, options);
    writer.write_items();
    writer.write_requests(&requests);
    file::finish(writer)
}
