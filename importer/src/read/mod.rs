//! Parses the headers, and reads their declarations into a catalog.

#![allow(non_upper_case_globals, reason = "libclang's constants keep their names")]

pub mod comments;
mod declarations;
mod diagnose;
mod enums;
mod headers;
mod parse;
mod records;
mod standard;
mod storage_order;
mod texts;
mod types;

pub use declarations::read_declarations;
pub use headers::{FileId, Headers};
pub use parse::{Invocation, is_host, parse};
pub use texts::Texts;
pub use types::TypeReader;
