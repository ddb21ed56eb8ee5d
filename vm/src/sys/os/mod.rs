//! What the VM asks of Linux and its C library.

pub mod console;
pub mod glib;
pub mod loader;
pub mod mapping;
pub mod prompt;
pub mod signals;
pub mod threads;
