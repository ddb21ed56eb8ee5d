//! A native-code Forth 2012 that calls C libraries: the Forth bundled with forthbind. Start with [`Vm`].

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
compile_error!("forthbind's VM runs on x86-64 Linux; elsewhere build the importer alone, with --no-default-features");

mod api;
mod compiler;
mod diagnosis;
mod dictionary;
mod ffi;
mod files;
#[doc(hidden)]
pub mod fuzzing;
mod interpreter;
mod jit;
mod machine;
mod native;
#[doc(hidden)]
pub mod program;
mod repl;
mod source;
mod throw;
mod words;

pub use api::{Error, Limits, Stacks, Vm};
#[doc(hidden)]
pub use words::glossary::markdown as glossary;
