//! What each thread that runs Forth owns. Native code finds its [`Registers`] in `r15`.
//!
//! ```text
//! guard | data stack   <- sp ... s0 | guard      All three grow downwards, and end flush with
//! guard | float stack  <- fp ... f0 | guard      a guard, so that an underflow faults at once.
//! guard | return stack <- rp ... r0 | guard      Return addresses live on the machine's stack.
//! ```

use super::memory::{CELL, Mapping};
use crate::machine::{Local, Shared};
use std::cell::{Cell, RefCell, UnsafeCell};
use std::io;
use std::rc::Rc;

pub const TRACE_DEPTH: usize = 32;
pub const HOLD_SIZE: usize = 1024;
pub const PAD_SIZE: usize = 4096;
/// Machine stack kept for Rust, which must never overflow it: Cranelift needs the most.
const HOST_STACK_RESERVE: usize = 192 * 1024;
const SIGNAL_STACK_SIZE: usize = 64 * 1024;

/// The state that a callback saves on the return stack, and that is put back when it ends or is abandoned.
#[repr(C)]
#[derive(Default)]
pub struct Context {
    pub sp: Cell<usize>,
    pub fp: Cell<usize>,
    pub rp: Cell<usize>,
    /// The innermost frame that a throw lands in: the previous handler, then the landing address.
    pub handler: Cell<usize>,
    /// The machine frame of the innermost callback. A C call that returns above it needs attention.
    pub watch: Cell<usize>,
    /// The innermost saved context.
    pub callback: Cell<usize>,
    /// The frame and the word of the latest call to C, for the message after a fault there.
    pub c_frame: Cell<usize>,
    pub c_word: Cell<usize>,
}

/// A saved [`Context`], followed by the callback's machine frame.
pub const RECORD_SIZE: usize = size_of::<Context>() + CELL;

#[repr(C)]
#[derive(Default)]
pub struct Registers {
    pub context: Context,
    pub shared: Cell<usize>,
    pub errno_address: Cell<usize>,
    /// A machine stack for reporting a callback's throw, which may be an overflow of the usual one.
    pub spare_stack: Cell<usize>,
    pub s0: Cell<usize>,
    pub f0: Cell<usize>,
    pub base: Cell<i64>,
    pub state: Cell<i64>,
    pub to_in: Cell<i64>,
    pub blk: Cell<i64>,
    pub hold: Cell<usize>,
    /// Pictured output ends where `PAD` begins.
    pub pad: Cell<usize>,
    /// Whether Rust runs, holding the system's lock. No throw may jump out of it.
    pub in_host: Cell<bool>,
    pub interrupted: Cell<bool>,
    /// The machine stack pointer of the native code that last called Rust.
    pub host_frame: Cell<usize>,
    /// What the latest fault was: a [`Fault`], its throw code and the value at fault.
    pub fault: Cell<usize>,
    pub fault_code: Cell<i64>,
    pub fault_value: Cell<usize>,
    /// After a jump out of C, the callback record under which that call ran; else 0.
    pub abandoned_under: Cell<usize>,
    pub trace_length: Cell<usize>,
    /// Return addresses from the latest throw up to its handler.
    pub trace: [Cell<usize>; TRACE_DEPTH],
}

/// Causes that native code notes beside a throw code; Rust words the message only if nobody catches it.
#[derive(Clone, Copy)]
pub enum Fault {
    Address = 1,
    BadXt,
    XtAsPointer,
    CallbackResult,
    AddressInC,
    SignalInC,
}

#[repr(C)]
pub struct Thread {
    pub registers: Registers,
    pub data: Mapping,
    pub floats: Mapping,
    pub returns: Mapping,
    /// Below this address the machine stack is too low for Rust.
    pub host_floor: usize,
    pub(crate) local: UnsafeCell<Local>,
    scratch: Mapping,
    spare_stack: Mapping,
}

thread_local! {
    /// This OS thread's state for each VM that it has entered.
    static THREADS: RefCell<Attached> = const { RefCell::new(Attached { threads: Vec::new(), signal_stack: None }) };
}

struct Attached {
    threads: Vec<Rc<Thread>>,
    signal_stack: Option<Mapping>,
}

impl Drop for Attached {
    fn drop(&mut self) {
        super::gate::set_current(std::ptr::null());
        if self.signal_stack.is_some() {
            let none = libc::stack_t { ss_sp: std::ptr::null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };
            // SAFETY: the stack is withdrawn before its mapping is dropped.
            unsafe { libc::sigaltstack(&none, std::ptr::null_mut()) };
        }
    }
}

impl Thread {
    /// This OS thread's state for `shared`, made on first use.
    pub fn attach(shared: &Shared) -> io::Result<Rc<Thread>> {
        let found = THREADS.try_with(|attached| {
            let mut attached = attached.borrow_mut();
            if let Some(known) = attached.threads.iter().find(|thread| std::ptr::eq(thread.shared(), shared)) {
                return Ok(known.clone());
            }
            if attached.signal_stack.is_none() {
                attached.signal_stack = Some(install_signal_stack()?);
            }
            Ok(attached.threads.push_mut(Rc::new(Thread::new(shared)?)).clone())
        });
        // A destructor at the thread's end finds the list gone, and gets state that is never freed.
        found.unwrap_or_else(|_| Thread::new(shared).map(Rc::new).inspect(|thread| std::mem::forget(thread.clone())))
    }

