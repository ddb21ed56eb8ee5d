//! 64-bit Arm, with the convention AAPCS64.

mod arguments;
mod signal_context;

pub use arguments::{MICROSOFT_ABI, corrections};
pub use signal_context::SignalContext;

use crate::sys::gate::routine;
use crate::sys::os::threads::synchronise_processors;
use cranelift_codegen::binemit::Reloc;
use std::arch::{asm, global_asm};
use std::ops::Range;

pub const MULTIARCH_FOLDER: &str = "/usr/lib/aarch64-linux-gnu";

/// How many arguments C passes in registers.
pub const INTEGER_REGISTERS: usize = 8;
pub const FLOAT_REGISTERS: usize = 8;

/// How far a call reaches whose target is in the instruction.
pub const CALL_REACH: usize = 1 << 27;

/// `stp x29, x30, [sp, -16]!` and `mov x29, sp`
const PROLOGUE: [u32; 2] = [0xA9BF_7BFD, 0x9100_03FD];

super::assemble_gates!(include_str!("gate.s"));

// Routines that compiled code calls where Cranelift has no instruction. A `long double` is an IEEE quad, which the
// compiler's run-time library converts.
global_asm!(
    ".globl forthbind_divide_wide, forthbind_long_fetch, forthbind_long_store",
    ".p2align 2",
    "forthbind_divide_wide: b {divide_wide}",
    // (address) -> double
    "forthbind_long_fetch: ldr q0, [x0]; b __trunctfdf2",
    // (address, double)
    "forthbind_long_store: stp x0, x30, [sp, -16]!; bl __extenddftf2; ldp x0, x30, [sp], 16; str q0, [x0]; ret",
    divide_wide = sym divide_wide,
);

/// The caller has checked that the quotient fits, and so that the divisor is not zero.
extern "C" fn divide_wide(low: u64, high: u64, divisor: std::num::NonZeroU64) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) / u128::from(divisor.get())) as u64
}

// The fault handler resumes a fault between the first and the last label at the last.
global_asm!(
    ".globl forthbind_probe_read, forthbind_probe_write, forthbind_probe_failed",
    ".p2align 2",
    "forthbind_probe_read: ldrb wzr, [x0]; mov w0, 1; ret",
    "forthbind_probe_write: ldrb w1, [x0]; strb w1, [x0]; mov w0, 1; ret",
    "forthbind_probe_failed: mov w0, 0; ret",
);

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { asm!("mov {}, sp", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}

/// A return address as C has saved it, without the signature that pointer authentication puts in its upper bits.
#[inline]
pub fn plain_return_address(mut saved: usize) -> usize {
    // SAFETY: `xpaclri` changes only x30, and is a no-op on a processor that signs nothing.
    unsafe { asm!("hint 7", inout("x30") saved, options(pure, nomem, nostack, preserves_flags)) };
    saved
}

/// Makes bytes that were written as data fit to run, on every processor.
pub fn flush_instruction_cache(code: Range<usize>) {
    unsafe extern "C" {
        fn __clear_cache(start: usize, end: usize);
    }
    // SAFETY: the range is mapped, and the call changes none of its bytes.
    unsafe { __clear_cache(code.start, code.end) };
    synchronise_processors();
}

/// Puts the distance to its target into an instruction; none if the kind is unknown or the target too far.
pub fn set_distance(kind: Reloc, instruction: &mut [u8], distance: i64) -> Option<()> {
    const DISTANCE_BITS: u32 = (1 << 26) - 1;
    let is_possible = kind == Reloc::Arm64Call && distance.unsigned_abs() < CALL_REACH as u64;
    let bytes = instruction.first_chunk_mut().filter(|_| is_possible)?;
    *bytes = (u32::from_le_bytes(*bytes) & !DISTANCE_BITS | (distance >> 2) as u32 & DISTANCE_BITS).to_le_bytes();
    Some(())
}

/// Code for C to call, which hands `body` and its VM to the callback gate.
pub fn callback_thunk(host: usize, body: usize) -> Vec<u8> {
    /// Loads a register with the cell that lies so many bytes after the instruction.
    const fn load(register: u32, distance: u32) -> u32 {
        0x5800_0000 | (distance / 4) << 5 | register
    }
    const JUMP_TO_X16: u32 = 0xD61F_0200;
    let code = [load(9, 16), load(10, 20), load(16, 24), JUMP_TO_X16].map(u32::to_le_bytes);
    let cells = [host, body, routine!(forthbind_callback)].map(usize::to_le_bytes);
    [code.as_flattened(), cells.as_flattened()].concat()
}

/// Whether a function's frame is only the frame record, so that a fault handler can undo it.
pub fn has_bare_frame(code: &[u8]) -> bool {
    /// The instructions that lower `sp`, each as a mask and its bits: `stp` and `str` to `[sp, n]!`, and `sub sp, sp`.
    const FRAME_MAKERS: [(u32, u32); 4] = [
        (0x3BC0_03E0, 0x2980_03E0),
        (0x3B60_0FE0, 0x3800_0FE0),
        (0xFF80_03FF, 0xD100_03FF),
        (0xFFE0_03FF, 0xCB20_03FF),
    ];
    let instructions: Vec<u32> = code.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let makes_frame = |instruction: &u32| FRAME_MAKERS.iter().any(|(mask, bits)| instruction & mask == *bits);
    instructions.strip_prefix(&PROLOGUE).is_some_and(|rest| !rest.iter().any(makes_frame))
}
