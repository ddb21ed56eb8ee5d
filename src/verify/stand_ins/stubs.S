/* The macros with which the list of stand-ins, which follows this text, is written.

   A function is a stub of 16 bytes with the function's own symbol. It notes its row, and jumps to the row's recorder
   with the arguments untouched. So ten thousand functions need only a few hundred recorders to be compiled. */

    .section .note.GNU-stack, "", %progbits

    .bss
    .balign 4
    .globl fb__callee
fb__callee:
.Lcallee: .skip 4

    .data
    .balign 8
    .globl fb__stand_ins
fb__stand_ins:
.Lrows:

#if defined __x86_64__
.macro enter row
    movl $\row, .Lcallee(%rip)
    jmp *.Lrows + 32 * \row + 16(%rip)
.endm
#elif defined __aarch64__
.macro enter row
    movz x17, #(\row & 0xFFFF)
    movk x17, #(\row >> 16), lsl #16
    b .Ldispatch
.endm
    .text
.Ldispatch:
    adrp x16, .Lcallee
    str w17, [x16, :lo12:.Lcallee]
    adrp x16, .Lrows
    add x16, x16, :lo12:.Lrows
    add x16, x16, x17, lsl #5
    ldr x17, [x16, #16]
    br x17
#else
#error "stand-ins are not written for this processor"
#endif

/* A `struct fb__stand_in`. */
.macro describe name, address, recorder, traits
    .section .rodata
1:  .asciz "\name"
    .data
    .quad 1b, \address, \recorder, \traits
.endm

.macro function row, name, recorder, traits
    .section .fb_stubs, "ax", %progbits
    .org 16 * \row
    .globl "\name"
"\name":
2:  enter \row
    describe "\name", 2b, \recorder, \traits
.endm

.macro variable name, label, offset, size
    .section .fb_variables, "aw", %nobits
    .org \offset
    .globl "\label"
"\label":
2:  .skip \size
    describe "\name", 2b, 0, 0
.endm
