//! The formats that more than one of forthbind's crates reads or writes, and the calls that differ between systems.
//!
//! This crate is internal to forthbind, and has no stable API.

#![deny(unsafe_code)]

pub mod attributes;
pub mod checksum;
pub mod contents;
pub mod encoding;
pub mod generated;
pub mod includes;
pub mod linker_script;
pub mod machine;
pub mod os;
pub mod signature;
