//! The state that all threads share, and the handle through which one of them works on it.
//!
//! Only Rust needs the system's lock, so a thread hands it over whenever it leaves Rust:
//!
//! ```text
//! thread 1   Rust ======|  native Forth, C ...........  |== a service ==|  native ...
//! lock       ===========|---------|== thread 2 ==|------|===============|------------
//! thread 2      C, a callback ... |== a service =|  native ...
//! ```
//! Until a callback exists no other thread can come, and the one thread keeps the lock in its `Local` instead. Along
//! with the lock go `errno`, which is set aside while Rust runs, and `pthread_cancel`, which is held off.

use super::callbacks::{Callbacks, HeldThrows};
use super::states::States;
use super::{Dictionary, native};
use crate::ffi::Linker;
use crate::jit::Jit;
use crate::sys::code::CodeArena;
use crate::sys::gate::{self, Host};
use crate::sys::thread::{Registers, StackSizes, Thread};
use crate::sys::{attach, os::signals};
use crate::throw::{Outcome, Throw, code};
use std::io;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Words a throw for the user.
pub type Describe = fn(&Machine, &Throw) -> String;

/// What the lock guards.
pub struct System {
    pub dictionary: Dictionary,
    pub jit: Jit,
    pub linker: Linker,
    /// Takes the output in place of standard output.
    pub captured: Option<Vec<u8>>,
    /// Whether Rust refuses to run the code of a program's words, or C.
    pub runs_only_builtins: bool,
    pub(super) callbacks: Callbacks,
    pub(super) describe: Describe,
    states: States,
}

/// A thread knows only the `Host`, which therefore comes first.
#[repr(C)]
struct Shared {
    host: Host,
    system: Mutex<System>,
}

/// The part of a thread's state that only Rust uses.
#[derive(Default)]
pub(super) struct Local {
    /// The details of the latest throw that was handed to native code.
    pub last_throw: Option<Throw>,
    pub held_throws: HeldThrows,
    pub redirection: Option<super::Redirection>,
    errno: i32,
    kept_lock: Option<MutexGuard<'static, System>>,
    states: States,
}

/// A system, and the thread that made it.
pub struct Instance {
    shared: NonNull<Shared>,
    thread: Rc<Thread>,
}

impl Instance {
    /// A system without words. The room for names and compiled code grows with `data_space`.
    pub fn new(data_space: usize, stack_sizes: StackSizes, describe: Describe) -> io::Result<Self> {
        signals::catch_faults();
        let system = System {
            dictionary: Dictionary::new(data_space)?,
            jit: Jit::default(),
            linker: Linker::default(),
            captured: None,
            runs_only_builtins: false,
            callbacks: Callbacks::default(),
            describe,
            states: States::default(),
        };
        // Compiled words call each other with 32-bit distances.
        let code = CodeArena::new((data_space / 2).clamp(1 << 20, 1 << 30))?;
        let host = Host { services: native::SERVICES, code, stack_sizes };
        let shared = Box::new(Shared { host, system: Mutex::new(system) });
        let thread = attach::home(&shared.host)?;
        Ok(Self { shared: NonNull::from(Box::leak(shared)), thread })
    }

    pub fn with_machine<T>(&self, work: impl FnOnce(&mut Machine) -> T) -> T {
        // SAFETY: only the machine has this reference, and it ends before `self` does.
        let thread = unsafe { &*Rc::as_ptr(&self.thread) };
        gate::call_rust(thread, || work(&mut Machine::lock(thread)))
    }
}

impl Drop for Instance {
    /// A callback stays valid until the process ends, so a system that has made one is never freed.
    fn drop(&mut self) {
        let give_up_lock = |machine: &mut Machine| machine.system.take_if(|system| !system.callbacks.exist()).is_some();
        if self.with_machine(give_up_lock) {
            attach::detach(&self.thread);
            // SAFETY: it came from a box, and without callbacks nothing else can reach it.
            drop(unsafe { Box::from_raw(self.shared.as_ptr()) });
        }
    }
}

