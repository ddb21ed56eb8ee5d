//! The one way from Rust into native code, and the ways back.
//!
//! Only Rust needs the system's lock. Every entry from Rust sets a handler, and Rust reports a throw by returning its
//! code, so no throw jumps over a destructor. `errno` is set aside while Rust runs.

use super::memory::{self, CELL};
use super::thread::{RECORD_SIZE, Registers, TRACE_DEPTH, Thread};
use crate::machine::{Machine, Shared};
use crate::throw::{Outcome, Throw, code};
use std::mem::offset_of;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

std::arch::global_asm!(
    include_str!("gate.s"),
    handler = const offset_of!(Registers, context.handler),
    rp = const offset_of!(Registers, context.rp),
    watch = const offset_of!(Registers, context.watch),
    callback = const offset_of!(Registers, context.callback),
    shared = const offset_of!(Registers, shared),
    spare_stack = const offset_of!(Registers, spare_stack),
    fault = const offset_of!(Registers, fault),
    fault_code = const offset_of!(Registers, fault_code),
    fault_value = const offset_of!(Registers, fault_value),
    trace = const offset_of!(Registers, trace),
    trace_length = const offset_of!(Registers, trace_length),
    trace_depth = const TRACE_DEPTH,
    record_size = const RECORD_SIZE,
    run_host_word = sym run_host_word,
    compile_word = sym compile_word,
    attend = sym attend,
    attach = sym attach,
    callback_threw = sym callback_threw,
);

#[repr(C)]
struct Reply {
    value: usize,
    code: i64,
}

unsafe extern "C" {
    fn forthbind_current_slot() -> *mut usize;
    fn forthbind_enter(sp: usize, xt: i64, thread: usize) -> Reply;
}

/// The address of a routine in `gate.s`.
macro_rules! routine {
    ($name:ident) => {{
        unsafe extern "C" {
            fn $name();
        }
        $name as *const () as usize
    }};
}
pub(crate) use routine;

/// The thread that the signal handlers and callbacks act on; null outside any VM.
pub fn current() -> *const Thread {
    // SAFETY: the slot is this thread's own cell.
    unsafe { *forthbind_current_slot() as *const Thread }
}

pub fn set_current(thread: *const Thread) {
    // SAFETY: the slot is this thread's own cell.
    unsafe { *forthbind_current_slot() = thread as usize }
}

impl Machine {
    /// Runs the native entry of the valid `xt`.
    pub fn enter(&mut self, xt: i64) -> Outcome<()> {
        let thread = self.thread();
        let context = &thread.registers.context;
        let (sp, rp, frame) = (context.sp.get(), context.rp.get(), thread.registers.host_frame.get());
        // SAFETY: a valid xt's first cell is code with the entry convention, and `sp` lies in this thread's stack.
        let reply = self.unlocked(|| unsafe { forthbind_enter(sp, xt, std::ptr::from_ref(thread) as usize) });
        thread.registers.host_frame.set(frame);
        if reply.code != 0 {
            context.sp.set(sp);
            context.rp.set(rp);
            return Err(self.explain_throw(reply.code));
        }
        context.sp.set(reply.value);
        Ok(())
    }

    /// Whether a `CATCH` is among this thread's handlers.
    pub fn is_catching(&self) -> bool {
        self.thread().handlers().any(|handler| memory::peek(handler + CELL) == Some(routine!(forthbind_catch_landing)))
    }
}

/// Turns a panic, which is a fault of the VM's own, into a throw.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Throw::with(code::UNSUPPORTED, format!("internal error: {}", text.unwrap_or("a Rust word panicked"))))
    })
}

#[inline]
fn serve(thread: &'static Thread, sp: usize, frame: usize, work: impl FnOnce(&mut Machine) -> Outcome<usize>) -> Reply {
    if thread.registers.in_host.get() {
        // A signal handler written in Forth has interrupted Rust, whose lock it cannot have.
        return Reply { value: 0, code: code::UNSUPPORTED };
    }
    if stack_pointer() < thread.host_floor {
        return Reply { value: 0, code: code::RETURN_OVERFLOW };
    }
    thread.registers.context.sp.set(sp);
    thread.registers.host_frame.set(frame);
    let mut machine = Machine::lock(thread);
    match contain(|| work(&mut machine)).and_then(|value| machine.check_interrupt().map(|()| value)) {
        Ok(value) => Reply { value, code: 0 },
        Err(throw) => Reply { value: 0, code: machine.hand_over(throw) },
    }
}

extern "C" fn run_host_word(sp: usize, xt: i64, thread: &'static Thread, frame: usize) -> Reply {
    serve(thread, sp, frame, |machine| {
        machine.execute(xt)?;
        Ok(thread.registers.context.sp.get())
    })
}

extern "C" fn compile_word(sp: usize, xt: i64, thread: &'static Thread, frame: usize) -> Reply {
    serve(thread, sp, frame, |machine| {
        let word = machine.dictionary.word_of(xt)?;
        machine.compile_entry(word)
    })
}

extern "C" fn attend(sp: usize, _: usize, thread: &'static Thread, frame: usize) -> Reply {
    thread.drop_dead_callbacks(frame);
    serve(thread, sp, frame, |machine| machine.resume_after_callbacks(frame).map(|()| sp))
}

extern "C" fn attach(shared: &Shared, frame: usize) -> *const Thread {
    let errno = std::io::Error::last_os_error().raw_os_error().unwrap_or(0);
    let thread = Thread::attach(shared).unwrap_or_else(|error| {
        super::console::complain(&format!("error: no memory for a callback's stacks: {error}"));
        std::process::abort()
    });
    set_current(Rc::as_ptr(&thread));
    thread.drop_dead_callbacks(frame);
    thread.set_errno(errno);
    // The OS thread keeps its state alive.
    Rc::as_ptr(&thread)
}

extern "C" fn callback_threw(thread: &'static Thread, code: i64) {
    if !thread.registers.in_host.get() {
        Machine::lock(thread).hold_callback_throw(code);
    }
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: it only reads a register.
    unsafe { std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, nostack, preserves_flags)) };
    pointer
}
