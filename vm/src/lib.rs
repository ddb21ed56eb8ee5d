//! A native-code Forth 2012 that calls C libraries: the Forth bundled with forthbind. Start with [`Vm`].

// The layers. Each imports only from those below it:
//
//   check                    finds mistakes in a program without running it
//   program, fuzzing         what the forthbind program and the fuzzers use
//   api, repl                the Rust interface, and the terminal
//   words                    the words written in Rust: one file a word set, with its own state
//   text                     sources, recognizers, the text interpreter, recording a definition
//   runtime                  the lock, the stacks, what each kind of word does, callbacks, throws
//   jit                      operations to machine code; it reads words through one trait
//   ffi, dictionary          libraries, symbols and signatures; names, word lists and data space
//   sys                      the processor and the operating system
//   throw, ir                a throw's codes and report; operations, stack effects, flow analysis

mod api;
#[doc(hidden)]
pub mod check;
mod dictionary;
mod ffi;
#[doc(hidden)]
pub mod fuzzing;
mod ir;
mod jit;
#[doc(hidden)]
pub mod program;
mod repl;
mod runtime;
mod sys;
mod text;
mod throw;
mod words;

pub use api::{Error, Limits, Stacks, Vm};
#[doc(hidden)]
pub use words::glossary::markdown as glossary;
