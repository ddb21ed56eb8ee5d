# The gates between Rust, native Forth and C, for x86-64 System V; sys/gate.rs draws them.
# Native code keeps its thread in r15. A word's entry is (sp, xt) -> sp. A throw code travels in rdx.

.section .tbss,"awT",@nobits
.p2align 3
forthbind_current: .zero 8
.text

.macro routine name
  .p2align 4
  .globl \name
  .hidden \name
\name:
.endm

.macro save_registers
  push rbp
  mov rbp, rsp
  push rbx
  push r12
  push r13
  push r14
  push r15
  push rax
.endm

.macro push_handler landing
  lea rax, [rip + \landing]
  push rax
  push qword ptr [r15 + {handler}]
  mov [r15 + {handler}], rsp
.endm

.macro pop_handler
  pop qword ptr [r15 + {handler}]
  pop rcx
.endm

.macro restore_registers
  pop rcx
  pop r15
  pop r14
  pop r13
  pop r12
  pop rbx
  pop rbp
.endm

routine forthbind_current_slot
  mov rax, fs:0
  add rax, [rip + forthbind_current@gottpoff]
  ret

# Calls the function r11 on the Rust stack, with rdi and rsi, and with the thread as its third argument.
routine forthbind_to_rust
  # An overflow must come now, while it can be thrown, and not when Rust enters native code again.
  cmp byte ptr [rsp - 512], 0
  mov rax, [r15 + {rust_sp}]
  test rax, rax
  jz .Lrust_is_running
  mov qword ptr [r15 + {rust_sp}], 0
  mov rcx, rsp
  mov rsp, rax
  push qword ptr [r15 + {native_sp}]
  push rax
  mov [r15 + {native_sp}], rcx
  mov rdx, r15
  call r11
  # Read again: forthbind_abandon may have put its own frame there.
  mov rcx, [r15 + {native_sp}]
  pop r8
  pop qword ptr [r15 + {native_sp}]
  mov rsp, rcx
  mov [r15 + {rust_sp}], r8
  ret
# A signal handler written in Forth has interrupted Rust, whose stack and lock it cannot have.
.Lrust_is_running:
  mov rdx, {refused}
  ret

# The same from the embedding program, with the thread in rdx and the function in rcx.
routine forthbind_call_rust
  save_registers
  mov r15, rdx
  mov r11, rcx
  call forthbind_to_rust
  restore_registers
  ret

# From Rust: calls the code rcx with rdi and rsi on the native stack of the thread rdx, under a new handler.
routine forthbind_enter
  save_registers
  mov r15, rdx
  push rax
  push qword ptr [r15 + {callback}]
  mov rbx, rsp
  mov rsp, [r15 + {native_sp}]
  and rsp, -16
  mov rbp, rsp
  push rbx
  push rbx
  push_handler .Lentry_ended
  mov [r15 + {rust_sp}], rbx
  call rcx
  xor edx, edx
.Lentry_ended:
  mov rbx, [rsp + 16]
  cmp [r15 + {rust_sp}], rbx
  jne .Linner_entry_is_left
  mov qword ptr [r15 + {rust_sp}], 0
  pop_handler
.Lresume_rust:
  lea rsp, [rbx + 16]
  restore_registers
  ret
.Linner_entry_is_left:
  push rax
  push rdx
  mov rdi, r15
  call forthbind_abandon
  pop rdx
  pop rax
  jmp .Lentry_ended

# Makes the innermost forthbind_enter of the thread rdi fail, and returns once the Rust above it has returned.
routine forthbind_abandon
  save_registers
  mov r15, rdi
  call .Lfail_entry
  restore_registers
  ret
.Lfail_entry:
  cmp byte ptr [rsp - 512], 0
  mov rbx, [r15 + {rust_sp}]
  mov qword ptr [r15 + {rust_sp}], 0
  mov [r15 + {native_sp}], rsp
  mov rdx, {abandoned}
  jmp .Lresume_rust

# Runs the word rsi on the stack rdi under a new handler. Gives the stack in rax and the throw code in rdx.
routine forthbind_catch
  save_registers
  push_handler .Lcatch_ended
  cmp qword ptr [r15 + {outermost_catch}], 0
  jne .Lcatch_is_noted
  mov [r15 + {outermost_catch}], rsp
.Lcatch_is_noted:
  call [rsi]
  xor edx, edx
  mov qword ptr [r15 + {ip}], 0
.Lcatch_ended:
  cmp [r15 + {outermost_catch}], rsp
  jne .Lcatch_is_inner
  mov qword ptr [r15 + {outermost_catch}], 0
.Lcatch_is_inner:
  pop_handler
  restore_registers
  ret

# Throws rdi, after noting the return addresses up to the handler.
routine forthbind_throw
  mov rax, [rsp]
  mov rdx, rdi
.Ltrace_start:
  mov rsi, [r15 + {handler}]
  xor ecx, ecx