    pub fn detach(thread: &Rc<Thread>) {
        let _ = THREADS.try_with(|all| all.borrow_mut().threads.retain(|known| !Rc::ptr_eq(known, thread)));
    }

    fn new(shared: &Shared) -> io::Result<Self> {
        let limits = &shared.limits;
        let thread = Self {
            registers: Registers::default(),
            data: Mapping::data(limits.data_stack)?,
            floats: Mapping::data(limits.float_stack)?,
            returns: Mapping::data(limits.return_stack)?,
            host_floor: host_floor(),
            local: UnsafeCell::default(),
            scratch: Mapping::data(HOLD_SIZE + PAD_SIZE)?,
            spare_stack: Mapping::data(HOST_STACK_RESERVE)?,
        };
        let registers = &thread.registers;
        registers.shared.set(std::ptr::from_ref(shared) as usize);
        // SAFETY: the C library gives every thread its own `errno`, for the thread's life.
        registers.errno_address.set(unsafe { libc::__errno_location() } as usize);
        registers.spare_stack.set(thread.spare_stack.end());
        registers.s0.set(thread.data.end());
        registers.f0.set(thread.floats.end());
        registers.base.set(10);
        registers.pad.set(thread.scratch.start() + HOLD_SIZE);
        registers.hold.set(registers.pad.get());
        registers.context.watch.set(usize::MAX);
        registers.context.callback.set(usize::MAX);
        thread.empty_stacks();
        Ok(thread)
    }

    pub fn shared(&self) -> &Shared {
        // SAFETY: a VM frees its shared state only if no callback, and so no other thread, has seen it.
        unsafe { &*(self.registers.shared.get() as *const Shared) }
    }

    pub fn empty_stacks(&self) {
        let context = &self.registers.context;
        context.sp.set(self.data.end());
        context.fp.set(self.floats.end());
        context.rp.set(self.returns.end());
    }

    /// The frames that a throw can land in, the innermost first.
    pub fn handlers(&self) -> impl Iterator<Item = usize> {
        let innermost = Some(self.registers.context.handler.get()).filter(|&handler| handler != 0);
        std::iter::successors(innermost, |&handler| super::memory::peek(handler).filter(|&outer| outer > handler))
    }

    /// The machine frame of the innermost callback, if there is one.
    pub fn callback_frame(&self) -> Option<usize> {
        let record = self.registers.context.callback.get();
        self.returns.get(record.checked_add(size_of::<Context>())?).map(|frame| frame as usize)
    }

    /// Undoes the callbacks whose frames lie at or below `frame`: C has left them by `longjmp`.
    pub fn drop_dead_callbacks(&self, frame: usize) {
        let context = &self.registers.context;
        while self.callback_frame().is_some_and(|callback| callback <= frame) {
            // SAFETY: `callback_frame` found the record inside the return stack; the gate wrote a `Context` there.
            let saved = unsafe { (context.callback.get() as *const Context).read() };
            context.sp.set(saved.sp.get());
            context.fp.set(saved.fp.get());
            context.rp.set(saved.rp.get());
            context.handler.set(saved.handler.get());
            context.watch.set(saved.watch.get());
            context.callback.set(saved.callback.get());
            context.c_frame.set(saved.c_frame.get());
            context.c_word.set(saved.c_word.get());
        }
    }

    pub fn errno(&self) -> i32 {
        // SAFETY: the address is this thread's `errno`.
        unsafe { *(self.registers.errno_address.get() as *const i32) }
    }

    pub fn set_errno(&self, value: i32) {
        // SAFETY: the address is this thread's `errno`.
        unsafe { *(self.registers.errno_address.get() as *mut i32) = value }
    }
}

/// The fault handler needs a stack of its own to survive an overflow of the thread's.
fn install_signal_stack() -> io::Result<Mapping> {
    let mapping = Mapping::data(SIGNAL_STACK_SIZE)?;
    let stack = libc::stack_t { ss_sp: mapping.start() as *mut _, ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
    // SAFETY: the mapping stays until `Attached` withdraws it.
    unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
    Ok(mapping)
}

fn host_floor() -> usize {
    let (mut low, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are initialised by the first call, and used only if it succeeds.
    unsafe {
        let mut attributes = std::mem::zeroed();
        if libc::pthread_getattr_np(libc::pthread_self(), &mut attributes) == 0 {
            libc::pthread_attr_getstack(&attributes, &mut low, &mut size);
            libc::pthread_attr_destroy(&mut attributes);
        }
    }
    low as usize + HOST_STACK_RESERVE.min(size / 2)
}

/// Sets how far the main thread's machine stack may grow. Without a size, only an unlimited stack is bounded.
pub fn limit_call_stack(size: Option<usize>) -> io::Result<()> {
    const INSTEAD_OF_UNLIMITED: u64 = 256 << 20;
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is a valid place for the answer.
    unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) };
    limit.rlim_cur = match size {
        Some(size) => size as u64,
        None if limit.rlim_cur == libc::RLIM_INFINITY => INSTEAD_OF_UNLIMITED,
        None => return Ok(()),
    };
    // SAFETY: the call only reads `limit`.
    match unsafe { libc::setrlimit(libc::RLIMIT_STACK, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Whether the machine stack, from `frame` up to the outermost handler, holds an address in `range`.
pub fn stack_refers_to(thread: &Thread, frame: usize, range: std::ops::Range<usize>) -> bool {
    let top = thread.handlers().last().unwrap_or(0);
    (frame..top).step_by(CELL).any(|cell| super::memory::peek(cell).is_none_or(|value| range.contains(&value)))
}