/// A thread that is running Rust and holds the lock.
pub struct Machine {
    thread: &'static Thread,
    /// Of a thread's machines only the innermost runs; the others wait in `unlocked`, borrowed mutably.
    local: NonNull<Local>,
    system: Option<MutexGuard<'static, System>>,
}

impl std::ops::Deref for Machine {
    type Target = System;

    #[inline]
    fn deref(&self) -> &System {
        self.system.as_ref().expect("the lock is held")
    }
}

impl std::ops::DerefMut for Machine {
    #[inline]
    fn deref_mut(&mut self) -> &mut System {
        self.system.as_mut().expect("the lock is held")
    }
}

impl Drop for Machine {
    #[inline]
    fn drop(&mut self) {
        self.release();
    }
}

impl Machine {
    #[inline]
    pub(super) fn lock(thread: &'static Thread) -> Self {
        let mut machine = Self { thread, local: thread.attachment().cast(), system: None };
        machine.acquire();
        machine
    }

    #[inline]
    fn acquire(&mut self) {
        self.local_mut().errno = self.registers().errno.get();
        self.thread.suspend_cancellation();
        self.system = self.local_mut().kept_lock.take().or_else(|| Some(self.wait_for_lock()));
    }

    fn wait_for_lock(&self) -> MutexGuard<'static, System> {
        // SAFETY: every `Host` is the start of a `Shared`, whose `Instance` gives up the lock before it frees that.
        let shared = unsafe { &*(self.thread.host().address() as *const Shared) };
        shared.system.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn release(&mut self) {
        self.local_mut().kept_lock = self.system.take().filter(|system| !system.callbacks.exist());
        self.thread.allow_cancellation();
        self.registers().errno.set(self.local().errno);
    }

    /// Runs native code, which other threads may do too.
    #[inline]
    pub(super) fn unlocked<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.release();
        let result = work();
        self.acquire();
        result
    }

    /// Runs Rust that may block, while other threads use the system.
    pub fn waiting<T>(&mut self, work: impl FnOnce() -> T) -> Outcome<T> {
        self.system = None;
        let result = work();
        self.system = Some(self.wait_for_lock());
        if self.thread.is_abandoning() {
            return Err(Throw::new(code::ABANDONED));
        }
        self.check_interrupt().map(|()| result)
    }

    #[inline]
    pub fn check_interrupt(&self) -> Outcome<()> {
        check_interrupt(self.thread)
    }

    #[inline]
    pub fn thread(&self) -> &'static Thread {
        self.thread
    }

    #[inline]
    pub fn registers(&self) -> &'static Registers {
        &self.thread.registers
    }

    #[inline]
    pub(super) fn local(&self) -> &Local {
        // SAFETY: the services make each thread's attachment a `Local`, and no other machine is using it.
        unsafe { self.local.as_ref() }
    }

    #[inline]
    pub(super) fn local_mut(&mut self) -> &mut Local {
        // SAFETY: as in `local`, and `self` is borrowed mutably.
        unsafe { self.local.as_mut() }
    }

    /// The system's one value of this type. A word set keeps its state so, in a type that is private to it.
    #[inline]
    pub fn state<T: Default + Send + 'static>(&self) -> &T {
        self.states.get()
    }

    #[inline]
    pub fn state_mut<T: Default + Send + 'static>(&mut self) -> &mut T {
        self.states.get_mut()
    }

    /// This thread's one value of this type.
    #[inline]
    pub fn thread_state<T: Default + Send + 'static>(&self) -> &T {
        self.local().states.get()
    }

    #[inline]
    pub fn thread_state_mut<T: Default + Send + 'static>(&mut self) -> &mut T {
        self.local_mut().states.get_mut()
    }
}

#[inline]
pub(super) fn check_interrupt(thread: &Thread) -> Outcome<()> {
    if thread.take_interrupt() { Err(Throw::new(code::INTERRUPT)) } else { Ok(()) }
}
