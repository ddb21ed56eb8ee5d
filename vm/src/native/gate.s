# The gates between Rust, native Forth and C, for x86-64 System V. Native code keeps its thread in r15.
# A word's entry is (sp, xt) -> sp. A handler frame holds the previous handler, then its landing address.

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

.macro restore_registers
  add rsp, 24
  pop r15
  pop r14
  pop r13
  pop r12
  pop rbx
  pop rbp
.endm

# Runs the word rsi on the stack rdi under a new handler. Gives the stack in rax and the throw code in rdx.
.macro guarded_call landing
  push_handler \landing
  call [rsi]
  xor edx, edx
  .globl \landing
  .hidden \landing
\landing:
  mov rcx, [rsp]
  mov [r15 + {handler}], rcx
  restore_registers
  ret
.endm

routine forthbind_current_slot
  mov rax, fs:0
  add rax, [rip + forthbind_current@gottpoff]
  ret

# From Rust, with the thread in rdx.
routine forthbind_enter
  save_registers
  mov r15, rdx
  guarded_call forthbind_enter_landing

routine forthbind_catch
  save_registers
  guarded_call forthbind_catch_landing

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
  mov rsp, [r15 + {handler}]
  jmp [rsp + 8]

# Calls Rust with (sp, value, thread, where the return address lies). Rust gives a result in rax and a throw code in rdx.
.macro call_rust function
  push rdi
  push rsi
  push rsi
  mov rdx, r15
  lea rcx, [rsp + 24]
  call \function
  pop rsi
  pop rsi
  pop rdi
  test rdx, rdx
.endm

# The entry of every word written in Rust.
routine forthbind_host
  call_rust {run_host_word}
  jnz .Lrust_threw
  ret

# The entry of every word not yet compiled.
routine forthbind_lazy
  call_rust {compile_word}
  jnz .Lrust_threw
  jmp rax

# After a C call that needs attention: a callback threw or was abandoned, or Ctrl-C came. The caller throws.
routine forthbind_attend
  call_rust {attend}
  ret

.Lrust_threw:
  mov rax, [rsp]
  jmp .Ltrace_start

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
  jz .Lattach
  cmp [r15 + {shared}], r10
  jne .Lattach
  cmp [r15 + {watch}], rbp
  jbe .Lattach
.Lattached:
  mov rbx, [r15 + {rp}]
  sub rbx, {record_size}
  each_saved_field save_field
  mov [rbx + {record_size} - 8], rbp
  mov [r15 + {rp}], rbx
  mov [r15 + {callback}], rbx
  mov [r15 + {watch}], rbp
  mov [rsp], rbx
  push_handler .Lcallback_threw
  call r11
  each_saved_field restore_field
  restore_registers
  ret

.Lcallback_threw:
  mov rbx, [rsp + 16]
  each_saved_field restore_field
  mov rdi, r15
  mov rsi, rdx
  mov rbx, rsp
  mov rsp, [r15 + {spare_stack}]
  call {callback_threw}
  mov rsp, rbx
  xor eax, eax
  xorps xmm0, xmm0
  restore_registers
  ret

.Lattach:
  .irp register, rdi, rsi, rdx, rcx, r8, r9, r11, r11
    push \register
  .endr
  sub rsp, 64
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd [rsp + 8 * \n], xmm\n
  .endr
  mov rdi, r10
  mov rsi, rbp
  call {attach}
  mov r15, rax
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    movsd xmm\n, [rsp + 8 * \n]
  .endr
  add rsp, 64
  .irp register, r11, r11, r9, r8, rcx, rdx, rsi, rdi
    pop \register
  .endr
  jmp .Lattached

# The body that a faulting leaf callback is restarted with: throws rdi, for the fault rsi at the address rdx.
routine forthbind_leaf_faulted
  mov [r15 + {fault_code}], rdi
  mov [r15 + {fault}], rsi
  mov [r15 + {fault_value}], rdx
  mov [r15 + {trace}], rcx
  mov qword ptr [r15 + {trace_length}], 1
  mov rdx, rdi
  jmp forthbind_unwind
