//! gforth's everyday words, as its manual describes them. `vm/forth/gforth/` has those that are written in Forth.

pub mod compiling;
pub mod exceptions;
pub mod files;
pub mod numbers;
