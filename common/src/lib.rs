//! The formats that more than one of forthbind's crates reads or writes.
//!
//! This crate is internal to forthbind, and has no stable API.

#![forbid(unsafe_code)]

pub mod encoding;
pub mod linker_script;
pub mod signature;
