// The gates between Rust, native Forth and C, for 64-bit Arm; sys/gate.rs draws them.
// Native code keeps its thread in x21. A word's entry is (sp, xt) -> sp. A throw code travels in x1.

.pushsection .tbss,"awT",@nobits
.p2align 3
forthbind_current: .zero 8
.popsection

.macro routine name
  .p2align 4
  .globl \name
  .hidden \name
\name:
.endm

// The stack pointer stays a multiple of 16, so cells are pushed in pairs.
.macro push first, second
  stp \first, \second, [sp, -16]!
.endm

.macro pop first, second
  ldp \first, \second, [sp], 16
.endm

// The frame record comes first, as in Cranelift's frames: frames are compared by their frame pointers.
.macro save_registers
  push x29, x30
  mov x29, sp
  stp x19, x20, [sp, -144]!
  stp x21, x22, [sp, 16]
  stp x23, x24, [sp, 32]
  stp x25, x26, [sp, 48]
  stp x27, x28, [sp, 64]
  stp d8, d9, [sp, 80]
  stp d10, d11, [sp, 96]
  stp d12, d13, [sp, 112]
  stp d14, d15, [sp, 128]
.endm

.macro restore_registers
  ldp d14, d15, [sp, 128]
  ldp d12, d13, [sp, 112]
  ldp d10, d11, [sp, 96]
  ldp d8, d9, [sp, 80]
  ldp x27, x28, [sp, 64]
  ldp x25, x26, [sp, 48]
  ldp x23, x24, [sp, 32]
  ldp x21, x22, [sp, 16]
  ldp x19, x20, [sp], 144
  pop x29, x30
.endm

.macro push_handler landing
  ldr x11, [x21, {handler}]
  adr x12, \landing
  push x11, x12
  mov x11, sp
  str x11, [x21, {handler}]
.endm

// The handler leaves the chain before the stack, where a signal's frame could overwrite it.
.macro pop_handler
  ldr x11, [sp]
  str x11, [x21, {handler}]
  add sp, sp, 16
.endm

// An overflow must come now, while it can be thrown, and not when Rust enters native code again.
.macro probe_stack
  sub x11, sp, 1024
  ldrb wzr, [x11]
.endm

.macro current_slot register
  mrs \register, tpidr_el0
  adrp x11, :gottprel:forthbind_current
  ldr x11, [x11, :gottprel_lo12:forthbind_current]
  add \register, \register, x11
.endm

routine forthbind_current_slot
  current_slot x0
  ret

// Calls the function x10 on the Rust stack, with x0 and x1, and with the thread as its third argument.
routine forthbind_to_rust
  probe_stack
  ldr x12, [x21, {rust_sp}]
  cbz x12, .Lrust_is_running
  push x29, x30
  str xzr, [x21, {rust_sp}]
  mov x11, sp
  mov sp, x12
  ldr x13, [x21, {native_sp}]
  push x12, x13
  str x11, [x21, {native_sp}]
  mov x2, x21
  blr x10
  // Read again: forthbind_abandon may have put its own frame there.
  ldr x11, [x21, {native_sp}]
  pop x12, x13
  str x13, [x21, {native_sp}]
  mov sp, x11
  str x12, [x21, {rust_sp}]
  pop x29, x30
  ret
// A signal handler written in Forth has interrupted Rust, whose stack and lock it cannot have.
.Lrust_is_running:
  mov x1, {refused}
  ret

// The same from the embedding program, with the thread in x2 and the function in x3.
routine forthbind_call_rust
  save_registers
  mov x21, x2
  mov x10, x3
  bl forthbind_to_rust
  restore_registers
  ret

// From Rust: calls the code x3 with x0 and x1 on the native stack of the thread x2, under a new handler.
routine forthbind_enter
  save_registers
  mov x21, x2
  ldr x11, [x21, {callback}]
  push x11, xzr
  mov x19, sp
  ldr x29, [x21, {native_sp}]
  mov sp, x29
  push x19, xzr
  push_handler .Lentry_ended
  str x19, [x21, {rust_sp}]
  blr x3
  mov x1, 0
.Lentry_ended:
  ldr x19, [sp, 16]
  ldr x11, [x21, {rust_sp}]
  cmp x11, x19
  b.ne .Linner_entry_is_left
  str xzr, [x21, {rust_sp}]
  pop_handler
.Lresume_rust:
  add sp, x19, 16
  restore_registers
  ret
.Linner_entry_is_left:
  push x0, x1
  mov x0, x21
  bl forthbind_abandon
  pop x0, x1
  b .Lentry_ended

// Makes the innermost forthbind_enter of the thread x0 fail, and returns once the Rust above it has returned.
routine forthbind_abandon
  save_registers
  mov x21, x0
  bl .Lfail_entry
  restore_registers
  ret
// Leaves on the native stack what forthbind_to_rust returns by.
.Lfail_entry:
  probe_stack
  push x29, x30
  ldr x19, [x21, {rust_sp}]
  str xzr, [x21, {rust_sp}]
  mov x11, sp
  str x11, [x21, {native_sp}]
  mov x1, {abandoned}
  b .Lresume_rust

