//! Reads C headers and writes Forth bindings, with a Forth that runs them.
//!
//! [`Builder`] does in a build script what `forthbind import` does on the command line:
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let out_dir = folder.path();
//! forthbind::Builder::default()
//!     .header("zlib.h")
//!     .pkg("zlib")
//!     .generate()?
//!     .write_to_file(out_dir.join("zlib.fth"))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! libclang is loaded when an import runs; it is not needed to build this crate.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `vm` | the module `vm`, a Forth to embed, and its compiler, Cranelift |
//! | `cli` (default) | `vm`, and the `forthbind` program |
//!
//! A build script needs neither: depend on this crate with `default-features = false`.

#![warn(missing_docs)]

mod bindings;
mod builder;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod commands;
mod compiler;
mod error;
mod files;
mod shim;

pub use bindings::{Bindings, Skipped};
pub use builder::{Builder, Dialect, EnumBrackets};
pub use error::Error;
