//! x86-64, with the System V convention.

mod arguments;
mod signal_context;

pub use arguments::{MICROSOFT_ABI, corrections};
pub use signal_context::SignalContext;

use crate::sys::gate::routine;
use cranelift_codegen::binemit::Reloc;
use std::arch::{asm, global_asm};

pub const MULTIARCH_FOLDER: &str = "/usr/lib/x86_64-linux-gnu";

/// How many arguments C passes in registers.
pub const INTEGER_REGISTERS: usize = 6;
pub const FLOAT_REGISTERS: usize = 8;

/// How far a call reaches whose target is in the instruction.
pub const CALL_REACH: usize = i32::MAX as usize;

super::assemble_gates!(include_str!("gate.s"));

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

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}

/// A return address as C has saved it, which on this processor is plain.
#[inline]
pub fn plain_return_address(saved: usize) -> usize {
    saved
}

/// Makes bytes that were written as data fit to run. This processor keeps its caches coherent by itself.
pub fn flush_instruction_cache(_code: std::ops::Range<usize>) {}

/// Puts the distance to its target into an instruction; none if the kind is unknown or the target too far.
pub fn set_distance(kind: Reloc, operand: &mut [u8], distance: i64) -> Option<()> {
    let bytes = operand.first_chunk_mut().filter(|_| matches!(kind, Reloc::X86CallPCRel4 | Reloc::X86PCRel4))?;
    *bytes = i32::try_from(distance).ok()?.to_le_bytes();
    Some(())
}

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