// Runs the word x1 on the stack x0 under a new handler. Gives the stack in x0 and the throw code in x1.
routine forthbind_catch
  save_registers
  push_handler .Lcatch_ended
  ldr x12, [x21, {outermost_catch}]
  cbnz x12, .Lcatch_is_noted
  mov x11, sp
  str x11, [x21, {outermost_catch}]
.Lcatch_is_noted:
  ldr x10, [x1]
  blr x10
  mov x1, 0
  str xzr, [x21, {ip}]
.Lcatch_ended:
  ldr x12, [x21, {outermost_catch}]
  cmp sp, x12
  b.ne .Lcatch_is_inner
  str xzr, [x21, {outermost_catch}]
.Lcatch_is_inner:
  pop_handler
  restore_registers
  ret

// Throws x0, after noting the return addresses up to the handler.
routine forthbind_throw
  mov x1, x0
.Ltrace_start:
  ldr x12, [x21, {handler}]
  add x13, x21, {trace}
  mov x11, 0
.Ltrace_next:
  str x30, [x13, x11, lsl 3]
  add x11, x11, 1
  cmp x29, x12
  b.hs .Ltrace_done
  ldp x29, x30, [x29]
  cmp x11, {trace_depth}
  b.lo .Ltrace_next
.Ltrace_done:
  str x11, [x21, {trace_length}]
// Throws x1. The signal handlers resume here.
  .globl forthbind_unwind
  .hidden forthbind_unwind
forthbind_unwind:
  ldr x11, [x21, {rp}]
  str x11, [x21, {thrown_rp}]
  ldr x11, [x21, {handler}]
  mov sp, x11
  ldr x11, [sp, 8]
  br x11

// Keeps x30, the routine's own return address.
.macro call_service service
  ldr x10, [x21, {host}]
  ldr x10, [x10, \service]
  push x29, x30
  bl forthbind_to_rust
  pop x29, x30
.endm

.macro service_routine name, service
routine \name
  call_service \service
  cbnz x1, .Ltrace_start
  ret
.endm

// The entry of every word written in Rust.
service_routine forthbind_host, {run_word}

// What threaded code calls for a word that is new or hot, and for a loop that is hot.
service_routine forthbind_prepare_word, {prepare_word}
service_routine forthbind_compile_loop, {compile_loop}

// The entry of every other word, until it first runs.
routine forthbind_lazy
  push x0, x1
  call_service {prepare_word}
  cbnz x1, .Ltrace_start
  mov x16, x0
  pop x0, x1
  br x16

// For a C call that has returned above the frame limit. The caller throws x1.
routine forthbind_after_c_call
  push x0, x30
  mov x0, x21
  add x1, sp, 8
  bl {catch_up}
  pop x0, x30
  call_service {after_c_call}
  ret

.macro copy_context from, to
  .irp offset, 0, 16, 32, 48
    ldp x11, x12, [\from, \offset]
    stp x11, x12, [\to, \offset]
  .endr
.endm

// From C, with the arguments in their registers, the VM in x9 and the callback's body in x10.
routine forthbind_callback
  save_registers
  current_slot x21
  ldr x21, [x21]
  cbz x21, .Lfind_thread
  ldr x11, [x21, {host}]
  cmp x11, x9
  b.ne .Lfind_thread
  ldr x11, [x21, {frame_limit}]
  cmp x11, x29
  b.ls .Lfind_thread
  ldr x11, [x21, {lowest_frame}]
  cmp x11, x29
  b.hi .Lfind_thread
.Lrun_callback:
  ldr x19, [x21, {rp}]
  sub x19, x19, {record_size}
  push x19, xzr
  copy_context x21, x19
  str x29, [x19, {record_size} - 8]
  str x19, [x21, {rp}]
  str x19, [x21, {callback}]
  str x29, [x21, {frame_limit}]
  push_handler .Lcallback_threw
  blr x10
  copy_context x19, x21
  add sp, sp, 32
  restore_registers
  ret

.Lcallback_threw:
  ldr x19, [sp, 16]
  copy_context x19, x21
  call_service {callback_threw}
  mov x0, 0
  movi d0, 0
  add sp, sp, 32
  restore_registers
  ret

// The current thread is another VM's or another stack's, or it needs care first.
.Lfind_thread:
  push x0, x1
  push x2, x3
  push x4, x5
  push x6, x7
  push d0, d1
  push d2, d3
  push d4, d5
  push d6, d7
  mov x20, x10
  mov x0, x9
  mov x1, x29
  bl {begin_callback}
  mov x21, x0
  mov x10, x20
  mov x20, x1
  pop d6, d7
  pop d4, d5
  pop d2, d3
  pop d0, d1
  pop x6, x7
  pop x4, x5
  pop x2, x3
  pop x0, x1
  bl .Lrun_on_found_thread
  mov x22, x0
  fmov d8, d0
  mov x0, x21
  mov x1, x20
  bl {end_callback}
  mov x0, x22
  fmov d0, d8
  restore_registers
  ret
.Lrun_on_found_thread:
  save_registers
  b .Lrun_callback

// The body that a faulting leaf callback is restarted with: throws x0, for the fault x1 at the address x2.
routine forthbind_leaf_faulted
  str x0, [x21, {fault_code}]
  str x1, [x21, {fault}]
  str x2, [x21, {fault_value}]
  str x3, [x21, {trace}]
  mov x11, 1
  str x11, [x21, {trace_length}]
  mov x1, x0
  b forthbind_unwind
