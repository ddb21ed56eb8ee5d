//! What is written for one processor. Each has a folder that gives the same items.

#[cfg(target_arch = "x86_64")]
mod x86_64;
#[cfg(target_arch = "x86_64")]
pub use x86_64::*;

/// How libffi must be told of an argument, to have it where a C compiler does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correction {
    None,
    /// As a record of its first eight bytes.
    FirstHalf,
}