.Ltrace_next:
  mov [r15 + rcx * 8 + {trace}], rax
  inc ecx
  cmp rbp, rsi
  jae .Ltrace_done
  mov rax, [rbp + 8]
  mov rbp, [rbp]
  cmp ecx, {trace_depth}
  jb .Ltrace_next
.Ltrace_done:
  mov [r15 + {trace_length}], rcx
# Throws rdx. The signal handlers resume here.
  .globl forthbind_unwind
  .hidden forthbind_unwind
forthbind_unwind:
  mov rax, [r15 + {rp}]
  mov [r15 + {thrown_rp}], rax
  mov rsp, [r15 + {handler}]
  jmp [rsp + 8]

.macro call_service service
  mov r11, [r15 + {host}]
  mov r11, [r11 + \service]
  call forthbind_to_rust
.endm

.macro service_routine name, service
routine \name
  call_service \service
  test rdx, rdx
  jnz .Lrust_threw
  ret
.endm

# The entry of every word written in Rust.
service_routine forthbind_host, {run_word}

# What threaded code calls for a word that is new or hot, and for a loop that is hot.
service_routine forthbind_prepare_word, {prepare_word}
service_routine forthbind_compile_loop, {compile_loop}

# The entry of every other word, until it first runs.
routine forthbind_lazy
  push rdi
  push rsi
  call_service {prepare_word}
  pop rsi
  pop rdi
  test rdx, rdx
  jnz .Lrust_threw
  jmp rax

.Lrust_threw:
  mov rax, [rsp]
  jmp .Ltrace_start

# For a C call that has returned above the frame limit. The caller throws rdx.
routine forthbind_after_c_call
  push rdi
  mov rdi, r15
  lea rsi, [rsp + 8]
  call {catch_up}
  pop rdi
  call_service {after_c_call}
  ret

.macro each_saved_field action
  .irp offset, 0, 8, 16, 24, 32, 40, 48, 56
    \action \offset
  .endr
.endm
.macro save_field offset
  mov rax, [r15 + \offset]
  mov [rbx + \offset], rax
.endm
.macro restore_field offset
  mov rcx, [rbx + \offset]
  mov [r15 + \offset], rcx
.endm

# From C, with the arguments in their registers, the VM in r10 and the callback's body in r11.
routine forthbind_callback
  save_registers
  mov rax, [rip + forthbind_current@gottpoff]
  mov r15, fs:[rax]
  test r15, r15
  jz .Lfind_thread
  cmp [r15 + {host}], r10
  jne .Lfind_thread
  cmp [r15 + {frame_limit}], rbp
  jbe .Lfind_thread
  cmp [r15 + {lowest_frame}], rbp
  ja .Lfind_thread
.Lrun_callback:
  mov rbx, [r15 + {rp}]
  sub rbx, {record_size}
  each_saved_field save_field
  mov [rbx + {record_size} - 8], rbp
  mov [r15 + {rp}], rbx
  mov [r15 + {callback}], rbx
  mov [r15 + {frame_limit}], rbp
  mov [rsp], rbx
  push_handler .Lcallback_threw
  call r11
  each_saved_field restore_field
  add rsp, 16
  restore_registers
  ret

.Lcallback_threw:
  mov rbx, [rsp + 16]
  each_saved_field restore_field
  mov rsi, rdx
  call_service {callback_threw}
  xor eax, eax
  xorps xmm0, xmm0
  add rsp, 16
  restore_registers
  ret

# The current thread is another VM's or another stack's, or it needs care first.
.Lfind_thread:
  .irp register, rdi, rsi, rdx, rcx, r8, r9, r11, r11
    push \register
  .endr
  sub rsp, 64
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd [rsp + 8 * \n], xmm\n
  .endr
  mov rdi, r10
  mov rsi, rbp
  call {begin_callback}
  mov r15, rax
  mov r14, rdx
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd xmm\n, [rsp + 8 * \n]
  .endr
  add rsp, 64
  .irp register, r11, r11, r9, r8, rcx, rdx, rsi, rdi
    pop \register
  .endr
  call .Lrun_on_found_thread
  mov r12, rax
  movq r13, xmm0
  mov rdi, r15
  mov rsi, r14
  call {end_callback}
  mov rax, r12
  movq xmm0, r13
  restore_registers
  ret
.Lrun_on_found_thread:
  save_registers
  jmp .Lrun_callback

# The body that a faulting leaf callback is restarted with: throws rdi, for the fault rsi at the address rdx.
routine forthbind_leaf_faulted
  mov [r15 + {fault_code}], rdi
  mov [r15 + {fault}], rsi
  mov [r15 + {fault_value}], rdx
  mov [r15 + {trace}], rcx
  mov qword ptr [r15 + {trace_length}], 1
  mov rdx, rdi
  jmp forthbind_unwind
