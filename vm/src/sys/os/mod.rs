//! What the VM asks of Linux and its C library.

pub mod console;
pub mod mapping;
pub mod signals;
pub mod threads;
