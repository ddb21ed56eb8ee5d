//! Sets the environment variables that steer clang-sys and libclang, in a process that may have other threads.
//!
//! `setenv` may free the table that another thread's `getenv` is reading. So a whole new table is made here, and put
//! in the old one's place by one store. Neither is ever freed, which costs a few kilobytes for each of the three
//! calls in a process.

use std::ffi::{CString, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::sync::atomic::{AtomicPtr, Ordering};

unsafe extern "C" {
    static mut environ: *mut *mut c_char;
}

/// Gives a variable a value, or removes it.
pub fn set(name: &str, value: Option<&OsStr>) {
    let others = std::env::vars_os().filter(|(other, _)| other != name);
    let variables = others.chain(value.map(|value| (name.into(), value.to_owned())));
    let lines =
        variables.filter_map(|(name, value)| CString::new([name.as_bytes(), value.as_bytes()].join(&b'=')).ok());
    let table: Vec<_> = lines.map(CString::into_raw).chain([std::ptr::null_mut()]).collect();
    // SAFETY: `environ` is an aligned pointer that lives as long as the process. Whoever reads it meanwhile gets the
    // old table or the new one, and both are whole and stay. Nothing may call `setenv` while other threads run.
    unsafe { AtomicPtr::from_ptr(&raw mut environ) }.store(table.leak().as_mut_ptr(), Ordering::Release);
}
