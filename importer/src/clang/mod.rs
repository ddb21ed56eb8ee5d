//! A safe face on libclang. All of the importer's `unsafe` is in this folder.
//!
//! Cursors, types and files borrow their [`Unit`], so none outlives the memory that it points into.

#![allow(non_upper_case_globals, reason = "libclang's constants keep their names")]

/// Calls a libclang function. Only this folder's wrappers use it, and only on handles that they own or borrow.
macro_rules! call {
    ($function:ident($($argument:expr),*)) => {{
        let function = $crate::clang::api::loaded().$function;
        // SAFETY: the signature is libclang's. Each handle belongs to a live unit, as its wrapper's lifetime
        // shows, and each pointer is to a local that outlives the call.
        unsafe { function($($argument),*) }
    }};
}

mod api;
mod cursor;
mod locate;
mod operator;
mod types;
mod unit;

use std::ffi::CStr;

pub use cursor::{Cursor, Number};
pub use locate::{Installation, locate};
pub use operator::{Infix, Prefix};
pub use types::CType;
pub use unit::{Diagnostic, File, Location, Source, Unit};

use crate::Error;

/// Loads libclang, once for the process. Nothing else here may be used until this has succeeded.
pub fn load() -> Result<&'static Installation, Error> {
    static LOADED: std::sync::OnceLock<Result<Installation, Error>> = std::sync::OnceLock::new();
    let load = || {
        let installation = locate()?;
        api::load(&installation.library)?;
        operator::check()?;
        Ok(installation)
    };
    LOADED.get_or_init(load).as_ref().map_err(Clone::clone)
}

pub fn version() -> String {
    take_string(call!(clang_getClangVersion()))
}

/// Copies a string of libclang's, and frees it.
fn take_string(string: clang_sys::CXString) -> String {
    let start = call!(clang_getCString(string));
    // SAFETY: libclang gives null or a terminated string, which lives until it is disposed of below.
    let text = (!start.is_null()).then(|| crate::text::decode(unsafe { CStr::from_ptr(start) }.to_bytes()));
    call!(clang_disposeString(string));
    text.unwrap_or_default()
}
