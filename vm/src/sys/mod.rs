//! The processor and the operating system. The rest of the VM sees them only through this module.
//!
//! | Module | Holds |
//! |---|---|
//! | `arch` | what is written for one processor: the gates' code, the probes, a signal's registers |
//! | `os` | mappings, signals, the loader, the standard streams, the OS thread |
//! | `thread`, `attach` | the stacks and registers of a thread that runs Forth, and how a callback finds them |
//! | `gate` | the ways from Rust into native code and back |
//! | `code` | the arenas of machine code |
//! | `out_places` | a thread's places for out-parameters |
//! | `memory` | addresses that a Forth program supplies |

pub mod arch;
pub mod attach;
pub mod caught;
pub mod code;
pub mod gate;
pub mod memory;
pub mod os;
pub mod out_places;
pub mod thread;
