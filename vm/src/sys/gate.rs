//! The one way from Rust into native code, and the ways back. The processor's `gate.s` has the code.
//!
//! Rust runs on a stack of its own, and Forth and C on the one that the caller gave. Each call from one side to the
//! other changes stacks:
//!
//! ```text
//!   native stack                                 Rust stack
//!   | the embedding program  | --- call_rust --> | the text interpreter       |
//!   | handler                | <---- enter ----- | entry, with its callback   |
//!   | Forth, C, a callback   |                   |                            |
//!   | Forth                  | --- a service --> | EVALUATE                   |
//!   | handler                | <---- enter ----- | entry, with its callback   | <- rust_sp
//!   | Forth, C               |
//! ```
//!
//! So Rust has room whatever stack C calls back on, and nothing jumps over a Rust frame. A throw stops at the handler
//! that every entry sets, and Rust reports one by returning its code. `longjmp` and `pthread_exit` discard only native
//! frames: the entries that they leave behind are later made to fail with `ABANDONED`, and Rust returns through them.
//!
//! The handlers form a chain on the native stack. `CATCH`, an entry and a callback each add one:
//!
//! ```text
//! context.handler -> | outer handler | -> | outer handler | -> ... -> 0
//!                    | landing code  |    | landing code  |
//! ```

use super::attach;
use super::code::CodeArena;
use super::os::console;
use super::os::threads::Errno;
use super::thread::{StackSizes, Thread};
use crate::throw::code;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A result and a throw code, as two registers.
#[repr(C)]
pub struct Reply {
    pub value: usize,
    pub code: i64,
}

/// Takes the data stack pointer and one more value, and runs on the Rust stack.
pub type Service = extern "C" fn(sp: usize, value: i64, thread: &'static Thread) -> Reply;

/// What native code asks of the layers above.
#[repr(C)]
pub struct Services {
    /// Runs the xt of a word written in Rust, and gives the stack pointer.
    pub run_word: Service,
    /// Gives the xt its first entry, or a compiled one once it is hot, and gives that entry.
    pub prepare_word: Service,
    /// Compiles the loop of threaded code at this address, which is hot.
    pub compile_loop: Service,
    /// Gives the throw, if any, that a C call owes: a callback's, or Ctrl-C.
    pub after_c_call: Service,
    /// Takes the code with which a callback has ended.
    pub callback_threw: Service,
    /// Makes a thread's [`Thread::attachment`].
    pub new_attachment: fn() -> Box<dyn Any>,
}

/// A VM, as native code and the signal handlers know it.
#[repr(C)]
pub struct Host {
    pub services: Services,
    pub code: CodeArena,
    pub stack_sizes: StackSizes,
}

impl Host {
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }
}

unsafe extern "C" {
    fn forthbind_current_slot() -> *mut usize;
    fn forthbind_call_rust(work: usize, unused: usize, thread: usize, function: usize) -> Reply;
    fn forthbind_enter(first: usize, second: usize, thread: usize, code: usize) -> Reply;
    fn forthbind_abandon(thread: usize);
}

/// The address of a routine in assembly or in the C library.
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
pub(super) fn current() -> *const Thread {
    // SAFETY: the slot is this OS thread's own cell.
    unsafe { forthbind_current_slot().read_volatile() as *const Thread }
}

pub(super) fn set_current(thread: *const Thread) {
    // SAFETY: the slot is this OS thread's own cell.
    unsafe { forthbind_current_slot().write_volatile(thread as usize) }
}

/// Makes `thread` current. The one that was learns of it when its C call returns, and takes its place back.
fn take_over(thread: &Thread) {
    // SAFETY: a thread stops being current before it is freed.
    let previous = unsafe { current().as_ref() };
    set_current(thread);
    if let Some(previous) = previous.filter(|&previous| !std::ptr::eq(previous, thread)) {
        previous.check_after_c_call();
        if previous.take_interrupt() {
            thread.note_interrupt();
        }
    }
}

