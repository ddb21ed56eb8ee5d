//! What is written for one processor. Each has a folder that gives the same items.

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "aarch64")]
pub use aarch64::*;
#[cfg(target_arch = "x86_64")]
mod x86_64;
#[cfg(target_arch = "x86_64")]
pub use x86_64::*;

/// How libffi must be told of an argument, to have it where a C compiler does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(dead_code, reason = "each processor needs only some")]
pub enum Correction {
    None,
    /// As a record of its first eight bytes.
    FirstHalf,
    /// As a 128-bit integer.
    Integer128,
    /// As the address of a copy.
    Address,
}

// SAFETY: the probes change no memory, and survive any address once the fault handler is installed.
unsafe extern "C" {
    pub safe fn forthbind_probe_read(address: usize) -> bool;
    pub safe fn forthbind_probe_write(address: usize) -> bool;
    pub safe fn forthbind_probe_failed() -> bool;
}

/// Assembles a processor's `gate.s`, with the offsets, codes and functions that it names.
macro_rules! assemble_gates {
    ($source:expr) => {
        mod gates {
            use crate::sys::gate::{self, Host};
            use crate::sys::thread::{RECORD_SIZE, Registers, TRACE_DEPTH};
            use crate::throw::code;
            use std::mem::offset_of;

            std::arch::global_asm!(
                $source,
                handler = const offset_of!(Registers, context.handler),
                rp = const offset_of!(Registers, context.rp),
                frame_limit = const offset_of!(Registers, context.frame_limit),
                callback = const offset_of!(Registers, context.callback),
                host = const offset_of!(Registers, host),
                rust_sp = const offset_of!(Registers, rust_sp),
                native_sp = const offset_of!(Registers, native_sp),
                lowest_frame = const offset_of!(Registers, lowest_frame),
                outermost_catch = const offset_of!(Registers, outermost_catch),
                fault = const offset_of!(Registers, fault),
                fault_code = const offset_of!(Registers, fault_code),
                fault_value = const offset_of!(Registers, fault_value),
                ip = const offset_of!(Registers, ip),
                thrown_rp = const offset_of!(Registers, thrown_rp),
                trace = const offset_of!(Registers, trace),
                trace_length = const offset_of!(Registers, trace_length),
                trace_depth = const TRACE_DEPTH,
                record_size = const RECORD_SIZE,
                run_word = const offset_of!(Host, services.run_word),
                prepare_word = const offset_of!(Host, services.prepare_word),
                compile_loop = const offset_of!(Host, services.compile_loop),
                after_c_call = const offset_of!(Host, services.after_c_call),
                callback_threw = const offset_of!(Host, services.callback_threw),
                refused = const code::UNSUPPORTED,
                abandoned = const code::ABANDONED,
                catch_up = sym gate::catch_up,
                begin_callback = sym gate::begin_callback,
                end_callback = sym gate::end_callback,
            );
        }
    };
}
use assemble_gates;
