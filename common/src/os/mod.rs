//! What importing needs of the operating system beyond Rust's portable library. Each family of systems has one file.

#![allow(unsafe_code, reason = "it calls the C library")]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;

pub use family::*;
