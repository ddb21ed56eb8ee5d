//! A safe face on libclang. All of the importer's `unsafe`, and every use of clang-sys, is in this folder.
//!
//! Cursors, types and files borrow their [`Unit`], so none outlives the memory that it points into.

#![allow(non_upper_case_globals, reason = "libclang's constants keep their names")]

/// Calls a libclang function. Only this folder's wrappers use it, and only on handles that they own or borrow.
macro_rules! call {
    ($function:ident($($argument:expr),*)) => {{
        let function = $crate::clang::library::functions().$function;
        let function = function.expect(concat!("libclang 12 and later have ", stringify!($function)));
        // SAFETY: each handle belongs to a live unit, as its wrapper's lifetime shows,
        // and each pointer is to a local that outlives the call.
        unsafe { function($($argument),*) }
    }};
}

mod alignment;
mod attributes;
mod command;
mod cursor;
mod kinds;
mod library;
mod locate;
mod nodes;
mod operator;
mod session;
mod types;
mod unit;

use std::ffi::CStr;

pub use attributes::Attribute;
pub use command::Source;
pub use cursor::{Cursor, Number};
pub use kinds::{CursorKind, TypeKind};
pub use library::load;
pub use locate::{Installation, locate};
pub use operator::{Infix, Prefix};
pub use session::OWN_PREFIX;
pub use types::CType;
pub use unit::{Diagnostic, File, Location, Unit};

pub fn version() -> String {
    take_string(call!(clang_getClangVersion()))
}

/// Copies a string of libclang's, and frees it.
fn take_string<T: for<'a> From<&'a str>>(string: clang_sys::CXString) -> T {
    let start = call!(clang_getCString(string));
    // SAFETY: libclang gives null or a terminated string, which lives until it is disposed of below.
    let bytes = if start.is_null() { &[] } else { unsafe { CStr::from_ptr(start) }.to_bytes() };
    let text = if bytes.is_ascii() {
        // SAFETY: ASCII is UTF-8. For an import's many short names, that is far quicker to check.
        T::from(unsafe { str::from_utf8_unchecked(bytes) })
    } else {
        T::from(&crate::text::decode(bytes))
    };
    call!(clang_disposeString(string));
    text
}
