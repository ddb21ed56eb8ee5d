//! The boundary with the machine: raw memory, each thread's registers, the gates and the signal handlers.

pub mod console;
pub mod gate;
pub mod helpers;
pub mod memory;
pub mod signals;
pub mod thread;
