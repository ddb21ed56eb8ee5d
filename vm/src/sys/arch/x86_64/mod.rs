//! x86-64, with the System V convention.

mod arguments;
mod signal_context;

pub use arguments::{MICROSOFT_ABI, corrections};
pub use signal_context::SignalContext;

use crate::sys::gate::{self, Host, routine};
use crate::sys::thread::{RECORD_SIZE, Registers, TRACE_DEPTH};
use crate::throw::code;
use std::arch::{asm, global_asm};
use std::mem::offset_of;

pub const MULTIARCH_FOLDER: &str = "/usr/lib/x86_64-linux-gnu";

/// How many arguments C passes in registers.
pub const INTEGER_REGISTERS: usize = 6;
pub const FLOAT_REGISTERS: usize = 8;

global_asm!(
    include_str!("gate.s"),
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

// Routines that compiled code calls where Cranelift has no instruction.
global_asm!(
    ".globl forthbind_divide_wide, forthbind_long_fetch, forthbind_long_store",
    // (low, high, divisor) -> (quotient, remainder); the caller has checked that the quotient fits.
    "forthbind_divide_wide: mov rcx, rdx; mov rax, rdi; mov rdx, rsi; div rcx; ret",
    // (address) -> double
    "forthbind_long_fetch: fld tbyte ptr [rdi]; fstp qword ptr [rsp - 8]; movsd xmm0, [rsp - 8]; ret",
    // (address, double): the first store faults, if any does, while the x87 stack is still empty.
    "forthbind_long_store: mov word ptr [rdi + 8], 0; mov qword ptr [rdi], 0; movsd [rsp - 8], xmm0",
    "fld qword ptr [rsp - 8]; fstp tbyte ptr [rdi]; ret",
);

// The fault handler resumes a fault between the first and the last label at the last.
global_asm!(
    ".globl forthbind_probe_read, forthbind_probe_write, forthbind_probe_failed",
    "forthbind_probe_read: mov al, [rdi]; mov eax, 1; ret",
    "forthbind_probe_write: or byte ptr [rdi], 0; mov eax, 1; ret",
    "forthbind_probe_failed: xor eax, eax; ret",
);

// SAFETY: the probes change no memory, and survive any address once the fault handler is installed.
unsafe extern "C" {
    pub safe fn forthbind_probe_read(address: usize) -> bool;
    pub safe fn forthbind_probe_write(address: usize) -> bool;
    pub safe fn forthbind_probe_failed() -> bool;
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}

/// Makes bytes that were written as data fit to run. This processor keeps its caches coherent by itself.
pub fn flush_instruction_cache(_code: std::ops::Range<usize>) {}

/// Code for C to call, which hands `body` and its VM to the callback gate.
pub fn callback_thunk(host: usize, body: usize) -> Vec<u8> {
    const MOVE_TO_R10: [u8; 2] = [0x49, 0xBA];
    const MOVE_TO_R11: [u8; 2] = [0x49, 0xBB];
    const JUMP_TO_WHAT_FOLLOWS: [u8; 6] = [0xFF, 0x25, 0, 0, 0, 0];
    let [host, body, gate] = [host, body, routine!(forthbind_callback)].map(usize::to_le_bytes);
    [&MOVE_TO_R10[..], &host, &MOVE_TO_R11, &body, &JUMP_TO_WHAT_FOLLOWS, &gate].concat()
}

/// Whether a function's frame is only the saved frame pointer, so that a fault handler can undo it.
pub fn has_bare_frame(code: &[u8]) -> bool {
    /// `push rbp; mov rbp, rsp`
    const PROLOGUE: [u8; 4] = [0x55, 0x48, 0x89, 0xE5];
    /// The two forms of `sub rsp, n`, which comes next if registers are saved.
    const FRAME_MAKERS: [[u8; 3]; 2] = [[0x48, 0x83, 0xEC], [0x48, 0x81, 0xEC]];
    code.strip_prefix(&PROLOGUE).is_some_and(|rest| !FRAME_MAKERS.iter().any(|maker| rest.starts_with(maker)))
}
