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
//! A build script needs neither: depend on this crate with `default-features = false`. Where the Forth
//! cannot be built, `vm` adds nothing, and the program only imports.

#![warn(missing_docs)]
#![cfg_attr(not(has_vm), allow(dead_code, reason = "some of what imports serves only the commands of the Forth"))]

mod bindings;
mod builder;
#[cfg(all(feature = "cli", has_vm))]
mod bundle;
#[cfg(all(feature = "cli", has_vm))]
mod c_include;
#[cfg(feature = "cli")]
#[cfg_attr(not(has_vm), path = "commands/without_vm.rs")]
#[doc(hidden)]
pub mod commands;
mod compiler;
#[cfg(feature = "cli")]
mod dependencies;
mod error;
mod files;
#[cfg(feature = "cli")]
mod freshness;
#[cfg(feature = "cli")]
mod heap;
#[cfg(feature = "cli")]
mod job;
#[cfg(all(feature = "cli", has_vm))]
mod lsp;
#[cfg(feature = "cli")]
mod messages;
#[cfg(all(feature = "cli", has_vm))]
mod private_folder;
mod shim;
#[cfg(all(feature = "cli", has_vm))]
mod sizes;
mod sources;
#[cfg(all(feature = "cli", has_vm))]
mod verify;

pub use bindings::{Bindings, Skipped};
pub use builder::{Builder, Dialect, EnumBrackets};
pub use error::Error;

/// The bundled Forth, to embed in a Rust program. It is no sandbox: Forth can reach any address of the process.
///
/// ```
/// use forthbind::{Builder, vm::Vm};
///
/// let mut vm = Vm::new()?;
/// vm.evaluate(Builder::default().header("string.h").allow("strlen").generate()?.as_str())?;
/// vm.define("twice", |stacks| stacks.pop().and_then(|n| stacks.push(2 * n)))?;
/// vm.capture_output();
/// vm.push(36)?;
/// vm.evaluate(r#"z" abc" strlen twice + dup ."#)?;
/// assert_eq!((vm.pop()?, vm.take_output()), (42, b"42 ".to_vec()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[cfg(has_vm)]
pub mod vm {
    pub use forthbind_vm::{Error, Limits, Stacks, Vm};
}