/// Runs `work` on the Rust stack of `thread`, which is current meanwhile. For the embedding program.
pub fn call_rust<T>(thread: &Thread, work: impl FnOnce() -> T) -> T {
    extern "C" fn run(work: &mut &mut dyn FnMut()) {
        work();
    }
    let (mut work, mut result) = (Some(work), None);
    let mut once: &mut dyn FnMut() = &mut || result = work.take().map(|work| catch_unwind(AssertUnwindSafe(work)));
    let outer = current();
    set_current(thread);
    // SAFETY: `run` gets the reference that it declares, and no panic leaves it.
    unsafe { forthbind_call_rust(&raw mut once as usize, 0, thread.address(), run as *const () as usize) };
    set_current(outer);
    result.expect("a VM is not entered from its own words").unwrap_or_else(|panic| resume_unwind(panic))
}

/// Calls `code` on the native stack, under a handler.
///
/// # Safety
/// `thread` is running Rust, and `code` is a function that takes these two arguments, or fewer.
#[inline]
pub unsafe fn enter(thread: &Thread, code: usize, [first, second]: [usize; 2]) -> Reply {
    // SAFETY: as the caller promises.
    unsafe { forthbind_enter(first, second, thread.address(), code) }
}

/// Calls a function of the C library at which `pthread_cancel` may end the thread; none if it has.
///
/// # Safety
/// `function` takes these two arguments, or fewer. The caller holds no lock.
pub(super) unsafe fn call_cancellable(function: usize, arguments: [usize; 2]) -> Option<usize> {
    // SAFETY: the current thread is the one that is running this Rust; the caller vouches for the function.
    unsafe {
        let Some(thread) = current().as_ref().filter(|thread| thread.may_be_cancelled) else {
            let function = std::mem::transmute::<usize, extern "C" fn(usize, usize) -> usize>(function);
            return Some(function(arguments[0], arguments[1]));
        };
        if thread.is_abandoning.get() {
            return None;
        }
        thread.allow_cancellation();
        let reply = enter(thread, function, arguments);
        thread.suspend_cancellation();
        (reply.code != code::ABANDONED).then_some(reply.value)
    }
}

/// Lets Rust return through the entries that ran under callbacks which are gone.
pub(super) fn abandon_dead_entries(thread: &Thread) {
    while thread.innermost_entry().is_some_and(|callback| callback < thread.registers.context.callback.get()) {
        thread.is_abandoning.set(true);
        // SAFETY: an entry is waiting, and its native frames are gone.
        unsafe { forthbind_abandon(thread.address()) };
        thread.is_abandoning.set(false);
    }
}

/// Brings `thread` up to date with whatever C has done, now that control is at `frame`.
pub(super) extern "C" fn catch_up(thread: &Thread, frame: usize) {
    take_over(thread);
    thread.drop_dead_callbacks(frame);
    abandon_dead_entries(thread);
}

#[repr(C)]
pub(super) struct Switch {
    thread: *const Thread,
    previous: *const Thread,
}

/// For a callback that cannot simply run on the current thread.
pub(super) extern "C" fn begin_callback(host: &Host, frame: usize) -> Switch {
    let errno = Errno::of_this_thread();
    let (saved_errno, previous) = (errno.get(), current());
    // SAFETY: a thread stops being current before it is freed.
    let thread = attach::for_callback(host, frame, unsafe { previous.as_ref() }).unwrap_or_else(|error| {
        console::complain(&format!("error: no memory for a callback's stacks: {error}"));
        std::process::abort()
    });
    // SAFETY: the threads of a VM that has callbacks live as long as their OS thread.
    catch_up(unsafe { &*thread }, frame);
    errno.set(saved_errno);
    Switch { thread, previous }
}

pub(super) extern "C" fn end_callback(thread: &Thread, previous: Option<&Thread>) {
    // An idle one has no claim, and leaving this one current lets its next callback take the short way.
    if let Some(previous) = previous.filter(|previous| previous.is_busy()) {
        take_over(previous);
    }
    attach::release(thread);
}
