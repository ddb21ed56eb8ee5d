//! Small routines that compiled code calls directly, where Cranelift has no instruction.

std::arch::global_asm!(
    ".globl forthbind_divide_wide, forthbind_long_fetch, forthbind_long_store",
    // (low, high, divisor) -> (quotient, remainder); the caller has checked that the quotient fits.
    "forthbind_divide_wide: mov rcx, rdx; mov rax, rdi; mov rdx, rsi; div rcx; ret",
    // (address) -> double
    "forthbind_long_fetch: fld tbyte ptr [rdi]; fstp qword ptr [rsp - 8]; movsd xmm0, [rsp - 8]; ret",
    // (address, double): the first store faults, if any does, while the x87 stack is still empty.
    "forthbind_long_store: mov word ptr [rdi + 8], 0; mov qword ptr [rdi], 0; movsd [rsp - 8], xmm0",
    "fld qword ptr [rsp - 8]; fstp tbyte ptr [rdi]; ret",
);
